//! The data lined up under its header.

use itertools::Itertools;

use super::grid::{Cell, Form, Grid, Row};
use super::header::{of_lone_column, position, uncommented};
use super::spelling::{self, is_number};
use crate::input::limits;
use crate::table::model::error::{TableError, TableFault, within};
use crate::table::model::names;
use crate::table::model::options::{DecimalMark, TableOptions};

/// Headers, and the rows under them.
pub struct Frame<'a> {
    /// One for each column up to the last filled one; empty where a column has no name.
    pub headers: Vec<&'a str>,
    pub header_line: usize,
    pub rows: Vec<Row<'a>>,
    /// Each unit's row. A row that stands for many units is still read only once.
    pub row_of: Vec<usize>,
    pub delimiter: Option<char>,
    tallies: Vec<Tally>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    present: usize,
    numbers: usize,
    filled: bool,
}

impl<'a> Frame<'a> {
    pub fn new(
        grid: &'a Grid,
        options: &TableOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, TableError> {
        let mut rows = grid.rows();
        let first_line = rows.first().ok_or(TableFault::NoUnits)?.line();
        let lone = || of_lone_column(&rows, options);
        // Cut at its spaces, a title over one column would pass for a header.
        let is_lone_first = options.population && grid.delimiter == Some(' ');
        let index = (is_lone_first.then(lone).flatten())
            .or_else(|| position(&rows, options))
            .or_else(lone)
            .ok_or_else(|| match options.population {
                true => TableFault::NoPopulationHeader.on_line(first_line),
                false => TableFault::NoHeader.on_line(first_line),
            })?;
        let header = rows[index];
        // A header or a title that is not saved could hide a column or a row.
        if let Some(cell) = rows[..=index]
            .iter()
            .flat_map(|row| row.filled())
            .find(|cell| cell.form == Form::Unsaved)
        {
            return Err(TableFault::UnsavedFormula.on_line(cell.line));
        }
        rows.drain(..=index);
        let extent = (rows.iter().map(|row| row.extent()).max())
            .ok_or_else(|| TableFault::NoUnits.on_line(header.line()))?;
        within(rows.len(), limits::UNITS, "units")?;
        if index > 0 {
            notes.push(format!(
                "the header is on line {}; the text above it is skipped",
                header.line()
            ));
        }
        let shift = usize::from(has_row_names(header, &rows));
        if shift > 0 {
            notes.push(
                "the header is one cell short, so the first column is read as row names".into(),
            );
        }
        if let Some(row) = rows.iter().find(|row| row.extent() > header.width + shift) {
            return Err(TableFault::LongRow {
                cells: row.extent(),
                headers: header.width,
            }
            .on_line(row.line()));
        }
        let mut headers = vec![""; extent.max(header.extent() + shift)];
        for cell in header.filled() {
            headers[cell.column + shift] = uncommented(cell);
        }
        if headers.len() == 1 {
            refuse_gap(&rows, header.line(), grid.empty_cell_line)
                .and_then(|()| refuse_joined_row_names(&rows, options))
                .map_err(|error| error.in_column(headers[0]))?;
        }
        let tallies = tally(&rows, headers.len());
        let frame = Self {
            headers,
            header_line: header.line(),
            row_of: (0..rows.len()).collect(),
            rows,
            delimiter: grid.delimiter,
            tallies,
        };
        frame.refuse_short_rows()?;
        Ok(frame)
    }

    /// Of a grid that was not read from a file, and so has no title and no ragged row.
    pub fn under_first_row(grid: &'a Grid) -> Result<Self, TableError> {
        let mut rows = grid.rows();
        if rows.len() < 2 {
            return Err(TableFault::NoUnits.into());
        }
        let header = rows.remove(0);
        within(rows.len(), limits::UNITS, "units")?;
        Ok(Self {
            headers: (0..header.width)
                .map(|column| header.cell(column).text)
                .collect(),
            header_line: header.line(),
            tallies: tally(&rows, header.width),
            row_of: (0..rows.len()).collect(),
            rows,
            delimiter: grid.delimiter,
        })
    }

    /// From `width` values for each row to as many for each unit.
    pub fn per_unit<T: Clone>(&self, values: Vec<T>, width: usize) -> Vec<T> {
        if values.is_empty() || self.row_of.iter().copied().eq(0..self.rows.len()) {
            return values;
        }
        let of_unit = |&row: &usize| &values[row * width..][..width];
        self.row_of.iter().flat_map(of_unit).cloned().collect()
    }

    /// How many units each row stands for.
    pub fn counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.rows.len()];
        self.row_of.iter().for_each(|&row| counts[row] += 1);
        counts
    }

    /// Makes as if a column were not there.
    pub fn forget(&mut self, column: usize) {
        (self.headers[column], self.tallies[column]) = ("", Tally::default());
    }

    /// A cell that is to be used. `TRUE` and `FALSE` are 1 and 0 in a column that has no numbers.
    pub fn as_number(&self, cell: Cell<'a>) -> Cell<'a> {
        match spelling::truth(cell.text).filter(|_| self.tallies[cell.column].numbers == 0) {
            Some(text) => Cell { text, ..cell },
            None => cell,
        }
    }

    /// A column's header or, failing that, its position.
    pub fn title(&self, column: usize) -> String {
        match self.headers[column] {
            "" => format!("(unnamed {})", column + 1),
            header => header.to_owned(),
        }
    }

    pub fn titles(&self, columns: impl IntoIterator<Item = usize>) -> Vec<String> {
        columns
            .into_iter()
            .map(|column| self.title(column))
            .collect()
    }

    /// The columns that have a header or any data.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        (0..self.headers.len())
            .filter(|&column| !self.headers[column].is_empty() || self.tallies[column].filled)
    }

    /// Whether at least half of the values that a column has are numbers.
    pub fn is_numeric(&self, column: usize) -> bool {
        let Tally {
            present, numbers, ..
        } = self.tallies[column];
        numbers > 0 && 2 * numbers >= present
    }

    /// Whether a column holds 1, 2, 3, … or 0, 1, 2, ….
    pub fn counts_rows(&self, column: usize) -> bool {
        counts_rows(&self.rows, column)
    }

    pub fn fault_at(&self, cell: Cell, fault: TableFault) -> TableError {
        fault.on_line(cell.line).in_column(&self.title(cell.column))
    }

    /// A row may leave out its trailing remarks. If it lacks a number, any of its cells may have
    /// slipped into the wrong column.
    fn refuse_short_rows(&self) -> Result<(), TableError> {
        let is_needed =
            |&column: &usize| self.is_numeric(column) && !self.headers[column].is_empty();
        let Some(last) = (0..self.headers.len()).rfind(is_needed) else {
            return Ok(());
        };
        match self.rows.iter().find(|row| row.width <= last) {
            Some(row) => Err(self.fault_at(row.cell(last), TableFault::ShortRow)),
            None => Ok(()),
        }
    }
}

/// In a table of one column, a blank row is a missing value and must not be skipped.
fn refuse_gap(
    rows: &[Row],
    header_line: usize,
    empty_cell_line: Option<usize>,
) -> Result<(), TableError> {
    let lines = std::iter::once(header_line).chain(rows.iter().map(|row| row.line()));
    let gap = lines
        .tuple_windows()
        .filter(|(above, below)| above + 1 < *below)
        .map(|(above, _)| above + 1)
        .next();
    match gap.or(empty_cell_line.filter(|&line| line > header_line)) {
        Some(line) => Err(TableFault::BlankInLoneColumn.on_line(line)),
        None => Ok(()),
    }
}

/// In a table of one column, `1 120` and `2 135`, or `1,12` and `2,7`, may be row names and values.
fn refuse_joined_row_names(rows: &[Row], options: &TableOptions) -> Result<(), TableError> {
    let marks: &[char] = match options.decimal {
        Some(DecimalMark::Comma) => &[' '],
        _ => &[' ', ','],
    };
    let cells = || rows.iter().map(|row| row.cell(0));
    let starts = cells().map(|cell| match cell.text.split_once(marks) {
        Some((start, _)) if cell.form == Form::Bare => start,
        _ => "",
    });
    match cells().find(|cell| is_number(cell.text)) {
        Some(cell) if rows.len() > 1 && are_row_numbers(starts) => {
            Err(TableFault::JoinedRowName(cell.text.to_owned()).on_line(cell.line))
        }
        _ => Ok(()),
    }
}

fn tally(rows: &[Row], columns: usize) -> Vec<Tally> {
    let mut tallies = vec![Tally::default(); columns];
    for cell in rows.iter().flat_map(|row| row.filled()) {
        let tally = &mut tallies[cell.column];
        tally.filled = true;
        tally.present += usize::from(!cell.is_missing());
        tally.numbers += usize::from(is_number(cell.text) || cell.form == Form::Unsaved);
    }
    tallies
}

fn counts_rows(rows: &[Row], column: usize) -> bool {
    are_row_numbers(rows.iter().map(|row| row.cell(column).text))
}

fn are_row_numbers<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> bool {
    let counts_from =
        |first: usize| (texts.clone().zip(first..)).all(|(text, n)| text.parse() == Ok(n));
    counts_from(1) || counts_from(0)
}

/// Whether the rows begin with names that the header has no cell for, as from R's `write.table`.
///
/// An unnamed last column or an unquoted decimal comma lengthens rows too, so more is asked than
/// the one extra cell.
fn has_row_names(header: Row, rows: &[Row]) -> bool {
    let names = || rows.iter().map(|row| row.cell(0));
    let one_longer = rows.iter().all(|row| row.width == header.width + 1)
        && rows.iter().any(|row| row.extent() > header.width);
    if !one_longer || !names().map(|name| name.text).all_unique() {
        return false;
    }
    if names::UNIT.recognises(header.cell(0).text) {
        return names().all(|name| name.form == Form::Quoted && is_number(name.text))
            || rows.iter().all(|row| row.cell(0).text == row.cell(1).text);
    }
    counts_rows(rows, 0) || names().all(|name| name.form == Form::Quoted || !is_number(name.text))
}
