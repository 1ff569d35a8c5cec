//! Names applied to arguments, and what to suggest when they do not fit.

use std::sync::Arc;

use itertools::Itertools;

use super::builtins::{Builtin, CALLED, FOLDS, INDEXED, NO_SQUARE_ROOT};
use super::state::{Compiled, Compiler, Environment};
use crate::input::text::{counted, nearest};
use crate::language::error::LanguageError;
use crate::language::source::Span;
use crate::language::syntax::{Expr, Name};
use crate::language::typed::{Condition, Formula, Op, Type};

impl Compiler<'_> {
    pub(super) fn call(
        &mut self,
        name: &Name,
        arguments: &[Expr],
        names: &Environment,
        span: Span,
    ) -> Compiled<Formula> {
        let local = names
            .locals
            .iter()
            .rev()
            .find(|(local, _)| *local == name.text);
        if let (Some((_, formula)), []) = (local, arguments) {
            return Ok(Arc::clone(formula));
        }
        let defined = self.library.find(&name.text, arguments.len(), names.place);
        let builtin = (CALLED.iter())
            .find(|builtin| builtin.name == name.text && builtin.takes.len() == arguments.len());
        match (defined, builtin) {
            (Some(definition), _) => self.instance(definition, name, arguments, names, span),
            (None, Some(builtin)) => self.builtin(builtin, name, arguments, names, span),
            (None, None) => Err(self.unknown(name, arguments, names)),
        }
    }

    pub(super) fn index(
        &mut self,
        name: &Name,
        indices: &[Expr],
        names: &Environment,
        span: Span,
    ) -> Compiled<Formula> {
        match INDEXED.iter().find(|(builtin, _)| builtin.name == name.text) {
            Some((builtin, _)) if builtin.takes.len() == indices.len() => {
                self.builtin(builtin, name, indices, names, span)
            }
            Some((_, example)) => Err(names
                .error(span, format!("`{}` is written `{example}`", name.text))
                .help("`y[k, s]` is a potential outcome and `Y[k]` an observed one; a unit knows its block")),
            None => Err(names
                .error(name.span, format!("`{}` does not take square brackets", name.text))
                .help(format!("only `y`, `T` and `Y` do; write `{}(…)`", name.text))),
        }
    }

    pub(super) fn conditional(
        &mut self,
        name: &Name,
        arguments: &[Expr],
        conditions: &[Expr],
        names: &Environment,
        span: Span,
    ) -> Compiled<Formula> {
        let found = CALLED.iter().find(|builtin| builtin.name == name.text);
        let Some(Builtin {
            op: Op::Moment(moment, _),
            takes,
            ..
        }) = found
        else {
            let error = names.error(
                name.span,
                format!("`{}` does not take a condition after `|`", name.text),
            );
            return Err(error.help("`E`, `Var`, `Cov` and `Pr` do"));
        };
        if takes.len() != arguments.len() {
            let message = format!(
                "`{}` takes {} before `|`",
                name.text,
                counted(takes.len(), "argument")
            );
            return Err(names.error(span, message));
        }
        let mut args = self.arguments(name, arguments, takes, names, span)?;
        let mut condition = Condition::Values;
        for expr in conditions {
            let formula = self.formula(expr, names)?;
            match (self.type_of(&formula), conditions.len()) {
                (Type::Truth, 1) => condition = Condition::Event,
                (Type::Unknown, 1) => {}
                (Type::Truth, _) => {
                    let error = names.error(expr.span, "an event must be the only condition");
                    return Err(error.help("join events with `and`"));
                }
                _ => self.require(&formula, Type::Number, names, expr.span)?,
            }
            args.push(formula);
        }
        self.node(
            Op::Moment(*moment, condition),
            args,
            Type::Number,
            names,
            span,
        )
    }

    fn builtin(
        &mut self,
        builtin: &Builtin,
        name: &Name,
        arguments: &[Expr],
        names: &Environment,
        span: Span,
    ) -> Compiled<Formula> {
        let (args, ty) = match builtin.gives {
            Type::Unknown => self.alike(arguments, Type::Unknown, names)?,
            gives => (
                self.arguments(name, arguments, builtin.takes, names, span)?,
                gives,
            ),
        };
        self.node(builtin.op.clone(), args, ty, names, span)
    }

    /// A definition's body, with the arguments written in place of its parameters.
    fn instance(
        &mut self,
        index: usize,
        name: &Name,
        arguments: &[Expr],
        names: &Environment,
        span: Span,
    ) -> Compiled<Formula> {
        let definition = &self.library.definitions[index];
        let args = self.arguments(name, arguments, &definition.parameter_types, names, span)?;
        let key = (
            index,
            args.iter().map(|arg| Arc::as_ptr(arg).addr()).collect(),
        );
        let mut body = match self.instances.get(&key) {
            Some((_, body)) => Arc::clone(body),
            None => {
                let mut inner = Environment::new(&definition.source, definition.place);
                let parameters = definition
                    .syntax
                    .parameters
                    .iter()
                    .map(|name| name.text.clone());
                inner.locals = parameters.zip(args.iter().cloned()).collect();
                let body = self.formula(&definition.syntax.body, &inner)?;
                self.instances.insert(key, (args, Arc::clone(&body)));
                body
            }
        };
        self.count_part(body.parts, names, span)?;
        Arc::make_mut(&mut body).call = Some(names.source.at(span));
        Ok(body)
    }

    fn arguments(
        &mut self,
        name: &Name,
        arguments: &[Expr],
        takes: &[Type],
        names: &Environment,
        span: Span,
    ) -> Compiled<Vec<Formula>> {
        let args: Vec<Formula> = arguments
            .iter()
            .map(|expr| self.formula(expr, names))
            .collect::<Compiled<_>>()?;
        for ((arg, expr), &wanted) in args.iter().zip(arguments).zip(takes) {
            let Err(error) = self.require(arg, wanted, names, expr.span) else {
                continue;
            };
            let mut types: Vec<Type> = args.iter().map(|arg| self.type_of(arg)).collect();
            if types == [Type::Number] && self.is_bare_name(&name.text, names) {
                return Err(error.help(missing_star(name, expr, names)));
            }
            for [first, second] in (0..args.len()).array_combinations() {
                types.swap(first, second);
                if types == takes {
                    let swapped =
                        swapped(arguments[first].span, arguments[second].span, names, span);
                    return Err(error.help(format!("these look swapped; write `{swapped}`")));
                }
                types.swap(first, second);
            }
            return Err(error);
        }
        Ok(args)
    }

    /// The numbers of arguments that a name can take here.
    fn arities(&self, name: &str, names: &Environment) -> Vec<usize> {
        let local = names
            .locals
            .iter()
            .filter(|(local, _)| local == name)
            .map(|_| 0);
        let builtin = CALLED
            .iter()
            .filter(|builtin| builtin.name == name)
            .map(|builtin| builtin.takes.len());
        let defined = (self.library.meanings(name, names.place))
            .map(|index| self.library.definitions[index].parameter_types.len());
        local
            .chain(builtin)
            .chain(defined)
            .sorted()
            .dedup()
            .collect()
    }

    fn is_bare_name(&self, name: &str, names: &Environment) -> bool {
        self.arities(name, names).contains(&0)
    }

    fn unknown(&self, name: &Name, arguments: &[Expr], names: &Environment) -> LanguageError {
        let word = name.text.as_str();
        let arities = self.arities(word, names);
        if let ([0], [argument]) = (arities.as_slice(), arguments) {
            let error = names.error(name.span, format!("`{word}` is a value, not a function"));
            return error.help(missing_star(name, argument, names));
        }
        if !arities.is_empty() {
            let noun = if arities == [1] {
                "argument"
            } else {
                "arguments"
            };
            let message = format!(
                "`{word}` takes {} {noun}, not {}",
                arities.iter().join(" or "),
                arguments.len()
            );
            let error = names.error(name.span, message);
            return match arguments {
                [argument] if arities.contains(&0) => {
                    error.help(missing_star(name, argument, names))
                }
                _ => error,
            };
        }
        let error = names.error(name.span, format!("`{word}` is not defined"));
        if matches!(word, "sqrt" | "sd" | "SD" | "SE" | "se") {
            return error.help(NO_SQUARE_ROOT);
        }
        if matches!(word, "P" | "Prob") && !arguments.is_empty() {
            return error.help("did you mean `Pr`?");
        }
        if let Some((_, example)) = INDEXED.iter().find(|(builtin, _)| builtin.name == word) {
            return error.help(format!("write `{example}`"));
        }
        if FOLDS.iter().any(|(fold, ..)| *fold == word) {
            return error.help(format!("write `{word}(x for k in units)`"));
        }
        let visible = self.library.visible(names.place);
        let defined = visible
            .iter()
            .map(|&index| self.library.definitions[index].syntax.name.text.as_str());
        let local = names.locals.iter().map(|(local, _)| local.as_str());
        let mut splits = word
            .char_indices()
            .skip(1)
            .take(40)
            .map(|(cut, _)| word.split_at(cut));
        let product =
            splits.find(|(a, b)| self.is_bare_name(a, names) && !self.arities(b, names).is_empty());
        match (
            product,
            nearest(
                word,
                defined
                    .chain(local)
                    .chain(CALLED.iter().map(|builtin| builtin.name)),
            ),
        ) {
            (Some((a, b)), _) => {
                error.help(format!("multiplication is always written: `{a} * {b}`"))
            }
            (None, Some(near)) => error.help(format!("did you mean `{near}`?")),
            (None, None) => {
                error.help("a name is defined by `let` or bound by `for` before it is used")
            }
        }
    }
}

fn missing_star(name: &Name, argument: &Expr, names: &Environment) -> String {
    format!(
        "multiplication is always written: `{} * ({})`",
        name.text,
        names.text(argument.span)
    )
}

/// The text of `whole` with two of its parts exchanged.
fn swapped(first: Span, second: Span, names: &Environment, whole: Span) -> String {
    let text = &names.source.text;
    let parts = [
        whole.start..first.start,
        second.range(),
        first.end..second.start,
        first.range(),
        second.end..whole.end,
    ];
    parts.map(|part| &text[part]).concat()
}
