//! `--arm-sizes` with labels, put in the order of the table's arms and blocks.

use itertools::Itertools;

use super::cautions::is_control_second;
use super::labels::LabelIndex;
use crate::table::format::spelling;
use crate::table::model::contents::Table;
use crate::table::model::error::{TableFault, listed};
use crate::table::model::names::suffix;
use crate::table::model::options::WrittenSizes;

/// A list of sizes in arm order for each that was written, in block order if they name blocks.
pub fn in_order(
    table: &Table,
    written: &[WrittenSizes],
    notes: &mut Vec<String>,
) -> Result<Vec<Vec<usize>>, TableFault> {
    let headers = &table.origin.outcome_columns;
    let aliases = if headers.len() == table.arms() {
        &headers[..]
    } else {
        &[]
    };
    let arms = LabelIndex::new(&table.arm_labels, aliases);
    let mut lists = Vec::new();
    for WrittenSizes {
        arms: names, sizes, ..
    } in written
    {
        let names = &by_suffix(names, &arms).unwrap_or_else(|| names.clone());
        // A count of a factor's levels includes those that no unit has.
        let labelled = (names.iter().zip(sizes.iter().copied()))
            .filter(|&(name, size)| size > 0 || arms.find(name).is_some())
            .collect_vec();
        lists.push(
            match matched("arm", &arms, &table.arm_labels, labelled, notes)? {
                Some(sizes) => sizes,
                None if suggest_another_order(names, &table.arm_labels) => {
                    return Err(unmatched("arm", &names[0], &table.arm_labels));
                }
                None => sizes.clone(),
            },
        );
    }
    let labelled = (written.iter().zip(&lists))
        .filter_map(|(own, sizes)| Some((own.block.as_ref()?, sizes.clone())))
        .collect_vec();
    if labelled.is_empty() {
        return Ok(lists);
    }
    if labelled.len() < lists.len() {
        return Err(TableFault::SizesPartlyLabelled);
    }
    let blocks = LabelIndex::new(&table.block_labels, &[]);
    Ok(matched("block", &blocks, &table.block_labels, labelled, notes)?.unwrap_or(lists))
}

/// The labels that names such as `n1` and `n0` end in, if each ends in one and none is one.
fn by_suffix(names: &[String], arms: &LabelIndex) -> Option<Vec<String>> {
    let label = |name: &String| {
        suffix(name)
            .filter(|suffix| arms.find(name).is_none() && arms.find(suffix).is_some())
            .map(str::to_owned)
    };
    let labels: Vec<_> = names.iter().map(label).collect::<Option<_>>()?;
    labels.iter().all_unique().then_some(labels)
}

/// Whether names that are not the arms' labels seem not to be in the arms' order either.
fn suggest_another_order(names: &[String], labels: &[String]) -> bool {
    let numbers: Option<Vec<_>> = (names.iter())
        .map(|name| spelling::lone(suffix(name)?).ok())
        .collect();
    let is_control_misplaced = match is_control_second(labels) {
        true => is_control_second(&names.iter().rev().cloned().collect_vec()),
        false => is_control_second(names),
    };
    is_control_misplaced || numbers.is_some_and(|numbers| !numbers.is_sorted())
}

/// A value for each label. `None` if no name is a label.
fn matched<T: Clone>(
    kind: &'static str,
    index: &LabelIndex,
    labels: &[String],
    named: Vec<(&String, T)>,
    notes: &mut Vec<String>,
) -> Result<Option<Vec<T>>, TableFault> {
    if named.iter().all(|(name, _)| index.find(name).is_none()) {
        let note = format!(
            "no name in --arm-sizes is that of one of the {kind}s, so its sizes are taken in their order: {}",
            listed(labels)
        );
        if !named.is_empty() && !notes.contains(&note) {
            notes.push(note);
        }
        return Ok(None);
    }
    let mut values = vec![None; labels.len()];
    for (name, value) in named {
        let place = index
            .find(name)
            .ok_or_else(|| unmatched(kind, name, labels))?;
        if values[place].replace(value).is_some() {
            return Err(TableFault::NamedTwice {
                flag: "--arm-sizes",
                name: name.clone(),
            });
        }
    }
    let given = |(value, label): (Option<T>, &String)| {
        value.ok_or_else(|| TableFault::NoSizeFor {
            kind,
            label: label.clone(),
        })
    };
    values
        .into_iter()
        .zip(labels)
        .map(given)
        .try_collect()
        .map(Some)
}

fn unmatched(kind: &'static str, name: &str, labels: &[String]) -> TableFault {
    TableFault::SizeForUnknown {
        kind,
        name: name.to_owned(),
        labels: labels.to_vec(),
    }
}
