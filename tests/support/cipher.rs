//! The network's side of NAS security, for tests, benchmarks and fuzzing. It shares no code with
//! the product, and all its keys are made up.
#![allow(dead_code, reason = "each of them uses a part")]

use aes::Aes128;
use aes::cipher::{KeyInit, KeyIvInit, StreamCipher};
use hmac::{Hmac, Mac};
use milenage::Milenage;

/// Every subscriber's OPc.
const OPC: [u8; 16] = [0x0c; 16];
/// The serving network, 262-01, as EPS and as 5GS name it.
const PLMN: [u8; 3] = [0x62, 0xf2, 0x10];
const NETWORK_NAME: &[u8] = b"5G:mnc001.mcc262.3gppnetwork.org";

/// The values of `five_gs` and of `downlink`, for callers.
pub const EPS: bool = false;
pub const FIVE_GS: bool = true;
pub const UPLINK: bool = false;
pub const DOWNLINK: bool = true;
/// Security header types (TS 24.301 9.3.1).
pub const CIPHERED: u8 = 2;
pub const CIPHERED_WITH_NEW_CONTEXT: u8 = 4;
/// Key set identifiers (TS 24.301 9.9.3.21).
pub const NATIVE_KEY_SET: u8 = 0;
pub const MAPPED_KEY_SET: u8 = 8;

pub fn hex(octets: &[u8]) -> String {
    octets.iter().map(|octet| format!("{octet:02x}")).collect()
}

/// TS 33.220 B.2.
pub fn kdf(key: &[u8], code: u8, parameters: &[&[u8]]) -> [u8; 32] {
    let mut input = vec![code];
    for parameter in parameters {
        input.extend([parameter, &[0, parameter.len() as u8][..]].concat());
    }
    let mac = Hmac::<sha2::Sha256>::new_from_slice(key).unwrap();
    mac.chain_update(input).finalize().into_bytes().into()
}

/// By number, in the test network 001-01.
#[derive(Clone, Copy)]
pub struct Subscriber(pub u32);

impl Subscriber {
    pub fn imsi(self) -> String {
        format!("00101{:010}", self.0)
    }

    /// The value of a mobile identity IE with the IMSI.
    pub fn identity(self) -> String {
        let digits: Vec<_> = format!("9{}", self.imsi()).chars().collect();
        digits.chunks(2).flat_map(|pair| [pair[1], pair[0]]).collect()
    }

    fn k(self) -> [u8; 16] {
        (u128::from(self.0) << 8 | 0x6b << 120).to_be_bytes()
    }

    pub fn key_file(subscribers: impl IntoIterator<Item = u32>) -> String {
        let row = |each: Self| format!("{},{},{}\n", each.imsi(), hex(&each.k()), hex(&OPC));
        subscribers
            .into_iter()
            .map(Self)
            .map(row)
            .fold("imsi,k,opc\n".into(), |all, row| all + &row)
    }

    /// An authentication with its own RAND for each key set.
    pub fn authenticate(self, five_gs: bool, key_set: u8) -> Context {
        let rand = (u128::from(self.0) << 8 | u128::from(key_set)).to_be_bytes();
        let (sqn, amf) = ([0, 0, 0, 0, 1, key_set], [0x80, 0]);
        let mut usim = Milenage::new_with_opc(self.k(), OPC);
        let (_, ck, ik, ak) = usim.f2345(&rand);
        let concealed: Vec<_> = sqn.iter().zip(ak).map(|(sqn, ak)| sqn ^ ak).collect();
        let autn = [&concealed[..], &amf, &usim.f1(&rand, &sqn, &amf)].concat();
        let root = if five_gs {
            let kausf = kdf(&[ck, ik].concat(), 0x6a, &[NETWORK_NAME, &concealed]);
            kdf(&kdf(&kausf, 0x6c, &[NETWORK_NAME]), 0x6d, &[self.imsi().as_bytes(), &[0, 0]])
        } else {
            kdf(&[ck, ik].concat(), 0x10, &[&PLMN, &concealed])
        };
        Context { rand, autn, ..Context::of_root(five_gs, key_set, root) }
    }
}

pub struct Context {
    five_gs: bool,
    key_set: u8,
    pub rand: [u8; 16],
    pub autn: Vec<u8>,
    /// KASME or KAMF.
    pub root: [u8; 32],
    /// For ciphering and for integrity.
    pub keys: [[u8; 16]; 2],
    /// The next NAS COUNT, uplink and downlink.
    pub counts: [u32; 2],
    pub null_cipher: bool,
}

impl Context {
    /// One that no authentication has made.
    pub fn of_root(five_gs: bool, key_set: u8, root: [u8; 32]) -> Self {
        let key = |kind| kdf(&root, if five_gs { 0x69 } else { 0x15 }, &[&[kind], &[2]]);
        let (rand, autn, keys) =
            ([0; 16], Vec::new(), [1, 2].map(|kind| *key(kind).last_chunk().unwrap()));
        Self { five_gs, key_set, rand, autn, root, keys, counts: [0; 2], null_cipher: false }
    }

    /// AUTHENTICATION REQUEST.
    pub fn challenge(&self) -> Vec<u8> {
        let (before, between): (&[u8], &[u8]) = match self.five_gs {
            true => (&[0x7e, 0, 0x56, self.key_set, 2, 0, 0, 0x21], &[0x20, 16]),
            false => (&[0x07, 0x52, self.key_set], &[16]),
        };
        [before, &self.rand, between, &self.autn].concat()
    }

    /// SECURITY MODE COMMAND, for AES integrity.
    pub fn command(&mut self) -> Vec<u8> {
        self.command_for(if self.null_cipher { 0x02 } else { 0x22 })
    }

    pub fn command_for(&mut self, algorithms: u8) -> Vec<u8> {
        let header: &[u8] = if self.five_gs { &[0x7e, 0, 0x5d] } else { &[0x07, 0x5d] };
        self.protect(3, true, &[header, &[algorithms, self.key_set, 2, 0xe0, 0xe0]].concat())
    }

    /// `message` behind a security header of this type (TS 33.401 B.1.3, B.2.3).
    pub fn protect(&mut self, header_type: u8, downlink: bool, message: &[u8]) -> Vec<u8> {
        let count = self.counts[usize::from(downlink)];
        self.counts[usize::from(downlink)] = count.wrapping_add(1) & 0xff_ffff;
        let bearer_and_direction = u8::from(self.five_gs) << 3 | u8::from(downlink) << 2;
        let block =
            (u128::from(count) << 96 | u128::from(bearer_and_direction) << 88).to_be_bytes();
        let mut body = message.to_vec();
        if header_type.is_multiple_of(2) && !self.null_cipher {
            ctr::Ctr128BE::<Aes128>::new(&self.keys[0].into(), &block.into())
                .apply_keystream(&mut body);
        }
        body.insert(0, count as u8);
        let mac = cmac::Cmac::<Aes128>::new(&self.keys[1].into());
        let mac = mac.chain_update(&block[..8]).chain_update(&body).finalize().into_bytes();
        let header =
            if self.five_gs { vec![0x7e, header_type] } else { vec![header_type << 4 | 7] };
        [&header, &mac[..4], &body].concat()
    }
}

/// An Authentication-Information answer on S6a with one vector (TS 29.272 7.3.17).
pub fn s6a_answer(rand: &[u8], autn: &[u8], kasme: &[u8]) -> Vec<u8> {
    let avp = |code: u32, value: &[u8]| {
        let header = [code, 0xc000_000c + value.len() as u32, 10415].map(u32::to_be_bytes);
        [&header.concat(), value].concat()
    };
    let vector = [avp(1447, rand), avp(1448, &[0; 8]), avp(1449, autn), avp(1450, kasme)];
    let body = avp(1413, &avp(1414, &vector.concat()));
    let header = [0x0100_0014 + body.len() as u32, 0x4000_013e, 16_777_251, 1, 1];
    [header.map(u32::to_be_bytes).concat(), body].concat()
}
