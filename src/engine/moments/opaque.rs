//! Distributions and means of polynomials that moments cannot give: by convolution, or by a walk.

use super::Moments;
use crate::algebra::Exact;
use crate::budget::Limit;
use crate::engine::convolution::Convolution;
use crate::engine::space::{Frequencies, RandomPoly};
use crate::engine::walk::Walk;
use crate::evaluation::{Beyond, Evaluated};

impl Moments<'_> {
    pub fn of_opaque(self, polys: &[RandomPoly]) -> Evaluated<Vec<Exact>> {
        if self.space.layout.has_unknown_chances {
            return Err(Beyond::Grain.into());
        }
        let walk = self.walk(polys)?;
        match self.by_convolution(polys, &walk)? {
            Some(distributions) => distributions
                .iter()
                .map(|distribution| distribution.mean(self.meter))
                .collect(),
            None => walk.means(self.meter),
        }
    }

    pub fn distribution(self, poly: &RandomPoly) -> Evaluated<Frequencies> {
        let polys = std::slice::from_ref(poly);
        let walk = self.walk(polys)?;
        match self.by_convolution(polys, &walk)? {
            Some(mut distributions) => Ok(distributions.remove(0)),
            None => walk.distribution(self.meter),
        }
    }

    fn walk<'p>(self, polys: &'p [RandomPoly]) -> Evaluated<Walk<'p>>
    where
        Self: 'p,
    {
        if polys.iter().any(|poly| self.space.facts(poly).symbolic) {
            return Err(Beyond::Grain.into());
        }
        Ok(Walk::new(self.space, self.options, polys))
    }

    /// The distributions, if merging equal states beats the walk.
    fn by_convolution(
        self,
        polys: &[RandomPoly],
        walk: &Walk,
    ) -> Evaluated<Option<Vec<Frequencies>>> {
        self.meter.charge(1_200)?;
        let walkable = Limit::on_assignments(&walk.count, self.options.assignment_limit()).ok();
        let Some(states) =
            Convolution(*self).states(polys, walkable.filter(|_| walk.can_compile()))?
        else {
            return match walkable {
                Some(_) => Ok(None),
                None => Err(Limit::Convolution {
                    needed: walk.count.clone(),
                    allowed: self.options.assignment_limit(),
                }
                .into()),
            };
        };
        let image = |index: usize| {
            states
                .iter()
                .map(|(values, weight)| (values[index].clone(), weight.clone()))
                .collect()
        };
        Ok(Some(
            (0..polys.len())
                .map(|index| Frequencies::new(image(index)))
                .collect(),
        ))
    }
}
