//! The shapes that a claim could tell apart, and that its assumptions on sizes allow.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::partitions::{binomial, count_by_parts, partitions};
use super::shape::Shape;
use super::sizes::{Chosen, ruled_out_by};
use super::subject::Subject;
use super::symmetry::assignments_of;
use crate::budget::{Limit, caps};
use crate::design::{Level, Scheme};
use crate::language::typed::Traits;
use crate::results::Scope;
use crate::verify::cases::Unmet;

pub struct Shapes<'a> {
    subject: &'a Subject<'a>,
    /// By size and arms, whether the assumptions allow such a block.
    allowed_blocks: FxHashMap<(usize, usize), bool>,
    ignores_block_sizes: bool,
    /// Why shapes were ruled out.
    pub unmet: Unmet,
}

impl<'a> Shapes<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        Self {
            subject,
            allowed_blocks: FxHashMap::default(),
            ignores_block_sizes: false,
            unmet: Unmet::default(),
        }
    }

    fn allows(&mut self, chosen: Chosen, block_sizes: &[usize], arms: usize) -> bool {
        let Subject { claim, options, .. } = self.subject;
        if options.avoids_shortcuts {
            return true;
        }
        let clause = ruled_out_by(claim, options, chosen, block_sizes, arms);
        clause
            .inspect(|&clause| self.unmet.at_clause(clause))
            .is_none()
    }

    fn allows_block(&mut self, size: usize, arms: usize) -> bool {
        if let Some(&allowed) = self.allowed_blocks.get(&(size, arms)) {
            return allowed;
        }
        let fills_arms = self.subject.claim.design.level != Level::Blocked || size >= arms;
        let allowed = fills_arms
            && (self.ignores_block_sizes || self.allows(Chosen::OneBlock, &[size], arms));
        self.allowed_blocks.insert((size, arms), allowed);
        allowed
    }

    /// Whether a shape fills every arm in each group, and may meet the assumptions.
    pub fn may_apply(&mut self, shape: &Shape) -> bool {
        let Shape {
            arms,
            ref block_sizes,
            ..
        } = *shape;
        shape
            .group_sizes(self.subject.claim.design.level)
            .iter()
            .all(|&size| size >= arms)
            && block_sizes
                .iter()
                .all(|&size| self.allows_block(size, arms))
            && self.allows(Chosen::BlockSizes, block_sizes, arms)
    }

    fn block_sizes(&mut self, units: usize, arms: usize) -> Vec<usize> {
        let least = if self.subject.shortcuts.no_blocks {
            units
        } else {
            1
        };
        (least..=units)
            .filter(|&size| self.allows_block(size, arms))
            .collect()
    }

    /// Each possible number of blocks, with a count of its shapes that no `observed` has yet multiplied.
    pub fn counted(&mut self, units: usize, arms: usize) -> Vec<(usize, u64)> {
        if !self.allows(Chosen::UnitsAndArms, &[units], arms) {
            return Vec::new();
        }
        let Subject {
            claim, shortcuts, ..
        } = self.subject;
        let arm_sizes = |level: Level, members: usize| match claim.design.scheme {
            _ if claim.design.level != level => 1,
            _ if members < arms => 0,
            Scheme::Fixed => binomial(members as u64 - 1, arms - 1),
            Scheme::Balanced | Scheme::Bernoulli => 1,
        };
        let sizes = self.block_sizes(units, arms).into_iter();
        let kinds = sizes
            .map(|size| (size, arm_sizes(Level::Blocked, size)))
            .collect_vec();
        let by_blocks = count_by_parts(units, &kinds, !shortcuts.sorted_blocks)
            .into_iter()
            .enumerate();
        let mut counts = by_blocks
            .map(|(blocks, ways)| {
                let each = arm_sizes(Level::Complete, units)
                    .saturating_mul(arm_sizes(Level::Clustered, blocks));
                (blocks, ways.saturating_mul(each))
            })
            .filter(|&(_, ways)| ways > 0)
            .collect_vec();
        counts.retain(|&(blocks, _)| {
            let mut some_sizes = vec![1; blocks];
            some_sizes[0] += units - blocks;
            self.allows(Chosen::BlockCount, &some_sizes, arms)
        });
        counts
    }

    /// Whether a scope has more shapes than the limit.
    ///
    /// Assumptions on the sizes of blocks count only if they leave few shapes, since those that
    /// they leave of so wide a scope are large.
    pub fn are_too_many(&mut self, scope: Scope) -> bool {
        let mut of_any_blocks = Self {
            ignores_block_sizes: true,
            ..Self::new(self.subject)
        };
        of_any_blocks.are_more_than(caps::SHAPES, scope)
            && self.are_more_than(caps::LARGE_SHAPES, scope)
    }

    fn are_more_than(&mut self, most: usize, scope: Scope) -> bool {
        let mut total = 0u64;
        // Few arms have the most blockings, so they pass the limit soonest.
        let mut sizes = (2..=scope.max_arms)
            .flat_map(|arms| (arms..=scope.max_units).map(move |units| (units, arms)));
        sizes.any(|(units, arms)| {
            total = total.saturating_add(self.count(units, arms));
            total > most as u64
        })
    }

    pub fn count(&mut self, units: usize, arms: usize) -> u64 {
        let by_blocks = self.counted(units, arms).into_iter();
        by_blocks.fold(0, |total, (_, ways)| total.saturating_add(ways))
    }

    /// The shapes with so many units and arms, those with the fewest blocks first.
    pub fn of_size(
        &mut self,
        units: usize,
        arms: usize,
        most_blocks: usize,
    ) -> Result<Vec<Shape>, Limit> {
        let Subject {
            claim,
            options,
            shortcuts,
        } = self.subject;
        let mut shapes = Vec::new();
        for (blocks, _) in self
            .counted(units, arms)
            .into_iter()
            .filter(|&(blocks, _)| blocks <= most_blocks)
        {
            for block_sizes in partitions(
                units,
                blocks,
                &self.block_sizes(units, arms),
                !shortcuts.sorted_blocks,
            ) {
                let shape = Shape {
                    arms,
                    block_sizes,
                    treatment: None,
                };
                if !self.may_apply(&shape) {
                    continue;
                }
                for shape in self.with_arm_sizes(shape) {
                    if !claim.traits().any_of(Traits::OBSERVED) {
                        shapes.push(shape);
                        continue;
                    }
                    let table = shape.zero_table();
                    let treatments = assignments_of(
                        claim,
                        &table,
                        shortcuts.one_treatment,
                        &options.meter(&table),
                    )
                    .ok_or(Limit::Shapes)?;
                    shapes.extend(treatments.into_iter().map(|treatment| Shape {
                        treatment: Some(treatment),
                        ..shape.clone()
                    }));
                    if shapes.len() > caps::SHAPES {
                        return Err(Limit::Shapes);
                    }
                }
            }
        }
        Ok(shapes)
    }

    /// For a design that takes arm sizes, the shape with every choice that leaves no arm of a group empty.
    fn with_arm_sizes(&self, shape: Shape) -> Vec<Shape> {
        let design = &self.subject.claim.design;
        match design.scheme {
            Scheme::Fixed => {}
            Scheme::Balanced | Scheme::Bernoulli => return vec![shape],
        }
        let group_sizes = shape.group_sizes(design.level);
        let mut choices: Vec<Vec<Vec<usize>>> = vec![Vec::new()];
        for (group, &size) in group_sizes.iter().enumerate() {
            let is_twin =
                self.subject.shortcuts.sorted_blocks && group > 0 && group_sizes[group - 1] == size;
            let own = partitions(size, shape.arms, &(1..=size).collect_vec(), true);
            choices = (choices.iter().cartesian_product(&own))
                .filter(|(earlier, own)| !is_twin || earlier[group - 1] <= **own)
                .map(|(earlier, own)| earlier.iter().chain([own]).cloned().collect())
                .collect();
        }
        let in_order = |sizes: Vec<usize>| {
            sizes
                .into_iter()
                .enumerate()
                .flat_map(|(arm, size)| vec![arm; size])
        };
        let assigned = |choice: Vec<Vec<usize>>| {
            shape.assigned(
                design.level,
                choice.into_iter().flat_map(in_order).collect(),
            )
        };
        choices.into_iter().map(assigned).collect()
    }
}
