//! GitHub Actions workflow commands, which mark lines of a pull request.

use super::{phrases, text};
use crate::input::text::plain;
use crate::results::{Error, Report};

pub fn of(report: &Report) -> String {
    let mut out = String::new();
    for claim in report.claims.iter().filter(|claim| !claim.as_expected) {
        let line = claim
            .faulty_lines
            .first()
            .map_or(claim.line, |faulty| faulty.line);
        let is_in_repository = !report.sources[claim.source].files[0].is_bundled();
        let title = format!("{} is {}", claim.name, claim.verdict.word());
        let heading = plain(
            &[
                claim.title.as_deref().unwrap_or(&claim.name),
                &phrases::remark(claim),
            ]
            .join(": "),
        );
        let message = format!(
            "{heading}\n{}{}",
            text::details(claim, report.command),
            text::repairs(claim)
        );
        out += &command(
            is_in_repository.then_some((claim.file.as_str(), line)),
            &title,
            message.trim_end(),
        );
    }
    out
}

impl Error {
    /// A GitHub Actions command that marks the file and line of the error, if it has them.
    pub fn github_annotation(&self) -> Option<String> {
        match self {
            Error::Language(error) => Some(command(
                Some((error.file()?, error.line()?)),
                "neyman",
                &plain(error.message()),
            )),
            Error::Table(error) => Some(command(
                Some((&error.file, error.line?)),
                "neyman",
                &plain(&error.to_string()),
            )),
            _ => None,
        }
    }
}

fn command(place: Option<(&str, usize)>, title: &str, message: &str) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\n', "%0A");
    let property = |text: &str| data(&plain(text)).replace(':', "%3A").replace(',', "%2C");
    let place = place
        .map(|(file, line)| format!("file={},line={line},", property(file)))
        .unwrap_or_default();
    format!(
        "::error {place}title={}::{}\n",
        property(title),
        data(message)
    )
}
