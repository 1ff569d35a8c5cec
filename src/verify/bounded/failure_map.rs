//! Where in the scope a claim fails.

use itertools::Itertools;

use super::larger::LargerShapes;
use super::shape::Shape;
use super::subject::Subject;
use super::sweep::{Sweep, SweepEnd};
use crate::results::{GridCell, Scope, Verdict};

type Property<'a> = &'a dyn Fn(&Shape) -> bool;

/// What every failing shape has, and some shape that passes lacks.
///
/// The edge of the scope could explain such a pattern, so it must also survive the larger shapes.
pub fn conditions(subject: &Subject, sweep: &Sweep, scope: Scope) -> Vec<String> {
    let (failing, passing) = (sweep.failing().collect_vec(), sweep.passing().collect_vec());
    let range = |measure: fn(&Shape) -> usize| {
        failing
            .iter()
            .map(|shape| measure(shape))
            .minmax()
            .into_option()
            .unwrap_or_default()
    };
    let ((least_blocks, _), (least_arms, most_arms), (least_units, most_units)) = (
        range(|shape| shape.block_sizes.len()),
        range(|shape| shape.arms),
        range(Shape::units),
    );
    let has_remainder = |shape: &Shape| shape.has_remainder(subject.claim.design.kind.grouping());
    // With one more arm, the smallest failure would need as many units for each arm.
    let has_room_for_an_arm =
        (least_units * (most_arms + 1)).div_ceil(most_arms.max(1)) <= scope.max_units;
    let is_undefined = sweep.verdict() == Verdict::Undefined;
    let several = if least_blocks == 2 {
        "several blocks".to_owned()
    } else {
        format!("{least_blocks} or more blocks")
    };
    let candidates: [(String, Property); 7] = [
        (format!("only with {several}"), &|shape| {
            shape.block_sizes.len() >= least_blocks
        }),
        ("only with a remainder".to_owned(), &has_remainder),
        ("only with blocks of unequal size".to_owned(), &|shape| {
            !shape.block_sizes.iter().all_equal()
        }),
        (format!("only from {least_arms} arms"), &|shape| {
            shape.arms >= least_arms
        }),
        (format!("only up to {most_arms} arms"), &|shape| {
            shape.arms <= most_arms && has_room_for_an_arm
        }),
        (format!("only with exactly {least_units} units"), &|shape| {
            shape.units() == least_units && least_units == most_units
        }),
        (
            "only with a block smaller than twice the number of arms".to_owned(),
            &|shape| is_undefined && shape.block_sizes.iter().any(|&size| size < 2 * shape.arms),
        ),
    ];
    let is_telling = |has: Property| {
        // A shape that was only searched may fail too.
        let may_fail = sweep.searched().chain(failing.iter().copied());
        may_fail.into_iter().all(has) && !passing.iter().all(|shape| has(shape))
    };
    // Shapes past a limit were not seen, so nothing can be said of all the failing ones.
    let is_mapped = match sweep.end {
        SweepEnd::Finished | SweepEnd::MappedTo(_) if subject.claim.grows_fast() => false,
        SweepEnd::Finished => true,
        SweepEnd::MappedTo(units) => units >= Scope::default().max_units,
        SweepEnd::Budgeted | SweepEnd::LookedTo(_) | SweepEnd::Sampled | SweepEnd::Stopped(..) => {
            false
        }
    };
    candidates
        .into_iter()
        .filter(|(_, has)| is_mapped && is_telling(has))
        .filter(|(_, has)| {
            LargerShapes::new(subject, sweep, scope)
                .first_assorted_failure(|shape| !has(shape))
                .is_none()
        })
        .map(|(phrase, _)| phrase)
        .collect()
}

pub fn grid(sweep: &Sweep) -> Vec<GridCell> {
    let sizes = sweep
        .shapes
        .chunk_by(|(a, _), (b, _)| (a.units(), a.arms) == (b.units(), b.arms));
    let cells = sizes.map(|shapes| GridCell {
        units: shapes[0].0.units(),
        arms: shapes[0].0.arms,
        passing: shapes.iter().filter(|(_, result)| result.passes()).count(),
        failing: shapes.iter().filter(|(_, result)| result.fails()).count(),
    });
    cells
        .filter(|cell| cell.passing + cell.failing > 0)
        .collect()
}
