//! The symbols of a closed form, and what each stands for on a table.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Monomial, Ratio};

/// Which block or unit is meant. Two labels that differ, and are not [`Label::Each`], mean different ones.
///
/// Facts are learnt of `Each` and of `Named`, and never of `Summed`. So a fact about one member
/// cannot reach the term of a sum, and the numbers of sums can be used again.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Label {
    /// Each one in turn: in the term of a [`Meaning::Sum`], or in what is known of all.
    Each,
    /// What a `for` or an `all` binds. [`SymbolTable::newly_named`] gives no number twice.
    Named(u32),
    /// What a sum binds while its term is worked out, numbered by how deeply the sum is nested.
    Summed(u32),
}

/// The table, a block or a unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Owner {
    /// The table has none. Nor has a unit that is taken as one of the table's, whatever its block.
    block: Option<Label>,
    unit: Option<Label>,
}

impl Owner {
    pub const TABLE: Self = Self {
        block: None,
        unit: None,
    };
    pub const EACH_BLOCK: Self = Self::TABLE.each(Members::Blocks);
    pub const EACH_UNIT: Self = Self::TABLE.each(Members::Units);

    pub fn is_unit(self) -> bool {
        self.unit.is_some()
    }

    /// The smallest set that is known to hold it. For a unit that may be the table, and not its block.
    pub fn set(self) -> Self {
        Self { unit: None, ..self }
    }

    /// The block that it is or is in, if that is known.
    pub fn block(self) -> Option<Self> {
        self.block.map(|_| self.set())
    }

    /// The member of a set that it is or is in, if that is known.
    pub fn among(self, members: Members, set: Self) -> Option<Self> {
        match members {
            Members::Units => (self.is_unit() && self.set() == set).then_some(self),
            Members::Blocks => self.block(),
        }
    }

    const fn member(self, members: Members, label: Label) -> Self {
        match members {
            Members::Units => Self {
                unit: Some(label),
                ..self
            },
            Members::Blocks => Self {
                block: Some(label),
                unit: None,
            },
        }
    }

    pub const fn each(self, members: Members) -> Self {
        self.member(members, Label::Each)
    }

    /// The member of this set that a sum binds, inside any sums that bind some of `outer`.
    pub fn summed(self, members: Members, outer: impl Iterator<Item = Self>) -> Self {
        let depths = outer
            .flat_map(|owner| [owner.block, owner.unit])
            .map(|label| match label {
                Some(Label::Summed(depth)) => depth + 1,
                Some(Label::Each | Label::Named(_)) | None => 0,
            });
        self.member(members, Label::Summed(depths.max().unwrap_or(0)))
    }

    /// Whether it stands for each block, or for each unit of some set.
    pub fn is_general(self) -> bool {
        [self.block, self.unit].contains(&Some(Label::Each))
    }

    /// The owners whose facts and values hold of this one, the nearest first.
    pub fn patterns(self) -> Vec<Self> {
        let in_each_block = self.block().map(|_| Self::EACH_BLOCK);
        let general = match self.is_unit() {
            true => [Some(self.set()), Some(Self::TABLE), in_each_block]
                .map(|set| set.map(|set| set.each(Members::Units))),
            false => [in_each_block, None, None],
        };
        let all = [self].into_iter().chain(general.into_iter().flatten());
        all.unique().collect()
    }

    /// Whether `other` is this block or unit, or a unit of this block.
    pub fn includes(self, other: Self) -> bool {
        self == other || self == other.set()
    }

    /// The owner, once `from` is called `to`. A unit takes its block along.
    pub fn moved(self, from: Self, to: Self) -> Self {
        match self {
            _ if self == from => to,
            _ if self.block == from.block && from.block.is_some() => Self {
                block: to.block,
                ..self
            },
            _ => self,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Members {
    Units,
    Blocks,
}

/// An index of `data`, other than its unit or block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Index {
    Arm(usize),
    Integer(i64),
}

/// A quantity of an [`Owner`]. Arms are known by number, and no two are the same one.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Meaning {
    Arms,
    Real(usize),
    /// How many members the owner has.
    Size(Members),
    /// That, modulo the number of arms.
    Remainder(Members),
    /// How many of them a `fixed` design gives an arm.
    Fixed(Members, usize),
    /// How many of them the assignment gives an arm, where nothing more is known of that.
    Drawn(Members, usize),
    /// The mean of a function of those. It is written for the table, or for [`Owner::EACH_BLOCK`].
    Mean(Ratio),
    /// Under `balanced`, 1 if the arm gets one more than the smallest, and else 0.
    Extra(usize),
    /// 1 if the owner gets the arm, and else 0.
    Assigned(usize),
    /// Stands for a member that gets the arm, while a mean is being taken.
    Chance(usize),
    Outcome(usize),
    /// `Y[k]`.
    Response,
    /// `is_figure` says that something is divided by it.
    Datum {
        name: Arc<str>,
        indices: Vec<Index>,
        is_figure: bool,
    },
    /// The sum of `weight * term`, which is written for [`Owner::EACH_UNIT`] or [`Owner::EACH_BLOCK`].
    Sum {
        members: Members,
        weight: Ratio,
        term: Monomial,
    },
}

#[derive(Debug)]
pub struct SymbolEntry {
    pub meaning: Meaning,
    pub owner: Owner,
    /// A *figure*, such as a size, is part of a coefficient, and so can divide. Every other symbol is a *letter*.
    pub is_figure: bool,
    /// Whether it varies with the sizes of the arms.
    pub reads_counts: bool,
    /// Whether it varies with which members get them.
    pub reads_members: bool,
}

impl SymbolEntry {
    pub fn is_random(&self) -> bool {
        self.reads_counts || self.reads_members
    }
}

#[derive(Default)]
pub struct SymbolTable {
    list: RefCell<Vec<Rc<SymbolEntry>>>,
    numbers: RefCell<FxHashMap<(Meaning, Owner), u32>>,
    named: Cell<u32>,
}

impl SymbolTable {
    /// A member of a set that nothing has been said of.
    pub fn newly_named(&self, members: Members, set: Owner) -> Owner {
        set.member(
            members,
            Label::Named(self.named.replace(self.named.get() + 1)),
        )
    }

    pub fn get(&self, number: u32) -> Rc<SymbolEntry> {
        Rc::clone(&self.list.borrow()[number as usize])
    }

    pub fn number(&self, meaning: Meaning, owner: Owner) -> u32 {
        let key = (meaning, owner);
        if let Some(&number) = self.numbers.borrow().get(&key) {
            return number;
        }
        let (is_figure, reads_counts, reads_members) = match &key.0 {
            Meaning::Arms | Meaning::Real(_) | Meaning::Size(_) | Meaning::Remainder(_) => {
                (true, false, false)
            }
            Meaning::Fixed(..) | Meaning::Mean(_) => (true, false, false),
            Meaning::Drawn(..) => (true, true, false),
            Meaning::Extra(_) => (false, true, false),
            Meaning::Assigned(_) | Meaning::Response => (false, false, true),
            Meaning::Chance(_) | Meaning::Outcome(_) => (false, false, false),
            Meaning::Datum { is_figure, .. } => (*is_figure, false, false),
            Meaning::Sum { weight, term, .. } => {
                let parts = || {
                    weight
                        .variables()
                        .chain(term.iter().copied())
                        .map(|part| self.get(part))
                };
                let reads_counts = parts().any(|part| part.reads_counts);
                (
                    term.is_empty() && !reads_counts,
                    reads_counts,
                    parts().any(|part| part.reads_members),
                )
            }
        };
        let mut list = self.list.borrow_mut();
        list.push(Rc::new(SymbolEntry {
            meaning: key.0.clone(),
            owner,
            is_figure,
            reads_counts,
            reads_members,
        }));
        self.numbers.borrow_mut().insert(key, list.len() as u32 - 1);
        list.len() as u32 - 1
    }
}
