//! Proofs for all sizes.

use itertools::Itertools;
use neyman::{Error, Scope, Verdict};
use rayon::prelude::*;

use crate::generate::further::PRELUDE;
use crate::generate::{Generator, Style, random_claim};
use crate::support::{
    APPENDICES, CLASSICS, MAIN_TEXT, OTHER_FILES, check, claims, costly_seeds, derived, enough,
    fast, is_for_all_sizes, prove, table,
};

#[test]
fn the_bundled_results_hold_for_all_sizes_and_arms_but_for_these() {
    let all = [&MAIN_TEXT, &APPENDICES, &CLASSICS, &OTHER_FILES]
        .into_iter()
        .flat_map(|report| &report.claims);
    let all = all
        .filter_map(|claim| Some((claim.name.as_str(), claim.covers.as_ref()?)))
        .collect_vec();
    let bounded = all
        .iter()
        .filter(|(_, covers)| !(covers.all_sizes && covers.all_arms));
    assert_eq!(all.len(), 169);
    assert_eq!(
        bounded.map(|(name, _)| *name).collect_vec(),
        [
            "eq1_assignments",
            "eq36_first_equality_corrected",
            "least_squares_balanced",
            "latin_square_3",
            "latin_square_4",
            "des_raj_mean",
            "midzuno_ratio",
            "systematic_mean",
            "two_stage_mean",
            "two_stage_variance",
            "one_draw_mean",
            "one_draw_variance",
            "midzuno",
            "des_raj",
            "rank_sum_moments",
            "fisher_is_valid",
            "binary_bound_equality"
        ]
    );
}

/// A table in which every group has a member for each arm, and the treatment leaves no arm empty.
fn large_table(generator: &mut Generator, design: &str, arms: usize) -> String {
    let random = &mut generator.random;
    let is_clustered = design.contains("clustered");
    let blocks = if is_clustered {
        arms + random.usize(..12)
    } else {
        random.usize(1..5)
    };
    let size = |block| match design.contains("blocked") || (block == 0 && !is_clustered) {
        true => {
            let spread = [0, 2, 12, 55][random.usize(..4)];
            arms + random.usize(..=spread / blocks)
        }
        false => random.usize(1..4),
    };
    let sizes = (0..blocks).map(size).collect_vec();
    let header = ["y", "d_"]
        .map(|name| (1..=arms).map(|arm| format!("{name}{arm}")).join(","))
        .join(",");
    let mut csv = format!("block,treatment,w,g,x,u_1,u_2,{header}\n");
    for (block, unit) in sizes
        .iter()
        .enumerate()
        .flat_map(|(block, &size)| (0..size).map(move |unit| (block, unit)))
    {
        let arm = match (is_clustered, unit < arms) {
            (true, _) => block * block.saturating_sub(arms).max(1) % arms,
            (false, true) => unit,
            (false, false) => random.usize(..arms),
        };
        let numbers = (0..3 + 2 * arms).map(|_| random.i64(-9..20)).join(",");
        csv += &format!(
            "{block},{},{},{},{numbers}\n",
            arm + 1,
            3 * block + 2,
            random.u8(..2)
        );
    }
    csv
}

/// How many large tables the engine finds a claim true on. It must not fail on any.
fn confirmations(generator: &mut Generator, text: &str, design: &str, most_arms: usize) -> usize {
    let holds = |_| {
        let arms = if design.contains("bernoulli(") {
            2
        } else {
            generator.random.usize(2..=most_arms)
        };
        let csv = large_table(generator, design, arms);
        let mut options = fast();
        (options.max_work, options.max_assignments) = (Some(3_000_000), Some(1_000_000_000_000));
        let verdict = check(&table(&csv), text, &options).verdict;
        assert!(
            !matches!(verdict, Verdict::Refuted | Verdict::Undefined),
            "{verdict:?}\n{text}\n{csv}"
        );
        verdict == Verdict::Holds
    };
    (0..5).map(holds).filter(|&holds| holds).count()
}

#[test]
fn closed_forms_of_random_moments_agree_with_the_engine_on_large_tables() {
    let confirmed = |seed: u64| {
        let mut generator = if seed.is_multiple_of(3) {
            Generator::further(seed, Style::Polynomial)
        } else {
            Generator::new(seed, Style::Polynomial)
        };
        let design = generator.design();
        let binders = (0..generator.random.u8(..3))
            .map(|_| generator.binder(0, false))
            .join(" for ");
        let moment = generator.moment(2, false);
        let most_arms = generator.pick(&[2, 3, 7, 7, 7]);
        let assumption = if most_arms == 7 {
            String::new()
        } else {
            format!("r <= {most_arms}")
        };
        match derived(&moment, claims(PRELUDE), &design, &binders, &assumption) {
            Ok(found) => {
                confirmations(&mut generator, &found.source, &design, most_arms)
                    * usize::from(found.formula.contains(['y', 'S', 'g']))
            }
            Err(Error::NoClosedForm(_)) => 0,
            Err(error) => panic!("seed {seed}: {error}\n{moment}\n{design}\n{binders}"),
        }
    };
    let total: usize = costly_seeds(300).into_par_iter().map(confirmed).sum();
    assert!(
        total > enough(70),
        "only {total} tables confirmed a formula in the outcomes"
    );
}

#[test]
fn random_claims_that_are_proved_for_all_sizes_hold_on_large_tables() {
    let confirmed = |seed| {
        let mut generator = Generator::new(seed, Style::Polynomial);
        let (text, design) = random_claim(&mut generator);
        let report = prove(&text, Scope::new(4, 3));
        let most_arms = report
            .covers
            .as_ref()
            .and_then(|covers| covers.max_arms)
            .unwrap_or(7);
        if is_for_all_sizes(&report) {
            confirmations(&mut generator, &text, &design, most_arms)
        } else {
            0
        }
    };
    let total: usize = costly_seeds(200).into_par_iter().map(confirmed).sum();
    assert!(total > enough(70), "only {total} tables confirmed a claim");
}

const TERMS: &str = "use classics data p[units] let S = sum(y[k, control] for k in units) let Q = sum(T[k, treated] * y[k, control] for k in units)";

#[test]
fn what_fails_only_far_away_is_not_proved_for_all_sizes() {
    for (claim, is_found) in [
        ("check n != 1000", true),
        ("check S * (if n == 10^3 then 2 else 1) == S", true),
        ("check S / (n - 777) * (n - 777) == S", true),
        ("check b < 300", true),
        ("check r < 40", true),
        ("for c in blocks check size(c) != 500", true),
        ("assume n > 600 or n < 13 check (n - 13) * S^2 <= 0", true),
        ("check n != 10^12", false),
        ("check 0 / (n - 10^12) == 0", false),
        ("check 0 / (n^2 - 2 * b^2 - 10^6 * n) == 0", false),
        ("check (10^9 - b) * S^2 >= 0", false),
        ("check (10^9 - r) * Var(D_S) >= 0", false),
        ("check mod(n, 10^6) == n", false),
        ("check r == 1000 implies S == 0", false),
        (
            "design fixed complete assume r == 2 check 0 / (count(units, treated) - 10^6) == 0",
            false,
        ),
    ] {
        let report = prove(&format!("{TERMS} claim c {claim}"), Scope::default());
        assert!(
            !report.covers.as_ref().is_some_and(|covers| covers.all_arms),
            "{claim}"
        );
        assert_eq!(report.witness.is_some(), is_found, "{claim}");
    }
}

#[test]
fn a_formula_that_needs_larger_blocks_is_not_proved_without_them() {
    let derived = derived("E(Q^3)", claims(TERMS), "fixed blocked", "", "r == 2").unwrap();
    let assumed = derived.assumed.unwrap();
    assert_eq!(assumed, "all(size(c) >= 3 for c in blocks)");
    // Only tables with both a pair and a large block are left to fail, and the scope has none.
    let mixed = derived.source.replace(
        &assumed,
        "any(size(c) > 40 for c in blocks) or all(size(c) >= 3 for c in blocks)",
    );
    assert!(!is_for_all_sizes(&prove(&mixed, Scope::new(7, 2))));
    assert_eq!(
        prove(&derived.source.replace(&assumed, "true"), Scope::new(7, 2)).verdict,
        Verdict::Undefined
    );
}

#[test]
fn each_kind_of_claim_is_proved_for_all_sizes() {
    for claim in [
        "design bernoulli complete given fills_arms(units) assume r == 2 check E(D) == tau",
        "design bernoulli(p[k] for k in units) assume r == 2 and all(0 < p[k] < 1 for k in units) \
         check Var(sum(T[k, treated] * Y[k] / p[k] for k in units)) == sum((1 - p[k]) / p[k] * y[k, treated]^2 for k in units)",
        "design balanced clustered for s in arms check E(count(units, s)) == n / r",
        "design bernoulli complete assume r == 2 for j in 1..n - 1 check E(D | count(units, treated) == j) == tau",
        "design bernoulli complete for j in 0..n assume j >= 2 given 1 / (j - 1) > 0 check j >= 0",
        "design bernoulli(1/3) complete assume r == 2 check E(D | 0 < count(units, treated) < n) == tau",
        "design fixed complete assume r == 2 and b == 1 check Var(sum(T[k, treated] * position(k) for k in units)) == n(units, control) * n(units, treated) * (n + 1) / 12",
        "design fixed complete assume all(count(units, s) == 1 for s in arms) check n == r",
        "assume r == 2 and n <= 3 for j in 1..n design any given count(units, treated) == j check sum(E(T[k, treated]) for k in units) == j",
        "design any assume r == 2 and n <= 3 and Pr(count(units, treated) == 1) == 1 check Var(count(units, control)) == 0",
        "design fixed clustered assume r == 2 check E(Q) == m(treated) / b * S",
        "design balanced complete assume r == 2 and mod(n, 2) == 0 check E((Q - S / 2)^3) == 0",
        "design fixed complete assume r == 2 and all(effect(k) == tau for k in units) and all(count(units, s) >= 2 for s in arms) \
         check E(V_neyman) == Var(D)",
        "assume r == 2 and b >= 2 and all(size(c) == 2 for c in blocks) check E(V_pairs) >= Var(D)",
        "check sum(w(c) * y_bar(c, control)^2 for c in blocks) >= y_bar(units, control)^2",
        "check sum(p[k] * y[k, control] for k in units)^2 <= sum(p[k]^2 for k in units) * sum(y[k, control]^2 for k in units)",
        "check sum((y[k, control] - p[k])^4 for k in units) >= 0",
        "design fixed complete assume r == 2 check Var([Q, count(units, treated)]) * [0, 1] == [0, 0]",
        "for t in reals check sum((y[k, control] - t)^2 for k in units) >= n * var_n(units, control)",
    ] {
        let report = prove(&format!("{TERMS} claim c {claim}"), Scope::new(6, 3));
        assert!(
            is_for_all_sizes(&report),
            "{claim}: {:?} {:?}",
            report.verdict,
            report.covers
        );
    }
}

#[test]
fn a_claim_that_no_table_meets_is_not_proved() {
    for assumption in ["n < r", "S^2 < 0", "n^2 == 2 * b^2"] {
        let report = prove(
            &format!("{TERMS} claim c assume {assumption} check n == n"),
            Scope::new(6, 3),
        );
        assert_eq!(report.verdict, Verdict::Skipped, "{assumption}");
    }
}

#[test]
fn past_its_limit_the_bounded_verdict_stands() {
    let report = prove(
        &format!(
            "{TERMS} claim c design fixed complete assume r == 2 and n <= 3 check E(Q^12) == E(Q^6 * Q^6)"
        ),
        Scope::new(3, 2),
    );
    assert_eq!(report.verdict, Verdict::Proved);
    assert!(report.covers.unwrap().why.unwrap().contains("limit"));
}
