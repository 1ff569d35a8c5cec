//! What a formula is lowered to.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::{Exact, Scalar};
use crate::engine::space::RandomPoly;
use crate::evaluation::{Evaluated, Stop, UndefinedAt};

/// Truth values are 1 and 0, and units, arms and sets are their indices.
#[derive(Debug, Clone)]
pub enum Lowered {
    Fixed(Scalar),
    Random(Rc<Random>),
}

#[derive(Debug)]
pub struct Random {
    /// The value, on the assignments where no hazard occurs.
    pub poly: RandomPoly,
    /// Kept beside the polynomial, so that no cancellation in it can hide a division by zero.
    pub hazards: Vec<Hazard>,
}

/// The value is undefined on the assignments where `event` is 1; elsewhere `event` is 0.
#[derive(Debug, Clone)]
pub struct Hazard {
    pub event: Rc<RandomPoly>,
    pub reason: Arc<UndefinedAt>,
}

impl Hazard {
    /// Takes the [`Stop`] for an undefined operation, and passes any other on.
    pub fn new(event: RandomPoly, stop: Stop) -> Evaluated<Self> {
        match stop {
            Stop::Undefined(reason) => Ok(Self {
                event: Rc::new(event),
                reason,
            }),
            other => Err(other),
        }
    }
}

impl Lowered {
    pub fn new(poly: RandomPoly, mut hazards: Vec<Hazard>) -> Self {
        hazards.retain(|hazard| !hazard.event.is_zero());
        if hazards.len() > 1 {
            hazards = hazards
                .into_iter()
                .unique_by(|hazard| Rc::clone(&hazard.event))
                .collect();
        }
        match poly.as_constant() {
            Some(constant) if hazards.is_empty() => Lowered::Fixed(constant),
            _ => Lowered::Random(Rc::new(Random { poly, hazards })),
        }
    }

    /// For a formula that only some assignments reach: being undefined is a hazard, and any other stop is passed on.
    pub fn undefined_where_reached(stop: Stop) -> Evaluated<Self> {
        Ok(Self::new(
            RandomPoly::ZERO,
            vec![Hazard::new(RandomPoly::one(), stop)?],
        ))
    }

    pub fn known(number: impl Into<Exact>) -> Self {
        Lowered::Fixed(Scalar::Known(number.into()))
    }

    pub fn poly(&self) -> Cow<'_, RandomPoly> {
        match self {
            Lowered::Fixed(value) => Cow::Owned(RandomPoly::constant(value.clone())),
            Lowered::Random(random) => Cow::Borrowed(&random.poly),
        }
    }

    pub fn hazards(&self) -> &[Hazard] {
        match self {
            Lowered::Fixed(_) => &[],
            Lowered::Random(random) => &random.hazards,
        }
    }

    /// Whether a truth value is the same on every assignment, and which it is.
    pub fn settled(&self) -> Evaluated<Option<bool>> {
        match self {
            Lowered::Fixed(value) => Ok(Some(!value.known()?.is_zero())),
            Lowered::Random(_) => Ok(None),
        }
    }
}

pub fn hazards_of(values: &[&Lowered]) -> Vec<Hazard> {
    values
        .iter()
        .flat_map(|value| value.hazards())
        .cloned()
        .collect()
}
