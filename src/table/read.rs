//! The way in: a path or bytes, to a grid, to a frame, to a table.

use std::borrow::Cow;
use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;

use super::format::foreign::foreign_format;
use super::format::frame::Frame;
use super::format::{delimited, workbook};
use super::meaning::cautions::cautions;
use super::meaning::reshape::{self, EmptyRows, Reshaped};
use super::meaning::{assemble, levels, listed, sizes, summaries};
use super::model::contents::{ListedDesign, Table};
use super::model::error::{TableError, TableFault, within};
use super::model::options::{ArmsNeeded, DeclaredColumns, TableOptions};
use super::population::with_or_without_arms;
use crate::input::encoding::{self, Decoded};
use crate::input::{bytes, limits};

impl Table {
    /// Reads a file, or standard input if the path is `-`.
    ///
    /// # Errors
    ///
    /// As for [`Table::parse`], and if the file cannot be read.
    pub fn read(path: impl AsRef<Path>, options: &TableOptions) -> Result<Self, TableError> {
        let (name, bytes) = contents(path.as_ref())?;
        Self::parse(&name, &bytes, options)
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
        let mut table = with_or_without_arms(options, |options| interpret(bytes, options))
            .map_err(|error| {
                let is_binary = matches!(*error.fault, TableFault::NotText(_));
                let foreign = foreign_format(name, bytes).filter(|_| is_binary);
                TableError {
                    file: name.to_owned(),
                    ..foreign.map_or(error, |format| TableFault::NotText(format).into())
                }
            })?;
        table.file = Some(Arc::new((bytes.to_vec(), options.clone())));
        finished(table, name, bytes::sha256(bytes), options)
    }

    /// Reads columns that are in memory. In messages, a line is a row, from 1.
    #[cfg(feature = "python")]
    pub(crate) fn from_columns(
        name: &str,
        columns: &[(String, Vec<super::format::in_memory::Field>)],
        options: &TableOptions,
    ) -> Result<Self, TableError> {
        let read = || {
            let (grid, sha256) = super::format::in_memory::read(columns)?;
            let table = with_or_without_arms(options, |options| {
                from_frame(Frame::under_first_row(&grid)?, options, Vec::new())
            })?;
            Ok((table, sha256))
        };
        let (table, sha256) = read().map_err(|error: TableError| TableError {
            file: name.to_owned(),
            line: error.line.filter(|&line| line > 0),
            ..error
        })?;
        finished(table, name, sha256, options)
    }

    /// Gives the table the design `any`, as the text that `neyman assignments` writes.
    ///
    /// # Errors
    ///
    /// If the text names a unit or an arm that the table lacks, or its probabilities do not add up to 1.
    pub fn with_assignments(mut self, name: &str, bytes: &[u8]) -> Result<Self, TableError> {
        if self.is_population() {
            return Err(TableError {
                file: self.origin.name,
                ..TableFault::PopulationHasNoArms("--assignments").into()
            });
        }
        let mut notes = Vec::new();
        let assignments = (within(bytes.len(), limits::TABLE_BYTES, "bytes")
            .map_err(TableError::from))
        .and_then(|()| listed::read(&self, &decoded(bytes)?.text, &mut notes))
        .map_err(|error| TableError {
            file: name.to_owned(),
            ..error
        })?;
        self.origin.notes.extend(notes);
        self.listed = Some(Arc::new(ListedDesign {
            name: name.to_owned(),
            sha256: bytes::sha256(bytes),
            assignments,
        }));
        Ok(self)
    }

    /// The table, read again if these columns were not set aside the first time, or if its arms
    /// were passed over for the sake of another question.
    pub(crate) fn declaring(
        &self,
        declared: &[DeclaredColumns],
        arms_needed: ArmsNeeded,
    ) -> Result<Cow<'_, Self>, TableError> {
        let is_new = |options: &TableOptions| {
            declared
                .iter()
                .any(|columns| !options.declared.contains(columns))
                || self.is_population() && options.arms_needed != arms_needed
        };
        let Some((bytes, options)) = self.file.as_deref().filter(|(_, options)| is_new(options))
        else {
            return Ok(Cow::Borrowed(self));
        };
        let options = TableOptions {
            declared: [&options.declared[..], declared].concat(),
            assignments: None,
            arms_needed: match self.listed {
                Some(_) => ArmsNeeded::Always,
                None => arms_needed,
            },
            ..options.clone()
        };
        let table = Self::parse(&self.origin.name, bytes, &options)?;
        if self.listed.is_some()
            && (&table.arm_labels, &table.unit_labels) != (&self.arm_labels, &self.unit_labels)
        {
            return Err(TableError {
                file: self.origin.name.clone(),
                ..TableFault::ReadWithoutClaims.into()
            });
        }
        Ok(Cow::Owned(Self {
            listed: self.listed.clone(),
            ..table
        }))
    }
}

/// With its origin, its cautions and any listed design.
fn finished(
    mut table: Table,
    name: &str,
    sha256: String,
    options: &TableOptions,
) -> Result<Table, TableError> {
    let mut notes = cautions(&table, options);
    let sizes = sizes::in_order(&table, &options.written_sizes, &mut notes).map_err(|fault| {
        TableError {
            file: name.to_owned(),
            ..fault.into()
        }
    })?;
    table.arm_sizes.extend(sizes);
    table.origin.notes.extend(notes);
    (table.origin.name, table.origin.sha256) = (name.to_owned(), sha256);
    match &options.assignments {
        Some(path) => {
            let (name, bytes) = contents(path)?;
            table.with_assignments(&name, &bytes)
        }
        None => Ok(table),
    }
}

/// A file's name and bytes, or those of standard input if the path is `-`.
fn contents(path: &Path) -> Result<(String, Vec<u8>), TableError> {
    let name = path.display().to_string();
    let bytes = if path.as_os_str() == "-" {
        bytes::read_bounded(io::stdin(), limits::TABLE_BYTES)
    } else {
        File::open(path).and_then(|file| bytes::read_bounded(file, limits::TABLE_BYTES))
    };
    match bytes {
        Ok(bytes) => Ok((name, bytes)),
        Err(error) => Err(TableError {
            file: name,
            ..TableFault::Io(error).into()
        }),
    }
}

fn decoded(bytes: &[u8]) -> Result<Decoded, TableError> {
    encoding::decode(bytes).map_err(|error| TableFault::NotText(error.cause).on_line(error.line))
}

fn interpret(bytes: &[u8], options: &TableOptions) -> Result<Table, TableError> {
    within(bytes.len(), limits::TABLE_BYTES, "bytes")?;
    let mut notes = Vec::new();
    let grid = if workbook::is_workbook(bytes) {
        workbook::read(bytes, options.sheet.as_deref(), &mut notes)?
    } else if options.sheet.is_some() {
        return Err(TableFault::NotAWorkbook.into());
    } else {
        let decoded = decoded(bytes)?;
        notes.extend(decoded.note);
        delimited::read(&decoded.text, options, &mut notes)?
    };
    from_frame(Frame::new(&grid, options, &mut notes)?, options, notes)
}

fn from_frame(
    mut frame: Frame,
    options: &TableOptions,
    mut notes: Vec<String>,
) -> Result<Table, TableError> {
    summaries::by_name(&frame, options, &mut notes)?;
    let empty_rows = match &options.count {
        Some(count) => reshape::expand_counts(&mut frame, count, &mut notes)?,
        None => EmptyRows::default(),
    };
    let reshaped = match options.wide.is_empty() {
        true => reshape::from_factors(&frame, options, &mut notes)?,
        false => Some(reshape::from_wide(&frame, options)?),
    };
    let mut table = match reshaped {
        Some(Reshaped {
            grid,
            row_of,
            options,
        }) => {
            let mut frame = Frame::under_first_row(&grid)?;
            frame.row_of = row_of;
            assemble::table(&frame, &empty_rows, &options, notes)?
        }
        None => assemble::table(&frame, &empty_rows, options, notes)?,
    };
    levels::check(&frame, options, &mut table.origin)?;
    Ok(table)
}
