#![no_main]

const SETUPS: &[&str] = &["sds7555", "sds7550 overrun=true", "sds7555 overrun=true teletype=true"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| glasshouse::fuzz::line(SETUPS, input));
