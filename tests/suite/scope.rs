//! What a proof covers: its scope, what lies beyond it, and what it says of both.

use neyman::{ClaimReport, Claims, Format, Scope, Status, Verdict};

use crate::support::{CLASSICS, MAIN_TEXT, check, claims, fast, prove, reference, table};

/// The units, arms and block sizes of a witness.
fn shape_of(witness: &Option<neyman::Witness>) -> (usize, usize, Vec<usize>) {
    let table = table(witness.as_ref().unwrap().table.as_ref().unwrap());
    (table.units(), table.arms(), table.block_sizes())
}

fn maxima(report: &ClaimReport) -> [usize; 3] {
    let covers = report.covers.as_ref().unwrap();
    [covers.max_units, covers.max_arms, covers.max_blocks].map(Option::unwrap)
}

#[test]
fn a_larger_counterexample_refutes_unless_a_scope_was_given() {
    let file = [Claims::load("fixtures/examples/past_the_scope.claims").unwrap()];
    let smallest = [(13, 3, vec![6, 7]), (16, 4, vec![4; 4])];
    let open = neyman::prove(&file, Scope::default(), &fast()).unwrap();
    let fenced = neyman::prove(&file, Scope::new(12, 4), &fast()).unwrap();
    assert_eq!(
        (open.status(), fenced.status()),
        (Status::Failed, Status::Passed)
    );
    for ((open, fenced), smallest) in open.claims.iter().zip(&fenced.claims).zip(smallest) {
        assert_eq!(
            (open.verdict, fenced.verdict),
            (Verdict::Refuted, Verdict::Proved)
        );
        assert_eq!(
            (shape_of(&open.witness), shape_of(&fenced.beyond_scope)),
            (smallest.clone(), smallest)
        );
        assert!(open.witness.as_ref().unwrap().replay.is_some());
        assert!(fenced.notes[0].starts_with("it is false beyond the scope"));
    }
    assert_eq!(maxima(&fenced.claims[1]), [9, 3, 3]);
    assert!(
        fenced
            .render(Format::Text)
            .unwrap()
            .contains("up to 9 units, 3 arms, 3 blocks")
    );

    let mut narrowed = Scope::default();
    narrowed.max_units = 10;
    assert_eq!(
        prove("claim c check n <= 10", narrowed).verdict,
        Verdict::Proved
    );
}

#[test]
fn each_kind_of_larger_table_is_tried_and_shrunk() {
    let total = "sum(y[k, s] for k in units)";
    for (claim, units, arms) in [
        ("check n != 13".to_owned(), 13, 2),
        ("check n < 23".to_owned(), 23, 2),
        ("check r <= 4".to_owned(), 5, 5),
        ("check r != 7".to_owned(), 7, 7),
        ("check b <= 7".to_owned(), 16, 2),
        (
            "for c in blocks check mod(size(c), r) <= 3".to_owned(),
            9,
            5,
        ),
        (
            "assume r == 4 check b < 3 or mod(n, r) == 0".to_owned(),
            13,
            4,
        ),
        ("design fixed clustered check b <= 12".to_owned(), 13, 2),
        (
            format!("for s in arms check {total}^2 * (r - 5) <= 0"),
            6,
            6,
        ),
        // False only in a narrow cone, which a random table would miss.
        (
            format!("for s in arms check ({total} - 977)^2 >= floor(n / 14) / 1000"),
            14,
            2,
        ),
    ] {
        let report = prove(&format!("claim c {claim}"), Scope::default());
        assert_eq!(report.verdict, Verdict::Refuted, "{claim}");
        let found = shape_of(&report.witness);
        assert_eq!((found.0, found.1), (units, arms), "{claim}");
    }
    let divides = prove("claim c check 1 / (n - 15) != 7", Scope::default());
    assert_eq!(
        (divides.verdict, shape_of(&divides.witness).0),
        (Verdict::Undefined, 15)
    );
}

#[test]
fn a_claim_that_no_default_shape_meets_is_decided_on_the_smallest_that_do() {
    let with = |assumption: &str, check: &str| {
        format!("claim c assume {assumption} for k in units, s in arms check {check}")
    };
    let holds = "abs(y[k, s]) >= y[k, s]";
    for (assumption, [units, arms]) in [
        ("r == 8", [8, 8]),
        ("n >= 40 and r == 2", [40, 2]),
        ("b >= 9 and r == 2", [18, 2]),
    ] {
        let report = prove(&with(assumption, holds), Scope::default());
        let [max_units, max_arms, _] = maxima(&report);
        assert!(
            report.verdict == Verdict::Tested && max_units >= units && max_arms == arms,
            "{assumption}"
        );
        let report = prove(&with(assumption, "y[k, s] >= 0"), Scope::default());
        assert_eq!(
            (report.verdict, shape_of(&report.witness).0),
            (Verdict::Refuted, units)
        );
    }
    let text = with("r == 6", "E(T[k, s]) == 1 / 6");
    assert_eq!(prove(&text, Scope::default()).verdict, Verdict::Proved);
    let fenced = prove(&text, Scope::new(12, 4));
    assert_eq!(fenced.verdict, Verdict::Skipped);
    assert!(fenced.reason.unwrap().contains("with no scope given"));
    assert_eq!(
        prove(&with("n < r", holds), Scope::default()).verdict,
        Verdict::Skipped
    );
}

#[test]
fn shapes_that_the_assumptions_exclude_are_never_built() {
    // With 4 arms, the treatment columns would be over the limit on shapes.
    let observed = "claim c design bernoulli complete assume r == 2 check observed(sum(position(k) * T[k, arm(1)] for k in units)) >= 0";
    assert_eq!(prove(observed, Scope::new(7, 4)).verdict, Verdict::Proved);
    let pairs =
        "claim c assume all(size(c) == 2 for c in blocks) check n == 2 * b and assignments == 2^b";
    assert_eq!(maxima(&prove(pairs, Scope::new(64, 64))), [64, 2, 32]);
    // An assumption rules nothing out if something before it is undefined.
    let guarded = "claim c assume 1 / (r - 3) != 0 assume r == 2 check 1 == 1";
    assert_eq!(prove(guarded, Scope::new(6, 3)).verdict, Verdict::Undefined);
}

#[test]
fn a_wide_scope_does_not_delay_a_refutation() {
    let text = "claim c for c in blocks, s in arms check Var(count(units, s)) == Var(count(c, s))";
    for scope in [Scope::new(40, 4), Scope::new(64, 64)] {
        let report = prove(text, scope);
        assert_eq!(
            (report.verdict, shape_of(&report.witness).0),
            (Verdict::Refuted, 5)
        );
        let mapped = report.grid.last().unwrap().units;
        assert!((12..40).contains(&mapped));
        assert_eq!(
            report.notes,
            [format!(
                "failing shapes were mapped only up to {mapped} units"
            )]
        );
    }
    let report = prove(
        "claim c check floor(b / 2) <= abs(b - n)^5",
        Scope::new(64, 64),
    );
    assert_eq!(report.verdict, Verdict::Incomplete);
    assert!(report.reason.unwrap().contains("500,000 shapes"));
}

#[test]
fn no_pattern_is_reported_that_the_scope_alone_explains() {
    let hides = |check: &str| prove(&format!("claim c check {check}"), Scope::default()).hides;
    assert_eq!(hides("r > 2"), ["only up to 2 arms"]);
    assert!(hides("n < 5 * r").is_empty());
    assert!(hides("r > 2 and n < 14").is_empty());
    assert!(hides("b == 1 and n < 14").is_empty());
}

#[test]
fn a_claim_never_passes_on_part_of_its_cases() {
    let text = "claim a for k in units check position(k) == 1 or observed(T[k, arm(1)]) == 7";
    for options in [fast(), reference()] {
        let report = check(&table("y1,y2\n1,2\n3,4\n"), text, &options);
        assert_eq!(report.verdict, Verdict::Skipped);
        assert!(report.reason.unwrap().contains("treatment column"));
        let assumed =
            "claim a for k in units assume position(k) == 1 or observed(1) == 1 check 1 == 1";
        assert_eq!(
            check(&table("y1,y2\n1,2\n3,4\n"), assumed, &options).verdict,
            Verdict::Skipped
        );
    }
}

#[test]
fn an_observed_assignment_is_one_that_given_allows() {
    let with = |check: &str| {
        format!(
            "use classics claim a design bernoulli complete given fills_arms(units) assume r == 2 check {check}"
        )
    };
    let possible = with("Pr(count(units, treated) == observed(count(units, treated))) > 0");
    assert_eq!(prove(&possible, Scope::default()).verdict, Verdict::Proved);
    let searched = with("abs(observed(D)) >= 0");
    assert_eq!(prove(&searched, Scope::new(5, 2)).verdict, Verdict::Tested);
    assert_eq!(
        prove(
            &with("observed(count(units, treated)) > 1"),
            Scope::new(5, 2)
        )
        .verdict,
        Verdict::Refuted
    );
}

#[test]
fn an_undefined_witness_that_shrinks_to_a_false_one_refutes() {
    let text = "let q = sum(abs(y[k, s]) for k in units, s in arms) claim a check 1 / max(0, 1000 - q) > 0 < abs(q - 1000)";
    let report = prove(text, Scope::new(4, 2));
    let again = check(
        &table(report.witness.as_ref().unwrap().table.as_ref().unwrap()),
        text,
        &reference(),
    );
    assert!(matches!(
        report.verdict,
        Verdict::Refuted | Verdict::Undefined
    ));
    assert_eq!(again.verdict, report.verdict);
}

#[test]
fn latin_squares_are_listed_and_proved() {
    let text = "let column(j, s) = sum(T[k, s] for k in units if position(k) == j)
        claim c given all(column(j, s) == 1 for j in 1..r, s in arms)
        assume b == r and all(size(c) == r for c in blocks)
        for s in arms
        check E(sum(T[k, s] * y[k, s] for k in units)) == sum(y[k, s] for k in units) / r
          and assignments == (if r == 2 then 2 else if r == 3 then 12 else 576)";
    let options = fast();
    let report = neyman::prove(&[claims(text)], Scope::new(16, 4), &options).unwrap();
    assert_eq!(
        (report.claims[0].verdict, maxima(&report.claims[0])),
        (Verdict::Proved, [16, 4, 4])
    );
    assert!(
        options
            .progress
            .methods()
            .contains(&neyman::Method::Listing)
    );
}

#[test]
fn a_limit_that_stops_the_algebra_is_named() {
    let text = "claim c assume n == 22 and r == 2 and b == 1 for s in arms
        check E(abs(sum(position(k) * T[k, s] for k in units) - 126) * sum(y[k, s] for k in units)) * 0 == 0
            * prod(1 for k in units)";
    let report = prove(text, Scope::new(22, 2));
    assert!(
        report.verdict == Verdict::Tested
            && report
                .reason
                .unwrap()
                .contains("2,000,000 entries, the limit")
    );
    let power = "let S = sum(y[k, s] for k in units, s in arms) claim c check S^40 == 1 + S^40 - 1";
    assert_eq!(prove(power, Scope::new(3, 2)).verdict, Verdict::Incomplete);
}

#[test]
fn every_proof_gets_a_second_opinion() {
    let mut report = MAIN_TEXT.clone();
    report.claims.extend_from_slice(&CLASSICS.claims);
    for claim in report
        .claims
        .iter()
        .filter(|claim| claim.verdict == Verdict::Proved)
    {
        assert!(
            claim.cross_checks.unwrap().reference_tables >= 1,
            "{}",
            claim.name
        );
    }
    assert_eq!(report.status(), Status::Passed);
    report.require_all_sizes();
    assert_eq!(report.status(), Status::Failed);
}
