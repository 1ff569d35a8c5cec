//! Small helpers on `BigRational`.

use std::cmp::Ordering;

use num_rational::BigRational;

pub fn whole(number: impl Into<num_bigint::BigInt>) -> BigRational {
    BigRational::from_integer(number.into())
}

pub fn truth(value: bool) -> BigRational {
    whole(u8::from(value))
}

/// `Ratio::cmp` recurses once for each term of a continued fraction, which a long number overflows.
pub fn compare(a: &BigRational, b: &BigRational) -> Ordering {
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

pub fn bits(number: &BigRational) -> u64 {
    number.numer().bits().max(number.denom().bits())
}
