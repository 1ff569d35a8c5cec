//! Shapes: everything about a table but its outcomes.

use std::fmt;

use itertools::Itertools;
use num_rational::BigRational;

use crate::algebra::Exact;
use crate::budget::{Limit, caps};
use crate::design::{Assignment, Level, Plan, Scheme};
use crate::engine::{Grain, Layout};
use crate::evaluation::Evaluated;
use crate::input::text::counted;
use crate::language::typed::{Formula, Op, Traits};
use crate::language::{Claim, Clause};
use crate::results::Scope;
use crate::table::Table;

#[derive(Debug, Clone)]
pub struct Shape {
    pub arms: usize,
    pub block_sizes: Vec<usize>,
    /// It gives a `fixed` design its arm sizes, and `observed` its assignment.
    pub treatment: Option<Assignment>,
}

impl Shape {
    pub fn units(&self) -> usize {
        self.block_sizes.iter().sum()
    }

    pub fn outcomes(&self) -> usize {
        self.units() * self.arms
    }

    pub fn table(&self, outcomes: &[Exact]) -> Table {
        let outcomes = outcomes.iter().map(BigRational::from).collect();
        Table {
            treatment: self.treatment.clone(),
            ..Table::numbered(&self.block_sizes, self.arms, outcomes)
        }
    }

    pub fn zero_table(&self) -> Table {
        self.table(&vec![Exact::ZERO; self.outcomes()])
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, {} arms", counted(self.units(), "unit"), self.arms)?;
        if self.block_sizes.len() > 1 {
            write!(out, ", blocks of {}", self.block_sizes.iter().join(" + "))?;
        }
        match &self.treatment {
            Some(arms) => write!(
                out,
                ", treatment {}",
                arms.iter().map(|arm| arm + 1).join(" ")
            ),
            None => Ok(()),
        }
    }
}

/// Every shape in scope that the claim could tell from the others: fewest units first, then fewest arms.
pub fn in_scope(claim: &Claim, scope: Scope) -> Evaluated<Vec<Shape>> {
    let (traits, design) = (claim.traits(), &claim.design);
    // Blocks matter if the claim mentions them or the design uses them, and their order only if
    // `all` or `any` can stop short of something undefined.
    let uses_design = traits.any_of(Traits::DESIGN) || design.given.is_some();
    let blocks_matter = traits.any_of(Traits::BLOCKS)
        || design.level == Level::Clustered
        || (design.level == Level::Blocked && uses_design);
    let ordered = traits.any_of(Traits::ORDERED);
    let mut shapes = Vec::new();
    for (units, arms) in (2..=scope.max_units)
        .flat_map(|units| (2..=scope.max_arms.min(units)).map(move |arms| (units, arms)))
    {
        let least = match design.level {
            _ if !blocks_matter => units,
            Level::Blocked => arms,
            Level::Complete | Level::Clustered => 1,
        };
        for block_sizes in partitions(units, least, ordered, None)?
            .into_iter()
            .sorted_by_key(Vec::len)
        {
            if design.level == Level::Clustered && block_sizes.len() < arms {
                continue;
            }
            let shape = Shape {
                arms,
                block_sizes,
                treatment: None,
            };
            let sized = if design.scheme == Scheme::Fixed {
                with_arm_sizes(&shape, design.level, ordered)?
            } else {
                vec![shape]
            };
            for shape in sized {
                shapes.extend(if traits.any_of(Traits::OBSERVED) {
                    with_observed(&shape, claim)?
                } else {
                    vec![shape]
                });
                within_limit(shapes.len())?;
            }
        }
    }
    Ok(shapes)
}

fn within_limit(shapes: usize) -> Evaluated<()> {
    if shapes > caps::SHAPES {
        Err(Limit::Shapes.into())
    } else {
        Ok(())
    }
}

/// Every way to write `total` as a sum of parts of at least `least`: in any order, or ascending;
/// and with any number of parts, or exactly so many.
fn partitions(
    total: usize,
    least: usize,
    any_order: bool,
    parts: Option<usize>,
) -> Evaluated<Vec<Vec<usize>>> {
    let (mut complete, mut open) = (Vec::new(), vec![(Vec::new(), total)]);
    while let Some((so_far, left)) = open.pop() {
        if left == 0 {
            complete.push(so_far);
            within_limit(complete.len())?;
            continue;
        }
        let smallest = so_far
            .last()
            .copied()
            .filter(|_| !any_order)
            .unwrap_or(least);
        let choices = match parts.map(|parts| parts - so_far.len() - 1) {
            Some(0) => left..=left,
            Some(later) => smallest..=left - later * least,
            None => smallest..=left,
        };
        open.extend(
            choices
                .rev()
                .map(|part| ([&so_far[..], &[part]].concat(), left - part)),
        );
    }
    Ok(complete)
}

/// The shape with every choice of arm sizes that leaves no arm of a group empty.
fn with_arm_sizes(shape: &Shape, level: Level, ordered: bool) -> Evaluated<Vec<Shape>> {
    let group_sizes = match level {
        Level::Blocked => shape.block_sizes.clone(),
        Level::Complete => vec![shape.units()],
        Level::Clustered => vec![shape.block_sizes.len()],
    };
    let mut choices: Vec<Vec<Vec<usize>>> = vec![Vec::new()];
    for (group, &size) in group_sizes.iter().enumerate() {
        // Blocks of one size are interchangeable, so one order of their arm sizes is enough.
        let is_twin = !ordered && group > 0 && group_sizes[group - 1] == size;
        let own = partitions(size, 1, true, Some(shape.arms))?;
        choices = (choices.iter().cartesian_product(&own))
            .filter(|(earlier, own)| !is_twin || earlier[group - 1] <= **own)
            .map(|(earlier, own)| earlier.iter().chain([own]).cloned().collect())
            .take(caps::SHAPES + 1)
            .collect();
        within_limit(choices.len())?;
    }
    let sized = |choice: Vec<Vec<usize>>| {
        let members = choice.iter().flat_map(|sizes| {
            sizes
                .iter()
                .enumerate()
                .flat_map(|(arm, &size)| vec![arm; size])
        });
        let treatment = match level {
            Level::Clustered => members
                .zip(&shape.block_sizes)
                .flat_map(|(arm, &size)| vec![arm; size])
                .collect(),
            _ => members.collect(),
        };
        Shape {
            treatment: Some(treatment),
            ..shape.clone()
        }
    };
    Ok(choices.into_iter().map(sized).collect())
}

/// The shape with every assignment that the design could have made, up to renaming units.
fn with_observed(shape: &Shape, claim: &Claim) -> Evaluated<Vec<Shape>> {
    let assignments = representatives(&shape.zero_table(), claim, !can_rename_units(claim))
        .ok_or(Limit::Shapes)?;
    Ok(assignments
        .into_iter()
        .map(|treatment| Shape {
            treatment: Some(treatment),
            ..shape.clone()
        })
        .collect())
}

/// Whether renaming the units of a block leaves the claim as it is.
pub fn can_rename_units(claim: &Claim) -> bool {
    !claim.traits().any_of(Traits::POSITION | Traits::ORDERED)
}

/// The design's assignments: `each` of them, or one from each set that renaming units turns into
/// one another. `None` if there are too many.
pub fn representatives(table: &Table, claim: &Claim, each: bool) -> Option<Vec<Assignment>> {
    // The probability of `bernoulli(p)` does not change which assignments are possible.
    let plan = Plan::new(table, claim.design.scheme, claim.design.level, None).ok()?;
    let layout = Layout::new(table, &plan, if each { Grain::Each } else { Grain::Joint }).ok()?;
    Some(layout.representatives().collect())
}

/// Whether each case of the claim reads one block and nothing else. Blocks are assigned
/// independently, so the case is then the same as on a table of that block alone.
pub fn is_about_one_block(claim: &Claim) -> bool {
    let design = &claim.design;
    let mut others = claim.clauses.iter().map(Clause::formula).collect_vec();
    let binds_block = others
        .iter()
        .position(|formula| formula.op == Op::Blocks)
        .map(|place| others.remove(place))
        .is_some();
    let stays_within = |formula: &Formula| !formula.has(Traits::WHOLE_TABLE | Traits::OBSERVED);
    let is_plain =
        design.level == Level::Blocked && design.scheme != Scheme::Fixed && design.given.is_none();
    binds_block
        && is_plain
        && others
            .into_iter()
            .chain(&design.chance)
            .chain([&claim.check])
            .all(stays_within)
}
