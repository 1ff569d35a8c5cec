//! Seeded cases with `data`, clusters, vectors, ranks and the designs of unequal chances.

use itertools::Itertools;
use neyman::Table;

use super::{Generator, Kind, Style};
use crate::support::table;

/// The declarations that these formulas use.
pub const PRELUDE: &str = "data x[units] data w[blocks] data d[units, arms] data g[units] in 0..1 \
    data u[units, 1..2] data A[units, units] data h[clusters] \
    let total(f, c) = sum(f(k) for k in c) let square(k) = x[k]^2\n";

/// A table with every column of the prelude, and a listed design for it.
pub struct Case {
    pub csv: String,
    pub assignments: String,
}

impl Case {
    pub fn table(&self) -> Table {
        table(&self.csv)
            .with_assignments("listed", self.assignments.as_bytes())
            .unwrap_or_else(|error| panic!("{error}\n{}", self.assignments))
    }
}

impl Generator {
    /// A design, and the number of arms that it needs, if any.
    pub fn further_design(&mut self) -> (String, Option<usize>) {
        let level = self.pick(&[
            "blocked",
            "complete",
            "clustered",
            "clustered within blocks",
        ]);
        let members = if level.starts_with("clustered") {
            "k in clusters"
        } else {
            "k in units"
        };
        let rank = if level.starts_with("clustered") {
            "size(k)"
        } else {
            "position(k)"
        };
        let (scheme, arms) = match self.random.u8(..13) {
            0 => ("bernoulli([1/2, 1/3, 1/6])".to_owned(), Some(3)),
            1 => ("bernoulli([1/4, 0, 3/4])".to_owned(), Some(3)),
            2 => (
                format!("bernoulli(1 / (1 + {rank}) for {members})"),
                Some(2),
            ),
            3 => (
                format!("bernoulli([1 / (2 * {rank}), 1/2 - 1 / (2 * {rank}), 1/2] for {members})"),
                Some(3),
            ),
            4 => (
                format!("balanced({})", self.pick(&["1/3", "1/2", "3/4"])),
                Some(2),
            ),
            5 => ("weighted(1 + count(units, arm(1))^2)".to_owned(), None),
            6 => (
                "weighted(prod(count(c, arm(2)) for c in blocks))".to_owned(),
                None,
            ),
            7 => (
                "weighted(sum(position(k) * T[k, arm(1)] for k in units))".to_owned(),
                None,
            ),
            8 => (
                "weighted(1 + sum(g[k] * T[k, arm(2)] for k in units))".to_owned(),
                None,
            ),
            9 => ("any".to_owned(), None),
            10 => ("fixed".to_owned(), None),
            _ => (self.pick(&["balanced", "bernoulli"]).to_owned(), None),
        };
        let given = match self.random.u8(..10) {
            0 => " given count(units, arm(1)) >= 1",
            _ => "",
        };
        (format!("{scheme} {level}{given}"), arms)
    }

    /// A case of up to `most` units, whose treatment column and listed assignments keep clusters whole.
    pub fn further_case(&mut self, arms: usize, most: usize) -> Case {
        let units = self.random.usize(3..=most);
        let (mut block, mut cluster) = (0, 0);
        let places = (0..units)
            .map(|unit| {
                block += usize::from(unit > 1 && self.random.u8(..4) == 0);
                cluster += usize::from(unit < 2 || self.random.u8(..3) > 0);
                (block, cluster + block)
            })
            .collect_vec();
        let labels =
            |name: &str, count: usize| (1..=count).map(|at| format!("{name}{at}")).join(",");
        let header = [
            labels("y", arms),
            labels("d_", arms),
            labels("u_", 2),
            labels("A_", units),
        ];
        let mut csv = format!("block,cluster,treatment,w,h,g,x,{}\n", header.join(","));
        let mut numbers = self.outcomes(units * (2 * arms + units + 3)).into_iter();
        for &(block, cluster) in &places {
            csv += &format!(
                "b{block},c{cluster},{},{},{},{},{}\n",
                1 + cluster % arms,
                3 * block + 2,
                cluster * cluster,
                self.random.u8(..2),
                numbers.by_ref().take(2 * arms + units + 3).join(",")
            );
        }
        let weights = (0..self.random.usize(1..6))
            .map(|_| self.random.u8(1..5))
            .collect_vec();
        let mut assignments = format!("{},probability\n", labels("", units));
        for weight in &weights {
            let arm_of = (0..=2 * units)
                .map(|_| self.random.usize(1..=arms))
                .collect_vec();
            let row = places.iter().map(|&(_, cluster)| arm_of[cluster]).join(",");
            assignments += &format!("{row},{weight}/{}\n", weights.iter().sum::<u8>());
        }
        Case { csv, assignments }
    }

    pub(super) fn further_leaf(&mut self, random: bool) -> String {
        let (unit, set) = (self.named(Kind::Unit), self.set());
        let Some(unit) = unit else {
            let function = self.pick(&["x", "square", "g", if random { "Y" } else { "x" }]);
            return format!("total({function}, {set})");
        };
        match self.random.u8(..if random { 10 } else { 8 }) {
            0 | 1 => format!("x[{unit}]"),
            2 => format!("w[block({unit})]"),
            3 => format!("d[{unit}, {}]", self.arm()),
            4 => format!("g[{unit}]"),
            5 => format!("A[{unit}, {}]", self.named(Kind::Unit).unwrap()),
            6 => format!("(h[cluster({unit})] + size(cluster({unit})))"),
            7 => format!("u[{unit}, 1 + g[{unit}]]"),
            8 => format!("u[{unit}, 1 + T[{unit}, {}]]", self.arm()),
            _ => format!("(x[{unit}] * T[{unit}, {}])", self.arm()),
        }
    }

    fn vector(&mut self, depth: u32, random: bool) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return format!("[{}, {}]", self.leaf(random), self.leaf(random));
        };
        match self
            .random
            .u8(..if self.style == Style::Any { 7 } else { 6 })
        {
            0 => format!(
                "({} - {})",
                self.vector(inner, random),
                self.vector(inner, random)
            ),
            1 => format!("({} * {})", self.leaf(random), self.vector(inner, random)),
            2 => format!(
                "({} * {})",
                self.matrix(inner, random),
                self.vector(inner, random)
            ),
            3 => self.fold("sum", 0, random, |this| this.vector(inner, random)),
            4 => format!("E({})", self.vector(inner, true)),
            5 => format!("[j * {} for j in 1..2]", self.leaf(random)),
            _ => format!(
                "solve({}, {})",
                self.matrix(inner, random),
                self.vector(inner, random)
            ),
        }
    }

    fn matrix(&mut self, depth: u32, random: bool) -> String {
        match self
            .random
            .u8(..if self.style == Style::Any { 6 } else { 5 })
        {
            0 => format!(
                "[{}, {}]",
                self.vector(depth, random),
                self.vector(depth, random)
            ),
            1 => format!(
                "(identity(2) + outer({}, {}))",
                self.vector(depth, random),
                self.vector(0, random)
            ),
            2 => format!("(identity(2) + Var({}))", self.vector(0, true)),
            3 => format!("transpose({})", self.matrix(0, random)),
            4 => format!("([[1, 2], [0, n]] * {})", self.matrix(0, random)),
            _ => format!("inverse({})", self.matrix(0, random)),
        }
    }

    pub(super) fn further_number(&mut self, inner: u32, random: bool) -> String {
        let low = inner.min(1);
        match self
            .random
            .u8(..if self.style == Style::Any { 11 } else { 6 })
        {
            0 => format!("{}[{}]", self.vector(low, random), self.pick(&[1, 2])),
            1 => format!(
                "dot({}, {})",
                self.vector(low, random),
                self.vector(0, random)
            ),
            2 => format!(
                "{}({})",
                self.pick(&["det", "trace"]),
                self.matrix(0, random)
            ),
            3 => format!("{}[2, 1]", self.matrix(0, random)),
            4 => format!(
                "{}({} under {})",
                self.pick(&["E", "Var"]),
                self.number(low, true),
                self.pick(&[
                    "bernoulli",
                    "balanced complete",
                    "fixed complete",
                    "bernoulli clustered"
                ])
            ),
            5 => {
                let (name, within) = (format!("v{}", self.bound.len()), self.set());
                self.bound.push((name.clone(), Kind::Set));
                let body = self.number(inner, random);
                self.unbind();
                format!("sum({body} for {name} in clusters({within}))")
            }
            6 => self.fold("median", low, random, |this| this.number(low, random)),
            choice @ (7 | 8) => {
                let first = if choice == 7 {
                    self.leaf(random)
                } else {
                    self.pick(&["1", "2"]).to_owned()
                };
                let name = if choice == 7 { "rank" } else { "nth" };
                self.fold(name, low, random, |this| {
                    format!("{first}, {}", this.number(low, random))
                })
            }
            9 if random => format!("pvalue({})", self.number(low, true)),
            _ => self.further_leaf(random),
        }
    }
}

/// A claim that algebra may decide, with its design and the arms that the design needs.
pub fn further_claim(generator: &mut Generator) -> (String, String, usize) {
    let (design, arms) = generator.further_design();
    let arms = arms.unwrap_or(2);
    let (x, w) = (generator.number(1, true), generator.number(1, true));
    let (u, v) = (generator.number(1, false), generator.number(0, false));
    let slip = generator.pick(&[2, 2, 2, 3]);
    let check = match generator.random.u8(..7) {
        0 => format!(
            "Var({x} + beta * {w}) == Var({x}) + beta^2 * Var({w}) + {slip} * beta * Cov({x}, {w})"
        ),
        1 => format!("E({x} * {w}) == E({x}) * E({w})"),
        2 => format!("E([{x}, {w}] * {u}) == {u} * [E({x}), E({w})] * {slip} / 2"),
        3 => format!("E({x} / (1 + beta^2)) * (1 + beta^{slip}) == E({x})"),
        4 => format!("({u} == {v} or ({u}^2 - {v}^2) / ({u} - {v}) == {u} + {v} * {slip} / 2)"),
        5 => format!("Var({x}) == Var({x} under bernoulli)"),
        _ => format!(
            "{} == {}",
            generator.moment(1, false),
            generator.moment(0, false)
        ),
    };
    let text = format!(
        "{PRELUDE}claim c design {design} assume r == {arms} for beta in reals check {check}"
    );
    (text, design, arms)
}
