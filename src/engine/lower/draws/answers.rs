//! Moments, distributions and conditions over the draws and the assignment together.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;

use super::outcomes::{LongSum, Merging, WeightedSums};
use super::state::ClassMoments;
use crate::algebra::{Coefficient, Exact, Scalar};
use crate::budget::{Limit, caps};
use crate::design::Assignment;
use crate::engine::lower::Lowerer;
use crate::engine::lower::value::Lowered;
use crate::evaluation::{Cause, Evaluated, MadeDraw, Stop};
use crate::language::typed::{Condition, Formula, Moment, Node};

impl<'a> Lowerer<'a> {
    pub(in crate::engine::lower) fn moment_over_draws(
        &mut self,
        moment: Moment,
        condition: Condition,
        node: &Node,
    ) -> Evaluated<Lowered> {
        let mut values = Vec::new();
        if condition == Condition::Values {
            values = self.numbers(&node.args[moment.arity()..])?;
        }
        let key = (
            node.form,
            node.free
                .iter()
                .map(|name| self.bindings.get(name))
                .collect_vec(),
        );
        let classes = match self.draws.classes.get(&key) {
            Some(classes) => Rc::clone(classes),
            None => Rc::new(
                self.class_moments(moment, condition, node)
                    .map_err(|stop| self.with_draw_named(stop, node))?,
            ),
        };
        if condition == Condition::Values {
            self.draws.classes.insert(key, Rc::clone(&classes));
        }
        let found = classes
            .get(&values)
            .ok_or_else(|| self.bindings.undefined(node, Cause::ImpossibleEvent))?;
        found.clone().map(Lowered::Fixed)
    }

    fn numbers(&mut self, formulas: &[Formula]) -> Evaluated<Vec<Exact>> {
        formulas
            .iter()
            .map(|formula| self.number(formula))
            .collect()
    }

    fn class_moments(
        &mut self,
        moment: Moment,
        condition: Condition,
        node: &Node,
    ) -> Evaluated<ClassMoments> {
        let (own, conditions) = node.args.split_at(moment.arity());
        let formulas = node.args.iter().map(|arg| &**arg).collect_vec();
        let is_mean = matches!(moment, Moment::Mean | Moment::Probability);
        let mut classes: BTreeMap<Vec<Exact>, Evaluated<WeightedSums>> = BTreeMap::new();
        // With nothing ruled out the chances add up to 1, which is costly to show for unknown ones.
        let is_whole = condition == Condition::None && self.design.given.is_none();
        if is_whole && let Some(sums) = self.counted_sums(&formulas, is_mean)? {
            classes.insert(Vec::new(), Ok(sums));
        } else {
            self.over_outcomes(&formulas, Merging::BySums, &mut |this, chance| {
                let mut key = this.numbers(conditions)?;
                if condition == Condition::Event && key.remove(0).is_zero() {
                    return Ok(());
                }
                let values: Evaluated<Vec<Scalar>> =
                    own.iter().map(|formula| this.scalar(formula)).collect();
                let values = match values {
                    // Only the outcomes of this class have an undefined moment.
                    Err(stop @ Stop::Undefined(_)) if condition == Condition::Values => {
                        classes.insert(key, Err(stop));
                        return Ok(());
                    }
                    values => values?,
                };
                if let Ok(sums) = classes
                    .entry(key)
                    .or_insert_with(|| Ok(WeightedSums::default()))
                {
                    let (x, w) = (&values[0], &values[own.len() - 1]);
                    let weighted = chance.product(x, &this.meter)?;
                    sums[0].add(chance.clone(), this)?;
                    if !is_mean {
                        sums[2].add(chance.product(w, &this.meter)?, this)?;
                        sums[3].add(weighted.product(w, &this.meter)?, this)?;
                    }
                    sums[1].add(weighted, this)?;
                }
                Ok(())
            })?;
        }
        let mut moments = ClassMoments::new();
        for (key, sums) in classes {
            let value = match sums {
                Ok(sums) => Ok(self.moment_of_sums(&sums, is_mean, is_whole)?),
                Err(undefined) => Err(undefined),
            };
            moments.insert(key, value);
        }
        Ok(moments)
    }

    fn moment_of_sums(
        &mut self,
        sums: &WeightedSums,
        is_mean: bool,
        is_whole: bool,
    ) -> Evaluated<Scalar> {
        let scale = match is_whole {
            true => Scalar::ONE,
            false => self.inverse_of_total(&sums[0].total(self)?)?,
        };
        let mean = |sum: &LongSum| -> Evaluated<Scalar> {
            Ok(self
                .reduced(&sum.total(self)?.product(&scale, &self.meter)?)?
                .into())
        };
        if is_mean {
            return mean(&sums[1]);
        }
        let product = mean(&sums[1])?.product(&mean(&sums[2])?, &self.meter)?;
        Ok(mean(&sums[3])?.plus(&product.negated()))
    }

    /// Every value, ascending, with its chance, or a multiple of that.
    pub(in crate::engine::lower) fn distribution_over_draws(
        &mut self,
        formula: &Node,
    ) -> Evaluated<BTreeMap<Exact, Exact>> {
        let mut points = BTreeMap::new();
        let ended = self.over_outcomes(&[formula], Merging::BySums, &mut |this, chance| {
            let weight = points.entry(this.number(formula)?).or_insert(Exact::ZERO);
            *weight = &*weight + chance.known()?;
            match points.len() > caps::SUPPORT {
                true => Err(Limit::Support.into()),
                false => Ok(()),
            }
        });
        ended
            .map(|()| points)
            .map_err(|stop| self.with_draw_named(stop, formula))
    }

    /// `read` at every outcome of a formula that meets `given`. It may be called again at one.
    pub fn at_each_outcome<T>(
        &mut self,
        formula: &Node,
        mut read: impl FnMut(&mut Self) -> Evaluated<T>,
    ) -> Evaluated<Vec<T>> {
        let mut values = Vec::new();
        self.over_outcomes(&[formula], Merging::Never, &mut |this, _| {
            read(this).map(|value| values.push(value))
        })?;
        Ok(values)
    }

    /// Fails unless some outcome meets `given`.
    pub(in crate::engine::lower) fn require_outcome(&mut self) -> Evaluated<()> {
        self.over_outcomes(&[], Merging::BySums, &mut |_, _| Ok(()))
    }

    /// The first outcome on which a condition is false. The assignment is empty if it does not matter.
    pub(in crate::engine::lower) fn failing_outcome(
        &mut self,
        condition: &Node,
    ) -> Evaluated<Option<(Assignment, Vec<MadeDraw>)>> {
        let (mut found, mut undefined) = (None, None);
        self.over_outcomes(&[condition], Merging::Never, &mut |this, _| {
            if found.is_none() {
                match this.number(condition) {
                    Ok(truth) if truth.is_zero() => {
                        found = Some((
                            this.at.as_deref().unwrap_or_default().to_vec(),
                            this.bindings.drawn.clone(),
                        ));
                    }
                    Ok(_) => {}
                    Err(stop @ Stop::Undefined(_)) => undefined = undefined.take().or(Some(stop)),
                    Err(stop) => return Err(stop),
                }
            }
            Ok(())
        })?;
        match (found, undefined) {
            (None, Some(undefined)) => Err(undefined),
            (found, _) => Ok(found),
        }
    }

    /// Says which draw took the work or the memory, unless the work was meant to be given up.
    fn with_draw_named(&self, stop: Stop, formula: &Node) -> Stop {
        let draw = std::iter::once(formula)
            .chain(formula.args.iter().map(|arg| &**arg))
            .find_map(|part| part.draw_where(|_| true));
        match (&stop, draw) {
            (Stop::Limit(limit), Some(draw))
                if matches!(**limit, Limit::Work { .. } | Limit::Support)
                    && self.options.budget.is_none() =>
            {
                Limit::InDraw(draw.name.to_string(), Box::new((**limit).clone())).into()
            }
            _ => stop,
        }
    }
}
