//! The integer types that a program can run in.

use std::hash::Hash;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

/// Machine integers wrap and are not checked: a program runs in one only if its bound fits. Sums and
/// products are exact modulo the word size, so a partial sum may wrap on the way to a value that fits.
pub trait Lane: Clone + Ord + Hash + From<i8> + Into<BigInt> + Send + Sync {
    fn from_big(number: &BigInt) -> Self;
    fn add_to(self, sum: &mut BigInt);
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn magnitude(&self) -> Self;
    /// `divisor` is positive.
    fn floor_over(&self, divisor: &Self) -> Self;
}

macro_rules! machine_lane {
    ($type:ty, $narrow:ident) => {
        impl Lane for $type {
            fn from_big(number: &BigInt) -> Self {
                number
                    .$narrow()
                    .expect("the program's bound covers its constants")
            }

            fn add_to(self, sum: &mut BigInt) {
                *sum += self;
            }

            #[inline(always)]
            fn plus(&self, other: &Self) -> Self {
                self.wrapping_add(*other)
            }

            #[inline(always)]
            fn times(&self, other: &Self) -> Self {
                self.wrapping_mul(*other)
            }

            #[inline(always)]
            fn magnitude(&self) -> Self {
                self.wrapping_abs()
            }

            #[inline(always)]
            fn floor_over(&self, divisor: &Self) -> Self {
                self.div_euclid(*divisor)
            }
        }
    };
}

machine_lane!(i64, to_i64);
machine_lane!(i128, to_i128);

impl Lane for BigInt {
    fn from_big(number: &BigInt) -> Self {
        number.clone()
    }

    fn add_to(self, sum: &mut BigInt) {
        *sum += self;
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn magnitude(&self) -> Self {
        self.abs()
    }

    fn floor_over(&self, divisor: &Self) -> Self {
        self.div_floor(divisor)
    }
}
