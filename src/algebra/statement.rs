//! Logic over polynomial comparisons.

use super::exact::Exact;
use super::poly::Poly;
use super::relation::Relation;

#[derive(Debug, Clone)]
pub enum Statement {
    Settled(bool),
    /// The polynomial, which is not constant, stands in this relation to zero.
    Sign(Poly<Exact>, Relation),
    All(Vec<Statement>),
    Any(Vec<Statement>),
}

impl Statement {
    pub fn sign(poly: Poly<Exact>, relation: Relation) -> Self {
        match poly.as_constant() {
            Some(constant) => Statement::Settled(relation.accepts(constant.sign())),
            None => Statement::Sign(poly, relation),
        }
    }

    pub fn all(parts: Vec<Self>) -> Self {
        Self::joined(parts, true)
    }

    pub fn any(parts: Vec<Self>) -> Self {
        Self::joined(parts, false)
    }

    /// Flattens, and drops what is settled. `all` is also the value of the empty case.
    fn joined(parts: Vec<Self>, all: bool) -> Self {
        let mut open = Vec::new();
        for part in parts {
            match (part, all) {
                (Statement::Settled(value), _) if value == all => {}
                (Statement::Settled(value), _) => return Statement::Settled(value),
                (Statement::All(inner), true) | (Statement::Any(inner), false) => {
                    open.extend(inner)
                }
                (part, _) => open.push(part),
            }
        }
        match open.len() {
            0 => Statement::Settled(all),
            1 => open.remove(0),
            _ if all => Statement::All(open),
            _ => Statement::Any(open),
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Statement::Settled(value) => Statement::Settled(!value),
            Statement::Sign(poly, relation) => Statement::Sign(poly.clone(), relation.negated()),
            Statement::All(parts) => Statement::Any(parts.iter().map(Self::negated).collect()),
            Statement::Any(parts) => Statement::All(parts.iter().map(Self::negated).collect()),
        }
    }

    pub fn holds_at(&self, point: &[Exact]) -> bool {
        match self {
            Statement::Settled(value) => *value,
            Statement::Sign(poly, relation) => relation.accepts(poly.at(point).sign()),
            Statement::All(parts) => parts.iter().all(|part| part.holds_at(point)),
            Statement::Any(parts) => parts.iter().any(|part| part.holds_at(point)),
        }
    }

    /// The statements that must all hold.
    pub fn into_parts(self) -> Vec<Self> {
        if let Statement::All(parts) = self {
            parts
        } else {
            vec![self]
        }
    }

    /// Every occurrence of a variable, with repeats.
    pub fn variables(&self) -> Vec<u32> {
        match self {
            Statement::Settled(_) => Vec::new(),
            Statement::Sign(poly, _) => poly.variables().collect(),
            Statement::All(parts) | Statement::Any(parts) => {
                parts.iter().flat_map(Self::variables).collect()
            }
        }
    }

    pub fn weight(&self) -> u64 {
        match self {
            Statement::Settled(_) => 1,
            Statement::Sign(poly, _) => 1 + poly.weight(),
            Statement::All(parts) | Statement::Any(parts) => parts.iter().map(Self::weight).sum(),
        }
    }
}
