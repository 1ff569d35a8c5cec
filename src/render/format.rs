//! The formats that a result can be written in.

use crate::results::Error;

/// A way to write a result out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal
    #[default]
    Text,
    /// For programs; every number is exact
    Json,
    /// JUnit XML, for a CI service
    Junit,
    /// For a pull request or a job summary
    Markdown,
    /// One self-contained page
    Html,
    /// A row for each point of a distribution
    Csv,
    /// A document that typesets a claim file
    Latex,
}

pub fn unsupported(format: Format, what: &str) -> Error {
    Error::Usage(format!(
        "{what} cannot be written as {}",
        format!("{format:?}").to_lowercase()
    ))
}
