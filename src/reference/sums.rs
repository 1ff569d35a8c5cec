//! The weighted sums that a moment is made of.

use std::collections::BTreeMap;

use num_rational::BigRational;

use crate::evaluation::Evaluated;
use crate::language::typed::Moment;

/// A moment for each value of its conditions.
pub type Classes = BTreeMap<Vec<BigRational>, Evaluated<Sums>>;

/// Weighted sums of 1, x, w and xw.
#[derive(Debug, Clone, Default)]
pub struct Sums {
    weight: BigRational,
    x: BigRational,
    w: BigRational,
    pub xw: BigRational,
}

impl Sums {
    pub fn add(&mut self, weight: &BigRational, x: &BigRational, w: &BigRational) {
        self.weight += weight;
        self.x += weight * x;
        self.w += weight * w;
        self.xw += weight * x * w;
    }

    pub fn moment(&self, moment: Moment) -> BigRational {
        let mean = |sum: &BigRational| sum / &self.weight;
        match moment {
            Moment::Mean | Moment::Probability => mean(&self.x),
            Moment::Variance | Moment::Covariance => mean(&self.xw) - mean(&self.x) * mean(&self.w),
        }
    }
}
