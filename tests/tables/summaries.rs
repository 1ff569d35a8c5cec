//! Summaries that are not one plainly named last row, and labels that only look like them.

use crate::{assert_refused, outcomes, parse};

#[test]
fn a_summarys_name_twice_among_the_units_is_refused() {
    let blocked =
        "block,id,y0,y1\nn,a,1,2\nn,b,3,5\nn,Subtotal,4,7\ns,c,2,2\ns,d,5,9\ns,Subtotal,7,11";
    assert_refused(blocked, "", &["`Subtotal`", "summary row"]);
    let observed = "id,Z,Y\na,0,1\nb,0,4\nc,1,3\nd,1,8\nMean,0,2.5\nMean,1,5.5";
    assert_refused(observed, "sharp-null=0", &["`Mean`", "summary row"]);
}

#[test]
fn a_doubtful_row_is_read_with_a_note() {
    let margins = "Z,Y,Freq\nctrl,0,3\ndrug,0,1\nSum,0,4\nctrl,1,1\ndrug,1,3\nSum,1,4";
    let doses = "dose,Y\n1,1\n2,5\n1,2\n2,3\nstandard,9";
    for (csv, flags, units, label) in [
        (margins, "sharp-null=0 count=Freq", 16, "Sum"),
        ("stratum,y0,y1\na,1,2\nTotal,1,2\nTotal,3,5", "", 3, "Total"),
        (
            "block,y0,y1\nnorth,1,2\nnorth Total,1,2\nsouth,3,5",
            "",
            3,
            "north Total",
        ),
        ("block,y0,y1\n1,1,2\n1 Total,1,2\n2,3,5", "", 3, "1 Total"),
        (
            "id,y0,y1\na,1,2\nMean value,3,5\nStd. Dev.,1,1",
            "",
            3,
            "Mean value",
        ),
        (
            "id,y0,y1\na,1,2\nTotal score,3,5\nSD,1,1",
            "",
            3,
            "Total score",
        ),
        ("id,y0,y1\na,1,2\nM,3,5\nSD,1,1", "", 3, "M"),
        (
            "y0,y1,label\n1,2,a\n3,9,b\n4,4,c\n8,15,Total\n2.67,5,Mean",
            "",
            5,
            "Total",
        ),
        (doses, "sharp-null=0 treatment=dose", 5, "standard"),
        ("block,y0,y1\n1,1,2\n1,3,5\nN,0,1", "", 3, "N"),
        ("id,y0,y1\n1,1,2\n2,3,5\nMax,0,1", "", 3, "Max"),
    ] {
        let table = parse(csv, flags).unwrap();
        let notes = table.origin().notes.join("\n");
        assert_eq!(table.units(), units, "{csv}");
        assert!(
            notes.contains(&format!("the row with `{label}`")),
            "{csv}: {notes}"
        );
    }
}

#[test]
fn a_word_with_a_score_is_no_summary() {
    let csv = "Y,Z\ngood,0\npoor,1\ngood,1\naverage,0";
    let table = parse(csv, "sharp-null=0 scores=poor=0,average=1,good=2").unwrap();
    assert_eq!(outcomes(&table), "2 2; 0 0; 2 2; 1 1");
    assert!(!table.origin().notes.join("\n").contains("summary"));
}
