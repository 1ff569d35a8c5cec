//! Sizes, remainders and the sizes of arms; and what is true of them before any assumption.

use super::naturals::SignSet;
use super::obstacle::{Reached, Why};
use super::prover::Prover;
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Members, Owner};
use crate::algebra::{Poly, Ratio};
use crate::design::{DesignKind, Level, Scheme};

/// The members that are assigned together at a level.
pub fn group_at(level: Level) -> (Members, Owner) {
    match level {
        Level::Blocked => (Members::Units, Owner::EACH_BLOCK),
        Level::Complete => (Members::Units, Owner::TABLE),
        Level::Clustered | Level::ClusteredWithinBlocks => (Members::Blocks, Owner::TABLE),
    }
}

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
            Some(times) => Ok(Symbolic::scalar(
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
            &Symbolic::scalar(self.arms().reciprocal(self.meter())?),
        )
    }

    /// The level within which members are alike, once the sizes of its arms are given.
    pub(super) fn strata(&self, design: DesignKind) -> Level {
        match design.level {
            Level::Complete if self.attempt.counts_are_open && self.attempt.has_blocks => {
                Level::Blocked
            }
            Level::Blocked | Level::Complete | Level::Clustered | Level::ClusteredWithinBlocks => {
                design.level
            }
        }
    }

    /// Whether an arm is written as what the others leave. Under `balanced` that would hide its being q or q + 1.
    pub(super) fn is_left_over(&self, arm: usize, design: DesignKind) -> bool {
        self.attempt.arms == Some(arm + 1)
            && (!design.scheme.evens_the_arms() || self.attempt.counts_are_open)
    }

    /// How many of a set's members get an arm, if the design makes that more than just a sum.
    pub(super) fn count(
        &self,
        members: Members,
        set: Owner,
        arm: usize,
        design: DesignKind,
    ) -> Reached<Option<Symbolic>> {
        let is_at = |level| {
            let (own_members, own_set) = group_at(level);
            members == own_members && set.patterns().contains(&own_set)
        };
        let symbol = match design.scheme {
            Scheme::Fixed if is_at(design.level) => Meaning::Fixed,
            _ if self.attempt.counts_are_open
                && (is_at(self.strata(design)) || is_at(design.level)) =>
            {
                Meaning::Drawn
            }
            Scheme::Balanced if is_at(design.level) => {
                let has_extra = !self.remainder(members, set)?.is_zero();
                let extra = self.multiply(
                    &Symbolic::scalar(has_extra),
                    &self.quantity(Meaning::Extra(arm), set)?,
                )?;
                return self.add(self.quotient(members, set)?, extra).map(Some);
            }
            Scheme::Fixed
            | Scheme::Balanced
            | Scheme::Bernoulli
            | Scheme::Weighted
            | Scheme::Listed => return Ok(None),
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

    /// A group has a member for each arm, and a `fixed` design leaves no arm empty.
    pub(super) fn learn_sizes(&mut self) -> Reached<()> {
        let (claim, arms, one) = (
            self.attempt.claim,
            Symbolic::scalar(self.arms()),
            Symbolic::scalar(1i64),
        );
        let (units, blocks) = (
            (Members::Units, Owner::TABLE),
            (Members::Blocks, Owner::TABLE),
        );
        let (block, group) = (group_at(Level::Blocked), group_at(claim.design.kind.level));
        let size = |(members, set)| self.size(members, set);
        let mut at_least = vec![
            (
                arms.clone(),
                Symbolic::scalar(self.attempt.fewest_arms.max(self.named_arms)),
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
            let is_fixed = claim.design.kind.scheme.takes_arm_sizes()
                && (group == (members, set) || (group == block && (members, set) == units));
            let (symbol, least): (fn(_, _) -> _, _) = match (is_fixed, self.attempt.counts_are_open)
            {
                (true, _) => (Meaning::Fixed, one.clone()),
                (false, true) => (Meaning::Drawn, Symbolic::default()),
                (false, false) => continue,
            };
            let mut needed = self.multiply(
                &least,
                &self.subtract(arms.clone(), &Symbolic::scalar(self.named_arms))?,
            )?;
            for arm in 0..self.named_arms {
                let count = self.arm_size(symbol, members, set, arm)?;
                needed = self.add(needed, count.clone())?;
                at_least.push((count, least.clone()));
            }
            at_least.push((size((members, set))?, needed));
        }
        for (high, low) in at_least {
            let gap = self.subtract(high, &low)?.as_scalar().ok_or(Why::NoRule)?;
            self.learn_fact(&gap, SignSet::NOT_NEGATIVE)?;
        }
        Ok(())
    }
}
