//! What a notation declares: its letters, its symbols, and its own definitions and claims.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::notations::{ParsedNotation, items};
use super::reading::{Lexicon, SymbolBody};
use super::symbols::{Alphabet, IndexLetter, IndexRange, variable_name};
use crate::input::limits;
use crate::input::source::{Site, Span};
use crate::language::LanguageError;
use crate::language::lexer::{self, KEYWORDS, Token};
use crate::language::syntax::{
    ClaimSyntax, ClauseSyntax, Expr, Item, Kind, Let, Name, NotationItem, Operator,
};
use crate::page::unicode;

/// A later `index` for a letter, and later `labels`, overrule earlier ones.
pub fn alphabet(
    notations: &[ParsedNotation],
    lexicon: &mut Lexicon,
) -> Result<Alphabet, LanguageError> {
    let mut alphabet = Alphabet::default();
    for item in items(notations) {
        let NotationItem::Index(letters, domain) = item else {
            continue;
        };
        let index = index_letter(domain, &alphabet)?;
        for site in letters {
            let noads = lexicon.noads_of(site, 0)?;
            let is_letter = |glyph: &str| {
                unicode(glyph)
                    .unwrap_or(glyph)
                    .chars()
                    .exactly_one()
                    .is_ok_and(char::is_alphabetic)
            };
            match &noads[..] {
                [letter]
                    if is_letter(letter.bare())
                        && index.within.as_deref() != Some(letter.bare()) =>
                {
                    alphabet
                        .indices
                        .insert(letter.glyph().into(), index.clone())
                }
                _ => {
                    return Err(LanguageError::new(
                        site.clone(),
                        "an index is one letter, other than that of its own block",
                    ));
                }
            };
        }
    }
    let labels = items(notations).filter_map(|item| {
        if let NotationItem::Labels(labels) = item {
            Some(labels)
        } else {
            None
        }
    });
    for site in labels.last().into_iter().flatten() {
        let pieces = alphabet.script(&lexicon.noads_of(site, 0)?);
        let label = pieces.iter().map(|piece| piece.text.clone()).collect_vec();
        if label.is_empty()
            || label.len() > 20
            || alphabet.labels.len() == limits::ARMS
            || alphabet.labels.contains(&label)
            || pieces.iter().any(|piece| piece.is_index)
        {
            return Err(LanguageError::new(
                site.clone(),
                "a label is short, has no index in it, and differs from the others",
            ));
        }
        alphabet.labels.push(label);
    }
    Ok(alphabet)
}

fn index_letter(domain: &Expr, known: &Alphabet) -> Result<IndexLetter, LanguageError> {
    let owner = |name: &Expr, kinds: &[IndexRange]| {
        let mut letters = known
            .indices
            .iter()
            .filter(|(_, index)| kinds.contains(&index.range));
        letters
            .find(|(letter, _)| variable_name(letter) == name.text())
            .map(|(letter, _)| letter.clone())
    };
    let found = match (&domain.kind, domain.text().as_str()) {
        (_, "units") => Some((IndexRange::Units, None)),
        (_, "blocks") => Some((IndexRange::Blocks, None)),
        (_, "clusters") => Some((IndexRange::Clusters, None)),
        (_, "arms") => Some((IndexRange::Arms, None)),
        (Kind::Binary(Operator::Range, ..), _) | (_, "reals" | "naturals") => {
            Some((IndexRange::Numbers, None))
        }
        (Kind::Call(name, sets), _) if name.text == "clusters" && sets.len() == 1 => {
            owner(&sets[0], &[IndexRange::Blocks]).map(|block| (IndexRange::Clusters, Some(block)))
        }
        _ => owner(domain, &[IndexRange::Blocks, IndexRange::Clusters])
            .map(|set| (IndexRange::Units, Some(set))),
    };
    let (range, within) = found.ok_or_else(|| domain.error("an index runs over `units`, `blocks`, `clusters`, `arms`, a range, `naturals`, `reals`, or the letter of a block or a cluster that is already declared"))?;
    Ok(IndexLetter {
        range,
        within,
        domain: domain.clone(),
    })
}

/// Keeps the names of the page's symbols apart from the notation's own.
pub fn reserve_names(
    notations: &[ParsedNotation],
    lexicon: &mut Lexicon,
) -> Result<(), LanguageError> {
    let indices = lexicon
        .alphabet
        .indices
        .keys()
        .flat_map(|letter| {
            (0..4).map(move |primes| variable_name(letter) + &"_prime".repeat(primes))
        })
        .collect_vec();
    let words = KEYWORDS
        .into_iter()
        .chain(["and", "or", "iff", "implies"])
        .map(str::to_owned);
    lexicon
        .reserved
        .extend(words.chain(indices.clone()).map(|name| (name, None)));
    for ParsedNotation { source, items, .. } in notations {
        let tokens = lexer::tokens(
            source,
            Span {
                start: 0,
                end: source.text.len(),
            },
        )?;
        let names = tokens
            .into_iter()
            .filter(|(token, _)| *token == Token::Name);
        lexicon
            .reserved
            .extend(names.map(|(_, span)| (source.slice(span).to_owned(), Some(0))));
        for item in items {
            if let Item::Let(definition) = item {
                lexicon
                    .reserved
                    .insert((definition.name.text.clone(), None));
            }
        }
    }
    for item in items(notations) {
        let NotationItem::Part(part) = item else {
            continue;
        };
        let binders = part.clauses.iter().filter_map(|(clause, _)| {
            if let ClauseSyntax::For(binders) = clause {
                Some(&binders.list)
            } else {
                None
            }
        });
        lexicon.part_names.extend(
            binders
                .flatten()
                .map(|binder| binder.name.text.clone())
                .filter(|name| !indices.contains(name)),
        );
    }
    Ok(())
}

pub fn declare_symbol(
    pattern: &Site,
    body: &Expr,
    holds: Range<usize>,
    lexicon: &mut Lexicon,
) -> Result<(), LanguageError> {
    let (noads, alphabet) = (lexicon.noads_of(pattern, holds.start)?, lexicon.alphabet);
    let refusal = |message: &str| LanguageError::new(pattern.clone(), message);
    if let Some(why) = noads.iter().find_map(|noad| noad.why_broken()) {
        return Err(refusal(why));
    }
    let spelled = alphabet.pattern(&noads).ok_or_else(|| {
        refusal("a pattern is a symbol, or a set with an index as its member, as in `k \\in S`")
    })?;
    lexicon.add(
        spelled,
        lexicon.span_of_site(pattern),
        SymbolBody::Declared(body.clone()),
        holds.start,
        holds,
    );
    Ok(())
}

/// Adds the items that any claim file may have, with the LaTeX in them read. The `use`s come first, so
/// that no symbol takes a name which one of them brings in.
pub fn add_own_items(
    notations: &[ParsedNotation],
    lexicon: &mut Lexicon,
) -> Result<(), LanguageError> {
    let all = notations
        .iter()
        .flat_map(|notation| notation.items.iter().map(|item| (item, &notation.folder)));
    for (item, folder) in all.sorted_by_key(|(item, _)| {
        !matches!(item, Item::UseBundled(_) | Item::UseFile(_) | Item::Data(_))
    }) {
        let item = match item {
            Item::Notation(_) => continue,
            // The translation may be saved anywhere.
            Item::UseFile(name) => {
                let path = folder.join(&name.text);
                Item::UseFile(Name {
                    text: path.canonicalize().unwrap_or(path).display().to_string(),
                    ..name.clone()
                })
            }
            Item::Let(own) => {
                let body = lexicon.resolved(&own.body, 0)?;
                Item::Let(Arc::new(Let {
                    name: own.name.clone(),
                    parameters: own.parameters.clone(),
                    body,
                    span: own.span,
                }))
            }
            Item::Claim(own) => {
                let mut resolved = |expr: &Expr| lexicon.resolved(expr, 0);
                let clauses = own
                    .clauses
                    .iter()
                    .map(|(clause, site)| {
                        Ok::<_, LanguageError>((clause.replaced(&mut resolved)?, site.clone()))
                    })
                    .try_collect()?;
                Item::Claim(Arc::new(ClaimSyntax {
                    clauses,
                    check: resolved(&own.check)?,
                    ..ClaimSyntax::clone(own)
                }))
            }
            Item::UseBundled(_) | Item::Data(_) => item.clone(),
        };
        lexicon.assembler.add(item, "".as_ref())?;
        lexicon.charge(0, Default::default())?;
    }
    Ok(())
}
