//! A table from columns that another program holds, with no text to decode or split.

use std::fmt::Write;

use super::contents::Table;
use super::error::TableError;
use super::frame::Frame;
use super::grid::{Cell, Form, Grid};
use super::options::TableOptions;
use super::read::{finished, from_frame};
use crate::input::bytes;

pub enum Field {
    Integer(i64),
    /// It is read as the shortest decimal that gives it, as in a workbook.
    Float(f64),
    /// Empty if the value is missing.
    Text(String),
}

impl Table {
    /// The columns must be of one length. In messages, a line is a row, from 1.
    pub(crate) fn from_columns(
        name: &str,
        columns: &[(String, Vec<Field>)],
        options: &TableOptions,
    ) -> Result<Self, TableError> {
        let read = || {
            let (mut grid, mut text, mut digested) =
                (Grid::default(), String::new(), String::new());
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
                        Some(Field::Text(own)) if super::grid::trimmed(own).is_empty() => {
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
            Ok((
                from_frame(Frame::under_first_row(&grid)?, options, Vec::new())?,
                bytes::sha256(digested.as_bytes()),
            ))
        };
        let in_place = |error: TableError| TableError {
            file: name.to_owned(),
            line: error.line.filter(|&line| line > 0),
            ..error
        };
        let (table, sha256) = read().map_err(in_place)?;
        finished(table, name, sha256, options)
    }
}
