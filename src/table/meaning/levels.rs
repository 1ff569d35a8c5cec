//! `--levels`: the order of a treatment column's labels.

use itertools::Itertools;

use super::columns;
use crate::table::format::frame::Frame;
use crate::table::model::contents::Origin;
use crate::table::model::error::{TableError, TableFault, quoted};
use crate::table::model::lists;
use crate::table::model::options::TableOptions;

/// A flag's column and labels.
fn parts(flag: &str) -> Result<(String, Vec<String>), TableFault> {
    let (name, list) =
        lists::split_once(flag, '=').ok_or_else(|| TableFault::BadLevels(flag.to_owned()))?;
    Ok((lists::unquoted(name), lists::names(list)))
}

/// The labels that are listed for a column, if any are. The last list counts.
pub fn of_column(
    frame: &Frame,
    column: usize,
    options: &TableOptions,
) -> Result<Option<Vec<String>>, TableError> {
    let mut found = None;
    for flag in options.categories.iter().chain(&options.levels) {
        let (name, labels) = parts(flag)?;
        // The exact spelling goes first, as for any flag.
        let is_meant = match frame.headers.contains(&name.trim()) {
            true => frame.headers[column] == name.trim(),
            false => columns::named(frame, "--levels", &[name])? == [column],
        };
        found = is_meant.then_some(labels).or(found);
    }
    Ok(found)
}

/// Refuses a faulty `--levels`, and notes one that did not order the arms of the table that was read.
pub fn check(frame: &Frame, options: &TableOptions, origin: &mut Origin) -> Result<(), TableError> {
    let orders_arms =
        options.sharp_null.is_some() && options.arms.is_none() && options.wide.is_empty();
    let treatments = match origin.treatment_column.as_ref().filter(|_| orders_arms) {
        Some(name) if !options.levels.is_empty() => {
            columns::named(frame, "--treatment", &[name])
                .or_else(|_| columns::named(frame, "--treatment", &lists::names(name)))?
        }
        _ => Vec::new(),
    };
    for flag in &options.levels {
        let (name, labels) = parts(flag)?;
        let column = columns::named(frame, "--levels", &[name])?[0];
        if let Some(label) = labels.iter().map(|label| label.trim()).duplicates().next() {
            let (flag, name) = ("--levels", label.to_owned());
            return Err(TableFault::NamedTwice { flag, name }.into());
        }
        if !treatments.contains(&column) {
            origin.notes.push(format!(
                "--levels has no effect on {}: it orders only the treatment of observed data, and only if --arms or --wide does not",
                quoted(&frame.title(column))
            ));
        }
    }
    Ok(())
}
