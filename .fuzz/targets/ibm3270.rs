#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| glasshouse::fuzz::ibm3270(input));
