//! What each operation relies on.
//!
//! A proof's shortcuts are sound only if these are complete. So every match here is exhaustive: a
//! new operation does not compile until its traits are declared.
#![deny(clippy::wildcard_enum_match_arm)]

use num_traits::{Signed, Zero};

use crate::language::typed::{Arithmetic, Condition, Fold, Formula, Op, Traits};

/// The operation's own traits, and those of its arguments.
pub fn traits_of(op: &Op, args: &[Formula]) -> Traits {
    let inherited = args
        .iter()
        .fold(Traits::NONE, |traits, arg| traits | arg.traits);
    let settles_the_assignment = matches!(op, Op::Moment(..) | Op::Observed);
    let kept = if settles_the_assignment {
        inherited.without(Traits::RANDOM)
    } else {
        inherited
    };
    kept | own_traits(op, args, inherited)
}

fn own_traits(op: &Op, args: &[Formula], inherited: Traits) -> Traits {
    let random = Traits::RANDOM | Traits::DESIGN;
    let blocks = Traits::BLOCKS | Traits::BLOCK_SIZES;
    match op {
        Op::Number(_) | Op::Truth(_) | Op::Variable | Op::Parameter(_) => Traits::NONE,
        Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::If | Op::Chain(_) => Traits::NONE,
        Op::ArmCount | Op::Arms | Op::Size => Traits::NONE,
        Op::UnitCount | Op::Units => Traits::WHOLE_TABLE,
        Op::BlockCount => Traits::BLOCKS | Traits::WHOLE_TABLE,
        Op::Blocks => blocks | Traits::WHOLE_TABLE,
        Op::BlockOf => blocks,
        Op::Position => blocks | Traits::POSITION,
        Op::Arm => Traits::NAMED_ARM | Traits::PARTIAL,
        Op::Range => Traits::PARTIAL,
        Op::Potential => Traits::OUTCOMES,
        Op::Assigned | Op::Count => random,
        Op::Response => random | Traits::OUTCOMES,
        Op::Assignments => Traits::DESIGN | Traits::WHOLE_TABLE,
        Op::Moment(_, Condition::None) => Traits::DESIGN,
        Op::Moment(_, Condition::Event) => Traits::DESIGN | Traits::PARTIAL,
        Op::Moment(_, Condition::Values) => random,
        Op::Observed => Traits::OBSERVED | Traits::DESIGN | Traits::PARTIAL,
        Op::Arithmetic(function) => Traits::PARTIAL.only_if(is_partial(*function, args)),
        Op::Fold(Fold::Sum | Fold::Product) => Traits::NONE,
        Op::Fold(Fold::Min | Fold::Max) => Traits::PARTIAL,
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
        Arithmetic::Divide | Arithmetic::Mod => !is_never_zero(&args[1].op),
        Arithmetic::Power => {
            !matches!(&args[1].op, Op::Number(exponent) if exponent.is_integer() && !exponent.is_negative())
        }
        Arithmetic::Binom | Arithmetic::Factorial => true,
    }
}

fn is_never_zero(op: &Op) -> bool {
    matches!(op, Op::UnitCount | Op::ArmCount | Op::BlockCount | Op::Size)
        || matches!(op, Op::Number(number) if !number.is_zero())
}
