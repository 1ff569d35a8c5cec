//! An input's bytes, for tables and claim files alike.

use std::io::{self, Read};

use sha2::{Digest, Sha256};

/// Stops one byte past the limit, which is enough to refuse an endless stream.
pub fn read_bounded(source: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The digest that a report records, in hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}
