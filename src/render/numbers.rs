//! Exact values, shortened and rounded for people.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use crate::results::Value;

/// Significant digits in a decimal.
const DIGITS: usize = 7;

/// A numerator or denominator with more digits is shortened.
const LONG: usize = 24;

impl Value {
    /// The exact value, with the middle of a very long numerator or denominator left out.
    pub(crate) fn brief(&self) -> String {
        if let Value::Vector(entries) = self {
            return format!(
                "[{}]",
                entries
                    .iter()
                    .map(Value::brief)
                    .collect::<Vec<_>>()
                    .join(", ")
            );
        }
        if let Value::Radical(text) = self {
            return crate::input::text::shortened(text, 4 * LONG);
        }
        let cut = |digits: &str| match digits.trim_start_matches('-').len() {
            length if length > LONG => format!("{}…({length} digits)", &digits[..10]),
            _ => digits.to_owned(),
        };
        self.to_string()
            .split('/')
            .map(cut)
            .collect::<Vec<_>>()
            .join("/")
    }

    /// The brief value, with its decimal beside it unless that would only repeat it.
    pub(crate) fn readable(&self) -> String {
        match (self.brief(), self.as_number().map(decimal)) {
            (brief, Some((decimal, exact))) if brief.contains(['/', '…']) => {
                format!("{brief} {} {decimal}", if exact { "=" } else { "≈" })
            }
            (brief, _) => brief,
        }
    }
}

/// A number to seven significant digits, rounded exactly, and whether nothing was lost.
pub fn decimal(number: &BigRational) -> (String, bool) {
    if number.is_zero() {
        return ("0".to_owned(), true);
    }
    let (top, bottom) = (number.numer().abs(), number.denom());
    // The difference in length puts the leading digit within a place or two; the rest is cut below.
    let shift = DIGITS as i64 + 3 - (top.bits() as i64 - bottom.bits() as i64) * 30_103 / 100_000;
    let scale = BigInt::from(10).pow(shift.unsigned_abs() as u32);
    let (top, bottom) = if shift >= 0 {
        (top * scale, bottom.clone())
    } else {
        (top, bottom * scale)
    };
    let truncated = &top / &bottom;
    let spare = truncated.to_string().len() - DIGITS;
    let unit = BigInt::from(10).pow(spare as u32);
    let rounded: BigInt = (truncated + &unit / 2) / &unit;
    let exact = &rounded * unit * bottom == top;
    let digits = rounded.to_string();
    let exponent = (digits.len() + spare) as i64 - 1 - shift;
    let digits = digits.trim_end_matches('0');
    let pointed = |whole: usize| match digits.split_at_checked(whole) {
        Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
        _ => format!("{digits:0<whole$}"),
    };
    let shown = match exponent {
        0..=6 => pointed(exponent as usize + 1),
        -5..0 => format!(
            "0.{}{digits}",
            "0".repeat(exponent.unsigned_abs() as usize - 1)
        ),
        _ => format!("{}e{exponent}", pointed(1)),
    };
    (
        format!("{}{shown}", if number.is_negative() { "-" } else { "" }),
        exact,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_rounded_exactly() {
        for (number, shown) in [
            ("775/63", "775/63 ≈ 12.30159"),
            ("-27/7", "-27/7 ≈ -3.857143"),
            ("7/1024", "7/1024 ≈ 0.006835938"),
            ("1/4", "1/4 = 0.25"),
            ("99999999/100000000", "99999999/100000000 ≈ 1"),
            ("1/3000000", "1/3000000 ≈ 3.333333e-7"),
            ("2000001/2", "2000001/2 ≈ 1000001"),
            ("120", "120"),
            (
                "1000000000000000000000000000000",
                "1000000000…(31 digits) = 1e30",
            ),
        ] {
            assert_eq!(Value::Number(number.parse().unwrap()).readable(), shown);
        }
    }
}
