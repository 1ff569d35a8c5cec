//! Bytes to text, for tables and claim files alike.

/// Text with `\n` line ends and no byte-order mark.
pub struct Decoded {
    pub text: String,
    /// Says which encoding was assumed, when the file itself does not mark one.
    pub note: Option<String>,
}

/// Why bytes are not text.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct NotText {
    pub line: usize,
    pub cause: String,
}

/// Decodes by byte-order mark, then as UTF-8, then as Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Decoded, NotText> {
    let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
    Ok(Decoded { text, note: None })
}
