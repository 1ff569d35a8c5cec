//! A verdict says what it covers, and why no more.

use neyman::{ClaimReport, Format, Options, Scope, Status, Verdict};

use crate::support::{claims, fast, prove, replayed};

const DATA: &str = "data x[units] claim c";

fn proved(claim: &str) -> ClaimReport {
    prove(&format!("{DATA} {claim}"), Scope::default())
}

fn text_of(claim: &str, scope: Scope) -> String {
    let report = neyman::prove(
        &[claims(&format!("{DATA} {claim}"))],
        scope,
        &Options::default(),
    );
    report.unwrap().render(Format::Text).unwrap()
}

#[test]
fn sizes_that_the_arms_bound_are_not_all_sizes() {
    for (premises, units) in [
        ("assume n == r", 4),
        ("assume n <= 2 * r", 8),
        ("assume b <= 2 and all(size(c) == r for c in blocks)", 8),
        (
            "design fixed complete assume all(count(units, s) == 1 for s in arms)",
            4,
        ),
    ] {
        let text =
            format!("claim c {premises} for k in units check prod(T[k, s] for s in arms) == 0");
        let mut report =
            neyman::prove(&[claims(&text)], Scope::default(), &Options::default()).unwrap();
        let covers = report.claims[0].covers.clone().unwrap();
        assert_eq!(
            (covers.all_sizes, covers.max_units),
            (false, Some(units)),
            "{premises}"
        );
        report.require_all_sizes();
        assert_eq!(report.status(), Status::Failed);
    }
}

#[test]
fn the_tables_that_convention_leaves_out_are_named() {
    for (claim, tables) in [
        (
            "design bernoulli complete check n >= r",
            "fewer units than arms",
        ),
        (
            "for c in blocks check size(c) >= r",
            "fewer units in a block than arms",
        ),
        (
            "design fixed complete for s in arms check count(units, s) > 0",
            "an empty arm",
        ),
        (
            "for k in units check has_outcome(k)",
            "a unit that has no outcome",
        ),
        (
            "design balanced clustered check b >= r",
            "clusters that are not their blocks",
        ),
        (
            "design balanced complete for s in arms check observed(count(units, s)) > 0",
            "a treatment that the design cannot make",
        ),
    ] {
        let text = text_of(claim, Scope::new(4, 2));
        assert!(
            text.lines()
                .any(|line| line.starts_with("Left out") && line.contains(tables)),
            "{text}"
        );
    }
}

#[test]
fn a_quadratic_equation_is_met_by_the_search() {
    // 3/5, 4/5 refutes the first; and 3/2, -1/2, -1/2, -1/2 the second.
    for claim in [
        "assume all(x[k] > 0 for k in units) and sum(x[k]^2 for k in units) == 1 check sum(x[k] for k in units) <= 1",
        "assume sum(x[k] for k in units) == 0 and sum(x[k]^2 for k in units) == n - 1 check sum(x[k]^3 for k in units) == 0",
    ] {
        let report = proved(claim);
        assert_eq!(report.verdict, Verdict::Refuted, "{claim}");
        assert_eq!(
            replayed(&report, &format!("{DATA} {claim}")).verdict,
            Verdict::Refuted
        );
        assert!(
            report
                .grid
                .iter()
                .any(|cell| cell.units <= 4 && cell.failing > 0),
            "{claim}"
        );
        assert_eq!(report.hides, [""; 0]);
    }
}

#[test]
fn a_search_that_finds_nothing_says_no_more_than_that() {
    // Real numbers meet this, and no rational one does.
    let report = prove(
        &format!("{DATA} for k in units assume x[k]^3 == 2 check false"),
        Scope::new(3, 2),
    );
    assert_eq!(report.verdict, Verdict::Skipped);
    assert!(report.reason.unwrap().contains("the search found none"));
    // It is false at every size, but the search finds that only with 3 units.
    let report = proved("for k in units check x[k]^3 != (if n == 3 then 1 else 2)");
    assert_eq!((report.verdict, report.hides.len()), (Verdict::Refuted, 0));
}

#[test]
fn a_lesser_verdict_names_the_part_in_the_way() {
    for (claim, words) in [
        (
            "for k in units check abs(x[k]) + 1 >= abs(x[k] + 1)",
            "cannot write `abs(x[k])` as a polynomial",
        ),
        (
            "for k in units check x[k] * y[k, arm(1)] == 0 or x[k] / x[k] == 1",
            "`x[k] / x[k]` has no zero divisor; assume",
        ),
        (
            "for k in units check x[k]^4 + 1 >= x[k]^3",
            "up to degree 2, and cannot settle `x[k]^4 + 1 >= x[k]^3`",
        ),
        (
            "for k in units assume x[k]^3 > 8 check x[k] > 1",
            "rests on `x[k]^3 > 8`",
        ),
        (
            "check prod(1 + 0 * position(k) for k in units) == 1",
            "for k in units)` has no closed form",
        ),
        (
            "design weighted(1) for k in units, s in arms check E(T[k, s]) == 1 / r",
            "no closed form for the design `weighted`",
        ),
        (
            "for k in units check prod(T[k, s] for s in arms) == 0",
            "needs the number of arms; assume",
        ),
    ] {
        let text = text_of(claim, Scope::new(4, 3));
        assert!(text.contains(words), "{text}");
    }
}

#[test]
fn a_refuted_claim_is_mapped_only_as_far_as_a_budget_goes() {
    let report = proved(
        "design weighted(1 + prod(T[k, arm(2)] for k in units)) for k in units, l in units if block(k) != block(l) \
         check Cov(T[k, arm(2)], T[l, arm(2)]) == 0",
    );
    assert_eq!(report.verdict, Verdict::Refuted);
    assert_eq!(report.witness.unwrap().table.unwrap().lines().count(), 3);
    assert!(
        report
            .notes
            .iter()
            .any(|note| note.contains("mapped only up to"))
    );
}

#[test]
fn a_chance_is_read_only_where_the_assumptions_hold() {
    for premises in [
        "for q in reals assume 0 < q < 1 design bernoulli(q)",
        "assume all(0 < x[k] < 1 for k in units) design bernoulli(x[k] for k in units)",
        "for q in reals assume q > 0 design weighted(q)",
        "for j in -1..2 assume j > 0 design bernoulli(j / 3)",
    ] {
        let report = prove(
            &format!("{DATA} {premises} check observed(1) == 1"),
            Scope::new(4, 2),
        );
        assert_eq!(report.verdict, Verdict::Proved, "{premises}");
    }
}

#[test]
fn a_clause_is_read_even_where_the_design_does_not_apply() {
    // Each is undefined, or bad input, only at 137 units or at 11 arms.
    for claim in [
        "design balanced complete given n <= 100 assume 1 / (n - 100 - 37) < 0 check n <= 100",
        "design bernoulli(1/3) complete assume 1 / (r - 5 - 6) < 0 check E(count(units, arm(2))) == n / 3",
        "design bernoulli(n / (100 + 37)) complete assume count(units, arm(1)) >= 0 assume n < 100 + 37 check n > 0",
    ] {
        let covers = prove(&format!("claim c {claim}"), Scope::new(4, 3))
            .covers
            .unwrap();
        assert!(!covers.all_arms, "{claim}");
    }
    for claim in [
        "design bernoulli complete given all(count(units, s) >= 2 for s in arms) assume 1 / (n - 3) > 0 check n >= 4",
        "design bernoulli(1/3) complete for j in 1..r / 2 check j == 1",
    ] {
        let report = prove(&format!("claim c {claim}"), Scope::new(4, 3));
        assert_eq!(report.verdict, Verdict::Undefined, "{claim}");
    }
}

#[test]
fn a_widened_scope_has_no_holes() {
    for (assumption, [units, arms, blocks]) in [
        ("n + r >= 17", [11, 7, 6]),
        ("r >= 5 and n <= r + 1", [8, 8, 3]),
    ] {
        // A sum hides the sizes from the trial of larger shapes.
        let report = proved(&format!(
            "design balanced complete assume {assumption} check not (n == {} + 4 and r == {arms} and b == {blocks})",
            units - 4
        ));
        assert_eq!(report.verdict, Verdict::Refuted, "{assumption}");
    }
}

#[test]
fn bad_input_is_not_taken_for_the_end_of_a_budget() {
    let text = "claim c outcomes in 0..n / 2 for k in units check y[k, arm(1)] >= 0";
    let error = neyman::prove(&[claims(text)], Scope::default(), &fast()).unwrap_err();
    assert!(error.to_string().contains("whole numbers"), "{error}");
}
