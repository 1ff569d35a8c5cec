//! Greatest common divisors by Lehmer's method. `num-bigint` goes bit by bit, which would dominate.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// Never negative.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (larger, smaller) = if a.magnitude() >= b.magnitude() {
        (a, b)
    } else {
        (b, a)
    };
    if smaller.is_zero() {
        return larger.magnitude().clone().into();
    }
    if smaller.bits() == 1 {
        return 1.into();
    }
    let (mut a, mut b) = (
        smaller.magnitude().clone(),
        larger.magnitude() % smaller.magnitude(),
    );
    loop {
        match b.to_u64() {
            Some(0) => return a.into(),
            Some(small) => {
                return small
                    .gcd(
                        &(a % small)
                            .to_u64()
                            .expect("a remainder is below its divisor"),
                    )
                    .into();
            }
            None => (a, b) = step(a, b),
        }
    }
}

/// Runs Euclid's algorithm on the leading bits for as long as they decide its quotients.
fn step(a: BigUint, b: BigUint) -> (BigUint, BigUint) {
    let leading = |number: &BigUint| {
        (number >> (a.bits() - 61))
            .to_i64()
            .expect("at most 61 bits are left")
    };
    let (mut x, mut y) = (leading(&a), leading(&b));
    let [mut p, mut q, mut r, mut s] = [1i64, 0, 0, 1];
    while y + r != 0 && y + s != 0 {
        let quotient = (x + p) / (y + r);
        if quotient != (x + q) / (y + s) {
            break;
        }
        [p, q, r, s] = [r, s, p - quotient * r, q - quotient * s];
        (x, y) = (y, x - quotient * y);
    }
    if q == 0 {
        let remainder = a % &b;
        return (b, remainder);
    }
    let (a, b) = (BigInt::from(a), BigInt::from(b));
    (
        (&a * p + &b * q).into_parts().1,
        (a * r + b * s).into_parts().1,
    )
}
