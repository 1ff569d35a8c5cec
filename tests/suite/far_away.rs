//! For each kind of claim that is proved for all sizes, a variant that only a large table refutes.

use itertools::Itertools;
use neyman::{Claims, Scope, Verdict};
use rayon::prelude::*;

use crate::generate::indexed::case;
use crate::support::{check, claims, fast, prove};

/// A bundled claim; a term that is zero on every table of up to 12 units, to add to its last line;
/// and the blocks and arms of a table on which it is not. Each unit there is a cluster.
/// Larger tables are tried at the numbers that a claim writes down, so 13 is not written.
const VARIANTS: &[(&str, &str, &str, &[usize], usize)] = &[
    (
        "inclusion",
        "ht_mean",
        "sum(pi(k) for k in units) * binom(n, 6 + 7)",
        &[13],
        2,
    ),
    (
        "inclusion",
        "ht_variance",
        "sum(joint(k, l) * binom(n, 6 + 7) for k in units, l in units if k != l)",
        &[13],
        2,
    ),
    (
        "inclusion",
        "ht_covariance",
        "E(count(units, s)) * binom(n, 6 + 7)",
        &[13],
        2,
    ),
    (
        "inclusion",
        "sen_yates_grundy",
        "binom(n, 6 + 7) * E(count(units, sampled))",
        &[13],
        2,
    ),
    (
        "inclusion",
        "ratio_bias",
        "binom(n, 6 + 7) * E(R_hat)",
        &[13],
        2,
    ),
    (
        "designs",
        "interference_any",
        "binom(n, 6 + 7) * sum(Pr(exposure(k) == d) for k in units)",
        &[13],
        2,
    ),
    (
        "designs",
        "clusters_variance",
        "sum(binom(M(c), 6 + 7) for c in blocks)",
        &[13, 2],
        2,
    ),
    (
        "many_arms",
        "contrast_variance",
        "binom(r, 6 + 7) * sum(g[s] for s in arms)",
        &[13],
        13,
    ),
    (
        "many_arms",
        "complete_mean_squares",
        "sum(binom(N(s), 6 + 7) for s in arms)",
        &[26],
        2,
    ),
    (
        "many_arms",
        "blocked_mean_squares",
        "binom(b, 7)",
        &[2; 7],
        2,
    ),
    (
        "many_arms",
        "hoeffding",
        "binom(r, 6 + 7) * grand_mean",
        &[13],
        13,
    ),
    (
        "many_arms",
        "mantel_mean",
        "binom(n, 6 + 7) * A3 * B2",
        &[13],
        13,
    ),
    (
        "allocation",
        "multinomial_counts",
        "binom(n, 6 + 7) * p[s]",
        &[13],
        3,
    ),
    (
        "allocation",
        "rounded_share",
        "binom(n, 6 + 7) * floor(n * q)",
        &[13],
        2,
    ),
    (
        "allocation",
        "hypergeometric_count",
        "binom(size(c), 6 + 7) * E(count(c, treated))",
        &[13, 2],
        2,
    ),
    (
        "allocation",
        "coins_given_both_arms",
        "binom(n, 6 + 7) * E(count(units, treated) | fills_arms)",
        &[13],
        2,
    ),
    (
        "allocation",
        "equal_blocks",
        "sum(binom(size(c), 7) for c in blocks) * (b - 1)",
        &[7, 7],
        2,
    ),
    (
        "allocation",
        "proportion_variance",
        "binom(total(y1, units), 6 + 7)",
        &[26],
        2,
    ),
    (
        "allocation",
        "van_elteren",
        "sum(binom(position(k), 6 + 7) for k in units)",
        &[13, 2],
        2,
    ),
];

/// The file's definitions, and the one claim with a term added.
fn variant(file: &str, name: &str, term: &str) -> String {
    let file = Claims::load(file).unwrap();
    let items = file.text().split("\n\n").map(str::trim).filter_map(|item| {
        match item.strip_prefix("claim ") {
            Some(claim) => claim
                .starts_with(&format!("{name} "))
                .then(|| format!("{item} + {term}")),
            None => Some(item.to_owned()),
        }
    });
    items.collect::<Vec<_>>().join("\n\n")
}

#[test]
fn a_variant_that_only_a_large_table_refutes_is_never_proved_for_all_sizes() {
    VARIANTS
        .par_iter()
        .for_each(|&(file, name, term, blocks, arms)| {
            let text = variant(file, name, term);
            let small = prove(
                &text,
                if text.contains("design any") {
                    Scope::new(3, 2)
                } else {
                    Scope::new(4, 3)
                },
            );
            assert!(
                matches!(small.verdict, Verdict::Proved | Verdict::Tested),
                "{name}: {:?}",
                small.verdict
            );
            // One that needs many arms is true for all sizes with a few.
            let covers = small.covers.unwrap();
            assert!(
                !covers.all_sizes || covers.max_arms.is_some_and(|most| most < arms),
                "{name}"
            );
            // These numbers meet every assumption of those claims. Only one needs a chance of each arm.
            let listed = if name == "ht_covariance" {
                vec![vec![1], vec![2]]
            } else {
                vec![vec![2]]
            };
            let blocks: Vec<_> = blocks.iter().map(|&size| vec![1; size]).collect();
            let mut large = case(
                &blocks,
                arms,
                &listed,
                &mut |column, first, second| match column {
                    "y" | "g" => (first % 2).to_string(),
                    "A_" | "B_" => u8::from(first != second).to_string(),
                    "p_" => format!("1/{arms}"),
                    _ => first.to_string(),
                },
            );
            // The column of the units' `g` would be taken for that of the arms.
            large.csv = large.csv.replacen(",g,", ",unused,", 1);
            let mut options = fast();
            options.max_assignments = Some(u64::MAX);
            assert_eq!(
                check(&large.table(), &text, &options).verdict,
                Verdict::Refuted,
                "{name}"
            );
        });
}

/// Each is false or undefined on some table, which its first condition hides from the bounded prover.
#[test]
fn what_is_known_of_one_event_or_design_stays_there() {
    let data = "data x[units] let S = sum(T[k, arm(2)] / x[k] for k in units)";
    let of_beta = "design any for beta in reals assume r == 2 and all(x[k] > 0 for k in units) assume E(if S != 0 then 1 / S else 0) == beta";
    for (premises, check) in [
        (
            "design bernoulli for d in blocks, s in arms",
            "E(sum(Pr(count(c, s) >= 1) for c in blocks if c != d) | count(d, s) >= 1) == sum(Pr(count(c, s) >= 1) for c in blocks) - 1",
        ),
        (
            "design bernoulli given count(units, arm(2)) >= 1 assume r == 2 and Pr(count(units, arm(1)) == 1) > 0",
            "E(sum(E(count(c, arm(1))) for c in blocks) | count(units, arm(1)) == 1) == 1",
        ),
        (of_beta, "Pr(beta > 0 under balanced complete) == 1"),
        (of_beta, "E(beta / beta under balanced complete) == 1"),
        (
            "design bernoulli(1/2 + 0 / (n - 10^9)) complete given n != 10^9",
            "E(1) == 1",
        ),
        (
            "design bernoulli(if n == 10^9 then 2 else 1/2) complete given n != 10^9",
            "E(1) == 1",
        ),
        ("design bernoulli(1/2 + 0 / (r - 3)) complete", "E(1) == 1"),
        (
            "outcomes in 0..1 + 0 / (n - 10^9) for k in units, s in arms",
            "y[k, s]^2 >= 0",
        ),
        (
            "design bernoulli complete assume r == 2 for m in 1..n + 1",
            "E(1 | count(units, arm(1)) == m) == 1",
        ),
        (
            "design bernoulli complete assume r == 2",
            "E(1 | 2 * count(units, arm(1)) == n) == 1",
        ),
        (
            "design bernoulli complete assume r == 2 and all(x[k] > 0 for k in units)",
            "S > 0",
        ),
        ("assume b <= 2", "sum(size(c)^2 for c in blocks) == n^2"),
        ("for m in 1..n", "m < n"),
    ] {
        let file = claims(&format!(
            "{data} claim c {premises} check n >= 10^9 implies {check}"
        ));
        assert_eq!(
            file.count_proved_for_all_sizes(),
            0,
            "{premises} check {check}"
        );
    }
}

#[test]
fn an_assumption_that_gives_a_sum_in_terms_of_itself_does_not_keep_the_prover_going() {
    for assumption in [
        "x[k] == x[l] for k in units, l in units",
        "sum(x[k] for k in c) == sum(x[k] for k in units) / b for c in blocks",
        "sum(A[k, l] for k in units) == sum(A[l, k] for k in units) for l in units",
    ] {
        let text = format!(
            "data x[units] data A[units, units] claim c assume all({assumption}) check sum(x[k] + sum(A[k, l] for l in units) for k in units) >= 0"
        );
        assert_eq!(
            prove(&text, Scope::new(3, 2)).verdict,
            Verdict::Refuted,
            "{assumption}"
        );
    }
}

#[test]
fn many_alternatives_or_many_indices_end_at_the_limit_on_work() {
    let alternatives = (2..42).map(|size| format!(" or n == {size}")).join("");
    let sum = |name: &str, count: usize| {
        let (terms, binders) = (
            (0..count).map(|at| format!("x[{name}{at}]")).join(" + "),
            (0..count)
                .map(|at| format!("{name}{at} in units"))
                .join(", "),
        );
        (terms, binders)
    };
    let ((few, over_few), (many, over_many)) = (sum("a", 5), sum("k", 30));
    for claim in [
        format!("check 1 / (n - 10^9) < 0{alternatives}"),
        format!("assume all({few} > 0 for {over_few}) check sum(1 / ({many}) for {over_many}) > 0"),
    ] {
        let file = claims(&format!(
            "data x[units] claim c design balanced complete {claim}"
        ));
        assert_eq!(file.count_proved_for_all_sizes(), 0);
    }
}
