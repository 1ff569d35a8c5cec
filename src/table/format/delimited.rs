//! Delimited text to a grid.
//!
//! The `csv` crate is not used here: it takes a quote after a space as text, and lets an unclosed
//! quote swallow the rest of the file without an error.

use std::borrow::Cow;

use super::grid::{Cell, Form, Grid, TOP_ROWS};
use super::header;
use super::spelling::{is_number, key};
use crate::table::model::error::{TableError, TableFault};
use crate::table::model::lists;
use crate::table::model::options::TableOptions;

/// How much text is tried with each delimiter.
const SAMPLE_BYTES: usize = 1 << 20;

/// Splits text at the delimiter that is given, declared or detected.
pub fn read(
    text: &str,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<Grid, TableError> {
    let (declared, start) = match declaration(text) {
        Some((delimiter, rest)) => (Some(delimiter), Cursor { rest, line: 2 }),
        None => (
            None,
            Cursor {
                rest: text,
                line: 1,
            },
        ),
    };
    let delimiter = (options.delimiter.or(declared)).unwrap_or_else(|| detect(start, options));
    if delimiter.is_alphanumeric() || matches!(delimiter, '"' | '\n' | '\r' | '.' | '-') {
        return Err(TableFault::BadDelimiter(delimiter).into());
    }
    let mut grid = Grid::default();
    split(start, delimiter, usize::MAX, &mut grid)?;
    // Such a cell may be a long remark, or two stray quotes with units between them.
    let hides_rows = |cell: &Cell| {
        (cell.text.split_once('\n')).is_some_and(|(_, below)| below.contains(delimiter))
    };
    let suspect = grid
        .rows()
        .iter()
        .find_map(|row| row.filled().find(hides_rows));
    if let Some(Cell { line, .. }) = suspect.filter(|_| delimiter != ' ') {
        notes.push(format!(
            "the quoted text that opens on line {line} spans lines, and is read as one cell"
        ));
    }
    Ok(grid)
}

/// Excel's first line `sep=;`, and the text after it.
fn declaration(text: &str) -> Option<(char, &str)> {
    let (first, rest) = text.split_once('\n')?;
    let (keyword, value) = first.trim_start_matches('"').split_at_checked(4)?;
    let delimiter = value.chars().next()?;
    let alone = value
        .chars()
        .all(|other| [delimiter, '"', ' '].contains(&other));
    (keyword.eq_ignore_ascii_case("sep=") && alone).then_some((delimiter, rest))
}

/// The delimiter under which the top of the file looks most like a table.
fn detect(start: Cursor, options: &TableOptions) -> char {
    let sampled =
        (0..=SAMPLE_BYTES.min(start.rest.len())).rfind(|&end| start.rest.is_char_boundary(end));
    let start = Cursor {
        rest: &start.rest[..sampled.unwrap_or(0)],
        ..start
    };
    let top = |delimiter: char| {
        let mut top = Grid::default();
        // The rows above a fault still count, and the full reading will report it.
        let _ = split(start, delimiter, TOP_ROWS, &mut top);
        top
    };
    let best_of = |candidates: &[char]| {
        (candidates.iter())
            .map(|&delimiter| (header::likeness(&top(delimiter).rows(), options), delimiter))
            .filter(|(likeness, _)| *likeness > header::Likeness::default())
            .max_by_key(|(likeness, _)| *likeness)
            .map(|(_, delimiter)| delimiter)
    };
    let is_scored = |text: &str| {
        (options.scores.iter().flat_map(|list| lists::items(list)))
            .filter_map(|item| lists::split_once(item, '='))
            .any(|(word, _)| key(&lists::unquoted(word)) == key(text))
    };
    let has_one_column = |&delimiter: &char| {
        let top = top(delimiter);
        let rows = top.rows();
        // Otherwise the header may be a title, over a table with spaces between its cells.
        header::of_lone_column(&rows, options)
            .and_then(|index| rows.get(index + 1)?.filled().last())
            .is_some_and(|first| {
                is_number(first.text) || first.is_missing() || is_scored(first.text)
            })
    };
    // The last wins a tie: commas occur inside cells far more often than tabs do.
    best_of(&[',', ';', '\t'])
        .or_else(|| [',', ' ', '\t', ';'].into_iter().find(has_one_column))
        .or_else(|| best_of(&[' ', '|']))
        .unwrap_or(',')
}

fn split(
    mut cursor: Cursor,
    delimiter: char,
    rows: usize,
    grid: &mut Grid,
) -> Result<(), TableError> {
    grid.delimiter = Some(delimiter);
    while !cursor.rest.is_empty() && grid.height() < rows {
        let mut width = 0;
        loop {
            let line = cursor.line;
            let (text, form) = cursor.field(delimiter)?;
            grid.push(Cell {
                text: &text,
                line,
                column: width,
                form,
            })?;
            if width == 0 && form == Form::Quoted && text.is_empty() {
                grid.empty_cell_line = Some(line);
            }
            width += 1;
            if !cursor.skip(delimiter) {
                break;
            }
        }
        grid.end_row(width);
        cursor.skip('\n');
        cursor.line += 1;
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Cursor<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Cursor<'a> {
    fn skip(&mut self, character: char) -> bool {
        let rest = self.rest.strip_prefix(character);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    /// Reads up to the next delimiter or line end that is not in quotes.
    fn field(&mut self, delimiter: char) -> Result<(Cow<'a, str>, Form), TableError> {
        let ends = |character: char| character == delimiter || character == '\n';
        let pads = |character: char| character.is_whitespace() && !ends(character);
        // Leading spaces go even when they delimit, so that a run of them counts once.
        self.rest = self
            .rest
            .trim_start_matches(|character| character == ' ' || pads(character));
        if let Some(opened) = self.rest.strip_prefix('"') {
            let close = closing_quote(opened)
                .ok_or_else(|| TableFault::UnclosedQuote.on_line(self.line))?;
            let (inner, after) = (
                &opened[..close],
                opened[close + 1..].trim_start_matches(pads),
            );
            // Otherwise the quotes are part of the text, as in `"Early" plots`.
            if after.is_empty() || after.starts_with(ends) {
                // Two ditto marks are valid CSV for one cell, which hides the rows between them.
                if inner.starts_with(ends) && inner.contains('\n') && inner.contains(delimiter) {
                    return Err(TableFault::LoneQuote.on_line(self.line));
                }
                self.line += inner.matches('\n').count();
                self.rest = after;
                return Ok((inner.replace("\"\"", "\"").into(), Form::Quoted));
            }
        }
        let (text, rest) = self
            .rest
            .split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        self.rest = rest;
        Ok((text.into(), Form::Bare))
    }
}

/// The position of the first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}
