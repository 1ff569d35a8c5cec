//! Linear algebra, in terms of sums and determinants.

use std::sync::Arc;

use super::state::{At, Compiled, Compiler};
use crate::algebra::Relation;
use crate::language::builtins::Derived;
use crate::language::typed::{Arithmetic, Condition, Fold, Formula, Moment, Op, Traits, Type};

impl Compiler<'_> {
    /// `+`, `-`, `*` or `/`, on numbers, vectors or matrices.
    pub(super) fn combined(
        &mut self,
        function: Arithmetic,
        left: Formula,
        right: Formula,
        at: At,
    ) -> Compiled<Formula> {
        let (left_has_entries, right_has_entries) = (left.ty.has_entries(), right.ty.has_entries());
        let sides = [left, right];
        if matches!(function, Arithmetic::Add | Arithmetic::Subtract)
            || !(left_has_entries || right_has_entries)
        {
            return self.entrywise(&sides, at, &|this, sides| {
                this.arithmetic(function, sides, at)
            });
        }
        if sides.iter().any(|side| side.has(Traits::STAND_IN)) {
            return self.pending(sides.into(), at);
        }
        let [left, right] = &sides;
        match (left.ty, right.ty) {
            _ if !right_has_entries => self.entrywise(&sides[..1], at, &|this, entry| {
                this.arithmetic(function, [entry, vec![Arc::clone(right)]].concat(), at)
            }),
            _ if function == Arithmetic::Divide => Err(at
                .error(format!("cannot divide by {}", right.ty.described()))
                .help("write `solve(M, v)` or `inverse(M)`")),
            _ if !left_has_entries => self.entrywise(&sides[1..], at, &|this, entry| {
                this.arithmetic(function, [vec![Arc::clone(left)], entry].concat(), at)
            }),
            (Type::Vector, _) => Err(at
                .error("only a matrix or a number can multiply from the left")
                .help("write `dot(u, v)`, `outer(u, v)` or `dot(u, M * v)`")),
            _ => {
                let product = self.matrix_product(left, right, at)?;
                let unread = self.left_unread(&sides, at)?;
                self.requiring(&unread, product, at)
            }
        }
    }

    /// A matrix times a vector or a matrix.
    fn matrix_product(&mut self, left: &Formula, right: &Formula, at: At) -> Compiled<Formula> {
        if right.ty == Type::Vector {
            return self.for_each_entry(left, at, |this, row| this.dot(row, right, at));
        }
        let columns = self.transposed(right, at)?;
        self.for_each_entry(left, at, |this, row| {
            this.for_each_entry(&columns, at, |this, column| this.dot(row, column, at))
        })
    }

    fn for_each_entry(
        &mut self,
        vector: &Formula,
        at: At,
        image: impl FnOnce(&mut Self, &Formula) -> Compiled<Formula>,
    ) -> Compiled<Formula> {
        let length = self.length(&[vector], at)?;
        self.tabulated(&length, at, |this, place| {
            let entry = this.entry(vector, place, at)?;
            image(this, &entry)
        })
    }

    /// The matrix of `operation` on each entry of one vector and each of another.
    pub(super) fn outer(
        &mut self,
        u: &Formula,
        v: &Formula,
        at: At,
        operation: &dyn Fn(&mut Self, Vec<Formula>) -> Compiled<Formula>,
    ) -> Compiled<Formula> {
        self.for_each_entry(u, at, |this, a| {
            this.for_each_entry(v, at, |this, b| {
                operation(this, vec![Arc::clone(a), Arc::clone(b)])
            })
        })
    }

    fn dot(&mut self, u: &Formula, v: &Formula, at: At) -> Compiled<Formula> {
        let length = self.length(&[u, v], at)?;
        self.over_places(Fold::Sum, &length, at, |this, place| {
            let factors = vec![this.entry(u, place, at)?, this.entry(v, place, at)?];
            this.arithmetic(Arithmetic::Multiply, factors, at)
        })
    }

    fn cell(
        &mut self,
        matrix: &Formula,
        row: &Formula,
        column: &Formula,
        at: At,
    ) -> Compiled<Formula> {
        let row = self.entry(matrix, row, at)?;
        self.entry(&row, column, at)
    }

    fn transposed(&mut self, matrix: &Formula, at: At) -> Compiled<Formula> {
        let (rows, columns) = (
            self.length(&[matrix], at)?,
            self.length(&[&matrix.args[1]], at)?,
        );
        self.tabulated(&columns, at, |this, column| {
            this.tabulated(&rows, at, |this, row| this.cell(matrix, row, column, at))
        })
    }

    fn side_of_square(&mut self, matrix: &Formula, at: At) -> Compiled<Formula> {
        self.length(&[matrix, &matrix.args[1]], at)
    }

    fn determinant(
        &mut self,
        side: &Formula,
        at: At,
        cell: impl FnOnce(&mut Self, &Formula, &Formula) -> Compiled<Formula>,
    ) -> Compiled<Formula> {
        let ((row_name, range, row), (column_name, _, column)) =
            (self.counter(side, at)?, self.counter(side, at)?);
        let args = vec![range, cell(self, &row, &column)?];
        self.binding_node(
            Op::Determinant,
            args,
            vec![row_name, column_name],
            Type::Number,
            at,
        )
    }

    /// `met` where two places are equal, and `unmet` elsewhere.
    fn if_equal(
        &mut self,
        places: [&Formula; 2],
        met: Formula,
        unmet: Formula,
        at: At,
    ) -> Compiled<Formula> {
        let equal = self.related(Relation::Equal, places[0], places[1], at)?;
        self.make(Op::If, vec![equal, met, unmet], Type::Number, at)
    }

    /// By Cramer's rule, so a singular matrix is a division by zero.
    fn solved(&mut self, matrix: &Formula, vector: &Formula, at: At) -> Compiled<Formula> {
        let side = self.length(&[matrix, &matrix.args[1], vector], at)?;
        let whole = self.determinant(&side, at, |this, row, column| {
            this.cell(matrix, row, column, at)
        })?;
        self.tabulated(&side, at, |this, place| {
            let replaced = this.determinant(&side, at, |this, row, column| {
                let (new, old) = (
                    this.entry(vector, row, at)?,
                    this.cell(matrix, row, column, at)?,
                );
                this.if_equal([column, place], new, old, at)
            })?;
            this.arithmetic(Arithmetic::Divide, vec![replaced, whole], at)
        })
    }

    fn identity(&mut self, side: &Formula, at: At) -> Compiled<Formula> {
        let (one, zero) = (self.ratio(1, 1, at)?, self.ratio(0, 1, at)?);
        self.tabulated(side, at, |this, row| {
            this.tabulated(side, at, |this, column| {
                this.if_equal([row, column], one, zero, at)
            })
        })
    }

    /// The arguments have the types that the function takes.
    pub(super) fn derived(
        &mut self,
        function: Derived,
        args: &[Formula],
        at: At,
    ) -> Compiled<Formula> {
        let result = self.written_out(function, args, at)?;
        let unread = match function {
            Derived::Trace => args.to_vec(),
            _ => self.left_unread(args, at)?,
        };
        self.requiring(&unread, result, at)
    }

    fn written_out(&mut self, function: Derived, args: &[Formula], at: At) -> Compiled<Formula> {
        match function {
            Derived::Clusters => {
                let units = self.make(Op::Units, vec![], Type::Set, at)?;
                self.make(Op::Clusters, vec![units], Type::Blocks, at)
            }
            Derived::PValue => {
                let observed = self.make(Op::Observed, args.to_vec(), Type::Number, at)?;
                let is_in_tail = self.related(Relation::AtLeast, &args[0], &observed, at)?;
                let tail = self.make(
                    Op::Moment(Moment::Probability, Condition::None),
                    vec![is_in_tail],
                    Type::Number,
                    at,
                )?;
                self.make(Op::Revealed, vec![tail], Type::Number, at)
            }
            _ if args.iter().any(|arg| arg.has(Traits::STAND_IN)) => {
                self.pending(args.to_vec(), at)
            }
            Derived::Dot => self.dot(&args[0], &args[1], at),
            Derived::Outer => self.outer(&args[0], &args[1], at, &|this, factors| {
                this.arithmetic(Arithmetic::Multiply, factors, at)
            }),
            Derived::Transpose => self.transposed(&args[0], at),
            Derived::Trace => {
                let side = self.side_of_square(&args[0], at)?;
                self.over_places(Fold::Sum, &side, at, |this, place| {
                    this.cell(&args[0], place, place, at)
                })
            }
            Derived::Det => {
                let side = self.side_of_square(&args[0], at)?;
                self.determinant(&side, at, |this, row, column| {
                    this.cell(&args[0], row, column, at)
                })
            }
            Derived::Solve => self.solved(&args[0], &args[1], at),
            Derived::Inverse => {
                let side = self.side_of_square(&args[0], at)?;
                let identity = self.identity(&side, at)?;
                let columns = self.for_each_entry(&identity, at, |this, column| {
                    this.solved(&args[0], column, at)
                })?;
                self.transposed(&columns, at)
            }
            Derived::Identity => self.identity(&args[0], at),
        }
    }
}
