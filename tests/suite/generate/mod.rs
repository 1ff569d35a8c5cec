//! Seeded random tables, designs and well-typed formulas.

pub mod further;
pub mod indexed;

use fastrand::Rng;
use num_bigint::BigInt;

/// What a formula may contain.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Only what keeps it a polynomial in the outcomes.
    Polynomial,
    /// The whole language.
    Any,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Unit,
    Arm,
    Set,
    Number,
}

pub struct Generator {
    pub random: Rng,
    pub style: Style,
    pub may_observe: bool,
    /// Whether formulas may use what [`further::PRELUDE`] declares, and vectors and ranks.
    goes_further: bool,
    bound: Vec<(String, Kind)>,
}

impl Generator {
    pub fn new(seed: u64, style: Style) -> Self {
        Self {
            random: Rng::with_seed(seed),
            style,
            may_observe: false,
            goes_further: false,
            bound: Vec::new(),
        }
    }

    pub fn further(seed: u64, style: Style) -> Self {
        Self {
            goes_further: true,
            ..Self::new(seed, style)
        }
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    /// A column of outcomes of one kind: small, tied, fractional, near 2^63 or near 10^40.
    pub fn outcomes(&mut self, count: usize) -> Vec<String> {
        let kind = self.random.u8(..8);
        let mut one = || {
            let small = self.random.i64(-6..=9);
            match if kind == 7 { self.random.u8(..7) } else { kind } {
                0 | 1 => small.to_string(),
                2 => (small & 1).to_string(),
                3 => format!("{small}/{}", self.random.u8(1..8)),
                4 => self.random.i64(-99_999..99_999).to_string(),
                5 => (BigInt::from(self.pick(&[1, -1])) * BigInt::from(2).pow(63) + small)
                    .to_string(),
                _ => (BigInt::from(self.pick(&[1, -1, 3])) * BigInt::from(10).pow(40) + small)
                    .to_string(),
            }
        };
        (0..count).map(|_| one()).collect()
    }

    /// A table with a treatment column that keeps blocks whole if `clustered`. Rows are shuffled.
    pub fn table(&mut self, block_sizes: &[usize], arms: usize, clustered: bool) -> String {
        let mut outcomes = self
            .outcomes(block_sizes.iter().sum::<usize>() * arms)
            .into_iter();
        let mut rows = Vec::new();
        for (block, &size) in block_sizes.iter().enumerate() {
            let shift = self.random.usize(..arms);
            for unit in 0..size {
                let arm = if clustered {
                    block
                } else {
                    shift + unit + usize::from(self.random.u8(..5) == 0)
                } % arms;
                rows.push(format!(
                    "b{block},{},{}\n",
                    outcomes.by_ref().take(arms).collect::<Vec<_>>().join(","),
                    arm + 1
                ));
            }
        }
        self.random.shuffle(&mut rows);
        format!(
            "block,{},treatment\n{}",
            (1..=arms)
                .map(|arm| format!("y{arm}"))
                .collect::<Vec<_>>()
                .join(","),
            rows.concat()
        )
    }

    /// Block sizes with at most about 250 assignments under any design, of every remainder.
    pub fn small_shape(&mut self, design: &str) -> (Vec<usize>, usize) {
        let arms = if design.contains("bernoulli(") {
            2
        } else {
            self.pick(&[2, 2, 2, 3, 3, 4])
        };
        let most = if design.contains("bernoulli") {
            [7, 5, 4][arms - 2]
        } else {
            [8, 6, 5][arms - 2]
        };
        let mut sizes = Vec::new();
        let mut left = self.random.usize(2..=most);
        while left > 0 {
            let size = if self.random.bool() {
                left
            } else {
                self.random.usize(1..=left)
            }
            .min(if design.contains("clustered") { 2 } else { 8 });
            sizes.push(size);
            left -= size;
        }
        (sizes, arms)
    }

    pub fn design(&mut self) -> String {
        let scheme = self.pick(&[
            "balanced",
            "balanced",
            "balanced",
            "fixed",
            "fixed",
            "bernoulli",
            "bernoulli(2/7)",
        ]);
        let level = self.pick(&["blocked", "blocked", "complete", "clustered"]);
        let given = match self.random.u8(..12) {
            0 => " given all(count(c, s) >= 1 for c in blocks, s in arms)".to_owned(),
            1 => " given count(units, arm(1)) >= count(units, arm(2))".to_owned(),
            2 => format!(" given {}", self.truth(2, true)),
            _ => String::new(),
        };
        format!("{scheme} {level}{given}")
    }

    fn named(&mut self, kind: Kind) -> Option<String> {
        let names: Vec<_> = self
            .bound
            .iter()
            .filter(|(_, own)| *own == kind)
            .map(|(name, _)| name.clone())
            .collect();
        (!names.is_empty()).then(|| names[self.random.usize(..names.len())].clone())
    }

    fn arm(&mut self) -> String {
        self.named(Kind::Arm)
            .filter(|_| self.random.u8(..8) > 0)
            .unwrap_or_else(|| format!("arm({})", self.pick(&["1", "2", "r"])))
    }

    fn set(&mut self) -> String {
        let of_unit = self
            .named(Kind::Unit)
            .filter(|_| self.random.u8(..3) == 0)
            .map(|unit| format!("block({unit})"));
        of_unit
            .or_else(|| self.named(Kind::Set).filter(|_| self.random.u8(..5) > 0))
            .unwrap_or("units".to_owned())
    }

    /// `name in domain`, with any filter; the name stays bound until [`Self::unbind`].
    pub fn binder(&mut self, depth: u32, random: bool) -> String {
        let name = format!("v{}", self.bound.len());
        let has_unit = self.named(Kind::Unit).is_some();
        let (domain, kind) = match self.random.u8(..if has_unit { 7 } else { 10 }) {
            0 | 1 => ("blocks".to_owned(), Kind::Set),
            2 => ("arms".to_owned(), Kind::Arm),
            3 => (
                format!(
                    "{}..{}",
                    self.pick(&["0", "1", "-1"]),
                    self.pick(&["2", "r", "b - 2"])
                ),
                Kind::Number,
            ),
            _ => (self.set(), Kind::Unit),
        };
        let other = self.named(kind);
        self.bound.push((name.clone(), kind));
        let filter = match (other, self.random.u8(..8)) {
            (Some(other), 0..4) => format!(" if {name} != {other}"),
            (_, 4) => format!(" if {}", self.truth(depth.min(1), random)),
            _ => String::new(),
        };
        format!("{name} in {domain}{filter}")
    }

    fn unbind(&mut self) {
        self.bound.pop();
    }

    fn fold(
        &mut self,
        name: &str,
        depth: u32,
        random: bool,
        body: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let binder = self.binder(depth, random);
        let body = body(self);
        self.unbind();
        format!("{name}({body} for {binder})")
    }

    /// A number that reads no outcome.
    fn size(&mut self, random: bool) -> String {
        match self.random.u8(..if random { 9 } else { 5 }) {
            0 => self
                .pick(&["0", "1", "2", "3", "0.5", "n", "r", "b"])
                .to_owned(),
            1 => self.named(Kind::Number).unwrap_or("2".to_owned()),
            2 => format!("size({})", self.set()),
            3 => self
                .named(Kind::Unit)
                .map_or("(n - 3)".to_owned(), |unit| format!("position({unit})")),
            4 => self.pick(&["n", "(r - 1)", "mod(n, r)", "5"]).to_owned(),
            5 => format!(
                "(count({}, {}) {})",
                self.set(),
                self.arm(),
                self.pick(&["- 1", "+ 1"])
            ),
            6 => self
                .named(Kind::Unit)
                .map_or("1".to_owned(), |unit| format!("T[{unit}, {}]", self.arm())),
            _ => format!("count({}, {})", self.set(), self.arm()),
        }
    }

    fn leaf(&mut self, random: bool) -> String {
        if self.goes_further && self.random.u8(..3) == 0 {
            return self.further_leaf(random);
        }
        let (unit, arm) = (self.named(Kind::Unit), self.arm());
        match (unit, self.random.u8(..if random { 8 } else { 4 })) {
            (_, 0) => self.size(random),
            (Some(unit), 1..4) => format!("y[{unit}, {arm}]"),
            (Some(unit), 4) => format!("Y[{unit}]"),
            (Some(unit), 5) => format!("T[{unit}, {arm}]"),
            (Some(unit), _) => format!("(y[{unit}, {}] * T[{unit}, {arm}])", self.arm()),
            (None, 1..4) if !random => format!("sum(y[u, {arm}] for u in {})", self.set()),
            (None, 1..3) => format!(
                "(sum(Y[u] * T[u, {arm}] for u in {0}) / (count({0}, {arm}) + 1))",
                self.set()
            ),
            (None, _) => format!("sum(Y[u] * T[u, {arm}] for u in {})", self.set()),
        }
    }

    pub fn moment(&mut self, depth: u32, random: bool) -> String {
        let condition = match self.random.u8(..if random { 9 } else { 7 }) {
            0 => format!(" | {}", self.truth(depth.min(1), true)),
            7 => format!(" | count({}, {})", self.set(), self.arm()),
            8 if self.style == Style::Any => {
                format!(" | {}, {}", self.number(0, true), self.size(true))
            }
            _ => String::new(),
        };
        match self.random.u8(..6) {
            0 | 1 => format!("E({}{condition})", self.number(depth, true)),
            2 | 3 => format!("Var({}{condition})", self.number(depth.min(2), true)),
            4 => format!(
                "Cov({}, {}{condition})",
                self.number(depth.min(2), true),
                self.number(depth.min(1), true)
            ),
            _ => format!("Pr({}{condition})", self.truth(depth, true)),
        }
    }

    pub fn number(&mut self, depth: u32, random: bool) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return self.leaf(random);
        };
        if self.goes_further && self.random.u8(..3) == 0 {
            return self.further_number(inner, random);
        }
        let choice = self
            .random
            .u8(..if self.style == Style::Any { 25 } else { 16 });
        let mut operand = || self.number(inner, random);
        match choice {
            0 => format!("({} + {})", operand(), operand()),
            1 | 2 => format!("({} - {})", operand(), operand()),
            3..6 => format!("({} * {})", operand(), operand()),
            6 => format!("(-{})^{}", operand(), self.pick(&[2, 2, 2, 1, 0, 3])),
            7 => format!("({} / {})", operand(), self.size(random)),
            8..13 => self.fold("sum", inner, random, |this| this.number(inner, random)),
            13 => self.moment(inner.min(1), random),
            14 => format!(
                "(if {} then {} else {})",
                self.truth(inner, random),
                self.number(inner, random),
                self.number(inner, random)
            ),
            15 => self.leaf(random),
            16 | 17 => format!("({} / {})", operand(), operand()),
            18 => format!("abs({})", operand()),
            19 => format!(
                "{}({}, {})",
                self.pick(&["min", "max", "mod"]),
                self.number(inner, random),
                self.number(inner, random)
            ),
            20 => format!("floor({} / 3)", operand()),
            21 | 22 => {
                let name = self.pick(&["min", "max", "prod"]);
                self.fold(name, inner, random, |this| {
                    this.number(if name == "prod" { 0 } else { inner }, random)
                })
            }
            23 if self.may_observe => format!("observed({})", self.number(inner, true)),
            _ => match self.random.u8(..5) {
                0 => format!("binom({}, {})", self.size(random), self.size(random)),
                1 => format!("factorial({})", self.size(random)),
                2 => format!("2^(0 + {})", self.size(random)),
                3 => format!(
                    "size(if {} then units else {})",
                    self.truth(0, random),
                    self.set()
                ),
                _ => format!("{}^-1", self.leaf(random)),
            },
        }
    }

    pub fn truth(&mut self, depth: u32, random: bool) -> String {
        let relation = self.pick(&["==", "!=", "<", "<=", ">", ">="]);
        let side = |this: &mut Self| {
            if this.style == Style::Any {
                this.number(depth.saturating_sub(1), random)
            } else {
                this.size(random)
            }
        };
        match (depth.checked_sub(1), self.random.u8(..12)) {
            (Some(inner), 0..4) => format!(
                "({} {} {})",
                self.truth(inner, random),
                self.pick(&["and", "or", "implies", "iff"]),
                self.truth(inner, random)
            ),
            (Some(inner), 4) => format!("(not {})", self.truth(inner, random)),
            (Some(inner), 5 | 6) => {
                let name = self.pick(&["all", "any"]);
                self.fold(name, inner, random, |this| this.truth(inner, random))
            }
            (_, 7) => format!(
                "({} {relation} {} <= {})",
                side(self),
                self.size(random),
                side(self)
            ),
            (_, 8 | 9) => format!("({} {relation} {})", side(self), self.size(random)),
            _ => format!("({} {relation} {})", side(self), side(self)),
        }
    }
}

/// A claim, and its design.
pub fn random_claim(generator: &mut Generator) -> (String, String) {
    let design = generator.design();
    let binders: String = (0..generator.random.u8(..3))
        .map(|_| format!(" for {}", generator.binder(0, false)))
        .collect();
    let (x, w) = (generator.number(1, true), generator.number(1, true));
    let (u, v) = (generator.number(1, false), generator.number(1, false));
    let assumption = match generator.random.u8(..8) {
        0 => format!(" assume {u} == {v}"),
        1 => format!(" assume {}", generator.truth(1, true)),
        2 => " assume all(y[k, arm(1)] + 1 == y[k, arm(2)] for k in units)".to_owned(),
        _ => String::new(),
    };
    let relation = generator.pick(&["==", "==", ">=", "<=", ">", "!="]);
    let check = match generator.random.u8(..11) {
        0 => format!("Var({x} + {w}) {relation} Var({x}) + Var({w}) + 2 * Cov({x}, {w})"),
        1 => format!("Var({x}) + Var({w}) {relation} 2 * Cov({x}, {w})"),
        2 => format!("E({x} * {w}) {relation} E({x}) * E({w})"),
        3 => format!(
            "{u}^2 + {v}^2 + {} {relation} {} * {u} * {v}",
            generator.pick(&[0, 1]),
            generator.pick(&[1, 2, 3])
        ),
        4 => format!(
            "Var({x}) == 0 {} {u} == {v}",
            generator.pick(&["iff", "implies", "or"])
        ),
        5 => format!(
            "({x} - {w})^2 {relation} {x}^2 - {} * {x} * {w} + {w}^2",
            generator.pick(&[2, 2, 3])
        ),
        6 => format!("{u} {relation} {v} or {}", generator.truth(2, false)),
        7 => generator.truth(2, true),
        8 => format!("({u} - {v})^2 <= 0 iff {u} == {v}"),
        9 => format!("Pr({x} >= observed({x})) > 0 and observed({w})^2 >= 0"),
        _ => format!(
            "{} {relation} {}",
            generator.moment(1, false),
            generator.moment(1, false)
        ),
    };
    (
        format!("claim c design {design}{binders}{assumption} check {check}"),
        design,
    )
}
