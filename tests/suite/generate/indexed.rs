//! Seeded sums over several indices, and tables with unequal blocks and nested clusters.

use fastrand::Rng;
use itertools::Itertools;

use super::further::Case;

/// The declarations that these sums use.
pub const PRELUDE: &str = "data x[units] data w[blocks] data h[clusters] data g[units] in 0..1 \
    data a[arms] data A[units, units] data B[arms, arms]\n";

type Words = &'static [&'static str];

/// A design, and the number of arms that it needs, if any.
pub fn design(random: &mut Rng, seed: u64) -> (String, Option<usize>) {
    let schemes = [
        ("fixed", None),
        ("balanced", None),
        ("bernoulli", None),
        ("any", Some(2)),
        ("bernoulli([1/2, 1/3, 1/6])", Some(3)),
        ("balanced(2/5)", Some(2)),
        ("fixed", Some(2)),
    ];
    let (scheme, arms) = schemes[seed as usize % schemes.len()];
    let level = pick(
        random,
        &[
            "blocked",
            "complete",
            "clustered",
            "clustered within blocks",
        ],
    );
    (format!("{scheme} {level}"), arms)
}

pub fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// A sum of a product, in which at most so many factors are random.
pub fn sum(random: &mut Rng, random_factors: usize) -> String {
    // Each has the units and the arms that its factors may read, and some factors of its own.
    let shapes: [(&str, Words, Words, Words); 11] = [
        ("k in units", &["k"], &[], &["position(k)", "w[block(k)]"]),
        ("k in units, l in units", &["k", "l"], &[], &["A[l, k]"]),
        ("k in units, l in units if k != l", &["k", "l"], &[], &[]),
        (
            "c in blocks, k in c, l in c",
            &["k", "l"],
            &[],
            &["w[c]", "1 / size(c)"],
        ),
        (
            "k in units, l in units if block(k) != block(l)",
            &["k", "l"],
            &[],
            &[],
        ),
        (
            "k in units, l in cluster(k) if k != l",
            &["k", "l"],
            &[],
            &["h[cluster(l)]"],
        ),
        ("e in clusters, k in e", &["k"], &[], &["h[e]", "size(e)"]),
        (
            "c in blocks, e in clusters(c), k in e",
            &["k"],
            &[],
            &["1 / size(clusters(c))"],
        ),
        ("s in arms, k in units", &["k"], &["s"], &["a[s]"]),
        (
            "k in units, s in arms, t in arms if s != t",
            &["k"],
            &["s", "t"],
            &["B[s, t]"],
        ),
        (
            "k in units, s in arms if s != arm(1)",
            &["k"],
            &["s"],
            &["B[s, arm(2)]"],
        ),
    ];
    let (binders, units, arms, own) = shapes[random.usize(..shapes.len())];
    let arms = if arms.is_empty() {
        &["arm(1)", "arm(2)"]
    } else {
        arms
    };
    let mut factors = Vec::new();
    for at in 0..random_factors + random.usize(1..3) {
        let (k, l, s) = (pick(random, units), pick(random, units), pick(random, arms));
        factors.push(match (at < random_factors, random.u8(..6)) {
            (true, 0) => format!("Y[{k}]"),
            (true, _) => format!("T[{k}, {s}]"),
            (false, 0) => format!("x[{k}]"),
            (false, 1) => format!("g[{k}]"),
            (false, 2) => format!("A[{k}, {l}]"),
            (false, 3 | 4) if !own.is_empty() => pick(random, own).to_owned(),
            (false, _) => format!("y[{k}, {s}]"),
        });
    }
    format!("sum({} for {binders})", factors.join(" * "))
}

/// A table of these blocks, each a list of its clusters' sizes, and a listed design that keeps clusters whole.
/// `cell` gives a column's number from its name and its indices, of which a unit is the row.
pub fn case(
    blocks: &[Vec<usize>],
    arms: usize,
    listed: &[Vec<usize>],
    cell: &mut dyn FnMut(&str, usize, usize) -> String,
) -> Case {
    let clusters = (blocks.iter().enumerate()).flat_map(|(block, sizes)| {
        sizes
            .iter()
            .enumerate()
            .map(move |(place, &size)| (block, place, size))
    });
    let rows = clusters
        .enumerate()
        .flat_map(|(cluster, (block, place, size))| vec![(block, cluster, place); size])
        .collect_vec();
    let mut columns: Vec<(String, Vec<String>)> = Vec::new();
    for (name, labels) in [
        ("x", 0),
        ("g", 0),
        ("y", arms),
        ("A_", rows.len()),
        ("v_", 4),
    ] {
        for label in usize::from(labels > 0)..=labels {
            let header = if label == 0 {
                name.to_owned()
            } else {
                format!("{name}{label}")
            };
            columns.push((
                header,
                (1..=rows.len())
                    .map(|unit| cell(name, unit, label))
                    .collect(),
            ));
        }
    }
    for s in 1..=arms {
        let of_pairs = (1..=arms)
            .map(|t| (format!("B_{s}_{t}"), cell("B_", s, t)))
            .collect_vec();
        let of_arm = ["a_", "p_", "g_"].map(|name| (format!("{name}{s}"), cell(name, s, 0)));
        columns.extend(
            of_pairs
                .into_iter()
                .chain(of_arm)
                .map(|(header, number)| (header, vec![number; rows.len()])),
        );
    }
    let mut csv = format!(
        "block,cluster,treatment,w,h,{}\n",
        columns.iter().map(|(header, _)| header).join(",")
    );
    for (unit, (block, cluster, place)) in rows.iter().enumerate() {
        let numbers = columns.iter().map(|(_, numbers)| &numbers[unit]).join(",");
        csv += &format!(
            "b{block},c{cluster},{},{},{},{numbers}\n",
            1 + place % arms,
            3 * block + 2,
            cluster * cluster + 1
        );
    }
    let line = |arms: &Vec<usize>| {
        rows.iter()
            .map(|(_, cluster, _)| arms[cluster % arms.len()])
            .join(",")
            + "\n"
    };
    let assignments = format!(
        "{}\n{}",
        (1..=rows.len()).join(","),
        listed.iter().map(line).join("")
    );
    Case { csv, assignments }
}

/// Two or three unequal blocks, each with a cluster for every arm, and random numbers.
pub fn random_case(random: &mut Rng, arms: usize) -> Case {
    let blocks = (0..random.usize(2..4))
        .map(|block| {
            (0..arms.max(3) + block)
                .map(|_| random.usize(1..3))
                .collect_vec()
        })
        .collect_vec();
    let listed = (0..5)
        .map(|_| (0..13).map(|_| random.usize(1..=arms)).collect_vec())
        .collect_vec();
    case(&blocks, arms, &listed, &mut |name, _, _| match name {
        "g" => random.i64(0..2).to_string(),
        _ => random.i64(-4..9).to_string(),
    })
}
