#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| howsure_table::fuzz::arrow_schema(bytes));
