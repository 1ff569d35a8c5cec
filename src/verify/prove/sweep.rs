//! One claim on every shape in scope.

use std::collections::BTreeSet;

use super::shapes::{self, Shape};
use super::{Scope, search, symbolic};
use crate::algebra::Exact;
use crate::engine::with_evaluator;
use crate::evaluation::{Outcome, Stop};
use crate::language::Claim;
use crate::language::typed::Traits;
use crate::threads::in_order_until;
use crate::verify::cases::{Findings, Thoroughness, Unmet, judge};
use crate::{Options, Verdict};

#[derive(Debug, Clone)]
pub enum Finding {
    /// No table of this shape meets the assumptions.
    Unmet,
    /// None that was searched meets them.
    NeverMet,
    Proved,
    Tested,
    /// Each holds the outcomes of a table that shows it.
    Undefined(Vec<Exact>),
    Refuted(Vec<Exact>),
}

#[derive(Debug, Clone)]
pub struct ShapeResult {
    pub finding: Finding,
    pub cases: u64,
    pub tables_searched: u64,
    false_steps: BTreeSet<usize>,
    unmet: Unmet,
}

impl ShapeResult {
    pub fn fails(&self) -> bool {
        matches!(self.finding, Finding::Undefined(_) | Finding::Refuted(_))
    }

    pub fn passes(&self) -> bool {
        matches!(self.finding, Finding::Proved | Finding::Tested)
    }
}

pub struct Sweep {
    /// Fewest units first, then fewest arms.
    pub shapes: Vec<(Shape, ShapeResult)>,
    /// What ended the sweep early, and at which shape.
    pub stopped: Option<(Option<Shape>, Stop)>,
}

impl Sweep {
    /// With [`Thoroughness::FirstFailure`], a failing shape is the last.
    pub fn run(claim: &Claim, scope: Scope, options: &Options, thoroughness: Thoroughness) -> Self {
        let shapes = match shapes::in_scope(claim, scope) {
            Ok(shapes) => shapes,
            Err(stop) => {
                return Self {
                    shapes: Vec::new(),
                    stopped: Some((None, stop)),
                };
            }
        };
        let progress = options.progress.shapes.begin(shapes.len() as u64);
        let job =
            |shape: &Shape| decide_shape(claim, shape, options).inspect(|_| progress.advance(1));
        let is_last = |result: &Outcome<ShapeResult>| {
            result.as_ref().map_or(true, |result| {
                thoroughness == Thoroughness::FirstFailure && result.fails()
            })
        };
        let mut sweep = Self {
            shapes: Vec::new(),
            stopped: None,
        };
        for (result, shape) in in_order_until(&shapes, usize::MAX, job, is_last)
            .into_iter()
            .zip(shapes)
        {
            match result {
                Ok(result) => sweep.shapes.push((shape, result)),
                Err(stop) => sweep.stopped = Some((Some(shape), stop)),
            }
        }
        sweep
    }

    pub fn verdict(&self) -> Verdict {
        let any =
            |is: fn(&Finding) -> bool| self.shapes.iter().any(|(_, result)| is(&result.finding));
        if any(|finding| matches!(finding, Finding::Refuted(_))) {
            Verdict::Refuted
        } else if self.stopped.is_some() {
            Verdict::Incomplete
        } else if any(|finding| matches!(finding, Finding::Undefined(_))) {
            Verdict::Undefined
        } else if !any(|finding| matches!(finding, Finding::Proved | Finding::Tested)) {
            Verdict::Skipped
        } else if any(|finding| matches!(finding, Finding::Tested | Finding::NeverMet)) {
            Verdict::Tested
        } else {
            Verdict::Proved
        }
    }

    pub fn cases(&self) -> u64 {
        self.shapes.iter().map(|(_, result)| result.cases).sum()
    }

    pub fn false_steps(&self) -> BTreeSet<usize> {
        self.shapes
            .iter()
            .flat_map(|(_, result)| result.false_steps.iter().copied())
            .collect()
    }

    pub fn unmet(&self) -> Unmet {
        let mut unmet = Unmet::default();
        self.shapes
            .iter()
            .for_each(|(_, result)| unmet.merge(&result.unmet));
        unmet
    }
}

/// The claim's cases on one table of a shape.
pub fn judge_table(
    claim: &Claim,
    shape: &Shape,
    outcomes: &[Exact],
    options: &Options,
) -> Outcome<Findings> {
    with_evaluator(
        &shape.table(outcomes),
        &claim.design,
        options,
        |evaluator| judge(claim, evaluator, Thoroughness::EveryStep),
    )
}

fn decide_shape(claim: &Claim, shape: &Shape, options: &Options) -> Outcome<ShapeResult> {
    let mut analysis = symbolic::analyse(claim, shape, options)?;
    let mut refuted_at = analysis.false_cases.first().map(|case| case.point.clone());
    let mut tables_searched = 0;
    // A claim that reads no outcome is the same on every table, so one table decides it.
    let is_searched = analysis.open && claim.traits().any_of(Traits::OUTCOMES);
    if analysis.open {
        let tables = if is_searched {
            search::tables(shape, &analysis.leads)
        } else {
            vec![vec![Exact::ZERO; shape.cells()]]
        };
        analysis.cases = 0;
        for outcomes in tables {
            if analysis.false_steps.len() == claim.steps.len() {
                break;
            }
            let findings = judge_table(claim, shape, &outcomes, options)?;
            tables_searched += u64::from(findings.cases > 0 && is_searched);
            analysis.cases = analysis.cases.max(findings.cases);
            analysis.unmet.merge(&findings.unmet);
            analysis.false_steps.extend(&findings.false_steps);
            if findings.refutation.is_some() {
                refuted_at.get_or_insert(outcomes);
            } else if findings.undefined.is_some() {
                analysis.undefined_at.get_or_insert(outcomes);
            }
        }
    }
    let finding = match (
        refuted_at,
        analysis.undefined_at,
        analysis.cases > 0,
        is_searched,
    ) {
        (Some(outcomes), ..) => Finding::Refuted(outcomes),
        (_, Some(outcomes), ..) => Finding::Undefined(outcomes),
        (.., true, true) => Finding::Tested,
        (.., true, false) => Finding::Proved,
        (.., false, true) => Finding::NeverMet,
        (.., false, false) => Finding::Unmet,
    };
    Ok(ShapeResult {
        finding,
        cases: analysis.cases,
        tables_searched,
        false_steps: analysis.false_steps,
        unmet: analysis.unmet,
    })
}
