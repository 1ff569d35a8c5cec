//! A program written against the release `a27bd4b`, which names every public item, field and method that it added.

use std::path::PathBuf;

use neyman::{
    Claims, Coverage, CrossChecks, Derivation, DerivedForm, Error, Format, Method, Options,
    Premises, Question, Scope, Shard, Status, Table, TableFault, TableOptions, Value, Verdict,
};

const STORED: &str = "fixtures/released/further.claims";

fn file(text: &str) -> [Claims; 1] {
    [Claims::parse("mine", text).unwrap()]
}

#[test]
fn types_keep_their_traits() {
    fn shared<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    fn written<T: serde::Serialize + schemars::JsonSchema>() {}
    fn small<T: Copy + Eq + std::fmt::Debug>() {}
    fn compared<T: Eq>() {}
    shared::<(Premises, Derivation, DerivedForm, Coverage)>();
    written::<(Derivation, DerivedForm, Coverage, CrossChecks)>();
    small::<(Shard, CrossChecks, Method)>();
    compared::<Coverage>();
    assert_eq!(CrossChecks::default().larger_shapes, 0);
}

#[test]
fn derivations() {
    let mut premises = Premises::default();
    premises.binders = vec!["k in units, s in arms".to_owned()];
    premises.assumptions = vec!["r == 2".to_owned()];
    let derive = |text: &str| neyman::derive(&Question::new(text), &premises, &Options::default());
    let found: Derivation = derive("Var(T[k, s])").unwrap();
    assert!(
        found
            .render(Format::Latex)
            .unwrap()
            .contains("\\begin{document}")
    );
    let Derivation {
        format,
        version,
        inputs,
        expression,
        design,
        formula,
        definitions,
        assumed,
        source,
        covers,
        ..
    } = found;
    assert_eq!((format, version.is_empty(), inputs.len()), (1, false, 0));
    assert_eq!(
        [expression, design, formula],
        ["Var(T[k, s])", "balanced blocked", "1/4"]
    );
    assert_eq!(
        (definitions, assumed),
        (Vec::<String>::new(), None::<String>)
    );
    assert!(covers.all_sizes && Claims::parse("derived", source).is_ok());
    let refused = derive("E(max(Y[l] for l in units))").unwrap_err();
    assert_eq!(refused.status(), Status::Undecided);
    assert!(matches!(refused, Error::NoClosedForm(why) if !why.is_empty()));
}

#[test]
fn what_a_proof_covers() {
    let claims = file("claim far check n != 6 claim other_shard check false");
    let mut options = Options::default();
    options.shard = Some("1/2".parse::<Shard>().unwrap());
    assert_eq!(options.shard.unwrap().to_string(), "1/2");
    let mut report = neyman::prove(&claims, Scope::new(4, 2), &options).unwrap();
    assert_eq!(
        (report.shard.as_deref(), report.status()),
        (Some("1/2"), Status::Passed)
    );
    assert!(report.render_for_screen(80usize, true).contains("far"));
    let [claim] = &report.claims[..] else {
        panic!("the shard has one claim")
    };
    let Coverage {
        all_sizes,
        all_arms,
        max_units,
        max_arms,
        max_blocks,
        limited_by_work,
        why,
        ..
    } = claim.covers.clone().unwrap();
    assert_eq!([all_sizes, all_arms, limited_by_work], [false; 3]);
    assert_eq!([max_units, max_arms, max_blocks], [4usize, 2, 2].map(Some));
    let (why, notes): (Option<String>, &Vec<String>) = (why, &claim.notes);
    assert!(why.is_some() && !notes.is_empty());
    let CrossChecks {
        reference_tables,
        larger_shapes,
        ..
    } = claim.cross_checks.unwrap();
    assert!(reference_tables + larger_shapes > 0usize);
    let beyond = claim.beyond_scope.clone().unwrap();
    assert_eq!(
        (beyond.table.unwrap().lines().count(), beyond.assignments),
        (7, None::<String>)
    );
    report.require_all_sizes();
    assert_eq!(report.status(), Status::Failed);
}

#[test]
fn a_derived_form_stands_in_for_a_repair() {
    let claims = file("claim c for k in units, s in arms check E(T[k, s]) == 17 / 19 + 23 * n^3");
    let mut report = neyman::repair(&claims, Scope::new(4, 2), &Options::default()).unwrap();
    let DerivedForm {
        side,
        formula,
        lacks,
        definitions,
        ..
    } = report.claims.remove(0).derived.unwrap();
    assert_eq!([side, formula], ["E(T[k, s])", "1 / r"]);
    assert!(lacks.contains("n^3") && definitions == Vec::<String>::new());
}

#[test]
fn an_interrupted_job_is_incomplete() {
    let options = Options::default();
    options.progress.interrupt();
    let report = neyman::prove(&file("claim c check E(n) == n"), Scope::default(), &options);
    assert_eq!(report.unwrap().claims[0].verdict, Verdict::Incomplete);
}

#[test]
fn tables_with_data_clusters_and_listed_assignments() {
    let stored = [Claims::load(STORED).unwrap()];
    let mut options = TableOptions::default();
    options.cluster = Some("class".to_owned());
    options.assignments = Some(PathBuf::from("fixtures/released/listed.csv"));
    options.declare(&stored);
    let table = Table::read("fixtures/released/with_data.csv", &options).unwrap();
    assert_eq!(table.origin().cluster_column.as_deref(), Some("class"));
    assert!(table.origin().data_columns.contains(&"x".to_owned()));
    let value = |table: &Table| {
        let question = Question::new("[assignments, n]").with_design("any");
        neyman::eval(table, &question, &Options::default())
            .unwrap()
            .value
    };
    let vector = |numbers: [&str; 2]| {
        Value::Vector(
            numbers
                .map(|number| Value::Number(number.parse().unwrap()))
                .into(),
        )
    };
    assert_eq!(value(&table), vector(["3", "6"]));
    let one = table.with_assignments("one", b"1,2,3,4,5,6\n0,0,1,1,0,0\n");
    assert_eq!(value(&one.unwrap()), vector(["1", "6"]));
}

#[test]
fn other_layouts() {
    let mut options = TableOptions::default();
    options.wide = vec!["before".to_owned(), "after".to_owned()];
    options.count = Some("times".to_owned());
    options.sharp_null = Some("0".to_owned());
    options.keep_missing = true;
    let table = Table::parse("t", b"before,after,times\n1,2,2\n3,,1\n", &options).unwrap();
    assert_eq!(table.block_sizes(), [2, 2, 2]);
}

/// Every variant and field that the release added is spelled out.
fn is_added(fault: &TableFault) -> bool {
    use TableFault::*;
    matches!(
        fault,
        UnsavedFormula
            | BadCount(_)
            | WideAlone
            | DataVaries {
                within: _,
                other_line: _
            }
            | SpelledTwice(_)
            | LabelsRepeat
            | UnknownUnit(_)
            | UnlistedUnit(_)
            | UnlistedArm { text: _, arms: _ }
            | BadProbability(_)
            | ProbabilitiesDoNotAddUp(_)
            | ReadWithoutClaims
    )
}

#[test]
fn faults_in_tables() {
    let table = Table::parse("t", b"y0,y1\n1,2\n3,4\n", &TableOptions::default()).unwrap();
    assert!(is_added(
        &table
            .with_assignments("listed", b"1,7\n0,1\n")
            .unwrap_err()
            .fault
    ));
}
