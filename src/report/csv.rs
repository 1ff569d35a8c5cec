//! CSV, for distributions, assignments and witness tables.

use itertools::Itertools;

use super::Distribution;
use crate::text::plain;
use crate::{Table, literal};

/// A label as one cell on one line, which a spreadsheet will not run as a formula.
pub fn cell(label: &str) -> String {
    let mut text = plain(label);
    let is_number = literal::decimal(text.strip_prefix(['-', '+']).unwrap_or(&text)).is_ok();
    if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number {
        text.insert(0, '\'');
    }
    if text.contains([',', ';', '"']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

pub fn distribution(distribution: &Distribution) -> String {
    let rows = distribution
        .points
        .iter()
        .map(|point| format!("{},{}\n", point.value, point.probability));
    std::iter::once("value,probability\n".to_owned())
        .chain(rows)
        .collect()
}

/// A table with numbered blocks and arms, as `check` reads it back.
pub fn table(table: &Table) -> String {
    let treatment = if table.treatment.is_some() {
        ",treatment"
    } else {
        ""
    };
    let mut out = format!(
        "block,{}{treatment}\n",
        (1..=table.arms()).map(|arm| format!("y{arm}")).join(",")
    );
    for (unit, outcomes) in table.outcomes.chunks(table.arms()).enumerate() {
        let arm = table
            .treatment
            .as_ref()
            .map(|arms| format!(",{}", arms[unit] + 1))
            .unwrap_or_default();
        out += &format!(
            "{},{}{arm}\n",
            table.block_of[unit] + 1,
            outcomes.iter().join(",")
        );
    }
    out
}
