//! Claims and their designs.

use std::sync::Arc;

use itertools::Itertools;

use super::binders::axis_of;
use super::draws::require_no_circle;
use super::state::{At, Compiled, Compiler, Environment};
use crate::input::limits;
use crate::language::builtins::{Applied, Builtin};
use crate::language::claim::{Claim, Clause, Design, Uses};
use crate::language::error::LanguageError;
use crate::language::syntax::{Binders, ClaimSyntax, ClauseSyntax, DataSyntax, Expr, Operator};
use crate::language::typed::{Formula, Node, Op, Quantity, Traits, Type};
use crate::table::AxisKind;

impl Compiler<'_> {
    pub fn claim(&mut self, syntax: &Arc<ClaimSyntax>, mut names: Environment) -> Compiled<Claim> {
        let (mut design, mut clauses, mut expect) = (Design::default(), Vec::new(), None);
        let (mut has_design, mut reals, mut outcome_range) = (false, Vec::new(), None);
        for (clause, site) in &syntax.clauses {
            let repeated = match clause {
                ClauseSyntax::Design(_) => std::mem::replace(&mut has_design, true),
                ClauseSyntax::Expect(expectation) => expect.replace(*expectation).is_some(),
                ClauseSyntax::Outcomes(range) => outcome_range
                    .replace(self.value_range(range, &names)?)
                    .is_some(),
                _ => false,
            };
            if repeated {
                return Err(LanguageError::new(
                    site.clone(),
                    "the claim already has a clause of this kind",
                ));
            }
            match clause {
                ClauseSyntax::For(binders) => {
                    for binder in &binders.list {
                        if self.formula(&binder.domain, &names)?.op == Op::Reals {
                            let at = At {
                                names: &names,
                                expr: &Expr::of_name(&binder.name),
                            };
                            let real =
                                self.make(Op::Real(reals.len()), vec![], Type::Number, at)?;
                            names.locals.push((binder.name.text.clone(), real.into()));
                            reals.push(binder.name.text.as_str().into());
                            continue;
                        }
                        let (variable, domain) = self.bind_endless(binder, &mut names)?;
                        if domain.is_random() {
                            let message = "a claim's `for` cannot run over something random";
                            return Err(binder.domain.error(message));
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
                _ => self.amend_design(&mut design, clause, &names)?,
            }
        }
        require_design_bound_first(&design, &clauses)?;
        let check = self.typed(&syntax.check, Type::Truth, &names)?;
        let steps = self.steps(&check, &syntax.check, &names)?;
        let site = syntax.name.site();
        if !has_design {
            design.drop_if_unread(
                clauses
                    .iter()
                    .map(Clause::formula)
                    .chain(&outcome_range)
                    .chain([&check]),
            );
        }
        Ok(Claim {
            syntax: Arc::clone(syntax),
            uses: Uses::of(&design, clauses.iter().map(Clause::formula).chain([&check])),
            reals,
            outcome_range,
            site,
            design,
            clauses,
            expect,
            check,
            steps,
        })
    }

    /// An expression of any type, with some names bound.
    pub fn formula_under(
        &mut self,
        binders: &Binders,
        expr: &Expr,
        mut names: Environment,
    ) -> Compiled<Formula> {
        for binder in &binders.list {
            self.bind_endless(binder, &mut names)?;
        }
        self.formula(expr, &names)
    }

    pub fn quantity(&mut self, syntax: &DataSyntax, names: &Environment) -> Compiled<Quantity> {
        let DataSyntax {
            name,
            domains,
            range,
        } = syntax;
        if Builtin::named(&name.text, Applied::Square).next().is_some() {
            return Err(name.error(format!("`{}` is built in, and cannot be `data`", name.text)));
        }
        if domains.len() > limits::INDICES {
            return Err(name.error(format!(
                "`data` has at most {} indices, the limit",
                limits::INDICES
            )));
        }
        let mut index = |expr: &Expr| {
            let domain = self.formula(expr, names)?;
            match axis_of(&domain) {
                Some(AxisKind::Integers) => {
                    Ok((AxisKind::Integers, self.value_range(expr, names)?))
                }
                Some(kind) if domain.args.iter().all(|set| set.op == Op::Units) => {
                    Ok((kind, domain))
                }
                _ => Err(expr
                    .error("an index runs over `units`, `blocks`, `clusters`, `arms` or a range")),
            }
        };
        Ok(Quantity {
            name: name.text.as_str().into(),
            indices: domains.iter().map(&mut index).try_collect()?,
            range: range
                .as_ref()
                .map(|range| self.value_range(range, names))
                .transpose()?,
            site: name.site(),
        })
    }

    /// A range that a table's sizes settle.
    fn value_range(&mut self, expr: &Expr, names: &Environment) -> Compiled<Formula> {
        let range = self.typed(expr, Type::Range, names)?;
        let sizes = Traits::WHOLE_TABLE
            | Traits::PARTIAL
            | Traits::BLOCKS
            | Traits::BLOCK_SIZES
            | Traits::CLUSTERS;
        if !range.free.is_empty() || !range.traits.within(sizes) {
            return Err(expr.error(
                "this range can use only numbers and the table's sizes, such as `n` and `r`",
            ));
        }
        Ok(range)
    }

    /// Applies a `design` or `given` clause.
    pub fn amend_design(
        &mut self,
        design: &mut Design,
        clause: &ClauseSyntax,
        names: &Environment,
    ) -> Compiled<()> {
        match clause {
            ClauseSyntax::Design(syntax) => {
                (design.kind, design.argument) =
                    (syntax.kind, self.design_argument(syntax, names)?);
            }
            ClauseSyntax::Given(expr) => {
                let mut event = self.typed(expr, Type::Truth, names)?;
                require_no_circle(&event, Node::has_own_moment)?;
                if let Some(earlier) = design.given.take() {
                    let expr = &earlier.written().joined(Operator::And, event.written());
                    event = self.make(
                        Op::And,
                        vec![earlier, event],
                        Type::Truth,
                        At { names, expr },
                    )?;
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
        let chain = check.as_written();
        let Op::Chain(relations) = &chain.op else {
            return Ok(vec![Arc::clone(check)]);
        };
        (relations.iter().zip(chain.args.windows(2)).enumerate())
            .map(|(step, (&relation, sides))| {
                let expr = &written.link(step);
                self.comparison(vec![relation], sides.to_vec(), At { names, expr })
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
        if formula.has(Traits::DESIGN | Traits::RANDOM) {
            let message = "this uses the design before the names in it are bound";
            return Err(formula.written().error(message));
        }
    }
    Ok(())
}
