//! Means over the assignment and the draws.
//!
//! A mean passes into each random sum in turn, whose index is another or one of those at hand. What
//! is left is a product at distinct members, which the design or a draw has a rule for, or else a symbol.

use itertools::Itertools;

use super::covered::Counts;
use super::obstacle::{Reached, Why};
use super::prover::{Averaging, Prover, Workings};
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Primitive};
use crate::algebra::{Monomial, without};

/// The most random factors in one product.
const FACTORS: usize = 10;

impl Prover<'_> {
    pub(super) fn mean(&self, value: &Symbolic, over: Averaging) -> Reached<Symbolic> {
        let varies = |symbol| {
            let known = self.symbol(symbol);
            known.reads_members || (known.reads_counts && over == Averaging::Assignments)
        };
        // Terms that differ only in what is steady share one mean.
        let mut products: Vec<(Symbolic, Symbolic)> = Vec::new();
        for (letters, weight) in value.terms() {
            // Which place an entry is at stays with the sums over other places, as it rules some of their terms out.
            let sums_draws = (letters.iter())
                .any(|&letter| self.symbol(letter).reads_draws && self.range_of(letter).is_some());
            let (varying, steady): (Monomial, Monomial) = (letters.iter().copied())
                .partition(|&letter| varies(letter) || (sums_draws && self.pins_a_place(letter)));
            if self.gives_two_places_one_number(letters)? {
                continue;
            }
            let (varying, steady) = match weight.variables().any(varies) {
                true => (
                    Symbolic::term(&varying, weight.clone()),
                    Symbolic::term(&steady, 1i64),
                ),
                false => (
                    Symbolic::term(&varying, 1i64),
                    Symbolic::term(&steady, weight.clone()),
                ),
            };
            match products.iter_mut().find(|(known, _)| *known == varying) {
                Some((_, sum)) => *sum = self.add(std::mem::take(sum), steady)?,
                None => products.push((varying, steady)),
            }
        }
        self.add_all(products.into_iter().map(|(term, steady)| {
            let (letters, weight) = term.only_term();
            if letters.len() > FACTORS {
                return Err(Why::TooLarge.into());
            }
            // The designs' rules are for members that are known to differ.
            let named = self.indices_of(&term);
            if named.iter().any(|index| index.is_each()) {
                return Err(Why::NoRule.into());
            }
            let sum = letters
                .iter()
                .find_map(|&letter| Some((letter, self.range_of(letter)?)));
            let mean = || match sum {
                _ if term.is_one() => Ok(Symbolic::one()),
                None => self.mean_at_members(&term, over),
                Some((sum, (sort, set))) => {
                    let rest = Symbolic::term(&without(&letters, &[sum]), weight.clone());
                    self.over(sort, set, &named, &named, &|member| {
                        self.mean(
                            &self
                                .multiply(&rest, &self.summand(sum, member)?.ok_or(Why::NoRule)?)?,
                            over,
                        )
                    })
                }
            };
            self.multiply(
                &steady,
                &self.recalled(Workings::Mean(over, term.clone()), mean)?,
            )
        }))
    }

    /// Of a term that has no random sum as a factor.
    fn mean_at_members(&self, term: &Symbolic, over: Averaging) -> Reached<Symbolic> {
        let (letters, weight) = term.only_term();
        if self.reads_draws(term) {
            // The draws that are covered are independent of the assignment.
            let (picks, others): (Monomial, Monomial) =
                (letters.iter().copied()).partition(|&letter| self.symbol(letter).pick().is_some());
            let others = Symbolic::term(&others, weight);
            if self.reads_draws(&others) {
                return Err(Why::NoRule.into());
            }
            return self.multiply(&self.chance_of_picks(&picks)?, &self.mean(&others, over)?);
        }
        let (cells, others): (Vec<_>, Monomial) =
            letters
                .iter()
                .partition_map(|&letter| match self.symbol(letter).cell() {
                    Some(cell) => itertools::Either::Left(cell),
                    None => itertools::Either::Right(letter),
                });
        if self.design.counts() == Counts::Any
            || others
                .iter()
                .any(|&letter| self.symbol(letter).reads_members)
        {
            return match over {
                Averaging::Assignments => self.mean_as_symbols(term, &self.event_at_hand()),
                Averaging::GivenCounts => Err(Why::NoRule.into()),
            };
        }
        let given_counts = self.multiply(
            &Symbolic::term(&others, weight),
            &self.chance_of_cells(&cells.into_iter().unique().collect_vec())?,
        )?;
        match over {
            Averaging::Assignments => self.add_all(
                given_counts
                    .into_terms()
                    .into_iter()
                    .map(|(letters, weight)| {
                        self.mean_over_counts(&Symbolic::term(&letters, weight))
                    }),
            ),
            Averaging::GivenCounts => Ok(given_counts),
        }
    }

    /// Of a term that varies only with the arms' sizes.
    fn mean_over_counts(&self, term: &Symbolic) -> Reached<Symbolic> {
        let (letters, weight) = term.only_term();
        let is_random = |symbol| self.symbol(symbol).is_random();
        let (random, steady): (Monomial, Monomial) = letters
            .iter()
            .copied()
            .partition(|&letter| is_random(letter));
        if !self.is_random(term) {
            return Ok(term.clone());
        }
        if !self.design.is_open()
            && !weight.variables().any(is_random)
            && let Some(chance) = self.chance_of_extras(&random)?
        {
            return self.multiply(&Symbolic::term(&steady, weight), &chance);
        }
        // With nothing given, a count is again a sum of `T`, whose moments the design knows.
        let is_count = |symbol| {
            matches!(
                self.symbol(symbol).primitive_parts(),
                Some((Primitive::Drawn(_), _))
            )
        };
        let is_polynomial = random.is_empty()
            && weight
                .top()
                .variables()
                .all(|symbol| is_count(symbol) || !is_random(symbol))
            && !weight
                .bottom()
                .iter()
                .any(|factor| factor.variables().any(is_random));
        if self.design.is_open()
            && is_polynomial
            && self.event.is_none()
            && self.attempt.claim.design.given.is_none()
        {
            let closed = self.under(self.design.closed());
            let in_cells =
                closed.substituted(term, |symbol| match self.symbol(symbol).primitive_parts() {
                    Some((&Primitive::Drawn(members), &[set, arm])) => {
                        let named = set.lineage().collect_vec();
                        closed
                            .over_members(members, set, &[], &named, &|member| {
                                closed.assigned(member, arm)
                            })
                            .map(Some)
                    }
                    _ => Ok(None),
                })?;
            match closed.mean(&in_cells, Averaging::Assignments) {
                Err(obstacle) if obstacle.why != Why::TooLarge => {}
                mean => return mean,
            }
        }
        self.mean_as_symbols(term, &self.event_at_hand())
    }

    fn event_at_hand(&self) -> Symbolic {
        self.event
            .as_ref()
            .map_or_else(Symbolic::one, |event| event.indicator.clone())
    }

    /// Uses only that a mean is linear, and that the mean of 1 is 1.
    pub(super) fn mean_as_symbols(&self, value: &Symbolic, event: &Symbolic) -> Reached<Symbolic> {
        if !self.is_own_design {
            return Err(Why::NoRule.into());
        }
        let mut mean = Symbolic::default();
        for (steady, term) in
            self.separated(value, &|symbol| self.symbol(symbol).is_random(), &|_| true)?
        {
            for (multiple, term) in self.in_basis(&[], &term)? {
                let own = match term.is_one() {
                    true => term,
                    false => self.valued(self.symbol_for(Meaning::Mean {
                        term,
                        event: event.clone(),
                    }))?,
                };
                mean = self.add(
                    mean,
                    self.multiply(&self.multiply(&steady, &multiple)?, &own)?,
                )?;
            }
        }
        Ok(mean)
    }
}
