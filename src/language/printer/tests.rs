//! Printing and then parsing gives the same tree.

use fastrand::Rng;
use itertools::Itertools;
use num_rational::BigRational;

use super::Spacing;
use crate::algebra::Relation;
use crate::design::{Argument, DesignKind, Level, Scheme};
use crate::input::source::{Source, SourceKind, Span};
use crate::language::bundled::bundled;
use crate::language::parser::Parser;
use crate::language::syntax::{
    Binder, Binders, ClauseSyntax, DesignSyntax, Expr, Item, Kind, Name, Operator,
};

fn parsed(text: &str) -> Expr {
    let source = Source::new(SourceKind::Text, "test", text);
    let expr = Parser::new(&source).and_then(Parser::lone_expression);
    expr.unwrap_or_else(|error| panic!("{error}"))
}

/// All of a tree but its places and its brackets.
fn outline(expr: &Expr) -> String {
    let kind = &expr.bare().kind;
    let bound = |binders: &Binders| {
        (
            binders
                .list
                .iter()
                .map(|binder| &binder.name.text)
                .join(" "),
            binders.filter.is_some(),
        )
    };
    let own = match kind {
        Kind::Number(value) => value.to_string(),
        Kind::Call(name, _) | Kind::Index(name, _) => name.text.clone(),
        Kind::Conditional(name, arguments, _) => format!("{} {}", name.text, arguments.len()),
        Kind::Fold(name, _, binders) | Kind::Ordered(name, _, binders) => {
            format!("{} {:?}", name.text, bound(binders))
        }
        Kind::Comprehension(_, binders) => format!("{:?}", bound(binders)),
        Kind::Under(_, design) => format!("{:?}", design.kind),
        Kind::Draw(draw) => format!("{:?} {}", bound(&draw.binders), draw.with_replacement),
        Kind::Binary(operator, ..) => format!("{operator:?}"),
        Kind::Chain(_, relations) => relations.iter().map(|link| link.0.symbol()).join(" "),
        Kind::Vector(_)
        | Kind::Entry(..)
        | Kind::Bracket(_)
        | Kind::Negate(_)
        | Kind::Not(_)
        | Kind::If(_) => String::new(),
    };
    let children = kind.children().into_iter().map(outline).join(", ");
    format!("{:?} {own} ({children})", std::mem::discriminant(kind))
}

struct Trees(Rng);

impl Trees {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    fn name(&mut self) -> Name {
        Name::built(self.pick(&["x", "σ2", "E", "data", "under", "outcomes", "fixed", "e1"]))
    }

    fn list(&mut self, least: usize, depth: usize) -> Vec<Expr> {
        (0..self.0.usize(least..=3))
            .map(|_| self.tree(depth))
            .collect()
    }

    fn binders(&mut self, depth: usize) -> Binders {
        let mut list = Vec::new();
        for name in &["k", "l"][..self.0.usize(1..=2)] {
            let domain = match (self.tree(depth), self.0.bool()) {
                (first, true) => first.joined(Operator::Range, &self.tree(depth)),
                (domain, false) => domain,
            };
            let name = Name::built(name);
            list.push(Binder { name, domain });
        }
        let filter = self.0.bool().then(|| self.tree(depth));
        Binders { list, filter }
    }

    fn design(&mut self, depth: usize) -> DesignSyntax {
        let (scheme, argument, tree) = match self.0.u8(..3) {
            0 => (Scheme::Fixed, Argument::None, None),
            1 => (Scheme::Weighted, Argument::Shared, Some(self.tree(depth))),
            _ => {
                let each = Expr::built(Kind::Comprehension(self.tree(depth), self.binders(depth)));
                (Scheme::Bernoulli, Argument::ForEachMember, Some(each))
            }
        };
        let level = self.pick(&[
            Level::Blocked,
            Level::Complete,
            Level::Clustered,
            Level::ClusteredWithinBlocks,
        ]);
        DesignSyntax {
            argument: tree,
            kind: DesignKind {
                scheme,
                level,
                argument,
            },
        }
    }

    fn tree(&mut self, depth: usize) -> Expr {
        use Operator::{Add, And, Divide, Iff, Implies, Multiply, Or, Power, Subtract};
        let Some(depth) = depth.checked_sub(self.0.usize(1..=2)) else {
            let number = BigRational::new(
                self.0.u32(..2000).into(),
                self.pick(&[1, 1, 8, 1000]).into(),
            );
            let typed = [
                "1 + if a then b else c",
                "a ≤ 0.50 # so\n + -not b",
                "a  and\nnot b",
                "2^-x",
                "a or if a then b else c",
            ];
            return match self.0.u8(..5) {
                0 => parsed(self.pick(&typed)),
                1..=2 => Expr::built(Kind::Number(number)),
                _ => Expr::built(Kind::Call(self.name(), Vec::new())),
            };
        };
        let first = self.tree(depth);
        Expr::built(match self.0.u8(..22) {
            0 => Kind::Call(self.name(), self.list(1, depth)),
            1 => Kind::Index(self.name(), self.list(1, depth)),
            2 => Kind::Conditional(self.name(), self.list(1, depth), self.list(1, depth)),
            3 => Kind::Fold(self.name(), first, self.binders(depth)),
            4 => Kind::Ordered(self.name(), [first, self.tree(depth)], self.binders(depth)),
            5 => Kind::Vector(self.list(1, depth)),
            6 => Kind::Comprehension(first, self.binders(depth)),
            7 => Kind::Entry(first, self.list(1, depth)),
            8 => Kind::Under(Expr::call("E", [first]), self.design(depth)),
            9 => Kind::Bracket(first),
            10..=11 => Kind::Negate(first),
            12 => Kind::Not(first),
            13 => Kind::If([first, self.tree(depth), self.tree(depth)]),
            14..=15 => {
                let lines = self.list(2, depth);
                let relations = [
                    Relation::Equal,
                    Relation::Unequal,
                    Relation::Less,
                    Relation::AtLeast,
                ];
                let links = (1..lines.len())
                    .map(|_| (self.pick(&relations), Span::default()))
                    .collect();
                Kind::Chain(lines, links)
            }
            _ => {
                let operator = self.pick(&[
                    Iff, Implies, Or, And, Add, Subtract, Multiply, Divide, Power,
                ]);
                return first.joined(operator, &self.tree(depth));
            }
        })
    }
}

#[test]
fn a_printed_tree_parses_to_itself() {
    for seed in 0..5_000 {
        let tree = Trees(Rng::with_seed(seed)).tree(1 + seed as usize % 5);
        for spacing in [Spacing::OneLine, Spacing::AsTyped] {
            let text = spacing.expression(&tree);
            assert_eq!(outline(&parsed(&text)), outline(&tree), "{text}");
        }
    }
}

#[test]
fn every_bundled_claim_prints_and_parses_to_itself() {
    let claims_in = |text: &str| {
        let source = Source::new(SourceKind::Text, "test", text);
        let items = Parser::new(&source).and_then(Parser::file).unwrap();
        items.into_iter().filter_map(|item| match item {
            Item::Claim(claim) => Some(claim),
            _ => None,
        })
    };
    let parts = |clause: &ClauseSyntax| match clause {
        ClauseSyntax::Design(design) => format!(
            "{:?} {:?}",
            design.kind,
            design.argument.as_ref().map(outline)
        ),
        ClauseSyntax::For(binders) => binders.children().map(outline).join(", "),
        ClauseSyntax::Given(expr) | ClauseSyntax::Assume(expr) | ClauseSyntax::Outcomes(expr) => {
            outline(expr)
        }
        ClauseSyntax::Expect(expectation) => format!("{expectation:?}"),
    };
    let claims = bundled()
        .iter()
        .flat_map(|file| claims_in(file.text))
        .collect_vec();
    assert!(claims.len() > 100);
    for claim in claims {
        let again = claims_in(&Spacing::OneLine.claim(&claim)).next().unwrap();
        let [before, after] = [claim, again].map(|claim| {
            let clauses = claim
                .clauses
                .iter()
                .map(|(clause, _)| (std::mem::discriminant(clause), parts(clause)));
            (
                claim.title.clone(),
                clauses.collect_vec(),
                outline(&claim.check),
            )
        });
        assert_eq!(before, after);
    }
}

#[test]
fn a_parsed_part_keeps_its_spelling_and_gains_only_the_brackets_that_it_needs() {
    let (sum, product) = (parsed("1/2  − x # half\n + 0.50"), parsed("a×b"));
    let tree = product.joined(Operator::Multiply, &sum.squared());
    assert_eq!(tree.text(), "a×b * (1/2 − x + 0.50)^2");
    assert_eq!(
        Spacing::AsTyped.expression(&tree),
        "a×b * (1/2  − x # half\n + 0.50)^2"
    );
}
