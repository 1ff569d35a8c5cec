//! Names applied to arguments: definitions, built-ins, `data`, and functions passed as arguments.

use std::sync::Arc;

use itertools::Itertools;

use super::hints::{missing_star, swapped};
use super::state::{At, Compiled, Compiler, Environment, Local};
use crate::input::text::counted;
use crate::language::builtins::{Applied, BuiltAs, Builtin};
use crate::language::library::Place;
use crate::language::syntax::{Expr, Kind, Name};
use crate::language::typed::{Formula, Op, Traits, Type};
use crate::table::AxisKind;

impl Compiler<'_> {
    pub(super) fn call(&mut self, name: &Name, arguments: &[Expr], at: At) -> Compiled<Formula> {
        let (names, local) = (at.names, at.names.local(&name.text));
        let value = local.and_then(|local| local.value.as_ref());
        if let (Some(value), []) = (value, arguments) {
            return Ok(Arc::clone(value));
        }
        if value.is_some_and(|value| matches!(value.op, Op::Parameter(_) | Op::Pending)) {
            let args = arguments
                .iter()
                .map(|argument| self.argument(argument, names))
                .filter_map_ok(|local| local.value)
                .try_collect()?;
            return self.pending(args, at);
        }
        if local.is_none()
            && names.open_draw.is_some()
            && let Some(entry) = self.entry_of_draw(name, arguments, &[], at)?
        {
            return Ok(entry);
        }
        // A parameter that has a value does not hide a function of its name, as `z` does not hide `z(c)`.
        let passed = local
            .and_then(|local| local.function.as_ref())
            .filter(|_| !arguments.is_empty());
        if (local.is_none() || value.is_some())
            && let Some(found) = self.function(&name.text, names.place, name, arguments, at)?
        {
            return Ok(found);
        }
        match passed {
            Some(function) => self.passed(function, name, arguments, at),
            None => Err(self.unknown(name, arguments, names)),
        }
    }

    /// Applies a function that was passed as an argument, under the parameter's `name`.
    fn passed(
        &mut self,
        (word, place): &(String, Place),
        name: &Name,
        arguments: &[Expr],
        at: At,
    ) -> Compiled<Formula> {
        if let Some(found) = self.function(word, *place, name, arguments, at)? {
            return Ok(found);
        }
        if let Some(draw) = self.find_draw(name, word, *place, 0)? {
            return self.mention(draw, name, &[], arguments, at);
        }
        self.array(word, *place, name, arguments, at)?
            .ok_or_else(|| {
                at.error(format!(
                    "`{}` stands for `{word}`, which does not take {}",
                    name.text,
                    counted(arguments.len(), "argument")
                ))
            })
    }

    /// Applies what `word` means with round brackets at a place, if anything.
    fn function(
        &mut self,
        word: &str,
        place: Place,
        name: &Name,
        arguments: &[Expr],
        at: At,
    ) -> Compiled<Option<Formula>> {
        if let Some(definition) = self.library.find(word, arguments.len(), place) {
            match self.draw_syntax(definition) {
                Some(_) => self.mention(definition, name, arguments, &[], at).map(Some),
                None => self.instance(definition, name, arguments, at).map(Some),
            }
        } else if let Some(builtin) = Builtin::find(word, Applied::Round, arguments.len()) {
            self.builtin(builtin, name, arguments, at).map(Some)
        } else {
            Ok(None)
        }
    }

    /// Indexes `y`, `T`, `Y` or `data`, if `word` is one of those with so many indices.
    fn array(
        &mut self,
        word: &str,
        place: Place,
        name: &Name,
        indices: &[Expr],
        at: At,
    ) -> Compiled<Option<Formula>> {
        if let Some(builtin) = Builtin::find(word, Applied::Square, indices.len()) {
            return self.builtin(builtin, name, indices, at).map(Some);
        }
        let Some(quantity) = self
            .library
            .find_data(word, place)
            .filter(|quantity| quantity.indices.len() == indices.len())
        else {
            return Ok(None);
        };
        let takes = quantity.indices.iter().map(|(kind, _)| match kind {
            AxisKind::Units => Type::Unit,
            AxisKind::Blocks | AxisKind::Clusters => Type::Set,
            AxisKind::Arms => Type::Arm,
            AxisKind::Integers => Type::Number,
        });
        let args = self.arguments(name, indices, &takes.collect_vec(), at)?;
        self.make(Op::Datum(Arc::clone(quantity)), args, Type::Number, at)
            .map(Some)
    }

    pub(super) fn index(&mut self, name: &Name, indices: &[Expr], at: At) -> Compiled<Formula> {
        if let Some(entry) = self.entry_of_draw(name, &[], indices, at)? {
            return Ok(entry);
        }
        let (names, word) = (at.names, name.text.as_str());
        let local = names.local(word);
        let builtin = Builtin::named(word, Applied::Square).next();
        let is_builtin = builtin.is_some_and(|builtin| builtin.takes.len() == indices.len());
        let value = match local {
            Some(local) => local.value.clone(),
            None if self
                .library
                .find(word, 0, names.place)
                .is_some_and(|found| self.draw_syntax(found).is_none()) =>
            {
                Some(self.call(
                    name,
                    &[],
                    At {
                        names,
                        expr: &Expr::of_name(name),
                    },
                )?)
            }
            None => None,
        };
        // Only a vector or a function hides `y`, `T`, `Y` or `data`: a number cannot be what is indexed.
        let may_have_entries = |value: &Formula| {
            value.ty.has_entries() || (value.has(Traits::STAND_IN) && !is_builtin)
        };
        if let Some(vector) = value.filter(may_have_entries) {
            return self.indexed(vector, indices, at);
        }
        let passed =
            local.and_then(|local| Some((local.function.as_ref()?, local.value.is_some())));
        if let Some((function, false)) = passed {
            return self.passed(function, name, indices, at);
        }
        if let Some(found) = self.array(word, names.place, name, indices, at)? {
            return Ok(found);
        }
        if let Some((function, _)) = passed {
            return self.passed(function, name, indices, at);
        }
        Err(match (builtin, self.library.find_data(word, names.place)) {
            (Some(Builtin { example, .. }), _) => at.error(format!("`{word}` is written `{example}`"))
                .help("`y[k, s]` is a potential outcome and `Y[k]` an observed one; a unit knows its block"),
            (_, Some(quantity)) => {
                let domains = quantity.indices.iter().map(|(_, domain)| domain.written().text()).join(", ");
                at.error(format!("`{word}` is declared as `{word}[{domains}]`, and takes an index for each"))
            }
            _ if self.arities(word, names).is_empty() => name.error(format!("`{word}` is not defined"))
                .help(format!("declare a covariate first, as in `data {word}[units]`")),
            _ => name.error(format!("`{word}` does not take square brackets"))
                .help(format!("only `y`, `T`, `Y`, `data` and vectors do; write `{word}(…)`")),
        })
    }

    fn builtin(
        &mut self,
        builtin: &Builtin,
        name: &Name,
        arguments: &[Expr],
        at: At,
    ) -> Compiled<Formula> {
        match &builtin.built_as {
            &BuiltAs::Called(Op::Moment(moment, _)) => self.moment(moment, arguments, &[], at),
            BuiltAs::Called(Op::Observed) => {
                let (args, ty) = self.alike(arguments, Type::Unknown, at.names)?;
                let ty = if ty.has_entries() { Type::Number } else { ty };
                self.entrywise(&args, at, &|this, args| {
                    this.make(Op::Observed, args, ty, at)
                })
            }
            BuiltAs::Called(Op::Size) => {
                let value = self.formula(&arguments[0], at.names)?;
                if value.ty.has_entries() {
                    let length = self.length(&[&value], at)?;
                    // A length is never random, so it reads no entry of a random vector.
                    return match value.is_random() {
                        true => Ok(length),
                        false => self.requiring(&[value], length, at),
                    };
                }
                let may_be_a_vector = value.ty == Type::Number && value.has(Traits::STAND_IN);
                if !may_be_a_vector && !matches!(value.ty, Type::Arms | Type::Blocks) {
                    self.check_arguments(
                        name,
                        arguments,
                        &[Some(Arc::clone(&value))],
                        builtin.takes,
                        at,
                    )?;
                }
                self.make(Op::Size, vec![value], Type::Number, at)
            }
            BuiltAs::Called(op) | BuiltAs::Indexed(op) => {
                let args = self.arguments(name, arguments, builtin.takes, at)?;
                self.make(op.clone(), args, builtin.gives, at)
            }
            BuiltAs::Derived(function) => {
                let args = self.arguments(name, arguments, builtin.takes, at)?;
                self.derived(*function, &args, at)
            }
            BuiltAs::Folded(_) | BuiltAs::Sorted(_) => Err(self.unknown(name, arguments, at.names)),
        }
    }

    /// What a definition is passed: a value or, for a bare name that takes arguments, a function.
    fn argument(&mut self, expr: &Expr, names: &Environment) -> Compiled<Local> {
        let (Kind::Call(name, _), []) = (&expr.kind, expr.kind.children().as_slice()) else {
            return self.formula(expr, names).map(Local::from);
        };
        if let Some(local) = names.local(&name.text) {
            return Ok(local.clone());
        }
        if names
            .open_draw
            .as_ref()
            .is_some_and(|open| *open.draw.name == name.text)
        {
            let message = format!(
                "the draw `{}` cannot be an argument in its own law, which could make a circle",
                name.text
            );
            return Err(name.error(message).help("pass one of its earlier entries"));
        }
        let arities = self.arities(&name.text, names);
        let found = self.library.find(&name.text, 0, names.place);
        let is_data = self.library.find_data(&name.text, names.place).is_some();
        // The bare name of a draw is no value if it takes an index, or if `data` hides it.
        let is_indexed = found
            .and_then(|found| self.draw_syntax(found))
            .is_some_and(|draw| draw.place().is_some() || is_data);
        let is_array =
            Builtin::named(&name.text, Applied::Square).next().is_some() || is_data || is_indexed;
        let function = (is_array || arities.iter().any(|&arity| arity > 0))
            .then(|| (name.text.clone(), names.place));
        let value = (function.is_none() || (arities.contains(&0) && !is_indexed))
            .then(|| self.formula(expr, names))
            .transpose()?;
        Ok(Local { value, function })
    }

    /// A definition's body, with the arguments written in place of its parameters.
    fn instance(
        &mut self,
        index: usize,
        name: &Name,
        arguments: &[Expr],
        at: At,
    ) -> Compiled<Formula> {
        let definition = &self.library.definitions[index];
        let args: Vec<Local> = arguments
            .iter()
            .map(|expr| self.argument(expr, at.names))
            .try_collect()?;
        let values = args.iter().map(|arg| arg.value.clone()).collect_vec();
        for ((value, expr), &wanted) in values
            .iter()
            .zip(arguments)
            .zip(&definition.parameter_types)
        {
            // The body reads it as a value, so the name's own message says what is wrong.
            if value.is_none() && wanted != Type::Unknown {
                self.formula(expr, at.names)?;
            }
        }
        let identity = |arg: &Local| {
            (
                arg.value.as_ref().map(|value| Arc::as_ptr(value).addr()),
                arg.function.clone(),
            )
        };
        let key = (index, args.iter().map(identity).collect());
        // A body written for numbers may also suit vectors, and one for a set may suit `blocks`.
        let is_wider = |value: &Formula| value.ty.has_entries() || value.ty.is_list();
        let fit = self.check_arguments(name, arguments, &values, &definition.parameter_types, at);
        if !values.iter().flatten().any(is_wider) {
            fit.clone()?;
        }
        let mut body = match self.instances.get(&key) {
            Some((_, body)) => Arc::clone(body),
            None => {
                let mut inner = Environment::new(definition.place);
                let parameters = definition
                    .syntax
                    .parameters
                    .iter()
                    .map(|name| name.text.clone());
                inner.locals = parameters.zip(args.iter().cloned()).collect();
                let is_list = values.iter().flatten().any(|value| value.ty.is_list());
                let written = &definition.syntax.body;
                let body = (self.with_members_by_value(written, &inner, at))
                    .and_then(|body| body.map_or_else(|| self.formula(written, &inner), Ok))
                    .map_err(|error| fit.err().filter(|_| is_list).unwrap_or(error))?;
                self.instances.insert(key, (args, Arc::clone(&body)));
                body
            }
        };
        self.count_part(body.parts, at)?;
        Arc::make_mut(&mut body).call = Some(at.expr.clone());
        Ok(body)
    }

    pub(super) fn arguments(
        &mut self,
        name: &Name,
        arguments: &[Expr],
        takes: &[Type],
        at: At,
    ) -> Compiled<Vec<Formula>> {
        let args: Vec<Formula> = arguments
            .iter()
            .map(|expr| self.formula(expr, at.names))
            .try_collect()?;
        self.check_arguments(
            name,
            arguments,
            &args.iter().cloned().map(Some).collect_vec(),
            takes,
            at,
        )?;
        Ok(args)
    }

    /// A function has no value, and is checked where the body applies it.
    fn check_arguments(
        &mut self,
        name: &Name,
        arguments: &[Expr],
        values: &[Option<Formula>],
        takes: &[Type],
        at: At,
    ) -> Compiled<()> {
        for ((value, expr), &wanted) in values.iter().zip(arguments).zip(takes) {
            let Some(Err(error)) = value
                .as_ref()
                .map(|value| self.require(value, wanted, expr))
            else {
                continue;
            };
            let mut types = values
                .iter()
                .map(|value| {
                    value
                        .as_ref()
                        .map_or(Type::Unknown, |value| self.type_of(value))
                })
                .collect_vec();
            if types == [Type::Number] && self.is_bare_name(&name.text, at.names) {
                return Err(error.help(missing_star(name, expr)));
            }
            for [first, second] in (0..values.len()).array_combinations() {
                types.swap(first, second);
                if types == takes {
                    let swapped = swapped(at.expr, first, second);
                    return Err(error.help(format!("these look swapped; write `{swapped}`")));
                }
                types.swap(first, second);
            }
            return Err(error);
        }
        Ok(())
    }
}
