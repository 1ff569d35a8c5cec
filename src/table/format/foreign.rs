//! Files of other programs, which are named and not read.

use crate::table::model::names::folded;

/// What a file that is not text is, by its first bytes or its name, and how to export it.
pub fn foreign_format(name: &str, bytes: &[u8]) -> Option<String> {
    /// Extensions, signatures, and advice.
    type Foreign = (
        &'static [&'static str],
        &'static [&'static [u8]],
        &'static str,
    );
    let formats: [Foreign; 4] = [
        (
            &["dta"],
            &[b"<stata_dta>"],
            "a Stata file; save it as CSV with `export delimited`",
        ),
        (
            &["sav", "zsav"],
            &[b"$FL2", b"$FL3"],
            "an SPSS file; save it as CSV with File, Export",
        ),
        (
            &["rds", "rda", "rdata"],
            &[b"RDX", b"X\n\0"],
            "an R data file; load it in R, and save it with `write.csv`",
        ),
        (
            &["parquet"],
            &[b"PAR1"],
            "a Parquet file; save it as CSV, as with pandas' `read_parquet(…).to_csv(…)`",
        ),
    ];
    let extension = folded(name.rsplit('.').next()?);
    let is_it = |(extensions, signatures, _): &Foreign| {
        extensions.contains(&extension.as_str())
            || signatures
                .iter()
                .any(|signature| bytes.starts_with(signature))
    };
    formats
        .into_iter()
        .find(is_it)
        .map(|(.., advice)| format!("this is {advice}"))
}
