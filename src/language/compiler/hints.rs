//! What to suggest when a name or its arguments do not fit.

use itertools::Itertools;

use super::state::{Compiler, Environment};
use crate::input::text::nearest;
use crate::language::builtins::{Applied, Builtin};
use crate::language::error::LanguageError;
use crate::language::source::Span;
use crate::language::syntax::{Expr, Name};

impl Compiler<'_> {
    /// The numbers of arguments that a name can take here.
    pub(super) fn arities(&self, name: &str, names: &Environment) -> Vec<usize> {
        let local = names
            .locals
            .iter()
            .filter(|(own, local)| own == name && local.value.is_some())
            .map(|_| 0);
        let builtin = Builtin::named(name, Applied::Round).map(|builtin| builtin.takes.len());
        let defined = (self.library.meanings(name, names.place))
            .map(|index| self.library.definitions[index].parameter_types.len());
        local
            .chain(builtin)
            .chain(defined)
            .sorted()
            .dedup()
            .collect()
    }

    pub(super) fn is_bare_name(&self, name: &str, names: &Environment) -> bool {
        self.arities(name, names).contains(&0)
    }

    pub(super) fn unknown(
        &self,
        name: &Name,
        arguments: &[Expr],
        names: &Environment,
    ) -> LanguageError {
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
        if self.library.find_data(word, names.place).is_some() {
            return names
                .error(name.span, format!("`{word}` is `data`"))
                .help(format!("write `{word}[…]`, with square brackets"));
        }
        if let Some((passed, _)) = names.local(word).and_then(|local| local.function.as_ref()) {
            return names.error(
                name.span,
                format!("`{word}` stands for `{passed}`, which needs arguments"),
            );
        }
        let error = names.error(name.span, format!("`{word}` is not defined"));
        if matches!(word, "sd" | "SD" | "SE" | "se") {
            return error.help("write the root of a variance, as in `sqrt(Var(x))`");
        }
        if matches!(word, "P" | "Prob") && !arguments.is_empty() {
            return error.help("did you mean `Pr`?");
        }
        let otherwise = [Applied::Square, Applied::For].map(|other| Builtin::named(word, other));
        if let Some(Builtin { example, .. }) = otherwise.into_iter().flatten().next() {
            return error.help(format!("write `{example}`"));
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
                    .chain(Builtin::with(Applied::Round).map(|builtin| builtin.name())),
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

/// The error for a name before `for`, with so many arguments, that is no such built-in.
pub fn no_such_fold(name: &Name, arguments: usize, names: &Environment) -> LanguageError {
    let word = name.text.as_str();
    let alike = Builtin::with(Applied::For)
        .filter(|builtin| builtin.takes.len() == arguments)
        .map(Builtin::name);
    let help = match (
        Builtin::named(word, Applied::For).next(),
        nearest(word, alike.clone()),
    ) {
        (Some(Builtin { example, .. }), _) => format!("write `{example}`"),
        _ if word == "mean" => "write `sum(x for k in c) / size(c)`".to_owned(),
        (None, Some(near)) => format!("did you mean `{near}`?"),
        (None, None) => format!("these do: `{}`", alike.format("`, `")),
    };
    let before = if arguments == 1 {
        ""
    } else {
        "two arguments before "
    };
    (names.error(name.span, format!("`{word}` does not take {before}`for`"))).help(help)
}

pub fn missing_star(name: &Name, argument: &Expr, names: &Environment) -> String {
    format!(
        "multiplication is always written: `{} * ({})`",
        name.text,
        names.text(argument.span)
    )
}

/// The text of `whole` with two of its parts exchanged.
pub fn swapped(first: Span, second: Span, names: &Environment, whole: Span) -> String {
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
