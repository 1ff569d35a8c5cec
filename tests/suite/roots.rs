//! Square roots: their values, and their elimination against arithmetic on 512 binary places.

use std::cmp::Ordering;

use fastrand::Rng;
use neyman::{Claims, Error, Scope, Status, Verdict};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use crate::support::{
    check, eval, fast, prove, question, reference, seeds, table, table_with, value,
};

const PLACES: usize = 512;
/// Two units, of which the first is treated.
const PAIR: &str = "y1,y2,treatment\n0,0,y2\n0,0,y1\n";
const TREATED: &str = "count(units, arm(2))";

/// A formula, with its value times 2^512 when 0, 1 and 2 units are treated. `None` is undefined.
#[derive(Clone)]
struct Drawn<T>(String, [Option<T>; 3]);

/// The formulas are small, so two values that agree to 256 places are equal.
fn sign(value: &BigInt) -> Ordering {
    match value.bits() < PLACES as u64 / 2 {
        true => Ordering::Equal,
        false => value.cmp(&BigInt::ZERO),
    }
}

fn quotient(top: &BigInt, bottom: &BigInt) -> Option<BigInt> {
    sign(bottom).is_ne().then(|| (top << PLACES) / bottom)
}

fn root(square: &BigInt) -> Option<BigInt> {
    match sign(square) {
        Ordering::Less => None,
        Ordering::Equal => Some(BigInt::ZERO),
        Ordering::Greater => Some((square << PLACES).sqrt()),
    }
}

fn combined<A, B, T>(
    text: String,
    a: &Drawn<A>,
    b: &Drawn<B>,
    of: impl Fn(&A, &B) -> Option<T>,
) -> Drawn<T> {
    Drawn(
        text,
        [0, 1, 2].map(|at| of(a.1[at].as_ref()?, b.1[at].as_ref()?)),
    )
}

fn plain(random: &mut Rng) -> Drawn<BigInt> {
    let (c, one) = (random.i64(0..=4), BigInt::from(1) << PLACES);
    let each = |text: String, of: &dyn Fn(i64) -> Option<BigInt>| Drawn(text, [0, 1, 2].map(of));
    match random.u8(..12) {
        0..=2 => each(c.to_string(), &|_| Some(&one * c)),
        3..=4 => each(format!("({TREATED} + {c})"), &|t| Some(&one * (t + c))),
        5..=6 => each(format!("({c} - {TREATED})"), &|t| Some(&one * (c - t))),
        7 => each(format!("abs({c} - {TREATED})"), &|t| {
            Some(&one * (c - t).abs())
        }),
        8 => each(format!("({c} - n)^2"), &|_| Some(&one * (c - 2).pow(2))),
        9..=10 => each(format!("(2 * n - {c})"), &|_| Some(&one * (4 - c))),
        _ => each(format!("(1 / ({c} - {TREATED}))"), &|t| {
            quotient(&one, &(&one * (c - t)))
        }),
    }
}

fn number(random: &mut Rng, depth: usize) -> Drawn<BigInt> {
    if depth == 0 {
        let a = plain(random);
        return match random.bool() {
            true => combined(format!("sqrt({})", a.0), &a, &a, |a, _| root(a)),
            false => a,
        };
    }
    let (a, lower) = (number(random, depth - 1), random.usize(..depth));
    let (b, one) = (number(random, lower), BigInt::from(1) << PLACES);
    let (x, w) = (&a.0, &b.0);
    let one_sided =
        |text, of: &dyn Fn(&BigInt) -> Option<BigInt>| combined(text, &a, &a, |a, _| of(a));
    match random.u8(..15) {
        0..=1 => combined(format!("({x} + {w})"), &a, &b, |a, b| Some(a + b)),
        2..=3 => combined(format!("({x} - {w})"), &a, &b, |a, b| Some(a - b)),
        4..=5 => combined(format!("({x} * {w})"), &a, &b, |a, b| {
            Some((a * b) >> PLACES)
        }),
        6 => combined(format!("({x} / {w})"), &a, &b, quotient),
        7 => combined(format!("min({x}, {w})"), &a, &b, |a, b| {
            Some(a.min(b).clone())
        }),
        8 => combined(format!("max({x}, {w})"), &a, &b, |a, b| {
            Some(a.max(b).clone())
        }),
        9 => one_sided(format!("sqrt({x})"), &root),
        10 => one_sided(format!("abs(-{x})"), &|a| Some(a.abs())),
        11 => match random.u8(..3) {
            0 => one_sided(format!("({x})^0"), &|_| Some(one.clone())),
            1 => one_sided(format!("({x})^2"), &|a| Some((a * a) >> PLACES)),
            _ => one_sided(format!("({x})^-1"), &|a| quotient(&one, a)),
        },
        12 => Drawn(format!("observed({x})"), [1; 3].map(|at| a.1[at].clone())),
        _ => {
            let test = comparison(random, 0);
            let branch = |at: usize| if test.1[at]? { &a } else { &b }.1[at].clone();
            Drawn(
                format!("(if {} then {x} else {w})", test.0),
                [0, 1, 2].map(branch),
            )
        }
    }
}

fn comparison(random: &mut Rng, depth: usize) -> Drawn<bool> {
    type Accepts = fn(Ordering) -> bool;
    let relations: [(&str, Accepts); 6] = [
        ("==", Ordering::is_eq),
        ("!=", Ordering::is_ne),
        ("<", Ordering::is_lt),
        ("<=", Ordering::is_le),
        (">", Ordering::is_gt),
        (">=", Ordering::is_ge),
    ];
    let mut last = number(random, depth);
    let mut chain = combined(last.0.clone(), &last, &last, |_, _| Some(true));
    for _ in 0..1 + usize::from(random.u8(..4) == 0) {
        let ((symbol, accepts), next) = (relations[random.usize(..6)], number(random, depth / 2));
        let link = combined(String::new(), &last, &next, |a, b| {
            Some(accepts(sign(&(a - b))))
        });
        let text = format!("{} {symbol} {}", chain.0, next.0);
        (chain, last) = (combined(text, &chain, &link, |a, b| Some(*a && *b)), next);
    }
    chain
}

#[test]
fn a_comparison_is_true_false_and_undefined_where_its_digits_say() {
    let (pair, mut seen) = (table(PAIR), [0; 4]);
    for seed in seeds(700) {
        let random = &mut Rng::with_seed(seed);
        let Drawn(text, truths) = comparison(random, 1 + seed as usize % 3);
        let treated = random.usize(..3);
        let chance = (truths.iter().zip([1, 2, 1]))
            .map(|(truth, ways)| {
                Some(BigRational::new(
                    (i32::from((*truth)?) * ways).into(),
                    4.into(),
                ))
            })
            .sum::<Option<BigRational>>();
        let given = truths[treated].map(|truth| u8::from(truth).to_string());
        let questions = [
            (
                format!("Pr({text})"),
                chance.map(|chance| chance.to_string()),
            ),
            (format!("Pr({text} | {TREATED} == {treated})"), given),
        ];
        for (question, expected) in questions {
            for options in [fast(), reference()] {
                let question = neyman::Question::new(&question).with_design("bernoulli complete");
                match (neyman::eval(&pair, &question, &options), &expected) {
                    (Ok(found), Some(expected)) if found.value.to_string() == *expected => {
                        seen[usize::from(found.value.as_number().unwrap().is_zero())] += 1
                    }
                    (Err(Error::Undefined(_)), None) => seen[2] += 1,
                    (Err(Error::Language(error)), _)
                        if error.message().contains("square roots") =>
                    {
                        seen[3] += 1
                    }
                    (found, _) => panic!(
                        "{question:?}: {:?}, not {expected:?}",
                        found.map(|found| found.value)
                    ),
                }
            }
        }
    }
    assert!(
        seen[..3].iter().all(|&count| count > 10 * seen[3].max(30)),
        "{seen:?}"
    );
}

#[test]
fn a_proof_gives_a_comparison_the_verdict_that_its_digits_say() {
    let mut seen = Vec::new();
    for seed in seeds(150) {
        let Drawn(text, truths) = comparison(&mut Rng::with_seed(seed), 1 + seed as usize % 2);
        let claim = format!(
            "claim c design bernoulli complete assume n == 2 and r == 2 check ({text}) and true"
        );
        // A proof ranges over every treatment column, and the digits are for one.
        if text.contains("observed") || Claims::parse("f", &claim).is_err() {
            continue;
        }
        let expected = match (truths.contains(&Some(false)), truths.contains(&None)) {
            (true, _) => Verdict::Refuted,
            (false, true) => Verdict::Undefined,
            (false, false) => Verdict::Proved,
        };
        assert_eq!(prove(&claim, Scope::new(2, 2)).verdict, expected, "{text}");
        seen.push(expected);
    }
    for verdict in [Verdict::Refuted, Verdict::Undefined, Verdict::Proved] {
        assert!(seen.iter().filter(|&&own| own == verdict).count() >= 10);
    }
}

#[test]
fn a_distribution_that_is_out_of_reach_still_names_its_irrational_value() {
    let rows: String = (0..60)
        .map(|unit| format!("{},{}\n", unit % 2, unit % 7))
        .collect();
    let data = table_with(&format!("Z,Y\n{rows}"), |options| {
        options.sharp_null = Some("0".to_owned())
    });
    let error = neyman::dist(&data, &question("D / sqrt(V_neyman)", "fixed"), &fast()).unwrap_err();
    assert!(
        error.to_string().contains("`sqrt(V_neyman)` is irrational"),
        "{error}"
    );
}

#[test]
fn a_rational_root_is_exact_and_an_irrational_one_is_no_value() {
    let pair = table(PAIR);
    for (expression, expected) in [
        ("sqrt(9/4)", "3/2"),
        ("sqrt(10^40) + sqrt(0)", "100000000000000000000"),
        ("E(sqrt(4 * count(units, arm(2))^2))", "2"),
        ("sqrt(2) * sqrt(3) == sqrt(6)", "true"),
        ("sqrt(n + 3 + 2 * sqrt(3 * n)) == sqrt(n) + sqrt(3)", "true"),
        ("sqrt(10^40 + 1) > 10^20", "true"),
        ("rank(sqrt(n), sqrt(i) for i in 1..3)", "2"),
    ] {
        assert_eq!(value(&pair, expression, "bernoulli"), expected);
    }
    for options in [fast(), reference()] {
        let error = |text| eval(&pair, text, "bernoulli", &options).unwrap_err();
        for text in [
            "1 + sqrt(n)",
            "floor(sqrt(n)) == 1",
            "E(sqrt(count(units, arm(2))))",
        ] {
            let error = error(text);
            assert_eq!(error.status(), Status::Undecided);
            assert!(error.to_string().contains(")` is irrational"), "{error}");
        }
        for (text, cause) in [
            (
                "sqrt(1 - n)",
                "the square root of a negative number in `sqrt(1 - n)`",
            ),
            (
                "all(0 <= sqrt(n - i) for i in 1..3)",
                "in `sqrt(n - i)` (expression, line 1), with i = 3",
            ),
            (
                "1 / (sqrt(n) - sqrt(2)) > 0",
                "division by zero in `1 / (sqrt(n) - sqrt(2))`",
            ),
            (
                "2 < 1 < sqrt(2) + 1 / (n - 2)",
                "division by zero in `1 / (n - 2)`",
            ),
        ] {
            assert!(error(text).to_string().contains(cause), "{}", error(text));
        }
    }
}

#[test]
fn an_irrational_value_decides_no_claim() {
    for claim in [
        "check floor(sqrt(n)) >= 0",
        "check floor(sqrt(n)) + floor(sqrt(n + 1)) < 0",
        "assume floor(sqrt(n)) > 0 check true",
        "assume n != 3 and n != 2 or b == 7 check sum(sqrt(n) for k in units) > 0",
    ] {
        let text = format!("claim c design bernoulli {claim}");
        let five = table("y1,y2\n0,0\n0,0\n0,0\n0,0\n0,0\n");
        for report in [prove(&text, Scope::default()), check(&five, &text, &fast())] {
            assert_eq!(report.verdict, Verdict::Incomplete, "{claim}");
            assert!(report.reason.unwrap().contains("`sqrt(n)` is irrational"));
        }
    }
    // Where the root is rational, a table can still refute the claim.
    let report = prove("claim c check floor(sqrt(n)) < 0", Scope::default());
    assert_eq!(report.verdict, Verdict::Refuted);
    assert_eq!(
        report.witness.unwrap().table.unwrap().lines().count(),
        1 + 4
    );
}

#[test]
fn studentized_statistics_agree_with_their_squares() {
    let csv = "Z,Y\n1,4\n1,7\n1,9\n1,3\n0,1\n0,2\n0,6\n0,0\n";
    let data = table_with(csv, |options| options.sharp_null = Some("0".to_owned()));
    let t = "abs(D) / sqrt(V_neyman)";
    for (with_roots, squared) in [
        (
            format!("Pr({t} >= observed({t}))"),
            "Pr(t_squared >= observed(t_squared))",
        ),
        (
            format!("observed(pvalue({t}))"),
            "Pr(t_squared >= observed(t_squared))",
        ),
        (
            "Pr(abs(D - tau) <= 2 * sqrt(V_neyman))".to_owned(),
            "Pr((D - tau)^2 <= 4 * V_neyman)",
        ),
    ] {
        let [found, expected] =
            [with_roots.as_str(), squared].map(|text| value(&data, text, "fixed"));
        assert!(
            found == expected && found.contains('/'),
            "{with_roots}: {found}"
        );
    }
}

#[test]
fn a_witness_shows_the_lines_as_they_were_written() {
    let text = "let root(x) = sqrt(x) claim c check 1 <= root(n) <= 2 * sqrt(1 / 3) <= 1 / 2 + n";
    let report = check(&table(PAIR), text, &fast());
    assert_eq!(
        (report.verdict, &report.steps[..]),
        (Verdict::Refuted, &[2][..])
    );
    let witness = report.witness.unwrap();
    let sides = witness
        .sides
        .iter()
        .map(|side| format!("{} is {}", side.text, side.value));
    assert!(sides.eq(["root(n) is sqrt(2)", "2 * sqrt(1 / 3) is 2 * sqrt(1 / 3)"]));
    assert!(witness.values.is_empty() && witness.replay.is_some());

    let holds = check(&table(PAIR), "claim c check n + 1 == sqrt(9)", &fast());
    assert_eq!(holds.value.unwrap().to_string(), "3");
}

#[test]
fn claims_with_roots_are_proved_refuted_and_undefined() {
    let y = "for k in units, s in arms";
    for (claim, verdict) in [
        (
            format!("{y} check y[k, s] <= sqrt(y[k, s]^2 + 1)"),
            Verdict::Proved,
        ),
        (
            format!("{y} check y[k, s] == sqrt(y[k, s]^2)"),
            Verdict::Refuted,
        ),
        (
            format!("{y} check sqrt(y[k, s])^2 == y[k, s]"),
            Verdict::Undefined,
        ),
        (
            format!("{y} assume y[k, s] >= 0 check sqrt(y[k, s])^2 == y[k, s]"),
            Verdict::Proved,
        ),
        (
            format!("{y} check sqrt(Var(T[k, s])) == sqrt(r - 1) / r"),
            Verdict::Proved,
        ),
        ("check sqrt(n) <= 3".to_owned(), Verdict::Refuted),
    ] {
        let report = prove(&format!("claim c {claim}"), Scope::default());
        assert_eq!(report.verdict, verdict, "{claim}");
    }
}

#[test]
fn the_name_is_free_and_the_roots_are_limited() {
    let own = "let sqrt(x) = x + 1 claim c check sqrt(2) == 3";
    assert_eq!(check(&table(PAIR), own, &fast()).verdict, Verdict::Holds);
    let sum = |roots: usize| {
        let terms: String = (1..=roots)
            .map(|term| format!("sqrt(n + {term}) * "))
            .collect();
        Claims::parse("f", format!("claim c check {terms}1 > n"))
    };
    assert!(sum(6).is_ok());
    assert!(
        sum(7)
            .unwrap_err()
            .message()
            .contains("more than 6 different square roots")
    );
}
