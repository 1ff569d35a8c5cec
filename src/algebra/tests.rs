//! The fast arithmetic against `num`'s own.

use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

use super::exact::Exact;
use super::gcd::gcd;

/// Mostly at the edges of the machine widths, where the representation changes.
fn integer(random: &mut Rng) -> BigInt {
    let magnitude = match random.u8(..4) {
        0 => BigInt::from(random.u8(..13)),
        1 => BigInt::from(random.u64(..) >> random.u32(..64)),
        2 => {
            (BigInt::from(1) << [31, 32, 62, 63, 64, 127, 128][random.usize(..7)])
                + random.i8(-2..=2)
        }
        _ => (0..random.u8(1..6)).fold(BigInt::from(1), |product, _| product * random.u64(..)),
    };
    if random.bool() { -magnitude } else { magnitude }
}

fn rational(random: &mut Rng) -> BigRational {
    let denominator = Some(integer(random)).filter(|bottom| !bottom.is_zero() && random.bool());
    BigRational::new(integer(random), denominator.unwrap_or(1.into()))
}

#[test]
fn exact_agrees_with_big_rational_in_value_and_in_form() {
    let mut random = Rng::with_seed(1);
    for _ in 0..20_000 {
        let (a, b) = (rational(&mut random), rational(&mut random));
        let (x, y) = (Exact::from(&a), Exact::from(&b));
        let mut results = vec![
            (&x + &y, &a + &b),
            (&x - &y, &a - &b),
            (&x * &y, &a * &b),
            (x.floor(), a.floor()),
            (x.pow(3), a.pow(3)),
            (&x - &x, &a * BigInt::ZERO),
        ];
        results.extend((!b.is_zero()).then(|| (&x / &y, &a / &b)));
        for (fast, slow) in results {
            assert_eq!(
                fast.parts(),
                (slow.numer().clone(), slow.denom().clone()),
                "{a} and {b}"
            );
            assert_eq!(
                fast,
                Exact::from(&slow),
                "equal numbers must compare equal: {a} and {b}"
            );
        }
        assert_eq!(x.cmp(&y), a.cmp(&b), "{a} and {b}");
    }
}

#[test]
fn lehmer_agrees_with_the_binary_method() {
    let mut random = Rng::with_seed(2);
    for _ in 0..5_000 {
        let mut product = || {
            (0..random.u8(1..5))
                .map(|_| integer(&mut random))
                .product::<BigInt>()
        };
        let shared = product();
        let (a, b) = (product() * &shared, product() * &shared);
        assert_eq!(gcd(&a, &b), a.gcd(&b), "{a} and {b}");
    }
}
