//! The facts at the top of a result: its inputs, its design and what it covers. They are raw text.

use itertools::Itertools;

use super::phrases::{Fact, LISTED, coverage, listed};
use crate::input::text::counted;
use crate::language::Claims;
use crate::language::syntax::Item;
use crate::results::{Context, Coverage, Derivation, Report, Scope, TableSummary, Value};

pub fn of_table(table: &TableSummary) -> Vec<Fact> {
    let (origin, sizes) = (&table.origin, &table.block_sizes);
    let blocks = match sizes.iter().minmax().into_option() {
        Some((least, most)) if least == most => {
            format!("{} of {least}", counted(sizes.len(), "block"))
        }
        Some((least, most)) if sizes.len() > LISTED => {
            format!("{} of {least} to {most}", counted(sizes.len(), "block"))
        }
        _ => format!("{} of {}", counted(sizes.len(), "block"), listed(sizes)),
    };
    let roles = [
        ("unit", Vec::from_iter(origin.unit_column.clone())),
        ("block", Vec::from_iter(origin.block_column.clone())),
        ("cluster", Vec::from_iter(origin.cluster_column.clone())),
        ("treatment", Vec::from_iter(origin.treatment_column.clone())),
        ("outcomes", origin.outcome_columns.clone()),
        ("data", origin.data_columns.clone()),
        ("ignored", origin.ignored_columns.clone()),
    ];
    let named = |columns: &[String]| {
        listed(
            &columns
                .iter()
                .map(|column| {
                    if column.is_empty() {
                        "(unnamed)"
                    } else {
                        column
                    }
                })
                .collect_vec(),
        )
    };
    let mut columns = roles
        .iter()
        .filter(|(_, columns)| !columns.is_empty())
        .map(|(role, columns)| format!("{role}: {}", named(columns)));
    let arms = table
        .arms
        .iter()
        .zip(1..)
        .map(|(label, number)| format!("arm({number}) is {label}"))
        .collect_vec();
    let mut facts = vec![
        (
            "Table",
            format!(
                "{}: {} in {blocks}",
                origin.name,
                counted(table.units, "unit")
            ),
        ),
        ("Columns", columns.join("; ")),
    ];
    facts.extend((!arms.is_empty()).then(|| ("Arms", listed(&arms))));
    facts.extend(origin.notes.iter().map(|note| ("Note", note.clone())));
    facts
}

fn scope(scope: Scope, report: &Report) -> String {
    let mut claims = report
        .claims
        .iter()
        .flat_map(|found| &found.claim)
        .peekable();
    let is_of_populations = claims.peek().is_some() && claims.all(|claim| claim.design.is_absent);
    let (unknowns, arms) = match scope.max_arms {
        _ if is_of_populations => ("data", String::new()),
        2 => ("outcomes", " and 2 arms".to_owned()),
        most => ("outcomes", format!(" and 2 to {most} arms")),
    };
    let beyond = if scope.is_fence() {
        ""
    } else {
        "; some larger tables are tried too"
    };
    format!(
        "all real {unknowns}; all sizes, or else up to {} units{arms}{beyond}",
        scope.max_units
    )
}

/// The tables that some of these proofs leave out by convention.
fn left_out<'c>(covers: impl Iterator<Item = &'c Coverage>) -> Option<Fact> {
    let tables = covers
        .flat_map(|covers| &covers.leaves_out)
        .unique()
        .join("; or ");
    (!tables.is_empty()).then(|| ("Left out", format!("tables with {tables}")))
}

fn design(name: &str, assignments: &Value) -> String {
    let before = match (name.starts_with("weighted"), name.contains(" given ")) {
        (true, _) => " before weighting",
        (false, true) => " before `given`",
        (false, false) => "",
    };
    format!("{name}: {}{before}", counted(assignments, "assignment"))
}

/// What to do about a document without a notation, or a notation without its document.
fn advice(source: &Claims) -> Option<String> {
    let (name, is_notation) = (source.name(), |item: &Item| {
        matches!(item, Item::Notation(_))
    });
    match &source.transcript {
        Some(transcript) if transcript.notations.is_empty() && !source.undeclared().is_empty() => {
            Some(format!(
                "{name} has no file of notation; `neyman notation` drafts one"
            ))
        }
        None if source.items.iter().any(is_notation) => Some(format!(
            "{name} is a notation; give its document, and this with --notation"
        )),
        _ => None,
    }
}

/// What a report covers.
pub fn of_report(report: &Report) -> Vec<Fact> {
    let mut facts = vec![(
        "Claims",
        report.sources.iter().map(|source| source.name()).join(", "),
    )];
    facts.extend(
        report.inputs.iter().filter_map(|input| {
            Some(("Note", format!("{}: {}", input.name, input.note.as_ref()?)))
        }),
    );
    facts.extend(
        report
            .sources
            .iter()
            .filter_map(advice)
            .map(|advice| ("Note", advice)),
    );
    facts.extend(report.shard.clone().map(|shard| ("Shard", shard)));
    facts.extend(report.table.iter().flat_map(of_table));
    facts.extend(report.scope.map(|within| ("Scope", scope(within, report))));
    facts.extend(left_out(
        report
            .claims
            .iter()
            .filter_map(|claim| claim.covers.as_ref()),
    ));
    let designs = report
        .claims
        .iter()
        .filter_map(|claim| Some((&claim.design, claim.assignments.as_ref()?)))
        .unique_by(|(name, _)| *name);
    facts.extend(designs.map(|(name, assignments)| ("Design", design(name, assignments))));
    facts
}

/// What a question was asked of.
pub fn of_context(context: &Context) -> Vec<Fact> {
    let mut facts = of_table(&context.table);
    facts.extend(
        context
            .assignments
            .as_ref()
            .map(|assignments| ("Design", design(&context.design, assignments))),
    );
    facts.extend(context.notes.iter().map(|note| ("Note", note.clone())));
    facts
}

/// What a closed form is true of.
pub fn of_derivation(derivation: &Derivation) -> Vec<Fact> {
    let assumed = derivation.assumed.iter().map(|assumed| {
        (
            "Note",
            format!("it assumes `{assumed}`, so that nothing divides by zero"),
        )
    });
    let proved = format!("for {}", coverage(&derivation.covers, &[]));
    [("Design", derivation.design.clone()), ("Proved", proved)]
        .into_iter()
        .chain(left_out([&derivation.covers].into_iter()))
        .chain(assumed)
        .collect()
}
