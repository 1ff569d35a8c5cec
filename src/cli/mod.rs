//! Arguments in; files, progress and an exit status out.

pub mod arguments;
pub mod jobs;
mod manual;
mod output;
mod progress;

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser};
use neyman::{Error, Format, Report, Status};

use self::arguments::{
    Cli, DERIVE_FORMATS, DIST_FORMATS, EVAL_FORMATS, Job, LISTING_FORMATS, REPORT_FORMATS,
    ReportArgs, SHOW_FORMATS,
};
use self::jobs::{Finished, Inputs};
use self::output::{Destination, note};

/// The first argument is the program's name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> Status {
    let annotate = |error: &Error| {
        if under_github_actions() {
            note(&error.github_annotation().unwrap_or_default());
        }
        error.status()
    };
    let job = match Cli::try_parse_from(arguments) {
        Ok(parsed) => parsed.command,
        Err(refusal) => {
            // Help that cannot be printed has no reader.
            let _ = refusal.print();
            return if refusal.use_stderr() {
                annotate(&usage_error(&refusal))
            } else {
                Status::Passed
            };
        }
    };
    // The default hook has already printed a panic's message.
    let result = std::panic::catch_unwind(|| execute(&job)).unwrap_or(Ok(Status::Internal));
    result.unwrap_or_else(|error| {
        let label = if error.status() == Status::BadInput {
            "error: "
        } else {
            ""
        };
        note(&format!("{label}{error}\n"));
        annotate(&error)
    })
}

/// The first paragraph of the parser's message.
pub fn usage_error(refusal: &clap::Error) -> Error {
    let message = refusal.render().to_string();
    let cause = message
        .trim_start_matches("error: ")
        .split("\n\n")
        .next()
        .unwrap_or_default();
    Error::Usage(cause.split_whitespace().collect::<Vec<_>>().join(" "))
}

fn under_github_actions() -> bool {
    std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true")
}

pub struct Files;

impl Inputs for Files {}

fn execute(job: &Job) -> Result<Status, Error> {
    let (path, asked, allowed) = match job {
        Job::Check { report, .. } | Job::Prove { report, .. } | Job::Repair { report, .. } => {
            (&report.output.output, report.format, REPORT_FORMATS)
        }
        Job::Derive { output, format, .. } => (&output.output, *format, DERIVE_FORMATS),
        Job::Eval { question, format } => (&question.output.output, *format, EVAL_FORMATS),
        Job::Dist { question, format } => (&question.output.output, *format, DIST_FORMATS),
        Job::Assignments { output, format, .. } => (&output.output, *format, LISTING_FORMATS),
        Job::Show { output, format, .. } => (&output.output, *format, SHOW_FORMATS),
        Job::Schema(output) | Job::Man(output) => (&output.output, None, &[][..]),
        Job::Completions { .. } => (&None, None, &[][..]),
    };
    let (format, options) = (
        output::format(asked, path.as_deref(), allowed),
        job.options(),
    );
    let prepared = job.prepared(&Files)?;
    let destination = Destination::new(path.as_deref(), &prepared.paths())?;
    let finished = progress::shown(&options.progress, || prepared.finished(&options)).inspect_err(
        |error| {
            if let (Error::Undefined(_), Some(table)) = (error, &prepared.table) {
                // The cause may be how the table was read, such as a mistyped arm.
                note(&table.notes());
            }
        },
    )?;
    match (job, finished, &prepared.table) {
        (
            Job::Check { report, .. } | Job::Prove { report, .. } | Job::Repair { report, .. },
            Some(Finished::Report(found)),
            _,
        ) => {
            publish(&found, report, format, &destination)?;
            if let Job::Prove { witnesses, .. } = job {
                save_witnesses(&found, witnesses.as_deref())?;
            }
            return Ok(found.status());
        }
        (_, Some(finished), _) => {
            // Some formats have no room for notes.
            match (&finished, format) {
                (Finished::Evaluation(evaluation), Format::Text) => note(&evaluation.notes()),
                (Finished::Distribution(distribution), Format::Csv) => note(&distribution.notes()),
                _ => {}
            }
            destination.write(&finished.render(format)?)
        }
        (Job::Assignments { design, .. }, _, Some(table)) => {
            note(&table.notes());
            let list = || {
                destination.stream(|out| {
                    neyman::assignments(
                        table,
                        &design.text(),
                        &prepared.claims,
                        &options,
                        format,
                        out,
                    )
                })
            };
            // A bar would be drawn over the rows.
            if destination.is_screen() {
                list()
            } else {
                progress::shown(&options.progress, list)
            }
        }
        (Job::Show { .. }, ..) => destination.write(&prepared.claims.first().map_or_else(
            || neyman::render_bundled(format),
            |claims| claims.render(format),
        )?),
        (Job::Completions { shell }, ..) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "neyman", &mut script);
            destination.write(&String::from_utf8_lossy(&script))
        }
        (Job::Man(_), ..) => {
            destination.stream(|out| manual::write(Cli::command(), out).map_err(Error::Output))
        }
        (Job::Schema(_), ..) => destination.write(&neyman::json_schema()),
        _ => unreachable!("every other job has a result"),
    }
    .map(|()| Status::Passed)
}

fn publish(
    report: &Report,
    arguments: &ReportArgs,
    format: Format,
    destination: &Destination,
) -> Result<(), Error> {
    destination.write(&if format == Format::Text && destination.is_screen() {
        let width = terminal_size::terminal_size().map_or(80, |(width, _)| width.0.into());
        report.render_for_screen(width, arguments.verbose || !arguments.names.is_empty())
    } else {
        report.render(format)?
    })?;
    if !destination.is_standard_output() {
        note(&format!("{}\n", report.summary()));
    }
    if under_github_actions() {
        // The runner reads both streams, and this one cannot spoil a JSON or XML result.
        note(&report.github_annotations());
    }
    Ok(())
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
