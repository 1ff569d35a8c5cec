//! The designs that have closed forms.
//!
//! The rest of this prover sees a design only as a [`CoveredDesign`], and this file alone makes one.

use super::obstacle::{Obstacle, Reached, Why};
use super::symbols::{Members, Owner};
use crate::design::{Argument, DesignKind, Level, Scheme};
use crate::language::Claim;
use crate::language::typed::{Formula, Traits, Type};

/// How many members of a group get each arm. Given those numbers, the members are alike, unless each has its own chance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Counts {
    Balanced,
    Fixed,
    /// Each member is drawn on its own, with the chances that are written.
    Independent(Argument),
}

/// The members that are assigned together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Grouping {
    UnitsOfEachBlock,
    AllUnits,
    AllBlocks,
}

impl Grouping {
    pub fn members(self) -> (Members, Owner) {
        match self {
            Grouping::UnitsOfEachBlock => (Members::Units, Owner::EACH_BLOCK),
            Grouping::AllUnits => (Members::Units, Owner::TABLE),
            Grouping::AllBlocks => (Members::Blocks, Owner::TABLE),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct CoveredDesign {
    counts: Counts,
    groups: Grouping,
}

impl CoveredDesign {
    /// One of the designs that a claim uses.
    pub fn new(kind: DesignKind, claim: &Claim) -> Reached<Self> {
        let counts = match kind.scheme {
            Scheme::Balanced if kind.is_plain() => Counts::Balanced,
            Scheme::Balanced => return Err(Why::Design("`balanced` with a share").into()),
            Scheme::Fixed => Counts::Fixed,
            Scheme::Bernoulli => Counts::Independent(kind.argument),
            Scheme::Weighted => return Err(Why::Design("the design `weighted`").into()),
            Scheme::Listed => return Err(Why::Design("the design `any`").into()),
        };
        let groups = match kind.level {
            Level::Blocked => Grouping::UnitsOfEachBlock,
            Level::Complete => Grouping::AllUnits,
            // A claim that names clusters anywhere, if only in an assumption, is about every nesting.
            Level::Clustered if !claim.traits().any_of(Traits::CLUSTERS) => Grouping::AllBlocks,
            Level::Clustered | Level::ClusteredWithinBlocks => {
                return Err(Why::Design("clusters within blocks").into());
            }
        };
        Ok(Self { counts, groups })
    }

    /// A claim's own design, if that, its formulas and every design after `under` are covered.
    pub fn of_claim(claim: &Claim) -> Reached<Self> {
        for &kind in &claim.uses.designs {
            Self::new(kind, claim)?;
        }
        let (own, design) = (Self::new(claim.design.kind, claim)?, &claim.design);
        let refused = |what, part: &Formula| Err(Obstacle::from(Why::Design(what)).at(part));
        // A sum corrects its term at the members that it names itself, and would miss such a one.
        let names_a_member = |chance: &&Formula| {
            (chance.free.iter()).any(|name| matches!(name.ty, Type::Unit | Type::Set))
        };
        if let Some(chance) = design.argument.as_ref().filter(names_a_member) {
            return refused("a chance that reads a named unit or block", chance);
        }
        match &design.given {
            Some(event) if own.groups == Grouping::AllBlocks => {
                refused("`given` in a clustered design", event)
            }
            // Any other event would make the members of a block unlike.
            Some(event)
                if event.has(Traits::MEMBERS | Traits::CLUSTERS)
                    || event.has_own_moment()
                    || !event.free.is_empty() =>
            {
                refused("a `given` that reads more than the arms' sizes", event)
            }
            _ => Ok(own),
        }
    }

    pub fn counts(self) -> Counts {
        self.counts
    }

    pub fn groups(self) -> Grouping {
        self.groups
    }

    /// The same with equal chances, which applies to any number of arms.
    pub fn without_chances(self) -> Self {
        let counts = match self.counts {
            Counts::Independent(_) => Counts::Independent(Argument::None),
            Counts::Balanced | Counts::Fixed => self.counts,
        };
        Self { counts, ..self }
    }

    /// What is written in its brackets.
    pub fn chances(self) -> Argument {
        match self.counts {
            Counts::Independent(chances) => chances,
            Counts::Balanced | Counts::Fixed => Argument::None,
        }
    }
}
