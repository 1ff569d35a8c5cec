//! Every fast path, against the reference evaluator.

use neyman::{Engine, Error, Format, Method, Options, Question, Status, Table};
use num_bigint::BigInt;

use crate::generate::{Generator, Style};
use crate::support::{self, costly, fast, reference, seeds, table};

/// The answer, or the kind of failure. `None` is a refusal, which makes no claim about the answer.
fn outcome<T>(result: Result<T, Error>) -> Option<Result<T, Status>> {
    match result {
        Err(Error::OverLimit(_)) => None,
        Err(error @ (Error::Language(_) | Error::Internal(_))) => panic!("{error}"),
        result => Some(result.map_err(|error| error.status())),
    }
}

fn values(table: &Table, question: &Question, options: &Options) -> Option<Result<String, Status>> {
    outcome(neyman::eval(table, question, options).map(|found| found.value.to_string()))
}

fn points(table: &Table, question: &Question, options: &Options) -> Option<Result<String, Status>> {
    outcome(neyman::dist(table, question, options).and_then(|found| found.render(Format::Csv)))
}

type Answer = fn(&Table, &Question, &Options) -> Option<Result<String, Status>>;

/// Compares the evaluators on random cases, most of which must have a value that the engine found
/// by itself. Each of the `methods` must have found several.
fn agree(
    count: u64,
    style: Style,
    methods: &[Method],
    answer: Answer,
    formula: impl Fn(&mut Generator) -> String,
) {
    let (mut defined, mut ran) = (0, Vec::new());
    for seed in seeds(count) {
        let mut generator = Generator::new(seed, style);
        let design = generator.design();
        let (sizes, arms) = generator.small_shape(&design);
        let csv = generator.table(&sizes, arms, design.contains("clustered"));
        generator.may_observe = true;
        let formula = formula(&mut generator);
        let (table, question, options) = (
            table(&csv),
            Question::new(&formula).with_design(&design),
            if seed % 2 == 0 {
                fast()
            } else {
                fast().preferring(Method::Walk)
            },
        );
        if let Some((fast, slow)) = answer(&table, &question, &options)
            .and_then(|fast| Some((fast, answer(&table, &question, &reference())?)))
        {
            // A design with nothing given and an undefined part may be found in either order.
            let both_fail = design.contains("given") && fast.is_err() && slow.is_err();
            assert!(
                fast == slow || both_fail,
                "seed {seed}: {fast:?} against {slow:?}\n{formula}\n{design}\n{csv}"
            );
            if fast.is_ok() && is_the_engines_own(&options) {
                defined += 1;
                ran.extend(options.progress.methods());
            }
        }
    }
    assert!(
        defined > seeds(count).end / 2,
        "only {defined} cases had a value"
    );
    for method in methods {
        let times = ran.iter().filter(|&other| other == method).count();
        assert!(times >= 5, "{method:?} ran only {times} times");
    }
}

fn is_the_engines_own(options: &Options) -> bool {
    !options.progress.methods().contains(&Method::Reference)
}

/// The result of `job`, which must use this method and never fall back on the reference evaluator.
fn by<T>(method: Method, job: impl FnOnce(&Options) -> T) -> T {
    let options = if method == Method::Walk {
        fast().preferring(method)
    } else {
        fast()
    };
    let result = job(&options);
    let ran = options.progress.methods();
    assert!(
        ran.contains(&method) && is_the_engines_own(&options),
        "{ran:?} ran, and not {method:?}"
    );
    result
}

fn assert_walked(table: &Table, formula: &str, design: &str) {
    let value = |options: &Options| support::eval(table, formula, design, options).unwrap();
    assert_eq!(by(Method::Walk, value), value(&reference()), "{formula}");
}

#[test]
fn polynomial_moments() {
    agree(
        500,
        Style::Polynomial,
        &[Method::Moments],
        values,
        |generator| generator.moment(3, false),
    );
}

#[test]
fn any_moment() {
    agree(
        700,
        Style::Any,
        &[Method::Moments, Method::Convolution, Method::Walk],
        values,
        |generator| generator.moment(3, false),
    );
}

#[test]
fn any_value() {
    agree(400, Style::Any, &[Method::Moments], values, |generator| {
        generator.number(3, false)
    });
}

#[test]
fn any_distribution() {
    agree(
        500,
        Style::Any,
        &[Method::Convolution, Method::Walk],
        points,
        |generator| generator.number(2, true),
    );
}

#[test]
fn verdicts_on_random_conditions() {
    let mut seen = std::collections::BTreeSet::new();
    for seed in seeds(400) {
        let mut generator = Generator::new(seed, Style::Any);
        let design = generator.design();
        let (sizes, arms) = generator.small_shape(&design);
        let csv = generator.table(&sizes, arms, design.contains("clustered"));
        let binder = generator.binder(1, false);
        let check = match generator.random.u8(..3) {
            0 => format!(
                "{0} == {0} + {1} * {2}",
                generator.number(2, true),
                generator.number(0, true),
                generator.number(0, true)
            ),
            1 => format!(
                "{} or {}",
                generator.truth(2, true),
                generator.truth(1, true)
            ),
            _ => format!("{}^2 >= 0", generator.number(2, true)),
        };
        let text = format!("claim c design {design} for {binder} check {check}");
        let both = [fast(), reference()];
        let [fast, slow] = both
            .each_ref()
            .map(|options| support::check(&table(&csv), &text, options));
        if ![fast.verdict, slow.verdict].contains(&neyman::Verdict::Incomplete) {
            assert_eq!(
                (fast.verdict, fast.steps),
                (slow.verdict, slow.steps),
                "seed {seed}\n{text}\n{csv}"
            );
            seen.extend(is_the_engines_own(&both[0]).then(|| fast.verdict.word()));
        }
    }
    assert_eq!(
        Vec::from_iter(seen),
        ["holds", "refuted", "skipped", "undefined"]
    );
}

/// Statistics that take each path of the compiled walk and of the convolution.
const STATISTICS: [&str; 9] = [
    "E((D - 1)^40)",
    "Pr(t_squared >= 1/2 | V_neyman > 0)",
    "E(abs(D - 1))",
    "Pr(abs(D_S) >= abs(observed(D_S)))",
    "E(max(Y[k] for k in units if T[k, treated] == 1))",
    "Var(floor(D / 7))",
    "Pr((D - tau)^2 <= 4 * V_neyman)",
    "E(D / (1 + V_neyman))",
    "Pr(sum(Y[k] * T[k, treated] for k in units) * sum(Y[k] * T[k, control] for k in units) > D)",
];

#[test]
fn the_walk_is_exact_at_the_edges_of_each_integer_width() {
    let mut walked = 0;
    // Products of two, three or four totals, summed over a batch or not, cross 2^63 or 2^127 at these.
    let stride = if support::is_thorough() { 1 } else { 3 };
    for (seed, bits) in (10..=34)
        .chain(52..=65)
        .chain(116..=128)
        .enumerate()
        .step_by(stride)
    {
        let mut generator = Generator::new(seed as u64, Style::Any);
        let mut cell =
            || (BigInt::from(generator.pick(&[1, 1, 1, -1])) << bits) - generator.random.u8(..3);
        let rows: String = (0..6)
            .map(|unit| format!("{},{},{}\n", cell(), cell(), unit % 2))
            .collect();
        let table = table(&format!("y0,y1,Z\n{rows}"));
        for statistic in STATISTICS {
            let (question, options) = (
                support::question(statistic, "balanced"),
                fast().preferring(Method::Walk),
            );
            let [fast, slow] =
                [&options, &reference()].map(|options| values(&table, &question, options));
            assert!(is_the_engines_own(&options), "{statistic}");
            walked += usize::from(options.progress.methods().contains(&Method::Walk));
            assert!(
                fast.is_some() && fast == slow,
                "{statistic} at 2^{bits}: {fast:?} against {slow:?}"
            );
        }
    }
    assert!(walked * stride >= 250, "only {walked} were walked");
}

#[test]
fn totals_that_just_fit_and_just_overflow_compare_exactly() {
    for bits in [63, 127] {
        for slack in -2..=2 {
            // One arm's total ranges up to 2^bits + slack, and its weights share no factor.
            let top: BigInt = (BigInt::from(1) << bits) + slack - 3;
            let table = table(&format!("y0,y1\n0,{top}\n0,1\n0,2\n5,0\n7,0\n"));
            let total = "sum(Y[k] * T[k, treated] for k in units)";
            for formula in [
                format!("Pr({total} > 3 and count(units, control) != sum(Y[k] for k in units))"),
                format!("E(max({total}, 4 - sum(Y[k] for k in units)))"),
            ] {
                assert_walked(&table, &formula, "bernoulli");
            }
        }
    }
}

/// Large enough to be cut into tasks and to need heads as well as tabulated tails.
#[test]
fn a_walk_in_many_tasks_matches_a_plain_loop() {
    let outcomes: Vec<i64> = (0..20).map(|unit| (unit * unit * 37 + 11) % 101).collect();
    let csv = format!(
        "y0,y1\n{}",
        outcomes
            .iter()
            .map(|outcome| format!("{outcome},{outcome}\n"))
            .collect::<String>()
    );
    let hits = (0u32..1 << 20)
        .filter(|treated| treated.count_ones() == 10)
        .filter(|treated| {
            let own = || {
                outcomes
                    .iter()
                    .enumerate()
                    .filter(|(unit, _)| treated >> unit & 1 == 1)
                    .map(|(_, outcome)| outcome)
            };
            own().sum::<i64>().pow(2) > 7 * own().map(|outcome| outcome * outcome).sum::<i64>()
        });
    let expected = neyman::BigRational::new(hits.count().into(), 184_756.into()).to_string();
    let formula = "Pr(sum(Y[k] * T[k, treated] for k in units)^2 > 7 * sum(Y[k]^2 * T[k, treated] for k in units))";
    for threads in [1, 4] {
        let options = support::options(Engine::Auto, threads);
        assert_eq!(
            support::eval(&table(&csv), formula, "balanced", &options).unwrap(),
            expected
        );
        assert!(options.progress.methods().contains(&Method::Walk));
    }
}

#[test]
fn walks_across_cells_and_arms_match_the_reference() {
    for (seed, (sizes, arms)) in [
        (&[9][..], 3),
        (&[4, 5, 4], 2),
        (&[13], 2),
        (&[4, 4], 3),
        (&[7], 4),
    ]
    .into_iter()
    .enumerate()
    {
        let table = table(&Generator::new(seed as u64, Style::Any).table(sizes, arms, false));
        assert_walked(
            &table,
            "E(abs(D) + max(D, sum(Y[k]^2 for k in units) / 50))",
            "balanced",
        );
    }
}

#[test]
fn convolutions_match_the_reference() {
    let mut convolved = 0;
    for seed in seeds(60) {
        let mut generator = Generator::new(seed, Style::Any);
        let (sizes, arms) = generator.pick(&[
            (&[2, 3, 4][..], 2),
            (&[9], 2),
            (&[3, 3, 2, 2], 2),
            (&[4, 3], 3),
            (&[6], 3),
            (&[5], 4),
        ]);
        let design = generator.pick(&["balanced", "fixed", "balanced complete", "bernoulli(1/3)"]);
        let statistic = generator.pick(&[
            "sum(position(k) * Y[k] * T[k, treated] for k in units)",
            "sum(Y[k] for k in units)^2",
            "abs(sum(Y[k] for k in units) - 3)",
            "sum(abs(sum(Y[k] for k in c)) for c in blocks)",
            "D_S",
        ]);
        let (table, question) = (
            table(&generator.table(sizes, arms, false)),
            support::question(statistic, design),
        );
        let options = fast();
        assert_eq!(
            points(&table, &question, &options),
            points(&table, &question, &reference()),
            "seed {seed}"
        );
        convolved += u64::from(options.progress.methods().contains(&Method::Convolution));
    }
    assert!(
        convolved > seeds(60).end / 2,
        "only {convolved} were convolved"
    );
}

/// Counts here fill several machine words, and no walk could reach them.
#[test]
fn large_convolutions_match_binomial_coefficients() {
    let binomial = |top: u32, chosen: u32| {
        (0..chosen).fold(BigInt::from(1), |product, index| {
            product * (top - index) / (index + 1)
        })
    };
    let ratio = |top, bottom| neyman::BigRational::new(top, bottom).to_string();
    let treated_total = "sum(Y[k] * T[k, treated] for k in units)";
    // A step of 1 is dense; with one pair far from the rest, the same counts are sparse.
    for far in ["1", "1000000000000"] {
        let pairs: String = (0..150)
            .map(|pair| format!("{pair},0,0\n{pair},1,1\n"))
            .collect();
        let table = table(&format!("block,y0,y1\n{pairs}x,0,0\nx,{far},{far}\n"));
        let ways = if far == "1" {
            binomial(151, 70)
        } else {
            binomial(150, 70)
        };
        assert_eq!(
            by(Method::Convolution, |options| support::eval(
                &table,
                &format!("Pr({treated_total} == 70)"),
                "balanced",
                options
            ))
            .unwrap(),
            ratio(ways, BigInt::from(2).pow(151))
        );
        let table = support::table(&format!(
            "y0,y1\n{}{}{far},{far}\n",
            "1,1\n".repeat(90),
            "0,0\n".repeat(109)
        ));
        let ones = if far == "1" { 91 } else { 90 };
        let ways = binomial(ones, 40) * binomial(109, 60);
        assert_eq!(
            by(Method::Convolution, |options| support::eval(
                &table,
                &format!("Pr({treated_total} == 40)"),
                "balanced",
                options
            ))
            .unwrap(),
            ratio(ways, binomial(200, 100))
        );
    }
}

#[test]
fn output_is_the_same_on_one_and_four_threads() {
    let paper = [neyman::Claims::load("hss2015").unwrap()];
    let mut names: Vec<_> = paper[0].claim_names().collect();
    fastrand::Rng::with_seed(1).shuffle(&mut names);
    names.truncate(costly(names.len()));
    let to_repair = neyman::Claims::select(&paper, &names).unwrap();
    let many_blocks =
        table(&Generator::new(3, Style::Any).table(&[6, 7, 8, 9].repeat(25), 3, false));
    let small = table(&Generator::new(4, Style::Any).table(&[7, 9], 2, false));
    let [one, four] = [1, 4].map(|threads| {
        let options = support::options(Engine::Auto, threads);
        [
            neyman::check(&many_blocks, &paper, &options)
                .unwrap()
                .render(Format::Json),
            neyman::repair(&to_repair, neyman::Scope::new(6, 3), &options)
                .unwrap()
                .render(Format::Json),
            neyman::dist(
                &small,
                &support::question("D / (1 + V_neyman)", "balanced"),
                &options,
            )
            .unwrap()
            .render(Format::Json),
        ]
        .map(Result::unwrap)
    });
    assert!(one == four && one[1].contains("\"diff\""));
}
