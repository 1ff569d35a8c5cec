//! Means over the assignment.
//!
//! Three facts are used. Cumulants add over independent members. Given the arms' sizes N, so many
//! distinct members of m, j(s) of them for arm s, get those arms with probability Π (N(s))_j(s) / (m)_j,
//! in falling factorials. And under `balanced`, e given arms all get an extra member with probability (z)_e / (r)_e.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::covered::Grouping;
use super::obstacle::{Obstacle, Reached, Why};
use super::prover::{Entity, Naming, Operation, Prover};
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Members, Owner, SymbolEntry};
use crate::algebra::{Monomial, Ratio, Signs};
use crate::design::Argument;
use crate::language::typed::Op;

/// The most random factors in one product.
const FACTORS: usize = 10;

/// Members that are drawn independently, and the mean of a value of one of them.
struct Independent<'a> {
    members: Members,
    set: Owner,
    varies: &'a dyn Fn(&SymbolEntry) -> bool,
    mean_at: &'a dyn Fn(&Symbolic, Owner) -> Reached<Symbolic>,
}

/// A value of one member; or, with no member, the term of a sum over all.
type RandomFactor = (Option<Owner>, Symbolic);

/// What is known of subsets of some factors, at one member or over all.
#[derive(Default)]
struct Subsets {
    means: FxHashMap<(usize, Option<Owner>), Symbolic>,
    cumulants: FxHashMap<(usize, Option<Owner>), Symbolic>,
}

impl Prover<'_> {
    pub(super) fn mean(&self, value: &Symbolic, naming: &Naming) -> Reached<Symbolic> {
        match self.attempt.counts_are_open {
            true => self.mean_over_counts(&self.mean_given_counts(value, naming)?),
            false => self.mean_by_group(value, naming, true),
        }
    }

    /// The mean given the size of every arm in every stratum.
    pub(super) fn mean_given_counts(&self, value: &Symbolic, naming: &Naming) -> Reached<Symbolic> {
        if self.has_chances(naming.design) {
            return Err(Why::NoRule.into());
        }
        self.mean_by_group(value, naming, false)
    }

    fn mean_by_group(
        &self,
        value: &Symbolic,
        naming: &Naming,
        over_extras: bool,
    ) -> Reached<Symbolic> {
        let strata = self.strata(naming.design);
        let (members, group) = strata.members();
        let mean_at = &|value: &Symbolic, group| {
            let mean = self.mean_in_group(value, members, group, naming)?;
            if over_extras {
                self.mean_over_extras(&mean, members, group)
            } else {
                Ok(mean)
            }
        };
        if strata != Grouping::UnitsOfEachBlock {
            return mean_at(value, group);
        }
        let varies =
            &|symbol: &SymbolEntry| symbol.reads_members || (over_extras && symbol.reads_counts);
        self.independent_mean(
            value,
            &Independent {
                members: Members::Blocks,
                set: Owner::TABLE,
                varies,
                mean_at,
            },
        )
    }

    /// First as if members were drawn independently, with a symbol for each arm's chance. The
    /// coefficient of j such symbols is then a sum over j distinct members.
    fn mean_in_group(
        &self,
        value: &Symbolic,
        members: Members,
        set: Owner,
        naming: &Naming,
    ) -> Reached<Symbolic> {
        let has_chances = self.has_chances(naming.design);
        let mean_at = &|value: &Symbolic, member| {
            self.substituted(value, |letter| match self.symbol(letter).meaning {
                Meaning::Assigned(arm) if has_chances => self.chance(arm, member, naming).map(Some),
                Meaning::Assigned(arm) => {
                    self.quantity(Meaning::Chance(arm), Owner::TABLE).map(Some)
                }
                Meaning::Response => Err(Why::EveryArm.into()),
                _ if self.symbol(letter).reads_members => Err(Why::NoRule.into()),
                _ => Ok(None),
            })
        };
        let varies = &|symbol: &SymbolEntry| symbol.reads_members;
        let with_chances = self.independent_mean(
            value,
            &Independent {
                members,
                set,
                varies,
                mean_at,
            },
        )?;
        let arm_of = |letter| match self.symbol(letter).meaning {
            Meaning::Chance(arm) => Some(arm),
            _ => None,
        };
        self.map_letters(
            &with_chances,
            &|letter| arm_of(letter).is_some(),
            &|chances| {
                let ways = chances
                    .iter()
                    .filter_map(|&letter| arm_of(letter))
                    .dedup_with_count()
                    .map(|(times, arm)| {
                        self.falling(
                            &self
                                .count(members, set, arm, naming.design)?
                                .ok_or(Why::NoRule)?,
                            times,
                        )
                    });
                self.share(
                    &self.multiply_all(ways)?,
                    &self.size(members, set)?,
                    chances.len(),
                )
            },
        )
    }

    /// `ways / (size)_j`. Where the size is below j, this multiplies a sum of no terms, and so may be any number.
    fn share(&self, ways: &Symbolic, size: &Symbolic, j: usize) -> Reached<Symbolic> {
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
        for coefficient in share.terms().values() {
            if !self.has_sure_divisors(coefficient)? {
                return Err(Why::SmallGroup.into());
            }
        }
        Ok(share)
    }

    fn mean_over_extras(
        &self,
        value: &Symbolic,
        members: Members,
        group: Owner,
    ) -> Reached<Symbolic> {
        let is_extra = |letter| {
            let symbol = self.symbol(letter);
            matches!(symbol.meaning, Meaning::Extra(_)) && symbol.owner == group
        };
        self.map_letters(value, &is_extra, &|extras| {
            let ways = self.falling(&self.remainder(members, group)?, extras.len())?;
            self.divide(
                &ways,
                &self.falling(&Symbolic::ratio(self.arms()), extras.len())?,
            )
        })
    }

    /// Shows that any written chances are valid for every member, as they must be wherever the design is read.
    pub(super) fn show_chances_valid(&self, naming: &Naming) -> Reached<()> {
        let set = if self.attempt.has_blocks {
            Owner::EACH_BLOCK
        } else {
            Owner::TABLE
        };
        self.chance(0, set.each(Members::Units), naming).map(drop)
    }

    /// The chance that `bernoulli` gives a member an arm.
    fn chance(&self, arm: usize, member: Owner, naming: &Naming) -> Reached<Symbolic> {
        let one = Symbolic::ratio(1i64);
        let (written, naming, allowed) =
            match (naming.design.chances(), &self.attempt.claim.design.argument) {
                (Argument::None, _) | (_, None) => {
                    return self.divide(&one, &Symbolic::ratio(self.arms()));
                }
                (Argument::Shared, Some(p)) => (p, naming.clone(), Signs::POSITIVE),
                (Argument::ForEachMember, Some(each)) if each.args[0].op == Op::Units => {
                    let naming = naming.with(&each.binds[0], Entity::Owner(member));
                    (&each.args[1], naming, Signs::NOT_NEGATIVE)
                }
                (Argument::ForEachMember, Some(_)) => {
                    return Err(Why::Design("a chance for each cluster").into());
                }
            };
        let (p, not_shown) = (self.number(written, &naming)?, || {
            Obstacle::from(Why::Chance).at(written)
        });
        let chances = [self.subtract(one, &p)?, p];
        for chance in &chances {
            if !self
                .signs(&chance.as_ratio().ok_or_else(not_shown)?)?
                .is_within(allowed)
            {
                return Err(not_shown());
            }
        }
        chances.get(arm).cloned().ok_or(Why::EveryArm.into())
    }

    fn independent_mean(&self, value: &Symbolic, drawn: &Independent) -> Reached<Symbolic> {
        self.map_letters(
            value,
            &|letter| (drawn.varies)(&self.symbol(letter)),
            &|letters| {
                let mut factors: Vec<RandomFactor> = Vec::new();
                for &letter in letters {
                    let owner = self.symbol(letter).owner;
                    factors.push(
                        match (
                            self.summand(letter, drawn.members, drawn.set)?,
                            drawn.members,
                        ) {
                            (Some(term), _) => (None, term),
                            (None, Members::Units) if owner.is_unit() => {
                                (Some(owner), self.bare(letter))
                            }
                            (None, Members::Blocks) if owner != Owner::TABLE => {
                                (Some(owner.set()), self.bare(letter))
                            }
                            (None, _) => return Err(Why::NoRule.into()),
                        },
                    );
                }
                if factors.len() > FACTORS {
                    return Err(Why::TooLarge.into());
                }
                let all = (1 << factors.len()) - 1;
                // Values of a single member need no cumulants.
                let member = factors
                    .iter()
                    .map(|(member, _)| *member)
                    .all_equal_value()
                    .ok()
                    .flatten();
                self.subset_mean(&factors, all, member, drawn, &mut Subsets::default())
            },
        )
    }

    /// The mean of a product of factors: of their parts at one member, or of the whole of each.
    fn subset_mean(
        &self,
        factors: &[RandomFactor],
        subset: usize,
        at: Option<Owner>,
        drawn: &Independent,
        known: &mut Subsets,
    ) -> Reached<Symbolic> {
        if let Some(mean) = known.means.get(&(subset, at)) {
            return Ok(mean.clone());
        }
        let mean = match at {
            _ if subset == 0 => Symbolic::ratio(1i64),
            Some(member) => {
                let parts = chosen(factors, subset).map(|(own, value)| match own {
                    Some(_) => Ok(value.clone()),
                    None => self.moved(value, drawn.set.each(drawn.members), member),
                });
                (drawn.mean_at)(&self.multiply_all(parts)?, member)?
            }
            None => {
                let smaller = self.smaller_cumulants(factors, subset, at, drawn, known)?;
                self.add(smaller, self.cumulant(factors, subset, at, drawn, known)?)?
            }
        };
        known.means.insert((subset, at), mean.clone());
        Ok(mean)
    }

    fn cumulant(
        &self,
        factors: &[RandomFactor],
        subset: usize,
        at: Option<Owner>,
        drawn: &Independent,
        known: &mut Subsets,
    ) -> Reached<Symbolic> {
        if let Some(cumulant) = known.cumulants.get(&(subset, at)) {
            return Ok(cumulant.clone());
        }
        let named = chosen(factors, subset)
            .filter_map(|(member, _)| *member)
            .unique()
            .collect_vec();
        let each = drawn.set.each(drawn.members);
        let cumulant = match (at, named.as_slice()) {
            (Some(_), _) => {
                let smaller = self.smaller_cumulants(factors, subset, at, drawn, known)?;
                self.subtract(
                    self.subset_mean(factors, subset, at, drawn, known)?,
                    &smaller,
                )?
            }
            (None, []) => {
                let term = self.cumulant(factors, subset, Some(each), drawn, known)?;
                self.sum(drawn.members, drawn.set, each, &term)?
            }
            (None, &[member]) => self.cumulant(factors, subset, Some(member), drawn, known)?,
            (None, _) => Symbolic::default(),
        };
        known.cumulants.insert((subset, at), cumulant.clone());
        Ok(cumulant)
    }

    /// A mean is the sum, over the parts that hold its first factor, of the part's cumulant times the mean of the
    /// rest. This is that sum without the whole.
    fn smaller_cumulants(
        &self,
        factors: &[RandomFactor],
        subset: usize,
        at: Option<Owner>,
        drawn: &Independent,
        known: &mut Subsets,
    ) -> Reached<Symbolic> {
        let first = 1 << subset.trailing_zeros();
        self.add_all(
            (first..subset)
                .filter(|part| part & first != 0 && part & !subset == 0)
                .map(|part| {
                    let cumulant = self.cumulant(factors, part, at, drawn, known)?;
                    self.multiply(
                        &cumulant,
                        &self.subset_mean(factors, subset & !part, at, drawn, known)?,
                    )
                }),
        )
    }

    /// A mean of the arm sizes of one stratum is a symbol, and a sum over blocks is taken term by term.
    fn mean_over_counts(&self, value: &Symbolic) -> Reached<Symbolic> {
        let is_random = |symbol| self.symbol(symbol).is_random();
        let term = |(letters, coefficient): (&Monomial, &Ratio)| {
            let (random, rest): (Monomial, Monomial) = letters
                .iter()
                .copied()
                .partition(|&letter| is_random(letter));
            let owners = coefficient.variables().filter(|&symbol| is_random(symbol));
            let owners = owners
                .map(|symbol| self.symbol(symbol).owner)
                .unique()
                .collect_vec();
            let mean = match (random.as_slice(), owners.as_slice()) {
                ([], []) => Symbolic::ratio(coefficient.clone()),
                ([], &[owner]) => {
                    let each = if owner == Owner::TABLE {
                        owner
                    } else {
                        Owner::EACH_BLOCK
                    };
                    self.linear(
                        &Operation::Mean(each),
                        owner,
                        owner,
                        coefficient,
                        &is_random,
                    )?
                }
                (&[sum], []) => {
                    let term = self
                        .summand(sum, Members::Blocks, Owner::TABLE)?
                        .ok_or(Why::NoRule)?;
                    let sum = self.sum(
                        Members::Blocks,
                        Owner::TABLE,
                        Owner::EACH_BLOCK,
                        &self.mean_over_counts(&term)?,
                    )?;
                    self.multiply(&Symbolic::ratio(coefficient.clone()), &sum)?
                }
                _ => return Err(Why::NoRule.into()),
            };
            self.multiply(&Symbolic::term(&rest, 1i64), &mean)
        };
        self.add_all(value.terms().iter().map(term))
    }
}

fn chosen(factors: &[RandomFactor], subset: usize) -> impl Iterator<Item = &RandomFactor> {
    (0..factors.len())
        .filter(move |at| subset >> at & 1 == 1)
        .map(|at| &factors[at])
}
