//! The joint distribution of some sums, each of whose terms reads one or two exchangeable entries.
//!
//! Entries are drawn one after another. Outcomes are merged if they have used the same members and
//! add the same to each later entry, since the rest of the sums then has one distribution for both.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lottery::Undrawn;
use super::outcomes::AtOutcome;
use super::parts::{Part, Parts};
use crate::algebra::{Exact, Scalar};
use crate::budget::{Limit, Meter, caps};
use crate::engine::lower::Lowerer;
use crate::engine::lower::value::Lowered;
use crate::evaluation::{Beyond, Evaluated, Method, Sequence, Stop, numbering};
use crate::language::typed::{Fold, Node, Op, Type};

/// A value for each of the sums.
type Sums = SmallVec<[Exact; 2]>;
/// For each state, the weight of each value of the sums so far.
type States = FxHashMap<Vec<Exact>, FxHashMap<Sums, Exact>>;

/// An entry that some term reads.
struct Slot {
    sequence: Sequence,
    index: i64,
    members: Vec<(i64, Exact)>,
    /// What each member adds to the sums.
    adds: Vec<Sums>,
}

/// The sums, as tables over the members.
struct Terms {
    /// How many entries were drawn before.
    depth: usize,
    constant: Sums,
    slots: Vec<Slot>,
    /// What two entries add together, by the first one's member and then the second's. Both orders are kept.
    pairs: FxHashMap<(usize, usize), Vec<Sums>>,
}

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

    fn terms_of(&mut self, sums: &[&Node]) -> Evaluated<Terms> {
        let mut terms = Terms {
            depth: self.bindings.drawn.len(),
            constant: Sums::from_elem(Exact::ZERO, sums.len()),
            slots: Vec::new(),
            pairs: FxHashMap::default(),
        };
        for (number, sum) in sums.iter().enumerate() {
            let mut parts = Parts::default();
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
        terms: &mut Terms,
    ) -> Evaluated<()> {
        let product = factors
            .iter()
            .try_fold(coefficient.clone(), |product, part| {
                Ok::<_, Stop>(&product * self.value_of_part(part)?.known()?)
            });
        let value = match product {
            Err(Stop::Beyond(Beyond::Undrawn)) if read.len() < 2 => {
                let undrawn = self.undrawn();
                let slot = terms.slot_of(&undrawn, self)?;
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
        let add = |sums: &mut Sums| sums[sum] = &sums[sum] + &value;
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
                    let zeros =
                        || vec![Sums::from_elem(Exact::ZERO, terms.constant.len()); rows * columns];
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

impl Terms {
    fn zeros(&self) -> Sums {
        Sums::from_elem(Exact::ZERO, self.constant.len())
    }

    fn slot_of(&mut self, undrawn: &Undrawn, lowerer: &Lowerer) -> Evaluated<usize> {
        if !undrawn.is_exchangeable {
            return Err(Beyond::Lowering.into());
        }
        let is_it = |slot: &Slot| slot.index == undrawn.index && slot.sequence == undrawn.sequence;
        if let Some(slot) = self.slots.iter().position(is_it) {
            return Ok(slot);
        }
        let members = undrawn
            .members(&lowerer.bindings.drawn[..self.depth])
            .into_iter();
        let members: Vec<_> = members
            .map(|(member, weight)| weight.known().map(|weight| (member, weight.clone())))
            .try_collect()?;
        self.slots.push(Slot {
            sequence: undrawn.sequence.clone(),
            index: undrawn.index,
            adds: vec![self.zeros(); members.len()],
            members,
        });
        Ok(self.slots.len() - 1)
    }

    /// Each value of the sums, with a weight that its chance is proportional to. The weights of an
    /// entry's members have the same total in every state, so they need not be divided by it.
    fn distribution(&self, meter: &Meter) -> Evaluated<FxHashMap<Sums, Exact>> {
        let mut points = FxHashMap::from_iter([(self.constant.clone(), Exact::ONE)]);
        if !self.pairs.is_empty() {
            return self.by_entries(points, meter);
        }
        let mut number = numbering();
        let sequences = self
            .slots
            .iter()
            .into_group_map_by(|slot| number(&slot.sequence));
        for (_, slots) in sequences.into_iter().sorted_by_key(|(number, _)| *number) {
            points = match slots.len() > 1 && !slots[0].sequence.draw.with_replacement {
                true => self.by_members(&slots, points, meter)?,
                false => slots.iter().try_fold(points, |points, slot| {
                    let moves = slot
                        .adds
                        .iter()
                        .zip(&slot.members)
                        .map(|(adds, (_, weight))| (Vec::new(), adds.clone(), weight.clone()));
                    let states =
                        advanced(States::from_iter([(Vec::new(), points)]), meter, |_| {
                            moves.clone().collect()
                        })?;
                    Ok::<_, Stop>(states.into_values().next().unwrap_or_default())
                })?,
            };
        }
        Ok(points)
    }

    /// One sequence without replacement, and without pairs: each member in turn goes to one of the
    /// entries that are left, or to none. The state is how many are left of each kind.
    fn by_members(
        &self,
        slots: &[&Slot],
        points: FxHashMap<Sums, Exact>,
        meter: &Meter,
    ) -> Evaluated<FxHashMap<Sums, Exact>> {
        let kinds = slots
            .iter()
            .map(|slot| &slot.adds)
            .sorted()
            .dedup_with_count()
            .collect_vec();
        let mut states = States::from_iter([(
            kinds.iter().map(|(count, _)| Exact::from(*count)).collect(),
            points,
        )]);
        let members = slots[0].members.len();
        for member in 0..members {
            states = advanced(states, meter, |left| {
                let wanted = left.iter().fold(Exact::ZERO, |total, count| &total + count);
                let passes = (wanted < Exact::from(members - member))
                    .then(|| (left.to_vec(), self.zeros(), Exact::ONE));
                let takes = kinds
                    .iter()
                    .enumerate()
                    .filter(|(kind, _)| !left[*kind].is_zero())
                    .map(|(kind, (_, adds))| {
                        let mut fewer = left.to_vec();
                        fewer[kind] = &left[kind] - &Exact::ONE;
                        // Which of the alike entries it is gives every outcome the same factor.
                        (fewer, adds[member].clone(), Exact::ONE)
                    });
                takes.chain(passes).collect()
            })?;
        }
        Ok(states.into_values().next().unwrap_or_default())
    }

    /// With pairs. For each member of each entry that is left, the state has a flag that it is
    /// used up, and what the entries so far would add with it.
    fn by_entries(
        &self,
        points: FxHashMap<Sums, Exact>,
        meter: &Meter,
    ) -> Evaluated<FxHashMap<Sums, Exact>> {
        let (order, width) = (self.order(meter)?, 1 + self.constant.len());
        let cells: usize = self.slots.iter().map(|slot| slot.members.len()).sum();
        let mut states = States::from_iter([(vec![Exact::ZERO; cells * width], points)]);
        for (step, &first) in order.iter().enumerate() {
            let slot = &self.slots[first];
            let later = order[step + 1..].iter().map(|&second| {
                let other = &self.slots[second];
                let uses_up =
                    other.sequence == slot.sequence && !slot.sequence.draw.with_replacement;
                (
                    other.members.len(),
                    uses_up,
                    self.pairs.get(&(first, second)),
                )
            });
            let later = later.collect_vec();
            states = advanced(states, meter, |state| {
                let (own, rest) = state.split_at(slot.members.len() * width);
                let free = own
                    .chunks(width)
                    .enumerate()
                    .filter(|(_, cell)| cell[0].is_zero());
                let moves = free.map(|(member, cell)| {
                    let mut next = rest.to_vec();
                    let mut cells = next.chunks_mut(width);
                    for &(columns, uses_up, pair) in &later {
                        for (column, cell) in cells.by_ref().take(columns).enumerate() {
                            if uses_up && column == member {
                                cell.fill(Exact::ZERO);
                                cell[0] = Exact::ONE;
                            } else if let Some(pair) = pair.filter(|_| cell[0].is_zero()) {
                                cell[1..]
                                    .iter_mut()
                                    .zip(&pair[member * columns + column])
                                    .for_each(|(sum, added)| *sum = &*sum + added);
                            }
                        }
                    }
                    (
                        next,
                        added(&cell[1..], &slot.adds[member]),
                        slot.members[member].1.clone(),
                    )
                });
                moves.collect()
            })?;
        }
        Ok(states.into_values().next().unwrap_or_default())
    }

    /// Any order gives the same answer. States merge when the entries so far look alike to those
    /// that are left, so the next entry is the one most like the last, and then the plainest.
    fn order(&self, meter: &Meter) -> Evaluated<Vec<usize>> {
        let (mut number, count) = (numbering(), self.slots.len());
        meter.charge((count as u64).saturating_pow(3))?;
        let mut kind_of = |first, second| {
            number(
                self.pairs
                    .get(&(first, second))
                    .filter(|table| table.iter().flatten().any(|value| !value.is_zero())),
            )
        };
        let kinds = (0..count)
            .map(|first| {
                (0..count)
                    .map(|second| kind_of(first, second))
                    .collect_vec()
            })
            .collect_vec();
        let (mut order, mut left): (Vec<usize>, Vec<usize>) = (Vec::new(), (0..count).collect());
        while let Some(place) = left.iter().position_min_by_key(|&slot| {
            let others = || left.iter().filter(move |&&other| other != slot);
            let unlike = order.last().map(|&last| {
                others()
                    .filter(|&&other| kinds[last][other] != kinds[slot][other])
                    .count()
            });
            (
                unlike,
                others().map(|&other| kinds[slot][other]).unique().count(),
            )
        }) {
            order.push(left.remove(place));
        }
        Ok(order)
    }
}

fn added(a: &[Exact], b: &[Exact]) -> Sums {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

/// One step. `moves` gives each next state, with what it adds to the sums and its weight.
fn advanced(
    states: States,
    meter: &Meter,
    moves: impl Fn(&[Exact]) -> Vec<(Vec<Exact>, Sums, Exact)>,
) -> Evaluated<States> {
    let (mut next, mut held) = (States::default(), 0);
    for (state, points) in states {
        for (state, adds, factor) in moves(&state) {
            meter.charge(1 + state.len() as u64 / 4)?;
            let merged = next.entry(state).or_default();
            held -= merged.len();
            for (sums, weight) in &points {
                meter.charge(weight.weight().max(sums[0].weight()))?;
                let own = merged.entry(added(sums, &adds)).or_insert(Exact::ZERO);
                *own = &*own + &(weight * &factor);
            }
            held += merged.len();
            if held > caps::SUPPORT {
                return Err(Limit::Support.into());
            }
        }
    }
    Ok(next)
}
