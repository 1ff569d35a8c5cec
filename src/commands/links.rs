//! The reports on a document's readings, as one report for each link.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::proof::both_provers;
use crate::algebra::Relation;
use crate::evaluation::Options;
use crate::language::library::Place;
use crate::language::syntax::{ClaimSyntax, ClauseSyntax, Expr};
use crate::language::{Claims, Link, Reviser, Site, Spacing};
use crate::results::{
    ClaimReport, Command, Error, FaultyLine, PagePlace, ReadingReport, Scope, Verdict,
};

/// `reports` has one entry for each claim of each source.
pub fn by_link(
    sources: &[Claims],
    command: Command,
    reports: Vec<ClaimReport>,
) -> Vec<ClaimReport> {
    let (mut reports, mut all) = (reports.into_iter(), Vec::new());
    for (number, source) in sources.iter().enumerate() {
        all.extend(reports.by_ref().take(source.own_claims()));
        let of_link = |link: &Arc<Link>| {
            of_link(
                link,
                reports.by_ref().take(link.readings().len()).collect(),
                number,
            )
        };
        let mut links = source.links.iter().map(of_link).collect_vec();
        name_faulty_lines(&mut links);
        hold_to_expectations(source, command, &mut links);
        all.append(&mut links);
    }
    all
}

/// The verdict that all readings have stands, with the least that any of them covers.
fn of_link(link: &Arc<Link>, readings: Vec<ClaimReport>, source: usize) -> ClaimReport {
    let listed = link
        .readings()
        .iter()
        .zip(&readings)
        .filter(|_| readings.len() > 1)
        .map(|(reading, report)| ReadingReport {
            translation: Spacing::OneLine.claim(&reading.claim),
            verdict: report.verdict,
            read: reading.settled_by.clone(),
            check: reading.claim.check.clone(),
        });
    let listed = listed.collect_vec();
    let passes = |report: &ClaimReport| {
        matches!(
            report.verdict,
            Verdict::Holds | Verdict::Proved | Verdict::Tested
        )
    };
    let agree =
        readings.iter().map(|report| report.verdict).all_equal() || readings.iter().all(passes);
    let design = readings
        .first()
        .map(|report| report.design.clone())
        .unwrap_or_default();
    let strength = |report: &ClaimReport| {
        let covers = report.covers.as_ref().map(|covers| {
            (
                covers.all_sizes,
                covers.all_arms,
                covers.max_units,
                covers.max_arms,
            )
        });
        (report.verdict != Verdict::Tested, covers)
    };
    let weakest = readings.into_iter().min_by_key(strength).filter(|_| agree);
    let mut report = weakest.unwrap_or_else(|| {
        let verdict = if link.outcome.is_ok() {
            Verdict::Ambiguous
        } else {
            Verdict::Unread
        };
        ClaimReport {
            design,
            ..ClaimReport::bare(&link.name, &link.sign, source, verdict)
        }
    });
    if let Err(unreadable) = &link.outcome {
        (report.reason, report.unread) = (Some(unreadable.cause.clone()), Some(unreadable.into()));
    }
    let syntax = report
        .claim
        .as_ref()
        .map(|claim| &claim.syntax)
        .or(link.readings().first().map(|reading| &reading.claim));
    ClaimReport {
        name: link.name.clone(),
        title: Some(PagePlace::from(&link.sign).to_string()),
        tex: Some(link.tex.clone()),
        translation: syntax.map(|syntax| Spacing::OneLine.claim(syntax)),
        readings: listed,
        link: Some(Arc::clone(link)),
        ..report
    }
}

/// A mistyped line breaks the links on both sides of it.
fn name_faulty_lines(links: &mut [ClaimReport]) {
    let step = |report: &ClaimReport| {
        report
            .link
            .as_ref()?
            .step
            .filter(|_| report.verdict == Verdict::Refuted)
    };
    let are_neighbours = |a: &ClaimReport, b: &ClaimReport| {
        step(a).is_some_and(|(chain, at)| step(b) == Some((chain, at + 1)))
    };
    for run in links.chunk_by_mut(are_neighbours) {
        let [first, second] = run else { continue };
        let Some((link, (_, at))) = first.link.as_ref().zip(step(first)) else {
            continue;
        };
        let (site, text) = &link.sides[1];
        let line = FaultyLine {
            number: at + 2,
            line: site.line(),
            column: site.column(),
            text: text.clone(),
        };
        (first.faulty_lines, second.faulty_lines) = (vec![line.clone()], vec![line]);
    }
}

/// A part's `expect` excuses its links that have that verdict, and fails if none has.
fn hold_to_expectations(source: &Claims, command: Command, links: &mut [ClaimReport]) {
    let Some(transcript) = &source.transcript else {
        return;
    };
    let mut members: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for (at, link) in source.links.iter().enumerate() {
        link.expectations
            .iter()
            .for_each(|&expectation| members.entry(expectation).or_default().push(at));
    }
    let mut unmet = Vec::new();
    for (number, members) in members.into_iter().sorted() {
        let expectation = &transcript.expectations[number];
        let met = members
            .iter()
            .copied()
            .filter(|&at| links[at].verdict == expectation.failure.into())
            .collect_vec();
        met.iter().for_each(|&at| {
            (links[at].expect, links[at].as_expected) = (Some(expectation.failure), true)
        });
        // An erratum need not show on every table, nor in every shard.
        unmet.extend(
            (met.is_empty() && command != Command::Check && members.len() == expectation.links)
                .then_some((members[0], expectation)),
        );
    }
    for (first, expectation) in unmet {
        (links[first].expect, links[first].as_expected) = (Some(expectation.failure), false);
        let (part, failure) = (expectation.part.place(), expectation.failure.word());
        links[first].notes.push(format!(
            "the part at {part} expects some link to be {failure}, and none is"
        ));
    }
}

/// Notes, of each link that fails only where two free indices are equal, the assumption that it lacks.
pub fn suggest_distinct_indices(
    sources: &[Claims],
    reports: &mut [ClaimReport],
    scope: Scope,
    options: &Options,
) -> Result<(), Error> {
    let (mut revisers, mut trials) = (FxHashMap::default(), Vec::new());
    for report in reports.iter_mut().filter(|report| report.link.is_some()) {
        let (Some(claim), Some(witness), source) =
            (&report.claim, &report.witness, &sources[report.source])
        else {
            continue;
        };
        let equal = witness
            .bindings
            .iter()
            .array_combinations()
            .find(|[a, b]| !a.noun.is_empty() && (a.noun, &a.label) == (b.noun, &b.label));
        let Some([first, second]) = equal else {
            continue;
        };
        let distinct =
            Expr::name(&first.name).related(Relation::Unequal, &Expr::name(&second.name));
        let mut syntax = ClaimSyntax::clone(&claim.syntax);
        syntax
            .clauses
            .push((ClauseSyntax::Assume(distinct.clone()), Site::nowhere()));
        let reviser = revisers
            .entry(report.source)
            .or_insert_with(|| Reviser::new(source));
        let end = Place::END;
        trials.extend(
            reviser
                .compiled(syntax, end)
                .map(|claim| (report, claim, distinct)),
        );
    }
    trials.into_par_iter().try_for_each(|(report, claim, distinct)| {
        if both_provers(scope, options).trial(&claim)?.passes() {
            let distinct = distinct.text();
            report.notes.push(format!("it fails only at {}; if the page means them to differ, add `assume {distinct}` to its part", distinct.replace("!=", "=")));
        }
        Ok(())
    })
}
