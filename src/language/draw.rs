//! The parts of a draw, and what a formula's randomness comes from.

use std::sync::Arc;

use super::typed::{Draw, Formula, Node, Op, Traits, Type, Variable};

/// Which entry of a draw an [`Op::Drawn`] or an [`Op::Earlier`] reads.
pub struct EntryParts<'n> {
    pub draw: &'n Arc<Draw>,
    pub arguments: &'n [Formula],
    pub index: &'n Formula,
    /// The domain of the index.
    pub places: &'n Formula,
}

/// The parts of an [`Op::Drawn`]. Arguments are passed by value, so that equal values give one
/// law: from `places` on, the formulas read no name but the three kinds that are bound here.
pub struct DrawParts<'n> {
    pub draw: &'n Arc<Draw>,
    pub arguments: &'n [Formula],
    pub index: &'n Formula,
    pub places: &'n Formula,
    pub domain: &'n Formula,
    pub filter: &'n Formula,
    pub weight: &'n Formula,
    pub parameters: &'n [Variable],
    pub place: &'n Variable,
    pub member: &'n Variable,
}

impl DrawParts<'_> {
    /// The formulas that say how it is drawn.
    pub fn law(&self) -> [&Formula; 4] {
        [self.places, self.domain, self.filter, self.weight]
    }
}

impl Node {
    pub fn entry_parts(&self) -> EntryParts<'_> {
        let (Op::Drawn(draw) | Op::Earlier(draw)) = &self.op else {
            unreachable!("asked only of an entry of a draw")
        };
        let (arguments, rest) = self.args.split_at(draw.parameters);
        EntryParts {
            draw,
            arguments,
            index: &rest[0],
            places: &rest[1],
        }
    }

    pub fn draw_parts(&self) -> DrawParts<'_> {
        let EntryParts {
            draw,
            arguments,
            index,
            places,
        } = self.entry_parts();
        let (law, (parameters, own)) = (
            &self.args[draw.parameters + 2..],
            self.binds.split_at(draw.parameters),
        );
        DrawParts {
            draw,
            arguments,
            index,
            places,
            domain: &law[0],
            filter: &law[1],
            weight: &law[2],
            parameters,
            place: &own[0],
            member: &own[1],
        }
    }

    /// The first part that its value varies with and that is `wanted`.
    pub fn random_part(&self, wanted: impl Fn(&Node) -> bool) -> Option<&Node> {
        let mut found = None;
        self.visit(&mut |node| {
            if found.is_none() && node.is_random() && wanted(node) {
                found = Some(node);
            }
            node.is_random()
        });
        found
    }

    /// A draw that its value may vary with, and whose mention is `wanted`.
    pub fn draw_where(&self, wanted: impl Fn(&DrawParts) -> bool) -> Option<&Arc<Draw>> {
        let is_wanted = |node: &Node| matches!(node.op, Op::Drawn(_)) && wanted(&node.draw_parts());
        let found = self
            .has(Traits::DRAWS)
            .then(|| self.random_part(is_wanted))??;
        Some(found.entry_parts().draw)
    }

    pub fn varies_with_draws(&self) -> bool {
        let is_entry = |node: &Node| matches!(node.op, Op::Drawn(_) | Op::Earlier(_));
        self.has(Traits::DRAWS) && self.random_part(is_entry).is_some()
    }

    /// Whether it may vary with the assignment. Anything random does, unless its arguments or a
    /// draw explain that.
    pub fn varies_with_assignment(&self) -> bool {
        let is_source = |node: &Node| match node.op {
            Op::Drawn(_) | Op::Earlier(_) => false,
            Op::Assigned | Op::Response | Op::Count | Op::Revealed => true,
            _ => !node.args.iter().any(|arg| arg.is_random()),
        };
        self.random_part(is_source).is_some()
    }

    /// Whether anything in it names an arm, counts the arms, or needs an assignment.
    pub fn reads_arms(&self) -> bool {
        let mut found = false;
        self.visit(&mut |node| {
            found |= matches!(node.ty, Type::Arm | Type::Arms)
                || matches!(
                    node.op,
                    Op::ArmCount | Op::Assignments | Op::Response | Op::HasOutcome | Op::Observed | Op::Revealed | Op::Under(_)
                )
                || matches!(&node.op, Op::Datum(data) if data.formulas().any(|part| part.reads_arms()));
            !found
        });
        found
    }
}
