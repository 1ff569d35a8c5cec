//! What the compiler keeps while it works, and the names that an expression can see.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::forms::Forms;
use crate::language::error::LanguageError;
use crate::language::library::{Library, Place};
use crate::language::syntax::Expr;
use crate::language::typed::{Draw, Formula, Type};

pub type Compiled<T> = Result<T, LanguageError>;

/// The names that an expression can see.
#[derive(Clone)]
pub struct Environment {
    pub(super) place: Place,
    /// Parameters and bound names, innermost last.
    pub(super) locals: Vec<(String, Local)>,
    pub(super) open_draw: Option<OpenDraw>,
}

/// The draw whose `if` and `by` are being compiled, which may read its earlier entries.
#[derive(Clone)]
pub struct OpenDraw {
    pub draw: Arc<Draw>,
    pub arguments: Vec<Formula>,
    pub places: Formula,
    pub gives: Type,
}

/// What a parameter or a bound name stands for. A name such as `D` can be both a value and a function.
#[derive(Clone)]
pub struct Local {
    pub value: Option<Formula>,
    /// A name that takes arguments, with the place whose meaning of it is meant.
    pub function: Option<(String, Place)>,
}

impl From<Formula> for Local {
    fn from(value: Formula) -> Self {
        Self {
            value: Some(value),
            function: None,
        }
    }
}

/// A definition with the identity of each argument: the address of its value, and its function.
pub type InstanceKey = (usize, Vec<(Option<usize>, Option<(String, Place)>)>);

impl Environment {
    pub fn new(place: Place) -> Self {
        Self {
            place,
            locals: Vec::new(),
            open_draw: None,
        }
    }

    pub(super) fn local(&self, name: &str) -> Option<&Local> {
        self.locals
            .iter()
            .rfind(|(local, _)| local == name)
            .map(|(_, local)| local)
    }
}

pub struct Compiler<'a> {
    pub(super) library: &'a Library,
    pub(super) forms: &'a mut Forms,
    /// Bodies already written out, by definition and the addresses of the arguments. The arguments
    /// are kept so that their addresses stay theirs.
    pub(super) instances: FxHashMap<InstanceKey, (Vec<Local>, Formula)>,
    /// What the definition being checked has so far required of its parameters.
    pub(super) inferred: Vec<Type>,
    pub(super) slots: usize,
    pub(super) depth: usize,
}

/// The written formula that new operations are blamed on, and the names that it can see.
#[derive(Clone, Copy)]
pub struct At<'n> {
    pub names: &'n Environment,
    pub expr: &'n Expr,
}

impl At<'_> {
    pub fn error(self, message: impl Into<String>) -> LanguageError {
        self.expr.error(message)
    }
}
