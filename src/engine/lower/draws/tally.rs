//! The joint distribution of some sums, each of whose terms reads one or two exchangeable entries.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::outcomes::AtOutcome;
use super::parts::{Part, PartList};
use super::term_tables::{SumValues, TermTables};
use crate::algebra::{Exact, Scalar};
use crate::engine::lower::Lowerer;
use crate::engine::lower::value::Lowered;
use crate::evaluation::{Beyond, Evaluated, Method, Stop};
use crate::language::typed::{Fold, Node, Op, Type};

/// Adds the outermost sums over draws to `found`, and says whether all the draws are read inside those.
fn find_sums<'n>(node: &'n Node, found: &mut Vec<&'n Node>) -> bool {
    match node.op {
        _ if !node.varies_with_draws() => true,
        // A lowering remembers these, which is how their values are put in.
        Op::Fold(Fold::Sum) if node.free.iter().all(|name| name.ty != Type::Unit) => {
            if !found.iter().any(|other| other.is_same_as(node)) {
                found.push(node);
            }
            node.draw_where(|entry| {
                entry.index.is_random() || entry.arguments.iter().any(|value| value.is_random())
            })
            .is_none()
        }
        _ => {
            node.binds.is_empty()
                && !node.op.ends_randomness()
                && node.op != Op::Revealed
                && node.args.iter().all(|arg| find_sums(arg, found))
        }
    }
}

impl<'a> Lowerer<'a> {
    /// Visits each value of the formulas' sums once. It is false, and visits nothing, where this method does not apply.
    pub(super) fn over_sums(
        &mut self,
        formulas: &[&Node],
        chance: &Scalar,
        visit: AtOutcome<'_, 'a>,
    ) -> Evaluated<bool> {
        let mut sums = Vec::new();
        if self.symbols.is_some()
            || !formulas.iter().all(|formula| find_sums(formula, &mut sums))
            || sums.is_empty()
        {
            return Ok(false);
        }
        let terms = match self.terms_of(&sums) {
            // A guard around a sum may keep it from being reached where it is undefined.
            Err(
                Stop::Beyond(_)
                | Stop::Undefined(_)
                | Stop::Invalid(_)
                | Stop::Missing(_)
                | Stop::Inapplicable(_),
            ) => return Ok(false),
            Err(stop) if stop.is_irrational() => return Ok(false),
            terms => terms?,
        };
        self.options.progress.record(Method::MergedStates);
        let points = terms.distribution(&self.meter)?;
        let scale = points
            .values()
            .fold(Exact::ZERO, |total, weight| &total + weight)
            .recip();
        for (values, weight) in points {
            let before = self.meter.used();
            self.memo_at.clear();
            for (sum, value) in sums.iter().zip(values) {
                self.remember(sum, None, sum.free.iter(), |_| Ok(Lowered::known(value)))?;
            }
            visit(self, &chance.scaled(&(&weight * &scale)))?;
            self.meter.move_to_pass(before)?;
        }
        self.memo_at.clear();
        Ok(true)
    }

    fn terms_of(&mut self, sums: &[&Node]) -> Evaluated<TermTables> {
        let mut terms = TermTables {
            depth: self.bindings.drawn.len(),
            constant: SumValues::from_elem(Exact::ZERO, sums.len()),
            slots: Vec::new(),
            pairs: FxHashMap::default(),
        };
        for (number, sum) in sums.iter().enumerate() {
            let mut parts = PartList::default();
            for (factors, coefficient) in self.expansion(sum, &mut parts)? {
                let factors = factors
                    .iter()
                    .map(|&part| &parts.list[part as usize].0)
                    .collect_vec();
                self.add_term(&factors, coefficient.known()?, number, &[], &mut terms)?;
            }
        }
        Ok(terms)
    }

    /// Adds a product to one of the sums. `read` has the slot and the member's place of each entry that is drawn for it.
    fn add_term(
        &mut self,
        factors: &[&Part],
        coefficient: &Exact,
        sum: usize,
        read: &[(usize, usize)],
        terms: &mut TermTables,
    ) -> Evaluated<()> {
        let product = factors
            .iter()
            .try_fold(coefficient.clone(), |product, part| {
                Ok::<_, Stop>(&product * self.value_of_part(part)?.known()?)
            });
        let value = match product {
            Err(Stop::Beyond(Beyond::Undrawn)) if read.len() < 2 => {
                let undrawn = self.undrawn();
                let slot = terms.slot_of(&undrawn, &self.bindings.drawn)?;
                let places: FxHashMap<i64, usize> = terms.slots[slot]
                    .members
                    .iter()
                    .map(|(member, _)| *member)
                    .zip(0..)
                    .collect();
                return self.for_each_member(
                    &undrawn,
                    undrawn.members(&self.bindings.drawn),
                    |this, _| {
                        let member = this.bindings.drawn[terms.depth + read.len()].value;
                        this.add_term(
                            factors,
                            coefficient,
                            sum,
                            &[read, &[(slot, places[&member])]].concat(),
                            terms,
                        )
                    },
                );
            }
            product => product?,
        };
        let add = |sums: &mut SumValues| sums[sum] = &sums[sum] + &value;
        match *read {
            [] => add(&mut terms.constant),
            [(slot, member)] => add(&mut terms.slots[slot].adds[member]),
            _ => {
                for ((first, row), (second, column)) in [(read[0], read[1]), (read[1], read[0])] {
                    let [rows, columns] =
                        [first, second].map(|slot| terms.slots[slot].members.len());
                    if !terms.pairs.contains_key(&(first, second)) {
                        self.meter.charge((rows * columns) as u64)?;
                    }
                    let zeros = || {
                        vec![
                            SumValues::from_elem(Exact::ZERO, terms.constant.len());
                            rows * columns
                        ]
                    };
                    add(
                        &mut terms.pairs.entry((first, second)).or_insert_with(zeros)
                            [row * columns + column],
                    );
                }
            }
        }
        Ok(())
    }
}
