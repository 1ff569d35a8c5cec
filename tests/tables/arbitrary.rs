use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::{edited_workbook, parse, saved};

const FILES: &[&str] = &[
    "clean.csv",
    "excel_german.csv",
    "excel_unicode.txt",
    "r_write_table.txt",
    "pandas.csv",
    "one_sheet.xlsx",
];
const FLAGS: &[&str] = &[
    "",
    "sharp-null=0",
    "sharp-null=1/2 treatment=block outcome=y1",
    "arms=y2,y1 decimal=comma",
    "delimiter=§",
];
const PIECES: &[&str] = &[
    ",", ",", ";", "\t", "\n", "\n", "\r", "\"", " ", "y1", "y2", "Y", "Z", "B", "id", "Y(", ")",
    "sep=", "# ", "0", "1", "234", ".", "/", "e", "−", "é", "§", "NA", "\u{a0}", "\u{feff}", "'",
];

type Edit = (Index, usize, Vec<u8>);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let piece = select(PIECES).prop_map(|piece| piece.as_bytes().to_vec());
    vec(
        (
            any::<Index>(),
            0..4usize,
            prop_oneof![piece, vec(any::<u8>(), 0..3)],
        ),
        1..4,
    )
}

fn apply(edits: &[Edit], bytes: &mut Vec<u8>) {
    for (at, removed, inserted) in edits {
        let start = at.index(bytes.len() + 1);
        bytes.splice(
            start..bytes.len().min(start + removed),
            inserted.iter().copied(),
        );
    }
}

/// Any bytes give a whole table or a one-line message.
fn assert_orderly(bytes: &[u8], flags: &str) {
    match parse(bytes, flags) {
        Ok(table) => {
            assert!(table.arms() >= 2 && table.units() >= 1);
            assert_eq!(table.block_sizes().iter().sum::<usize>(), table.units());
            assert!(table.outcome(table.units() - 1, table.arms() - 1).is_some());
        }
        Err(error) => {
            let message = error.to_string();
            assert!(message.starts_with("t.csv") && !message.contains(char::is_control));
        }
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1923),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_bytes(bytes in vec(any::<u8>(), 0..60), flags in select(FLAGS)) {
        assert_orderly(&bytes, flags);
    }

    #[test]
    fn any_pieces_of_tables(pieces in vec(select(PIECES), 0..40), flags in select(FLAGS)) {
        assert_orderly(pieces.concat().as_bytes(), flags);
    }

    #[test]
    fn damaged_files(name in select(FILES), edits in edits(), flags in select(FLAGS)) {
        let mut bytes = saved(name);
        apply(&edits, &mut bytes);
        assert_orderly(&bytes, flags);
    }

    /// Damage to the archive stops at its checksums, so this damages what is inside.
    #[test]
    fn damaged_parts_of_a_workbook(
        part in select(&["sheet1.xml", "workbook.xml", "styles.xml", ".rels"][..]),
        edits in edits(),
    ) {
        let bytes = edited_workbook(|name, bytes| {
            if name.ends_with(part) {
                apply(&edits, bytes);
            }
        });
        assert_orderly(&bytes, "");
    }
}
