//! A formula's closed form. That of a truth value is 1 where it is true, and else 0.

use itertools::Itertools;

use super::covered::{Counts, CoveredDesign, Grouping};
use super::obstacle::{Obstacle, Reached, Why};
use super::prover::{Entity, Naming, Prover};
use super::symbolic::Symbolic;
use super::symbols::{Index, Meaning, Members, Owner};
use crate::algebra::{Exact, Relation};
use crate::language::typed::{Arithmetic, Condition, Formula, Moment, Node, Op, Quantity, Type};
use crate::table::AxisKind;

/// The largest exponent, and the most factors in `binom` or `factorial`.
const FACTORS: i64 = 64;

impl Prover<'_> {
    pub fn number(&self, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        // A design's chances may read names that the formula does not.
        let design = self
            .attempt
            .claim
            .design
            .formulas()
            .flat_map(|formula| &formula.free);
        let names = node
            .free
            .iter()
            .chain(design.filter(|_| node.has_own_moment()));
        let values: Option<_> = names.map(|name| naming.find(name)).collect();
        let key = (
            node.form,
            naming.design,
            values.ok_or(Why::Design(
                "a moment that is read before the names of its design are bound",
            ))?,
        );
        if let Some(value) = self.memory.values.borrow().get(&key) {
            self.meter().charge(1 + value.terms().len() as u64)?;
            return Ok(value.clone());
        }
        let value = self
            .apply(node, naming)
            .map_err(|obstacle| obstacle.at(node))?;
        self.memory.values.borrow_mut().insert(key, value.clone());
        Ok(value)
    }

    pub(super) fn integer(&self, node: &Node, naming: &Naming) -> Reached<i64> {
        let value = self.number(node, naming)?;
        let reads_arms = value
            .symbols()
            .any(|symbol| self.symbol(symbol).meaning == Meaning::Arms);
        let why = if reads_arms {
            Why::EveryArm
        } else {
            Why::NoRule
        };
        value
            .as_constant()
            .and_then(|value| value.to_i64())
            .ok_or_else(|| Obstacle::from(why).at(node))
    }

    /// An arm, a set, a unit or a whole number.
    pub(super) fn entity(&self, node: &Node, naming: &Naming) -> Reached<Entity> {
        match &node.op {
            Op::Variable => Ok(naming.get(&node.free[0])),
            Op::Units => Ok(Entity::Owner(Owner::TABLE)),
            Op::BlockOf => {
                let block = self.owner(&node.args[0], naming)?.block();
                Ok(Entity::Owner(block.ok_or(Why::NoRule)?))
            }
            Op::Arm => {
                match usize::try_from(self.integer(&node.args[0], naming)?.saturating_sub(1)) {
                    Ok(arm) if arm < self.numbered_arms() => Ok(Entity::Arm(arm)),
                    _ => Err(Why::EveryArm.into()),
                }
            }
            Op::If => {
                let holds = self.integer(&node.args[0], naming)?;
                self.entity(&node.args[if holds == 1 { 1 } else { 2 }], naming)
            }
            _ if node.ty == Type::Number => self.integer(node, naming).map(Entity::Integer),
            _ => Err(Why::NoRule.into()),
        }
    }

    pub(super) fn owner(&self, node: &Node, naming: &Naming) -> Reached<Owner> {
        match self.entity(node, naming)? {
            Entity::Owner(owner) => Ok(owner),
            _ => Err(Why::NoRule.into()),
        }
    }

    fn arm(&self, node: &Node, naming: &Naming) -> Reached<usize> {
        match self.entity(node, naming)? {
            Entity::Arm(arm) => Ok(arm),
            _ => Err(Why::NoRule.into()),
        }
    }

    fn apply(&self, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        self.meter().charge(5)?;
        let args = &node.args;
        let number = |at: usize| self.number(&args[at], naming);
        let constant = |truth: bool| Ok(Symbolic::ratio(truth));
        match &node.op {
            Op::Number(value) => Ok(Symbolic::ratio(Exact::from(value))),
            Op::Truth(truth) => constant(*truth),
            Op::HasOutcome => self.owner(&args[0], naming).and(constant(true)),
            Op::Variable => match naming.get(&node.free[0]) {
                Entity::Integer(value) => Ok(Symbolic::ratio(value)),
                _ => Err(Why::NoRule.into()),
            },
            Op::Real(place) => self.quantity(Meaning::Real(*place), Owner::TABLE),
            Op::ArmCount => Ok(Symbolic::ratio(self.arms())),
            Op::UnitCount => self.size(Members::Units, Owner::TABLE),
            Op::BlockCount => self.size(Members::Blocks, Owner::TABLE),
            Op::Size => match (&args[0].op, args[0].ty) {
                (Op::Blocks, _) => self.size(Members::Blocks, Owner::TABLE),
                (Op::Arms, _) => Ok(Symbolic::ratio(self.arms())),
                (_, Type::Set) => self.size(Members::Units, self.owner(&args[0], naming)?),
                _ => Ok(Symbolic::ratio(self.listed(&args[0], naming)?.len())),
            },
            Op::Potential => self.quantity(
                Meaning::Outcome(self.arm(&args[1], naming)?),
                self.owner(&args[0], naming)?,
            ),
            Op::Datum(quantity) => self.datum(quantity, node, naming),
            Op::Assigned => self.assigned(
                self.owner(&args[0], naming)?,
                self.arm(&args[1], naming)?,
                naming,
            ),
            Op::Response => self.response(self.owner(&args[0], naming)?, naming),
            Op::Count => {
                let (set, arm) = (self.owner(&args[0], naming)?, self.arm(&args[1], naming)?);
                self.over_units(set, &[], naming, &|unit| self.assigned(unit, arm, naming))
            }
            Op::Arithmetic(function) => self.arithmetic(*function, node, naming),
            Op::Not => self.subtract(Symbolic::ratio(1i64), &number(0)?),
            Op::And => self.choose(&number(0)?, &|| number(1), &|| constant(false)),
            Op::Or => self.choose(&number(0)?, &|| constant(true), &|| number(1)),
            Op::Implies => self.choose(&number(0)?, &|| number(1), &|| constant(true)),
            Op::Iff => self.compared(&self.subtract(number(0)?, &number(1)?)?, Relation::Equal),
            Op::If => self.choose(&number(0)?, &|| number(1), &|| number(2)),
            Op::Chain(relations) => {
                let link = |(&relation, sides): (_, &[_])| {
                    self.compared(&self.gap(sides, naming)?, relation)
                };
                self.multiply_all(relations.iter().zip(args.windows(2)).map(link))
            }
            Op::Fold(fold) => self.fold(*fold, node, naming),
            Op::Moment(moment, condition) => self.moment(*moment, *condition, node, naming),
            Op::Under(kind) => {
                let (own, design) = (
                    self.attempt.design,
                    CoveredDesign::new(*kind, self.attempt.claim)?,
                );
                // Only the claim's own design says what sizes `fixed` has.
                let pools = (own.groups(), design.groups())
                    == (Grouping::UnitsOfEachBlock, Grouping::AllUnits);
                let has_sizes = design.counts() != Counts::Fixed
                    || (own.counts() == Counts::Fixed && (pools || design == own));
                if node.is_random()
                    || !kind.is_plain()
                    || !has_sizes
                    || self.attempt.counts_are_open
                {
                    return Err(Why::NoRule.into());
                }
                self.number(
                    &args[0],
                    &Naming {
                        design,
                        ..naming.clone()
                    },
                )
            }
            Op::Entry | Op::Pick | Op::Length | Op::Determinant => self.entry(node, naming),
            _ => Err(Why::NoRule.into()),
        }
    }

    /// The first side less the second. For arms, units and blocks it is 0 if they are the same, and else 1.
    pub(super) fn gap(&self, sides: &[Formula], naming: &Naming) -> Reached<Symbolic> {
        if matches!(sides[0].ty, Type::Number | Type::Truth) {
            return self.subtract(
                self.number(&sides[0], naming)?,
                &self.number(&sides[1], naming)?,
            );
        }
        let [a, b] = [
            self.entity(&sides[0], naming)?,
            self.entity(&sides[1], naming)?,
        ];
        // A block may be the whole table.
        if a != b && [a, b].contains(&Entity::Owner(Owner::TABLE)) {
            return Err(Why::Undecided.into());
        }
        Ok(Symbolic::ratio(a != b))
    }

    /// Whether `gap` has a relation to 0.
    pub(super) fn compared(&self, gap: &Symbolic, relation: Relation) -> Reached<Symbolic> {
        self.by_cases(gap, &|gap| {
            let truth = self.signs(gap)?.decides(relation);
            Ok(truth.ok_or(Why::Undecided)?.into())
        })
    }

    /// A branch is evaluated unless it is never taken.
    pub(super) fn choose(
        &self,
        condition: &Symbolic,
        then: &dyn Fn() -> Reached<Symbolic>,
        otherwise: &dyn Fn() -> Reached<Symbolic>,
    ) -> Reached<Symbolic> {
        let opposite = self.subtract(Symbolic::ratio(1i64), condition)?;
        let taken = [(condition, then), (&opposite, otherwise)]
            .into_iter()
            .filter(|(weight, _)| !weight.is_zero());
        self.add_all(taken.map(|(weight, branch)| self.multiply(weight, &branch()?)))
    }

    fn assigned(&self, unit: Owner, arm: usize, naming: &Naming) -> Reached<Symbolic> {
        let member = match naming.design.groups().members() {
            (Members::Blocks, _) => unit.block().ok_or(Why::NoRule)?,
            (Members::Units, _) => unit,
        };
        let gets = |arm| self.quantity(Meaning::Assigned(arm), member);
        match self.is_left_over(arm, naming.design) {
            true => self.subtract(Symbolic::ratio(1i64), &self.add_all((0..arm).map(gets))?),
            false => gets(arm),
        }
    }

    fn response(&self, unit: Owner, naming: &Naming) -> Reached<Symbolic> {
        let under = |arm| {
            self.multiply(
                &self.assigned(unit, arm, naming)?,
                &self.quantity(Meaning::Outcome(arm), unit)?,
            )
        };
        match self.attempt.arms {
            Some(arms) => self.add_all((0..arms).map(under)),
            None if naming.design.groups() == Grouping::AllBlocks => Err(Why::EveryArm.into()),
            None => self.quantity(Meaning::Response, unit),
        }
    }

    fn datum(&self, quantity: &Quantity, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        let (mut owner, mut indices) = (Owner::TABLE, Vec::new());
        for ((kind, domain), index) in quantity.indices.iter().zip(&node.args) {
            match (kind, self.entity(index, naming)?) {
                (AxisKind::Units | AxisKind::Blocks, Entity::Owner(own))
                    if owner == Owner::TABLE && own != owner =>
                {
                    owner = own
                }
                (AxisKind::Arms, Entity::Arm(arm)) => indices.push(Index::Arm(arm)),
                (AxisKind::Integers, own @ Entity::Integer(value))
                    if self.listed(domain, naming)?.contains(&own) =>
                {
                    indices.push(Index::Integer(value));
                }
                _ => return Err(Why::NoRule.into()),
            }
        }
        let is_figure = self.attempt.figure_data.contains(&quantity.name);
        self.quantity(
            Meaning::Datum {
                name: quantity.name.clone(),
                indices,
                is_figure,
            },
            owner,
        )
    }

    fn arithmetic(&self, function: Arithmetic, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        let last = &node.args[node.args.len() - 1];
        let (a, b) = (
            self.number(&node.args[0], naming)?,
            self.number(last, naming)?,
        );
        let factors = || match self.integer(last, naming)? {
            count if (-FACTORS..=FACTORS).contains(&count) => {
                Ok((count < 0, count.unsigned_abs() as usize))
            }
            _ => Reached::Err(Why::TooLarge.into()),
        };
        let is_below = |a: &Symbolic, b: &Symbolic| {
            self.compared(&self.subtract(a.clone(), b)?, Relation::Less)
        };
        let either = |truth: Symbolic, a: &Symbolic, b: &Symbolic| {
            self.choose(&truth, &|| Ok(a.clone()), &|| Ok(b.clone()))
        };
        match function {
            Arithmetic::Negate => Ok(a.negated()),
            Arithmetic::Add => self.add(a, b),
            Arithmetic::Subtract => self.subtract(a, &b),
            Arithmetic::Multiply => self.multiply(&a, &b),
            Arithmetic::Divide => self.divided_by(a, last, naming),
            Arithmetic::Power => {
                let (is_negative, count) = factors()?;
                let base = if is_negative {
                    self.divide(&Symbolic::ratio(1i64), &a)?
                } else {
                    a
                };
                self.multiply_all((0..count).map(|_| Ok(base.clone())))
            }
            Arithmetic::Abs => either(is_below(&a, &Symbolic::default())?, &a.negated(), &a),
            Arithmetic::Min => either(is_below(&a, &b)?, &a, &b),
            Arithmetic::Max => either(is_below(&a, &b)?, &b, &a),
            Arithmetic::Plain(_) => Err(Why::NoRule.into()),
            Arithmetic::Floor => self.floor(&a),
            Arithmetic::Mod => {
                let whole = self.multiply(&b, &self.floor(&self.divide(&a, &b)?)?)?;
                self.subtract(a, &whole)
            }
            Arithmetic::Factorial | Arithmetic::Binom => match (function, factors()?) {
                (Arithmetic::Binom, (true, _)) => Ok(Symbolic::default()),
                (Arithmetic::Binom, (false, count)) => {
                    self.divide(&self.falling(&a, count)?, &self.falling(&b, count)?)
                }
                (_, (false, count)) => self.falling(&a, count),
                (_, (true, _)) => Err(Why::NoRule.into()),
            },
        }
    }

    /// Factor by factor, as the divisor is written.
    fn divided_by(&self, top: Symbolic, divisor: &Node, naming: &Naming) -> Reached<Symbolic> {
        match divisor.op {
            Op::Arithmetic(Arithmetic::Multiply) => divisor
                .args
                .iter()
                .try_fold(top, |top, factor| self.divided_by(top, factor, naming)),
            _ => self.divide(&top, &self.number(divisor, naming)?),
        }
    }

    /// Of a number, or of a size over the number of arms.
    fn floor(&self, value: &Symbolic) -> Reached<Symbolic> {
        if let Some(number) = value.as_constant() {
            return Ok(Symbolic::ratio(number.floor()));
        }
        let size = self.multiply(value, &Symbolic::ratio(self.arms()))?;
        for symbol in size.symbols().map(|symbol| self.symbol(symbol)) {
            if let Meaning::Size(members) = symbol.meaning
                && self.size(members, symbol.owner)? == size
            {
                return self.quotient(members, symbol.owner);
            }
        }
        Err(Why::NoRule.into())
    }

    fn moment(
        &self,
        moment: Moment,
        condition: Condition,
        node: &Node,
        naming: &Naming,
    ) -> Reached<Symbolic> {
        let values: Vec<Symbolic> = node
            .args
            .iter()
            .map(|arg| self.number(arg, naming))
            .try_collect()?;
        let (own, given) = values.split_at(moment.arity());
        let mean = |value: &Symbolic| match condition {
            Condition::None => self.mean(value, naming),
            Condition::Event => {
                let within = self.mean(&self.multiply(value, &given[0])?, naming)?;
                self.divide(&within, &self.mean(&given[0], naming)?)
            }
            // Given all the counts, the mean may read only those that the conditions reveal.
            Condition::Values => {
                let mean = self.mean_given_counts(value, naming)?;
                let revealed: Vec<Option<u32>> = given
                    .iter()
                    .map(|value| self.revealed_count(value))
                    .try_collect()?;
                let is_known = mean.symbols().all(|symbol| {
                    !self.symbol(symbol).is_random() || revealed.contains(&Some(symbol))
                });
                if is_known {
                    Ok(mean)
                } else {
                    Err(Why::NoRule.into())
                }
            }
        };
        let (first, last) = (&own[0], &own[own.len() - 1]);
        match moment {
            Moment::Mean | Moment::Probability => mean(first),
            Moment::Variance | Moment::Covariance => self.subtract(
                mean(&self.multiply(first, last)?)?,
                &self.multiply(&mean(first)?, &mean(last)?)?,
            ),
        }
    }

    /// The random symbol that a condition reveals: it must be plus or minus a count, and what is not random.
    fn revealed_count(&self, condition: &Symbolic) -> Reached<Option<u32>> {
        let is_random = |&symbol: &u32| self.symbol(symbol).is_random();
        let Some(count) = condition.symbols().find(is_random) else {
            return Ok(None);
        };
        for rest in [
            self.subtract(condition.clone(), &self.bare(count))?,
            self.add(condition.clone(), self.bare(count))?,
        ] {
            if !self.symbol(count).reads_members && !rest.symbols().any(|symbol| is_random(&symbol))
            {
                return Ok(Some(count));
            }
        }
        Err(Why::NoRule.into())
    }
}
