//! Whether a random condition holds on every assignment, and an assignment where it does not.

use itertools::Itertools;

use super::lowerer::Lowerer;
use super::value::Lowered;
use crate::algebra::{Coefficient, Relation};
use crate::design::Assignment;
use crate::engine::space::RandomPoly;
use crate::evaluation::{Beyond, Evaluated, Evaluator, Stop};
use crate::language::typed::{Node, Op};

/// Seeded assignments to try before narrowing down exactly.
const DRAWS: usize = 64;

impl Lowerer<'_> {
    pub(super) fn holds_everywhere(&mut self, condition: &Node) -> Evaluated<bool> {
        let given = self.prepare()?;
        let (failure, value) = self.failure(condition)?;
        match self.moments().of_one(&failure) {
            Ok(chance) if self.vanishes(&chance)? => self
                .means(&given, value.hazards(), Vec::new())
                .map(|_| true),
            Ok(chance) if chance.is_known() || !self.space.facts(&failure).symbolic => Ok(false),
            Ok(_) => Err(Beyond::Algebra.into()),
            // One assignment is enough to refute, even where there are too many to go through.
            Err(Stop::Limit(limit))
                if limit.is_on_assignments() && self.drawn_failure(condition)?.is_some() =>
            {
                Ok(false)
            }
            Err(stop) => Err(stop),
        }
    }

    /// A polynomial that is positive where the condition is defined and false, and 0 elsewhere;
    /// and a value with the condition's hazards.
    fn failure(&mut self, condition: &Node) -> Evaluated<(RandomPoly, Lowered)> {
        let value = if matches!(&condition.op, Op::Chain(relations) if *relations == [Relation::Equal])
        {
            // Two sides agree everywhere when their squared difference has mean zero, which moments decide.
            let sides = [
                self.guarded(&condition.args[0])?,
                self.guarded(&condition.args[1])?,
            ];
            let difference = self.subtract(&sides[0], &sides[1])?;
            self.multiply(&difference, &difference)?
        } else {
            let truth = self.guarded(condition)?;
            self.not(&truth)?
        };
        let given = self.prepare()?;
        let mut failure = self.space.product(&given, &value.poly(), &self.meter)?;
        for hazard in value.hazards() {
            let spared = self.not(&Lowered::new(RandomPoly::clone(&hazard.event), Vec::new()))?;
            failure = self.space.product(&failure, &spared.poly(), &self.meter)?;
        }
        Ok((failure, value))
    }

    fn drawn_failure(&mut self, condition: &Node) -> Evaluated<Option<Assignment>> {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..DRAWS {
            let layout = &self.space.layout;
            let chosen = layout
                .groups
                .iter()
                .map(|group| random.usize(..group.patterns.list.len()))
                .collect_vec();
            let assignment = layout.assignment(&chosen, |arms| random.shuffle(arms));
            if !self.is_given(&assignment)? {
                continue;
            }
            match self.value(condition, Some(&assignment)) {
                Ok(truth) if num_traits::Zero::is_zero(&truth) => return Ok(Some(assignment)),
                Ok(_) | Err(Stop::Undefined(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(None)
    }

    pub(super) fn failing_assignment(&mut self, condition: &Node) -> Evaluated<Assignment> {
        self.prepare()?;
        if let Some(assignment) = self.drawn_failure(condition)? {
            return Ok(assignment);
        }
        // Fix one member after another, keeping the failure possible.
        let (mut failure, _) = self.failure(condition)?;
        let mut arms = Vec::new();
        for member in 0..self.space.layout.cohort_of.len() {
            for arm in 0..self.table.arms() {
                let indicator = self.space.assigned(member, arm);
                let narrowed = self.space.expanded(&failure, &indicator, &self.meter)?;
                if !self.moments().of_one(&narrowed)?.is_zero() {
                    failure = narrowed;
                    arms.push(arm);
                    break;
                }
            }
            if arms.len() <= member {
                return Err(Beyond::Lowering.into());
            }
        }
        Ok(self
            .space
            .layout
            .member_of
            .iter()
            .map(|&member| arms[member])
            .collect())
    }
}
