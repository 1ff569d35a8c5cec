//! A distribution, as the engine finds it.

use num_bigint::BigUint;
use num_traits::Zero;
use rayon::prelude::*;

use crate::algebra::{Exact, sum_of_fractions};
use crate::budget::Meter;
use crate::evaluation::Evaluated;

/// Distinct values, ascending, with weights that their probabilities are proportional to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frequencies {
    pub points: Vec<(Exact, BigUint)>,
}

impl Frequencies {
    /// Equal values are merged.
    pub fn new(mut points: Vec<(Exact, BigUint)>) -> Self {
        points.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
        points.dedup_by(|later, kept| {
            let equal = later.0 == kept.0;
            if equal {
                kept.1 += &later.1;
            }
            equal
        });
        Self { points }
    }

    pub fn total(&self) -> BigUint {
        self.points.iter().map(|(_, weight)| weight).sum()
    }

    pub fn mean(&self, meter: &Meter) -> Evaluated<Exact> {
        let terms = self
            .points
            .iter()
            .map(|(value, weight)| value * &weight.clone().into());
        Ok(&sum_of_fractions(terms, meter)? / &self.total().into())
    }

    /// Takes this much probability off the value 0, where the excluded assignments were sent.
    pub fn without_zeros(mut self, excluded: &Exact) -> Self {
        // The weights may cover fewer groups than the exclusion does, and then need a finer unit.
        let (weight, unit) = (excluded * &self.total().into()).parts();
        for (value, own) in &mut self.points {
            *own *= unit.magnitude();
            if value.is_zero() {
                *own -= weight.magnitude();
            }
        }
        self.points.retain(|(_, weight)| !weight.is_zero());
        self
    }
}
