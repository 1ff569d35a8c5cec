//! Builds the table from the columns that were chosen.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Zero;

use super::columns::{self, Outcomes};
use super::labels::{self, Groups};
use super::numbers::{self, NumberReader};
use super::reshape::EmptyRows;
use super::summaries;
use crate::input::limits;
use crate::input::text::counted;
use crate::table::format::frame::Frame;
use crate::table::model::contents::{DataColumns, Nesting, Origin, Table};
use crate::table::model::error::{TableError, TableFault, quoted, within};
use crate::table::model::options::TableOptions;

/// The part of a table that depends on whether its outcomes are potential or observed, row by row.
struct Arms {
    labels: Vec<String>,
    outcomes: Vec<BigRational>,
    /// A note if the last row's outcomes sum up the others.
    summary: Option<String>,
    assigned: Option<Vec<usize>>,
}

pub fn table(
    frame: &Frame,
    empty_rows: &EmptyRows,
    options: &TableOptions,
    mut notes: Vec<String>,
) -> Result<Table, TableError> {
    let chosen = columns::choose(frame, options, &mut notes)?;
    let reader = NumberReader::new(frame, options)?;
    let missing = without_outcome(frame, &reader, &chosen.outcomes, options, &mut notes);
    let (arms, outcome_columns, treatment_column) = match chosen.outcomes {
        Outcomes::Potential { arms, treatment } => (
            potential(frame, &reader, &arms, treatment, &missing, &mut notes)?,
            arms,
            treatment,
        ),
        Outcomes::Observed { outcome, treatment } => (
            observed(
                frame, &reader, outcome, treatment, &missing, options, &mut notes,
            )?,
            vec![outcome],
            treatment,
        ),
        Outcomes::Absent => (nominal(frame), Vec::new(), None),
    };
    let units = frame.row_of.len();
    let unit_labels = match chosen.unit {
        Some(column) => unit_labels(frame, column)?,
        None => (1..=units).map(|number| number.to_string()).collect(),
    };
    let (block_labels, block_of) = match chosen.block {
        // Each of the blocks that a counted row stands for is a block of its own.
        Some(_) if !options.wide.is_empty() => {
            let size = options.wide.len();
            let numbers = (1..=units / size).map(|number| number.to_string());
            (
                numbers.collect(),
                (0..units).map(|unit| unit / size).collect(),
            )
        }
        Some(column) => {
            let groups = labels::groups(frame, column, &mut notes)?;
            let Groups { labels, group_of } = empty_rows.reordered(frame, column, groups);
            (labels, frame.per_unit(group_of, 1))
        }
        None => (vec!["1".to_owned()], vec![0; units]),
    };
    let mut blocks = vec![Vec::new(); block_labels.len()];
    for (unit, &block) in block_of.iter().enumerate() {
        blocks[block].push(unit);
    }
    let nesting = chosen
        .cluster
        .map(|column| nesting(frame, column, &blocks, &mut notes))
        .transpose()?;
    let columns = data_columns(frame, &reader, &chosen.data, &mut notes)?;
    let label_columns = [chosen.block, treatment_column].into_iter().flatten();
    let summary = match options.population {
        true => summary_of_data(frame, &columns),
        false => arms.summary,
    };
    notes.extend(summary.filter(|_| summaries::may_end_in_one(frame, label_columns, options)));
    let is_used = |column: usize| {
        outcome_columns.contains(&column)
            || [chosen.block, chosen.cluster, chosen.unit, treatment_column].contains(&Some(column))
            || chosen.data.contains(&column)
    };
    let title = |column| frame.title(column);
    let origin = Origin {
        block_column: chosen.block.map(title),
        cluster_column: chosen.cluster.map(title),
        data_columns: frame.titles(chosen.data.iter().copied()),
        unit_column: chosen.unit.map(title),
        treatment_column: treatment_column.map(title),
        ignored_columns: frame.titles(frame.columns().filter(|&column| !is_used(column))),
        outcome_columns: frame.titles(outcome_columns),
        notes,
        ..Origin::default()
    };
    Ok(Table {
        unit_labels,
        block_labels,
        blocks,
        block_of,
        outcomes: frame.per_unit(arms.outcomes, arms.labels.len()),
        treatment: arms.assigned.map(|assigned| frame.per_unit(assigned, 1)),
        arm_labels: arms.labels,
        arm_sizes: options.arm_sizes.clone(),
        origin,
        nesting,
        missing: frame.per_unit(missing, 1),
        columns,
        ..Table::skeleton(&[], 0)
    })
}

fn unit_labels(frame: &Frame, column: usize) -> Result<Vec<String>, TableError> {
    let cells = labels::cells(frame, column)?;
    let labels = || frame.row_of.iter().map(|&row| cells[row].text);
    within(
        labels().map(str::len).sum(),
        limits::TEXT_BYTES,
        "bytes of unit labels",
    )?;
    Ok(labels().map(str::to_owned).collect())
}

fn last_line(frame: &Frame) -> usize {
    frame.rows.last().map_or(0, |row| row.line())
}

/// With `--keep-missing`, whether each row lacks an outcome.
fn without_outcome(
    frame: &Frame,
    reader: &NumberReader,
    outcomes: &Outcomes,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Vec<bool> {
    let columns = match outcomes {
        Outcomes::Potential { arms, .. } => arms,
        Outcomes::Observed { outcome, .. } => std::slice::from_ref(outcome),
        Outcomes::Absent => &[],
    };
    let rows = (0..frame.rows.len()).filter(|_| options.keep_missing);
    let missing = rows
        .map(|row| {
            columns
                .iter()
                .any(|&column| reader.cell(row, column).is_missing())
        })
        .collect_vec();
    let count = (frame.row_of.iter())
        .filter(|&&row| missing.get(row) == Some(&true))
        .count();
    notes.extend((count > 0).then(|| {
        format!(
            "{} kept in the design with no outcome; `has_outcome(k)` guards against that",
            counted(count, "unit")
        )
    }));
    missing
}

/// A cluster's label need only be unique in its block.
fn nesting(
    frame: &Frame,
    column: usize,
    blocks: &[Vec<usize>],
    notes: &mut Vec<String>,
) -> Result<Nesting, TableError> {
    let Groups { labels, group_of } = labels::groups(frame, column, notes)?;
    let group_of = frame.per_unit(group_of, 1);
    let mut clusters: Vec<Vec<usize>> = Vec::new();
    for units in blocks {
        let own = units
            .iter()
            .copied()
            .into_group_map_by(|&unit| group_of[unit]);
        clusters.extend(own.into_values().sorted());
    }
    Ok(Nesting::new(
        clusters
            .iter()
            .map(|units| labels[group_of[units[0]]].clone())
            .collect(),
        clusters,
    ))
}

fn data_columns(
    frame: &Frame,
    reader: &NumberReader,
    columns: &[usize],
    notes: &mut Vec<String>,
) -> Result<DataColumns, TableError> {
    if columns.is_empty() {
        return Ok(DataColumns::default());
    }
    within(
        frame.row_of.len() * columns.len(),
        limits::DATA_ENTRIES,
        "cells of data",
    )?;
    let mut numbers = columns
        .iter()
        .map(|&column| (frame.title(column), Vec::new()))
        .collect_vec();
    for (place, number) in frame
        .per_unit(reader.read(columns, 1, &[], notes)?, columns.len())
        .into_iter()
        .enumerate()
    {
        numbers[place % columns.len()].1.push(number);
    }
    Ok(DataColumns {
        numbers,
        lines: frame
            .row_of
            .iter()
            .map(|&row| frame.rows[row].line())
            .collect(),
    })
}

/// A note if the last unit's `data` sum up the others.
fn summary_of_data(frame: &Frame, columns: &DataColumns) -> Option<String> {
    let of_unit = |unit: usize| (columns.numbers.iter()).map(move |(_, own)| own[unit].clone());
    let numbers = (0..columns.lines.len()).flat_map(of_unit).collect_vec();
    (!numbers.is_empty())
        .then(|| summaries::by_value(&numbers, columns.numbers.len(), last_line(frame)))?
}

/// The one arm of a population, which no formula reads.
fn nominal(frame: &Frame) -> Arms {
    Arms {
        labels: vec!["1".to_owned()],
        outcomes: vec![BigRational::zero(); frame.rows.len()],
        summary: None,
        assigned: None,
    }
}

fn potential(
    frame: &Frame,
    reader: &NumberReader,
    columns: &[usize],
    treatment: Option<usize>,
    missing: &[bool],
    notes: &mut Vec<String>,
) -> Result<Arms, TableError> {
    within(
        frame.row_of.len() * columns.len(),
        limits::OUTCOMES,
        "potential outcomes",
    )?;
    let outcomes = reader.read(columns, 1, missing, notes)?;
    let headers = frame.titles(columns.iter().copied());
    let labels = labels::arm_labels(&headers);
    let assigned = treatment
        .map(|column| labels::assigned(frame, column, &headers, &labels))
        .transpose()?;
    Ok(Arms {
        labels,
        summary: summaries::by_value(&outcomes, columns.len(), last_line(frame)),
        outcomes,
        assigned,
    })
}

/// Fills in the outcomes that were not observed, as the sharp null has them.
fn observed(
    frame: &Frame,
    reader: &NumberReader,
    outcome: usize,
    treatment: Option<usize>,
    missing: &[bool],
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<Arms, TableError> {
    let effect = numbers::effect(
        options.sharp_null.as_deref().unwrap_or("0"),
        options.decimal,
    )?;
    let Groups { labels, group_of } = match treatment {
        Some(column) => {
            labels::observed_arms(frame, column, options.arms.as_deref(), options, notes)?
        }
        None => {
            notes.push("no treatment column, so this is a population to sample from, with arms 0 and 1; --treatment names one".to_owned());
            Groups {
                labels: vec!["0".to_owned(), "1".to_owned()],
                group_of: vec![0; frame.rows.len()],
            }
        }
    };
    within(
        frame.row_of.len() * labels.len(),
        limits::OUTCOMES,
        "potential outcomes",
    )?;
    let seen = reader.read(&[outcome], labels.len(), missing, notes)?;
    let summary = summaries::by_value(&seen, options.wide.len().max(1), last_line(frame));
    let outcomes = match &labels[..] {
        _ if effect.is_zero() => {
            notes.push("sharp null: each unit has its observed outcome under every arm".to_owned());
            seen.into_iter()
                .flat_map(|value| std::iter::repeat_n(value, labels.len()))
                .collect()
        }
        [first, second] => {
            within(
                frame.row_of.len() * effect.to_string().len(),
                limits::TABLE_DIGITS,
                "digits",
            )?;
            let (first, second) = (quoted(first), quoted(second));
            notes.push(format!(
                "sharp null: each unit's outcome under {second} less that under {first} is {effect}"
            ));
            let both = |(value, &arm): (BigRational, &usize)| match arm {
                0 => [value.clone(), value + &effect],
                _ => [&value - &effect, value],
            };
            seen.into_iter().zip(&group_of).flat_map(both).collect()
        }
        _ => return Err(TableFault::EffectNeedsTwoArms(labels.len()).into()),
    };
    Ok(Arms {
        labels,
        outcomes,
        summary,
        assigned: treatment.map(|_| group_of),
    })
}
