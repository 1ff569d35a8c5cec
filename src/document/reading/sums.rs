//! Sums, products, and the largest or least of some terms: what each binds, and how far it reaches.

use itertools::Itertools;
use smol_str::SmolStr;

use super::events::joined;
use super::limits::Reaching;
use super::phrase::{Ahead, Phrase, Read};
use super::state::LineReader;
use super::symmetry::is_symmetric;
use super::underneath::Underneath;
use crate::algebra::Relation;
use crate::document::symbols::{IndexRange, letters_in, variable_name};
use crate::input::source::Span;
use crate::language::syntax::{Binder, Binders, Expr, Kind, Name, Operator};
use crate::page::{Noad, outside_brackets};

/// The variables of one or more signs.
#[derive(Default)]
struct SumRange {
    variables: Vec<usize>,
    /// The ends of the range of a letter that is no index.
    numbers: Option<Expr>,
    filters: Vec<Expr>,
    /// The variable that stops one short of the last, as the first of `i < j` may.
    stops_short: Option<usize>,
}

fn has_order(sign: &Noad) -> bool {
    let has = |script: &Option<Vec<Noad>>, marks: &[&str]| {
        script
            .iter()
            .flatten()
            .any(|noad| marks.contains(&noad.bare()))
    };
    has(&sign.below, &["<", ">", "+"]) || has(&sign.above, &["-"])
}

/// The `x` of `x - 1` or `x + 1`.
fn off_by_one<'n>(noads: &'n [Noad], sign: &str) -> Option<&'n [Noad]> {
    match noads {
        [rest @ .., own, one] if own.bare() == sign && one.bare() == "1" => Some(rest),
        _ => None,
    }
}

impl LineReader<'_, '_> {
    pub(super) fn large_operator(&mut self, ahead: &mut Ahead) -> Read<Phrase> {
        let (start, outer, orders) = (*ahead, self.bound.len(), self.orders.len());
        let name = ahead.noads[0]
            .letters()
            .unwrap_or_default()
            .trim_start_matches('\\');
        let mut range = SumRange::default();
        self.signs(ahead, &mut range)?;
        // The two signs of a sum over `i < j` are one sum.
        if name == "sum"
            && ahead
                .noads
                .first()
                .is_some_and(|next| next.glyph() == "\\sum" && self.orders_by(next, &range))
        {
            self.signs(ahead, &mut range)?;
        }
        let (after_signs, order) = (*ahead, self.orders.split_off(orders));
        let mut body = match name {
            "sum" => self.term(ahead)?,
            _ => self.factors_that_use(&range.variables, ahead)?,
        };
        while ahead.sums_extend
            && matches!(ahead.glyph(), "+" | "-")
            && self.takes_next_term([start, after_signs, *ahead], outer)?
        {
            if name != "sum" {
                return self.fail(
                    &ahead.noads[..1],
                    "it is not clear whether the next term belongs to the operator before it",
                );
            }
            body = self.with_next_term(body, ahead, after_signs)?;
        }
        let filter = joined(
            Operator::And,
            range
                .filters
                .drain(..)
                .filter(|filter| filter.text() != "true"),
        );
        let is_halved = match (&order[..], range.stops_short) {
            ([], None) => false,
            ([(pair, span)], short)
                if name == "sum" && short.is_none_or(|short| short == pair[0]) =>
            {
                self.require_symmetry(*pair, &range.variables, filter.as_ref(), &body.expr)
                    .map_err(|cause| self.unreadable(*span, cause))?;
                true
            }
            _ => {
                return self.fail(
                    after_signs.since(start),
                    "indices have an order only in a sum over all their pairs",
                );
            }
        };
        let binder = |at| match range.numbers.clone() {
            Some(domain) => Binder {
                domain,
                ..self.binder(at)
            },
            None => self.binder(at),
        };
        let list = self
            .owners_first(range.variables.clone())
            .into_iter()
            .map(binder)
            .collect();
        self.bound.truncate(outer);
        let mut kind = Kind::Fold(Name::built(name), body.expr, Binders { list, filter });
        if is_halved {
            kind = Kind::Binary(
                Operator::Divide,
                Span::default(),
                [Expr::built(kind), Expr::whole(2)],
            );
        }
        Ok(Phrase {
            expr: self.at(ahead.since(start), kind),
            kind: body.kind,
        })
    }

    fn orders_by(&self, sign: &Noad, range: &SumRange) -> bool {
        let scripts = sign
            .rows()
            .flat_map(|row| letters_in(self.lexicon.alphabet, row))
            .collect_vec();
        let is_own = |&at: &usize| {
            self.variables[at].range != IndexRange::Numbers
                && scripts.contains(&self.variables[at].letter)
        };
        has_order(sign) && range.variables.iter().any(is_own)
    }

    /// The language's units have no order. A sum over `i < j` is half that over `i \ne j`, if its terms
    /// are the same with the two exchanged.
    pub(super) fn require_symmetry(
        &mut self,
        pair: [usize; 2],
        own: &[usize],
        filter: Option<&Expr>,
        body: &Expr,
    ) -> Result<(), &'static str> {
        let [first, second] = pair.map(|at| &self.variables[at]);
        if !pair.iter().all(|at| own.contains(at)) || first.owner != second.owner {
            return Err("indices have an order only in a sum over all their pairs");
        }
        let names = [variable_name(&first.letter), variable_name(&second.letter)];
        let term = Expr::built(Kind::If([
            filter.cloned().unwrap_or_else(|| Expr::name("true")),
            body.clone(),
            Expr::whole(0),
        ]));
        match self.is_peeking
            || self
                .typed(&term)
                .is_ok_and(|term| is_symmetric(&term, &names))
        {
            true => Ok(()),
            false => Err(
                "ordered pairs are read only if the formula is plainly the same with the two indices exchanged",
            ),
        }
    }

    /// A product that a sign other than a sum's takes. A factor without its index may be inside or outside.
    fn factors_that_use(&mut self, variables: &[usize], ahead: &mut Ahead) -> Read<Phrase> {
        let (start, mut marks) = (*ahead, vec![self.uses.len()]);
        let product = self.term_while(ahead, |this, _| {
            marks.push(this.uses.len());
            true
        })?;
        marks.push(self.uses.len());
        let has_signs = outside_brackets(ahead.since(start)).any(|(_, noad)| noad.is_operator());
        let all_use = marks.windows(2).all(|ends| {
            self.uses[ends[0]..ends[1]]
                .iter()
                .any(|used| variables.contains(used))
        });
        match !has_signs && (all_use || marks.len() == 2) {
            true => Ok(product),
            false => self.fail(
                ahead.since(start),
                "it is not clear how much of this the operator before it takes; brackets would say",
            ),
        }
    }

    /// Whether the next term uses a letter of the innermost sum, which nothing else would bind. If the
    /// chain has that letter free as well, both are readings. The places are those of the sum's signs, of
    /// its term, and of the next term's sign.
    fn takes_next_term(&mut self, [start, body, ahead]: [Ahead; 3], outer: usize) -> Read<bool> {
        let own = self.bound.split_off(outer);
        let letters = own.iter().map(|&at| self.variables[at].letter.clone());
        let letters = letters
            .filter(|letter| self.bound_variable(letter).is_none())
            .collect_vec();
        // A letter that is no index is known only while it is bound.
        let is_number = |&&at: &&usize| {
            self.lexicon
                .alphabet
                .declared(&self.variables[at].letter)
                .is_none()
        };
        let numbers = own.iter().filter(is_number).copied().collect_vec();
        self.bound.extend(numbers);
        let mut end = Ahead {
            noads: &ahead.noads[1..],
            sums_extend: false,
        };
        let used = self.peek(|this| this.term(&mut end).map(drop))?;
        self.bound.splice(outer.., own);
        let shared = used
            .iter()
            .map(|(letter, _)| letter)
            .filter(|letter| letters.contains(letter))
            .collect_vec();
        if shared.is_empty() || !shared.iter().all(|letter| self.is_free_elsewhere(letter)) {
            return Ok(!shared.is_empty());
        }
        let [signs, term, next] =
            [body.since(start), ahead.since(body), end.since(ahead)].map(|noads| self.tex(noads));
        Ok(self.choose(
            end.since(start),
            [
                format!("({signs} {term}) {next}"),
                format!("{signs} ({term} {next})"),
            ],
        ))
    }

    /// Takes a sign with scripts and the bare ones that go with it, and binds their letters.
    fn signs(&mut self, ahead: &mut Ahead, range: &mut SumRange) -> Read<()> {
        let all = ahead.noads;
        let run = all
            .iter()
            .take_while(|sign| sign.letters() == all[0].letters())
            .count();
        let mut count = all[..run]
            .iter()
            .position(Noad::has_scripts)
            .map_or(run, |scripted| scripted + 1);
        let sign = &all[count - 1];
        let mut below = self.underneath(sign, count)?;
        if below.letters.len() == 2 && count == 1 && run > 1 && !all[1].has_scripts() {
            count = 2;
        }
        // `\sum_U \sum_U`
        if below.letters.is_empty() && count == 1 && run > 1 && self.are_alike(sign, &all[1]) {
            count = 2;
        }
        ahead.take(count);
        if count == 1 {
            self.settle_pair(&mut below, sign);
        }
        if below.letters.is_empty() {
            below.letters = self.implicit_letters(*ahead, &all[..count], below.set)?;
        }
        if below.letters.len() < count || !below.letters.iter().all_unique() {
            return self.fail(
                &all[..count],
                "it is not clear which index each of these signs binds",
            );
        }
        if let [letter] = &below.letters[..]
            && self.range_of(letter) == IndexRange::Numbers
            && below.lower.is_some()
            && range.variables.is_empty()
        {
            let (Some(lower), Some(upper)) = (below.lower, below.upper) else {
                return self.fail(&all[..count], "this needs an upper limit");
            };
            range.numbers = Some(
                self.expression(lower)?
                    .expr
                    .joined(Operator::Range, &self.expression(upper)?.expr),
            );
            range.variables.push(self.bind(letter));
        } else {
            let has_owner = |letter: &SmolStr| {
                self.owner_letters(letter)
                    .iter()
                    .any(|owner| below.letters.contains(owner))
            };
            for letter in below
                .letters
                .iter()
                .sorted_by_key(|letter| has_owner(letter))
            {
                self.bind_within(letter, &below, sign, range)?;
            }
        }
        for letter in &below.further {
            self.bind_within(letter, &Underneath::default(), sign, range)?;
        }
        for condition in below.conditions {
            range.filters.push(self.event(condition)?);
        }
        Ok(())
    }

    fn bind_within(
        &mut self,
        letter: &SmolStr,
        below: &Underneath,
        sign: &Noad,
        range: &mut SumRange,
    ) -> Read<()> {
        if self.lexicon.alphabet.declared(letter).is_none() || range.numbers.is_some() {
            let error = self.unreadable(sign.span, format!("`{letter}` is not an index"));
            return Err(error.help(format!(
                "say what it runs over, as in `index ${letter}$ in units`"
            )));
        }
        self.borrow_for_range(letter, sign.span)?;
        let other = |noads: Option<&[Noad]>, sign| {
            self.letter_list(off_by_one(noads?, sign)?)
                .filter(|letters| letters.len() == 1)?
                .pop()
        };
        let (after, before) = (other(below.lower, "+"), other(below.upper, "-"));
        let lower = below.lower.filter(|_| after.is_none());
        let short = below.upper.and_then(|upper| off_by_one(upper, "-"));
        let reach = match (short.or(below.upper).filter(|_| before.is_none()), lower) {
            (Some(upper), _) => Some(self.between(letter, lower, upper)?),
            (None, Some([one]))
                if one.bare() == "1" && self.range_of(letter) != IndexRange::Arms =>
            {
                None
            }
            (None, Some(lower)) => return self.fail(lower, "this needs an upper limit"),
            (None, None) => None,
        };
        let neighbour = after
            .as_ref()
            .or(before.as_ref())
            .map(|other| self.variable(other));
        let owner = match (&reach, below.set, neighbour) {
            (Some(Reaching::Whole(owner)), ..) => *owner,
            (_, Some(set), _) => self.owner_in_set(letter, set),
            (_, _, Some(neighbour)) => self.variables[neighbour].owner,
            _ => self.declared_owner(letter),
        };
        let variable = self.bind(letter);
        self.variables[variable].owner = owner;
        range.variables.push(variable);
        if let Some(Reaching::Arms(places)) = reach {
            range.filters.extend(self.among_arms(variable, places));
        }
        if let Some(neighbour) = neighbour {
            range.filters.push(
                self.name_of(variable)
                    .related(Relation::Unequal, &self.name_of(neighbour)),
            );
            self.orders.push((
                if after.is_some() {
                    [neighbour, variable]
                } else {
                    [variable, neighbour]
                },
                sign.span,
            ));
        }
        if short.is_some() && before.is_none() && range.stops_short.replace(variable).is_some()
            || after.is_some() && before.is_some()
        {
            return Err(self.unreadable(
                sign.span,
                "indices have an order only in a sum over all their pairs",
            ));
        }
        if let Some(set) = below.set {
            range.filters.push(self.membership(letter, set)?);
        }
        Ok(())
    }
}
