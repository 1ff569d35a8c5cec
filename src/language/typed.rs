//! Typed formulas, with names resolved and definitions written out. Both evaluators read these.

use std::ops::BitOr;
use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;
use rustc_hash::FxHashSet;

use super::syntax::Expr;
use crate::algebra::Relation;
use crate::design::DesignKind;
use crate::input::source::Site;
use crate::table::{AxisKind, DeclaredColumns};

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
    /// The written formula that the operation comes from.
    pub site: Expr,
    /// The call of a definition, if this node is its whole body.
    pub call: Option<Expr>,
    /// The formula as it was written, if the compiler has put this one in its place.
    pub rewritten_from: Option<Formula>,
    /// Whether it has a square root that a comparison around it can eliminate.
    pub has_open_root: bool,
    pub depth: usize,
    /// The number of operations.
    pub parts: usize,
}

impl Node {
    /// The formula as its reader sees it: a call, not the definition behind it.
    pub fn written(&self) -> &Expr {
        self.call.as_ref().unwrap_or(&self.site)
    }

    /// The formula to show, and to take the lines of. The evaluators read its rewriting.
    pub fn as_written(&self) -> &Node {
        self.rewritten_from.as_deref().unwrap_or(self)
    }

    /// Whether the two have one form and read the same names, and so have one value.
    pub fn is_same_as(&self, other: &Node) -> bool {
        let slot = |name: &Variable| name.slot;
        self.form == other.form && self.free.iter().map(slot).eq(other.free.iter().map(slot))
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

    /// Calls `visit` once with each operation in the formula, going into those for which it returns true.
    pub fn visit<'n>(&'n self, visit: &mut impl FnMut(&'n Node) -> bool) {
        let (mut open, mut seen) = (vec![self], FxHashSet::default());
        while let Some(node) = open.pop() {
            if seen.insert(std::ptr::from_ref(node)) && visit(node) {
                open.extend(node.args.iter().rev().map(|arg| &**arg));
            }
        }
    }

    /// Whether it averages over the design that it is read under, or counts its assignments.
    pub fn has_own_moment(&self) -> bool {
        let mut found = false;
        self.visit(&mut |node| {
            found |= matches!(node.op, Op::Moment(..) | Op::Assignments);
            !matches!(node.op, Op::Under(_))
        });
        found
    }

    /// Whether it is random and reads an unknown that has no finite range.
    pub fn is_random_in_reals(&self, outcomes_are_real: bool) -> bool {
        let mut found = false;
        self.visit(&mut |node| {
            found |= match &node.op {
                Op::Real(_) => true,
                Op::Datum(quantity) => quantity.range.is_none(),
                Op::Potential | Op::Response => outcomes_are_real,
                _ => false,
            };
            self.is_random() && node.has(Traits::OUTCOMES)
        });
        found && self.is_random()
    }

    /// A number that must be defined for this vector to be, beyond its entries.
    pub fn unread(&self) -> Option<&Formula> {
        self.args.get(2).filter(|_| self.op == Op::Vector)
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
    /// What it runs over, if that is certain.
    pub over: Option<AxisKind>,
    /// Whether the compiler made it, to run over the places of a vector.
    pub is_counter: bool,
}

/// A `draw` declaration. Its law is written out at each mention, as a definition is.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Draw {
    pub name: Arc<str>,
    /// Its place among the definitions, which tells it from another file's draw of that name.
    pub id: usize,
    pub parameters: usize,
    /// Whether it is written with `[…]`. If not, it has the one index 1.
    pub is_sequence: bool,
    pub with_replacement: bool,
}

impl Draw {
    /// Whether one entry can take a member away from another.
    pub fn uses_members_up(&self) -> bool {
        self.is_sequence && !self.with_replacement
    }
}

/// A `data` declaration. Its name identifies it among those that a file can see.
#[derive(Debug)]
pub struct Quantity {
    pub name: Arc<str>,
    /// Each index's kind, and its domain.
    pub indices: Vec<(AxisKind, Formula)>,
    /// The range that its values are whole numbers of, if it has one.
    pub range: Option<Formula>,
    pub site: Site,
}

impl Quantity {
    /// Its domains and its range.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.indices
            .iter()
            .map(|(_, domain)| domain)
            .chain(&self.range)
    }

    pub fn columns(&self) -> DeclaredColumns {
        DeclaredColumns {
            name: self.name.to_string(),
            has_labels: self.indices.len() > usize::from(self.indices[0].0.is_row()),
        }
    }
}

impl PartialEq for Quantity {
    fn eq(&self, other: &Self) -> bool {
        let forms = |quantity: &Self| {
            quantity
                .formulas()
                .map(|formula| formula.form)
                .collect_vec()
        };
        (&self.name, self.indices.len(), forms(self))
            == (&other.name, other.indices.len(), forms(other))
    }
}

impl Eq for Quantity {}

impl std::hash::Hash for Quantity {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Op {
    Number(BigRational),
    Truth(bool),
    Variable,
    /// Stands for a parameter while its definition is being checked; never evaluated.
    Parameter(usize),
    /// Stands for what is done to such a parameter, where its type decides; never evaluated.
    Pending,
    /// A name that the claim binds `in reals`, by its place among those.
    Real(usize),
    /// The word `reals`; never evaluated.
    Reals,
    /// The domain 1, 2, 3, … of a draw's index, or of a claim's `for`.
    Naturals,
    UnitCount,
    ArmCount,
    BlockCount,
    Assignments,
    Units,
    Arms,
    Blocks,
    /// The clusters in a set.
    Clusters,
    Range,
    Arm,
    /// How many values a domain has.
    Size,
    BlockOf,
    ClusterOf,
    Position,
    /// Whether a unit has outcomes. Only a table that was read from a file can lack some.
    HasOutcome,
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
    /// `x[k]`. Its arguments are the indices.
    Datum(Arc<Quantity>),
    /// A moment over another design. Its arguments are the moment and any formula of that design.
    Under(DesignKind),
    /// Its argument, on the table that an assignment reveals under the sharp null.
    Revealed,
    /// Its arguments are a domain, an entry, which is a vector in a matrix, and any [`Node::unread`].
    /// Operations on vectors are written out entry by entry, so one is evaluated only as
    /// a question or a design's chances.
    Vector,
    /// With its name bound to one value of a domain, a body. Its arguments are the domain, the
    /// value's place from 1, and the body.
    Entry,
    /// Of its other arguments, the one whose place from 1 is the first.
    Pick,
    /// The one value of its arguments, which are lengths. It is bad input if they differ.
    Length,
    /// Binds a row and a column. Its arguments are the range of both, and the entry.
    Determinant,
    /// An entry of a draw. See [`Node::draw_parts`].
    Drawn(Arc<Draw>),
    /// An earlier entry of a draw, inside its own law. See [`Node::entry_parts`].
    Earlier(Arc<Draw>),
    /// With its name bound to the value of its first argument, its second.
    With,
}

impl Op {
    /// Whether its value is not random, though its arguments may be.
    pub fn ends_randomness(&self) -> bool {
        matches!(self, Op::Moment(..) | Op::Observed | Op::Under(_))
    }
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
    Plain(PlainFunction),
}

/// A function that each evaluator defines value by value. Nothing lowers it, and no proof has a rule for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum PlainFunction {
    SquareRoot,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fold {
    Sum,
    Product,
    Min,
    Max,
    All,
    Any,
    /// The i-th smallest. After the body comes one more argument, i.
    Nth,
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
    /// `units`, one block or one cluster.
    Set,
    Vector,
    Matrix,
    Arms,
    /// `blocks` or `clusters`.
    Blocks,
    Range,
    Reals,
    Naturals,
    /// A parameter that its definition has not yet constrained.
    Unknown,
}

impl Type {
    pub fn has_entries(self) -> bool {
        matches!(self, Type::Vector | Type::Matrix)
    }

    /// Whether a draw can give it, and it is not a number.
    pub fn is_member(self) -> bool {
        matches!(self, Type::Unit | Type::Arm | Type::Set)
    }

    /// Whether it can only follow `in`.
    pub fn is_list(self) -> bool {
        matches!(
            self,
            Type::Arms | Type::Blocks | Type::Range | Type::Reals | Type::Naturals
        )
    }

    /// The type of a name that runs over a domain of this type.
    pub fn of_members(self) -> Option<Self> {
        match self {
            Type::Arms => Some(Type::Arm),
            Type::Blocks => Some(Type::Set),
            Type::Range | Type::Reals | Type::Naturals => Some(Type::Number),
            Type::Set | Type::Unknown => Some(Type::Unit),
            Type::Number | Type::Truth | Type::Unit | Type::Arm | Type::Vector | Type::Matrix => {
                None
            }
        }
    }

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
            Type::Vector => "a vector",
            Type::Matrix => "a matrix",
            Type::Reals => "the list of real numbers",
            Type::Naturals => "the list of natural numbers",
            Type::Unknown => "a value",
        }
    }
}

/// What a formula, or any part of it, relies on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Traits(u64);

impl Traits {
    pub const NONE: Self = Self(0);
    /// The value varies with the assignment or the draws. A moment ends this trait.
    pub const RANDOM: Self = Self(1);
    /// It reads what a proof leaves unknown: potential outcomes, `data` or a real parameter.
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
    /// The order of units, arms or blocks matters: to a vector, or to an `all` or `any` that may stop before an undefined case.
    pub const ORDERED: Self = Self(1 << 8);
    /// It reaches past the blocks and units that it is given: `n`, `b`, `units`, `blocks`, `assignments`.
    pub const WHOLE_TABLE: Self = Self(1 << 9);
    /// It reads more of the blocks than their number.
    pub const BLOCK_SIZES: Self = Self(1 << 10);
    /// It reads `data` or a real parameter.
    pub const DATA: Self = Self(1 << 11);
    /// It reads clusters, which a proof then nests in the blocks.
    pub const CLUSTERS: Self = Self(1 << 12);
    /// It reads which members get an arm, and not only how many.
    pub const MEMBERS: Self = Self(1 << 13);
    /// It goes through every assignment for each assignment.
    pub const PVALUE: Self = Self(1 << 14);
    /// It holds a stand-in for a parameter, so its type may yet change.
    pub const STAND_IN: Self = Self(1 << 15);
    /// It reads a draw, if only inside a moment.
    pub const DRAWS: Self = Self(1 << 16);

    /// Whether it has no trait but these. A shortcut asks this, so that a new trait switches it off.
    pub fn within(self, allowed: Self) -> bool {
        self.without(allowed) == Self::NONE
    }

    /// The traits of either. It is `|`, for constants.
    pub const fn union(self, other: Self) -> Self {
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
        self.union(other)
    }
}
