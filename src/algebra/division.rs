//! Dividing polynomials, and substituting a ratio for a variable.

use super::exact::Exact;
use super::poly::{Monomial, Poly, without};
use crate::budget::{Limit, Meter};

impl Poly<Exact> {
    /// The greatest term in an order that multiplication keeps: by degree, then by its variables.
    fn leading(&self) -> Option<&(Monomial, Exact)> {
        self.terms()
            .iter()
            .max_by_key(|(monomial, _)| (monomial.len(), std::cmp::Reverse(monomial)))
    }

    /// The quotient, if the division leaves nothing over. The divisor must not be zero.
    pub fn divided_by(&self, divisor: &Self, meter: &Meter) -> Result<Option<Self>, Limit> {
        let Some((lead, scale)) = divisor.leading() else {
            return Ok(None);
        };
        let (mut rest, mut quotient) = (self.clone(), Vec::new());
        while let Some((monomial, coefficient)) = rest.leading() {
            let left = without(monomial, lead);
            if left.len() + lead.len() != monomial.len() {
                return Ok(None);
            }
            meter.charge(rest.weight() / 4 + divisor.weight())?;
            let term = Poly::term(&left, coefficient / scale);
            rest = rest.minus(&term.times(divisor));
            quotient.extend(term.into_terms());
        }
        Ok(Some(Self::from_terms(quotient)))
    }

    /// `a` and `c`, if this is `a * other + c` and neither polynomial is constant.
    pub fn as_multiple_plus_constant(&self, other: &Self) -> Option<(Exact, Exact)> {
        let ((own, top), (theirs, bottom)) = (self.terms().last()?, other.terms().last()?);
        let factor = (own == theirs && !own.is_empty()).then(|| top / bottom)?;
        let constant = self.minus(&other.scaled(&factor)).as_constant()?;
        Some((factor, constant))
    }

    /// The polynomial with `top / bottom` for a variable, times the power of `bottom` that clears it; and that power.
    pub fn with_ratio_for(
        &self,
        variable: u32,
        top: &Self,
        bottom: &Self,
        meter: &Meter,
    ) -> Result<(Self, usize), Limit> {
        let mut by_power: Vec<Vec<(Monomial, Exact)>> = Vec::new();
        for (monomial, coefficient) in self.terms() {
            let rest: Monomial = monomial
                .iter()
                .copied()
                .filter(|&other| other != variable)
                .collect();
            let power = monomial.len() - rest.len();
            by_power.resize_with(by_power.len().max(power + 1), Vec::new);
            by_power[power].push((rest, coefficient.clone()));
        }
        let degree = by_power.len().saturating_sub(1);
        // Horner's rule, from the highest power down.
        let (mut sum, mut clearing) = (Self::ZERO, Self::one());
        for (power, terms) in by_power.into_iter().enumerate().rev() {
            sum = sum
                .product(top, meter)?
                .plus(&Self::from_terms(terms).product(&clearing, meter)?);
            if power > 0 {
                clearing = clearing.product(bottom, meter)?;
            }
        }
        Ok((sum, degree))
    }

    /// A product, within the limits on work and size.
    pub fn product(&self, other: &Self, meter: &Meter) -> Result<Self, Limit> {
        self.afford_product(other, meter)?;
        Ok(self.times(other))
    }
}
