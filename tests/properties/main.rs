//! Seeded property tests of the library: the same cases on every run.

mod no_panic;
mod plans;
mod round_trips;
mod storage;

use proptest::test_runner::{Config, RngSeed};

fn config() -> Config {
    Config {
        cases: 1024,
        rng_seed: RngSeed::Fixed(112),
        failure_persistence: None,
        ..Config::default()
    }
}
