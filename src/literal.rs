//! Written numbers to exact rationals, for cells, flags and formulas alike.

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::limits;

/// Why text is not a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum BadNumber {
    #[error("is not a number")]
    Malformed,
    #[error("has more than {} digits, the limit", limits::WRITTEN_DIGITS)]
    TooManyDigits,
    #[error("has an exponent beyond ±{}, the limit", limits::WRITTEN_EXPONENT)]
    ExponentTooLarge,
}

/// Reads an unsigned decimal such as `12`, `.5` or `1.5e-3`.
pub fn decimal(text: &str) -> Result<BigRational, BadNumber> {
    let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let magnitude = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let digits = format!("{whole}{fraction}");
    if digits.is_empty() || magnitude.is_empty() || !all_digits(&digits) || !all_digits(magnitude) {
        return Err(BadNumber::Malformed);
    }
    if digits.len() > limits::WRITTEN_DIGITS {
        return Err(BadNumber::TooManyDigits);
    }
    let exponent = (exponent.parse::<i32>().ok())
        .filter(|exponent| exponent.unsigned_abs() <= limits::WRITTEN_EXPONENT)
        .ok_or(BadNumber::ExponentTooLarge)?;
    let numerator: BigInt = digits.parse().map_err(|_| BadNumber::Malformed)?;
    let shift = exponent - fraction.len() as i32;
    let scale = BigInt::from(10).pow(shift.unsigned_abs());
    Ok(if shift >= 0 {
        BigRational::from_integer(numerator * scale)
    } else {
        BigRational::new(numerator, scale)
    })
}
