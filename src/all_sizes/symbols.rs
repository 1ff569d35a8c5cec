//! The symbols of a closed form, and what each stands for on a table.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::algebra::{Monomial, Ratio};

/// The table, a block or a unit. Blocks and units are known by number, and no two are the same one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Owner {
    pub block: u8,
    pub unit: u8,
}

/// As a block's number, the whole table; as a unit's, the whole of its block.
const WHOLE: u8 = 0;
/// The number that stands for each one in turn: in the term of a sum, or in what is known of all.
const EACH: u8 = 1;

impl Owner {
    pub const TABLE: Self = Self {
        block: WHOLE,
        unit: WHOLE,
    };
    pub const EACH_BLOCK: Self = Self {
        block: EACH,
        unit: WHOLE,
    };
    pub const EACH_UNIT: Self = Self {
        block: WHOLE,
        unit: EACH,
    };

    pub fn is_unit(self) -> bool {
        self.unit != WHOLE
    }

    /// A unit's block, or the table where blocks are not told apart.
    pub fn set(self) -> Self {
        Self {
            unit: WHOLE,
            ..self
        }
    }

    pub fn each(self, members: Members) -> Self {
        match members {
            Members::Units => Self { unit: EACH, ..self },
            Members::Blocks => Self::EACH_BLOCK,
        }
    }

    /// Whether it stands for each block, and whether for each unit.
    pub fn generality(self) -> [bool; 2] {
        [self.block == EACH, self.unit == EACH]
    }

    /// Whether `other` is this block or unit, or a unit of this block.
    pub fn includes(self, other: Self) -> bool {
        self == other || self == other.set()
    }

    /// The owner, once `from` is called `to`. A unit takes its block along.
    pub fn moved(self, from: Self, to: Self) -> Self {
        match self {
            _ if self == from => to,
            _ if self.block == from.block && from.block != WHOLE => Self {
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
    /// `is_scalar` says that something is divided by it.
    Datum {
        name: Arc<str>,
        indices: Vec<Index>,
        is_scalar: bool,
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
    /// Whether it is part of a coefficient, and so can divide. Every other symbol is a *letter*.
    pub is_scalar: bool,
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
}

impl SymbolTable {
    pub fn get(&self, number: u32) -> Rc<SymbolEntry> {
        Rc::clone(&self.list.borrow()[number as usize])
    }

    pub fn number(&self, meaning: Meaning, owner: Owner) -> u32 {
        let key = (meaning, owner);
        if let Some(&number) = self.numbers.borrow().get(&key) {
            return number;
        }
        let (is_scalar, reads_counts, reads_members) = match &key.0 {
            Meaning::Arms | Meaning::Real(_) | Meaning::Size(_) | Meaning::Remainder(_) => {
                (true, false, false)
            }
            Meaning::Fixed(..) | Meaning::Mean(_) => (true, false, false),
            Meaning::Drawn(..) => (true, true, false),
            Meaning::Extra(_) => (false, true, false),
            Meaning::Assigned(_) | Meaning::Response => (false, false, true),
            Meaning::Chance(_) | Meaning::Outcome(_) => (false, false, false),
            Meaning::Datum { is_scalar, .. } => (*is_scalar, false, false),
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
            is_scalar,
            reads_counts,
            reads_members,
        }));
        self.numbers.borrow_mut().insert(key, list.len() as u32 - 1);
        list.len() as u32 - 1
    }
}
