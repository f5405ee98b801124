//! What a USIM makes of a challenge: Milenage (TS 35.206), or the test algorithm (TS 34.108 8.1.2).

use std::fmt;

use milenage::Milenage;
use zeroize::{Zeroize, Zeroizing};

use super::Key;
use crate::codec::nas::protection::Challenge;

/// A subscriber's long-term secret, as a key file gives it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Secret {
    WithOpc { k: Key<16>, opc: Key<16> },
    WithOp { k: Key<16>, op: Key<16> },
    Xor { k: Key<16> },
}

/// A key file has OP and OPc the wrong way round. Displays as a note for the reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpSwap {
    OpGivenAsOpc,
    OpcGivenAsOp,
}

impl fmt::Display for OpSwap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (given, fitted) =
            if *self == Self::OpGivenAsOpc { ("OPc", "OP") } else { ("OP", "OPc") };
        write!(f, "What the key file gives as {given} fitted as {fitted}")
    }
}

/// A USIM's answer to a challenge.
pub struct Answer {
    /// CK, then IK.
    pub ck_ik: Key<32>,
    /// Whether AUTN's MAC shows that the network made the challenge with this secret.
    pub fits: bool,
    pub op_swap: Option<OpSwap>,
}

/// The crate keeps its keys in plain fields, so they are overwritten after each use.
fn with_milenage<T>(mut milenage: Milenage, run: impl FnOnce(&mut Milenage) -> T) -> T {
    let result = run(&mut milenage);
    *std::hint::black_box(&mut milenage) = Milenage::default();
    std::hint::black_box(&milenage);
    result
}

impl Secret {
    /// People mix up OP and OPc, so the other is tried if the given one does not fit.
    pub fn answer(&self, challenge: &Challenge) -> Answer {
        let as_opc = |k: &Key<16>, opc: &Key<16>| {
            milenage(Milenage::new_with_opc(*k.expose(), *opc.expose()), challenge)
        };
        let as_op = |k: &Key<16>, op: &Key<16>| {
            milenage(Milenage::new_with_op(*k.expose(), *op.expose()), challenge)
        };
        let (given, other, op_swap): (_, &dyn Fn() -> Answer, _) = match self {
            Self::WithOpc { k, opc } => (as_opc(k, opc), &|| as_op(k, opc), OpSwap::OpGivenAsOpc),
            Self::WithOp { k, op } => (as_op(k, op), &|| as_opc(k, op), OpSwap::OpcGivenAsOp),
            Self::Xor { k } => return test_algorithm(k, challenge),
        };
        let other = (!given.fits).then(other).filter(|other| other.fits);
        other.map_or(given, |other| Answer { op_swap: Some(op_swap), ..other })
    }
}

/// AUTN is SQN xor AK, AMF and the MAC (TS 33.102 6.3.2). Gives the three, with this AK.
fn open_autn<'a>(autn: &'a [u8; 16], ak: &[u8]) -> ([u8; 6], [u8; 2], &'a [u8]) {
    (std::array::from_fn(|at| autn[at] ^ ak[at]), [autn[6], autn[7]], &autn[8..])
}

fn milenage(milenage: Milenage, Challenge { rand, autn, .. }: &Challenge) -> Answer {
    with_milenage(milenage, |milenage| {
        let (_, mut ck, mut ik, ak) = milenage.f2345(rand);
        let ck_ik = Key::filled(|both| {
            both[..16].copy_from_slice(&ck);
            both[16..].copy_from_slice(&ik);
        });
        [&mut ck, &mut ik].into_iter().for_each(Zeroize::zeroize);
        let (sqn, amf, mac) = open_autn(autn, &ak);
        Answer { ck_ik, fits: milenage.f1(rand, &sqn, &amf) == mac, op_swap: None }
    })
}

fn test_algorithm(k: &Key<16>, Challenge { rand, autn, .. }: &Challenge) -> Answer {
    let out = Zeroizing::new(std::array::from_fn::<_, 16, _>(|at| k.expose()[at] ^ rand[at]));
    // CK and IK are that, rotated by one octet and by two.
    let ck_ik = Key::filled(|both| {
        both.iter_mut().enumerate().for_each(|(at, octet)| *octet = out[(at + 1 + at / 16) % 16]);
    });
    let (sqn, amf, mac) = open_autn(autn, &out[3..9]);
    let fits = sqn.into_iter().chain(amf).zip(*out).map(|(a, b)| a ^ b).eq(mac.iter().copied());
    Answer { ck_ik, fits, op_swap: None }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    /// K, OP, OPc, RAND, SQN, AMF, f1, f3, f4 and f5.
    const SETS: [&str; 6] = [
        "465b5ce8b199b49faa5f0a2ee238a6bc cdc202d5123e20f62b6d676ac72cb318
         cd63cb71954a9f4e48a5994e37a02baf 23553cbe9637a89d218ae64dae47bf35
         ff9bb4d0b607 b9b9 4a9ffac354dfafb3
         b40ba9a3c58b2a05bbf0d987b21bf8cb f769bcd751044604127672711c6d3441 aa689c648370",
        "0396eb317b6d1c36f19c1c84cd6ffd16 ff53bade17df5d4e793073ce9d7579fa
         53c15671c60a4b731c55b4a441c0bde2 c00d603103dcee52c4478119494202e8
         fd8eef40df7d af17 5df5b31807e258b0
         58c433ff7a7082acd424220f2b67c556 21a8c1f929702adb3e738488b9f5c5da c47783995f72",
        "fec86ba6eb707ed08905757b1bb44b8f dbc59adcb6f9a0ef735477b7fadf8374
         1006020f0a478bf6b699f15c062e42b3 9f7c8d021accf4db213ccff0c7f71a6a
         9d0277595ffc 725c 9cabc3e99baf7281
         5dbdbb2954e8f3cde665b046179a5098 59a92d3b476a0443487055cf88b2307b 33484dc2136b",
        "9e5944aea94b81165c82fbf9f32db751 223014c5806694c007ca1eeef57f004f
         a64a507ae1a2a98bb88eb4210135dc87 ce83dbc54ac0274a157c17f80d017bd6
         0b604a81eca8 9e09 74a58220cba84c49
         e203edb3971574f5a94b0d61b816345d 0c4524adeac041c4dd830d20854fc46b f0b9c08ad02e",
        "4ab1deb05ca6ceb051fc98e77d026a84 2d16c5cd1fdf6b22383584e3bef2a8d8
         dcf07cbd51855290b92a07a9891e523e 74b0cd6031a1c8339b2b6ce2b8c4a186
         e880a1b580b6 9f07 49e785dd12626ef2
         7657766b373d1c2138f307e3de9242f9 1c42e960d89b8fa99f2744e0708ccb53 31e11a609118",
        "6c38a116ac280c454f59332ee35c8c4f 1ba00a1a7c6700ac8c3ff3e96ad08725
         3803ef5363b947c6aaa225e58fae3934 ee6466bc96202c5a557abbeff8babf63
         414b98222181 4464 078adfb488241a57
         3f8c7587fe8e4b233af676aede30ba3b a7466cc1e6b2a1337d49d3b66e95d7b4 45b0f69ab06c",
    ];

    #[test]
    fn milenage_test_sets_of_ts_35_208() {
        for set in SETS {
            let cells: Vec<_> = set.split_whitespace().collect();
            let [k, op, opc, rand, sqn, amf, mac, ck, ik, ak] = cells[..] else { panic!("{set}") };
            let key = |text| Key::parse(text).unwrap();

            let concealed = hex(sqn).into_iter().zip(hex(ak)).map(|(sqn, ak)| sqn ^ ak);
            let autn: Vec<_> = concealed.chain(hex(amf)).chain(hex(mac)).collect();
            let (rand, autn) = (hex(rand).try_into().unwrap(), autn.try_into().unwrap());
            let mut challenge = Challenge { key_set: 0, rand, autn, abba: [0; 2] };
            for (secret, op_swap) in [
                (Secret::WithOp { k: key(k), op: key(op) }, None),
                (Secret::WithOpc { k: key(k), opc: key(opc) }, None),
                (Secret::WithOp { k: key(k), op: key(opc) }, Some(OpSwap::OpcGivenAsOp)),
                (Secret::WithOpc { k: key(k), opc: key(op) }, Some(OpSwap::OpGivenAsOpc)),
            ] {
                let answer = secret.answer(&challenge);
                assert!(answer.fits && answer.ck_ik.expose()[..] == hex(&format!("{ck}{ik}")));
                assert_eq!(answer.op_swap, op_swap);
            }
            challenge.autn[0] ^= 1;
            assert!(!Secret::WithOp { k: key(k), op: key(op) }.answer(&challenge).fits);
        }
    }

    #[test]
    fn the_test_algorithm_rotates_k_xor_rand() {
        let usim = Secret::Xor { k: Key::parse("000102030405060708090a0b0c0d0e0f").unwrap() };
        // With a RAND of zeros, an SQN of zeros and an AMF of 8000.
        let autn = hex("030405060708 8000 0001020304058607").try_into().unwrap();
        let answer = usim.answer(&Challenge { key_set: 0, rand: [0; 16], autn, abba: [0; 2] });
        let expected = hex("0102030405060708090a0b0c0d0e0f00 02030405060708090a0b0c0d0e0f0001");
        assert!(answer.fits && answer.ck_ik.expose()[..] == expected);
    }
}
