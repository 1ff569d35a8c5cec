//! False claims that only large or varied shapes refute, and the shapes that are tried for them.

use fastrand::Rng;
use itertools::Itertools;
use neyman::{Claims, Premises, Question, Scope, Verdict};
use rayon::prelude::*;

use crate::support::{check, claims, fast, prove, reference, seeds, table};

/// The claim is refuted, and `check` refutes it on the witness too.
fn assert_refuted(text: &str) {
    let report = prove(text, Scope::default());
    assert_eq!(report.verdict, Verdict::Refuted, "{text}");
    let witness = table(report.witness.unwrap().table.as_ref().unwrap());
    assert_eq!(
        check(&witness, text, &fast()).verdict,
        Verdict::Refuted,
        "{text}"
    );
}

#[test]
fn a_chance_that_reads_its_block_does_not_read_the_table() {
    let premises = "design bernoulli(1 / size(block(k)) for k in units) complete \
                    assume r == 2 and all(size(c) >= 40 for c in blocks)";
    assert_refuted(&format!(
        "claim c {premises} check E(count(units, arm(2))) == 1"
    ));
    // Each block adds 1 to the mean.
    let mended = prove(
        &format!("claim c {premises} check E(count(units, arm(2))) == b"),
        Scope::default(),
    );
    assert!(mended.covers.unwrap().all_sizes);
}

#[test]
fn clusters_that_only_an_assumption_names_are_not_the_blocks() {
    assert_refuted(
        "claim c design bernoulli clustered assume r == 2 and b >= 2 and all(size(h) >= 5 for h in clusters) \
         check Var(count(units, arm(1))) == sum(size(c)^2 for c in blocks) / 4",
    );
}

#[test]
fn what_is_assumed_of_one_block_or_unit_does_not_spread_to_the_others() {
    assert_refuted(
        "claim c assume all(E(count(units, s)) == n / r for s in arms) \
         for c in blocks assume size(c) == 6 * r for s in arms check E(count(units, s)) == 6 * b",
    );
    assert_refuted(
        "data x[units] claim c design balanced complete assume n >= 20 and all(sum(y[l, s] - x[l] for l in units) == 0 for s in arms) \
         for k in units assume x[k] == 0 for s in arms check sum(y[l, s] for l in units) == 0",
    );
}

#[test]
fn a_derived_formula_is_tried_on_several_large_blocks() {
    let mut premises = Premises::default();
    premises.assumptions = vec!["r == 2 and all(size(c) >= 50 for c in blocks)".to_owned()];
    let question = Question::new("E(count(units, arm(2)))")
        .with_design("bernoulli(1 / size(block(k)) for k in units) complete")
        .with_claims(Claims::load("classics").unwrap());
    let derived = neyman::derive(&question, &premises, &fast()).unwrap();
    assert_eq!(derived.formula, "b");
}

#[test]
fn assumptions_that_only_unlisted_shapes_meet_are_still_met() {
    for (premises, is_for_all_sizes) in [
        (
            "design bernoulli clustered assume b >= 2 and all(size(h) >= 20 for h in clusters)",
            true,
        ),
        (
            "design bernoulli clustered given count(units, arm(1)) >= 0 assume b >= 2 and all(size(h) >= 20 for h in clusters)",
            false,
        ),
        (
            "design fixed assume b == 3 and all(count(c, s) >= 25 for c in blocks, s in arms)",
            true,
        ),
        (
            "design fixed complete assume r == 2 and count(units, arm(1)) == 70 and count(units, arm(2)) == 90",
            true,
        ),
        (
            "assume n == 300 and all(size(c) == 4 for c in blocks)",
            true,
        ),
    ] {
        let claim = |right| {
            format!(
                "claim c {premises} check E(count(units, arm(1))) + E(n - count(units, arm(1))) == {right}"
            )
        };
        let report = prove(&claim("n"), Scope::default());
        let verdict = if is_for_all_sizes {
            Verdict::Proved
        } else {
            Verdict::Tested
        };
        assert_eq!(
            (report.verdict, report.covers.unwrap().all_sizes),
            (verdict, is_for_all_sizes),
            "{premises}"
        );
        assert_refuted(&claim("n + 1"));
    }
}

#[test]
fn a_report_says_when_no_larger_shape_could_be_tried() {
    for (claim, words) in [
        (
            "assume n == 4 check n == 4",
            "none was found that meets the assumptions",
        ),
        (
            "design balanced complete assume r == 2 and all(size(c) >= 12 for c in blocks) \
             check Pr(prod(position(k) + T[k, arm(1)] for k in units) > n) <= 1",
            "it costs too much",
        ),
    ] {
        let notes = prove(&format!("claim c {claim}"), Scope::default()).notes;
        assert!(
            notes.iter().any(|note| note.contains(words)),
            "{claim}: {notes:?}"
        );
    }
    assert_eq!(
        prove("claim c check n >= b", Scope::default()).notes,
        [""; 0]
    );
}

/// Blocks of clusters, of these sizes. Each group's members get the arms in turn.
fn nested_table(blocks: &[Vec<usize>], arms: usize) -> String {
    let mut csv = format!(
        "block,cluster,{}\n",
        (1..=arms).map(|arm| format!("y{arm}")).join(",")
    );
    for (block, clusters) in blocks.iter().enumerate() {
        for (cluster, &size) in clusters.iter().enumerate() {
            csv += &format!("{block},{block}-{cluster}{}\n", ",0".repeat(arms)).repeat(size);
        }
    }
    csv
}

/// A true claim with large sizes assumed, to which a term is added that is zero on the plainest shapes only.
/// The term is not zero on a known table that meets the assumption, so the claim is false there.
#[test]
fn a_claim_that_is_false_on_a_large_table_is_never_proved() {
    const SCHEMES: [&str; 8] = [
        "balanced",
        "fixed",
        "bernoulli",
        "bernoulli(1/3)",
        "balanced(1/3)",
        "bernoulli(1 / (1 + n) for MEMBER)",
        "weighted(1 + count(units, arm(1)))",
        "any",
    ];
    const LEVELS: [&str; 4] = [
        "blocked",
        "complete",
        "clustered",
        "clustered within blocks",
    ];
    const TRUE: [&str; 3] = [
        "E(count(units, arm(1))) == sum(E(T[k, arm(1)]) for k in units)",
        "E(sum(T[k, arm(2)] * y[k, arm(2)] for k in units)) == sum(E(T[k, arm(2)]) * y[k, arm(2)] for k in units)",
        "Var(count(units, arm(1))) == E(count(units, arm(1))^2) - E(count(units, arm(1)))^2",
    ];
    let verdict = |seed: u64| {
        let mut random = Rng::with_seed(seed);
        // Every scheme meets every level within 32 seeds.
        let (scheme, level) = (
            SCHEMES[seed as usize % 8],
            LEVELS[(seed / 8 + seed) as usize % 4],
        );
        let member = if level.contains("clustered") {
            "g in clusters"
        } else {
            "k in units"
        };
        let size = random.usize(14..=50);
        let assumption = random
            .choice([
                format!("assume all(size(c) >= {size} for c in blocks)"),
                format!("assume n > {size}"),
                format!("for c in blocks assume size(c) >= {size}"),
                format!(
                    "assume b >= 2 and all(size(h) >= {} for h in clusters)",
                    size / 3
                ),
            ])
            .unwrap();
        let is_for_two_arms = scheme.contains("(1/3") || scheme.contains("MEMBER");
        let terms = [
            "(b - 1)",
            "(b - 1) * (b - 2)",
            "sum((size(d) - n / b)^2 for d in blocks)",
            "(size(clusters) - b)",
            "(r - 2)",
        ];
        let term = terms[random.usize(..terms.len() - usize::from(is_for_two_arms))];
        let arms = if term == "(r - 2)" { 3 } else { 2 };
        let blocks = [vec![size; 3], vec![size; 3], vec![size + 1; 3]];
        let witness = check(
            &table(&nested_table(&blocks, arms)),
            &format!("claim c {assumption} check {term} != 0"),
            &reference(),
        );
        assert_eq!(witness.verdict, Verdict::Holds, "{assumption}: {term}");
        let text = format!(
            "claim c design {} {level} {assumption} check {} + {term}",
            scheme.replace("MEMBER", member),
            random.choice(TRUE).unwrap()
        );
        let report = neyman::prove(&[claims(&text)], Scope::default(), &fast())
            .unwrap_or_else(|error| panic!("{error}\n{text}"));
        let verdict = report.claims[0].verdict;
        // No evaluator can list every design on so many members.
        assert!(
            verdict == Verdict::Refuted || (verdict == Verdict::Incomplete && scheme == "any"),
            "seed {seed}: {verdict:?}\n{text}"
        );
    };
    let seeds = if crate::support::is_thorough() {
        seeds(32)
    } else {
        0..4
    };
    seeds.into_par_iter().for_each(verdict);
}
