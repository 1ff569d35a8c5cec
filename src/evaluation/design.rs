//! A claim's design, applied to a table.

use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use super::evaluator::{Evaluator, entries};
use super::stop::{Evaluated, Stop};
use crate::design::{Argument, Brackets, Parameters, Plan};
use crate::input::text::counted;
use crate::language::Design;
use crate::language::typed::{Node, Op};
use crate::table::Table;

/// A chance as it is written.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum WrittenChance<N> {
    /// That of the second of two arms.
    Second(N),
    EachArm(Vec<N>),
}

/// The design's chances: none, one for all members, or one for each. `number` evaluates a formula.
pub fn written_chances<E: Evaluator + ?Sized, N>(
    evaluator: &mut E,
    design: &Design,
    number: impl Fn(&mut E, &Node) -> Evaluated<N>,
) -> Evaluated<Vec<WrittenChance<N>>> {
    let chance = |evaluator: &mut E, formula: &Node| match formula.op {
        Op::Vector => entries(evaluator, formula, &number).map(WrittenChance::EachArm),
        _ => number(evaluator, formula).map(WrittenChance::Second),
    };
    match (&design.argument, design.drawn_as().argument) {
        (Some(shared), Argument::Shared) => Ok(vec![chance(evaluator, shared)?]),
        (Some(each), Argument::ForEachMember) => entries(evaluator, each, chance),
        _ => Ok(Vec::new()),
    }
}

/// The design's groups on an evaluator's table.
pub fn plan_of(
    evaluator: &mut (impl Evaluator + ?Sized),
    table: &Table,
    design: &Design,
) -> Evaluated<Plan> {
    let chances = written_chances(evaluator, design, |evaluator, formula| {
        evaluator.value(formula, None)
    })?;
    plan_on(table, design, chances)
}

/// The same, once its chances have been evaluated.
pub fn plan_on(
    table: &Table,
    design: &Design,
    mut chances: Vec<WrittenChance<BigRational>>,
) -> Evaluated<Plan> {
    if design.is_absent {
        return Ok(Plan::of_nothing(table));
    }
    let mut parameters = Parameters::None;
    if !chances.is_empty() {
        let list_of = chances.iter().map(numbering()).collect();
        chances = chances.into_iter().unique().collect();
        let lists: Vec<Arc<[BigRational]>> = chances
            .into_iter()
            .map(|chance| for_each_arm(table, design, chance))
            .try_collect()?;
        parameters = match design.kind.scheme.brackets() {
            Some(Brackets::Share) => Parameters::Share(lists[0][1].clone()),
            Some(Brackets::Chances) => Parameters::Chances { lists, list_of },
            Some(Brackets::Weight) | None => Parameters::None,
        };
    }
    Plan::new(table, design.drawn_as(), parameters).map_err(|why| Stop::Inapplicable(why.into()))
}

/// Numbers distinct values in the order that they come.
pub fn numbering<T: std::hash::Hash + Eq>() -> impl FnMut(T) -> usize {
    let mut numbers = FxHashMap::default();
    move |value| {
        let next = numbers.len();
        *numbers.entry(value).or_insert(next)
    }
}

fn for_each_arm(
    table: &Table,
    design: &Design,
    chance: WrittenChance<BigRational>,
) -> Evaluated<Arc<[BigRational]>> {
    let invalid = |message: String| {
        design
            .argument
            .as_ref()
            .map_or_else(Stop::nothing_given, |formula| {
                Stop::invalid(formula, message)
            })
    };
    let list = match chance {
        WrittenChance::Second(p)
            if design.kind.argument == Argument::Shared
                && !(p.is_positive() && p < BigRational::one()) =>
        {
            return Err(invalid(format!(
                "a probability must lie strictly between 0 and 1, and this is {p}"
            )));
        }
        WrittenChance::Second(p) if p.is_negative() || p > BigRational::one() => {
            return Err(invalid(format!(
                "a probability must lie from 0 to 1, and one of these is {p}"
            )));
        }
        WrittenChance::Second(p) => vec![BigRational::one() - &p, p],
        WrittenChance::EachArm(list) => list,
    };
    if let Some(negative) = list.iter().find(|chance| chance.is_negative()) {
        return Err(invalid(format!(
            "a chance cannot be negative, and one of these is {negative}"
        )));
    }
    let total: BigRational = list.iter().sum();
    if !total.is_one() {
        return Err(invalid(format!(
            "the arms' chances must add up to 1, and these add up to {total}"
        )));
    }
    if list.len() != table.arms() {
        let why = format!(
            "`{}(p)` is for {} here, and the table has {}",
            design.kind.scheme.word(),
            counted(list.len(), "arm"),
            table.arms()
        );
        return Err(Stop::Inapplicable(why.into()));
    }
    Ok(list.into())
}

/// The assignment that `observed` reads.
pub fn observed_assignment(table: &Table) -> Evaluated<&[usize]> {
    let why = "`observed` needs a treatment column; name one with --treatment";
    table
        .treatment
        .as_deref()
        .ok_or_else(|| Stop::Missing(why.into()))
}
