//! One entry of a draw: its value if it is drawn, and otherwise what it can be.

use std::rc::Rc;

use itertools::Itertools;

use super::state::{MemberPool, Undrawn};
use crate::algebra::{Exact, Relation, Scalar, Statement};
use crate::budget::Limit;
use crate::engine::lower::Lowerer;
use crate::engine::lower::value::Lowered;
use crate::evaluation::{Beyond, Cause, Evaluated, Sequence, Stop};
use crate::language::typed::{Node, Op};

impl Lowerer<'_> {
    pub(in crate::engine::lower) fn drawn(&mut self, node: &Node) -> Evaluated<Lowered> {
        if self.at.is_none() {
            return Err(Beyond::Algebra.into());
        }
        let parts = node.entry_parts();
        let values: Vec<i64> = parts
            .arguments
            .iter()
            .map(|argument| self.whole_value(argument))
            .try_collect()?;
        let index = self.whole_value(parts.index)?;
        let sequence = Sequence::of(node, values);
        self.meter
            .charge(2 + self.bindings.drawn.len() as u64 / 8)?;
        if let Some(value) = self.bindings.drawn_at(&sequence, index) {
            return Ok(Lowered::known(value));
        }
        for (parameter, &(_, value)) in node.binds.iter().zip(&sequence.arguments) {
            self.bindings.set(parameter, value);
        }
        let made = self.bindings.drawn_in(&sequence).count();
        let (before, next) = self
            .place_among(parts.places, index, made)?
            .ok_or_else(|| self.bindings.undefined(node, Cause::NoSuchEntry))?;
        if matches!(node.op, Op::Earlier(_)) {
            return Err(Stop::circle(node));
        }
        let undrawn = match self.exchangeable_pool(node, &sequence)? {
            Some(pool) if !sequence.draw.with_replacement && before >= pool.len() => {
                return Err(self.bindings.undefined(node, Cause::NothingToDraw));
            }
            Some(pool) => Undrawn {
                sequence,
                index,
                pool,
                is_exchangeable: true,
            },
            None => {
                self.bindings.set(node.draw_parts().place, next);
                let gone = self
                    .bindings
                    .drawn_in(&sequence)
                    .filter(|_| !sequence.draw.with_replacement)
                    .collect_vec();
                Undrawn {
                    pool: self.pool(node, &gone)?,
                    sequence,
                    index: next,
                    is_exchangeable: false,
                }
            }
        };
        self.draws.undrawn = Some(undrawn);
        Err(Beyond::Undrawn.into())
    }

    fn whole_value(&mut self, node: &Node) -> Evaluated<i64> {
        let value = self.number(node)?;
        if !value.is_integer() {
            return Err(self.bindings.undefined(node, Cause::NotWhole));
        }
        Ok(value.to_i64().ok_or(Limit::Range)?)
    }

    /// If `index` is one of the places: how many are before it, and the one after `made` of them.
    fn place_among(
        &mut self,
        places: &Node,
        index: i64,
        made: usize,
    ) -> Evaluated<Option<(usize, i64)>> {
        if places.op == Op::Naturals {
            return Ok((index >= 1).then(|| ((index - 1) as usize, made as i64 + 1)));
        }
        let places = self.members(places)?;
        self.meter.charge(places.len() as u64 / 16)?;
        let before = (0..places.len()).position(|place| places.get(place, &self.order) == index);
        Ok(before.map(|before| (before, places.get(made, &self.order))))
    }

    /// The pool of the whole sequence, if that is exchangeable.
    fn exchangeable_pool(
        &mut self,
        node: &Node,
        sequence: &Sequence,
    ) -> Evaluated<Option<Rc<MemberPool>>> {
        let law = node.draw_parts();
        if law
            .law()
            .iter()
            .any(|part| part.is_random() || part.depends_on(law.place))
        {
            return Ok(None);
        }
        let pool = match self.draws.pools.get(sequence) {
            Some(pool) => Rc::clone(pool),
            None => {
                let pool = self.pool(node, &[])?;
                self.draws.pools.insert(sequence.clone(), Rc::clone(&pool));
                pool
            }
        };
        let weighs_alike = || pool.iter().map(|(_, weight)| weight).all_equal();
        Ok((!law.draw.uses_members_up() || weighs_alike()).then_some(pool))
    }

    /// The members that an entry can be, apart from those that are `gone`.
    fn pool(&mut self, node: &Node, gone: &[i64]) -> Evaluated<Rc<MemberPool>> {
        let law = node.draw_parts();
        let (domain, mut weighed) = (self.members(law.domain)?, Vec::new());
        for place in 0..domain.len() {
            let member = domain.get(place, &self.order);
            self.bindings.set(law.member, member);
            if !gone.contains(&member) && !self.number(law.filter)?.is_zero() {
                weighed.push((member, self.scalar(law.weight)?));
            }
        }
        let (mut pool, mut cause) = (Vec::new(), Cause::NothingToDraw);
        for (member, weight) in weighed {
            cause = Cause::ZeroWeights;
            match self.is_positive(&weight)? {
                Some(true) => pool.push((member, weight)),
                Some(false) => {}
                None => return Err(self.bindings.undefined(node, Cause::NegativeWeight)),
            }
        }
        if pool.is_empty() {
            return Err(self.bindings.undefined(node, cause));
        }
        Ok(pool.into())
    }

    /// Whether a weight is positive or zero; `None` if it is negative. The assumptions must settle
    /// which, so that the outcomes that have a chance do not depend on the unknowns.
    pub(super) fn is_positive(&self, weight: &Scalar) -> Evaluated<Option<bool>> {
        match weight {
            Scalar::Known(number) => Ok((*number >= Exact::ZERO).then(|| !number.is_zero())),
            _ if self.vanishes(weight)? => Ok(Some(false)),
            _ => match self.statement(weight, Relation::Greater)? {
                Statement::Settled(true) => Ok(Some(true)),
                _ => Err(Beyond::DrawWeight.into()),
            },
        }
    }

    /// One over a sum of positive weights.
    pub(super) fn inverse_of_total(&mut self, total: &Scalar) -> Evaluated<Scalar> {
        Ok(self.inverse(total, true)?.ok_or(Beyond::Algebra)?)
    }

    /// The entry that the last stop was for.
    pub(super) fn undrawn(&mut self) -> Undrawn {
        self.draws.undrawn.take().expect("it is set with the stop")
    }
}
