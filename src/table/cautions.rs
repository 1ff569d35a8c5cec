//! Notes on a table that was read as the rules say, but perhaps not as its owner meant.

use super::contents::Table;
use super::error::quoted;
use super::names::folded;
use super::options::TableOptions;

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

pub fn cautions(table: &Table, options: &TableOptions) -> Vec<String> {
    let (origin, mut notes) = (&table.origin, Vec::new());
    let is_among = |label: &str, words: &[&str]| words.contains(&folded(label).as_str());
    if let [first, second] = &table.arm_labels[..]
        && options.arms.is_none()
        && (is_among(second, &CONTROLS)
            || (is_among(first, &TREATED) && !is_among(second, &TREATED)))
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

/// What a file that is not text is, by its first bytes or its name, and how to export it.
pub fn foreign_format(name: &str, bytes: &[u8]) -> Option<String> {
    /// Extensions, signatures, and advice.
    type Foreign = (
        &'static [&'static str],
        &'static [&'static [u8]],
        &'static str,
    );
    let formats: [Foreign; 4] = [
        (
            &["dta"],
            &[b"<stata_dta>"],
            "a Stata file; save it as CSV with `export delimited`",
        ),
        (
            &["sav", "zsav"],
            &[b"$FL2", b"$FL3"],
            "an SPSS file; save it as CSV with File, Export",
        ),
        (
            &["rds", "rda", "rdata"],
            &[b"RDX", b"X\n\0"],
            "an R data file; load it in R, and save it with `write.csv`",
        ),
        (
            &["parquet"],
            &[b"PAR1"],
            "a Parquet file; save it as CSV, as with pandas' `read_parquet(…).to_csv(…)`",
        ),
    ];
    let extension = folded(name.rsplit('.').next()?);
    let is_it = |(extensions, signatures, _): &Foreign| {
        extensions.contains(&extension.as_str())
            || signatures
                .iter()
                .any(|signature| bytes.starts_with(signature))
    };
    formats
        .into_iter()
        .find(is_it)
        .map(|(.., advice)| format!("this is {advice}"))
}
