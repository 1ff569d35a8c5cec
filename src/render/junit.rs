//! JUnit XML: a suite for each claim file, and a case for each claim.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::heading;
use super::{phrases, text};
use crate::input::text::plain;
use crate::results::{Error, Report, Verdict};

pub fn report(report: &Report) -> Result<String, Error> {
    let mut xml = quick_junit::Report::new(format!("neyman {}", report.command.word()));
    for claims in report.claims.chunk_by(|a, b| a.source == b.source) {
        let mut suite = TestSuite::new(plain(&claims[0].file));
        suite.add_properties(
            heading::of_report(report)
                .into_iter()
                .map(|(label, fact)| (label.to_lowercase(), plain(&fact)))
                .map(|(name, value)| quick_junit::Property::new(name, value)),
        );
        for claim in claims {
            let mut status = match (claim.as_expected, claim.verdict) {
                (true, Verdict::Skipped) => TestCaseStatus::skipped(),
                (true, _) => TestCaseStatus::success(),
                (false, _) if claim.fails() => TestCaseStatus::non_success(NonSuccessKind::Failure),
                (false, _) => TestCaseStatus::non_success(NonSuccessKind::Error),
            };
            let parts = [
                claim.title.clone().unwrap_or_default(),
                claim.verdict.word().to_owned(),
                phrases::remark(claim),
            ];
            let message = plain(
                &parts
                    .into_iter()
                    .filter(|part| !part.is_empty())
                    .collect::<Vec<_>>()
                    .join(": "),
            );
            let details = text::details(claim, report.command) + &text::repairs(claim);
            status
                .set_type(claim.verdict.word())
                .set_message(message.as_str())
                .set_description(details.as_str());
            let mut case = TestCase::new(plain(&claim.name), status);
            case.set_classname(plain(&claim.file));
            // A failure has its details already, and some services would show both.
            if claim.as_expected {
                case.set_system_out(format!("{message}\n{details}"));
            }
            case.extra.extend([
                ("file".into(), plain(&claim.file).into()),
                ("line".into(), claim.line.to_string().into()),
            ]);
            suite.add_test_case(case);
        }
        xml.add_test_suite(suite);
    }
    written(&xml)
}

impl Error {
    /// JUnit XML for a run that gave no report: one case, which is this error.
    pub fn junit(&self) -> Result<String, Error> {
        let (place, message) = self.place_and_message();
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
        status
            .set_type("no report")
            .set_message(plain(&message))
            .set_description(self.to_string());
        let file = plain(place.map_or("neyman", |(file, _)| file));
        let mut case = TestCase::new("the claims can be decided", status);
        case.set_classname(file.as_str());
        if let Some((_, line)) = place {
            case.extra.insert("file".into(), file.as_str().into());
            case.extra
                .extend(line.map(|line| ("line".into(), line.to_string().into())));
        }
        let (mut xml, mut suite) = (quick_junit::Report::new("neyman"), TestSuite::new(file));
        suite.add_test_case(case);
        xml.add_test_suite(suite);
        written(&xml)
    }
}

fn written(xml: &quick_junit::Report) -> Result<String, Error> {
    xml.to_string()
        .map_err(|cause| Error::Internal(cause.to_string()))
}
