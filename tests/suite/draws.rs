//! Draws: known answers, their meaning case by case, proofs up to a size, and bad input.

use itertools::Itertools;
use neyman::{Claims, Error, Options, Question, Scope, Table, Verdict};
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::support::{
    OTHER_FILES, SAMPLES, check, claims, fast, is_for_all_sizes, prove, reference, table,
    table_with,
};

const DRAWS: &str = "
    use basics
    draw start(K) from j in 1..K
    let p(k) = x[k] / total(x, units)
    let in_sample(f, d, m) = sum(f(d[i]) for i in 1..m)
    let expanded(k) = v[k] / p(k)
    let centred(k) = v[k] - mean(v, units)
    let sign(a) = if a > 0 then 1 else if a < 0 then -1 else 0
";

fn population(rows: impl IntoIterator<Item = (i64, i64)>) -> Table {
    let rows = rows.into_iter().map(|(v, x)| format!("0,1,{v},{x}\n"));
    table(&format!("y1,y2,v,x\n{}", rows.format("")))
}

fn four() -> Table {
    population([(1, 1), (3, 2), (4, 3), (9, 4)])
}

fn ask(
    table: &Table,
    more: &str,
    asked: &str,
    design: &str,
    options: &Options,
) -> Result<String, Error> {
    let question = Question::new(asked)
        .with_design(design)
        .with_claims(Claims::parse(
            "test.claims",
            format!("{SAMPLES} {DRAWS} {more}"),
        )?);
    Ok(neyman::eval(table, &question, options)?.value.to_string())
}

/// The value or the error, which both evaluators must give.
fn answer_under(design: &str, more: &str, asked: &str) -> String {
    let [fast, slow] = [fast(), reference()].map(|options| {
        ask(&four(), more, asked, design, &options).unwrap_or_else(|error| error.to_string())
    });
    assert_eq!(fast, slow, "{asked}");
    fast
}

fn answer(more: &str, asked: &str) -> String {
    answer_under("balanced complete", more, asked)
}

#[test]
fn known_answers() {
    for (estimate, mean, variance) in [
        ("in_sample(expanded, pps, 2) / 2", "17", "131/12"),
        (
            "(expanded(raj[1]) + v[raj[1]] + expanded(raj[2]) * (1 - p(raj[1]))) / 2",
            "17",
            "365/48",
        ),
        (
            "total(x, units) * in_sample(v, mid, 2) / in_sample(x, mid, 2)",
            "17",
            "1187/126",
        ),
        (
            "2 * sum(v[k] for k in units if mod(position(k) - start(2), 2) == 0)",
            "17",
            "49",
        ),
        (
            "n / 6 * sum(centred(perm[k]) * centred(perm[l]) for k in units, l in units if abs(position(k) - position(l)) == 1) / sum(centred(k)^2 for k in units)",
            "-1/3",
            "51788/521667",
        ),
    ] {
        assert_eq!(answer("", &format!("E({estimate})")), mean);
        assert_eq!(answer("", &format!("Var({estimate})")), variance);
    }
}

/// Each value is worked out by hand from v = 1, 3, 4, 9 and x = 1, 2, 3, 4.
#[test]
fn what_a_draw_means() {
    for (more, asked, expected) in [
        ("", "Pr(start(2) == start(1 + 1))", "1"),
        ("", "Pr(start(2) == start(3))", "1/3"),
        // If `start(2)` is 2, the outer draw is that same one.
        ("", "E(start(start(2)))", "3/2"),
        ("", "E(start(start(3) + 3))", "3"),
        ("", "Pr(srs[start(2)] == srs[1])", "1/2"),
        ("", "E(v[srs[2]] | x[srs[1]] == 4)", "8/3"),
        ("", "Var(E(v[srs[2]] | srs[1]))", "139/144"),
        (
            "draw up[i in 1..2] from j in 1..3 if i == 1 or j >= up[1] with replacement",
            "E(up[2])",
            "5/2",
        ),
        (
            "draw s from a in arms",
            "E(sum(y[k, s] for k in units))",
            "2",
        ),
        ("draw c from d in blocks", "E(size(c))", "4"),
        // The member is passed by value, and is not drawn again inside the moment.
        (
            "let chance(k) = Pr(k == raj[1] or k == raj[2])",
            "E(sum(v[raj[i]] / chance(raj[i]) for i in 1..2))",
            "17",
        ),
        ("draw seen from k in units if Y[k] == 1", "E(Y[seen])", "1"),
        // A draw that nothing reads is not made.
        (
            "draw none from k in units if false",
            "E(if n > 9 then v[none] else 1)",
            "1",
        ),
    ] {
        assert_eq!(answer(more, asked), expected, "{asked}");
    }
}

#[test]
fn a_design_follows_the_draws_that_it_reads_and_given_conditions_both() {
    let sized = "weighted(if count(units, treated) == start(2) then 1 else 0) complete";
    assert_eq!(answer_under(sized, "", "E(start(2))"), "3/2");
    assert_eq!(answer_under(sized, "", "assignments"), "10");
    assert_eq!(
        answer_under(
            "bernoulli(start(2) / 4) complete",
            "",
            "E(count(units, treated))"
        ),
        "3/2"
    );
    // Four assignments treat one unit, and six treat two.
    let given = "bernoulli complete given count(units, treated) == start(2)";
    assert_eq!(answer_under(given, "", "E(start(2))"), "8/5");
}

#[test]
fn the_new_words_stay_free_as_names() {
    let more =
        "let draw = 2 let from = 3 let by = 5 let with = 7 let replacement = 11 let naturals = 13
        draw d[i in 1..draw] from from in 1..by if from < with by by with replacement";
    assert_eq!(
        answer(
            more,
            "draw * from * by * with * replacement * naturals + E(d[2])"
        ),
        "30033"
    );
}

#[test]
fn data_hides_a_draw_of_a_file_that_is_used() {
    let table = table("y1,y2,perm\n0,0,5\n0,0,6\n");
    let text = "use sampling data perm[units] claim c check total(perm, units) == sum(perm[k] for k in units) == 11";
    assert_eq!(check(&table, text, &fast()).verdict, Verdict::Holds);
}

#[test]
fn bad_input_names_the_draw_and_the_cause() {
    for (more, design, asked, words) in [
        (
            "draw d[i in naturals] from k in units if k != d[i + 1]",
            "",
            "E(v[d[1]])",
            ["`d`", "circle"],
        ),
        (
            "draw d from k in units if k != d",
            "",
            "E(v[d])",
            ["`d`", "circle"],
        ),
        (
            "draw d(K)[i in naturals] from j in 1..K by d(K + 1)[1]",
            "",
            "1",
            ["`d`", "circle"],
        ),
        (
            "draw d[i in naturals] from j in 1..2 by E(d[i - 1])",
            "",
            "1",
            ["`d`", "circle"],
        ),
        (
            "draw d from k in units by 1 + Y[k]",
            "bernoulli(1 / (1 + x[d]))",
            "E(Y[d])",
            ["`d`", "circle"],
        ),
        (
            "draw d from k in units by v[k] - 2",
            "",
            "E(v[d])",
            ["`d`", "negative weight"],
        ),
        (
            "draw d from k in units by 0",
            "",
            "E(v[d])",
            ["`d`", "all zero"],
        ),
        ("", "", "E(v[srs[5]])", ["`srs[5]`", "nothing left to draw"]),
        ("", "", "E(v[srs[0]])", ["`srs[0]`", "no such entry"]),
        (
            "",
            "",
            "E(median(v[wr[i]] for i in 1..40))",
            ["`wr`", "too many outcomes"],
        ),
        (
            "let last(f, i) = f[i - 1] draw d[i in naturals] from j in 1..9 by last(d, i)",
            "",
            "1",
            ["`d`", "its own law"],
        ),
        (
            "draw d from j in 1..2 by j + Var(Y[srs[1]])",
            "",
            "E(E(d | d under bernoulli))",
            ["`d`", "another design"],
        ),
        (
            "claim c assume start(2) > 0 for m in 1..2 given start(2) >= m check true",
            "",
            "1",
            ["design", "before the names"],
        ),
        ("", "", "v[srs[1]]", ["`srs`", "random"]),
        (
            "",
            "",
            "observed(v[srs[1]])",
            ["`srs`", "no observed value"],
        ),
        ("", "", "E(v[srs])", ["`srs`", "sequence"]),
        ("", "", "E(start(2)[1])", ["`start`", "one draw"]),
        (
            "draw v[i in naturals] from k in units",
            "",
            "E(v[1])",
            ["`v`", "both a draw and"],
        ),
        (
            "",
            "",
            "sum(1 for i in naturals)",
            ["`naturals`", "only a claim's own `for`"],
        ),
    ] {
        for options in [fast(), reference()] {
            let design = if design.is_empty() {
                "balanced"
            } else {
                design
            };
            let error = ask(&four(), more, asked, design, &options)
                .unwrap_err()
                .to_string();
            assert!(
                words.iter().all(|word| error.contains(word)),
                "{asked}: {error}"
            );
        }
    }
}

#[test]
fn the_work_grows_with_the_outcomes_or_less() {
    let mut options = reference();
    options.max_assignments = Some(600);
    let units = |count: i64| population((1..=count).map(|k| (k, 1)));
    assert_eq!(
        ask(&units(25), "", "E(v[raj[2]])", "balanced", &options).unwrap(),
        "13"
    );
    // The values 1 to n have the variance (n² - 1) / 12, and without replacement (n - m) / (n - 1) of that.
    let variance = |draw: &str| {
        ask(
            &units(1_001),
            "",
            &format!("Var(in_sample(v, {draw}, 101))"),
            "balanced",
            &fast(),
        )
        .unwrap()
    };
    assert_eq!(
        [variance("pps"), variance("srs")],
        [(101 * 83_500).to_string(), (101 * 75_150).to_string()]
    );
}

/// The permutations of n with k inversions are counted by the coefficients of (1)(1 + q)…(1 + … + qⁿ⁻¹).
#[test]
fn kendalls_test_on_twelve_distinct_scores_is_within_the_default_limits() {
    let mut counts = vec![1u64];
    for size in 2..=12 {
        counts = (0..counts.len() + size - 1)
            .map(|k| {
                (0..size.min(k + 1))
                    .filter_map(|back| counts.get(k - back))
                    .sum()
            })
            .collect();
    }
    let expected = BigRational::new(
        BigInt::from(counts[..=20].iter().sum::<u64>()),
        counts.iter().sum::<u64>().into(),
    );
    let table = population((1..=12).map(|k| (7 * k % 13, 5 * k % 13)));
    let asked = "Pr(sum(sign(x[k] - x[l]) * sign(v[perm[k]] - v[perm[l]]) for k in units, l in units) / 2 >= 66 - 2 * 20)";
    assert_eq!(
        ask(&table, "", asked, "balanced", &fast()).unwrap(),
        expected.to_string()
    );
}

#[test]
fn des_raj_and_midzuno_are_proved_for_real_sizes_and_two_errors_are_refuted() {
    let report = |name: &str| {
        OTHER_FILES
            .claims
            .iter()
            .find(|claim| claim.name == name)
            .unwrap()
    };
    for name in ["des_raj_mean", "midzuno_ratio"] {
        assert_eq!(report(name).verdict, Verdict::Proved);
        assert!(report(name).covers.as_ref().unwrap().max_units >= Some(5));
    }
    for name in ["srswr_with_correction", "srs_ratio"] {
        let witness = report(name).witness.as_ref().unwrap();
        assert_eq!(witness.table.as_ref().unwrap().lines().count(), 1 + 2);
        assert!(witness.replay.is_some());
    }
}

#[test]
fn a_claim_without_arms_is_held_to_one_unit_and_shows_its_draws() {
    let text = format!("{SAMPLES} {DRAWS} claim c check Pr(wr[1] == wr[2]) < 1");
    let report = prove(&text, Scope::default());
    assert_eq!(
        report
            .witness
            .as_ref()
            .unwrap()
            .table
            .as_ref()
            .unwrap()
            .lines()
            .count(),
        1 + 1
    );
    let smallest = table_with(report.witness.unwrap().table.as_ref().unwrap(), |options| {
        options.population = true
    });
    assert_eq!(
        check(&smallest, &text, &reference()).verdict,
        Verdict::Refuted
    );

    let witness = check(
        &four(),
        &format!("{SAMPLES} {DRAWS} claim c check v[srs[3]] + v[srs[1]] < 13"),
        &fast(),
    )
    .witness
    .unwrap();
    assert_eq!(
        witness.draws.iter().map(ToString::to_string).collect_vec(),
        ["srs[3] = unit 3", "srs[1] = unit 4"]
    );
    assert!(witness.assignment.is_none() && witness.replay.is_some());
}

#[test]
fn a_weight_that_may_be_zero_is_not_taken_as_positive() {
    // Were every unit possible, the assumption would make all the values 0.
    let text = format!(
        "{SAMPLES} {DRAWS} claim c assume all(x[k] >= 0 for k in units) and total(x, units) > 0 assume v[pps[1]] == 0 check total(v, units) == 0"
    );
    assert_ne!(prove(&text, Scope::new(3, 2)).verdict, Verdict::Proved);
}

#[test]
fn a_bound_on_the_naturals_is_stated() {
    let text =
        format!("{SAMPLES} {DRAWS} claim c for m in naturals check E(max(start(m), 5)) == 5");
    let report = prove(&text, Scope::new(2, 2));
    assert!(!is_for_all_sizes(&report));
    assert_eq!(report.covers.unwrap().max_natural, Some(4));
    assert!(check(&four(), &text, &fast()).notes[0].contains("up to 4"));
    let with_reals = text.replace("naturals check", "naturals, a in reals check a * 0 +");
    assert!(check(&four(), &with_reals, &fast()).notes[0].contains("up to 4"));
    let mut options = fast();
    options.max_natural = Some(6);
    assert_eq!(check(&four(), &text, &options).verdict, Verdict::Refuted);
    assert_eq!(
        neyman::prove(&[claims(&text)], Scope::new(2, 2), &options)
            .unwrap()
            .claims[0]
            .verdict,
        Verdict::Refuted
    );
}
