//! Arguments in; files, progress and an exit status out.

pub mod arguments;
pub mod jobs;
mod manual;
mod output;
mod progress;

use std::ffi::OsString;
use std::path::Path;

use clap::Parser;
use neyman::{Error, Format, Report, Status};

use self::arguments::Cli;
use self::jobs::{Action, Finished, Inputs, Request};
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
    let result =
        std::panic::catch_unwind(|| execute(&job.request())).unwrap_or(Ok(Status::Internal));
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

fn execute(request: &Request) -> Result<Status, Error> {
    let failed = |error: &Error| report_failure(request, error);
    let prepared = (request.prepared(&Files, request.options())).inspect_err(failed)?;
    let destination = Destination::new(request.output, &request.paths(&prepared.claims))?;
    let (format, counters) = (request.format, &prepared.options.progress);
    let note_table = || prepared.table.iter().for_each(|table| note(&table.notes()));
    let compute = match &request.action {
        Action::Compute(compute) => compute,
        Action::Stream(stream) => {
            note_table();
            let write = || destination.stream(|out| stream(&prepared, format, out));
            // A bar would be drawn over the rows.
            match destination.is_screen() {
                true => write()?,
                false => progress::shown(counters, write)?,
            }
            return Ok(Status::Passed);
        }
    };
    let finished = progress::shown(counters, || compute(&prepared)).inspect_err(|error| {
        failed(error);
        if let Error::Undefined(_) = error {
            // The cause may be how the table was read, such as a mistyped arm.
            note_table();
        }
    })?;
    match (&finished, format) {
        (Finished::Report(report), _) => {
            publish(report, request, &destination)?;
            save_witnesses(report, request.witnesses)?;
            return Ok(report.status());
        }
        // These formats have no room for notes.
        (Finished::Evaluation(evaluation), Format::Text) => note(&evaluation.notes()),
        (Finished::Distribution(distribution), Format::Csv) => note(&distribution.notes()),
        _ => {}
    }
    destination.write(&finished.render(format)?)?;
    Ok(Status::Passed)
}

/// A CI service shows only what is in the JUnit file, and would otherwise find none, or the last run's.
fn report_failure(request: &Request, error: &Error) {
    // Which files the claims `use` is unknown if they could not be read, so only a report is replaced.
    if request.format == Format::Junit
        && !request.output.is_some_and(output::holds_other_than_junit)
    {
        // The error that led here is the one to show.
        let _ = Destination::new(request.output, &request.named_paths())
            .and_then(|destination| destination.write(&error.junit()?));
    }
}

fn publish(report: &Report, request: &Request, destination: &Destination) -> Result<(), Error> {
    let format = request.format;
    destination.write(&if format == Format::Text && destination.is_screen() {
        let width = terminal_size::terminal_size().map_or(80, |(width, _)| width.0.into());
        let shows_all =
            (request.report).is_some_and(|flags| flags.verbose || !flags.names.is_empty());
        report.render_for_screen(width, shows_all)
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
