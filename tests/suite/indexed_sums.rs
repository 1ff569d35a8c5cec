//! The rules of the prover for all sizes, against the engine on tables with unequal blocks and nested clusters.

use fastrand::Rng;
use itertools::Itertools;
use neyman::{Error, Scope, Verdict};
use rayon::prelude::*;

use crate::generate::indexed::{PRELUDE, design, pick, random_case, sum};
use crate::support::{
    check, claims, costly_seeds, derived, fast, is_for_all_sizes, is_thorough, prove,
};

/// Whether the engine finds a claim true on some such table. It must not fail on any.
fn is_confirmed(random: &mut Rng, text: &str, arms: Option<usize>) -> bool {
    let verdicts = (0..2).map(|_| {
        let arms = arms.unwrap_or_else(|| random.usize(2..=5));
        let (case, mut options) = (random_case(random, arms), fast());
        (options.max_work, options.max_assignments) = (Some(3_000_000), Some(1_000_000_000_000));
        let verdict = check(&case.table(), text, &options).verdict;
        assert!(
            !matches!(verdict, Verdict::Refuted | Verdict::Undefined),
            "{verdict:?}\n{text}\n{}",
            case.csv
        );
        verdict
    });
    verdicts.collect_vec().contains(&Verdict::Holds)
}

/// A clustered design's clusters are the blocks, unless the claim names clusters.
fn assumption(design: &str, arms: Option<usize>) -> String {
    let nests = design
        .ends_with("clustered")
        .then(|| "size(clusters) >= 2".to_owned());
    arms.map(|arms| format!("r == {arms}"))
        .into_iter()
        .chain(nests)
        .join(" and ")
}

/// Each of these must be in a text that the engine confirmed. A short run need only confirm some.
fn assert_confirmed(texts: &[String], parts: &[&str]) {
    assert!(texts.len() >= 5, "only {} were confirmed", texts.len());
    for part in parts.iter().filter(|_| is_thorough()) {
        assert!(
            texts.iter().any(|text| text.contains(part)),
            "nothing with `{part}` was confirmed"
        );
    }
}

#[test]
fn closed_forms_of_sums_over_several_indices_agree_with_the_engine() {
    let confirmed = |seed| {
        let random = &mut Rng::with_seed(seed);
        let (design, arms) = design(random, seed);
        let moment = match random.u8(..4) {
            0 => format!("E({})", sum(random, 2)),
            1 => format!("Var({})", sum(random, 1)),
            2 => format!("Cov({}, {})", sum(random, 1), sum(random, 1)),
            _ => format!("E({} * {})", sum(random, 2), sum(random, 0)),
        };
        let assumption = assumption(&design, arms);
        match derived(&moment, claims(PRELUDE), &design, "", &assumption) {
            Ok(found) => {
                is_confirmed(random, &found.source, arms).then(|| format!("{design}: {moment}"))
            }
            Err(Error::NoClosedForm(_)) => None,
            Err(error) => panic!("seed {seed}: {error}\n{moment}\n{design}"),
        }
    };
    let texts: Vec<String> = costly_seeds(84)
        .into_par_iter()
        .filter_map(confirmed)
        .collect();
    let designs = [
        "any ",
        "balanced(",
        "bernoulli([",
        "fixed clustered within",
        "balanced clustered",
        "fixed complete",
    ];
    assert_confirmed(
        &texts,
        &[
            &designs[..],
            &[
                "A[k, l]",
                "B[s, t]",
                "a[s]",
                "g[k]",
                "position",
                "cluster(k)",
                "Y[k]",
            ],
        ]
        .concat(),
    );
}

/// A claim that may or may not be true, of the kind that the seed chooses.
fn random_claim(random: &mut Rng, seed: u64) -> (&'static str, String) {
    let relations = ["<", "<=", "==", "!=", ">", ">="];
    let (x, z) = (sum(random, 1), sum(random, 1));
    let (design, _) = design(random, seed / 8);
    let design = if design.contains('[') {
        "balanced complete"
    } else {
        &design
    };
    let two = format!("design {design} assume {}", assumption(design, Some(2)));
    let mut one_of = |choices: &[&'static str]| pick(random, choices);
    match seed % 8 {
        0 => {
            let (a, b, c) = [
                ("<", "==", "<="),
                ("<", ">", "!="),
                (">", "==", ">="),
                ("<", ">", one_of(&relations)),
            ][seed as usize / 8 % 4];
            (
                "comparisons",
                format!(
                    "{two} check Pr({x} {a} {z}) + Pr({x} {b} {z}) == Pr({z} * -2 {c} {x} * -2)"
                ),
            )
        }
        1 => (
            "guards",
            format!(
                "{two} check E(if {z} {} 0 then {x} / {z} * {z} else {}) == E({x})",
                one_of(&["!=", "!=", ">", ">="]),
                [&x, &x, "0"][seed as usize / 8 % 3]
            ),
        ),
        2 => (
            "sizes of numbers",
            format!(
                "{two} check E(abs({x})) == E(max({x}, 0)) {} E(min({x}, 0))",
                one_of(&["-", "-", "+"])
            ),
        ),
        3 => {
            let (fact, relation) = (
                one_of(&[
                    "A[k, l]",
                    "A[k, l] - A[l, k]",
                    "x[k] - x[l]",
                    "size(block(k)) - size(block(l))",
                ]),
                one_of(&["==", "==", ">="]),
            );
            let (over, filter) = (
                one_of(&["units", "units", "block(k)", "cluster(k)"]),
                one_of(&["", "", " if k != l"]),
            );
            let asked = one_of(&["units", "block(k)", "cluster(k)"]);
            (
                "facts about pairs",
                format!(
                    "{two} assume all({fact} {relation} 0 for k in units, l in {over}{filter}) for k in units, l in {asked} check {fact} {relation} 0"
                ),
            )
        }
        4 => {
            let (set, least) = (one_of(&["units", "c"]), one_of(&["1", "1", "0"]));
            let level = one_of(&["blocked", "complete"]);
            let mean = format!("sum(T[k, arm(2)] * x[k] for k in {set}) / count({set}, arm(2))");
            (
                "conditions",
                format!(
                    "design bernoulli(1/3) {level} assume r == 2 and all(size(c) >= 2 for c in blocks) for c in blocks \
                check E({mean} | count({set}, arm(2)) >= {least}) == sum(x[k] for k in {set}) / size({set})"
                ),
            )
        }
        5 => {
            let size = one_of(&[
                "Var(count(units, arm(2))) == 0",
                "Var(count(units, arm(1))) == 0",
                "Var(count(units, arm(2))) >= 0",
            ]);
            (
                "a fixed size",
                format!(
                    "design any assume r == 2 and {size} for k in units check sum(Cov(T[k, arm(2)], T[l, {}]) for l in units) == 0",
                    one_of(&["arm(1)", "arm(2)"])
                ),
            )
        }
        6 => {
            let (blocks, last) = (
                one_of(&["b == 1", "b == 1", "b <= 2"]),
                one_of(&["n", "n", "n + 1"]),
            );
            (
                "one block, and a name for a size",
                format!(
                    "{two} and {blocks} for j in 1..{last} check j <= n and \
    Var(sum(size(c) * count(c, arm(2))^2 for c in blocks) - n * count(units, arm(2))^2 + j * {x}) == j^2 * Var({x})"
                ),
            )
        }
        _ => {
            let (square, sum) = (
                one_of(&["g[k]^2", "g[k]^3", "x[k]^2"]),
                one_of(&["g[k]", "g[k]", "x[k]"]),
            );
            (
                "ranges",
                format!(
                    "{two} check Var(sum({square} * T[k, arm(2)] for k in units)) == Var(sum({sum} * T[k, arm(2)] for k in units))"
                ),
            )
        }
    }
}

/// `prove` itself fails if the bounded prover, which uses the engine, refutes what is proved for all sizes.
#[test]
fn random_claims_with_conditions_and_assumptions_are_proved_only_if_they_hold() {
    let confirmed = |seed| {
        let random = &mut Rng::with_seed(seed);
        let (kind, claim) = random_claim(random, seed);
        let text = format!("{PRELUDE} claim c {claim}");
        let report = prove(
            &text,
            Scope::new(if claim.contains("design any") { 3 } else { 4 }, 2),
        );
        is_for_all_sizes(&report).then(|| {
            is_confirmed(random, &text, Some(2));
            kind.to_owned()
        })
    };
    let kinds: Vec<String> = costly_seeds(128)
        .into_par_iter()
        .filter_map(confirmed)
        .collect();
    assert_confirmed(
        &kinds,
        &[
            "comparisons",
            "guards",
            "sizes of numbers",
            "facts about pairs",
            "conditions",
            "a fixed size",
            "one block",
            "ranges",
        ],
    );
}
