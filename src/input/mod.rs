//! What tables and claim files have in common: bytes to text, written numbers, and limits on size.

pub mod bytes;
pub mod encoding;
pub mod limits;
pub mod literal;
pub mod text;
