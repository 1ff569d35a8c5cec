//! A program written against the release `f5d7945`, which names every public item, field and method.

use std::path::Path;
use std::sync::Arc;

use neyman::{
    BigRational, Binding, Bundled, ClaimReport, Claims, Command, DecimalMark, Discrepancy,
    Distribution, Engine, Error, Evaluation, Expectation, FaultyLine, Format, GridCell, Input,
    LanguageError, Observed, Options, Origin, Point, Progress, Quantile, Question, Repair, Replay,
    Report, Scope, Side, Status, Table, TableError, TableFault, TableOptions, TableSummary, Tail,
    Term, Undefined, Value, Verdict, Witness,
};

const SMALL: Scope = Scope::new(5, 2);

fn number(text: &str) -> BigRational {
    text.parse().unwrap()
}

fn trial() -> Table {
    let mut options = TableOptions::default();
    options.block = Some("pair".to_owned());
    options.arms = Some(vec!["c".to_owned(), "t".to_owned()]);
    options.treatment = Some("got".to_owned());
    options.outcome = Some("score".to_owned());
    options.unit = Some("who".to_owned());
    options.sheet = None::<String>;
    options.sharp_null = Some("0".to_owned());
    options.decimal = [DecimalMark::Comma, DecimalMark::Point].first().copied();
    options.delimiter = Some(';');
    options.arm_sizes = vec![vec![1usize, 1]];
    let csv = "who;pair;got;score;age\nA;1;c;1,5;9\nB;1;t;4;9\nC;2;t;3;9\nD;2;c;2;9\n";
    Table::parse("trial", csv.as_bytes(), &options).unwrap()
}

fn options() -> Options {
    let mut options = Options::default();
    options.engine = [Engine::Auto, Engine::Reference][0];
    options.threads = Some(1usize);
    options.max_assignments = Some(1_000_000u64);
    options.max_work = None::<u64>;
    options.progress = Arc::new(Progress::default());
    options
}

#[test]
fn types_keep_their_traits() {
    fn shared<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    fn written<T: serde::Serialize + schemars::JsonSchema>() {}
    fn small<T: Copy + Eq + std::fmt::Debug>() {}
    fn error<T: std::error::Error + Send + Sync + 'static>() {}
    shared::<(Table, TableOptions, Claims, Options, Question, Bundled)>();
    shared::<(Report, Evaluation, Distribution, LanguageError)>();
    written::<(Report, Evaluation, Distribution, Scope, Origin, Value)>();
    small::<(Scope, Verdict, Status, Format, Engine, Command)>();
    small::<(Expectation, Replay, DecimalMark)>();
    error::<Error>();
    error::<TableError>();
    error::<LanguageError>();
    assert_eq!(Scope::default(), Scope::new(12, 4));
    assert_eq!(
        (Format::default(), Engine::default()),
        (Format::Text, Engine::Auto)
    );
    assert!(Verdict::Holds < Verdict::Proved && Verdict::Skipped < Verdict::Incomplete);
    let statuses = [
        Status::Passed,
        Status::Failed,
        Status::BadInput,
        Status::Undecided,
        Status::Internal,
    ];
    assert_eq!(statuses.map(|status| status as u8), [0, 1, 2, 3, 4]);
    assert_eq!(
        <Format as clap::ValueEnum>::from_str("junit", false),
        Ok(Format::Junit)
    );
}

#[test]
fn tables() {
    let table = trial();
    assert_eq!(
        (table.units(), table.arms(), table.block_sizes()),
        (4, 2, vec![2, 2])
    );
    assert_eq!(table.outcome(0, 1), Some(&number("3/2")));
    assert!(table.notes().contains("sharp null"));
    let Origin {
        name,
        sha256,
        block_column,
        unit_column,
        treatment_column,
        outcome_columns,
        ignored_columns,
        notes,
        ..
    } = table.origin().clone();
    assert_eq!(
        (name.as_str(), sha256.len(), notes.is_empty()),
        ("trial", 64, false)
    );
    assert_eq!(
        [block_column, unit_column, treatment_column].map(Option::unwrap),
        ["pair", "who", "got"]
    );
    assert_eq!([outcome_columns, ignored_columns], [["score"], ["age"]]);
    let missing = Table::read(Path::new("no such file"), &TableOptions::default());
    let TableError {
        file,
        line,
        column,
        fault,
        ..
    } = missing.unwrap_err();
    assert_eq!((file.as_str(), line, column), ("no such file", None, None));
    assert!(matches!(*fault, TableFault::Io(_)));
}

#[test]
fn claim_files() {
    let Bundled { name, text, .. } = neyman::bundled()[0];
    assert!(name == "hss2015" && text.contains(neyman::bundled()[0].summary()));
    assert!(
        neyman::render_bundled(Format::Text)
            .unwrap()
            .contains("classics")
    );
    assert!(neyman::json_schema().contains("ClaimReport"));
    let file = Claims::load("fixtures/released/verdicts.claims").unwrap();
    assert_eq!(
        (file.paths().count(), file.claim_names().next()),
        (1, Some("identity"))
    );
    assert!(file.name().ends_with(".claims") && file.text().starts_with('#'));
    assert!(
        file.render(Format::Latex)
            .unwrap()
            .contains("\\begin{document}")
    );
    let error: LanguageError = Claims::parse("mine", "\nclaim c check x").unwrap_err();
    assert_eq!((error.file(), error.line()), (Some("mine"), Some(2)));
    assert_eq!(error.message(), "`x` is not defined");
    let error = Error::from(error);
    assert_eq!(error.status(), Status::BadInput);
    assert!(error.github_annotation().unwrap().starts_with("::error"));
}

#[test]
fn questions() {
    let ask = |text: &str| {
        Question::new(text)
            .with_design("fixed")
            .with_claims(Claims::load("classics").unwrap())
    };
    let found: Evaluation = neyman::eval(&trial(), &ask("observed(D)"), &options()).unwrap();
    assert_eq!(
        (found.format, found.value.as_number()),
        (1, Some(&number("7/4")))
    );
    assert!(found.render(Format::Json).unwrap().contains("7/4") && found.notes().contains("trial"));
    let truth = neyman::eval(&trial(), &ask("n == 4"), &options()).unwrap();
    assert_eq!(truth.value, Value::Truth(true));

    let found: Distribution = neyman::dist(&trial(), &ask("D"), &options()).unwrap();
    assert!(
        found.render(Format::Csv).unwrap().contains("-7/4,1/4") && found.notes().contains("trial")
    );
    let Distribution {
        format,
        mean,
        variance,
        quantiles,
        observed,
        points,
        ..
    } = found;
    assert_eq!((format, mean), (1, Some(Value::Number(number("0")))));
    assert_eq!(variance.unwrap().to_string(), "29/16");
    let (
        Quantile {
            level,
            value: least,
            ..
        },
        Point {
            value, probability, ..
        },
    ) = (&quantiles[0], &points[0]);
    assert_eq!(
        [level, least, value, probability].map(Value::to_string),
        ["1/40", "-7/4", "-7/4", "1/4"]
    );
    let Observed { value, tails, .. } = observed.unwrap();
    let Tail {
        rule, probability, ..
    } = &tails[0];
    assert_eq!(
        format!("{value} {rule} {probability}"),
        "7/4 Pr(X >= observed) 1/4"
    );

    let mut rows = Vec::new();
    neyman::assignments(&trial(), "fixed", &[], &options(), Format::Csv, &mut rows).unwrap();
    assert!(rows.starts_with(b"A,B,C,D,probability\nc,t,c,t,1/4\n"));

    let kind = |text: &str| match neyman::eval(&trial(), &ask(text), &options()).unwrap_err() {
        Error::Undefined(undefined) => undefined.cause,
        Error::Language(_) => "language".to_owned(),
        Error::OverLimit(_) => "limit".to_owned(),
        Error::Table(_) | Error::Usage(_) | Error::Output(_) | Error::Internal(_) => {
            "other".to_owned()
        }
        _ => "new".to_owned(),
    };
    assert_eq!(
        ["1 / 0", "D", "9^9^9^9"].map(kind),
        ["division by zero", "language", "limit"]
    );
    assert!(options().progress.counters().is_empty());
}

#[test]
fn reports_on_a_table() {
    let claims = [Claims::parse("mine", "claim c \"Title\" design fixed check E(n) == 4").unwrap()];
    let report: Report = neyman::check(&trial(), &claims, &options()).unwrap();
    assert_eq!(
        (report.status(), report.github_annotations()),
        (Status::Passed, String::new())
    );
    assert!(report.summary().starts_with("1 claim"));
    for format in [
        Format::Text,
        Format::Json,
        Format::Junit,
        Format::Markdown,
        Format::Html,
    ] {
        assert!(report.render(format).unwrap().contains("Title"));
    }
    let Report {
        format,
        version,
        command,
        inputs,
        table,
        scope,
        claims,
        ..
    } = report;
    assert_eq!(
        (format, version.is_empty(), command, scope),
        (1, false, Command::Check, None)
    );
    let Input {
        name, sha256, note, ..
    } = &inputs[1];
    assert_eq!((name.as_str(), sha256.len(), note), ("mine", 64, &None));
    let TableSummary {
        origin,
        units,
        arms,
        block_sizes,
        ..
    } = table.unwrap();
    assert_eq!(
        (origin.name.as_str(), units, arms.len(), block_sizes),
        ("trial", 4, 2, vec![2, 2])
    );
    let ClaimReport {
        name,
        title,
        file,
        line,
        design,
        verdict,
        as_expected,
        cases,
        assignments,
        value,
        ..
    } = claims[0].clone();
    assert_eq!(
        [name, title.unwrap(), file, design],
        ["c", "Title", "mine", "fixed blocked"]
    );
    assert_eq!(
        (line, verdict.word(), as_expected, cases),
        (1, "holds", true, 1)
    );
    assert_eq!(
        [assignments, value],
        [4, 4].map(|four| Some(Value::Number(BigRational::from_integer(four.into()))))
    );
}

#[test]
fn proofs_and_repairs() {
    let file = [Claims::load("fixtures/released/verdicts.claims").unwrap()];
    let chosen = Claims::select(&file, &["searched", "false_chain", "known_failure"]).unwrap();
    let mut report = neyman::prove(&chosen, SMALL, &options()).unwrap();
    report.require_proof();
    let Scope {
        max_units,
        max_arms,
        ..
    } = report.scope.unwrap();
    assert_eq!(
        (max_units, max_arms, report.command),
        (5, 2, Command::Prove)
    );
    let [tested, refuted, undefined] = &report.claims[..] else {
        panic!("three were chosen")
    };
    assert_eq!(
        (tested.verdict, tested.as_expected),
        (Verdict::Tested, false)
    );
    assert!(tested.reason.is_some() && tested.tables_searched > Some(0));

    assert_eq!(
        (refuted.verdict, &refuted.steps[..]),
        (Verdict::Refuted, &[2, 3][..])
    );
    assert_eq!(refuted.hides, ["only with several blocks"]);
    let FaultyLine {
        number, line, text, ..
    } = &refuted.faulty_lines[0];
    assert_eq!((*number, *line, text.as_str()), (3, 10, "n + (b - 1)"));
    let GridCell {
        units,
        arms,
        passing,
        failing,
        ..
    } = refuted.grid[2];
    assert_eq!((units, arms, passing, failing), (4, 2, 1, 1));
    let Witness {
        table,
        bindings,
        step,
        assignment,
        values,
        difference,
        sides,
        replay,
        ..
    } = refuted.witness.clone().unwrap();
    assert!(table.unwrap().starts_with("block,y1,y2\n") && bindings.is_empty());
    assert_eq!((step, assignment, values.len()), (Some(2), None, 2));
    assert_eq!(difference.unwrap().to_string(), "-1");
    assert!(replay == Some(Replay::WholeTable) && replay != Some(Replay::BlockByBlock));
    let Side {
        text, value, terms, ..
    } = &sides[0];
    let Term {
        text: term,
        value: term_value,
        ..
    } = &terms[0];
    assert_eq!(format!("{text} {value} {term} {term_value}"), "n + 0 4 n 4");

    assert_eq!(
        (undefined.verdict, undefined.expect),
        (Verdict::Undefined, Some(Expectation::Undefined))
    );
    let Undefined {
        cause,
        text,
        file,
        line,
        bindings,
        ..
    } = undefined.witness.clone().unwrap().undefined.unwrap();
    assert_eq!(
        (cause.as_str(), text.as_str(), line),
        ("division by zero", "1 / (n - 5)", 11)
    );
    assert!(file.ends_with("verdicts.claims") && bindings.is_empty());

    let text = "claim slip for k in units, s in arms expect refuted check E(T[k, s]) == 1 / (r + 1)
                claim hopeless for s in arms check sum(y[k, s]^3 for k in units) == factorial(n)";
    let report =
        neyman::repair(&[Claims::parse("mine", text).unwrap()], SMALL, &options()).unwrap();
    assert_eq!(
        (report.command, report.claims[0].expect),
        (Command::Repair, Some(Expectation::Refuted))
    );
    let Binding { name, label, .. } = &report.claims[0].witness.as_ref().unwrap().bindings[0];
    assert_eq!([name, label], ["k", "1"]);
    let Repair {
        description,
        diff,
        source,
        ..
    } = &report.claims[0].repairs[0];
    assert!(!description.is_empty() && diff.contains("@@") && !source.contains("expect"));
    let Discrepancy {
        shape,
        ratio,
        difference,
        ..
    } = &report.claims[1].discrepancies[0];
    assert!(shape.starts_with("2 units") && ratio.is_none() && difference.contains("y[1, 1]^3"));
}

/// The flag that a fault names, if any. Every released variant and field is spelled out.
fn flag_in(fault: &TableFault) -> Option<&'static str> {
    use TableFault::*;
    match fault {
        NoSuchColumn {
            flag,
            name: _,
            headers: _,
        }
        | RepeatedHeader {
            flag,
            first: _,
            second: _,
        }
        | SeveralColumns {
            role: _,
            flag,
            headers: _,
        }
        | NamedTwice { flag, name: _ }
        | NoColumnFor {
            role: _,
            flag,
            headers: _,
        } => Some(flag),
        NeedsSharpNull => Some("--sharp-null"),
        Io(_)
        | NotText(_)
        | OverLimit { what: _, limit: _ }
        | BadWorkbook(_)
        | SeveralSheets(_)
        | NoSuchSheet { name: _, sheets: _ }
        | NotAWorkbook
        | BadDelimiter(_)
        | UnclosedQuote
        | LoneQuote
        | NoUnits
        | NoHeader
        | LongRow {
            cells: _,
            headers: _,
        }
        | ShortRow
        | SummaryRow(_)
        | BlockOrArm
        | TooFewOutcomeColumns {
            found: _,
            headers: _,
        }
        | BadEffect { text: _, why: _ }
        | EffectNeedsTwoArms(_)
        | OneArm(_)
        | UnknownArm { text: _, arms: _ }
        | UnassignedArm(_)
        | LookAlikeLabels { text: _, other: _ }
        | MissingCell(_)
        | BadNumber { text: _, why: _ }
        | AmbiguousNumber(_)
        | MixedMarks {
            text: _,
            mark: _,
            set_by: _,
        } => None,
        _ => Some("a later fault"),
    }
}

#[test]
fn faults_in_tables() {
    let flag = |csv: &str| {
        flag_in(
            &Table::parse("t", csv.as_bytes(), &TableOptions::default())
                .unwrap_err()
                .fault,
        )
    };
    assert_eq!(flag("Z,Y\n0,1\n1,2\n"), Some("--sharp-null"));
    assert_eq!(flag("y0,y1\n0,\n"), None);
}
