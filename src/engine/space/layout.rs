//! A design as the engine sees it.
//!
//! A *member* is what gets an arm: a unit, or a cluster. A *cohort* is a set of members that the
//! design treats alike. A *group* is a set of cohorts that is assigned independently of the others.
//! Once a group's pattern says how many of each cohort get each arm, its cohorts are independent and
//! all their assignments equally likely.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::grain::{Grain, POOLED_MEMBERS};
use super::patterns::{self, Patterns, Weighted};
use super::whole::whole_weights;
use crate::algebra::{Exact, Scalar};
use crate::budget::{Limit, Meter, caps};
use crate::design::{Assignment, Plan, Rule};
use crate::evaluation::{Beyond, Evaluated};
use crate::table::Table;

/// Above this many members, or patterns, a Bernoulli group is taken one member at a time.
const BERNOULLI_MEMBERS: usize = 2_000;
const BERNOULLI_PATTERNS: usize = 20_000;

#[derive(Debug)]
pub struct Cohort {
    pub group: usize,
    pub members: Range<usize>,
}

#[derive(Debug)]
pub struct GroupLayout {
    pub cohorts: Range<usize>,
    pub patterns: Arc<Patterns>,
}

/// Members are numbered cohort by cohort, and cohorts group by group.
#[derive(Debug, Default)]
pub struct Layout {
    pub arms: usize,
    pub member_of: Vec<usize>,
    pub cohort_of: Vec<usize>,
    pub cohorts: Vec<Cohort>,
    pub groups: Vec<GroupLayout>,
    /// Whether the grain is finer than the design's own.
    pub is_fine: bool,
    /// Whether [`Grain::Pooled`] would have fewer patterns.
    pub can_pool: bool,
    pub has_unknown_chances: bool,
    /// The members' arms in each assignment, if it was made from a list.
    only: Option<FxHashSet<Vec<usize>>>,
    /// Cohorts, each with an arm that [`Self::without`] has taken from it.
    closed_arms: FxHashSet<(usize, usize)>,
}

/// A cohort's members, each as its units.
type MemberUnits<'p> = Vec<&'p [usize]>;

impl Layout {
    pub fn new(table: &Table, plan: &Plan, grain: Grain, meter: &Meter) -> Evaluated<Self> {
        let mut layout = Self {
            arms: plan.arms,
            member_of: vec![0; plan.units],
            ..Self::default()
        };
        let mut groups: Vec<(MemberUnits, &Rule)> = plan
            .groups
            .iter()
            .map(|group| {
                (
                    group.members.iter().map(|member| &member[..]).collect(),
                    &group.rule,
                )
            })
            .collect();
        if let (members, Rule::Listed(list)) = &groups[0] {
            layout.add_group(
                vec![members.clone()],
                Arc::new(Patterns::new(Vec::new(), plan.arms)),
            );
            if list.len() > layout.most_listed(meter) {
                return Err(Beyond::Grain.into());
            }
            return layout.listed(
                list.iter()
                    .map(|(arms, weight)| (arms.clone(), weight.into()))
                    .collect(),
            );
        }
        let is_bernoulli = matches!(groups[0].1, Rule::Bernoulli | Rule::Chances(_));
        let is_one_coin = is_bernoulli && groups.iter().map(|(_, rule)| rule).all_equal();
        if grain == Grain::Pooled {
            if !is_one_coin {
                return Err(Beyond::Grain.into());
            }
            groups = vec![(
                groups
                    .iter()
                    .flat_map(|(members, _)| members.iter().copied())
                    .collect(),
                groups[0].1,
            )];
        }
        layout.can_pool = is_one_coin && groups.len() > 1 && plan.units <= POOLED_MEMBERS;
        layout.is_fine = !matches!(grain, Grain::Natural | Grain::Pooled);
        if layout.is_fine {
            layout
                .add_finely(table, groups, grain, Self::most_counts(meter))
                .ok_or(Beyond::Grain)?;
            meter.charge_pass(
                (layout.groups[0].patterns.list.len() * layout.cohorts.len() * plan.arms) as u64,
            )?;
        } else {
            layout.add_whole(groups, is_bernoulli, meter)?;
        }
        Ok(layout)
    }

    fn most_counts(meter: &Meter) -> usize {
        meter.left_in_all().min(caps::LISTED as u64) as usize
    }

    /// The most assignments that [`Self::listed`] takes.
    pub fn most_listed(&self, meter: &Meter) -> usize {
        Self::most_counts(meter) / (self.cohort_of.len() * self.arms)
    }

    /// The same members with only these assignments, each given as its members' arms and its weight.
    pub fn listed(&self, assignments: Vec<(Vec<usize>, Exact)>) -> Evaluated<Self> {
        let (arms, members) = (self.arms, self.cohort_of.len());
        let counts = |own: &[usize]| {
            own.iter()
                .flat_map(|&own| (0..arms).map(move |arm| usize::from(arm == own)))
                .collect()
        };
        let weights = whole_weights(assignments.iter().map(|(_, weight)| weight.clone()))?;
        let patterns = assignments.iter().map(|(own, _)| counts(own)).zip(weights);
        Ok(Self {
            arms,
            member_of: self.member_of.clone(),
            cohort_of: (0..members).collect(),
            cohorts: (0..members)
                .map(|member| Cohort {
                    group: 0,
                    members: member..member + 1,
                })
                .collect(),
            groups: vec![GroupLayout {
                cohorts: 0..members,
                patterns: Arc::new(Patterns::new(patterns.collect(), arms)),
            }],
            is_fine: true,
            can_pool: false,
            has_unknown_chances: false,
            only: Some(assignments.into_iter().map(|(own, _)| own).collect()),
            closed_arms: FxHashSet::default(),
        })
    }

    /// A layout with fewer assignments, which has all those that give no member an arm that is
    /// `ruled_out` for it, in the same proportions; `None` if there are none. It must not be fine.
    ///
    /// A member with one arm left is taken out of its group's patterns, and is a group alone.
    /// An arm is closed to the group if it is ruled out for all who stay.
    pub fn without(&self, ruled_out: &FxHashSet<(usize, usize)>) -> Option<Self> {
        let (arms, units_of) = (self.arms, (0..).zip(&self.member_of));
        let units_of = units_of
            .map(|(unit, &member)| (member, unit))
            .into_group_map();
        let mut layout = Self {
            arms,
            member_of: self.member_of.clone(),
            can_pool: self.can_pool,
            ..Self::default()
        };
        let mut add = |members: &[usize], patterns: Vec<Weighted>| {
            let is_closed = |&arm: &usize| patterns.iter().all(|(counts, _)| counts[arm] == 0);
            let cohort = layout.cohorts.len();
            (layout.closed_arms).extend((0..arms).filter(is_closed).map(|arm| (cohort, arm)));
            let units = members.iter().map(|member| &units_of[member][..]);
            layout.add_group(
                vec![units.collect()],
                Arc::new(Patterns::new(patterns, arms)),
            );
        };
        for (cohort, group) in self.cohorts.iter().zip(&self.groups) {
            let (mut staying, mut taken, mut is_open) =
                (Vec::new(), vec![0; arms], vec![false; arms]);
            for member in cohort.members.clone() {
                let left = (0..arms).filter(|&arm| !ruled_out.contains(&(member, arm)));
                match left.at_most_one() {
                    Ok(only) => {
                        let only = only?;
                        taken[only] += 1;
                        let counts = (0..arms).map(|arm| usize::from(arm == only));
                        add(&[member], vec![(counts.collect(), 1u8.into())]);
                    }
                    Err(several) => {
                        several.for_each(|arm| is_open[arm] = true);
                        staying.push(member);
                    }
                }
            }
            let for_the_rest = group.patterns.list.iter().filter_map(|pattern| {
                let count = |arm: usize| {
                    (pattern.counts[arm].checked_sub(taken[arm]))
                        .filter(|&count| count == 0 || is_open[arm])
                };
                Some((
                    (0..arms).map(count).collect::<Option<_>>()?,
                    pattern.weight.clone(),
                ))
            });
            let patterns = Some(for_the_rest.collect_vec()).filter(|list| !list.is_empty())?;
            if !staying.is_empty() {
                add(&staying, patterns);
            }
        }
        Some(layout)
    }

    pub fn is_listed(&self) -> bool {
        self.only.is_some()
    }

    pub fn is_narrowed(&self) -> bool {
        !self.closed_arms.is_empty()
    }

    /// If not, no assignment gives the member this arm.
    pub fn is_open(&self, member: usize, arm: usize) -> bool {
        !self.closed_arms.contains(&(self.cohort_of[member], arm))
    }

    pub fn assignments(&self) -> BigUint {
        let each = self
            .groups
            .iter()
            .map(|group| group.patterns.assignments.clone());
        each.tree_reduce(|a, b| a * b).unwrap_or_default()
    }

    /// Each member's arm, in an assignment of the units.
    pub fn arms_of_members(&self, assignment: &[usize]) -> Vec<usize> {
        let mut arms = vec![0; self.cohort_of.len()];
        for (&member, &arm) in self.member_of.iter().zip(assignment) {
            arms[member] = arm;
        }
        arms
    }

    /// Whether it has an assignment that keeps its members whole.
    pub fn has(&self, assignment: &[usize]) -> bool {
        let arms = self.arms_of_members(assignment);
        match &self.only {
            Some(only) => only.contains(&arms),
            None => (0..self.groups.len()).all(|group| self.pattern_of(group, &arms).is_some()),
        }
    }

    /// The pattern that a group has when the members get these arms.
    pub fn pattern_of(&self, group: usize, arms: &[usize]) -> Option<usize> {
        let group = &self.groups[group];
        let count = |(cohort, arm): (usize, usize)| {
            arms[self.cohorts[cohort].members.clone()]
                .iter()
                .filter(|&&own| own == arm)
                .count()
        };
        let counts = group
            .cohorts
            .clone()
            .cartesian_product(0..self.arms)
            .map(count)
            .collect_vec();
        group
            .patterns
            .list
            .iter()
            .position(|pattern| pattern.counts == counts)
    }

    /// Gives each pattern of each group a probability that holds unknowns.
    pub fn reweigh(
        &mut self,
        mut probability: impl FnMut(&Self, usize, usize) -> Evaluated<Scalar>,
    ) -> Evaluated<()> {
        for group in 0..self.groups.len() {
            for pattern in 0..self.groups[group].patterns.list.len() {
                let probability = probability(self, group, pattern)?;
                Arc::make_mut(&mut self.groups[group].patterns).list[pattern].probability =
                    probability;
            }
        }
        self.has_unknown_chances = true;
        Ok(())
    }

    fn add_whole(
        &mut self,
        groups: Vec<(MemberUnits, &Rule)>,
        is_bernoulli: bool,
        meter: &Meter,
    ) -> Evaluated<()> {
        let (arms, most) = (
            self.arms,
            if is_bernoulli {
                BERNOULLI_PATTERNS
            } else {
                caps::PATTERNS
            },
        );
        let mut shared: FxHashMap<(usize, &Rule), Option<Arc<Patterns>>> = FxHashMap::default();
        let mut patterns_of = |size: usize, rule| {
            if let Some(known) = shared.get(&(size, rule)) {
                return Ok(known.clone());
            }
            if is_bernoulli && size > BERNOULLI_MEMBERS {
                return Ok(None);
            }
            // A pattern has a count for each arm, and a probability whose length grows with the members.
            let steps_each = (arms * (1 + size / 2)) as u64;
            let most = most.min(
                (meter.left_in_all() / steps_each)
                    .try_into()
                    .unwrap_or(most),
            );
            let list = patterns::of_rule(rule, size, arms, most);
            meter.charge_pass(list.as_ref().map_or(most + 1, Vec::len) as u64 * steps_each)?;
            let patterns = list.map(|list| Arc::new(Patterns::new(list, arms)));
            shared.insert((size, rule), patterns.clone());
            Ok::<_, Limit>(patterns)
        };
        for (members, rule) in groups {
            match patterns_of(members.len(), rule)? {
                Some(patterns) => self.add_group(vec![members], patterns),
                None if is_bernoulli => {
                    let patterns = patterns_of(1, rule)?.ok_or(Limit::Patterns)?;
                    members.into_iter().for_each(|member| {
                        self.add_group(vec![vec![member]], Arc::clone(&patterns))
                    });
                }
                None => return Err(Limit::Patterns.into()),
            }
        }
        Ok(())
    }

    /// Makes one group of them all, unless it would have too many patterns.
    fn add_finely(
        &mut self,
        table: &Table,
        groups: Vec<(MemberUnits, &Rule)>,
        grain: Grain,
        most_counts: usize,
    ) -> Option<()> {
        // When every member is a whole block, those of one size are alike.
        let are_blocks = groups.len() == 1 && groups[0].0.len() == table.blocks.len();
        let stratum = |member: &&[usize]| match grain {
            Grain::Each => (member[0], 0),
            _ if are_blocks => (0, member.len()),
            _ => (table.block_of[member[0]], member.len()),
        };
        let divide = |members: &MemberUnits<'_>| members.iter().map(stratum).unique().count();
        let most = most_counts
            / (self.arms
                * groups
                    .iter()
                    .map(|(members, _)| divide(members))
                    .sum::<usize>());
        let mut cohorts: Vec<MemberUnits> = Vec::new();
        let mut joint: Vec<Weighted> = vec![(Vec::new(), 1u8.into())];
        for (members, rule) in groups {
            let whole = patterns::of_rule(rule, members.len(), self.arms, most)?;
            let strata = members.into_iter().sorted_by_key(stratum).chunk_by(stratum);
            let own: Vec<MemberUnits> = strata
                .into_iter()
                .map(|(_, cohort)| cohort.collect())
                .collect();
            let own_patterns =
                patterns::divided(whole, &own.iter().map(Vec::len).collect_vec(), most)?;
            joint = patterns::joined(&joint, &own_patterns, most)?;
            cohorts.extend(own);
        }
        self.add_group(cohorts, Arc::new(Patterns::new(joint, self.arms)));
        Some(())
    }

    fn add_group(&mut self, cohorts: Vec<MemberUnits>, patterns: Arc<Patterns>) {
        let first_cohort = self.cohorts.len();
        for members in cohorts {
            let first_member = self.cohort_of.len();
            for units in members {
                units
                    .iter()
                    .for_each(|&unit| self.member_of[unit] = self.cohort_of.len());
                self.cohort_of.push(self.cohorts.len());
            }
            self.cohorts.push(Cohort {
                group: self.groups.len(),
                members: first_member..self.cohort_of.len(),
            });
        }
        self.groups.push(GroupLayout {
            cohorts: first_cohort..self.cohorts.len(),
            patterns,
        });
    }

    pub fn group_of(&self, member: usize) -> usize {
        self.cohorts[self.cohort_of[member]].group
    }

    /// How many of a cohort's members get each arm, in one of its group's patterns.
    pub fn counts(&self, cohort: usize, pattern: usize) -> &[usize] {
        let group = &self.groups[self.cohorts[cohort].group];
        &group.patterns.list[pattern].counts[(cohort - group.cohorts.start) * self.arms..]
            [..self.arms]
    }

    /// An assignment with the chosen pattern in each group; `arrange` orders the arms within a cohort.
    pub fn assignment(
        &self,
        chosen: &[usize],
        mut arrange: impl FnMut(&mut [usize]),
    ) -> Assignment {
        let mut arms = Vec::with_capacity(self.cohort_of.len());
        for (index, cohort) in self.cohorts.iter().enumerate() {
            for (arm, &count) in self.counts(index, chosen[cohort.group]).iter().enumerate() {
                arms.resize(arms.len() + count, arm);
            }
            arrange(&mut arms[cohort.members.clone()]);
        }
        self.member_of.iter().map(|&member| arms[member]).collect()
    }

    /// One assignment for each pattern of a fine layout. Every other assignment is one of these
    /// with the members of some cohorts renamed.
    pub fn representatives(&self) -> impl Iterator<Item = Assignment> + '_ {
        (0..self.groups[0].patterns.list.len()).map(|pattern| self.assignment(&[pattern], |_| {}))
    }
}
