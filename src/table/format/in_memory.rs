//! Columns that another program holds, to a grid. There is no text to decode or split.

use std::fmt::Write;

use super::grid::{Cell, Form, Grid};
use crate::input::bytes;
use crate::table::model::error::TableError;
use crate::table::model::names::trimmed;

pub enum Field {
    Integer(i64),
    /// It is read as the shortest decimal that gives it, as in a workbook.
    Float(f64),
    /// Empty if the value is missing.
    Text(String),
}

/// The grid, with its header on line 0, and the SHA-256 of its text. The columns must be of one length.
pub fn read(columns: &[(String, Vec<Field>)]) -> Result<(Grid, String), TableError> {
    let (mut grid, mut text, mut digested) = (Grid::default(), String::new(), String::new());
    for line in 0..=columns.first().map_or(0, |(_, fields)| fields.len()) {
        for (column, (header, fields)) in columns.iter().enumerate() {
            text.clear();
            let (written, form) = match line.checked_sub(1).map(|row| &fields[row]) {
                None if header.trim().is_empty() => {
                    (write!(text, "Unnamed: {column}"), Form::Quoted)
                }
                None => (text.write_str(header), Form::Quoted),
                Some(Field::Integer(number)) => (write!(text, "{number}"), Form::Numeric),
                Some(Field::Float(number)) => (write!(text, "{number}"), Form::Numeric),
                // A row of blanks would be skipped.
                Some(Field::Text(own)) if trimmed(own).is_empty() => {
                    (text.write_str("NA"), Form::Bare)
                }
                Some(Field::Text(own)) => (text.write_str(own), Form::Quoted),
            };
            written.expect("writing to a string cannot fail");
            grid.push(Cell {
                text: &text,
                line,
                column,
                form,
            })?;
            digested.extend([
                text.as_str(),
                if column + 1 == columns.len() {
                    "\n"
                } else {
                    "\t"
                },
            ]);
        }
        grid.end_row(columns.len());
    }
    // Text with a point in it is then read as it would be between commas.
    grid.delimiter = Some(',');
    Ok((grid, bytes::sha256(digested.as_bytes())))
}
