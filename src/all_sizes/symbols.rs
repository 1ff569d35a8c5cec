//! The symbols of a closed form, and what each stands for on a table.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::index::{Index, Sort};
use super::symbolic::Symbolic;

/// Where a symbol stands in a closed form.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum SymbolRole {
    /// In a coefficient, so that it can divide.
    Figure,
    Letter,
    /// A letter that is 0 or 1.
    Indicator,
}

/// A quantity that is not made of others. Each says what its indices are.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Primitive {
    Real(usize),
    /// A name that runs over natural numbers. No number is given twice.
    Whole(Arc<str>, u32),
    /// Of a set: how many members of a sort it has. The arms count as the table's.
    Size(Sort),
    /// Of a set: that, modulo the number of arms.
    Remainder(Sort),
    /// Of a set and an arm: how many members a `fixed` design gives it.
    Fixed(Sort),
    /// Of a set and an arm: how many members the assignment gives it, where nothing more is known of that.
    Drawn(Sort),
    /// Of a group and an arm: under `balanced`, whether the arm gets one more than the smallest.
    Extra,
    /// Of a group: under `balanced(p)`, whether the second arm's size is rounded up.
    RoundedUp,
    /// Of a member and an arm: whether it gets that arm.
    Assigned,
    /// Of the indices among a draw's arguments, a place and a member: whether that entry is that member.
    /// A draw that is no sequence has the table as its place.
    Picked {
        /// Its number in the attempt's list.
        law: usize,
        /// The sort of the set that it is drawn from.
        from: Option<Sort>,
    },
    /// Of a unit or a place.
    Position,
    /// Of a unit and an arm.
    Outcome(SymbolRole),
    /// Of its indices that are not integers. `integers` has a place for every index.
    Datum {
        name: Arc<str>,
        integers: Vec<Option<i64>>,
        role: SymbolRole,
    },
}

/// A function that is defined for every number, and that no polynomial gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Piecewise {
    /// 1 / x, or 0 at 0.
    Inverse,
    IsZero,
    IsPositive,
    /// Whether x is not negative, where x is the end of a range less a place's number.
    Reaches,
    /// x - floor(x).
    Fraction,
}

/// A symbol means what it spells, whichever of its indices coincide.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Meaning {
    Primitive(Primitive, Vec<Index>),
    /// The sum of one term over all values of some indices, of which sets come before their members.
    Sum(Vec<Index>, Symbolic),
    /// The mean of one term over the claim's own design, given that an indicator is 1.
    Mean {
        term: Symbolic,
        event: Symbolic,
    },
    Of(Piecewise, Symbolic),
}

#[derive(Debug)]
pub struct SymbolEntry {
    pub meaning: Meaning,
    pub role: SymbolRole,
    /// The indices that it depends on, in order, with every set that holds one.
    pub free: Vec<Index>,
    /// How deeply sums are nested in it.
    pub depth: u32,
    /// Whether it varies with the sizes of the arms.
    pub reads_counts: bool,
    /// Whether it varies with which members get them, or are drawn.
    pub reads_members: bool,
    pub reads_draws: bool,
    /// The members whose arm it sums over, as `Y[k]` does.
    pub responders: Vec<Index>,
}

impl SymbolEntry {
    pub fn is_random(&self) -> bool {
        self.reads_counts || self.reads_members
    }

    pub fn primitive_parts(&self) -> Option<(&Primitive, &[Index])> {
        match &self.meaning {
            Meaning::Primitive(primitive, indices) => Some((primitive, indices)),
            _ => None,
        }
    }

    /// If it is a pick: its law and the indices that say which entry it is of; and its member.
    pub fn pick(&self) -> Option<((usize, &[Index]), Index)> {
        match self.primitive_parts()? {
            (&Primitive::Picked { law, .. }, [entry @ .., member]) => Some(((law, entry), *member)),
            _ => None,
        }
    }

    /// The member and the arm of a `T[k, s]`.
    pub fn cell(&self) -> Option<(Index, Index)> {
        match self.primitive_parts()? {
            (Primitive::Assigned, &[member, arm]) => Some((member, arm)),
            _ => None,
        }
    }
}

pub struct SymbolTable {
    list: RefCell<Vec<Rc<SymbolEntry>>>,
    numbers: RefCell<FxHashMap<Meaning, u32>>,
    named: Cell<u32>,
    /// If so, an arm is a constant, which no symbol is said to depend on.
    arms_are_listed: bool,
}

impl SymbolTable {
    pub fn new(arms_are_listed: bool) -> Self {
        Self {
            list: RefCell::default(),
            numbers: RefCell::default(),
            named: Cell::default(),
            arms_are_listed,
        }
    }

    /// A member of a set that nothing has been said of.
    pub fn newly_named(&self, sort: Sort, set: Index) -> Index {
        set.named(sort, self.named.replace(self.named.get() + 1))
    }

    /// A natural number that nothing has been said of.
    pub fn newly_whole(&self, name: &Arc<str>) -> u32 {
        let number = self.named.replace(self.named.get() + 1);
        self.number(Meaning::Primitive(
            Primitive::Whole(Arc::clone(name), number),
            Vec::new(),
        ))
    }

    pub fn get(&self, number: u32) -> Rc<SymbolEntry> {
        Rc::clone(&self.list.borrow()[number as usize])
    }

    pub fn number(&self, meaning: Meaning) -> u32 {
        if let Some(&number) = self.numbers.borrow().get(&meaning) {
            return number;
        }
        let entry = Rc::new(self.entry(meaning.clone()));
        let mut list = self.list.borrow_mut();
        list.push(entry);
        self.numbers
            .borrow_mut()
            .insert(meaning, list.len() as u32 - 1);
        list.len() as u32 - 1
    }

    fn entry(&self, meaning: Meaning) -> SymbolEntry {
        let (values, indices, binders): (Vec<&Symbolic>, &[Index], &[Index]) = match &meaning {
            Meaning::Primitive(_, indices) => (vec![], indices, &[]),
            Meaning::Sum(binders, term) => (vec![term], binders, binders),
            Meaning::Mean { term, event } => (vec![term, event], &[], &[]),
            Meaning::Of(_, value) => (vec![value], &[], &[]),
        };
        let parts = values
            .iter()
            .flat_map(|value| value.symbols())
            .unique()
            .map(|part| self.get(part))
            .collect_vec();
        let free = (indices.iter().flat_map(|index| index.lineage()))
            .chain(parts.iter().flat_map(|part| part.free.clone()))
            .filter(|index| !binders.contains(index))
            .filter(|index| !(self.arms_are_listed && index.sort() == Some(Sort::Arm)))
            .sorted()
            .dedup()
            .collect_vec();
        let (reads_counts, reads_members) = match &meaning {
            Meaning::Primitive(
                Primitive::Drawn(_) | Primitive::Extra | Primitive::RoundedUp,
                _,
            ) => (true, false),
            Meaning::Primitive(Primitive::Assigned | Primitive::Picked { .. }, _) => (false, true),
            Meaning::Primitive(..) | Meaning::Mean { .. } => (false, false),
            Meaning::Sum(..) | Meaning::Of(..) => (
                parts.iter().any(|part| part.reads_counts),
                parts.iter().any(|part| part.reads_members),
            ),
        };
        let reads_draws = matches!(meaning, Meaning::Primitive(Primitive::Picked { .. }, _))
            || (reads_members && parts.iter().any(|part| part.reads_draws));
        let role = match &meaning {
            Meaning::Primitive(Primitive::Outcome(role) | Primitive::Datum { role, .. }, _) => {
                *role
            }
            Meaning::Primitive(
                Primitive::Extra
                | Primitive::RoundedUp
                | Primitive::Assigned
                | Primitive::Picked { .. },
                _,
            )
            | Meaning::Of(Piecewise::IsZero | Piecewise::IsPositive | Piecewise::Reaches, _) => {
                SymbolRole::Indicator
            }
            Meaning::Primitive(..) | Meaning::Mean { .. } | Meaning::Of(Piecewise::Fraction, _) => {
                SymbolRole::Figure
            }
            // No outer sum or mean has to look into such a one.
            Meaning::Sum(_, term)
                if term.as_ratio().is_some()
                    && !reads_counts
                    && free
                        .iter()
                        .all(|set| binders.iter().all(|&binder| set.holds(binder))) =>
            {
                SymbolRole::Figure
            }
            Meaning::Sum(..) | Meaning::Of(Piecewise::Inverse, _) => SymbolRole::Letter,
        };
        let cells = parts.iter().filter_map(|part| part.cell());
        let responders = cells
            .filter(|(member, arm)| binders.contains(arm) && !binders.contains(member))
            .map(|(member, _)| member)
            .collect();
        let depth =
            parts.iter().map(|part| part.depth).max().unwrap_or(0) + u32::from(!binders.is_empty());
        SymbolEntry {
            meaning,
            role,
            free,
            depth,
            reads_counts,
            reads_members,
            reads_draws,
            responders,
        }
    }
}
