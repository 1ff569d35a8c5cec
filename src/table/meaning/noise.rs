//! Floating-point noise: digits that arithmetic left at the end of a number, where they break ties.

use std::ops::RangeInclusive;

use itertools::Itertools;

use crate::table::format::grid::Cell;
use crate::table::format::spelling::Spelling;
use crate::table::model::error::quoted;

/// How many significant digits programs write for a float that has no short form.
const FLOAT_DIGITS: RangeInclusive<usize> = 14..=21;
/// Zeros or nines in a row, as in 0.2000000000000002. About one number in 10^8 has so many by chance.
const RUN: usize = 9;
/// Significant digits that are compared.
const KEPT: usize = 17;

/// The numbers that are long enough to hold noise.
#[derive(Default)]
pub struct LongNumbers<'a> {
    /// Each with the power of ten of its first digit, and its first `KEPT` digits with its sign.
    numbers: Vec<(i32, i64, Cell<'a>)>,
    /// The first that is very near a short decimal, with the same power.
    nearly_round: Option<(i32, Cell<'a>)>,
}

impl<'a> LongNumbers<'a> {
    pub fn add(&mut self, cell: Cell<'a>, spelling: &Spelling) {
        if spelling.length < *FLOAT_DIGITS.start() {
            return;
        }
        let Some((digits, power)) = spelling.decimal().map(|decimal| decimal.significant()) else {
            return;
        };
        let is_whole = digits.len() as i32 <= power + 1;
        if is_whole || !FLOAT_DIGITS.contains(&digits.len()) {
            return;
        }
        let mut runs = digits.bytes().dedup_with_count();
        if runs.any(|(length, digit)| length >= RUN && b"09".contains(&digit)) {
            self.nearly_round.get_or_insert((power, cell));
        }
        let padded = digits.bytes().chain(std::iter::repeat(b'0')).take(KEPT);
        let size = padded.fold(0, |size, digit| 10 * size + i64::from(digit - b'0'));
        self.numbers
            .push((power, if spelling.negative { -size } else { size }, cell));
    }

    pub fn note(mut self) -> Option<String> {
        // Among more numbers, two come nearer by chance, so the gap that counts narrows from the 12th digit to the 16th.
        let count = self.numbers.len() as i64;
        let gap = (10i64.pow(12) / (count * count).max(1)).clamp(10, 100_000);
        self.numbers
            .sort_by_key(|&(power, digits, _)| (power, digits));
        let pair = (self.numbers.iter().tuple_windows())
            .find(|(low, high)| low.0 == high.0 && (1..=gap).contains(&(high.1 - low.1)));
        let place = |cell: Cell| format!("{} on line {}", quoted(cell.text), cell.line);
        let (power, sign) = match (pair, self.nearly_round) {
            (Some((low, high)), _) => (
                low.0,
                format!(
                    "{} and {} differ only in their last digits",
                    place(low.2),
                    place(high.2)
                ),
            ),
            (_, Some((power, cell))) => (
                power,
                format!(
                    "{} differs from a short decimal only in its last digits",
                    place(cell)
                ),
            ),
            _ => return None,
        };
        Some(format!(
            "{sign}; if that is floating-point noise, it breaks ties, so round the column first, as with round(x, {})",
            (RUN as i32 - 2 - power).max(0)
        ))
    }
}
