//! Each design's assignments, against a filter over every conceivable one.

use std::collections::BTreeMap;

use itertools::Itertools;
use neyman::{BigRational, Table, Verdict};
use num_traits::One;

use crate::generate::{Generator, Style};
use crate::support::{self, check, fast, seeds, shape, table, table_with, value};

type Listing = BTreeMap<Vec<usize>, BigRational>;

fn listed(table: &Table, design: &str) -> Listing {
    let mut csv = Vec::new();
    neyman::assignments(table, design, &[], &fast(), neyman::Format::Csv, &mut csv).unwrap();
    let mut listing = Listing::new();
    for row in String::from_utf8(csv).unwrap().lines().skip(1) {
        let (arms, probability) = row.rsplit_once(',').unwrap();
        let repeated = listing.insert(
            arms.split(',').map(|arm| arm.parse().unwrap()).collect(),
            probability.parse().unwrap(),
        );
        assert!(repeated.is_none(), "{arms} is listed twice");
    }
    listing
}

fn factorial(number: usize) -> usize {
    (1..=number).product()
}

#[test]
fn listings_match_the_definitions_and_the_closed_forms() {
    let designs = ["balanced", "fixed", "bernoulli", "bernoulli(2/7)"]
        .into_iter()
        .cartesian_product(["blocked", "complete", "clustered"]);
    for ((scheme, level), seed) in designs.cartesian_product(seeds(12)) {
        let design = format!("{scheme} {level}");
        let mut generator = Generator::new(seed, Style::Any);
        let (sizes, arms) = generator.small_shape(&design);
        let csv = generator.table(&sizes, arms, level == "clustered");
        let rows = csv
            .lines()
            .skip(1)
            .map(|row| row.split(',').collect_vec())
            .collect_vec();
        let observed = rows
            .iter()
            .map(|row| row[arms + 1].parse::<usize>().unwrap())
            .collect_vec();
        let blocks = (0..rows.len())
            .into_group_map_by(|&unit| rows[unit][0])
            .into_values()
            .collect_vec();
        // One unit stands for each member.
        let groups = match level {
            "blocked" => blocks.clone(),
            "complete" => vec![blocks.concat()],
            _ => vec![blocks.iter().map(|block| block[0]).collect()],
        };
        let counts = |group: &[usize], assignment: &[usize]| {
            (1..=arms)
                .map(|arm| {
                    group
                        .iter()
                        .filter(|&&unit| assignment[unit] == arm)
                        .count()
                })
                .collect_vec()
        };
        let is_possible = |assignment: &Vec<usize>| {
            let whole = level != "clustered"
                || blocks
                    .iter()
                    .all(|block| block.iter().map(|&unit| assignment[unit]).all_equal());
            whole
                && groups
                    .iter()
                    .all(|group| match (scheme, counts(group, assignment)) {
                        ("balanced", counts) => {
                            counts.iter().max().unwrap() - counts.iter().min().unwrap() <= 1
                        }
                        ("fixed", own) => own == counts(group, &observed),
                        _ => true,
                    })
        };
        let closed_form =
            |group: &Vec<usize>| match (scheme, group.len() / arms, group.len() % arms) {
                ("balanced", each, extra) => {
                    factorial(arms) / factorial(extra) / factorial(arms - extra)
                        * factorial(group.len())
                        / factorial(each).pow(arms as u32)
                        / (each + 1).pow(extra as u32)
                }
                ("fixed", ..) => {
                    factorial(group.len())
                        / counts(group, &observed)
                            .into_iter()
                            .map(factorial)
                            .product::<usize>()
                }
                _ => arms.pow(group.len() as u32),
            };
        let count: usize = groups.iter().map(closed_form).product();
        let probability = |assignment: &[usize]| match scheme {
            "bernoulli(2/7)" => groups
                .concat()
                .iter()
                .map(|&unit| BigRational::new([5, 2][assignment[unit] - 1].into(), 7.into()))
                .product(),
            _ => BigRational::new(1.into(), count.into()),
        };
        let everything = (0..rows.len()).map(|_| 1..=arms).multi_cartesian_product();
        let expected: Listing = everything
            .filter(is_possible)
            .map(|assignment| (assignment.clone(), probability(&assignment)))
            .collect();
        let found = listed(&table(&csv), &design);
        assert_eq!(found, expected, "{design}\n{csv}");
        assert_eq!(
            (found.len(), found.values().sum()),
            (count, BigRational::one()),
            "{design}\n{csv}"
        );
        assert_eq!(
            value(&table(&csv), "assignments", &design),
            count.to_string()
        );
    }
}

#[test]
fn given_keeps_some_assignments_and_rescales_them() {
    let (table, design) = (
        table(&shape(&[2], 2)),
        "bernoulli(1/3) given count(units, arm(2)) >= 1",
    );
    let expected = [
        (vec![1, 2], "2/5"),
        (vec![2, 1], "2/5"),
        (vec![2, 2], "1/5"),
    ];
    assert_eq!(
        listed(&table, design),
        expected
            .map(|(arms, chance)| (arms, chance.parse().unwrap()))
            .into()
    );
    assert_eq!(
        value(&table, "assignments + E(count(units, arm(2)))", design),
        "21/5"
    );
}

#[test]
fn no_case_applies_if_nothing_is_given() {
    for options in [fast(), support::reference()] {
        let text = "claim c given count(units, arm(1)) > n for k in units check n == 4";
        assert_eq!(
            check(&table(&shape(&[4], 2)), text, &options).verdict,
            Verdict::Skipped
        );
    }
}

#[test]
fn a_moment_inside_given_is_over_the_whole_design() {
    // Of 1, 2, 3 and 4 treated, with weights 4, 6, 4, 1, those above the mean of 2 remain.
    let text = "let X = sum(2 * T[k, arm(2)] * E(T[k, arm(2)]) for k in units) \
        claim c design bernoulli given X > E(X) check E(count(units, arm(2))) == 16/5 and E(X) == 2 * (4/5) * (16/5)";
    for options in [fast(), support::reference()] {
        assert_eq!(
            check(&table(&shape(&[4], 2)), text, &options).verdict,
            Verdict::Holds
        );
    }
}

#[test]
fn arm_sizes_apply_once_or_block_by_block() {
    let sized = |sizes: &[[usize; 2]], design: &str| {
        let table = table_with(&shape(&[3, 3], 2), |options| {
            options.arm_sizes = sizes.iter().map(|sizes| sizes.to_vec()).collect()
        });
        support::eval(
            &table,
            "assignments + 100 * E(count(units, treated))",
            design,
            &fast(),
        )
        .unwrap_or_else(|error| error.to_string())
    };
    assert_eq!(sized(&[[2, 1]], "fixed"), "209");
    assert_eq!(sized(&[[2, 1], [1, 2]], "fixed"), "309");
    assert_eq!(sized(&[[2, 1], [1, 2]], "fixed complete"), "320");
    assert_eq!(sized(&[[2, 1]], "fixed complete"), "215");
    assert_eq!(sized(&[[1, 5]], "fixed complete"), "506");
    assert_eq!(sized(&[[1, 1]], "fixed clustered"), "302");
    assert_eq!(
        sized(&[[1, 5]], "fixed"),
        "--arm-sizes 1,5 adds up to 6, but block 0 has 3 units"
    );
    assert!(sized(&[[2, 1]; 3], "fixed").contains("given 3 times"));
}

#[test]
fn a_fixed_claim_without_arm_sizes_is_skipped_and_names_the_flag() {
    let report = check(
        &table(&shape(&[4], 2)),
        "claim c design fixed check n == 4",
        &fast(),
    );
    assert_eq!(report.verdict, Verdict::Skipped);
    assert!(report.reason.unwrap().contains("--arm-sizes"));
}

#[test]
fn large_tables_have_moments_under_every_design() {
    let table = table(&format!(
        "block,y0,y1,Z\n{}",
        (0..3000)
            .map(|unit| format!("{},0,1,{}\n", unit / 3, unit / 3 % 2))
            .join("")
    ));
    let variance =
        |design| support::eval(&table, "Var(sum(Y[k] for k in units))", design, &fast()).unwrap();
    // A block of 3 treats 1 or 2; a unit or a cluster is a coin; fixed totals do not vary.
    assert_eq!(
        [
            "balanced",
            "bernoulli(1/3) complete",
            "bernoulli clustered",
            "fixed complete"
        ]
        .map(variance),
        ["250", "2000/3", "2250", "0"]
    );
}
