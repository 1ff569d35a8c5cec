//! Small cases with known answers, each of a kind that other software has got wrong.

use itertools::Itertools;
use neyman::{BigRational, Question, Table, TableOptions};
use num_bigint::BigInt;

use crate::support::{self, fast, reference, shape, table, table_with, value};

fn sharp(treated: &[String], controls: &[String]) -> Table {
    let rows = treated
        .iter()
        .map(|y| format!("1,{y}\n"))
        .chain(controls.iter().map(|y| format!("0,{y}\n")));
    table_with(&format!("Z,Y\n{}", rows.collect::<String>()), |options| {
        options.sharp_null = Some("0".into())
    })
}

fn fixed(treated: usize, units: usize) -> Table {
    table_with(&shape(&[units], 2), |options| {
        options.arm_sizes = vec![vec![units - treated, treated]]
    })
}

fn ratio(top: usize, bottom: usize) -> String {
    BigRational::new(top.into(), bottom.into()).to_string()
}

#[test]
fn extra_units_go_to_different_arms() {
    for (units, arms, count) in [(5, 3, "90"), (6, 4, "1080"), (7, 4, "2520"), (2, 4, "12")] {
        let table = table(&shape(&[units], arms));
        assert_eq!(value(&table, "assignments", "balanced"), count);
        assert_eq!(
            value(
                &table,
                "Pr(any(count(units, s) > floor(n / r) + 1 for s in arms))",
                "balanced"
            ),
            "0"
        );
    }
}

#[test]
fn counts_are_whole_numbers_of_any_size() {
    assert_eq!(value(&fixed(5, 12), "assignments", "fixed"), "792");
    let mut pascal = vec![BigInt::from(1)];
    for units in 1..=70 {
        pascal = [BigInt::ZERO]
            .iter()
            .chain(&pascal)
            .zip(pascal.iter().chain([&BigInt::ZERO]))
            .map(|(a, b)| a + b)
            .collect();
        let found = support::eval(
            &fixed(units * 5 / 12, units),
            "assignments",
            "fixed",
            &fast(),
        );
        assert_eq!(found.unwrap(), pascal[units * 5 / 12].to_string());
    }
}

#[test]
fn identical_blocks_are_each_counted() {
    for (blocks, count) in [(2, "36"), (3, "216"), (4, "1296")] {
        assert_eq!(
            value(
                &table(&shape(&vec![3; blocks], 2)),
                "assignments",
                "balanced"
            ),
            count
        );
    }
}

#[test]
fn blocks_remainders_are_independent() {
    for (sizes, expected) in [
        (&[3, 3][..], "2,1/4 3,1/2 4,1/4"),
        (&[3, 5, 1], "3,1/8 4,3/8 5,3/8 6,1/8"),
    ] {
        for options in [fast(), reference()] {
            let found = neyman::dist(
                &table(&shape(sizes, 2)),
                &Question::new("count(units, arm(2))"),
                &options,
            )
            .unwrap();
            assert_eq!(
                found
                    .points
                    .iter()
                    .map(|point| format!("{},{}", point.value, point.probability))
                    .join(" "),
                expected
            );
        }
    }
}

#[test]
fn arms_are_not_swapped() {
    let both = |arm: &str| format!("Pr(all(T[k, {arm}] == 1 for k in units if position(k) <= 2))");
    assert_eq!(
        [both("treated"), both("control")].map(|event| value(&fixed(1, 3), &event, "fixed")),
        ["0", "1/3"]
    );
    for (treated, units) in [(2, 7), (5, 6), (3, 8)] {
        assert_eq!(
            value(&fixed(treated, units), &both("treated"), "fixed"),
            ratio(treated * (treated - 1), units * (units - 1))
        );
    }
}

#[test]
fn ties_are_neither_split_by_rounding_nor_dropped() {
    for scale in ["", "e-7", "e22", "e-300"] {
        let scaled = |values: &[&str]| {
            values
                .iter()
                .map(|value| format!("{value}{scale}"))
                .collect_vec()
        };
        assert_eq!(
            value(
                &sharp(&scaled(&["0.1", "0.2"]), &scaled(&["0.3", "0"])),
                "Pr(D >= observed(D))",
                "balanced"
            ),
            "2/3"
        );
        assert_eq!(
            value(
                &sharp(&scaled(&["3", "5", "0"]), &scaled(&["4", "0", "1"])),
                "Pr(abs(D) >= abs(observed(D)))",
                "balanced"
            ),
            "4/5"
        );
    }
}

#[test]
fn a_large_offset_cancels_exactly() {
    for offset in [0, 10i128.pow(9), -(1 << 63), 10i128.pow(30)] {
        let rows = [(1, 2), (2, 5), (4, 5), (7, 9), (11, 20)]
            .map(|(y0, y1)| format!("{},{}\n", y0 + offset, y1 + offset));
        let table = table(&format!("y0,y1\n{}", rows.concat()));
        for (formula, expected) in [
            ("Var(delta_hat_diff(arm(2), arm(1)))", "7603/300"),
            ("E(var_hat_delta_diff(arm(2), arm(1)))", "331/12"),
        ] {
            let question =
                Question::new(formula).with_claims(neyman::Claims::load("hss2015").unwrap());
            for options in [fast(), reference()] {
                assert_eq!(
                    neyman::eval(&table, &question, &options)
                        .unwrap()
                        .value
                        .to_string(),
                    expected
                );
            }
        }
    }
}

#[test]
fn a_block_too_small_for_its_arms_is_undefined_and_named() {
    for sizes in [[2, 2, 1], [1, 2, 2], [3, 1, 4]] {
        for (options, formula) in [fast(), reference()].iter().cartesian_product([
            "E(D_S)",
            "Var(D_S)",
            "E(0 * D_S)",
            "Pr(D_S - D_S == 0)",
        ]) {
            let error = support::eval(&table(&shape(&sizes, 2)), formula, "balanced", options)
                .unwrap_err()
                .to_string();
            let block = sizes.iter().position(|&size| size == 1).unwrap();
            assert!(
                error.contains("division by zero") && error.contains(&format!("c = block {block}")),
                "{error}"
            );
        }
    }
}

#[test]
fn the_shoes_data_have_their_published_p_value() {
    let mut options = TableOptions::default();
    options.sharp_null = Some("0".into());
    let shoes = Table::read(
        concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/tables/shoes.csv"),
        &options,
    )
    .unwrap();
    assert_eq!(
        value(&shoes, "Pr(D_S >= observed(D_S))", "balanced"),
        "7/1024"
    );
}
