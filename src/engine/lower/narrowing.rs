//! Laying a design out without the arms that its `given` clause rules out for single members.
//!
//! The assignments that are dropped all make `given` false, and the others keep their proportions.
//! The clause is then lowered in full on what is left, so nothing rests on finding every such arm.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::lowerer::Lowerer;
use super::value::Lowered;
use crate::engine::space::Space;
use crate::evaluation::{Evaluated, Method, Stop};
use crate::language::typed::{Fold, Node, Op};

/// With no more assignments than this, a walk through all is as quick.
const FEW_ASSIGNMENTS: u32 = 1_000_000;

impl Lowerer<'_> {
    pub(super) fn narrow_to_given(&mut self) -> Evaluated<()> {
        let (design, layout) = (self.design, &self.space.layout);
        // A weight is checked on every assignment, and a moment inside `given` is over them all.
        let Some(event) = design.given.as_ref().filter(|event| {
            design.weight().is_none()
                && !event.has_own_moment()
                && !layout.is_fine
                && !layout.has_unknown_chances
                && (self.options.preferred == Some(Method::Narrowing)
                    || layout.assignments() > FEW_ASSIGNMENTS.into())
        }) else {
            return Ok(());
        };
        let mut ruled_out = FxHashSet::default();
        // Any other stop will come again, in its turn.
        if let Err(limit @ Stop::Limit(_)) = self.rule_out(event, &mut ruled_out) {
            return Err(limit);
        }
        if !ruled_out.is_empty() {
            self.meter.charge(self.table.units() as u64)?;
            let layout = self.space.layout.without(&ruled_out);
            self.space = Space::new(layout.ok_or_else(Stop::nothing_given)?);
            self.memo.forget_design();
            self.options.progress.record(Method::Narrowing);
        }
        Ok(())
    }

    /// Goes through the conditions that `and` and `all` join, in the order that they are read. It
    /// breaks at one that may be undefined, since a later one must not hide that.
    fn rule_out(
        &mut self,
        condition: &Node,
        ruled_out: &mut FxHashSet<(usize, usize)>,
    ) -> Evaluated<ControlFlow<()>> {
        let is_plain_all =
            condition.op == Op::Fold(Fold::All) && !condition.fold_parts().1.is_random();
        if is_plain_all {
            let (_, filter, body) = condition.fold_parts();
            return self.for_each(
                condition,
                0,
                &mut |this| match this.number(filter)?.is_zero() {
                    true => Ok(ControlFlow::Continue(())),
                    false => this.rule_out(body, ruled_out),
                },
            );
        }
        if condition.op == Op::And {
            return match self.rule_out(&condition.args[0], ruled_out)? {
                ControlFlow::Continue(()) => self.rule_out(&condition.args[1], ruled_out),
                stopped => Ok(stopped),
            };
        }
        Ok(match self.lower(condition)? {
            Lowered::Random(truth) if truth.hazards.is_empty() => {
                ruled_out.extend(self.space.ruled_out_by(&truth.poly));
                ControlFlow::Continue(())
            }
            truth if truth.settled()? == Some(true) => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        })
    }
}
