//! Holding a proof against the reference evaluator, on seeded tables of the smallest shapes that apply.
//!
//! It takes no shortcut: shapes come from the full list, and every binding is judged.

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::candidates::MOST_UNITS;
use super::finite::drawn_point;
use super::setting::Setting;
use super::shape::Shape;
use super::shapes::Shapes;
use super::subject::Subject;
use super::sweep::Sweep;
use super::symbolic::{Analysis, analyse};
use super::symmetry::Shortcuts;
use crate::design::Level;
use crate::engine::SharedValues;
use crate::language::typed::Traits;
use crate::reference::Reference;
use crate::results::Error;
use crate::verify::cases::Findings;

/// Steps for the first table, without which there is no second opinion, and for all the others.
const FIRST_WORK: u64 = 100_000_000;
const FURTHER_WORK: u64 = 150_000;
/// The most shapes of one size that are listed to choose from.
const LISTED: u64 = 600;

/// What sets a shape apart from the very smallest. One shape is tried for each combination.
fn kind(shape: &Shape, level: Level) -> [bool; 4] {
    [
        shape.block_sizes.len() > 1,
        !shape.block_sizes.is_sorted(),
        shape.arms > 2,
        shape.has_remainder(level),
    ]
}

/// The number of tables on which the claim was confirmed. A disagreement is an internal error.
pub fn confirm(subject: &Subject, sweep: &Sweep) -> Result<usize, Error> {
    let plain = Subject {
        shortcuts: Shortcuts::default(),
        ..subject.clone()
    };
    let (mut shapes, mut random) = (Shapes::new(&plain), Rng::with_seed(1));
    let (mut seen, mut confirmed, mut spare) = (FxHashSet::default(), 0, FURTHER_WORK);
    for proved in sweep
        .passing()
        .dedup_by(|a, b| (a.units(), a.arms) == (b.units(), b.arms))
    {
        let (units, arms) = (proved.units(), proved.arms);
        let is_listable = units <= MOST_UNITS && shapes.count(units, arms) <= LISTED;
        let mut choices = if is_listable {
            shapes.of_size(units, arms, units).unwrap_or_default()
        } else {
            Vec::new()
        };
        spare = spare.saturating_sub(100 * choices.len() as u64);
        random.shuffle(&mut choices);
        choices.push(proved.clone());
        for shape in choices {
            let kind = kind(&shape, subject.claim.design.kind.grouping());
            if seen.contains(&kind) || (spare == 0 && confirmed > 0) {
                continue;
            }
            let (is_first, budget) = (
                confirmed == 0,
                if confirmed == 0 { FIRST_WORK } else { spare },
            );
            let findings = judged(subject, &shape, random.u64(..), budget)?;
            if findings.cases > 0 {
                confirmed += 1;
                seen.insert(kind);
            }
            if findings.cut_short.is_some() {
                return Ok(confirmed);
            }
            spare = spare.saturating_sub(if is_first { 0 } else { findings.work });
        }
        if spare == 0 && confirmed > 0 {
            break;
        }
    }
    Ok(confirmed)
}

fn judged(subject: &Subject, shape: &Shape, seed: u64, budget: u64) -> Result<Findings, Error> {
    let claim = subject.claim;
    let drawn = Setting::of_shape(subject, shape)
        .ok()
        .and_then(|setting| Some((drawn_point(subject, &setting, seed)?, setting)));
    let Some((mut point, setting)) = drawn else {
        return Ok(Findings::default());
    };
    // The drawing does not see assumptions that use the claim's names.
    let pins = setting.finite_part(&point);
    if claim
        .clause_formulas()
        .any(|formula| formula.has(Traits::OUTCOMES) && !formula.free.is_empty())
        && let Ok(Analysis {
            met_in: Some(region),
            ..
        }) = analyse(subject, &setting, &pins, &mut SharedValues::default())
    {
        point = setting.completed(region.moved(&point), &pins);
    }
    let (table, options) = (setting.table(&point), subject.options.within_budget(budget));
    let mut reference = Reference::for_replay(&table, &claim.design, &options);
    let findings = subject
        .judge(&table)
        .findings_so_far(&mut reference)
        .map_err(|stop| Error::from_stop(stop, &table))?;
    match findings.failure() {
        None => Ok(findings),
        Some(_) => Err(Error::Internal(format!(
            "claim `{}` was proved, but the reference evaluator finds that it fails on the table {}; please report this with the claim file",
            claim.name(),
            table.to_csv().trim_end().replace('\n', " / ")
        ))),
    }
}
