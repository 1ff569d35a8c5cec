//! Division by polynomials that are never zero: each reciprocal is one more variable.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::exact::Exact;
use super::poly::{Monomial, Poly, merged, without};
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

    /// The numbers of the divisors in it, the commonest first. Once a divisor that most terms share
    /// is cleared, the others can often cancel one by one.
    fn occurring(&self, poly: &Poly<Exact>) -> Vec<usize> {
        let numbers = poly
            .variables()
            .filter_map(|variable| variable.checked_sub(self.first));
        (numbers.sorted().dedup_with_count())
            .sorted_by_key(|&(count, _)| Reverse(count))
            .map(|(_, number)| number as usize)
            .collect()
    }

    /// The same value, in which a reciprocal has cancelled every coefficient that is a multiple of its divisor.
    fn cancelled(
        &self,
        poly: Poly<Exact>,
        number: usize,
        meter: &Meter,
    ) -> Result<Poly<Exact>, Limit> {
        let (reciprocal, divisor) = (self.first + number as u32, &self.divisors[number].0);
        let divided: FxHashSet<u32> = divisor.variables().collect();
        meter.charge(poly.weight())?;
        // Each coefficient is a polynomial in the divisor's variables, under a power of the reciprocal and a monomial in the rest.
        let mut coefficients: BTreeMap<(usize, Monomial), Vec<(Monomial, Exact)>> = BTreeMap::new();
        let mut kept = Vec::new();
        for (monomial, value) in poly.into_terms() {
            let power = monomial.iter().filter(|&&own| own == reciprocal).count();
            if power == 0 {
                kept.push((monomial, value));
                continue;
            }
            let (inner, outer) = (monomial.into_iter()).partition(|own| divided.contains(own));
            (coefficients.entry((power, outer)).or_default()).push((inner, value));
        }
        while let Some(((power, outer), terms)) = coefficients.pop_last() {
            let coefficient = Poly::from_terms(terms);
            if power > 0
                && let Some(quotient) = coefficient.divided_by(divisor, meter)?
            {
                let lower = (power - 1, without(&outer, &[reciprocal]));
                (coefficients.entry(lower).or_default()).extend(quotient.into_terms());
            } else {
                let terms = coefficient.into_terms().into_iter();
                kept.extend(terms.map(|(inner, value)| (merged(&inner, &outer), value)));
            }
        }
        Ok(Poly::from_terms(kept))
    }

    /// The same value, with what cancels easily cancelled.
    pub fn reduced(&self, poly: Poly<Exact>, meter: &Meter) -> Result<Poly<Exact>, Limit> {
        (self.occurring(&poly).into_iter())
            .try_fold(poly, |poly, number| self.cancelled(poly, number, meter))
    }

    fn cleared(&self, poly: &Poly<Exact>, meter: &Meter) -> Result<Cleared, Limit> {
        let mut cleared = Cleared {
            top: poly.clone(),
            bottom: Vec::new(),
        };
        for number in self.occurring(poly) {
            let (top, power) = self.cancelled(cleared.top, number, meter)?.with_ratio_for(
                self.first + number as u32,
                &Poly::one(),
                &self.divisors[number].0,
                meter,
            )?;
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
