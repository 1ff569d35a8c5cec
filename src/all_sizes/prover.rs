//! What a proof knows at one point of a claim.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::covered::CoveredDesign;
use super::index::{Index, Sort};
use super::naturals::SignFact;
use super::obstacle::{Obstacle, Reached, Why};
use super::symbolic::Symbolic;
use super::symbols::{Meaning, SymbolEntry, SymbolTable};
use crate::algebra::{Exact, Monomial, Poly, Ratio, Signs};
use crate::budget::Meter;
use crate::language::Claim;
use crate::language::typed::{Node, Traits, Variable};

/// The most rules that are being applied, one inside another.
const DEPTH: usize = 120;

/// What all the cases of one attempt share.
pub struct Attempt<'c> {
    pub claim: &'c Claim,
    pub meter: &'c Meter,
    pub symbols: SymbolTable,
    /// The number of arms, unless that is a symbol.
    pub arms: Option<usize>,
    /// What it is at least.
    pub fewest_arms: usize,
    /// Numbers of arms that an assumption asked for, which need attempts of their own.
    pub asked_arms: RefCell<Vec<Exact>>,
    /// What the table is divided into, from the largest to the units.
    pub levels: Vec<Sort>,
    /// The `data` that is in a divisor, a design, a draw's weight or the end of a range.
    pub figure_data: Vec<Arc<str>>,
    /// The laws of the draws that have been read.
    pub laws: RefCell<Vec<Rc<CoveredLaw>>>,
    /// The first part of the claim that became a symbol for want of a rule. It is the likely cause of a failure.
    pub first_opaque: RefCell<Option<Obstacle>>,
    /// How many rules are being applied.
    pub depth: Cell<usize>,
}

impl Attempt<'_> {
    /// How many arms are `arm(1)`, `arm(2)` and so on. Any others are known only by a name.
    pub fn numbered_arms(&self) -> usize {
        self.arms
            .unwrap_or(if self.claim.traits().any_of(Traits::NAMED_ARM) {
                2
            } else {
                0
            })
    }
}

/// The value of a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Entity {
    Index(Index),
    Integer(i64),
    /// The symbol for a number in a range whose ends are sizes.
    Whole(u32),
}

impl Entity {
    pub fn index(self) -> Option<Index> {
        match self {
            Entity::Index(index) => Some(index),
            Entity::Integer(_) | Entity::Whole(_) => None,
        }
    }
}

/// A draw with the numbers among its arguments. Its other arguments are indices of its picks.
pub struct CoveredLaw {
    /// Any mention of it with arguments of these types.
    pub entry: Node,
    /// It has a place for every argument.
    pub numbers: Vec<Option<Entity>>,
}

/// An entry of a draw as it is written: its form, and the values of its names.
pub type Mention = (u32, Vec<Entity>);

/// Where a formula is read.
#[derive(Clone, Default)]
pub struct Naming {
    pub bound: Vec<(usize, Entity)>,
    /// An indicator that is 1 wherever the formula is reached. Its closed form need be right only there.
    pub guard: Option<Symbolic>,
    /// Entries of draws, and the members that they are wherever the formula is reached.
    pub supposed: Vec<(Mention, Index)>,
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

    pub(super) fn mention(&self, entry: &Node) -> Option<Mention> {
        let values = entry.free.iter().map(|name| self.find(name));
        Some((entry.form, values.collect::<Option<_>>()?))
    }

    pub(super) fn supposed_at(&self, entry: &Node) -> Option<Index> {
        let mention = self.mention(entry)?;
        let found = self.supposed.iter().find(|(own, _)| *own == mention);
        found.map(|(_, member)| *member)
    }

    pub(super) fn supposed_members(&self) -> impl Iterator<Item = Index> {
        self.supposed.iter().map(|(_, member)| *member)
    }

    /// What the names and the supposed entries stand for, and the sets that hold those.
    pub fn indices(&self) -> Vec<Index> {
        let indices = self.bound.iter().filter_map(|(_, entity)| entity.index());
        let indices = indices.chain(self.supposed_members());
        indices.flat_map(Index::lineage).unique().collect()
    }
}

/// What a mean is taken over.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Averaging {
    Assignments,
    /// Those with the same size of every arm in every stratum as the one at hand.
    GivenCounts,
}

/// The event that a conditional moment is being taken on.
pub struct Event<'c> {
    pub indicator: Symbolic,
    /// What is known off the event too. A moment inside the conditional one is taken with that.
    pub outside: Prover<'c>,
    /// The event may have taught something of these, so no sum may use their labels again.
    pub indices: Vec<Index>,
}

/// A sum over some indices, or a mean if there are none, of some letters times a weight.
pub type Operation = (Vec<Index>, Monomial);

#[derive(Clone)]
pub struct Prover<'c> {
    pub(super) attempt: &'c Attempt<'c>,
    /// What moments are over.
    pub(super) design: CoveredDesign,
    /// Whether that is the claim's own design, of which alone anything is assumed.
    pub(super) is_own_design: bool,
    /// The names that the design reads, once they are bound.
    pub(super) design_naming: Naming,
    pub(super) event: Option<Rc<Event<'c>>>,
    /// How many arms have numbers.
    pub(super) named_arms: usize,
    /// A fact holds for all values of its indices that stand for each, whether or not they coincide.
    pub(super) facts: Vec<SignFact>,
    /// The symbols that an assumed equation gives a value, which is never random. It holds as widely as a fact.
    pub(super) values: Vec<(u32, Symbolic)>,
    /// The `data` whose two indices can be exchanged.
    pub(super) symmetric: Vec<Arc<str>>,
    /// The weights that each operation has a symbol for.
    pub(super) bases: Rc<RefCell<FxHashMap<Operation, Vec<Ratio>>>>,
    pub(super) memory: Rc<Recalled>,
}

/// What a closed form was worked out from.
#[derive(PartialEq, Eq, Hash)]
pub enum Workings {
    /// A formula's form, the values of its names, its guard, and the entries that are supposed.
    Formula(u32, Vec<Entity>, Option<Symbolic>, Vec<(Mention, Index)>),
    Sum(Index, Symbolic),
    Mean(Averaging, Symbolic),
    /// A symbol, and what its indices became.
    Moved(u32, Vec<Index>),
}

/// Results under one design and one state of knowledge.
#[derive(Default)]
pub struct Recalled {
    pub values: RefCell<FxHashMap<Workings, Symbolic>>,
    pub renamed: RefCell<FxHashMap<(u32, Vec<Index>), u32>>,
    pub signs: RefCell<FxHashMap<Poly<Exact>, Signs>>,
}

impl<'c> Prover<'c> {
    pub fn meter(&self) -> &'c Meter {
        self.attempt.meter
    }

    pub fn symbol(&self, number: u32) -> Rc<SymbolEntry> {
        self.attempt.symbols.get(number)
    }

    pub fn symbol_for(&self, meaning: Meaning) -> u32 {
        self.attempt.symbols.number(meaning)
    }

    pub fn numbered_arms(&self) -> usize {
        self.attempt.numbered_arms()
    }

    pub fn arms_are_a_symbol(&self) -> bool {
        self.attempt.arms.is_none()
    }

    pub fn levels(&self) -> &[Sort] {
        &self.attempt.levels
    }

    /// The indices that a value depends on, each set before its members.
    pub fn indices_of(&self, value: &Symbolic) -> Vec<Index> {
        let indices = value
            .symbols()
            .unique()
            .flat_map(|symbol| self.symbol(symbol).free.clone());
        indices.sorted().dedup().collect()
    }

    pub fn is_random(&self, value: &Symbolic) -> bool {
        value
            .symbols()
            .any(|symbol| self.symbol(symbol).is_random())
    }

    pub(super) fn reads_draws(&self, value: &Symbolic) -> bool {
        value
            .symbols()
            .any(|symbol| self.symbol(symbol).reads_draws)
    }

    pub(super) fn recalled(
        &self,
        source: Workings,
        work: impl FnOnce() -> Reached<Symbolic>,
    ) -> Reached<Symbolic> {
        if let Some(value) = self.memory.values.borrow().get(&source) {
            self.meter().charge(1 + value.terms().len() as u64)?;
            return Ok(value.clone());
        }
        self.meter().charge(5)?;
        // A formula's own depth has a limit of its own.
        let value = if matches!(source, Workings::Formula(..)) {
            work()?
        } else {
            self.deeper(work)?
        };
        self.memory
            .values
            .borrow_mut()
            .insert(source, value.clone());
        Ok(value)
    }

    /// For a step that may call itself. One rule may undo another, and that must end in an obstacle.
    pub(super) fn deeper<T>(&self, step: impl FnOnce() -> Reached<T>) -> Reached<T> {
        let depth = &self.attempt.depth;
        if depth.get() >= DEPTH {
            return Err(Why::TooLarge.into());
        }
        depth.set(depth.get() + 1);
        let result = step();
        depth.set(depth.get() - 1);
        result
    }

    /// In place of "nothing shows it", the part that had no closed form, if there was one.
    pub fn likely_cause(&self, obstacle: Obstacle) -> Obstacle {
        let opaque = self.attempt.first_opaque.borrow().clone();
        opaque
            .filter(|_| matches!(obstacle.why, Why::NotShown | Why::NoRule))
            .unwrap_or(obstacle)
    }

    /// A copy that is about to learn something.
    pub(super) fn fork(&self) -> Self {
        Self {
            bases: Rc::new((*self.bases).clone()),
            memory: Rc::default(),
            ..self.clone()
        }
    }

    /// A copy for moments over another design. What is known of the assignments does not hold of its own.
    pub(super) fn under(&self, design: CoveredDesign) -> Self {
        let mut other = Self {
            design,
            is_own_design: false,
            event: None,
            memory: Rc::default(),
            ..self.clone()
        };
        let is_steady = |symbol| !self.symbol(symbol).is_random();
        other
            .facts
            .retain(|(fact, _)| fact.variables().all(is_steady));
        other.values.retain(|(symbol, _)| is_steady(*symbol));
        other
    }
}
