//! Security contexts, and what is said where there is none.

use super::cipher::{
    CIPHERED, Context, DOWNLINK, EPS, NATIVE_KEY_SET, Subscriber, UPLINK, hex, s6a_answer,
};
use super::lab::{Lab, Link, Link::*, Seen};
use super::octets::assemble;
use super::*;
use crate::analysis::Input;
use crate::security::KeyFile;

pub const DECIPHERED: Option<&str> = Some("deciphered");

pub fn with_keys(file: &str) -> Lab {
    let mut lab = Lab::default();
    lab.settings.keys = Some(KeyFile::parse(file.as_bytes()));
    lab
}

pub fn with_own_row() -> Lab {
    with_keys(&Subscriber::key_file([1]))
}

/// Subscriber 1's request, authentication and security mode command.
pub fn secure(lab: &mut Lab, link: Link, request: &str) -> Context {
    let mut context = Subscriber(1).authenticate(request.starts_with("7e"), 0);
    // These carriers name no serving network, so the key's is that of the last accept.
    lab.down(S1(99), format!("{TAU_ACCEPT} 50 [f6 62f210 8001 01 c00000ff]"));
    lab.open(link, request);
    lab.down(link, hex(&context.challenge()));
    lab.down(link, hex(&context.command()));
    context
}

pub fn send(lab: &mut Lab, link: Link, context: &mut Context, message: &str) -> Seen {
    lab.down(link, hex(&context.protect(CIPHERED, DOWNLINK, &assemble(message))))
}

pub fn accept(lab: &mut Lab, link: Link, context: &mut Context) -> Seen {
    send(lab, link, context, &format!("{ATTACH_ACCEPT} 50 {GUTI} {POLICE}"))
}

#[test]
fn a_subscribers_row_opens_accepts_on_every_carrier() {
    use crate::codec::System::{Eps, FiveGs};
    for link in [S1(1), Mac(Eps, 1), Log] {
        let mut lab = with_own_row();
        let context = &mut secure(&mut lab, link, ATTACH_REQUEST);
        let seen = accept(&mut lab, link, context);
        assert!(seen.ciphered() == DECIPHERED && seen.held == ["110"], "{link:?}: {seen:?}");
    }
    for link in [Ng(1), F1(1), Mac(FiveGs, 1)] {
        let mut lab = with_own_row();
        let context = &mut secure(&mut lab, link, REGISTRATION_REQUEST);
        let seen = send(&mut lab, link, context, &format!("7e 00 42 [01] {POLICE}"));
        assert!(seen.ciphered() == DECIPHERED && seen.held == ["110"], "{link:?}: {seen:?}");
    }
}

#[test]
fn a_vector_on_s6a_needs_no_key_file() {
    let (mut lab, vector) = (Lab::default(), Subscriber(1).authenticate(EPS, NATIVE_KEY_SET));
    lab.feed(Input::Diameter, &s6a_answer(&vector.rand, &vector.autn, &vector.root));
    let context = &mut secure(&mut lab, S1(1), ATTACH_REQUEST);
    assert_eq!(accept(&mut lab, S1(1), context).held, ["110"]);
}

#[test]
fn an_unknown_guti_is_tried_with_up_to_1000_rows() {
    let request = "07 41 71 [f6 62f210 8001 01 c0000009] [e0e0] {0201d011}";
    for (rows, imsi) in [(1000, Some("001010000000001")), (1001, None)] {
        let mut lab = with_keys(&Subscriber::key_file((1..=rows).rev()));
        let context = &mut secure(&mut lab, S1(1), request);
        let seen = accept(&mut lab, S1(1), context);
        assert_eq!(seen.imsi.as_deref(), imsi);
        assert_eq!(seen.record().cause.iter().any(|cause| cause.contains("1000")), imsi.is_none());
    }
}

#[test]
fn a_root_key_opens_a_capture_that_begins_late() {
    let mut context = Subscriber(1).authenticate(EPS, NATIVE_KEY_SET);
    let mut lab = with_keys(&format!("kasme\n{}", hex(&context.root)));
    context.counts[1] = 700;
    assert_eq!(accept(&mut lab, S1(1), &mut context).held, ["110"]);
}

#[test]
fn a_context_lasts_through_idle_periods_overflow_and_gaps() {
    let mut lab = with_own_row();
    let context = &mut secure(&mut lab, S1(1), ATTACH_REQUEST);
    accept(&mut lab, S1(1), context);
    lab.release(S1(1));
    lab.open(S1(2), hex(&context.protect(1, UPLINK, &assemble(&format!("07 48 00 {GUTI}")))));
    for count in [255, 256, 1300] {
        context.counts[1] = count;
        assert_eq!(send(&mut lab, S1(2), context, TAU_ACCEPT).held, ["110"], "{count}");
    }
}

#[test]
fn a_new_authentication_within_the_old_context_is_followed() {
    let mut lab = with_own_row();
    let old = &mut secure(&mut lab, S1(1), ATTACH_REQUEST);
    let mut new = Subscriber(1).authenticate(EPS, 1);
    assert_eq!(send(&mut lab, S1(1), old, &hex(&new.challenge())).ciphered(), DECIPHERED);
    lab.down(S1(1), hex(&new.command()));
    assert_eq!(accept(&mut lab, S1(1), &mut new).held, ["110"]);
}

#[test]
fn a_damaged_message_has_a_wrong_mac_and_spoils_no_later_one() {
    let mut lab = with_own_row();
    let context = &mut secure(&mut lab, S1(1), ATTACH_REQUEST);
    let mut damaged = context.protect(CIPHERED, DOWNLINK, &assemble(TAU_ACCEPT));
    damaged[8] ^= 1;
    assert_eq!(lab.down(S1(1), hex(&damaged)).ciphered(), Some("wrong-mac"));
    assert_eq!(accept(&mut lab, S1(1), context).ciphered(), DECIPHERED);
}

#[test]
fn the_first_ciphered_answer_to_a_request_is_an_unread_accept() {
    let mut lab = with_keys(&Subscriber::key_file([2]));
    let context = &mut secure(&mut lab, S1(1), ATTACH_REQUEST);
    let [first, second] = [(); 2].map(|()| accept(&mut lab, S1(1), context));
    assert_eq!(first.ciphered(), Some("no-key"));
    assert!(first.record().unread && !second.record().unread);
}

#[test]
fn a_handsets_plain_copy_settles_its_ciphered_one() {
    let mut lab = Lab::default();
    let context = &mut secure(&mut lab, Log, ATTACH_REQUEST);
    let hidden = accept(&mut lab, Log, context);
    assert_eq!(lab.down(Log, ATTACH_ACCEPT).record().settles, Some(hidden.record().frame));
}

#[test]
fn a_handsets_plain_copy_of_a_deciphered_accept_is_not_judged_again() {
    let mut lab = with_own_row();
    let context = &mut secure(&mut lab, Log, ATTACH_REQUEST);
    let frame = accept(&mut lab, Log, context).record().frame;
    let copy = lab.down(Log, format!("{ATTACH_ACCEPT} 50 {GUTI} {POLICE}"));
    assert!(copy.copy_of == Some(frame) && copy.record.is_none());
}

#[test]
fn the_security_mode_command_decides_what_is_plain() {
    let looks_plain = format!("27 1a2b3c4d 01 {ATTACH_ACCEPT} {POLICE}");
    for (algorithms, preference, ciphered) in
        [(0x02, false, None), (0x22, true, Some("no-key")), (0x41, true, Some("unsupported"))]
    {
        let mut lab = Lab::default();
        lab.settings.null_decipher = [preference; 2];
        lab.open(S1(1), ATTACH_REQUEST);
        lab.down(
            S1(1),
            hex(&Subscriber(1).authenticate(EPS, NATIVE_KEY_SET).command_for(algorithms)),
        );
        let seen = lab.down(S1(1), &looks_plain);
        assert_eq!((seen.ciphered(), seen.held.is_empty()), (ciphered, ciphered.is_some()));
    }
}

#[test]
fn ciphertext_that_begins_like_an_accept_is_none() {
    let mut lab = Lab::default();
    lab.settings.null_decipher = [true; 2];
    let mut context = Subscriber(1).authenticate(EPS, NATIVE_KEY_SET);
    for _ in 0..2000 {
        let mut message = context.protect(CIPHERED, DOWNLINK, &[0; 40]);
        message[6..8].copy_from_slice(&[0x07, 0x49]);
        let seen = lab.down(S1(1), hex(&message));
        assert_eq!(seen.ciphered(), Some("no-key"), "{}", hex(&message));
    }
}

#[test]
fn a_key_file_that_cannot_be_read_is_told_on_accepts_and_ciphered_messages() {
    let mut lab = with_keys("imsi,k,opc\n001010000000001,12,34");
    let context = &mut secure(&mut lab, S1(1), ATTACH_REQUEST);
    assert_eq!(accept(&mut lab, S1(1), context).findings(), ["keys_unreadable"]);
    assert_eq!(lab.down(Log, TAU_ACCEPT).findings(), ["keys_unreadable"]);
}
