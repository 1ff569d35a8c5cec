//! Closed forms, written out in the claim language.
//!
//! Nothing here is trusted: `derive` proves what it writes.

pub mod assumptions;
mod coefficients;
mod glossary;
mod moments;
mod names;
mod squares;
mod writer;

use itertools::Itertools;

use self::glossary::{Glossary, TextReader};
use self::writer::{Style, Writer};
use crate::all_sizes::{ArmsCovered, Entity, Naming, Prover, Reached, Symbolic, for_each_case};
use crate::language::library::Place;
use crate::language::typed::{Node, Type};
use crate::language::{Claim, Claims, Clause};
use crate::results::Scope;

pub use writer::Written;

/// What a closed form is in one case of a claim's names, and the answers there to the [`tests`].
struct Branch {
    written: Written,
    answers: Vec<Option<bool>>,
    /// How many different values the names have.
    variety: usize,
}

/// Formulas for `left - right`, or for `left` alone: that of the most general case and, if the cases
/// differ, one that tells them apart.
pub fn closed_forms(
    file: &Claims,
    claim: &Claim,
    place: Place,
    left: &Node,
    right: Option<&Node>,
) -> Reached<Vec<Written>> {
    let (mut reader, tests) = (TextReader::new(file, claim, place), tests(claim));
    let mut own = Vec::new();
    let branch =
        &mut |prover: &Prover, _: &Claim, naming: &Naming| {
            let subtracted = right.map_or(Ok(Symbolic::default()), |right| {
                prover.number(right, naming)
            })?;
            let value = prover.subtract(prover.number(left, naming)?, &subtracted)?;
            let glossary = Glossary::new(&mut reader, prover, naming);
            let styles = [Style::OverSize, Style::OverOneLess, Style::Uncentred];
            let has_sets = prover.levels().len() > 1;
            let ways = [false, true].into_iter().cartesian_product(styles).filter(
                |&(centres_sets, style)| !centres_sets || (has_sets && style != Style::Uncentred),
            );
            let written = ways.map(|(centres_sets, style)| {
                Writer::new(&glossary, style, centres_sets, own.clone()).write(&value)
            });
            let best = written.min_by_key(|written| {
                written
                    .as_ref()
                    .map_or(usize::MAX, |(written, _)| written.burden())
            });
            let (written, made) = best
                .expect("there are three styles")
                .map_err(|obstacle| prover.likely_cause(obstacle.at(left)))?;
            own = made;
            let answers = tests
                .iter()
                .map(|test| reader.truth(test, prover, naming))
                .collect();
            let variety = naming
                .bound
                .iter()
                .map(|(_, entity): &(_, Entity)| entity)
                .unique()
                .count();
            Ok(Branch {
                written,
                answers,
                variety,
            })
        };
    let (covered, branches) = for_each_case(claim, Scope::default().max_arms, None, branch)?;
    if let ArmsCovered::UpTo(_, obstacle) = covered {
        return Err(obstacle);
    }
    let general = branches
        .iter()
        .max_by_key(|branch| branch.variety)
        .map(|branch| branch.written.clone());
    let definitions = branches
        .iter()
        .flat_map(|branch| branch.written.definitions.clone())
        .unique()
        .collect();
    let by_cases = told_apart(&branches.iter().collect_vec(), &tests).map(|formula| Written {
        formula,
        definitions,
    });
    Ok(general
        .into_iter()
        .chain(by_cases)
        .unique_by(|written| written.formula.clone())
        .collect())
}

/// Conditions whose answers settle which case a claim's names are in.
fn tests(claim: &Claim) -> Vec<String> {
    let names = claim.clauses.iter().filter_map(|clause| match clause {
        Clause::For(name, _) => Some(name),
        Clause::Assume(_) => None,
    });
    let names = names.collect_vec();
    let blocks = names
        .iter()
        .filter(|_| claim.involves_blocks())
        .filter_map(|name| match name.ty {
            Type::Unit => Some(format!("block({})", name.name)),
            _ => (name.ty == Type::Set).then(|| name.name.to_string()),
        });
    let alike = names
        .iter()
        .array_combinations()
        .filter(|[a, b]| a.ty == b.ty)
        .map(|[a, b]| format!("{} == {}", a.name, b.name));
    let values = names
        .iter()
        .cartesian_product(0..=8)
        .filter_map(|(name, value)| match name.ty {
            Type::Arm => Some(format!("{} == arm({value})", name.name)),
            _ => (name.ty == Type::Number).then(|| format!("{} == {value}", name.name)),
        });
    let in_one_block = blocks
        .collect_vec()
        .into_iter()
        .array_combinations()
        .map(|[a, b]| format!("{a} == {b}"));
    (2..=8)
        .map(|arms| format!("r == {arms}"))
        .chain(alike)
        .chain(in_one_block)
        .chain(values)
        .collect()
}

fn told_apart(branches: &[&Branch], tests: &[String]) -> Option<String> {
    if let Ok(formula) = branches
        .iter()
        .map(|branch| &branch.written.formula)
        .all_equal_value()
    {
        return Some(formula.clone());
    }
    let answers = |test: usize| branches.iter().map(move |branch| branch.answers[test]);
    let test = (0..tests.len())
        .find(|&test| !answers(test).contains(&None) && !answers(test).all_equal())?;
    let (yes, no): (Vec<&Branch>, _) = branches
        .iter()
        .partition(|branch| branch.answers[test] == Some(true));
    Some(format!(
        "(if {} then {} else {})",
        tests[test],
        told_apart(&yes, tests)?,
        told_apart(&no, tests)?
    ))
}
