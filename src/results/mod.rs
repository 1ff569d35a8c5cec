//! What the commands find: plain data, which `render` writes out.

mod answers;
mod claim;
mod derivation;
mod document;
mod error;
mod hint;
mod report;
mod scope;
mod status;
mod value;
mod witness;

pub use answers::{Context, Distribution, Evaluation, Observed, Point, Quantile, Tail};
pub use claim::{
    ClaimReport, Command, DerivedForm, Discrepancy, FaultyLine, GridCell, ReadingReport, Repair,
    RepairKind, Verdict,
};
pub use derivation::Derivation;
pub use document::{
    AppliedRead, DefinedSymbol, DocumentSummary, PagePlace, PassedOver, UndeclaredSymbol,
    UnreadToken,
};
pub use error::Error;
pub use report::{Input, JSON_FORMAT, Report, TableSummary};
pub use scope::{Coverage, CrossChecks, Scope};
pub use status::Status;
pub use value::Value;
pub use witness::{Binding, Replay, Side, Term, Undefined, Witness};
