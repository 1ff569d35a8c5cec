//! Deciding the shapes of one number of units in parallel, with results that do not depend on the threads.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::one_shape::{ShapeResult, decide_shape, from_blocks};
use super::shape::Shape;
use super::subject::Subject;
use crate::budget::Limit;
use crate::engine::SharedValues;
use crate::evaluation::{Stop, in_order_until};
use crate::verify::cases::Thoroughness;

/// Shapes with the same blocks that one task decides, sharing the values that need no design.
const SHAPES_PER_TASK: usize = 24;
/// Tasks between two looks at a budget.
const TASKS_PER_ROUND: usize = 8;

pub struct ShapeBatch {
    /// The first of the shapes, in order.
    pub found: Vec<(Shape, ShapeResult)>,
    pub end: BatchEnd,
}

pub enum BatchEnd {
    Whole,
    /// The last shape fails, and only a first failure was wanted.
    Failed,
    OverBudget,
    /// A limit or a fault, with the shape that met it.
    Stopped(Option<Shape>, Stop),
}

impl BatchEnd {
    pub fn is_whole(&self) -> bool {
        matches!(self, BatchEnd::Whole)
    }
}

impl ShapeBatch {
    /// `alone` has the results for one block, by units and arms. The work is taken from any `spare` steps.
    pub fn decide(
        subject: &Subject,
        shapes: Result<Vec<Shape>, Limit>,
        alone: &FxHashMap<(usize, usize), ShapeResult>,
        thoroughness: Thoroughness,
        mut spare: Option<&mut u64>,
    ) -> Self {
        let shapes = match shapes {
            Ok(shapes) => shapes,
            Err(limit) => return Self::empty(BatchEnd::Stopped(None, limit.into())),
        };
        let progress = subject.options.progress.shapes.begin(shapes.len() as u64);
        let alike = shapes.chunk_by(|a, b| {
            (a.arms, &a.block_sizes, &a.cluster_sizes) == (b.arms, &b.block_sizes, &b.cluster_sizes)
        });
        let per_task = if subject.claim.grows_fast() {
            1
        } else {
            SHAPES_PER_TASK
        };
        let tasks = alike.flat_map(|alike| alike.chunks(per_task)).collect_vec();
        let mut all = Self::empty(BatchEnd::Whole);
        for round in tasks.chunks(if spare.is_some() {
            TASKS_PER_ROUND
        } else {
            usize::MAX
        }) {
            let allowed = spare.as_deref().copied();
            let task = |shapes: &&[Shape]| {
                let batch = Self::in_turn(subject, shapes, alone, thoroughness, allowed);
                progress.advance(shapes.len() as u64);
                batch
            };
            for Self { found, end } in
                in_order_until(round, usize::MAX, task, |batch| !batch.end.is_whole())
            {
                if let Some(spare) = &mut spare {
                    **spare =
                        spare.saturating_sub(found.iter().map(|(_, result)| result.work).sum());
                }
                all.found.extend(found);
                all.end = end;
            }
            if all.end.is_whole() && spare.as_deref() == Some(&0) {
                all.end = BatchEnd::OverBudget;
            }
            if !all.end.is_whole() {
                break;
            }
        }
        all
    }

    fn in_turn(
        subject: &Subject,
        shapes: &[Shape],
        alone: &FxHashMap<(usize, usize), ShapeResult>,
        thoroughness: Thoroughness,
        mut allowed: Option<u64>,
    ) -> Self {
        let (mut batch, mut shared) = (Self::empty(BatchEnd::Whole), SharedValues::default());
        for shape in shapes {
            let result = match allowed {
                _ if subject.shortcuts.block_alone && shape.block_sizes.len() > 1 => {
                    Ok(from_blocks(shape, alone))
                }
                Some(steps) => decide_shape(&subject.within_budget(steps), shape, &mut shared),
                None => decide_shape(subject, shape, &mut shared),
            };
            batch.end = match result {
                Ok(result) => {
                    let is_last = thoroughness == Thoroughness::FirstFailure && result.fails();
                    allowed = allowed.map(|steps| steps.saturating_sub(result.work));
                    batch.found.push((shape.clone(), result));
                    if is_last { BatchEnd::Failed } else { continue }
                }
                Err(Stop::Limit(limit)) if matches!(*limit, Limit::Work { allowed: steps } if Some(steps) == allowed) => {
                    BatchEnd::OverBudget
                }
                Err(stop) => BatchEnd::Stopped(Some(shape.clone()), stop),
            };
            break;
        }
        batch
    }

    fn empty(end: BatchEnd) -> Self {
        Self {
            found: Vec::new(),
            end,
        }
    }
}
