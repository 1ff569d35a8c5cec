//! Tables that are not a plain row for each unit, and those that are easily misread.

use neyman::{Claims, Engine, Options, Question, Table};

use crate::{assert_refused, outcomes, parse, saved};

/// The value that both evaluators give.
fn value(table: &Table, expression: &str, design: &str) -> String {
    let definitions = "use tests let seen(s) = sum(T[k, s] * Y[k] for k in units if has_outcome(k)) / sum(T[k, s] for k in units if has_outcome(k))";
    let question = Question::new(expression)
        .with_design(design)
        .with_claims(Claims::parse("", definitions).unwrap());
    let [fast, slow] = [Engine::Auto, Engine::Reference].map(|engine| {
        let mut options = Options::default();
        options.engine = engine;
        neyman::eval(table, &question, &options)
            .map_or_else(|error| error.to_string(), |found| found.value.to_string())
    });
    assert_eq!(fast, slow);
    fast
}

fn has_note(csv: &str, flags: &str, words: &str) -> bool {
    parse(csv, flags)
        .unwrap()
        .origin()
        .notes
        .iter()
        .any(|note| note.contains(words))
}

#[test]
fn formulas_with_no_saved_result_are_refused() {
    for name in ["unsaved_row.xlsx", "unsaved_arm.xlsx", "stored_zeros.xlsx"] {
        assert_refused(
            saved(name),
            "",
            &["line ", "not saved", "open the workbook"],
        );
    }
    assert_eq!(
        outcomes(&parse(saved("unsaved_arm.xlsx"), "arms=low,mid").unwrap()),
        "1 2; 3 5"
    );
}

#[test]
fn a_control_that_comes_second_gets_a_note() {
    assert_eq!(
        outcomes(&parse("treated,control\n5,1\n9,7\n", "").unwrap()),
        "5 1; 9 7"
    );
    assert!(has_note(
        "treated,control\n5,1\n9,7\n",
        "",
        "--arms changes"
    ));
    assert!(has_note(
        "Z,Y\nplacebo,1\ndrug,2\n",
        "sharp-null=0",
        "--arms changes"
    ));
    assert!(!has_note(
        "control,treated\n5,1\n9,7\n",
        "",
        "--arms changes"
    ));
}

#[test]
fn logical_values_are_one_and_zero_where_they_are_used() {
    assert_eq!(
        outcomes(&parse("Y0,Y1\nTRUE,FALSE\nFalse,True\n", "").unwrap()),
        "1 0; 0 1"
    );
    assert_eq!(
        outcomes(&parse("low,high,seen\n1,2,TRUE\n3,4,FALSE\n", "").unwrap()),
        "1 2; 3 4"
    );
    assert_refused("Y0,Y1\n1,2\nTRUE,3\n", "", &["`TRUE`"]);
    for csv in [
        "Y0,Y1,Z\n1,2,FALSE\n2,30,TRUE\n",
        "Y0,Y1,Z\n1,2,.00\n2,30,1.00\n",
    ] {
        assert_eq!(
            value(&parse(csv, "").unwrap(), "observed(D)", "fixed"),
            "29"
        );
    }
}

#[test]
fn a_row_can_stand_for_several_units() {
    let csv = "Z,Y,count\n1,1,6\n1,0,2\n0,1,3\n0,0,11\n";
    assert!(has_note(csv, "sharp-null=0", "--count"));
    let question = Question::new("p_value(D)")
        .with_design("fixed")
        .with_claims(Claims::load("tests").unwrap());
    let found = neyman::eval(
        &parse(csv, "sharp-null=0 count=count").unwrap(),
        &question,
        &Options::default(),
    );
    assert_eq!(found.unwrap().value.to_string(), "71/3230");
    for count in ["-1", "2.5", "\"1,000\"", "1.000"] {
        assert_refused(
            format!("Z,Y,n\n1,1,{count}\n0,0,2\n"),
            "sharp-null=0 count=n",
            &["line 2", "not a count"],
        );
    }
    assert_refused(
        "Z,Y,n\n1,1,99999999999\n0,0,2\n",
        "sharp-null=0 count=n",
        &["1000000 units"],
    );
}

#[test]
fn a_row_can_be_a_pair() {
    let csv = "before,after\n3,5\n4,7\n6,7\n";
    assert_refused(csv, "sharp-null=0", &["--wide"]);
    assert_refused(csv, "wide=before,after", &["--sharp-null"]);
    let table = parse(csv, "sharp-null=0 wide=before,after").unwrap();
    assert_eq!(
        value(&table, "[b, observed(D), p_value(D)]", "balanced"),
        "[3, 2, 1/8]"
    );
}

#[test]
fn a_unit_with_no_outcome_can_stay_in_the_design() {
    let csv = "Z,Y\n1,5\n1,7\n1,NA\n0,1\n0,2\n0,6\n";
    assert_refused(csv, "sharp-null=0", &["--keep-missing"]);
    let table = parse(csv, "sharp-null=0 keep-missing=").unwrap();
    assert_eq!(
        value(&table, "p_value(seen(treated) - seen(control))", "fixed"),
        "3/20"
    );
    assert!(value(&table, "E(D)", "fixed").contains("a unit with no outcome"));
}

#[test]
fn without_a_treatment_a_table_is_a_population() {
    let table = parse(
        "stratum,Y\na,3\na,5\na,10\nb,1\nb,2\nb,6\nb,11\n",
        "sharp-null=0",
    )
    .unwrap();
    let estimate = "Var(sum(size(c) * arm_mean(Y, c, treated) for c in blocks))";
    assert_eq!(
        value(
            &table,
            estimate,
            "bernoulli given all(count(c, treated) == 2 for c in blocks)"
        ),
        "613/6"
    );
    assert_refused("group,Y\na,3\nb,5\n", "sharp-null=1", &["--treatment"]);
}

#[test]
fn the_arms_can_be_the_combinations_of_columns() {
    let csv = "A,B,Y\n1,1,4\n0,1,2\n1,0,3\n0,0,1\n";
    assert!(has_note(csv, "sharp-null=0 treatment=A", "--treatment A,B"));
    let table = parse(csv, "sharp-null=0 treatment=A,B").unwrap();
    assert_eq!(
        value(
            &table,
            "observed([b * arm_mean(Y, units, s) for s in arms])",
            "fixed"
        ),
        "[1, 2, 3, 4]"
    );
}

#[test]
fn other_programs_files_are_named() {
    for (name, bytes, program) in [
        ("t.dta", &b"<stata_dta>\0"[..], "Stata"),
        ("t", b"$FL2\0", "SPSS"),
        ("t.rds", b"\x1f\x8b\0", "write.csv"),
        ("t.csv", b"PAR1\0", "Parquet"),
    ] {
        let message = Table::parse(name, bytes, &Default::default())
            .unwrap_err()
            .to_string();
        assert!(message.contains(program), "{message}");
    }
}
