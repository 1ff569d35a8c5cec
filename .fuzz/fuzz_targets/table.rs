//! Any bytes as a table, with and without a sharp null.
#![no_main]

use neyman::{Table, TableOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for sharp_null in [None, Some("0".to_owned())] {
        let mut options = TableOptions::default();
        options.sharp_null = sharp_null;
        match Table::parse("fuzz", bytes, &options) {
            Ok(table) => assert!(
                table.arms() >= 2 && table.block_sizes().iter().sum::<usize>() == table.units()
            ),
            Err(error) => assert!(error.to_string().starts_with("fuzz")),
        }
    }
});
