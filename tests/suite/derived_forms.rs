//! What `derive` prints.

use itertools::Itertools;
use neyman::{Claims, Question, Scope};

use crate::support::{claims, derived, fast, folder, is_for_all_sizes, prove, run, table};

#[test]
fn derived_formulas_equal_the_printed_ones_and_are_about_as_short() {
    let (one, two) = ("c in blocks, s in arms", "s in arms, t in arms if s != t");
    for (file, name, design, binders, assumption) in [
        ("hss2015", "lemma1_variance", "balanced", one, ""),
        ("hss2015", "lemma2_variance", "balanced", one, ""),
        ("hss2015", "theorem4_variance", "balanced", two, ""),
        (
            "hss2015",
            "theorem5_variance_corrected",
            "balanced",
            two,
            "",
        ),
        (
            "classics",
            "neyman_variance",
            "fixed complete",
            "",
            "r == 2",
        ),
    ] {
        let file = Claims::load(file).unwrap();
        let item = file
            .text()
            .split("\n\n")
            .find(|item| item.contains(&format!("claim {name} ")))
            .unwrap();
        let check = item
            .split_once("  check ")
            .unwrap()
            .1
            .split_whitespace()
            .join(" ");
        let (expression, printed) = check.split_once(" == ").unwrap();
        let found = derived(expression, file.clone(), design, binders, assumption).unwrap();
        assert!(
            found.formula.len() <= 2 * printed.len() && !found.formula.contains("Var("),
            "{}",
            found.formula
        );
        let both = prove(&format!("{} == {printed}", found.source), Scope::new(6, 3));
        assert!(
            is_for_all_sizes(&both) && found.covers.all_arms,
            "{}",
            found.source
        );
    }
}

#[test]
fn higher_moments_are_derived() {
    // Worked out by listing the ten assignments.
    let table = table("y0,y1,Z\n1,2,1\n0,4,1\n3,9,0\n2,2,0\n5,6,0\n");
    for (expression, expected) in [
        ("Var(observed_var_nm1(units, treated))", "3713/50"),
        ("E((D - tau)^3)", "3239/3000"),
    ] {
        let found = derived(
            expression,
            Claims::load("classics").unwrap(),
            "fixed complete",
            "",
            "r == 2",
        )
        .unwrap();
        assert!(is_for_all_sizes(&prove(&found.source, Scope::new(6, 2))));
        let formula = Question::new(&found.formula)
            .with_design("fixed complete")
            .with_claims(claims(&found.source));
        assert_eq!(
            neyman::eval(&table, &formula, &fast())
                .unwrap()
                .value
                .to_string(),
            expected
        );
    }
}

#[test]
fn the_command_gives_each_format_and_names_what_is_in_the_way() {
    let folder = folder(&[(
        "own.claims",
        "let total(s) = sum(T[k, s] * y[k, s] for k in units)\nclaim other check 1 == 2\n",
    )]);
    let derive = |expression: &str, flags: &[&str]| {
        run(
            &folder,
            &[
                &[
                    "derive",
                    expression,
                    "--claims",
                    "own.claims",
                    "--for",
                    "s in arms",
                ][..],
                flags,
            ]
            .concat(),
        )
    };
    for (format, mark) in [
        ("text", "equals "),
        ("json", "\"source\""),
        ("latex", "\\documentclass"),
        ("html", "<math"),
    ] {
        let found = derive("Var(total(s))", &["--format", format]);
        assert!(
            found.code == 0 && found.out.contains(mark),
            "{}{}",
            found.out,
            found.err
        );
    }
    for (expression, code, words) in [
        ("E(abs(total(s)))", 3, "`abs(total(s))`"),
        ("E(prod(total(t) for t in arms))", 3, "--assume 'r == 2'"),
        ("total(s)", 2, "random"),
        ("E([total(s), 1])", 2, "one entry"),
        ("E(total(s)", 2, "expression:1"),
    ] {
        let found = derive(expression, &[]);
        assert!(
            found.code == code && found.err.contains(words),
            "{expression}: {}",
            found.err
        );
    }
}

#[test]
fn well_known_variances_are_printed_as_a_statistician_has_them() {
    let total = "Var(sum(T[k, treated] * Y[k] for k in units))";
    for (expression, design, assumption, printed) in [
        (
            "Var(sum(T[k, treated] * Y[k] / p[k] for k in units))",
            "bernoulli(p[k] for k in units) complete",
            "all(0 < p[k] < 1 for k in units)",
            "sum((1 - p[k]) / p[k] * y[k, treated]^2 for k in units)",
        ),
        (
            "E(V_pairs) - Var(D)",
            "balanced",
            "b >= 2 and all(size(c) == 2 for c in blocks)",
            "sum((tau(c) - tau)^2 for c in blocks) / (b * (b - 1))",
        ),
        (
            total,
            "fixed complete",
            "true",
            "n(units, control) * n(units, treated) / n * var_nm1(units, treated)",
        ),
        (
            total,
            "fixed clustered",
            "true",
            "m(control) * m(treated) / b * S2_y_total(treated)",
        ),
        (
            "Var(count(units, treated))",
            "balanced(1/3) complete",
            "true",
            "mod(n / 3, 1) * (1 - mod(n / 3, 1))",
        ),
        (
            "E(sum(T[k, treated] * p[k] for k in units))",
            "any",
            "true",
            "sum(pi(k, treated) * p[k] for k in units)",
        ),
    ] {
        let found = derived(
            expression,
            claims("use classics data p[units]"),
            design,
            "",
            &format!("r == 2 and {assumption}"),
        );
        assert_eq!(found.unwrap().formula, printed);
    }
}

#[test]
fn the_third_moment_of_the_blocked_estimate_is_short() {
    let found = derived(
        "E(D_S^3)",
        Claims::load("classics").unwrap(),
        "balanced",
        "",
        "r == 2",
    )
    .unwrap();
    let length = found.formula.len() + found.definitions.concat().len();
    assert!(
        length < 1_500 && !found.formula.contains("z(c)^"),
        "{}",
        found.source
    );
}

#[test]
fn what_a_new_design_needs_is_assumed_for_it() {
    for (expression, design, assumed) in [
        (
            "E(sum(T[k, arm(2)] * Y[k] / E(T[k, arm(2)]) for k in units))",
            "any",
            "all(E(T[k, s]) > 0 for k in units, s in arms)",
        ),
        (
            "E(sum(T[k, arm(2)] * Y[k] for k in units)^3)",
            "fixed clustered within blocks",
            "all(size(clusters(c)) >= 3 for c in blocks)",
        ),
    ] {
        let found = derived(expression, claims(""), design, "", "r == 2").unwrap();
        assert_eq!(found.assumed.as_deref(), Some(assumed));
    }
}
