use crate::{assert_refused, edited_workbook, parse, saved};

#[test]
fn a_large_table_with_interleaved_blocks() {
    let rows = (0..75_000).map(|unit| format!("b{},{unit}.5,1/7\n", unit % 10_000));
    let table = parse(format!("block,y1,y2\n{}", rows.collect::<String>()), "").unwrap();
    assert_eq!(table.block_sizes(), [[8; 5_000], [7; 5_000]].concat());
    assert_eq!(table.outcome(74_999, 0).unwrap().to_string(), "149999/2");
}

#[test]
fn oversized_numbers() {
    assert_refused(
        "a,c\n1,1e999999999",
        "",
        &["line 2", "exponent", "the limit"],
    );
    assert_refused(format!("a,c\n1,{}", "9".repeat(1001)), "", &["1000 digits"]);
    assert_refused(
        format!("a,c\n{}", "1e-999,1e999\n".repeat(51_000)),
        "",
        &["100000000 digits"],
    );
}

#[test]
fn oversized_tables() {
    let wide = |columns| {
        let headers: String = (0..columns).map(|arm| format!("y{arm},")).collect();
        format!("{headers}\n{}", "1,".repeat(columns))
    };
    assert_refused(wide(101), "", &["100 arms"]);
    assert_refused(wide(20_001), "", &["20000 columns"]);
    assert_refused(
        format!("a,c\n{}", "1,2\n".repeat(1_000_001)),
        "",
        &["1000000 units"],
    );
    assert_refused(vec![b'1'; (64 << 20) + 1], "", &["67108864 bytes"]);
    let observed: String = (0..40_001)
        .map(|unit| format!("{},1\n", unit % 100))
        .collect();
    assert_refused(
        format!("Z,Y\n{observed}"),
        "sharp-null=0",
        &["4000000 potential outcomes"],
    );
}

#[cfg(unix)]
#[test]
fn an_endless_stream() {
    let error = neyman::Table::read("/dev/zero", &crate::options("")).unwrap_err();
    assert!(error.to_string().contains("67108864 bytes"));
}

#[test]
fn a_zip_bomb() {
    let bomb = edited_workbook(|name, bytes| {
        if name.ends_with("styles.xml") {
            bytes.resize(65 << 20, b' ');
        }
    });
    assert_refused(bomb, "", &["once unpacked"]);
}

#[test]
fn a_cell_in_the_last_corner_of_a_sheet() {
    assert_refused(
        saved("three_sheets.xlsx"),
        "sheet=Far",
        &["line 1048576", "missing"],
    );
}
