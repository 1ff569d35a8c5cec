//! Weights and `given` clauses that leave few of a design's assignments.

use itertools::Itertools;
use neyman::{
    BigRational, Error, Format, Method, Options, Question, Scope, Status, Table, Verdict,
};

use crate::generate::{Generator, Style};
use crate::support::{
    eval, fast, is_thorough, prove, question, reference, seeds, table, table_with,
};

/// Compares the evaluators on a moment and a distribution under random designs. The method must
/// have a part in a fifth of the answers.
fn agree(method: Method, count: u64, restricted: fn(&mut Generator, &str) -> String) {
    type Answer = fn(&Table, &Question, &Options) -> Result<String, Error>;
    let value: Answer =
        |table, question, options| Ok(neyman::eval(table, question, options)?.value.to_string());
    let points: Answer =
        |table, question, options| neyman::dist(table, question, options)?.render(Format::Csv);
    let mut answered = 0;
    for seed in seeds(count) {
        let mut generator = Generator::new(seed, Style::Any);
        let plain = generator.design();
        let plain = plain.split(" given").next().unwrap();
        let (sizes, arms) = generator.small_shape(plain);
        let csv = generator.table(&sizes, arms, plain.contains("clustered"));
        let design = restricted(&mut generator, plain);
        let (formula, answer) = match seed % 8 {
            0 => ("assignments".to_owned(), value),
            1 | 2 => (generator.number(2, true), points),
            _ => (generator.moment(2, false), value),
        };
        let (table, question) = (table(&csv), Question::new(&formula).with_design(&design));
        let options = fast().preferring(if method == Method::Skipping {
            Method::Walk
        } else {
            method
        });
        let [fast, slow] = [&options, &reference()].map(|options| {
            answer(&table, &question, options).map_err(|error| match error {
                Error::Internal(_) => panic!("{error}\n{design}"),
                error => error.status(),
            })
        });
        if [&fast, &slow].contains(&&Err(Status::Undecided)) {
            continue;
        }
        // A design with nothing given and an undefined part may be found in either order.
        assert!(
            fast == slow || (fast.is_err() && slow.is_err()),
            "seed {seed}: {fast:?} against {slow:?}\n{formula}\n{design}\n{csv}"
        );
        let ran = options.progress.methods();
        answered +=
            u64::from(fast.is_ok() && ran.contains(&method) && !ran.contains(&Method::Reference));
    }
    assert!(
        answered >= seeds(count).end / 5,
        "{method:?} had a part in only {answered}"
    );
}

#[test]
fn ruling_out_arms_matches_the_reference() {
    agree(Method::Narrowing, 400, |generator, plain| {
        let mut condition = || {
            let (arm, place) = (
                generator.pick(&["arm(1)", "arm(2)", "arm(r)"]),
                generator.random.u8(1..4),
            );
            let relation = generator.pick(&["==", "==", "<=", ">=", ">", "!="]);
            let seen = format!("observed(T[k, {arm}])");
            match generator.random.u8(..9) {
                0 | 1 => format!("all(T[k, {arm}] == {seen} for k in units)"),
                2 => format!(
                    "all(T[k, {arm}] {relation} {seen} for k in units if position(k) == {place})"
                ),
                3 => format!(
                    "all(T[k, s] == 1 for k in units, s in arms if observed(T[k, s]) == 1 and s == {arm})"
                ),
                4 => format!(
                    "sum(T[k, {arm}] * {seen} for k in units) {relation} observed(count(units, {arm}))"
                ),
                5 => format!(
                    "sum((position(k) - 2) * abs(T[k, {arm}] - {seen}) for k in units) {relation} {place} - 2"
                ),
                6 => format!("all(T[k, {arm}] == 0 or Y[k] > 0 for k in units)"),
                7 => format!("all(1 / T[k, {arm}] == 1 for k in units if position(k) == {place})"),
                _ => generator.truth(1, true),
            }
        };
        format!("{plain} given {} and {}", condition(), condition())
    });
}

#[test]
fn a_later_condition_hides_no_undefined_one() {
    let table = table("y0,y1\n1,2\n3,5\n");
    let (divides, pins) = (
        "all(1 / T[k, treated] == 1 for k in units)",
        "all(T[k, treated] == 1 for k in units)",
    );
    let status = |first: &str, second: &str| {
        let design = format!("bernoulli given {first} and {second}");
        let options = fast().preferring(Method::Narrowing);
        eval(&table, "E(count(units, treated))", &design, &options).map_err(|error| error.status())
    };
    assert_eq!(status(divides, pins), Err(Status::Failed));
    assert_eq!(status(pins, divides), Ok("2".to_owned()));
}

#[test]
fn skipping_settled_patterns_matches_the_reference() {
    agree(Method::Skipping, 250, |generator, plain| {
        let sizes = generator.pick(&[
            "count(units, arm(2)) == 1",
            "count(units, arm(1)) >= count(units, arm(r))",
            "all(count(c, arm(2)) <= 1 for c in blocks)",
        ]);
        let weight = generator.pick(&[
            "max(position(k) * T[k, arm(2)] for k in units)",
            "1 / (1 + sum(position(k) * T[k, arm(1)] for k in units))",
            "floor(3 / 2 * sum(position(k) * T[k, arm(2)] for k in units))",
        ]);
        let level = plain.split(' ').nth(1).unwrap();
        match generator.random.u8(..3) {
            0 => format!("bernoulli {level} given {sizes} and {weight} > 0"),
            _ => format!("weighted(if {sizes} then {weight} else 0) {level}"),
        }
    });
}

#[test]
fn long_products_match_the_reference() {
    for seed in seeds(3) {
        let mut generator = Generator::new(seed, Style::Any);
        let sizes = generator.pick(&[&[9][..], &[4, 5]]);
        let table = table(&generator.table(sizes, 2, false));
        let product = "prod(1 + position(k) for k in units if T[k, treated] == 1)";
        for (formula, design) in [
            (format!("Var({product})"), "balanced".to_owned()),
            ("E(H(1/2))".to_owned(), format!("weighted({product})")),
        ] {
            let options = fast();
            let [fast, slow] = [&options, &reference()]
                .map(|options| eval(&table, &formula, &design, options).unwrap());
            assert_eq!(fast, slow, "seed {seed}: {formula}");
            let ran = options.progress.methods();
            assert!(
                ran.contains(&Method::Walk) || ran.contains(&Method::Convolution),
                "{ran:?}"
            );
        }
    }
}

/// Such a weight assigns each unit on its own, with odds of x to 1 for `arm(2)` against any other arm.
#[test]
fn a_weight_that_is_a_product_of_real_data_gets_a_verdict() {
    let scope = if is_thorough() {
        Scope::default()
    } else {
        Scope::new(4, 2)
    };
    let verdict = |chance: &str| {
        let text = format!(
            "data x[units] claim c assume all(x[k] > 0 for k in units)
             design weighted(prod(x[k] for k in units if T[k, arm(2)] == 1))
             for k in units check E(T[k, arm(2)]) == {chance}"
        );
        prove(&text, scope).verdict
    };
    assert_eq!(verdict("x[k] / (r - 1 + x[k])"), Verdict::Proved);
    assert_eq!(verdict("x[k] / (r + x[k])"), Verdict::Refuted);
}

/// The expected values are from a loop over the pairs.
#[test]
fn a_weight_on_pairs_among_thirty_units_needs_only_its_435_samples() {
    let sizes = (0..30i64).map(|unit| 1 + unit * unit).collect_vec();
    let rows: String = sizes
        .iter()
        .map(|size| format!("{size},{size}\n"))
        .collect();
    let table = table(&format!("y0,y1\n{rows}"));
    let design = "weighted(if count(units, treated) == 2 then prod(Y[k] for k in units if T[k, treated] == 1) else 0)";
    let pairs = || {
        sizes
            .iter()
            .array_combinations()
            .map(|[a, b]| (a * b, a + b))
    };
    let mean = BigRational::new(
        pairs()
            .map(|(weight, total)| weight * total)
            .sum::<i64>()
            .into(),
        pairs().map(|(weight, _)| weight).sum::<i64>().into(),
    );
    let total = "sum(T[k, treated] * Y[k] for k in units)";
    assert_eq!(
        eval(&table, &format!("E({total})"), design, &fast()).unwrap(),
        mean.to_string()
    );
    let found = neyman::dist(&table, &question(total, design), &fast()).unwrap();
    assert_eq!(found.mean.unwrap().as_number(), Some(&mean));
    assert_eq!(
        found.points.len(),
        pairs().map(|(_, total)| total).unique().count()
    );
}

/// The expected value is from a loop over the subsets of the two other arms' units.
#[test]
fn two_of_four_arms_are_compared_while_the_others_stay() {
    let outcome = |unit: usize| unit * unit * 37 % 1009;
    let rows: String = (0..40)
        .map(|unit| format!("{},{}\n", unit % 4 + 1, outcome(unit)))
        .collect();
    let table = table_with(&format!("Z,Y\n{rows}"), |options| {
        options.sharp_null = Some("0".to_owned())
    });
    let compared = (0..40)
        .filter(|unit| unit % 4 < 2)
        .map(outcome)
        .collect_vec();
    let observed: usize = compared.iter().skip(1).step_by(2).sum();
    let subsets = compared.iter().array_combinations::<10>();
    let extreme = subsets
        .filter(|subset| subset.iter().copied().sum::<usize>() >= observed)
        .count();
    let p_value = BigRational::new(extreme.into(), 184_756.into()).to_string();
    for given in [
        "all(T[k, s] == observed(T[k, s]) for k in units, s in arms if s == arm(3) or s == arm(4))",
        "all(T[k, arm(j)] == 1 for k in units, j in 3..4 if observed(T[k, arm(j)]) == 1)",
        "sum(abs(T[k, arm(j)] - observed(T[k, arm(j)])) for k in units, j in 3..4) == 0",
        "all(sum(T[k, arm(j)] * observed(T[k, arm(j)]) for k in units) == count(units, arm(j)) for j in 3..4)",
    ] {
        for scheme in ["fixed", "balanced"] {
            let found = eval(
                &table,
                "Pr(D >= observed(D))",
                &format!("{scheme} given {given}"),
                &fast(),
            );
            assert_eq!(found.unwrap(), p_value, "{given}");
        }
    }
}
