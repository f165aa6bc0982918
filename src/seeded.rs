//! The settings that every property test shares.

use proptest::test_runner::{Config, RngSeed};

/// Tries the same `cases` on every run, and leaves no file behind.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1969), failure_persistence: None, ..Config::default() }
}
