//! Names bound by `for`, and what is folded over them.

use std::sync::Arc;

use itertools::Itertools;

use super::hints::no_such_fold;
use super::state::{At, Compiled, Compiler, Environment};
use crate::algebra::Relation;
use crate::language::builtins::{Applied, BuiltAs, Builtin, OrderStatistic};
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
        let (variable, domain) = self.bind_endless(binder, names)?;
        if domain.ty == Type::Naturals {
            let message =
                "only a claim's own `for` and the index of a draw can run over `naturals`";
            return Err(binder.domain.error(message));
        }
        Ok((variable, domain))
    }

    /// The same, where the domain may be `naturals`.
    pub(super) fn bind_endless(
        &mut self,
        binder: &Binder,
        names: &mut Environment,
    ) -> Compiled<(Variable, Formula)> {
        let domain = self.formula(&binder.domain, names)?;
        let runs_over = self.type_of(&domain);
        let error = |message: &str| binder.domain.error(message);
        if runs_over == Type::Reals {
            return Err(error("only a claim's own `for` can run over `reals`"));
        }
        let Some(ty) = runs_over.of_members() else {
            let help =
                "write `units`, `arms`, `blocks`, `clusters`, a block, or a range such as `1..n`";
            return Err(error(&format!("cannot run over {}", runs_over.described())).help(help));
        };
        if ty == Type::Unit {
            self.require(&domain, Type::Set, &binder.domain)?;
        }
        let variable = self.fresh(&binder.name.text, ty, axis_of(&domain));
        let formula = self.variable(
            &variable,
            At {
                names,
                expr: &Expr::of_name(&binder.name),
            },
        )?;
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
            is_counter: false,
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

    /// A built-in that is written with `for`. Some take a `first` argument before the body.
    pub(super) fn over_binders(
        &mut self,
        name: &Name,
        first: Option<&Expr>,
        body: &Expr,
        binders: &Binders,
        at: At,
    ) -> Compiled<Formula> {
        let arguments = 1 + usize::from(first.is_some());
        let builtin = Builtin::find(&name.text, Applied::For, arguments);
        match (builtin.map(|row| (&row.built_as, row.gives)), first) {
            (Some((&BuiltAs::Folded(fold), ty)), None) => self.fold(fold, ty, body, binders, at),
            (Some((BuiltAs::Sorted(OrderStatistic::Median), _)), None) => {
                self.median(body, binders, at)
            }
            (Some((&BuiltAs::Sorted(statistic), _)), Some(first)) => {
                let first = self.typed(first, Type::Number, at.names)?;
                let names = self.bind_all(binders, at)?;
                let body = self.typed(body, Type::Number, &names.inner)?;
                match statistic {
                    OrderStatistic::Nth => self.nth(first, body, &names, at),
                    OrderStatistic::Rank => self.rank(first, body, &names, at),
                    OrderStatistic::Median => Err(no_such_fold(name, arguments)),
                }
            }
            _ => Err(no_such_fold(name, arguments)),
        }
    }

    fn fold(
        &mut self,
        fold: Fold,
        ty: Type,
        body: &Expr,
        binders: &Binders,
        at: At,
    ) -> Compiled<Formula> {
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
            body = self.binding_node(Op::Fold(fold), args, binds, ty, at)?;
        }
        Ok(body)
    }

    /// A half, plus one for each term below the value and a half for each that equals it.
    fn rank(
        &mut self,
        value: Formula,
        body: Formula,
        names: &BoundNames,
        at: At,
    ) -> Compiled<Formula> {
        let [zero, half, one] = [0, 1, 2].map(|halves| self.ratio(halves, 2, at));
        let half = half?;
        let [below, equal] = [Relation::Less, Relation::Equal]
            .map(|relation| self.related(relation, &body, &value, at));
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
        self.binding_node(Op::Fold(Fold::Nth), args, binds, Type::Number, at)
    }

    /// Of m values, the mean of those at floor((m + 1) / 2) and floor((m + 2) / 2).
    fn median(&mut self, body: &Expr, binders: &Binders, at: At) -> Compiled<Formula> {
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
