//! Expressions, by precedence climbing.

use super::{Parsed, Parser};
use crate::input::source::Span;
use crate::input::text::shortened;
use crate::input::{limits, literal};
use crate::language::error::LanguageError;
use crate::language::lexer::Token;
use crate::language::syntax::{Binder, Binders, Expr, Kind, Name, Operator, Precedence};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.operand(Precedence::Implication)
    }

    pub(super) fn binders(&mut self) -> Parsed<Binders> {
        let list = self.names(Self::binder, |binder| &binder.name)?;
        let filter = self
            .eat(Token::Keyword("if"))
            .then(|| self.expression())
            .transpose()?;
        Ok(Binders { list, filter })
    }

    pub(super) fn binder(&mut self) -> Parsed<Binder> {
        let name = self.name("a name to bind")?;
        self.require(Token::Keyword("in"), "`in`")?;
        Ok(Binder {
            name,
            domain: self.domain()?,
        })
    }

    pub(super) fn domain(&mut self) -> Parsed<Expr> {
        let first = self.operand(Precedence::Sum)?;
        if !self.eat(Token::Operator(Operator::Range)) {
            return Ok(first);
        }
        let (start, dots) = (first.span, self.previous());
        let ends = [first, self.operand(Precedence::Sum)?];
        self.finish(start, Kind::Binary(Operator::Range, dots, ends))
    }

    /// An expression whose operators all bind at least as tightly as `loosest`.
    fn operand(&mut self, loosest: Precedence) -> Parsed<Expr> {
        let mut left = self.prefix()?;
        loop {
            left = match self.peek() {
                Token::Relation(_) if loosest <= Precedence::Comparison => self.chain(left)?,
                Token::Operator(operator) => match operator.precedences() {
                    (own, right) if loosest <= own => self.binary(left, operator, right)?,
                    _ => return Ok(left),
                },
                Token::Name if self.at_soft_keyword() => return Ok(left),
                Token::Name | Token::Number | Token::Formula | Token::Mark('(') => {
                    return Err(self.juxtaposed(&left));
                }
                _ => return Ok(left),
            };
        }
    }

    fn binary(&mut self, left: Expr, operator: Operator, right: Precedence) -> Parsed<Expr> {
        let (start, symbol) = (left.span, self.here());
        if matches!(
            left.kind,
            Kind::Binary(Operator::Iff | Operator::Implies, ..)
        ) {
            let error = self.error(symbol, "`iff` and `implies` do not chain");
            return Err(error.help("add brackets to say which comes first"));
        }
        self.next += 1;
        if operator == Operator::Multiply && self.peek() == Token::Operator(Operator::Multiply) {
            return Err(self
                .error(symbol.to(self.here()), "`**` is not an operator")
                .help("write a power with `^`"));
        }
        let right = match operator {
            Operator::Power => self.nested(|parser| parser.operand(right))?,
            _ => self.operand(right)?,
        };
        self.finish(start, Kind::Binary(operator, symbol, [left, right]))
    }

    fn chain(&mut self, first: Expr) -> Parsed<Expr> {
        let start = first.span;
        let (mut lines, mut relations) = (vec![first], Vec::new());
        while let Token::Relation(relation) = self.peek() {
            relations.push((relation, self.here()));
            self.next += 1;
            lines.push(self.operand(Precedence::Sum)?);
        }
        self.finish(start, Kind::Chain(lines, relations))
    }

    fn prefix(&mut self) -> Parsed<Expr> {
        let start = self.here();
        let kind = if self.eat(Token::Number) {
            let number = literal::decimal(self.source.slice(start));
            Kind::Number(number.map_err(|cause| self.error(start, format!("this number {cause}")))?)
        } else if self.eat(Token::Formula) {
            // It stays a name, which nothing defines, until a document's reader puts its meaning there.
            let name = Name::new(self.source.slice(start).to_owned(), self.source.at(start));
            Kind::Call(name, Vec::new())
        } else if self.peek() == Token::Name {
            self.nested(Self::named)?
        } else if self.eat(Token::Operator(Operator::Subtract)) {
            Kind::Negate(self.nested(|parser| parser.operand(Precedence::Sign))?)
        } else if self.eat(Token::Keyword("not")) {
            Kind::Not(self.nested(|parser| parser.operand(Precedence::Not))?)
        } else if self.eat(Token::Keyword("if")) {
            self.nested(Self::branches)?
        } else if self.eat(Token::Mark('(')) {
            let inner = self.nested(Self::expression)?;
            self.close(')', start)?;
            Kind::Bracket(inner)
        } else if self.eat(Token::Mark('[')) {
            let vector = self.nested(Self::vector)?;
            self.close(']', start)?;
            vector
        } else {
            return Err(self.unexpected("a value"));
        };
        let mut value = self.finish(start, kind)?;
        while self.eat(Token::Mark('[')) {
            let (open, indices) = (self.previous(), self.nested(Self::list)?);
            self.close(']', open)?;
            value = self.finish(start, Kind::Entry(value, indices))?;
        }
        Ok(value)
    }

    fn vector(&mut self) -> Parsed<Kind> {
        let mut entries = self.list()?;
        if entries.len() == 1 && self.eat(Token::Keyword("for")) {
            return Ok(Kind::Comprehension(entries.remove(0), self.binders()?));
        }
        Ok(Kind::Vector(entries))
    }

    fn branches(&mut self) -> Parsed<Kind> {
        let condition = self.expression()?;
        self.require(Token::Keyword("then"), "`then`")?;
        let met = self.expression()?;
        self.require(Token::Keyword("else"), "`else`")?;
        Ok(Kind::If([condition, met, self.expression()?]))
    }

    /// A name and whatever is applied to it.
    fn named(&mut self) -> Parsed<Kind> {
        let name = self.name("a name")?;
        let (start, open) = (name.span, self.here());
        if self.eat(Token::Mark('[')) {
            let indices = self.list()?;
            self.close(']', open)?;
            return Ok(Kind::Index(name, indices));
        }
        if !self.eat(Token::Mark('(')) {
            return Ok(Kind::Call(name, Vec::new()));
        }
        let mut arguments = self.list()?;
        let mut kind = if arguments.len() == 1 && self.eat(Token::Keyword("for")) {
            Kind::Fold(name, arguments.remove(0), self.binders()?)
        } else if arguments.len() == 2 && self.eat(Token::Keyword("for")) {
            let parts = [arguments.remove(0), arguments.remove(0)];
            Kind::Ordered(name, parts, self.binders()?)
        } else if self.eat(Token::Mark('|')) {
            Kind::Conditional(name, arguments, self.list()?)
        } else {
            Kind::Call(name, arguments)
        };
        if self.at_soft_keyword() && self.choice(&[("under", ())]).is_some() {
            kind = Kind::Under(self.finish(start, kind)?, self.design()?);
        }
        self.close(')', open)?;
        Ok(kind)
    }

    fn list(&mut self) -> Parsed<Vec<Expr>> {
        let mut list = vec![self.expression()?];
        while self.eat(Token::Mark(',')) {
            list.push(self.expression()?);
        }
        Ok(list)
    }

    fn close(&mut self, mark: char, open: Span) -> Parsed<()> {
        match self.peek() {
            Token::End
            | Token::Keyword("let" | "claim" | "use" | "check" | "assume" | "expect") => Err(self
                .error(open, "this bracket is never closed")
                .help(format!("add `{mark}`"))),
            Token::Keyword("for") => {
                let help = "write `sum(x for k in c, l in c if l != k)`: one `for`, with commas";
                Err(self.unexpected(&format!("`{mark}`")).help(help))
            }
            _ => self
                .require(Token::Mark(mark), &format!("`{mark}`"))
                .map(drop),
        }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == limits::NESTING {
            let message = format!("nested more than {} deep, the limit", limits::NESTING);
            return Err(self.error(self.previous(), message));
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    pub(super) fn finish(&self, start: Span, kind: Kind) -> Parsed<Expr> {
        let expr = Expr::new(kind, self.source.at(self.since(start)));
        if expr.depth > limits::DEPTH {
            let message = format!("more than {} operations in a row, the limit", limits::DEPTH);
            return Err(self.error(self.previous(), message));
        }
        Ok(expr)
    }

    /// The error for two operands side by side.
    fn juxtaposed(&self, left: &Expr) -> LanguageError {
        let right = shortened(self.source.slice(self.here()), 40);
        if let Some(keyword) = self.mistyped_keyword() {
            let error = self.error(
                self.here(),
                format!("expected an operator, found `{right}`"),
            );
            return error.help(format!("did you mean `{keyword}`?"));
        }
        let left = shortened(&left.text(), 60);
        let rest = if self.peek() == Token::Mark('(') {
            "…)"
        } else {
            ""
        };
        self.error(
            self.here(),
            format!("an operator is missing before `{right}`"),
        )
        .help(format!(
            "multiplication is always written: `{left} * {right}{rest}`"
        ))
    }
}
