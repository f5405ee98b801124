//! Keys that move between nodes and systems, and contexts whose MAC cannot be checked.

use super::cipher::{
    CIPHERED, CIPHERED_WITH_NEW_CONTEXT, Context, EPS, FIVE_GS, MAPPED_KEY_SET, NATIVE_KEY_SET,
    Subscriber, UPLINK, hex, kdf,
};
use super::ciphered::{DECIPHERED, accept, secure, send, with_keys, with_own_row};
use super::lab::{Lab, Link::*, path};
use super::octets::assemble;
use super::*;
use crate::analysis::Input;
use crate::codec::Direction;
use crate::report::Subject;

const ACCEPT_5G: &str = "7e 00 42 [01] 77 {f2 62f210 800101 c0000001} 34 [ [01 11f0] ]";
const GUTI_5G: &str = "{f2 62f210 800101 c0000001}";
/// An integrity algorithm that no build has, with AES for ciphering.
const UNCHECKED: u8 = 0x24;

fn up(lab: &mut Lab, link: super::lab::Link, context: &mut Context, header: u8, message: &str) {
    lab.up(link, hex(&context.protect(header, UPLINK, &assemble(message))));
}

/// A UE that has registered in 5GS, with an uplink COUNT of 300 and a downlink COUNT of 2 to come.
fn in_5gs() -> (Lab, Context) {
    let mut lab = with_own_row();
    let mut context = secure(&mut lab, Ng(1), REGISTRATION_REQUEST);
    send(&mut lab, Ng(1), &mut context, ACCEPT_5G);
    context.counts[0] = 299;
    up(&mut lab, Ng(1), &mut context, CIPHERED, "7e 00 43");
    (lab, context)
}

#[test]
fn a_kamf_that_a_new_amf_derives_is_followed() {
    // TS 33.501 A.13: direction 0 with the uplink COUNT in idle mode, 1 with the downlink one.
    for (direction, count) in [(0, 300u32), (1, 2)] {
        let (mut lab, old) = in_5gs();
        let new = &mut Context::of_root(
            FIVE_GS,
            NATIVE_KEY_SET,
            kdf(&old.root, 0x72, &[&[direction], &count.to_be_bytes()]),
        );
        if direction == 0 {
            lab.down(Ng(1), hex(&new.command()));
        }
        assert_eq!(send(&mut lab, Ng(1), new, ACCEPT_5G).ciphered(), DECIPHERED, "{direction}");
    }
}

#[test]
fn a_context_mapped_from_5gs_is_followed() {
    // TS 33.501 A.14.1 and A.14.2.
    for (code, count) in [(0x73, 300u32), (0x74, 2)] {
        let (mut lab, old) = in_5gs();
        let new = &mut Context::of_root(
            EPS,
            MAPPED_KEY_SET,
            kdf(&old.root, code, &[&count.to_be_bytes()]),
        );
        new.counts = old.counts;
        lab.open(S1(2), format!("17 1a2b3c4d 2c 07 48 80 {GUTI}"));
        assert_eq!(accept(&mut lab, S1(2), new).ciphered(), DECIPHERED, "{code:x}");
    }
}

#[test]
fn a_context_mapped_from_eps_is_followed() {
    for at_handover in [false, true] {
        let mut lab = with_own_row();
        let old = &mut secure(&mut lab, S1(1), ATTACH_REQUEST);
        up(&mut lab, S1(1), old, CIPHERED_WITH_NEW_CONTEXT, "07 5e");
        accept(&mut lab, S1(1), old);
        // KeNB and the second NH (TS 33.401 A.3, A.4), then TS 33.501 A.15.2; or A.15.1.
        let hop =
            (0..2).fold(kdf(&old.root, 0x11, &[&[0; 4]]), |last, _| kdf(&old.root, 0x12, &[&last]));
        let root = if at_handover {
            kdf(&old.root, 0x76, &[&hop])
        } else {
            kdf(&old.root, 0x75, &[&[0, 0, 0, 1]])
        };
        lab.open(Ng(2), format!("7e 00 41 82 {GUTI_5G}"));
        let seen =
            send(&mut lab, Ng(2), &mut Context::of_root(FIVE_GS, MAPPED_KEY_SET, root), ACCEPT_5G);
        assert_eq!((seen.ciphered(), seen.ue), (DECIPHERED, Some(2)), "{at_handover}");
    }
}

#[test]
fn the_mm_context_of_gtpv2_opens_a_context_in_either_system() {
    let (kasme, hop) = ([7; 32], [9; 32]);
    // TS 29.274 8.38: NH and DRX are present, one quadruplet, and COUNTs of 1000 and 2000.
    let quadruplet = format!("{} [0000] [{0}] {}", hex(&[1; 16]), hex(&[2; 32]));
    let context =
        format!("98 04 22 0003e8 0007d0 {} {quadruplet} 0000 {} 01", hex(&kasme), hex(&hop));
    let length = assemble(&context).len();
    let response = format!(
        "48 83 {{00000001 000001 00 01 0008 00 00010100000000f1 6b {length:04x} 00 {context}}}"
    );
    for (five_gs, root, counts) in [
        (EPS, kasme, [2000, 1000]),
        (FIVE_GS, kdf(&kasme, 0x75, &[&2000u32.to_be_bytes()]), [0; 2]),
        (FIVE_GS, kdf(&kasme, 0x76, &[&hop]), [0; 2]),
    ] {
        let (mut lab, context) =
            (Lab::default(), &mut Context::of_root(five_gs, NATIVE_KEY_SET, root));
        lab.feed(Input::Gtpv2, &assemble(&response));
        context.counts = counts;
        let seen = if five_gs {
            send(&mut lab, Ng(1), context, ACCEPT_5G)
        } else {
            accept(&mut lab, S1(1), context)
        };
        assert_eq!((seen.ciphered(), seen.imsi.as_deref()), (DECIPHERED, Some("001010000000001")));
    }
}

#[test]
fn namfs_ue_context_is_found_in_tcp_wherever_a_segment_ends() {
    let context = &mut Context::of_root(FIVE_GS, NATIVE_KEY_SET, [7; 32]);
    let body = format!(
        r#"--boundary{{"ueContext": {{"supi":"imsi-001010000000001","seafData":{{"keyAmf":{{"keyType":"KAMF","keyVal":"{}"}}}},
           "mmContextList":[{{"nasDownlinkCount":700,"nasUplinkCount":9}}]}}}}--boundary"#,
        hex(&context.root)
    );
    for split in [0, 20, 60, 130, 200] {
        let mut lab = Lab::default();
        for segment in [&body[..split], &body[split..]] {
            lab.feed(Input::TcpPayload(path(Direction::Uplink)), segment.as_bytes());
        }
        context.counts[1] = 700;
        assert_eq!(
            send(&mut lab, Ng(1), context, ACCEPT_5G).imsi.as_deref(),
            Some("001010000000001"),
            "{split}"
        );
    }
}

#[test]
fn a_supi_may_be_a_nai() {
    let (mut lab, kseaf) = (Lab::default(), [7; 32]);
    let context = &mut Context::of_root(
        FIVE_GS,
        NATIVE_KEY_SET,
        kdf(&kseaf, 0x6d, &[b"user@example.org", &[0, 0]]),
    );
    lab.feed(
        Input::Json,
        format!(r#"{{"supi":"nai-user@example.org","kseaf":"{}"}}"#, hex(&kseaf)).as_bytes(),
    );
    lab.down(Ng(1), hex(&context.command()));
    assert_eq!(send(&mut lab, Ng(1), context, ACCEPT_5G).ciphered(), DECIPHERED);
}

#[test]
fn a_key_without_an_imsi_fits_with_op_and_opc_exchanged_and_says_so() {
    let mut lab = with_keys(
        &Subscriber::key_file([1]).replace("imsi,k,opc", "k,op").replace("001010000000001,", ""),
    );
    let context = &mut secure(&mut lab, Ng(1), REGISTRATION_REQUEST);
    let seen = send(&mut lab, Ng(1), context, ACCEPT_5G);
    assert_eq!(seen.record().notes, ["What the key file gives as OP fitted as OPc"]);
}

#[test]
fn a_change_of_cipher_that_the_capture_lacks_hides_no_accept() {
    for has_key in [true, false] {
        let mut lab = if has_key { with_own_row() } else { Lab::default() };
        for round in 0..200 {
            let context = &mut secure(&mut lab, S1(1), ATTACH_REQUEST);
            context.null_cipher = true;
            lab.down(S1(1), hex(&context.command()));
            send(&mut lab, S1(1), context, "07 55 01");
            (context.null_cipher, context.counts[1]) = (false, 4 + round);
            let seen = accept(&mut lab, S1(1), context);
            assert!(if has_key { seen.held == ["110"] } else { seen.record().unread }, "{seen:?}");
        }
    }
}

/// A context whose key AUTN proves, and whose MAC cannot be checked.
fn unchecked() -> (Lab, Context) {
    let (mut lab, mut context) = (with_own_row(), Subscriber(1).authenticate(EPS, NATIVE_KEY_SET));
    lab.down(S1(99), format!("{TAU_ACCEPT} 50 [f6 62f210 8001 01 c00000ff]"));
    lab.open(S1(1), ATTACH_REQUEST);
    lab.down(S1(1), hex(&context.challenge()));
    lab.down(S1(1), hex(&context.command_for(UNCHECKED)));
    up(&mut lab, S1(1), &mut context, CIPHERED_WITH_NEW_CONTEXT, "07 5e");
    (lab, context)
}

#[test]
fn aes_is_undone_under_any_integrity_algorithm_also_across_an_overflow() {
    let (mut lab, mut context) = unchecked();
    for count in [1, 200, 260, 520] {
        context.counts[1] = count;
        assert_eq!(accept(&mut lab, S1(1), &mut context).held, ["110"], "{count}");
    }
}

/// `make bench` runs this with a million messages of each kind.
#[test]
fn random_ciphertext_invents_no_accept() {
    let count = std::env::var("RANDOM_MESSAGES").map_or(20_000, |count| count.parse().unwrap());
    let (mut state, mut without_keys) = (112u64, Lab::default());
    without_keys.settings.null_decipher = [true; 2];
    for mut lab in [unchecked().0, without_keys] {
        for index in 0..count {
            let random = std::iter::repeat_with(|| {
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                (state >> 56) as u8
            });
            let message = format!("27 {}", hex(&Vec::from_iter(random.take(17 + index % 40))));
            assert!(
                lab.down(S1(1), &message)
                    .record
                    .is_none_or(|record| record.subject != Subject::Accept),
                "{message}"
            );
        }
    }
}
