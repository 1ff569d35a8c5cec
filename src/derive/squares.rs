//! A sum whose term is one square, written as that square, and about its mean where that cancels something.

use super::writer::Writer;
use crate::algebra::{Ratio, without};
use crate::all_sizes::{Index, Reached, Symbolic, Why};

impl Writer<'_, '_> {
    /// The sum of `term` over `member`. What centring leaves over is added to `rest`, if that is given.
    pub(super) fn as_square(
        &self,
        member: Index,
        term: &Symbolic,
        rest: Option<&mut Symbolic>,
    ) -> Reached<Option<Symbolic>> {
        let prover = self.glossary.prover;
        let Some((weight, root)) = self.square_root(term)? else {
            return Ok(None);
        };
        // The root's own name may be that of a multiple.
        let named = self.bracketed(&root)?;
        let (letters, scale) = named.only_term();
        let scale = Symbolic::ratio(scale);
        let (Ok(root), &[name]) = (prover.divide(&root, &scale), &letters[..]) else {
            return Ok(None);
        };
        let weight = prover.multiply(&weight, &prover.multiply(&scale, &scale)?)?;
        let (name, is_steady) = (
            self.name(name)?,
            !prover.indices_of(&weight).contains(&member),
        );
        if let Some(rest) = rest.filter(|_| is_steady) {
            let total = prover.sum(member, &root)?;
            let mean = prover.divide(
                &total,
                &prover.size(member.sort().ok_or(Why::NoRule)?, member.parent())?,
            )?;
            let left = prover.add(
                rest.clone(),
                prover.multiply(&weight, &prover.multiply(&mean, &total)?)?,
            )?;
            if left.terms().len() < rest.terms().len() {
                *rest = left;
                let centre = self
                    .users(&mean)
                    .map_or_else(|| self.text(&self.bracketed(&mean)?), Ok)?;
                let deviation = centre.strip_prefix('-').map_or_else(
                    || format!("{name} - {centre}"),
                    |centre| format!("{name} + {centre}"),
                );
                return prover
                    .multiply(
                        &weight,
                        &self.sum_of_text(
                            &format!("({deviation})^2"),
                            &[(member, member.parent())],
                        )?,
                    )
                    .map(Some);
            }
        }
        if root.terms().len() == 1 {
            return Ok(None);
        }
        let (outside, inside) = if is_steady {
            (weight, Symbolic::one())
        } else {
            (Symbolic::one(), weight)
        };
        let square = self.text(&prover.multiply(&inside, &self.letter(format!("{name}^2")))?)?;
        prover
            .multiply(
                &outside,
                &self.sum_of_text(&square, &[(member, member.parent())])?,
            )
            .map(Some)
    }

    /// A weight, and a linear form with no denominator, such that a value is the weight times the form's square.
    fn square_root(&self, value: &Symbolic) -> Reached<Option<(Symbolic, Symbolic)>> {
        let (prover, meter) = (self.glossary.prover, self.glossary.prover.meter());
        let Some(x) = value
            .letters()
            .filter(|&x| !value.coefficient(&[x, x]).is_zero())
            .max()
        else {
            return Ok(None);
        };
        // Half the derivative by x is a multiple of the root.
        let with_x = value
            .terms()
            .iter()
            .filter(|(letters, _)| letters.contains(&x))
            .map(|(letters, coefficient)| {
                let halved = if letters[..] == [x, x] { 2i64 } else { 1 };
                Reached::Ok((
                    without(letters, &[x]),
                    coefficient.times(&halved.into(), meter)?,
                ))
            });
        let (letters, slopes): (Vec<_>, Vec<Ratio>) =
            with_x.collect::<Reached<Vec<_>>>()?.into_iter().unzip();
        let unit = value.coefficient(&[x, x]).reciprocal(meter)?;
        let slopes = slopes
            .iter()
            .map(|slope| slope.times(&unit, meter))
            .collect::<Result<Vec<_>, _>>()?;
        let tops = Ratio::common_tops(&slopes.iter().collect::<Vec<_>>(), meter)?;
        let terms = letters
            .iter()
            .zip(tops)
            .map(|(letters, top)| Ok(Symbolic::term(letters, Ratio::whole(top))));
        let root = prover.add_all(terms)?;
        let root = prover.multiply(
            &root,
            &Symbolic::ratio(root.coefficient(&[x]).top().primitive().0.recip()),
        )?;
        let square = prover.multiply(&root, &root)?;
        let weight = value
            .coefficient(&[x, x])
            .times(&square.coefficient(&[x, x]).reciprocal(meter)?, meter)?;
        let is_sure = prover.has_sure_divisors(&weight)?;
        let weight = Symbolic::ratio(weight);
        Ok((is_sure && prover.multiply(&weight, &square)? == *value).then_some((weight, root)))
    }
}
