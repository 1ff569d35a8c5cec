//! Merging equal states: each way of counting against the reference evaluator, and tests at real sizes.

use fastrand::Rng;
use itertools::Itertools;
use neyman::{BigRational, Claims, Format, Method, Options, Question, Table};
use num_traits::Signed;

use crate::support::{claims, fast, folder, reference, run, seeds, table, table_with};

const DEFINITIONS: &str = "use tests let S(s) = sum(T[k, s] * Y[k] for k in units) \
    let pairs = sum(Z(k) * (1 - Z(l)) * (if Y[l] < Y[k] then 2 else if Y[l] == Y[k] then 1 else 0) for k in units, l in units)";

fn observed(csv: &str) -> Table {
    table_with(csv, |options| options.sharp_null = Some("0".to_owned()))
}

/// A few units with few outcomes, which may be very far apart, and may differ between the arms.
fn tied_table(random: &mut Rng) -> Table {
    let shapes: [(&[usize], usize); 6] = [
        (&[9], 2),
        (&[6], 3),
        (&[2, 2, 2, 2], 2),
        (&[3, 4, 2], 2),
        (&[3, 3], 3),
        (&[7], 2),
    ];
    let ((sizes, arms), scale) = (
        shapes[random.usize(..6)],
        ["", "", "", "/3", "e45"][random.usize(..5)],
    );
    let (is_null, mut csv) = (
        random.u8(..3) > 0,
        format!(
            "block,Z,{}\n",
            (0..arms).map(|arm| format!("y{arm}")).join(",")
        ),
    );
    for (block, unit) in sizes
        .iter()
        .enumerate()
        .flat_map(|(block, &size)| (0..size).map(move |unit| (block, unit)))
    {
        let own = [0, 1, 1, 2, 5][random.usize(..5)];
        let outcomes = (0..arms).map(|arm| {
            format!(
                "{}{}",
                if is_null { own } else { own * (arm + 1) % 4 },
                if own == 5 { scale } else { "" }
            )
        });
        csv += &format!("{block},{},{}\n", unit % arms, outcomes.format(","));
    }
    table(&csv)
}

/// With a method preferred, which must often be the one that ran.
fn agree(method: Method, statistics: &[&str]) {
    let mut ran = 0;
    for seed in seeds(120) {
        let mut random = Rng::with_seed(seed);
        let (table, statistic) = (
            tied_table(&mut random),
            statistics[random.usize(..statistics.len())],
        );
        let design = [
            "fixed",
            "fixed",
            "balanced",
            "balanced complete",
            "fixed given S(arm(1)) > 0",
        ][random.usize(..5)];
        let question = Question::new(statistic)
            .with_design(design)
            .with_claims(claims(DEFINITIONS));
        let options = fast().preferring(method);
        let [found, expected] = [&options, &reference()].map(|options| {
            neyman::dist(&table, &question, options)
                .and_then(|found| found.render(Format::Csv))
                .map_err(|error| error.status())
        });
        assert_eq!(found, expected, "seed {seed}: {statistic} under {design}");
        let methods = options.progress.methods();
        ran += u64::from(
            found.is_ok() && methods.contains(&method) && !methods.contains(&Method::Reference),
        );
    }
    assert!(ran >= seeds(120).end / 6, "{method:?} ran only {ran} times");
}

#[test]
fn functions_of_several_sums() {
    agree(
        Method::MergedStates,
        &[
            "sum(S(s)^2 / count(units, s) for s in arms)",
            "abs(S(arm(1)) - 3) * max(S(arm(2)), 2)",
            "welch_t2",
            "kolmogorov_smirnov",
            "paired_t2",
            "pairs",
            "binom(S(arm(1)), sum(Z(k) for k in units if y0(k) > 0))",
            "factorial(sum(Z(k) * (position(k) - 2) for k in units))",
            "(S(arm(1)) - 2)^(sum(Z(k) for k in units if y0(k) == 1) - 1)",
            "sum(abs(d(c)) * (d(c) - D)^2 for c in blocks)",
        ],
    );
}

const TAILS: [&str; 4] = [
    "S(arm(2)) >= 4",
    "abs(S(arm(1)) - 3) > 1",
    "pairs >= 12",
    "sum(position(k) * Z(k) for k in units) == 9",
];

#[test]
fn tails_from_two_halves() {
    agree(Method::Halves, &TAILS);
}

#[test]
fn sums_over_blocks_by_transforms() {
    agree(
        Method::Transform,
        &[
            &TAILS[..],
            &[
                "S(arm(2))",
                "sum(abs(d(c)) * position(k) * Z(k) for c in blocks, k in c)",
            ],
        ]
        .concat(),
    );
}

/// Too many assignments for the reference evaluator, and enough for several primes and levels.
#[test]
fn long_transforms_match_adding_pair_by_pair() {
    let mut random = Rng::with_seed(1);
    let gaps = (0..400).map(|_| random.usize(..12)).collect_vec();
    let table = observed(&format!(
        "pair,Z,Y\n{}",
        gaps.iter()
            .enumerate()
            .map(|(pair, gap)| format!("{pair},0,0\n{pair},1,{gap}\n"))
            .join("")
    ));
    let mut counts = vec![num_bigint::BigInt::ZERO; gaps.iter().sum::<usize>() + 1];
    counts[0] = 1.into();
    for gap in gaps {
        (gap..counts.len())
            .rev()
            .for_each(|at| counts[at] = &counts[at] + &counts[at - gap]);
    }
    let chance = |count: &num_bigint::BigInt| {
        BigRational::new(count.clone(), num_bigint::BigInt::from(1) << 400)
    };
    let options = fast().preferring(Method::Transform);
    let question = |expression| Question::new(expression).with_claims(claims(DEFINITIONS));
    let points = neyman::dist(&table, &question("S(treated)"), &options)
        .unwrap()
        .points;
    assert!(
        points
            .iter()
            .map(|point| point.probability.as_number().unwrap().clone())
            .eq(counts.iter().map(chance))
    );
    let tail = neyman::eval(&table, &question("Pr(S(treated) > 1150)"), &options)
        .unwrap()
        .value;
    assert_eq!(
        tail.as_number(),
        Some(&chance(&counts[1151..].iter().sum()))
    );
    assert!(options.progress.methods().contains(&Method::Transform));
}

fn p_value(table: &Table, statistic: &str, definitions: Claims) -> BigRational {
    let question = Question::new(format!("Pr({statistic} >= observed({statistic}))"))
        .with_design("fixed")
        .with_claims(definitions);
    let found = neyman::eval(table, &question, &Options::default())
        .unwrap_or_else(|error| panic!("{statistic}: {error}"));
    found.value.as_number().unwrap().clone()
}

#[test]
fn standard_tests_are_exact_at_real_sizes_as_typed_and_as_bundled() {
    let read =
        |name: &str| std::fs::read_to_string(format!("fixtures/exact_tests/{name}")).unwrap();
    for line in read("answers.tsv").lines() {
        let [name, statistic, answer] = line.split('\t').collect_array().unwrap();
        let table = observed(&read(&format!("{name}.csv")));
        let found = p_value(&table, statistic, claims(&read("as_typed.claims")));
        match answer.strip_prefix("0.") {
            Some(digits) => assert!(
                (&found
                    - format!("{digits}/1000000000")
                        .parse::<BigRational>()
                        .unwrap())
                .abs()
                    < "1/2000000000".parse().unwrap()
            ),
            None => assert_eq!(found.to_string(), answer),
        }
        let bundled = match statistic {
            "rarity" => "fisher",
            "paired_t_squared" => "paired_t2",
            "pairs_won" => continue,
            same => same,
        };
        assert_eq!(
            p_value(&table, bundled, Claims::load("tests").unwrap()),
            found,
            "{bundled}"
        );
    }
}

/// The answers are from listing the tables of counts, in Python's fractions.
#[test]
fn fisher_on_three_by_three_and_welch_on_two_hundred_ratings() {
    let counted = |csv| {
        table_with(csv, |options| {
            (options.sharp_null, options.count) = (Some("0".to_owned()), Some("n".to_owned()))
        })
    };
    let square = counted("Z,Y,n\n1,1,5\n1,2,2\n1,3,1\n2,1,2\n2,2,4\n2,3,2\n3,1,1\n3,2,2\n3,3,5\n");
    assert_eq!(
        p_value(&square, "fisher", Claims::load("tests").unwrap()).to_string(),
        "3111107/18559827"
    );
    let ratings = counted(
        "Z,Y,n\n1,1,10\n1,2,15\n1,3,25\n1,4,25\n1,5,15\n0,1,20\n0,2,28\n0,3,27\n0,4,20\n0,5,15\n",
    );
    assert_eq!(
        p_value(&ratings, "welch_t2", Claims::load("tests").unwrap()).to_string(),
        "1065833311940975466028633037641814970651584300158408557113/33422213193503283445319840060700101890113888695441601636800"
    );
}

#[test]
fn a_job_out_of_reach_names_what_forces_a_walk() {
    let rows: String = (0..100u64)
        .map(|unit| format!("{},{}\n", u8::from(unit < 45), unit.pow(4) % 1_000_003))
        .collect();
    let folder = folder(&[
        ("t.csv", &format!("Z,Y\n{rows}")),
        (
            "typo.csv",
            "block,Z,Y\na,control,1\na,treated,2\nb,control,3\nb,treatd,5\n",
        ),
    ]);
    let eval = |table, expression| {
        run(
            &folder,
            &[
                "eval",
                table,
                expression,
                "--claims=classics",
                "--sharp-null",
                "--design=fixed",
            ],
        )
    };
    let refused = eval("t.csv", "E(1 + D^2 / V_neyman)");
    assert!(
        refused.code == 3
            && refused.err.contains("`D^2 / V_neyman`")
            && refused.err.contains("out of reach"),
        "{}",
        refused.err
    );
    assert!(!refused.err.contains("--max-assignments"));
    let undefined = eval("typo.csv", "Var(D_S)");
    assert!(
        undefined.code == 1 && undefined.err.contains("is treatd"),
        "{}",
        undefined.err
    );
}
