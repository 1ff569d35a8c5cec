//! Every one-token change to a true bundled claim must fail.

use neyman::{Scope, Verdict};
use rayon::prelude::*;

use crate::mutants::{self, Mutant};
use crate::support::{is_thorough, prove};

/// Mutants that say the same as their claim, or less: the claim, the change, and why.
const EQUIVALENT: &[(&str, &str, &str)] = &[
    (
        "eq1_assignments",
        "- [1→2] ) #2",
        "it drops the last factor, which is binom(m, m) = 1",
    ),
    ("eq36_am_gm", ") [/→*] 2 #1", LOOSER),
    ("eq36_ends", ") [/→*] 2 #1", LOOSER),
    ("eq36_second_equality", ", [s→t] ) #1", SAME_ROOTS),
    ("eq36_second_equality", ", [t→s] ) #1", SAME_ROOTS),
    ("theorem8_diff_corrected", "( [s→t] , #2", NO_CONTRAST),
    ("theorem8_diff_corrected", ", [t→s] ) #2", NO_CONTRAST),
    ("theorem8_ht_corrected", "( [s→t] , #2", NO_CONTRAST),
    ("theorem8_ht_corrected", ", [t→s] ) #2", NO_CONTRAST),
    ("theorem8_stray_is_implied", ", [s→t] ) #1", TAUTOLOGY),
    ("theorem8_stray_is_implied", ", [t→s] ) #2", TAUTOLOGY),
    ("eq40_diff", "( [s→t] , #2", NO_CONTRAST),
    ("eq40_diff", ", [t→s] ) #2", NO_CONTRAST),
    ("eq40_ht_corrected", "( [s→t] , #2", NO_CONTRAST),
    ("eq40_ht_corrected", ", [t→s] ) #2", NO_CONTRAST),
    ("eq36", ") [/→*] 2 #1", LOOSER),
];
const LOOSER: &str = "it makes an upper bound that is not negative larger";
const SAME_ROOTS: &str = "for variances a and b, a^2 = ((a + b) / 2)^2 also holds only if a = b";
const NO_CONTRAST: &str = "an arm against itself has variance 0, which the bound also exceeds";
const TAUTOLOGY: &str = "the conclusion becomes x == x";

/// The same for the files of results from across the field.
const EQUIVALENT_IN_THE_FIELD: &[(&str, &str, &str)] = &[
    ("factorial_covariance", ") [*→/] g #1", "g is 1 or -1"),
    ("latin_square_3", ") [*→/] ( #1", "r - 2 is 1"),
    ("fisher_is_valid", "j [/→*] assignments #2", LOOSER),
];

/// The mutants that no scope refutes must be just the listed ones. Only a thorough run tries them all.
fn assert_only_these_survive(
    mutants: &[Mutant],
    scopes: impl Fn(&Mutant) -> [Scope; 2] + Sync,
    equivalent: &[(&str, &str, &str)],
) {
    let is_mutant =
        |mutant: &Mutant, (claim, change)| mutant.claim == claim && mutant.change == change;
    let mut listed: Vec<_> = equivalent
        .iter()
        .map(|&(claim, change, _)| (claim, change))
        .collect();
    let mutants: Vec<_> = mutants
        .iter()
        .step_by(if is_thorough() { 1 } else { 5 })
        .collect();
    listed.retain(|&entry| is_thorough() || mutants.iter().any(|mutant| is_mutant(mutant, entry)));
    let fails = |mutant: &Mutant| {
        scopes(mutant).into_iter().any(|scope| {
            matches!(
                prove(&mutant.text, scope).verdict,
                Verdict::Refuted | Verdict::Undefined
            )
        })
    };
    let survivors: Vec<_> = mutants
        .par_iter()
        .filter(|mutant| !fails(mutant))
        .map(|mutant| (mutant.claim.as_str(), mutant.change.as_str()))
        .collect();
    assert_eq!(survivors, listed, "of {} mutants", mutants.len());
}

#[test]
fn every_mutant_of_the_paper_fails_or_is_known_to_be_equivalent() {
    let mutants = mutants::of("hss2015", false);
    assert!(mutants.len() > 600, "only {} mutants", mutants.len());
    // Most fail in a small scope, which is much quicker to sweep.
    assert_only_these_survive(
        &mutants,
        |_| [Scope::new(5, 3), Scope::new(9, 4)],
        EQUIVALENT,
    );
}

#[test]
fn every_mutant_of_the_other_results_fails_or_is_known_to_be_equivalent() {
    let files = ["regression", "designs", "sampling", "unequal", "tests"];
    let mutants: Vec<_> = files
        .into_iter()
        .flat_map(|file| mutants::of(file, false))
        .collect();
    assert!(mutants.len() > 120, "only {} mutants", mutants.len());
    // Each of these takes seconds to replay, and `latin_square_3` has the same mutants.
    let is_quick = |mutant: &Mutant| mutant.claim != "latin_square_4" || is_thorough();
    let mutants: Vec<_> = mutants.into_iter().filter(is_quick).collect();
    // So does each of these, which brings a design to a long claim that had none.
    let is_long =
        |mutant: &Mutant| mutant.claim == "mantel_variance" && mutant.change.contains("→r");
    let mutants: Vec<_> = (mutants.into_iter())
        .filter(|mutant| !is_long(mutant) || is_thorough())
        .collect();
    let smallest = |mutant: &Mutant| match mutant.claim.as_str() {
        "factorial_covariance" => Scope::new(5, 4),
        "clusters_variance" | "gain_from_blocking" | "hc2_is_neyman" => Scope::new(5, 2),
        "mantel_variance" => Scope::new(5, 2),
        "psu_variance" => Scope::new(6, 2),
        "stratified_variance" | "srs_variance" | "srswr_variance" => Scope::new(4, 2),
        "hoeffding_mean" | "hoeffding_variance" | "mantel_mean" | "moran_mean" => Scope::new(3, 2),
        _ => Scope::new(2, 2),
    };
    assert_only_these_survive(
        &mutants,
        |mutant| [smallest(mutant), Scope::default()],
        EQUIVALENT_IN_THE_FIELD,
    );
}
