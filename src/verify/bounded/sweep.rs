//! One claim on every shape in scope, fewest units first.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::batch::{BatchEnd, ShapeBatch};
use super::one_shape::{ShapeResult, ShapeVerdict};
use super::shape::Shape;
use super::shapes::Shapes;
use super::subject::Subject;
use crate::budget::{Limit, caps};
use crate::evaluation::Stop;
use crate::input::limits;
use crate::results::{Scope, Verdict};
use crate::verify::cases::{Thoroughness, Unmet};

/// Steps for shapes that a verdict does not need: more of a failure map, or of a widened scope.
const SPARE_WORK: u64 = 10_000_000;
/// Steps for the default scope. A higher limit on the work for one table raises it in proportion.
const SCOPE_WORK: u64 = 5 * caps::WORK;
/// Steps for the rest of the default scope, once a claim is refuted.
const MAP_WORK: u64 = 20_000_000;
/// Steps for the shapes with two arms of a claim that grows fast. More arms get a share of that.
const GROWTH_WORK: u64 = 24_000_000;
/// The same, for another claim whose weights or random divisors are cleared by listing.
const CLEARING_WORK: u64 = 8_000_000;
/// How far to look for shapes that meet the assumptions: in units, in shapes of one size, and in steps.
const FARTHEST_UNITS: usize = 128;
const SHAPES_OF_A_SIZE: u64 = 5_000;
const LOOKING_WORK: u64 = 20_000_000;

#[derive(Default)]
pub struct Sweep {
    /// Fewest units first, then fewest arms.
    pub shapes: Vec<(Shape, ShapeResult)>,
    pub end: SweepEnd,
    /// Past the scope, the units and the arms up to which every shape was listed.
    widened_to: (usize, usize),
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
    /// The default scope costs too much for the claim, and a budget set its own.
    Budgeted,
    /// No shape meets the assumptions, up to so many units.
    LookedTo(usize),
    /// None that could be listed meets them, and some larger shapes were tried instead.
    Sampled,
    /// A limit or a fault, with the shape that met it.
    Stopped(Option<Shape>, Stop),
}

impl Sweep {
    /// With [`Thoroughness::FirstFailure`], a failing shape is the last.
    ///
    /// Clearing by listing reaches fewer units than a search does, so it is kept only if it gives a proof.
    pub fn run(subject: &Subject, scope: Scope, thoroughness: Thoroughness) -> Self {
        let listed = (subject.clearing_by_listing())
            .map(|subject| Self::attempt(&subject, scope, thoroughness));
        let listed = match listed {
            Some(proof) if proof.verdict() == Verdict::Proved => return proof,
            listed => listed.unwrap_or_default(),
        };
        let mut sweep = Self::attempt(subject, scope, thoroughness);
        // Listing may have decided a shape, or found a better reason why it had to be searched.
        for (shape, own) in listed.shapes {
            if let Some((_, result)) = (sweep.shapes.iter_mut())
                .find(|(other, result)| *other == shape && result.is_searched())
            {
                *result = own;
            }
        }
        sweep
    }

    /// Whether it clears by listing, and can no longer end in a proof.
    fn is_in_vain(&self, subject: &Subject) -> bool {
        subject.options.clears_by_listing
            && (self.shapes.iter()).any(|(_, result)| result.fails() || result.is_searched())
    }

    fn attempt(subject: &Subject, scope: Scope, thoroughness: Thoroughness) -> Self {
        let (mut sweep, mut shapes) = (Self::default(), Shapes::new(subject));
        let default = Scope::default();
        let budget = match subject.claim.grows_fast() {
            true => Some(GROWTH_WORK),
            false => subject.options.clears_by_listing.then_some(CLEARING_WORK),
        };
        if let Some(budget) = budget.filter(|_| !scope.is_fence()) {
            sweep.cover_within_budget(subject, &mut shapes, scope, thoroughness, budget);
        } else if shapes.are_too_many(scope) {
            // Small shapes may refute the claim all the same.
            let small = Scope::new(
                scope.max_units.min(default.max_units),
                scope.max_arms.min(default.max_arms),
            );
            if !shapes.are_too_many(small) {
                sweep.cover(subject, &mut shapes, small, thoroughness);
            }
            sweep.end = match (sweep.verdict(), &sweep.end) {
                (Verdict::Refuted, &SweepEnd::MappedTo(units)) => SweepEnd::MappedTo(units),
                (Verdict::Refuted, _) => SweepEnd::MappedTo(small.max_units),
                _ => SweepEnd::Stopped(None, Limit::Shapes.into()),
            };
        } else {
            sweep.cover(subject, &mut shapes, scope, thoroughness);
        }
        if sweep.verdict() == Verdict::Skipped
            && matches!(sweep.end, SweepEnd::Finished)
            && !scope.is_fence()
            && !sweep.is_in_vain(subject)
        {
            sweep.widen(subject, &mut shapes, scope, thoroughness);
            sweep
                .shapes
                .sort_by_key(|(shape, _)| (shape.units(), shape.arms));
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
        let (mut for_map, mut for_wider_map) = (MAP_WORK, SPARE_WORK);
        let raised = subject
            .options
            .max_work
            .unwrap_or(0)
            .saturating_mul(SCOPE_WORK / caps::WORK);
        let mut for_scope = SCOPE_WORK.max(raised);
        for units in 1..=scope.max_units {
            if self.is_in_vain(subject) {
                return;
            }
            let level = (subject.claim.arm_counts(scope.max_arms.min(units)))
                .map(|arms| shapes.of_size(units, arms, units))
                .flatten_ok()
                .collect();
            let (end, unfinished) = match self.verdict() {
                Verdict::Refuted if units > Scope::default().max_units => {
                    if self.add_if_affordable(subject, level, &mut for_wider_map) {
                        continue;
                    }
                    (BatchEnd::OverBudget, SweepEnd::MappedTo(units - 1))
                }
                Verdict::Refuted => (
                    self.add(subject, level, thoroughness, Some(&mut for_map)),
                    SweepEnd::MappedTo(units - 1),
                ),
                // The smallest shapes that meet the assumptions are decided whatever they cost.
                verdict => {
                    let spare = (verdict != Verdict::Skipped && !scope.is_fence())
                        .then_some(&mut for_scope);
                    (
                        self.add(subject, level, thoroughness, spare),
                        SweepEnd::Budgeted,
                    )
                }
            };
            match end {
                BatchEnd::Whole => {}
                BatchEnd::OverBudget => return self.end = unfinished,
                BatchEnd::Failed | BatchEnd::Stopped(..) => return,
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
        budget: u64,
    ) {
        let mut spare = (0..=scope.max_arms as u64)
            .map(|arms| budget / arms.saturating_sub(1).max(1).pow(2))
            .collect_vec();
        for (units, arms) in (1..=scope.max_units).flat_map(|units| {
            subject
                .claim
                .arm_counts(scope.max_arms.min(units))
                .map(move |arms| (units, arms))
        }) {
            if spare[arms] == 0 || self.verdict() == Verdict::Refuted || self.is_in_vain(subject) {
                continue;
            }
            let (level, before) = (shapes.of_size(units, arms, units), spare[arms]);
            if self.verdict() == Verdict::Skipped {
                if !self.add(subject, level, thoroughness, None).is_whole() {
                    return;
                }
            } else if !self.add_if_affordable(subject, level, &mut spare[arms])
                || (spare[arms] < 2 * (before - spare[arms]) && units < scope.max_units)
            {
                if matches!(self.end, SweepEnd::Stopped(..)) {
                    return;
                }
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
            SweepEnd::Budgeted | SweepEnd::Stopped(..) => is_decided(),
            _ => {
                scope.has(units, arms) || (units <= self.widened_to.0 && arms <= self.widened_to.1)
            }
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
        for units in 2..=FARTHEST_UNITS {
            let fewest = (subject.claim.arm_counts(units.min(limits::SCOPE_UNITS)))
                .find(|&arms| !shapes.counted(units, arms).is_empty());
            let Some(fewest) = fewest.filter(|_| units <= last_units) else {
                continue;
            };
            let listed_arms = self.widened_to.1;
            let most_arms = fewest.max(scope.max_arms).max(listed_arms);
            let arms_at = |size: usize| {
                let first = if size == units {
                    fewest
                } else {
                    listed_arms.max(1) + 1
                };
                (subject.claim.arm_counts(most_arms.min(size)))
                    .filter(|&arms| arms >= first && !scope.has(size, arms))
                    .collect_vec()
            };
            let most_blocks = most_blocks_within_reach(shapes, units, &arms_at(units));
            let is_partial = most_blocks < units;
            if is_partial && is_met {
                return;
            }
            // A verdict states the most units and the most arms, so more arms are owed to the smaller sizes too.
            let first_of_these = self.shapes.len();
            for size in 2..=units {
                let level = (arms_at(size).into_iter())
                    .map(|arms| shapes.of_size(size, arms, most_blocks))
                    .flatten_ok()
                    .collect();
                let goes_on = match is_met {
                    true => self.add_if_affordable(subject, level, &mut spare),
                    false => self.add(subject, level, thoroughness, None).is_whole(),
                };
                if !goes_on {
                    let unfinished = self.shapes.split_off(first_of_these).into_iter();
                    return self
                        .shapes
                        .extend(unfinished.filter(|(_, result)| !is_met || result.fails()));
                }
            }
            self.widened_to = (units - usize::from(is_partial), most_arms);
            if is_met {
                continue;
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

    /// Adds shapes of one number of units. A limit or a fault ends the sweep.
    fn add(
        &mut self,
        subject: &Subject,
        level: Result<Vec<Shape>, Limit>,
        thoroughness: Thoroughness,
        spare: Option<&mut u64>,
    ) -> BatchEnd {
        let batch = ShapeBatch::decide(subject, level, &self.alone, thoroughness, spare);
        if let BatchEnd::Stopped(shape, stop) = &batch.end {
            self.end = SweepEnd::Stopped(shape.clone(), stop.clone());
        }
        self.keep(subject, batch)
    }

    /// Adds shapes that the verdict does not need, and says whether they fit in the limits and the `spare` steps.
    fn add_if_affordable(
        &mut self,
        subject: &Subject,
        level: Result<Vec<Shape>, Limit>,
        spare: &mut u64,
    ) -> bool {
        let mut batch = ShapeBatch::decide(
            subject,
            level,
            &self.alone,
            Thoroughness::EveryStep,
            Some(spare),
        );
        match &batch.end {
            BatchEnd::Whole => {}
            // Bad input is reported at any size, unless the verdict is already settled.
            BatchEnd::Stopped(shape, stop)
                if !matches!(stop, Stop::Limit(_)) && self.verdict() != Verdict::Refuted =>
            {
                self.end = SweepEnd::Stopped(shape.clone(), stop.clone());
            }
            BatchEnd::Failed | BatchEnd::OverBudget | BatchEnd::Stopped(..) => {
                batch.end = BatchEnd::OverBudget
            }
        }
        self.keep(subject, batch).is_whole()
    }

    /// Of a batch that was over its budget, only a first failure is kept, so that every size on record is whole.
    fn keep(&mut self, subject: &Subject, ShapeBatch { mut found, end }: ShapeBatch) -> BatchEnd {
        if matches!(end, BatchEnd::OverBudget) {
            let is_news = self.verdict() != Verdict::Refuted;
            found.retain(|(_, result)| is_news && result.fails());
        }
        for (shape, result) in found {
            if subject.shortcuts.block_alone && shape.block_sizes.len() == 1 {
                self.alone
                    .insert((shape.units(), shape.arms), result.clone());
            }
            self.shapes.push((shape, result));
        }
        end
    }

    pub fn verdict(&self) -> Verdict {
        let any = |is: fn(&ShapeVerdict) -> bool| {
            self.shapes.iter().any(|(_, result)| is(&result.verdict))
        };
        if any(|verdict| matches!(verdict, ShapeVerdict::Refuted(_))) {
            Verdict::Refuted
        } else if matches!(self.end, SweepEnd::Stopped(_, Stop::Missing(_))) {
            Verdict::Skipped
        } else if matches!(self.end, SweepEnd::Stopped(..)) {
            Verdict::Incomplete
        } else if any(|verdict| matches!(verdict, ShapeVerdict::Undefined(_))) {
            Verdict::Undefined
        } else if !any(|verdict| matches!(verdict, ShapeVerdict::Proved | ShapeVerdict::Tested)) {
            Verdict::Skipped
        } else if any(|verdict| matches!(verdict, ShapeVerdict::Tested | ShapeVerdict::NeverMet)) {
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

    /// The shapes that the algebra left open, and in which a search found nothing.
    pub fn searched(&self) -> impl Iterator<Item = &Shape> {
        (self.shapes.iter()).filter_map(|(shape, result)| result.is_searched().then_some(shape))
    }

    /// For a claim that no listed shape meets, takes larger shapes that do. Each was tried, and not decided.
    pub fn rest_on(&mut self, tried: &[(Shape, ShapeResult)]) {
        self.end = SweepEnd::Sampled;
        for (shape, result) in tried.iter().cloned() {
            let tables_searched = result.tables_searched.max(1);
            self.shapes.push((
                shape,
                ShapeResult {
                    verdict: ShapeVerdict::Tested,
                    tables_searched,
                    ..result
                },
            ));
        }
        self.shapes
            .sort_by_key(|(shape, _)| (shape.units(), shape.arms));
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
