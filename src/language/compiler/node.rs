//! Making one typed node: its free variables, its traits and its form.

use std::sync::Arc;

use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::{Compiled, Compiler, Scope};
use crate::language::typed::{
    Arithmetic, Condition, Fold, Formula, Node, Op, Traits, Type, Variable,
};
use crate::language::{LanguageError, Span};
use crate::limits;
use crate::text::grouped;

/// Numbers formulas so that two get one number exactly when they differ only in variable names.
#[derive(Debug, Clone, Default)]
pub struct Forms {
    numbers: FxHashMap<(Op, Type, Vec<u32>), u32>,
    /// Nodes made so far, which bounds the time and memory that a file can take.
    pub made: usize,
}

impl Forms {
    /// Each argument contributes its form, and which of the `variables` its own are. The first
    /// `free` of those are free in the node, and it binds the rest.
    fn number(
        &mut self,
        op: &Op,
        ty: Type,
        args: &[Formula],
        variables: &[&Variable],
        free: usize,
    ) -> u32 {
        let mut key = vec![free as u32];
        for arg in args {
            key.push(arg.form);
            key.extend(arg.free.iter().filter_map(|free| {
                variables
                    .iter()
                    .position(|variable| variable.slot == free.slot)
                    .map(|place| place as u32)
            }));
        }
        let next = self.numbers.len() as u32;
        *self.numbers.entry((op.clone(), ty, key)).or_insert(next)
    }
}

impl Compiler<'_> {
    pub(super) fn node(
        &mut self,
        op: Op,
        args: Vec<Formula>,
        ty: Type,
        scope: &Scope,
        span: Span,
    ) -> Compiled<Formula> {
        self.binding_node(op, args, Vec::new(), ty, scope, span)
    }

    pub(super) fn variable(
        &mut self,
        variable: &Variable,
        scope: &Scope,
        span: Span,
    ) -> Compiled<Formula> {
        let mut node = self.node(Op::Variable, Vec::new(), variable.ty, scope, span)?;
        Arc::make_mut(&mut node).free.push(variable.clone());
        Ok(node)
    }

    pub(super) fn binding_node(
        &mut self,
        op: Op,
        args: Vec<Formula>,
        binds: Vec<Variable>,
        ty: Type,
        scope: &Scope,
        span: Span,
    ) -> Compiled<Formula> {
        let depth = binds.len().max(1) + args.iter().map(|arg| arg.depth).max().unwrap_or(0);
        let parts = 1 + args.iter().map(|arg| arg.parts).sum::<usize>();
        if depth > limits::DEPTH {
            return Err(too_deep(scope, span));
        }
        self.count_part(parts, scope, span)?;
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
            return Err(scope.error(span, message));
        }
        let form = self.forms.number(
            &op,
            ty,
            &args,
            &free.iter().chain(&binds).collect::<Vec<_>>(),
            free.len(),
        );
        let (traits, site) = (traits(&op, &args), scope.source.at(span));
        Ok(Arc::new(Node {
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

    pub(super) fn count_part(&mut self, parts: usize, scope: &Scope, span: Span) -> Compiled<()> {
        self.forms.made += 1;
        if parts.max(self.forms.made) <= limits::FORMULA_PARTS {
            return Ok(());
        }
        let limit = grouped(limits::FORMULA_PARTS);
        Err(scope.error(
            span,
            format!("more than {limit} operations once definitions are written out, the limit"),
        ))
    }
}

pub(super) fn too_deep(scope: &Scope, span: Span) -> LanguageError {
    let limit = limits::DEPTH;
    scope.error(
        span,
        format!("more than {limit} operations deep once definitions are written out, the limit"),
    )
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

fn traits(op: &Op, args: &[Formula]) -> Traits {
    let inherited = args
        .iter()
        .fold(Traits::NONE, |traits, arg| traits | arg.traits);
    let random = Traits::RANDOM | Traits::DESIGN;
    let own = match op {
        Op::Potential => Traits::OUTCOMES,
        Op::Assigned | Op::Count | Op::Moment(_, Condition::Values) => random,
        Op::Response => random | Traits::OUTCOMES,
        Op::Assignments => Traits::DESIGN | Traits::WHOLE_TABLE,
        Op::UnitCount | Op::Units => Traits::WHOLE_TABLE,
        Op::Moment(_, Condition::None) => {
            return inherited.without(Traits::RANDOM) | Traits::DESIGN;
        }
        Op::Moment(_, Condition::Event) => {
            return inherited.without(Traits::RANDOM) | Traits::DESIGN | Traits::PARTIAL;
        }
        Op::Observed => {
            return inherited.without(Traits::RANDOM)
                | Traits::OBSERVED
                | Traits::DESIGN
                | Traits::PARTIAL;
        }
        Op::Blocks | Op::BlockCount => Traits::BLOCKS | Traits::WHOLE_TABLE,
        Op::BlockOf => Traits::BLOCKS,
        Op::Position => Traits::BLOCKS | Traits::POSITION,
        Op::Arm => Traits::NAMED_ARM | Traits::PARTIAL,
        Op::Range | Op::Fold(Fold::Min | Fold::Max) => Traits::PARTIAL,
        Op::Arithmetic(function) if is_partial(*function, args) => Traits::PARTIAL,
        Op::Fold(Fold::All | Fold::Any)
            if args[0].op != Op::Range && inherited.any_of(Traits::PARTIAL) =>
        {
            Traits::ORDERED
        }
        _ => Traits::NONE,
    };
    inherited | own
}

fn is_partial(function: Arithmetic, args: &[Formula]) -> bool {
    match function {
        Arithmetic::Divide | Arithmetic::Mod => match &args[1].op {
            Op::Number(divisor) => divisor.is_zero(),
            Op::UnitCount | Op::ArmCount | Op::BlockCount | Op::Size => false,
            _ => true,
        },
        Arithmetic::Power => {
            !matches!(&args[1].op, Op::Number(exponent) if exponent.is_integer() && !exponent.is_negative())
        }
        Arithmetic::Binom | Arithmetic::Factorial => true,
        _ => false,
    }
}
