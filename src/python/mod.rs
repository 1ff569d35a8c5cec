//! The native part of the Python package. It runs the command's own jobs, so the two cannot drift apart.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::{Parser, ValueEnum};
use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyString};

use crate::cli::arguments::{Cli, TableArgs};
use crate::cli::jobs::{Action, Finished, Inputs, Request};
use crate::cli::{self, Files};
use crate::document::Notation;
use crate::evaluation::Options;
use crate::language::Claims;
use crate::render::Format;
use crate::results::{Error, Status};
use crate::table::{ArmsNeeded, Field, Table, TableOptions};

/// How long a job runs between two looks for Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(50);
/// The columns of a report in a Python session.
const WIDTH: usize = 100;

create_exception!(neyman, Refusal, PyException);

fn refusal(error: &Error) -> PyErr {
    let (file, line, column) = match error {
        Error::Table(error) => (Some(error.file.clone()), error.line, error.column.clone()),
        Error::Language(error) => (error.file().map(str::to_owned), error.line(), None),
        Error::Undefined(undefined) => (Some(undefined.file.clone()), Some(undefined.line), None),
        _ => (None, None, None),
    };
    Refusal::new_err((error.status() as u8, error.to_string(), file, line, column))
}

/// Inputs that are in memory.
struct InMemory {
    columns: Option<Vec<(String, Vec<Field>)>>,
    /// The headers of the columns that were a frame's index.
    index: Vec<String>,
    assignments: Option<String>,
    texts: HashMap<String, String>,
}

impl InMemory {
    fn text(&self, source: &Path) -> Option<(&String, &String)> {
        self.texts.get_key_value(source.to_str()?)
    }
}

impl Inputs for InMemory {
    fn claims(&self, source: &Path, notations: &[Notation]) -> Result<Claims, Error> {
        match self.text(source) {
            Some((name, text)) => Ok(Claims::parse(name, text)?),
            None => Files.claims(source, notations),
        }
    }

    fn notation(&self, source: &Path) -> Result<Notation, Error> {
        match self.text(source) {
            Some((name, text)) => Ok(Notation::parse(name, text)?),
            None => Files.notation(source),
        }
    }

    fn table(&self, table: &TableArgs, options: &TableOptions) -> Result<Table, Error> {
        let mut options = options.clone();
        options.index.clone_from(&self.index);
        if self.assignments.is_some() {
            options.arms_needed = ArmsNeeded::Always;
        }
        let read = match &self.columns {
            Some(columns) => Table::from_columns(&table.path.to_string_lossy(), columns, &options)?,
            None => Files.table(table, &options)?,
        };
        match &self.assignments {
            Some(text) => Ok(read.with_assignments("<assignments>", text.as_bytes())?),
            None => Ok(read),
        }
    }
}

fn fields(kind: &str, values: &Bound<PyAny>) -> PyResult<Vec<Field>> {
    if kind != "objects" {
        let words = values
            .cast::<PyBytes>()?
            .as_bytes()
            .as_chunks::<8>()
            .0
            .iter();
        let field = |&word| {
            if kind == "int64" {
                Field::Integer(i64::from_ne_bytes(word))
            } else {
                Field::Float(f64::from_ne_bytes(word))
            }
        };
        return Ok(words.map(field).collect());
    }
    let field = |value: PyResult<Bound<PyAny>>| {
        let value = value?;
        Ok(match (value.cast::<PyString>(), value.cast::<PyFloat>()) {
            (Ok(text), _) => Field::Text(text.to_str()?.to_owned()),
            (_, Ok(float)) => Field::Float(float.value()),
            _ if value.is_none() => Field::Text(String::new()),
            _ => Field::Text(value.str()?.to_str()?.to_owned()),
        })
    };
    values.try_iter()?.map(field).collect()
}

/// A result, or else the text that a job wrote: JSON, or the draft of a notation.
#[pyclass(frozen, name = "Answer")]
struct NativeAnswer(Result<Finished, String>);

#[pymethods]
impl NativeAnswer {
    fn render(&self, format: &str) -> PyResult<String> {
        match &self.0 {
            Ok(Finished::Report(report)) if format == "brief" => {
                Ok(report.render_for_screen(WIDTH, report.claims.len() <= 3))
            }
            Ok(finished) => finished
                .render(Format::from_str(format, true).map_err(PyValueError::new_err)?)
                .map_err(|error| refusal(&error)),
            Err(listing) => Ok(listing.clone()),
        }
    }

    fn exit_code(&self) -> u8 {
        (if let Ok(Finished::Report(report)) = &self.0 {
            report.status()
        } else {
            Status::Passed
        }) as u8
    }
}

fn answer(request: &Request, inputs: &InMemory, options: Options) -> Result<NativeAnswer, Error> {
    let prepared = request.prepared(inputs, options)?;
    Ok(NativeAnswer(match &request.action {
        Action::Compute(compute) => Ok(compute(&prepared)?),
        Action::Stream(stream) => {
            let mut listing = Vec::new();
            stream(&prepared, Format::Json, &mut listing)?;
            Err(String::from_utf8_lossy(&listing).into_owned())
        }
    }))
}

/// Runs a job on another thread, so that this one can hand Python its signals.
#[pyfunction]
fn run(
    python: Python,
    arguments: Vec<OsString>,
    columns: Option<Vec<(String, String, Bound<PyAny>)>>,
    index: Vec<String>,
    assignments: Option<String>,
    texts: HashMap<String, String>,
) -> PyResult<NativeAnswer> {
    let parsed = Cli::try_parse_from(std::iter::once("neyman".into()).chain(arguments));
    let job = parsed
        .map_err(|cause| refusal(&cli::usage_error(&cause)))?
        .command;
    let read =
        |(name, kind, values): (String, String, Bound<PyAny>)| Ok((name, fields(&kind, &values)?));
    let columns = columns
        .map(|columns| columns.into_iter().map(read).collect::<PyResult<_>>())
        .transpose()?;
    let inputs = InMemory {
        columns,
        index,
        assignments,
        texts,
    };
    let request = job.request();
    let options = request.options();
    python.detach(|| {
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            let (request, inputs, options) = (&request, &inputs, &options);
            let worker = std::thread::Builder::new().stack_size(crate::budget::STACK_BYTES);
            worker.spawn_scoped(scope, move || {
                drop(sender.send(answer(request, inputs, options.clone())))
            })?;
            loop {
                match receiver.recv_timeout(PATIENCE) {
                    Ok(result) => return result.map_err(|error| refusal(&error)),
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(refusal(&Error::Internal("the job panicked".to_owned())));
                    }
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|python| python.check_signals())
                            .inspect_err(|_| options.progress.interrupt())?
                    }
                }
            }
        })
    })
}

#[pyfunction]
fn command(python: Python, arguments: Vec<OsString>) -> u8 {
    python.detach(|| cli::run(arguments)) as u8
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Refusal", module.py().get_type::<Refusal>())?;
    module.add_class::<NativeAnswer>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
