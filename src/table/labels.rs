//! Columns of labels: units, blocks and assigned arms.

use std::collections::HashMap;

use itertools::Itertools;

use super::error::{TableError, TableFault, quoted, within};
use super::frame::Frame;
use super::grid::{Cell, Form};
use super::{names, spelling};
use crate::input::limits;

/// Units sorted into labelled groups.
pub struct Groups {
    pub labels: Vec<String>,
    pub group_of: Vec<usize>,
}

/// A label as it is compared: `A` is `a`, and pandas' `1.0` is `1`.
pub fn key(label: &str) -> String {
    let whole = [".0", ",0", ".00", ",00"]
        .into_iter()
        .find_map(|zeros| label.strip_suffix(zeros));
    // SPSS writes zero as `.00`.
    let label = whole
        .map(|whole| if whole.is_empty() { "0" } else { whole })
        .filter(|whole| spelling::is_number(whole))
        .unwrap_or(label);
    names::folded(label).replace('−', "-")
}

/// A column's cells, of which none may be missing.
pub fn cells<'a>(frame: &Frame<'a>, column: usize) -> Result<Vec<Cell<'a>>, TableError> {
    let cells = frame.rows.iter().map(|row| row.cell(column)).collect_vec();
    match cells
        .iter()
        .find(|cell| cell.is_missing() || cell.form == Form::Unsaved)
    {
        Some(&cell) if cell.form == Form::Unsaved => {
            Err(frame.fault_at(cell, TableFault::UnsavedFormula))
        }
        Some(&cell) => Err(frame.fault_at(cell, TableFault::MissingCell(cell.text.to_owned()))),
        None => Ok(cells),
    }
}

/// A column's groups, in order of first appearance.
pub fn groups(frame: &Frame, column: usize, notes: &mut Vec<String>) -> Result<Groups, TableError> {
    let mut numbered = HashMap::new();
    let (mut labels, mut group_of) = (Vec::new(), Vec::new());
    let mut respelled = None;
    for cell in cells(frame, column)? {
        let full = key(cell.text);
        let bare = full.trim_end_matches(['.', ',', ';', ':']).to_owned();
        let (group, first) = numbered.entry(bare).or_insert_with(|| {
            labels.push(cell.text.to_owned());
            (labels.len() - 1, full.clone())
        });
        let group = *group;
        if *first != full {
            let (text, other) = (cell.text.to_owned(), labels[group].clone());
            return Err(frame.fault_at(cell, TableFault::LookAlikeLabels { text, other }));
        }
        if labels[group] != cell.text {
            respelled.get_or_insert((cell, group));
        }
        group_of.push(group);
    }
    if let Some((cell, group)) = respelled {
        let (later, first) = (quoted(cell.text), quoted(&labels[group]));
        notes.push(format!(
            "{later} on line {} is read as the same label as {first}",
            cell.line
        ));
    }
    Ok(Groups { labels, group_of })
}

/// The headers' suffixes if these tell the arms apart, or else the headers.
pub fn arm_labels(headers: &[String]) -> Vec<String> {
    let suffixes: Option<Vec<_>> = headers.iter().map(|header| names::suffix(header)).collect();
    match suffixes {
        Some(suffixes) if suffixes.iter().map(|suffix| key(suffix)).all_unique() => {
            suffixes.into_iter().map(str::to_owned).collect()
        }
        _ => headers.to_vec(),
    }
}

/// Each unit's arm, where a cell is one of the arms' `names` or `aliases`.
pub fn assigned(
    frame: &Frame,
    column: usize,
    names: &[String],
    aliases: &[String],
) -> Result<Vec<usize>, TableError> {
    let arms: HashMap<_, _> = (aliases.iter().enumerate().chain(names.iter().enumerate()))
        .map(|(arm, name)| (key(name), arm))
        .collect();
    let arm_of = |cell: Cell| {
        // The exact spelling goes first, since `--arms` can name both `a` and `A`.
        let exact = names.iter().position(|name| name == cell.text);
        exact
            .or_else(|| arms.get(&key(cell.text)).copied())
            .or_else(|| {
                arms.get(spelling::truth(cell.text).filter(|_| arms.contains_key("0"))?)
                    .copied()
            })
            .ok_or_else(|| {
                frame.fault_at(
                    cell,
                    TableFault::UnknownArm {
                        text: cell.text.to_owned(),
                        arms: aliases.to_vec(),
                    },
                )
            })
    };
    cells(frame, column)?.into_iter().map(arm_of).collect()
}

/// The arms of observed data: the values of its treatment column, sorted or in the given order.
pub fn observed_arms(
    frame: &Frame,
    column: usize,
    order: Option<&[String]>,
    notes: &mut Vec<String>,
) -> Result<Groups, TableError> {
    let in_column = |fault: TableFault| TableError::from(fault).in_column(&frame.title(column));
    let found = groups(frame, column, notes)?.labels;
    within(found.len(), limits::ARMS, "arms").map_err(in_column)?;
    let labels = match order {
        Some(order) => in_order(&found, order).map_err(in_column)?,
        None => sorted(found),
    };
    let group_of = assigned(frame, column, &labels, &labels)?;
    if let [only] = &labels[..] {
        return Err(in_column(TableFault::OneArm(only.clone())));
    }
    // A mistyped cell makes an arm of its own.
    let sizes = group_of.iter().counts();
    if labels.len() > 2
        && sizes.values().any(|&size| size > 2)
        && let Some(unit) = group_of.iter().position(|arm| sizes[arm] == 1)
    {
        let (label, line) = (quoted(&labels[group_of[unit]]), frame.rows[unit].line());
        notes.push(format!(
            "the arm {label} has only the unit on line {line}; check its spelling"
        ));
    }
    Ok(Groups { labels, group_of })
}

fn in_order(found: &[String], order: &[String]) -> Result<Vec<String>, TableFault> {
    if let Some(name) = order.iter().duplicates_by(|name| key(name)).next() {
        return Err(TableFault::NamedTwice {
            flag: "--arms",
            name: name.clone(),
        });
    }
    let label_of = |name: &String| {
        let label = found.iter().find(|label| key(label) == key(name));
        label
            .cloned()
            .ok_or_else(|| TableFault::UnassignedArm(name.clone()))
    };
    order.iter().map(label_of).collect()
}

fn sorted(mut labels: Vec<String>) -> Vec<String> {
    if labels.iter().all(|label| spelling::lone(label).is_ok()) {
        labels.sort_by_cached_key(|label| spelling::lone(label).ok());
    } else {
        labels.sort_by_cached_key(|label| key(label));
    }
    labels
}
