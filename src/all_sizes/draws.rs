//! A formula that reads a drawn member is a sum over the members that it can be.
//!
//! Each member has a *pick*, the indicator that it is the one drawn. Wherever an entry is defined,
//! exactly one of its picks is 1, so f(entry) is the sum of pick(k) f(k), whatever f is.

use itertools::{Either, Itertools};

use super::index::{Index, Sort};
use super::obstacle::{Obstacle, Reached, Why};
use super::prover::{Entity, Naming, Prover};
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Primitive};
use crate::language::typed::{Arithmetic, Fold, Node, Op, Traits};

/// The most entries that are supposed at once. Each may be any of the others, so the cases multiply.
const SUPPOSED: usize = 8;

impl Prover<'_> {
    /// With only the supposed entries that a formula reads. Forgetting one is sound, since it is then summed over again.
    pub(super) fn forgetting_unread(&self, node: &Node, naming: &Naming) -> Option<Naming> {
        if naming.supposed.is_empty() {
            return None;
        }
        let read = entries(node, node)
            .into_iter()
            .filter_map(|entry| naming.mention(entry))
            .collect_vec();
        let mut kept = naming.clone();
        kept.supposed.retain(|(mention, _)| read.contains(mention));
        (kept.supposed.len() < naming.supposed.len()).then_some(kept)
    }

    /// A formula as a sum over the members of one entry, if its operation needs to know which that is.
    pub(super) fn over_an_entry(&self, node: &Node, naming: &Naming) -> Reached<Option<Symbolic>> {
        let is_open = |entry: &&Node| naming.supposed_at(entry).is_none();
        let Some(entry) = needed(node, naming).into_iter().find(is_open) else {
            return Ok(None);
        };
        // What its arguments and its index read comes before it.
        let entry = entries(entry, node).into_iter().find(is_open);
        let entry = entry.ok_or(Why::NoRule)?;
        if naming.supposed.len() >= SUPPOSED {
            return Err(Why::TooLarge.into());
        }
        let at_entry = |obstacle: Obstacle| obstacle.at(entry);
        let mention = naming.mention(entry).ok_or(Why::NoRule)?;
        let urn = self.urn_of(entry, naming).map_err(at_entry)?;
        let (named, taken) = (self.named_in(node, naming), naming.indices());
        let at_place = |place: Index| {
            self.over_members(urn.members, urn.set, &named, &taken, &|member| {
                let mut naming = naming.clone();
                naming.supposed.push((mention.clone(), member));
                self.multiply(
                    &self.pick(&urn, place, member),
                    &self.number(node, &naming)?,
                )
            })
        };
        let place = self.place_of(entry, &urn, naming).map_err(at_entry)?;
        match place {
            Either::Left(place) => at_place(place),
            Either::Right(number) => {
                self.at_numbered_place(&number, &[&named[..], &taken].concat(), &at_place)
            }
        }
        .map(Some)
    }

    /// The naming for the body of an [`Op::With`].
    pub(super) fn passing(&self, node: &Node, naming: &Naming) -> Reached<Naming> {
        let member = self.index(&node.args[0], naming)?;
        Ok(naming.with(&node.binds[0], Entity::Index(member)))
    }

    /// Whether a symbol, summed over `index`, is the total of all the picks of one entry, which is 1.
    pub(super) fn is_every_pick(&self, index: Index, symbol: u32) -> bool {
        let (mut member, mut known) = (index, self.symbol(symbol));
        // The members may lie some levels below the set that they are drawn from.
        while let Meaning::Sum(binders, term) = &known.meaning {
            match (&binders[..], self.lone_symbol(term)) {
                (&[inner], Some(symbol)) if inner.parent() == member => {
                    (member, known) = (inner, self.symbol(symbol))
                }
                _ => return false,
            }
        }
        match known.primitive_parts() {
            // With the index in its arguments or its place, each term is of another entry.
            Some((Primitive::Picked { from, .. }, [entry @ .., own])) => {
                *own == member
                    && *from == index.parent().sort()
                    && index.sort() != Some(Sort::Place)
                    && !entry.iter().any(|&other| index.holds(other))
            }
            _ => false,
        }
    }
}

/// The entries that an operation cannot be worked out without. A sum or a product passes the
/// others on to its parts, where there are fewer to tell apart.
fn needed<'n>(node: &'n Node, naming: &Naming) -> Vec<&'n Node> {
    if !node.has(Traits::DRAWS) {
        return Vec::new();
    }
    let of = |at: usize| entries(&node.args[at], node);
    match node.op {
        Op::Arithmetic(Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Negate) => Vec::new(),
        Op::Arithmetic(Arithmetic::Multiply) => {
            let right = of(1).into_iter().map(|entry| naming.mention(entry));
            let (right, mut left) = (right.collect_vec(), of(0));
            left.retain(|entry| right.contains(&naming.mention(entry)));
            left
        }
        Op::Arithmetic(Arithmetic::Divide) => of(1),
        Op::Fold(Fold::Sum) | Op::With => of(0),
        _ => entries(node, node),
    }
}

/// The entries in a part of a formula that read no name bound inside the formula, each after those
/// that it reads. A moment draws afresh, so those in one are left out.
fn entries<'n>(part: &'n Node, formula: &Node) -> Vec<&'n Node> {
    let mut found = Vec::new();
    part.visit(&mut |node| {
        if matches!(node.op, Op::Drawn(_)) && node.free.iter().all(|name| formula.depends_on(name))
        {
            found.push(node);
        }
        node.has(Traits::DRAWS) && !node.op.ends_randomness()
    });
    found.sort_by_key(|entry| entry.depth);
    found
}
