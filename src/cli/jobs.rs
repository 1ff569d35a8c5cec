//! From a command's arguments to its result. The command line and the Python package share this.

use std::path::{Path, PathBuf};

use neyman::{
    Claims, Derivation, Distribution, Error, Evaluation, Format, Options, Premises, Report, Table,
    TableOptions,
};

use super::arguments::{EffortArgs, Job, ReportArgs, TableArgs};

/// Where a job's claim files and table come from.
pub trait Inputs {
    fn claims(&self, source: &Path) -> Result<Claims, Error> {
        Ok(Claims::load(source)?)
    }

    fn table(&self, table: &TableArgs, options: &TableOptions) -> Result<Table, Error> {
        Ok(Table::read(&table.path, options)?)
    }
}

pub enum Finished {
    Report(Report),
    Derivation(Derivation),
    Evaluation(Evaluation),
    Distribution(Distribution),
}

impl Finished {
    pub fn render(&self, format: Format) -> Result<String, Error> {
        match self {
            Finished::Report(report) => report.render(format),
            Finished::Derivation(derivation) => derivation.render(format),
            Finished::Evaluation(evaluation) => evaluation.render(format),
            Finished::Distribution(distribution) => distribution.render(format),
        }
    }
}

/// A job whose inputs have been read.
pub struct Prepared<'a> {
    job: &'a Job,
    pub claims: Vec<Claims>,
    pub table: Option<Table>,
}

impl Job {
    /// Its claim files, its choice of claims, its table and its limits.
    fn parts(
        &self,
    ) -> (
        &[PathBuf],
        Option<&ReportArgs>,
        Option<&TableArgs>,
        Option<&EffortArgs>,
    ) {
        match self {
            Job::Check {
                sources,
                report,
                table,
                effort,
                ..
            } => (sources, Some(report), Some(table), Some(effort)),
            Job::Prove {
                sources,
                report,
                effort,
                ..
            } => (sources, Some(report), None, Some(effort)),
            Job::Repair {
                source,
                report,
                effort,
                ..
            } => (
                std::slice::from_ref(source),
                Some(report),
                None,
                Some(effort),
            ),
            Job::Derive { design, effort, .. } => (&design.sources, None, None, Some(effort)),
            Job::Eval { question, .. } | Job::Dist { question, .. } => (
                &question.design.sources,
                None,
                Some(&question.table),
                Some(&question.effort),
            ),
            Job::Assignments {
                design,
                table,
                effort,
                ..
            } => (&design.sources, None, Some(table), Some(effort)),
            Job::Show { source, .. } => (source.as_slice(), None, None, None),
            Job::Schema(_) | Job::Completions { .. } | Job::Man(_) => (&[], None, None, None),
        }
    }

    pub fn options(&self) -> Options {
        let (mut options, (_, report, _, effort)) = (Options::default(), self.parts());
        if let Some(effort) = effort {
            (options.threads, options.max_assignments, options.max_work) =
                (effort.threads, effort.max_assignments, effort.max_work);
        }
        options.shard = report.and_then(|report| report.shard);
        match self {
            Job::Check { engine, .. } => options.engine = *engine,
            Job::Eval { question, .. } | Job::Dist { question, .. } => {
                options.engine = question.engine
            }
            _ => {}
        }
        options
    }

    pub fn prepared(&self, inputs: &impl Inputs) -> Result<Prepared<'_>, Error> {
        let (sources, report, table, _) = self.parts();
        let claims: Vec<Claims> = sources
            .iter()
            .map(|source| inputs.claims(source))
            .collect::<Result<_, _>>()?;
        let claims = Claims::select(&claims, report.map_or(&[][..], |report| &report.names))?;
        let read = |table: &TableArgs| {
            let mut options = table.options();
            options.declare(&claims);
            inputs.table(table, &options)
        };
        Ok(Prepared {
            job: self,
            table: table.map(read).transpose()?,
            claims,
        })
    }
}

impl Prepared<'_> {
    /// The files that it read.
    pub fn paths(&self) -> Vec<PathBuf> {
        let table = self
            .job
            .parts()
            .2
            .into_iter()
            .flat_map(|table| table.assignments.iter().chain([&table.path]));
        self.claims
            .iter()
            .flat_map(Claims::paths)
            .map(PathBuf::from)
            .chain(table.cloned())
            .collect()
    }

    /// `None` for a job that streams its result, or computes nothing.
    pub fn finished(&self, options: &Options) -> Result<Option<Finished>, Error> {
        let claims = &self.claims;
        Ok(Some(match (self.job, &self.table) {
            (Job::Check { .. }, Some(table)) => {
                Finished::Report(neyman::check(table, claims, options)?)
            }
            (
                Job::Prove {
                    require_proof,
                    require_all_sizes,
                    scope,
                    ..
                },
                _,
            ) => {
                let mut report = neyman::prove(claims, scope.scope(), options)?;
                if *require_proof {
                    report.require_proof();
                }
                if *require_all_sizes {
                    report.require_all_sizes();
                }
                Finished::Report(report)
            }
            (Job::Repair { scope, .. }, _) => {
                Finished::Report(neyman::repair(claims, scope.scope(), options)?)
            }
            (
                Job::Derive {
                    expression,
                    design,
                    binders,
                    assumptions,
                    ..
                },
                _,
            ) => {
                let mut premises = Premises::default();
                (premises.binders, premises.assumptions) = (binders.clone(), assumptions.clone());
                Finished::Derivation(neyman::derive(
                    &design.question(expression, claims),
                    &premises,
                    options,
                )?)
            }
            (Job::Eval { question, .. }, Some(table)) => Finished::Evaluation(neyman::eval(
                table,
                &question.design.question(&question.expression, claims),
                options,
            )?),
            (Job::Dist { question, .. }, Some(table)) => Finished::Distribution(neyman::dist(
                table,
                &question.design.question(&question.expression, claims),
                options,
            )?),
            _ => return Ok(None),
        }))
    }
}
