//! What `prove` promises.

use neyman::{ClaimReport, Replay, Scope, Status, Verdict};

use crate::generate::{Generator, Style, random_claim};
use crate::support::{self, check, claims, costly_seeds, enough, fast, prove, reference, table};

const SMALL: Scope = Scope::new(6, 3);

/// The witness is a table on which `check` fails in the same way, under the reference evaluator.
fn assert_replays(report: &ClaimReport, text: &str) {
    let witness = report.witness.as_ref().unwrap();
    let csv = witness.table.as_ref().unwrap();
    let again = support::replayed(report, text);
    assert_eq!(again.verdict, report.verdict, "{text}\n{csv}");
    let values = again.witness.unwrap().values;
    assert!(
        witness.assignment.is_some() || values == witness.values,
        "{text}\n{csv}"
    );
}

/// A table in scope, on which the treatment column is an assignment of the design.
fn table_in_scope(generator: &mut Generator, design: &str, scope: Scope) -> Option<String> {
    let (sizes, arms) = generator.small_shape(design);
    let groups = match () {
        () if design.contains("blocked") => sizes.clone(),
        () if design.contains("complete") => vec![sizes.iter().sum()],
        () => vec![sizes.len()],
    };
    let fits = sizes.iter().sum::<usize>() <= scope.max_units
        && arms <= scope.max_arms
        && groups.iter().all(|&size| size >= arms);
    let mut csv = generator.table(&sizes, arms, design.contains("clustered"));
    if generator.random.bool() {
        // Constant effects, which random outcomes would never have.
        let shifted = |(row, line): (usize, &str)| {
            let cells: Vec<_> = line.split(',').collect();
            let outcomes: Vec<_> = (0..arms)
                .map(|arm| (row * row % 5 + arm).to_string())
                .collect();
            if row == 0 {
                format!("{line}\n")
            } else {
                format!("{},{},{}\n", cells[0], outcomes.join(","), cells[arms + 1])
            }
        };
        csv = csv.lines().enumerate().map(shifted).collect();
    }
    let group = if design.contains("blocked") {
        "c"
    } else {
        "units"
    };
    let usable = format!(
        "claim c design {} check all(observed(count({group}, s)) >= 1 for c in blocks, s in arms)",
        design.split(" given").next()?
    );
    let is_possible = |table| {
        neyman::eval(
            table,
            &support::question("observed(1)", design.split(" given").next().unwrap()),
            &fast(),
        )
        .is_ok_and(|found| !found.notes().contains("cannot make"))
    };
    let table = table(&csv);
    (fits && check(&table, &usable, &fast()).verdict == Verdict::Holds && is_possible(&table))
        .then_some(csv)
}

#[test]
fn what_is_proved_holds_and_every_witness_replays() {
    let scope = Scope::new(5, 3);
    let (mut proved, mut refuted, mut confirmed) = (0, 0, 0);
    for seed in costly_seeds(250) {
        let mut generator = Generator::new(
            seed,
            if seed % 5 == 0 {
                Style::Any
            } else {
                Style::Polynomial
            },
        );
        let (text, design) = random_claim(&mut generator);
        let report = prove(&text, scope);
        match report.verdict {
            Verdict::Refuted | Verdict::Undefined => {
                assert_replays(&report, &text);
                refuted += 1;
            }
            Verdict::Proved => {
                for csv in (0..40)
                    .filter_map(|_| table_in_scope(&mut generator, &design, scope))
                    .take(6)
                {
                    let verdict = check(&table(&csv), &text, &reference()).verdict;
                    assert!(
                        matches!(verdict, Verdict::Holds | Verdict::Skipped),
                        "seed {seed}: {verdict:?}\n{text}\n{csv}"
                    );
                    confirmed += usize::from(verdict == Verdict::Holds);
                }
                proved += 1;
            }
            _ => {}
        }
    }
    assert!(
        proved > enough(30) && refuted > enough(30) && confirmed > enough(100),
        "{proved} proved, {refuted} refuted, {confirmed} confirmed"
    );
}

/// The units, arms and blocks of a witness.
fn size(report: &ClaimReport) -> (usize, usize, usize) {
    let table = table(report.witness.as_ref().unwrap().table.as_ref().unwrap());
    (table.units(), table.arms(), table.block_sizes().len())
}

#[test]
fn errors_that_hide_are_found_at_their_smallest() {
    let first = "sum(y[k, s] for k in units)";
    for (claim, smallest, hint) in [
        (format!("for s in arms check {first} * (if n == 11 then 2 else 1) == {first}"), (11, 2, 1), "only with exactly 11 units"),
        (format!("for s in arms check (b - 1) * (b - 2) * {first} == 0"), (6, 2, 3), "only with 3 or more blocks"),
        ("for c in blocks assume mod(size(c), r) != 0 check mod(size(c), r) * (r - mod(size(c), r)) == r - 1".to_owned(), (6, 4, 1), "only from 4 arms"),
        ("for c in blocks, d in blocks check size(c) - size(d) != 7".to_owned(), (11, 2, 2), "only with blocks of unequal size"),
        // It never mentions blocks, but its design does.
        ("for k in units, l in units, s in arms if k != l check Cov(T[k, s], T[l, s]) < 0".to_owned(), (4, 2, 2), "only with several blocks"),
    ] {
        let text = format!("claim c {claim}");
        let report = prove(&text, Scope::default());
        assert_eq!((report.verdict, size(&report)), (Verdict::Refuted, smallest), "{text}");
        assert!(report.hides.iter().any(|found| found == hint), "{text}: {:?}", report.hides);
        assert_replays(&report, &text);
    }
}

#[test]
fn verdicts_at_the_edges_of_the_algebra() {
    use Verdict::{Proved, Refuted, Skipped, Tested, Undefined};
    let prelude = "use classics let p = sum(y[k, control] for k in units) let q = sum(y[k, treated] for k in units)";
    for (claim, verdict) in [
        // Narrow cones, far from the origin or not.
        ("check (1000 * p - 1001 * q)^2 >= p^2 / 1000000000", Refuted),
        ("check (p - 123456)^2 + (q + 7/3)^2 >= 1/1000000", Refuted),
        ("check (p - 123456)^2 + (q + 7/3)^2 > 0", Refuted),
        ("check (p - 123456)^2 + (q + 7/3)^2 > -1/1000000", Proved),
        ("check p^2 + q >= -1000000000", Refuted),
        ("check p * q >= -1000000", Refuted),
        ("check p^2 - 2 * p + 1 >= 0", Proved),
        ("check p != 1/977 + q", Refuted),
        ("check p^2 + 1 != 0", Proved),
        // False only at an irrational point, which no table can show.
        ("check p^2 != 2", Tested),
        (
            "check (p + q)^5 == p^5 + 5 * p * q * (p + q) * (p^2 + p * q + q^2) + q^5",
            Proved,
        ),
        (
            "check p * (p - 1) * (p + 1) * (p - 2) * (p + 2) * (p - 3) * (p + 3) * q == 0",
            Refuted,
        ),
        ("check p^4 >= 0", Proved),
        ("check p^4 + q^4 >= p^3 * q", Tested),
        ("check abs(p) >= p", Tested),
        ("check p^3 >= 0", Refuted),
        ("check Pr(D_S == 0) < 1", Refuted),
        ("check p / p == 1", Undefined),
        ("check 0 / (p - 977) == 0", Undefined),
        ("check p == 977 implies abs(p) < 977", Refuted),
        ("check 0 * (1 / (n - 5)) == 0", Undefined),
        ("check p == 0 or p / p == 1", Proved),
        ("check p != 1/977 or 1 / (n - n) == 1", Undefined),
        // Equality conditions, and assumptions on the outcomes.
        (
            "check var_n(units, control) == 0 iff all(y[k, control] == p / n for k in units)",
            Proved,
        ),
        (
            "check var_n(units, control) == 0 iff all(y[k, control] == 0 for k in units)",
            Refuted,
        ),
        ("check var_n(units, control) == 0 iff p == 0", Refuted),
        ("check p^2 == q^2 iff p == q", Refuted),
        (
            "assume all(effect(k) == 3 for k in units) check var_n(units, control) == var_n(units, treated) and tau == 3",
            Proved,
        ),
        (
            "assume all(effect(k) == 3 for k in units) check p == q",
            Refuted,
        ),
        (
            "assume all(effect(k) == 3 for k in units) check abs(tau) == 3",
            Proved,
        ),
        (
            "assume all(effect(k) == 1/977 for k in units) check abs(p) == abs(q)",
            Refuted,
        ),
        ("assume p >= 0 check p + q^2 >= 0", Proved),
        ("assume p >= 0 check p + q >= 0", Refuted),
        // Nothing meets these.
        ("assume n > 100 check 1 == 2", Skipped),
        ("assume p == q and p == q + 1 check 1 == 2", Skipped),
        ("assume p^2 < 0 check 1 == 2", Skipped),
        ("given count(units, control) > n check 1 == 2", Skipped),
        // On every assignment.
        (
            "for c in blocks assume size(c) >= 2 * r check observed_var_nm1(c, control) >= 0",
            Proved,
        ),
        ("check D_S^2 > 0", Refuted),
        (
            "check Pr(count(units, control) == observed(count(units, control))) > 0",
            Proved,
        ),
        (
            "check observed(count(units, control)) >= observed(count(units, treated))",
            Refuted,
        ),
        // One block at a time, or not quite.
        (
            "for c in blocks check E(count(c, control)) == size(c) / r",
            Proved,
        ),
        ("for c in blocks check size(c) == n", Refuted),
        ("for c in blocks, d in blocks check c == d", Refuted),
        ("for c in blocks check c == units", Refuted),
        (
            "for c in blocks assume size(c) == 2 check assignments == 2",
            Refuted,
        ),
        // Symmetry must not be used where the claim or the design breaks it.
        ("for k in units check position(k) <= 2", Refuted),
        ("for s in arms check s == arm(1) or s == arm(2)", Refuted),
        (
            "design fixed for c in blocks, s in arms check count(c, s) >= size(c) / r",
            Refuted,
        ),
        (
            "design fixed for c in blocks, d in blocks check size(c) != size(d) or n(c, control) <= n(d, control)",
            Refuted,
        ),
        (
            "design bernoulli(1/3) for k in units, s in arms check E(T[k, s]) == 2/3",
            Refuted,
        ),
        (
            "assume b == 2 and n == 5 check any(1 / (size(c) - 3) < 0 for c in blocks)",
            Undefined,
        ),
    ] {
        let text = format!("{prelude} claim c {claim}");
        let report = prove(&text, SMALL);
        assert_eq!(report.verdict, verdict, "{claim}");
        if report.witness.is_some() {
            assert_replays(&report, &text);
        }
    }
}

#[test]
fn only_a_proof_passes_when_one_is_required() {
    let status = |text: &str, require: bool| {
        let mut report = neyman::prove(&[claims(text)], SMALL, &fast()).unwrap();
        if require {
            report.require_proof();
        }
        report.status()
    };
    let tested = "claim c for k in units, s in arms check abs(y[k, s]) >= 0";
    assert_eq!(
        (status(tested, false), status(tested, true)),
        (Status::Passed, Status::Failed)
    );
    assert_eq!(
        status(
            "claim a check 1 == 1 claim c assume n > 99 check 1 == 1",
            false
        ),
        Status::Undecided
    );
    assert_eq!(
        status("claim c expect refuted check 1 == 1", false),
        Status::Failed
    );
    assert_eq!(
        status("claim c expect refuted check 1 / 0 == 1", false),
        Status::Failed
    );
}

#[test]
fn a_chain_names_every_false_step_and_the_faulty_line() {
    let report = prove(
        "claim c check n\n== n + 0\n== n + (b - 1)\n== 1 * n\n== n\n== r",
        SMALL,
    );
    assert_eq!(report.steps, [2, 3, 5]);
    assert_eq!(
        report
            .faulty_lines
            .iter()
            .map(|line| (line.number, line.line))
            .collect::<Vec<_>>(),
        [(3, 3), (6, 6)]
    );
}

#[test]
fn a_large_witness_is_replayed_block_by_block() {
    let text = "use hss2015 claim c assume r == 4 and b == 2 and all(size(c) == 5 for c in blocks) \
        for s in arms, t in arms if s != t check Var(delta_hat_ht(s, t) - 2) == E(2 * delta_hat_diff(s, t))^2";
    let report = prove(text, Scope::new(10, 4));
    assert_eq!(
        (report.verdict, size(&report)),
        (Verdict::Refuted, (10, 4, 2))
    );
    assert_eq!(report.witness.unwrap().replay, Some(Replay::BlockByBlock));
}
