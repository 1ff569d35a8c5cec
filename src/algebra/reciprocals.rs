//! Division by polynomials that are never zero: each reciprocal is one more variable.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::exact::Exact;
use super::poly::{Monomial, Poly};
use super::region::Region;
use super::relation::Relation;
use super::signs::Signs;
use crate::budget::{Limit, Meter};

/// The divisors met so far. Variable `first + j` stands for one over the j-th, which holds no such variable.
#[derive(Debug, Clone)]
pub struct Reciprocals {
    first: u32,
    divisors: Vec<(Poly<Exact>, Signs)>,
}

/// A polynomial without reciprocals, over powers of the divisors with these numbers.
struct Cleared {
    top: Poly<Exact>,
    bottom: Vec<(usize, usize)>,
}

impl Reciprocals {
    pub fn after(unknowns: usize) -> Self {
        Self {
            first: unknowns as u32,
            divisors: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.divisors.is_empty()
    }

    fn occurring(&self, poly: &Poly<Exact>) -> Vec<usize> {
        let numbers = poly
            .variables()
            .filter_map(|variable| variable.checked_sub(self.first));
        numbers
            .map(|number| number as usize)
            .sorted()
            .dedup()
            .collect()
    }

    fn cleared(&self, poly: &Poly<Exact>, meter: &Meter) -> Result<Cleared, Limit> {
        let mut cleared = Cleared {
            top: poly.clone(),
            bottom: Vec::new(),
        };
        for number in self.occurring(poly) {
            let divisor = &self.divisors[number].0;
            let (mut top, mut power) = cleared.top.with_ratio_for(
                self.first + number as u32,
                &Poly::one(),
                divisor,
                meter,
            )?;
            while power > 0
                && let Some(quotient) = top.divided_by(divisor, meter)?
            {
                (top, power) = (quotient, power - 1);
            }
            cleared.top = top;
            cleared.bottom.push((number, power));
        }
        Ok(cleared)
    }

    /// Whether it is zero for all values of the unknowns.
    ///
    /// Variables that are in no divisor are independent of the rest, so the coefficient of each of
    /// their monomials must vanish on its own. That keeps the common denominators short.
    pub fn vanishes(&self, poly: &Poly<Exact>, meter: &Meter) -> Result<bool, Limit> {
        let occurring = self.occurring(poly);
        if occurring.is_empty() {
            return Ok(poly.is_zero());
        }
        let divided: FxHashSet<u32> = occurring
            .iter()
            .flat_map(|&number| self.divisors[number].0.variables())
            .collect();
        let mut coefficients: BTreeMap<Monomial, Vec<(Monomial, Exact)>> = BTreeMap::new();
        meter.charge(poly.weight())?;
        for (monomial, value) in poly.terms() {
            let (inner, outer) = monomial
                .iter()
                .copied()
                .partition(|variable| *variable >= self.first || divided.contains(variable));
            coefficients
                .entry(outer)
                .or_default()
                .push((inner, value.clone()));
        }
        for terms in coefficients.into_values() {
            if !self.cleared(&Poly::from_terms(terms), meter)?.top.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A polynomial without reciprocals that has the same sign everywhere in the region.
    pub fn with_same_sign(&self, poly: &Poly<Exact>, meter: &Meter) -> Result<Poly<Exact>, Limit> {
        if self.vanishes(poly, meter)? {
            return Ok(Poly::ZERO);
        }
        let Cleared { mut top, bottom } = self.cleared(poly, meter)?;
        for (number, _) in bottom.into_iter().filter(|(_, power)| power % 2 == 1) {
            let (divisor, signs) = &self.divisors[number];
            top = match signs.decides(Relation::Greater) {
                Some(true) => top,
                Some(false) => top.negated(),
                None => top.product(divisor, meter)?,
            };
        }
        Ok(top)
    }

    /// One over a polynomial, unless it may be zero in the region. With `is_never_zero` the caller
    /// vouches that it is not.
    pub fn inverse(
        &mut self,
        poly: &Poly<Exact>,
        region: &Region,
        is_never_zero: bool,
        meter: &Meter,
    ) -> Result<Option<Poly<Exact>>, Limit> {
        let Cleared { mut top, bottom } = self.cleared(poly, meter)?;
        if top.is_zero() {
            return Ok(None);
        }
        let mut inverse = Poly::one();
        for (number, power) in bottom {
            for _ in 0..power {
                inverse = inverse.product(&self.divisors[number].0, meter)?;
            }
        }
        for ((divisor, _), variable) in self.divisors.iter().zip(self.first..) {
            while let Some(quotient) = top.divided_by(divisor, meter)? {
                (top, inverse) = (quotient, inverse.times(&Poly::variable(variable)));
            }
        }
        if let Some(constant) = top.as_constant() {
            return Ok(Some(inverse.scaled(&constant.recip())));
        }
        let vouched = if is_never_zero {
            Signs::of(Relation::Unequal)
        } else {
            Signs::ANY
        };
        let signs = region.signs_of(&top, meter)?.intersection(vouched);
        if !signs.excludes_zero() {
            return Ok(None);
        }
        let variable = self.first + self.divisors.len() as u32;
        self.divisors.push((top, signs));
        Ok(Some(inverse.times(&Poly::variable(variable))))
    }
}
