//! Seeded properties of the protocol. `tests/run` tries the command as a whole.

mod protocol;

use proptest::test_runner::{Config, RngSeed};

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}
