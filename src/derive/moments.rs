//! From power sums to means and central moments, in a file's own definitions where they fit.

use itertools::Itertools;

use super::glossary::called;
use super::writer::{Style, Writer};
use crate::all_sizes::{Index, Primitive, Reached, Sort, SymbolRole, Symbolic, Why};

/// The sum over a set's members of a product of their quantities.
pub struct SummedProduct {
    pub set: Index,
    /// It stands for each, and may lie some levels below the set.
    pub member: Index,
    pub factors: Vec<u32>,
}

/// A quantity of a member, as the body of a definition writes it.
struct MemberQuantity {
    stem: String,
    /// What stands before the member's name, and after the last index.
    around: (String, &'static str),
    /// Its indices after the member.
    indices: Vec<String>,
}

impl Writer<'_, '_> {
    /// A symbol as such a sum. A sum over the blocks of one over their units is one over the table's units.
    pub(super) fn product_summed(&self, symbol: u32) -> Option<SummedProduct> {
        let prover = self.glossary.prover;
        let (binders, term) = prover.opened(symbol, &[]).ok()??;
        let (&[member], (mut factors, weight)) = (&binders[..], term.only_term()) else {
            return None;
        };
        let set = member.parent();
        let inner = prover
            .lone_symbol(&term)
            .and_then(|inner| self.product_summed(inner));
        // Where sets are centred, a total over their units is a quantity of each.
        let is_quantity = |inner: &SummedProduct| {
            self.centres_sets && inner.factors.len() == 1 && inner.member.parent() == member
        };
        if let Some(inner) = inner.filter(|inner| inner.set == member && !is_quantity(inner)) {
            return Some(SummedProduct { set, ..inner });
        }
        let is_unit = member.sort() == Some(Sort::Unit);
        let [(figures, number)] = weight.top().terms() else {
            return None;
        };
        factors.extend(figures.iter().copied());
        let is_plain = number.is_one()
            && weight.bottom().is_empty()
            && term.as_ratio().is_none()
            && (figures.is_empty() || !is_unit);
        let fits = is_plain
            && (is_unit || self.centres_sets)
            && factors
                .iter()
                .all(|&factor| self.quantity(factor, member).is_some());
        fits.then(|| SummedProduct {
            set,
            member,
            factors: factors.to_vec(),
        })
    }

    /// An outcome or a datum whose first index is the member; or a set's size, or its total of one.
    fn quantity(&self, symbol: u32, member: Index) -> Option<MemberQuantity> {
        let known = self.glossary.prover.symbol(symbol);
        match known.primitive_parts() {
            Some((Primitive::Size(Sort::Unit), &[own])) if own == member => Some(MemberQuantity {
                stem: "size".to_owned(),
                around: ("size(".to_owned(), ")"),
                indices: Vec::new(),
            }),
            Some((_, [own, others @ ..]))
                if *own == member
                    && member.sort() != Some(Sort::Arm)
                    && others.iter().all(|other| other.sort() == Some(Sort::Arm)) =>
            {
                let (stem, mut indices) = self.array(symbol).ok()?;
                (indices.remove(0) == self.index(member).ok()?).then(|| MemberQuantity {
                    around: (format!("{stem}["), "]"),
                    stem,
                    indices,
                })
            }
            Some(_) => None,
            None => {
                let (binders, term) = self.glossary.prover.opened(symbol, &[]).ok()??;
                let unit =
                    binders.into_iter().exactly_one().ok().filter(|unit| {
                        unit.parent() == member && unit.sort() == Some(Sort::Unit)
                    })?;
                let of_unit = self.quantity(
                    self.glossary
                        .prover
                        .lone_symbol(&term)
                        .filter(|_| known.role == SymbolRole::Letter)?,
                    unit,
                )?;
                let arms = &["s", "t", "u"].get(..of_unit.indices.len())?;
                let rest = format!(
                    "{} = sum({} for k in c)",
                    called("", &[&["c"], *arms].concat()),
                    of_unit.at("k", arms)
                );
                let stem = self.defined(&format!("{}_total", of_unit.stem), rest);
                Some(MemberQuantity {
                    around: (format!("{stem}("), ")"),
                    stem,
                    indices: of_unit.indices,
                })
            }
        }
    }

    /// Each factor is its mean plus a deviation, and a single deviation sums to zero.
    pub(super) fn in_moments(&self, product: &SummedProduct) -> Reached<Symbolic> {
        let (prover, factors) = (self.glossary.prover, &product.factors);
        let parts = (0..factors.len())
            .powerset()
            .filter(|deviations| deviations.len() != 1)
            .map(|deviations| {
                let means = (0..factors.len())
                    .filter(|at| !deviations.contains(at))
                    .map(|at| self.moment(&factors[at..=at], product));
                prover.multiply_all(means.chain([self.moment(
                    &deviations.iter().map(|&at| factors[at]).collect_vec(),
                    product,
                )]))
            });
        prover.multiply(
            &prover.add_all(parts)?,
            &prover.size(product.member.sort().ok_or(Why::NoRule)?, product.set)?,
        )
    }

    /// The mean of one factor, or the mean product of the deviations of several.
    fn moment(&self, factors: &[u32], product: &SummedProduct) -> Reached<Symbolic> {
        let (prover, SummedProduct { set, member, .. }) = (self.glossary.prover, product);
        let size = prover.size(member.sort().ok_or(Why::NoRule)?, *set)?;
        let levels = member
            .lineage()
            .take_while(|level| level != set)
            .collect_vec()
            .into_iter()
            .rev()
            .collect_vec();
        let mean = |factor| prover.divide(&prover.sum_over(&levels, prover.bare(factor))?, &size);
        let one_less = prover.subtract(size.clone(), &Symbolic::one())?;
        let has_one_less = self.style == Style::OverOneLess
            && factors.len() == 2
            && !prover.signs_of(&one_less)?.zero;
        let divisor = if has_one_less { &one_less } else { &size };
        let value = match factors {
            [] => return Ok(Symbolic::one()),
            &[factor] if prover.symbol(factor).role == SymbolRole::Figure => return mean(factor),
            &[factor] => mean(factor)?,
            _ => {
                let deviations = factors
                    .iter()
                    .map(|&factor| prover.subtract(prover.bare(factor), &mean(factor)?));
                prover.divide(
                    &prover.sum_over(&levels, prover.multiply_all(deviations)?)?,
                    divisor,
                )?
            }
        };
        let name = self.users(&value).map_or_else(
            || {
                self.define_moment(factors, product, has_one_less, &|factor| {
                    Ok(self.users(&mean(factor)?))
                })
            },
            Ok,
        )?;
        prover.multiply(&self.letter(name), &prover.divide(divisor, &size)?)
    }

    /// `users_mean` gives any call of the file's own that is a factor's mean.
    fn define_moment(
        &self,
        factors: &[u32],
        product: &SummedProduct,
        has_one_less: bool,
        users_mean: &dyn Fn(u32) -> Reached<Option<String>>,
    ) -> Reached<String> {
        let (each, list, set) = match product.member.sort() {
            Some(Sort::Block) => ("c", "blocks", None),
            Some(Sort::Cluster) => ("h", "clusters(c)", Some(self.index(product.set)?)),
            _ => ("k", "c", Some(self.index(product.set)?)),
        };
        let sets = Vec::from_iter(set);
        let formal_sets = sets.iter().map(|_| "c".to_owned()).collect_vec();
        let (mut parameters, mut arguments) = (formal_sets.clone(), sets.clone());
        let (mut deviations, mut stems) = (Vec::new(), Vec::new());
        for (power, &factor) in factors.iter().dedup_with_count() {
            let quantity = self.quantity(factor, product.member).ok_or(Why::NoRule)?;
            let actual = called("", &[&sets[..], &quantity.indices].concat());
            let users =
                users_mean(factor)?.and_then(|call| call.strip_suffix(&actual).map(str::to_owned));
            let names = |from: usize| {
                (from..from + quantity.indices.len())
                    .map(|at| {
                        ["s", "t", "u", "v"]
                            .get(at)
                            .map_or_else(|| format!("s{}", at + 1), |&name| name.to_owned())
                    })
                    .collect_vec()
            };
            let (formal, own) = (names(0), names(parameters.len() - sets.len()));
            parameters.extend(own.clone());
            arguments.extend(quantity.indices.clone());
            let with_list = |arms: &[String]| [&formal_sets, arms].concat();
            let mean = users.unwrap_or_else(|| {
                let rest = format!(
                    "{} = sum({} for {each} in {list}) / size({list})",
                    called("", &with_list(&formal)),
                    quantity.at(each, &formal)
                );
                self.defined(&format!("{}_bar", quantity.stem), rest)
            });
            if factors.len() == 1 {
                return Ok(called(&mean, &arguments));
            }
            let deviation = format!(
                "({} - {})",
                quantity.at(each, &own),
                called(&mean, &with_list(&own))
            );
            deviations.push(if power == 1 {
                deviation
            } else {
                format!("{deviation}^{power}")
            });
            stems.push((quantity.stem, power));
        }
        let powers = stems.iter().map(|(_, power)| power).join("");
        let stem = match (has_one_less, powers.as_str()) {
            (true, "2") => "S2".to_owned(),
            (true, _) => "S".to_owned(),
            (false, "2") => "sigma2".to_owned(),
            (false, "11") => "sigma".to_owned(),
            (false, _) => format!("mu{powers}"),
        };
        let names = stems
            .iter()
            .map(|(name, _)| name.as_str())
            .dedup()
            .collect_vec();
        let wish = if names == ["y"] {
            stem
        } else {
            format!("{stem}_{}", names.join("_"))
        };
        let divisor = if has_one_less {
            format!("(size({list}) - 1)")
        } else {
            format!("size({list})")
        };
        let rest = format!(
            "{} = sum({} for {each} in {list}) / {divisor}",
            called("", &parameters),
            deviations.join(" * ")
        );
        Ok(called(&self.defined(&wish, rest), &arguments))
    }
}

impl MemberQuantity {
    fn at(&self, member: &str, indices: &[impl AsRef<str>]) -> String {
        let (before, after) = &self.around;
        format!(
            "{before}{}{after}",
            [member]
                .into_iter()
                .chain(indices.iter().map(AsRef::as_ref))
                .join(", ")
        )
    }
}
