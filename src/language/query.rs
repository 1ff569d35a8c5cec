//! An expression and a design given outside any claim file.

use super::claim::{Design, Uses};
use super::claims::Claims;
use super::compiler::{Compiler, Environment};
use super::error::LanguageError;
use super::library::Place;
use super::loader::{ClaimFile, Loader};
use super::parser::Parser;
use super::source::Source;
use super::syntax::Expr;
use super::typed::{Formula, Type};
use crate::table::DeclaredColumns;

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
        let mut loader = Loader::default();
        let source = Source::new("expression", expression);
        let file = loader
            .load(ClaimFile::from_bytes("expression", b"")?)?
            .number;
        for claims in definitions {
            loader.import(claims.files[0].clone(), Place { file, item: 0 })?;
        }
        let place = Place { file, item: 1 };
        let mut compiler = Compiler::new(&loader.library, &mut loader.forms);
        let mut compiled = Design::default();
        let design = Source::new("--design", design);
        for (clause, span) in Parser::new(&design)?.lone_design()? {
            compiler.amend_design(
                &mut compiled,
                &clause,
                &Environment::new(&design, place),
                span,
            )?;
        }
        let syntax = Parser::new(&source)?.lone_expression()?;
        let formula = compiler.formula(&syntax, &Environment::new(&source, place))?;
        if !matches!(
            formula.ty,
            Type::Number | Type::Truth | Type::Vector | Type::Matrix
        ) {
            let message = format!(
                "expected a number, a vector or a truth value, but this is {}",
                formula.ty.described()
            );
            return Err(LanguageError::new(source.at(syntax.span), message));
        }
        Ok(Self {
            syntax,
            uses: Uses::of(&compiled, [&formula].into_iter()),
            declared: loader.library.declared_columns(),
            formula,
            design: compiled,
            files: loader.files.split_off(1),
        })
    }
}

/// An expression that stands alone, as it is written.
pub fn lone_expression(name: &str, text: &str) -> Result<Expr, LanguageError> {
    Parser::new(&Source::new(name, text))?.lone_expression()
}
