//! Several sums as the digits of one whole number, so that merging equal numbers merges equal states.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::algebra::Exact;
use crate::budget::caps;
use crate::engine::space::measure_of;

/// What each item, a member or a group, adds to a sum under each of its options.
pub type Summands = Vec<Vec<Exact>>;

pub struct Packing {
    /// What each item adds to the packed number under each option. None is negative.
    pub shifts: Vec<Vec<BigInt>>,
    /// How many values each digit can have, the lowest first.
    radices: Vec<BigInt>,
    /// Each sum is a constant, plus any digit times a step.
    sums: Vec<(Exact, Option<(usize, Exact)>)>,
}

impl Packing {
    /// `options` has each item's number of options. `counts` says how many items take each, if that is fixed.
    /// `None` if the whole numbers would be too long.
    pub fn new(sums: Vec<Summands>, options: &[usize], counts: Option<&[usize]>) -> Option<Self> {
        let mut digits: Vec<Vec<Vec<BigInt>>> = Vec::new();
        let mut digit_of = |(constant, step, whole): (Exact, Exact, Vec<Vec<BigInt>>)| {
            if whole.iter().flatten().all(Zero::is_zero) {
                return (constant, None);
            }
            let known = digits.iter().position(|digit| *digit == whole);
            digits.extend(known.is_none().then_some(whole));
            (constant, Some((known.unwrap_or(digits.len() - 1), step)))
        };
        let sums = sums
            .into_iter()
            .map(|sum| reduced(sum, counts).map(&mut digit_of))
            .collect::<Option<_>>()?;
        let mut shifts = options
            .iter()
            .map(|&options| vec![BigInt::ZERO; options])
            .collect_vec();
        let (mut radices, mut unit) = (Vec::new(), BigInt::one());
        let cells = options.iter().sum::<usize>() as u64;
        for digit in &digits {
            if unit.bits() * cells > caps::COMMON_DENOMINATOR_BITS {
                return None;
            }
            for (shift, own) in shifts.iter_mut().flatten().zip(digit.iter().flatten()) {
                *shift += own * &unit;
            }
            let widest = |(option, &count): (usize, &usize)| {
                digit
                    .iter()
                    .map(|own| &own[option])
                    .sorted()
                    .rev()
                    .take(count)
                    .sum::<BigInt>()
            };
            let span: BigInt = match counts {
                Some(counts) => counts.iter().enumerate().map(widest).sum(),
                None => digit.iter().filter_map(|own| own.iter().max()).sum(),
            };
            radices.push(span + 1);
            unit *= &radices[radices.len() - 1];
        }
        Some(Self {
            shifts,
            radices,
            sums,
        })
    }

    pub fn is_one_sum(&self) -> bool {
        self.radices.len() <= 1
    }

    /// The packed number is less than this.
    pub fn slots(&self) -> BigInt {
        self.radices.iter().product()
    }

    pub fn unpacked(&self, mut packed: BigInt) -> Vec<Exact> {
        let mut digits = Vec::with_capacity(self.radices.len());
        for radix in &self.radices[..self.radices.len().saturating_sub(1)] {
            let (rest, digit) = packed.div_rem(radix);
            digits.push(Exact::from(digit));
            packed = rest;
        }
        digits.push(packed.into());
        let value = |(constant, varying): &(Exact, Option<(usize, Exact)>)| match varying {
            Some((digit, step)) => constant + &(step * &digits[*digit]),
            None => constant.clone(),
        };
        self.sums.iter().map(value).collect()
    }
}

/// A constant, a step, and the least natural numbers that give the sum with those. Sums that are linear
/// functions of each other get the same numbers.
fn reduced(
    mut sum: Summands,
    counts: Option<&[usize]>,
) -> Option<(Exact, Exact, Vec<Vec<BigInt>>)> {
    // The constant adds up cells, and so can have their common denominator.
    measure_of(sum.iter().flatten()).ok()?;
    let mut constant = Exact::ZERO;
    // What an item adds under every option is constant; and so, with fixed counts, is what every item adds under one.
    let mut take_out =
        |sum: &mut Summands, by_option: bool, base: &dyn Fn(Vec<&Exact>) -> Option<&Exact>| {
            let lines = if by_option {
                counts.map_or(0, <[_]>::len)
            } else {
                sum.len()
            };
            for line in 0..lines {
                let (mut cells, times) = match counts.filter(|_| by_option) {
                    Some(counts) => (
                        sum.iter_mut().map(|own| &mut own[line]).collect_vec(),
                        counts[line],
                    ),
                    None => (sum[line].iter_mut().collect_vec(), 1),
                };
                let base = base(cells.iter().map(|cell| &**cell).collect())
                    .cloned()
                    .unwrap_or(Exact::ZERO);
                cells.iter_mut().for_each(|cell| {
                    **cell = if times == 0 {
                        Exact::ZERO
                    } else {
                        &**cell - &base
                    }
                });
                constant = &constant + &(&base * &times.into());
            }
        };
    take_out(&mut sum, false, &|cells| cells.first().copied());
    take_out(&mut sum, true, &|cells| cells.first().copied());
    let is_falling = sum
        .iter()
        .flatten()
        .find(|cell| !cell.is_zero())
        .is_some_and(|cell| cell.sign().is_lt());
    take_out(&mut sum, counts.is_some(), &|cells| {
        if is_falling {
            cells.into_iter().max()
        } else {
            cells.into_iter().min()
        }
    });
    let measure = measure_of(sum.iter().flatten()).ok()?;
    let step = if is_falling { -&measure } else { measure };
    let whole = sum
        .iter()
        .map(|own| own.iter().map(|cell| (cell / &step).parts().0).collect())
        .collect();
    Some((constant, step, whole))
}
