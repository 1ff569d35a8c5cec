//! Arguments in; files, progress and an exit status out.

mod arguments;
mod manual;
mod output;
mod progress;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::{CommandFactory, Parser};
use neyman::{Claims, Engine, Error, Format, Options, Premises, Question, Report, Status, Table};

use self::arguments::{
    Cli, DERIVE_FORMATS, DIST_FORMATS, EVAL_FORMATS, EffortArgs, Job, LISTING_FORMATS, OutputArgs,
    QuestionArgs, REPORT_FORMATS, ReportArgs, SHOW_FORMATS, TableArgs,
};
use self::output::{Destination, note};

pub fn run() -> Status {
    execute(Cli::parse().command).unwrap_or_else(|error| {
        let label = if error.status() == Status::BadInput {
            "error: "
        } else {
            ""
        };
        note(&format!("{label}{error}\n"));
        if under_github_actions() {
            note(&error.github_annotation().unwrap_or_default());
        }
        error.status()
    })
}

fn under_github_actions() -> bool {
    std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true")
}

fn execute(command: Job) -> Result<Status, Error> {
    match command {
        Job::Check {
            sources,
            report,
            engine,
            table,
            effort,
        } => {
            let claims = Claims::select(&load(&sources)?, &report.names)?;
            let options = options(&effort, engine);
            let read = read(&table, &claims)?;
            let destination = destination(&report.output, &claims, Some(&table))?;
            publish(
                &progress::shown(&options.progress, || {
                    neyman::check(&read, &claims, &options)
                })?,
                &report,
                &destination,
            )
        }
        Job::Prove {
            sources,
            require_proof,
            require_all_sizes,
            witnesses,
            scope,
            report,
            effort,
        } => {
            let claims = Claims::select(&load(&sources)?, &report.names)?;
            let options = options(&effort, Engine::Auto);
            let destination = destination(&report.output, &claims, None)?;
            let mut found = progress::shown(&options.progress, || {
                neyman::prove(&claims, scope.scope(), &options)
            })?;
            if require_proof {
                found.require_proof();
            }
            if require_all_sizes {
                found.require_all_sizes();
            }
            let status = publish(&found, &report, &destination)?;
            save_witnesses(&found, witnesses.as_deref()).map(|()| status)
        }
        Job::Repair {
            source,
            scope,
            report,
            effort,
        } => {
            let claims = Claims::select(&load(&[source])?, &report.names)?;
            let options = options(&effort, Engine::Auto);
            let destination = destination(&report.output, &claims, None)?;
            publish(
                &progress::shown(&options.progress, || {
                    neyman::repair(&claims, scope.scope(), &options)
                })?,
                &report,
                &destination,
            )
        }
        Job::Derive {
            expression,
            design,
            binders,
            assumptions,
            format,
            output,
            effort,
        } => {
            let claims = load(&design.sources)?;
            let destination = destination(&output, &claims, None)?;
            let mut premises = Premises::default();
            (premises.binders, premises.assumptions) = (binders, assumptions);
            let found = neyman::derive(
                &design.question(&expression, claims),
                &premises,
                &options(&effort, Engine::Auto),
            )?;
            let format = output::format(format, output.output.as_deref(), DERIVE_FORMATS);
            destination
                .write(&found.render(format)?)
                .map(|()| Status::Passed)
        }
        Job::Eval { question, format } => {
            let format = output::format(format, question.output.output.as_deref(), EVAL_FORMATS);
            answer(&question, |table, question, options| {
                let evaluation = neyman::eval(table, question, options)?;
                Ok((
                    evaluation.render(format)?,
                    (format == Format::Text).then(|| evaluation.notes()),
                ))
            })
        }
        Job::Dist { question, format } => {
            let format = output::format(format, question.output.output.as_deref(), DIST_FORMATS);
            answer(&question, |table, question, options| {
                let distribution = neyman::dist(table, question, options)?;
                Ok((
                    distribution.render(format)?,
                    (format == Format::Csv).then(|| distribution.notes()),
                ))
            })
        }
        Job::Assignments {
            design,
            format,
            output,
            table,
            effort,
        } => {
            let claims = load(&design.sources)?;
            let options = options(&effort, Engine::Auto);
            let read = read(&table, &claims)?;
            let destination = destination(&output, &claims, Some(&table))?;
            let format = output::format(format, output.output.as_deref(), LISTING_FORMATS);
            note(&read.notes());
            let list = || {
                destination.stream(|out| {
                    neyman::assignments(&read, &design.text(), &claims, &options, format, out)
                })
            };
            // A bar would be drawn over the rows.
            let rows_on_screen =
                destination.is_standard_output() && std::io::stdout().is_terminal();
            if rows_on_screen {
                list()
            } else {
                progress::shown(&options.progress, list)
            }
            .map(|()| Status::Passed)
        }
        Job::Show {
            source,
            format,
            output,
        } => {
            let claims = load(source.as_slice())?;
            let format = output::format(format, output.output.as_deref(), SHOW_FORMATS);
            let text = claims.first().map_or_else(
                || neyman::render_bundled(format),
                |claims| claims.render(format),
            )?;
            destination(&output, &claims, None)?
                .write(&text)
                .map(|()| Status::Passed)
        }
        Job::Schema(output) => destination(&output, &[], None)?
            .write(&neyman::json_schema())
            .map(|()| Status::Passed),
        Job::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "neyman", &mut script);
            Destination::new(None, &[])?
                .write(&String::from_utf8_lossy(&script))
                .map(|()| Status::Passed)
        }
        Job::Man(output) => destination(&output, &[], None)?
            .stream(|out| manual::write(Cli::command(), out).map_err(Error::Output))
            .map(|()| Status::Passed),
    }
}

fn load(sources: &[PathBuf]) -> Result<Vec<Claims>, Error> {
    sources
        .iter()
        .map(|source| Ok(Claims::load(source)?))
        .collect()
}

fn read(table: &TableArgs, claims: &[Claims]) -> Result<Table, Error> {
    let mut options = table.options();
    options.declare(claims);
    Ok(Table::read(&table.path, &options)?)
}

fn options(effort: &EffortArgs, engine: Engine) -> Options {
    let mut options = Options::default();
    options.engine = engine;
    options.threads = effort.threads;
    options.max_assignments = effort.max_assignments;
    options.max_work = effort.max_work;
    options
}

fn destination(
    output: &OutputArgs,
    claims: &[Claims],
    table: Option<&TableArgs>,
) -> Result<Destination, Error> {
    let inputs = claims
        .iter()
        .flat_map(Claims::paths)
        .chain(table.map(|table| table.path.as_path()))
        .chain(table.and_then(|table| table.assignments.as_deref()));
    Destination::new(
        output.output.as_deref(),
        &inputs.map(Path::to_owned).collect::<Vec<_>>(),
    )
}

/// `job` gives the result, and any notes that its format has no room for.
fn answer(
    arguments: &QuestionArgs,
    job: impl FnOnce(&Table, &Question, &Options) -> Result<(String, Option<String>), Error>,
) -> Result<Status, Error> {
    let claims = load(&arguments.design.sources)?;
    let table = read(&arguments.table, &claims)?;
    let destination = destination(&arguments.output, &claims, Some(&arguments.table))?;
    let question = arguments.design.question(&arguments.expression, claims);
    let options = options(&arguments.effort, arguments.engine);
    let answer = progress::shown(&options.progress, || job(&table, &question, &options));
    if let Err(Error::Undefined(_)) = answer {
        // The cause may be how the table was read, such as a mistyped arm.
        note(&table.notes());
    }
    let (result, notes) = answer?;
    note(&notes.unwrap_or_default());
    destination.write(&result).map(|()| Status::Passed)
}

fn publish(
    report: &Report,
    arguments: &ReportArgs,
    destination: &Destination,
) -> Result<Status, Error> {
    let format = output::format(
        arguments.format,
        arguments.output.output.as_deref(),
        REPORT_FORMATS,
    );
    destination.write(&report.render(format)?)?;
    if !destination.is_standard_output() {
        note(&format!("{}\n", report.summary()));
    }
    if under_github_actions() {
        // The runner reads both streams, and this one cannot spoil a JSON or XML result.
        note(&report.github_annotations());
    }
    Ok(report.status())
}

fn save_witnesses(report: &Report, folder: Option<&Path>) -> Result<(), Error> {
    let Some(folder) = folder else { return Ok(()) };
    std::fs::create_dir_all(folder)
        .map_err(|cause| Error::Usage(format!("cannot create {}: {cause}", folder.display())))?;
    for (index, claim) in report.claims.iter().enumerate() {
        let Some(witness) = &claim.witness else {
            continue;
        };
        // Two files may have claims of one name, and neither's table may replace the other's.
        let namesakes = report.claims[..index]
            .iter()
            .filter(|earlier| earlier.name.eq_ignore_ascii_case(&claim.name))
            .count();
        let stem = if namesakes == 0 {
            claim.name.clone()
        } else {
            format!("{}-{}", claim.name, namesakes + 1)
        };
        for (ending, csv) in [
            ("csv", &witness.table),
            ("assignments.csv", &witness.assignments),
        ] {
            if let Some(csv) = csv {
                Destination::new(Some(&folder.join(format!("{stem}.{ending}"))), &[])?
                    .write(csv)?;
            }
        }
    }
    Ok(())
}
