//! Builds the table from the columns that were chosen.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Zero;

use super::columns::{self, Outcomes};
use super::contents::{DataColumns, Nesting, Origin, Table};
use super::error::{TableError, TableFault, quoted, within};
use super::frame::Frame;
use super::labels::{self, Groups};
use super::numbers;
use super::options::TableOptions;
use crate::input::limits;
use crate::input::text::counted;

/// The part of a table that depends on whether its outcomes are potential or observed.
struct Arms {
    labels: Vec<String>,
    outcomes: Vec<BigRational>,
    assigned: Option<Vec<usize>>,
}

pub fn table(
    frame: &Frame,
    options: &TableOptions,
    mut notes: Vec<String>,
) -> Result<Table, TableError> {
    let chosen = columns::choose(frame, options, &mut notes)?;
    let missing = without_outcome(frame, &chosen.outcomes, options, &mut notes);
    let (arms, outcome_columns, treatment_column) = match chosen.outcomes {
        Outcomes::Potential { arms, treatment } => (
            potential(frame, &arms, treatment, &missing, options, &mut notes)?,
            arms,
            treatment,
        ),
        Outcomes::Observed { outcome, treatment } => (
            observed(frame, outcome, treatment, &missing, options, &mut notes)?,
            vec![outcome],
            treatment,
        ),
    };
    let units = frame.rows.len();
    let unit_labels = match chosen.unit {
        Some(column) => labels::cells(frame, column)?
            .iter()
            .map(|cell| cell.text.to_owned())
            .collect(),
        None => (1..=units).map(|number| number.to_string()).collect(),
    };
    let Groups {
        labels: block_labels,
        group_of: block_of,
    } = match chosen.block {
        Some(column) => labels::groups(frame, column, &mut notes)?,
        None => Groups {
            labels: vec!["1".to_owned()],
            group_of: vec![0; units],
        },
    };
    let mut blocks = vec![Vec::new(); block_labels.len()];
    for (unit, &block) in block_of.iter().enumerate() {
        blocks[block].push(unit);
    }
    let nesting = chosen
        .cluster
        .map(|column| nesting(frame, column, &blocks, &mut notes))
        .transpose()?;
    let columns = data_columns(frame, &chosen.data, options, &mut notes)?;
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
        arm_labels: arms.labels,
        unit_labels,
        block_labels,
        blocks,
        block_of,
        outcomes: arms.outcomes,
        treatment: arms.assigned,
        arm_sizes: options.arm_sizes.clone(),
        origin,
        nesting,
        missing,
        columns,
        ..Table::skeleton(&[], 0)
    })
}

/// With `--keep-missing`, whether each unit lacks an outcome.
fn without_outcome(
    frame: &Frame,
    outcomes: &Outcomes,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Vec<bool> {
    let columns = match outcomes {
        Outcomes::Potential { arms, .. } => arms,
        Outcomes::Observed { outcome, .. } => std::slice::from_ref(outcome),
    };
    let rows = frame.rows.iter().filter(|_| options.keep_missing);
    let missing = rows
        .map(|row| columns.iter().any(|&column| row.cell(column).is_missing()))
        .collect_vec();
    let count = missing.iter().filter(|&&is_missing| is_missing).count();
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
    columns: &[usize],
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<DataColumns, TableError> {
    if columns.is_empty() {
        return Ok(DataColumns::default());
    }
    within(
        frame.rows.len() * columns.len(),
        limits::DATA_ENTRIES,
        "cells of data",
    )?;
    let mut numbers = columns
        .iter()
        .map(|&column| (frame.title(column), Vec::new()))
        .collect_vec();
    for (place, number) in numbers::read(frame, columns, 1, &[], options.decimal, notes)?
        .into_iter()
        .enumerate()
    {
        numbers[place % columns.len()].1.push(number);
    }
    Ok(DataColumns {
        numbers,
        lines: frame.rows.iter().map(|row| row.line()).collect(),
    })
}

fn potential(
    frame: &Frame,
    columns: &[usize],
    treatment: Option<usize>,
    missing: &[bool],
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<Arms, TableError> {
    within(
        frame.rows.len() * columns.len(),
        limits::OUTCOMES,
        "potential outcomes",
    )?;
    let outcomes = numbers::read(frame, columns, 1, missing, options.decimal, notes)?;
    let headers = frame.titles(columns.iter().copied());
    let labels = labels::arm_labels(&headers);
    let assigned = treatment
        .map(|column| labels::assigned(frame, column, &headers, &labels))
        .transpose()?;
    Ok(Arms {
        labels,
        outcomes,
        assigned,
    })
}

/// Fills in the outcomes that were not observed, as the sharp null has them.
fn observed(
    frame: &Frame,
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
        Some(column) => labels::observed_arms(frame, column, options.arms.as_deref(), notes)?,
        None => {
            notes.push("no treatment column, so this is a population to sample from, with arms 0 and 1; --treatment names one".to_owned());
            Groups {
                labels: vec!["0".to_owned(), "1".to_owned()],
                group_of: vec![0; frame.rows.len()],
            }
        }
    };
    within(
        group_of.len() * labels.len(),
        limits::OUTCOMES,
        "potential outcomes",
    )?;
    let seen = numbers::read(
        frame,
        &[outcome],
        labels.len(),
        missing,
        options.decimal,
        notes,
    )?;
    let outcomes = match &labels[..] {
        _ if effect.is_zero() => {
            notes.push("sharp null: each unit has its observed outcome under every arm".to_owned());
            seen.into_iter()
                .flat_map(|value| std::iter::repeat_n(value, labels.len()))
                .collect()
        }
        [first, second] => {
            within(
                seen.len() * effect.to_string().len(),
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
        assigned: treatment.map(|_| group_of),
    })
}
