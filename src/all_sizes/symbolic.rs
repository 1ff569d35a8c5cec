//! Closed forms: polynomials in letters, whose coefficients are ratios of figures.

use std::collections::BTreeMap;

use super::obstacle::{Reached, Why};
use crate::algebra::{Exact, Monomial, Poly, Ratio};
use crate::budget::Meter;

/// The most terms in a closed form, and the most letters in a term.
const TERMS: usize = 20_000;
const DEGREE: usize = 32;

/// No coefficient is zero.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Symbolic(BTreeMap<Monomial, Ratio>);

impl Symbolic {
    pub fn term(letters: &[u32], coefficient: impl Into<Ratio>) -> Self {
        let term = Some((Monomial::from_slice(letters), coefficient.into()));
        Self(
            term.filter(|(_, coefficient)| !coefficient.is_zero())
                .into_iter()
                .collect(),
        )
    }

    pub fn ratio(value: impl Into<Ratio>) -> Self {
        Self::term(&[], value)
    }

    pub fn one() -> Self {
        Self::ratio(1i64)
    }

    pub fn is_one(&self) -> bool {
        *self == Self::one()
    }

    /// The letters and the coefficient of a value that has at most one term.
    pub fn only_term(&self) -> (Monomial, Ratio) {
        let term = self.0.iter().next();
        term.map_or_else(
            || (Monomial::new(), 0i64.into()),
            |(letters, weight)| (letters.clone(), weight.clone()),
        )
    }

    /// As one ratio, in which the letters are variables like the figures.
    pub fn flattened(&self, meter: &Meter) -> Reached<Ratio> {
        self.0
            .iter()
            .try_fold(0i64.into(), |sum: Ratio, (letters, coefficient)| {
                let term =
                    coefficient.times(&Ratio::whole(Poly::term(letters, Exact::ONE)), meter)?;
                Ok(sum.plus(&term, meter)?)
            })
    }

    pub fn terms(&self) -> &BTreeMap<Monomial, Ratio> {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn letters(&self) -> impl Iterator<Item = u32> {
        self.0.keys().flatten().copied()
    }

    /// Letters and figures, with repeats.
    pub fn symbols(&self) -> impl Iterator<Item = u32> {
        self.letters()
            .chain(self.0.values().flat_map(Ratio::variables))
    }

    pub fn coefficient(&self, letters: &[u32]) -> Ratio {
        self.0.get(letters).cloned().unwrap_or_else(|| 0i64.into())
    }

    pub fn as_ratio(&self) -> Option<Ratio> {
        self.letters()
            .next()
            .is_none()
            .then(|| self.coefficient(&[]))
    }

    pub fn as_constant(&self) -> Option<Exact> {
        self.as_ratio()?.as_constant()
    }

    pub fn negated(&self) -> Self {
        Self(
            self.0
                .iter()
                .map(|(letters, value)| (letters.clone(), value.negated()))
                .collect(),
        )
    }

    pub fn into_terms(self) -> BTreeMap<Monomial, Ratio> {
        self.0
    }

    pub fn add_term(&mut self, meter: &Meter, letters: Monomial, value: Ratio) -> Reached<()> {
        meter.charge(2)?;
        if self.0.len() > TERMS || letters.len() > DEGREE {
            return Err(Why::TooLarge.into());
        }
        let value = match self.0.remove(&letters) {
            Some(earlier) => earlier.plus(&value, meter)?,
            None => value,
        };
        self.0
            .extend((!value.is_zero()).then_some((letters, value)));
        Ok(())
    }
}
