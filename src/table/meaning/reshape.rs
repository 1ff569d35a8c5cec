//! Tables that are not saved as a row for each unit and a column for each job.

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::columns;
use super::labels::{self, Groups, LabelIndex};
use crate::input::limits;
use crate::table::format::frame::Frame;
use crate::table::format::grid::{Cell, Form, Grid, Row};
use crate::table::format::spelling;
use crate::table::model::error::{TableError, TableFault, quoted, within};
use crate::table::model::lists;
use crate::table::model::names::folded;
use crate::table::model::options::TableOptions;

/// The rows whose count is 0. They have no unit, but a block may first appear in one.
#[derive(Default)]
pub struct EmptyRows<'a> {
    headers: Vec<&'a str>,
    rows: Vec<Row<'a>>,
}

impl EmptyRows<'_> {
    /// A column's groups, in order of first appearance when these rows are counted in.
    pub fn reordered(&self, frame: &Frame, column: usize, groups: Groups) -> Groups {
        let header = frame.headers[column];
        let Some(own) = self.headers.iter().position(|&own| own == header) else {
            return groups;
        };
        let index = LabelIndex::new(&groups.labels, &[]);
        let empty = (self.rows.iter())
            .filter_map(|row| Some((row.line(), index.find(row.cell(own).text)?)));
        let filled = (frame.rows.iter().map(|row| row.line())).zip(groups.group_of.iter().copied());
        let order = empty
            .merge(filled)
            .map(|(_, group)| group)
            .unique()
            .collect_vec();
        let place_of = (0..order.len())
            .sorted_by_key(|&place| order[place])
            .collect_vec();
        Groups {
            labels: order
                .iter()
                .map(|&group| groups.labels[group].clone())
                .collect(),
            group_of: groups
                .group_of
                .iter()
                .map(|&group| place_of[group])
                .collect(),
        }
    }
}

/// Gives each row as many units as its count says, and takes that column out.
pub fn expand_counts<'a>(
    frame: &mut Frame<'a>,
    name: &str,
    notes: &mut Vec<String>,
) -> Result<EmptyRows<'a>, TableError> {
    let column = columns::named(frame, "--count", &[name])?[0];
    let (mut rows, mut row_of, mut empty) = (Vec::new(), Vec::new(), Vec::new());
    for (cell, &row) in labels::cells(frame, column)?.into_iter().zip(&frame.rows) {
        let count = as_count(cell.text)
            .ok_or_else(|| frame.fault_at(cell, TableFault::BadCount(cell.text.to_owned())))?;
        within(row_of.len().saturating_add(count), limits::UNITS, "units")
            .map_err(|fault| frame.fault_at(cell, fault))?;
        row_of.extend(std::iter::repeat_n(rows.len(), count));
        match count {
            0 => empty.push(row),
            _ => rows.push(row),
        }
    }
    if rows.is_empty() {
        return Err(TableFault::NoUnits.into());
    }
    notes.push(format!(
        "each row stands for as many units as its {} says",
        quoted(frame.headers[column])
    ));
    (frame.rows, frame.row_of) = (rows, row_of);
    frame.forget(column);
    Ok(EmptyRows {
        headers: frame.headers.clone(),
        rows: empty,
    })
}

/// A count such as `1,000` or `1.000` could be read in two ways, but R's `1e+05` could not.
fn as_count(text: &str) -> Option<usize> {
    let with_exponent = || {
        let number = spelling::lone(text)
            .ok()
            .filter(|number| number.is_integer() && text.contains(['e', 'E']))?;
        number.to_integer().to_usize()
    };
    spelling::key(text).parse().ok().or_else(with_exponent)
}

/// A table in the usual layout.
pub struct Reshaped {
    /// Its first row is its header.
    pub grid: Grid,
    /// Each unit's row.
    pub row_of: Vec<usize>,
    /// The options that read it.
    pub options: TableOptions,
}

/// Builds a grid from a frame's other columns and some new ones.
struct Regridder<'a> {
    frame: &'a Frame<'a>,
    kept: Vec<usize>,
    grid: Grid,
}

impl<'a> Regridder<'a> {
    fn new(frame: &'a Frame<'a>, replaced: &[usize], headers: &[&str]) -> Result<Self, TableError> {
        let kept = frame
            .columns()
            .filter(|column| !replaced.contains(column))
            .collect_vec();
        let own = kept
            .iter()
            .map(|&column| frame.headers[column])
            .chain(headers.iter().copied());
        let header = own.map(|text| bare(text, frame.header_line)).collect_vec();
        let mut builder = Self {
            frame,
            kept,
            grid: Grid::default(),
        };
        builder.grid.delimiter = frame.delimiter;
        builder.push(header)?;
        Ok(builder)
    }

    fn push(&mut self, cells: Vec<Cell>) -> Result<(), TableError> {
        let width = cells.len();
        cells
            .into_iter()
            .enumerate()
            .try_for_each(|(column, cell)| self.grid.push(Cell { column, ..cell }))?;
        self.grid.end_row(width);
        Ok(())
    }

    fn add_row(&mut self, row: usize, new: &[Cell]) -> Result<(), TableError> {
        let kept = self
            .kept
            .iter()
            .map(|&column| self.frame.rows[row].cell(column));
        self.push(kept.chain(new.iter().copied()).collect())
    }
}

fn bare(text: &str, line: usize) -> Cell<'_> {
    Cell {
        text,
        line,
        column: 0,
        form: Form::Bare,
    }
}

/// Each row is a block, with one unit in each of the named columns.
pub fn from_wide(frame: &Frame, options: &TableOptions) -> Result<Reshaped, TableError> {
    let others = [
        &options.block,
        &options.cluster,
        &options.treatment,
        &options.outcome,
    ];
    if options.sharp_null.is_none()
        || options.wide.len() < 2
        || options.arms.is_some()
        || others.iter().any(|flag| flag.is_some())
    {
        return Err(TableFault::WideAlone.into());
    }
    let arms = columns::named(frame, "--wide", &options.wide)?;
    let titles = frame.titles(arms.iter().copied());
    let [block, treatment, outcome] = [
        "(each row)".to_owned(),
        "(each column)".to_owned(),
        titles.join(", "),
    ];
    let mut builder = Regridder::new(frame, &arms, &[&block, &treatment, &outcome])?;
    for (at, row) in frame.rows.iter().enumerate() {
        for (&arm, title) in arms.iter().zip(&titles) {
            builder.add_row(
                at,
                &[
                    bare(&(at + 1).to_string(), row.line()),
                    bare(title, row.line()),
                    row.cell(arm),
                ],
            )?;
        }
    }
    within(frame.row_of.len() * arms.len(), limits::UNITS, "units")?;
    let rows_of = |&row: &usize| row * arms.len()..(row + 1) * arms.len();
    Ok(Reshaped {
        grid: builder.grid,
        row_of: frame.row_of.iter().flat_map(rows_of).collect(),
        options: TableOptions {
            block: Some(block),
            treatment: Some(treatment),
            outcome: Some(outcome),
            arms: Some(titles),
            levels: Vec::new(),
            categories: Vec::new(),
            ..options.clone()
        },
    })
}

/// If `--treatment` names several columns, their combinations as one, with the first varying slowest.
pub fn from_factors(
    frame: &Frame,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<Option<Reshaped>, TableError> {
    let is_one_column = |name: &str| {
        frame
            .headers
            .iter()
            .any(|header| folded(header) == folded(name))
    };
    let Some(name) = options
        .treatment
        .as_ref()
        .filter(|name| name.contains(',') && !is_one_column(name))
    else {
        return Ok(None);
    };
    let factors = columns::named(frame, "--treatment", &lists::names(name))?;
    let levels: Vec<_> = factors
        .iter()
        .map(|&factor| labels::observed_arms(frame, factor, None, options, notes))
        .try_collect()?;
    let combination = |row: usize| levels.iter().map(|own| own.group_of[row]).collect_vec();
    let label = |combination: &[usize]| {
        combination
            .iter()
            .zip(&levels)
            .map(|(&level, own)| &own.labels[level])
            .join(":")
    };
    let mut builder = Regridder::new(frame, &factors, &[name])?;
    for (at, row) in frame.rows.iter().enumerate() {
        builder.add_row(at, &[bare(&label(&combination(at)), row.line())])?;
    }
    let found = (0..frame.rows.len())
        .map(combination)
        .unique()
        .sorted()
        .map(|own| label(&own))
        .collect_vec();
    if Some(found.len())
        != levels
            .iter()
            .try_fold(1usize, |all, own| all.checked_mul(own.labels.len()))
    {
        notes.push(
            "some combinations of the treatment's columns have no unit, and are not arms"
                .to_owned(),
        );
    }
    let arms = options
        .arms
        .clone()
        .or(options.sharp_null.is_some().then_some(found));
    Ok(Some(Reshaped {
        grid: builder.grid,
        row_of: frame.row_of.clone(),
        options: TableOptions {
            arms,
            levels: Vec::new(),
            categories: Vec::new(),
            ..options.clone()
        },
    }))
}
