//! `repair` on claims about samples. The right formulas are those of any text on sampling.

use neyman::{Format, Repair, Report, Scope, Verdict};

use crate::support::{claims, fast, prove};

const POPULATION: &str = "use basics
data v[units]
data x[units]
let p(k) = x[k] / total(x, units)
let positive = all(x[k] > 0 for k in units)
let sigma2 = sum((v[k] - mean(v, units))^2 for k in units) / n
draw s[i in naturals] from k in units";

/// `text` starts with the rest of the draw's law.
fn repaired(text: &str) -> Report {
    let file = [claims(&format!("{POPULATION} {text}\n"))];
    neyman::repair(&file, Scope::new(4, 2), &fast()).unwrap()
}

/// The repair that puts the correction in the place of the slip, which stands at the `@`.
#[track_caller]
fn restored(text: &str, slip: &str, correction: &str) -> Repair {
    let repairs = repaired(&text.replace('@', slip)).claims.remove(0).repairs;
    let words = |text: &str| text.split_whitespace().collect::<String>();
    let wanted = words(&format!("{POPULATION} {}", text.replace('@', correction)));
    let Some(found) = repairs
        .iter()
        .find(|repair| words(&repair.source) == wanted)
    else {
        panic!(
            "{:#?}",
            Vec::from_iter(repairs.iter().map(|repair| &repair.diff))
        );
    };
    assert_eq!(
        prove(&found.source, Scope::new(4, 2)).verdict,
        Verdict::Proved
    );
    found.clone()
}

const MEAN: &str = "let ybar(m) = sum(v[s[i]] for i in 1..m) / m claim c for m in naturals";

#[test]
fn a_correction_for_a_finite_population_is_dropped_or_added() {
    let text = format!("with replacement {MEAN} check Var(ybar(m)) == @sigma2 / m");
    assert!(
        restored(&text, "(1 - m / n) * ", "")
            .covers
            .unwrap()
            .all_sizes
    );
    let without = format!("{MEAN} assume m <= n and n >= 2 check Var(ybar(m)) ==");
    restored(
        &format!("{without} @variance(v, units) / m"),
        "",
        "(1 - m / n) * ",
    );
    restored(
        &format!("{without} @sigma2 / m"),
        "",
        "((n - m) / (n - 1)) * ",
    );
}

#[test]
fn a_missing_division_by_the_size_of_the_sample_is_added() {
    let text = format!("with replacement {MEAN} check Var(ybar(m)) == sigma2@");
    restored(&text, "", " / m");
}

#[test]
fn a_wrong_weight_is_mended_in_the_estimator_or_its_variance() {
    let estimator = "by x[k] with replacement let hh(m) = sum(v[s[i]]@ for i in 1..m) / m
        claim c assume positive for m in naturals check";
    let unbiased = format!("{estimator} E(hh(m)) == total(v, units)");
    restored(&unbiased, " * p(s[i])", " / p(s[i])");
    restored(&unbiased, "", " / p(s[i])");
    let right = estimator.replace('@', " / p(s[i])");
    let variance =
        format!("{right} Var(hh(m)) == sum(@(v[k] / p(k) - total(v, units))^2 for k in units) / m");
    restored(&variance, "", "p(k) * ");
}

#[test]
fn a_wrong_law_is_mended_last_and_stays_a_draw() {
    let unbiased = "@ claim c assume positive check E(v[s[1]] / p(s[1])) == total(v, units)";
    let repair = restored(unbiased, "by x[k]^2", "by x[k]");
    assert!(repair.description.starts_with("change the draw `s`"));
    assert!(
        repair
            .diff
            .contains("+draw s[i in naturals] from k in units by x[k] ")
    );
    let distinct = "@ claim c assume n >= 2 check Pr(s[1] == s[2]) == 0";
    restored(distinct, "with replacement", "");
    let report = repaired(&unbiased.replace('@', "by x[k]^2"));
    for format in [Format::Text, Format::Markdown, Format::Html] {
        let shown = report.render(format).unwrap();
        assert!(
            shown.contains("draw") && !shown.contains("let s "),
            "{shown}"
        );
    }
}

#[test]
fn an_undefined_claim_gets_an_assumption_on_its_sample_or_its_weights() {
    let text = "claim c for m in naturals @ check E(v[s[m]]) == mean(v, units)";
    restored(text, "", "assume m <= n");
    let text = "by x[k] with replacement claim c @ check E(v[s[2]]) == E(v[s[1]])";
    restored(text, "", "assume all(x[k] > 0 for k in units)");
    let text = "claim c for m in 1..n @ check Var(sum(v[s[i]] for i in 1..m)) == m * (1 - m / n) * variance(v, units)";
    restored(text, "", "assume n >= 2");
}

/// With m up to 4, the bound `1 / n^3` would pass.
#[test]
fn no_repair_is_fitted_to_where_the_naturals_stop() {
    let text = "with replacement claim c for m in naturals check Pr(all(s[i] == s[1] for i in 1..m)) >= 1 / n^2";
    let report = repaired(text).claims.remove(0);
    assert_eq!(report.verdict, Verdict::Refuted);
    assert!(
        report
            .repairs
            .iter()
            .all(|repair| !repair.source.contains("n^3"))
    );
}
