//! Why a job gave no report.

use super::status::Status;
use super::witness::Undefined;
use crate::evaluation::{NoThreads, Stop};
use crate::input::text::plain;
use crate::language::LanguageError;
use crate::table::{Table, TableError};

/// Why a job gave no report. A false claim is a verdict, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The table cannot be read.
    #[error(transparent)]
    Table(#[from] TableError),
    /// A claim file, an expression or a design cannot be read.
    #[error(transparent)]
    Language(#[from] LanguageError),
    /// The request does not fit its inputs, such as a `fixed` design without arm sizes.
    #[error("{}", plain(.0))]
    Usage(String),
    /// The value that was asked for is undefined.
    #[error("the value is undefined: {}", plain(&.0.to_string()))]
    Undefined(Box<Undefined>),
    /// The job is over a limit. The message says what it needs, and which flag allows that.
    #[error("incomplete: {0}")]
    OverLimit(String),
    /// `derive` found no formula. The message names the part that was in the way.
    #[error("cannot derive: {}", plain(.0))]
    NoClosedForm(String),
    /// Output could not be written.
    #[error("cannot write the output: {0}")]
    Output(#[source] std::io::Error),
    /// A fault in `neyman` itself, such as its two evaluators disagreeing.
    #[error("internal error: {}", plain(.0))]
    Internal(String),
}

impl Error {
    /// What the command line exits with for this error.
    pub fn status(&self) -> Status {
        match self {
            Error::Table(_) | Error::Language(_) | Error::Usage(_) | Error::Output(_) => {
                Status::BadInput
            }
            Error::Undefined(_) => Status::Failed,
            Error::OverLimit(_) | Error::NoClosedForm(_) => Status::Undecided,
            Error::Internal(_) => Status::Internal,
        }
    }

    pub(crate) fn from_stop(stop: Stop, table: &Table) -> Self {
        match stop {
            Stop::Undefined(undefined) => {
                Error::Undefined(Box::new(Undefined::new(&undefined, table)))
            }
            Stop::Limit(limit) => Error::OverLimit(limit.to_string()),
            Stop::Inapplicable(why) | Stop::Missing(why) => Error::Usage(why.to_string()),
            Stop::Invalid(error) => Error::Language(LanguageError::clone(&error)),
            Stop::Beyond(beyond) => {
                Error::Internal(format!("no evaluator could answer ({beyond:?})"))
            }
        }
    }
}

impl From<NoThreads> for Error {
    fn from(cause: NoThreads) -> Self {
        Error::Usage(cause.to_string())
    }
}
