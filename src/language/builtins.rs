//! Every built-in name, in one table: how it is written, its types, its traits and how it is typeset.

use super::typed::{Arithmetic, Condition, Fold, Moment, Op, PlainFunction, Traits, Type};

pub struct Builtin {
    /// A use of it, for hints. It opens with the name; `k` is a unit, `s` an arm and `c` a block.
    pub example: &'static str,
    pub takes: &'static [Type],
    pub gives: Type,
    pub built_as: BuiltAs,
    /// What it relies on, whatever its arguments are. `compiler/traits.rs` adds what depends on them.
    pub traits: Traits,
    pub typeset: Typeset,
}

/// How a name is applied, and what the compiler makes of it.
#[derive(Debug, PartialEq)]
pub enum BuiltAs {
    /// One operation, written bare or with round brackets.
    Called(Op),
    /// One operation, written with square brackets.
    Indexed(Op),
    /// Other operations, written bare or with round brackets.
    Derived(Derived),
    /// One fold, written with `for`.
    Folded(Fold),
    /// A function of the sorted terms, written with `for`.
    Sorted(OrderStatistic),
}

/// A built-in name that is written out in terms of other operations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Derived {
    Clusters,
    PValue,
    Dot,
    Outer,
    Transpose,
    Trace,
    Det,
    Inverse,
    Solve,
    Identity,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OrderStatistic {
    Median,
    Rank,
    Nth,
}

/// What stands after a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Applied {
    /// Round ones, or none.
    Round,
    Square,
    /// Round ones that hold a `for`.
    For,
}

/// A symbol, as Unicode and as LaTeX.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Symbol(pub &'static str, pub &'static str);

/// How a use of the name is set as mathematics.
#[derive(Debug, Clone, Copy)]
pub enum Typeset {
    /// Like a user's own name.
    Name,
    /// An upright word, and its arguments in brackets.
    Word,
    /// Its argument between two symbols.
    Between(Symbol, Symbol),
    /// Its argument, and then a symbol.
    Postfix(Symbol),
    /// Its argument, with a symbol as the exponent.
    Raised(Symbol),
    /// Its argument under a root sign.
    Radical,
    /// One argument above the other.
    Stacked,
    /// This letter, with the arguments below it.
    Letter(&'static str),
    /// A number of indicators.
    Count,
    /// A large sign for each name that it binds.
    SignForEach(Symbol),
    /// One large sign for all the names that it binds.
    Sign(Symbol),
    /// Its body, these words, and then the names that it binds.
    Quantifier(&'static str),
}

impl Builtin {
    const fn new(
        example: &'static str,
        takes: &'static [Type],
        gives: Type,
        built_as: BuiltAs,
        traits: Traits,
        typeset: Typeset,
    ) -> Self {
        Self {
            example,
            takes,
            gives,
            built_as,
            traits,
            typeset,
        }
    }

    pub fn name(&self) -> &'static str {
        let end = self.example.find(['(', '[']);
        &self.example[..end.unwrap_or(self.example.len())]
    }

    pub fn brackets(&self) -> Applied {
        match self.built_as {
            BuiltAs::Called(_) | BuiltAs::Derived(_) => Applied::Round,
            BuiltAs::Indexed(_) => Applied::Square,
            BuiltAs::Folded(_) | BuiltAs::Sorted(_) => Applied::For,
        }
    }

    /// Every built-in that is written with these brackets.
    pub fn with(brackets: Applied) -> impl Iterator<Item = &'static Self> + Clone {
        (BUILTINS.iter()).filter(move |builtin| builtin.brackets() == brackets)
    }

    /// Those of them with this name, each of which takes another number of arguments.
    pub fn named(name: &str, brackets: Applied) -> impl Iterator<Item = &'static Self> {
        Self::with(brackets)
            .filter(move |builtin| builtin.example.starts_with(name) && builtin.name() == name)
    }

    pub fn find(name: &str, brackets: Applied, arguments: usize) -> Option<&'static Self> {
        Self::named(name, brackets).find(|builtin| builtin.takes.len() == arguments)
    }

    /// The row of an operation that has a name.
    pub fn of(op: &Op) -> &'static Self {
        let is_its = |builtin: &&Self| match &builtin.built_as {
            BuiltAs::Called(own) | BuiltAs::Indexed(own) => own == op,
            BuiltAs::Folded(fold) => *op == Op::Fold(*fold),
            BuiltAs::Sorted(statistic) => {
                *statistic == OrderStatistic::Nth && *op == Op::Fold(Fold::Nth)
            }
            BuiltAs::Derived(_) => false,
        };
        let row = BUILTINS.iter().find(is_its);
        row.expect("an operation with a name is compiled from its row")
    }

    /// Whether its value is not random, though its argument may be.
    pub fn ends_randomness(&self) -> bool {
        matches!(&self.built_as, BuiltAs::Called(op) if op.ends_randomness())
    }
}

const NONE: Traits = Traits::NONE;
const PARTIAL: Traits = Traits::PARTIAL;
const DESIGN: Traits = Traits::DESIGN;
const WHOLE_TABLE: Traits = Traits::WHOLE_TABLE;
/// In a proof, which alone takes shortcuts, every unit has its outcomes, so reading one is not partial.
const OUTCOMES: Traits = Traits::OUTCOMES;
const COUNTS: Traits = Traits::RANDOM.union(DESIGN);
const MEMBERS: Traits = COUNTS.union(Traits::MEMBERS);
const BLOCKS: Traits = Traits::BLOCKS.union(Traits::BLOCK_SIZES);
const CLUSTERS: Traits = BLOCKS.union(Traits::CLUSTERS);
/// The traits of `pvalue`, which reads its argument on the table that an assignment reveals.
pub const REVEALED: Traits = (MEMBERS.union(OUTCOMES).union(WHOLE_TABLE)).union(Traits::PVALUE);

const fn function(function: Arithmetic) -> BuiltAs {
    BuiltAs::Called(Op::Arithmetic(function))
}

const fn moment(moment: Moment) -> BuiltAs {
    BuiltAs::Called(Op::Moment(moment, Condition::None))
}

#[rustfmt::skip]
static BUILTINS: &[Builtin] = {
    use BuiltAs::{Called, Folded, Indexed, Sorted};
    use Type::{Arm, Arms, Blocks, Matrix, Naturals, Number, Reals, Set, Truth, Unit, Unknown, Vector};
    use Typeset::{Between, Count, Letter, Name, Postfix, Quantifier, Radical, Raised, Sign, SignForEach, Stacked, Word};
    &[
        // The table.
        Builtin::new("has_outcome(k)", &[Unit], Truth, Called(Op::HasOutcome), OUTCOMES, Name),
        Builtin::new("n", &[], Number, Called(Op::UnitCount), WHOLE_TABLE, Name),
        Builtin::new("r", &[], Number, Called(Op::ArmCount), NONE, Name),
        Builtin::new("b", &[], Number, Called(Op::BlockCount), WHOLE_TABLE.union(Traits::BLOCKS), Name),
        Builtin::new("units", &[], Set, Called(Op::Units), WHOLE_TABLE, Name),
        Builtin::new("arms", &[], Arms, Called(Op::Arms), NONE, Name),
        Builtin::new("blocks", &[], Blocks, Called(Op::Blocks), WHOLE_TABLE.union(BLOCKS), Name),
        Builtin::new("reals", &[], Reals, Called(Op::Reals), NONE, Name),
        Builtin::new("naturals", &[], Naturals, Called(Op::Naturals), NONE, Name),
        Builtin::new("clusters(c)", &[Set], Blocks, Called(Op::Clusters), CLUSTERS, Word),
        Builtin::new("clusters", &[], Blocks, BuiltAs::Derived(Derived::Clusters), WHOLE_TABLE.union(CLUSTERS), Name),
        Builtin::new("cluster(k)", &[Unit], Set, Called(Op::ClusterOf), CLUSTERS, Word),
        Builtin::new("arm(1)", &[Number], Arm, Called(Op::Arm), PARTIAL.union(Traits::NAMED_ARM), Word),
        Builtin::new("size(c)", &[Set], Number, Called(Op::Size), NONE, Letter("n")),
        Builtin::new("block(k)", &[Unit], Set, Called(Op::BlockOf), BLOCKS, Word),
        Builtin::new("position(k)", &[Unit], Number, Called(Op::Position), BLOCKS.union(Traits::POSITION), Word),
        Builtin::new("y[k, s]", &[Unit, Arm], Number, Indexed(Op::Potential), OUTCOMES, Name),

        // The design.
        Builtin::new("T[k, s]", &[Unit, Arm], Number, Indexed(Op::Assigned), MEMBERS, Name),
        Builtin::new("Y[k]", &[Unit], Number, Indexed(Op::Response), MEMBERS.union(OUTCOMES), Name),
        Builtin::new("count(c, s)", &[Set, Arm], Number, Called(Op::Count), COUNTS, Count),
        Builtin::new("assignments", &[], Number, Called(Op::Assignments), DESIGN.union(WHOLE_TABLE), Name),
        Builtin::new("observed(x)", &[Unknown], Unknown, Called(Op::Observed), DESIGN.union(PARTIAL).union(Traits::OBSERVED), Word),
        Builtin::new("E(x)", &[Number], Number, moment(Moment::Mean), DESIGN, Word),
        Builtin::new("Var(x)", &[Number], Number, moment(Moment::Variance), DESIGN, Word),
        Builtin::new("Cov(x, w)", &[Number, Number], Number, moment(Moment::Covariance), DESIGN, Word),
        Builtin::new("Pr(x > 0)", &[Truth], Number, moment(Moment::Probability), DESIGN, Word),
        Builtin::new("pvalue(x)", &[Number], Number, BuiltAs::Derived(Derived::PValue), REVEALED, Word),

        // Truth values and numbers. Whether `mod` is partial depends on its divisor.
        Builtin::new("true", &[], Truth, Called(Op::Truth(true)), NONE, Name),
        Builtin::new("false", &[], Truth, Called(Op::Truth(false)), NONE, Name),
        Builtin::new("abs(x)", &[Number], Number, function(Arithmetic::Abs), NONE, Between(Symbol("|", "\\lvert"), Symbol("|", "\\rvert"))),
        Builtin::new("floor(x)", &[Number], Number, function(Arithmetic::Floor), NONE, Between(Symbol("⌊", "\\lfloor"), Symbol("⌋", "\\rfloor"))),
        Builtin::new("factorial(x)", &[Number], Number, function(Arithmetic::Factorial), PARTIAL, Postfix(Symbol("!", "!"))),
        Builtin::new("sqrt(x)", &[Number], Number, function(Arithmetic::Plain(PlainFunction::SquareRoot)), PARTIAL, Radical),
        Builtin::new("mod(x, 2)", &[Number, Number], Number, function(Arithmetic::Mod), NONE, Word),
        Builtin::new("binom(x, 2)", &[Number, Number], Number, function(Arithmetic::Binom), PARTIAL, Stacked),
        Builtin::new("min(x, w)", &[Number, Number], Number, function(Arithmetic::Min), NONE, Word),
        Builtin::new("max(x, w)", &[Number, Number], Number, function(Arithmetic::Max), NONE, Word),

        // Over binders.
        Builtin::new("sum(x for k in units)", &[Number], Number, Folded(Fold::Sum), NONE, SignForEach(Symbol("∑", "\\sum"))),
        Builtin::new("prod(x for k in units)", &[Number], Number, Folded(Fold::Product), NONE, SignForEach(Symbol("∏", "\\prod"))),
        Builtin::new("min(x for k in units)", &[Number], Number, Folded(Fold::Min), PARTIAL, Sign(Symbol("min", "\\min"))),
        Builtin::new("max(x for k in units)", &[Number], Number, Folded(Fold::Max), PARTIAL, Sign(Symbol("max", "\\max"))),
        Builtin::new("median(x for k in units)", &[Number], Number, Sorted(OrderStatistic::Median), PARTIAL, Sign(Symbol("median", "\\operatorname*{median}"))),
        Builtin::new("all(x > 0 for k in units)", &[Truth], Truth, Folded(Fold::All), NONE, Quantifier("for all")),
        Builtin::new("any(x > 0 for k in units)", &[Truth], Truth, Folded(Fold::Any), NONE, Quantifier("for some")),
        Builtin::new("rank(w, x for k in units)", &[Number, Number], Number, Sorted(OrderStatistic::Rank), NONE, Word),
        Builtin::new("nth(1, x for k in units)", &[Number, Number], Number, Sorted(OrderStatistic::Nth), PARTIAL, Word),

        // Vectors and matrices.
        Builtin::new("dot(u, v)", &[Vector, Vector], Number, BuiltAs::Derived(Derived::Dot), NONE, Name),
        Builtin::new("outer(u, v)", &[Vector, Vector], Matrix, BuiltAs::Derived(Derived::Outer), NONE, Name),
        Builtin::new("transpose(M)", &[Matrix], Matrix, BuiltAs::Derived(Derived::Transpose), NONE, Raised(Symbol("⊤", "\\top"))),
        Builtin::new("trace(M)", &[Matrix], Number, BuiltAs::Derived(Derived::Trace), NONE, Word),
        Builtin::new("det(M)", &[Matrix], Number, BuiltAs::Derived(Derived::Det), NONE, Word),
        Builtin::new("inverse(M)", &[Matrix], Matrix, BuiltAs::Derived(Derived::Inverse), PARTIAL, Raised(Symbol("−1", "-1"))),
        Builtin::new("solve(M, v)", &[Matrix, Vector], Vector, BuiltAs::Derived(Derived::Solve), PARTIAL, Name),
        Builtin::new("identity(2)", &[Number], Matrix, BuiltAs::Derived(Derived::Identity), PARTIAL, Name),
    ]
};

#[cfg(test)]
mod tests {
    use super::{BUILTINS, Type};
    use crate::language::Claims;

    #[test]
    fn each_example_compiles_to_the_type_and_the_traits_of_its_row_and_is_in_the_manual() {
        let manual = include_str!("../../docs/language.md");
        let words: Vec<&str> = manual
            .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .collect();
        for builtin in BUILTINS {
            let text = format!(
                "let x = 1 let w = 2 let u = [1] let v = [2] let M = [[3]] let f(k, s, c) = {}",
                builtin.example
            );
            let file = Claims::parse("test", text).unwrap_or_else(|error| panic!("{error}"));
            let body = crate::language::Reviser::new(&file).body(5).unwrap();
            assert!(builtin.traits.within(body.traits), "{}", builtin.example);
            assert!(
                [body.ty, Type::Unknown].contains(&builtin.gives),
                "{}",
                builtin.example
            );
            assert!(words.contains(&builtin.name()), "{}", builtin.example);
        }
    }
}
