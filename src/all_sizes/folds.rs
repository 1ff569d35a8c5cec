//! Operations that bind names: sums, products, and the entries of vectors.

use itertools::Itertools;

use super::obstacle::{Reached, Why};
use super::prover::{Entity, Naming, Prover};
use super::symbolic::Symbolic;
use super::symbols::{Members, Owner};
use crate::algebra::Relation;
use crate::language::typed::{Fold, Node, Op, Type};

/// The most integers in a range, and rows in a determinant.
const RANGE: i64 = 1_000;
const ROWS: usize = 5;

impl Prover<'_> {
    /// The values of a domain whose size is a number.
    pub(super) fn listed(&self, domain: &Node, naming: &Naming) -> Reached<Vec<Entity>> {
        match domain.op {
            Op::Arms => Ok((0..self.attempt.arms.ok_or(Why::EveryArm)?)
                .map(Entity::Arm)
                .collect()),
            Op::Range => {
                let (first, last) = (
                    self.integer(&domain.args[0], naming)?,
                    self.integer(&domain.args[1], naming)?,
                );
                if last.saturating_sub(first) > RANGE {
                    return Err(Why::TooLarge.into());
                }
                Ok((first..=last).map(Entity::Integer).collect())
            }
            _ => Err(Why::NoRule.into()),
        }
    }

    /// `all` is a product, and `any` is that of the opposites.
    pub(super) fn fold(&self, fold: Fold, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        let (_, filter, body) = node.fold_parts();
        let opposite_if_any = |value: Symbolic| {
            if fold == Fold::Any {
                self.subtract(Symbolic::ratio(1i64), &value)
            } else {
                Ok(value)
            }
        };
        let term = |naming: &Naming| match fold {
            Fold::Sum if is_over_pairs(node) => {
                self.folded(body, naming, &|naming| self.half_of_a_pair(node, naming))
            }
            _ => {
                let kept = &|| opposite_if_any(self.number(body, naming)?);
                self.choose(&self.number(filter, naming)?, kept, &|| {
                    Ok(Symbolic::ratio(fold != Fold::Sum))
                })
            }
        };
        match fold {
            Fold::Sum | Fold::Product | Fold::All | Fold::Any => {
                opposite_if_any(self.folded(node, naming, &term)?)
            }
            Fold::Min | Fold::Max | Fold::Nth => Err(Why::NoRule.into()),
        }
    }

    /// The sum, or else the product, of a term over the one name that a fold binds.
    fn folded(
        &self,
        node: &Node,
        naming: &Naming,
        term: &dyn Fn(&Naming) -> Reached<Symbolic>,
    ) -> Reached<Symbolic> {
        let (domain, term) = (&node.args[0], |entity| {
            term(&naming.with(&node.binds[0], entity))
        });
        let named = Naming {
            bound: node
                .free
                .iter()
                .map(|name| (name.slot, naming.get(name)))
                .collect(),
            ..*naming
        };
        let (named, at) = (named.owners().collect_vec(), &|owner| {
            term(Entity::Owner(owner))
        });
        match (node.op == Op::Fold(Fold::Sum), domain.ty, &domain.op) {
            (true, Type::Set, _) => {
                self.over_units(self.owner(domain, naming)?, &named, naming, at)
            }
            (true, _, Op::Blocks) => self.over(Members::Blocks, Owner::TABLE, &named, naming, at),
            (true, ..) => self.add_all(self.listed(domain, naming)?.into_iter().map(term)),
            (false, ..) => self.multiply_all(self.listed(domain, naming)?.into_iter().map(term)),
        }
    }

    pub(super) fn over_units(
        &self,
        set: Owner,
        named: &[Owner],
        naming: &Naming,
        term: &dyn Fn(Owner) -> Reached<Symbolic>,
    ) -> Reached<Symbolic> {
        if set != Owner::TABLE || !self.attempt.has_blocks {
            return self.over(Members::Units, set, named, naming, term);
        }
        self.over(Members::Blocks, set, named, naming, &|block| {
            self.over(Members::Units, block, named, naming, term)
        })
    }

    /// The term of a member with no name, summed over all; and for each member that the term can
    /// name, its true term in place of that.
    fn over(
        &self,
        members: Members,
        set: Owner,
        named: &[Owner],
        naming: &Naming,
        term: &dyn Fn(Owner) -> Reached<Symbolic>,
    ) -> Reached<Symbolic> {
        // The set is an outer sum's block where that sum binds no name, as in `over_units`.
        let member = set.summed(members, naming.owners().chain([set]));
        let general = term(member)?;
        let named = named.iter().filter_map(|owner| owner.among(members, set));
        let corrections = named
            .unique()
            .map(|owner| self.subtract(term(owner)?, &self.moved(&general, member, owner)?));
        let sum = self.add(
            self.sum(members, set, member, &general)?,
            self.add_all(corrections)?,
        )?;
        self.with_counts(&sum, naming.design)
    }

    /// Over the pairs of one block, a term that is the same for (k, l) and (l, k) is shared between the two.
    fn half_of_a_pair(&self, outer: &Node, naming: &Naming) -> Reached<Symbolic> {
        let inner = outer.fold_parts().2;
        let (k, l, body) = (&outer.binds[0], &inner.binds[0], inner.fold_parts().2);
        let (block, at_k, at_l) = (
            self.owner(&outer.args[0], naming)?,
            naming.get(k),
            naming.get(l),
        );
        let term = self.number(body, naming)?;
        if block == Owner::TABLE
            || block != self.owner(&inner.args[0], naming)?
            || term != self.number(body, &naming.with(k, at_l).with(l, at_k))?
        {
            return Err(Why::NoRule.into());
        }
        self.divide(
            &self.multiply(&term, &Symbolic::ratio(at_k != at_l))?,
            &Symbolic::ratio(2i64),
        )
    }

    pub(super) fn entry(&self, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        let args = &node.args;
        let place = |node| {
            usize::try_from(self.integer(node, naming)?.saturating_sub(1))
                .map_err(|_| Why::NoRule.into())
        };
        match node.op {
            Op::Entry => {
                let place: Reached<usize> = place(&args[1]);
                let entity = *self
                    .listed(&args[0], naming)?
                    .get(place?)
                    .ok_or(Why::NoRule)?;
                self.number(&args[2], &naming.with(&node.binds[0], entity))
            }
            Op::Pick => self.number(args.get(place(&args[0])? + 1).ok_or(Why::NoRule)?, naming),
            Op::Length => {
                let lengths: Vec<Symbolic> = args
                    .iter()
                    .map(|length| self.number(length, naming))
                    .try_collect()?;
                lengths
                    .into_iter()
                    .all_equal_value()
                    .map_err(|_| Why::NoRule.into())
            }
            Op::Determinant => {
                let places = self.listed(&args[0], naming)?;
                if places.len() > ROWS {
                    return Err(Why::TooLarge.into());
                }
                // Leibniz's formula.
                self.add_all((0..places.len()).permutations(places.len()).map(|columns| {
                    let swaps = columns
                        .iter()
                        .array_combinations()
                        .filter(|[a, b]| a > b)
                        .count();
                    let cells = places.iter().zip(&columns).map(|(&row, &column)| {
                        self.number(
                            &args[1],
                            &naming
                                .with(&node.binds[0], row)
                                .with(&node.binds[1], places[column]),
                        )
                    });
                    self.multiply_all(cells.chain([Ok(Symbolic::ratio(if swaps % 2 == 0 {
                        1i64
                    } else {
                        -1
                    }))]))
                }))
            }
            _ => Err(Why::NoRule.into()),
        }
    }
}

/// Whether a sum is over k and l with `position(k) < position(l)`, or the reverse.
fn is_over_pairs(outer: &Node) -> bool {
    let (_, outer_filter, inner) = outer.fold_parts();
    if outer_filter.op != Op::Truth(true) || inner.op != Op::Fold(Fold::Sum) {
        return false;
    }
    let filter = inner.fold_parts().1;
    let reads = |name| {
        filter.args.iter().any(|side| {
            side.op == Op::Position && side.args[0].op == Op::Variable && side.depends_on(name)
        })
    };
    matches!(&filter.op, Op::Chain(relations) if matches!(relations[..], [Relation::Less | Relation::Greater]))
        && reads(&outer.binds[0])
        && reads(&inner.binds[0])
}
