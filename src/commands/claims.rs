//! `check`, `prove` and `repair`: every claim of some files, to a report.

use std::borrow::Cow;

use itertools::Itertools;
use rayon::prelude::*;

use super::links::{by_link, suggest_distinct_indices};
use super::patches::propose_patches;
use super::proof::{both_provers, report_of_both};
use crate::all_sizes::prove_for_all_sizes;
use crate::budget::caps;
use crate::design::{arm_sizes_fit, unused_flags};
use crate::engine::SharedValues;
use crate::evaluation::{Options, in_order_until, in_pool};
use crate::language::library::Place;
use crate::language::{Claim, Claims};
use crate::repair::{InClaimFile, propose};
use crate::results::{ClaimReport, Command, Error, Report, Scope, Verdict};
use crate::table::Table;
use crate::verify::bounded::{BoundedProof, check_for_all_reals};
use crate::verify::{TableWithData, Thoroughness, check_claim, note_on_naturals};

/// With more outcomes than this, claims go in runs that share what they find. The runs are cut by
/// count alone, so that the work charged to a claim does not depend on the number of threads.
const LARGE_TABLE: usize = 2_000;

const RUN: usize = 12;

/// Each run holds memory in proportion to the table, and its blocks are worked on in parallel anyway.
const RUNS_AT_ONCE: usize = 2;

/// Checks every claim of these files on one table.
pub fn check(table: &Table, sources: &[Claims], options: &Options) -> Result<Report, Error> {
    validate(options)?;
    let arms_needed = Claims::arms_needed(sources);
    let sources = &*in_shard(sources, options);
    let declared = sources
        .iter()
        .flat_map(|source| source.library.declared_columns())
        .collect_vec();
    let table = &*table.declaring(&declared, arms_needed)?;
    arm_sizes_fit(table).map_err(Error::Usage)?;
    let with_data = |source: &Claims| {
        TableWithData::new(
            Cow::Borrowed(table),
            source.claims.iter().flat_map(|(claim, _)| &claim.uses.data),
        )
    };
    let tables: Vec<TableWithData> = in_pool(options, || sources.iter().map(with_data).collect())?;
    let is_large = table.units() * table.arms() > LARGE_TABLE;
    let (run_length, at_once) = if is_large {
        (RUN, RUNS_AT_ONCE)
    } else {
        (1, usize::MAX)
    };
    let files = sources.iter().zip(0..);
    let runs = files
        .flat_map(|(file, source)| file.claims.chunks(run_length).map(move |run| (run, source)))
        .collect_vec();
    let progress = options
        .progress
        .claims
        .begin(runs.iter().map(|(run, _)| run.len() as u64).sum());
    let check_run = |&(run, source): &(&[(Claim, Place)], usize)| {
        let mut shared = SharedValues::default();
        let reports = run
            .iter()
            .map(|(claim, _)| check_on(&tables[source], claim, source, options, &mut shared));
        reports
            .inspect(|_| progress.advance(1))
            .collect::<Result<Vec<_>, _>>()
    };
    let reports = in_pool(options, || {
        in_order_until(&runs, at_once, check_run, Result::is_err)
            .into_iter()
            .flatten_ok()
            .collect()
    })?;
    let mut report = Report::new(
        Command::Check,
        options.shard,
        sources,
        Some(table),
        None,
        by_link(sources, Command::Check, reports),
    );
    let unused = unused_flags(
        table,
        &report
            .claims
            .iter()
            .flat_map(|found| found.claim.iter().flat_map(|claim| claim.uses.schemes()))
            .collect_vec(),
    );
    report
        .table
        .iter_mut()
        .for_each(|summary| summary.origin.notes.extend(unused.clone()));
    Ok(report)
}

fn check_on(
    with_data: &TableWithData,
    claim: &Claim,
    source: usize,
    options: &Options,
    shared: &mut SharedValues,
) -> Result<ClaimReport, Error> {
    let table = &*with_data.table;
    let skipped = |claim: &Claim, reason: String| ClaimReport {
        reason: Some(reason),
        ..ClaimReport::new(claim, source, Command::Check, Verdict::Skipped)
    };
    let claim = &*match table.is_population().then(|| claim.without_design()) {
        None => Cow::Borrowed(claim),
        Some(Some(without_design)) => Cow::Owned(without_design),
        Some(None) => {
            let reason = "it needs arms, and the table is a population with no outcomes";
            return Ok(skipped(claim, reason.to_owned()));
        }
    };
    let formulas = claim.formulas().chain(claim.design.formulas());
    let mut report =
        match with_data.obstacle(&claim.uses, formulas, claim.outcome_range.as_ref())? {
            Some(reason) => return Ok(skipped(claim, reason)),
            None if claim.reals.is_empty() => check_claim(claim, source, table, options, shared)?,
            None => check_for_all_reals(claim, source, table, options)?,
        };
    if matches!(
        report.verdict,
        Verdict::Holds | Verdict::Tested | Verdict::Skipped
    ) {
        report.notes.extend(note_on_naturals(claim, options));
        report.last_natural = options.last_natural_in(claim);
    }
    Ok(report)
}

fn validate(options: &Options) -> Result<(), Error> {
    match options.last_natural() {
        1..=caps::LARGEST_NATURAL => Ok(()),
        last => Err(Error::Usage(format!(
            "--max-natural must be from 1 to {}, and is {last}",
            caps::LARGEST_NATURAL
        ))),
    }
}

/// Decides every claim of these files for all tables in a scope.
pub fn prove(sources: &[Claims], scope: Scope, options: &Options) -> Result<Report, Error> {
    decide(Command::Prove, sources, scope, options)
}

/// Proves every claim of these files, and proposes corrections for those that fail. No file is changed.
pub fn repair(sources: &[Claims], scope: Scope, options: &Options) -> Result<Report, Error> {
    decide(Command::Repair, sources, scope, options)
}

fn decide(
    command: Command,
    sources: &[Claims],
    scope: Scope,
    options: &Options,
) -> Result<Report, Error> {
    scope.validate()?;
    validate(options)?;
    let sources = &*in_shard(sources, options);
    let reports = for_each_claim(sources, options, |claim, source| {
        let proof = BoundedProof::run(claim, scope, options, Thoroughness::EveryStep)?;
        let mut report = report_of_both(&proof, claim, source, scope, options)?;
        if command == Command::Repair && !sources[source].is_document() {
            propose(
                &mut report,
                &proof.sweep,
                &sources[source],
                claim,
                &InClaimFile,
                both_provers(scope, options),
            )?;
        }
        Ok(report)
    })?;
    let mut reports = by_link(sources, command, reports);
    if sources.iter().any(Claims::is_document) {
        in_pool(options, || {
            suggest_distinct_indices(sources, &mut reports, scope, options)?;
            let to_repair = reports
                .par_iter_mut()
                .with_max_len(1)
                .filter(|_| command == Command::Repair);
            to_repair.try_for_each(|report| {
                propose_patches(report, &sources[report.source], scope, options)
            })
        })?;
    }
    Ok(Report::new(
        command,
        options.shard,
        sources,
        None,
        Some(scope),
        reports,
    ))
}

/// The files with only the claims of the options' shard.
fn in_shard<'s>(sources: &'s [Claims], options: &Options) -> Cow<'s, [Claims]> {
    let (mut chosen, mut places) = (Cow::Borrowed(sources), 0..);
    if let Some(shard) = options.shard {
        for source in chosen.to_mut() {
            source.retain(|_| places.next().is_some_and(|place| shard.has(place)));
        }
    }
    chosen
}

/// Runs `job` on every claim and its file's number, in parallel.
fn for_each_claim(
    sources: &[Claims],
    options: &Options,
    job: impl Fn(&Claim, usize) -> Result<ClaimReport, Error> + Sync,
) -> Result<Vec<ClaimReport>, Error> {
    let files = sources.iter().zip(0..);
    let claims: Vec<_> = files
        .flat_map(|(file, source)| file.claims.iter().map(move |(claim, _)| (claim, source)))
        .collect();
    let progress = options.progress.claims.begin(claims.len() as u64);
    let counted =
        |&(claim, source): &(&Claim, usize)| job(claim, source).inspect(|_| progress.advance(1));
    in_pool(options, || {
        in_order_until(&claims, usize::MAX, counted, Result::is_err)
            .into_iter()
            .collect()
    })
}

impl Claims {
    /// For benchmarks, and no part of the stable interface: the prover for all sizes, with no check on it.
    #[doc(hidden)]
    pub fn count_proved_for_all_sizes(&self) -> usize {
        let is_proved = |(claim, _): &&(Claim, Place)| {
            prove_for_all_sizes(claim, Scope::default().max_arms, None).is_ok()
        };
        self.claims.iter().filter(is_proved).count()
    }
}
