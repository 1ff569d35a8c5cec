//! Written numbers to exact rationals, for cells, flags and formulas alike.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::limits;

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

/// An unsigned decimal that is within the limits, before any arithmetic is spent on it.
pub struct Decimal<'a> {
    whole: &'a str,
    fraction: &'a str,
    exponent: i32,
}

impl<'a> Decimal<'a> {
    /// Checks the form and the size of text such as `12`, `.5` or `1.5e-3`.
    pub fn scan(text: &'a str) -> Result<Self, BadNumber> {
        let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let magnitude = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        let digits = whole.len() + fraction.len();
        let well_formed = [whole, fraction, magnitude].into_iter().all(all_digits);
        if digits == 0 || magnitude.is_empty() || !well_formed {
            return Err(BadNumber::Malformed);
        }
        if digits > limits::WRITTEN_DIGITS {
            return Err(BadNumber::TooManyDigits);
        }
        let exponent = (exponent.parse::<i32>().ok())
            .filter(|exponent| exponent.unsigned_abs() <= limits::WRITTEN_EXPONENT)
            .ok_or(BadNumber::ExponentTooLarge)?;
        Ok(Self {
            whole,
            fraction,
            exponent,
        })
    }

    /// Its digits without zeros at either end, and the power of ten that the first stands for.
    pub fn significant(&self) -> (String, i32) {
        let all = [self.whole, self.fraction].concat();
        let digits = all.trim_start_matches('0');
        let power = self.exponent + digits.len() as i32 - self.fraction.len() as i32 - 1;
        (digits.trim_end_matches('0').to_owned(), power)
    }

    /// Digits that the number takes with its exponent written out, at most.
    pub fn length(&self) -> usize {
        self.whole.len() + self.fraction.len() + self.exponent.unsigned_abs() as usize
    }
}

/// Reads an unsigned decimal such as `12`, `.5` or `1.5e-3`.
pub fn decimal(text: &str) -> Result<BigRational, BadNumber> {
    let Decimal {
        whole,
        fraction,
        exponent,
    } = Decimal::scan(text)?;
    let digits = format!("{whole}{fraction}");
    let numerator: BigInt = digits.parse().map_err(|_| BadNumber::Malformed)?;
    let shift = exponent - fraction.len() as i32;
    let scale = BigInt::from(10).pow(shift.unsigned_abs());
    Ok(if shift >= 0 {
        BigRational::from_integer(numerator * scale)
    } else {
        BigRational::new(numerator, scale)
    })
}
