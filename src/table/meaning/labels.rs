//! Columns of labels: units, blocks and assigned arms.

use std::collections::HashMap;

use itertools::Itertools;

use super::levels;
use crate::input::limits;
use crate::table::format::frame::Frame;
use crate::table::format::grid::{Cell, Form};
use crate::table::format::missing;
use crate::table::format::spelling::{self, key};
use crate::table::model::error::{TableError, TableFault, quoted, within};
use crate::table::model::names;
use crate::table::model::options::TableOptions;

/// Rows sorted into labelled groups.
pub struct Groups {
    pub labels: Vec<String>,
    pub group_of: Vec<usize>,
}

/// Finds the place of a label that may be spelled in another way.
pub struct LabelIndex<'a> {
    exact: HashMap<&'a str, usize>,
    by_key: HashMap<String, usize>,
}

impl<'a> LabelIndex<'a> {
    /// `aliases` are second names for the same places, or empty.
    pub fn new(labels: &'a [String], aliases: &[String]) -> Self {
        let truths = (labels.iter().zip(0..))
            .filter_map(|(label, place)| Some((spelling::truth(label)?.to_owned(), place)));
        let spelled = aliases.iter().zip(0..).chain(labels.iter().zip(0..));
        Self {
            exact: labels.iter().map(String::as_str).zip(0..).collect(),
            by_key: truths
                .chain(spelled.map(|(name, place)| (key(name), place)))
                .collect(),
        }
    }

    /// The exact spelling goes first, since `--arms` can name both `a` and `A`. `FALSE` and `TRUE`
    /// are 0 and 1, but `TRUE` is not the first of arms 1 and 2.
    pub fn find(&self, text: &str) -> Option<usize> {
        let as_number = || spelling::truth(text).filter(|_| self.by_key.contains_key("0"));
        (self.exact.get(text))
            .or_else(|| self.by_key.get(&key(text)))
            .or_else(|| self.by_key.get(as_number()?))
            .copied()
    }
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
    // Beside `+`, a dash is a factor's low level.
    let doubtful = labels
        .iter()
        .position(|label| missing::may_be_marker(label));
    if let Some(group) = doubtful.filter(|_| !labels.iter().any(|label| label == "+"))
        && let Some(row) = group_of.iter().position(|&own| own == group)
    {
        notes.push(format!(
            "{} on line {} is read as a label in the column {}; if it means that the value is missing, fill it in or delete the row",
            quoted(&labels[group]),
            frame.rows[row].line(),
            quoted(&frame.title(column))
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

/// Each row's arm, where a cell is one of the arms' `names` or `aliases`.
pub fn assigned(
    frame: &Frame,
    column: usize,
    names: &[String],
    aliases: &[String],
) -> Result<Vec<usize>, TableError> {
    let arms = LabelIndex::new(names, aliases);
    let arm_of = |cell: Cell| {
        arms.find(cell.text).ok_or_else(|| {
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

/// The arms of observed data: the values of its treatment column. They are in the given order, or
/// else in that of the column's levels, or else sorted.
pub fn observed_arms(
    frame: &Frame,
    column: usize,
    order: Option<&[String]>,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<Groups, TableError> {
    let in_column = |fault: TableFault| TableError::from(fault).in_column(&frame.title(column));
    let found = groups(frame, column, notes)?.labels;
    within(found.len(), limits::ARMS, "arms").map_err(in_column)?;
    let labels = match (order, levels::of_column(frame, column, options)?) {
        (Some(order), _) => in_order(&found, order).map_err(in_column)?,
        (None, Some(levels)) => by_level(found, &levels).map_err(in_column)?,
        (None, None) => sorted(found),
    };
    let group_of = assigned(frame, column, &labels, &labels)?;
    if let [only] = &labels[..] {
        return Err(in_column(TableFault::OneArm(only.clone())));
    }
    // A mistyped cell makes an arm of its own.
    let sizes = frame.row_of.iter().map(|&row| &group_of[row]).counts();
    if labels.len() > 2
        && sizes.values().any(|&size| size > 2)
        && let Some(row) = group_of.iter().position(|arm| sizes[arm] == 1)
    {
        let (label, line) = (quoted(&labels[group_of[row]]), frame.rows[row].line());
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
    let index = LabelIndex::new(found, &[]);
    let label_of = |name: &String| {
        let label = index.find(name).map(|place| found[place].clone());
        label.ok_or_else(|| TableFault::UnassignedArm(name.clone()))
    };
    order.iter().map(label_of).collect()
}

fn by_level(labels: Vec<String>, levels: &[String]) -> Result<Vec<String>, TableFault> {
    let index = LabelIndex::new(levels, &[]);
    let placed = |label: String| match index.find(&label) {
        Some(place) => Ok((place, label)),
        None => Err(TableFault::UnknownLevel {
            text: label,
            levels: levels.to_vec(),
        }),
    };
    let placed: Vec<_> = labels.into_iter().map(placed).try_collect()?;
    Ok(placed
        .into_iter()
        .sorted()
        .map(|(_, label)| label)
        .collect())
}

fn sorted(mut labels: Vec<String>) -> Vec<String> {
    if labels.iter().all(|label| spelling::lone(label).is_ok()) {
        labels.sort_by_cached_key(|label| spelling::lone(label).ok());
    } else {
        labels.sort_by_cached_key(|label| key(label));
    }
    labels
}
