//! Going through a syntax tree: the names that it leaves free, and a copy with parts replaced.

use itertools::Itertools;

use super::syntax::{Binder, Binders, ClauseSyntax, DesignSyntax, DrawSyntax, Expr, Kind};

/// Gives the replacement of a part, which may be the part itself.
pub type Replacer<'r, E> = &'r mut dyn FnMut(&Expr) -> Result<Expr, E>;

impl Expr {
    /// Calls `visit` with it and with each part of it.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        visit(self);
        self.kind
            .children()
            .into_iter()
            .for_each(|child| child.walk(visit));
    }

    /// The bare names in it that no `for` in it binds, each once.
    pub fn free_names(&self) -> Vec<&str> {
        let inner = self.kind.children().into_iter().flat_map(Expr::free_names);
        match &self.kind {
            Kind::Call(name, arguments) if arguments.is_empty() => vec![&name.text],
            Kind::Fold(_, _, binders)
            | Kind::Ordered(_, _, binders)
            | Kind::Draw(DrawSyntax { binders, .. })
            | Kind::Comprehension(_, binders) => inner
                .filter(|name| binders.list.iter().all(|binder| binder.name.text != *name))
                .unique()
                .collect(),
            _ => inner.unique().collect(),
        }
    }
}

fn each<E>(parts: &[Expr], replace: Replacer<E>) -> Result<Vec<Expr>, E> {
    parts.iter().map(replace).collect()
}

impl Binders {
    fn replaced<E>(&self, replace: Replacer<E>) -> Result<Self, E> {
        let binder = |Binder { name, domain }: &Binder| {
            Ok(Binder {
                name: name.clone(),
                domain: replace(domain)?,
            })
        };
        let list = self.list.iter().map(binder).collect::<Result<_, E>>()?;
        Ok(Self {
            list,
            filter: self.filter.as_ref().map(replace).transpose()?,
        })
    }
}

impl DesignSyntax {
    fn replaced<E>(&self, replace: Replacer<E>) -> Result<Self, E> {
        Ok(Self {
            argument: self.argument.as_ref().map(replace).transpose()?,
            kind: self.kind,
        })
    }
}

impl Kind {
    /// The same operation on the replacements of its children.
    pub fn replaced<E>(&self, replace: Replacer<E>) -> Result<Self, E> {
        Ok(match self {
            Kind::Number(_) => self.clone(),
            Kind::Call(name, parts) => Kind::Call(name.clone(), each(parts, replace)?),
            Kind::Index(name, parts) => Kind::Index(name.clone(), each(parts, replace)?),
            Kind::Conditional(name, parts, conditions) => Kind::Conditional(
                name.clone(),
                each(parts, replace)?,
                each(conditions, replace)?,
            ),
            Kind::Fold(name, body, binders) => {
                Kind::Fold(name.clone(), replace(body)?, binders.replaced(replace)?)
            }
            Kind::Ordered(name, [first, body], binders) => Kind::Ordered(
                name.clone(),
                [replace(first)?, replace(body)?],
                binders.replaced(replace)?,
            ),
            Kind::Vector(entries) => Kind::Vector(each(entries, replace)?),
            Kind::Comprehension(body, binders) => {
                Kind::Comprehension(replace(body)?, binders.replaced(replace)?)
            }
            Kind::Entry(vector, indices) => Kind::Entry(replace(vector)?, each(indices, replace)?),
            Kind::Under(moment, design) => Kind::Under(replace(moment)?, design.replaced(replace)?),
            Kind::Draw(draw) => Kind::Draw(DrawSyntax {
                binders: draw.binders.replaced(replace)?,
                weight: draw.weight.as_ref().map(replace).transpose()?,
                with_replacement: draw.with_replacement,
            }),
            Kind::Bracket(inner) => Kind::Bracket(replace(inner)?),
            Kind::Negate(inner) => Kind::Negate(replace(inner)?),
            Kind::Not(inner) => Kind::Not(replace(inner)?),
            Kind::Binary(operator, symbol, [left, right]) => {
                Kind::Binary(*operator, *symbol, [replace(left)?, replace(right)?])
            }
            Kind::Chain(lines, relations) => Kind::Chain(each(lines, replace)?, relations.clone()),
            Kind::If([test, met, unmet]) => {
                Kind::If([replace(test)?, replace(met)?, replace(unmet)?])
            }
        })
    }
}

impl ClauseSyntax {
    pub fn children(&self) -> Vec<&Expr> {
        match self {
            ClauseSyntax::Design(design) => design.argument.iter().collect(),
            ClauseSyntax::For(binders) => binders.children().collect(),
            ClauseSyntax::Given(expr)
            | ClauseSyntax::Assume(expr)
            | ClauseSyntax::Outcomes(expr) => vec![expr],
            ClauseSyntax::Expect(_) => Vec::new(),
        }
    }

    /// The same clause on the replacements of its expressions.
    pub fn replaced<E>(&self, replace: Replacer<E>) -> Result<Self, E> {
        Ok(match self {
            ClauseSyntax::Design(design) => ClauseSyntax::Design(design.replaced(replace)?),
            ClauseSyntax::For(binders) => ClauseSyntax::For(binders.replaced(replace)?),
            ClauseSyntax::Given(event) => ClauseSyntax::Given(replace(event)?),
            ClauseSyntax::Assume(condition) => ClauseSyntax::Assume(replace(condition)?),
            ClauseSyntax::Outcomes(range) => ClauseSyntax::Outcomes(replace(range)?),
            ClauseSyntax::Expect(_) => self.clone(),
        })
    }
}
