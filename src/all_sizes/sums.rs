//! Sums over units and over blocks.
//!
//! A sum is linear in whatever does not belong to its member. What is left becomes a symbol, unless it
//! is a combination of those that already have one.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::covered::{Counts, CoveredDesign};
use super::obstacle::{Reached, Why};
use super::prover::{Operation, Prover};
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Members, Owner};
use crate::algebra::{Exact, Monomial, Poly, Ratio};

/// A polynomial by its monomials in some variables, each with the polynomial in the others that it multiplies.
fn by_monomial(
    poly: &Poly<Exact>,
    is_key: &dyn Fn(u32) -> bool,
) -> BTreeMap<Monomial, Poly<Exact>> {
    let mut parts: BTreeMap<Monomial, Vec<_>> = BTreeMap::new();
    for (variables, coefficient) in poly.terms() {
        let (key, rest) = variables
            .iter()
            .copied()
            .partition(|&variable| is_key(variable));
        parts
            .entry(key)
            .or_default()
            .push((rest, coefficient.clone()));
    }
    parts
        .into_iter()
        .map(|(key, terms)| (key, Poly::from_terms(terms)))
        .collect()
}

impl Prover<'_> {
    /// The sum over a set's members of a value that is written for `member`.
    pub fn sum(
        &self,
        members: Members,
        set: Owner,
        member: Owner,
        value: &Symbolic,
    ) -> Reached<Symbolic> {
        let each = Owner::TABLE.each(members);
        let is_inner = |symbol| member.includes(self.symbol(symbol).owner);
        let term = |(letters, coefficient): (&Monomial, &Ratio)| {
            let (inner, outer): (Monomial, Monomial) = letters
                .iter()
                .copied()
                .partition(|&letter| is_inner(letter));
            let inner = inner
                .iter()
                .map(|&letter| self.moved_symbol(letter, member, each));
            let operation = Operation::Sum(members, inner.sorted().collect());
            let sum = self.linear(&operation, set, member, coefficient, &is_inner)?;
            self.multiply(&Symbolic::term(&outer, 1i64), &sum)
        };
        self.add_all(value.terms().iter().map(term))
    }

    /// An operation of `owner`, applied to a weight in the figures of `member` that are `is_inner`.
    pub(super) fn linear(
        &self,
        operation: &Operation,
        owner: Owner,
        member: Owner,
        weight: &Ratio,
        is_inner: &dyn Fn(u32) -> bool,
    ) -> Reached<Symbolic> {
        let each = match operation {
            Operation::Sum(members, _) => Owner::TABLE.each(*members),
            Operation::Mean(each) => *each,
        };
        let (inner, outer): (Vec<_>, Vec<_>) = weight
            .bottom()
            .iter()
            .cloned()
            .partition(|factor| factor.variables().any(is_inner));
        // A symbol's weight is never looked into again, so it cannot hold what a later step would change.
        let may_stay = |symbol| {
            let known = self.symbol(symbol);
            is_inner(symbol)
                || (!known.is_random() && [member, Owner::TABLE].contains(&known.owner))
        };
        if !inner
            .iter()
            .flat_map(|factor| factor.variables())
            .all(may_stay)
        {
            return Err(Why::NoRule.into());
        }
        let part = |(outside, inside): (Monomial, Poly<Exact>)| {
            let (content, inside) = inside.primitive();
            let inside = Symbolic::ratio(Ratio::new(inside, inner.clone(), self.meter())?);
            let inside = self.moved(&inside, member, each)?.coefficient(&[]);
            let image = self.image(operation, owner, &inside)?;
            self.multiply(
                &Symbolic::ratio(Ratio::whole(Poly::term(&outside, content))),
                &image,
            )
        };
        let parts = by_monomial(weight.top(), &|symbol| !is_inner(symbol));
        let sum = self.add_all(parts.into_iter().map(part))?;
        self.multiply(
            &sum,
            &Symbolic::ratio(Ratio::new(Poly::one(), outer, self.meter())?),
        )
    }

    fn image(&self, operation: &Operation, owner: Owner, weight: &Ratio) -> Reached<Symbolic> {
        let is_inner = |symbol| match operation {
            Operation::Sum(..) => self.symbol(symbol).owner != Owner::TABLE,
            Operation::Mean(_) => self.symbol(symbol).is_random(),
        };
        // The plainest weights come first: 1, and each figure of a block.
        let stored = self
            .bases
            .borrow()
            .get(operation)
            .cloned()
            .unwrap_or_default();
        let figures = stored
            .iter()
            .chain([weight])
            .flat_map(Ratio::variables)
            .unique();
        let figures = figures.filter(|&symbol| {
            is_inner(symbol) && *operation == Operation::Sum(Members::Blocks, Monomial::new())
        });
        let plain = [Poly::one()]
            .into_iter()
            .chain(figures.sorted().map(Poly::variable))
            .map(Ratio::whole);
        let basis = plain.chain(stored.iter().cloned()).unique().collect_vec();
        if basis.contains(weight) {
            return self.basis_image(operation, owner, weight);
        }
        let Some(multiples) = self.combination(&basis, weight, &is_inner)? else {
            self.bases
                .borrow_mut()
                .entry(operation.clone())
                .or_default()
                .push(weight.clone());
            return self.basis_image(operation, owner, weight);
        };
        let term = |(weight, multiple): (&Ratio, Ratio)| {
            let multiple = match operation {
                Operation::Mean(each) => self.moved(&Symbolic::ratio(multiple), *each, owner)?,
                Operation::Sum(..) => Symbolic::ratio(multiple),
            };
            self.multiply(&multiple, &self.basis_image(operation, owner, weight)?)
        };
        self.add_all(
            basis
                .iter()
                .zip(multiples)
                .filter(|(_, multiple)| !multiple.is_zero())
                .map(term),
        )
    }

    fn basis_image(
        &self,
        operation: &Operation,
        owner: Owner,
        weight: &Ratio,
    ) -> Reached<Symbolic> {
        let is_one = *weight == 1i64.into();
        let (members, term) = match operation {
            Operation::Mean(_) if is_one => return Ok(Symbolic::ratio(1i64)),
            Operation::Mean(_) => return self.quantity(Meaning::Mean(weight.clone()), owner),
            Operation::Sum(members, term) if is_one && term.is_empty() => {
                return self.size(*members, owner);
            }
            Operation::Sum(members, term) => (*members, term.clone()),
        };
        // A total over a block's units, summed over the blocks, is the same total over the table.
        let whole = Symbolic::term(&term, weight.clone());
        if let Ok(only) = whole.symbols().exactly_one()
            && whole == self.bare(only)
            && let meaning @ (Meaning::Size(_)
            | Meaning::Fixed(..)
            | Meaning::Drawn(..)
            | Meaning::Sum { .. }) = &self.symbol(only).meaning
        {
            let is_fixed = self.attempt.design.counts() == Counts::Fixed;
            return match *meaning {
                Meaning::Drawn(members, arm) if is_fixed => {
                    self.quantity(Meaning::Fixed(members, arm), owner)
                }
                _ => self.quantity(meaning.clone(), owner),
            };
        }
        self.quantity(
            Meaning::Sum {
                members,
                weight: weight.clone(),
                term,
            },
            owner,
        )
    }

    /// Multiples of the basis that add up to the weight. They have no inner figure, and no divisor that may be zero.
    fn combination(
        &self,
        basis: &[Ratio],
        weight: &Ratio,
        is_inner: &dyn Fn(u32) -> bool,
    ) -> Reached<Option<Vec<Ratio>>> {
        let meter = self.meter();
        let tops = Ratio::common_tops(&basis.iter().chain([weight]).collect_vec(), meter)?;
        let columns = tops
            .iter()
            .map(|top| by_monomial(top, is_inner))
            .collect_vec();
        let row = |key| {
            columns
                .iter()
                .map(|column| Ratio::whole(column.get(key).cloned().unwrap_or(Poly::ZERO)))
                .collect_vec()
        };
        let mut rows = columns
            .iter()
            .flat_map(BTreeMap::keys)
            .unique()
            .map(row)
            .collect_vec();
        let mut pivots: Vec<(usize, Vec<Ratio>)> = Vec::new();
        for column in 0..basis.len() {
            let usable = rows.iter().positions(|row| !row[column].is_zero());
            let Some(at) = usable.min_by_key(|&at| rows[at][column].variables().count()) else {
                continue;
            };
            let scale = rows[at][column].reciprocal(meter)?;
            let pivot: Vec<Ratio> = rows
                .swap_remove(at)
                .iter()
                .map(|cell| cell.times(&scale, meter))
                .try_collect()?;
            for row in rows.iter_mut().chain(pivots.iter_mut().map(|(_, row)| row)) {
                let multiple = row[column].negated();
                for (cell, above) in row.iter_mut().zip(&pivot).filter(|_| !multiple.is_zero()) {
                    *cell = cell.plus(&above.times(&multiple, meter)?, meter)?;
                }
            }
            pivots.push((column, pivot));
        }
        let mut multiples = vec![Ratio::from(0i64); basis.len()];
        for (column, row) in pivots {
            multiples[column] = row[basis.len()].clone();
        }
        let is_solved = rows.iter().all(|row| row[basis.len()].is_zero());
        for (multiple, weight) in multiples
            .iter()
            .zip(basis)
            .filter(|(multiple, _)| is_solved && !multiple.is_zero())
        {
            if !self.has_sure_divisors(multiple)? || !self.has_sure_divisors(weight)? {
                return Ok(None);
            }
        }
        Ok(is_solved.then_some(multiples))
    }

    pub fn has_sure_divisors(&self, ratio: &Ratio) -> Reached<bool> {
        let signs = ratio
            .bottom()
            .iter()
            .dedup()
            .map(|factor| self.factor_signs(factor));
        signs.process_results(|mut signs| signs.all(|signs| !signs.zero))
    }

    /// With each sum of `T` alone written as the design's count, where it has one.
    pub(super) fn with_counts(&self, value: &Symbolic, design: CoveredDesign) -> Reached<Symbolic> {
        self.substituted(value, |letter| {
            let symbol = self.symbol(letter);
            if let Meaning::Sum {
                members,
                weight,
                term,
            } = &symbol.meaning
                && let &[only] = term.as_slice()
                && let (Meaning::Assigned(arm), true) =
                    (&self.symbol(only).meaning, *weight == 1i64.into())
            {
                return self.count(*members, symbol.owner, *arm, design);
            }
            Ok(None)
        })
    }

    /// If a symbol is a sum over these members of a set, its term for `set.each(members)`.
    pub fn summand(&self, symbol: u32, members: Members, set: Owner) -> Reached<Option<Symbolic>> {
        let known = self.symbol(symbol);
        match &known.meaning {
            Meaning::Sum {
                members: own,
                weight,
                term,
            } if known.owner == set && *own == members => {
                let each = Owner::TABLE.each(members);
                self.moved(
                    &Symbolic::term(term, weight.clone()),
                    each,
                    set.each(members),
                )
                .map(Some)
            }
            meaning @ Meaning::Sum { .. } if known.owner == set && members == Members::Blocks => {
                Ok(Some(
                    self.bare(self.symbol_for(meaning.clone(), Owner::EACH_BLOCK)),
                ))
            }
            _ => Ok(None),
        }
    }
}
