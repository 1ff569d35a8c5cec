//! What a proof knows at one point of a claim.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::covered::CoveredDesign;
use super::naturals::SignFact;
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Members, Owner, SymbolEntry, SymbolTable};
use crate::algebra::{Exact, Monomial, Poly, Ratio, Signs};
use crate::budget::Meter;
use crate::language::Claim;
use crate::language::typed::{Node, Traits, Variable};

/// What all the cases of one attempt share.
pub struct Attempt<'c> {
    pub claim: &'c Claim,
    /// The claim's own design.
    pub design: CoveredDesign,
    pub meter: &'c Meter,
    pub symbols: SymbolTable,
    /// The number of arms, unless that is a symbol.
    pub arms: Option<usize>,
    /// What it is at least.
    pub fewest_arms: usize,
    /// Numbers of arms that an assumption asked for, which need attempts of their own.
    pub asked_arms: RefCell<Vec<Exact>>,
    /// Whether nothing is used of the arms' sizes, but that members are alike once those are given.
    pub counts_are_open: bool,
    /// Whether a unit belongs to a block. If not, it belongs to the table.
    pub has_blocks: bool,
    /// The `data` that is in a divisor or a design.
    pub figure_data: Vec<Arc<str>>,
}

impl Attempt<'_> {
    pub fn numbered_arms(&self) -> usize {
        self.arms
            .unwrap_or(if self.claim.traits().any_of(Traits::NAMED_ARM) {
                2
            } else {
                0
            })
    }
}

/// The value of a name that is not a symbolic number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Entity {
    Arm(usize),
    /// A set or a unit.
    Owner(Owner),
    Integer(i64),
}

/// The bound names, and the design that moments are over.
#[derive(Clone)]
pub struct Naming {
    pub bound: Vec<(usize, Entity)>,
    pub design: CoveredDesign,
}

impl Naming {
    pub fn with(&self, variable: &Variable, entity: Entity) -> Self {
        let mut inner = self.clone();
        inner.bound.push((variable.slot, entity));
        inner
    }

    pub fn find(&self, variable: &Variable) -> Option<Entity> {
        self.bound
            .iter()
            .rfind(|(slot, _)| *slot == variable.slot)
            .map(|(_, entity)| *entity)
    }

    pub fn get(&self, variable: &Variable) -> Entity {
        self.find(variable)
            .expect("a name is bound before it is read")
    }

    /// The blocks and units that names stand for.
    pub fn owners(&self) -> impl Iterator<Item = Owner> {
        self.bound.iter().filter_map(|(_, entity)| match entity {
            Entity::Owner(owner) => Some(*owner),
            _ => None,
        })
    }
}

/// A linear operation with no closed form.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Operation {
    /// Summing a weight times this term.
    Sum(Members, Monomial),
    /// The mean over the arm sizes of the table, or of each block.
    Mean(Owner),
}

/// What is said of a condition.
#[derive(Clone, Copy, PartialEq)]
pub enum Said {
    /// True on every assignment.
    Always,
    /// True, or false, on the assignment at hand.
    Here(bool),
}

/// An assumption about every arm.
pub type AboutArms<'c> = (&'c Node, Naming, Said);

#[derive(Clone)]
pub struct Prover<'c> {
    pub(super) attempt: &'c Attempt<'c>,
    /// How many arms have numbers.
    pub(super) named_arms: usize,
    /// Facts about figures. One about [`Owner::EACH_BLOCK`] holds of every block, and likewise for units.
    pub(super) facts: Vec<SignFact>,
    /// The symbols that an assumed equation gives a value. One of each block or unit holds of all, as a fact does.
    pub(super) values: FxHashMap<u32, Symbolic>,
    /// To be learnt again when another arm gets a number.
    pub(super) about_arms: Vec<AboutArms<'c>>,
    /// The weights that each operation has a symbol for.
    pub(super) bases: RefCell<FxHashMap<Operation, Vec<Ratio>>>,
    pub(super) memory: Rc<Recalled>,
}

/// A formula's form, the design, and the values of its names.
type Reading = (u32, CoveredDesign, Vec<Entity>);

/// Results under one state of knowledge.
#[derive(Default)]
pub struct Recalled {
    pub values: RefCell<FxHashMap<Reading, Symbolic>>,
    pub signs: RefCell<FxHashMap<Poly<Exact>, Signs>>,
}

impl<'c> Prover<'c> {
    pub fn meter(&self) -> &'c Meter {
        self.attempt.meter
    }

    pub fn symbol(&self, number: u32) -> Rc<SymbolEntry> {
        self.attempt.symbols.get(number)
    }

    pub fn symbol_for(&self, meaning: Meaning, owner: Owner) -> u32 {
        self.attempt.symbols.number(meaning, owner)
    }

    /// How many arms are `arm(1)`, `arm(2)` and so on. Any others are known only by a name.
    pub fn numbered_arms(&self) -> usize {
        self.attempt.numbered_arms()
    }

    /// A copy that is about to learn something.
    pub(super) fn fork(&self) -> Self {
        Self {
            memory: Rc::default(),
            ..self.clone()
        }
    }
}
