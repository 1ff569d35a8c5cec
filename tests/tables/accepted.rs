use neyman::Table;

use crate::{options, outcomes, parse, saved};

#[track_caller]
fn assert_reads(bytes: impl AsRef<[u8]>, flags: &str, expected: &str) {
    let shown = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    let read = parse(bytes, flags).map(|table| outcomes(&table));
    assert_eq!(
        read.map_err(|error| error.to_string()).as_deref(),
        Ok(expected),
        "{shown:?}"
    );
}

#[test]
fn every_saved_form_gives_the_same_table() {
    for (name, flags) in [
        ("clean.csv", ""),
        ("excel_german.csv", ""),
        ("excel_unicode.txt", ""),
        ("r_write_csv.csv", ""),
        ("r_write_table.txt", ""),
        ("pandas.csv", ""),
        ("one_sheet.xlsx", ""),
        ("three_sheets.xlsx", "sheet=trial"),
    ] {
        let table = parse(saved(name), flags).unwrap();
        assert_eq!(outcomes(&table), "1/10 -2; 2469/2 3; 0 3/2000", "{name}");
        assert_eq!(table.block_sizes(), [2, 1], "{name}");
    }
}

#[test]
fn layouts() {
    for text in [
        "y1,y2\r3,4\r5,6",
        "y1,y2\r\r\n3,4\u{2028}5,6\u{85}\x1a",
        "\u{feff}sep=:\ny1:y2\n3:4\n5:6\n",
        " Y1\u{a0}, \"y2\" \n\u{a0}3 , \"4\"\n'5',6\u{200b}\n",
        "y1|y2\n3|4\n5|6\n",
        "  y1   y2\n   3    4  \n   5    6\n",
        "# y1,y2\n3,4\n5,6\n",
        "\n\nTrial, spring\nYear,2024\n\ny1,y2\n\n3,4\n,\n5,6\n\n",
        "\"Early\" plots\nold,new\n3,4\n5,6\n",
        "Trial, spring\nold;new\n3,0;4\n5;6,0\n",
        "Trial, spring\n\nsite,old,new\na,3,4\nb,5,6\n",
        "y1,y2\n3,4,\n5,6,,\n",
        "y1,y2,note,note\n3,4,\"a;b,\nc\",x\n5,6\n",
        "y2,age,y1\n4,NA,3\n6,30,5\n",
        "old\tnew\n1\t3\t4\n2\t5\t6\n",
        "Unnamed: 0,id,old,new\n0,7,3,4\n1,8,5,6\n",
        "ID,Y_Z_0,Y_Z_1,Z,Y\n1,3,4,0,3\n2,5,6,1,6\n",
    ] {
        assert_reads(text, "", "3 4; 5 6");
    }
}

#[test]
fn utf16_in_either_order_with_or_without_a_mark() {
    for text in ["\u{feff}y1,y2\r\n−1,2\r\n", "y1,y2\r\n−1,2\r\n"] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_reads(
                text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>(),
                "",
                "-1 2",
            );
        }
    }
}

#[test]
fn numbers_are_exact() {
    for (text, flags, expected) in [
        ("y1,y2\n-0.1,2/7\n1.5e-3,+.5", "", "-1/10 2/7; 3/2000 1/2"),
        (
            "y1,y2\n−1e−2,9007199254740993",
            "",
            "-1/100 9007199254740993",
        ),
        ("y1,y2\n17.375,1", "", "139/8 1"),
        ("y1,y2\n\"0,125\",\"1,5\"", "", "1/8 3/2"),
        ("y1;y2\n1,234;0,5", "", "617/500 1/2"),
        ("y1;y2\n1,234;0.5", "", "1234 1/2"),
        ("y1;y2\n1\u{202f}234,5;1'000", "", "2469/2 1000"),
        ("y1;y2\n1,234;1", "decimal=comma", "617/500 1"),
        ("y1;y2\n1,234;1", "decimal=point", "1234 1"),
        ("y1;y2\n1.234;1", "decimal=comma", "1234 1"),
    ] {
        assert_reads(text, flags, expected);
    }
}

#[test]
fn flags_choose_columns() {
    assert_reads("y1,y2,y3\n4,5,6", "arms=Y3,1", "6 4");
    assert_reads("A,B,C\n4,5,6", "arms=a,b,c", "4 5 6");
    assert_reads("A,B,C\n4,5,6", "block=B", "4 6");
    assert_reads("control,treatment\n4,5", "arms=control,treatment", "4 5");
    assert_reads("0,1\n4,5", "arms=0,1", "4 5");
    assert_reads("plot,old,new\n9,4,5", "unit=plot", "4 5");
    assert_reads("pair,block,old,new\n1,1,4,5", "block=pair", "4 5");
    assert_reads("y1:y2\n4:5", "delimiter=:", "4 5");
}

#[test]
fn a_sharp_null_keeps_each_observed_outcome_under_its_own_arm() {
    let text = "Z,Y,age,height\n1,5,30,170\n0,2,40,180\n";
    assert_reads(text, "sharp-null=0", "5 5; 2 2");
    assert_reads(text, "sharp-null=1/2", "9/2 5; 2 5/2");
    assert_reads(text, "sharp-null=-1 arms=1,0", "5 4; 3 2");
    assert_reads(
        "group,weight\na,1\nb,2\nc,3",
        "sharp-null=0 treatment=group outcome=weight",
        "1 1 1; 2 2 2; 3 3 3",
    );
}

#[test]
fn published_tables() {
    let read = |path| Table::read(path, &options("sharp-null=0")).unwrap();
    let shoes = read("fixtures/tables/shoes.csv");
    assert_eq!((shoes.arms(), shoes.block_sizes()), (2, vec![2; 10]));
    let plants = read("fixtures/tables/plant_growth.csv");
    assert_eq!((plants.arms(), plants.block_sizes()), (3, vec![30]));
}

#[test]
fn the_origin_echoes_what_was_read() {
    let table = parse("id,Stratum,Y1,Y0,Z,note\na,x,1,2,0,ok\n", "").unwrap();
    let origin = table.origin();
    assert_eq!(origin.name, "t.csv");
    assert_eq!(
        origin.sha256,
        "c6e432d69b4e54e38e3c42aed80a05c9015ece5fa3b6187d820596435c2a082c"
    );
    assert_eq!(origin.unit_column.as_deref(), Some("id"));
    assert_eq!(origin.block_column.as_deref(), Some("Stratum"));
    assert_eq!(origin.treatment_column.as_deref(), Some("Z"));
    assert_eq!(origin.outcome_columns, ["Y0", "Y1"]);
    assert_eq!(origin.ignored_columns, ["note"]);
    assert!(origin.notes.is_empty());
}

#[test]
fn assumptions_are_noted() {
    let cases: [(&[u8], _, _); 8] = [
        (b"block,y1,y2\n\xe9,1,2", "", "Windows-1252"),
        (b"Title\ny1,y2\n1,2", "", "header is on line 2"),
        (b"y1\ty2\n1.234\t2", "", "--decimal comma"),
        (b"y1;y2\n1.234;2,5", "", "grouped thousands"),
        (b"block,y1,y2\na,1,2\nA,1,2", "", "same label"),
        (b"plot,a,c\n1,5,5\n2,5,5\n3,5,5", "", "--unit"),
        (b"y1,y2,note\n1,2,\"tall\n3,4,6\"\n", "", "spans lines"),
        (
            b"Z,Y\nctrl,1\nctrl,1\nctrl,1\nctlr,1\ntrt,2\ntrt,2",
            "sharp-null=0",
            "`ctlr` has only",
        ),
    ];
    for (bytes, flags, expected) in cases {
        let notes = parse(bytes, flags).unwrap().origin().notes.join("\n");
        assert!(notes.contains(expected), "{expected:?} is not in {notes:?}");
    }
}
