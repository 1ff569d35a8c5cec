//! An expression and a design given outside any claim file.

use std::sync::Arc;

use super::claim::{Design, Uses};
use super::claims::Claims;
use super::compiler::{Compiler, Environment};
use super::error::LanguageError;
use super::loader::{ClaimFile, Loader};
use super::parser::Parser;
use super::syntax::{ClauseSyntax, Expr, Item};
use super::typed::{Formula, Type};
use crate::input::source::{Site, Source, SourceKind};
use crate::table::{ArmsNeeded, DeclaredColumns};

/// What `eval`, `dist` and `assignments` are asked.
#[derive(Debug)]
pub struct Query {
    pub syntax: Expr,
    pub formula: Formula,
    pub design: Design,
    pub uses: Uses,
    pub declared: Vec<DeclaredColumns>,
    /// The files that its definitions come from.
    pub files: Vec<ClaimFile>,
}

impl Query {
    pub fn parse(
        expression: &str,
        design: &str,
        definitions: &[Claims],
    ) -> Result<Self, LanguageError> {
        let (mut loader, place) = Loader::seeing(definitions.iter().map(Claims::as_definitions))?;
        let names = Environment::new(place);
        let mut compiler = Compiler::new(&loader.library, &mut loader.forms);
        let mut compiled = Design::default();
        for (at, (clause, site)) in lone_design(design)?.into_iter().enumerate() {
            if at > 0 && !matches!(clause, ClauseSyntax::Given(_)) {
                return Err(LanguageError::new(
                    site,
                    "only `given` can follow a design here",
                ));
            }
            compiler.amend_design(&mut compiled, &clause, &names)?;
        }
        let syntax = lone_expression("expression", expression)?;
        let formula = compiler.formula(&syntax, &names)?;
        if !matches!(
            formula.ty,
            Type::Number | Type::Truth | Type::Vector | Type::Matrix
        ) {
            let message = format!(
                "expected a number, a vector or a truth value, but this is {}",
                formula.ty.described()
            );
            return Err(syntax.error(message));
        }
        compiled.drop_if_unread([&formula].into_iter());
        Ok(Self {
            syntax,
            uses: Uses::of(&compiled, [&formula].into_iter()),
            declared: loader.library.declared_columns(),
            formula,
            design: compiled,
            files: loader.files.split_off(1),
        })
    }

    pub fn arms_needed(&self) -> ArmsNeeded {
        if self.design.needs_arms([&self.formula].into_iter()) {
            ArmsNeeded::Always
        } else if self.design.is_absent {
            ArmsNeeded::Never
        } else if !self.uses.data.is_empty() {
            ArmsNeeded::IfReadable
        } else {
            ArmsNeeded::IfPresent
        }
    }

    /// Makes it one that is asked of a population.
    pub fn drop_design(&mut self) {
        self.design = self.design.made_absent();
        self.uses = Uses::of(&self.design, [&self.formula].into_iter());
    }
}

/// An expression that stands alone, as it is written.
pub fn lone_expression(name: &str, text: &str) -> Result<Expr, LanguageError> {
    Parser::new(&Source::new(SourceKind::Argument, name, text))?.lone_expression()
}

/// The items of a file, which are not yet checked.
pub fn notation_items(source: &Arc<Source>) -> Result<Vec<Item>, LanguageError> {
    Parser::new(source)?.file()
}

/// The clauses of `--design`.
pub fn lone_design(text: &str) -> Result<Vec<(ClauseSyntax, Site)>, LanguageError> {
    Parser::new(&Source::new(SourceKind::Argument, "--design", text))?.lone_design()
}

/// The clauses of `--for`.
pub fn lone_binders(text: &str) -> Result<Vec<(ClauseSyntax, Site)>, LanguageError> {
    Parser::new(&Source::new(SourceKind::Argument, "--for", text))?.lone_binders()
}
