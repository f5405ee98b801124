//! The ciphering and integrity algorithms that this build has.

use super::Key;
use super::aes;
pub use super::aes::Position;
use crate::codec::nas::protection::Algorithm;
#[cfg(feature = "ipsec-mb")]
use crate::ipsec_mb;

/// All but the null algorithms, the likeliest first.
pub const AVAILABLE: &[Algorithm] = match cfg!(feature = "ipsec-mb") {
    true => &[Algorithm::AES, Algorithm::SNOW_3G, Algorithm::ZUC],
    false => &[Algorithm::AES],
};

/// Ciphers, or deciphers. `None` for an algorithm that is not [`AVAILABLE`].
pub fn cipher(
    algorithm: Algorithm,
    key: &Key<16>,
    at: Position,
    message: &[u8],
) -> Option<Box<[u8]>> {
    match algorithm {
        Algorithm::AES => Some(aes::cipher(key, at, message)),
        #[cfg(feature = "ipsec-mb")]
        Algorithm::SNOW_3G | Algorithm::ZUC => {
            ipsec_mb::cipher(algorithm, key.expose(), at.count, at.bearer, at.downlink, message)
        }
        _ => None,
    }
}

/// Computes the MAC of `message` at one position after another, or `None` as above.
pub fn macs<'k>(
    algorithm: Algorithm,
    key: &'k Key<16>,
    message: &'k [u8],
) -> impl FnMut(Position) -> Option<[u8; 4]> + 'k {
    let mut aes = (algorithm == Algorithm::AES).then(|| aes::Signer::new(key));
    move |at| match (&mut aes, algorithm) {
        (Some(aes), _) => Some(aes.mac(at, message)),
        #[cfg(feature = "ipsec-mb")]
        (_, Algorithm::SNOW_3G | Algorithm::ZUC) => {
            ipsec_mb::mac(algorithm, key.expose(), at.count, at.bearer, at.downlink, message)
        }
        _ => None,
    }
}

#[cfg(all(test, feature = "ipsec-mb"))]
mod tests {
    use super::*;
    use crate::codec::hex;

    /// Test set 1 of 128-EEA1 in TS 33.401 C.3.1, and of 128-EEA3 in the ETSI SAGE test data.
    #[test]
    fn snow_3g_and_zuc_cipher_their_test_sets() {
        for (algorithm, key, at, plain, ciphered) in [
            (
                Algorithm::SNOW_3G,
                "d3c5d592327fb11c4035c6680af8c6d1",
                Position { count: 0x398a59b4, bearer: 0x15, downlink: true },
                "981ba6824c1bfb1ab485472029b71d808ce33e2cc3c0b5fc1f3de8a6dc66b1",
                "5d5bfe75eb04f68ce0a12377ea00b37d47c6a0ba06309155086a859c4341b3",
            ),
            (
                Algorithm::ZUC,
                "173d14ba5003731d7a60049470f00a29",
                Position { count: 0x66035492, bearer: 0x0f, downlink: false },
                "6cf65340735552ab0c9752fa6f9025fe0bd675d9005875b2",
                "a6c85fc66afb8533aafc2518dfe784940ee1e4b030238cc8",
            ),
        ] {
            assert_eq!(
                *cipher(algorithm, &Key::parse(key).unwrap(), at, &hex(plain)).unwrap(),
                hex(ciphered)
            );
        }
    }
}
