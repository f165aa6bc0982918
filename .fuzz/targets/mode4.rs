#![no_main]

const SETUPS: &[&str] = &[
    "cdc65190",
    "cdc65190-cluster",
    "cdc65191 mode=4b lines=16 characters=64",
    "cdc65190 scroll=on printer-type=non-impact",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| glasshouse::fuzz::line(SETUPS, input));
