//! What each design supplies: the chance that distinct members get given arms.

use itertools::Itertools;

use super::covered::{Counts, CoveredDesign};
use super::index::{Index, Sort};
use super::obstacle::{Obstacle, Reached, Why};
use super::prover::{Entity, Naming, Prover};
use super::symbolic::Symbolic;
use super::symbols::Primitive;
use crate::algebra::Signs;
use crate::design::Argument;
use crate::language::typed::{Node, Op};

impl<'c> Prover<'c> {
    /// Fails until the names that the claim's design reads are bound.
    pub(super) fn require_design(&self) -> Reached<()> {
        for name in self
            .attempt
            .claim
            .design
            .formulas()
            .flat_map(|formula| &formula.free)
        {
            let value = self.design_naming.find(name).ok_or(Why::Design(
                "a moment that is read before the names of its design are bound",
            ))?;
            // A sum over the arms would not know to set that one apart.
            if self.attempt.arms.is_none() && value.index().is_some() {
                return Err(Why::EveryArm.into());
            }
        }
        Ok(())
    }

    /// Whether members are drawn one by one with their chances, and not given the arms' sizes.
    pub(super) fn has_chances(&self) -> bool {
        matches!(self.design.counts(), Counts::Independent(_)) && !self.design.is_open()
    }

    /// Each cell is a member and its arm. Given the arms' sizes N, so many distinct members of a stratum of m,
    /// j(s) of them for arm s, get those arms with probability Π (N(s))_j(s) / (m)_j, in falling factorials.
    pub(super) fn chance_of_cells(&self, cells: &[(Index, Index)]) -> Reached<Symbolic> {
        if self.has_chances() {
            return self.multiply_all(cells.iter().map(|&(member, arm)| self.chance(member, arm)));
        }
        let (strata, members) = (self.design.stratified(self.levels()), self.design.members());
        let stratum = |member: Index| {
            member
                .lineage()
                .find(|&set| strata.has_group(members, set))
                .unwrap_or(Index::TABLE)
        };
        let by_stratum = cells
            .iter()
            .map(|&(member, arm)| (stratum(member), arm))
            .into_group_map();
        self.multiply_all(by_stratum.into_iter().sorted().map(|(set, arms)| {
            let ways = arms
                .iter()
                .sorted()
                .dedup_with_count()
                .map(|(times, &arm)| {
                    self.falling(&self.count(members, set, arm)?.ok_or(Why::NoRule)?, times)
                });
            self.share(
                &self.multiply_all(ways)?,
                &self.size(members, set)?,
                arms.len(),
            )
        }))
    }

    /// `ways / (size)_j`. Where the size is below j there are no such members, and this may be any number.
    pub(super) fn share(&self, ways: &Symbolic, size: &Symbolic, j: usize) -> Reached<Symbolic> {
        let mut share = ways.clone();
        for less in 0..j {
            let factor = self
                .subtract(size.clone(), &Symbolic::ratio(less))?
                .as_ratio()
                .ok_or(Why::NoRule)?;
            if factor.is_zero() {
                return Ok(Symbolic::default());
            }
            share = self.multiply(&share, &Symbolic::ratio(factor.reciprocal(self.meter())?))?;
        }
        self.is_surely_defined(&share)?
            .then_some(share)
            .ok_or(Why::SmallGroup.into())
    }

    /// The mean of a product of letters, if each says that an arm has one more member. Groups are independent.
    /// Under `balanced`, e given arms all have one with probability (z)_e / (r)_e.
    pub(super) fn chance_of_extras(&self, letters: &[u32]) -> Reached<Option<Symbolic>> {
        let (members, mut groups, mut chance) =
            (self.design.members(), Vec::new(), Symbolic::one());
        for letter in letters.iter().map(|&letter| self.symbol(letter)) {
            match letter.primitive_parts() {
                Some((Primitive::Extra, &[group, _])) => groups.push(group),
                Some((Primitive::RoundedUp, &[group])) => {
                    let mean = self.share_of(group)?;
                    chance =
                        self.multiply(&chance, &self.subtract(mean.clone(), &self.floor(&mean)?)?)?;
                }
                _ => return Ok(None),
            }
        }
        let of_groups = groups
            .into_iter()
            .sorted()
            .dedup_with_count()
            .map(|(arms, group)| {
                self.divide(
                    &self.falling(&self.remainder(members, group)?, arms)?,
                    &self.falling(&Symbolic::ratio(self.arms()), arms)?,
                )
            });
        self.multiply_all(of_groups.chain([Ok(chance)])).map(Some)
    }

    /// The mean size of the second arm in a group, under `balanced(p)`.
    pub(super) fn share_of(&self, group: Index) -> Reached<Symbolic> {
        self.multiply(
            &self.size(self.design.members(), group)?,
            &self.chance(group, Index::arm(1))?,
        )
    }

    /// The formula for one member's chances, if the claim's design has one, and where to read it.
    fn written_chances(&self, member: Index) -> Reached<Option<(&'c Node, Naming)>> {
        let naming = self.design_naming.clone();
        let design = &self.attempt.claim.design;
        let members = CoveredDesign::of_claim(self.attempt.claim)?.members();
        match (design.kind.argument, &design.argument) {
            (Argument::None, _) | (_, None) => Ok(None),
            (Argument::Shared, Some(shared)) => Ok(Some((shared, naming))),
            (Argument::ForEachMember, Some(each)) => {
                match self.members_of(&each.args[0], &naming)? {
                    Some(range) if range == (members, Index::TABLE) && each.unread().is_none() => {
                        Ok(Some((
                            &each.args[1],
                            naming.with(&each.binds[0], Entity::Index(member)),
                        )))
                    }
                    _ => Err(Why::Design("chances for other members than the design's").into()),
                }
            }
        }
    }

    /// A member of the design that is like any other, since no chance reads a named one.
    fn any_member(&self) -> Index {
        let levels = self
            .levels()
            .iter()
            .filter(|&&sort| sort <= self.design.members());
        levels.fold(Index::TABLE, |set, &sort| set.unnamed(sort, &[]))
    }

    /// The number of arms that the design's chances are written for, unless they suit any.
    pub(super) fn arms_of_chances(&self) -> Reached<Option<usize>> {
        match self.written_chances(self.any_member())? {
            None => Ok(None),
            Some((chance, _)) if !chance.ty.has_entries() => Ok(Some(2)),
            Some((list, _)) if list.op == Op::Vector && list.args[0].op == Op::Arms => Ok(None),
            Some((list, naming)) if list.op == Op::Vector && list.args[0].free.is_empty() => {
                Ok(Some(self.listed(&list.args[0], &naming)?.len()))
            }
            Some((list, _)) => Err(Obstacle::from(Why::NoRule).at(list)),
        }
    }

    /// Shows that the claim's chances are valid for every member. They are read before the table's arms
    /// are counted and before the `given`, so they must be valid even where the design does not apply.
    pub(super) fn show_chances_valid(&self) -> Reached<()> {
        let Some((written, naming)) = self.written_chances(self.any_member())? else {
            return Ok(());
        };
        self.require_design()?;
        let may_be_zero = written.ty.has_entries()
            || self.attempt.claim.design.kind.argument == Argument::ForEachMember;
        let allowed = if may_be_zero {
            Signs::NOT_NEGATIVE
        } else {
            Signs::POSITIVE
        };
        let not_shown = || Obstacle::from(Why::Chance).at(written);
        let valid = |chance: Symbolic| {
            (!self.is_random(&chance) && self.signs_of(&chance)?.is_within(allowed))
                .then_some(chance)
                .ok_or_else(not_shown)
        };
        if !written.ty.has_entries() {
            return valid(self.opposite(&valid(self.number(written, &naming)?)?)?).map(drop);
        }
        if let Some(unread) = written.unread() {
            self.number(unread, &naming)?;
        }
        let total = self.summed(written, &naming, &|naming| {
            valid(self.number(&written.args[1], naming)?)
        })?;
        total.is_one().then_some(()).ok_or_else(not_shown)
    }

    /// The chance that `bernoulli` gives a member an arm, or the share that `balanced(p)` does.
    fn chance(&self, member: Index, arm: Index) -> Reached<Symbolic> {
        let written = if self.design.chances() == Argument::None {
            None
        } else {
            self.written_chances(member)?
        };
        let Some((written, naming)) = written else {
            return self.divide(&Symbolic::one(), &self.size(Sort::Arm, Index::TABLE)?);
        };
        let place = match (written.ty.has_entries(), arm.arm_number()) {
            (false, Some(0)) => return self.opposite(&self.number(written, &naming)?),
            (false, Some(1)) => return self.number(written, &naming),
            (true, _) if written.args[0].op == Op::Arms => Some(Entity::Index(arm)),
            (true, Some(number)) => self.listed(&written.args[0], &naming)?.get(number).copied(),
            _ => None,
        };
        self.number(
            &written.args[1],
            &naming.with(&written.binds[0], place.ok_or(Why::EveryArm)?),
        )
    }
}
