//! Mentions of a `draw`, and drawn members as arguments.

use std::sync::Arc;

use itertools::Itertools;

use super::state::{At, Compiled, Compiler, Environment, Local, OpenDraw};
use crate::language::draw::DrawParts;
use crate::language::library::Place;
use crate::language::syntax::{DrawSyntax, Expr, Name};
use crate::language::typed::{Draw, Formula, Node, Op, Traits, Type, Variable};

impl<'a> Compiler<'a> {
    pub(super) fn draw_syntax(&self, definition: usize) -> Option<&'a DrawSyntax> {
        self.library.definitions[definition].syntax.draw()
    }

    /// The entry of a draw, if `name(arguments)[indices]` is one.
    pub(super) fn entry_of_draw(
        &mut self,
        name: &Name,
        arguments: &[Expr],
        indices: &[Expr],
        at: At,
    ) -> Compiled<Option<Formula>> {
        let local = at.names.local(&name.text);
        let (word, place) = match local.map(|local| &local.function) {
            Some(Some((word, place))) => (word, *place),
            Some(None)
                if local
                    .and_then(|local| local.value.as_ref())
                    .is_some_and(may_be_indexed) =>
            {
                return Ok(None);
            }
            _ => (&name.text, at.names.place),
        };
        if let Some(open) = at
            .names
            .open_draw
            .as_ref()
            .filter(|open| *open.draw.name == **word && open.draw.parameters == arguments.len())
        {
            return self.earlier(open, arguments, indices, at).map(Some);
        }
        let found = self.find_draw(name, word, place, arguments.len())?;
        found
            .map(|definition| self.mention(definition, name, arguments, indices, at))
            .transpose()
    }

    /// The draw that `word` means at a place, with so many arguments. `data` hides a draw of
    /// another file, so that using a file never changes what a column's name means.
    pub(super) fn find_draw(
        &self,
        name: &Name,
        word: &str,
        place: Place,
        arity: usize,
    ) -> Compiled<Option<usize>> {
        let found = self.library.find(word, arity, place);
        let found = found.filter(|&found| self.draw_syntax(found).is_some());
        let (Some(draw), Some(data), 0) = (found, self.library.find_data(word, place), arity)
        else {
            return Ok(found);
        };
        let declared = &self.library.definitions[draw];
        if declared.place.file == place.file
            || Arc::ptr_eq(&declared.syntax.name.source, &data.site.source)
        {
            return Err(name
                .error(format!("`{word}` is both a draw and `data`"))
                .help("give one of them another name"));
        }
        Ok(None)
    }

    pub(super) fn mention(
        &mut self,
        definition: usize,
        name: &Name,
        arguments: &[Expr],
        indices: &[Expr],
        at: At,
    ) -> Compiled<Formula> {
        let declared = &self.library.definitions[definition];
        let syntax = self.draw_syntax(definition).expect("asked only of a draw");
        if indices.len() != usize::from(syntax.place().is_some()) {
            let word = &name.text;
            return Err(match syntax.place() {
                None => at.error(format!(
                    "`{word}` is one draw, and takes no square brackets"
                )),
                Some(_) => at
                    .error(format!(
                        "`{word}` is a sequence of draws, and takes 1 index"
                    ))
                    .help("write the entry in square brackets, as in `[1]`"),
            });
        }
        let arguments = self.arguments(name, arguments, &declared.parameter_types, at)?;
        let mut inner = Environment::new(declared.place);
        let mut parameters = Vec::new();
        for ((parameter, value), &wanted) in declared
            .syntax
            .parameters
            .iter()
            .zip(&arguments)
            .zip(&declared.parameter_types)
        {
            let ty = if value.ty == Type::Unknown {
                wanted
            } else {
                value.ty
            };
            if !(ty.is_member() || matches!(ty, Type::Number | Type::Unknown)) {
                return Err(value.written().error(format!(
                    "a draw takes units, arms, blocks, clusters and whole numbers, but this is {}",
                    ty.described()
                )));
            }
            let (variable, mut formula) = self.name_for(&parameter.text, ty, at)?;
            // A stand-in goes in itself, so that the law can tell its type.
            if value.has(Traits::STAND_IN) {
                formula = Arc::clone(value);
            }
            inner.locals.push((parameter.text.clone(), formula.into()));
            parameters.push(variable);
        }
        let draw = Self::declared(definition, &declared.syntax.name, arguments.len(), syntax);
        let (law, own) = self.law(&draw, syntax, inner, at)?;
        let index = match indices {
            [index] => self.typed(index, own[0].ty, at.names)?,
            _ => self.ratio(1, 1, at)?,
        };
        let (gives, args) = (own[1].ty, [arguments, vec![index], law.to_vec()].concat());
        self.binding_node(
            Op::Drawn(draw),
            args,
            [parameters, own.to_vec()].concat(),
            gives,
            at,
        )
    }

    pub(super) fn declared(
        id: usize,
        name: &Name,
        parameters: usize,
        syntax: &DrawSyntax,
    ) -> Arc<Draw> {
        Arc::new(Draw {
            name: name.text.as_str().into(),
            id,
            parameters,
            is_sequence: syntax.place().is_some(),
            with_replacement: syntax.with_replacement,
        })
    }

    /// A draw's places, domain, filter and weight, and the names of its index and its member.
    /// `names` holds its parameters and nothing else.
    pub(super) fn law(
        &mut self,
        draw: &Arc<Draw>,
        syntax: &DrawSyntax,
        mut names: Environment,
        at: At,
    ) -> Compiled<([Formula; 4], [Variable; 2])> {
        let arguments = names
            .locals
            .iter()
            .filter_map(|(_, local)| local.value.clone())
            .collect();
        let one = self.ratio(1, 1, at)?;
        let (place, places) = match syntax.place() {
            Some(binder) => self.bind_endless(binder, &mut names)?,
            None => (
                self.fresh("", Type::Number, None),
                self.make(Op::Range, vec![Arc::clone(&one); 2], Type::Range, at)?,
            ),
        };
        let (member, domain) = self.bind(syntax.member(), &mut names)?;
        names.open_draw = Some(OpenDraw {
            draw: Arc::clone(draw),
            arguments,
            places: Arc::clone(&places),
            gives: member.ty,
        });
        let filter = match &syntax.binders.filter {
            Some(filter) => self.typed(filter, Type::Truth, &names)?,
            None => self.make(Op::Truth(true), vec![], Type::Truth, at)?,
        };
        let weight = match &syntax.weight {
            Some(weight) => self.typed(weight, Type::Number, &names)?,
            None => one,
        };
        for formula in [&filter, &weight] {
            require_earlier_outside_moments(draw, formula)?;
        }
        Ok(([places, domain, filter, weight], [place, member]))
    }

    fn earlier(
        &mut self,
        open: &OpenDraw,
        arguments: &[Expr],
        indices: &[Expr],
        at: At,
    ) -> Compiled<Formula> {
        let given: Vec<Formula> = arguments
            .iter()
            .map(|expr| self.formula(expr, at.names))
            .try_collect()?;
        let is_own = given
            .iter()
            .zip(&open.arguments)
            .all(|(a, b)| a.is_same_as(b));
        let ([index], true, true) = (indices, is_own, open.draw.is_sequence) else {
            let error = at.error(format!(
                "the draw `{}` reads itself, which is a circle",
                open.draw.name
            ));
            return Err(
                error.help("a sequence may read its earlier entries, with its own arguments")
            );
        };
        let ty = self
            .type_of(&open.places)
            .of_members()
            .unwrap_or(Type::Unknown);
        let index = self.typed(index, ty, at.names)?;
        let args = [given, vec![index, Arc::clone(&open.places)]].concat();
        self.make(Op::Earlier(Arc::clone(&open.draw)), args, open.gives, at)
    }

    fn name_for(&mut self, name: &str, ty: Type, at: At) -> Compiled<(Variable, Formula)> {
        let variable = self.fresh(name, ty, None);
        let formula = self.variable(&variable, at)?;
        Ok((variable, formula))
    }

    /// A definition's body with each drawn member passed by value, if a moment in it reads one.
    /// Written out in place, the member would be drawn again inside the moment.
    pub(super) fn with_members_by_value(
        &mut self,
        body: &Expr,
        names: &Environment,
        at: At,
    ) -> Compiled<Option<Formula>> {
        let (mut inner, mut passed) = (names.clone(), Vec::new());
        for (name, Local { value, .. }) in &mut inner.locals {
            if let Some(value) = value
                .as_mut()
                .filter(|value| value.ty.is_member() && value.varies_with_draws())
            {
                let (variable, formula) = self.name_for(name, value.ty, at)?;
                passed.push((variable, std::mem::replace(value, formula)));
            }
        }
        if passed.is_empty() {
            return Ok(None);
        }
        let mut body = self.formula(body, &inner)?;
        let mut is_needed = false;
        body.visit(&mut |node| {
            is_needed |=
                node.op.ends_randomness() && passed.iter().any(|(name, _)| node.depends_on(name));
            !is_needed
        });
        if !is_needed {
            return Ok(None);
        }
        for (variable, value) in passed {
            if body.ty.is_list()
                || super::binders::lengths_of(&body).any(|length| length.depends_on(&variable))
            {
                return Err(at.error(
                    "this list depends on a drawn member through a moment, which is not supported",
                ));
            }
            body = self.entrywise(&[body], at, &|this, mut body| {
                let (body, binds) = (body.remove(0), vec![variable.clone()]);
                let ty = body.ty;
                this.binding_node(Op::With, vec![Arc::clone(&value), body], binds, ty, at)
            })?;
        }
        Ok(Some(body))
    }
}

fn may_be_indexed(value: &Formula) -> bool {
    value.ty.has_entries() || value.has(Traits::STAND_IN)
}

/// A moment draws everything afresh, so in it the sequence has no earlier entry.
fn require_earlier_outside_moments(draw: &Draw, formula: &Node) -> Compiled<()> {
    let mut found = None;
    formula.visit(&mut |moment| {
        if moment.op.ends_randomness() {
            moment.visit(&mut |node| {
                if matches!(&node.op, Op::Earlier(other) if other.id == draw.id) {
                    found = Some(node);
                }
                node.has(Traits::DRAWS)
            });
        }
        moment.has(Traits::DRAWS) && !moment.op.ends_randomness()
    });
    match found {
        Some(node) => Err(node.site.error(format!(
            "the draw `{}` reads a moment of itself, which is a circle",
            draw.name
        ))),
        None => Ok(()),
    }
}

/// The values that a moment is given are drawn outside it. A law that has a moment of its own is
/// another law there than under the moment's design.
pub fn require_one_law(moment: &Node, at: At) -> Compiled<()> {
    match moment.draw_where(|entry| entry.law().iter().any(|part| part.has_own_moment())) {
        Some(draw) => Err(at.error(format!(
            "the law of the draw `{}` has a moment, so a moment that is given values cannot read it under another design",
            draw.name
        ))),
        None => Ok(()),
    }
}

/// Fails if a formula of the design reads a draw whose law is `circular`.
pub fn require_no_circle(formula: &Node, circular: impl Fn(&Node) -> bool) -> Compiled<()> {
    let is_circular = |parts: &DrawParts| parts.law().iter().any(|part| circular(part));
    match formula.draw_where(is_circular) {
        Some(draw) => Err(formula.written().error(format!(
            "the design reads the draw `{}`, which reads the design: that is a circle",
            draw.name
        ))),
        None => Ok(()),
    }
}
