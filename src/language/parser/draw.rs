//! The `draw` item.

use super::{Parsed, Parser};
use crate::input::source::Span;
use crate::language::lexer::Token;
use crate::language::syntax::{Binders, DrawSyntax, Kind, Let};

impl Parser<'_> {
    pub(super) fn draw(&mut self, start: Span) -> Parsed<Let> {
        let (name, parameters) = (self.name("the name of the draw")?, self.parameters()?);
        let (law, mut list) = (self.here(), Vec::new());
        if self.eat(Token::Mark('[')) {
            list.push(self.binder()?);
            self.require(Token::Mark(']'), "`]`")?;
        }
        self.choice(&[("from", ())]).ok_or_else(|| {
            self.unexpected("`from`, as in `draw s[i in naturals] from k in units`")
        })?;
        self.is_in_draw = true;
        let member = self.binder()?;
        if list.iter().any(|place| place.name.text == member.name.text) {
            return Err(member
                .name
                .error(format!("`{}` is named twice here", member.name.text)));
        }
        list.push(member);
        let filter = self
            .eat(Token::Keyword("if"))
            .then(|| self.expression())
            .transpose()?;
        let weight = self
            .choice(&[("by", ())])
            .map(|()| self.expression())
            .transpose()?;
        let with_replacement = self.choice(&[("with", ())]).is_some();
        if with_replacement {
            self.choice(&[("replacement", ())])
                .ok_or_else(|| self.unexpected("`replacement`"))?;
        }
        self.is_in_draw = false;
        let binders = Binders { list, filter };
        let body = self.finish(
            law,
            Kind::Draw(DrawSyntax {
                binders,
                weight,
                with_replacement,
            }),
        )?;
        Ok(Let {
            name,
            parameters,
            body,
            span: self.since(start),
        })
    }
}
