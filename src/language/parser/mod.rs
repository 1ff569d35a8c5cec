//! Tokens to a syntax tree. `docs/language.md` has the grammar.
//!
//! `data`, `outcomes`, `under`, `within` and the words of a notation are not reserved. Each is a
//! keyword only where a name could not stand.

mod draw;
mod expression;
mod notation;

use std::sync::Arc;

use super::error::LanguageError;
use super::lexer::{self, KEYWORDS, Token};
use super::syntax::{
    ClaimSyntax, ClauseSyntax, DataSyntax, DesignSyntax, Expectation, Expr, Item, Kind, Let, Name,
};
use crate::design::{Argument, Brackets, DesignKind, Level, Scheme};
use crate::input::limits;
use crate::input::source::{Site, Source, Span};
use crate::input::text::{nearest, shortened};

pub(super) type Parsed<T> = Result<T, LanguageError>;

pub struct Parser<'a> {
    source: &'a Arc<Source>,
    tokens: Vec<(Token, Span)>,
    next: usize,
    nesting: usize,
    /// Whether `by` and `with` end an expression.
    is_in_draw: bool,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Arc<Source>) -> Parsed<Self> {
        Self::within(
            source,
            Span {
                start: 0,
                end: source.text.len(),
            },
        )
    }

    pub fn within(source: &'a Arc<Source>, span: Span) -> Parsed<Self> {
        Ok(Self {
            source,
            tokens: lexer::tokens(source, span)?,
            next: 0,
            nesting: 0,
            is_in_draw: false,
        })
    }

    pub fn file(mut self) -> Parsed<Vec<Item>> {
        let mut items = Vec::new();
        while self.peek() != Token::End {
            items.push(self.item()?);
        }
        Ok(items)
    }

    pub fn lone_expression(mut self) -> Parsed<Expr> {
        let expression = self.expression()?;
        self.require(Token::End, "an operator or the end of the expression")?;
        Ok(expression)
    }

    /// What would follow `design` in a claim, with any clauses after it.
    pub fn lone_design(mut self) -> Parsed<Vec<(ClauseSyntax, Site)>> {
        let design = ClauseSyntax::Design(self.design()?);
        self.and_further_clauses(design, "`blocked`, `complete`, `clustered` or `given`")
    }

    /// What would follow `for` in a claim, with any clauses after it.
    pub fn lone_binders(mut self) -> Parsed<Vec<(ClauseSyntax, Site)>> {
        let binders = ClauseSyntax::For(self.binders()?);
        self.and_further_clauses(binders, "`,` or `if`")
    }

    fn and_further_clauses(
        mut self,
        first: ClauseSyntax,
        wanted: &str,
    ) -> Parsed<Vec<(ClauseSyntax, Site)>> {
        let mut clauses = vec![(first, self.source.at(self.since(self.tokens[0].1)))];
        while matches!(
            self.peek(),
            Token::Keyword("given" | "for" | "assume" | "design")
        ) || self.at_soft_keyword()
        {
            clauses.push(self.clause()?);
        }
        self.require(Token::End, wanted)?;
        Ok(clauses)
    }

    fn item(&mut self) -> Parsed<Item> {
        let start = self.here();
        if self.eat(Token::Keyword("use")) {
            if self.eat(Token::Text) {
                let span = self.previous();
                let text = lexer::unquoted(self.source.slice(span));
                return Ok(Item::UseFile(Name::new(text, self.source.at(span))));
            }
            self.name("a bundled name or a quoted path")
                .map(Item::UseBundled)
        } else if self.eat(Token::Keyword("let")) {
            Ok(Item::Let(Arc::new(self.definition(start)?)))
        } else if self.eat(Token::Keyword("claim")) {
            Ok(Item::Claim(Arc::new(self.claim(start)?)))
        } else if self.choice(&[("data", ())]).is_some() {
            self.data().map(Item::Data)
        } else if self.choice(&[("draw", ())]).is_some() {
            Ok(Item::Let(Arc::new(self.draw(start)?)))
        } else if let Some(item) = self.notation_item()? {
            Ok(Item::Notation(Arc::new(item)))
        } else if matches!(self.peek(), Token::Keyword("design" | "assume" | "given")) {
            let error = self.unexpected("`let`, `claim`, `data`, `draw` or `use`");
            Err(error.help("a clause belongs to a `claim` or, in a notation, to a `part`"))
        } else {
            Err(self.unexpected("`let`, `claim`, `data`, `draw` or `use`"))
        }
    }

    fn definition(&mut self, start: Span) -> Parsed<Let> {
        let (name, parameters) = (self.name("the name to define")?, self.parameters()?);
        self.require(Token::Mark('='), "`=`")?;
        let body = self.expression()?;
        Ok(Let {
            name,
            parameters,
            body,
            span: self.since(start),
        })
    }

    fn parameters(&mut self) -> Parsed<Vec<Name>> {
        let mut parameters = Vec::new();
        if self.eat(Token::Mark('(')) {
            parameters = self.names(|parser| parser.name("a parameter"), |name| name)?;
            self.require(Token::Mark(')'), "`,` or `)`")?;
        }
        Ok(parameters)
    }

    fn data(&mut self) -> Parsed<DataSyntax> {
        let name = self.name("the name of the data")?;
        self.require(Token::Mark('['), "`[`, as in `data x[units]`")?;
        let mut domains = vec![self.domain()?];
        while self.eat(Token::Mark(',')) {
            domains.push(self.domain()?);
        }
        self.require(Token::Mark(']'), "`,` or `]`")?;
        let range = self
            .eat(Token::Keyword("in"))
            .then(|| self.domain())
            .transpose()?;
        Ok(DataSyntax {
            name,
            domains,
            range,
        })
    }

    /// Whether the next token is one of the words that are keywords only here.
    fn at_soft_keyword(&self) -> bool {
        let ahead = |steps: usize| {
            self.tokens
                .get(self.next + steps)
                .map_or(Token::End, |(token, _)| *token)
        };
        let is_scheme = || {
            Scheme::ALL
                .iter()
                .any(|scheme| scheme.word() == self.source.slice(self.tokens[self.next + 1].1))
        };
        match self.source.slice(self.here()) {
            "data" => ahead(1) == Token::Name && ahead(2) == Token::Mark('['),
            "draw" => ahead(1) == Token::Name,
            "by" | "with" => self.is_in_draw,
            "outcomes" => ahead(1) == Token::Keyword("in"),
            "under" => ahead(1) == Token::Name && is_scheme(),
            "index" | "labels" | "symbol" | "read" => ahead(1) == Token::Formula,
            "macros" => ahead(1) == Token::Text,
            "part" | "skip" | "inline" | "defines" => true,
            _ => false,
        }
    }

    fn claim(&mut self, start: Span) -> Parsed<ClaimSyntax> {
        let name = self.name("the claim's name")?;
        let title = self
            .eat(Token::Text)
            .then(|| lexer::unquoted(self.source.slice(self.previous())));
        let mut clauses = Vec::new();
        while !self.eat(Token::Keyword("check")) {
            if clauses.len() == limits::CLAUSES {
                let message = format!("a claim has at most {} clauses, the limit", limits::CLAUSES);
                return Err(self.error(self.here(), message));
            }
            clauses.push(self.clause()?);
        }
        let check_keyword = self.previous();
        let check = self.expression()?;
        Ok(ClaimSyntax {
            name,
            title,
            clauses,
            check_keyword,
            check,
            span: self.since(start),
        })
    }

    fn clause(&mut self) -> Parsed<(ClauseSyntax, Site)> {
        let start = self.here();
        let clause = if self.eat(Token::Keyword("design")) {
            ClauseSyntax::Design(self.design()?)
        } else if self.eat(Token::Keyword("given")) {
            ClauseSyntax::Given(self.expression()?)
        } else if self.eat(Token::Keyword("for")) {
            ClauseSyntax::For(self.binders()?)
        } else if self.eat(Token::Keyword("assume")) {
            ClauseSyntax::Assume(self.expression()?)
        } else if self.choice(&[("outcomes", ())]).is_some() {
            self.require(Token::Keyword("in"), "`in`, as in `outcomes in 0..1`")?;
            ClauseSyntax::Outcomes(self.domain()?)
        } else if self.eat(Token::Keyword("expect")) {
            let choices = [
                ("refuted", Expectation::Refuted),
                ("undefined", Expectation::Undefined),
            ];
            let choice = self.choice(&choices);
            ClauseSyntax::Expect(choice.ok_or_else(|| self.unexpected("`refuted` or `undefined`"))?)
        } else {
            return Err(self.unexpected(
                "`check`, `for`, `assume`, `design`, `given`, `outcomes` or `expect`",
            ));
        };
        Ok((clause, self.source.at(self.since(start))))
    }

    fn design(&mut self) -> Parsed<DesignSyntax> {
        let scheme = (self.choice(&Scheme::ALL.map(|scheme| (scheme.word(), scheme))))
            .ok_or_else(|| self.no_such_scheme())?;
        let (has_argument, may_differ_by_member) = match scheme.brackets() {
            Some(Brackets::Share) => (self.eat(Token::Mark('(')), false),
            Some(Brackets::Chances) => (self.eat(Token::Mark('(')), true),
            Some(Brackets::Weight) => {
                self.require(Token::Mark('('), "`(`, as in `weighted(w)`")?;
                (true, false)
            }
            None => (false, false),
        };
        let (mut argument, mut given) = (None, Argument::None);
        if has_argument {
            let (start, mut value) = (self.here(), self.expression()?);
            given = Argument::Shared;
            if may_differ_by_member && self.eat(Token::Keyword("for")) {
                let each = Kind::Comprehension(value, self.binders()?);
                (value, given) = (self.finish(start, each)?, Argument::ForEachMember);
            }
            self.require(Token::Mark(')'), "`)`")?;
            argument = Some(value);
        }
        Ok(DesignSyntax {
            argument,
            kind: DesignKind {
                scheme,
                level: self.level()?,
                argument: given,
            },
        })
    }

    /// Other names for a design are answered with the language's own.
    fn no_such_scheme(&self) -> LanguageError {
        let error = self.unexpected("`balanced`, `fixed`, `bernoulli`, `weighted` or `any`");
        let (word, ahead) = (
            self.source.slice(self.here()).to_lowercase(),
            &self.tokens[self.next..],
        );
        let size = match ahead {
            [
                _,
                (Token::Mark('('), _),
                (_, size),
                (Token::Mark(')'), _),
                ..,
            ] => self.source.slice(*size),
            _ => "m",
        };
        error.help_if(match word.as_str() {
            "srs" | "srswor" => Some(format!(
                "for a simple random sample of {size} units, write `balanced({size} / n) complete`; those in arm(2) are the sample"
            )),
            "blocked" | "complete" | "clustered" => Some(format!("the scheme comes first, as in `balanced {word}`")),
            "crd" => Some("write `balanced complete`, or `fixed complete` for given arm sizes".to_owned()),
            "stratified" | "paired" | "matched" => Some("write `balanced blocked`, or `fixed blocked` for given arm sizes".to_owned()),
            "poisson" => Some("write `bernoulli(p[k] for k in units)`".to_owned()),
            _ => None,
        })
    }

    fn level(&mut self) -> Parsed<Level> {
        let levels =
            [Level::Blocked, Level::Complete, Level::Clustered].map(|level| (level.word(), level));
        let mut level = self.choice(&levels);
        if level.is_some_and(Level::is_clustered) && self.choice(&[("within", ())]).is_some() {
            level = self.choice(&[("blocks", Level::ClusteredWithinBlocks)]);
            level.ok_or_else(|| self.unexpected("`blocks`"))?;
        }
        match level {
            Some(_) if self.choice(&levels).is_some() => {
                let error = self.error(self.previous(), "a design has one level");
                Err(error
                    .help("to draw the clusters of each block, write `clustered within blocks`"))
            }
            None if self.peek() == Token::Name && !self.at_soft_keyword() => {
                Err(self.unexpected("`blocked`, `complete` or `clustered`"))
            }
            _ => Ok(level.unwrap_or_default()),
        }
    }

    /// A list between commas, each entry of which introduces a different name.
    fn names<T>(
        &mut self,
        entry: impl Fn(&mut Self) -> Parsed<T>,
        name_of: impl Fn(&T) -> &Name,
    ) -> Parsed<Vec<T>> {
        let mut list = vec![entry(self)?];
        while self.eat(Token::Mark(',')) {
            let next = entry(self)?;
            let name = name_of(&next);
            if list
                .iter()
                .any(|earlier| name_of(earlier).text == name.text)
            {
                return Err(self.error(name.span, format!("`{}` is named twice here", name.text)));
            }
            if list.len() == limits::BINDERS {
                let message = format!("more than {} names in one list, the limit", limits::BINDERS);
                return Err(self.error(name.span, message));
            }
            list.push(next);
        }
        Ok(list)
    }

    fn choice<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        let word = self.source.slice(self.here());
        let &(_, choice) = choices.iter().find(|(spelling, _)| *spelling == word)?;
        self.next += 1;
        Some(choice)
    }

    fn name(&mut self, wanted: &str) -> Parsed<Name> {
        let span = self.require(Token::Name, wanted)?;
        Ok(Name::new(
            self.source.slice(span).to_owned(),
            self.source.at(span),
        ))
    }

    fn peek(&self) -> Token {
        self.tokens[self.next].0
    }

    fn here(&self) -> Span {
        self.tokens[self.next].1
    }

    fn previous(&self) -> Span {
        self.tokens[self.next.saturating_sub(1)].1
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.previous())
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.peek() == token;
        self.next += usize::from(found && token != Token::End);
        found
    }

    fn require(&mut self, token: Token, wanted: &str) -> Parsed<Span> {
        if self.eat(token) {
            Ok(self.previous())
        } else {
            Err(self.unexpected(wanted))
        }
    }

    fn error(&self, span: Span, message: impl Into<String>) -> LanguageError {
        LanguageError::new(self.source.at(span), message)
    }

    fn unexpected(&self, wanted: &str) -> LanguageError {
        let text = self.source.slice(self.here());
        let found = match self.peek() {
            Token::End => "the end".to_owned(),
            Token::Keyword(_) => format!("the keyword `{text}`"),
            _ => format!("`{}`", shortened(text, 40)),
        };
        let error = self.error(self.here(), format!("expected {wanted}, found {found}"));
        let wanted_words = wanted.split('`').skip(1).step_by(2);
        match (self.peek(), nearest(text, wanted_words)) {
            (Token::Name, Some(word)) => error.help(format!("did you mean `{word}`?")),
            (Token::Mark('='), _) => error.help("compare with `==`"),
            (Token::Mark('|'), _) => {
                error.help("write an absolute value as `abs(x)`, and a condition as `E(x | event)`")
            }
            _ => error,
        }
    }

    /// The keyword that the next token is probably a slip for.
    fn mistyped_keyword(&self) -> Option<&'static str> {
        let word = self.source.slice(self.here());
        let starts_line = self.source.text[self.previous().end..self.here().start].contains('\n');
        nearest(word, KEYWORDS).filter(|_| starts_line || word.len() > 4)
    }
}
