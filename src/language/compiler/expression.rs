//! Expressions: their operators, their types and the names that they bind.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::forms::Forms;
use super::node;
use super::state::{At, Compiled, Compiler, Environment};
use crate::algebra::Relation;
use crate::input::limits;
use crate::input::source::Span;
use crate::language::error::LanguageError;
use crate::language::library::{Definition, Library};
use crate::language::syntax::{Expr, Kind, Let, Operator};
use crate::language::typed::{Arithmetic, Formula, Op, Traits, Type};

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
        let mut names = Environment::new(definition.place);
        self.inferred = vec![Type::Unknown; definition.syntax.parameters.len()];
        for (index, name) in definition.syntax.parameters.iter().enumerate() {
            let at = At {
                names: &names,
                expr: &Expr::of_name(name),
            };
            let stand_in = self.make(Op::Parameter(index), vec![], Type::Unknown, at)?;
            names.locals.push((name.text.clone(), stand_in.into()));
        }
        let Let {
            name,
            parameters,
            body,
            ..
        } = &*definition.syntax;
        let body = match &body.kind {
            Kind::Draw(syntax) => {
                let draw = Self::declared(usize::MAX, name, parameters.len(), syntax);
                let at = At {
                    names: &names,
                    expr: body,
                };
                let (law, own) = self.law(&draw, syntax, names.clone(), at)?;
                self.binding_node(Op::Pending, law.to_vec(), own.to_vec(), Type::Unknown, at)?
            }
            _ => self.formula(body, &names)?,
        };
        Ok((body, std::mem::take(&mut self.inferred)))
    }

    pub fn formula(&mut self, expr: &Expr, names: &Environment) -> Compiled<Formula> {
        if self.depth == limits::DEPTH {
            return Err(node::too_deep(expr));
        }
        self.depth += 1;
        let formula = self.unchecked_depth(expr, names);
        self.depth -= 1;
        formula
    }

    fn unchecked_depth(&mut self, expr: &Expr, names: &Environment) -> Compiled<Formula> {
        let at = At { names, expr };
        match &expr.kind {
            Kind::Number(value) => self.make(Op::Number(value.clone()), vec![], Type::Number, at),
            Kind::Bracket(inner) => self.formula(inner, names),
            Kind::Call(name, arguments) => self.call(name, arguments, at),
            Kind::Index(name, indices) => self.index(name, indices, at),
            Kind::Conditional(name, arguments, conditions) => {
                self.conditional(name, arguments, conditions, at)
            }
            Kind::Fold(name, body, binders) => self.over_binders(name, None, body, binders, at),
            Kind::Ordered(name, parts, binders) => {
                self.over_binders(name, Some(&parts[0]), &parts[1], binders, at)
            }
            Kind::Vector(entries) => self.listed_vector(entries, at),
            Kind::Comprehension(body, binders) => self.comprehension(body, binders, at),
            Kind::Draw(_) => Err(at.error("a draw is declared on its own, with `draw`")),
            Kind::Entry(vector, indices) => {
                if let Kind::Call(name, arguments) = &vector.kind
                    && let Some(entry) = self.entry_of_draw(name, arguments, indices, at)?
                {
                    return Ok(entry);
                }
                let vector = self.formula(vector, names)?;
                self.indexed(vector, indices, at)
            }
            Kind::Under(moment, design) => self.under(moment, design, at),
            Kind::Negate(inner) => {
                let inner = self.numeric(inner, names)?;
                self.entrywise(&[inner], at, &|this, args| {
                    this.arithmetic(Arithmetic::Negate, args, at)
                })
            }
            Kind::Not(inner) => {
                let inner = self.typed(inner, Type::Truth, names)?;
                self.make(Op::Not, vec![inner], Type::Truth, at)
            }
            Kind::Binary(operator, _, sides) => self.binary(*operator, sides, at),
            Kind::Chain(lines, relations) => self.chain(lines, relations, at),
            Kind::If(parts) => {
                let test = self.typed(&parts[0], Type::Truth, names)?;
                let (branches, ty) = self.alike(&parts[1..], Type::Unknown, names)?;
                let ty = if ty.has_entries() { Type::Number } else { ty };
                self.entrywise(&branches, at, &|this, branches| {
                    this.make(Op::If, [vec![Arc::clone(&test)], branches].concat(), ty, at)
                })
            }
        }
    }

    pub fn typed(&mut self, expr: &Expr, wanted: Type, names: &Environment) -> Compiled<Formula> {
        let formula = self.formula(expr, names)?;
        self.require(&formula, wanted, expr)?;
        Ok(formula)
    }

    /// A number, a vector or a matrix.
    pub(super) fn numeric(&mut self, expr: &Expr, names: &Environment) -> Compiled<Formula> {
        let formula = self.formula(expr, names)?;
        if !formula.ty.has_entries() {
            self.require(&formula, Type::Number, expr)?;
        }
        Ok(formula)
    }

    pub(super) fn type_of(&self, formula: &Formula) -> Type {
        match formula.op {
            Op::Parameter(index) => self.inferred[index],
            _ => formula.ty,
        }
    }

    pub(super) fn require(&mut self, formula: &Formula, wanted: Type, expr: &Expr) -> Compiled<()> {
        let found = self.type_of(formula);
        if let (Type::Unknown, Op::Parameter(index)) = (found, &formula.op) {
            self.inferred[*index] = wanted;
        }
        // What is a number for a stand-in may be a vector for the real argument.
        let may_have_entries =
            formula.has(Traits::STAND_IN) && found == Type::Number && wanted.has_entries();
        if may_have_entries || found == wanted || found == Type::Unknown || wanted == Type::Unknown
        {
            return Ok(());
        }
        let text = expr.text();
        let message = format!(
            "expected {}, but this is {}",
            wanted.described(),
            found.described()
        );
        let error = expr.error(message);
        Err(match (wanted, found) {
            (Type::Arm, Type::Number) => error.help(format!("write `arm({text})`; arms count from 1")),
            (Type::Number, Type::Truth) => error.help(format!(
                "write `if {text} then 1 else 0` for its indicator, or `Pr({text})` for its probability"
            )),
            (Type::Number, Type::Vector) => error.help(format!("take an entry, as in `{text}[1]`; to group, use round brackets")),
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
        let with_entries = formulas
            .iter()
            .map(|formula| formula.ty)
            .find(|ty| ty.has_entries() && wanted == Type::Unknown);
        let ty = with_entries
            .or_else(|| types.find(|&ty| ty != Type::Unknown))
            .unwrap_or(Type::Unknown);
        if ty.is_list() {
            return Err(exprs[0].error(format!("{} can only follow `in`", ty.described())));
        }
        for (formula, expr) in formulas.iter().zip(exprs) {
            self.require(formula, ty, expr)?;
        }
        Ok((formulas, ty))
    }

    fn binary(&mut self, operator: Operator, sides: &[Expr; 2], at: At) -> Compiled<Formula> {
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
        let args = match op {
            Op::Arithmetic(
                function @ (Arithmetic::Add
                | Arithmetic::Subtract
                | Arithmetic::Multiply
                | Arithmetic::Divide),
            ) => {
                let (left, right) = (
                    self.numeric(&sides[0], at.names)?,
                    self.numeric(&sides[1], at.names)?,
                );
                return self.combined(function, left, right, at);
            }
            _ => self.alike(sides, takes, at.names)?.0,
        };
        if operator == Operator::Power && node::is_written_fraction(&args[1]) {
            let error = sides[1].error("an exponent must be a whole number");
            return Err(error.help("for a square root, write `sqrt(x)`"));
        }
        self.make(op, args, gives, at)
    }

    fn chain(
        &mut self,
        lines: &[Expr],
        relations: &[(Relation, Span)],
        at: At,
    ) -> Compiled<Formula> {
        let (args, ty) = self.alike(lines, Type::Unknown, at.names)?;
        if let Some((_, symbol)) = relations.iter().find(|(relation, _)| relation.is_order()) {
            if !matches!(ty, Type::Number | Type::Unknown) {
                let error = LanguageError::new(
                    at.expr.source.at(*symbol),
                    format!("{} compares with `==` and `!=` only", ty.described()),
                );
                return Err(match ty {
                    Type::Unit => error.help("order the units of a block by `position(k)`"),
                    _ => error,
                });
            }
            for (formula, line) in args.iter().zip(lines) {
                self.require(formula, Type::Number, line)?;
            }
        }
        let relations = relations
            .iter()
            .map(|&(relation, _)| relation)
            .collect_vec();
        if ty.has_entries() {
            return self.compared(&args, &relations, at);
        }
        self.comparison(relations, args, at)
    }
}
