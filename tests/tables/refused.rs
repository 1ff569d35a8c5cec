use neyman::{Table, TableFault};

use crate::{assert_refused, options, parse, saved};

#[test]
fn a_message_has_the_file_the_true_line_the_column_and_the_fix() {
    let error = parse(
        "Title\n\nnote,y1,y2\n\"two\nlines\",1,2\n\n\"and\nagain\",3,NA\n",
        "",
    )
    .unwrap_err();
    assert!(matches!(*error.fault, TableFault::MissingCell(_)));
    assert_eq!(
        error.to_string(),
        "t.csv, line 8, column `y2`: the value is missing (`NA`); fill it in or delete the row; --keep-missing keeps a unit that lacks only its outcome"
    );
    assert_refused("sep=;\r\ny1;y2\r\n1;x\r\n", "", &["line 3, column `y2`"]);
}

#[test]
fn cell_text_is_cut_and_escaped() {
    let text = format!("y1,y2\n1,\"a\n\u{9b}\u{202e}{}\"", "x".repeat(9000));
    assert_refused(text, "", &["`a\\n\\u{9b}\\u{202e}xxx", "x…`"]);
}

#[test]
fn ambiguous_numbers() {
    assert_refused("y1;y2\n1;1,234", "", &["line 2", "`1,234`", "--decimal"]);
    assert_refused("y1;y2\n1;1.234", "", &["`1.234`", "--decimal"]);
    assert_refused("y1,y2\n1,\"1,234\"", "", &["`1,234`", "--decimal"]);
    assert_refused("y1,y2\n1.234,\"1,5\"", "", &["`1.234`", "--decimal"]);
    assert_refused("y1;y2\n1,5;2\n3;4.5", "", &["line 3", "`1,5` on line 2"]);
    assert_refused(
        "y1;y2\n1.5;2",
        "decimal=comma",
        &["`1.5`", "set by --decimal"],
    );
    assert_refused("Z,Y\n0,1\n1,2", "sharp-null=1,234", &["--decimal"]);
}

#[test]
fn ambiguous_columns() {
    assert_refused(
        "block,pair,y1,y2\n1,1,2,3",
        "",
        &["`block`, `pair`", "--block"],
    );
    assert_refused("Z,arm,y1,y2\n1,1,2,3", "", &["--treatment"]);
    assert_refused("Z,Y,outcome\n1,1,2", "sharp-null=0", &["--outcome"]);
    assert_refused("y1,y2,Y1\n1,2,3", "", &["repeated, in columns 1 and 3"]);
    assert_refused("old,new,old\n1,2,3", "", &["repeated"]);
    assert_refused("s,s,y1,y2\n1,1,2,3", "block=s", &["repeated"]);
    assert_refused("Y_Z_0,Y_Z_1,y2019\n1,2,3", "", &["--arms"]);
    assert_refused("A,B,C\n1,2,3", "", &["column `B`", "--block", "--arms"]);
    assert_refused("block,y1,y2\na,1,2\na.,1,2", "", &["line 3", "punctuation"]);
}

#[test]
fn missing_and_bad_cells() {
    for cell in [
        "",
        "NA",
        "nan",
        "inf",
        "x",
        "1/0",
        "1/2/3",
        "1 1/2",
        "1 100/200",
        "--1",
        "5%",
        "1.2.3",
        "12 34",
    ] {
        let place = ["line 3, column `c`"];
        assert_refused(format!("a,c,d\n1,2,3\n4,{cell},6\n7,8,9"), "", &place);
    }
    assert_refused("block,y1,y2\n,1,2", "", &["column `block`", "missing"]);
    assert_refused("y1,y2\n1,2\n3\n", "", &["line 3, column `y2`", "missing"]);
    assert_refused(
        "block,y1,y2,age\n1,2,3,40\n2,3,50",
        "",
        &["line 3", "row ends"],
    );
    assert_refused("y1,y2,Z\n1,2,0", "", &["`0` is none of the arms `1`, `2`"]);
}

#[test]
fn a_data_row_is_never_a_title_or_a_header() {
    assert_refused("1,2\n3,4\n", "", &["line 1", "expected a header"]);
    assert_refused("a,1,2\nb,3,4\n", "", &["expected a header"]);
    assert_refused("1,2\ny1,y2\n3,4\n", "", &["expected a header"]);
    assert_refused("old,new\nx,w\n3,4\n", "", &["line 2"]);
    assert_refused(
        "site,kind,old,new\nB,treatment,NA,NA\nA,none,3,4\n",
        "",
        &["line 2"],
    );
}

#[test]
fn rows_that_do_not_fit() {
    assert_refused("y1,y2\n1,5,2,5\n", "", &["line 2", "4 cells"]);
    assert_refused("y1,y2\n7,5,2\n9,5,3\n", "", &["line 2", "3 cells"]);
    assert_refused("unit,y1,y2\n1,3,4,9\n2,5,6,9\n", "", &["4 cells"]);
    assert_refused(
        "y1,y2,note\n1,2,\"open\n3,4,x\n",
        "",
        &["line 2", "never closes"],
    );
    assert_refused("unit,y1,y2\na,1,2\nTotal,1,2\n", "", &["line 3", "summary"]);
    assert_refused(
        "y1,y2,note\n1,2,\"\n3,4,\"\n",
        "",
        &["line 2", "lone quote"],
    );
    assert_refused("y1,y2\n", "", &["no units"]);
    assert_refused("", "", &["no units"]);
    assert_refused("block,y1\n1,2\n", "", &["at least 2 arms"]);
}

#[test]
fn observed_data() {
    let three = "Z,Y,age,height\na,1,5,6\nb,2,5,6\nc,3,5,6";
    assert_refused(three, "", &["--sharp-null"]);
    assert_refused(three, "sharp-null=1", &["needs two arms"]);
    assert_refused(three, "sharp-null=x", &["`x` is not a number"]);
    assert_refused(three, "sharp-null=0 arms=a,b", &["line 4", "`c`"]);
    assert_refused(three, "sharp-null=0 arms=a,b,c,d", &["`d`", "no unit"]);
    assert_refused("Z,Y\na,1\na,2", "sharp-null=0", &["at least 2 arms"]);
    assert_refused("y1,y2\n1,2", "sharp-null=0", &["--outcome"]);
}

#[test]
fn flags_that_do_not_fit() {
    let text = "y1,y2\n1,2";
    assert_refused(text, "block=site", &["--block names `site`", "`y1`, `y2`"]);
    assert_refused(text, "arms=y1,y1", &["only once"]);
    assert_refused(text, "arms=y1", &["at least 2 arms"]);
    assert_refused(text, "sheet=a", &["--sheet"]);
    assert_refused(text, "delimiter=\"", &["--delimiter"]);
}

#[test]
fn bytes_that_are_not_text() {
    assert_refused(b"y1,y2\n1,\x002\n", "", &["line 2", "binary"]);
    assert_refused(
        b"\xef\xbb\xbfy1,y2\r1,\xff",
        "",
        &["line 2", "not valid UTF-8"],
    );
    assert_refused(b"\xff\xfey\x001", "", &["UTF-16LE"]);
    assert_refused(
        b"block,y1,y2\n\xc3\xa9,1,2\n\xe9,1,2",
        "",
        &["line 3", "mixes"],
    );
    let error = Table::read("fixtures/absent.csv", &options("")).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("fixtures/absent.csv: cannot be read")
    );
}

#[test]
fn workbooks() {
    let book = saved("three_sheets.xlsx");
    assert_refused(&book, "", &["`Trial`, `Dates`, `Far`", "--sheet"]);
    assert_refused(&book, "sheet=other", &["`other`", "`Trial`"]);
    assert_refused(&book, "sheet=Dates", &["line 2, column `y2`", "date"]);
    assert_refused(&book[..900], "", &["not a readable .xlsx"]);
    assert_refused(b"\xd0\xcf\x11\xe0", "", &[".xls file"]);
}
