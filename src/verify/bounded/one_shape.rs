//! One claim on one shape: by algebra, and by a search where that leaves it open.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::shape::Shape;
use super::subject::Subject;
use super::symbolic::{Analysis, analyse};
use crate::algebra::{Exact, Leads};
use crate::engine::SharedValues;
use crate::evaluation::{Evaluated, Unknowns};
use crate::language::typed::Traits;
use crate::verify::cases::Unmet;

/// Of two findings for parts of a shape, the later kind is the finding for the whole.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    /// No table of this shape meets the assumptions.
    Unmet,
    /// None that was searched meets them.
    NeverMet,
    Proved,
    Tested,
    /// Each holds a point that shows it.
    Undefined(Vec<Exact>),
    Refuted(Vec<Exact>),
}

#[derive(Debug, Clone)]
pub struct ShapeResult {
    pub finding: Finding,
    pub cases: u64,
    pub tables_searched: u64,
    /// Whether it was searched because of a limit, and not for the kind of claim that it is.
    pub lacks_grain: bool,
    pub false_steps: BTreeSet<usize>,
    pub unmet: Unmet,
    /// The steps of work that it took.
    pub work: u64,
}

impl ShapeResult {
    pub fn fails(&self) -> bool {
        matches!(self.finding, Finding::Undefined(_) | Finding::Refuted(_))
    }

    pub fn passes(&self) -> bool {
        matches!(self.finding, Finding::Proved | Finding::Tested)
    }
}

/// `tables` gives the points to try if the algebra leaves the claim open.
pub fn decide_shape(
    subject: &Subject,
    shape: &Shape,
    unknowns: &Unknowns,
    shared: &mut SharedValues,
    tables: impl FnOnce(&Leads) -> Vec<Vec<Exact>>,
) -> Evaluated<ShapeResult> {
    let claim = subject.claim;
    let mut analysis = analyse(subject, shape, unknowns, shared)?;
    let mut refuted_at = analysis
        .false_cases
        .first()
        .map(|case| unknowns.completed(case.point.clone()));
    let mut undefined_at = analysis
        .undefined_at
        .take()
        .map(|point| unknowns.completed(point));
    let mut tables_searched = 0;
    // A claim that reads no outcome is the same on every table, so one table decides it.
    let is_searched = analysis.open && claim.traits().any_of(Traits::OUTCOMES);
    if analysis.open {
        analysis.cases = 0;
        for point in if is_searched {
            tables(&analysis.leads)
        } else {
            vec![unknowns.origin()]
        } {
            if analysis.false_steps.len() == claim.steps.len() {
                break;
            }
            let findings = subject.findings_at(shape, &point)?;
            tables_searched += u64::from(findings.cases > 0 && is_searched);
            analysis.cases = analysis.cases.max(findings.cases);
            analysis.work += findings.work;
            analysis.unmet.merge(&findings.unmet);
            analysis.false_steps.extend(&findings.false_steps);
            if findings.refutation.is_some() {
                refuted_at.get_or_insert(point);
            } else if findings.undefined.is_some() {
                undefined_at.get_or_insert(point);
            }
        }
    }
    let finding = match (refuted_at, undefined_at, analysis.cases > 0, is_searched) {
        (Some(point), ..) => Finding::Refuted(point),
        (_, Some(point), ..) => Finding::Undefined(point),
        (.., true, true) => Finding::Tested,
        (.., true, false) => Finding::Proved,
        (.., false, true) => Finding::NeverMet,
        (.., false, false) => Finding::Unmet,
    };
    let Analysis {
        cases,
        lacks_grain,
        false_steps,
        unmet,
        work,
        ..
    } = analysis;
    Ok(ShapeResult {
        finding,
        cases,
        tables_searched,
        lacks_grain,
        false_steps,
        unmet,
        work,
    })
}

/// A shape's result from those of its blocks `alone`, by units and arms. A block without one was ruled out.
pub fn from_blocks(shape: &Shape, alone: &FxHashMap<(usize, usize), ShapeResult>) -> ShapeResult {
    let mut result = ShapeResult {
        finding: Finding::Unmet,
        cases: 0,
        tables_searched: 0,
        lacks_grain: false,
        false_steps: BTreeSet::new(),
        unmet: Unmet::default(),
        work: shape.units() as u64,
    };
    let mut first_unit = 0;
    for &size in &shape.block_sizes {
        if let Some(own) = alone.get(&(size, shape.arms)) {
            let mut finding = own.finding.clone();
            if let Finding::Undefined(point) | Finding::Refuted(point) = &mut finding {
                *point =
                    shape
                        .unknowns()
                        .embedded(&Unknowns::new(size, shape.arms), point, first_unit);
            }
            result.finding = result.finding.max(finding);
            result.cases += own.cases;
        }
        first_unit += size;
    }
    result
}
