//! The filled cells of a text file or a sheet, before any has a meaning.

use std::ops::Range;

use super::missing;
use crate::input::limits;
use crate::table::model::error::{TableError, within};
use crate::table::model::names::trimmed;

/// Rows that are searched for the header, and so the most that a title can take.
pub const TOP_ROWS: usize = 100;

/// Only filled cells are stored, so blank rows and far-away cells cost nothing.
#[derive(Default)]
pub struct Grid {
    text: String,
    cells: Vec<StoredCell>,
    rows: Vec<StoredRow>,
    /// `None` for a sheet.
    pub delimiter: Option<char>,
    /// The last line that begins with `""`, which is how a table of one column holds an empty cell.
    pub empty_cell_line: Option<usize>,
}

struct StoredCell {
    text: Range<u32>,
    line: u32,
    column: u16,
    form: Form,
}

struct StoredRow {
    cells: Range<usize>,
    width: usize,
}

/// How a file holds a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Bare,
    Quoted,
    /// A sheet's number: its text has a decimal point whatever the author's locale.
    Numeric,
    /// A sheet's error value, such as `#REF!`.
    Failed,
    /// A sheet's formula whose result is not saved.
    Unsaved,
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub line: usize,
    pub column: usize,
    pub form: Form,
}

/// A row with at least one filled cell.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    text: &'a str,
    cells: &'a [StoredCell],
    /// Cells written, empty ones included.
    pub width: usize,
}

impl Grid {
    /// Adds a cell to the current row, to the right of those that it has.
    pub fn push(&mut self, cell: Cell) -> Result<(), TableError> {
        let text = trimmed(cell.text);
        if text.is_empty() {
            return Ok(());
        }
        let (start, end) = (self.text.len(), self.text.len() + text.len());
        // These checks also make the narrowing casts below exact.
        within(cell.column + 1, limits::COLUMNS, "columns")
            .and_then(|()| within(self.cells.len() + 1, limits::CELLS, "filled cells"))
            .and_then(|()| within(self.rows.len(), limits::UNITS + TOP_ROWS, "rows"))
            .and_then(|()| within(end, limits::TEXT_BYTES, "bytes of text"))
            .map_err(|fault| fault.on_line(cell.line))?;
        self.text.push_str(text);
        self.cells.push(StoredCell {
            text: start as u32..end as u32,
            line: cell.line as u32,
            column: cell.column as u16,
            form: cell.form,
        });
        Ok(())
    }

    /// Closes the current row, and forgets it if it is blank.
    pub fn end_row(&mut self, width: usize) {
        let cells = self.rows.last().map_or(0, |row| row.cells.end)..self.cells.len();
        if !cells.is_empty() {
            self.rows.push(StoredRow { cells, width });
        }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn rows(&self) -> Vec<Row<'_>> {
        (self.rows.iter())
            .map(|row| Row {
                text: &self.text,
                cells: &self.cells[row.cells.clone()],
                width: row.width,
            })
            .collect()
    }
}

impl<'a> Row<'a> {
    pub fn line(self) -> usize {
        self.cells.first().map_or(0, |cell| cell.line as usize)
    }

    /// Columns up to and including the last filled one.
    pub fn extent(self) -> usize {
        self.cells
            .last()
            .map_or(0, |cell| usize::from(cell.column) + 1)
    }

    pub fn filled(self) -> impl ExactSizeIterator<Item = Cell<'a>> {
        self.cells.iter().map(move |cell| self.view(cell))
    }

    /// The cell in a column, with empty text if nothing is there.
    pub fn cell(self, column: usize) -> Cell<'a> {
        match self
            .cells
            .binary_search_by_key(&column, |cell| cell.column.into())
        {
            Ok(index) => self.view(&self.cells[index]),
            Err(_) => Cell {
                text: "",
                line: self.line(),
                column,
                form: Form::Bare,
            },
        }
    }

    fn view(self, cell: &StoredCell) -> Cell<'a> {
        Cell {
            text: &self.text[cell.text.start as usize..cell.text.end as usize],
            line: cell.line as usize,
            column: cell.column.into(),
            form: cell.form,
        }
    }
}

impl Cell<'_> {
    /// Whether the cell is empty, or holds a program's mark for a missing value or an error.
    pub fn is_missing(self) -> bool {
        self.form == Form::Failed || missing::is_marker(self.text)
    }
}
