//! Sizes, remainders and the sizes of arms; and what is true of them before any assumption.

use super::covered::{Counts, CoveredDesign, Grouping};
use super::obstacle::{Reached, Why};
use super::prover::Prover;
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Members, Owner};
use crate::algebra::{Poly, Ratio, Signs};

impl Prover<'_> {
    /// A quantity, or the value that an assumption gives it.
    pub fn quantity(&self, meaning: Meaning, owner: Owner) -> Reached<Symbolic> {
        let number = |owner| self.symbol_for(meaning.clone(), owner);
        for pattern in owner
            .patterns()
            .into_iter()
            .filter(|_| !self.values.is_empty())
        {
            if let Some(value) = self.values.get(&number(pattern)) {
                return self.moved(value, pattern, owner);
            }
        }
        Ok(self.bare(number(owner)))
    }

    pub(super) fn arms(&self) -> Ratio {
        let symbol = || Ratio::whole(Poly::variable(self.symbol_for(Meaning::Arms, Owner::TABLE)));
        self.attempt.arms.map_or_else(symbol, Ratio::from)
    }

    pub fn size(&self, members: Members, set: Owner) -> Reached<Symbolic> {
        if (members, set) == (Members::Units, Owner::TABLE) && self.attempt.has_blocks {
            // What is assumed of each block may settle it.
            let each = self.size(members, Owner::EACH_BLOCK)?;
            return self.sum(Members::Blocks, set, Owner::EACH_BLOCK, &each);
        }
        self.quantity(Meaning::Size(members), set)
    }

    pub(super) fn remainder(&self, members: Members, set: Owner) -> Reached<Symbolic> {
        let times = self
            .size(members, set)?
            .coefficient(&[])
            .times(&self.arms().reciprocal(self.meter())?, self.meter())?;
        match times.as_constant() {
            Some(times) => Ok(Symbolic::ratio(
                self.arms()
                    .times(&(&times - &times.floor()).into(), self.meter())?,
            )),
            None => self.quantity(Meaning::Remainder(members), set),
        }
    }

    /// The size over the number of arms, rounded down.
    pub(super) fn quotient(&self, members: Members, set: Owner) -> Reached<Symbolic> {
        let even = self.subtract(self.size(members, set)?, &self.remainder(members, set)?)?;
        self.multiply(
            &even,
            &Symbolic::ratio(self.arms().reciprocal(self.meter())?),
        )
    }

    /// Whether members are drawn one by one with their chances, and not given the arms' sizes.
    pub(super) fn has_chances(&self, design: CoveredDesign) -> bool {
        matches!(design.counts(), Counts::Independent(_)) && !self.attempt.counts_are_open
    }

    /// The groups that a mean is taken in. Blocks serve for a complete design where they are independent too:
    /// when the members are, or once the sizes of the arms in each block are given.
    pub(super) fn strata(&self, design: CoveredDesign) -> Grouping {
        let are_independent = self.attempt.counts_are_open || self.has_chances(design);
        match design.groups() {
            Grouping::AllUnits if are_independent && self.attempt.has_blocks => {
                Grouping::UnitsOfEachBlock
            }
            groups => groups,
        }
    }

    /// Whether an arm is written as what the others leave. Under `balanced` that would hide its being q or q + 1.
    pub(super) fn is_left_over(&self, arm: usize, design: CoveredDesign) -> bool {
        self.attempt.arms == Some(arm + 1)
            && (design.counts() != Counts::Balanced || self.attempt.counts_are_open)
    }

    /// How many of a set's members get an arm, if the design makes that more than just a sum.
    pub(super) fn count(
        &self,
        members: Members,
        set: Owner,
        arm: usize,
        design: CoveredDesign,
    ) -> Reached<Option<Symbolic>> {
        let is_one_of = |groups: Grouping| {
            let (own_members, own_set) = groups.members();
            members == own_members && set.patterns().contains(&own_set)
        };
        let is_group = is_one_of(design.groups());
        let symbol = match design.counts() {
            Counts::Fixed if is_group => Meaning::Fixed,
            _ if self.attempt.counts_are_open && (is_group || is_one_of(self.strata(design))) => {
                Meaning::Drawn
            }
            Counts::Balanced if is_group => {
                let has_extra = !self.remainder(members, set)?.is_zero();
                let extra = self.multiply(
                    &Symbolic::ratio(has_extra),
                    &self.quantity(Meaning::Extra(arm), set)?,
                )?;
                return self.add(self.quotient(members, set)?, extra).map(Some);
            }
            Counts::Fixed | Counts::Balanced | Counts::Independent(_) => return Ok(None),
        };
        self.arm_size(symbol, members, set, arm).map(Some)
    }

    pub fn arm_size(
        &self,
        symbol: fn(Members, usize) -> Meaning,
        members: Members,
        set: Owner,
        arm: usize,
    ) -> Reached<Symbolic> {
        if self.attempt.arms != Some(arm + 1) {
            return self.quantity(symbol(members, arm), set);
        }
        let others =
            self.add_all((0..arm).map(|other| self.quantity(symbol(members, other), set)))?;
        self.subtract(self.size(members, set)?, &others)
    }

    /// Whether the assumptions show that no table has more than some number of units.
    pub(super) fn has_bounded_size(&self) -> bool {
        let is_bounded = |members, set| {
            let room = self.subtract(Symbolic::ratio(i64::MAX), &self.size(members, set)?)?;
            Reached::Ok(!self.signs(&room.as_ratio().ok_or(Why::NoRule)?)?.negative)
        };
        let is_bounded = |members, set| is_bounded(members, set).unwrap_or(false);
        is_bounded(Members::Units, Owner::TABLE)
            || (is_bounded(Members::Blocks, Owner::TABLE)
                && is_bounded(Members::Units, Owner::EACH_BLOCK))
    }

    /// A group has a member for each arm, and a `fixed` design leaves no arm empty.
    pub(super) fn learn_sizes(&mut self) -> Reached<()> {
        let (design, arms, one) = (
            self.attempt.design,
            Symbolic::ratio(self.arms()),
            Symbolic::ratio(1i64),
        );
        let (units, blocks) = (
            (Members::Units, Owner::TABLE),
            (Members::Blocks, Owner::TABLE),
        );
        let (block, group) = (
            Grouping::UnitsOfEachBlock.members(),
            design.groups().members(),
        );
        let size = |(members, set)| self.size(members, set);
        let mut at_least = vec![
            (
                arms.clone(),
                Symbolic::ratio(self.attempt.fewest_arms.max(self.named_arms)),
            ),
            (size(group)?, arms.clone()),
            (size(units)?, arms.clone()),
        ];
        let mut sets = vec![units];
        if self.attempt.has_blocks {
            sets.extend([blocks, block]);
            at_least.extend([(size(blocks)?, one.clone()), (size(block)?, one.clone())]);
            at_least.extend([(size(units)?, size(block)?), (size(units)?, size(blocks)?)]);
        }
        for (members, set) in sets {
            at_least.push((
                arms.clone(),
                self.add(self.remainder(members, set)?, one.clone())?,
            ));
            let is_fixed = design.counts() == Counts::Fixed
                && (group == (members, set) || (group == block && (members, set) == units));
            let (symbol, least): (fn(_, _) -> _, _) = match (is_fixed, self.attempt.counts_are_open)
            {
                (true, _) => (Meaning::Fixed, one.clone()),
                (false, true) => (Meaning::Drawn, Symbolic::default()),
                (false, false) => continue,
            };
            let mut needed = self.multiply(
                &least,
                &self.subtract(arms.clone(), &Symbolic::ratio(self.named_arms))?,
            )?;
            for arm in 0..self.named_arms {
                let count = self.arm_size(symbol, members, set, arm)?;
                needed = self.add(needed, count.clone())?;
                at_least.push((count, least.clone()));
            }
            at_least.push((size((members, set))?, needed));
        }
        for (high, low) in at_least {
            let gap = self.subtract(high, &low)?.as_ratio().ok_or(Why::NoRule)?;
            self.learn_fact(&gap, Signs::NOT_NEGATIVE)?;
        }
        Ok(())
    }
}
