//! Any bytes as a claim file: read, typeset and, if they are valid, checked on a small table.
#![no_main]

use neyman::{Claims, Format, Options, Status, Table, TableOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A quoted `use` would read files that are not the fuzzer's own.
    let has = |word: &[u8]| {
        bytes
            .iter()
            .copied()
            .filter(|&byte| byte != 0)
            .collect::<Vec<_>>()
            .windows(word.len())
            .any(|part| part == word)
    };
    if has(b"use") && has(b"\"") {
        return;
    }
    let claims = match Claims::parse("fuzz", bytes) {
        Ok(claims) => claims,
        Err(error) => return drop(error.to_string()),
    };
    claims.render(Format::Latex).unwrap();
    let table = Table::parse(
        "table",
        b"block,y1,y2,Z\n1,0,1,1\n1,2,5,2\n2,3,3,1\n2,1/2,-1,2\n2,0,4,2\n",
        &TableOptions::default(),
    );
    let mut options = Options::default();
    (options.threads, options.max_work) = (Some(1), Some(50_000));
    match neyman::check(&table.unwrap(), &[claims], &options) {
        Ok(report) => drop(report.render(Format::Html).unwrap()),
        Err(error) => assert_eq!(error.status(), Status::BadInput, "{error}"),
    }
});
