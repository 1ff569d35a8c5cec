//! The library's functions, one for each command.

mod claims;
mod question;
mod statistics;

pub use claims::{check, prove, repair};
pub use question::{Question, dist, eval, for_each_assignment};
