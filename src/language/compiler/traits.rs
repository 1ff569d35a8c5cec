//! What each operation relies on.
//!
//! A proof's shortcuts are sound only if these are complete. So every match here is exhaustive: a
//! new operation does not compile until its traits are declared.
#![deny(clippy::wildcard_enum_match_arm)]

use num_traits::{Signed, Zero};

use crate::language::builtins::{Builtin, REVEALED};
use crate::language::typed::{Arithmetic, Condition, Fold, Formula, Node, Op, Traits, Type};
use crate::table::AxisKind;

/// The operation's own traits, and those of its arguments.
pub fn traits_of(op: &Op, args: &[Formula]) -> Traits {
    let inherited = args
        .iter()
        .fold(Traits::NONE, |traits, arg| traits | arg.traits);
    let ended = if op.ends_randomness() {
        Traits::RANDOM
    } else {
        // The treatment that it reads is the assignment, and not the table's.
        Traits::OBSERVED.only_if(*op == Op::Revealed)
    };
    inherited.without(ended) | own_traits(op, args, inherited)
}

/// Whether the operation may be undefined where its arguments are not.
pub fn is_partial_itself(node: &Node) -> bool {
    node.own_traits().any_of(Traits::PARTIAL)
}

impl Node {
    /// What the operation relies on, apart from what its arguments do.
    pub fn own_traits(&self) -> Traits {
        own_traits(&self.op, &self.args, self.traits)
    }
}

fn own_traits(op: &Op, args: &[Formula], inherited: Traits) -> Traits {
    let in_table = || Builtin::of(op).traits;
    match op {
        Op::Number(_) | Op::Truth(_) | Op::Variable => Traits::NONE,
        Op::Parameter(_) | Op::Pending => Traits::STAND_IN,
        Op::Real(_) => Traits::OUTCOMES | Traits::DATA,
        Op::Datum(quantity) => {
            let declared = quantity
                .formulas()
                .fold(Traits::NONE, |traits, formula| traits | formula.traits);
            let may_miss = quantity
                .indices
                .iter()
                .zip(args)
                .any(|((kind, _), index)| !is_always_on(*kind, index));
            declared.without(Traits::PARTIAL)
                | Traits::OUTCOMES
                | Traits::DATA
                | Traits::PARTIAL.only_if(may_miss)
        }
        // The design's own symmetries are counted with the claim's.
        Op::Under(_) => {
            Traits::DESIGN
                | Traits::WHOLE_TABLE
                | Traits::PARTIAL
                | Traits::RANDOM.only_if(args[0].is_random())
        }
        Op::Revealed => REVEALED,
        Op::Vector | Op::Entry => {
            let order = if args[0].op == Op::Arms {
                Traits::NAMED_ARM
            } else {
                Traits::ORDERED.only_if(args[0].op != Op::Range)
            };
            // A design reads its vector of chances by member, and not by place.
            (order | Traits::PARTIAL).only_if(*op == Op::Entry)
        }
        // A sequence is drawn in the order of its places.
        Op::Drawn(draw) | Op::Earlier(draw) => {
            let is_numbered = matches!(args[draw.parameters + 1].op, Op::Range | Op::Naturals);
            Traits::RANDOM | Traits::DRAWS | Traits::PARTIAL | Traits::ORDERED.only_if(!is_numbered)
        }
        Op::Naturals => in_table(),
        Op::With | Op::Pick | Op::Length | Op::Determinant => Traits::NONE,
        Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::If | Op::Chain(_) => Traits::NONE,
        Op::Range => Traits::PARTIAL,
        Op::Reals | Op::UnitCount | Op::ArmCount | Op::BlockCount | Op::Assignments => in_table(),
        Op::Units | Op::Arms | Op::Blocks | Op::Clusters | Op::Arm | Op::Size => in_table(),
        Op::BlockOf | Op::ClusterOf | Op::Position | Op::HasOutcome | Op::Observed => in_table(),
        Op::Potential | Op::Assigned | Op::Response | Op::Count => in_table(),
        Op::Moment(_, Condition::None) => in_table(),
        Op::Moment(_, Condition::Event) => Traits::DESIGN | Traits::PARTIAL,
        Op::Moment(_, Condition::Values) => Traits::DESIGN | Traits::RANDOM,
        Op::Arithmetic(function) => match function {
            Arithmetic::Negate | Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply => {
                Traits::NONE
            }
            Arithmetic::Divide | Arithmetic::Mod => {
                Traits::PARTIAL.only_if(!is_never_zero(&args[1]))
            }
            Arithmetic::Power => Traits::PARTIAL.only_if(!is_natural(&args[1])),
            Arithmetic::Abs | Arithmetic::Floor | Arithmetic::Min | Arithmetic::Max => in_table(),
            Arithmetic::Binom | Arithmetic::Factorial | Arithmetic::Plain(_) => in_table(),
        },
        Op::Fold(Fold::Sum | Fold::Product | Fold::Min | Fold::Max | Fold::Nth) => in_table(),
        // Integers keep their order under every symmetry; units, arms and blocks do not.
        Op::Fold(Fold::All | Fold::Any) => {
            Traits::ORDERED.only_if(args[0].op != Op::Range && inherited.any_of(Traits::PARTIAL))
        }
    }
}

fn is_natural(exponent: &Node) -> bool {
    matches!(&exponent.op, Op::Number(number) if number.is_integer() && !number.is_negative())
}

fn is_never_zero(divisor: &Node) -> bool {
    matches!(divisor.op, Op::UnitCount | Op::ArmCount | Op::BlockCount)
        || (divisor.op == Op::Size && divisor.args[0].ty != Type::Range)
        || matches!(&divisor.op, Op::Number(number) if !number.is_zero())
}

/// Whether an index of `data` is sure to be one of its axis.
fn is_always_on(axis: AxisKind, index: &Node) -> bool {
    let is_bound_there = index.op == Op::Variable && index.free[0].over == Some(axis);
    match axis {
        AxisKind::Units | AxisKind::Arms => true,
        AxisKind::Blocks => is_bound_there || index.op == Op::BlockOf,
        AxisKind::Clusters => is_bound_there || index.op == Op::ClusterOf,
        AxisKind::Integers => false,
    }
}
