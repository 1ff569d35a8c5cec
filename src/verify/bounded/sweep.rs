//! One claim on every shape in scope, fewest units first.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::one_shape::{Finding, ShapeResult, decide_shape, from_blocks};
use super::shape::Shape;
use super::shapes::Shapes;
use super::subject::Subject;
use crate::budget::Limit;
use crate::engine::SharedValues;
use crate::evaluation::{Evaluated, Stop, in_order_until};
use crate::input::limits;
use crate::results::{Scope, Verdict};
use crate::verify::cases::{Thoroughness, Unmet};

/// Shapes with the same blocks that one task decides, sharing the values that need no design.
const SHAPES_PER_TASK: usize = 24;
/// Tasks between two looks at a budget.
const TASKS_PER_ROUND: usize = 8;
/// Steps for shapes that a verdict does not need: more of a failure map, or of a widened scope.
const SPARE_WORK: u64 = 10_000_000;
/// Steps for the shapes with two arms of a claim that grows fast. More arms get a share of that.
const GROWTH_WORK: u64 = 24_000_000;
/// How far to look for shapes that meet the assumptions: in units, in shapes of one size, and in steps.
const FARTHEST_UNITS: usize = 128;
const SHAPES_OF_A_SIZE: u64 = 5_000;
const LOOKING_WORK: u64 = 20_000_000;

#[derive(Default)]
pub struct Sweep {
    /// Fewest units first, then fewest arms.
    pub shapes: Vec<(Shape, ShapeResult)>,
    pub end: SweepEnd,
    is_widened: bool,
    unmet: Unmet,
    /// The results for one block, by units and arms, where they serve for several.
    alone: FxHashMap<(usize, usize), ShapeResult>,
}

/// Why a sweep went no further.
#[derive(Default)]
pub enum SweepEnd {
    /// It covered all that it had to.
    #[default]
    Finished,
    /// The claim is refuted, and the failure map's budget lasted up to so many units.
    MappedTo(usize),
    /// The claim grows too fast for the default scope, and a budget set its own.
    Budgeted,
    /// No shape meets the assumptions, up to so many units.
    LookedTo(usize),
    /// A limit or a fault, with the shape that met it.
    Stopped(Option<Shape>, Stop),
}

impl Sweep {
    /// With [`Thoroughness::FirstFailure`], a failing shape is the last.
    pub fn run(subject: &Subject, scope: Scope, thoroughness: Thoroughness) -> Self {
        let (mut sweep, mut shapes) = (Self::default(), Shapes::new(subject));
        let default = Scope::default();
        if subject.claim.grows_fast() && !scope.is_fence() {
            sweep.cover_within_budget(subject, &mut shapes, scope, thoroughness);
        } else if shapes.are_too_many(scope) {
            // Small shapes may refute the claim all the same.
            let small = Scope::new(
                scope.max_units.min(default.max_units),
                scope.max_arms.min(default.max_arms),
            );
            if !shapes.are_too_many(small) {
                sweep.cover(subject, &mut shapes, small, thoroughness);
            }
            sweep.end = match sweep.verdict() {
                Verdict::Refuted => SweepEnd::MappedTo(small.max_units),
                _ => SweepEnd::Stopped(None, Limit::Shapes.into()),
            };
        } else {
            sweep.cover(subject, &mut shapes, scope, thoroughness);
        }
        if sweep.verdict() == Verdict::Skipped
            && matches!(sweep.end, SweepEnd::Finished)
            && !scope.is_fence()
        {
            sweep.widen(subject, &mut shapes, scope, thoroughness);
        }
        sweep.unmet.merge(&shapes.unmet);
        sweep
    }

    fn cover(
        &mut self,
        subject: &Subject,
        shapes: &mut Shapes,
        scope: Scope,
        thoroughness: Thoroughness,
    ) {
        let mut spare = SPARE_WORK;
        for units in 2..=scope.max_units {
            let level = (2..=scope.max_arms.min(units))
                .map(|arms| shapes.of_size(units, arms, units))
                .flatten_ok()
                .collect();
            if units > Scope::default().max_units && self.verdict() == Verdict::Refuted {
                if !self.add_if_affordable(subject, level, &mut spare) {
                    self.end = SweepEnd::MappedTo(units - 1);
                    return;
                }
            } else if !self.add(subject, level, thoroughness) {
                return;
            }
        }
    }

    /// For each number of arms, as many units as its budget allows. The smallest shapes that meet
    /// the assumptions are decided whatever they cost.
    fn cover_within_budget(
        &mut self,
        subject: &Subject,
        shapes: &mut Shapes,
        scope: Scope,
        thoroughness: Thoroughness,
    ) {
        let mut spare = (0..=scope.max_arms as u64)
            .map(|arms| GROWTH_WORK / arms.saturating_sub(1).max(1).pow(2))
            .collect_vec();
        for (units, arms) in (2..=scope.max_units)
            .flat_map(|units| (2..=scope.max_arms.min(units)).map(move |arms| (units, arms)))
        {
            if spare[arms] == 0 || self.verdict() == Verdict::Refuted {
                continue;
            }
            let (level, before) = (shapes.of_size(units, arms, units), spare[arms]);
            if self.verdict() == Verdict::Skipped {
                if !self.add(subject, level, thoroughness) {
                    return;
                }
            } else if !self.add_if_affordable(subject, level, &mut spare[arms])
                || (spare[arms] < 2 * (before - spare[arms]) && units < scope.max_units)
            {
                // The next size would cost more than this one did.
                (spare[arms], self.end) = (0, SweepEnd::Budgeted);
            }
        }
        if self.verdict() == Verdict::Refuted {
            self.end = SweepEnd::MappedTo(self.shapes.last().map_or(0, |(shape, _)| shape.units()));
        }
    }

    /// Whether every shape of this size that applies has been decided.
    pub fn covers(&self, scope: Scope, units: usize, arms: usize) -> bool {
        let is_decided = || {
            self.shapes
                .iter()
                .any(|(shape, _)| shape.arms == arms && shape.units() >= units)
        };
        match self.end {
            SweepEnd::Budgeted => is_decided(),
            _ => scope.has(units, arms) || (self.is_widened && is_decided()),
        }
    }

    /// Decides a claim that no shape in scope meets on the smallest shapes that do, and then on a
    /// few more units, as far as the budget goes, so that each remainder occurs.
    fn widen(
        &mut self,
        subject: &Subject,
        shapes: &mut Shapes,
        scope: Scope,
        thoroughness: Thoroughness,
    ) {
        let (mut spare, mut last_units, mut is_met) = (SPARE_WORK, FARTHEST_UNITS, false);
        let first_new = self.shapes.len();
        self.is_widened = true;
        for units in 2..=FARTHEST_UNITS {
            let fewest = (2..=units.min(limits::SCOPE_UNITS))
                .find(|&arms| !shapes.counted(units, arms).is_empty());
            let Some(fewest) = fewest.filter(|_| units <= last_units) else {
                continue;
            };
            let arms = (fewest..=fewest.max(scope.max_arms).min(units))
                .filter(|&arms| !scope.has(units, arms))
                .collect_vec();
            let most_blocks = most_blocks_within_reach(shapes, units, &arms);
            let is_partial = most_blocks < units;
            if is_partial && is_met {
                return;
            }
            let level = arms
                .iter()
                .map(|&arms| shapes.of_size(units, arms, most_blocks))
                .flatten_ok()
                .collect();
            if is_met {
                if !self.add_if_affordable(subject, level, &mut spare) {
                    return;
                }
                continue;
            }
            if !self.add(subject, level, thoroughness) {
                return;
            }
            is_met = self.verdict() != Verdict::Skipped;
            if is_met {
                last_units = units + fewest.max(scope.max_arms);
            }
            let looked: u64 = self.shapes[first_new..]
                .iter()
                .map(|(_, result)| result.work)
                .sum();
            if is_partial || (!is_met && looked > LOOKING_WORK) {
                last_units = units - usize::from(is_partial);
                break;
            }
        }
        if !is_met {
            self.end = SweepEnd::LookedTo(last_units);
        }
    }

    /// Adds shapes that the verdict needs, and says whether to go on.
    fn add(
        &mut self,
        subject: &Subject,
        level: Result<Vec<Shape>, Limit>,
        thoroughness: Thoroughness,
    ) -> bool {
        let level = match level {
            Ok(level) => level,
            Err(limit) => {
                self.end = SweepEnd::Stopped(None, limit.into());
                return false;
            }
        };
        let ends_sweep =
            |result: &ShapeResult| thoroughness == Thoroughness::FirstFailure && result.fails();
        let results = self.decided(subject, &level, ends_sweep);
        for (shape, result) in level.into_iter().zip(results) {
            match result {
                Ok(result) => self.push(subject, shape, result),
                Err(stop) => {
                    self.end = SweepEnd::Stopped(Some(shape), stop);
                    return false;
                }
            }
        }
        !self
            .shapes
            .last()
            .is_some_and(|(_, result)| ends_sweep(result))
    }

    /// Adds all of these shapes if they fit in the `spare` steps. If not, it adds only a first
    /// failure, so that every size on record is whole, and returns false.
    fn add_if_affordable(
        &mut self,
        subject: &Subject,
        level: Result<Vec<Shape>, Limit>,
        spare: &mut u64,
    ) -> bool {
        let Ok(level) = level else { return false };
        let (mut found, mut is_whole) = (Vec::new(), true);
        for round in level.chunks(TASKS_PER_ROUND) {
            let results = self.decided(&subject.within_budget(*spare), round, |_| false);
            let results = results.into_iter().map_while(Result::ok).collect_vec();
            *spare = spare.saturating_sub(results.iter().map(|result| result.work).sum());
            is_whole = results.len() == round.len() && *spare > 0;
            found.extend(round.iter().cloned().zip(results));
            if !is_whole {
                break;
            }
        }
        if !is_whole {
            let is_news = self.verdict() != Verdict::Refuted;
            found.retain(|(_, result)| is_news && result.fails());
        }
        found
            .into_iter()
            .for_each(|(shape, result)| self.push(subject, shape, result));
        is_whole
    }

    fn push(&mut self, subject: &Subject, shape: Shape, result: ShapeResult) {
        if subject.shortcuts.block_alone && shape.block_sizes.len() == 1 {
            self.alone
                .insert((shape.units(), shape.arms), result.clone());
        }
        self.shapes.push((shape, result));
    }

    /// The results for shapes of one number of units, up to the first that stops or `is_last`.
    fn decided(
        &self,
        subject: &Subject,
        shapes: &[Shape],
        is_last: impl Fn(&ShapeResult) -> bool + Sync,
    ) -> Vec<Evaluated<ShapeResult>> {
        let progress = subject.options.progress.shapes.begin(shapes.len() as u64);
        let ends = |result: &Evaluated<ShapeResult>| result.as_ref().map_or(true, &is_last);
        let alike = shapes.chunk_by(|a, b| {
            (a.arms, &a.block_sizes, &a.cluster_sizes) == (b.arms, &b.block_sizes, &b.cluster_sizes)
        });
        let tasks = alike
            .flat_map(|alike| {
                alike.chunks(if subject.claim.grows_fast() {
                    1
                } else {
                    SHAPES_PER_TASK
                })
            })
            .collect_vec();
        let task = |shapes: &&[Shape]| {
            let mut shared = SharedValues::default();
            let decide = |shape: &Shape| {
                progress.advance(1);
                if subject.shortcuts.block_alone && shape.block_sizes.len() > 1 {
                    return Ok(from_blocks(shape, &self.alone));
                }
                decide_shape(subject, shape, &mut shared)
            };
            shapes
                .iter()
                .map(decide)
                .take_while_inclusive(|result| !ends(result))
                .collect_vec()
        };
        in_order_until(&tasks, usize::MAX, task, |results| results.iter().any(ends)).concat()
    }

    pub fn verdict(&self) -> Verdict {
        let any =
            |is: fn(&Finding) -> bool| self.shapes.iter().any(|(_, result)| is(&result.finding));
        if any(|finding| matches!(finding, Finding::Refuted(_))) {
            Verdict::Refuted
        } else if matches!(self.end, SweepEnd::Stopped(_, Stop::Missing(_))) {
            Verdict::Skipped
        } else if matches!(self.end, SweepEnd::Stopped(..)) {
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

    /// The shapes that met the assumptions and passed.
    pub fn passing(&self) -> impl Iterator<Item = &Shape> + Clone {
        self.shapes
            .iter()
            .filter(|(_, result)| result.passes())
            .map(|(shape, _)| shape)
    }

    pub fn failing(&self) -> impl Iterator<Item = &Shape> + Clone {
        self.shapes
            .iter()
            .filter(|(_, result)| result.fails())
            .map(|(shape, _)| shape)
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
        let mut unmet = self.unmet.clone();
        self.shapes
            .iter()
            .for_each(|(_, result)| unmet.merge(&result.unmet));
        unmet
    }
}

/// The most blocks for which the shapes of this size are few enough to try; `units` if all are.
fn most_blocks_within_reach(shapes: &mut Shapes, units: usize, arms: &[usize]) -> usize {
    let mut total = 0u64;
    let mut counts = arms
        .iter()
        .flat_map(|&arms| shapes.counted(units, arms))
        .sorted();
    let too_many = counts.find(|&(_, ways)| {
        total = total.saturating_add(ways);
        total > SHAPES_OF_A_SIZE
    });
    too_many.map_or(units, |(blocks, _)| blocks - 1)
}
