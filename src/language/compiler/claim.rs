//! Claims and their designs.

use std::sync::Arc;

use super::state::{Compiled, Compiler, Environment};
use crate::language::claim::{Claim, Clause, Design};
use crate::language::error::LanguageError;
use crate::language::source::{Source, Span};
use crate::language::syntax::{ClaimSyntax, ClauseSyntax, Expr, Kind};
use crate::language::typed::{Formula, Op, Traits, Type};

impl Compiler<'_> {
    pub fn claim(&mut self, syntax: &Arc<ClaimSyntax>, mut names: Environment) -> Compiled<Claim> {
        let (mut design, mut clauses, mut expect) = (Design::default(), Vec::new(), None);
        let mut has_design = false;
        for (clause, span) in &syntax.clauses {
            let repeated = match clause {
                ClauseSyntax::Design(_) => std::mem::replace(&mut has_design, true),
                ClauseSyntax::Expect(expectation) => expect.replace(*expectation).is_some(),
                _ => false,
            };
            if repeated {
                return Err(names.error(*span, "the claim already has a clause of this kind"));
            }
            match clause {
                ClauseSyntax::For(binders) => {
                    for binder in &binders.list {
                        let (variable, domain) = self.bind(binder, &mut names)?;
                        if domain.is_random() {
                            let message = "a claim's `for` cannot run over something random";
                            return Err(names.error(binder.domain.span, message));
                        }
                        clauses.push(Clause::For(variable, domain));
                    }
                    if let Some(filter) = &binders.filter {
                        clauses.push(Clause::Assume(self.typed(filter, Type::Truth, &names)?));
                    }
                }
                ClauseSyntax::Assume(condition) => {
                    clauses.push(Clause::Assume(self.typed(
                        condition,
                        Type::Truth,
                        &names,
                    )?));
                }
                _ => self.amend_design(&mut design, clause, &names, *span)?,
            }
        }
        require_design_bound_first(&design, &clauses)?;
        let check = self.typed(&syntax.check, Type::Truth, &names)?;
        let steps = self.steps(&check, &syntax.check, &names)?;
        let site = names.source.at(syntax.name.span);
        Ok(Claim {
            syntax: Arc::clone(syntax),
            site,
            design,
            clauses,
            expect,
            check,
            steps,
        })
    }

    /// Applies a `design` or `given` clause.
    pub fn amend_design(
        &mut self,
        design: &mut Design,
        clause: &ClauseSyntax,
        names: &Environment,
        span: Span,
    ) -> Compiled<()> {
        match clause {
            ClauseSyntax::Design(syntax) => {
                (design.scheme, design.level) = (syntax.scheme, syntax.level);
                if let Some(expr) = &syntax.chance {
                    let chance = self.typed(expr, Type::Number, names)?;
                    if chance.has(Traits::DESIGN) {
                        return Err(names.error(
                            expr.span,
                            "this probability cannot depend on the design that it defines",
                        ));
                    }
                    design.chance = Some(chance);
                }
            }
            ClauseSyntax::Given(expr) => {
                let mut event = self.typed(expr, Type::Truth, names)?;
                if let Some(variable) = event.free.first() {
                    let message = format!(
                        "`given` cannot mention `{}`, which the claim's `for` binds",
                        variable.name
                    );
                    return Err(names
                        .error(expr.span, message)
                        .help("bind it inside: `given all(… for …)`"));
                }
                if let Some(earlier) = design.given.take() {
                    let shown = format!(
                        "{} and {}",
                        earlier.written().text(),
                        event.written().text()
                    );
                    let whole = Span {
                        start: 0,
                        end: shown.len(),
                    };
                    event = self.node(Op::And, vec![earlier, event], Type::Truth, names, span)?;
                    Arc::make_mut(&mut event).call = Some(Source::new("given", shown).at(whole));
                }
                design.given = Some(event);
            }
            _ => {}
        }
        Ok(())
    }

    fn steps(
        &mut self,
        check: &Formula,
        written: &Expr,
        names: &Environment,
    ) -> Compiled<Vec<Formula>> {
        let Op::Chain(relations) = &check.op else {
            return Ok(vec![Arc::clone(check)]);
        };
        let span_of = |step: usize| match &written.bare().kind {
            Kind::Chain(lines, _) => lines[step].span.to(lines[step + 1].span),
            _ => written.span,
        };
        (relations.iter().zip(check.args.windows(2)).enumerate())
            .map(|(step, (&relation, sides))| {
                self.node(
                    Op::Chain(vec![relation]),
                    sides.to_vec(),
                    Type::Truth,
                    names,
                    span_of(step),
                )
            })
            .collect()
    }
}

/// With `bernoulli(i/4)`, nothing may use the design before `i` is bound.
fn require_design_bound_first(design: &Design, clauses: &[Clause]) -> Compiled<()> {
    for formula in clauses[..design.bound_at(clauses)]
        .iter()
        .map(Clause::formula)
    {
        if formula.has(Traits::DESIGN) {
            let message = "this uses the design before the names in its probability are bound";
            return Err(LanguageError::new(formula.written().clone(), message));
        }
    }
    Ok(())
}
