//! The key derivations, one function each.

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use zeroize::Zeroize;

use super::{Key, Supi};
use crate::codec::nas::protection::Algorithm;
use crate::codec::{Plmn, System};

/// TS 33.220 B.2. A shorter key is the end of the output.
fn kdf<const N: usize>(key: &Key<32>, code: u8, parameters: [&[u8]; 2]) -> Key<N> {
    let mut mac = Hmac::<Sha256>::new_from_slice(key.expose()).expect("HMAC takes any length");
    mac.update(&[code]);
    for parameter in parameters.into_iter().filter(|parameter| !parameter.is_empty()) {
        mac.update(parameter);
        mac.update(&(parameter.len() as u16).to_be_bytes());
    }
    let mut output = mac.finalize().into_bytes();
    let derived = Key::filled(|derived| derived.copy_from_slice(&output[32 - N..]));
    output.as_mut_slice().zeroize();
    derived
}

/// TS 33.401 A.2. AUTN begins with SQN xor AK.
pub fn kasme(ck_ik: &Key<32>, serving: Plmn, autn: &[u8; 16]) -> Key<32> {
    kdf(ck_ik, 0x10, [&serving.encode(), &autn[..6]])
}

/// TS 24.501 9.12.1: an MNC of two digits is padded with a zero.
fn serving_network_name(plmn: Plmn) -> String {
    format!("5G:mnc{:03}.mcc{:03}.3gppnetwork.org", plmn.mnc(), plmn.mcc())
}

/// TS 33.501 A.2.
pub fn kausf(ck_ik: &Key<32>, serving: Plmn, autn: &[u8; 16]) -> Key<32> {
    kdf(ck_ik, 0x6a, [serving_network_name(serving).as_bytes(), &autn[..6]])
}

/// TS 33.501 A.6.
pub fn kseaf(kausf: &Key<32>, serving: Plmn) -> Key<32> {
    kdf(kausf, 0x6c, [serving_network_name(serving).as_bytes(), &[]])
}

/// TS 33.501 A.7.
pub fn kamf(kseaf: &Key<32>, supi: &Supi, abba: [u8; 2]) -> Key<32> {
    kdf(kseaf, 0x6d, [supi.to_string().as_bytes(), &abba])
}

/// TS 33.501 A.13: the KAMF that an AMF hands to another. It takes the downlink COUNT at a handover,
/// and the uplink COUNT in idle mode.
pub fn next_kamf(kamf: &Key<32>, downlink: bool, count: u32) -> Key<32> {
    kdf(kamf, 0x72, [&[downlink.into()], &count.to_be_bytes()])
}

/// TS 33.501 A.14, with the same two COUNTs.
pub fn mapped_kasme(kamf: &Key<32>, downlink: bool, count: u32) -> Key<32> {
    kdf(kamf, if downlink { 0x74 } else { 0x73 }, [&count.to_be_bytes(), &[]])
}

/// TS 33.501 A.15.1.
pub fn mapped_kamf_in_idle_mode(kasme: &Key<32>, uplink_count: u32) -> Key<32> {
    kdf(kasme, 0x75, [&uplink_count.to_be_bytes(), &[]])
}

/// TS 33.501 A.15.2.
pub fn mapped_kamf_at_handover(kasme: &Key<32>, next_hop: &Key<32>) -> Key<32> {
    kdf(kasme, 0x76, [next_hop.expose(), &[]])
}

/// TS 33.401 A.3.
pub fn kenb(kasme: &Key<32>, uplink_count: u32) -> Key<32> {
    kdf(kasme, 0x11, [&uplink_count.to_be_bytes(), &[]])
}

/// TS 33.401 A.4. `previous` is KeNB, or the NH before.
pub fn next_hop(kasme: &Key<32>, previous: &Key<32>) -> Key<32> {
    kdf(kasme, 0x12, [previous.expose(), &[]])
}

/// TS 33.401 A.7, TS 33.501 A.8: KNASenc, from KASME or KAMF.
pub fn nas_cipher_key(system: System, root: &Key<32>, algorithm: Algorithm) -> Key<16> {
    nas_key(system, root, 1, algorithm)
}

/// TS 33.401 A.7, TS 33.501 A.8: KNASint, from KASME or KAMF.
pub fn nas_integrity_key(system: System, root: &Key<32>, algorithm: Algorithm) -> Key<16> {
    nas_key(system, root, 2, algorithm)
}

fn nas_key(system: System, root: &Key<32>, distinguisher: u8, algorithm: Algorithm) -> Key<16> {
    kdf(root, if system == System::Eps { 0x15 } else { 0x69 }, [&[distinguisher], &[algorithm.0]])
}
