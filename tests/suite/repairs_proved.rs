//! How `repair` uses the two provers.

use neyman::{Repair, Scope, Verdict};

use crate::repairs::{repaired, restored};
use crate::support::{claims, fast, prove};

fn is_for_all_sizes(repair: &Repair) -> bool {
    repair.covers.as_ref().unwrap().all_sizes
}

#[test]
fn a_repair_that_the_bounded_prover_only_tests_is_proved_for_all_sizes() {
    let repair = restored(
        "claim cauchy_schwarz check sum(y[k, control] * y[k, treated] for k in units)^2
           <= sum(y[k, control]^2 for k in units) * sum(y[k, treated]@ for k in units)",
        "",
        "^2",
    );
    assert!(is_for_all_sizes(&repair));
    let again = prove(&repair.source, Scope::new(6, 2));
    assert!(again.verdict == Verdict::Proved && again.tables_searched.is_some());
}

#[test]
fn a_repair_that_the_bounded_prover_cannot_finish_counts_unless_the_scope_was_stated() {
    let file = [claims(
        "use classics claim c design fixed complete assume r == 2
         check Var(Y_bar(units, treated)) == n(units, control) / n * var_n(units, treated) / n(units, treated)",
    )];
    let mut options = fast();
    options.max_work = Some(2_000);
    let repairs = |scope| {
        let report = neyman::repair(&file, scope, &options).unwrap();
        let found = report.claims[0].repairs.iter();
        found.map(is_for_all_sizes).collect::<Vec<_>>()
    };
    assert_eq!(repairs(Scope::default()), [true]);
    assert_eq!(repairs(Scope::new(12, 4)), [false; 0]);
}

#[test]
fn a_repair_for_all_sizes_displaces_a_smaller_one_that_is_true_only_in_the_scope() {
    // Three units make only one block, so `n` for `r` is proved too.
    let file = [claims(
        "use classics claim c design fixed blocked assume r == 2 check E(D_S) == sum(r / n * tau(c) for c in blocks)",
    )];
    let report = neyman::repair(&file, Scope::new(3, 2), &fast()).unwrap();
    let first = &report.claims[0].repairs[0];
    assert_eq!(first.description, "write `size(c)` for `r`");
    assert!(is_for_all_sizes(first));
}

#[test]
fn a_bounded_repair_says_how_far_it_is_proved() {
    let repair = restored(
        "claim c design weighted(2^count(units, control)) assume r == 2 for k in units check E(T[k, treated]) == 1 / @",
        "4",
        "3",
    );
    let covers = repair.covers.unwrap();
    assert_eq!((covers.all_sizes, covers.max_units), (false, Some(6)));
}

#[test]
fn an_assumption_that_no_table_meets_is_no_repair() {
    // `size(c) > r` would mend the division, but only by contradicting what is assumed.
    let claim = |assumed: &str| {
        let check = "check size(c) / (size(c) - r) == 1 + r / (size(c) - r)";
        let report = repaired(&format!("claim c for c in blocks {assumed} {check}"));
        assert_eq!(report.verdict, Verdict::Undefined);
        let mut found = report.repairs.into_iter();
        found.find(|repair| repair.description.starts_with("assume"))
    };
    assert!(is_for_all_sizes(&claim("").unwrap()));
    assert!(claim("assume size(c) == r").is_none());
}
