//! A design given as a file of assignments: a column for each unit, and a row for each assignment.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use super::labels::LabelIndex;
use super::probabilities;
use crate::table::format::grid::Cell;
use crate::table::format::spelling::key;
use crate::table::format::{delimited, spelling};
use crate::table::model::contents::Table;
use crate::table::model::error::{TableError, TableFault};
use crate::table::model::names::folded;
use crate::table::model::options::TableOptions;

pub fn read(
    table: &Table,
    text: &str,
    notes: &mut Vec<String>,
) -> Result<Vec<(Vec<usize>, BigRational)>, TableError> {
    // A header of numbers would defeat the usual search for a header and its delimiter.
    let first_line = text
        .lines()
        .find(|line| !line.trim().is_empty())
        .unwrap_or_default();
    let delimiter = [';', '\t', ',']
        .into_iter()
        .max_by_key(|&mark| first_line.matches(mark).count());
    let options = TableOptions {
        delimiter: delimiter.filter(|_| !first_line.starts_with("sep=")),
        ..TableOptions::default()
    };
    let grid = delimited::read(text, &options, &mut Vec::new())?;
    let rows = grid.rows();
    let (header, rows) = rows
        .split_first()
        .filter(|(_, rows)| !rows.is_empty())
        .ok_or(TableFault::NoUnits)?;
    let mut columns = header.filled().collect_vec();
    let probability = columns.pop_if(|last| {
        header.filled().len() != table.units() && folded(last.text) == "probability"
    });
    let columns = in_unit_order(table, &columns, header.line())?;
    let arms = LabelIndex::new(&table.arm_labels, &[]);
    let (mut assignments, mut weights) = (Vec::new(), Vec::new());
    for row in rows {
        if row.extent() > header.extent() {
            return Err(TableFault::LongRow {
                cells: row.extent(),
                headers: header.extent(),
            }
            .on_line(row.line()));
        }
        let arm = |heading: &Cell| {
            let text = row.cell(heading.column).text;
            (arms.find(text).or_else(|| arms.find(unguarded(text)))).ok_or_else(|| {
                let fault = TableFault::UnlistedArm {
                    text: text.to_owned(),
                    arms: table.arm_labels.clone(),
                };
                fault.on_line(row.line()).in_column(heading.text)
            })
        };
        let assignment: Vec<usize> = columns.iter().map(arm).try_collect()?;
        let weight = probability.map_or(Ok(BigRational::one()), |heading| {
            let text = row.cell(heading.column).text;
            let weight = spelling::lone(text)
                .ok()
                .filter(|weight| !weight.is_negative());
            weight.ok_or_else(|| {
                TableFault::BadProbability(text.to_owned())
                    .on_line(row.line())
                    .in_column(heading.text)
            })
        })?;
        assignments.push(assignment);
        weights.push(weight);
    }
    if let Some(heading) = probability {
        weights = probabilities::meant(weights, notes)
            .map_err(|fault| TableError::from(fault).in_column(heading.text))?;
    }
    let (mut places, mut listed) = (FxHashMap::default(), Vec::new());
    for (assignment, weight) in assignments
        .iter()
        .zip(weights)
        .filter(|(_, weight)| !weight.is_zero())
    {
        let place = *places.entry(assignment).or_insert_with(|| {
            listed.push((assignment.clone(), BigRational::zero()));
            listed.len() - 1
        });
        listed[place].1 += weight;
    }
    Ok(listed)
}

/// A label without the `'` that keeps a spreadsheet from running it as a formula.
fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
        .unwrap_or(text)
}

/// Each unit's heading. Labels that repeat can only be matched by their order.
fn in_unit_order<'a>(
    table: &Table,
    headings: &[Cell<'a>],
    line: usize,
) -> Result<Vec<Cell<'a>>, TableError> {
    let keys = table
        .unit_labels
        .iter()
        .map(|label| key(label))
        .collect_vec();
    if headings
        .iter()
        .map(|heading| key(unguarded(heading.text)))
        .eq(keys.iter().cloned())
    {
        return Ok(headings.to_vec());
    }
    let units = keys.iter().zip(0usize..).into_group_map();
    let mut ordered = vec![None; table.units()];
    for &heading in headings {
        match units.get(&key(unguarded(heading.text))).map(Vec::as_slice) {
            Some(&[unit]) if ordered.get(unit).is_some_and(Option::is_none) => {
                ordered[unit] = Some(heading)
            }
            _ => return Err(TableFault::UnknownUnit(heading.text.to_owned()).on_line(line)),
        }
    }
    let found = |(heading, label): (Option<Cell<'a>>, &String)| {
        heading.ok_or_else(|| TableFault::UnlistedUnit(label.clone()).on_line(line))
    };
    ordered
        .into_iter()
        .zip(&table.unit_labels)
        .map(found)
        .collect()
}
