//! Proofs that clear real weights and random divisors.

use fastrand::Rng;
use neyman::{ClaimReport, Claims, Question, Scope, Table, Verdict};
use rayon::prelude::*;

use crate::support::{check, claims, fast, prove, reference, replayed, seeds, table};

const DEFINITIONS: &str = "use unequal
    let x_bar = in_arm(x, sampled) / count(units, sampled)
    let R_hat = in_arm(value, sampled) / in_arm(x, sampled)
    let R = total(value, units) / total(x, units)";

fn text(claim: &str) -> String {
    format!("{DEFINITIONS} claim c {claim}")
}

fn decided(claim: &str) -> ClaimReport {
    prove(&text(claim), Scope::new(4, 3))
}

fn population(sizes: &[i64], values: &[i64], arms: usize) -> Table {
    let header: String = (1..=arms).map(|arm| format!(",y{arm}")).collect();
    let row = |(size, value)| format!("{size}{}\n", format!(",{value}").repeat(arms));
    let rows: String = sizes.iter().zip(values).map(row).collect();
    table(&format!("x{header}\n{rows}"))
}

/// The expected values are from plain enumeration of the ordered draws.
#[test]
fn the_bundled_estimates_have_their_known_moments() {
    for (arms, design, estimate, variance) in [
        (2, "by_size(1)", "one_draw_estimate", "131/6"),
        (2, "by_size(2)", "ratio_estimate", "1187/126"),
        (3, "two_draws", "des_raj_estimate", "365/48"),
    ] {
        let table = population(&[1, 2, 3, 4], &[1, 3, 4, 9], arms);
        for (moment, expected) in [("E", "17"), ("Var", variance)] {
            let question = Question::new(format!("{moment}({estimate})"))
                .with_design(format!("weighted({design})"))
                .with_claims(claims("use unequal"));
            for options in [fast(), reference()] {
                let found = neyman::eval(&table, &question, &options).unwrap().value;
                assert_eq!(found.to_string(), expected, "{moment}({estimate})");
            }
        }
    }
}

#[test]
fn the_bundled_results_are_proved_and_get_a_second_opinion() {
    let file = [Claims::load("unequal").unwrap()];
    for report in neyman::prove(&file, Scope::default(), &fast())
        .unwrap()
        .claims
    {
        assert_eq!(report.verdict, Verdict::Proved, "{}", report.name);
        let covers = report.covers.unwrap();
        assert!(
            covers.all_sizes || covers.max_units >= Some(5),
            "{}",
            report.name
        );
        assert!(report.cross_checks.unwrap().reference_tables > 0);
    }
}

#[test]
fn identities_are_proved() {
    for claim in [
        "design fixed complete check E(R_hat) - R == -Cov(R_hat, x_bar) / mean(x, units)",
        "design fixed complete check R_hat * x_bar == arm_mean(value, units, sampled)",
        "design fixed complete check E(x_bar^(-2) * x_bar) == E(1 / x_bar)",
        "design fixed complete check E(R_hat under weighted(by_size(2))) == R",
        "design bernoulli check E(if count(units, sampled) > 0 then R_hat * in_arm(x, sampled) else 0) == total(value, units) / r",
        "design weighted(in_arm(x, sampled)) check E(R_hat) == R",
        "design weighted(in_arm(x, sampled)) clustered check E(R_hat) == R",
        "design weighted(in_arm(x, sampled)) given count(units, sampled) == 2 check E(R_hat) == R",
        "design weighted(by_size(1)) assume r == 2 check assignments == n",
        "design weighted(by_size(1)) for k in units check Pr(T[k, sampled] == 1) == share(k)",
        // Every weight that is left is a number, and they are not all the same.
        "design weighted(count(units, sampled) + 0 * in_arm(x, sampled)) given count(units, sampled) == 1 assume r == 2 check assignments == n",
    ] {
        let report = decided(&format!("assume sizes_are_positive {claim}"));
        assert_eq!(
            report.verdict,
            Verdict::Proved,
            "{claim}: {:?}",
            report.reason
        );
    }
}

#[test]
fn false_variants_are_refuted() {
    for claim in [
        "design fixed complete check E(R_hat) == R",
        "design fixed complete check E(R_hat) - R == Cov(R_hat, x_bar) / mean(x, units)",
        "design weighted(by_size(1)) check E(n * in_arm(value, sampled)) == total(value, units)",
        "design weighted(by_size(1)) check Var(one_draw_estimate) == sum((expanded(k) - total(value, units))^2 for k in units) / n",
        "design weighted(by_size(2)^2) check E(R_hat) == R",
        "design weighted(by_size(2)) check E(R_hat) == R + (n - 2) * (n - 3) * Var(R_hat)",
        "assume r == 3 design weighted(two_draws * (1 - first_share)) check E(des_raj_estimate) == total(value, units)",
        "assume r == 3 design weighted(two_draws) check E(in_arm(expanded, second_draw)) == total(value, units)",
    ] {
        let claim = format!("assume sizes_are_positive {claim}");
        let report = decided(&claim);
        assert_eq!(report.verdict, Verdict::Refuted, "{claim}");
        assert_eq!(
            replayed(&report, &text(&claim)).verdict,
            Verdict::Refuted,
            "{claim}"
        );
    }
}

/// Each is an identity once its divisors are cleared.
#[test]
fn a_divisor_that_may_be_zero_or_a_weight_that_may_be_negative_gives_no_proof() {
    let ratio = "design fixed complete check E(R_hat * x_bar) == mean(value, units)";
    let weighted = "design weighted(by_size(1)) for k in units check E(T[k, sampled]) * total(x, units) == x[k]";
    let not_negative = "assume all(x[k] >= 0 for k in units)";
    for claim in [
        ratio.to_owned(),
        format!("{not_negative} {ratio}"),
        format!("assume all(x[k] != 0 for k in units) {ratio}"),
        format!("assume total(x, units) > 0 {ratio}"),
        weighted.to_owned(),
        format!("{not_negative} {weighted}"),
        format!("assume total(x, units) > 0 {weighted}"),
        format!("assume all(x[k] < 0 for k in units) {weighted}"),
        "assume sizes_are_positive design bernoulli check E(R_hat * in_arm(x, sampled)) == total(value, units) / r".to_owned(),
        "assume sizes_are_positive design fixed complete check E((x_bar - 1009) / (x_bar - 1009)) == 1".to_owned(),
        "assume sizes_are_positive design weighted(by_size(n + 1)) check E(1) == 1".to_owned(),
        "assume sizes_are_positive design weighted(10^12 - by_size(1)) check E(1) == 1".to_owned(),
        "assume sizes_are_positive design weighted((by_size(1) - 1009)^2) check assignments == r^n".to_owned(),
    ] {
        // A negative weight that the search meets is bad input.
        if let Ok(report) = neyman::prove(&[claims(&text(&claim))], Scope::new(3, 2), &fast()) {
            assert_ne!(report.claims[0].verdict, Verdict::Proved, "{claim}");
        }
    }
}

#[test]
fn what_listing_cannot_prove_is_still_searched_in_the_whole_scope() {
    let claim = "assume r == 2 and sizes_are_positive design fixed complete check E(1 / x_bar) >= 1 / mean(x, units)";
    let report = prove(&text(claim), Scope::new(6, 2));
    assert_eq!(report.verdict, Verdict::Tested);
    assert_eq!(report.covers.unwrap().max_units, Some(6));
}

/// Weighting by w turns E(f) into E(w f) / E(w). A changed weight or divisor on one side breaks that.
#[test]
fn random_identities_get_the_verdict_that_the_reference_evaluator_gives_on_random_tables() {
    const POSITIVE: [&str; 5] = [
        "(1 + in_arm(x, sampled))",
        "(total(x, units) + in_arm(x, control))",
        "(1 + in_arm(share, sampled))",
        "prod(if T[k, sampled] == 1 then x[k] else 1 for k in units)",
        "(1 + count(units, sampled))",
    ];
    const KEPT: [&str; 3] = [
        "1",
        "count(units, sampled)",
        "(if count(units, sampled) == 1 then 1 else 0)",
    ];
    let is_proved = |seed: u64| {
        let mut random = Rng::with_seed(seed);
        let [weight, divisor, other] = [(); 3].map(|()| random.choice(POSITIVE).unwrap());
        let kept = random.choice(KEPT).unwrap();
        let [weight_again, divisor_again] =
            [weight, divisor].map(|own| if random.u8(..4) == 0 { other } else { own });
        let text = text(&format!(
            "assume sizes_are_positive design weighted({kept} * {weight})
             check E(in_arm(value, sampled) / {divisor}) * E({kept} * {weight_again} under bernoulli)
                == E({kept} * {weight_again} * in_arm(value, sampled) / {divisor_again} under bernoulli)"
        ));
        let mut holds_on = |units: usize| {
            let [sizes, values] =
                [(); 2].map(|()| Vec::from_iter((0..units).map(|_| random.i64(2..1000))));
            check(&population(&sizes, &values, 2), &text, &reference()).verdict == Verdict::Holds
        };
        let is_true = holds_on(2) && holds_on(3);
        let expected = if is_true {
            Verdict::Proved
        } else {
            Verdict::Refuted
        };
        assert_eq!(
            prove(&text, Scope::new(3, 2)).verdict,
            expected,
            "seed {seed}\n{text}"
        );
        is_true
    };
    let proved: Vec<bool> = seeds(40).into_par_iter().map(is_proved).collect();
    assert!(proved.contains(&true) && proved.contains(&false));
}
