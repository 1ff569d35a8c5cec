//! Past a limit comes a refusal that names it.

use neyman::{Claims, Engine, Scope, Status, Verdict};

use crate::generate::{Generator, Style};
use crate::support::{self, check, fast, prove, reference, shape, table};

#[test]
fn files_past_a_limit_are_bad_input() {
    let doubling: String = (1..60)
        .map(|index| format!("let a{index} = a{0} + a{0}\n", index - 1))
        .collect();
    let forwarding: String = (1..5000)
        .map(|index| format!("let f{index}(x) = f{}(x)\n", index - 1))
        .collect();
    for (text, named) in [
        (
            format!("let a = {}", "(".repeat(50_000)),
            "nested more than 200",
        ),
        (
            format!("let a = {}1", "-".repeat(50_000)),
            "nested more than 200",
        ),
        (
            format!("let a = {}1", "2^".repeat(50_000)),
            "nested more than 200",
        ),
        (
            format!("let a = {}1", "1 + ".repeat(50_000)),
            "operations in a row",
        ),
        (format!("let a = {}", "9".repeat(5_000)), "1000 digits"),
        ("let a = 1e999999999".to_owned(), "exponent"),
        (
            format!("let a0 = 1\n{doubling}"),
            "once definitions are written out",
        ),
        (
            format!("let f0(x) = x\n{forwarding}"),
            "once definitions are written out",
        ),
        (
            format!("claim c {} check true", "assume true ".repeat(5_000)),
            "clauses",
        ),
        ("#".repeat(2 << 20), "1 MiB"),
    ] {
        let error = Claims::parse("f", text).unwrap_err().to_string();
        assert!(
            error.contains(named) && error.contains("limit") && error.len() < 1_500,
            "{error}"
        );
    }
}

#[test]
fn values_past_a_limit_are_incomplete() {
    for (formula, named) in [
        ("9^9^9^9", "too large"),
        ("(1/3)^-99999999", "too large"),
        ("factorial(10^9)", "factorial"),
        ("binom(10^12, 10^11)", "binom"),
        ("sum(i for i in 1..10^12)", "range"),
        ("sum(i for i in 10^30..10^30)", "range"),
        (
            "sum(i * j - i for i in 1..1000000, j in 1..1000000)",
            "--max-work",
        ),
        ("sum(1 / i for i in 1..1000000)", "--max-work"),
    ] {
        for mut options in [fast(), reference()] {
            options.max_work = Some(2_000_000);
            let error =
                support::eval(&table(&shape(&[4], 2)), formula, "balanced", &options).unwrap_err();
            assert!(
                error.status() == Status::Undecided && error.to_string().contains(named),
                "{formula}: {error}"
            );
        }
    }
}

#[test]
fn the_deepest_formula_allowed_is_evaluated_and_typeset() {
    let text = format!(
        "claim c check {}{}E(count(units, arm(1))){} == 1502",
        "1 + ".repeat(1_500),
        "(".repeat(190),
        ")".repeat(190)
    );
    for options in [fast(), reference()] {
        let report =
            neyman::check(&table(&shape(&[4], 2)), &[support::claims(&text)], &options).unwrap();
        assert_eq!(report.claims[0].verdict, Verdict::Holds);
        assert!(
            report
                .render(neyman::Format::Html)
                .unwrap()
                .contains("<mn>1502</mn>")
        );
    }
}

#[test]
fn too_many_assignments_are_refused_with_the_count_and_the_flag() {
    let wide = table(&format!(
        "y0,y1\n{}",
        (0..60)
            .map(|unit| format!("{0},{0}\n", 3i128.pow(unit)))
            .collect::<String>()
    ));
    let mut options = fast();
    options.max_work = Some(1_000_000);
    for formula in ["Pr(t_squared >= 4)", "Pr(D >= 4)"] {
        let error = support::eval(&wide, formula, "balanced", &options)
            .unwrap_err()
            .to_string();
        assert!(
            [
                "too many values",
                "118,264,581,564,861,424 assignments",
                "out of reach"
            ]
            .iter()
            .all(|part| error.contains(part)),
            "{error}"
        );
        assert!(
            !error.contains("--max-assignments"),
            "no limit would help: {error}"
        );
    }
    let small = table(&Generator::new(1, Style::Any).table(&[8], 2, false));
    for engine in [Engine::Auto, Engine::Reference] {
        let verdict = |limit| {
            let mut options = support::options(engine, 1);
            options.max_assignments = Some(limit);
            check(&small, "use classics claim c check Var(D) >= 0", &options).verdict
        };
        assert_eq!([69, 70].map(verdict), [Verdict::Incomplete, Verdict::Holds]);
    }
}

#[test]
fn a_walk_in_very_long_numbers_is_refused_by_its_cost() {
    let long = table(&format!(
        "y0,y1\n{}",
        (1..=30)
            .map(|unit| format!("{unit}{0:0>300},{0}\n", unit * unit))
            .collect::<String>()
    ));
    let error = support::eval(&long, "Pr(t_squared >= 4)", "balanced", &fast())
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("155117520 assignments, each as costly as")
            && error.contains("--max-assignments"),
        "{error}"
    );
}

#[test]
fn a_proof_past_a_limit_is_incomplete_and_never_sampled() {
    let report = prove(
        "claim c check sum(y[k, s] for k in units, s in arms)^(if n == 5 then 100000 else 1) * 0 == 0",
        Scope::new(6, 2),
    );
    assert_eq!(report.verdict, Verdict::Incomplete);
    assert!(report.reason.unwrap().starts_with("at 5 units, 2 arms"));
    assert!(
        prove("claim c design fixed check b > 0", Scope::new(64, 8))
            .reason
            .unwrap()
            .contains("--max-units")
    );
}
