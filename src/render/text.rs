//! Reports for a terminal. Users' text is never the first thing on a line, and has no control characters.

use itertools::Itertools;
use textwrap::core::display_width;

use super::document::{self, HeadedLines};
use super::heading;
use super::histogram;
use super::phrases::{self, Fact};
use crate::input::text::{plain, shortened};
use crate::language::excerpt;
use crate::results::{
    ClaimReport, Command, Derivation, Distribution, Evaluation, Report, TableSummary, UnreadToken,
};
use crate::table::Table;

/// The widest that the columns of names and titles grow; longer entries push their line out.
const NAME_WIDTH: usize = 32;
const TITLE_WIDTH: usize = 44;
/// Characters in a histogram's longest bar.
const BAR: usize = 40;
/// `eval` shows a value in full up to this many characters.
const FULL_VALUE: usize = 200;

pub fn facts(facts: &[Fact], width: usize) -> String {
    facts
        .iter()
        .map(|(label, text)| format!("{label:width$} {}\n", plain(text)))
        .collect()
}

fn widest<'t>(texts: impl Iterator<Item = &'t str>, most: usize) -> usize {
    texts
        .map(|text| text.chars().count())
        .filter(|&width| width <= most)
        .max()
        .unwrap_or(0)
}

pub fn report(report: &Report) -> String {
    let mut parts = vec![facts(&heading::of_report(report), 8)];
    if report.documents.is_empty() {
        parts.push(claims(&report.claims.iter().collect_vec(), report.command));
    } else {
        let all = phrases::failures_first(report);
        let (faulty, passes) = all.split_at(
            all.partition_point(|claim| !claim.as_expected || phrases::is_failure(claim)),
        );
        parts.push(claims(faulty, report.command));
        parts.extend(document::undeclared(report).iter().map(headed));
        parts.push(claims(passes, report.command));
        parts.extend(document::closing(report, false).iter().map(headed));
    }
    parts.push(plain(&phrases::summary(report)));
    paragraphs(&parts) + "\n"
}

pub fn paragraphs(parts: &[String]) -> String {
    parts
        .iter()
        .map(|part| part.trim_end())
        .filter(|part| !part.is_empty())
        .join("\n\n")
}

pub fn headed((heading, lines): &HeadedLines) -> String {
    format!(
        "{heading}\n{}",
        lines
            .iter()
            .map(|line| format!("  - {}\n", plain(line)))
            .join("")
    )
}

/// The source line of what keeps a link from being read, and marks under that.
fn underlined(unread: &UnreadToken) -> [Fact; 2] {
    let [before, within, after] = excerpt(&unread.site);
    let before = before.trim_start();
    let before: String = before
        .chars()
        .skip(before.chars().count().saturating_sub(30))
        .collect();
    let (place, within) = (
        format!("line {}: ", unread.place.line),
        shortened(&within, 50),
    );
    let marks = " ".repeat(place.len() + display_width(&before))
        + &"^".repeat(display_width(&within).max(1));
    [
        (
            "at",
            format!("{place}{before}{within}{}", shortened(&after, 20)),
        ),
        ("", marks),
    ]
}

/// A line for each, and under it any details.
pub fn claims(claims: &[&ClaimReport], command: Command) -> String {
    let name_width = widest(claims.iter().map(|claim| claim.name.as_str()), NAME_WIDTH);
    let title_width = widest(
        claims.iter().filter_map(|claim| claim.title.as_deref()),
        TITLE_WIDTH,
    );
    let mut out = String::new();
    for claim in claims {
        let title = plain(claim.title.as_deref().unwrap_or_default());
        let line = format!(
            "{:10}  {:name_width$}  {title:title_width$}  {}",
            claim.verdict.word(),
            plain(&claim.name),
            phrases::remark(claim)
        );
        out += line.trim_end();
        out.push('\n');
        let details = details(claim, command) + &repairs(claim);
        out.extend(details.lines().map(|line| format!("    {line}\n")));
        if phrases::is_failure(claim) {
            out.push('\n');
        }
    }
    out
}

/// Everything about a claim that does not fit on its line, apart from its repairs.
pub fn details(claim: &ClaimReport, command: Command) -> String {
    const LABEL: usize = 11;
    let mut all = Vec::from_iter(document::link_tex(claim));
    all.extend(claim.unread.iter().flat_map(underlined));
    let mut out = facts(
        &[all, phrases::diagnosis(claim), document::of_link(claim)].concat(),
        LABEL,
    );
    if let Some(witness) = &claim.witness {
        let rows = phrases::values(witness);
        let width = widest(rows.iter().map(|(_, value, _)| value.as_str()), 40) + 2;
        for (label, value, formula) in rows {
            let value = if label.is_empty() {
                format!("  {value}")
            } else {
                value
            };
            out += format!(
                "{label:LABEL$} {value:width$}  {}",
                plain(&shortened(&formula, phrases::FORMULA))
            )
            .trim_end();
            out.push('\n');
        }
        for (label, csv) in [("table", &witness.table), ("design", &witness.assignments)] {
            let lines = csv.iter().flat_map(|csv| csv.lines()).enumerate();
            out += &facts(
                &lines
                    .map(|(row, line)| (if row == 0 { label } else { "" }, line.to_owned()))
                    .collect_vec(),
                LABEL,
            );
        }
        out += &facts(
            &Vec::from_iter(phrases::replay(claim).map(|how| ("replayed", how.to_owned()))),
            LABEL,
        );
    }
    out + &facts(&phrases::no_repair(claim, command), LABEL)
}

pub fn repairs(claim: &ClaimReport) -> String {
    let mut out = String::new();
    for (repair, number) in claim.repairs.iter().zip(1..) {
        out += &format!(
            "repair {number:<4} {} ({})\n",
            plain(&repair.description),
            phrases::proof_of(repair)
        );
        out.extend(
            source(&repair.diff.replace('\r', ""))
                .lines()
                .skip(2)
                .map(|line| format!("  │ {line}\n")),
        );
    }
    out
}

/// A file's text, keeping its line breaks and tabs but no other control character.
pub fn source(text: &str) -> String {
    text.split('\n')
        .map(|line| line.split('\t').map(plain).join("\t"))
        .join("\n")
}

pub fn derivation(derivation: &Derivation) -> String {
    let expression = derivation.expression.split_whitespace().join(" ");
    let definitions = derivation
        .definitions
        .iter()
        .map(|definition| ("where", definition.trim_start_matches("let ").to_owned()));
    let lines = [
        ("Formula", expression),
        ("equals", derivation.formula.clone()),
    ]
    .into_iter()
    .chain(definitions);
    format!(
        "{}\n{}",
        facts(&heading::of_derivation(derivation), 8),
        facts(&lines.collect_vec(), 8)
    )
}

pub fn evaluation(evaluation: &Evaluation) -> String {
    let (full, readable) = (evaluation.value.to_string(), evaluation.value.readable());
    if full.len() > FULL_VALUE {
        readable + "\n"
    } else {
        readable.replacen(&evaluation.value.brief(), &full, 1) + "\n"
    }
}

pub fn bars(distribution: &Distribution) -> String {
    let bins = histogram::bins(distribution);
    let width = widest(bins.iter().map(|bin| bin.label.as_str()), 80);
    let bar = |bin: &histogram::Bin| {
        let eighths = bin.height(8 * BAR);
        let tip = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8];
        let mark = if bin.has_observed {
            "  ◀ observed"
        } else {
            ""
        };
        format!(
            "{:>width$} │{:BAR$} {}{mark}\n",
            bin.label,
            "█".repeat(eighths / 8) + tip,
            bin.probability
        )
    };
    bins.iter().map(bar).collect()
}

pub fn distribution(distribution: &Distribution) -> String {
    let mut heading = heading::of_context(&distribution.context);
    heading.push((
        "X",
        distribution.context.expression.split_whitespace().join(" "),
    ));
    let statistics = phrases::statistics(distribution);
    let width = widest(statistics.iter().map(|(name, _)| name.as_str()), 80);
    let rows: String = statistics
        .iter()
        .map(|(name, value)| format!("{name:width$}  {value}\n"))
        .collect();
    format!("{}\n{}\n{rows}", facts(&heading, 8), bars(distribution))
}

impl Evaluation {
    /// How the table was read, the design, and any cautions, as lines of text.
    pub fn notes(&self) -> String {
        facts(&heading::of_context(&self.context), 8)
    }
}

impl Distribution {
    /// How the table was read, the design, and any cautions, as lines of text.
    pub fn notes(&self) -> String {
        facts(&heading::of_context(&self.context), 8)
    }
}

impl Table {
    /// How the table was read, as lines of text.
    pub fn notes(&self) -> String {
        facts(&heading::of_table(&TableSummary::new(self)), 8)
    }
}
