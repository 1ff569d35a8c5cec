//! One written number: its sign, fraction, decimal mark and grouped thousands.

use std::borrow::Cow;

use num_rational::BigRational;
use num_traits::Zero;

use crate::input::literal::{self, BadNumber, Decimal};
use crate::table::model::names::folded;
use crate::table::model::options::{DecimalMark, DecimalMark::Comma, DecimalMark::Point};

/// The hyphen, the true minus, and the dashes that typesetting puts in its place.
const MINUS_SIGNS: [char; 7] = ['-', '−', '–', '‐', '‑', '﹣', '－'];

const GROUP_SEPARATORS: [char; 6] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

/// A number respelled with a decimal point and no grouping, and known to be within the limits.
#[derive(PartialEq)]
pub struct Spelling<'a> {
    pub negative: bool,
    numerator: Cow<'a, str>,
    denominator: Option<Cow<'a, str>>,
    pub length: usize,
}

impl<'a> Spelling<'a> {
    pub fn new(text: &'a str, mark: DecimalMark) -> Result<Self, BadNumber> {
        let negated = text.strip_prefix(MINUS_SIGNS);
        let unsigned = negated
            .or(text.strip_prefix('+'))
            .unwrap_or(text)
            .trim_start();
        let mut parts = unsigned
            .splitn(2, '/')
            .map(|part| with_point(part.trim(), mark));
        let numerator = parts.next().ok_or(BadNumber::Malformed)??;
        let denominator = parts.next().transpose()?;
        let mut length = Decimal::scan(&numerator)?.length();
        if let Some(denominator) = &denominator {
            // `1 100/200` is a mixed number and not 1100/200.
            if unsigned
                .split('/')
                .any(|part| part.trim().contains(GROUP_SEPARATORS))
            {
                return Err(BadNumber::Malformed);
            }
            length += Decimal::scan(denominator)?.length();
        }
        Ok(Self {
            negative: negated.is_some(),
            numerator,
            denominator,
            length,
        })
    }

    /// Its digits, unless it is a fraction.
    pub fn decimal(&self) -> Option<Decimal<'_>> {
        Decimal::scan(&self.numerator)
            .ok()
            .filter(|_| self.denominator.is_none())
    }

    pub fn value(&self) -> Result<BigRational, BadNumber> {
        let mut value = literal::decimal(&self.numerator)?;
        if let Some(denominator) = &self.denominator {
            let divisor = literal::decimal(denominator)?;
            if divisor.is_zero() {
                return Err(BadNumber::Malformed);
            }
            value /= divisor;
        }
        Ok(if self.negative { -value } else { value })
    }
}

fn with_point(text: &str, mark: DecimalMark) -> Result<Cow<'_, str>, BadNumber> {
    let (decimal, grouping) = match mark {
        Point => ('.', ','),
        Comma => (',', '.'),
    };
    if text
        .bytes()
        .all(|byte| byte.is_ascii_digit() || (byte == b'.' && mark == Point))
    {
        return Ok(text.into());
    }
    let (whole, rest) = text.split_at(text.find([decimal, 'e', 'E']).unwrap_or(text.len()));
    let separator = whole
        .chars()
        .find(|c| *c == grouping || GROUP_SEPARATORS.contains(c));
    let whole = match separator {
        Some(separator) if is_grouped(whole, separator) => whole.replace(separator, ""),
        Some(_) => return Err(BadNumber::Malformed),
        None => whole.to_owned(),
    };
    if rest.contains(grouping) {
        return Err(BadNumber::Malformed);
    }
    Ok((whole + &rest.replace(decimal, ".").replace(MINUS_SIGNS, "-")).into())
}

fn is_grouped(whole: &str, separator: char) -> bool {
    let mut groups = whole.split(separator);
    let leads = |first: &str| (1..=3).contains(&first.len()) && !first.starts_with('0');
    groups.next().is_some_and(leads) && groups.all(|group| group.len() == 3)
}

/// Whether text has the form of a number under either mark, however large.
pub fn is_number(text: &str) -> bool {
    [Point, Comma]
        .into_iter()
        .any(|mark| Spelling::new(text, mark) != Err(BadNumber::Malformed))
}

/// Reads a number that stands alone, in which a point or a lone comma marks the decimals.
pub fn lone(text: &str) -> Result<BigRational, BadNumber> {
    Spelling::new(text, if text.contains('.') { Point } else { Comma })?.value()
}

/// The number that a logical value from R, pandas or a workbook stands for.
pub fn truth(text: &str) -> Option<&'static str> {
    [("true", "1"), ("false", "0")]
        .into_iter()
        .find(|(word, _)| text.eq_ignore_ascii_case(word))
        .map(|(_, number)| number)
}

/// A label as it is compared: `A` is `a`, and pandas' `1.0` is `1`.
pub fn key(label: &str) -> String {
    let whole = [".0", ",0", ".00", ",00"]
        .into_iter()
        .find_map(|zeros| label.strip_suffix(zeros));
    // SPSS writes zero as `.00`.
    let label = whole
        .map(|whole| if whole.is_empty() { "0" } else { whole })
        .filter(|whole| is_number(whole))
        .unwrap_or(label);
    folded(label).replace('−', "-")
}
