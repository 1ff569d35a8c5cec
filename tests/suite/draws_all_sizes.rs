//! Proofs for all sizes of claims about draws. The reference evaluator, which lists outcomes, is the judge.

use fastrand::Rng;
use itertools::Itertools;
use neyman::{Claims, Error, Table, Verdict};
use rayon::prelude::*;

use crate::support::{check, claims, costly_seeds, derived, enough, reference, seeds, table};

const PRELUDE: &str = "
data v[units] data x[units] data A[units, units] data take[blocks] in 1..n
draw srs[i in naturals] from k in units
draw again[i in naturals] from k in units with replacement
draw pps[i in naturals] from k in units by x[k] with replacement
draw ppswor[i in naturals] from k in units by x[k]
draw few(K)[i in 1..K] from k in units with replacement
draw perm[l in units] from k in units
draw shuffle(c)[l in c] from k in c
draw psu[i in naturals] from c in blocks
draw large[i in naturals] from c in blocks by size(c) with replacement
draw group[i in naturals] from h in clusters with replacement
draw inside(c)[j in naturals] from k in c
draw within(c)[j in naturals] from k in c by x[k] with replacement
draw one from k in units by x[k]
draw others(p)[i in naturals] from k in units if k != p
let bar(d, m) = sum(v[d[i]] for i in 1..m) / m
let deviation(k) = v[k] - E(v[srs[1]])
let inner_mean(c) = E(v[inside(c)[1]])
";

const POSITIVE: &str = "all(x[k] > 0 for k in units)";
const FITS: &str = "all(take[c] <= size(c) for c in blocks)";

/// Whether the prover for all sizes alone accepts the one claim.
fn is_accepted(claim: &str) -> bool {
    claims(&format!("{PRELUDE} claim c {claim}")).count_proved_for_all_sizes() == 1
}

fn one_of<'t>(random: &mut Rng, choices: &[&'t str]) -> &'t str {
    choices[random.usize(..choices.len())]
}

/// A drawn unit. Several read the same sequences, so that entries can coincide.
fn drawn_unit(random: &mut Rng, place: &str) -> String {
    let unit = one_of(
        random,
        &[
            "srs[#]",
            "srs[#]",
            "srs[#]",
            "again[#]",
            "pps[#]",
            "pps[#]",
            "few(m)[#]",
            "one",
            "perm[srs[#]]",
            "inside(psu[#])[1]",
            "inside(large[#])[1]",
            "within(psu[1])[#]",
            "within(block(srs[#]))[1]",
            "inside(group[#])[1]",
            "others(srs[#])[1]",
        ],
    );
    unit.replace('#', place)
}

/// A number that reads units: `@` and `$` stand for two of them.
fn of_units(random: &mut Rng, first: &str, second: &str) -> String {
    let number = one_of(
        random,
        &[
            "v[@]",
            "v[@]",
            "v[@] / x[@]",
            "v[@] * v[$]",
            "A[@, $]",
            "deviation(@)",
            "inner_mean(block(@))",
            "size(block(@)) * v[$]",
            "(if @ == $ then v[@] else 1)",
            "(if block(@) == block($) then 2 else 0)",
        ],
    );
    number.replace('@', first).replace('$', second)
}

fn statistic(random: &mut Rng) -> String {
    let mut at = |first: &str, second: &str| {
        let (first, second) = (drawn_unit(random, first), drawn_unit(random, second));
        of_units(random, &first, &second)
    };
    let (alone, summed, paired, last) = (at("1", "2"), at("i", "1"), at("i", "j"), at("m", "i"));
    let (permuted, staged) = (
        of_units(random, "perm[l]", "l"),
        of_units(random, "inside(psu[i])[j]", "inside(psu[1])[1]"),
    );
    match random.u8(..12) {
        0 | 1 => alone,
        2 | 3 => format!("sum({summed} for i in 1..m)"),
        4 => format!("sum(i * {summed} for i in 2..m)"),
        5 => {
            let filter = one_of(random, &["i != j", "i < j", "i >= j", "i == 1"]);
            format!("sum({paired} for i in 1..m, j in 1..m if {filter})")
        }
        6 => format!("sum({last} for i in 1..m - 1)"),
        7 => format!("sum({permuted} for l in units)"),
        8 => "sum(x[l] * v[shuffle(block(l))[l]] for l in units)".to_owned(),
        9 => format!("sum({staged} for i in 1..m, j in 1..take[psu[i]])"),
        10 => "sum(v[inside(c)[j]] / take[c] for c in blocks, j in 1..take[c])".to_owned(),
        _ => "sum(v[k] for i in 1..m, k in psu[i])".to_owned(),
    }
}

fn random_moment(random: &mut Rng) -> String {
    let (first, second) = (statistic(random), statistic(random));
    match random.u8(..8) {
        0..=3 => format!("E({first})"),
        4 => format!("Var({first})"),
        5 => format!("Cov({first}, {second})"),
        6 => format!("sum(Cov({first}, v[srs[t]]) for t in 1..m)"),
        _ => format!("E({first} * T[srs[1], arm(1)])"),
    }
}

/// Blocks of these sizes, in clusters of up to two units. `x` is at least `least`, and `take` up to `spare` over a size.
fn random_table(random: &mut Rng, sizes: &[usize], least: i64, spare: usize) -> Table {
    let units: usize = sizes.iter().sum();
    let pairs = (1..=units).map(|unit| format!("A_{unit}")).join(",");
    let mut csv = format!("block,cluster,take,x,v,y1,y2,{pairs}\n");
    for (block, &size) in sizes.iter().enumerate() {
        let take = random.usize(1..=units.min(size + spare));
        for unit in 0..size {
            let (cluster, x) = (100 * block + unit / 2, random.i64(least..5));
            let numbers = (0..units + 3).map(|_| random.i64(-9..20)).join(",");
            csv += &format!("{block},{cluster},{take},{x},{numbers}\n");
        }
    }
    table(&csv)
}

/// Whether the reference evaluator finds a claim true. It must not find it false or undefined.
fn is_confirmed(table: &Table, text: &str) -> bool {
    let mut options = reference();
    options.max_work = Some(500_000);
    let verdict = check(table, text, &options).verdict;
    assert!(
        !matches!(verdict, Verdict::Refuted | Verdict::Undefined),
        "{verdict:?}\n{text}"
    );
    verdict == Verdict::Holds
}

#[test]
fn closed_forms_of_random_moments_agree_with_the_reference_evaluator() {
    let confirmed = |&seed: &u64| {
        let random = &mut Rng::with_seed(seed);
        let moment = random_moment(random);
        let assumed = format!("{POSITIVE} and {FITS} and b >= 2 and n >= 2");
        let design = "bernoulli complete";
        match derived(&moment, claims(PRELUDE), design, "m in 1..b", &assumed) {
            Ok(found) => {
                let shapes: [&[usize]; 3] = [&[2, 3], &[1, 2, 1], &[2, 2]];
                let tables = shapes.map(|sizes| random_table(random, sizes, 1, 0));
                let holds = tables.map(|table| is_confirmed(&table, &found.source));
                holds.contains(&true)
            }
            Err(Error::NoClosedForm(_)) => false,
            Err(error) => panic!("seed {seed}: {error}\n{moment}"),
        }
    };
    let count = costly_seeds(80).into_par_iter().filter(confirmed).count();
    assert!(count > enough(50), "only {count} were confirmed");
}

#[test]
fn what_is_accepted_is_defined_on_the_smallest_tables() {
    let confirmed = |&seed: &u64| {
        let random = &mut Rng::with_seed(seed);
        let statistic = statistic(random);
        let domain = one_of(random, &["1..b", "1..b", "1..n", "1..b + 1", "1..3"]);
        let assumed = [
            POSITIVE,
            FITS,
            "b >= 2",
            "n >= 2",
            "all(x[k] >= 0 for k in units)",
        ];
        let assumed = assumed.iter().filter(|_| random.u8(..3) > 0);
        let claim = format!(
            "assume {} for m in {domain} check 0 * E({statistic}) == 0",
            assumed.chain(&["true"]).join(" and ")
        );
        is_accepted(&claim) && {
            let shapes: [&[usize]; 5] = [&[1], &[2], &[1, 1], &[1, 2], &[3]];
            let holds = shapes.map(|sizes| {
                let least = random.i64(-1..=1);
                let table = random_table(random, sizes, least, 1);
                is_confirmed(&table, &format!("{PRELUDE} claim c {claim}"))
            });
            holds.contains(&true)
        }
    };
    let count = seeds(150).into_par_iter().filter(confirmed).count();
    assert!(count > 20, "only {count} were confirmed");
}

#[test]
fn each_kind_of_claim_is_accepted_and_holds_on_a_table() {
    let random = &mut Rng::with_seed(1);
    let table = random_table(random, &[2, 3], 1, 0);
    for claim in [
        "check Var(v[srs[1]]) == Var(v[again[1]])",
        "for i in 1..n, k in units check Pr(srs[i] == k) == 1 / n",
        "assume n >= 2 for i in 1..n, j in 1..n if i != j \
         check Cov(v[srs[i]], v[srs[j]]) == -Var(v[srs[1]]) / (n - 1)",
        "assume n >= 2 for m in 1..n, k in units \
         check Var(sum(1 for i in 1..m if srs[i] == k)) == m / n * (1 - m / n)",
        "assume n >= 2 check Var(sum(1 for l in units if perm[l] == l)) == 1",
        "assume n >= 2 check Var(bar(srs, n)) == 0",
        "assume n >= 2 for k in units, l in units if k != l \
         check Pr(srs[2] == k | srs[1] == l) == 1 / (n - 1)",
        "for m in 1..n check Cov(bar(srs, m), bar(again, m)) == 0",
        "for m in 1..n, t in 1..m check Cov(bar(again, m), bar(again, t)) == Var(bar(again, m))",
        "for m in 2..n check Var(bar(srs, m)) <= Var(bar(again, m))",
        "check Cov(v[few(1)[1]], v[few(2)[1]]) == 0",
        "check Var(v[inside(psu[1])[1]]) == Var(inner_mean(psu[1])) \
         + sum(Var(v[inside(c)[1]]) for c in blocks) / b",
        "design balanced complete for s in arms \
         check E(Y[srs[1]] * T[srs[1], s]) == sum(y[k, s] for k in units) / (n * r)",
        "for m in 1..n check sum(i^2 for i in 1..m) == m * (m + 1) * (2 * m + 1) / 6",
        "for m in 1..n check sum(1 for i in 1..m, j in 1..m if i < j) == binom(m, 2)",
    ] {
        assert!(is_accepted(claim), "{claim}");
        let text = format!("{PRELUDE} claim c {claim}");
        assert!(is_confirmed(&table, &text), "{claim}");
    }
}

#[test]
fn what_is_false_or_undefined_on_some_table_is_not_accepted() {
    let zero = |premises: &str, value: &str| format!("{premises} check 0 * E({value}) == 0");
    for claim in [
        // An entry that may not exist.
        zero("for m in naturals", "bar(srs, m)"),
        zero("for m in 1..n + 1", "bar(srs, m)"),
        zero("for m in 1..n", "sum(v[srs[i + 1]] for i in 1..m)"),
        zero("for m in 1..n", "sum(v[srs[i]] for i in 0..m)"),
        zero("for m in 1..n", "v[again[m - 1]]"),
        zero("for m in 1..n", "v[again[m / 2]]"),
        zero("for m in 1..n", "v[few(m)[m + 1]]"),
        zero("for m in 1..n", "sum(v[few(m)[i]] for i in 1..n)"),
        zero("for m in 1..n", "size(psu[m])"),
        zero("", "v[srs[2]]"),
        zero("for p in units", "v[others(p)[1]]"),
        zero("assume n >= 2 for p in units", "v[others(p)[n]]"),
        zero("for c in blocks", "v[inside(c)[take[c]]]"),
        zero("for c in blocks, l in units", "v[shuffle(c)[l]]"),
        zero("", "sum(v[inside(psu[1])[j]] for j in 1..take[psu[1]])"),
        // Weights that may not be valid.
        zero("", "v[pps[1]]"),
        zero("assume all(x[k] >= 0 for k in units)", "v[one]"),
        zero("assume sum(x[k] for k in units) > 0", "v[one]"),
        zero("assume all(x[k] < 0 for k in units)", "v[one]"),
        // One sequence under two names.
        "for c in blocks check Cov(v[inside(c)[1]], v[inside(units)[1]]) == 0".to_owned(),
        "for m in naturals check Cov(v[few(m)[1]], v[few(1)[1]]) == 0".to_owned(),
        "check Cov(v[inside(large[1])[1]], v[inside(large[2])[1]]) == 0".to_owned(),
        // One place under two names.
        "for m in naturals check Cov(v[again[m]], v[again[1]]) == 0".to_owned(),
        "for m in naturals check sum(Cov(v[again[i]], v[again[1]]) for i in 1..m) == 0".to_owned(),
        // A moment draws afresh, and a condition changes the chances.
        "check E(v[srs[1]] * E(v[srs[1]])) == E(v[srs[1]]^2)".to_owned(),
        "for k in units given srs[1] == k check Pr(srs[1] == k) == 1 / n".to_owned(),
        format!("assume n >= 2 and {POSITIVE} check E(v[ppswor[2]]) == E(v[pps[2]])"),
        format!("assume n >= 2 and {POSITIVE} check E(v[ppswor[2]]) == E(v[srs[2]])"),
        // With no design there may be one unit, and a range may be empty.
        "for m in naturals check n >= 2".to_owned(),
        "for m in naturals check sum(1 for i in 3..m) == m - 2".to_owned(),
        "for m in naturals check sum(1 for i in 1..n - m) == n - m".to_owned(),
        "for m in naturals check sum(x[k]^2 + 1 for k in units, i in 2..m) > 0".to_owned(),
        "check sum(1 for l in units if perm[l] == l) == 1".to_owned(),
    ] {
        assert!(!is_accepted(&claim), "{claim}");
    }
}

/// Two independent entries agree with the chance 1 / n. Where the arguments are equal the pool runs out, and nothing reads it.
#[test]
fn an_entry_that_a_sum_leaves_out_adds_nothing() {
    let text = "draw d(c, e)[i in naturals] from k in units if c != e
        claim c for m in 1..n
        check E(sum(if d(c, e)[i] == d(e, c)[i] then 1 else 0 for i in 1..m, c in blocks, e in blocks if c != e))
           == m * b * (b - 1) / n - m * b";
    assert_eq!(claims(text).count_proved_for_all_sizes(), 0);
}

/// Each term is 0 up to 12 units, blocks or draws.
#[test]
fn a_variant_of_a_bundled_claim_that_fails_only_far_away_is_not_accepted() {
    let file = Claims::load("sampling").unwrap();
    let (own, definitions): (Vec<_>, Vec<_>) = (file.text().split("\n\n"))
        .map(str::trim)
        .partition(|item| item.starts_with("claim "));
    assert_eq!(file.count_proved_for_all_sizes(), 17);
    for term in [
        "binom(m, 13)",
        "sum(1 for i in 13..m)",
        "E(sum(variate[srswr[i]] for i in 1..m if i == 13))",
        "binom(n, 13) * E(variate[srs[1]])",
        "sum(binom(take[c], 13) for c in blocks)",
    ] {
        let reads_m = term.contains("(m,") || term.contains("..m");
        let variants = (own.iter())
            .filter(|claim| !reads_m || claim.contains("for m in"))
            .map(|claim| format!("{claim} + {term}"));
        let text = format!("{}\n{}", definitions.join("\n"), variants.format("\n"));
        assert_eq!(claims(&text).count_proved_for_all_sizes(), 0, "{term}");
    }
}

#[test]
fn derive_gives_short_forms_and_says_what_it_had_to_assume() {
    let sampling = || Claims::load("sampling").unwrap();
    let found =
        |moment, binders, assumed| derived(moment, sampling(), "balanced", binders, assumed);
    // By listing the samples of two from 1, 3, 4 and 9, with sizes 1, 2, 3 and 4.
    let four = table("variate,size_measure\n1,1\n3,2\n4,3\n9,4\n");
    for (moment, binders, assumed, added, value) in [
        (
            "Var(sample_mean(srs, m))",
            "m in 1..n",
            "",
            Some("n >= 2"),
            "139/48",
        ),
        (
            "Var(sample_mean(srswr, m))",
            "m in naturals",
            "",
            None,
            "139/32",
        ),
        (
            "Var(hansen_hurwitz(m))",
            "m in naturals",
            "measures_are_positive",
            None,
            "131/12",
        ),
    ] {
        let found = found(moment, binders, assumed).unwrap();
        assert_eq!(found.assumed.as_deref(), added);
        assert!(found.formula.len() < 150, "{}", found.formula);
        let text = format!(
            "use sampling\n{}\nclaim c for m in 2..2 check {} == {value} and {moment} == {value}",
            found.definitions.join("\n"),
            found.formula
        );
        assert!(is_confirmed(&four, &text), "{text}");
    }
    for (moment, binders, said) in [
        (
            "E(sample_mean(srs, m))",
            "m in naturals",
            "no more draws than members",
        ),
        ("E(variate[pps[1]])", "", "every weight is positive"),
        ("E(variate[ppswor[1]])", "", "`ppswor[1]`"),
    ] {
        let error = found(moment, binders, "").unwrap_err().to_string();
        assert!(error.contains(said), "{error}");
    }
}

#[test]
fn a_file_that_uses_sampling_keeps_its_own_short_names() {
    let text = "use designs use sampling use unequal data a[units, arms] data srs[units] \
                let perm = 2 let pps(k) = 1 \
                claim c check sum(srs[k] * pps(k) for k in units) * perm == 2 * total(srs, units)";
    assert_eq!(claims(text).count_proved_for_all_sizes(), 1);
}
