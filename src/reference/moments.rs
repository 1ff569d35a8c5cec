//! Moments, as weighted sums over every assignment.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::numbers::truth;
use super::sums::{Classes, Sums};
use super::{Reference, STEP};
use crate::budget::{Limit, caps};
use crate::design::{Assignment, Plan};
use crate::evaluation::{Cause, Evaluated, OutcomeCount, Stop, plan_of};
use crate::language::typed::{Condition, Moment, Node, Traits};

impl Reference<'_> {
    pub(super) fn plan(&mut self) -> Evaluated<Rc<Plan>> {
        if let Some(plan) = &self.plan {
            return Ok(Rc::clone(plan));
        }
        let plan = Rc::new(self.plan_at_draws()?);
        self.plan = Some(Rc::clone(&plan));
        Ok(plan)
    }

    /// The plan, where the design's brackets may read the draws so far.
    pub(super) fn plan_at_draws(&mut self) -> Evaluated<Plan> {
        let (table, design, outer) = (self.table, self.design, self.bindings.clone());
        let plan = plan_of(self, table, design);
        self.bindings = outer;
        plan
    }

    /// Each assignment that has a chance, with a weight for it, whatever the draws are.
    pub(super) fn weights_of_assignments(
        &mut self,
    ) -> Evaluated<BTreeMap<Assignment, BigRational>> {
        self.over_assignments(|_, weights: &mut BTreeMap<_, BigRational>, at, weight| {
            *weights.entry(at.to_vec()).or_default() += weight;
            Ok(())
        })
    }

    /// Builds a `T` from every assignment, and every outcome of the draws that are read with it,
    /// that meets `given`. Each comes with its weight.
    pub(super) fn over_assignments<T: Default>(
        &mut self,
        visit: impl Fn(&mut Self, &mut T, &[usize], &BigRational) -> Evaluated<()>,
    ) -> Evaluated<T> {
        let outer = std::mem::take(&mut self.bindings.drawn);
        let built = if self.design.follows_draws() {
            self.over_stages(&visit)
        } else if self.by_block {
            self.over_blocks_read(visit).map(|(built, _)| built)
        } else {
            self.plan().and_then(|plan| self.over_plan(&plan, &visit))
        };
        self.bindings.drawn = outer;
        built
    }

    /// The draws that the design reads come first. For each outcome of those it is a design of its
    /// own, whose weights add up to the outcome's chance.
    fn over_stages<T: Default>(
        &mut self,
        visit: &impl Fn(&mut Self, &mut T, &[usize], &BigRational) -> Evaluated<()>,
    ) -> Evaluated<T> {
        let design = self.design;
        let (mut built, mut any, mut count) = (T::default(), false, self.outcome_count());
        self.over_draws(truth(true), &mut self.outcome_count(), |this, chance| {
            let (plan, mut total) = (this.plan_at_draws()?, BigRational::zero());
            this.afford(&plan)?;
            for (assignment, weight) in plan.assignments() {
                total += weight * this.own_weight_at(&assignment)?;
            }
            if let Some(weight) = design.weight().filter(|_| total.is_zero()) {
                return Err(Stop::no_weight(weight));
            }
            any |= this.add_plan(&plan, &(chance / total), &mut built, &mut count, visit)?;
            Ok(())
        })?;
        any.then_some(built).ok_or_else(Stop::nothing_given)
    }

    /// The number of a plan's assignments, unless that is too many.
    fn afford(&mut self, plan: &Plan) -> Evaluated<u64> {
        let count = Limit::on_assignments(&plan.count(), self.options.listing_limit())?;
        self.meter
            .afford_pass(count.saturating_mul(STEP * plan.units as u64))?;
        Ok(count)
    }

    /// Visits a plan's assignments with their weights scaled, and says whether any met `given`.
    fn add_plan<T>(
        &mut self,
        plan: &Plan,
        scale: &BigRational,
        built: &mut T,
        outcomes: &mut OutcomeCount,
        visit: &impl Fn(&mut Self, &mut T, &[usize], &BigRational) -> Evaluated<()>,
    ) -> Evaluated<bool> {
        let count = self.afford(plan)?;
        let progress = self.options.progress.assignments.begin(count);
        // The number of assignments has its own limit, so each starts with the same budget of work.
        let (work, mut any) = (self.meter.used(), false);
        for (assignment, weight) in plan.assignments() {
            let weight = if scale.is_one() {
                weight
            } else {
                weight * scale
            };
            self.over_draws(weight, outcomes, |this, weight| {
                if let Some(weight) = this.restricted(&assignment, weight.clone())? {
                    visit(this, built, &assignment, &weight)?;
                    any = true;
                }
                Ok(())
            })?;
            self.meter.move_to_pass(work)?;
            self.meter.charge_pass(STEP * plan.units as u64)?;
            progress.advance(1);
        }
        Ok(any)
    }

    pub(super) fn over_plan<T: Default>(
        &mut self,
        plan: &Plan,
        visit: &impl Fn(&mut Self, &mut T, &[usize], &BigRational) -> Evaluated<()>,
    ) -> Evaluated<T> {
        let mut built = T::default();
        if self.add_plan(
            plan,
            &truth(true),
            &mut built,
            &mut self.outcome_count(),
            visit,
        )? {
            return Ok(built);
        }
        if let Some(weight) = self.design.weight()
            && plan
                .assignments()
                .map(|(assignment, _)| self.on_its_own(weight, &assignment))
                .process_results(|mut all| all.all(|weight| weight.is_zero()))?
        {
            return Err(Stop::no_weight(weight));
        }
        Err(Stop::nothing_given())
    }

    /// One of the design's formulas. It may use a definition that is being evaluated, and would rebind its names.
    fn on_its_own(&mut self, formula: &Node, at: &[usize]) -> Evaluated<BigRational> {
        let outer = (
            self.bindings.clone(),
            std::mem::replace(&mut self.inside_given, true),
        );
        let value = self.eval(formula, at);
        (self.bindings, self.inside_given) = outer;
        value
    }

    fn own_weight_at(&mut self, at: &[usize]) -> Evaluated<BigRational> {
        let Some(weight) = self.design.weight() else {
            return Ok(truth(true));
        };
        let factor = self.on_its_own(weight, at)?;
        if factor.is_negative() {
            return Err(Stop::negative_weight(weight));
        }
        Ok(factor)
    }

    /// What the design's weight and `given` multiply an assignment's probability by.
    pub(super) fn restriction_at(&mut self, at: &[usize]) -> Evaluated<BigRational> {
        let factor = self.own_weight_at(at)?;
        match &self.design.given {
            Some(event) if !self.inside_given && !factor.is_zero() => {
                Ok(factor * self.on_its_own(event, at)?)
            }
            _ => Ok(factor),
        }
    }

    /// An assignment's weight after that, unless it is ruled out.
    fn restricted(&mut self, at: &[usize], weight: BigRational) -> Evaluated<Option<BigRational>> {
        if !self.design.is_restricted() {
            return Ok(Some(weight));
        }
        Ok(Some(self.restriction_at(at)?)
            .filter(|factor| !factor.is_zero())
            .map(|factor| weight * factor))
    }

    /// Calls `visit` with every assignment that meets `given`, and its probability.
    pub fn list<E>(
        &mut self,
        mut visit: impl FnMut(&[usize], BigRational) -> Result<(), E>,
    ) -> Evaluated<Result<(), E>> {
        if self.design.reads_draws() {
            let weights = self.weights_of_assignments()?;
            let total: BigRational = weights.values().sum();
            return Ok(weights
                .iter()
                .try_for_each(|(assignment, weight)| visit(assignment, weight / &total)));
        }
        let plan = self.plan()?;
        let progress = self
            .options
            .progress
            .assignments
            .begin(Limit::on_assignments(
                &plan.count(),
                self.options.assignment_limit(),
            )?);
        let total = match self.design.is_restricted() {
            false => plan.total_weight(),
            true => self.over_assignments(|_, total: &mut BigRational, _, weight| {
                *total += weight;
                Ok(())
            })?,
        };
        for (assignment, weight) in plan.assignments() {
            self.meter.reset();
            self.meter.charge(1)?;
            progress.advance(1);
            if let Some(weight) = self.restricted(&assignment, weight)?
                && let Err(error) = visit(&assignment, weight / &total)
            {
                return Ok(Err(error));
            }
        }
        Ok(Ok(()))
    }

    pub(super) fn moment(
        &mut self,
        moment: Moment,
        condition: Condition,
        node: &Node,
        at: &[usize],
    ) -> Evaluated<BigRational> {
        if self.by_block
            && condition == Condition::None
            && !node.has(Traits::DRAWS)
            && !self.design.is_restricted()
        {
            return self.moment_by_block(moment, node);
        }
        let occurrence = self.occurrence(node);
        let classes = match self.conditionals.get(&occurrence) {
            Some(classes) => Rc::clone(classes),
            None => Rc::new(self.classes(moment, condition, node)?),
        };
        let mut values = Vec::new();
        if condition == Condition::Values {
            self.conditionals.insert(occurrence, Rc::clone(&classes));
            values = self.all(&node.args[moment.arity()..], at)?;
        }
        let sums = classes
            .get(&values)
            .ok_or_else(|| self.bindings.undefined(node, Cause::ImpossibleEvent))?;
        Ok(sums.clone()?.moment(moment))
    }

    fn classes(&mut self, moment: Moment, condition: Condition, node: &Node) -> Evaluated<Classes> {
        let (own, conditions) = node.args.split_at(moment.arity());
        self.over_assignments(|this, classes: &mut Classes, at, weight| {
            let mut key = this.all(conditions, at)?;
            if condition == Condition::Event && key.remove(0).is_zero() {
                return Ok(());
            }
            let class = classes.entry(key).or_insert_with(|| Ok(Sums::default()));
            match (this.all(own, at), class) {
                (Ok(values), Ok(sums)) => {
                    sums.add(weight, &values[0], &values[own.len() - 1]);
                    if sums.xw.denom().bits() > caps::NUMBER_BITS {
                        return Err(Limit::NumberSize.into());
                    }
                }
                (Ok(_), Err(_)) => {}
                // Only the assignments of this class have an undefined moment.
                (Err(stop @ Stop::Undefined(_)), class) if condition == Condition::Values => {
                    *class = Err(stop)
                }
                (Err(stop), _) => return Err(stop),
            }
            Ok(())
        })
    }
}
