//! Fractions as whole multiples of one number.
//!
//! Each multiple is as long as the common denominator, which many short denominators can make huge.

use itertools::Itertools;
use num_bigint::BigUint;

use crate::algebra::Exact;
use crate::budget::{Limit, caps};

/// The largest number that divides the first, the first two, and so on.
pub fn running_measures<'n>(
    numbers: impl IntoIterator<Item = &'n Exact>,
) -> impl Iterator<Item = Exact> {
    numbers.into_iter().scan(Exact::ZERO, |measure, number| {
        *measure = measure.common_measure(number);
        Some(measure.clone())
    })
}

/// The largest number that divides them all, or 1 if they are all zero. It stops as soon as their
/// multiples would together be longer than they are by more than `room` bits, and takes what it uses from that.
pub fn measure_within<'n>(
    numbers: impl Iterator<Item = &'n Exact> + Clone,
    room: &mut u64,
) -> Result<Exact, Limit> {
    let (count, own_bits) = (numbers.clone()).fold((0, 0), |(count, bits), number| {
        (count + 1, bits + number.bits())
    });
    let (mut last, mut added) = (Exact::ZERO, 0);
    for measure in running_measures(numbers) {
        added = (count * measure.bits()).saturating_sub(own_bits);
        if added > *room {
            return Err(Limit::CommonDenominator);
        }
        last = measure;
    }
    *room -= added;
    Ok(if last.is_zero() { Exact::ONE } else { last })
}

/// The same, for a list that has the whole limit to itself.
pub fn measure_of<'n>(numbers: impl Iterator<Item = &'n Exact> + Clone) -> Result<Exact, Limit> {
    measure_within(numbers, &mut { caps::COMMON_DENOMINATOR_BITS })
}

/// Whole numbers in the same proportions as these, of which none is negative.
pub fn whole_weights(weights: impl IntoIterator<Item = Exact>) -> Result<Vec<BigUint>, Limit> {
    let weights = weights.into_iter().collect_vec();
    let unit = measure_of(weights.iter())?;
    let whole = |weight: &Exact| (weight / &unit).parts().0.into_parts().1;
    Ok(weights.iter().map(whole).collect())
}
