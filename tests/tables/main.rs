//! Tables as people save them: what is read, what is refused, and that nothing panics.

mod accepted;
mod arbitrary;
mod doubtful;
mod limits;
mod refused;
mod shapes;
mod summaries;

use std::io::{Cursor, Read, Write};

use itertools::Itertools;
use neyman::{DecimalMark, Table, TableError, TableOptions};

/// Options from flags written as `block=site sharp-null=0`. In `scores`, `+` is a space.
fn options(flags: &str) -> TableOptions {
    let mut options = TableOptions::default();
    for flag in flags.split_whitespace() {
        let (name, value) = flag.split_once('=').unwrap();
        let text = Some(value.to_owned());
        match (name, value) {
            ("block", _) => options.block = text,
            ("unit", _) => options.unit = text,
            ("treatment", _) => options.treatment = text,
            ("outcome", _) => options.outcome = text,
            ("count", _) => options.count = text,
            ("scores", _) => options.scores = Some(value.replace('+', " ")),
            ("levels", _) => options.levels.push(value.to_owned()),
            ("keep-missing", _) => options.keep_missing = true,
            ("wide", _) => options.wide = value.split(',').map(String::from).collect(),
            ("sheet", _) => options.sheet = text,
            ("sharp-null", _) => options.sharp_null = text,
            ("arms", _) => options.arms = Some(value.split(',').map(String::from).collect()),
            ("delimiter", _) => options.delimiter = value.chars().next(),
            ("decimal", "point") => options.decimal = Some(DecimalMark::Point),
            ("decimal", "comma") => options.decimal = Some(DecimalMark::Comma),
            _ => panic!("unknown flag {flag}"),
        }
    }
    options
}

fn parse(bytes: impl AsRef<[u8]>, flags: &str) -> Result<Table, TableError> {
    Table::parse("t.csv", bytes.as_ref(), &options(flags))
}

/// The outcomes, with `; ` between units.
fn outcomes(table: &Table) -> String {
    let row = |unit| {
        (0..table.arms())
            .map(|arm| table.outcome(unit, arm).unwrap())
            .join(" ")
    };
    (0..table.units()).map(row).join("; ")
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, flags: &str, parts: &[&str]) {
    let message = parse(bytes, flags)
        .map(|table| outcomes(&table))
        .unwrap_err()
        .to_string();
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in {message:?}");
    }
}

fn saved(name: &str) -> Vec<u8> {
    std::fs::read(format!("fixtures/tables/saved/{name}")).unwrap()
}

/// The one-sheet workbook with each of its parts passed through `edit`.
fn edited_workbook(mut edit: impl FnMut(&str, &mut Vec<u8>)) -> Vec<u8> {
    let mut source = zip::ZipArchive::new(Cursor::new(saved("one_sheet.xlsx"))).unwrap();
    let mut copy = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..source.len() {
        let mut part = source.by_index(index).unwrap();
        let name = part.name().unwrap().to_string();
        let mut bytes = Vec::new();
        part.read_to_end(&mut bytes).unwrap();
        edit(&name, &mut bytes);
        copy.start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        copy.write_all(&bytes).unwrap();
    }
    copy.finish().unwrap().into_inner()
}
