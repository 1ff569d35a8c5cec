//! Arithmetic on closed forms.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::obstacle::{Reached, Why};
use super::prover::Prover;
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Owner};
use crate::algebra::{Monomial, Poly, Ratio, merged};

impl Prover<'_> {
    /// A symbol as it is, whatever value an assumption gives it.
    pub fn bare(&self, symbol: u32) -> Symbolic {
        match self.symbol(symbol).is_figure {
            true => Symbolic::ratio(Ratio::whole(Poly::variable(symbol))),
            false => Symbolic::term(&[symbol], 1i64),
        }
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

    pub fn add_all(&self, terms: impl IntoIterator<Item = Reached<Symbolic>>) -> Reached<Symbolic> {
        terms
            .into_iter()
            .try_fold(Symbolic::default(), |sum, term| self.add(sum, term?))
    }

    pub fn multiply(&self, a: &Symbolic, b: &Symbolic) -> Reached<Symbolic> {
        let mut product = Symbolic::default();
        for (a, b) in a.terms().iter().cartesian_product(b.terms()) {
            if let Some(letters) = self.simplified(merged(a.0, b.0)) {
                product.add_term(self.meter(), letters, a.1.times(b.1, self.meter())?)?;
            }
        }
        Ok(product)
    }

    pub fn multiply_all(
        &self,
        factors: impl IntoIterator<Item = Reached<Symbolic>>,
    ) -> Reached<Symbolic> {
        (factors.into_iter()).try_fold(Symbolic::ratio(1i64), |product, factor| {
            self.multiply(&product, &factor?)
        })
    }

    pub(super) fn is_indicator(&self, letter: u32) -> bool {
        matches!(
            self.symbol(letter).meaning,
            Meaning::Assigned(_) | Meaning::Extra(_)
        )
    }

    /// An indicator is its own square, a member gets only one arm, and its response is that arm's outcome.
    fn simplified(&self, mut letters: Monomial) -> Option<Monomial> {
        letters.dedup_by(|a, b| a == b && self.is_indicator(*a));
        for given in letters
            .clone()
            .into_iter()
            .map(|letter| self.symbol(letter))
        {
            let Meaning::Assigned(arm) = given.meaning else {
                continue;
            };
            for letter in &mut letters {
                let other = self.symbol(*letter);
                match other.meaning {
                    _ if other.owner != given.owner => {}
                    Meaning::Assigned(other) if other != arm => return None,
                    Meaning::Response => {
                        *letter = self.symbol_for(Meaning::Outcome(arm), given.owner)
                    }
                    _ => {}
                }
            }
        }
        letters.sort_unstable();
        Some(letters)
    }

    /// Replaces each product of the chosen letters by its image.
    pub fn map_letters(
        &self,
        value: &Symbolic,
        is_chosen: &dyn Fn(u32) -> bool,
        image: &dyn Fn(&[u32]) -> Reached<Symbolic>,
    ) -> Reached<Symbolic> {
        let split = value.terms().iter().map(|(letters, coefficient)| {
            let (chosen, rest): (Monomial, Monomial) = letters
                .iter()
                .copied()
                .partition(|&letter| is_chosen(letter));
            (chosen, Ok(Symbolic::term(&rest, coefficient.clone())))
        });
        let products = split
            .into_group_map()
            .into_iter()
            .sorted_by(|a, b| a.0.cmp(&b.0));
        self.add_all(products.map(|(chosen, rest)| match chosen.is_empty() {
            true => self.add_all(rest),
            false => self.multiply(&self.add_all(rest)?, &image(&chosen)?),
        }))
    }

    /// With each letter that has an image replaced by it.
    pub fn substituted(
        &self,
        value: &Symbolic,
        image: impl Fn(u32) -> Reached<Option<Symbolic>>,
    ) -> Reached<Symbolic> {
        let mut images = BTreeMap::new();
        for letter in value.letters().unique() {
            images.extend(image(letter)?.map(|image| (letter, image)));
        }
        self.map_letters(value, &|letter| images.contains_key(&letter), &|letters| {
            self.multiply_all(letters.iter().map(|letter| Ok(images[letter].clone())))
        })
    }

    pub(super) fn moved_symbol(&self, symbol: u32, from: Owner, to: Owner) -> u32 {
        let known = self.symbol(symbol);
        match known.owner.moved(from, to) {
            owner if owner == known.owner => symbol,
            owner => self.symbol_for(known.meaning.clone(), owner),
        }
    }

    /// The same expression, for another block or unit.
    pub fn moved(&self, value: &Symbolic, from: Owner, to: Owner) -> Reached<Symbolic> {
        let (rename, mut moved) = (
            |symbol| self.moved_symbol(symbol, from, to),
            Symbolic::default(),
        );
        for (letters, coefficient) in value.terms() {
            if let Some(letters) =
                self.simplified(letters.iter().copied().map(rename).sorted().collect())
            {
                let coefficient = coefficient.renamed(&rename, self.meter())?;
                moved.add_term(self.meter(), letters, coefficient.ok_or(Why::MayBeZero)?)?;
            }
        }
        Ok(moved)
    }

    /// A function of a value whose only letters are indicators, from its results at each 0 and 1 of
    /// those. Cases that cannot occur are included, which only asks more of the function.
    pub(super) fn by_cases(
        &self,
        value: &Symbolic,
        function: &dyn Fn(&Ratio) -> Reached<Ratio>,
    ) -> Reached<Symbolic> {
        let Some(letter) = value.letters().next() else {
            return function(&value.coefficient(&[])).map(Symbolic::ratio);
        };
        if !self.is_indicator(letter) {
            return Err(Why::NoRule.into());
        }
        let at = |truth: bool| {
            let fixed = self.substituted(value, |other| {
                Ok((other == letter).then(|| Symbolic::ratio(truth)))
            })?;
            self.by_cases(&fixed, function)
        };
        let without = at(false)?;
        let change = self.subtract(at(true)?, &without)?;
        self.add(without, self.multiply(&self.bare(letter), &change)?)
    }

    pub fn divide(&self, top: &Symbolic, bottom: &Symbolic) -> Reached<Symbolic> {
        let reciprocal = self.by_cases(bottom, &|divisor| match self.signs(divisor)?.zero {
            true => Err(Why::MayBeZero.into()),
            false => Ok(divisor.reciprocal(self.meter())?),
        })?;
        self.multiply(top, &reciprocal)
    }

    /// `value (value - 1) …`, to so many factors.
    pub(super) fn falling(&self, value: &Symbolic, factors: usize) -> Reached<Symbolic> {
        self.multiply_all(
            (0..factors).map(|less| self.subtract(value.clone(), &Symbolic::ratio(less))),
        )
    }
}
