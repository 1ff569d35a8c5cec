//! Draws, one entry at a time.
//!
//! A formula is evaluated until it reads an entry that is not yet drawn. It is then evaluated
//! again for each member that the entry can be.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::numbers::whole;
use super::{Lottery, Reference};
use crate::budget::{Limit, caps};
use crate::evaluation::{Beyond, Cause, Evaluated, MadeDraw, OutcomeCount, Sequence, Stop};
use crate::language::typed::{Node, Op};

impl Reference<'_> {
    pub(super) fn drawn(&mut self, node: &Node, at: &[usize]) -> Evaluated<BigRational> {
        let parts = node.entry_parts();
        let values: Vec<i64> = parts
            .arguments
            .iter()
            .map(|argument| self.whole_value(argument, at))
            .try_collect()?;
        let index = self.whole_value(parts.index, at)?;
        let sequence = Sequence::of(node, values.clone());
        if let Some(value) = self.bindings.drawn_at(&sequence, index) {
            return Ok(whole(value));
        }
        for (parameter, value) in node.binds.iter().zip(values) {
            self.bindings.set(parameter, value);
        }
        let made = self.bindings.drawn_in(&sequence).collect_vec();
        let (is_a_place, next) = if parts.places.op == Op::Naturals {
            (index >= 1, Some(made.len() as i64 + 1))
        } else {
            let places = self.members(parts.places, at)?;
            (places.contains(&index), places.get(made.len()).copied())
        };
        let Some(next) = next.filter(|_| is_a_place) else {
            return Err(self.bindings.undefined(node, Cause::NoSuchEntry));
        };
        if matches!(node.op, Op::Earlier(_)) {
            return Err(Stop::circle(node));
        }
        let law = node.draw_parts();
        self.bindings.set(law.place, next);
        let mut members = Vec::new();
        for member in self.members(law.domain, at)? {
            self.bindings.set(law.member, member);
            if (law.draw.with_replacement || !made.contains(&member))
                && self.holds(law.filter, at)?
            {
                members.push((member, self.eval(law.weight, at)?));
            }
        }
        let total: BigRational = members.iter().map(|(_, weight)| weight).sum();
        let cause = match &members[..] {
            [] => Cause::NothingToDraw,
            _ if members.iter().any(|(_, weight)| weight.is_negative()) => Cause::NegativeWeight,
            _ if total.is_zero() => Cause::ZeroWeights,
            _ => {
                members.retain(|(_, weight)| !weight.is_zero());
                members.iter_mut().for_each(|(_, weight)| *weight /= &total);
                self.lottery = Some(Lottery {
                    sequence,
                    index: next,
                    members,
                });
                return Err(Beyond::Undrawn.into());
            }
        };
        Err(self.bindings.undefined(node, cause))
    }

    fn whole_value(&mut self, node: &Node, at: &[usize]) -> Evaluated<i64> {
        let value = self.eval(node, at)?;
        if !value.is_integer() {
            return Err(self.bindings.undefined(node, Cause::NotWhole));
        }
        Ok(value.numer().to_i64().ok_or(Limit::Range)?)
    }

    /// Whether the design can make an assignment together with some draws, which are then left in
    /// the bindings. A witness may leave out earlier entries that `step` does not read, and gives
    /// no assignment if it reads none.
    pub fn can_make(&mut self, at: &[usize], wanted: &[MadeDraw], step: &Node) -> Evaluated<bool> {
        self.bindings.drawn.clear();
        loop {
            let made = self
                .allows_at_draws(at)
                .and_then(|allowed| Ok(allowed && self.eval(step, at).map(|_| true)?));
            if !matches!(made, Err(Stop::Beyond(Beyond::Undrawn))) {
                return made;
            }
            let Lottery {
                sequence,
                index,
                members,
            } = self.lottery.take().expect("it is set with the stop");
            let own = || wanted.iter().filter(|made| made.sequence == sequence);
            let suits = |member: &i64| match own().find(|made| made.index == index) {
                Some(made) => made.value == *member,
                None => sequence.draw.with_replacement || own().all(|made| made.value != *member),
            };
            let Some(value) = members.iter().map(|(member, _)| *member).find(suits) else {
                return Ok(false);
            };
            self.bindings.drawn.push(MadeDraw {
                sequence,
                index,
                value,
            });
        }
    }

    fn allows_at_draws(&mut self, at: &[usize]) -> Evaluated<bool> {
        if at.is_empty() && !self.design.is_absent {
            return Ok(true);
        }
        Ok(self.plan_at_draws()?.allows(at) && !self.restriction_at(at)?.is_zero())
    }

    pub(super) fn outcome_count(&self) -> OutcomeCount {
        OutcomeCount::new(self.options)
    }

    /// Calls `visit` with each outcome of the further draws that it reads, and with `weight` times
    /// the outcome's chance. It must change nothing before it has read them all.
    pub(super) fn over_draws(
        &mut self,
        weight: BigRational,
        count: &mut OutcomeCount,
        mut visit: impl FnMut(&mut Self, &BigRational) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let (before, work) = (self.bindings.drawn.len(), self.meter.used());
        // Each entry so far, the member that it is at, and the weight before it.
        let mut path: Vec<(Lottery, usize, BigRational)> = Vec::new();
        let mut weight = weight;
        loop {
            match visit(self, &weight) {
                Err(Stop::Beyond(Beyond::Undrawn)) => {
                    let lottery = self.lottery.take().expect("it is set with the stop");
                    if path.len() == caps::LISTED_DRAWS {
                        return Err(Limit::Draws(lottery.sequence.draw.name.to_string()).into());
                    }
                    path.push((lottery, 0, weight));
                }
                Err(stop) => {
                    self.bindings.drawn.truncate(before);
                    return Err(stop);
                }
                Ok(()) if path.is_empty() => return Ok(()),
                Ok(()) => {
                    count
                        .add(path.iter().map(|(lottery, ..)| {
                            (&*lottery.sequence.draw, lottery.members.len())
                        }))?;
                    // The number of outcomes has its own limit, so each starts with the same budget.
                    self.meter.move_to_pass(work)?;
                    while path
                        .pop_if(|(lottery, member, _)| *member + 1 == lottery.members.len())
                        .is_some()
                    {}
                    let Some((_, member, _)) = path.last_mut() else {
                        self.bindings.drawn.truncate(before);
                        return Ok(());
                    };
                    *member += 1;
                }
            }
            let (lottery, member, earlier) = &path[path.len() - 1];
            let (value, chance) = &lottery.members[*member];
            weight = earlier * chance;
            self.bindings.drawn.truncate(before + path.len() - 1);
            self.bindings.drawn.push(MadeDraw {
                sequence: lottery.sequence.clone(),
                index: lottery.index,
                value: *value,
            });
        }
    }
}
