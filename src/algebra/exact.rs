//! Rationals that stay in machine words for as long as they fit.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::gcd::gcd;

/// Always in lowest terms with a positive denominator, and `Small` whenever both parts fit, so that
/// equal numbers have equal representations. `i64::MIN` counts as not fitting: it cannot be negated.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Exact(Repr);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, i64),
    Big(Arc<(BigInt, BigInt)>),
}
use Repr::{Big, Small};

impl Exact {
    pub const ZERO: Self = Self(Small(0, 1));
    pub const ONE: Self = Self(Small(1, 1));

    /// `denominator` must be positive.
    pub fn ratio(numerator: BigInt, denominator: BigInt) -> Self {
        let common = gcd(&numerator, &denominator);
        Self::reduced(exactly(numerator, &common), exactly(denominator, &common))
    }

    fn reduced(numerator: BigInt, denominator: BigInt) -> Self {
        match (numerator.to_i64(), denominator.to_i64()) {
            (Some(top), Some(bottom)) if top != i64::MIN => Self(Small(top, bottom)),
            _ => Self(Big(Arc::new((numerator, denominator)))),
        }
    }

    #[inline]
    fn reduced_wide(numerator: i128, denominator: i128) -> Self {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(top), Ok(bottom)) if top != i64::MIN => Self(Small(top, bottom)),
            _ => Self::reduced(numerator.into(), denominator.into()),
        }
    }

    /// The numerator and the denominator.
    pub fn parts(&self) -> (BigInt, BigInt) {
        match &self.0 {
            Small(top, bottom) => ((*top).into(), (*bottom).into()),
            Big(parts) => (**parts).clone(),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1, 1))
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, bottom) => *bottom == 1,
            Big(parts) => parts.1.is_one(),
        }
    }

    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(top, 1) => Some(top),
            _ => None,
        }
    }

    /// How the number compares with zero.
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Small(top, _) => top.cmp(&0),
            Big(parts) => parts.0.cmp(&BigInt::ZERO),
        }
    }

    pub fn abs(&self) -> Self {
        if self.sign().is_lt() {
            -self
        } else {
            self.clone()
        }
    }

    pub fn floor(&self) -> Self {
        match &self.0 {
            Small(top, bottom) => top.div_euclid(*bottom).into(),
            Big(parts) => parts.0.div_floor(&parts.1).into(),
        }
    }

    /// The number must not be zero.
    pub fn recip(&self) -> Self {
        assert!(!self.is_zero(), "callers rule out division by zero");
        match &self.0 {
            Small(top, bottom) => Self(Small(bottom * top.signum(), top.abs())),
            Big(parts) => Self::reduced(&parts.1 * parts.0.signum(), parts.0.abs()),
        }
    }

    pub fn pow(&self, exponent: u32) -> Self {
        if let Small(top, bottom) = self.0
            && let (Some(top), Some(bottom)) =
                (top.checked_pow(exponent), bottom.checked_pow(exponent))
        {
            return Self::reduced_wide(top.into(), bottom.into());
        }
        let (top, bottom) = self.parts();
        Self::reduced(top.pow(exponent), bottom.pow(exponent))
    }

    /// The length of the longer of the numerator and the denominator.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(top, bottom) => u64::from(64 - (top.abs() | bottom).leading_zeros()),
            Big(parts) => parts.0.bits().max(parts.1.bits()),
        }
    }

    /// An operation on two numbers takes about as many steps as the product of their weights.
    #[inline]
    pub fn weight(&self) -> u64 {
        match &self.0 {
            Small(..) => 1,
            Big(parts) => 3 + (parts.0.bits() + parts.1.bits()) / 256,
        }
    }

    /// The largest number of which both are whole multiples.
    pub fn common_measure(&self, other: &Self) -> Self {
        if let (Small(a, b), Small(c, d)) = (&self.0, &other.0) {
            return Self::reduced_wide(
                small_gcd(*a, *c).into(),
                i128::from(b / small_gcd(*b, *d)) * i128::from(*d),
            );
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Self::reduced(gcd(&a, &c), &b / gcd(&b, &d) * d)
    }

    /// The largest number of which all are whole multiples, or 1 if they are all zero.
    pub fn measure_of<'a>(numbers: impl IntoIterator<Item = &'a Self>) -> Self {
        let measure = numbers
            .into_iter()
            .fold(Self::ZERO, |measure, number| measure.common_measure(number));
        if measure.is_zero() {
            Self::ONE
        } else {
            measure
        }
    }
}

/// One division first, since the binary method is slow when the two differ much in size.
#[inline]
fn small_gcd(a: i64, b: i64) -> i64 {
    let (low, high) = (a.abs().min(b.abs()), a.abs().max(b.abs()));
    match low {
        0 => high,
        1 => 1,
        _ => (low as u64).gcd(&(high as u64 % low as u64)) as i64,
    }
}

fn exactly(number: BigInt, divisor: &BigInt) -> BigInt {
    if divisor.is_one() {
        number
    } else {
        number / divisor
    }
}

impl Add for &Exact {
    type Output = Exact;

    #[inline]
    fn add(self, other: Self) -> Exact {
        match (&self.0, &other.0) {
            (&Small(a, 1), &Small(c, 1)) => Exact::reduced_wide(i128::from(a) + i128::from(c), 1),
            (Small(0, _), _) => other.clone(),
            (&Small(a, b), &Small(c, d)) => add_small(a, b, c, d),
            _ => add_big(self.parts(), other.parts()),
        }
    }
}

fn add_small(a: i64, b: i64, c: i64, d: i64) -> Exact {
    let shared = small_gcd(b, d);
    let top = i128::from(a) * i128::from(d / shared) + i128::from(c) * i128::from(b / shared);
    match i64::try_from(top) {
        Ok(top) if top != i64::MIN => {
            let common = small_gcd(top, shared);
            Exact::reduced_wide(
                (top / common).into(),
                i128::from(b / shared) * i128::from(d / common),
            )
        }
        _ => add_big((a.into(), b.into()), (c.into(), d.into())),
    }
}

fn add_big((a, b): (BigInt, BigInt), (c, d): (BigInt, BigInt)) -> Exact {
    let shared = gcd(&b, &d);
    let b = exactly(b, &shared);
    let top = a * exactly(d.clone(), &shared) + c * &b;
    if top.is_zero() {
        return Exact::ZERO;
    }
    let common = gcd(&top, &shared);
    Exact::reduced(exactly(top, &common), b * exactly(d, &common))
}

impl Mul for &Exact {
    type Output = Exact;

    #[inline]
    fn mul(self, other: Self) -> Exact {
        match (&self.0, &other.0) {
            (&Small(a, 1), &Small(c, 1)) => Exact::reduced_wide(i128::from(a) * i128::from(c), 1),
            (Small(1, 1), _) => other.clone(),
            (_, Small(1, 1)) => self.clone(),
            (&Small(a, b), &Small(c, d)) => {
                let (ad, cb) = (small_gcd(a, d), small_gcd(c, b));
                Exact::reduced_wide(
                    i128::from(a / ad) * i128::from(c / cb),
                    i128::from(b / cb) * i128::from(d / ad),
                )
            }
            _ => multiply_big(self.parts(), other.parts()),
        }
    }
}

fn multiply_big((a, b): (BigInt, BigInt), (c, d): (BigInt, BigInt)) -> Exact {
    let (ad, cb) = (gcd(&a, &d), gcd(&c, &b));
    Exact::reduced(
        exactly(a, &ad) * exactly(c, &cb),
        exactly(b, &cb) * exactly(d, &ad),
    )
}

impl Neg for &Exact {
    type Output = Exact;

    fn neg(self) -> Exact {
        match &self.0 {
            Small(top, bottom) => Exact(Small(-top, *bottom)),
            Big(parts) => Exact::reduced(-&parts.0, parts.1.clone()),
        }
    }
}

impl Sub for &Exact {
    type Output = Exact;

    fn sub(self, other: Self) -> Exact {
        Add::add(self, &-other)
    }
}

impl Div for &Exact {
    type Output = Exact;

    fn div(self, other: Self) -> Exact {
        Mul::mul(self, &other.recip())
    }
}

impl Ord for Exact {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) {
            return (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)));
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for Exact {
    fn from(number: i64) -> Self {
        Self::reduced_wide(number.into(), 1)
    }
}

impl From<usize> for Exact {
    fn from(number: usize) -> Self {
        Self::reduced_wide(number as i128, 1)
    }
}

impl From<bool> for Exact {
    fn from(truth: bool) -> Self {
        Self(Small(truth.into(), 1))
    }
}

impl From<BigInt> for Exact {
    fn from(number: BigInt) -> Self {
        Self::reduced(number, BigInt::one())
    }
}

impl From<BigUint> for Exact {
    fn from(number: BigUint) -> Self {
        BigInt::from(number).into()
    }
}

impl From<&BigRational> for Exact {
    fn from(number: &BigRational) -> Self {
        match (number.numer().to_i64(), number.denom().to_i64()) {
            (Some(top), Some(bottom)) => Self::reduced_wide(top.into(), bottom.into()),
            _ => Self::reduced(number.numer().clone(), number.denom().clone()),
        }
    }
}

impl From<&Exact> for BigRational {
    fn from(number: &Exact) -> Self {
        let (numerator, denominator) = number.parts();
        BigRational::new_raw(numerator, denominator)
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        BigRational::from(self).fmt(out)
    }
}
