//! Replaying a witness whose whole table has too many assignments.
//!
//! Two facts are used and nothing else: moments are linear in each argument, and blocks are
//! independent. `--engine reference` never comes here.

use std::collections::BTreeSet;

use itertools::iproduct;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::Reference;
use super::numbers::whole;
use super::sums::Sums;
use crate::budget::Limit;
use crate::design::Plan;
use crate::evaluation::{Beyond, Bindings, Evaluated, Options, Stop};
use crate::language::Design;
use crate::language::typed::{Arithmetic, Fold, Moment, Node, Op};
use crate::table::Table;

/// A table with more assignments than this is replayed block by block, if it has several.
const WHOLE_TABLE: u32 = 3_000;

/// A multiple of a quantity that reads few blocks.
struct Summand<'n> {
    factor: BigRational,
    quantity: Addend<'n>,
}

enum Addend<'n> {
    /// With the names bound around it.
    Formula(&'n Node, Bindings),
    /// One block's share of `count(units, s)`.
    Count { block: usize, arm: usize },
}

/// Whether each term of a sum may read fewer blocks than the whole does.
fn is_over_blocks(domain: &Node, body: &Node) -> bool {
    domain.op == Op::Blocks || (domain.op == Op::Units && body.is_random())
}

impl<'a> Reference<'a> {
    /// An evaluator that goes block by block if the table has several, and too many assignments.
    pub fn for_replay(table: &'a Table, design: &'a Design, options: &'a Options) -> Self {
        let is_large = |plan: Plan| plan.groups.len() > 1 && plan.count() > WHOLE_TABLE.into();
        Self {
            by_block: !design.needs_draws()
                && Plan::outline(table, design.drawn_as()).is_some_and(is_large),
            ..Self::new(table, design, options)
        }
    }

    pub fn is_by_block(&self) -> bool {
        self.by_block
    }

    /// Starts with no block, and begins again with one more whenever `visit` reads a unit of it.
    pub(super) fn over_blocks_read<T: Default>(
        &mut self,
        visit: impl Fn(&mut Self, &mut T, &[usize], &BigRational) -> Evaluated<()>,
    ) -> Evaluated<(T, BTreeSet<usize>)> {
        let whole = self.plan()?;
        let mut read = BTreeSet::new();
        loop {
            let groups = read
                .iter()
                .map(|&group: &usize| whole.groups[group].clone())
                .collect();
            match self.over_plan(&Plan { groups, ..*whole }, &visit) {
                Err(Stop::Beyond(Beyond::Unassigned(unit))) => {
                    read.extend(whole.groups.iter().position(|group| {
                        group.members.iter().any(|member| member.contains(&unit))
                    }));
                }
                built => return Ok((built?, read)),
            }
        }
    }

    /// The assignments of the blocks that counting did not list, each block being listed alone.
    pub(super) fn count_unlisted(&mut self) -> Evaluated<BigRational> {
        let mut count = BigRational::one();
        if self.by_block {
            let (plan, ((), listed)) = (self.plan()?, self.over_blocks_read(|_, (), _, _| Ok(()))?);
            for (_, group) in plan
                .groups
                .iter()
                .enumerate()
                .filter(|(index, _)| !listed.contains(index))
            {
                let alone = Plan {
                    groups: vec![group.clone()],
                    ..*plan
                };
                Limit::on_assignments(&alone.count(), self.options.assignment_limit())?;
                count *= whole(alone.assignments().count());
            }
        }
        Ok(count)
    }

    pub(super) fn moment_by_block(
        &mut self,
        moment: Moment,
        node: &Node,
    ) -> Evaluated<BigRational> {
        let mut sides = Vec::new();
        for argument in &node.args {
            let mut terms = Vec::new();
            self.split(argument, BigRational::one(), &mut terms)?;
            let means: Vec<_> = terms
                .iter()
                .map(|term| self.sums(term, term))
                .collect::<Evaluated<_>>()?;
            sides.push(terms.into_iter().zip(means).collect::<Vec<_>>());
        }
        if matches!(moment, Moment::Mean | Moment::Probability) {
            return Ok(sides[0]
                .iter()
                .map(|(_, (sums, _))| sums.moment(moment))
                .sum());
        }
        let mut total = BigRational::zero();
        for ((x, (_, x_blocks)), (w, (_, w_blocks))) in
            iproduct!(&sides[0], &sides[sides.len() - 1])
        {
            if !x_blocks.is_disjoint(w_blocks) {
                total += self.sums(x, w)?.0.moment(moment);
            }
        }
        Ok(total)
    }

    fn sums(&mut self, x: &Summand, w: &Summand) -> Evaluated<(Sums, BTreeSet<usize>)> {
        self.over_blocks_read(|this, sums: &mut Sums, at, weight| {
            let mut value =
                |term: &Summand| Ok::<_, Stop>(this.addend(&term.quantity, at)? * &term.factor);
            sums.add(weight, &value(x)?, &value(w)?);
            Ok(())
        })
    }

    fn addend(&mut self, addend: &Addend, at: &[usize]) -> Evaluated<BigRational> {
        match *addend {
            Addend::Formula(node, ref bindings) => {
                let outer = std::mem::replace(&mut self.bindings, bindings.clone());
                let value = self.eval(node, at);
                self.bindings = outer;
                value
            }
            Addend::Count { block, arm } => {
                let units = &self.table.blocks[block];
                if let Some(&unit) = units.iter().find(|&&unit| at[unit] == Plan::UNASSIGNED) {
                    return Err(Beyond::Unassigned(unit).into());
                }
                Ok(whole(units.iter().filter(|&&unit| at[unit] == arm).count()))
            }
        }
    }

    /// Opens sums and constant multiples.
    fn split<'n>(
        &mut self,
        node: &'n Node,
        factor: BigRational,
        terms: &mut Vec<Summand<'n>>,
    ) -> Evaluated<()> {
        use Arithmetic::{Add, Divide, Multiply, Negate, Subtract};
        match (&node.op, node.args.as_slice()) {
            (Op::Arithmetic(Negate), [inner]) => self.split(inner, -factor, terms),
            (Op::Arithmetic(sign @ (Add | Subtract)), [a, b]) => {
                self.split(a, factor.clone(), terms)?;
                self.split(b, if *sign == Add { factor } else { -factor }, terms)
            }
            (Op::Arithmetic(Multiply), [constant, rest]) if !constant.is_random() => {
                let factor = factor * self.eval(constant, &[])?;
                self.split(rest, factor, terms)
            }
            (Op::Arithmetic(function @ (Multiply | Divide)), [rest, constant])
                if !constant.is_random() =>
            {
                let operands = [factor, self.eval(constant, &[])?];
                self.split(rest, self.arithmetic(*function, &operands, node)?, terms)
            }
            (Op::Fold(Fold::Sum), [domain, filter, body])
                if !domain.is_random() && !filter.is_random() && is_over_blocks(domain, body) =>
            {
                for member in self.members(domain, &[])? {
                    self.bindings.set(&node.binds[0], member);
                    if self.holds(filter, &[])? {
                        self.split(body, factor.clone(), terms)?;
                    }
                }
                Ok(())
            }
            (Op::Count, [set, arm]) if set.op == Op::Units && !arm.is_random() => {
                let arm = self.index(arm, &[])?;
                let blocks = 0..self.table.blocks.len();
                terms.extend(blocks.map(|block| Summand {
                    factor: factor.clone(),
                    quantity: Addend::Count { block, arm },
                }));
                Ok(())
            }
            _ => {
                terms.push(Summand {
                    factor,
                    quantity: Addend::Formula(node, self.bindings.clone()),
                });
                Ok(())
            }
        }
    }
}
