//! A value that is not random: a number on a table, or a polynomial in unknown outcomes in a proof.

use std::sync::Arc;

use super::exact::Exact;
use super::poly::{Coefficient, Poly};
use crate::budget::{Limit, Meter, caps};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Scalar {
    Known(Exact),
    /// Never a constant polynomial.
    Unknown(Arc<Poly<Exact>>),
}

/// A number was needed, and the value holds unknowns.
#[derive(Debug)]
pub struct NotANumber;

impl Scalar {
    pub const ZERO: Self = Self::Known(Exact::ZERO);
    pub const ONE: Self = Self::Known(Exact::ONE);

    /// The number, where only a number will do.
    pub fn known(&self) -> Result<&Exact, NotANumber> {
        match self {
            Scalar::Known(number) => Ok(number),
            Scalar::Unknown(_) => Err(NotANumber),
        }
    }

    pub fn is_known(&self) -> bool {
        matches!(self, Scalar::Known(_))
    }

    pub fn to_poly(&self) -> Poly<Exact> {
        match self {
            Scalar::Known(number) => Poly::constant(number.clone()),
            Scalar::Unknown(poly) => Poly::clone(poly),
        }
    }

    pub fn scaled(&self, factor: &Exact) -> Self {
        match self {
            Scalar::Known(number) => Scalar::Known(number * factor),
            Scalar::Unknown(_) if factor.is_one() => self.clone(),
            Scalar::Unknown(poly) => poly.scaled(factor).into(),
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Scalar::Known(number) => Scalar::Known(-number),
            Scalar::Unknown(poly) => poly.negated().into(),
        }
    }

    /// A product, within the limits on work and size.
    #[inline]
    pub fn product(&self, other: &Self, meter: &Meter) -> Result<Self, Limit> {
        match (self, other) {
            (Scalar::Unknown(a), Scalar::Unknown(b)) => {
                a.afford_product(b, meter)?;
                if a.degree() + b.degree() > caps::DEGREE {
                    return Err(Limit::Degree);
                }
            }
            _ => meter.charge(self.weight().saturating_mul(other.weight()))?,
        }
        self.times(other).within_size()
    }

    /// A sum, within the limits on work and size.
    #[inline]
    pub fn sum(&self, other: &Self, meter: &Meter) -> Result<Self, Limit> {
        meter.charge(match (self, other) {
            (Scalar::Known(a), Scalar::Known(b)) if !(a.is_integer() && b.is_integer()) => {
                a.weight() * b.weight()
            }
            _ => (self.weight() + other.weight()) / 2,
        })?;
        self.plus(other).within_size()
    }

    /// The sum of many, without merging the running total's terms again for each.
    pub fn total<'a>(
        parts: impl IntoIterator<Item = &'a Self>,
        meter: &Meter,
    ) -> Result<Self, Limit> {
        let (mut known, mut terms) = (Self::ZERO, Vec::new());
        for part in parts {
            match part {
                Scalar::Known(_) => known = known.sum(part, meter)?,
                Scalar::Unknown(poly) => {
                    meter.charge(poly.weight())?;
                    terms.extend_from_slice(poly.terms());
                }
            }
        }
        Ok(if terms.is_empty() {
            known
        } else {
            known.plus(&Poly::from_terms(terms).into())
        })
    }

    #[inline]
    pub fn within_size(self) -> Result<Self, Limit> {
        match &self {
            Scalar::Known(number) if number.bits() > caps::NUMBER_BITS => Err(Limit::NumberSize),
            _ => Ok(self),
        }
    }
}

impl Coefficient for Scalar {
    #[inline]
    fn is_zero(&self) -> bool {
        matches!(self, Scalar::Known(number) if number.is_zero())
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Scalar::Known(a), Scalar::Known(b)) => Scalar::Known(a + b),
            (Scalar::Unknown(a), Scalar::Unknown(b)) => a.plus(b).into(),
            (Scalar::Known(zero), unknown) | (unknown, Scalar::Known(zero)) if zero.is_zero() => {
                unknown.clone()
            }
            (Scalar::Known(number), Scalar::Unknown(poly))
            | (Scalar::Unknown(poly), Scalar::Known(number)) => {
                poly.plus(&Poly::constant(number.clone())).into()
            }
        }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Scalar::Known(number), other) | (other, Scalar::Known(number)) => other.scaled(number),
            (Scalar::Unknown(a), Scalar::Unknown(b)) => a.times(b).into(),
        }
    }

    #[inline]
    fn weight(&self) -> u64 {
        match self {
            Scalar::Known(number) => number.weight(),
            Scalar::Unknown(poly) => poly.weight(),
        }
    }
}

impl From<Exact> for Scalar {
    fn from(number: Exact) -> Self {
        Scalar::Known(number)
    }
}

impl From<Poly<Exact>> for Scalar {
    fn from(poly: Poly<Exact>) -> Self {
        poly.as_constant()
            .map_or_else(|| Scalar::Unknown(Arc::new(poly)), Scalar::Known)
    }
}

/// Adds many numbers. Only a denominator that keeps growing is charged, since that alone is unbounded.
pub fn sum_of_fractions(terms: impl Iterator<Item = Exact>, meter: &Meter) -> Result<Exact, Limit> {
    let mut sum = Exact::ZERO;
    for term in terms {
        meter.charge(sum.weight().saturating_sub(4 * term.weight()))?;
        sum = &sum + &term;
        if sum.bits() > caps::NUMBER_BITS {
            return Err(Limit::NumberSize);
        }
    }
    Ok(sum)
}
