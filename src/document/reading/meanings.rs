//! A symbol's definition to a `let`, and the LaTeX inside a notation's expressions to trees.

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use smol_str::SmolStr;

use super::events::joined;
use super::indices::{arm, undefined};
use super::lexicon::{Lexicon, SymbolBody, SymbolMeaning};
use super::phrase::{Phrase, PhraseKind, Read};
use super::state::{LineReader, readings};
use crate::algebra::Relation;
use crate::document::symbols::{Filler, SymbolMatch, variable_name};
use crate::input::limits;
use crate::input::source::{Site, Span};
use crate::language::syntax::{Expr, Item, Kind, Let, Name, Operator};
use crate::language::typed::Type;
use crate::language::{LanguageError, Unreadable};
use crate::page::{Noad, expanded, lay_out, outside_brackets, without_breaks};

impl From<Unreadable> for LanguageError {
    fn from(unreadable: Unreadable) -> Self {
        Self::new(unreadable.site, unreadable.cause).help_if(unreadable.help)
    }
}

/// One reading of a definition: its value, the parameters that it uses, and the names that it borrows.
type ReadBody = (Phrase, Vec<SmolStr>, Vec<String>);

fn is_latex(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Call(name, _) if name.text.starts_with('$'))
}

fn has_latex(expr: &Expr) -> bool {
    is_latex(expr) || expr.kind.children().into_iter().any(has_latex)
}

impl Lexicon<'_> {
    /// The noads of some LaTeX in a notation, with the macros of a place in the whole text.
    pub fn noads_of(&mut self, site: &Site, place: usize) -> Result<Vec<Noad>, LanguageError> {
        let span = self.span_of_site(site);
        let tokens = expanded(
            self.page,
            &mut self.macros,
            span,
            place.max(self.first_display),
        )?;
        self.steps += tokens.len();
        let too_deep = |span| {
            self.page.error(
                span,
                format!("nested more than {} deep, the limit", limits::NESTING),
            )
        };
        Ok(without_breaks(lay_out(&tokens).map_err(too_deep)?.noads))
    }

    /// An expression of a notation, with each formula in it read at a place in the whole text.
    pub fn resolved(&mut self, expr: &Expr, place: usize) -> Result<Expr, LanguageError> {
        if !has_latex(expr) {
            return Ok(expr.clone());
        }
        let read = readings(self, place, self.span_of_site(&expr.site()), |reader| {
            reader.with_latex_read(expr)
        });
        self.check()?;
        match &read?[..] {
            [(_, only)] => Ok(only.clone()),
            several => Err(expr
                .error(format!("`{}` has two readings", several[0].0[0].tex))
                .help("brackets would leave one")),
        }
    }

    /// In the page's order, most definitions find those that they use already read.
    pub fn read_meanings(&mut self) -> Result<(), LanguageError> {
        for symbol in (0..self.symbols.len()).sorted_by_key(|&symbol| self.symbols[symbol].place) {
            drop(self.meaning(symbol));
            self.check()?;
        }
        Ok(())
    }

    pub fn forget_failures(&mut self) {
        for symbol in self
            .symbols
            .iter_mut()
            .filter(|symbol| matches!(symbol.meaning, Some(Err(_))))
        {
            (symbol.meaning, symbol.is_being_read) = (None, false);
        }
    }

    pub fn meaning(&mut self, symbol: usize) -> Read<Arc<SymbolMeaning>> {
        let entry = &mut self.symbols[symbol];
        let span = entry.span;
        if let Some(known) = &entry.meaning {
            return known.clone();
        }
        if std::mem::replace(&mut entry.is_being_read, true) {
            return Err(self.unreadable(
                span,
                format!("`{}` is defined in terms of itself", self.page.tex(span)),
            ));
        }
        let meaning = match self.depth < 5 * limits::NESTING {
            true => self.defined(symbol).map(Arc::new),
            false => Err(self.unreadable(
                span,
                format!(
                    "definitions are nested more than {} deep, the limit",
                    5 * limits::NESTING
                ),
            )),
        };
        if let (Err(cause), SymbolBody::Declared(_)) = (&meaning, &*self.symbols[symbol].body) {
            self.refuse(cause.clone().into());
        }
        self.symbols[symbol].meaning.insert(meaning).clone()
    }

    fn defined(&mut self, symbol: usize) -> Read<SymbolMeaning> {
        let (entry, spelled) = (&self.symbols[symbol], self.patterns.spelled(symbol).clone());
        let (body, span, letters) = (Arc::clone(&entry.body), entry.span, spelled.parameters());
        if letters.len() > limits::BINDERS {
            return Err(self.unreadable(
                span,
                format!("this has more than {} indices, the limit", limits::BINDERS),
            ));
        }
        let read = readings(self, entry.place, span, |reader| {
            reader.body(symbol, &body, &letters)
        })?;
        // In `S_{\tau_i}`, the `i` only helps to name the symbol.
        let is_own = |letter: &SmolStr| {
            spelled
                .pieces()
                .any(|piece| piece.text == *letter && !piece.is_nested)
        };
        let is_read = |letter: &SmolStr| read.iter().any(|(_, (_, used, _))| used.contains(letter));
        let parameters = letters
            .into_iter()
            .filter(|letter| is_own(letter) || is_read(letter))
            .collect_vec();
        let borrowed = read
            .iter()
            .flat_map(|(_, (.., borrowed))| borrowed)
            .unique()
            .cloned()
            .collect_vec();
        let names = parameters
            .iter()
            .map(|letter| variable_name(letter))
            .chain(borrowed.clone())
            .collect_vec();
        let (stem, kind, site) = (spelled.name(), read[0].1.0.kind, self.page.site(span));
        // A sum may bind any plain letter, which must not hide `m_+`.
        let is_hidden =
            names.is_empty() && spelled.pieces().count() > 1 && (stem.len() == 1 || stem == "ell");
        let stem = if is_hidden { stem + "_" } else { stem };
        let is_declared = matches!(*body, SymbolBody::Declared(_));
        let is_borrowed_name = is_declared
            && parameters.is_empty()
            && matches!((&read[..], &borrowed[..]), ([(_, (value, ..))], [name]) if value.expr.text() == *name);
        let mut variants = Vec::new();
        for (forks, (value, ..)) in read {
            // `symbol $n$ = n` needs no `let`, nor does a symbol for a part's own name.
            if is_borrowed_name || is_declared && names.is_empty() && value.expr.text() == stem {
                variants.push((forks, value.expr.text()));
                continue;
            }
            let name = self.fresh_name(&stem, names.len());
            let definition = Let {
                name: Name::new(name.clone(), site.clone()),
                parameters: names.iter().map(|name| Name::built(name)).collect(),
                body: value.expr,
                span: site.span,
            };
            let added = self
                .assembler
                .add(Item::Let(Arc::new(definition)), Path::new(""));
            added.map_err(|error| self.mistyped(&error, span))?;
            variants.push((forks, name));
        }
        Ok(SymbolMeaning {
            variants,
            kind,
            parameters,
            borrowed,
            is_borrowed_name,
        })
    }
}

impl LineReader<'_, '_> {
    fn body(&mut self, symbol: usize, body: &SymbolBody, letters: &[SmolStr]) -> Read<ReadBody> {
        let parameters = letters.iter().map(|letter| self.bind(letter)).collect_vec();
        for &parameter in &parameters {
            let owners = self.owner_letters(&self.variables[parameter].letter);
            self.variables[parameter].owner =
                owners.iter().find_map(|owner| self.bound_variable(owner));
        }
        let span = self.last_span;
        let value = match body {
            SymbolBody::Declared(expr) => self.declared_body(expr)?,
            SymbolBody::Written(line, conditions) => {
                let mut value = self.line(line)?;
                if let Some(free) = self.free_letters().first() {
                    return Err(self.unreadable(
                        span,
                        format!("its definition has the index `{free}`, which it has not itself"),
                    ));
                }
                // Beyond its side conditions, a definition says nothing.
                let conditions = self.side_conditions(
                    &conditions.iter().map(Vec::as_slice).collect_vec(),
                    &value.expr,
                )?;
                if let Some(condition) = joined(Operator::And, conditions) {
                    value.expr = Expr::built(Kind::If([condition, value.expr, undefined()]));
                }
                value.expr = self.with_special_cases(symbol, value.expr)?;
                self.compiled(&value.expr)?;
                value
            }
        };
        let named = value.expr.free_names();
        let used = letters
            .iter()
            .filter(|letter| named.contains(&variable_name(letter).as_str()))
            .cloned()
            .collect();
        Ok((value, used, self.borrowed.clone()))
    }

    /// Where the page has defined `\pi_{ii}` too, that is what `\pi_{ij}` is for equal indices. A `\mu_w` is
    /// said of every arm, so it has no value where it contradicts a `\mu_1`.
    fn with_special_cases(&mut self, symbol: usize, mut value: Expr) -> Read<Expr> {
        let lexicon = &mut *self.lexicon;
        for (special, fillers) in
            lexicon
                .patterns
                .special_cases(lexicon.alphabet, symbol, &mut lexicon.steps)
        {
            let (mut tests, mut own) = (Vec::new(), Vec::new());
            let is_of_arm = fillers
                .iter()
                .any(|(_, filler)| matches!(filler, Filler::Label(_)));
            let name = |letter: &SmolStr| Expr::name(&variable_name(letter));
            for (parameter, filler) in fillers {
                match filler {
                    Filler::Label(place) => {
                        tests.push(name(&parameter).related(Relation::Equal, &arm(place)))
                    }
                    Filler::Letter(letter) => {
                        match own.iter().find(|(known, _)| *known == letter) {
                            Some((_, Filler::Letter(first))) => {
                                tests.push(name(first).related(Relation::Equal, &name(&parameter)))
                            }
                            _ => own.push((letter, Filler::Letter(parameter))),
                        }
                    }
                }
            }
            let found = SymbolMatch {
                symbol: special,
                fillers: own,
                length: 0,
                takes_argument: false,
                exponent: &[],
                has_other_argument: false,
            };
            if let Some(test) = joined(Operator::And, tests)
                && let Some(call) = self.instance(&found, &[])?
            {
                let special = match is_of_arm {
                    true => Expr::built(Kind::If([
                        call.expr.related(Relation::Equal, &value),
                        call.expr,
                        undefined(),
                    ])),
                    false => call.expr,
                };
                value = Expr::built(Kind::If([test, special, value]));
            }
        }
        Ok(value)
    }

    fn declared_body(&mut self, expr: &Expr) -> Read<Phrase> {
        let value = self.with_latex_read(expr)?;
        let is_bound = |name: &str| {
            self.bound
                .iter()
                .any(|&at| variable_name(&self.variables[at].letter) == name)
        };
        let borrowed = value
            .free_names()
            .into_iter()
            .filter(|name| self.lexicon.part_names.contains(*name) && !is_bound(name));
        self.borrowed = borrowed.map(str::to_owned).collect();
        // An index that the pattern lacks is not defined.
        self.variables
            .iter_mut()
            .for_each(|variable| variable.is_free = false);
        let typed = self
            .typed(&value)
            .map_err(|error| self.lexicon.refuse(error.or_at(expr.site())))?;
        let kind = match typed.ty {
            Type::Number => PhraseKind::Number,
            Type::Truth => PhraseKind::Truth,
            Type::Vector if is_latex(expr) => self.latex(expr)?.kind,
            Type::Vector => PhraseKind::Column,
            Type::Matrix => PhraseKind::Matrix,
            other => {
                let error = expr.error(format!(
                    "a symbol stands for a number, a vector or a truth value, but this is {}",
                    other.described()
                ));
                return Err(self.lexicon.refuse(error.help(
                    "declare a set by its members, as in `symbol $k \\in S$ = T[k, arm(2)] == 1`",
                )));
            }
        };
        Ok(Phrase { expr: value, kind })
    }

    fn latex(&mut self, formula: &Expr) -> Read<Phrase> {
        let inside = formula.source.at(Span {
            start: formula.span.start + 1,
            end: formula.span.end - 1,
        });
        let noads = self
            .lexicon
            .noads_of(&inside, self.place)
            .map_err(|error| self.lexicon.refuse(error))?;
        self.last_span = self.lexicon.span_of_site(&formula.site());
        match outside_brackets(&noads).any(|(_, noad)| noad.is_relation()) {
            true => Ok(Phrase {
                expr: self.event(&noads)?,
                kind: PhraseKind::Truth,
            }),
            false => self.expression(&noads),
        }
    }

    fn with_latex_read(&mut self, expr: &Expr) -> Read<Expr> {
        match (is_latex(expr), has_latex(expr)) {
            (true, _) => Ok(self.latex(expr)?.expr),
            (_, true) => {
                let kind = expr.kind.replaced(&mut |part| self.with_latex_read(part))?;
                Ok(Expr::new(
                    kind,
                    self.lexicon
                        .page
                        .site(self.lexicon.span_of_site(&expr.site())),
                ))
            }
            _ => Ok(expr.clone()),
        }
    }
}
