//! Assumptions on sizes that might keep a formula from dividing by zero, for `derive` and `repair`.

use itertools::Itertools;

use crate::algebra::Relation;
use crate::design::Level;
use crate::language::syntax::{Expr, Kind, Name, Operator};
use crate::language::typed::{Traits, Type};
use crate::language::{Claim, Clause};

/// A lower bound on a size: so many times the number of arms, and so many more.
#[derive(Clone, Copy)]
struct Rung(Relation, i64, i64);

/// Roughly the weakest first. Among those with the number of arms, and among the others, exactly so.
const RUNGS: [Rung; 12] = {
    use Relation::{AtLeast, Greater};
    [
        Rung(AtLeast, 0, 1),
        Rung(AtLeast, 0, 2),
        Rung(AtLeast, 0, 3),
        Rung(Greater, 1, 0),
        Rung(AtLeast, 0, 4),
        Rung(AtLeast, 1, 2),
        Rung(AtLeast, 2, 0),
        Rung(AtLeast, 0, 5),
        Rung(Greater, 2, 0),
        Rung(AtLeast, 0, 6),
        Rung(AtLeast, 3, 0),
        Rung(Greater, 3, 0),
    ]
};
const TWO: Rung = RUNGS[1];

/// A size, for every value of some names.
struct Measure(Expr, &'static [(&'static str, &'static str)]);

impl Measure {
    fn named(name: &str) -> Self {
        Self(Expr::name(name), &[])
    }

    fn call(
        name: &str,
        arguments: &[&str],
        binders: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self(
            Expr::call(name, arguments.iter().map(|name| Expr::name(name))),
            binders,
        )
    }

    fn each_block() -> Self {
        Self::call("size", &["c"], &[("c", "blocks")])
    }

    fn each_arm() -> Self {
        Self::call("count", &["units", "s"], &[("s", "arms")])
    }

    fn each_arm_of_each_block() -> Self {
        Self::call("count", &["c", "s"], &[("c", "blocks"), ("s", "arms")])
    }

    fn at(&self, Rung(relation, times, more): Rung) -> Expr {
        let arms = match times {
            0 => None,
            1 => Some(Expr::name("r")),
            _ => Some(Expr::whole(times).joined(Operator::Multiply, &Expr::name("r"))),
        };
        let bound = match arms {
            Some(arms) if more == 0 => arms,
            Some(arms) => arms.joined(Operator::Add, &Expr::whole(more)),
            None => Expr::whole(more),
        };
        self.0.related(relation, &bound).for_all(self.1)
    }

    fn ladder(&self, with_arms: bool) -> Vec<Expr> {
        let rungs = RUNGS.into_iter().filter(|rung| (rung.1 > 0) == with_arms);
        rungs.map(|rung| self.at(rung)).collect()
    }
}

/// What may make the sets that a claim draws from or assigns in large enough, or its chances positive, weakest first.
pub fn on_sizes(claim: &Claim) -> Vec<Expr> {
    let mut conditions = Vec::new();
    if !claim.design.is_absent {
        conditions.extend(on_design(claim));
    }
    if claim.traits().any_of(Traits::DRAWS) {
        conditions.extend(on_draws(claim));
    }
    conditions.into_iter().unique_by(Expr::text).collect()
}

/// A sample in two stages may need both enough blocks and enough units in each.
fn on_draws(claim: &Claim) -> Vec<Expr> {
    let rungs = RUNGS[1..].iter().filter(|rung| rung.1 == 0);
    let at = |&rung: &Rung| {
        let (blocks, each) = (Measure::named("b").at(rung), Measure::each_block().at(rung));
        let both = blocks.joined(Operator::And, &each);
        let of_blocks = [blocks, each, both].into_iter();
        std::iter::once(Measure::named("n").at(rung))
            .chain(of_blocks.filter(|_| claim.involves_blocks()))
    };
    rungs.flat_map(at).collect()
}

fn on_design(claim: &Claim) -> Vec<Expr> {
    let kind = claim.design.kind;
    if kind.scheme.takes_a_list() {
        let cell = Kind::Index(Name::built("T"), vec![Expr::name("k"), Expr::name("s")]);
        let has_chance =
            Expr::call("E", [Expr::built(cell)]).related(Relation::Greater, &Expr::whole(0));
        return vec![has_chance.for_all(&[("k", "units"), ("s", "arms")])];
    }
    let of_clusters = |clusters, binders| Measure(Expr::call("size", [clusters]), binders);
    let (group, arm) = match kind.level {
        Level::Blocked => (Measure::each_block(), Measure::each_arm_of_each_block()),
        Level::Complete => (Measure::named("n"), Measure::each_arm()),
        Level::Clustered if claim.traits().any_of(Traits::CLUSTERS) => (
            of_clusters(Expr::name("clusters"), &[]),
            Measure::each_arm(),
        ),
        Level::Clustered => (Measure::named("b"), Measure::each_arm()),
        Level::ClusteredWithinBlocks => (
            of_clusters(
                Expr::call("clusters", [Expr::name("c")]),
                &[("c", "blocks")],
            ),
            Measure::each_arm_of_each_block(),
        ),
    };
    let conditions = std::iter::once(Measure::named("b").at(TWO))
        .chain(RUNGS[1..].iter().map(|&rung| group.at(rung)))
        .chain([arm.at(TWO)]);
    conditions.unique_by(Expr::text).collect()
}

/// A ladder for each size that a claim can name, simplest first. In each, a condition is stronger than the one before.
pub fn ladders(claim: &Claim) -> Vec<Vec<Expr>> {
    let bound = |ty: Type| {
        claim.clauses.iter().filter_map(move |clause| match clause {
            Clause::For(variable, _) if variable.ty == ty => Some(&*variable.name),
            _ => None,
        })
    };
    let (mut sizes, mut counts) = (Vec::new(), Vec::new());
    for block in bound(Type::Set) {
        sizes.push(Measure::call("size", &[block], &[]));
        counts.extend(bound(Type::Arm).map(|arm| Measure::call("count", &[block, arm], &[])));
        counts.push(Measure::call("count", &[block, "a"], &[("a", "arms")]));
    }
    sizes.push(Measure::named("n"));
    counts.push(Measure::each_arm());
    if claim.involves_blocks() {
        sizes.extend([Measure::each_block(), Measure::named("b")]);
        counts.push(Measure::each_arm_of_each_block());
    }
    counts.push(Measure::named("r"));
    let of_sizes = sizes
        .iter()
        .flat_map(|size| [size.ladder(true), size.ladder(false)]);
    of_sizes
        .chain(counts.iter().map(|count| count.ladder(false)))
        .collect()
}
