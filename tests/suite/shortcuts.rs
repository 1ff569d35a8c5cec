//! A proof's verdict is the same with its shortcuts and without them.

use neyman::{ClaimReport, Options, Scope, Verdict};
use rayon::prelude::*;

use crate::generate::{Generator, Style, random_claim};
use crate::support::{claims, costly_seeds, enough, fast};

/// The smallest scope in which a blocked design has several blocks and three arms.
const SCOPE: Scope = Scope::new(6, 3);

fn with_and_without(text: &str, scope: Scope) -> [ClaimReport; 2] {
    [fast(), fast().without_shortcuts()].map(|options: Options| {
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
