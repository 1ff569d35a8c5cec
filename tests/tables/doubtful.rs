//! Cells and rows that are not what they seem: errors, summaries and floating-point noise.

use crate::{assert_refused, outcomes, parse};

fn notes(csv: &str, flags: &str) -> String {
    parse(csv, flags).unwrap().origin().notes.join("\n")
}

#[test]
fn a_programs_error_is_never_a_label() {
    for cell in
        "#DIV/0! #REF! #NV #NAME? #WERT! #¡VALOR! #ЗНАЧ! #N/D #### Err:502 .a .Z NaT \\N".split(' ')
    {
        let place = ["line 6", "missing"];
        assert_refused(
            format!("Z,Y\n1,4\n1,7\n0,1\n0,2\n{cell},5"),
            "sharp-null=0",
            &place,
        );
        assert_refused(
            format!("block,y0,y1\n{}{cell},5,6", "a,1,2\n".repeat(4)),
            "",
            &place,
        );
        let kept = parse(format!("Z,Y\n1,4\n0,{cell}"), "sharp-null=0 keep-missing=").unwrap();
        assert_eq!(kept.outcome(1, 0), None, "{cell}");
    }
    for label in ["#1", "#A", "#why?", "Nat", "Err", ".5"] {
        assert_eq!(notes(&format!("block,y0,y1\n{label},1,2\nb,3,5"), ""), "");
    }
}

#[test]
fn a_label_that_may_mean_missing_gets_a_note() {
    let is_noted = |first, second| {
        notes(&format!("Z,Y\n{first},4\n{second},7"), "sharp-null=0")
            .contains("on line 3 is read as a label")
    };
    assert!(is_noted("a", "-") && is_noted("a", "None"));
    assert!(!is_noted("+", "-") && !is_noted("high", "none"));
}

const UNITS: &str = "unit,y0,y1\n1,1,2\n2,3,5\n3,0,4\n4,2,2\n";

#[test]
fn rows_named_as_summaries_are_refused() {
    for rows in [
        "Mean,1.5,3.25\nSD,1.29,1.5",
        "Overall,1,1",
        "Summe,6,13",
        "Grand total:,6,13",
        "Mean (n = 4),1,1",
        "Std. Dev.,1,1",
        "Min,0,2\nMax,3,5",
    ] {
        assert_refused(format!("{UNITS}{rows}"), "", &["summary row"]);
    }
    assert_refused(
        "id,y0,y1\nAl,1,2\nBo,3,5\nMean,2,3.5\nSD,1,2",
        "",
        &["line 4", "summary row"],
    );
    assert_refused(",name,y0,y1\n0,Al,1,2\n1,Total,1,2", "", &["summary row"]);
    assert_refused(
        "pair,a,c\n1,1,2\nTotal,1,2",
        "sharp-null=0 wide=a,c",
        &["summary row"],
    );
    for csv in ["id,y0,y1\nAl,1,2\nMax,3,5", "id,y0,y1\nND,1,2\nSD,3,5"] {
        assert_eq!(notes(csv, ""), "");
    }
    assert!(notes("unit,y0,y1\nTotal,4,7\n1,1,2\n2,3,5", "").contains("`Total` on line 2"));
}

#[test]
fn a_last_row_that_sums_up_the_others_gets_a_note() {
    let columns = "y0,y1\n1,2\n3,5\n0,4\n";
    for (csv, flags, summary) in [
        (format!("{columns}4,11"), "", Some("sum")),
        (format!("{columns}1.33,3.67"), "", Some("mean")),
        (
            format!("{columns}1.3333333333333333,3.6666666666666665"),
            "",
            Some("mean"),
        ),
        (format!("{UNITS}x,1.5,3.25"), "", Some("mean")),
        (
            format!("{columns}4,11"),
            "sharp-null=0 wide=y0,y1",
            Some("sum"),
        ),
        ("Y\n1\n2\n6\n9".into(), "sharp-null=0", Some("sum")),
        (format!("{columns}4,12"), "", None),
        (format!("{columns}1,4"), "", None),
        ("y0,y1\n1,1\n1,1\n1,1\n1,1".into(), "", None),
        ("y0,y1\n0,0\n1,1\n0,0\n1,1".into(), "", None),
        ("Z,Y\n0,1\n1,2\n0,6\n1,9".into(), "sharp-null=0", None),
    ] {
        let said = notes(&csv, flags);
        let found = ["sum", "mean"]
            .into_iter()
            .find(|word| said.contains(&format!("the {word} of the others")));
        assert_eq!(found, summary, "{csv}");
    }
}

#[test]
fn floating_point_noise_gets_a_note() {
    let is_noted = |values: &[f64]| {
        let rows: String = values.iter().map(|value| format!("{value}\n")).collect();
        notes(&format!("Y\n{rows}"), "sharp-null=0").contains("round the column")
    };
    assert!(is_noted(&[
        5.3 - 5.1,
        4.2 - 4.1,
        7.7 - 7.4,
        3.1 - 2.9,
        2.4 - 2.3,
        9.2 - 9.0
    ]));
    assert!(is_noted(&[0.1 + 0.2, 0.3]));
    assert!(is_noted(&[1000.1 - 1000.3, 5.0]));
    assert!(is_noted(&[1.0 / 3.0, 1.0 - 2.0 / 3.0]));
    assert!(!is_noted(&[
        1.0 / 3.0,
        1.0 / 3.0,
        1e15 + 1.0,
        1e15 + 2.0,
        1e-20
    ]));
    let mut random = fastrand::Rng::with_seed(1);
    assert!(!is_noted(
        &(0..20_000).map(|_| random.f64()).collect::<Vec<_>>()
    ));
}

#[test]
fn one_column_is_a_population() {
    for csv in [
        "Y\n1\n2.5\n6\n",
        "Heights\n\ny\r\n1\r\n2,5\r\n6\r\n\r\n",
        "\"\",\"Y\"\n\"1\",1\n\"2\",2.5\n\"3\",6\n",
        "Heights\n\"\"\nY\n1\n2.5\n6\n",
        "# Exported: 2023-01-10\nY\n1\n2.5\n6\n",
        ",Y\n0,1\n1,2.5\n2,6\n",
        ";Y\n0;1\n1;2,5\n2;6\n",
        "\"Y\"\n\"1\" 1\n\"2\" 2.5\n\"3\" 6\n",
    ] {
        let read = parse(csv, "sharp-null=0").map(|table| outcomes(&table));
        assert_eq!(
            read.map_err(|error| error.to_string()).as_deref(),
            Ok("1 1; 5/2 5/2; 6 6"),
            "{csv:?}"
        );
    }
    assert_eq!(
        outcomes(&parse("Y\n1,5\n2,5", "sharp-null=0 decimal=comma").unwrap()),
        "3/2 3/2; 5/2 5/2"
    );
    assert_eq!(
        outcomes(&parse("kg\n7", "sharp-null=0 outcome=kg").unwrap()),
        "7 7"
    );
    assert_eq!(
        outcomes(&parse("Outcome\nZ Y\n0 1\n1 2", "sharp-null=0").unwrap()),
        "1 1; 2 2"
    );
    assert_refused("Y\n1\n2\n6", "", &["--sharp-null"]);
    assert_refused("1\n2\n6", "sharp-null=0", &["expected a header"]);
    assert_refused("Y\n1\n\n6", "sharp-null=0", &["line 3", "missing"]);
    assert_refused("Y\n1\n6\n\"\"\n", "sharp-null=0", &["line 4", "missing"]);
}

#[test]
fn one_column_does_not_absorb_its_row_names_or_lose_a_value() {
    for rows in ["1 120\n2 135\n3 150", "1,12\n2,7\n3,30", "0,12\n1,NA\n2,30"] {
        assert_refused(
            format!("Y\n{rows}"),
            "sharp-null=0",
            &["line 2", "row name"],
        );
    }
    assert_refused("Y\n\n1\n2\n4", "sharp-null=0", &["line 2", "missing"]);
    for (csv, flags, read) in [
        ("Y\n1,5\n3,5", "", "3/2 3/2; 7/2 7/2"),
        ("Y\n\"1 120\"\n\"2 135\"", "", "1120 1120; 2135 2135"),
        ("id Y\n1 120\n2 135", "", "120 120; 135 135"),
        (
            "Y\ncured\nnot cured\ncured",
            "scores=cured=1,not+cured=0",
            "1 1; 0 0; 1 1",
        ),
        (
            "Y\nnot cured\ncured",
            "scores=cured=1,not+cured=0",
            "0 0; 1 1",
        ),
    ] {
        assert_eq!(
            outcomes(&parse(csv, &format!("sharp-null=0 {flags}")).unwrap()),
            read
        );
    }
}

#[test]
fn scored_words_are_the_arms_before_other_numbers() {
    let csv = "ctrl,drug,age,weight\nill,cured,30,70\ncured,cured,41,82";
    assert_eq!(
        outcomes(&parse(csv, "scores=ill=0,cured=1").unwrap()),
        "0 1; 1 1"
    );
}

#[test]
fn levels_are_never_ignored_in_silence() {
    let (observed, potential) = (
        "Z,W,Y\nlow,a,1\nhigh,b,2",
        "Z,y_high,y_low\nlow,1,2\nhigh,3,4",
    );
    for (csv, flags, is_idle) in [
        (potential, "levels=Z=low,high", true),
        (observed, "sharp-null=0 levels=W=b,a", true),
        (
            observed,
            "sharp-null=0 levels=Z=low,high arms=high,low",
            true,
        ),
        (
            potential,
            "sharp-null=0 wide=y_high,y_low levels=Z=low,high",
            true,
        ),
        (observed, "sharp-null=0 levels=z=low,high", false),
        (observed, "sharp-null=0 treatment=Z,W levels=W=b,a", false),
    ] {
        assert_eq!(
            notes(csv, flags).contains("--levels has no effect"),
            is_idle,
            "{flags}"
        );
    }
    assert_refused(potential, "levels=V=low,high", &["--levels names `V`"]);
    assert_refused(
        observed,
        "sharp-null=0 levels=Z=low,high,low",
        &["`low`", "only once"],
    );
}

/// Copied for each unit, these labels would take 40 GB.
#[test]
fn a_counted_row_keeps_its_labels_once() {
    let long = "x".repeat(100_000);
    let csv =
        format!("block,Z,W,Y,n\n{long},{long},0,1,200000\n{long},b,1,2,2e+05\n{long}y,c,0,3,0\n");
    for flags in ["", "treatment=Z,W"] {
        let table = parse(&csv, &format!("sharp-null=0 count=n {flags}")).unwrap();
        assert_eq!((table.block_sizes(), table.arms()), (vec![400_000], 2));
        assert_eq!(table.outcome(200_000, 0).unwrap().to_string(), "2");
    }
    assert_refused(
        &csv,
        "sharp-null=0 count=n unit=block",
        &["bytes of unit labels"],
    );
    let pairs = parse(
        format!("remark,a,c,n\n{long},1,2,2\n{long},3,4,1"),
        "sharp-null=0 count=n wide=a,c",
    )
    .unwrap();
    assert_eq!(pairs.block_sizes(), [2, 2, 2]);
    assert_eq!(outcomes(&pairs), "1 1; 2 2; 1 1; 2 2; 3 3; 4 4");
}

#[test]
fn rounded_probabilities_are_the_fractions_that_they_stand_for() {
    let chance = |first: &str, second: &str| {
        let listed = format!("1,2,probability\n0,1,{first}\n1,0,{second}\n1,1,{second}\n");
        let table = parse("Z,Y\nTRUE,1\nFALSE,2", "sharp-null=0")
            .unwrap()
            .with_assignments("a", listed.as_bytes())?;
        let question = neyman::Question::new("Pr(count(units, arm(2)) == 2)").with_design("any");
        let found = neyman::eval(&table, &question, &Default::default())?;
        Ok::<_, neyman::Error>((
            found.value.to_string(),
            found.notes().contains("very nearly"),
        ))
    };
    assert_eq!(
        chance("0.6666666666666666", "0.16666666666666666").unwrap(),
        ("1/6".into(), false)
    );
    assert_eq!(
        chance("0.666666666666667", "0.166666666666667").unwrap(),
        ("1/6".into(), false)
    );
    assert_eq!(
        chance("0.3333333333333", "0.3333333333333").unwrap(),
        ("1/3".into(), true)
    );
    assert!(
        chance("0.33", "0.33")
            .unwrap_err()
            .to_string()
            .contains("add up to 99/100")
    );
}
