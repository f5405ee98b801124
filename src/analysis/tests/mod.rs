//! Sequences of messages, judged without Wireshark.

mod accepts;
mod callers;
#[path = "../../../tests/support/cipher.rs"]
mod cipher;
mod ciphered;
mod contexts;
mod crowd;
mod damage;
mod dialling;
mod discards;
mod endings;
mod gaps;
mod lab;
mod limited_service;
mod links;
mod nas_results;
mod networks;
#[path = "../../../tests/support/octets.rs"]
mod octets;
mod outcomes;
mod proxies;
mod routes;
mod sip_results;
mod wifi;

const ATTACH_REQUEST: &str = "07 41 71 [0910100000000010] [e0e0] {0201d011}";
const ATTACH_ACCEPT: &str = "07 42 01 3e [00 62f210 0001] {5201c1 [09] [03 \"ims\"] [01 0a000001]}";
const GUTI: &str = "[f6 62f210 8001 01 c0000001]";
const TAU_ACCEPT: &str = "07 49 00";
/// With the SUCI of the same IMSI under the null scheme.
const REGISTRATION_REQUEST: &str = "7e 00 41 79 {01 00f110 0000 00 00 0000000010}";
/// 110 for the police.
const POLICE: &str = "34 [ [01 11f0] ]";
/// 992 for `sos.gas`, in the whole country.
const GAS: &str = "7a { 00 [99f2] [e7f01c] }";

/// A configuration of proptest that gives the same cases on every run.
fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(112);
    proptest::test_runner::Config { rng_seed, failure_persistence: None, ..Default::default() }
}
