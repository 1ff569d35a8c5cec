//! Sizes, remainders and the sizes of arms; and what is true of them before any assumption.

use itertools::Itertools;

use super::covered::Counts;
use super::index::{Index, Sort};
use super::obstacle::{Reached, Why};
use super::prover::Prover;
use super::symbolic::Symbolic;
use super::symbols::Primitive;
use crate::algebra::{Poly, Ratio, Signs};
use crate::language::typed::Traits;

impl Prover<'_> {
    pub(super) fn arms(&self) -> Ratio {
        let symbol = || {
            Ratio::whole(Poly::variable(
                self.primitive(Primitive::Size(Sort::Arm), &[Index::TABLE]),
            ))
        };
        self.attempt.arms.map_or_else(symbol, Ratio::from)
    }

    /// The sorts that lie in a set, from the largest.
    pub fn levels_in(&self, set: Index) -> impl Iterator<Item = Sort> {
        self.levels()
            .iter()
            .copied()
            .filter(move |&sort| Some(sort) > set.sort())
    }

    pub fn size(&self, members: Sort, set: Index) -> Reached<Symbolic> {
        match self.levels_in(set).next() {
            _ if members == Sort::Arm => Ok(Symbolic::ratio(self.arms())),
            Some(next) if next == members => self.quantity(Primitive::Size(members), &[set]),
            // What is assumed of each part may settle it.
            Some(next) if self.levels_in(set).contains(&members) => {
                let part = set.each(next, &[]);
                self.sum(part, &self.size(members, part)?)
            }
            _ => Err(Why::NoRule.into()),
        }
    }

    pub(super) fn remainder(&self, members: Sort, set: Index) -> Reached<Symbolic> {
        let size = self.size(members, set)?.as_ratio().ok_or(Why::NoRule)?;
        match size
            .times(&self.arms().reciprocal(self.meter())?, self.meter())?
            .as_constant()
        {
            Some(times) => Ok(Symbolic::ratio(
                self.arms()
                    .times(&(&times - &times.floor()).into(), self.meter())?,
            )),
            None => self.quantity(Primitive::Remainder(members), &[set]),
        }
    }

    /// With two arms a remainder z is 0 or 1, so a coefficient f(z) is f(0) + z (f(1) - f(0)), if both are always defined.
    pub fn with_remainders_reduced(&self, value: &Symbolic) -> Reached<Symbolic> {
        let is_remainder = |&symbol: &u32| {
            self.attempt.arms == Some(2)
                && matches!(
                    self.symbol(symbol).primitive_parts(),
                    Some((Primitive::Remainder(_), _))
                )
        };
        let mut reduced = value.clone();
        for remainder in value.symbols().unique().filter(is_remainder) {
            let [Ok(even), Ok(odd)] =
                [false, true].map(|is_odd| self.at_truth(&reduced, remainder, is_odd))
            else {
                continue;
            };
            if self.is_surely_defined(&even)? && self.is_surely_defined(&odd)? {
                reduced = self.add(
                    self.multiply(&self.bare(remainder), &self.subtract(odd, &even)?)?,
                    even,
                )?;
            }
        }
        Ok(reduced)
    }

    /// The size over the number of arms, rounded down.
    pub(super) fn quotient(&self, members: Sort, set: Index) -> Reached<Symbolic> {
        let even = self.subtract(self.size(members, set)?, &self.remainder(members, set)?)?;
        self.multiply(
            &even,
            &Symbolic::ratio(self.arms().reciprocal(self.meter())?),
        )
    }

    /// `T[k, s]`, for a member or for a unit in one. The first arm is written as what the others
    /// leave, except where that would hide its having q or q + 1 members.
    pub(super) fn assigned(&self, unit: Index, arm: Index) -> Reached<Symbolic> {
        let member = unit.within(self.design.members()).ok_or(Why::NoRule)?;
        let gets = |arm| self.quantity(Primitive::Assigned, &[member, arm]);
        match self.attempt.arms {
            Some(arms)
                if arm == Index::arm(0)
                    && (self.design.counts() != Counts::Balanced || self.design.is_open()) =>
            {
                self.opposite(&self.add_all((1..arms).map(Index::arm).map(gets))?)
            }
            _ => gets(arm),
        }
    }

    /// How many of a set's members get an arm, if the design makes that more than just a sum.
    pub(super) fn count(&self, members: Sort, set: Index, arm: Index) -> Reached<Option<Symbolic>> {
        let is_group = self.design.has_group(members, set);
        let is_stratum = self
            .design
            .stratified(self.levels())
            .has_group(members, set);
        let count = match self.design.counts() {
            Counts::Fixed if is_group => self.arm_size(Primitive::Fixed, members, set, arm),
            _ if self.design.is_open() && (is_group || is_stratum) => {
                self.arm_size(Primitive::Drawn, members, set, arm)
            }
            Counts::Balanced if is_group => {
                let has_extra = Symbolic::ratio(!self.remainder(members, set)?.is_zero());
                self.add(
                    self.quotient(members, set)?,
                    self.multiply(&has_extra, &self.quantity(Primitive::Extra, &[set, arm])?)?,
                )
            }
            Counts::Share if is_group && arm == Index::arm(1) => {
                let mean = self.share_of(set)?;
                let least = self.floor(&mean)?;
                let may_round_up = Symbolic::ratio(least != mean);
                self.add(
                    least,
                    self.multiply(&may_round_up, &self.quantity(Primitive::RoundedUp, &[set])?)?,
                )
            }
            Counts::Fixed
            | Counts::Balanced
            | Counts::Share
            | Counts::Independent(_)
            | Counts::Any => return Ok(None),
        };
        count.map(Some)
    }

    /// The last arm has what the others leave.
    pub fn arm_size(
        &self,
        primitive: fn(Sort) -> Primitive,
        members: Sort,
        set: Index,
        arm: Index,
    ) -> Reached<Symbolic> {
        let (size, own) = (self.size(members, set)?, |arm| {
            self.quantity(primitive(members), &[set, arm])
        });
        // No arm of the claim's own design is empty, so as many members as arms are one for each.
        let is_filled = primitive(members) == Primitive::Fixed(members)
            && self.design.counts() == Counts::Fixed
            && self.design.has_group(members, set);
        match self.attempt.arms {
            _ if is_filled && size == Symbolic::ratio(self.arms()) => Ok(Symbolic::one()),
            Some(arms) if arm == Index::arm(arms - 1) => {
                self.subtract(size, &self.add_all((0..arms - 1).map(Index::arm).map(own))?)
            }
            _ => own(arm),
        }
    }

    /// The table, and each set of every sort.
    fn each_set(&self) -> Vec<Index> {
        let sorts = self.levels().iter().filter(|&&sort| sort != Sort::Unit);
        let inner = sorts.scan(Index::TABLE, |set, &sort| {
            *set = set.each(sort, &[]);
            Some(*set)
        });
        [Index::TABLE].into_iter().chain(inner).collect()
    }

    /// Whether the assumptions show that no table has more than some number of units.
    pub(super) fn has_bounded_size(&self) -> bool {
        let is_bounded = |members, set| {
            let room = self
                .size(members, set)
                .and_then(|size| self.subtract(Symbolic::ratio(i64::MAX), &size));
            room.and_then(|room| self.signs_of(&room))
                .is_ok_and(|signs| !signs.negative)
        };
        is_bounded(Sort::Unit, Index::TABLE)
            || self
                .each_set()
                .into_iter()
                .zip(self.levels())
                .all(|(set, &members)| is_bounded(members, set))
    }

    /// No set is empty, a group of a design has a member for each arm, and a `fixed` design leaves no arm empty.
    pub(super) fn learn_sizes(&mut self) -> Reached<()> {
        let (arms, one, sets) = (
            Symbolic::ratio(self.arms()),
            Symbolic::one(),
            self.each_set(),
        );
        let mut at_least = vec![(
            arms.clone(),
            Symbolic::ratio(self.attempt.fewest_arms.max(self.named_arms)),
        )];
        for &set in &sets {
            for members in self.levels_in(set) {
                let size = self.size(members, set)?;
                let holds_a_group = !self.attempt.claim.design.is_absent
                    && members >= self.design.members()
                    && sets.iter().any(|&group| {
                        set <= group && self.design.has_group(self.design.members(), group)
                    });
                at_least.push((
                    size.clone(),
                    if holds_a_group {
                        arms.clone()
                    } else {
                        one.clone()
                    },
                ));
                at_least.push((
                    arms.clone(),
                    self.add(self.remainder(members, set)?, one.clone())?,
                ));
                if set != Index::TABLE {
                    at_least.push((self.size(members, set.parent())?, size.clone()));
                }
                if let Some(larger) = self
                    .levels_in(set)
                    .filter(|&larger| larger < members)
                    .last()
                {
                    at_least.push((size.clone(), self.size(larger, set)?));
                }
                match (self.design.counts(), members == self.design.members()) {
                    (Counts::Fixed, true) if holds_a_group => {
                        at_least.extend(self.bounds_on_arms(Primitive::Fixed, members, set, 1)?)
                    }
                    (_, true) if self.design.is_open() && set.sort() != Some(Sort::Cluster) => {
                        at_least.extend(self.bounds_on_arms(Primitive::Drawn, members, set, 0)?)
                    }
                    _ => {}
                }
            }
        }
        let unit = sets[sets.len() - 1].each(Sort::Unit, &[]);
        if let Some(block) = unit
            .within(Sort::Block)
            .filter(|_| self.attempt.claim.traits().any_of(Traits::POSITION))
        {
            let position = self.quantity(Primitive::Position, &[unit])?;
            at_least.extend([
                (position.clone(), one),
                (self.size(Sort::Unit, block)?, position),
            ]);
        }
        at_least.into_iter().try_for_each(|(high, low)| {
            self.learn_fact(&self.subtract(high, &low)?, Signs::NOT_NEGATIVE)
        })
    }

    /// Pairs of which the first is at least the second, if every arm has at least so many members.
    fn bounds_on_arms(
        &self,
        primitive: fn(Sort) -> Primitive,
        members: Sort,
        set: Index,
        least: usize,
    ) -> Reached<Vec<(Symbolic, Symbolic)>> {
        let (least, mut bounds) = (Symbolic::ratio(least), Vec::new());
        let named = (0..self.named_arms).map(Index::arm).collect_vec();
        let each = self
            .attempt
            .arms
            .is_none()
            .then(|| vec![Index::TABLE.each(Sort::Arm, &[])]);
        for arms in [named].into_iter().chain(each) {
            let others =
                self.subtract(Symbolic::ratio(self.arms()), &Symbolic::ratio(arms.len()))?;
            let mut needed = self.multiply(&least, &others)?;
            for arm in arms {
                let count = self.arm_size(primitive, members, set, arm)?;
                needed = self.add(needed, count.clone())?;
                bounds.push((count, least.clone()));
            }
            bounds.push((self.size(members, set)?, needed));
        }
        Ok(bounds)
    }
}
