#![no_main]

const SETUPS: &[&str] = &[
    "b9353",
    "b9353 block-check=off aic=on paging=on",
    "b9353-four-monitors block-check=off",
    "b9353-point-to-point wires=4",
    "b9353 procedure=addressed timing=sync auto-disconnect=on",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| glasshouse::fuzz::line(SETUPS, input));
