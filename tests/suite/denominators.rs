//! Many short fractions whose common denominator is huge.

use neyman::{Error, Table};

use crate::support::{eval, fast, shape, table};

/// Rows of 1/(i + 2) and 1/(i + 3).
fn reciprocals(units: usize) -> Table {
    let rows: String = (0..units)
        .map(|unit| format!("1/{},1/{}\n", unit + 2, unit + 3))
        .collect();
    table(&format!("y0,y1\n{rows}"))
}

fn refusal(result: Result<String, Error>) -> String {
    match result {
        Err(Error::OverLimit(why)) => why,
        other => panic!("{other:?}"),
    }
}

#[test]
fn they_are_refused_before_they_are_written_over_it() {
    let table = reciprocals(60_000);
    let total = "sum(T[k, treated] * Y[k] for k in units)";
    for (formula, design, named) in [
        (format!("Var({total})"), "balanced", "--max-work"),
        (
            format!("Pr({total} > 1)"),
            "balanced(1/60000)",
            "different denominators",
        ),
    ] {
        let why = refusal(eval(&table, &formula, design, &fast()));
        assert!(why.contains(named), "{formula}: {why}");
    }
}

/// One long denominator among many short ones. The expected mean is the outcomes' sum, halved.
#[test]
fn a_mean_needs_no_common_denominator() {
    let units = 10_000;
    let weighted =
        "sum(T[k, treated] * (if position(k) == n then 1 / 2^300000 else 1) for k in units)";
    let formula = format!("(2 * E({weighted}) - (n - 1)) * 2^300000");
    assert_eq!(
        eval(&table(&shape(&[units], 2)), &formula, "balanced", &fast()).unwrap(),
        "1"
    );
}

#[test]
fn adding_like_terms_is_metered() {
    let mut options = fast();
    options.max_work = Some(2_000_000);
    let formula = "E(sum(sum(T[k, treated] for k in units if position(k) == 1) * (1 / i) for i in 1..50000 if i > 0))";
    let why = refusal(eval(&table(&shape(&[4], 2)), formula, "balanced", &options));
    assert!(why.contains("--max-work"), "{why}");
}

/// The mean of a binomial count is n p.
#[test]
fn a_long_chance_is_not_raised_to_the_number_of_units() {
    let found = eval(
        &table(&shape(&[2_000], 2)),
        "E(count(units, treated)) * 10^300",
        "bernoulli(1e-300)",
        &fast(),
    );
    assert_eq!(found.unwrap(), "2000");
}
