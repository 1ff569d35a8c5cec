//! Labels and assigned arms, which only the crate can see. The rest is tested in `tests/tables`.

use super::model::contents::Table;
use super::model::options::TableOptions;

fn parse(text: &str, options: &TableOptions) -> Table {
    Table::parse("t.csv", text.as_bytes(), options).unwrap()
}

#[test]
fn arms_are_labelled_by_suffix_or_else_by_header() {
    for (headers, labels) in [
        ("y1,y2", ["1", "2"]),
        ("Y1,Y0", ["0", "1"]),
        ("y10,y9", ["9", "10"]),
        ("Y(1),Y(-1)", ["-1", "1"]),
        ("Y_i(0),Y_i(1)", ["0", "1"]),
        ("Y_Z_T2,Y_Z_T1", ["T2", "T1"]),
        ("Y_drug,Y_placebo", ["drug", "placebo"]),
        ("dose10,dose2.5", ["2.5", "10"]),
        ("a1,b1", ["a1", "b1"]),
        ("treated,control", ["treated", "control"]),
    ] {
        let table = parse(&format!("{headers}\n3,4\n"), &TableOptions::default());
        assert_eq!(table.arm_labels, labels);
    }
}

#[test]
fn a_treatment_cell_is_a_header_or_a_suffix() {
    for (text, arms) in [
        ("y1,y2,Z\n5,6,1\n5,6,2\n5,6,Y1\n", [0, 1, 0]),
        ("Y1,Y0,Z\n5,6,1\n5,6,0.0\n5,6,y1\n", [1, 0, 1]),
        ("old,new,arm\n5,6,new\n5,6,OLD\n5,6,old\n", [1, 0, 0]),
    ] {
        assert_eq!(
            parse(text, &TableOptions::default()).treatment.unwrap(),
            arms
        );
    }
}

#[test]
fn observed_arms_are_sorted_unless_a_flag_orders_them() {
    let mut options = TableOptions {
        sharp_null: Some("0".into()),
        ..TableOptions::default()
    };
    assert_eq!(
        parse("Z,Y\nb,1\nC,2\na,3\n", &options).arm_labels,
        ["a", "b", "C"]
    );
    let doses = "Z,Y\n10,1\n9,2\n10,3\n";
    assert_eq!(parse(doses, &options).arm_labels, ["9", "10"]);
    assert_eq!(parse(doses, &options).treatment.unwrap(), [1, 0, 1]);
    options.arms = Some(vec!["10".into(), "9".into()]);
    assert_eq!(parse(doses, &options).treatment.unwrap(), [0, 1, 0]);
}

#[test]
fn units_and_blocks_have_default_labels_and_arm_sizes_are_kept() {
    let options = TableOptions {
        arm_sizes: vec![vec![6, 2]],
        ..TableOptions::default()
    };
    let table = parse("y1,y2\n3,4\n\n5,6\n", &options);
    assert_eq!(table.unit_labels, ["1", "2"]);
    assert_eq!(table.block_labels, ["1"]);
    assert_eq!(table.arm_sizes, [[6, 2]]);
}

#[test]
fn blocks_are_numbered_by_first_appearance() {
    let text = "id,pair,y1,y2\nk,é,1,2\nl,a,1,2\nm,E\u{301},1,2\n";
    let table = parse(text, &TableOptions::default());
    assert_eq!(table.unit_labels, ["k", "l", "m"]);
    assert_eq!(table.block_labels, ["é", "a"]);
    assert_eq!(table.blocks, [vec![0, 2], vec![1]]);
    assert_eq!(table.block_of, [0, 1, 0]);
}
