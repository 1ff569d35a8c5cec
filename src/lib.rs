//! An exact verifier for the formulas of randomized experiments.
//!
//! Each command of the `neyman` binary is a function here: [`check`], [`prove`], [`repair`],
//! [`eval`], [`dist`] and [`assignments`]. Every number is an exact [`BigRational`].
//!
//! ```
//! use neyman::{Claims, Options, Question, Scope, Table, TableOptions, Verdict};
//!
//! let csv = "block,y1,y2\n1,0,0\n1,0,0\n2,0,1\n2,0,1\n2,0,0\n";
//! let table = Table::parse("five units", csv.as_bytes(), &TableOptions::default())?;
//! let paper = Claims::load("hss2015")?;
//! let options = Options::default();
//!
//! let variance = Question::new("Var(delta_hat_ht(arm(2), arm(1)))").with_claims(paper.clone());
//! assert_eq!(neyman::eval(&table, &variance, &options)?.value.to_string(), "4/75");
//!
//! let printed = Claims::select(&[paper], &["theorem5_variance_printed"])?;
//! let report = neyman::check(&table, &printed, &options)?;
//! assert_eq!(report.claims[0].verdict, Verdict::Refuted);
//!
//! let mine = Claims::parse("mine", "claim half for k in units, s in arms check E(T[k, s]) == 1/r")?;
//! let report = neyman::prove(&[mine], Scope::default(), &options)?;
//! assert_eq!(report.claims[0].verdict, Verdict::Proved);
//! # Ok::<(), neyman::Error>(())
//! ```

mod algebra;
mod design;
mod encoding;
mod engine;
mod error;
mod evaluation;
mod input;
mod language;
mod limits;
mod literal;
mod options;
mod question;
mod reference;
mod repair;
mod report;
mod table;
mod text;
mod threads;
mod verify;

pub use error::Error;
pub use language::{Bundled, Claims, Expectation, LanguageError, bundled};
pub use num_rational::BigRational;
pub use options::{Engine, Options, Progress};
pub use question::{Question, assignments, dist, eval};
pub use repair::repair;
pub use report::{
    Binding, ClaimReport, Command, Discrepancy, Distribution, Evaluation, FaultyLine, Format,
    GridCell, Input, Observed, Point, Quantile, Repair, Replay, Report, Side, Status, TableSummary,
    Tail, Term, Undefined, Value, Verdict, Witness, json_schema, render_bundled,
};
pub use table::{DecimalMark, Origin, Table, TableError, TableFault, TableOptions};
pub use verify::{Scope, check, prove};
