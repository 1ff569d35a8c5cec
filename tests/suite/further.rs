//! Covariates, vectors, ranks and general designs: the engine and proofs against the reference evaluator.

use neyman::{Error, Format, Method, Options, Question, Scope, Table, Verdict};

use crate::generate::further::{PRELUDE, further_claim};
use crate::generate::{Generator, Style};
use crate::support::{
    check, claims, costly_seeds, enough, fast, is_thorough, prove, reference, replayed, seeds,
};

/// Compares the evaluators on random cases, and returns the formulas and designs that had a value from the engine.
fn agree(
    count: u64,
    style: Style,
    answer: fn(&Table, &Question, &Options) -> Result<String, Error>,
    formula: fn(&mut Generator) -> String,
) -> String {
    let mut answered = String::new();
    for seed in seeds(count) {
        let mut generator = Generator::further(seed, style);
        let (design, arms) = generator.further_design();
        let arms = arms.unwrap_or_else(|| generator.pick(&[2, 2, 3]));
        let case = generator.further_case(arms, 9 - 2 * arms);
        let formula = formula(&mut generator);
        let question = Question::new(&formula)
            .with_design(&design)
            .with_claims(claims(PRELUDE));
        let (table, options) = (case.table(), fast());
        let context = format!(
            "seed {seed}\n{formula}\n{design}\n{}{}",
            case.csv, case.assignments
        );
        match [&options, &reference()].map(|options| answer(&table, &question, options)) {
            [Err(error @ (Error::Language(_) | Error::Internal(_))), _] => {
                panic!("{error}\n{context}")
            }
            [Err(Error::OverLimit(_)), _] | [_, Err(Error::OverLimit(_))] | [Err(_), Err(_)] => {}
            [Ok(fast), Ok(slow)] if fast == slow => {
                if !options.progress.methods().contains(&Method::Reference) {
                    answered += &format!("{formula} {design}\n");
                }
            }
            both => panic!("{both:?}\n{context}"),
        }
    }
    answered
}

fn value(table: &Table, question: &Question, options: &Options) -> Result<String, Error> {
    Ok(neyman::eval(table, question, options)?.value.to_string())
}

fn assert_each_occurs(text: &str, words: &[&str]) {
    for word in words {
        assert!(
            text.matches(word).count() >= 2,
            "too few cases with `{word}`"
        );
    }
}

const DESIGNS: [&str; 6] = [
    "bernoulli([",
    " for k in ",
    "balanced(",
    "weighted(",
    " any ",
    "within blocks",
];

#[test]
fn polynomial_moments() {
    let answered = agree(900, Style::Polynomial, value, |generator| {
        generator.moment(2, false)
    });
    assert_each_occurs(&answered, &DESIGNS);
    assert_each_occurs(
        &answered,
        &[
            "x[",
            "w[",
            "d[",
            "u[",
            "A[",
            "h[",
            "total(",
            "dot(",
            "det(",
            "trace(",
            "outer(",
            "transpose(",
            " under ",
            "clusters(",
        ],
    );
}

#[test]
fn any_moment() {
    let answered = agree(900, Style::Any, value, |generator| {
        generator.moment(2, false)
    });
    assert_each_occurs(&answered, &DESIGNS);
    assert_each_occurs(
        &answered,
        &["solve(", "inverse(", "rank(", "nth(", "median("],
    );
}

#[test]
fn any_distribution() {
    let points = |table: &Table, question: &Question, options: &Options| {
        neyman::dist(table, question, options)?.render(Format::Csv)
    };
    let answered = agree(400, Style::Any, points, |generator| {
        generator.number(2, true)
    });
    assert_each_occurs(&answered, &DESIGNS);
}

#[test]
fn what_is_proved_holds_and_every_witness_replays() {
    let (mut proved, mut refuted, mut confirmed) = (String::new(), 0, 0);
    for seed in costly_seeds(200) {
        let style = if seed % 4 == 0 {
            Style::Any
        } else {
            Style::Polynomial
        };
        let mut generator = Generator::further(seed, style);
        let (text, design, arms) = further_claim(&mut generator);
        let is_costly = seed % 4 == 0 && design.starts_with("weighted") && !is_thorough();
        let most = if design.starts_with("any") || is_costly {
            3
        } else {
            4
        };
        let report = prove(&text, Scope::new(most, arms));
        match report.verdict {
            Verdict::Refuted | Verdict::Undefined => {
                let again = replayed(&report, &text);
                assert!(
                    matches!(again.verdict, Verdict::Refuted | Verdict::Undefined),
                    "seed {seed}\n{text}"
                );
                refuted += 1;
            }
            Verdict::Proved => {
                // The proof's scope has no group with fewer members than arms, and no empty arm under `fixed`.
                let names_clusters = text.contains("cluster(") || text.contains("in clusters");
                let members = match &design {
                    design if design.contains("within") => {
                        "all(size(clusters(c)) >= r for c in blocks)"
                    }
                    design if design.contains("clustered") && names_clusters => {
                        "size(clusters) >= r"
                    }
                    design if design.contains("clustered") => "b >= r and size(clusters) == b",
                    design if design.contains("blocked") => "all(size(c) >= r for c in blocks)",
                    _ => "n >= r",
                };
                let filled = "all(observed(count(c, s)) > 0 for c in blocks, s in arms)";
                let at_one_value = text.replace(
                    "for beta in reals",
                    &format!("assume {members} and {filled} for beta in -2..-2"),
                );
                for case in (0..8).map(|_| generator.further_case(arms, most)) {
                    let verdict = check(&case.table(), &at_one_value, &reference()).verdict;
                    assert!(
                        matches!(verdict, Verdict::Holds | Verdict::Skipped),
                        "seed {seed}: {verdict:?}\n{text}\n{}{}",
                        case.csv,
                        case.assignments
                    );
                    confirmed += usize::from(verdict == Verdict::Holds);
                }
                proved += &text.replace(PRELUDE, "");
            }
            _ => {}
        }
    }
    assert!(
        refuted > enough(30) && confirmed > enough(50),
        "{refuted} refuted, {confirmed} confirmed"
    );
    if is_thorough() {
        assert_each_occurs(&proved, &DESIGNS);
    }
}
