//! Sums and products of closed forms, and putting values for their symbols.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::obstacle::{Reached, Why};
use super::prover::Prover;
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Piecewise, SymbolRole};
use crate::algebra::{Exact, Monomial, Poly, Ratio, merged};

impl Prover<'_> {
    /// A symbol as it is, whatever value an assumption gives it.
    pub fn bare(&self, symbol: u32) -> Symbolic {
        match self.symbol(symbol).role {
            SymbolRole::Figure => Symbolic::ratio(Ratio::whole(Poly::variable(symbol))),
            SymbolRole::Letter | SymbolRole::Indicator => Symbolic::term(&[symbol], 1i64),
        }
    }

    /// The symbol that a value is, if it is just one.
    pub fn lone_symbol(&self, value: &Symbolic) -> Option<u32> {
        value
            .symbols()
            .exactly_one()
            .ok()
            .filter(|&symbol| *value == self.bare(symbol))
    }

    /// A polynomial in letters and figures alike, as a closed form.
    pub fn unflattened(&self, poly: &Poly<Exact>) -> Reached<Symbolic> {
        self.add_all(poly.terms().iter().map(|(symbols, number)| {
            let (figures, letters): (Monomial, Monomial) = symbols
                .iter()
                .copied()
                .partition(|&symbol| self.symbol(symbol).role == SymbolRole::Figure);
            Ok(Symbolic::term(
                &letters,
                Ratio::whole(Poly::term(&figures, number.clone())),
            ))
        }))
    }

    pub fn add(&self, mut sum: Symbolic, other: Symbolic) -> Reached<Symbolic> {
        for (letters, value) in other.into_terms() {
            sum.add_term(self.meter(), letters, value)?;
        }
        Ok(sum)
    }

    pub fn subtract(&self, from: Symbolic, other: &Symbolic) -> Reached<Symbolic> {
        self.add(from, other.negated())
    }

    /// `1 - value`.
    pub fn opposite(&self, value: &Symbolic) -> Reached<Symbolic> {
        self.subtract(Symbolic::one(), value)
    }

    pub fn add_all(&self, terms: impl IntoIterator<Item = Reached<Symbolic>>) -> Reached<Symbolic> {
        terms
            .into_iter()
            .try_fold(Symbolic::default(), |sum, term| self.add(sum, term?))
    }

    pub fn multiply(&self, a: &Symbolic, b: &Symbolic) -> Reached<Symbolic> {
        let mut product = Symbolic::default();
        for (a, b) in a.terms().iter().cartesian_product(b.terms()) {
            let mut letters = merged(a.0, b.0);
            letters.dedup_by(|a, b| a == b && self.is_indicator(*a));
            if letters
                .iter()
                .array_combinations()
                .any(|[&a, &b]| self.exclude_each_other(a, b))
            {
                continue;
            }
            let weight = a.1.times(b.1, self.meter())?;
            let simpler = self.deeper(|| match self.with_one_arm_each(&letters, &weight)? {
                None => self.with_functions_cancelled(&letters, &weight),
                simpler => Ok(simpler),
            })?;
            match simpler {
                Some(simpler) => product = self.add(product, simpler)?,
                None => product.add_term(self.meter(), letters, weight)?,
            }
        }
        Ok(product)
    }

    pub fn multiply_all(
        &self,
        factors: impl IntoIterator<Item = Reached<Symbolic>>,
    ) -> Reached<Symbolic> {
        (factors.into_iter()).try_fold(Symbolic::one(), |product, factor| {
            self.multiply(&product, &factor?)
        })
    }

    pub(super) fn is_indicator(&self, letter: u32) -> bool {
        self.symbol(letter).role == SymbolRole::Indicator
    }

    /// A member gets only one arm, and an entry is only one member. A number that is zero is not positive, and its inverse is zero.
    fn exclude_each_other(&self, a: u32, b: u32) -> bool {
        let (a, b) = (self.symbol(a), self.symbol(b));
        if let (Meaning::Of(first, x), Meaning::Of(second, y)) = (&a.meaning, &b.meaning) {
            let functions = [*first, *second];
            return (*first == Piecewise::IsZero) != (*second == Piecewise::IsZero)
                && !functions.contains(&Piecewise::Reaches)
                && x == y;
        }
        if let Some((a, b)) = a.pick().zip(b.pick()) {
            return a.0 == b.0 && a.1.differs_from(b.1);
        }
        a.cell()
            .zip(b.cell())
            .is_some_and(|(a, b)| a.0 == b.0 && a.1.differs_from(b.1))
    }

    /// With each symbol that has an image replaced by it. The image of a denominator must not be zero on any table.
    pub fn substituted(
        &self,
        value: &Symbolic,
        image: impl Fn(u32) -> Reached<Option<Symbolic>>,
    ) -> Reached<Symbolic> {
        let mut images = BTreeMap::new();
        for symbol in value.symbols().unique() {
            images.extend(
                image(symbol)?
                    .filter(|image| *image != self.bare(symbol))
                    .map(|image| (symbol, image)),
            );
        }
        if images.is_empty() {
            return Ok(value.clone());
        }
        let product = |symbols: &[u32]| {
            self.multiply_all(symbols.iter().map(|symbol| {
                Ok(images
                    .get(symbol)
                    .cloned()
                    .unwrap_or_else(|| self.bare(*symbol)))
            }))
        };
        let of_poly = |poly: &Poly<Exact>| {
            self.add_all(poly.terms().iter().map(|(symbols, number)| {
                self.multiply(&product(symbols)?, &Symbolic::ratio(number.clone()))
            }))
        };
        // Most often a figure only becomes another, which is quicker.
        let figure = |symbol: u32| match images.get(&symbol) {
            Some(image) => image.as_ratio().and(self.lone_symbol(image)),
            None => Some(symbol),
        };
        let of_ratio = |ratio: &Ratio| {
            if !ratio.variables().any(|symbol| images.contains_key(&symbol)) {
                return Ok(Symbolic::ratio(ratio.clone()));
            }
            if let Some(figures) = ratio
                .variables()
                .unique()
                .map(|symbol| Some((symbol, figure(symbol)?)))
                .collect::<Option<BTreeMap<_, _>>>()
            {
                return Ok(Symbolic::ratio(
                    ratio
                        .renamed(&|symbol| figures[&symbol], self.meter())?
                        .ok_or(Why::MayBeZero)?,
                ));
            }
            let reciprocals = ratio.bottom().iter().map(|factor| {
                let factor = of_poly(factor)?
                    .as_ratio()
                    .filter(|factor| !factor.is_zero())
                    .ok_or(Why::MayBeZero)?;
                Ok(Symbolic::ratio(factor.reciprocal(self.meter())?))
            });
            self.multiply_all([of_poly(ratio.top())].into_iter().chain(reciprocals))
        };
        self.add_all(value.terms().iter().map(|(letters, coefficient)| {
            self.multiply(&product(letters)?, &of_ratio(coefficient)?)
        }))
    }

    /// With 0 or 1 for one symbol.
    pub(super) fn at_truth(&self, value: &Symbolic, letter: u32, truth: bool) -> Reached<Symbolic> {
        self.substituted(value, |other| {
            Ok((other == letter).then(|| Symbolic::ratio(truth)))
        })
    }

    /// `value (value - 1) …`, to so many factors.
    pub(super) fn falling(&self, value: &Symbolic, factors: usize) -> Reached<Symbolic> {
        self.multiply_all(
            (0..factors).map(|less| self.subtract(value.clone(), &Symbolic::ratio(less))),
        )
    }
}
