//! What the assumptions so far say about the unknowns.

use std::rc::Rc;

use crate::algebra::{Exact, Region, Solutions, Statement};
use crate::budget::{Limit, Meter};
use crate::language::syntax::Expr;
use crate::language::typed::Node;

#[derive(Clone)]
pub struct Assumed {
    pub statements: Vec<Statement>,
    /// It holds every point that meets the statements.
    pub region: Rc<Region>,
    /// Whether the region's subspace holds no others.
    is_exact: bool,
    /// For a report: the assumption after which the subspace first held others.
    pub unused: Option<Expr>,
}

impl Assumed {
    pub fn nothing(region: Region) -> Self {
        Self {
            statements: Vec::new(),
            is_exact: !region.has_facts(),
            region: region.into(),
            unused: None,
        }
    }

    /// `None` if no point meets the assumptions with this one added.
    pub fn narrowed(&self, statement: Statement, meter: &Meter) -> Result<Option<Self>, Limit> {
        let mut narrower = self.clone();
        let region = Rc::make_mut(&mut narrower.region);
        for part in statement.into_parts() {
            match region.subspace.clone().solutions_of(&part, meter)? {
                Solutions::Empty => return Ok(None),
                Solutions::Affine(subspace) => region.narrow_to(subspace, meter)?,
                Solutions::Other => {
                    narrower.is_exact = false;
                    region.learn(&part, meter)?;
                }
            }
            narrower.statements.push(part);
        }
        Ok(Some(narrower))
    }

    /// Records the assumption that it was last narrowed by.
    pub fn after(mut self, condition: &Node) -> Self {
        if !self.is_exact {
            self.unused
                .get_or_insert_with(|| condition.written().clone());
        }
        self
    }

    pub fn holds_at(&self, point: &[Exact]) -> bool {
        self.region.contains(point)
            && self
                .statements
                .iter()
                .all(|statement| statement.holds_at(point))
    }

    /// A point that meets the assumptions, if one is easily found. Without one they may be contradictory.
    pub fn some_point(&self) -> Option<Vec<Exact>> {
        if self.is_exact {
            return Some(self.region.subspace.origin());
        }
        self.region.samples().find(|point| self.holds_at(point))
    }
}
