//! Markdown, for a pull request or a CI job's summary.

use itertools::Itertools;

use super::phrases::{self, Fact};
use super::text;
use super::{document, heading};
use crate::input::text::{counted, plain, shortened};
use crate::results::{ClaimReport, Distribution, Report};

/// GitHub drops a step summary of over 1 MiB. This leaves room for the closing remark.
const REPORT_BYTES: usize = 1_000_000;
/// Characters in one line of the heading, which can list every column of a table.
const FACT_LENGTH: usize = 5_000;

/// Text that Markdown, and any HTML in it, shows as it is.
fn escaped(text: &str) -> String {
    let is_in_a_word = |letter: &char| letter.is_alphanumeric() || "@#$._:/+-".contains(*letter);
    let mut out = String::new();
    for run in plain(text)
        .chars()
        .collect_vec()
        .chunk_by(|a, b| is_in_a_word(a) && is_in_a_word(b))
    {
        let run = String::from_iter(run);
        // GitHub makes mentions, references, maths, emoji and links after it has removed backslashes, but not in code.
        let is_live = ["@", "#", "$", "://", "www.", "GH-", "gh-"]
            .iter()
            .any(|mark| run.contains(mark))
            || run.matches(':').count() > 1;
        if is_live {
            out += &format!("`{run}`");
            continue;
        }
        for letter in in_html(&run).chars() {
            out.extend("\\`*_[]|~!".contains(letter).then_some('\\'));
            out.push(letter);
        }
    }
    out
}

fn in_html(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// Nothing in an escaped `<pre>` can end it, as a run of backticks would end a fence.
fn preformatted(text: &str) -> String {
    format!("<pre>\n{}</pre>\n\n", in_html(text))
}

fn facts(facts: &[Fact]) -> String {
    facts
        .iter()
        .map(|(label, fact)| {
            format!(
                "- **{label}:** {}\n",
                escaped(&shortened(fact, FACT_LENGTH))
            )
        })
        .collect::<String>()
        + "\n"
}

pub fn report(report: &Report) -> String {
    let mut out = format!(
        "## neyman {}\n\n**{}**\n\n",
        report.command.word(),
        escaped(&shortened(&phrases::summary(report), FACT_LENGTH))
    );
    out += &facts(&heading::of_report(report));
    out += "| Verdict | Claim | Title | Result |\n|---|---|---|---|\n";
    let claims = phrases::failures_first(report);
    let mut room = REPORT_BYTES.saturating_sub(out.len());
    let (mut rows, mut sections) = (String::new(), String::new());
    let (mut lost_rows, mut lost_sections) = (0, 0);
    let mut add =
        |part: String, to: &mut String, lost: &mut usize| match room.checked_sub(part.len()) {
            Some(left) => {
                room = left;
                *to += &part;
            }
            None => *lost += 1,
        };
    // What needs attention gets its details before a pass gets its row.
    for claims in claims.chunk_by(|a, b| a.as_expected == b.as_expected) {
        for claim in claims {
            add(row(claim), &mut rows, &mut lost_rows);
        }
        for claim in claims
            .iter()
            .filter(|claim| phrases::is_failure(claim) || !claim.notes.is_empty())
        {
            add(section(claim, report), &mut sections, &mut lost_sections);
        }
    }
    for (heading, lines) in document::undeclared(report)
        .into_iter()
        .chain(document::closing(report, true))
    {
        let lines = lines.iter().map(|line| plain(line) + "\n").join("");
        add(
            format!("\n**{heading}**\n\n{}", preformatted(&lines)),
            &mut sections,
            &mut 0,
        );
    }
    out += &(rows + &sections);
    if lost_rows + lost_sections > 0 {
        out += &format!(
            "\n**To fit GitHub's 1 MiB, this leaves out the rows of {} and the details of {}. The other formats have them all.**\n",
            counted(lost_rows, "claim"),
            counted(lost_sections, "claim")
        );
    }
    out
}

fn row(claim: &ClaimReport) -> String {
    let verdict = if claim.as_expected {
        claim.verdict.word().to_owned()
    } else {
        format!("**{}**", claim.verdict.word())
    };
    let remark = Some(phrases::remark(claim))
        .filter(|remark| !remark.is_empty())
        .or_else(|| claim.reason.clone())
        .unwrap_or_default();
    let title = claim.title.as_deref().unwrap_or_default();
    format!(
        "| {verdict} | {} | {} | {} |\n",
        escaped(&claim.name),
        escaped(title),
        escaped(&remark)
    )
}

fn section(claim: &ClaimReport, report: &Report) -> String {
    let open = if claim.as_expected && claim.repairs.is_empty() {
        ""
    } else {
        " open"
    };
    let place = in_html(&plain(&format!(
        "{} is {} ({}, line {})",
        claim.name,
        claim.verdict.word(),
        claim.file,
        claim.line
    )));
    let mut out = format!(
        "\n<details{open}><summary><code>{place}</code></summary>\n\n{}",
        preformatted(&text::details(claim, report.command))
    );
    for repair in &claim.repairs {
        out += &format!(
            "Repair, {}: {}\n\n{}",
            phrases::proof_of(repair),
            escaped(&repair.description),
            preformatted(&text::source(&repair.diff))
        );
    }
    out + "</details>\n"
}

pub fn distribution(distribution: &Distribution) -> String {
    let mut heading = vec![("X", distribution.context.expression.clone())];
    heading.extend(heading::of_context(&distribution.context));
    let rows = phrases::statistics(distribution)
        .into_iter()
        .map(|(name, value)| format!("| {} | {} |\n", escaped(&name), escaped(&value)));
    format!(
        "## neyman dist\n\n{}{}| Summary | Exact value |\n|---|---|\n{}",
        facts(&heading),
        preformatted(&text::bars(distribution)),
        rows.collect::<String>()
    )
}
