//! From a command's arguments to its result. The command line and the Python package share this.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use neyman::{
    Claims, Derivation, Distribution, Engine, Error, Evaluation, Format, Notation, Options,
    Premises, Question, Report, Table, TableOptions,
};

use super::arguments::{
    Cli, DERIVE_FORMATS, DIST_FORMATS, DesignArgs, EVAL_FORMATS, EffortArgs, Job, LISTING_FORMATS,
    OutputArgs, QuestionArgs, REPORT_FORMATS, ReportArgs, SHOW_FORMATS, TableArgs,
};
use super::{manual, output};

/// Where a job's claim files and table come from.
pub trait Inputs {
    fn claims(&self, source: &Path, notations: &[Notation]) -> Result<Claims, Error> {
        Ok(Claims::load_with(source, notations)?)
    }

    fn notation(&self, source: &Path) -> Result<Notation, Error> {
        Ok(Notation::load(source)?)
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

/// A job's inputs, once they have been read.
pub struct Prepared {
    pub claims: Vec<Claims>,
    pub table: Option<Table>,
    pub options: Options,
}

impl Prepared {
    fn given_table(&self) -> &Table {
        (self.table.as_ref()).expect("a job that uses a table asks for one")
    }
}

type Computation<'a> = dyn Fn(&Prepared) -> Result<Finished, Error> + Sync + 'a;
type Streamer<'a> =
    dyn Fn(&Prepared, Format, &mut (dyn Write + Send)) -> Result<(), Error> + Sync + 'a;

pub enum Action<'a> {
    /// Finds a result, which can then be written in any of its formats.
    Compute(Box<Computation<'a>>),
    /// Writes as it goes.
    Stream(Box<Streamer<'a>>),
}

/// What a job reads, does and writes, in terms that are the same for every command.
pub struct Request<'a> {
    pub action: Action<'a>,
    sources: &'a [PathBuf],
    notations: &'a [PathBuf],
    /// A document that the job reads for itself.
    document: Option<&'a Path>,
    table: Option<&'a TableArgs>,
    /// The expression that is asked of the table, if it is not checked against claims.
    asked: Option<(&'a DesignArgs, &'a str)>,
    effort: Option<&'a EffortArgs>,
    engine: Engine,
    pub report: Option<&'a ReportArgs>,
    pub output: Option<&'a Path>,
    pub format: Format,
    /// The folder for counterexamples.
    pub witnesses: Option<&'a Path>,
}

impl Job {
    pub fn request(&self) -> Request<'_> {
        match self {
            Job::Check {
                sources,
                report,
                engine,
                table,
                effort,
            } => Request {
                table: Some(table),
                engine: *engine,
                ..Request::reporting(sources, report, effort, |job| {
                    neyman::check(job.given_table(), &job.claims, &job.options)
                })
            },
            Job::Prove {
                sources,
                require_proof,
                require_all_sizes,
                witnesses,
                scope,
                report,
                effort,
            } => Request {
                witnesses: witnesses.as_deref(),
                ..Request::reporting(sources, report, effort, |job| {
                    let mut report = neyman::prove(&job.claims, scope.scope(), &job.options)?;
                    if *require_proof {
                        report.require_proof();
                    }
                    if *require_all_sizes {
                        report.require_all_sizes();
                    }
                    Ok(report)
                })
            },
            Job::Repair {
                source,
                scope,
                report,
                effort,
            } => Request::reporting(std::slice::from_ref(source), report, effort, |job| {
                neyman::repair(&job.claims, scope.scope(), &job.options)
            }),
            Job::Notation { document, output } => Request {
                document: Some(document),
                ..Request::streaming(move |_, _, out| {
                    out.write_all(Notation::draft(document)?.as_bytes())
                        .map_err(Error::Output)
                })
                .writing(output, None, &[])
            },
            Job::Derive {
                expression,
                design,
                binders,
                assumptions,
                format,
                output,
                effort,
            } => Request {
                sources: &design.sources,
                notations: &design.notation.notations,
                effort: Some(effort),
                ..Request::computing(|job| {
                    let mut premises = Premises::default();
                    (premises.binders, premises.assumptions) =
                        (binders.clone(), assumptions.clone());
                    let question = design.question(expression, &job.claims);
                    neyman::derive(&question, &premises, &job.options).map(Finished::Derivation)
                })
                .writing(output, *format, DERIVE_FORMATS)
            },
            Job::Eval { question, format } => Request::asking(question, |table, asked, options| {
                neyman::eval(table, asked, options).map(Finished::Evaluation)
            })
            .writing(&question.output, *format, EVAL_FORMATS),
            Job::Dist { question, format } => Request::asking(question, |table, asked, options| {
                neyman::dist(table, asked, options).map(Finished::Distribution)
            })
            .writing(&question.output, *format, DIST_FORMATS),
            Job::Assignments {
                design,
                format,
                output,
                table,
                effort,
            } => Request {
                sources: &design.sources,
                notations: &design.notation.notations,
                table: Some(table),
                // A listing needs the arms, as their number does.
                asked: Some((design, "r")),
                effort: Some(effort),
                ..Request::streaming(|job, format, out| {
                    neyman::assignments(
                        job.given_table(),
                        &design.text(),
                        &job.claims,
                        &job.options,
                        format,
                        out,
                    )
                })
                .writing(output, *format, LISTING_FORMATS)
            },
            Job::Show {
                source,
                notation,
                format,
                output,
            } => Request {
                sources: source.as_slice(),
                notations: &notation.notations,
                ..Request::streaming(|job, format, out| {
                    let text = match job.claims.first() {
                        Some(claims) => claims.render(format)?,
                        None => neyman::render_bundled(format)?,
                    };
                    out.write_all(text.as_bytes()).map_err(Error::Output)
                })
                .writing(output, *format, SHOW_FORMATS)
            },
            Job::Schema(output) => Request::streaming(|_, _, out| {
                out.write_all(neyman::json_schema().as_bytes())
                    .map_err(Error::Output)
            })
            .writing(output, None, &[]),
            Job::Completions { shell } => Request::streaming(|_, _, out| {
                // The generator would panic on a closed pipe.
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "neyman", &mut script);
                out.write_all(&script).map_err(Error::Output)
            }),
            Job::Man(output) => Request::streaming(|_, _, out| {
                manual::write(Cli::command(), out).map_err(Error::Output)
            })
            .writing(output, None, &[]),
        }
    }
}

impl<'a> Request<'a> {
    /// One that reads nothing, and writes text to standard output.
    fn new(action: Action<'a>) -> Self {
        Self {
            action,
            sources: &[],
            notations: &[],
            document: None,
            table: None,
            asked: None,
            effort: None,
            engine: Engine::default(),
            report: None,
            output: None,
            format: Format::default(),
            witnesses: None,
        }
    }

    fn computing(compute: impl Fn(&Prepared) -> Result<Finished, Error> + Sync + 'a) -> Self {
        Self::new(Action::Compute(Box::new(compute)))
    }

    fn streaming(
        stream: impl Fn(&Prepared, Format, &mut (dyn Write + Send)) -> Result<(), Error> + Sync + 'a,
    ) -> Self {
        Self::new(Action::Stream(Box::new(stream)))
    }

    fn reporting(
        sources: &'a [PathBuf],
        report: &'a ReportArgs,
        effort: &'a EffortArgs,
        decide: impl Fn(&Prepared) -> Result<Report, Error> + Sync + 'a,
    ) -> Self {
        Self {
            sources,
            notations: &report.notation.notations,
            report: Some(report),
            effort: Some(effort),
            ..Self::computing(move |job| decide(job).map(Finished::Report)).writing(
                &report.output,
                report.format,
                REPORT_FORMATS,
            )
        }
    }

    fn asking(
        arguments: &'a QuestionArgs,
        answer: fn(&Table, &Question, &Options) -> Result<Finished, Error>,
    ) -> Self {
        Self {
            sources: &arguments.design.sources,
            notations: &arguments.design.notation.notations,
            table: Some(&arguments.table),
            asked: Some((&arguments.design, &arguments.expression)),
            effort: Some(&arguments.effort),
            engine: arguments.engine,
            ..Self::computing(move |job| {
                let question = arguments
                    .design
                    .question(&arguments.expression, &job.claims);
                answer(job.given_table(), &question, &job.options)
            })
        }
    }

    fn writing(self, to: &'a OutputArgs, asked: Option<Format>, allowed: &[Format]) -> Self {
        let path = to.output.as_deref();
        Self {
            output: path,
            format: output::format(asked, path, allowed),
            ..self
        }
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        if let Some(effort) = self.effort {
            (options.threads, options.max_assignments, options.max_work) =
                (effort.threads, effort.max_assignments, effort.max_work);
        }
        options.shard = self.report.and_then(|report| report.shard);
        options.max_natural = self.report.and_then(|report| report.max_natural);
        options.engine = self.engine;
        options
    }

    pub fn prepared(&self, inputs: &impl Inputs, options: Options) -> Result<Prepared, Error> {
        let notations: Vec<Notation> = (self.notations.iter())
            .map(|source| inputs.notation(source))
            .collect::<Result<_, _>>()?;
        let claims: Vec<Claims> = (self.sources.iter())
            .map(|source| inputs.claims(source, &notations))
            .collect::<Result<_, _>>()?;
        if !notations.is_empty() && !claims.iter().any(Claims::is_document) {
            return Err(Error::Usage(
                "--notation is for a document, and none is given".to_owned(),
            ));
        }
        let claims = Claims::select(&claims, self.report.map_or(&[][..], |report| &report.names))?;
        let read = |table: &TableArgs| {
            let mut options = table.options.clone();
            match self.asked {
                Some((design, expression)) => {
                    options.declare_question(&design.question(expression, &claims))
                }
                None => options.declare(&claims),
            }
            inputs.table(table, &options)
        };
        Ok(Prepared {
            table: self.table.map(read).transpose()?,
            claims,
            options,
        })
    }

    /// The files of the table, and those that these claims were read from.
    pub fn paths(&self, claims: &[Claims]) -> Vec<PathBuf> {
        let of_table = |table: &'a TableArgs| table.options.assignments.iter().chain([&table.path]);
        (claims
            .iter()
            .flat_map(Claims::paths)
            .chain(self.document)
            .map(PathBuf::from))
        .chain(self.table.into_iter().flat_map(of_table).cloned())
        .collect()
    }

    /// The paths that the arguments name, for when they could not all be read.
    pub fn named_paths(&self) -> Vec<PathBuf> {
        [self.sources, self.notations, &self.paths(&[])].concat()
    }
}
