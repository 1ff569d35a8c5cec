//! What `repair` finds, and what it must leave alone.

use neyman::{ClaimReport, Claims, Repair, Scope, Verdict};
use rayon::prelude::*;

use crate::mutants;
use crate::support::{claims, fast, prove};

const SCOPE: Scope = Scope::new(8, 3);

pub fn repaired(text: &str) -> ClaimReport {
    neyman::repair(&[claims(text)], SCOPE, &fast())
        .unwrap()
        .claims
        .pop()
        .unwrap()
}

/// The paper's definitions and one printed claim, with nothing corrected in sight.
fn printed(name: &str) -> String {
    let paper = Claims::load("hss2015").unwrap();
    let (definitions, _) = paper.text().split_once("# (38) and (39)").unwrap();
    let claim = paper
        .text()
        .split("\n\n")
        .find(|item| item.starts_with(&format!("claim {name} ")))
        .unwrap();
    format!("{definitions}{claim}\n")
}

#[test]
fn the_papers_slips_are_recovered_from_the_printed_claims() {
    for (name, description, mended) in [
        (
            "theorem5_variance_printed",
            "by `size(c)^2 / n^2`",
            "sum(size(c)^2 / n^2 * z(c) * (r - z(c)) / (size(c)^3",
        ),
        (
            "lemma7_printed",
            "write `z(c)` for `z`, 2 times",
            "- size(c)^2 * z(c) * (r - z(c)))",
        ),
        (
            "eq20_printed",
            "drop the stray `sum` over `k`",
            "sum(size(c) / n * (mu(c, s) - mu(c, t)) for c in blocks)",
        ),
        (
            "lemma3_samp_printed",
            "assume `size(c) >= 2 * r`",
            "  assume size(c) >= 2 * r\n  check",
        ),
        (
            "lemma3_ht_printed",
            "assume `size(c) > r`",
            "  assume size(c) > r\n  check",
        ),
    ] {
        let text = printed(name);
        assert!(!text.split("\nclaim ").last().unwrap().contains(mended));
        let first = repaired(&text).repairs.remove(0);
        assert!(
            first.description.contains(description) && first.source.contains(mended),
            "{name}: {}",
            first.diff
        );
        let again = prove(&first.source, Scope::default());
        assert!(
            again.verdict == Verdict::Proved && again.as_expected,
            "{}",
            first.source
        );
    }
}

#[test]
fn each_kind_of_slip_is_mended() {
    let variance = |form: &str| {
        format!(
            "use classics claim c design fixed complete assume r == 2 check Var(Y_bar(units, treated)) == {form}"
        )
    };
    for slip in [
        "n(units, control) / n * var_n(units, treated) / n(units, treated)",
        "n(units, control) * var_n(units, treated) / (n * n(units, treated))",
        "n(units, control) * var_n(units, treated) / n - 1 / n(units, treated)",
        "n(units, control) * var_n(units, treated) / ((n - 1)^2 * n(units, treated))",
        "n(units, control) * var_n(units, treated) / ((n + 1) * n(units, treated))",
        "2 * n(units, control) * var_n(units, treated) / ((n - 1) * n(units, treated))",
        "n(units, control) * var_n(units, control) / ((n - 1) * n(units, treated))",
        "-n(units, control) * var_nm1(units, treated) / (n * n(units, treated))",
    ] {
        let report = repaired(&variance(slip));
        assert_eq!(report.verdict, Verdict::Refuted, "{slip}");
        assert_eq!(
            report
                .repairs
                .first()
                .map(|repair| prove(&repair.source, SCOPE).verdict),
            Some(Verdict::Proved),
            "{slip}"
        );
    }
}

#[test]
fn a_closed_form_in_a_definition_is_mended_unless_that_breaks_another_claim() {
    let form = "use hss2015 let form(c, s) = (r - 2) / (size(c) - 1) * sigma2(c, s)\n";
    let claim = "claim c for c in blocks, s in arms assume z(c) == 0 check Var(mu_hat_samp(c, s)) == form(c, s)\n";
    assert!(
        repaired(&format!("{form}{claim}")).repairs[0]
            .source
            .contains("(r - 1) / (size(c) - 1)")
    );
    let pinned = "claim pin for c in blocks, s in arms assume r == 2 check form(c, s) == 0\n";
    assert!(
        repaired(&format!("{form}{pinned}{claim}"))
            .repairs
            .is_empty()
    );
}

#[test]
fn the_estimand_is_never_edited_and_the_derived_form_is_shown() {
    let definitions = "let target(s) = sum(y[k, s]^2 for k in units) / n\nlet guess(s) = sum(y[k, s] * T[k, s] for k in units) / (n / r)\n";
    for check in [
        "E(guess(s)) == target(s) + 5 * target(s)^2",
        "Var(guess(s)) == target(s)^3 + Var(guess(s)) * 7 / 11",
    ] {
        let report = repaired(&format!("{definitions}claim c for s in arms check {check}"));
        assert_eq!(
            (report.verdict, report.repairs.len()),
            (Verdict::Refuted, 0),
            "{:?}",
            report.repairs
        );
        assert!(!report.discrepancies.is_empty());
        let derived = report.derived.unwrap();
        let right = check.split_once("==").unwrap().1;
        let mended = format!(
            "{definitions}{} claim c for s in arms check {} == {} == {right} + ({})",
            derived.definitions.join(" "),
            derived.side,
            derived.formula,
            derived.lacks
        );
        assert_eq!(
            prove(&mended, Scope::new(6, 3)).verdict,
            Verdict::Proved,
            "{mended}"
        );
    }
}

#[test]
fn no_other_estimand_and_no_loose_bound_is_offered() {
    let repairs = |check: &str| {
        let report = repaired(&format!(
            "use classics claim c design fixed complete assume r == 2 check {check}"
        ));
        report
            .repairs
            .into_iter()
            .map(|repair| repair.description)
            .collect::<Vec<_>>()
    };
    assert_eq!(repairs("E(Y_bar(units, treated)) == tau"), [""; 0]);
    assert_eq!(repairs("Var(D) > 0"), ["write `>=` for `>`"]);
    assert!(
        repairs("Var(Y_bar(units, treated)) == var_nm1(units, treated) / n(units, treated)")[0]
            .contains("n(units, treated)")
    );
}

#[test]
fn a_trivial_claim_is_no_repair() {
    // Swapping one arm for the other would give `x == x`, and a sign would leave the bound empty.
    for check in [
        "mu(c, s) == mu(c, t)",
        "sigma2(c, s) >= 9 * sigma2(c, t) / 7",
    ] {
        let report = repaired(&format!(
            "use hss2015 claim c for c in blocks, s in arms, t in arms check {check}"
        ));
        assert_eq!(
            (report.verdict, report.repairs.len()),
            (Verdict::Refuted, 0),
            "{:?}",
            report.repairs
        );
    }
}

#[test]
fn without_a_repair_the_ratio_is_given_by_shape() {
    let report = repaired(
        "use hss2015 claim c design balanced complete for s in arms check E(mu_hat_ht(units, s)) == mu(units, s) / (n^2 + 11) / 3 / 5",
    );
    let ratios: Vec<_> = report
        .discrepancies
        .iter()
        .take(3)
        .map(|shape| shape.ratio.as_ref().unwrap().to_string())
        .collect();
    assert_eq!(
        (report.repairs.len(), ratios),
        (0, ["225", "300", "300"].map(str::to_owned).into())
    );
}

#[test]
fn nine_in_ten_mutants_get_a_proved_first_repair() {
    let mut all: Vec<_> = ["hss2015", "classics"]
        .into_iter()
        .flat_map(|source| mutants::of(source, true))
        .filter(|mutant| mutant.in_closed_form)
        .collect();
    fastrand::Rng::with_seed(6).shuffle(&mut all);
    let count = crate::support::costly(40);
    all.truncate(count);
    let reports: Vec<_> = all
        .par_iter()
        .map(|mutant| (mutant, repaired(&mutant.text)))
        .filter(|(_, report)| report.witness.is_some())
        .collect();
    let is_mended = |report: &ClaimReport| {
        report
            .repairs
            .first()
            .is_some_and(|repair| prove(&repair.source, SCOPE).verdict == Verdict::Proved)
    };
    let missed: Vec<_> = reports
        .iter()
        .filter(|(_, report)| !is_mended(report))
        .map(|(mutant, _)| (&mutant.claim, &mutant.change))
        .collect();
    assert!(
        4 * reports.len() >= 3 * count.min(40) && 10 * missed.len() <= reports.len(),
        "{missed:?} of {}",
        reports.len()
    );
}

#[test]
fn slips_of_the_kinds_that_get_printed_are_mended_first() {
    let slips = [Claims::load("fixtures/examples/slips.claims").unwrap()];
    let report = neyman::repair(&slips, Scope::default(), &neyman::Options::default()).unwrap();
    let mended = [
        "sum((D(c) - D)^2 for c in blocks) / (b * (b - 1))\n",
        "- Cov(Y_bar(units, control), count(units, control))",
        "== n0 / (n * n1) *",
        "l in units if l != k)\n     == n^2 * y_bar(units, treated)^2 - sum(x(k)^2 for k in units)\n     == n * (n - 1) * y_bar(units, treated)^2",
        "check E(V_pairs) - Var(D) >= 0",
        "check E(V_neyman) >= Var(D)",
    ];
    for (claim, mended) in report.claims.iter().zip(mended) {
        let [repair] = &claim.repairs[..] else {
            panic!("{}: {:?}", claim.name, claim.repairs)
        };
        assert!(repair.source.contains(mended), "{}", repair.diff);
        assert_eq!(
            repair.description.contains("the estimator"),
            claim.name == "in_the_estimator"
        );
    }
}

#[test]
fn equal_repairs_are_shown_once_in_the_simplest_form() {
    let report = repaired(
        "use classics claim c design fixed complete assume r == 2 check E(D) == sum(effect(k) for k in units) / (n - 1)",
    );
    let shown: Vec<_> = report
        .repairs
        .iter()
        .map(|repair| &repair.description)
        .collect();
    assert_eq!(shown, ["write `n` for `(n - 1)`"]);
}

#[test]
fn a_side_of_an_inequality_is_not_rescaled() {
    let report = repaired(
        "use classics claim c check sum(y[k, control] for k in units)^2 <= sum(y[k, control]^2 for k in units)",
    );
    assert!(report.repairs.is_empty(), "{:?}", report.repairs);
}

/// `template` is true with `right` for its `@`. With `slip` there, the first repair must restore it.
#[track_caller]
pub fn restored(template: &str, slip: &str, right: &str) -> Repair {
    let [wrong, wanted] =
        [slip, right].map(|part| format!("use classics\n{}\n", template.replace('@', part)));
    let report = neyman::repair(&[claims(&wrong)], Scope::new(6, 2), &fast()).unwrap();
    let first = report.claims[0].repairs.first();
    assert_eq!(first.map(|repair| &repair.source), Some(&wanted));
    first.unwrap().clone()
}

const TWO_IN_EACH_ARM: &str = "claim c design fixed complete
    assume r == 2 and n(units, treated) >= 2 and n(units, control) >= 2";

#[test]
fn a_square_is_restored_behind_a_closed_form_an_estimand_or_the_subject() {
    let definitions = "let squares(s) = sum(@ for k in units)\nlet S2(s) = squares(s) / (n - 1)";
    let deviation = "(y[k, s] - y_bar(units, s))";
    for (check, is_studied) in [
        (
            "Var(Y_bar(units, treated)) == (1 / n(units, treated) - 1 / n) * S2(treated)",
            false,
        ),
        ("E(observed_var_nm1(units, treated)) == S2(treated)", true),
        ("S2(treated) == n / (n - 1) * var_n(units, treated)", true),
    ] {
        let template = format!("{definitions}\n{TWO_IN_EACH_ARM} check {check}");
        for slip in [
            deviation,
            deviation.trim_start_matches('(').strip_suffix(')').unwrap(),
        ] {
            let repair = restored(&template, slip, &format!("{deviation}^2"));
            assert_eq!(
                repair
                    .description
                    .starts_with("change `squares`, which the claim is about"),
                is_studied
            );
        }
    }
}

#[test]
fn a_slip_is_mended_in_an_estimator_that_another_calls() {
    let estimator = |square: &str, less: &str| {
        format!(
            "let s2(s) = sum(T[k, s] * (Y[k] - Y_bar(units, s)){square} for k in units) / (count(units, s) {less} 1)
             let V = s2(treated) / count(units, treated) + s2(control) / count(units, control)
             {TWO_IN_EACH_ARM}"
        )
    };
    let equation = "E(V) == Var(D) + var_effect_nm1(units) / n";
    for check in [
        equation,
        "E(V) >= Var(D)",
        "E(s2(treated) / count(units, treated)) == var_nm1(units, treated) / n(units, treated)",
    ] {
        let repair = restored(&format!("{} check {check}", estimator("@", "-")), "", "^2");
        assert!(repair.description.starts_with("change the estimator `s2`"));
    }
    restored(
        &format!("{} check {equation}", estimator("^2", "@")),
        "+",
        "-",
    );
}

#[test]
fn a_square_is_restored_in_a_definition_that_is_an_argument() {
    restored(
        "let spread(k) = (effect(k) - tau)@
         let average(f) = sum(f(k) for k in units) / n
         claim c check average(spread) == var_effect_n(units)",
        "",
        "^2",
    );
}

#[test]
fn a_ratio_is_righted_in_any_moment() {
    let (slip, right) = (
        "count(units, treated) / count(units, control)",
        "count(units, control) / count(units, treated)",
    );
    let design = "design bernoulli(1/3) complete";
    let variance = "Var(Y_bar(units, treated) | fills_arms(units))";
    let (odds, rest) = ("E(@ | fills_arms(units))", "var_nm1(units, treated) / n");
    for template in [
        format!("let odds = {odds} claim c {design} check {variance} == odds * {rest}"),
        format!("claim c {design} check {odds} * {rest} == {variance}"),
        format!(
            "let odds = E(@) claim c {design} given fills_arms(units)
             check Var(Y_bar(units, treated)) == odds * {rest}"
        ),
        format!(
            "claim c {design} given fills_arms(units)
             check Var(Y_bar(units, treated)) == E(@ | fills_arms(units) under bernoulli(1/3) complete) * {rest}"
        ),
    ] {
        restored(&template, slip, right);
    }
    restored(
        &format!("claim c {design} check E(@ | fills_arms(units)) == y_bar(units, treated)"),
        "count(units, treated) / sum(T[k, treated] * Y[k] for k in units)",
        "sum(T[k, treated] * Y[k] for k in units) / count(units, treated)",
    );
    restored(
        &format!("claim c {design} check {variance} == {odds} * var_nm1(units, treated)"),
        "n * count(units, treated) / count(units, control)",
        "count(units, control) / (n * count(units, treated))",
    );
}

#[test]
fn two_ratios_in_each_others_place_are_righted_together() {
    let terms = |first: &str, second: &str| {
        format!(
            "E(count(c, {first}) / count(c, {second}) | filled) * var_nm1(c, treated)
             + E(count(c, {second}) / count(c, {first}) | filled) * var_nm1(c, control)"
        )
    };
    restored(
        "let filled = all(fills_arms(c) for c in blocks)
         claim post_stratified design fixed complete assume r == 2 and Pr(filled) > 0
         check Var(D_S | filled) == sum(size(c) / n^2 * (@ + 2 * cov_nm1(c, treated, control)) for c in blocks)",
        &terms("treated", "control"),
        &terms("control", "treated"),
    );
}

#[test]
fn what_is_assumed_is_not_edited_and_no_bound_is_loosened_by_a_square() {
    for text in [
        "let spread = sum((effect(k) - tau) for k in units) / n
         claim c assume spread >= 0 check spread == var_effect_n(units)",
        "let chance(k) = Pr(T[k, treated] == 1)
         claim c design bernoulli(1/3) for k in units check chance(k) <= chance(k) / 2",
    ] {
        let report = repaired(&format!("use classics {text}"));
        assert_eq!(report.verdict, Verdict::Refuted);
        for repair in report.repairs {
            assert!(!repair.source.contains("^2"), "{}", repair.diff);
        }
    }
}
