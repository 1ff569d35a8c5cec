//! Seeded shapes beyond the scope, to catch a claim that is true only while tables are small.
//!
//! Each is judged exactly, so a failure is a counterexample. Passing them proves nothing.

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::finite::drawn_point;
use super::one_shape::{ShapeResult, decide_pinned};
use super::search;
use super::setting::Setting;
use super::shape::Shape;
use super::shapes::{Shapes, sized_level};
use super::subject::Subject;
use super::sweep::Sweep;
use crate::algebra::{Exact, Leads, Relation};
use crate::budget::caps;
use crate::design::Level;
use crate::engine::SharedValues;
use crate::input::limits;
use crate::language::typed::{Arithmetic, Node, Op, Traits};
use crate::language::{Claim, Clause};
use crate::results::Scope;

/// Steps for all the larger shapes of one claim, and for one of them.
const WORK: u64 = 600_000;
const WORK_PER_SHAPE: u64 = 250_000;
/// Once fewer steps are left than this, unknown outcomes are given up, as seeded ones go much further.
const KEPT_FOR_SEEDED: u64 = 350_000;
/// Steps for finding a smaller failing shape than the first, and the most shapes of one size to try.
const SHRINKING_WORK: u64 = 20_000_000;
const SHRINKING_SHAPES: u64 = 2_000;
/// Steps for the shapes whose sizes the claim writes down.
const WRITTEN_SIZES_WORK: u64 = 20_000_000;
const MOST_UNITS: usize = 64;
const MOST_ARMS: usize = 8;
const BLOCK_COUNTS: [usize; 12] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 13, 20];
/// Tables for a shape that the algebra leaves open.
const SEARCHED: usize = 4;

/// A kind of shape. A larger shape is tried if it is the first of some kind to meet the assumptions.
#[derive(PartialEq, Eq, Hash)]
enum Feature {
    Arms(usize),
    Blocks(usize),
    Units(usize),
    /// The size of the largest block, in multiples of the number of arms.
    Replicates(usize),
    Remainder {
        arms: usize,
        remainder: usize,
    },
    Square(usize),
    Mixture {
        arms: usize,
        several_blocks: bool,
        remainder_in_all: bool,
        unequal_blocks: bool,
    },
}

fn features(shape: &Shape, level: Level) -> Vec<Feature> {
    let (arms, sizes) = (shape.arms, &shape.block_sizes);
    let remainder = shape
        .group_sizes(level)
        .iter()
        .map(|size| size % arms)
        .max()
        .unwrap_or(0);
    let mut features = vec![
        Feature::Arms(arms),
        Feature::Blocks(sizes.len()),
        Feature::Replicates(sizes.iter().max().map_or(0, |size| size / arms)),
    ];
    features.extend((shape.units() <= 20).then_some(Feature::Units(shape.units())));
    features.extend(
        (sizes.len() == arms && sizes.iter().all(|&size| size == arms))
            .then_some(Feature::Square(arms)),
    );
    if arms <= 5 {
        features.push(Feature::Remainder { arms, remainder });
        features.push(Feature::Mixture {
            arms,
            several_blocks: sizes.len() > 1,
            remainder_in_all: !shape.units().is_multiple_of(arms),
            unequal_blocks: !sizes.iter().all_equal(),
        });
    }
    features
}

pub struct LargerShapes<'a> {
    subject: &'a Subject<'a>,
    sweep: &'a Sweep,
    scope: Scope,
    /// Whether to work with unknown outcomes as well. One random table all but settles an identity.
    uses_algebra: bool,
    spare: u64,
    per_shape: u64,
    /// How many met the assumptions.
    pub tried: usize,
}

impl<'a> LargerShapes<'a> {
    pub fn new(subject: &'a Subject<'a>, sweep: &'a Sweep, scope: Scope) -> Self {
        Self {
            subject,
            sweep,
            scope,
            uses_algebra: !is_plain_identity(subject.claim),
            spare: WORK,
            per_shape: WORK_PER_SHAPE,
            tried: 0,
        }
    }

    /// The smallest failing shape that can be found.
    pub fn smallest_failure(&mut self) -> Option<(Shape, ShapeResult)> {
        let first = self
            .first_failure(|_| true)
            .or_else(|| self.failure_at_a_written_size())?;
        self.spare = SHRINKING_WORK;
        Some(self.smaller_failure(&first.0).unwrap_or(first))
    }

    /// A claim that treats some large size apart from the others has to write that size down.
    fn failure_at_a_written_size(&mut self) -> Option<(Shape, ShapeResult)> {
        let written = written_numbers(self.subject.claim).into_iter();
        let sizes = written
            .flat_map(|number| [number / 2, number, number + 1])
            .filter(|&size| size > MOST_ARMS);
        let of_size = |size: usize| {
            let with_few_arms = (2..=3).flat_map(move |arms| {
                let blocks = [
                    vec![size],
                    vec![size * arms],
                    vec![arms, size],
                    vec![arms; size],
                    vec![2 * arms; size],
                    vec![arms; size / arms],
                ];
                blocks.map(|block_sizes| Shape::new(arms, block_sizes))
            });
            with_few_arms
                .chain([size, size + 1, 2 * size].map(|units| Shape::new(size, vec![units])))
        };
        let fits = |shape: &Shape| {
            shape.arms <= limits::ARMS && shape.units() * shape.arms <= caps::UNKNOWNS
        };
        let level = self.subject.claim.design.kind.grouping();
        let is_filled = |shape: &Shape| {
            shape
                .group_sizes(level)
                .iter()
                .all(|&size| size >= shape.arms)
        };
        let candidates = sizes
            .unique()
            .flat_map(of_size)
            .filter(fits)
            .filter(is_filled);
        let mut shapes = Shapes::new(self.subject);
        (self.spare, self.per_shape, self.uses_algebra) =
            (WRITTEN_SIZES_WORK, WRITTEN_SIZES_WORK / 4, false);
        for shape in candidates.sorted_by_key(|shape| (shape.units(), shape.arms)) {
            if self.spare > 0
                && !self.sweep.covers(self.scope, shape.units(), shape.arms)
                && shapes.may_apply(&shape)
            {
                let shape = self.with_treatment(shape);
                if let Some(result) = self.glance_at(&shape).filter(ShapeResult::fails) {
                    return Some((shape, result));
                }
            }
        }
        None
    }

    /// The first failure among the shapes that are `wanted`.
    pub fn first_failure(
        &mut self,
        wanted: impl Fn(&Shape) -> bool,
    ) -> Option<(Shape, ShapeResult)> {
        let (mut shapes, mut seen) = (Shapes::new(self.subject), FxHashSet::default());
        let level = self.subject.claim.design.kind.grouping();
        for shape in self.candidates().into_iter().filter(wanted) {
            let features = features(&shape, level);
            if features.iter().all(|feature| seen.contains(feature)) || !shapes.may_apply(&shape) {
                continue;
            }
            let shape = self.with_treatment(shape);
            match self.glance_at(&shape) {
                Some(result) if result.fails() => return Some((shape, result)),
                Some(result) if !result.passes() => {}
                result => {
                    self.tried += usize::from(result.is_some());
                    seen.extend(features);
                }
            }
            if self.spare == 0 {
                break;
            }
        }
        None
    }

    /// Goes through every shape that is smaller than a failing one, as far as the budget goes.
    fn smaller_failure(&mut self, failing: &Shape) -> Option<(Shape, ShapeResult)> {
        let mut shapes = Shapes::new(self.subject);
        let sizes = (2..=failing.units().min(MOST_UNITS))
            .flat_map(|units| (2..=units.min(failing.arms)).map(move |arms| (units, arms)));
        for (units, arms) in sizes {
            if self.sweep.covers(self.scope, units, arms)
                || shapes.count(units, arms) > SHRINKING_SHAPES
            {
                continue;
            }
            for shape in shapes.of_size(units, arms, units).unwrap_or_default() {
                if let Some(result) = self.glance_at(&shape).filter(ShapeResult::fails) {
                    return Some((shape, result));
                }
                if self.spare == 0 {
                    return None;
                }
            }
        }
        None
    }

    /// Blocks of one size, with no remainder, with one in a single block, with the largest in every
    /// block, and with seeded ones. Fewest units first.
    fn candidates(&self) -> Vec<Shape> {
        let Subject {
            claim, shortcuts, ..
        } = self.subject;
        let most_arms = self
            .sweep
            .passing()
            .map(|shape| shape.arms + 1)
            .fold(MOST_ARMS, usize::max);
        let blocks = if shortcuts.no_blocks || shortcuts.block_alone {
            &[1][..]
        } else {
            &BLOCK_COUNTS
        };
        let mut random = Rng::with_seed(1);
        let mut found = Vec::new();
        for (arms, &blocks) in (2..=most_arms).cartesian_product(blocks) {
            let mut sizes = vec![arms, 2 * arms, 3 * arms];
            if blocks == 1 {
                sizes.extend((arms..=20).chain([24, 32, 50]));
            } else if !claim.design.kind.grouping().is_blocked() {
                sizes.extend([1, 2]);
            }
            for size in sizes.into_iter().filter(|size| size * blocks <= MOST_UNITS) {
                let one_more = (1..=blocks).map(|block| size + usize::from(block == blocks));
                let seeded = (0..blocks).map(|_| size + random.usize(..arms));
                let kinds = [
                    vec![size; blocks],
                    one_more.collect(),
                    vec![size + arms - 1; blocks],
                    seeded.collect(),
                ];
                found.extend(kinds.map(|block_sizes| Shape::new(arms, block_sizes)));
            }
        }
        let mut covered = FxHashMap::default();
        found.retain(|shape| {
            !*covered
                .entry((shape.units(), shape.arms))
                .or_insert_with(|| self.sweep.covers(self.scope, shape.units(), shape.arms))
        });
        if claim.traits().any_of(Traits::CLUSTERS) {
            for shape in &mut found {
                // Some pairs, as many as leave a cluster for each arm.
                let nested = |&size: &usize| {
                    let pairs = random.usize(..=(size / 2).min(size.saturating_sub(shape.arms)));
                    [vec![1; size - 2 * pairs], vec![2; pairs]].concat()
                };
                shape.cluster_sizes = Some(shape.block_sizes.iter().map(nested).collect());
            }
        }
        found.sort_by_cached_key(|shape| (shape.units(), shape.arms));
        found
    }

    /// Gives the shape a seeded assignment that the design could have made, if the claim needs one.
    fn with_treatment(&self, shape: Shape) -> Shape {
        let claim = self.subject.claim;
        let (is_fixed, level) = (
            sized_level(claim).is_some(),
            sized_level(claim).unwrap_or(claim.design.kind.grouping()),
        );
        if !is_fixed && !claim.traits().any_of(Traits::OBSERVED) {
            return shape;
        }
        let (mut random, mut members) = (Rng::with_seed(shape.seed()), Vec::new());
        for size in shape.group_sizes(level) {
            // Two members for each arm meet most assumptions on arm sizes.
            let arm = |member| {
                if is_fixed && member >= 2 * shape.arms {
                    random.usize(..shape.arms)
                } else {
                    member % shape.arms
                }
            };
            let mut own = (0..size).map(arm).collect_vec();
            random.shuffle(&mut own);
            members.extend(own);
        }
        shape.assigned(level, members)
    }

    /// The result on a seeded table and, unless that fails, with open unknowns. `None` if it costs too much.
    fn glance_at(&mut self, shape: &Shape) -> Option<ShapeResult> {
        let drawn = Setting::of_shape(self.subject, shape)
            .ok()
            .and_then(|setting| {
                Some((drawn_point(self.subject, &setting, shape.seed())?, setting))
            });
        let Some((point, setting)) = drawn else {
            self.spare = self.spare.saturating_sub(WORK_PER_SHAPE / 4);
            return None;
        };
        let seeded = self.decide(
            &setting,
            &point.iter().cloned().map(Some).collect_vec(),
            shape.seed(),
        )?;
        let pins = setting.finite_part(&point);
        if seeded.fails() || !self.uses_algebra || !pins.contains(&None) {
            return Some(seeded);
        }
        let open = self.decide(&setting, &pins, shape.seed());
        // Later shapes are larger still.
        self.uses_algebra = open.is_some() && self.spare > KEPT_FOR_SEEDED;
        open.or(Some(seeded))
    }

    /// The shortcuts for names stay on. With pinned unknowns they may miss a failure, but cannot make one.
    fn decide(
        &mut self,
        setting: &Setting,
        pins: &[Option<Exact>],
        seed: u64,
    ) -> Option<ShapeResult> {
        let subject = self.subject.within_budget(self.per_shape);
        let tables = |leads: &Leads| search::some_tables(setting, seed, leads, SEARCHED);
        let result = decide_pinned(
            &subject,
            setting,
            pins,
            &mut SharedValues::default(),
            tables,
        )
        .ok();
        self.spare = self
            .spare
            .saturating_sub(result.as_ref().map_or(self.per_shape, |result| result.work));
        result
    }
}

/// Whether the claim reads no outcome, or only says that numbers are equal for all outcomes.
fn is_plain_identity(claim: &Claim) -> bool {
    let is_equation = |part: &Node| match &part.op {
        Op::Chain(relations) => relations
            .iter()
            .all(|&relation| relation == Relation::Equal),
        _ => !part.has(Traits::OUTCOMES),
    };
    let mut conditions = claim
        .clauses
        .iter()
        .map(Clause::formula)
        .chain(&claim.design.given);
    claim.check.conjuncts().into_iter().all(is_equation)
        && !conditions.any(|condition| condition.has(Traits::OUTCOMES))
}

/// The whole numbers in a claim, and their written powers, that are not too large for a shape.
fn written_numbers(claim: &Claim) -> Vec<usize> {
    let literal = |node: &Node| match &node.op {
        Op::Number(number) => usize::try_from(Exact::from(number).to_i64()?).ok(),
        _ => None,
    };
    let value = |node: &Node| match node.op {
        Op::Arithmetic(Arithmetic::Power) => {
            literal(&node.args[0])?.checked_pow(literal(&node.args[1])?.try_into().ok()?)
        }
        _ => literal(node),
    };
    let mut numbers = Vec::new();
    for formula in claim
        .clauses
        .iter()
        .map(Clause::formula)
        .chain([&claim.check])
    {
        formula.visit(&mut |node| {
            numbers.extend(value(node).filter(|&number| number <= caps::UNKNOWNS));
            true
        });
    }
    numbers
}
