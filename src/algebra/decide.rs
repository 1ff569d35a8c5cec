//! Whether a statement holds throughout a subspace, for all real outcomes.

use itertools::Itertools;

use super::exact::Exact;
use super::poly::Poly;
use super::quadratic::{Least, least};
use super::region::Region;
use super::relation::Relation;
use super::statement::Statement;
use super::subspace::{Solutions, Subspace};
use crate::budget::{Limit, Meter};

pub enum Decision {
    Valid,
    /// It is false at this point of the subspace.
    FalseAt(Vec<Exact>),
    /// Beyond the algebra.
    Open,
}

/// Where a search should look for what the algebra left open.
#[derive(Debug, Default)]
pub struct Leads {
    pub subspaces: Vec<Subspace>,
    /// Assumptions that are more than a subspace.
    pub regions: Vec<Region>,
    pub points: Vec<Vec<Exact>>,
}

impl Leads {
    /// More than this many leads are mostly the same ones with units renamed.
    const MOST: usize = 8;

    pub fn add_subspace(&mut self, subspace: &Subspace) {
        if self.subspaces.len() < Self::MOST
            && !subspace.is_whole()
            && !self.subspaces.contains(subspace)
        {
            self.subspaces.push(subspace.clone());
        }
    }

    pub fn add_region(&mut self, region: &Region) {
        self.add_subspace(&region.subspace);
        if self.regions.len() < Self::MOST && region.has_facts() && !self.regions.contains(region) {
            self.regions.push(region.clone());
        }
    }

    pub fn add_point(&mut self, point: Vec<Exact>) {
        if self.points.len() < 2 * Self::MOST {
            self.points.push(point);
        }
    }
}

pub fn decide(
    statement: &Statement,
    within: &Subspace,
    leads: &mut Leads,
    meter: &Meter,
) -> Result<Decision, Limit> {
    match statement {
        Statement::Settled(true) => Ok(Decision::Valid),
        Statement::Settled(false) => Ok(Decision::FalseAt(within.origin())),
        Statement::Sign(poly, relation) => {
            let decision = decide_sign(
                within.restricted(poly, meter)?,
                *relation,
                within.dimension(),
                meter,
            )?;
            Ok(match decision {
                Decision::FalseAt(point) => Decision::FalseAt(within.projected(&point)),
                Decision::Open => {
                    leads.add_subspace(within);
                    Decision::Open
                }
                Decision::Valid => Decision::Valid,
            })
        }
        Statement::All(parts) => {
            let mut decision = Decision::Valid;
            for part in parts {
                match decide(part, within, leads, meter)? {
                    Decision::Valid => {}
                    Decision::Open => decision = Decision::Open,
                    refuted => return Ok(refuted),
                }
            }
            Ok(decision)
        }
        Statement::Any(parts) => decide_any(parts, within, leads, meter),
    }
}

/// An alternative that fails only on a subspace leaves the others to be shown there.
fn decide_any(
    parts: &[Statement],
    within: &Subspace,
    leads: &mut Leads,
    meter: &Meter,
) -> Result<Decision, Limit> {
    let (mut narrowed, mut others) = (within.clone(), Vec::new());
    for part in parts {
        match narrowed.clone().solutions_of(&part.negated(), meter)? {
            Solutions::Empty => return Ok(Decision::Valid),
            Solutions::Affine(subspace) => narrowed = subspace,
            Solutions::Other => others.push(part),
        }
    }
    let mut points = vec![narrowed.origin()];
    for part in &others {
        match decide(part, &narrowed, leads, meter)? {
            Decision::Valid => return Ok(Decision::Valid),
            Decision::FalseAt(point) => points.push(point),
            Decision::Open => {}
        }
        // An alternative such as `a == b` is true only on a subspace, where a converse may fail.
        if let Solutions::Affine(subspace) = narrowed.clone().solutions_of(part, meter)? {
            leads.add_subspace(&subspace);
        }
    }
    leads.add_subspace(&narrowed);
    let refutation = points
        .into_iter()
        .find(|point| parts.iter().all(|part| !part.holds_at(point)));
    Ok(refutation.map_or(Decision::Open, Decision::FalseAt))
}

fn decide_sign(
    poly: Poly<Exact>,
    relation: Relation,
    dimension: usize,
    meter: &Meter,
) -> Result<Decision, Limit> {
    if let Some(constant) = poly.as_constant() {
        return Ok(if relation.accepts(constant.sign()) {
            Decision::Valid
        } else {
            Decision::FalseAt(vec![Exact::ZERO; dimension])
        });
    }
    Ok(match relation {
        Relation::Equal => Decision::FalseAt(nonzero_point(&poly, dimension, meter)?),
        _ if poly.degree() > 2 => Decision::Open,
        Relation::Less | Relation::AtMost => {
            decide_sign(poly.negated(), relation.mirrored(), dimension, meter)?
        }
        Relation::Greater | Relation::AtLeast => match least(&poly, dimension, meter)? {
            Least::Attained { value, .. } if relation.accepts(value.sign()) => Decision::Valid,
            Least::Attained { point, .. } | Least::Unbounded(point) => Decision::FalseAt(point),
        },
        Relation::Unequal if poly.degree() == 1 => {
            Decision::FalseAt(Subspace::whole(dimension).solving(&poly, meter)?.origin())
        }
        // A quadratic that changes sign has a real zero, but perhaps no rational one to show.
        Relation::Unequal => match (
            least(&poly, dimension, meter)?,
            least(&poly.negated(), dimension, meter)?,
        ) {
            (Least::Attained { value, point, .. }, _)
            | (_, Least::Attained { value, point, .. })
                if value.sign().is_ge() =>
            {
                if value.is_zero() {
                    Decision::FalseAt(point)
                } else {
                    Decision::Valid
                }
            }
            _ => Decision::Open,
        },
    })
}

/// A point of small integers, mostly zeros, at which a polynomial that is not zero has a value that is not.
fn nonzero_point(poly: &Poly<Exact>, dimension: usize, meter: &Meter) -> Result<Vec<Exact>, Limit> {
    let supports = poly
        .terms()
        .iter()
        .map(|(monomial, _)| monomial.iter().copied().dedup().collect_vec());
    let support = supports.min_by_key(Vec::len).unwrap_or_default();
    let within_support = poly
        .terms()
        .iter()
        .filter(|(monomial, _)| monomial.iter().all(|variable| support.contains(variable)));
    let (mut rest, mut point) = (
        Poly::from_terms(within_support.cloned().collect()),
        vec![Exact::ZERO; dimension],
    );
    for variable in support {
        // At most as many values as the degree can make what is left vanish.
        for value in (1i64..).flat_map(|size| [size, -size]).map(Exact::from) {
            let fixed = rest.substituted(meter, |other| {
                Ok(if other == variable {
                    Poly::constant(value.clone())
                } else {
                    Poly::variable(other)
                })
            })?;
            if !fixed.is_zero() {
                (rest, point[variable as usize]) = (fixed, value);
                break;
            }
        }
    }
    Ok(point)
}
