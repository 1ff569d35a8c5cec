//! A comparison that holds square roots, rewritten as logic that holds none.
//!
//! `a <= sqrt(x)` becomes `(x >= 0 or sqrt(-1) == 0) and (x >= a^2 or 0 >= a)`. The first part is a guard. It is
//! true or undefined, and never false, so no early stop passes one by. The rewritten formula is therefore
//! undefined exactly where the comparison is. An `if`, `min` or `max` above a root becomes an `if` around all that follows.

mod rewriter;
mod surds;
mod written;

pub(super) use written::has_open_root;
