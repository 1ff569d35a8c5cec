//! Making one typed node: its free variables, its traits and its form.

use std::sync::Arc;

use num_rational::BigRational;
use num_traits::Zero;

use super::roots::has_open_root;
use super::state::{At, Compiled, Compiler};
use super::traits::traits_of;
use crate::algebra::Relation;
use crate::input::limits;
use crate::input::text::grouped;
use crate::language::error::LanguageError;
use crate::language::syntax::Expr;
use crate::language::typed::{Arithmetic, Formula, Node, Op, Type, Variable};

impl Compiler<'_> {
    pub(super) fn make(
        &mut self,
        op: Op,
        args: Vec<Formula>,
        ty: Type,
        at: At,
    ) -> Compiled<Formula> {
        self.binding_node(op, args, Vec::new(), ty, at)
    }

    pub(super) fn ratio(&mut self, top: usize, bottom: usize, at: At) -> Compiled<Formula> {
        self.make(
            Op::Number(BigRational::new(top.into(), bottom.into())),
            vec![],
            Type::Number,
            at,
        )
    }

    pub(super) fn arithmetic(
        &mut self,
        function: Arithmetic,
        args: Vec<Formula>,
        at: At,
    ) -> Compiled<Formula> {
        self.make(Op::Arithmetic(function), args, Type::Number, at)
    }

    pub(super) fn related(
        &mut self,
        relation: Relation,
        a: &Formula,
        b: &Formula,
        at: At,
    ) -> Compiled<Formula> {
        self.comparison(vec![relation], vec![Arc::clone(a), Arc::clone(b)], at)
    }

    /// Stands for an operation on a stand-in, which is checked when the definition is called.
    pub(super) fn pending(&mut self, args: Vec<Formula>, at: At) -> Compiled<Formula> {
        self.make(Op::Pending, args, Type::Unknown, at)
    }

    pub(super) fn variable(&mut self, variable: &Variable, at: At) -> Compiled<Formula> {
        let mut node = self.make(Op::Variable, Vec::new(), variable.ty, at)?;
        Arc::make_mut(&mut node).free.push(variable.clone());
        Ok(node)
    }

    pub(super) fn binding_node(
        &mut self,
        op: Op,
        args: Vec<Formula>,
        binds: Vec<Variable>,
        ty: Type,
        at: At,
    ) -> Compiled<Formula> {
        let depth = binds.len().max(1) + args.iter().map(|arg| arg.depth).max().unwrap_or(0);
        let parts = 1 + args.iter().map(|arg| arg.parts).sum::<usize>();
        if depth > limits::DEPTH {
            return Err(too_deep(at.expr));
        }
        if op == Op::Observed
            && let Some(draw) = args[0].draw_where(|_| true)
        {
            return Err(at.error(format!(
                "a table records no draws, so `{}` has no observed value",
                draw.name
            )));
        }
        self.count_part(parts, at)?;
        let mut free: Vec<Variable> = Vec::new();
        for variable in args.iter().flat_map(|arg| &arg.free) {
            if !free
                .iter()
                .chain(&binds)
                .any(|known| known.slot == variable.slot)
            {
                free.push(variable.clone());
            }
        }
        if free.len() > limits::BINDERS {
            let message = format!(
                "this uses more than {} bound names, the limit",
                limits::BINDERS
            );
            return Err(at.error(message));
        }
        let form = self.forms.number(
            &op,
            ty,
            &args,
            &free.iter().chain(&binds).collect::<Vec<_>>(),
            free.len(),
        );
        let (traits, site) = (traits_of(&op, &args), at.expr.clone());
        Ok(Arc::new(Node {
            has_open_root: has_open_root(&op, &args),
            rewritten_from: None,
            op,
            args,
            binds,
            free,
            ty,
            traits,
            form,
            site,
            call: None,
            depth,
            parts,
        }))
    }

    pub(super) fn count_part(&mut self, parts: usize, at: At) -> Compiled<()> {
        self.forms.made += 1;
        if parts.max(self.forms.made) <= limits::FORMULA_PARTS {
            return Ok(());
        }
        let limit = grouped(limits::FORMULA_PARTS);
        Err(at.error(format!(
            "more than {limit} operations once definitions are written out, the limit"
        )))
    }
}

pub(super) fn too_deep(expr: &Expr) -> LanguageError {
    let limit = limits::DEPTH;
    expr.error(format!(
        "more than {limit} operations deep once definitions are written out, the limit"
    ))
}

/// Whether this is a number such as `0.5`, `1/2` or `-(1/2)`, which is plainly not whole.
pub(super) fn is_written_fraction(formula: &Node) -> bool {
    match (&formula.op, formula.args.as_slice()) {
        (Op::Number(value), _) => !value.is_integer(),
        (Op::Arithmetic(Arithmetic::Negate), [inner]) => is_written_fraction(inner),
        (Op::Arithmetic(Arithmetic::Divide), [top, bottom]) => {
            let top = if top.op == Op::Arithmetic(Arithmetic::Negate) {
                &top.args[0]
            } else {
                top
            };
            matches!((&top.op, &bottom.op), (Op::Number(a), Op::Number(b)) if !b.is_zero() && !(a / b).is_integer())
        }
        _ => false,
    }
}
