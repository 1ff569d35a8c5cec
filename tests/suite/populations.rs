//! Tables with no outcomes, and where `naturals` stop.

use neyman::{Question, Scope, Table, TableOptions};

use crate::support::{Run, check, claims, fast, folder, prove, reference, run};

const SURVEY: &str = "use basics
data v[units]
data x[units]
draw pps[i in naturals] from k in units by x[k] with replacement
draw wr[i in naturals] from k in units with replacement
let hh = sum(v[pps[i]] / x[pps[i]] for i in 1..2) * total(x, units) / 2
";
const FRAME: &str =
    "town,v,x,age,income\nAsh,1,1,3,NA\nBirch,3,2,4,1\nCedar,4,3,5,2\nDale,9,4,6,7\n";
const BARE: &str = "v,x\n1,1\n3,2\n4,3\n9,4\n";
const UNBIASED: &str = "claim unbiased check E(hh) == total(v, units)\n";
const OF_ARMS: &str = "claim of_arms for k in units check sum(T[k, s] for s in arms) == 1\n";

/// Runs a command on a table, with the survey's definitions and these claims.
fn on(csv: &str, further: &str, command: &str, arguments: &[&str]) -> Run {
    let folder = folder(&[("t.csv", csv), ("s.claims", &format!("{SURVEY}{further}"))]);
    run(
        &folder,
        &[&[command, "t.csv", "--claims", "s.claims"], arguments].concat(),
    )
}

#[track_caller]
fn assert_refused(run: Run, words: &str) {
    assert!(
        run.code == 2 && run.err.contains(words),
        "{}{}",
        run.out,
        run.err
    );
}

fn json(run: &Run) -> serde_json::Value {
    serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{}", run.err))
}

fn verdicts(run: &Run) -> Vec<String> {
    let report = json(run);
    let claims = report["claims"].as_array().unwrap().iter();
    claims
        .map(|claim| claim["verdict"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn spare_columns_are_neither_arms_nor_errors() {
    let complete = FRAME.replace("NA", "0");
    let misleading = FRAME.replace("age", "Y").replace("income", "Z");
    for csv in [FRAME, BARE, &complete, &misleading] {
        for (expression, value) in [("Var(hh)", "131/12"), ("E(v[wr[1]])", "17/4")] {
            let found = json(&on(csv, "", "eval", &[expression, "--format", "json"]));
            assert_eq!(found["value"], value, "{csv}");
            assert_eq!(found["design"], "no design");
            assert_eq!(found["table"]["arms"], serde_json::json!([]));
        }
    }
    let run = on(FRAME, UNBIASED, "check", &[]);
    assert_eq!(run.code, 0, "{}", run.err);
    assert!(run.out.contains("data: v, x; ignored: town, age, income"));
    assert!(!run.out.to_lowercase().contains("arm"), "{}", run.out);
}

#[test]
fn without_draws_a_table_keeps_the_arms_that_can_be_guessed() {
    for (csv, arms) in [(FRAME.to_owned(), 0), (FRAME.replace("NA", "0"), 2)] {
        let found = json(&on(
            &csv,
            "",
            "eval",
            &["mean(v, units)", "--format", "json"],
        ));
        assert_eq!(found["value"], "17/4");
        assert_eq!(found["table"]["arms"].as_array().unwrap().len(), arms);
    }
    let ranged = format!("{UNBIASED} claim ranged outcomes in 0..1 check total(x, units) == 10");
    assert_eq!(
        verdicts(&on(BARE, &ranged, "check", &["--format", "json"])),
        ["holds", "skipped"]
    );
}

#[test]
fn one_column_or_one_row_is_enough() {
    for (csv, expression, value) in [
        ("v\n1\n3\n4\n9\n", "E(v[wr[1]])", "17/4"),
        ("A survey\n\nv\n1,5\n7,5\n", "E(v[wr[1]])", "9/2"),
        ("v\n7\n", "Var(v[wr[1]])", "0"),
        ("block\n1\n1\n2\n", "Pr(wr[1] == wr[2])", "1/3"),
    ] {
        let found = json(&on(csv, "", "eval", &[expression, "--format", "json"]));
        assert_eq!(found["value"], value, "{csv}");
    }
    let listed = on("v\n2\n2\n5\n", "", "dist", &["v[wr[1]]", "--format", "csv"]);
    assert!(
        listed.out.contains("2,2/3") && listed.out.contains("5,1/3"),
        "{}",
        listed.out
    );
}

#[test]
fn what_needs_arms_is_skipped_or_refused() {
    let both = format!("{UNBIASED}{OF_ARMS}claim named design fixed complete check n >= 1");
    for (csv, flags) in [(BARE, &[][..]), (FRAME, &["--population"])] {
        let run = on(
            csv,
            &both,
            "check",
            &[flags, &["--format", "json"]].concat(),
        );
        assert_eq!(verdicts(&run), ["holds", "skipped", "skipped"]);
        assert!(run.out.contains("it needs arms"));
    }
    assert_refused(on(BARE, OF_ARMS, "check", &[]), "at least 2 arms");
    assert_refused(on(BARE, UNBIASED, "eval", &["r"]), "at least 2 arms");
    assert_refused(on(BARE, UNBIASED, "assignments", &[]), "at least 2 arms");
    assert_refused(
        on(BARE, "", "eval", &["r", "--population"]),
        "this needs arms",
    );
    assert_refused(
        on(BARE, "", "eval", &["n", "--population", "--sharp-null"]),
        "no job for --sharp-null",
    );
    // A forgotten flag must not turn into a run that passes with its claims skipped.
    assert_refused(
        on("v,x,Z,Y\n1,1,0,2\n3,2,1,5\n", &both, "check", &[]),
        "--sharp-null",
    );
    assert_refused(
        on("v,x,y1\n1,1,0\n3,2,1\n", &both, "check", &[]),
        "at least 2 arms",
    );
}

#[test]
fn potential_outcomes_stay_arms() {
    let run = on(
        "v,y1,y2\n1,0,0\n3,0,0\n",
        "",
        "eval",
        &["mean(v, units)", "--format", "json"],
    );
    assert_eq!(json(&run)["table"]["arms"], serde_json::json!(["1", "2"]));
}

#[test]
fn faults_are_named_without_a_word_of_outcomes() {
    let asked = |csv| on(csv, "", "eval", &["E(v[pps[1]])"]);
    assert_refused(
        asked("v\n1\n3\n"),
        "no column `x`, and the draw `pps` reads it",
    );
    assert_refused(
        asked("income\n1\n3\n"),
        "only one that is declared as `data`",
    );
    assert_refused(asked("id,v,x\na,1,1\nb,3,2\nTotal,4,3\n"), "summary row");
    for (csv, words) in [
        (
            "v,x\n1,1\nNA,2\n",
            "line 3, column `v`: the value is missing (`NA`)",
        ),
        (
            "v,x\n1,1\n2,few\n",
            "line 3, column `x`: `few` is not a number",
        ),
        ("v\n1\n\n2\n", "line 3, column `v`: the row is blank"),
    ] {
        assert!(!asked(csv).err.contains("--keep-missing") && !asked(csv).err.contains("--arms"));
        assert_refused(asked(csv), words);
    }
    assert!(
        asked("v,x\n1,1\n3,2\n4,3\n8,6\n")
            .err
            .contains("is the sum of the others")
    );
}

#[test]
fn a_witness_reads_back() {
    for wrong in [
        "check wr[1] != wr[2]",
        "check Var(hh) == 0",
        "for m in naturals check Var(sum(v[wr[i]] for i in 1..m)) == Var(v[wr[1]])",
        "for a in reals check E(a * v[wr[1]]) == mean(v, units)",
    ] {
        let text = format!("{SURVEY}claim wrong {wrong}");
        let report = prove(&text, Scope::new(4, 2));
        let mut options = TableOptions::default();
        options.declare(&[claims(&text)]);
        let csv = report.witness.unwrap().table.unwrap();
        let table = Table::parse("witness", csv.as_bytes(), &options).unwrap();
        assert_eq!(
            check(&table, &text, &reference()).verdict,
            report.verdict,
            "{wrong}"
        );
    }
}

#[test]
fn the_library_reads_a_population() {
    let question = Question::new("Var(hh)").with_claims(claims(SURVEY));
    let (mut stated, mut chosen) = (TableOptions::default(), TableOptions::default());
    stated.population = true;
    chosen.declare_question(&question);
    for options in [stated, chosen] {
        let table = Table::parse("frame", FRAME.as_bytes(), &options).unwrap();
        assert_eq!((table.units(), table.outcome(0, 0)), (4, None));
        let value = neyman::eval(&table, &question, &fast()).unwrap().value;
        assert_eq!(value.to_string(), "131/12");
        assert!(neyman::eval(&table, &Question::new("r"), &fast()).is_err());
    }
}

#[test]
fn max_natural_sets_where_the_naturals_stop() {
    let small = "claim small for m in naturals check m <= 5";
    let checked = |last| on(BARE, small, "check", &["--max-natural", last]);
    assert_eq!([checked("5").code, checked("6").code], [0, 1]);
    assert!(checked("5").out.contains("up to 5"));
    for last in ["0", "1001"] {
        assert_refused(checked(last), "--max-natural must be from 1 to 1000");
    }
    let folder = folder(&[("s.claims", small)]);
    assert!(
        run(&folder, &["prove", "s.claims"])
            .out
            .contains("or else up to 12 units;")
    );
    for command in ["prove", "repair"] {
        let run = run(
            &folder,
            &[
                command,
                "s.claims",
                "--max-natural",
                "6",
                "--format",
                "json",
            ],
        );
        assert_eq!(json(&run)["claims"][0]["witness"]["bindings"]["m"], "6");
    }
}
