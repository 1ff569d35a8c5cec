//! The shapes that a claim could tell apart, and that its assumptions on sizes allow.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::partitions::{binomial, count_by_parts, partitions};
use super::shape::Shape;
use super::sizes::{Chosen, ruled_out_by};
use super::subject::Subject;
use super::symmetry::assignments_of;
use crate::budget::{Limit, caps};
use crate::design::{Argument, DesignKind, Level, Scheme};
use crate::language::Claim;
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

    fn levels(&self) -> impl Iterator<Item = Level> + use<'a> {
        self.subject
            .claim
            .uses
            .designs
            .iter()
            .map(|kind| kind.grouping())
    }

    fn fills_arms(&self, shape: &Shape) -> bool {
        self.levels()
            .flat_map(|level| shape.group_sizes(level))
            .all(|size| size >= shape.arms)
    }

    fn allows_block(&mut self, size: usize, arms: usize) -> bool {
        if let Some(&allowed) = self.allowed_blocks.get(&(size, arms)) {
            return allowed;
        }
        let fills_arms = !self.levels().any(Level::is_blocked) || size >= arms;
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
        self.fills_arms(shape)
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

    /// Each possible number of blocks, with a count of its shapes before any treatment columns multiply them.
    pub fn counted(&mut self, units: usize, arms: usize) -> Vec<(usize, u64)> {
        if !self.allows(Chosen::UnitsAndArms, &[units], arms) {
            return Vec::new();
        }
        let Subject {
            claim, shortcuts, ..
        } = self.subject;
        let (sized, is_nested, levels) = (
            sized_level(claim),
            claim.traits().any_of(Traits::CLUSTERS),
            self.levels().collect_vec(),
        );
        let arm_sizes = |level: Level, members: usize| match sized == Some(level) {
            _ if members < arms && levels.contains(&level) => 0,
            true if !shortcuts.no_arm_sizes => binomial(members as u64 - 1, arms - 1),
            _ => 1,
        };
        let nestings = |size: usize| {
            let by_clusters = count_by_parts(
                size,
                &(1..=size).map(|size| (size, 1)).collect_vec(),
                !shortcuts.sorted_blocks,
            )
            .into_iter()
            .enumerate()
            .skip(1);
            by_clusters.fold(0u64, |all, (clusters, ways)| {
                all.saturating_add(
                    ways.saturating_mul(arm_sizes(Level::ClusteredWithinBlocks, clusters)),
                )
            })
        };
        let kinds_of = |size| {
            (
                size,
                arm_sizes(Level::Blocked, size).saturating_mul(if is_nested {
                    nestings(size)
                } else {
                    1
                }),
            )
        };
        let kinds = self
            .block_sizes(units, arms)
            .into_iter()
            .map(kinds_of)
            .collect_vec();
        let by_blocks = count_by_parts(units, &kinds, !shortcuts.sorted_blocks)
            .into_iter()
            .enumerate()
            .skip(1);
        let mut counts = by_blocks
            .map(|(blocks, ways)| {
                let each = arm_sizes(Level::Complete, units).saturating_mul(if is_nested {
                    1
                } else {
                    arm_sizes(Level::Clustered, blocks)
                });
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
        let mut sizes = (self.subject.claim.arm_counts(scope.max_arms))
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
        let (mut shapes, is_sorted) = (Vec::new(), self.subject.shortcuts.sorted_blocks);
        for (blocks, _) in self
            .counted(units, arms)
            .into_iter()
            .filter(|&(blocks, _)| blocks <= most_blocks)
        {
            for block_sizes in partitions(units, blocks, &self.block_sizes(units, arms), !is_sorted)
            {
                if !self.allows(Chosen::BlockSizes, &block_sizes, arms) {
                    continue;
                }
                let nested = self
                    .with_clusters(Shape::new(arms, block_sizes))
                    .into_iter();
                for shape in nested
                    .filter(|shape| self.fills_arms(shape))
                    .flat_map(|shape| self.with_arm_sizes(shape))
                {
                    shapes.extend(self.with_treatments(shape)?);
                    if shapes.len() > caps::SHAPES {
                        return Err(Limit::Shapes);
                    }
                }
            }
        }
        Ok(shapes)
    }

    /// Every way to take one of its `options` for each group. For twins, one order is enough.
    fn choices(
        &self,
        options: Vec<Vec<Vec<usize>>>,
        are_twins: impl Fn(usize, usize) -> bool,
    ) -> Vec<Vec<Vec<usize>>> {
        let mut choices: Vec<Vec<Vec<usize>>> = vec![Vec::new()];
        for (group, own) in options.iter().enumerate() {
            let is_twin =
                self.subject.shortcuts.sorted_blocks && group > 0 && are_twins(group - 1, group);
            choices = (choices.iter().cartesian_product(own))
                .filter(|(earlier, own)| !is_twin || earlier[group - 1] <= **own)
                .map(|(earlier, own)| earlier.iter().chain([own]).cloned().collect())
                .collect();
        }
        choices
    }

    /// For a claim that reads clusters, the shape with every nesting.
    fn with_clusters(&self, shape: Shape) -> Vec<Shape> {
        let Subject {
            claim, shortcuts, ..
        } = self.subject;
        if !claim.traits().any_of(Traits::CLUSTERS) {
            return vec![shape];
        }
        let nestings = |&size: &usize| {
            (1..=size)
                .flat_map(|clusters| {
                    partitions(
                        size,
                        clusters,
                        &(1..=size).collect_vec(),
                        !shortcuts.sorted_blocks,
                    )
                })
                .collect()
        };
        let choices = self.choices(shape.block_sizes.iter().map(nestings).collect(), |a, b| {
            shape.are_twins(a, b)
        });
        choices
            .into_iter()
            .map(|sizes| Shape {
                cluster_sizes: Some(sizes),
                ..shape.clone()
            })
            .collect()
    }

    /// For a design that takes arm sizes, the shape with every choice that leaves no arm of a group empty.
    fn with_arm_sizes(&self, shape: Shape) -> Vec<Shape> {
        let Some(level) = sized_level(self.subject.claim) else {
            return vec![shape];
        };
        let arm_sizes = |size: usize| {
            let mut all = partitions(size, shape.arms, &(1..=size).collect_vec(), true);
            if self.subject.shortcuts.no_arm_sizes {
                all.truncate(1);
            }
            all
        };
        let choices = self.choices(
            shape
                .group_sizes(level)
                .into_iter()
                .map(arm_sizes)
                .collect(),
            |a, b| shape.are_twins(a, b),
        );
        let in_order = |sizes: Vec<usize>| {
            sizes
                .into_iter()
                .enumerate()
                .flat_map(|(arm, size)| vec![arm; size])
        };
        choices
            .into_iter()
            .map(|choice| shape.assigned(level, choice.into_iter().flat_map(in_order).collect()))
            .collect()
    }

    /// The shape with every treatment column, where more of one matters than its arm sizes at one level.
    fn with_treatments(&self, shape: Shape) -> Result<Vec<Shape>, Limit> {
        let Subject {
            claim,
            options,
            shortcuts,
            ..
        } = self.subject;
        let kind = match sized_level(claim) {
            _ if claim.traits().any_of(Traits::OBSERVED) => claim.design.kind.outline(),
            // How many units an arm gets depends on which clusters it gets.
            Some(level)
                if level.is_clustered() && !fixed_levels(claim).all(Level::is_clustered) =>
            {
                DesignKind {
                    scheme: Scheme::Fixed,
                    level,
                    argument: Argument::None,
                }
            }
            _ => return Ok(vec![shape]),
        };
        let table = shape.table(0);
        let treatments = assignments_of(
            kind,
            &table,
            shortcuts.one_treatment,
            &options.meter(&table),
        )
        .ok_or(Limit::Shapes)?;
        Ok(treatments
            .into_iter()
            .map(|treatment| Shape {
                treatment: Some(treatment),
                ..shape.clone()
            })
            .collect())
    }
}

fn fixed_levels(claim: &Claim) -> impl Iterator<Item = Level> {
    claim
        .uses
        .designs
        .iter()
        .filter(|kind| kind.scheme.takes_arm_sizes())
        .map(|kind| kind.level)
}

/// The level whose arm sizes a proof ranges over. Those of the claim's other `fixed` designs follow from them.
pub fn sized_level(claim: &Claim) -> Option<Level> {
    if claim.traits().any_of(Traits::OBSERVED) {
        // The treatment column is then an assignment of the claim's own design.
        return claim
            .design
            .kind
            .scheme
            .takes_arm_sizes()
            .then_some(claim.design.kind.level);
    }
    fixed_levels(claim).max_by_key(|level| (level.is_clustered(), level.is_blocked()))
}
