//! Exact values, and how they are shown.

use std::borrow::Cow;
use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Serialize, Serializer};

use crate::language::typed::Type;

/// Significant digits in a decimal.
const DIGITS: usize = 7;
/// A numerator or denominator with more digits is shortened.
const LONG: usize = 24;

/// An exact value. It displays, and is written to JSON, as `-27/7`, `5`, `true` or `false`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A rational in lowest terms.
    Number(BigRational),
    /// A truth value.
    Truth(bool),
}

impl Value {
    pub(crate) fn of_type(ty: Type, value: BigRational) -> Self {
        if ty == Type::Truth {
            Value::Truth(!value.is_zero())
        } else {
            Value::Number(value)
        }
    }

    /// The number, unless this is a truth value.
    pub fn as_number(&self) -> Option<&BigRational> {
        match self {
            Value::Number(number) => Some(number),
            Value::Truth(_) => None,
        }
    }

    /// The exact value, with the middle of a very long numerator or denominator left out.
    pub(crate) fn brief(&self) -> String {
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

impl From<&crate::algebra::Exact> for Value {
    fn from(number: &crate::algebra::Exact) -> Self {
        Value::Number(number.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Number(number) => number.fmt(out),
            Value::Truth(truth) => truth.fmt(out),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl JsonSchema for Value {
    fn schema_name() -> Cow<'static, str> {
        "Value".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "An exact rational in lowest terms, or a truth value.",
            "type": "string",
            "pattern": "^(-?[0-9]+(/[0-9]+)?|true|false)$",
        })
    }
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
