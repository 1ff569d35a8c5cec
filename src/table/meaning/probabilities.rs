//! The probabilities of a listed design, which a program may have rounded.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::input::limits;
use crate::table::model::error::{TableFault, within};

/// A float is right to this many digits, after the little arithmetic that makes a probability.
const FLOAT_DIGITS: u32 = 14;
/// A total that is 1 to this many digits is taken to miss it only through rounding.
const TOTAL_DIGITS: u32 = 12;

/// Weights in proportion to the probabilities that were meant. Six of 0.16666666666666666 are sixths.
pub fn meant(
    written: Vec<BigRational>,
    notes: &mut Vec<String>,
) -> Result<Vec<BigRational>, TableFault> {
    let sum = total(&written)?;
    if sum.is_one() {
        return Ok(written);
    }
    if !is_near(&sum, &BigRational::one(), TOTAL_DIGITS) {
        return Err(TableFault::ProbabilitiesDoNotAddUp(sum.to_string()));
    }
    let fractions: Vec<_> = written.iter().map(simple_fraction).collect();
    if total(&fractions).is_ok_and(|sum| sum.is_one()) {
        return Ok(fractions);
    }
    notes.push(
        "the assignments' probabilities add up to very nearly 1, so each is divided by their total"
            .to_owned(),
    );
    Ok(written)
}

fn total(weights: &[BigRational]) -> Result<BigRational, TableFault> {
    weights
        .iter()
        .try_fold(BigRational::zero(), |total, weight| {
            let total = total + weight;
            within(
                total.denom().bits() as usize,
                limits::PROBABILITY_BITS,
                "binary digits in a common denominator",
            )
            .map(|()| total)
        })
}

fn is_near(number: &BigRational, target: &BigRational, digits: u32) -> bool {
    (number - target).abs() * BigInt::from(10).pow(digits) <= *target
}

/// The first convergent of the number's continued fraction that is near enough to have been rounded to it.
fn simple_fraction(number: &BigRational) -> BigRational {
    let (mut top, mut bottom) = (number.numer().clone(), number.denom().clone());
    let [mut earlier, mut latest] =
        [(0, 1), (1, 0)].map(|(p, q)| (BigInt::from(p), BigInt::from(q)));
    loop {
        let term = &top / &bottom;
        let next = (
            &term * &latest.0 + &earlier.0,
            &term * &latest.1 + &earlier.1,
        );
        let convergent = BigRational::new_raw(next.0.clone(), next.1.clone());
        // The last convergent is the number itself, so `bottom` is never 0.
        if is_near(&convergent, number, FLOAT_DIGITS) {
            return convergent;
        }
        (earlier, latest) = (latest, next);
        (top, bottom) = (bottom.clone(), top - term * bottom);
    }
}
