//! Seeded formulas over draws and assignments: the engine and the bounded prover against the reference evaluator.

use std::collections::BTreeMap;

use fastrand::Rng;
use neyman::{Error, Method, Options, Question, Scope, Table, Verdict};

use crate::support::{SAMPLES, check, claims, costly_seeds, enough, fast, prove, reference, table};

/// `seen` and `own` read the assignment. The designs read `j` and `pps`.
const DRAWS: &str = "
    draw some[i in 1..3] from k in units if x[k] != 1
    draw walk[i in naturals] from k in units if i == 1 or k != walk[i - 1] by x[k] with replacement
    draw other[i in naturals] from k in units if k != srs[1]
    draw seen[i in naturals] from k in units if T[k, arm(1)] == 1 with replacement
    draw own[i in naturals] from k in units by 1 + Y[k]^2
    draw psu[i in naturals] from c in blocks
    draw inside(c)[i in naturals] from k in c
    draw again(l)[i in naturals] from k in units by x[k] + x[l] with replacement
    draw j(K) from i in 1..K by i
    draw side from s in arms
    let chance(k) = Pr(k == raj[1] or k == raj[2])
";

const DESIGNS: [&str; 9] = [
    "balanced complete",
    "balanced complete",
    "balanced blocked",
    "bernoulli(1/3) complete",
    "bernoulli(j(2) / 3) complete",
    "weighted(T[pps[1], arm(1)] + count(units, arm(2))) complete",
    "balanced complete given srs[1] != wr[1]",
    "bernoulli complete given T[pps[1], arm(2)] == 1",
    "balanced complete given count(units, arm(1)) >= 2",
];

struct Writer {
    random: Rng,
    /// The sequences that this formula reads. Few, so that the reference evaluator is quick.
    sequences: [&'static str; 2],
    reads_arms: bool,
}

impl Writer {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let reads_arms = random.u8(..3) == 0;
        let all = [
            "srs",
            "srs",
            "srs",
            "wr",
            "wr",
            "pps",
            "pps",
            "raj",
            "mid",
            "some",
            "walk",
            "other",
            "inside(psu[1])",
            "again(srs[1])",
            "seen",
            "own",
            "seen",
            "own",
        ];
        let all = &all[..all.len() - if reads_arms { 0 } else { 4 }];
        let first = all[random.usize(..all.len())];
        let second = if random.bool() {
            first
        } else {
            all[random.usize(..all.len())]
        };
        Self {
            random,
            sequences: [first, second],
            reads_arms,
        }
    }

    fn pick<'t>(&mut self, choices: &[&'t str]) -> &'t str {
        choices[self.random.usize(..choices.len())]
    }

    fn unit(&mut self, indices: &[&str]) -> String {
        let sequences = self.sequences;
        let index = match self.random.u8(..8) {
            0 | 1 => self.pick(&["1", "2", "2", "j(2)"]),
            _ => self.pick(indices),
        };
        format!("{}[{index}]", self.pick(&sequences))
    }

    fn number(&mut self, depth: usize, indices: &[&str]) -> String {
        let [k, l] = [self.unit(indices), self.unit(indices)];
        if depth == 0 {
            return match self.random.u8(..if self.reads_arms { 12 } else { 8 }) {
                0..=2 => format!("v[{k}]"),
                3 => format!("v[{k}] / x[{k}]"),
                4 => format!("abs(v[{k}] - x[{l}])"),
                5 => format!("(if {k} == {l} then 2 else x[{k}])"),
                6 => format!("({} * x[{k}])", self.pick(indices)),
                7 => format!("chance({k})"),
                8 | 9 => format!("Y[{k}]"),
                10 => format!("T[{k}, side]"),
                _ => "count(units, arm(1))".to_owned(),
            };
        }
        let name = ["a", "c", "d"][depth - 1];
        let with_name = [indices, &[name, name, name]].concat();
        let inner = self.number(depth - 1, &with_name);
        let [a, b] = [0, 1].map(|_| {
            let depth = self.random.usize(..depth);
            self.number(depth, indices)
        });
        match self.random.u8(..16) {
            0..=3 => format!(
                "sum({inner} for {name} in 1..{})",
                self.pick(&["2", "2", "3", "j(2)"])
            ),
            4 => format!(
                "sum({inner} for {name} in 1..2 if v[{}] > 0)",
                self.unit(&[name])
            ),
            5 => format!("max({inner} for {name} in 1..2)"),
            6 | 7 => format!("({a} - {b})"),
            8 | 9 => format!("({a} * {b})"),
            10 => format!("({a} / (1 + {b}))"),
            11 => format!("({a})^2"),
            12 => format!("(if v[{k}] > v[{l}] then {a} else {b})"),
            13 => format!("({a} - E({b}))"),
            14 => format!("E({a} | {k})"),
            _ => format!("(0 * {a} + {b})"),
        }
    }

    fn formula(&mut self) -> String {
        if self.random.u8(..8) > 0 {
            let depth = self.random.usize(1..=2);
            return self.number(depth, &["1", "2"]);
        }
        let term = self.pick(&[
            "x[k] * v[perm[k]]",
            "abs(v[perm[k]] - v[perm[l]]) * x[l]",
            "(if v[perm[k]] < v[perm[l]] then x[k] - x[l] else 0)",
        ]);
        format!(
            "sum({term} for k in units, l in units{})",
            self.pick(&["", " if x[k] < x[l]", " if k != l", " if perm[k] != l"])
        )
    }

    fn table(&mut self) -> Table {
        let blocks = self.pick(&["111", "1111", "1122", "1122", "1112"]);
        let random = &mut self.random;
        let rows = blocks.chars().map(|block| {
            let size = if random.u8(..40) == 0 {
                random.i8(-1..=0)
            } else {
                random.i8(1..=3)
            };
            format!(
                "{block},{},{},{},{size}\n",
                random.i8(-2..=3),
                random.i8(0..=4),
                random.i8(-2..=4)
            )
        });
        table(&format!("block,y1,y2,v,x\n{}", rows.collect::<String>()))
    }

    fn design(&mut self) -> &'static str {
        match self.reads_arms {
            true => self.pick(&DESIGNS),
            false => self.pick(&[DESIGNS[0], DESIGNS[0], DESIGNS[0], DESIGNS[6]]),
        }
    }
}

/// A table, a design and two formulas.
fn case(seed: u64) -> (Table, &'static str, String, String) {
    let mut writer = Writer::new(seed);
    (
        writer.table(),
        writer.design(),
        writer.formula(),
        writer.formula(),
    )
}

/// The answer, or the kind of error; `None` if a limit is met.
fn kind(answer: Result<String, Error>) -> Option<String> {
    match answer {
        Ok(value) => Some(value),
        Err(Error::OverLimit(_)) => None,
        Err(Error::Undefined(_)) => Some("undefined".to_owned()),
        Err(Error::Usage(why)) => Some(why),
        Err(other) => panic!("{other}"),
    }
}

fn within_reach() -> Options {
    let mut options = reference();
    options.max_assignments = Some(4_000);
    options
}

#[test]
fn the_engine_agrees_with_the_reference_evaluator() {
    let (definitions, mut counts) = (
        claims(&format!("{SAMPLES} {DRAWS}")),
        BTreeMap::<String, usize>::new(),
    );
    for seed in costly_seeds(2_400) {
        let (table, design, f, g) = case(seed);
        let asked = match seed % 8 {
            0 => format!("E({f})"),
            1 | 2 => format!("Var({f})"),
            3 => format!("Cov({f}, {g})"),
            4 => format!("Pr({f} >= {g})"),
            5 => format!("E({f} | {g} > 1)"),
            _ => f,
        };
        let question = Question::new(&asked)
            .with_design(design)
            .with_claims(definitions.clone());
        let answer = |options: &Options| {
            kind(match seed % 8 {
                ..=5 => {
                    neyman::eval(&table, &question, options).map(|answer| answer.value.to_string())
                }
                _ => neyman::dist(&table, &question, options)
                    .map(|answer| format!("{:?}", answer.points)),
            })
        };
        let (Some(expected), options) = (answer(&within_reach()), fast()) else {
            continue;
        };
        assert_eq!(
            answer(&options).as_ref(),
            Some(&expected),
            "seed {seed}: {asked} under {design}"
        );
        let methods = options.progress.methods();
        if expected == "undefined" || methods.contains(&Method::Reference) {
            *counts
                .entry(
                    if expected == "undefined" {
                        "undefined"
                    } else {
                        "by reference"
                    }
                    .to_owned(),
                )
                .or_default() += 1;
            continue;
        }
        let kinds = [
            ("counted", methods.contains(&Method::Moments)),
            ("tallied", methods.contains(&Method::MergedStates)),
            (
                "a draw reads the assignment",
                asked.contains("seen") || asked.contains("own"),
            ),
            ("the design reads a draw", DESIGNS[4..6].contains(&design)),
        ];
        for (kind, _) in kinds.into_iter().filter(|(_, applies)| *applies) {
            *counts.entry(kind.to_owned()).or_default() += 1;
        }
    }
    assert_eq!(counts.remove("by reference"), None);
    assert!(
        counts.len() == 5 && counts.values().all(|&count| count >= enough(60)),
        "{counts:?}"
    );
}

#[test]
fn a_random_claim_gets_the_verdict_of_the_reference_evaluator() {
    let mut witnesses = 0;
    for seed in costly_seeds(400) {
        let (table, design, f, g) = case(seed);
        let text = format!("{SAMPLES} {DRAWS} claim c design {design} check {f} + 6 >= {g}");
        let expected = check(&table, &text, &within_reach()).verdict;
        if expected != Verdict::Incomplete {
            // The engine's witness is replayed, and a disagreement is an error.
            let report = check(&table, &text, &fast());
            assert_eq!(
                report.verdict, expected,
                "seed {seed}: {f} + 6 >= {g} under {design}"
            );
            witnesses += usize::from(
                report
                    .witness
                    .is_some_and(|witness| !witness.draws.is_empty() && witness.replay.is_some()),
            );
        }
    }
    assert!(witnesses >= enough(40), "{witnesses}");
}

/// Two formulas that differ in one sequence have the same moment for some pairs of sequences only.
#[test]
fn what_is_proved_with_unknowns_holds_on_tables() {
    let (mut proved, mut refuted) = (0, 0);
    for seed in costly_seeds(240) {
        let mut writer = Writer::new(seed);
        (writer.reads_arms, writer.sequences) = (false, ["first"; 2]);
        let f = writer.number(1, &["1", "2"]);
        let [a, b] = [0, 1].map(|_| writer.pick(&["srs", "wr", "pps", "raj", "mid", "other"]));
        let moment = writer.pick(&["E", "E", "Var"]);
        let (left, right) = (
            f.replace("first", a),
            f.replace("first", b)
                .replace("[2]", writer.pick(&["[2]", "[1]"])),
        );
        let claim = format!(
            "claim c assume n >= 3 and all(x[k] > 0 for k in units) check {moment}({left}) == {moment}({right})"
        );
        let text = format!("{SAMPLES} {DRAWS} {claim}");
        match prove(&text, Scope::new(3, 2)).verdict {
            Verdict::Proved => {
                let table = table("y1,y2,v,x\n0,0,7,2\n0,0,-3,11\n0,0,19,5\n");
                assert_eq!(
                    check(&table, &text, &reference()).verdict,
                    Verdict::Holds,
                    "{claim}"
                );
                proved += 1;
            }
            // The reference evaluator has replayed its witness.
            Verdict::Refuted => refuted += 1,
            _ => {}
        }
    }
    assert!(
        proved >= enough(20) && refuted >= enough(60),
        "{proved}, {refuted}"
    );
}
