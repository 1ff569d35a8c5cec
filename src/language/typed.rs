//! Typed formulas, with names resolved and definitions written out. Both evaluators read these.

use std::ops::BitOr;
use std::sync::Arc;

use num_rational::BigRational;

use super::source::Site;
use crate::algebra::Relation;

pub type Formula = Arc<Node>;

#[derive(Debug, Clone)]
pub struct Node {
    pub op: Op,
    pub args: Vec<Formula>,
    /// The names that a fold binds, in the order of its domains.
    pub binds: Vec<Variable>,
    /// The bound names that the value depends on.
    pub free: Vec<Variable>,
    pub ty: Type,
    pub traits: Traits,
    /// Equal for formulas that differ only in the names of their variables.
    pub form: u32,
    /// Where the operation is written.
    pub site: Site,
    /// Where a definition was called, if this node is its whole body.
    pub call: Option<Site>,
    pub depth: usize,
    /// The number of operations.
    pub parts: usize,
}

impl Node {
    /// The formula as its reader sees it: a call, not the definition behind it.
    pub fn written(&self) -> &Site {
        self.call.as_ref().unwrap_or(&self.site)
    }

    pub fn has(&self, traits: Traits) -> bool {
        self.traits.any_of(traits)
    }

    pub fn is_random(&self) -> bool {
        self.has(Traits::RANDOM)
    }

    pub fn depends_on(&self, variable: &Variable) -> bool {
        self.free.iter().any(|free| free.slot == variable.slot)
    }

    /// The conditions that `and` joins, in order; or else the formula itself.
    pub fn conjuncts(&self) -> Vec<&Node> {
        match self.op {
            Op::And => self.args.iter().flat_map(|side| side.conjuncts()).collect(),
            _ => vec![self],
        }
    }

    /// A fold's domains, filter and body.
    pub fn fold_parts(&self) -> (&[Formula], &Formula, &Formula) {
        let (domains, rest) = self.args.split_at(self.binds.len());
        (domains, &rest[0], &rest[1])
    }
}

/// A name bound by `for`. Each has its own slot, so writing a definition out captures nothing.
#[derive(Debug, Clone)]
pub struct Variable {
    pub slot: usize,
    pub name: Arc<str>,
    pub ty: Type,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Op {
    Number(BigRational),
    Truth(bool),
    Variable,
    /// Stands for a parameter while its definition is being checked; never evaluated.
    Parameter(usize),
    UnitCount,
    ArmCount,
    BlockCount,
    Assignments,
    Units,
    Arms,
    Blocks,
    Range,
    Arm,
    Size,
    BlockOf,
    Position,
    /// `y[k, s]`
    Potential,
    /// `T[k, s]`
    Assigned,
    /// `Y[k]`
    Response,
    Count,
    Arithmetic(Arithmetic),
    Not,
    And,
    Or,
    Implies,
    Iff,
    If,
    Chain(Vec<Relation>),
    /// Its arguments are the domains, the filter and the body.
    Fold(Fold),
    /// Its arguments are the moment's own, then the conditions.
    Moment(Moment, Condition),
    Observed,
}

/// A function from numbers to a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Abs,
    Floor,
    Mod,
    Binom,
    Factorial,
    Min,
    Max,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fold {
    Sum,
    Product,
    Min,
    Max,
    All,
    Any,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Moment {
    Mean,
    Variance,
    Covariance,
    Probability,
}

impl Moment {
    pub fn arity(self) -> usize {
        if self == Moment::Covariance { 2 } else { 1 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Condition {
    None,
    /// `E(x | event)`
    Event,
    /// `E(x | g, h)`
    Values,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Type {
    Number,
    Truth,
    Unit,
    Arm,
    /// `units`, or one block.
    Set,
    Arms,
    Blocks,
    Range,
    /// A parameter that its definition has not yet constrained.
    Unknown,
}

impl Type {
    pub fn described(self) -> &'static str {
        match self {
            Type::Number => "a number",
            Type::Truth => "a truth value",
            Type::Unit => "a unit",
            Type::Arm => "an arm",
            Type::Set => "a set of units",
            Type::Arms => "the list of arms",
            Type::Blocks => "the list of blocks",
            Type::Range => "a range",
            Type::Unknown => "a value",
        }
    }
}

/// What a formula, or any part of it, relies on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Traits(u16);

impl Traits {
    pub const NONE: Self = Self(0);
    /// The value varies with the assignment. A moment ends this trait.
    pub const RANDOM: Self = Self(1);
    /// It reads potential outcomes.
    pub const OUTCOMES: Self = Self(1 << 1);
    /// It has no meaning without a design.
    pub const DESIGN: Self = Self(1 << 2);
    /// It reads something of the blocks, if only their number.
    pub const BLOCKS: Self = Self(1 << 3);
    /// It tells the units of a block apart by their position.
    pub const POSITION: Self = Self(1 << 4);
    /// It tells arms apart by their number.
    pub const NAMED_ARM: Self = Self(1 << 5);
    /// It reads the treatment column.
    pub const OBSERVED: Self = Self(1 << 6);
    /// It may be undefined.
    pub const PARTIAL: Self = Self(1 << 7);
    /// An `all` or `any` may stop before an undefined case, so the order of units, arms or blocks matters.
    pub const ORDERED: Self = Self(1 << 8);
    /// It reaches past the blocks and units that it is given: `n`, `b`, `units`, `blocks`, `assignments`.
    pub const WHOLE_TABLE: Self = Self(1 << 9);
    /// It reads more of the blocks than their number.
    pub const BLOCK_SIZES: Self = Self(1 << 10);

    /// Whether it has no trait but these. A shortcut asks this, so that a new trait switches it off.
    pub fn within(self, allowed: Self) -> bool {
        self.without(allowed) == Self::NONE
    }

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn only_if(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    pub fn any_of(self, traits: Self) -> bool {
        self.0 & traits.0 != 0
    }

    pub fn without(self, traits: Self) -> Self {
        Self(self.0 & !traits.0)
    }
}

impl BitOr for Traits {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.and(other)
    }
}
