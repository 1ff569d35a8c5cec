//! The bundled test statistics, under blocks, unequal arms and ties.

use neyman::{Claims, Error, Evaluation, Options, Question};

use crate::support::{claims, fast, reference, table_with};

const UNEQUAL_BLOCKS: &str = "a,1,3 a,0,1 a,0,2 a,0,4 a,0,5 b,1,6 b,1,7 b,1,8 b,1,9 b,0,10";
const SEPARABLE: &str = "a,1,1 a,1,1 a,1,1 a,1,0 a,0,0 a,0,0 a,0,0 a,0,1";
const SEPARABLE_PAIRS: &str = "a,0,0 a,1,1 b,0,0 b,1,1 c,0,0 c,1,1 d,0,1 d,1,0";
const TRIPLES: &str = "a,0,1 a,1,2 a,2,2 b,0,3 b,1,5 b,2,9 c,0,4 c,1,3 c,2,8";

fn evaluated(
    units: &str,
    expression: &str,
    source: Claims,
    options: &Options,
) -> Result<Evaluation, Error> {
    let csv = format!("block,Z,Y\n{}", units.replace(' ', "\n"));
    let table = table_with(&csv, |options| options.sharp_null = Some("0".into()));
    let question = Question::new(expression)
        .with_design("fixed")
        .with_claims(source);
    neyman::eval(&table, &question, options)
}

fn value(units: &str, expression: &str) -> String {
    let [fast, slow] = [fast(), reference()].map(|options| {
        let found = evaluated(units, expression, Claims::load("tests").unwrap(), &options);
        found.unwrap().value.to_string()
    });
    assert_eq!(fast, slow, "{expression}");
    fast
}

/// The answers are those of the enumeration in `tests/python/test_statistics.py`.
#[test]
fn p_values_are_those_of_enumeration() {
    for (units, answers) in [
        (
            UNEQUAL_BLOCKS,
            "rank_sum=22/25 rank_sum_two_sided=12/25 kruskal_wallis=12/25 friedman=12/25 welch_t2=22/25",
        ),
        (
            "a,1,.5 a,1,.5 a,1,.5 a,1,.5 a,1,0 a,0,0 a,0,0 a,0,0 a,0,0 a,0,1",
            "fisher=1/21",
        ),
        (
            "a,1,1.5 a,0,1.5 a,0,0 b,1,2 b,1,1.5 b,1,4 b,0,0 c,1,9000000 c,0,2 c,0,4",
            "fisher=29/36 rank_sum_two_sided=1/12 kolmogorov_smirnov=17/36 signed_rank=1/9 paired_t2=5/18 paired_bounded=5/18",
        ),
        (
            "a,0,1 a,0,3 a,1,2 a,2,3 b,0,9 b,1,6 b,1,6 b,2,7 b,2,8",
            "fisher=1/3 kruskal_wallis=11/45 friedman=11/45 welch_t2=341/360 welch_bounded=341/360",
        ),
        (SEPARABLE, "welch_bounded=17/35"),
        (SEPARABLE_PAIRS, "paired_bounded=5/8"),
        ("a,0,4 a,0,4 a,1,4 a,1,4", "welch_bounded=1"),
    ] {
        for (statistic, answer) in answers.split(' ').filter_map(|pair| pair.split_once('=')) {
            assert_eq!(
                value(units, &format!("p_value({statistic})")),
                answer,
                "{statistic} on {units}"
            );
        }
    }
}

/// The arms' rank totals are 3, 7 and 11 in the first table; and 4, 11/2 and 17/2 within the triples.
#[test]
fn with_equal_chances_the_statistics_have_their_textbook_values() {
    let plain = "a,0,1 a,0,2 a,1,3 a,1,4 a,2,5 a,2,6";
    assert_eq!(value(plain, "observed(kruskal_wallis)"), "32/7");
    assert_eq!(value(TRIPLES, "observed(friedman)"), "7/2");
}

#[test]
fn an_undefined_value_shows_the_hint_below_its_formula() {
    let message = |units, expression, source| {
        evaluated(units, expression, source, &fast())
            .unwrap_err()
            .to_string()
    };
    for (units, file, expression, hinted) in [
        (SEPARABLE, "tests", "p_value(welch_t2)", "`welch_bounded`"),
        (SEPARABLE, "classics", "E(t_squared)", "`welch_bounded`"),
        (
            SEPARABLE_PAIRS,
            "tests",
            "p_value(paired_t2)",
            "`paired_bounded`",
        ),
    ] {
        let said = message(units, expression, Claims::load(file).unwrap());
        assert!(said.contains(hinted), "{said}");
    }
    let own = || claims("let f = 1 / (n - n)\nlet g = 2 / (n - n)\n  # hint: try h");
    assert!(message(SEPARABLE, "g", own()).ends_with("; hint: try h"));
    assert!(!message(SEPARABLE, "f", own()).contains("hint"));
}

#[test]
fn blocks_with_different_shares_get_a_note() {
    let is_noted = |units| {
        let found = evaluated(
            units,
            "p_value(abs(D))",
            Claims::load("tests").unwrap(),
            &fast(),
        );
        found.unwrap().notes().contains("different shares")
    };
    assert!(is_noted(UNEQUAL_BLOCKS));
    assert!(!is_noted("a,0,1 a,1,2 b,0,3 b,0,4 b,1,5 b,1,7"));
}
