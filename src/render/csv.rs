//! CSV, for distributions, assignments and witness tables.

use crate::input::literal;
use crate::input::text::plain;
use crate::results::Distribution;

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
