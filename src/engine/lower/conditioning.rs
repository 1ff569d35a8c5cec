//! `E`, `Var`, `Cov` and `Pr`, with their conditions, the `given` clause and the hazards.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::Pow;
use rustc_hash::FxHashMap;

use super::lowerer::Lowerer;
use super::value::{Hazard, Lowered, hazards_of};
use crate::algebra::{Coefficient, Exact, Relation, Scalar};
use crate::budget::{Limit, caps};
use crate::engine::moments::Moments;
use crate::engine::space::{Frequencies, RandomPoly, Workspace, whole_weights};
use crate::engine::walk::count_by_listing;
use crate::evaluation::{Beyond, Cause, Evaluated, Stop};
use crate::input::text::shortened;
use crate::language::typed::{Condition, Moment, Node};

/// With more values of the conditions than this, one pass of the reference evaluator is quicker.
const CLASSES: usize = 300;
/// A group with more assignments than this has them counted, and not also listed.
const LISTED: u64 = 3_000_000;

impl Lowerer<'_> {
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
            } else if !self.vanishes(&self.moments().of_one(&event)?)? {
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
        let value = self
            .moment_within(moment, &own, &event)
            .map_err(|stop| self.blamed(stop, node))?;
        value
            .map(Lowered::Fixed)
            .ok_or_else(|| self.bindings.undefined(node, Cause::ImpossibleEvent))
    }

    /// Names, in a limit on assignments, the innermost operation that is not a polynomial in totals.
    fn blamed(&mut self, stop: Stop, formula: &Node) -> Stop {
        let Stop::Limit(limit) = &stop else {
            return stop;
        };
        if !limit.is_on_assignments() || matches!(**limit, Limit::ForcedBy(..)) {
            return stop;
        }
        // A function of several groups is worse than one within a group.
        let gravity = |this: &mut Self, node: &Node| {
            let facts = this
                .reading_at(None, |this| this.lower(node))
                .ok()
                .map(|value| this.space.facts(&value.poly()));
            facts.map_or(0, |facts| {
                u8::from(facts.opaque) + u8::from(facts.entangled)
            })
        };
        let (mut part, mut least) = (
            formula,
            if formula.is_random() {
                gravity(self, formula)
            } else {
                0
            },
        );
        while part.binds.is_empty() {
            let args = part.args.iter().filter(|arg| arg.is_random());
            match args
                .map(|arg| (gravity(self, arg), arg))
                .max_by_key(|(own, _)| *own)
            {
                Some((own, arg)) if own >= least.max(1) => (part, least) = (arg, own),
                _ => break,
            }
        }
        match least > 0 {
            true => Limit::ForcedBy(
                shortened(&part.written().text(), 80),
                Box::new(Limit::clone(limit)),
            )
            .into(),
            false => stop,
        }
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
        let (x, w) = (own[0].poly(), own[own.len() - 1].poly());
        if matches!(moment, Moment::Mean | Moment::Probability) {
            return Ok(self
                .means_given(&mask, &hazards, vec![x.into_owned()])?
                .map(|mut means| means.remove(0)));
        }
        if mask == RandomPoly::one()
            && let Some(covariance) = self.moments().covariance_by_group(&x, &w)
        {
            self.means(&mask, &hazards, Vec::new())?;
            return covariance.map(Some);
        }
        let (x, w) = (x.into_owned(), w.into_owned());
        let product = self.space.product(&x, &w, &self.meter)?;
        let asked = if x == w {
            vec![product, x]
        } else {
            vec![product, x, w]
        };
        let Some(means) = self.means_given(&mask, &hazards, asked)? else {
            return Ok(None);
        };
        let independent = means[1].product(&means[means.len() - 1], &self.meter)?;
        Ok(Some(means[0].sum(&independent.negated(), &self.meter)?))
    }

    /// The means over the assignments, each weighted by `mask`, where that is not 0; `None` if there are no such.
    fn means_given(
        &mut self,
        mask: &RandomPoly,
        hazards: &[Hazard],
        mut polys: Vec<RandomPoly>,
    ) -> Evaluated<Option<Vec<Scalar>>> {
        polys.push(RandomPoly::one());
        let mut means = self.means(mask, hazards, polys)?;
        // Every pattern has a positive probability, so the chance of an event is zero for all unknowns or for none.
        let chance = means.pop().unwrap_or(Scalar::ZERO);
        if self.space.facts(mask).symbolic {
            return Err(Beyond::Algebra.into());
        }
        let Some(rescale) = self.inverse(&chance, true)? else {
            return Ok(None);
        };
        Ok(Some(
            means
                .iter()
                .map(|mean| mean.product(&rescale, &self.meter))
                .try_collect()?,
        ))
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
        let mask = self.prepare()?;
        let value = self.guarded(formula)?;
        if self.design.weight().is_none() {
            return Ok(self
                .distribution_within(&value, &mask)
                .map_err(|stop| self.blamed(stop, formula))?
                .0);
        }
        // The assignments of one weight are alike, so the distribution is a mixture over the weights.
        let weight = self.space.closed(&mask);
        let weights = self.moments().distribution(&weight)?.points;
        if weights.len() > CLASSES {
            // Of more assignments than the reference evaluator takes, few may be left to list.
            let are_many = self.space.layout.assignments() > caps::REFERENCE_ASSIGNMENTS.into();
            return Err(if are_many {
                Beyond::Grain
            } else {
                Beyond::Lowering
            }
            .into());
        }
        let (mut values, mut masses) = (Vec::new(), Vec::new());
        for (own, _) in weights.into_iter().filter(|(own, _)| !own.is_zero()) {
            let class = self.narrowed(
                &RandomPoly::one(),
                &Lowered::new(weight.clone(), Vec::new()),
                &Lowered::known(own.clone()),
            )?;
            let (part, chance) = self.distribution_within(&value, &class)?;
            let each = &(&own * &chance) / &part.total().into();
            for (value, count) in part.points {
                values.push(value);
                masses.push(&each * &count.into());
            }
        }
        Ok(Frequencies::new(
            values.into_iter().zip(whole_weights(masses)?).collect(),
        ))
    }

    /// The distribution where an event is 1, and that event's probability.
    fn distribution_within(
        &mut self,
        value: &Lowered,
        event: &RandomPoly,
    ) -> Evaluated<(Frequencies, Exact)> {
        let chance = self
            .means(event, value.hazards(), vec![RandomPoly::one()])?
            .remove(0)
            .known()?
            .clone();
        let masked = self.space.product(event, &value.poly(), &self.meter)?;
        let masked = self.space.closed(&masked);
        Ok((
            self.moments()
                .distribution(&masked)?
                .without_zeros(&(&Exact::ONE - &chance)),
            chance,
        ))
    }

    /// Lists each group's assignments to count them, so that a formula for their number is held
    /// against the assignments themselves.
    pub(super) fn count_assignments(&mut self) -> Evaluated<Exact> {
        let possible = self.possible()?;
        let chance = if possible == RandomPoly::one() {
            Scalar::ONE
        } else {
            self.moments().of_one(&possible)?
        };
        let are_equally_likely =
            self.design.drawn_as().is_plain() && !self.space.layout.is_listed();
        if !are_equally_likely && chance != Scalar::ONE {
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
