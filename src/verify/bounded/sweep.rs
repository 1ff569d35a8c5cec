//! One claim on every shape in scope.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::shapes::{self, Shape};
use super::{search, symbolic};
use crate::algebra::Exact;
use crate::engine::with_evaluator;
use crate::evaluation::{Evaluated, Options, Stop, in_order_until};
use crate::language::Claim;
use crate::language::typed::Traits;
use crate::results::{Scope, Verdict};
use crate::verify::cases::{Findings, Thoroughness, Unmet, judge};

/// Of two findings for parts of a shape, the later kind is the finding for the whole.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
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
        let by_block = shapes::is_about_one_block(claim);
        let is_derived = |shape: &Shape| by_block && shape.block_sizes.len() > 1;
        let direct: Vec<&Shape> = shapes.iter().filter(|shape| !is_derived(shape)).collect();
        let progress = options.progress.shapes.begin(direct.len() as u64);
        let job =
            |shape: &&Shape| decide_shape(claim, shape, options).inspect(|_| progress.advance(1));
        let is_last = |result: &Evaluated<ShapeResult>| {
            result.as_ref().map_or(true, |result| {
                thoroughness == Thoroughness::FirstFailure && result.fails()
            })
        };
        let mut sweep = Self {
            shapes: Vec::new(),
            stopped: None,
        };
        let mut results = in_order_until(&direct, usize::MAX, job, is_last).into_iter();
        let mut alone = FxHashMap::default();
        for shape in shapes {
            let result = if is_derived(&shape) {
                Some(Ok(from_blocks(&shape, &alone)))
            } else {
                results.next()
            };
            match result {
                Some(Ok(result)) => {
                    if by_block && !is_derived(&shape) {
                        alone.insert((shape.units(), shape.arms), result.clone());
                    }
                    sweep.shapes.push((shape, result));
                }
                Some(Err(stop)) => {
                    return Self {
                        stopped: Some((Some(shape), stop)),
                        ..sweep
                    };
                }
                None => break,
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

/// A shape's result from those of its blocks `alone`, by units and arms. Smaller shapes come first.
fn from_blocks(shape: &Shape, alone: &FxHashMap<(usize, usize), ShapeResult>) -> ShapeResult {
    let mut result = ShapeResult {
        finding: Finding::Unmet,
        cases: 0,
        tables_searched: 0,
        false_steps: BTreeSet::new(),
        unmet: Unmet::default(),
    };
    let mut first_cell = 0;
    for &size in &shape.block_sizes {
        let own = &alone[&(size, shape.arms)];
        let mut finding = own.finding.clone();
        if let Finding::Undefined(outcomes) | Finding::Refuted(outcomes) = &mut finding {
            outcomes.splice(..0, vec![Exact::ZERO; first_cell]);
            outcomes.resize(shape.outcomes(), Exact::ZERO);
        }
        result.finding = result.finding.max(finding);
        result.cases += own.cases;
        first_cell += size * shape.arms;
    }
    result
}

/// The claim's cases on one table of a shape.
pub fn judge_table(
    claim: &Claim,
    shape: &Shape,
    outcomes: &[Exact],
    options: &Options,
) -> Evaluated<Findings> {
    with_evaluator(
        &shape.table(outcomes),
        &claim.design,
        options,
        |evaluator| judge(claim, evaluator, Thoroughness::EveryStep),
    )
}

fn decide_shape(claim: &Claim, shape: &Shape, options: &Options) -> Evaluated<ShapeResult> {
    let mut analysis = symbolic::analyse(claim, shape, options)?;
    let mut refuted_at = analysis.false_cases.first().map(|case| case.point.clone());
    let mut tables_searched = 0;
    // A claim that reads no outcome is the same on every table, so one table decides it.
    let is_searched = analysis.open && claim.traits().any_of(Traits::OUTCOMES);
    if analysis.open {
        let tables = if is_searched {
            search::tables(shape, &analysis.leads)
        } else {
            vec![vec![Exact::ZERO; shape.outcomes()]]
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
