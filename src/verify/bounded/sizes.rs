//! Ruling shapes out by a claim's assumptions on sizes, before they are built.
//!
//! Sizes are ruled out only if an assumption is false for them and nothing before it could be
//! undefined. The claim then has no case on any such shape, not even an undefined one.

use itertools::Itertools;

use crate::evaluation::{Evaluator, Options};
use crate::language::typed::{Fold, Node, Op, Traits, Type};
use crate::language::{Claim, Clause};
use crate::reference::Reference;
use crate::table::Table;

/// What has been chosen of a shape so far.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Chosen {
    /// The number of arms, and the size of one of the blocks.
    OneBlock,
    UnitsAndArms,
    /// Those, and the number of blocks.
    BlockCount,
    /// Those, and every block's size.
    BlockSizes,
}

impl Chosen {
    fn readable(self) -> Traits {
        let arms = Traits::NAMED_ARM | Traits::PARTIAL;
        match self {
            Chosen::OneBlock => arms,
            Chosen::UnitsAndArms => arms | Traits::WHOLE_TABLE,
            Chosen::BlockCount => Chosen::UnitsAndArms.readable() | Traits::BLOCKS,
            Chosen::BlockSizes => {
                Chosen::BlockCount.readable()
                    | Traits::BLOCK_SIZES
                    | Traits::POSITION
                    | Traits::ORDERED
            }
        }
    }

    fn can_read(self, formula: &Node) -> bool {
        // `all(… for c in blocks)` is false for a table if it is false for one of its blocks alone.
        let is_of_each_block = self == Chosen::OneBlock
            && formula.op == Op::Fold(Fold::All)
            && formula.args[0].op == Op::Blocks
            && formula.args[1..].iter().all(|part| {
                part.traits
                    .within(Traits::BLOCKS | Traits::BLOCK_SIZES | Traits::POSITION)
            });
        formula.free.is_empty() && (is_of_each_block || formula.traits.within(self.readable()))
    }
}

/// Each domain, and each condition that `and` joins, in order; with its clause and that clause's number.
pub fn clause_parts(claim: &Claim) -> impl Iterator<Item = (usize, &Clause, &Node)> {
    let clauses = claim.clauses.iter().enumerate();
    clauses.flat_map(|(index, clause)| {
        clause
            .formula()
            .conjuncts()
            .into_iter()
            .map(move |part| (index, clause, part))
    })
}

pub fn may_be_undefined(claim: &Claim, part: &Node) -> bool {
    part.has(Traits::PARTIAL | Traits::DESIGN.only_if(!claim.design.is_plain()))
}

/// The clause that rules out every shape with what is `chosen` of these sizes, if one does.
pub fn ruled_out_by(
    claim: &Claim,
    options: &Options,
    chosen: Chosen,
    block_sizes: &[usize],
    arms: usize,
) -> Option<usize> {
    let matters = |(_, _, part): &(usize, &Clause, &Node)| {
        may_be_undefined(claim, part) || (part.ty == Type::Truth && chosen.can_read(part))
    };
    let parts = clause_parts(claim).filter(matters).collect_vec();
    if parts.is_empty() {
        return None;
    }
    let table = Table::skeleton(block_sizes, arms);
    let mut reference = Reference::new(&table, &claim.design, options);
    for (index, clause, part) in parts {
        match clause {
            _ if !chosen.can_read(part) => return None,
            Clause::For(..) => drop(reference.domain(part).ok()?),
            Clause::Assume(_) if reference.always(part).ok()? => {}
            Clause::Assume(_) => return Some(index),
        }
    }
    None
}
