//! What is kept of a document once it has been read, for reports and repairs.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::definitions::Defining;
use super::reading::{Lexicon, SymbolBody};
use super::statements::{PageStatement, Standing};
use super::symbols::variable_name;
use crate::input::source::{Source, SourceKind};
use crate::input::text::{plain, shortened};
use crate::language::syntax::{ClaimSyntax, Item};
use crate::language::{ClaimFile, Link, PageDefinition, Spacing, SymbolForm};
use crate::page::{PageFile, PageSpan};

/// A definition in passing is left out if it is neither read nor used, as most inline equations are.
pub fn definitions(
    statements: &[PageStatement],
    defining: &Defining,
    lexicon: &Lexicon,
) -> Vec<PageDefinition> {
    let lets = lexicon.assembler.items().iter().filter_map(|item| {
        if let Item::Let(own) = item {
            Some(((&own.name.text, own.parameters.len()), item))
        } else {
            None
        }
    });
    let lets: FxHashMap<_, _> = lets.collect();
    let definition = |(&(at, _), &(symbol, _)): (&(usize, usize), &(usize, usize))| {
        let symbol = &lexicon.symbols[symbol];
        let outcome = match symbol.meaning.as_ref()? {
            Ok(meaning) => {
                let arity = meaning.parameters.len() + meaning.borrowed.len();
                Ok(meaning
                    .variants
                    .iter()
                    .map(|(_, name)| Spacing::OneLine.item(lets[&(name, arity)]))
                    .join("")
                    .trim_end()
                    .to_owned())
            }
            Err(_) if !symbol.is_used && statements[at].standing != Standing::Display => {
                return None;
            }
            Err(unreadable) => Err(unreadable.cause.clone()),
        };
        Some(PageDefinition {
            symbol: lexicon.page.tex(symbol.span),
            site: lexicon.page.site(symbol.span),
            outcome,
            is_used: symbol.is_used,
        })
    };
    defining.iter().sorted().filter_map(definition).collect()
}

/// How the page writes each symbol, for the writer of a patch.
pub fn symbol_forms(lexicon: &Lexicon) -> Vec<SymbolForm> {
    let mut forms = Vec::new();
    for (number, symbol) in lexicon.symbols.iter().enumerate() {
        let Some(Ok(meaning)) = &symbol.meaning else {
            continue;
        };
        let places = lexicon
            .patterns
            .spelled(number)
            .pieces()
            .filter(|piece| piece.is_index && symbol.span.with(piece.span) == symbol.span);
        let (mut template, mut done) = (Vec::new(), symbol.span.range().start);
        let text = |from: usize, to: usize| {
            lexicon
                .page
                .text(PageSpan::new(symbol.span.file, from..to))
                .to_owned()
        };
        for piece in places.sorted_by_key(|piece| piece.span.range().start) {
            let (Some(parameter), true) = (
                meaning
                    .parameters
                    .iter()
                    .position(|letter| *letter == piece.text),
                piece.span.range().start >= done,
            ) else {
                continue;
            };
            template.push((text(done, piece.span.range().start), Some(parameter)));
            done = piece.span.range().end;
        }
        template.push((text(done, symbol.span.range().end), None));
        forms.extend(meaning.variants.iter().map(|(_, name)| {
            SymbolForm {
                name: name.clone(),
                parameters: meaning
                    .parameters
                    .iter()
                    .map(|letter| variable_name(letter))
                    .chain(meaning.further_arguments().iter().cloned())
                    .collect(),
                declared_as: if let SymbolBody::Declared(body) = &*symbol.body {
                    Some(body.clone())
                } else {
                    None
                },
                template: template.clone(),
            }
        }));
    }
    forms
}

/// A document's file as a report lists it. The first holds the translation.
pub fn as_input(file: &PageFile, text: String) -> ClaimFile {
    let kind = file.path.clone().map_or(SourceKind::Text, SourceKind::File);
    ClaimFile {
        source: Source::new(kind, &file.source.name, text),
        sha256: file.sha256.clone(),
        note: file.note.clone(),
        folder: Default::default(),
    }
}

/// The claim file that `show` prints.
pub fn translation(
    name: &str,
    items: &[Item],
    own_claims: &[Arc<ClaimSyntax>],
    links: &[Arc<Link>],
) -> String {
    let mut text = format!("# {}, as it was read.\n\n", plain(name));
    text.extend(
        items
            .iter()
            .filter(|item| !matches!(item, Item::Claim(_)))
            .map(|item| Spacing::OneLine.item(item)),
    );
    text.extend(
        own_claims
            .iter()
            .map(|claim| format!("\n{}", Spacing::OneLine.claim(claim))),
    );
    for link in links {
        text += &format!(
            "\n# {}: {}\n",
            plain(&link.sign.place()),
            plain(&shortened(&link.tex, 200))
        );
        match &link.outcome {
            Ok(readings) => text.extend(
                readings
                    .iter()
                    .map(|reading| Spacing::OneLine.claim(&reading.claim)),
            ),
            Err(unreadable) => text += &format!("# unread: {}\n", plain(&unreadable.cause)),
        }
    }
    text
}
