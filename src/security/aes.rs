//! 128-EEA2 and 128-EIA2 (TS 33.401 B.1.3, B.2.3), which 5GS calls 128-NEA2 and 128-NIA2.

use aes::Aes128Enc;
use aes::cipher::{KeyInit, KeyIvInit, StreamCipher};
use cmac::{Cmac, Mac};

use super::Key;

/// COUNT, bearer and direction: the inputs that make a message's keystream and MAC unique.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub count: u32,
    pub bearer: u8,
    pub downlink: bool,
}

impl Position {
    fn block(self) -> [u8; 16] {
        let mut block = [0; 16];
        block[..4].copy_from_slice(&self.count.to_be_bytes());
        block[4] = self.bearer << 3 | u8::from(self.downlink) << 2;
        block
    }
}

/// An integrity key, ready for one message after another.
pub struct Signer(Cmac<Aes128Enc>);

impl Signer {
    pub fn new(key: &Key<16>) -> Self {
        Self(Cmac::new(key.expose().into()))
    }

    pub fn mac(&mut self, at: Position, message: &[u8]) -> [u8; 4] {
        self.0.update(&at.block()[..8]);
        self.0.update(message);
        let whole = self.0.finalize_reset().into_bytes();
        std::array::from_fn(|at| whole[at])
    }
}

/// Ciphers, or deciphers.
pub fn cipher(key: &Key<16>, at: Position, message: &[u8]) -> Box<[u8]> {
    let mut octets = Box::<[u8]>::from(message);
    ctr::Ctr64BE::<Aes128Enc>::new(key.expose().into(), &at.block().into())
        .apply_keystream(&mut octets);
    octets
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    fn set(key: &str, count: u32, bearer: u8, direction: u8) -> (Key<16>, Position) {
        (Key::parse(key).unwrap(), Position { count, bearer, downlink: direction == 1 })
    }

    /// NAS messages are whole octets, so each set is taken as far as its octets are whole.
    #[test]
    fn ciphering_test_sets_of_ts_33_401_c_1() {
        for ((key, at), plain, ciphered) in [
            (
                set("d3c5d592327fb11c4035c6680af8c6d1", 0x398a59b4, 0x15, 1),
                "981ba6824c1bfb1ab485472029b71d808ce33e2cc3c0b5fc1f3de8a6dc66b1",
                "e9fed8a63d155304d71df20bf3e82214b20ed7dad2f233dc3c22d7bdeeed8e",
            ),
            (
                set("2bd6459f82c440e0952c49104805ff48", 0xc675a64b, 0x0c, 1),
                "7ec61272743bf1614726446a6c38ced166f6ca76eb5430044286346cef130f92922b0345\
                 0d3a9975e5bd2ea0eb55ad8e1b199e3ec4316020e9a1b285e762795359b7bdfd39bef4b2\
                 484583d5afe082aee638bf5fd5a606193901a08f4ab41aab9b1348",
                "5961605353c64bdca15b195e288553a910632506d6200aa790c4c806c99904cf2445cc50\
                 bb1cf168a49673734e081b57e324ce5259c0e78d4cd97b870976503c0943f2cb5ae8f052\
                 c7b7d392239587b8956086bcab18836042e2e6ce42432a17105c53",
            ),
            (
                set("0a8b6bd8d9b08b08d64e32d1817777fb", 0x544d49cd, 0x04, 0),
                "fd40a41d370a1f65745095687d47ba1d36d2349e23f644392c8ea9c49d40c13271aff264\
                 d0f2",
                "75750d37b4bba2a4dedb34235bd68c6645acdaaca48138a3b0c471e2a7041a576423d292\
                 7287",
            ),
        ] {
            assert_eq!(*cipher(&key, at, &hex(plain)), hex(ciphered));
        }
    }

    /// The sets whose messages are whole octets.
    #[test]
    fn integrity_test_sets_of_ts_33_401_c_2() {
        for ((key, at), message, mac) in [
            (
                set("d3c5d592327fb11c4035c6680af8c6d1", 0x398a59b4, 0x1a, 1),
                "484583d5afe082ae",
                0xb93787e6,
            ),
            (
                set("83fd23a244a74cf358da3019f1722635", 0x36af6144, 0x0f, 1),
                "35c68716633c66fb750c266865d53c11ea05b1e9fa49c8398d48e1efa5909d3947902837\
                 f5ae96d5a05bc8d61ca8dbef1b13a4b4abfe4fb1006045b674bb54729304c382be53a5af\
                 05556176f6eaa2ef1d05e4b083181ee674cda5a485f74d7a",
                0xe657e182,
            ),
        ] {
            let (mut signer, mac) = (Signer::new(&key), u32::to_be_bytes(mac));
            assert_ne!(signer.mac(Position { count: at.count + 1, ..at }, &hex(message)), mac);
            assert_eq!(signer.mac(at, &hex(message)), mac);
        }
    }
}
