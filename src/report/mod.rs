//! What the commands find, and a renderer for each format.

mod annotations;
mod answers;
mod csv;
mod findings;
mod histogram;
mod html;
mod json;
mod junit;
mod latex;
mod listing;
mod markdown;
mod phrases;
mod text;
mod typeset;
mod value;
mod witness;

pub(crate) use answers::Context;
pub use answers::{Distribution, Evaluation, Observed, Point, Quantile, Tail};
pub(crate) use csv::table as csv_table;
pub use findings::{
    ClaimReport, Command, Discrepancy, FaultyLine, GridCell, Input, Repair, Report, Status,
    TableSummary, Verdict,
};
pub use json::json_schema;
pub(crate) use listing::Listing;
pub use value::Value;
pub use witness::{Binding, Replay, Side, Term, Undefined, Witness};

use crate::{Claims, Error};

/// The version of the JSON layout. Fields may be added without changing it.
const JSON_FORMAT: u32 = 1;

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

fn unsupported(format: Format, what: &str) -> Error {
    Error::Usage(format!(
        "{what} cannot be written as {}",
        format!("{format:?}").to_lowercase()
    ))
}

impl Report {
    /// The report as text, JSON, JUnit XML, Markdown or HTML.
    pub fn render(&self, format: Format) -> Result<String, Error> {
        crate::threads::on_deep_stack(|| match format {
            Format::Text => Ok(text::report(self)),
            Format::Json => json::written(self),
            Format::Junit => junit::report(self),
            Format::Markdown => Ok(markdown::report(self)),
            Format::Html => Ok(html::report(self)),
            Format::Csv | Format::Latex => Err(unsupported(format, "a report on claims")),
        })
    }

    /// One line that counts the verdicts, and names the claims that need attention.
    pub fn summary(&self) -> String {
        crate::text::plain(&phrases::summary(self))
    }

    /// GitHub Actions commands that mark the file and line of each claim that needs attention.
    pub fn github_annotations(&self) -> String {
        annotations::of(self)
    }
}

impl Evaluation {
    /// The value as text or JSON.
    pub fn render(&self, format: Format) -> Result<String, Error> {
        match format {
            Format::Text => Ok(text::evaluation(self)),
            Format::Json => json::written(self),
            _ => Err(unsupported(format, "a value")),
        }
    }
}

impl Distribution {
    /// The distribution as text, JSON, CSV, Markdown or HTML.
    pub fn render(&self, format: Format) -> Result<String, Error> {
        crate::threads::on_deep_stack(|| match format {
            Format::Text => Ok(text::distribution(self)),
            Format::Json => json::written(self),
            Format::Csv => Ok(csv::distribution(self)),
            Format::Markdown => Ok(markdown::distribution(self)),
            Format::Html => Ok(html::distribution(self)),
            Format::Junit | Format::Latex => Err(unsupported(format, "a distribution")),
        })
    }
}

impl Claims {
    /// The file as its own text, as JSON, or as a LaTeX document.
    pub fn render(&self, format: Format) -> Result<String, Error> {
        crate::threads::on_deep_stack(|| match format {
            Format::Text => Ok(text::source(self.text())),
            Format::Json => json::claim_file(self),
            Format::Latex => Ok(latex::document(self)),
            _ => Err(unsupported(format, "a claim file")),
        })
    }
}

/// The list of bundled claim files, as text or JSON.
pub fn render_bundled(format: Format) -> Result<String, Error> {
    match format {
        Format::Text => Ok(crate::bundled()
            .iter()
            .map(|file| format!("{:16}{}\n", file.name, file.summary()))
            .collect()),
        Format::Json => json::bundled_files(),
        _ => Err(unsupported(format, "the list of bundled files")),
    }
}
