//! One claim on one shape: by algebra, and by a search where that leaves it open.

use std::collections::BTreeSet;
use std::mem::discriminant;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::finite::FiniteValues;
use super::search;
use super::setting::Setting;
use super::shape::Shape;
use super::subject::Subject;
use super::symbolic::{Analysis, analyse};
use super::symmetry::Shortcuts;
use super::undecided::Undecided;
use crate::algebra::{Exact, Leads};
use crate::budget::Limit;
use crate::engine::SharedValues;
use crate::evaluation::{Evaluated, Stop, Unknowns};
use crate::verify::cases::Unmet;

/// Of two verdicts for parts of a shape, the later kind is the verdict for the whole.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum ShapeVerdict {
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
    pub verdict: ShapeVerdict,
    pub cases: u64,
    pub tables_searched: u64,
    /// Why it was searched, if it was.
    pub undecided: Option<Undecided>,
    pub false_steps: BTreeSet<usize>,
    pub unmet: Unmet,
    /// The steps of work that it took.
    pub work: u64,
}

impl ShapeResult {
    pub fn fails(&self) -> bool {
        matches!(
            self.verdict,
            ShapeVerdict::Undefined(_) | ShapeVerdict::Refuted(_)
        )
    }

    /// Whether the algebra left it open, and a search found nothing.
    pub fn is_searched(&self) -> bool {
        matches!(self.verdict, ShapeVerdict::Tested | ShapeVerdict::NeverMet)
    }

    pub fn passes(&self) -> bool {
        matches!(self.verdict, ShapeVerdict::Proved | ShapeVerdict::Tested)
    }
}

/// Searched tables for each choice of the finite unknowns' values, of which there are many.
const SEARCHED_WHEN_PINNED: usize = 16;
/// How often, within a budget, the designs of `any` are counted to see whether they will all fit in it.
const LOOKS_AHEAD: u64 = 8;

impl ShapeResult {
    fn unmet(work: u64) -> Self {
        Self {
            verdict: ShapeVerdict::Unmet,
            cases: 0,
            tables_searched: 0,
            undecided: None,
            false_steps: BTreeSet::new(),
            unmet: Unmet::default(),
            work,
        }
    }

    /// Takes in the result for another part of the same shape.
    fn merge(&mut self, other: Self) {
        // Of two failures of one kind, the first is kept.
        if discriminant(&other.verdict) != discriminant(&self.verdict) {
            self.verdict = other.verdict.max(self.verdict.clone());
        }
        self.cases += other.cases;
        self.tables_searched += other.tables_searched;
        self.undecided = self.undecided.take().or(other.undecided);
        self.false_steps.extend(other.false_steps);
        self.unmet.merge(&other.unmet);
    }
}

/// Every value of the finite unknowns in turn, with the others left open.
pub fn decide_shape(
    subject: &Subject,
    shape: &Shape,
    shared: &mut SharedValues,
) -> Evaluated<ShapeResult> {
    let setting = Setting::of_shape(subject, shape)?;
    if !setting.unknowns.has_finite() {
        if subject.claim.design.kind.scheme.takes_a_list() {
            return Ok(ShapeResult::unmet(0));
        }
        return decide_pinned(subject, &setting, &setting.all_open(), shared, |leads| {
            search::tables(&setting, shape.seed(), leads)
        });
    }
    let (meter, mut total) = (
        subject.options.meter(&setting.template),
        ShapeResult::unmet(0),
    );
    // Unknowns with a range are tried at every value, so units with different values are no longer alike.
    let each = Subject {
        shortcuts: Shortcuts::default(),
        ..subject.clone()
    };
    let values = FiniteValues::new(subject, &setting)?;
    // One more unit squares the number of designs, so the last size says little of what this one will cost.
    let budget =
        (subject.options.budget).filter(|_| subject.claim.design.kind.scheme.takes_a_list());
    let (mut decided, mut looks) = (0u64, 1);
    values.for_each(&meter, &mut |pins| {
        let tables = |leads: &Leads| {
            search::some_tables(
                &setting,
                shape.seed() + meter.used(),
                leads,
                SEARCHED_WHEN_PINNED,
            )
        };
        let result = decide_pinned(&each, &setting, &pins, &mut SharedValues::default(), tables)?;
        let work = result.work;
        total.merge(result);
        if matches!(total.verdict, ShapeVerdict::Refuted(_)) {
            return Ok(ControlFlow::Break(()));
        }
        meter.charge(work)?;
        decided += 1;
        if let Some(allowed) = budget
            && meter.spent() > allowed / LOOKS_AHEAD * looks
        {
            looks += 1;
            let affordable = allowed.saturating_mul(decided) / meter.spent();
            if values.are_more_than(affordable, &subject.options.meter(&setting.template))? {
                return Err(Limit::Work { allowed }.into());
            }
        }
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(ShapeResult {
        work: meter.spent(),
        ..total
    })
}

/// `tables` gives the points to try if the algebra leaves the claim open.
pub fn decide_pinned(
    subject: &Subject,
    setting: &Setting,
    pins: &[Option<Exact>],
    shared: &mut SharedValues,
    tables: impl FnOnce(&Leads) -> Vec<Vec<Exact>>,
) -> Evaluated<ShapeResult> {
    let completed = |point| setting.completed(point, pins);
    let mut analysis = analyse(subject, setting, pins, shared)?;
    let mut refuted_at = analysis
        .false_cases
        .first()
        .map(|case| completed(case.point.clone()));
    let mut undefined_at = analysis.undefined_at.take().map(completed);
    let mut tables_searched = 0;
    // With no unknown left open, one table decides.
    let is_searched = analysis.open.is_some() && pins.contains(&None);
    if analysis.open.is_some() {
        analysis.cases = 0;
        for point in if is_searched {
            tables(&analysis.leads)
        } else {
            vec![Vec::new()]
        }
        .into_iter()
        .map(completed)
        {
            if analysis.false_steps.len() == subject.claim.steps.len() {
                break;
            }
            // Each table has the whole budget, so their sum is held to it here.
            if let Some(allowed) = subject
                .options
                .budget
                .filter(|&allowed| analysis.work > allowed)
            {
                if refuted_at.is_some() {
                    break;
                }
                return Err(Limit::Work { allowed }.into());
            }
            let findings = subject.findings_at(setting, &point)?;
            if let Some(what) = findings.missing {
                return Err(Stop::Missing(what));
            }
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
    let verdict = match (refuted_at, undefined_at, analysis.cases > 0, is_searched) {
        (Some(point), ..) => ShapeVerdict::Refuted(point),
        (_, Some(point), ..) => ShapeVerdict::Undefined(point),
        (.., true, true) => ShapeVerdict::Tested,
        (.., true, false) => ShapeVerdict::Proved,
        (.., false, true) => ShapeVerdict::NeverMet,
        (.., false, false) => ShapeVerdict::Unmet,
    };
    let Analysis {
        cases,
        open,
        false_steps,
        unmet,
        work,
        ..
    } = analysis;
    Ok(ShapeResult {
        verdict,
        cases,
        tables_searched,
        undecided: open.filter(|_| is_searched),
        false_steps,
        unmet,
        work,
    })
}

/// A shape's result from those of its blocks `alone`, by units and arms. A block without one was ruled out.
pub fn from_blocks(shape: &Shape, alone: &FxHashMap<(usize, usize), ShapeResult>) -> ShapeResult {
    let (mut result, mut first_unit) = (ShapeResult::unmet(shape.units() as u64), 0);
    for &size in &shape.block_sizes {
        if let Some(own) = alone.get(&(size, shape.arms)) {
            let mut verdict = own.verdict.clone();
            // Such a claim has no unknowns but the outcomes, if those.
            if let ShapeVerdict::Undefined(point) | ShapeVerdict::Refuted(point) = &mut verdict
                && !point.is_empty()
            {
                let [block, whole] =
                    [size, shape.units()].map(|units| Unknowns::outcomes(units, shape.arms, None));
                *point = whole.embedded(&block, point, first_unit);
            }
            result.verdict = result.verdict.max(verdict);
            result.cases += own.cases;
            result.undecided = result.undecided.or_else(|| own.undecided.clone());
        }
        first_unit += size;
    }
    result
}
