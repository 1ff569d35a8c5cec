//! `E`, `Var`, `Cov` and `Pr`, with their conditions, the `given` clause and the hazards.

use std::rc::Rc;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::Pow;
use rustc_hash::FxHashMap;

use super::lowerer::Lowerer;
use super::value::{Hazard, Lowered, hazards_of};
use crate::algebra::{Coefficient, Exact, Relation, Scalar};
use crate::budget::Limit;
use crate::engine::moments::Moments;
use crate::engine::space::{Frequencies, Layout, RandomPoly, Space, Workspace};
use crate::engine::walk::count_by_listing;
use crate::evaluation::{Beyond, Cause, Evaluated, Stop, plan_on};
use crate::language::typed::{Condition, Moment, Node};

/// With more values of the conditions than this, one pass of the reference evaluator is quicker.
const CLASSES: usize = 300;
/// A group with more assignments than this has them counted, and not also listed.
const LISTED: u64 = 3_000_000;

impl Lowerer<'_> {
    /// Lays the design out if that is not yet done, and returns the indicator of `given`.
    pub(super) fn prepare(&mut self) -> Evaluated<Rc<RandomPoly>> {
        if let Some(given) = &self.given {
            return given.clone();
        }
        let given = self.lay_out();
        // A limit is not cached: a later attempt may have more budget.
        self.given = (!matches!(given, Err(Stop::Limit(_)))).then(|| given.clone());
        given
    }

    fn lay_out(&mut self) -> Evaluated<Rc<RandomPoly>> {
        let chance = self
            .design
            .chance
            .as_ref()
            .map(|chance| self.number(chance))
            .transpose()?;
        let plan = plan_on(self.table, self.design, chance.as_ref().map(Into::into))?;
        self.meter.charge(self.table.units() as u64)?;
        self.space = Space::new(Layout::new(self.table, &plan, self.grain)?);
        if self.space.layout.is_fine {
            self.moments()
                .respect_lowered_limit(&self.space.layout.groups[0].patterns.assignments)?;
        }
        let mut given = Rc::new(RandomPoly::one());
        if let Some(event) = &self.design.given {
            // Moments inside `given` are over the whole design, and must not be remembered for outside.
            self.given = Some(Ok(given));
            let outer = std::mem::take(&mut self.bindings);
            let lowered = self.reading_at(None, |this| this.possible_event(event));
            self.bindings = outer;
            self.memo.clear();
            given = Rc::new(lowered?);
        }
        Ok(given)
    }

    fn possible_event(&mut self, event: &Node) -> Evaluated<RandomPoly> {
        let event = self.lower(event)?;
        let means = self.means(
            &RandomPoly::one(),
            event.hazards(),
            vec![event.poly().into_owned()],
        )?;
        if means[0].is_zero() {
            Err(Stop::nothing_given())
        } else {
            Ok(event.poly().into_owned())
        }
    }

    pub(super) fn moments(&self) -> Moments<'_> {
        Moments(Workspace {
            space: &self.space,
            options: self.options,
            meter: &self.meter,
        })
    }

    /// The mean of `mask` times each polynomial, unless a hazard can occur where `mask` is 1.
    pub(super) fn means(
        &mut self,
        mask: &RandomPoly,
        hazards: &[Hazard],
        mut polys: Vec<RandomPoly>,
    ) -> Evaluated<Vec<Scalar>> {
        let mut walked = Vec::new();
        for hazard in hazards {
            let event = self.space.product(mask, &hazard.event, &self.meter)?;
            if self.space.facts(&event).opaque {
                walked.push((event, hazard));
            } else if !self.moments().of_one(&event)?.is_zero() {
                return Err(Stop::Undefined(hazard.reason.clone()));
            }
        }
        for poly in &mut polys {
            *poly = self.space.product(mask, poly, &self.meter)?;
        }
        // Hazards that need a walk share it with the values.
        let asked = polys.len();
        polys.extend(walked.iter().map(|(event, _)| event.clone()));
        let mut means = self.moments().of_each(&polys)?;
        match means
            .split_off(asked)
            .iter()
            .position(|chance| !chance.is_zero())
        {
            Some(index) => Err(Stop::Undefined(walked[index].1.reason.clone())),
            None => Ok(means),
        }
    }

    pub(super) fn moment(
        &mut self,
        moment: Moment,
        condition: Condition,
        node: &Node,
    ) -> Evaluated<Lowered> {
        let given = self.prepare()?;
        let (own, conditions) = node.args.split_at(moment.arity());
        let (own, keys) = self.reading_at(None, |this| {
            let keys: Vec<Lowered> = conditions.iter().map(|key| this.lower(key)).try_collect()?;
            let own: Vec<Lowered> = own.iter().map(|value| this.guarded(value)).try_collect()?;
            Ok::<_, Stop>((own, keys))
        })?;
        self.means(&given, &hazards_of(&keys.iter().collect_vec()), Vec::new())?;
        let event = match (condition, self.at.is_some()) {
            (Condition::None, _) => RandomPoly::one(),
            (Condition::Event, _) => keys[0].poly().into_owned(),
            (Condition::Values, false) => return self.moment_by_class(moment, &own, &keys),
            (Condition::Values, true) => {
                let mut class = RandomPoly::one();
                for (key, formula) in keys.iter().zip(conditions) {
                    let here = self.lower(formula)?;
                    class = self.narrowed(&class, key, &here)?;
                }
                class
            }
        };
        let value = self.moment_within(moment, &own, &event)?;
        value
            .map(Lowered::Fixed)
            .ok_or_else(|| self.bindings.undefined(node, Cause::ImpossibleEvent))
    }

    /// The part of a class of assignments on which `key` has this value.
    fn narrowed(
        &mut self,
        class: &RandomPoly,
        key: &Lowered,
        value: &Lowered,
    ) -> Evaluated<RandomPoly> {
        let matches = self.compare(Relation::Equal, key, value)?;
        let class = self.space.product(class, &matches.poly(), &self.meter)?;
        Ok(match self.space.cases_of(&[&class]) {
            Some(cases) => self
                .space
                .with_values(cases, self.space.in_each_case(&class, cases)),
            None => class,
        })
    }

    /// `None` if the event is impossible.
    fn moment_within(
        &mut self,
        moment: Moment,
        own: &[Lowered],
        event: &RandomPoly,
    ) -> Evaluated<Option<Scalar>> {
        let given = self.prepare()?;
        let mask = self.space.product(&given, event, &self.meter)?;
        let hazards = hazards_of(&own.iter().collect_vec());
        let (x, w) = (
            own[0].poly().into_owned(),
            own[own.len() - 1].poly().into_owned(),
        );
        let mut asked = vec![RandomPoly::one()];
        if matches!(moment, Moment::Variance | Moment::Covariance) {
            if mask == RandomPoly::one()
                && let Some(parts) = self.moments().by_group(&x, &w)
            {
                self.means(&mask, &hazards, Vec::new())?;
                return self.moments().covariance(parts).map(Some);
            }
            asked.push(self.space.product(&x, &w, &self.meter)?);
            asked.extend((x != w).then_some(w));
        }
        asked.push(x);
        let means = self.means(&mask, &hazards, asked)?;
        if means[0].is_zero() {
            return Ok(None);
        }
        let rescale = means[0].known()?.recip();
        let mean = |index: usize| means[index].scaled(&rescale);
        if means.len() == 2 {
            return Ok(Some(mean(1)));
        }
        let independent = mean(2).product(&mean(means.len() - 1), &self.meter)?;
        Ok(Some(mean(1).sum(&independent.negated(), &self.meter)?))
    }

    /// A moment given the values of numbers: on each class of assignments, that class's own.
    fn moment_by_class(
        &mut self,
        moment: Moment,
        own: &[Lowered],
        keys: &[Lowered],
    ) -> Evaluated<Lowered> {
        let mut classes = vec![RandomPoly::one()];
        for key in keys.iter().filter(|key| key.poly().as_constant().is_none()) {
            let poly = self.space.closed(&key.poly());
            if self.space.facts(&poly).symbolic {
                return Err(Beyond::Algebra.into());
            }
            let values = self.moments().distribution(&poly)?.points;
            if values.len() * classes.len()
                > if self.space.cases_of(&[&poly]).is_some() {
                    100 * CLASSES
                } else {
                    CLASSES
                }
            {
                return Err(Beyond::Lowering.into());
            }
            let pairs = classes.iter().cartesian_product(&values);
            classes = pairs
                .map(|(class, (value, _))| {
                    self.narrowed(class, key, &Lowered::known(value.clone()))
                })
                .try_collect()?;
            classes.retain(|class| !class.is_zero());
        }
        let (mut terms, mut hazards) = (Vec::new(), Vec::new());
        for class in classes {
            match self.moment_within(moment, own, &class) {
                Ok(value) => {
                    terms.extend(class.scaled(&value.unwrap_or(Scalar::ZERO)).into_terms())
                }
                Err(stop) => hazards.push(Hazard::new(class, stop)?),
            }
        }
        Ok(Lowered::new(RandomPoly::from_terms(terms), hazards))
    }

    pub(super) fn distribution_of(&mut self, formula: &Node) -> Evaluated<Frequencies> {
        let given = self.prepare()?;
        let value = self.guarded(formula)?;
        let chance = self
            .means(&given, value.hazards(), vec![RandomPoly::one()])?
            .remove(0);
        let masked = self.space.product(&given, &value.poly(), &self.meter)?;
        let masked = self.space.closed(&masked);
        Ok(self
            .moments()
            .distribution(&masked)?
            .without_zeros(&(&Exact::ONE - chance.known()?)))
    }

    /// Lists each group's assignments to count them, so that a formula for their number is held
    /// against the assignments themselves.
    pub(super) fn count_assignments(&mut self) -> Evaluated<Exact> {
        let given = self.prepare()?;
        let chance = self.moments().of_one(&given)?;
        if self.design.chance.is_some() && chance != Scalar::ONE {
            return Err(Beyond::Lowering.into());
        }
        let mut kinds = FxHashMap::default();
        for group in &self.space.layout.groups {
            kinds
                .entry(std::sync::Arc::as_ptr(&group.patterns))
                .or_insert((&group.patterns, 0usize))
                .1 += 1;
        }
        let mut total = BigUint::from(1u8);
        for (patterns, repeats) in kinds
            .into_values()
            .sorted_by_key(|(patterns, _)| &patterns.assignments)
        {
            self.moments()
                .respect_lowered_limit(&patterns.assignments)?;
            let count = match Limit::on_assignments(&patterns.assignments, LISTED) {
                Ok(_) => count_by_listing(patterns, self.table.arms()).into(),
                Err(_) => patterns.assignments.clone(),
            };
            total *= count.pow(repeats);
        }
        Ok(&Exact::from(total) * chance.known()?)
    }
}
