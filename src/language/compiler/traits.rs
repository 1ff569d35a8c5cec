//! What each operation relies on.
//!
//! A proof's shortcuts are sound only if these are complete. So every match here is exhaustive: a
//! new operation does not compile until its traits are declared.
#![deny(clippy::wildcard_enum_match_arm)]

use num_traits::{Signed, Zero};

use crate::language::typed::{Arithmetic, Condition, Fold, Formula, Node, Op, Traits, Type};
use crate::table::AxisKind;

/// The operation's own traits, and those of its arguments.
pub fn traits_of(op: &Op, args: &[Formula]) -> Traits {
    let inherited = args
        .iter()
        .fold(Traits::NONE, |traits, arg| traits | arg.traits);
    let ended = if matches!(op, Op::Moment(..) | Op::Observed | Op::Under(_)) {
        Traits::RANDOM
    } else {
        // The treatment that it reads is the assignment, and not the table's.
        Traits::OBSERVED.only_if(*op == Op::Revealed)
    };
    inherited.without(ended) | own_traits(op, args, inherited)
}

fn own_traits(op: &Op, args: &[Formula], inherited: Traits) -> Traits {
    let random = Traits::RANDOM | Traits::DESIGN;
    let blocks = Traits::BLOCKS | Traits::BLOCK_SIZES;
    match op {
        Op::Number(_) | Op::Truth(_) | Op::Variable | Op::Reals => Traits::NONE,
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
        Op::Clusters | Op::ClusterOf => blocks | Traits::CLUSTERS,
        // The design's own symmetries are counted with the claim's.
        Op::Under(_) => {
            Traits::DESIGN
                | Traits::WHOLE_TABLE
                | Traits::PARTIAL
                | Traits::RANDOM.only_if(args[0].is_random())
        }
        Op::Revealed => {
            random | Traits::OUTCOMES | Traits::MEMBERS | Traits::WHOLE_TABLE | Traits::PVALUE
        }
        Op::Vector | Op::Entry => {
            let order = if args[0].op == Op::Arms {
                Traits::NAMED_ARM
            } else {
                Traits::ORDERED.only_if(args[0].op != Op::Range)
            };
            // A design reads its vector of chances by member, and not by place.
            (order | Traits::PARTIAL).only_if(*op == Op::Entry)
        }
        Op::Pick | Op::Length | Op::Determinant => Traits::NONE,
        Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::If | Op::Chain(_) => Traits::NONE,
        Op::ArmCount | Op::Arms | Op::Size => Traits::NONE,
        Op::UnitCount | Op::Units => Traits::WHOLE_TABLE,
        Op::BlockCount => Traits::BLOCKS | Traits::WHOLE_TABLE,
        Op::Blocks => blocks | Traits::WHOLE_TABLE,
        Op::BlockOf => blocks,
        Op::Position => blocks | Traits::POSITION,
        Op::Arm => Traits::NAMED_ARM | Traits::PARTIAL,
        Op::Range => Traits::PARTIAL,
        // In a proof, which alone takes shortcuts, every unit has its outcomes.
        Op::Potential | Op::HasOutcome => Traits::OUTCOMES,
        Op::Count => random,
        Op::Assigned => random | Traits::MEMBERS,
        Op::Response => random | Traits::MEMBERS | Traits::OUTCOMES,
        Op::Assignments => Traits::DESIGN | Traits::WHOLE_TABLE,
        Op::Moment(_, Condition::None) => Traits::DESIGN,
        Op::Moment(_, Condition::Event) => Traits::DESIGN | Traits::PARTIAL,
        Op::Moment(_, Condition::Values) => random,
        Op::Observed => Traits::OBSERVED | Traits::DESIGN | Traits::PARTIAL,
        Op::Arithmetic(function) => Traits::PARTIAL.only_if(is_partial(*function, args)),
        Op::Fold(Fold::Sum | Fold::Product) => Traits::NONE,
        Op::Fold(Fold::Min | Fold::Max | Fold::Nth) => Traits::PARTIAL,
        // Integers keep their order under every symmetry; units, arms and blocks do not.
        Op::Fold(Fold::All | Fold::Any) => {
            Traits::ORDERED.only_if(args[0].op != Op::Range && inherited.any_of(Traits::PARTIAL))
        }
    }
}

fn is_partial(function: Arithmetic, args: &[Formula]) -> bool {
    match function {
        Arithmetic::Negate | Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply => false,
        Arithmetic::Abs | Arithmetic::Floor | Arithmetic::Min | Arithmetic::Max => false,
        Arithmetic::Divide | Arithmetic::Mod => !is_never_zero(&args[1]),
        Arithmetic::Power => {
            !matches!(&args[1].op, Op::Number(exponent) if exponent.is_integer() && !exponent.is_negative())
        }
        Arithmetic::Binom | Arithmetic::Factorial => true,
    }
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
