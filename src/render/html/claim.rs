//! One claim's section of the page.

use std::collections::BTreeSet;

use itertools::Itertools;
use maud::{Markup, html};

use super::noads;
use super::parts::{facts, prose};
use crate::input::text::plain;
use crate::language::syntax::{ClaimSyntax, ClauseSyntax, Expr, Kind};
use crate::language::{Claim, Claims, excerpt};
use crate::render::typeset::{self, mathml};
use crate::render::{document, phrases, text};
use crate::results::{ClaimReport, FaultyLine, GridCell, Repair, Report, Verdict, Witness};

pub fn anchor(claim: &ClaimReport) -> String {
    match claim.claim.as_ref().filter(|_| claim.link.is_none()) {
        Some(own) => format!("claim-{}-{}", claim.source, own.site.span.start),
        None => format!("link-{}-{}", claim.source, claim.name),
    }
}

pub fn title(claim: &ClaimReport) -> String {
    plain(claim.title.as_ref().unwrap_or(&claim.name))
}

pub fn mark(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Holds | Verdict::Proved => "✓",
        Verdict::Refuted => "✗",
        Verdict::Undefined => "!",
        Verdict::Tested => "≈",
        Verdict::Skipped | Verdict::Incomplete | Verdict::Unread | Verdict::Ambiguous => "?",
    }
}

/// A link as the page prints it.
fn on_page(claim: &ClaimReport, report: &Report) -> Option<Markup> {
    let (chain, step) = claim.link.as_ref()?.step?;
    let rows = &report.sources[claim.source].transcript.as_ref()?.chains[chain].rows;
    let left = &rows[step][usize::from(step > 0)..];
    Some(
        html! { div.formula.first { (noads::formula(left, Some(claim))) (noads::formula(&rows[step + 1], Some(claim))) } },
    )
}

pub fn section(claim: &ClaimReport, report: &Report) -> Markup {
    let remark = phrases::remark(claim);
    html! {
        section id=(anchor(claim)) class=(claim.verdict.word()) {
            h3 { span.verdict { (mark(claim.verdict)) " " (claim.verdict.word()) } " " (title(claim)) }
            p.place {
                code { (plain(&claim.name)) } ", " (plain(&claim.file)) " line " (claim.line)
                @if !remark.is_empty() { " · " strong { (remark) } }
            }
            @if let Some(link) = on_page(claim, report) { (link) @if claim.claim.is_some() { p.place { "It was read as" } } }
            @if let Some(own) = &claim.claim {
                (statement(&own.syntax, &claim.steps, &claim.faulty_lines))
                @if claim.witness.is_some() { (definitions(own, &report.sources[claim.source])) }
            }
            @if let Some(unread) = &claim.unread {
                @let [before, within, after] = excerpt(&unread.site);
                pre { (before.trim_start()) mark { (within) } (after) }
            }
            (facts(&phrases::diagnosis(claim)))
            @if claim.claim.is_none() { (facts(&document::of_link(claim))) }
            @if let Some(witness) = &claim.witness {
                (values(witness))
                div.figures { (table(&witness.table, "Smallest counterexample", "unit")) (table(&witness.assignments, "Its design: each unit's arm", "assignment")) (grid(&claim.grid)) }
                @if let Some(how) = phrases::replay(claim) { p.place { "Replayed " (how) "." } }
            }
            @if let Some(derived) = &claim.derived {
                h4 { "No small edit was found. For all sizes," }
                (formula(&derived.trees[0]))
                p.place { "so the right side lacks" }
                (formula(&derived.trees[1]))
                @for definition in &derived.definitions { p.place { code { (plain(definition)) } } }
            } @else { (facts(&phrases::no_repair(claim, report.command))) }
            @for repair in &claim.repairs { (mended(repair)) }
        }
    }
}

pub fn statement(
    syntax: &ClaimSyntax,
    false_steps: &[usize],
    faulty_lines: &[FaultyLine],
) -> Markup {
    let clauses = syntax
        .clauses
        .iter()
        .filter(|(clause, _)| !matches!(clause, ClauseSyntax::Expect(_)))
        .collect_vec();
    let lines = typeset::chain(&syntax.check);
    let is_derivation = lines.len() > 2;
    html! {
        @if !clauses.is_empty() {
            p.clauses {
                @for (index, (clause, _)) in clauses.iter().enumerate() {
                    @let (words, formula) = typeset::clause(clause);
                    @if index > 0 { "; " }
                    (words)
                    @if let Some(formula) = formula { " " (mathml(formula)) }
                }
            }
        }
        div.chain {
            @for (step, line) in lines.into_iter().enumerate() {
                @let is_faulty = faulty_lines.iter().any(|faulty| faulty.number == step + 1);
                div.formula.faulty[is_faulty].numbered[is_derivation] {
                    @if is_derivation { span.number { (step + 1) } }
                    (mathml(line))
                    @if is_derivation && false_steps.contains(&step) {
                        span.flag { "✗ step " (step) " is false" @if is_faulty { ": the faulty line" } }
                    }
                }
            }
        }
    }
}

/// The definitions that the check itself names, since the fault may be in one of them.
pub fn definitions(claim: &Claim, file: &Claims) -> Markup {
    let (mut open, mut named) = (vec![&claim.syntax.check], BTreeSet::new());
    let place = file
        .claims
        .iter()
        .find(|(own, _)| own.name() == claim.name())
        .map(|(_, place)| *place);
    while let Some((expr, place)) = open.pop().zip(place) {
        // A bare name is more often a bound one or a size, which needs no reminder.
        if let Kind::Call(name, arguments) = &expr.kind
            && (!arguments.is_empty() || name.text.len() > 1)
        {
            named.extend(file.library.find(&name.text, arguments.len(), place));
        }
        open.extend(expr.kind.children());
    }
    html! {
        @if !named.is_empty() { p.place { "where" } }
        @for definition in named.iter().map(|&index| &file.library.definitions[index]) {
            div.formula.defined { (mathml(typeset::definition(&definition.syntax))) }
        }
    }
}

fn formula(expr: &Expr) -> Markup {
    html! { div.formula { (mathml(typeset::expression(expr))) } }
}

fn values(witness: &Witness) -> Markup {
    // Each side is followed by its terms, and the difference, which has no formula, comes last.
    let mut formulas = (witness.sides.iter()).flat_map(|side| {
        std::iter::once(&side.formula).chain(side.terms.iter().map(|term| &term.formula))
    });
    html! {
        @if !witness.sides.is_empty() {
            dl.values {
                @for (label, value, _) in phrases::values(witness) {
                    dt { (label) }
                    dd.term[label.is_empty()] { b { (value) } @if let Some(expr) = formulas.next() { (formula(expr)) } }
                }
            }
        }
    }
}

fn table(csv: &Option<String>, caption: &str, row_name: &str) -> Markup {
    html! {
        @if let Some((header, rows)) = csv.as_ref().and_then(|csv| csv.split_once('\n')) {
            table {
                caption { (caption) }
                tr { th scope="col" { (row_name) } @for column in header.split(',') { th scope="col" { (column) } } }
                @for (row, unit) in rows.lines().zip(1..) {
                    tr {
                        th scope="row" { (unit) }
                        @for (column, cell) in header.split(',').zip(row.split(',')) {
                            td.marked[column.starts_with('y') && cell != "0"] { (cell) }
                        }
                    }
                }
            }
        }
    }
}

fn grid(cells: &[GridCell]) -> Markup {
    let along =
        |axis: fn(&GridCell) -> usize| cells.iter().map(axis).sorted().dedup().collect_vec();
    let (units, arms) = (along(|cell| cell.units), along(|cell| cell.arms));
    html! {
        @if !cells.is_empty() {
            div.wide {
                table.grid {
                    caption { "Shapes: ✓ all hold, ✗ so many fail" }
                    tr { th scope="col" { "units" } @for count in &units { th scope="col" { (count) } } }
                    @for &count in &arms {
                        tr {
                            th scope="row" { @if count == 1 { "no arms" } @else { (count) " arms" } }
                            @for &size in &units {
                                @match cells.iter().find(|cell| (cell.units, cell.arms) == (size, count)) {
                                    Some(cell) if cell.failing > 0 => td.marked { "✗" small { (cell.failing) "/" (cell.failing + cell.passing) } },
                                    Some(_) => td { "✓" },
                                    None => td {},
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

/// The definitions that a repair changes or, if there are none, the claim as it then reads.
fn mended(repair: &Repair) -> Markup {
    html! {
        h4 { "Repair, " (phrases::proof_of(repair)) ": " (prose(&repair.description)) }
        @for definition in &repair.definitions { div.formula { (mathml(typeset::definition(definition))) } }
        @if repair.definitions.is_empty() { (statement(&repair.claim, &[], &[])) }
        details {
            summary { "The edit to the file" }
            pre {
                @for line in text::source(&repair.diff).lines().skip(2) {
                    span.added[line.starts_with('+')].removed[line.starts_with('-')] { (line) "\n" }
                }
            }
        }
    }
}
