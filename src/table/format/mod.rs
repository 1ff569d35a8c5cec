//! Reading a format: bytes to cells, lined up under their header.

pub mod delimited;
pub mod foreign;
pub mod frame;
pub mod grid;
pub mod header;
#[cfg(feature = "python")]
pub mod in_memory;
pub mod missing;
pub mod spelling;
pub mod workbook;
