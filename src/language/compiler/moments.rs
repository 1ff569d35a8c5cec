//! `E`, `Var`, `Cov` and `Pr`: their conditions, their vectors, and their other designs.

use itertools::Itertools;

use super::draws::{require_no_circle, require_one_law};
use super::state::{At, Compiled, Compiler, Environment};
use crate::design::{Argument, Brackets, DesignKind};
use crate::input::text::counted;
use crate::language::builtins::{Applied, BuiltAs, Builtin};
use crate::language::syntax::{DesignSyntax, Expr, Kind, Name};
use crate::language::typed::{Condition, Formula, Moment, Node, Op, Traits, Type};

impl Compiler<'_> {
    pub(super) fn conditional(
        &mut self,
        name: &Name,
        arguments: &[Expr],
        conditions: &[Expr],
        at: At,
    ) -> Compiled<Formula> {
        let moment = named_moment(name, "a condition after `|`")?;
        self.moment(moment, arguments, conditions, at)
    }

    pub(super) fn moment(
        &mut self,
        moment: Moment,
        arguments: &[Expr],
        conditions: &[Expr],
        at: At,
    ) -> Compiled<Formula> {
        self.moment_then(moment, arguments, conditions, at, &|_, moment| Ok(moment))
    }

    /// `finish` is applied to the moment, or to each entry of it.
    fn moment_then(
        &mut self,
        moment: Moment,
        arguments: &[Expr],
        conditions: &[Expr],
        at: At,
        finish: &dyn Fn(&mut Self, Formula) -> Compiled<Formula>,
    ) -> Compiled<Formula> {
        if moment.arity() != arguments.len() {
            return Err(at.error(format!(
                "this takes {} before `|` or `under`",
                counted(moment.arity(), "argument")
            )));
        }
        let mut own = |expr| {
            if moment == Moment::Probability {
                self.typed(expr, Type::Truth, at.names)
            } else {
                self.numeric(expr, at.names)
            }
        };
        let own: Vec<Formula> = arguments.iter().map(&mut own).try_collect()?;
        let (condition, conditions) = self.conditions(conditions, at.names)?;
        let of_numbers = |this: &mut Self, moment: Moment, own: Vec<Formula>| {
            let node = this.make(
                Op::Moment(moment, condition),
                [own, conditions.clone()].concat(),
                Type::Number,
                at,
            )?;
            finish(this, node)
        };
        let (x, w) = (&own[0], &own[own.len() - 1]);
        match (moment, x.ty, w.ty) {
            (Moment::Mean | Moment::Probability, ..) => {
                self.entrywise(&own, at, &|this, own| of_numbers(this, moment, own))
            }
            _ if !x.ty.has_entries() && !w.ty.has_entries() => of_numbers(self, moment, own),
            (_, Type::Vector, Type::Vector) => {
                let covariance = |this: &mut Self, own| of_numbers(this, Moment::Covariance, own);
                let matrix = self.outer(x, w, at, &covariance)?;
                let unread = self.left_unread(&own, at)?.into_iter();
                let unread: Vec<Formula> = unread
                    .map(|part| covariance(self, vec![part; 2]))
                    .try_collect()?;
                self.requiring(&unread, matrix, at)
            }
            _ if own.iter().any(|side| side.has(Traits::STAND_IN)) => self.pending(own, at),
            _ => Err(at.error("a variance or covariance is of numbers, or of vectors")),
        }
    }

    fn conditions(
        &mut self,
        conditions: &[Expr],
        names: &Environment,
    ) -> Compiled<(Condition, Vec<Formula>)> {
        let mut kind = if conditions.is_empty() {
            Condition::None
        } else {
            Condition::Values
        };
        let mut formulas = Vec::new();
        for expr in conditions {
            let formula = self.formula(expr, names)?;
            match (self.type_of(&formula), conditions.len()) {
                (Type::Truth, 1) => kind = Condition::Event,
                (Type::Unknown, 1) => {}
                (ty, _) if ty.is_member() && formula.varies_with_draws() => {}
                (Type::Truth, _) => {
                    return Err(expr
                        .error("an event must be the only condition")
                        .help("join events with `and`"));
                }
                _ => self.require(&formula, Type::Number, expr)?,
            }
            formulas.push(formula);
        }
        Ok((kind, formulas))
    }

    pub(super) fn under(
        &mut self,
        moment: &Expr,
        design: &DesignSyntax,
        at: At,
    ) -> Compiled<Formula> {
        let (name, arguments, conditions) = match &moment.kind {
            Kind::Conditional(name, arguments, conditions) => (name, arguments, &conditions[..]),
            Kind::Call(name, arguments) => (name, arguments, &[][..]),
            _ => {
                return Err(at.error("only `E`, `Var`, `Cov` and `Pr` take a design after `under`"));
            }
        };
        if design.kind.scheme.takes_a_list() {
            return Err(at
                .error("`any` can only be a claim's own design")
                .help("write `design any`, and put the other design after `under`"));
        }
        let (moment, argument) = (
            named_moment(name, "a design after `under`")?,
            self.design_argument(design, at.names)?,
        );
        self.moment_then(moment, arguments, conditions, at, &|this, moment| {
            require_one_law(&moment, at)?;
            this.make(
                Op::Under(design.kind),
                std::iter::once(moment).chain(argument.clone()).collect(),
                Type::Number,
                at,
            )
        })
    }

    /// The formula in a design's brackets.
    pub(super) fn design_argument(
        &mut self,
        design: &DesignSyntax,
        names: &Environment,
    ) -> Compiled<Option<Formula>> {
        let (
            Some(expr),
            DesignKind {
                scheme,
                level,
                argument,
            },
        ) = (&design.argument, design.kind)
        else {
            return Ok(None);
        };
        let at = At { names, expr };
        let (formula, noun, may_be_random) = match scheme.brackets() {
            Some(Brackets::Chances) => (self.numeric(expr, names)?, "probability", false),
            Some(Brackets::Share) => (self.typed(expr, Type::Number, names)?, "probability", false),
            Some(Brackets::Weight) => (self.typed(expr, Type::Number, names)?, "weight", true),
            None => return Ok(None),
        };
        require_no_circle(&formula, |law| {
            law.has_own_moment() || law.varies_with_assignment()
        })?;
        if formula.has_own_moment() || (!may_be_random && formula.varies_with_assignment()) {
            return Err(at.error(format!(
                "this {noun} cannot depend on the design that it defines"
            )));
        }
        let (members, word) = if level.is_clustered() {
            (Op::Clusters, "g in clusters")
        } else {
            (Op::Units, "k in units")
        };
        let is_whole = |domain: &Node| {
            domain.op == members && domain.args.iter().all(|set| set.op == Op::Units)
        };
        match argument {
            _ if formula.has(Traits::STAND_IN) => Ok(Some(formula)),
            Argument::ForEachMember if !is_whole(&formula.args[0]) => Err(at
                .error("chances must be given for each member")
                .help(format!("write `for {word}`"))),
            Argument::Shared if formula.ty == Type::Matrix => {
                Err(at.error("expected a chance or a vector of them, but this is a matrix"))
            }
            _ => Ok(Some(formula)),
        }
    }
}

fn named_moment(name: &Name, what: &str) -> Compiled<Moment> {
    let builtin = Builtin::named(&name.text, Applied::Round).next();
    match builtin.map(|builtin| &builtin.built_as) {
        Some(&BuiltAs::Called(Op::Moment(moment, _))) => Ok(moment),
        _ => Err(name
            .error(format!("`{}` does not take {what}", name.text))
            .help("`E`, `Var`, `Cov` and `Pr` do")),
    }
}
