//! Sums as tables over the members of entries, and their joint distribution.
//!
//! Entries are drawn one after another. Outcomes are merged if they have used the same members and
//! add the same to each later entry, since the rest of the sums then has one distribution for both.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::state::Undrawn;
use crate::algebra::Exact;
use crate::budget::{Limit, Meter, caps};
use crate::evaluation::{Beyond, Evaluated, MadeDraw, Sequence, Stop, numbering};

/// A value for each of the sums.
pub type SumValues = SmallVec<[Exact; 2]>;
/// For each state, the weight of each value of the sums so far.
type TallyStates = FxHashMap<Vec<Exact>, FxHashMap<SumValues, Exact>>;

/// An entry that some term reads.
pub struct ReadEntry {
    sequence: Sequence,
    index: i64,
    pub members: Vec<(i64, Exact)>,
    /// What each member adds to the sums.
    pub adds: Vec<SumValues>,
}

/// The sums, as tables over the members.
pub struct TermTables {
    /// How many entries were drawn before.
    pub depth: usize,
    pub constant: SumValues,
    pub slots: Vec<ReadEntry>,
    /// What two entries add together, by the first one's member and then the second's. Both orders are kept.
    pub pairs: FxHashMap<(usize, usize), Vec<SumValues>>,
}

impl TermTables {
    fn zeros(&self) -> SumValues {
        SumValues::from_elem(Exact::ZERO, self.constant.len())
    }

    pub fn slot_of(&mut self, undrawn: &Undrawn, drawn: &[MadeDraw]) -> Evaluated<usize> {
        if !undrawn.is_exchangeable {
            return Err(Beyond::Lowering.into());
        }
        let is_it =
            |slot: &ReadEntry| slot.index == undrawn.index && slot.sequence == undrawn.sequence;
        if let Some(slot) = self.slots.iter().position(is_it) {
            return Ok(slot);
        }
        let members = undrawn.members(&drawn[..self.depth]).into_iter();
        let members: Vec<_> = members
            .map(|(member, weight)| weight.known().map(|weight| (member, weight.clone())))
            .try_collect()?;
        self.slots.push(ReadEntry {
            sequence: undrawn.sequence.clone(),
            index: undrawn.index,
            adds: vec![self.zeros(); members.len()],
            members,
        });
        Ok(self.slots.len() - 1)
    }

    /// Each value of the sums, with a weight that its chance is proportional to. The weights of an
    /// entry's members have the same total in every state, so they need not be divided by it.
    pub fn distribution(&self, meter: &Meter) -> Evaluated<FxHashMap<SumValues, Exact>> {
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
                    let states = advanced(
                        TallyStates::from_iter([(Vec::new(), points)]),
                        meter,
                        |_| moves.clone().collect(),
                    )?;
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
        slots: &[&ReadEntry],
        points: FxHashMap<SumValues, Exact>,
        meter: &Meter,
    ) -> Evaluated<FxHashMap<SumValues, Exact>> {
        let kinds = slots
            .iter()
            .map(|slot| &slot.adds)
            .sorted()
            .dedup_with_count()
            .collect_vec();
        let mut states = TallyStates::from_iter([(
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
        points: FxHashMap<SumValues, Exact>,
        meter: &Meter,
    ) -> Evaluated<FxHashMap<SumValues, Exact>> {
        let (order, width) = (self.order(meter)?, 1 + self.constant.len());
        let cells: usize = self.slots.iter().map(|slot| slot.members.len()).sum();
        let mut states = TallyStates::from_iter([(vec![Exact::ZERO; cells * width], points)]);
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

fn added(a: &[Exact], b: &[Exact]) -> SumValues {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

/// One step. `moves` gives each next state, with what it adds to the sums and its weight.
fn advanced(
    states: TallyStates,
    meter: &Meter,
    moves: impl Fn(&[Exact]) -> Vec<(Vec<Exact>, SumValues, Exact)>,
) -> Evaluated<TallyStates> {
    let (mut next, mut held) = (TallyStates::default(), 0);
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
