//! The columns of `data`: which entry each cell is.

use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::array::{Axis, AxisKind, DataArray};
use super::contents::Table;
use super::error::{TableError, TableFault};
use super::names::folded;

impl Table {
    /// The entry of an array at these units, sets, arms and integers; `None` if it has no such.
    pub(crate) fn entry<'a, T>(
        &self,
        arrays: &'a [DataArray<T>],
        name: &str,
        indices: &[i64],
    ) -> Option<&'a T> {
        let array = arrays.iter().find(|array| *array.name == *name)?;
        let place = |(axis, &index): (&Axis, &i64)| match axis.kind {
            AxisKind::Clusters => self.as_cluster(index),
            _ => usize::try_from(index.checked_sub(axis.first)?)
                .ok()
                .filter(|&place| place < axis.len),
        };
        let places: SmallVec<[usize; 4]> = array
            .axes
            .iter()
            .zip(indices)
            .map(place)
            .collect::<Option<_>>()?;
        array.values.get(array.offset(places))
    }

    pub(crate) fn label_on(&self, axis: Axis, place: usize) -> String {
        match axis.kind {
            AxisKind::Units => self.unit_labels[place].clone(),
            AxisKind::Blocks => self.block_labels[place].clone(),
            AxisKind::Clusters => self.cluster_labels()[place].clone(),
            AxisKind::Arms => self.arm_labels[place].clone(),
            AxisKind::Integers => (axis.first + place as i64).to_string(),
        }
    }

    /// The place on the first axis that a unit's row holds, if that axis is the row.
    fn place_of_row(&self, axes: &[Axis], unit: usize) -> Option<usize> {
        match axes.first()?.kind {
            AxisKind::Units => Some(unit),
            AxisKind::Blocks => Some(self.block_of[unit]),
            AxisKind::Clusters => Some(self.cluster_of(unit)),
            AxisKind::Arms | AxisKind::Integers => None,
        }
    }

    /// The places that each of an array's columns stands for, with their labels.
    fn columns_of(&self, axes: &[Axis]) -> impl Iterator<Item = (Vec<usize>, Vec<String>)> {
        let across = &axes[usize::from(axes[0].kind.is_row())..];
        let labelled = move |places: Vec<usize>| {
            let labels = across
                .iter()
                .zip(&places)
                .map(|(&axis, &place)| self.label_on(axis, place))
                .collect();
            (places, labels)
        };
        across
            .iter()
            .map(|axis| 0..axis.len)
            .multi_cartesian_product()
            .map(labelled)
    }

    /// An array as headers with a number for each unit.
    pub(super) fn as_columns<'a>(
        &self,
        array: &'a DataArray<BigRational>,
    ) -> Vec<(String, Vec<&'a BigRational>)> {
        let column = |(places, labels): (Vec<usize>, Vec<String>)| {
            let cell = |unit| {
                &array.values[array.offset(
                    self.place_of_row(&array.axes, unit)
                        .into_iter()
                        .chain(places.iter().copied()),
                )]
            };
            (
                header(&array.name, "_", &labels),
                (0..self.units()).map(cell).collect(),
            )
        };
        self.columns_of(&array.axes).map(column).collect()
    }

    /// Reads an array from the columns that were set aside. The inner error is a header that is absent.
    pub(crate) fn read_array(
        &self,
        name: &Arc<str>,
        axes: Vec<Axis>,
    ) -> Result<Result<DataArray<BigRational>, String>, TableError> {
        let exact: FxHashMap<&str, usize> = self
            .columns
            .numbers
            .iter()
            .map(|(header, _)| header.as_str())
            .zip(0..)
            .collect();
        let loose: FxHashMap<String, usize> = exact
            .iter()
            .map(|(header, &column)| (folded(header), column))
            .sorted()
            .collect();
        let mut columns = Vec::new();
        for (places, labels) in self.columns_of(&axes) {
            let spellings = ["_", ""].map(|gap| header(name, gap, &labels));
            let found = spellings
                .iter()
                .filter_map(|header| {
                    exact
                        .get(header.as_str())
                        .or_else(|| loose.get(&folded(header)))
                })
                .dedup()
                .collect_vec();
            match found[..] {
                [] => return Ok(Err(spellings[0].clone())),
                [&column] => columns.push((places, column)),
                _ => {
                    return Err(self.fault(
                        None,
                        &spellings[1],
                        TableFault::SpelledTwice(spellings[0].clone()),
                    ));
                }
            }
        }
        if let Some((_, column)) = columns.iter().duplicates_by(|(_, column)| column).next() {
            return Err(self.fault(
                None,
                &self.columns.numbers[*column].0,
                TableFault::LabelsRepeat,
            ));
        }
        let mut array = DataArray {
            name: Arc::clone(name),
            values: vec![None; axes.iter().map(|axis| axis.len).product()],
            axes,
        };
        for ((places, column), unit) in columns.iter().cartesian_product(0..self.units()) {
            let (header, numbers) = &self.columns.numbers[*column];
            let offset = array.offset(
                self.place_of_row(&array.axes, unit)
                    .into_iter()
                    .chain(places.iter().copied()),
            );
            let &mut (first, value) = array.values[offset].get_or_insert((unit, &numbers[unit]));
            if *value != numbers[unit] {
                let within = match array.axes[0].kind {
                    AxisKind::Blocks => "block",
                    AxisKind::Clusters => "cluster",
                    _ => "table",
                };
                return Err(self.fault(
                    Some(unit),
                    header,
                    TableFault::DataVaries {
                        within,
                        other_line: self.columns.lines[first],
                    },
                ));
            }
        }
        Ok(Ok(array.map(|entry| {
            entry.map(|(_, value)| value.clone()).unwrap_or_default()
        })))
    }

    fn fault(&self, unit: Option<usize>, header: &str, fault: TableFault) -> TableError {
        TableError {
            file: self.origin.name.clone(),
            line: unit.map(|unit| self.columns.lines[unit]),
            ..TableError::from(fault).in_column(header)
        }
    }
}

/// `gap` is what comes between the name and the first label.
fn header(name: &str, gap: &str, labels: &[String]) -> String {
    if labels.is_empty() {
        name.to_owned()
    } else {
        format!("{name}{gap}{}", labels.join("_"))
    }
}
