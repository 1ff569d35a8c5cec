//! A whole claim: its numbers of arms, its clauses, and the cases of its names.

use std::cell::RefCell;
use std::sync::Arc;

use itertools::Itertools;

use super::covered::{Counts, CoveredDesign, Grouping};
use super::obstacle::{Obstacle, Reached, Why};
use super::prover::{Attempt, Naming, Prover, Said};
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
        prover.show_true(&claim.check, naming)?;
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
        Err(obstacle) if obstacle.why == Why::TooLarge => return Err(obstacle),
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
        if !claim.design.is_plain()
            && claim
                .clause_formulas()
                .any(|clause| clause.has(Traits::PARTIAL))
        {
            let attempt = self.prepared(design.without_chances(), arms, fewest_arms, false);
            let (prover, naming) = begun(&attempt)?;
            prover.show_clauses_defined(&[], 0, &naming)?;
            asked = attempt.asked_arms.take();
        }
        // Chances are written for two arms, and the design applies to no other table.
        if design.chances() != Argument::None && arms != Some(2) {
            let is_for_two = claim.design.argument.iter().all(|chance| {
                let own = if design.chances() == Argument::Shared {
                    chance
                } else {
                    &chance.args[1]
                };
                !own.ty.has_entries()
            });
            return if is_for_two {
                Ok([asked, vec![2i64.into()]].concat())
            } else {
                Err(Why::Design("a vector of chances").into())
            };
        }
        let splits_groups =
            design.groups() == Grouping::AllUnits && claim.traits().any_of(Traits::BLOCKS);
        let has_sure_counts = design.counts() == Counts::Fixed && !splits_groups;
        let closed = (claim.design.given.is_none() || has_sure_counts).then_some(false);
        let is_alike = design.chances() != Argument::ForEachMember;
        let open = (is_alike && !has_sure_counts).then_some(true);
        let (mut first, earlier) = (None, self.met.len());
        for counts_are_open in closed.into_iter().chain(open) {
            let attempt = self.prepared(design, arms, fewest_arms, counts_are_open);
            match self.attempt(&attempt) {
                Ok(()) => return Ok([asked, attempt.asked_arms.take()].concat()),
                Err(obstacle) => first.get_or_insert(obstacle),
            };
            self.met.truncate(earlier);
        }
        Err(first.unwrap_or(Why::Design("`given` with a chance for each unit").into()))
    }

    fn prepared(
        &self,
        design: CoveredDesign,
        arms: Option<usize>,
        fewest_arms: usize,
        counts_are_open: bool,
    ) -> Attempt<'a> {
        Attempt {
            claim: self.claim,
            design,
            meter: self.meter,
            symbols: SymbolTable::default(),
            arms,
            fewest_arms,
            asked_arms: RefCell::default(),
            counts_are_open,
            has_blocks: self.claim.involves_blocks(),
            figure_data: figure_data(self.claim),
        }
    }

    fn attempt<'c>(&mut self, attempt: &'c Attempt<'c>) -> Reached<()> {
        let (prover, naming) = begun(attempt)?;
        match &attempt.claim.design.given {
            Some(event) => self.assuming(&prover, &event.conjuncts(), 0, &naming),
            None => self.clauses_from(&prover, 0, &naming),
        }
    }

    /// Takes the conditions in turn, and goes on with the clause at `next`.
    fn assuming<'c>(
        &mut self,
        prover: &Prover<'c>,
        conditions: &[&'c Node],
        next: usize,
        naming: &Naming,
    ) -> Reached<()> {
        let Some((condition, later)) = conditions.split_first() else {
            return self.clauses_from(prover, next, naming);
        };
        // The `given`, which comes before clause 0, is part of the design and does not read it.
        if next > 0 && condition.has(Traits::DESIGN) {
            prover.show_chances_valid(naming)?;
        }
        prover.show_defined(condition, naming)?;
        match prover.supposing(condition, Said::Always, naming)? {
            Some(prover) => self.assuming(&prover, later, next, naming),
            None => Ok(()),
        }
    }

    fn clauses_from<'c>(&mut self, prover: &Prover<'c>, at: usize, naming: &Naming) -> Reached<()> {
        let (attempt, claim) = (prover.attempt, prover.attempt.claim);
        let reads_design_first = |clause: &Clause| match clause {
            Clause::For(_, domain) => domain.has(Traits::DESIGN),
            Clause::Assume(condition) => condition.is_random(),
        };
        if claim.clauses.get(at).is_none_or(reads_design_first) {
            prover.show_chances_valid(naming)?;
        }
        match claim.clauses.get(at) {
            Some(Clause::For(name, domain)) => {
                prover.each_binding(name, domain, naming, &mut |prover, naming| {
                    self.clauses_from(prover, at + 1, naming)
                })
            }
            Some(Clause::Assume(condition)) => {
                self.assuming(prover, &condition.conjuncts(), at + 1, naming)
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
fn begun<'c>(attempt: &'c Attempt<'c>) -> Reached<(Prover<'c>, Naming)> {
    let mut prover = Prover {
        attempt,
        named_arms: attempt.numbered_arms(),
        facts: Vec::new(),
        values: Default::default(),
        about_arms: Vec::new(),
        bases: RefCell::default(),
        memory: Default::default(),
    };
    prover.learn_sizes()?;
    let naming = Naming {
        bound: Vec::new(),
        design: attempt.design,
    };
    Ok((prover, naming))
}

/// The `data` in a divisor or a design. As figures they can divide, and as letters they keep forms small.
fn figure_data(claim: &Claim) -> Vec<Arc<str>> {
    let (mut divisors, mut names) = (claim.design.argument.iter().collect_vec(), Vec::new());
    for formula in claim.formulas() {
        formula.visit(&mut |node| {
            divisors.extend((node.op == Op::Arithmetic(Arithmetic::Divide)).then(|| &node.args[1]));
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
