#![no_main]

const SETUPS: &[&str] = &[
    "sycor340",
    "sycor340-ebcdic",
    "sycor340-hercules",
    "sycor340-jes2",
    "sycor340 framing=bare network=multipoint",
    "sycor340 framing=bare program-control=on auto-operation=on display-blocks=1",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| glasshouse::fuzz::line(SETUPS, input));
