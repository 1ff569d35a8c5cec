//! Assignments, written as they are found.

use std::io::{self, Write};

use itertools::Itertools;
use num_rational::BigRational;

use super::format::{Format, unsupported};
use super::{csv, json};
use crate::commands::for_each_assignment;
use crate::evaluation::Options;
use crate::language::Claims;
use crate::results::{Error, JSON_FORMAT};
use crate::table::Table;

/// Streams every assignment with its probability: as CSV, with a column for each unit, or as JSON.
///
/// `design` is as for [`Question::with_design`](crate::Question::with_design); its `given` may use the
/// `definitions`. Nothing is written if the job is refused.
pub fn assignments(
    table: &Table,
    design: &str,
    definitions: &[Claims],
    options: &Options,
    format: Format,
    out: &mut (dyn Write + Send),
) -> Result<(), Error> {
    let mut listing = None;
    for_each_assignment(
        table,
        design,
        definitions,
        options,
        |table, assignment, probability| {
            let listing = match &mut listing {
                Some(listing) => listing,
                None => listing.insert(Listing::new(table, format)?),
            };
            listing
                .row(assignment, &probability, out)
                .map_err(Error::Output)
        },
    )?;
    listing.map_or(Ok(()), |listing| listing.end(out).map_err(Error::Output))
}

struct Listing {
    is_json: bool,
    /// Each arm's label, escaped.
    arms: Vec<String>,
    /// What goes before the next row. At first that is the heading.
    pending: String,
}

impl Listing {
    pub fn new(table: &Table, format: Format) -> Result<Self, Error> {
        let is_json = match format {
            Format::Json => true,
            Format::Csv | Format::Text => false,
            _ => return Err(unsupported(format, "assignments")),
        };
        let escaped = |labels: &[String]| -> Result<Vec<String>, Error> {
            let one = |label: &String| {
                if is_json {
                    json::written(label).map(|text| text.trim_end().to_owned())
                } else {
                    Ok(csv::cell(label))
                }
            };
            labels.iter().map(one).collect()
        };
        let units = escaped(&table.unit_labels)?.join(",");
        let pending = match is_json {
            true => format!("{{\"format\":{JSON_FORMAT},\"units\":[{units}],\"assignments\":[\n"),
            false => format!("{units},probability\n"),
        };
        Ok(Self {
            is_json,
            arms: escaped(&table.arm_labels)?,
            pending,
        })
    }

    pub fn row(
        &mut self,
        assignment: &[usize],
        probability: &BigRational,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let arms = assignment.iter().map(|&arm| &self.arms[arm]).join(",");
        let before = std::mem::replace(
            &mut self.pending,
            if self.is_json { ",\n" } else { "" }.to_owned(),
        );
        match self.is_json {
            true => write!(
                out,
                "{before}{{\"arms\":[{arms}],\"probability\":\"{probability}\"}}"
            ),
            false => writeln!(out, "{before}{arms},{probability}"),
        }
    }

    /// A design always has an assignment, so the heading has been written.
    pub fn end(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.is_json {
            writeln!(out, "\n]}}")
        } else {
            Ok(())
        }
    }
}
