//! Names bound by `for`, and what is folded over them.

use std::sync::Arc;

use itertools::Itertools;

use super::builtins;
use super::state::{At, Compiled, Compiler, Environment};
use crate::algebra::Relation;
use crate::language::syntax::{Binder, Binders, Expr, Name};
use crate::language::typed::{Arithmetic, Fold, Formula, Node, Op, Type, Variable};
use crate::table::AxisKind;

/// The names of a `for` with their domains, its filter, and what its body can see.
pub struct BoundNames {
    pub bound: Vec<(Variable, Formula)>,
    pub filter: Formula,
    pub inner: Environment,
}

impl Compiler<'_> {
    /// Adds the binder's name to the names in sight, and returns it with its domain.
    pub(super) fn bind(
        &mut self,
        binder: &Binder,
        names: &mut Environment,
    ) -> Compiled<(Variable, Formula)> {
        let domain = self.formula(&binder.domain, names)?;
        let ty = match self.type_of(&domain) {
            Type::Arms => Type::Arm,
            Type::Blocks => Type::Set,
            Type::Range => Type::Number,
            Type::Set | Type::Unknown => {
                self.require(&domain, Type::Set, names, binder.domain.span)?;
                Type::Unit
            }
            Type::Reals => {
                return Err(names.error(
                    binder.domain.span,
                    "only a claim's own `for` can run over `reals`",
                ));
            }
            other => {
                let error = names.error(
                    binder.domain.span,
                    format!("cannot run over {}", other.described()),
                );
                return Err(error.help("write `units`, `arms`, `blocks`, `clusters`, a block, or a range such as `1..n`"));
            }
        };
        let variable = self.fresh(&binder.name.text, ty, axis_of(&domain));
        let formula = self.variable(&variable, names, binder.name.span)?;
        names
            .locals
            .push((binder.name.text.clone(), formula.into()));
        Ok((variable, domain))
    }

    pub(super) fn fresh(&mut self, name: &str, ty: Type, over: Option<AxisKind>) -> Variable {
        self.slots += 1;
        Variable {
            slot: self.slots - 1,
            name: name.into(),
            ty,
            over,
        }
    }

    pub(super) fn bind_all(&mut self, binders: &Binders, at: At) -> Compiled<BoundNames> {
        let mut inner = at.names.clone();
        let bound = binders
            .list
            .iter()
            .map(|binder| self.bind(binder, &mut inner))
            .try_collect()?;
        let filter = match &binders.filter {
            Some(filter) => self.typed(filter, Type::Truth, &inner)?,
            None => self.make(Op::Truth(true), vec![], Type::Truth, at)?,
        };
        Ok(BoundNames {
            bound,
            filter,
            inner,
        })
    }

    pub(super) fn fold(
        &mut self,
        name: &Name,
        body: &Expr,
        binders: &Binders,
        at: At,
    ) -> Compiled<Formula> {
        let (fold, ty) = builtins::fold(name, at.names)?;
        let BoundNames {
            bound,
            filter,
            inner,
        } = self.bind_all(binders, at)?;
        let body = if fold == Fold::Sum {
            self.numeric(body, &inner)?
        } else {
            self.typed(body, ty, &inner)?
        };
        if lengths_of(&body).any(|domain| bound.iter().any(|(name, _)| domain.depends_on(name))) {
            return Err(at.error("the terms of this sum may have different lengths"));
        }
        self.entrywise(&[body], at, &|this, mut body| {
            this.folded(fold, &bound, &filter, body.remove(0), at)
        })
    }

    pub(super) fn folded(
        &mut self,
        fold: Fold,
        bound: &[(Variable, Formula)],
        filter: &Formula,
        mut body: Formula,
        at: At,
    ) -> Compiled<Formula> {
        let ty = if matches!(fold, Fold::All | Fold::Any) {
            Type::Truth
        } else {
            Type::Number
        };
        let always = self.make(Op::Truth(true), vec![], Type::Truth, at)?;
        // Folds nest one name at a time, except that an inner `min` or `max` could be empty.
        let at_once = if matches!(fold, Fold::Min | Fold::Max) {
            bound.len()
        } else {
            1
        };
        for (depth, names) in bound.rchunks(at_once).enumerate() {
            let (binds, mut args): (Vec<_>, Vec<_>) = names.iter().cloned().unzip();
            args.extend([Arc::clone(if depth == 0 { filter } else { &always }), body]);
            body = self.binding_node(Op::Fold(fold), args, binds, ty, at.names, at.span)?;
        }
        Ok(body)
    }

    /// `rank(v, x for …)` or `nth(i, x for …)`.
    pub(super) fn ordered(
        &mut self,
        name: &Name,
        [first, body]: &[Expr; 2],
        binders: &Binders,
        at: At,
    ) -> Compiled<Formula> {
        if !matches!(name.text.as_str(), "rank" | "nth") {
            let error = at.names.error(
                name.span,
                format!("`{}` does not take two arguments before `for`", name.text),
            );
            return Err(
                error.help("`rank` and `nth` do; the others are written `sum(x for k in c)`")
            );
        }
        let first = self.typed(first, Type::Number, at.names)?;
        let names = self.bind_all(binders, at)?;
        let body = self.typed(body, Type::Number, &names.inner)?;
        if name.text == "nth" {
            return self.nth(first, body, &names, at);
        }
        let [zero, half, one] = [0, 1, 2].map(|halves| self.ratio(halves, 2, at));
        let half = half?;
        let [below, equal] = [Relation::Less, Relation::Equal]
            .map(|relation| self.related(relation, &body, &first, at));
        let tie = self.make(
            Op::If,
            vec![equal?, Arc::clone(&half), zero?],
            Type::Number,
            at,
        )?;
        let term = self.make(Op::If, vec![below?, one?, tie], Type::Number, at)?;
        let count = self.folded(Fold::Sum, &names.bound, &names.filter, term, at)?;
        self.arithmetic(Arithmetic::Add, vec![half, count], at)
    }

    fn nth(
        &mut self,
        place: Formula,
        body: Formula,
        names: &BoundNames,
        at: At,
    ) -> Compiled<Formula> {
        let (binds, mut args): (Vec<_>, Vec<_>) = names.bound.iter().cloned().unzip();
        args.extend([Arc::clone(&names.filter), body, place]);
        self.binding_node(
            Op::Fold(Fold::Nth),
            args,
            binds,
            Type::Number,
            at.names,
            at.span,
        )
    }

    /// Of m values, the mean of those at floor((m + 1) / 2) and floor((m + 2) / 2).
    pub(super) fn median(&mut self, body: &Expr, binders: &Binders, at: At) -> Compiled<Formula> {
        let names = self.bind_all(binders, at)?;
        let body = self.typed(body, Type::Number, &names.inner)?;
        let (one, two) = (self.ratio(1, 1, at)?, self.ratio(2, 1, at)?);
        let count = self.folded(Fold::Sum, &names.bound, &names.filter, Arc::clone(&one), at)?;
        let mut middle = |added: &Formula| {
            let doubled = self.arithmetic(
                Arithmetic::Add,
                vec![Arc::clone(&count), Arc::clone(added)],
                at,
            )?;
            let place = self.arithmetic(Arithmetic::Divide, vec![doubled, Arc::clone(&two)], at)?;
            let place = self.arithmetic(Arithmetic::Floor, vec![place], at)?;
            self.nth(place, Arc::clone(&body), &names, at)
        };
        let both = vec![middle(&one)?, middle(&two)?];
        let sum = self.arithmetic(Arithmetic::Add, both, at)?;
        self.arithmetic(Arithmetic::Divide, vec![sum, two], at)
    }
}

/// The axis that a domain is the whole of, or part of.
pub fn axis_of(domain: &Node) -> Option<AxisKind> {
    match domain.op {
        Op::Units => Some(AxisKind::Units),
        Op::Blocks => Some(AxisKind::Blocks),
        Op::Clusters => Some(AxisKind::Clusters),
        Op::Arms => Some(AxisKind::Arms),
        Op::Range => Some(AxisKind::Integers),
        _ => None,
    }
}

/// The domains that give a vector its length, or a matrix its two.
pub fn lengths_of(formula: &Formula) -> impl Iterator<Item = &Formula> {
    let nested = std::iter::successors(Some(formula), |vector| vector.args.get(1));
    nested
        .take_while(|vector| vector.op == Op::Vector)
        .map(|vector| &vector.args[0])
}
