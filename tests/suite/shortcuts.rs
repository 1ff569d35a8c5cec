//! A proof's verdict is the same with its shortcuts and without them.

use neyman::{ClaimReport, Method, Options, Scope, Verdict};
use rayon::prelude::*;

use crate::generate::{Generator, Style, random_claim};
use crate::support::{claims, costly_seeds, enough, fast, seeds};

/// The smallest scope in which a blocked design has several blocks and three arms.
const SCOPE: Scope = Scope::new(6, 3);

fn with_and_without(text: &str, scope: Scope) -> [ClaimReport; 2] {
    let quick = fast().preferring(Method::SmallDesigns);
    [quick, fast().without_shortcuts()].map(|options: Options| {
        let report = neyman::prove(&[claims(text)], scope, &options);
        report
            .unwrap_or_else(|error| panic!("{error}\n{text}"))
            .claims
            .remove(0)
    })
}

fn shapes(report: &ClaimReport) -> usize {
    report
        .grid
        .iter()
        .map(|cell| cell.passing + cell.failing)
        .sum()
}

#[test]
fn random_claims_get_the_same_verdict_either_way() {
    let compare = |seed: u64| {
        let (text, _) = random_claim(&mut Generator::new(seed, Style::Polynomial));
        // Every treatment column of every blocking is too many at three arms.
        let scope = if text.contains("observed") {
            Scope::new(4, 2)
        } else {
            SCOPE
        };
        let [quick, plain] = with_and_without(&text, scope);
        if ![quick.verdict, plain.verdict].contains(&Verdict::Incomplete) {
            assert_eq!(
                (quick.verdict, &quick.steps),
                (plain.verdict, &plain.steps),
                "seed {seed}\n{text}"
            );
        }
        let has_three_arms = plain
            .grid
            .iter()
            .any(|cell| (cell.units, cell.arms) == (6, 3));
        quick.verdict == Verdict::Proved && has_three_arms && quick.cases < plain.cases
    };
    let shortened = costly_seeds(60)
        .into_par_iter()
        .filter(|&seed| compare(seed))
        .count();
    assert!(
        shortened >= enough(8),
        "a shortcut shortened only {shortened} proofs"
    );
}

#[test]
fn each_shortcut_runs_and_can_be_switched_off() {
    // The cases with and without shortcuts, counted by hand, on 4 units and 2 arms.
    for (claim, cases) in [
        (
            "assume b == 1 for k in units check y[k, arm(1)]^2 >= 0",
            [1, 4],
        ),
        (
            "assume b == 1 for s in arms check E(count(units, s)) == 2",
            [1, 2],
        ),
        ("assume b == 2 for c in blocks check size(c) == 2", [1, 2]),
        ("design balanced complete assume b == 2 check b < n", [2, 3]),
        (
            "design fixed complete check E(count(units, arm(1))) > 0",
            [3, 24],
        ),
        (
            "assume b == 1 check observed(count(units, arm(1))) == 2",
            [1, 6],
        ),
        // Clusters of 1 + 3, 2 + 2, 1 + 1 + 2 and 1 + 1 + 1 + 1. In order, in any blocks, there are 3 * 2 + 3 * 4 + 8.
        (
            "design balanced clustered check sum(E(count(g, arm(1))) for g in clusters) == 2",
            [4, 26],
        ),
        // The 8 blockings in order, with 3 choices of arm sizes; there are 5 in ascending order.
        ("design fixed complete check b <= n", [5, 24]),
    ] {
        let found = with_and_without(&format!("claim c assume n == 4 {claim}"), Scope::new(4, 2));
        assert!(
            found.iter().all(|report| report.verdict == Verdict::Proved),
            "{claim}"
        );
        assert_eq!(found.map(|report| report.cases), cases, "{claim}");
    }
    let [quick, plain] = with_and_without(
        "claim c for c in blocks check size(c) >= r",
        Scope::new(5, 2),
    );
    assert_eq!([shapes(&quick), shapes(&plain)], [6, 7]);
}

/// Each fails only in a case that its shortcut would skip, if the shortcut ignored what breaks the symmetry.
#[test]
fn no_shortcut_is_taken_where_the_claim_or_its_design_breaks_the_symmetry() {
    use Verdict::{Refuted, Undefined};
    for (claim, verdict) in [
        // One unit of a block.
        ("for k in units check position(k) == 1", Refuted),
        (
            "assume r == 2 and b == 1 for k in units check observed(T[k, arm(1)]) == 1",
            Refuted,
        ),
        (
            "for k in units check any(l == k or 1 / (n - n) == 1 for l in units)",
            Undefined,
        ),
        (
            "for k in units, l in units check k == l or block(k) != block(l)",
            Refuted,
        ),
        // One arm.
        ("for s in arms check s == arm(1)", Refuted),
        ("for s in arms, t in arms check s == t", Refuted),
        (
            "design bernoulli(1/3) for k in units, s in arms check E(T[k, s]) == 2/3",
            Refuted,
        ),
        // One block of a size.
        (
            "design fixed assume r == 2 and n == 6 and b == 2 for c in blocks, d in blocks assume size(c) == size(d) check E(count(c, arm(1))) <= E(count(d, arm(1)))",
            Refuted,
        ),
        (
            "assume b == 2 for k in units, c in blocks check size(c) != size(block(k)) or c == block(k)",
            Refuted,
        ),
        // Blocks in order of size.
        (
            "assume b == 2 and n == 5 check any(1 / (size(c) - 3) < 0 for c in blocks)",
            Undefined,
        ),
        // One block for all the units.
        ("check b == 1", Refuted),
        (
            "for k in units, l in units, s in arms if k != l check Cov(T[k, s], T[l, s]) < 0",
            Refuted,
        ),
        (
            "design balanced clustered for k in units, l in units, s in arms if k != l check Cov(T[k, s], T[l, s]) <= 0",
            Refuted,
        ),
        // One block for all the clusters.
        (
            "design balanced clustered check size(clusters) >= 2 * b",
            Refuted,
        ),
        (
            "design balanced clustered for k in units check cluster(k) != block(k)",
            Refuted,
        ),
        (
            "design balanced clustered within blocks assume r == 2 check Var(sum(count(g, arm(1)) / size(g) for g in clusters)) < 1/2",
            Refuted,
        ),
        // One choice of arm sizes.
        (
            "design fixed complete assume r == 2 check count(units, arm(1)) == 1",
            Refuted,
        ),
        (
            "design fixed complete assume r == 2 check count(units, arm(2)) == 1",
            Refuted,
        ),
        // A block alone.
        ("for c in blocks check size(c) == n", Refuted),
        (
            "design balanced complete for c in blocks, s in arms assume size(c) == 2 and r == 2 check count(c, s) == 1",
            Refuted,
        ),
        (
            "given b == 1 or count(units, arm(1)) < count(units, arm(2)) for c in blocks check E(count(c, arm(1))) == size(c) / r",
            Refuted,
        ),
        // One treatment column, and one assignment, up to exchanges.
        (
            "assume n == 2 for k in units assume position(k) == 1 check observed(T[k, arm(1)]) == 1",
            Refuted,
        ),
        (
            "assume n == 2 for k in units assume position(k) == 1 check y[k, arm(1)]^2 * (2 * T[k, arm(1)] - 1) >= 0",
            Refuted,
        ),
        (
            "assume n == 2 check sum(y[k, arm(1)]^2 * (T[k, arm(1)] - observed(T[k, arm(1)])) for k in units) >= 0",
            Refuted,
        ),
    ] {
        let verdicts =
            with_and_without(&format!("claim c {claim}"), SCOPE).map(|report| report.verdict);
        assert_eq!(verdicts, [verdict; 2], "{claim}");
    }
}

const SAMPLE: &str = "let m = count(units, arm(2)) let Z(k) = T[k, arm(2)]";

#[test]
fn under_any_design_an_identity_needs_as_many_assignments_as_its_degree() {
    // Two units have 4 assignments and 15 designs. Up to exchanging the units, 3 have one assignment, 4 two, and 3 three.
    for (check, designs) in [
        ("m <= n", 3),
        ("E(m) == sum(E(Z(k)) for k in units)", 3),
        ("Var(m) == E(m^2) - E(m)^2", 7),
        ("m * Var(m) == m * Cov(m, m)", 10),
        ("Var(m) / (1 + E(m)) == Cov(m, m) / (1 + E(m))", 11),
    ] {
        let text = format!("{SAMPLE} claim c design any check {check}");
        let found = with_and_without(&text, Scope::new(2, 2));
        assert!(
            found.iter().all(|report| report.verdict == Verdict::Proved),
            "{check}"
        );
        // Without shortcuts, the units are one block or two.
        assert_eq!(found.map(|report| report.cases), [designs, 30], "{check}");
    }
}

/// Each is true of all designs with fewer assignments than it takes to make it fail.
#[test]
fn under_any_design_no_failure_is_hidden_by_too_few_assignments() {
    use Verdict::{Refuted, Undefined};
    for (claim, verdict) in [
        ("check Var(m) == 0", Refuted),
        ("check m == E(m)", Refuted),
        ("check E(m * E(m)) == E(m^2)", Refuted),
        ("check Pr(m == 0) * Pr(m == 1) * Pr(m == 2) == 0", Refuted),
        ("check prod(Pr(m == j) for j in 0..2) == 0", Refuted),
        ("check E(m)^n == E(m^n)", Refuted),
        ("check 1 / E(1 + m) == E(1 / (1 + m))", Refuted),
        ("check abs(E(m - 1)) == E(abs(m - 1))", Refuted),
        ("check Pr(m == E(m)) == 1", Refuted),
        ("check E(m | m >= 0)^2 == E(m^2)", Refuted),
        ("check assignments == 1", Refuted),
        ("check 2 * E(m) != 1", Refuted),
        ("check (if 2 * E(m) == 1 then 1 else 0) == 0", Refuted),
        (
            "check sum(1 for k in units if 2 * E(Z(k)) == 1) == 0",
            Refuted,
        ),
        ("check E(m) == observed(m)", Refuted),
        ("check (if assignments == 3 then 1 else 0) == 0", Refuted),
        ("assume Var(m) > 0 check E(m) == 7", Refuted),
        ("for j in 2..assignments check E(m) == 7", Refuted),
        ("given m > E(m) check E(m) == 7", Refuted),
        (
            "check E(if m == 0 then E(1 / (m - 1))^0 else 1) == 1",
            Undefined,
        ),
    ] {
        let text = format!("{SAMPLE} claim c design any {claim}");
        let verdicts = with_and_without(&text, Scope::new(2, 2)).map(|report| report.verdict);
        assert_eq!(verdicts, [verdict; 2], "{claim}");
    }
}

/// The two sides agree on every design of one assignment, so only the larger designs can tell them apart.
#[test]
fn random_identities_under_any_design_get_the_same_verdict_either_way() {
    let compare = |seed: u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let factors = [
            "m",
            "(m - 1)",
            "(m - 2)",
            "Z(k)",
            "(1 - Z(k))",
            "Y[k]",
            "n",
            "(1 / (1 + m))",
        ];
        let [a, b, c] = [(); 3].map(|()| random.choice(factors).unwrap());
        let sides = [
            format!("E({a} * {b} * {c})"),
            format!("E({a} * {b}) * E({c})"),
            format!("E({a} * E({b} * {c}))"),
            format!("E({a}) * E({b}) * E({c})"),
            format!("(Cov({a}, {b}) + E({a}) * E({b})) * E({c})"),
            format!("{a} * E({b} * {c})"),
        ];
        let [left, right] = [(); 2].map(|()| random.choice(&sides).unwrap());
        let clause = random.choice(["", "given m < 2", "assume m > 0"]).unwrap();
        let text =
            format!("{SAMPLE} claim c design any {clause} for k in units check {left} == {right}");
        let [quick, plain] = with_and_without(&text, Scope::new(2, 2));
        assert_eq!(quick.verdict, plain.verdict, "seed {seed}\n{text}");
        quick.verdict
    };
    let verdicts: Vec<_> = seeds(80).into_par_iter().map(compare).collect();
    assert!(verdicts.contains(&Verdict::Proved) && verdicts.contains(&Verdict::Refuted));
}

/// Five units have 2^32 - 1 designs, which could not be listed.
#[test]
fn under_any_design_an_identity_is_decided_on_larger_tables() {
    for (check, verdict) in [
        (
            "Var(m) == sum(Cov(Z(k), Z(l)) for k in units, l in units)",
            Verdict::Proved,
        ),
        (
            "Pr(m == 0) * Pr(m == 3) * Pr(m == 5) == 0",
            Verdict::Refuted,
        ),
    ] {
        let (text, options) = (format!("{SAMPLE} claim c design any check {check}"), fast());
        let report = neyman::prove(&[claims(&text)], Scope::new(5, 2), &options).unwrap();
        assert_eq!(report.claims[0].verdict, verdict, "{check}");
        assert!(options.progress.methods().contains(&Method::SmallDesigns));
    }
}
