//! Sparse polynomials in numbered variables.

use std::collections::hash_map::Entry;

use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::exact::Exact;
use crate::budget::{Limit, Meter, caps};

/// A product of variables, ascending, with each repeated as often as its exponent.
pub type Monomial = SmallVec<[u32; 4]>;

/// Products with more terms than this merge like terms as they go, to save memory.
const LARGE_PRODUCT: usize = 4096;

/// Monomials up to this degree cost about the same.
const SHORT_MONOMIAL: usize = 8;

pub trait Coefficient: Clone + PartialEq + From<Exact> {
    fn is_zero(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// See [`Exact::weight`].
    fn weight(&self) -> u64;
}

impl Coefficient for Exact {
    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn weight(&self) -> u64 {
        self.weight()
    }
}

/// Its terms are in ascending order of monomial, and none is zero, so equal polynomials are `==`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Poly<C> {
    terms: Vec<(Monomial, C)>,
}

/// The product of two monomials.
pub fn merged(a: &[u32], b: &[u32]) -> Monomial {
    if let (&[a], &[b]) = (a, b) {
        return Monomial::from_buf_and_len([a.min(b), a.max(b), 0, 0], 2);
    }
    let mut product = Monomial::from_slice(a);
    product.extend_from_slice(b);
    if a.last() > b.first() {
        product.sort();
    }
    product
}

/// The factors of `a` that are left after cancelling those of `b`.
pub fn without(a: &[u32], b: &[u32]) -> Monomial {
    let pairs = a.iter().merge_join_by(b, Ord::cmp);
    pairs.filter_map(|pair| pair.just_left().copied()).collect()
}

impl<C: Coefficient> Poly<C> {
    pub const ZERO: Self = Self { terms: Vec::new() };

    pub fn term(monomial: &[u32], coefficient: C) -> Self {
        if coefficient.is_zero() {
            Self::ZERO
        } else {
            Self {
                terms: vec![(Monomial::from_slice(monomial), coefficient)],
            }
        }
    }

    pub fn constant(value: C) -> Self {
        Self::term(&[], value)
    }

    pub fn one() -> Self {
        Self::constant(Exact::ONE.into())
    }

    pub fn variable(variable: u32) -> Self {
        Self::term(&[variable], Exact::ONE.into())
    }

    pub fn from_terms(mut terms: Vec<(Monomial, C)>) -> Self {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, kept| {
            let like = later.0.iter().eq(&kept.0);
            if like {
                kept.1 = kept.1.plus(&later.1);
            }
            like
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { terms }
    }

    pub fn terms(&self) -> &[(Monomial, C)] {
        &self.terms
    }

    pub fn into_terms(self) -> Vec<(Monomial, C)> {
        self.terms
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<C> {
        match self.terms.as_slice() {
            [] => Some(Exact::ZERO.into()),
            [(monomial, value)] if monomial.is_empty() => Some(value.clone()),
            _ => None,
        }
    }

    pub fn degree(&self) -> usize {
        self.terms
            .iter()
            .map(|(monomial, _)| monomial.len())
            .max()
            .unwrap_or(0)
    }

    /// Every occurrence of a variable, with repeats.
    pub fn variables(&self) -> impl Iterator<Item = u32> + '_ {
        self.terms
            .iter()
            .flat_map(|(monomial, _)| monomial.iter().copied())
    }

    pub fn weight(&self) -> u64 {
        self.terms
            .iter()
            .map(|(monomial, value)| value.weight() + monomial.len() as u64 / 16)
            .sum()
    }

    pub fn plus(&self, other: &Self) -> Self {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        for pair in self
            .terms
            .iter()
            .merge_join_by(&other.terms, |a, b| a.0.cmp(&b.0))
        {
            match pair {
                EitherOrBoth::Left(term) | EitherOrBoth::Right(term) => terms.push(term.clone()),
                EitherOrBoth::Both(a, b) => {
                    terms.extend(
                        Some(a.1.plus(&b.1))
                            .filter(|sum| !sum.is_zero())
                            .map(|sum| (a.0.clone(), sum)),
                    );
                }
            }
        }
        Self { terms }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub fn negated(&self) -> Self {
        self.scaled(&Exact::from(-1i64).into())
    }

    pub fn scaled(&self, factor: &C) -> Self {
        if factor.is_zero() {
            return Self::ZERO;
        }
        Self {
            terms: self
                .terms
                .iter()
                .map(|(monomial, value)| (monomial.clone(), value.times(factor)))
                .collect(),
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        self.times_by(other, |a, b| Some(merged(a, b)))
    }

    /// A product in which `multiply` may simplify monomials, or find that they vanish.
    pub fn times_by(
        &self,
        other: &Self,
        multiply: impl Fn(&[u32], &[u32]) -> Option<Monomial>,
    ) -> Self {
        let products = (self.terms.iter().cartesian_product(&other.terms))
            .filter_map(|(a, b)| Some((multiply(&a.0, &b.0)?, a.1.times(&b.1))));
        if self.terms.len() * other.terms.len() <= LARGE_PRODUCT {
            return Self::from_terms(products.collect());
        }
        let mut sums: FxHashMap<Monomial, C> = FxHashMap::default();
        for (monomial, value) in products {
            match sums.entry(monomial) {
                Entry::Occupied(mut sum) => *sum.get_mut() = sum.get().plus(&value),
                Entry::Vacant(place) => drop(place.insert(value)),
            }
        }
        Self::from_terms(sums.into_iter().collect())
    }

    /// Charges for a product before it is made, and refuses one that could exhaust memory.
    pub fn afford_product(&self, other: &Self, meter: &Meter) -> Result<(), Limit> {
        // Long monomials live on the heap, and are slow to merge, hash and sort.
        let each = 1 + (self.degree() + other.degree()).saturating_sub(SHORT_MONOMIAL) as u64;
        meter.charge(
            self.weight()
                .saturating_mul(other.weight())
                .saturating_mul(each),
        )?;
        if self.terms.len().saturating_mul(other.terms.len()) > 8 * caps::TERMS
            || self.terms.len().max(other.terms.len()) > caps::TERMS
        {
            return Err(Limit::Terms);
        }
        Ok(())
    }

    /// The polynomial with each variable replaced by `image` of it.
    pub fn substituted(
        &self,
        meter: &Meter,
        mut image: impl FnMut(u32) -> Result<Self, Limit>,
    ) -> Result<Self, Limit> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in &self.terms {
            let mut product = Self::constant(coefficient.clone());
            for &variable in monomial {
                let factor = image(variable)?;
                product.afford_product(&factor, meter)?;
                product = product.times(&factor);
            }
            terms.extend(product.terms);
            if terms.len() > 2 * caps::TERMS {
                terms = Self::from_terms(terms).terms;
                if terms.len() > caps::TERMS {
                    return Err(Limit::Terms);
                }
            }
        }
        Ok(Self::from_terms(terms))
    }
}

impl Poly<Exact> {
    pub fn at(&self, point: &[Exact]) -> Exact {
        let mut total = Exact::ZERO;
        for (monomial, coefficient) in &self.terms {
            if monomial
                .iter()
                .all(|&variable| !point[variable as usize].is_zero())
            {
                total = &total
                    + &monomial
                        .iter()
                        .fold(coefficient.clone(), |product, &variable| {
                            &product * &point[variable as usize]
                        });
            }
        }
        total
    }
}
