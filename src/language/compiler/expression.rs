//! Expressions: their operators, their types and the names that they bind.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::forms::Forms;
use super::state::{Compiled, Compiler, Environment};
use super::{builtins, node};
use crate::algebra::Relation;
use crate::input::limits;
use crate::language::library::{Definition, Library};
use crate::language::source::Span;
use crate::language::syntax::{Binder, Binders, Expr, Kind, Name, Operator};
use crate::language::typed::{Arithmetic, Fold, Formula, Op, Type, Variable};

impl<'a> Compiler<'a> {
    pub fn new(library: &'a Library, forms: &'a mut Forms) -> Self {
        let instances = FxHashMap::default();
        Self {
            library,
            forms,
            instances,
            inferred: Vec::new(),
            slots: 0,
            depth: 0,
        }
    }

    /// Checks a definition on its own, and returns its body and its parameters' types.
    pub fn definition(&mut self, definition: &Definition) -> Compiled<(Formula, Vec<Type>)> {
        let mut names = Environment::new(&definition.source, definition.place);
        self.inferred = vec![Type::Unknown; definition.syntax.parameters.len()];
        for (index, name) in definition.syntax.parameters.iter().enumerate() {
            let stand_in = self.node(
                Op::Parameter(index),
                vec![],
                Type::Unknown,
                &names,
                name.span,
            )?;
            names.locals.push((name.text.clone(), stand_in));
        }
        let body = self.formula(&definition.syntax.body, &names)?;
        Ok((body, std::mem::take(&mut self.inferred)))
    }

    pub fn formula(&mut self, expr: &Expr, names: &Environment) -> Compiled<Formula> {
        if self.depth == limits::DEPTH {
            return Err(node::too_deep(names, expr.span));
        }
        self.depth += 1;
        let formula = self.unchecked_depth(expr, names);
        self.depth -= 1;
        formula
    }

    fn unchecked_depth(&mut self, expr: &Expr, names: &Environment) -> Compiled<Formula> {
        let span = expr.span;
        match &expr.kind {
            Kind::Number(value) => {
                self.node(Op::Number(value.clone()), vec![], Type::Number, names, span)
            }
            Kind::Bracket(inner) => self.formula(inner, names),
            Kind::Call(name, arguments) => self.call(name, arguments, names, span),
            Kind::Index(name, indices) => self.index(name, indices, names, span),
            Kind::Conditional(name, arguments, conditions) => {
                self.conditional(name, arguments, conditions, names, span)
            }
            Kind::Fold(name, body, binders) => self.fold(name, body, binders, names, span),
            Kind::Negate(inner) => {
                let inner = self.typed(inner, Type::Number, names)?;
                self.node(
                    Op::Arithmetic(Arithmetic::Negate),
                    vec![inner],
                    Type::Number,
                    names,
                    span,
                )
            }
            Kind::Not(inner) => {
                let inner = self.typed(inner, Type::Truth, names)?;
                self.node(Op::Not, vec![inner], Type::Truth, names, span)
            }
            Kind::Binary(operator, _, sides) => self.binary(*operator, sides, names, span),
            Kind::Chain(lines, relations) => self.chain(lines, relations, names, span),
            Kind::If(parts) => {
                let mut args = vec![self.typed(&parts[0], Type::Truth, names)?];
                let (branches, ty) = self.alike(&parts[1..], Type::Unknown, names)?;
                args.extend(branches);
                self.node(Op::If, args, ty, names, span)
            }
        }
    }

    pub fn typed(&mut self, expr: &Expr, wanted: Type, names: &Environment) -> Compiled<Formula> {
        let formula = self.formula(expr, names)?;
        self.require(&formula, wanted, names, expr.span)?;
        Ok(formula)
    }

    pub(super) fn type_of(&self, formula: &Formula) -> Type {
        match formula.op {
            Op::Parameter(index) => self.inferred[index],
            _ => formula.ty,
        }
    }

    pub(super) fn require(
        &mut self,
        formula: &Formula,
        wanted: Type,
        names: &Environment,
        span: Span,
    ) -> Compiled<()> {
        let found = self.type_of(formula);
        if let (Type::Unknown, Op::Parameter(index)) = (found, &formula.op) {
            self.inferred[*index] = wanted;
        }
        if found == wanted || found == Type::Unknown || wanted == Type::Unknown {
            return Ok(());
        }
        let text = names.text(span);
        let message = format!(
            "expected {}, but this is {}",
            wanted.described(),
            found.described()
        );
        let error = names.error(span, message);
        Err(match (wanted, found) {
            (Type::Arm, Type::Number) => error.help(format!("write `arm({text})`; arms count from 1")),
            (Type::Number, Type::Truth) => error.help(format!(
                "write `if {text} then 1 else 0` for its indicator, or `Pr({text})` for its probability"
            )),
            (Type::Truth, Type::Number) => error.help(format!("compare it, as in `{text} == 1`")),
            (Type::Number, Type::Set) => error.help(format!("its size is `size({text})`")),
            (Type::Number, Type::Unit) => error.help(format!("its place is `position({text})`")),
            (Type::Set, Type::Unit) => error.help(format!("its block is `block({text})`")),
            (Type::Unit, Type::Number) => error.help("bind a unit, as in `for k in units`"),
            (_, Type::Arms) => error.help("bind an arm with `for s in arms`; their number is `r`"),
            (_, Type::Blocks) => error.help("bind a block with `for c in blocks`; their number is `b`"),
            _ => error,
        })
    }

    /// Compiles expressions that must all have one type, `wanted` if that is known.
    pub(super) fn alike(
        &mut self,
        exprs: &[Expr],
        wanted: Type,
        names: &Environment,
    ) -> Compiled<(Vec<Formula>, Type)> {
        let formulas: Vec<Formula> = exprs
            .iter()
            .map(|expr| self.formula(expr, names))
            .collect::<Compiled<_>>()?;
        let mut types =
            std::iter::once(wanted).chain(formulas.iter().map(|formula| self.type_of(formula)));
        let ty = types
            .find(|&ty| ty != Type::Unknown)
            .unwrap_or(Type::Unknown);
        if matches!(ty, Type::Arms | Type::Blocks) {
            return Err(names.error(
                exprs[0].span,
                format!("{} can only follow `in`", ty.described()),
            ));
        }
        for (formula, expr) in formulas.iter().zip(exprs) {
            self.require(formula, ty, names, expr.span)?;
        }
        Ok((formulas, ty))
    }

    fn binary(
        &mut self,
        operator: Operator,
        sides: &[Expr; 2],
        names: &Environment,
        span: Span,
    ) -> Compiled<Formula> {
        let arithmetic = |function| (Op::Arithmetic(function), Type::Number, Type::Number);
        let (op, takes, gives) = match operator {
            Operator::Iff => (Op::Iff, Type::Truth, Type::Truth),
            Operator::Implies => (Op::Implies, Type::Truth, Type::Truth),
            Operator::Or => (Op::Or, Type::Truth, Type::Truth),
            Operator::And => (Op::And, Type::Truth, Type::Truth),
            Operator::Range => (Op::Range, Type::Number, Type::Range),
            Operator::Add => arithmetic(Arithmetic::Add),
            Operator::Subtract => arithmetic(Arithmetic::Subtract),
            Operator::Multiply => arithmetic(Arithmetic::Multiply),
            Operator::Divide => arithmetic(Arithmetic::Divide),
            Operator::Power => arithmetic(Arithmetic::Power),
        };
        let (args, _) = self.alike(sides, takes, names)?;
        if operator == Operator::Power && node::is_written_fraction(&args[1]) {
            let error = names.error(sides[1].span, "an exponent must be a whole number");
            return Err(error.help(builtins::NO_SQUARE_ROOT));
        }
        self.node(op, args, gives, names, span)
    }

    fn chain(
        &mut self,
        lines: &[Expr],
        relations: &[(Relation, Span)],
        names: &Environment,
        span: Span,
    ) -> Compiled<Formula> {
        let (args, ty) = self.alike(lines, Type::Unknown, names)?;
        if let Some((_, symbol)) = relations.iter().find(|(relation, _)| relation.is_order()) {
            if !matches!(ty, Type::Number | Type::Unknown) {
                let error = names.error(
                    *symbol,
                    format!("{} compares with `==` and `!=` only", ty.described()),
                );
                return Err(match ty {
                    Type::Unit => error.help("order the units of a block by `position(k)`"),
                    _ => error,
                });
            }
            for (formula, line) in args.iter().zip(lines) {
                self.require(formula, Type::Number, names, line.span)?;
            }
        }
        let relations = relations.iter().map(|&(relation, _)| relation).collect();
        self.node(Op::Chain(relations), args, Type::Truth, names, span)
    }

    /// Adds the binder's name to the names, and returns it with its domain.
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
            other => {
                let error = names.error(
                    binder.domain.span,
                    format!("cannot run over {}", other.described()),
                );
                return Err(error
                    .help("write `units`, `arms`, `blocks`, a block, or a range such as `1..n`"));
            }
        };
        let variable = Variable {
            slot: self.slots,
            name: binder.name.text.as_str().into(),
            ty,
        };
        self.slots += 1;
        let formula = self.variable(&variable, names, binder.name.span)?;
        names.locals.push((binder.name.text.clone(), formula));
        Ok((variable, domain))
    }

    fn fold(
        &mut self,
        name: &Name,
        body: &Expr,
        binders: &Binders,
        outer: &Environment,
        span: Span,
    ) -> Compiled<Formula> {
        let (fold, ty) = builtins::fold(name, outer)?;
        let mut names = outer.clone();
        let mut bound: Vec<(Variable, Formula)> = binders
            .list
            .iter()
            .map(|binder| self.bind(binder, &mut names))
            .collect::<Compiled<_>>()?;
        let always = self.node(Op::Truth(true), vec![], Type::Truth, &names, span)?;
        let mut filter = match &binders.filter {
            Some(filter) => self.typed(filter, Type::Truth, &names)?,
            None => Arc::clone(&always),
        };
        let mut formula = self.typed(body, ty, &names)?;
        while !bound.is_empty() {
            // Folds nest one name at a time, except that an inner `min` or `max` could be empty.
            let first = if matches!(fold, Fold::Min | Fold::Max) {
                0
            } else {
                bound.len() - 1
            };
            let (binds, mut args): (Vec<_>, Vec<_>) = bound.drain(first..).unzip();
            args.extend([std::mem::replace(&mut filter, Arc::clone(&always)), formula]);
            formula = self.binding_node(Op::Fold(fold), args, binds, ty, &names, span)?;
        }
        Ok(formula)
    }
}
