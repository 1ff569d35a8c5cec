//! A whole claim: its numbers of arms, its clauses, and the cases of its names.

use std::cell::RefCell;
use std::sync::Arc;

use itertools::Itertools;

use super::assume::Said;
use super::covered::{Counts, CoveredDesign};
use super::index::{Index, Sort};
use super::obstacle::{Obstacle, Reached, Why};
use super::prover::{Attempt, Naming, Prover};
use super::symbols::SymbolTable;
use crate::algebra::Exact;
use crate::budget::{Meter, caps};
use crate::design::Argument;
use crate::input::limits;
use crate::language::typed::{Arithmetic, Node, Op, Traits};
use crate::language::{Claim, Clause};

/// The most arms that get an attempt of their own, unless an assumption asks for more.
const LISTED_ARMS: usize = 8;

/// The numbers of arms that a proof for all sizes covers.
#[derive(Debug, Clone)]
pub enum ArmsCovered {
    All,
    /// So many, with what stood in the way of more.
    UpTo(usize, Obstacle),
}

/// Takes a case that meets the assumptions.
type TakeCase<'v, T> = &'v mut dyn for<'c> FnMut(&Prover<'c>, &'c Claim, &Naming) -> Reached<T>;

/// Proves a claim for any number of arms or, failing that, for each number up to `most_arms`.
pub fn prove_for_all_sizes(
    claim: &Claim,
    most_arms: usize,
    work: Option<u64>,
) -> Reached<ArmsCovered> {
    let show: TakeCase<bool> = &mut |prover, claim, naming| {
        prover
            .show_true(&claim.check, naming)
            .map_err(|obstacle| prover.likely_cause(obstacle))?;
        Ok(prover.attempt.arms.is_some() && prover.has_bounded_size())
    };
    match for_each_case(claim, most_arms, work, show)? {
        // With `n == r`, a proof up to 4 arms is one up to 4 units, and so not for all sizes.
        (ArmsCovered::UpTo(_, obstacle), are_bounded) if !are_bounded.contains(&false) => {
            Err(obstacle.because(Why::TiedToArms))
        }
        (covered, _) => Ok(covered),
    }
}

/// Visits cases that together cover every table that meets a claim's assumptions. After an obstacle
/// it may begin again in another way, and only the results of the way that got through are kept.
pub fn for_each_case<T>(
    claim: &Claim,
    most_arms: usize,
    work: Option<u64>,
    visit: TakeCase<T>,
) -> Reached<(ArmsCovered, Vec<T>)> {
    let meter =
        Meter::allowing(work.map_or(caps::ALL_SIZES_WORK, |work| work.min(caps::ALL_SIZES_WORK)));
    let mut cases = CaseWalk {
        claim,
        design: CoveredDesign::of_claim(claim)?,
        meter: &meter,
        visit,
        met: Vec::new(),
    };
    let covered = match cases.from(2) {
        Ok(()) => ArmsCovered::All,
        Err(obstacle) if obstacle.why == Why::TooLarge || claim.design.is_absent => {
            return Err(obstacle);
        }
        Err(_) => {
            let listed = most_arms.min(LISTED_ARMS);
            cases.met.clear();
            (2..=listed).try_for_each(|arms| cases.attempts(Some(arms), arms).map(drop))?;
            let met = cases.met.iter().map(|(arms, _)| *arms).max();
            match (cases.from(listed + 1), met) {
                (Ok(()), _) => ArmsCovered::All,
                (Err(obstacle), Some(arms)) => ArmsCovered::UpTo(arms, obstacle),
                (Err(obstacle), None) => return Err(obstacle),
            }
        }
    };
    match cases.met.is_empty() {
        true => Err(Why::NeverMet.into()),
        false => Ok((
            covered,
            cases.met.into_iter().map(|(_, result)| result).collect(),
        )),
    }
}

struct CaseWalk<'a, 'v, T> {
    claim: &'a Claim,
    design: CoveredDesign,
    meter: &'a Meter,
    visit: TakeCase<'v, T>,
    /// For each case that met the assumptions, its fewest arms and its result.
    met: Vec<(usize, T)>,
}

impl<'a, T> CaseWalk<'a, '_, T> {
    /// Every number of arms from this one on.
    fn from(&mut self, fewest: usize) -> Reached<()> {
        let asked = self
            .attempts(None, fewest)?
            .into_iter()
            .filter(|arms| arms.is_integer() && *arms >= fewest.into());
        asked.sorted().dedup().try_for_each(|asked| {
            let arms = (fewest..=limits::ARMS)
                .find(|&arms| asked == arms.into())
                .ok_or(Why::TooLarge)?;
            self.attempts(Some(arms), arms).map(drop)
        })
    }

    /// With closed forms for the arms' sizes and, failing that, without. Gives the numbers of arms that were left out.
    fn attempts(&mut self, arms: Option<usize>, fewest_arms: usize) -> Reached<Vec<Exact>> {
        let (claim, design) = (self.claim, self.design);
        let mut asked = Vec::new();
        let may_be_undefined = claim
            .clause_formulas()
            .any(|clause| clause.has(Traits::PARTIAL));
        if claim.design.argument.is_some() || (claim.design.given.is_some() && may_be_undefined) {
            let attempt = self.prepared(arms, fewest_arms);
            begun(&attempt, design.without_chances())?.show_clauses_defined(
                &[],
                0,
                &Naming::default(),
            )?;
            asked = attempt.asked_arms.take();
        }
        // Chances that are written for so many arms apply to no other table.
        if design.chances() != Argument::None {
            let attempt = self.prepared(arms, fewest_arms);
            if let Some(wanted) = begun(&attempt, design)?
                .arms_of_chances()?
                .filter(|&wanted| arms != Some(wanted))
            {
                return Ok([asked, vec![wanted.into()]].concat());
            }
        }
        let splits_groups =
            design.has_group(Sort::Unit, Index::TABLE) && claim.traits().any_of(Traits::BLOCKS);
        let has_sure_counts =
            claim.design.is_absent || (design.counts() == Counts::Fixed && !splits_groups);
        let closed =
            (claim.design.given.is_none() || has_sure_counts || design.counts() == Counts::Any)
                .then_some(design);
        let open = (design.can_be_open() && !has_sure_counts).then(|| design.opened());
        let (mut first, earlier) = (None, self.met.len());
        for design in closed.into_iter().chain(open) {
            let attempt = self.prepared(arms, fewest_arms);
            match self.attempt(&attempt, design) {
                Ok(()) => return Ok([asked, attempt.asked_arms.take()].concat()),
                Err(obstacle) => first.get_or_insert(obstacle),
            };
            self.met.truncate(earlier);
        }
        Err(first.unwrap_or(Why::Design("`given` with a chance for each unit").into()))
    }

    fn prepared(&self, arms: Option<usize>, fewest_arms: usize) -> Attempt<'a> {
        let has_clusters = self.claim.traits().any_of(Traits::CLUSTERS);
        let levels = [
            (Sort::Block, has_clusters || self.claim.involves_blocks()),
            (Sort::Cluster, has_clusters),
            (Sort::Unit, true),
        ];
        Attempt {
            claim: self.claim,
            meter: self.meter,
            symbols: SymbolTable::new(arms.is_some()),
            arms,
            fewest_arms,
            asked_arms: RefCell::default(),
            levels: levels
                .into_iter()
                .filter(|(_, is_read)| *is_read)
                .map(|(sort, _)| sort)
                .collect(),
            figure_data: figure_data(self.claim),
            laws: RefCell::default(),
            first_opaque: RefCell::default(),
            depth: Default::default(),
        }
    }

    fn attempt<'c>(&mut self, attempt: &'c Attempt<'c>, design: CoveredDesign) -> Reached<()> {
        self.clauses_from(&begun(attempt, design)?, 0, &Naming::default())
    }

    /// Takes the conditions in turn, and goes on with what is known then. Each need be defined only if those
    /// before it hold on every assignment, since an assumption that is false on one is not undefined.
    fn assuming<'c>(
        &mut self,
        prover: &Prover<'c>,
        conditions: &[&Node],
        naming: &Naming,
        next: &dyn Fn(&mut Self, &Prover<'c>) -> Reached<()>,
    ) -> Reached<()> {
        let Some((condition, later)) = conditions.split_first() else {
            return next(self, prover);
        };
        prover.show_defined(condition, naming)?;
        match prover.supposing(condition, Said::Always, naming)? {
            Some(prover) => self.assuming(&prover, later, naming, next),
            None => Ok(()),
        }
    }

    /// The `given` is taken once the names that the design reads are bound, and after the assumptions
    /// that follow those at once and do not read the design.
    fn clauses_from<'c>(&mut self, prover: &Prover<'c>, at: usize, naming: &Naming) -> Reached<()> {
        let (claim, bound_at) = (self.claim, self.claim.design_is_bound_at());
        let is_plain = |clause: &&Clause| matches!(clause, Clause::Assume(condition) if !condition.has(Traits::DESIGN | Traits::RANDOM));
        let given_at = bound_at
            + claim.clauses[bound_at..]
                .iter()
                .take_while(is_plain)
                .count();
        match claim.design.given.as_ref().filter(|_| at == given_at) {
            Some(event) => {
                prover.require_design()?;
                self.assuming(prover, &event.conjuncts(), naming, &|walk, prover| {
                    walk.clause(prover, at, naming)
                })
            }
            None => self.clause(prover, at, naming),
        }
    }

    fn clause<'c>(&mut self, prover: &Prover<'c>, at: usize, naming: &Naming) -> Reached<()> {
        let (attempt, claim) = (prover.attempt, prover.attempt.claim);
        match claim.clauses.get(at) {
            Some(Clause::For(name, domain)) => {
                prover.each_case(name, domain, naming, &mut |prover, naming| {
                    self.clauses_from(prover, at + 1, naming)
                })
            }
            Some(Clause::Assume(condition)) => {
                self.assuming(prover, &condition.conjuncts(), naming, &|walk, prover| {
                    walk.clauses_from(prover, at + 1, naming)
                })
            }
            None => {
                self.met
                    .push((attempt.fewest_arms, (self.visit)(prover, claim, naming)?));
                Ok(())
            }
        }
    }
}

/// What is known before any clause.
fn begun<'c>(attempt: &'c Attempt<'c>, design: CoveredDesign) -> Reached<Prover<'c>> {
    let mut prover = Prover {
        attempt,
        design,
        is_own_design: true,
        design_naming: Naming::default(),
        event: None,
        named_arms: attempt.numbered_arms(),
        facts: Vec::new(),
        values: Vec::new(),
        symmetric: Vec::new(),
        bases: Default::default(),
        memory: Default::default(),
    };
    prover.learn_sizes()?;
    prover.show_ranges_whole()?;
    prover.learn_ranges()?;
    Ok(prover)
}

/// The `data` in a divisor, a design, a weight or a range. As figures they can divide and count, and as letters they keep forms small.
fn figure_data(claim: &Claim) -> Vec<Arc<str>> {
    let (mut divisors, mut names) = (claim.design.argument.iter().collect_vec(), Vec::new());
    for formula in claim.formulas() {
        formula.visit(&mut |node| {
            match node.op {
                Op::Arithmetic(Arithmetic::Divide) => divisors.push(&node.args[1]),
                Op::Drawn(_) => {
                    divisors.extend([node.draw_parts().index, node.draw_parts().weight])
                }
                Op::Range => divisors.extend(&node.args),
                _ => {}
            }
            node.has(Traits::DATA)
        });
    }
    for divisor in divisors {
        divisor.visit(&mut |node| {
            if let Op::Datum(quantity) = &node.op {
                names.push(Arc::clone(&quantity.name));
            }
            node.has(Traits::DATA)
        });
    }
    names
}
