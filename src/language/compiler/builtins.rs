//! The built-in names and their types.

use super::state::{Compiled, Environment};
use crate::input::text::nearest;
use crate::language::syntax::Name;
use crate::language::typed::{Arithmetic, Condition, Fold, Moment, Op, Type};

pub const NO_SQUARE_ROOT: &str =
    "there is no square root, since it would leave the rationals; square both sides instead";

pub struct Builtin {
    pub name: &'static str,
    pub takes: &'static [Type],
    pub op: Op,
    pub gives: Type,
}

const fn builtin(name: &'static str, takes: &'static [Type], op: Op, gives: Type) -> Builtin {
    Builtin {
        name,
        takes,
        op,
        gives,
    }
}

const fn arithmetic(name: &'static str, takes: &'static [Type], function: Arithmetic) -> Builtin {
    builtin(name, takes, Op::Arithmetic(function), Type::Number)
}

const fn moment(name: &'static str, takes: &'static [Type], moment: Moment) -> Builtin {
    builtin(
        name,
        takes,
        Op::Moment(moment, Condition::None),
        Type::Number,
    )
}

const ONE: &[Type] = &[Type::Number];
const TWO: &[Type] = &[Type::Number, Type::Number];

/// Names written bare or with round brackets.
pub static CALLED: [Builtin; 30] = [
    builtin("has_outcome", &[Type::Unit], Op::HasOutcome, Type::Truth),
    builtin("n", &[], Op::UnitCount, Type::Number),
    builtin("r", &[], Op::ArmCount, Type::Number),
    builtin("b", &[], Op::BlockCount, Type::Number),
    builtin("assignments", &[], Op::Assignments, Type::Number),
    builtin("units", &[], Op::Units, Type::Set),
    builtin("arms", &[], Op::Arms, Type::Arms),
    builtin("blocks", &[], Op::Blocks, Type::Blocks),
    builtin("reals", &[], Op::Reals, Type::Reals),
    builtin("clusters", &[Type::Set], Op::Clusters, Type::Blocks),
    builtin("cluster", &[Type::Unit], Op::ClusterOf, Type::Set),
    builtin("true", &[], Op::Truth(true), Type::Truth),
    builtin("false", &[], Op::Truth(false), Type::Truth),
    builtin("arm", ONE, Op::Arm, Type::Arm),
    builtin("size", &[Type::Set], Op::Size, Type::Number),
    builtin("block", &[Type::Unit], Op::BlockOf, Type::Set),
    builtin("position", &[Type::Unit], Op::Position, Type::Number),
    builtin("count", &[Type::Set, Type::Arm], Op::Count, Type::Number),
    builtin("observed", &[Type::Unknown], Op::Observed, Type::Unknown),
    arithmetic("abs", ONE, Arithmetic::Abs),
    arithmetic("floor", ONE, Arithmetic::Floor),
    arithmetic("factorial", ONE, Arithmetic::Factorial),
    arithmetic("mod", TWO, Arithmetic::Mod),
    arithmetic("binom", TWO, Arithmetic::Binom),
    arithmetic("min", TWO, Arithmetic::Min),
    arithmetic("max", TWO, Arithmetic::Max),
    moment("E", ONE, Moment::Mean),
    moment("Var", ONE, Moment::Variance),
    moment("Cov", TWO, Moment::Covariance),
    moment("Pr", &[Type::Truth], Moment::Probability),
];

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

/// Each with the types of its arguments.
pub const DERIVED: [(&str, &[Type], Derived); 10] = [
    ("clusters", &[], Derived::Clusters),
    ("pvalue", ONE, Derived::PValue),
    ("dot", &[Type::Vector, Type::Vector], Derived::Dot),
    ("outer", &[Type::Vector, Type::Vector], Derived::Outer),
    ("transpose", &[Type::Matrix], Derived::Transpose),
    ("trace", &[Type::Matrix], Derived::Trace),
    ("det", &[Type::Matrix], Derived::Det),
    ("inverse", &[Type::Matrix], Derived::Inverse),
    ("solve", &[Type::Matrix, Type::Vector], Derived::Solve),
    ("identity", ONE, Derived::Identity),
];

/// Every built-in name with round brackets or none, and how many arguments it takes.
pub fn called() -> impl Iterator<Item = (&'static str, usize)> {
    let derived = DERIVED.iter().map(|(name, takes, _)| (*name, takes.len()));
    CALLED
        .iter()
        .map(|builtin| (builtin.name, builtin.takes.len()))
        .chain(derived)
}

/// Names written with square brackets, each with an example.
pub static INDEXED: [(Builtin, &str); 3] = [
    (
        builtin("y", &[Type::Unit, Type::Arm], Op::Potential, Type::Number),
        "y[k, s]",
    ),
    (
        builtin("T", &[Type::Unit, Type::Arm], Op::Assigned, Type::Number),
        "T[k, s]",
    ),
    (
        builtin("Y", &[Type::Unit], Op::Response, Type::Number),
        "Y[k]",
    ),
];

pub const FOLDS: [(&str, Fold, Type); 6] = [
    ("sum", Fold::Sum, Type::Number),
    ("prod", Fold::Product, Type::Number),
    ("min", Fold::Min, Type::Number),
    ("max", Fold::Max, Type::Number),
    ("all", Fold::All, Type::Truth),
    ("any", Fold::Any, Type::Truth),
];

pub fn fold(name: &Name, names: &Environment) -> Compiled<(Fold, Type)> {
    if let Some(&(_, fold, ty)) = FOLDS.iter().find(|(word, ..)| *word == name.text) {
        return Ok((fold, ty));
    }
    let help = match nearest(&name.text, FOLDS.map(|(word, ..)| word)) {
        _ if name.text == "mean" => "write `sum(x for k in c) / size(c)`".to_owned(),
        _ if name.text == "rank" => "write `rank(v, x for k in c)`".to_owned(),
        _ if name.text == "nth" => "write `nth(i, x for k in c)`".to_owned(),
        Some(word) => format!("did you mean `{word}`?"),
        None => "`sum`, `prod`, `min`, `max`, `median`, `all` and `any` do".to_owned(),
    };
    Err(names
        .error(name.span, format!("`{}` does not take `for`", name.text))
        .help(help))
}
