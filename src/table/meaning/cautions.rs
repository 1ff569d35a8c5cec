//! Notes on a table that was read as the rules say, but perhaps not as its owner meant.

use crate::table::model::contents::Table;
use crate::table::model::error::quoted;
use crate::table::model::names::folded;
use crate::table::model::options::TableOptions;

const CONTROLS: [&str; 8] = [
    "control",
    "controls",
    "ctrl",
    "placebo",
    "untreated",
    "baseline",
    "sham",
    "usual care",
];
const TREATED: [&str; 5] = ["treated", "treatment", "treat", "drug", "active"];
const COUNTS: [&str; 4] = ["count", "freq", "frequency", "n"];

fn is_among(label: &str, words: &[&str]) -> bool {
    words.contains(&folded(label).as_str())
}

/// Whether these are two arms whose names suggest that the second is the control.
pub fn is_control_second(arms: &[String]) -> bool {
    matches!(arms, [first, second] if is_among(second, &CONTROLS) || (is_among(first, &TREATED) && !is_among(second, &TREATED)))
}

pub fn cautions(table: &Table, options: &TableOptions) -> Vec<String> {
    let (origin, mut notes) = (&table.origin, Vec::new());
    if let [first, second] = &table.arm_labels[..]
        && options.arms.is_none()
        && is_control_second(&table.arm_labels)
    {
        let (first, second) = (quoted(first), quoted(second));
        notes.push(format!("an effect is {second} less {first}, as arm(1) counts as control; --arms changes their order"));
    }
    let counts = origin
        .ignored_columns
        .iter()
        .filter(|header| options.count.is_none() && is_among(header, &COUNTS));
    notes.extend(counts.map(|header| {
        format!(
            "each row is one unit, and {} is ignored; if it counts units, name it with --count",
            quoted(header)
        )
    }));
    if let (Some(block), Some(treatment), None) = (
        &origin.block_column,
        &origin.treatment_column,
        &options.block,
    ) && (folded(block), folded(treatment)) == ("b".to_owned(), "a".to_owned())
    {
        notes.push(format!("{} is read as the block; if it is a second factor, give --treatment {treatment},{block}", quoted(block)));
    }
    notes
}
