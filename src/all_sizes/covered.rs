//! The designs that have closed forms.
//!
//! The rest of this prover sees a design only as a [`CoveredDesign`], and this file alone makes one.

use super::index::{Index, Sort};
use super::obstacle::{Obstacle, Reached, Why};
use crate::design::{Argument, DesignKind, Scheme};
use crate::language::Claim;
use crate::language::typed::{Formula, Traits, Type};

/// How many members of a group get each arm. Given those numbers the members are alike, unless it says otherwise.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Counts {
    Balanced,
    /// `balanced(p)`.
    Share,
    Fixed,
    /// Each member is drawn on its own. Those with chances of their own are not alike.
    Independent(Argument),
    /// Nothing is known, and no two members are alike.
    Any,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct CoveredDesign {
    counts: Counts,
    members: Sort,
    /// Whether each block is a group, and not the whole table.
    is_blocked: bool,
    /// Whether nothing is used of the arms' sizes, but that members are alike once those are given.
    is_open: bool,
}

impl CoveredDesign {
    /// One of the designs that a claim uses.
    pub fn new(kind: DesignKind, claim: &Claim) -> Reached<Self> {
        let counts = match kind.scheme {
            Scheme::Balanced if kind.is_plain() => Counts::Balanced,
            Scheme::Balanced if kind.argument == Argument::Shared => Counts::Share,
            Scheme::Balanced => return Err(Why::Design("a share for each member").into()),
            Scheme::Fixed => Counts::Fixed,
            Scheme::Bernoulli => Counts::Independent(kind.argument),
            Scheme::Weighted => return Err(Why::Design("the design `weighted`").into()),
            Scheme::Listed => Counts::Any,
        };
        // A claim that names clusters anywhere, if only in an assumption, is about every nesting.
        let members = match (
            kind.level.is_clustered(),
            claim.traits().any_of(Traits::CLUSTERS),
        ) {
            (false, _) => Sort::Unit,
            (true, true) => Sort::Cluster,
            (true, false) => Sort::Block,
        };
        Ok(Self {
            counts,
            members,
            is_blocked: kind.grouping().is_blocked(),
            is_open: false,
        })
    }

    /// A claim's own design, if that, its formulas and every design after `under` are covered.
    pub fn of_claim(claim: &Claim) -> Reached<Self> {
        for &kind in &claim.uses.designs {
            Self::new(kind, claim)?;
        }
        let (own, design) = (Self::new(claim.design.kind, claim)?, &claim.design);
        let refused = |what, part: &Formula| Err(Obstacle::from(Why::Design(what)).at(part));
        if let Some(part) = design.formulas().find(|part| part.has(Traits::DRAWS)) {
            return refused("a design or a `given` that reads draws", part);
        }
        // A sum corrects its term at the members that it names itself, and would miss such a one.
        let names_a_member = |chance: &&Formula| {
            (chance.free.iter()).any(|name| matches!(name.ty, Type::Unit | Type::Set))
        };
        if let Some(chance) = design.argument.as_ref().filter(names_a_member) {
            return refused("a chance that reads a named unit or block", chance);
        }
        match &design.given {
            Some(event) if event.has_own_moment() || names_a_member(&event) => refused(
                "a `given` that reads a moment, or a named unit or block",
                event,
            ),
            // Any design, given any event, is a design again.
            Some(_) if own.counts == Counts::Any => Ok(own),
            Some(event) if own.members != Sort::Unit => {
                refused("`given` in a clustered design", event)
            }
            // Any other event would make the members of a block unlike.
            Some(event) if event.has(Traits::MEMBERS | Traits::CLUSTERS) => {
                refused("a `given` that reads more than the arms' sizes", event)
            }
            _ => Ok(own),
        }
    }

    pub fn counts(self) -> Counts {
        self.counts
    }

    pub fn members(self) -> Sort {
        self.members
    }

    pub fn is_open(self) -> bool {
        self.is_open
    }

    /// Whether the design assigns these members of a set together.
    pub fn has_group(self, members: Sort, set: Index) -> bool {
        members == self.members && set.sort() == self.is_blocked.then_some(Sort::Block)
    }

    /// Whether the groups of `other` are made of whole groups of this design.
    pub fn refines(self, other: Self) -> bool {
        self.members == other.members && (self.is_blocked || !other.is_blocked)
    }

    /// Whether the members of one block are alike, given the arms' sizes in every block.
    pub fn can_be_open(self) -> bool {
        match self.counts {
            Counts::Balanced | Counts::Share | Counts::Fixed => true,
            Counts::Independent(chances) => chances != Argument::ForEachMember,
            Counts::Any => false,
        }
    }

    pub fn opened(self) -> Self {
        Self {
            is_open: true,
            ..self
        }
    }

    pub fn closed(self) -> Self {
        Self {
            is_open: false,
            ..self
        }
    }

    /// The design whose groups are the *strata*: the sets in which members are taken to be alike.
    /// Where the arms' sizes are open, those of each block are given.
    pub fn stratified(self, levels: &[Sort]) -> Self {
        let has_blocks = levels.contains(&Sort::Block) && self.members != Sort::Block;
        Self {
            is_blocked: self.is_blocked || (self.is_open && has_blocks),
            ..self
        }
    }

    /// The same groups, under `balanced`.
    pub fn balanced(self) -> Self {
        Self {
            counts: Counts::Balanced,
            is_open: false,
            ..self
        }
    }

    /// The same with equal chances, which applies to any number of arms.
    pub fn without_chances(self) -> Self {
        let counts = match self.counts {
            Counts::Independent(_) => Counts::Independent(Argument::None),
            Counts::Share => Counts::Balanced,
            Counts::Balanced | Counts::Fixed | Counts::Any => self.counts,
        };
        Self { counts, ..self }
    }

    /// What is written in its brackets.
    pub fn chances(self) -> Argument {
        match self.counts {
            Counts::Independent(chances) => chances,
            Counts::Share => Argument::Shared,
            Counts::Balanced | Counts::Fixed | Counts::Any => Argument::None,
        }
    }
}
