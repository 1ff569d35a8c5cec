//! Columns to exact numbers, with one decimal mark for them all.

use itertools::Itertools;
use num_rational::BigRational;

use super::noise::LongNumbers;
use super::scores::Scores;
use crate::input::limits;
use crate::input::literal::BadNumber;
use crate::table::format::frame::Frame;
use crate::table::format::grid::{Cell, Form};
use crate::table::format::spelling::Spelling;
use crate::table::model::error::{TableError, TableFault, quoted, within};
use crate::table::model::options::{
    DecimalMark, DecimalMark::Comma, DecimalMark::Point, TableOptions,
};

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

/// Reads columns of numbers as the flags say.
pub struct NumberReader<'a> {
    frame: &'a Frame<'a>,
    mark: Option<DecimalMark>,
    scores: Scores<'a>,
}

impl<'a> NumberReader<'a> {
    pub fn new(frame: &'a Frame<'a>, options: &'a TableOptions) -> Result<Self, TableFault> {
        Ok(Self {
            frame,
            mark: options.decimal,
            scores: Scores::new(options.scores.as_deref())?,
        })
    }

    /// A cell, with the number that its word or truth value stands for.
    pub fn cell(&self, row: usize, column: usize) -> Cell<'a> {
        self.frame
            .as_number(self.scores.applied(self.frame.rows[row].cell(column)))
    }

    /// Reads the given columns row by row, with one decimal mark for all of them.
    ///
    /// Each number will be stored `copies` times for each of its row's units, which counts against
    /// the limit on digits. In the rows that are `missing`, a missing cell is read as 0.
    pub fn read(
        &self,
        columns: &[usize],
        copies: usize,
        missing: &[bool],
        notes: &mut Vec<String>,
    ) -> Result<Vec<BigRational>, TableError> {
        let frame = self.frame;
        let cells = || {
            let cell = |(row, &column): (usize, &usize)| match self.cell(row, column) {
                cell if missing.get(row) == Some(&true) && cell.is_missing() => (
                    row,
                    Cell {
                        text: "0",
                        form: Form::Bare,
                        ..cell
                    },
                ),
                cell => (row, cell),
            };
            (0..frame.rows.len()).cartesian_product(columns).map(cell)
        };
        // Every cell is checked before any is converted, so that a refusal comes quickly.
        let mut evidence = MarkEvidence {
            settled: self.mark.map(|mark| (mark, "--decimal".to_owned())),
            ..MarkEvidence::default()
        };
        let (counts, mut digits, mut long) = (frame.counts(), 0usize, LongNumbers::default());
        for (row, cell) in cells() {
            let at_cell = |fault| frame.fault_at(cell, fault);
            let spelling = evidence.add(cell).map_err(at_cell)?;
            digits += spelling.length.saturating_mul(copies * counts[row]);
            within(digits, limits::TABLE_DIGITS, "digits").map_err(at_cell)?;
            long.add(cell, &spelling);
        }
        let mark = self
            .mark
            .map_or_else(|| evidence.conclude(frame, notes), Ok)?;
        notes.extend(long.note());
        cells()
            .map(|(_, cell)| {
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
struct MarkEvidence<'a> {
    /// The mark, and what set it.
    settled: Option<(DecimalMark, String)>,
    /// The first cell like `1,234`.
    doubtful_comma: Option<Cell<'a>>,
    /// The first cell like `1.234`.
    doubtful_point: Option<Cell<'a>>,
}

impl<'a> MarkEvidence<'a> {
    fn add(&mut self, cell: Cell<'a>) -> Result<Spelling<'a>, TableFault> {
        if cell.form == Form::Unsaved {
            return Err(TableFault::UnsavedFormula);
        }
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
        let Some(mark) = mark else {
            return Ok(spelling);
        };
        let witness = || (mark, format!("{} on line {}", quoted(cell.text), cell.line));
        match self.settled.get_or_insert_with(witness) {
            (settled, _) if *settled == mark => Ok(spelling),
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
