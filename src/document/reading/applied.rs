//! A factor that starts with a name: a symbol, an index, an indicator or an operator.

use super::indices::arm;
use super::phrase::{Ahead, Phrase, PhraseKind, Read};
use super::state::LineReader;
use crate::document::symbols::{Filler, IndexRange, SymbolMatch};
use crate::language::Unreadable;
use crate::language::syntax::{Expr, Kind, Name};
use crate::page::{
    MomentName, Noad, closing_bracket, is_power, is_transposition, outside_brackets,
    split_outside_brackets,
};

/// What is in the brackets that follow the first noad.
pub fn argument_of(noads: &[Noad]) -> Option<&[Noad]> {
    let is_bracket = matches!(noads.get(1)?.bare(), "(" | "[" | "\\{");
    Some(&noads[2..closing_bracket(noads, 1).filter(|_| is_bracket)?])
}

fn has_relation(noads: &[Noad]) -> bool {
    outside_brackets(noads).any(|(_, noad)| noad.is_relation())
}

impl LineReader<'_, '_> {
    /// The factor that comes next, if it is of these kinds.
    pub(super) fn applied(&mut self, ahead: &mut Ahead) -> Read<Option<Phrase>> {
        let (start, first) = (*ahead, &ahead.noads[0]);
        // A bound letter hides a symbol of its name, and a free one does not.
        let letter = self
            .lexicon
            .alphabet
            .letter(first)
            .or_else(|| first.below.is_none().then(|| first.glyph().into()));
        let is_bound = letter
            .as_ref()
            .is_some_and(|letter| self.bound_variable(letter).is_some());
        let found = if is_bound {
            None
        } else {
            self.lexicon.find(ahead.noads, None, self.place)
        };
        if found.as_ref().is_none_or(|found| found.length == 1) && !is_bound {
            if let Some(indicator) = self.indicator(ahead)? {
                return Ok(Some(indicator));
            }
            if let Some(moment) = MomentName::of(first)
                .filter(|&moment| self.is_operator(moment, ahead.noads, found.is_some()))
            {
                return self.moment(moment, ahead).map(Some);
            }
        }
        if let Some(found) = found {
            return self.symbol(&found, ahead).map(Some);
        }
        if let Some(letter) =
            letter.filter(|letter| is_bound || self.lexicon.alphabet.declared(letter).is_some())
        {
            let value = self.index_as_number(&letter, first.span)?.into();
            ahead.take(1);
            return if letter.ends_with('\'') {
                Ok(Some(value))
            } else {
                self.with_scripts(ahead.since(start), value).map(Some)
            };
        }
        match (first.letters(), argument_of(ahead.noads)) {
            (Some(name @ ("max" | "min")), Some(inside)) if !first.has_scripts() => {
                let arguments = split_outside_brackets(inside, |noad| noad.bare() == ",");
                if arguments.len() < 2 {
                    return self.fail(inside, "this needs two values, or an index below it");
                }
                ahead.take(1);
                self.bracketed(ahead)?;
                let arguments = arguments
                    .into_iter()
                    .map(|argument| Ok(self.expression(argument)?.expr))
                    .collect::<Read<Vec<_>>>()?;
                let value = balanced(name, &arguments);
                let value = self.at_nucleus(ahead.since(start), value.kind.clone());
                self.with_scripts(ahead.since(start), value.into())
                    .map(Some)
            }
            (Some(name @ ("tr" | "trace" | "det")), Some(_)) if !first.has_scripts() => {
                ahead.take(1);
                let inside = self.bracketed(ahead)?;
                let matrix = self.expression(inside)?.expr;
                let value = self.call(
                    ahead.since(start),
                    if name == "det" { name } else { "trace" },
                    [matrix],
                );
                self.with_scripts(ahead.since(start), value.into())
                    .map(Some)
            }
            (Some("\\sum" | "\\prod" | "max" | "min"), _) => self.large_operator(ahead).map(Some),
            _ => Ok(None),
        }
    }

    /// Whether `E`, `V`, `C` or `P` is the operator here. The letter may also be one of the page's symbols.
    fn is_operator(&mut self, moment: MomentName, noads: &[Noad], is_symbol: bool) -> bool {
        let Some(inside) = argument_of(noads) else {
            let is_letter = noads[0].is_latin() && moment != MomentName::Mean;
            return !is_symbol
                && !is_letter
                && !noads[0].has_scripts()
                && noads.get(1).is_some_and(|next| !next.is_operator());
        };
        match moment {
            MomentName::Probability if is_symbol || noads[0].is_latin() => {
                inside.iter().any(Noad::is_relation) || !is_symbol && noads[0].below.is_none()
            }
            MomentName::Covariance if is_symbol || noads[0].is_latin() => {
                outside_brackets(inside).any(|(_, noad)| noad.bare() == ",")
            }
            _ if is_symbol && noads[0].has_scripts() => false,
            _ if is_symbol => {
                let (letter, open) = (self.tex(&noads[..1]), noads[1].glyph());
                let word = if moment == MomentName::Mean {
                    "\\mathbb{E}"
                } else {
                    "Var"
                };
                !self.choose(
                    &noads[..2],
                    [format!("{word}{open}"), format!("{letter} \\cdot {open}")],
                )
            }
            _ => true,
        }
    }

    /// `\mathbb{1}(A)`, `I\{A\}` or `1_{A}`, where `A` has a relation.
    fn indicator(&mut self, ahead: &mut Ahead) -> Read<Option<Phrase>> {
        let (start, first) = (*ahead, &ahead.noads[0]);
        if !matches!(first.letters(), Some("1" | "I" | "Ind")) || first.above.is_some() {
            return Ok(None);
        }
        let event = match (&first.below, argument_of(ahead.noads)) {
            (Some(below), _) if below.iter().any(Noad::is_relation) => {
                ahead.take(1);
                &below[..]
            }
            (None, Some(inside)) if has_relation(inside) => {
                ahead.take(1);
                self.bracketed(ahead)?
            }
            _ => return Ok(None),
        };
        let value = Expr::built(Kind::If([
            self.event(event)?,
            Expr::whole(1),
            Expr::whole(0),
        ]));
        let value = self
            .at_nucleus(ahead.since(start), Kind::Bracket(value))
            .into();
        if first.below.is_some() {
            Ok(Some(value))
        } else {
            self.with_scripts(ahead.since(start), value).map(Some)
        }
    }

    fn is_arm(&self, noad: &Noad) -> bool {
        let letter = self.lexicon.alphabet.letter(noad);
        letter.is_some_and(|letter| self.range_of(&letter) == IndexRange::Arms)
    }

    /// Whether some noads work out an arm from another, as `1 - w` does.
    pub(super) fn is_of_arms(&self, noads: &[Noad]) -> bool {
        noads.iter().any(|noad| self.is_arm(noad))
            && noads
                .iter()
                .all(|noad| self.is_arm(noad) || noad.is_digit() || noad.is_operator())
    }

    pub(super) fn symbol(&mut self, found: &SymbolMatch, ahead: &mut Ahead) -> Read<Phrase> {
        let alphabet = self.lexicon.alphabet;
        let is_name = !found.exponent.is_empty()
            && !is_transposition(found.exponent)
            && (!is_power(found.exponent) || matches!(found.exponent, [one] if self.is_arm(one)));
        // Nobody writes `Y(1)` or `Y(w)` for a product, nor `Y(Z)` where `Y(w)` has a meaning.
        let is_argument = |inside: &[Noad]| {
            let is_estimator = ahead.noads[0].holds(&|inner| MomentName::of(inner).is_some())
                && !ahead.noads[0].is_latin();
            alphabet.label(inside).is_some()
                || found.has_other_argument && self.is_of_arms(inside)
                || is_estimator && inside.len() == 1
                || matches!(inside, [one] if one.is_digit() && !one.has_scripts() || alphabet.letter(one).is_some() && !one.has_scripts() || found.has_other_argument)
        };
        if is_name
            || !found.takes_argument
                && argument_of(&ahead.noads[found.length - 1..]).is_some_and(is_argument)
        {
            return self.undeclared(ahead);
        }
        let before = *ahead;
        let noads = ahead.take(found.length);
        let Some(mut value) = self.instance(found, noads)? else {
            return Ok(Expr::whole(1).into());
        };
        if is_transposition(found.exponent)
            && found.exponent[0].bare() != "\\top"
            && value.kind == PhraseKind::Number
        {
            *ahead = before;
            return self.undeclared(ahead);
        }
        value.expr = match found.exponent.is_empty() {
            true if !found.takes_argument => self.at(noads, value.expr.kind.clone()),
            false
                if found.takes_argument
                    || noads[noads.len() - 1]
                        .above
                        .as_ref()
                        .is_some_and(|all| all.len() > found.exponent.len()) =>
            {
                value.expr
            }
            _ => self.at_nucleus(noads, value.expr.kind.clone()),
        };
        value = self.raised(noads, value, found.exponent)?;
        if found.takes_argument {
            self.with_scripts(noads, value)
        } else {
            Ok(value)
        }
    }

    /// The call of a symbol's `let`. There is none if its definition is unread, which is then noted.
    pub(super) fn instance(&mut self, found: &SymbolMatch, noads: &[Noad]) -> Read<Option<Phrase>> {
        let span = self.span(noads);
        self.lexicon.symbols[found.symbol].is_used = true;
        let meaning = match self.lexicon.meaning(found.symbol) {
            Ok(meaning) => meaning,
            Err(cause) => {
                self.lexicon.charge(0, span)?;
                let (symbol, line) = (self.quoted(noads), cause.site.line());
                let root = cause
                    .cause
                    .rsplit("is not read: ")
                    .next()
                    .unwrap_or_default();
                let words = format!(
                    "`{symbol}` rests on a definition in {}, line {line}, that is not read: {root}",
                    cause.site.source.name
                );
                let undeclared = if cause.undeclared.is_empty() {
                    vec![
                        self.lexicon
                            .page
                            .tex(self.lexicon.symbols[found.symbol].span),
                    ]
                } else {
                    cause.undeclared
                };
                let help = cause.help.or_else(|| {
                    Some(format!(
                        "declare it, as in `symbol ${}$ = …`",
                        undeclared[0]
                    ))
                });
                self.note_missing(Unreadable {
                    help,
                    undeclared,
                    ..self.unreadable(span, words)
                });
                return Ok(None);
            }
        };
        let filler = |letter: &str| {
            found
                .fillers
                .iter()
                .find(|(parameter, _)| parameter == letter)
                .map(|(_, filler)| filler)
        };
        let mut arguments = Vec::new();
        for parameter in &meaning.parameters {
            arguments.push(match filler(parameter).expect("each parameter is filled") {
                Filler::Label(place) => arm(*place),
                Filler::Letter(letter) => {
                    let variable = self.variable(letter);
                    if let Some(Filler::Letter(owner)) = self
                        .owner_letters(parameter)
                        .iter()
                        .find_map(|owner| filler(owner))
                    {
                        let owner = self.variable(owner);
                        self.require_owner(variable, owner, span)?;
                    }
                    self.name_of(variable)
                }
            });
        }
        arguments.extend(
            meaning
                .further_arguments()
                .iter()
                .map(|name| Expr::name(name)),
        );
        for name in &meaning.borrowed {
            self.borrow(name, span)?;
        }
        let variant = meaning
            .variants
            .iter()
            .find(|(forks, _)| self.agrees_with(forks));
        let (forks, name) = variant.expect("a definition is read in every way");
        for fork in forks {
            self.fork(fork.clone());
        }
        Ok(Some(Phrase {
            expr: Expr::built(Kind::Call(Name::built(name), arguments)),
            kind: meaning.kind,
        }))
    }
}

/// A function of two values, applied to any number of them in a shallow tree.
fn balanced(name: &str, values: &[Expr]) -> Expr {
    match values.split_at(values.len() / 2) {
        ([], [only]) => only.clone(),
        (first, second) => Expr::call(name, [balanced(name, first), balanced(name, second)]),
    }
}
