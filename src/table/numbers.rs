//! Cells to exact numbers: signs, fractions, decimal marks and grouped thousands.

use std::borrow::Cow;

use num_rational::BigRational;
use num_traits::Zero;

use super::DecimalMark::{self, Comma, Point};
use super::error::{TableError, TableFault, quoted, within};
use super::frame::Frame;
use super::grid::{Cell, Form};
use crate::limits;
use crate::literal::{self, BadNumber, Decimal};

/// The hyphen, the true minus, and the dashes that typesetting puts in its place.
const MINUS_SIGNS: [char; 7] = ['-', '−', '–', '‐', '‑', '﹣', '－'];
const GROUP_SEPARATORS: [char; 6] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

/// A number respelled with a decimal point and no grouping, and known to be within the limits.
#[derive(PartialEq)]
struct Spelling<'a> {
    negative: bool,
    numerator: Cow<'a, str>,
    denominator: Option<Cow<'a, str>>,
    length: usize,
}

impl<'a> Spelling<'a> {
    fn new(text: &'a str, mark: DecimalMark) -> Result<Self, BadNumber> {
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

    fn value(&self) -> Result<BigRational, BadNumber> {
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

/// Reads the effect of `--sharp-null`.
pub fn effect(text: &str, mark: Option<DecimalMark>) -> Result<BigRational, TableFault> {
    let text = text.trim();
    let value = match (Spelling::new(text, Point), Spelling::new(text, Comma)) {
        (Ok(_), Ok(comma)) if text.contains(',') && mark == Some(Comma) => comma.value(),
        (Ok(_), Ok(_)) if text.contains(',') && mark.is_none() => {
            return Err(TableFault::AmbiguousNumber(text.to_owned()));
        }
        (Ok(only), _) | (_, Ok(only)) => only.value(),
        (Err(why), _) => Err(why),
    };
    value.map_err(|why| TableFault::BadEffect {
        text: text.to_owned(),
        why: why.to_string(),
    })
}

/// Reads the given columns row by row, with one decimal mark for all of them.
///
/// Each number will be stored `copies` times, which counts against the limit on digits.
pub fn read(
    frame: &Frame,
    columns: &[usize],
    copies: usize,
    given: Option<DecimalMark>,
    notes: &mut Vec<String>,
) -> Result<Vec<BigRational>, TableError> {
    let cells =
        || (frame.rows.iter()).flat_map(|row| columns.iter().map(|&column| row.cell(column)));
    // Every cell is checked before any is converted, so that a refusal comes quickly.
    let mut survey = Survey {
        settled: given.map(|mark| (mark, "--decimal".to_owned())),
        ..Survey::default()
    };
    for cell in cells() {
        (survey.add(cell))
            .and_then(|()| {
                within(
                    survey.digits.saturating_mul(copies),
                    limits::TABLE_DIGITS,
                    "digits",
                )
            })
            .map_err(|fault| frame.fault_at(cell, fault))?;
    }
    let mark = given.map_or_else(|| survey.conclude(frame, notes), Ok)?;
    cells()
        .map(|cell| {
            let mark = if cell.form == Form::Numeric {
                Point
            } else {
                mark
            };
            (Spelling::new(cell.text, mark).and_then(|spelling| spelling.value()))
                .map_err(|why| frame.fault_at(cell, bad_number(cell, why)))
        })
        .collect()
}

fn bad_number(cell: Cell, why: BadNumber) -> TableFault {
    TableFault::BadNumber {
        text: cell.text.to_owned(),
        why: why.to_string(),
    }
}

fn name_of(mark: DecimalMark) -> &'static str {
    match mark {
        Point => "point",
        Comma => "comma",
    }
}

/// What the cells so far show about the decimal mark.
#[derive(Default)]
struct Survey<'a> {
    /// The mark, and what set it.
    settled: Option<(DecimalMark, String)>,
    /// The first cell like `1,234`.
    doubtful_comma: Option<Cell<'a>>,
    /// The first cell like `1.234`.
    doubtful_point: Option<Cell<'a>>,
    digits: usize,
}

impl<'a> Survey<'a> {
    fn add(&mut self, cell: Cell<'a>) -> Result<(), TableFault> {
        if cell.is_missing() {
            return Err(TableFault::MissingCell(cell.text.to_owned()));
        }
        let (spelling, mark) = match (
            Spelling::new(cell.text, Point),
            Spelling::new(cell.text, Comma),
        ) {
            (Ok(point), _) if cell.form == Form::Numeric => (point, None),
            (Ok(point), Ok(_)) => {
                if cell.text.contains(',') {
                    self.doubtful_comma.get_or_insert(cell);
                } else if cell.text.contains('.') {
                    self.doubtful_point.get_or_insert(cell);
                }
                (point, None)
            }
            (Ok(point), Err(_)) => (point, Some(Point)),
            (Err(_), Ok(comma)) => (comma, Some(Comma)),
            (Err(BadNumber::Malformed), Err(why)) | (Err(why), Err(_)) => {
                return Err(bad_number(cell, why));
            }
        };
        self.digits += spelling.length;
        let Some(mark) = mark else { return Ok(()) };
        let witness = || (mark, format!("{} on line {}", quoted(cell.text), cell.line));
        match self.settled.get_or_insert_with(witness) {
            (settled, _) if *settled == mark => Ok(()),
            (settled, set_by) => Err(TableFault::MixedMarks {
                text: cell.text.to_owned(),
                mark: name_of(*settled),
                set_by: set_by.clone(),
            }),
        }
    }

    fn conclude(self, frame: &Frame, notes: &mut Vec<String>) -> Result<DecimalMark, TableError> {
        let refuse = |cell: Cell| {
            Err(frame.fault_at(cell, TableFault::AmbiguousNumber(cell.text.to_owned())))
        };
        let between_commas = frame.delimiter == Some(',');
        let Some((mark, set_by)) = self.settled else {
            match (self.doubtful_comma, self.doubtful_point) {
                (Some(cell), _) => return refuse(cell),
                // Semicolons come from the locales that group thousands with a point.
                (_, Some(cell)) if frame.delimiter == Some(';') => return refuse(cell),
                (_, Some(cell)) if !between_commas => notes.push(format!(
                    "the point in {} is read as a decimal point; --decimal comma makes it group thousands",
                    quoted(cell.text)
                )),
                _ => {}
            }
            return Ok(Point);
        };
        let grouped = match mark {
            Point => self.doubtful_comma,
            Comma => self.doubtful_point,
        };
        match grouped {
            // Between commas `1.234` nearly always has decimals, whatever another cell suggests.
            Some(cell) if mark == Comma && between_commas => return refuse(cell),
            Some(cell) => notes.push(format!(
                "{} is read as grouped thousands, since {set_by} has a decimal {}",
                quoted(cell.text),
                name_of(mark)
            )),
            None => {}
        }
        Ok(mark)
    }
}
