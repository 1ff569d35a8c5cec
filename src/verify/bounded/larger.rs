//! Shapes beyond the scope, to catch a claim that is true only while tables are small or alike.
//!
//! Each is judged exactly, so a failure is a counterexample. Passing them proves nothing.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{self, MOST_ARMS, MOST_UNITS, features};
use super::finite::drawn_point;
use super::fitting::Fitting;
use super::one_shape::{ShapeResult, decide_pinned};
use super::search;
use super::setting::Setting;
use super::shape::Shape;
use super::shapes::{Shapes, sized_level};
use super::sketch::{Sketch, with_treatment};
use super::subject::Subject;
use super::sweep::Sweep;
use crate::algebra::{Exact, Leads, Relation};
use crate::engine::SharedValues;
use crate::language::Claim;
use crate::language::typed::{Node, Op, Traits};
use crate::results::Scope;

/// Steps for some shapes together, and for one table of one of them.
#[derive(Clone, Copy)]
struct Allowance {
    in_all: u64,
    for_one: u64,
}

const ASSORTED: Allowance = Allowance {
    in_all: 600_000,
    for_one: 250_000,
};
/// For the variations on the least shape that meets the assumptions, and again for the sizes that a claim writes down.
const FITTED: Allowance = Allowance {
    in_all: 20_000_000,
    for_one: 5_000_000,
};
/// For finding a smaller failing shape than the first.
const SHRINKING: Allowance = Allowance {
    in_all: 20_000_000,
    for_one: 250_000,
};
/// The most shapes of one size to try then.
const SHRINKING_SHAPES: u64 = 2_000;
/// Steps for a shape with its outcomes unknown. Seeded outcomes go much further.
const ALGEBRA_WORK: u64 = 250_000;
/// Once fewer steps are left than this, unknown outcomes are given up.
const KEPT_FOR_SEEDED: u64 = 350_000;
/// Tables for a shape that the algebra leaves open.
const SEARCHED: usize = 4;

/// What the larger shapes showed, short of a failure.
#[derive(Default)]
pub struct Tried {
    /// Those that met the assumptions, and passed.
    pub passed: Vec<(Shape, ShapeResult)>,
    /// The first fitted shape that could not be judged, most often for its cost.
    pub unjudged: Option<Shape>,
}

pub struct LargerShapes<'a> {
    subject: &'a Subject<'a>,
    sweep: &'a Sweep,
    scope: Scope,
    /// Whether to work with unknown outcomes as well. One random table all but settles an identity.
    uses_algebra: bool,
    left: Allowance,
    /// The first assorted shape that could not be judged.
    too_costly: Option<Shape>,
    pub tried: Tried,
}

impl<'a> LargerShapes<'a> {
    pub fn new(subject: &'a Subject<'a>, sweep: &'a Sweep, scope: Scope) -> Self {
        Self {
            subject,
            sweep,
            scope,
            uses_algebra: !is_plain_identity(subject.claim),
            left: ASSORTED,
            too_costly: None,
            tried: Tried::default(),
        }
    }

    /// The smallest failing shape that can be found.
    pub fn smallest_failure(&mut self) -> Option<(Shape, ShapeResult)> {
        let (claim, mut fitting) = (self.subject.claim, Fitting::new(self.subject));
        let first = (self.first_assorted_failure(|_| true))
            .or_else(|| {
                self.first_fitted_failure(candidates::variations(claim, &mut fitting), &mut fitting)
            })
            .or_else(|| {
                self.first_fitted_failure(candidates::at_written_sizes(claim), &mut fitting)
            });
        if self.tried.passed.is_empty() && self.tried.unjudged.is_none() {
            self.tried.unjudged = self.too_costly.take();
        }
        let first = first?;
        self.left = SHRINKING;
        Some(self.smaller_failure(&first.0).unwrap_or(first))
    }

    /// The first failure among the assorted shapes that are `wanted`.
    pub fn first_assorted_failure(
        &mut self,
        wanted: impl Fn(&Shape) -> bool,
    ) -> Option<(Shape, ShapeResult)> {
        let (claim, mut shapes) = (self.subject.claim, Shapes::new(self.subject));
        let (mut seen, mut covered) = (FxHashSet::default(), FxHashMap::default());
        let most_arms =
            (self.sweep.passing().map(|shape| shape.arms + 1)).fold(MOST_ARMS, usize::max);
        for shape in candidates::assorted(self.subject, most_arms)
            .into_iter()
            .filter(wanted)
        {
            let features = features(&shape, claim.design.kind.grouping());
            if *covered
                .entry((shape.units(), shape.arms))
                .or_insert_with(|| self.is_covered(&shape))
                || features.iter().all(|feature| seen.contains(feature))
                || !shapes.may_apply(&shape)
            {
                continue;
            }
            let (arms, is_sized) = (shape.arms, sized_level(claim).is_some());
            // Two members for each arm meet most assumptions on arm sizes.
            let shape = with_treatment(claim, shape, |member, random| {
                match is_sized && member >= 2 * arms {
                    true => random.usize(..arms),
                    false => member % arms,
                }
            });
            match self.glance_at(&shape) {
                Some(result) if result.fails() => return Some((shape, result)),
                Some(result) if !result.passes() => {}
                result => {
                    match result {
                        Some(result) => self.tried.passed.push((shape, result)),
                        None => drop(self.too_costly.get_or_insert(shape)),
                    }
                    seen.extend(features);
                }
            }
            if self.left.in_all == 0 {
                break;
            }
        }
        None
    }

    /// The first failure among these sketches, once they are fitted to the assumptions.
    fn first_fitted_failure(
        &mut self,
        wishes: Vec<Sketch>,
        fitting: &mut Fitting,
    ) -> Option<(Shape, ShapeResult)> {
        let fitted = wishes
            .into_iter()
            .filter_map(|wish| fitting.fitted(wish))
            .unique();
        let shapes = fitted
            .filter_map(|sketch| sketch.shape(self.subject.claim))
            .filter(|shape| !self.is_covered(shape))
            .unique()
            .sorted_by_key(|shape| (shape.units(), shape.arms));
        (self.left, self.uses_algebra) = (FITTED, !is_plain_identity(self.subject.claim));
        for shape in shapes {
            match (self.left.in_all > 0)
                .then(|| self.glance_at(&shape))
                .flatten()
            {
                Some(result) if result.fails() => return Some((shape, result)),
                Some(result) if result.passes() => self.tried.passed.push((shape, result)),
                Some(_) => {}
                None => drop(self.tried.unjudged.get_or_insert(shape)),
            }
        }
        None
    }

    fn is_covered(&self, shape: &Shape) -> bool {
        self.sweep.covers(self.scope, shape.units(), shape.arms)
    }

    /// Goes through every shape that is smaller than a failing one, as far as the budget goes.
    fn smaller_failure(&mut self, failing: &Shape) -> Option<(Shape, ShapeResult)> {
        let mut shapes = Shapes::new(self.subject);
        let claim = self.subject.claim;
        let sizes = (1..=failing.units().min(MOST_UNITS)).flat_map(|units| {
            claim
                .arm_counts(units.min(failing.arms))
                .map(move |arms| (units, arms))
        });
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
                if self.left.in_all == 0 {
                    return None;
                }
            }
        }
        None
    }

    /// The result on a seeded table and, unless that fails, with open unknowns. `None` if it costs too much.
    fn glance_at(&mut self, shape: &Shape) -> Option<ShapeResult> {
        let (seed, for_one) = (shape.seed(), self.left.for_one);
        let drawn = Setting::of_shape(self.subject, shape)
            .ok()
            .and_then(|setting| Some((drawn_point(self.subject, &setting, seed)?, setting)));
        let Some((point, setting)) = drawn else {
            self.left.in_all = self.left.in_all.saturating_sub(ALGEBRA_WORK / 4);
            return None;
        };
        let pinned = |point: &[Exact]| point.iter().cloned().map(Some).collect_vec();
        let seeded = self.decide(&setting, &pinned(&point), seed, for_one)?;
        let pins = setting.finite_part(&point);
        if seeded.fails() || !pins.contains(&None) {
            return Some(seeded);
        }
        if self.uses_algebra {
            let open = self.decide(&setting, &pins, seed, ALGEBRA_WORK);
            // Later shapes are larger still.
            self.uses_algebra = open.is_some() && self.left.in_all > KEPT_FOR_SEEDED;
            if open.is_some() {
                return open;
            }
        }
        // A false inequality holds on many tables, so a few more are tried while there is work to spare.
        if !is_plain_identity(self.subject.claim) && self.left.in_all > FITTED.in_all / 2 {
            for point in search::some_tables(&setting, seed, &Leads::default(), SEARCHED) {
                let result = self.decide(
                    &setting,
                    &pinned(&setting.completed(point, &pins)),
                    seed,
                    for_one,
                );
                if result.as_ref().is_some_and(ShapeResult::fails) {
                    return result;
                }
            }
        }
        Some(seeded)
    }

    /// The shortcuts for names stay on. With pinned unknowns they may miss a failure, but cannot make one.
    fn decide(
        &mut self,
        setting: &Setting,
        pins: &[Option<Exact>],
        seed: u64,
        steps: u64,
    ) -> Option<ShapeResult> {
        let subject = self.subject.within_budget(steps);
        let tables = |leads: &Leads| search::some_tables(setting, seed, leads, SEARCHED);
        let result = decide_pinned(
            &subject,
            setting,
            pins,
            &mut SharedValues::default(),
            tables,
        )
        .ok();
        let work = result.as_ref().map_or(steps, |result| result.work);
        self.left.in_all = self.left.in_all.saturating_sub(work);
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
    let mut conditions = claim.clause_formulas().chain(&claim.design.given);
    claim.check.conjuncts().into_iter().all(is_equation)
        && !conditions.any(|condition| condition.has(Traits::OUTCOMES))
}
