//! The way in: a path or bytes, to a grid, to a frame, to a table.

use std::fs::File;
use std::io;
use std::path::Path;

use super::contents::Table;
use super::error::{TableError, TableFault, within};
use super::frame::Frame;
use super::options::TableOptions;
use super::{assemble, delimited, workbook};
use crate::input::{bytes, encoding, limits};

impl Table {
    /// Reads a file, or standard input if the path is `-`.
    ///
    /// # Errors
    ///
    /// As for [`Table::parse`], and if the file cannot be read.
    pub fn read(path: impl AsRef<Path>, options: &TableOptions) -> Result<Self, TableError> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let bytes = if path.as_os_str() == "-" {
            bytes::read_bounded(io::stdin(), limits::TABLE_BYTES)
        } else {
            File::open(path).and_then(|file| bytes::read_bounded(file, limits::TABLE_BYTES))
        };
        match bytes {
            Ok(bytes) => Self::parse(&name, &bytes, options),
            Err(error) => Err(TableError {
                file: name,
                ..TableFault::Io(error).into()
            }),
        }
    }

    /// Reads delimited text or an `.xlsx` workbook. The name is only for messages and reports.
    ///
    /// ```
    /// use neyman::{Table, TableOptions};
    ///
    /// let mut options = TableOptions::default();
    /// options.sharp_null = Some("1/2".into());
    /// let table = Table::parse("trial.csv", b"Z;Y\n0;1,5\n1;4\n", &options)?;
    /// assert_eq!(table.outcome(1, 0).unwrap().to_string(), "7/2");
    /// # Ok::<(), neyman::TableError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the table is malformed, lacks a cell, could be read in two ways, or is over a limit.
    pub fn parse(name: &str, bytes: &[u8], options: &TableOptions) -> Result<Self, TableError> {
        let mut table = interpret(bytes, options).map_err(|error| TableError {
            file: name.to_owned(),
            ..error
        })?;
        table.origin.name = name.to_owned();
        table.origin.sha256 = bytes::sha256(bytes);
        Ok(table)
    }
}

fn interpret(bytes: &[u8], options: &TableOptions) -> Result<Table, TableError> {
    within(bytes.len(), limits::TABLE_BYTES, "bytes")?;
    let mut notes = Vec::new();
    let grid = if workbook::is_workbook(bytes) {
        workbook::read(bytes, options.sheet.as_deref(), &mut notes)?
    } else if options.sheet.is_some() {
        return Err(TableFault::NotAWorkbook.into());
    } else {
        let decoded = encoding::decode(bytes)
            .map_err(|error| TableFault::NotText(error.cause).on_line(error.line))?;
        notes.extend(decoded.note);
        delimited::read(&decoded.text, options, &mut notes)?
    };
    let frame = Frame::new(&grid, options, &mut notes)?;
    assemble::table(&frame, options, notes)
}
