//! Accepts that a UE discards for their MAC, their COUNT or their missing cipher. Each finding needs
//! proof.

use super::cipher::{CIPHERED_WITH_NEW_CONTEXT, Context, DOWNLINK, EPS, Subscriber, UPLINK, hex};
use super::ciphered::{accept, secure, send, with_own_row};
use super::lab::{Lab, Link::*, Seen};
use super::octets::assemble;
use super::*;

/// After the security mode, under the null cipher or under AES.
fn secured(null_cipher: bool) -> (Lab, Context) {
    let mut lab = with_own_row();
    let mut context = secure(&mut lab, S1(1), ATTACH_REQUEST);
    context.null_cipher = null_cipher;
    lab.down(S1(1), hex(&context.command()));
    lab.up(S1(1), hex(&context.protect(CIPHERED_WITH_NEW_CONTEXT, UPLINK, &assemble("07 5e"))));
    (lab, context)
}

fn protected(context: &mut Context, header: u8) -> Vec<u8> {
    context.protect(header, DOWNLINK, &assemble(&format!("{TAU_ACCEPT} {POLICE}")))
}

fn is_discarded(seen: &Seen, finding: &str) -> bool {
    seen.findings() == [finding] && seen.held.is_empty()
}

#[test]
fn a_wrong_mac_is_a_finding_unless_the_keys_may_have_changed_unseen() {
    for (missing, is_proved) in [(0, true), (2, false)] {
        let (mut lab, mut context) = secured(true);
        context.counts[1] += missing;
        for _ in 0..2 {
            let mut message = protected(&mut context, 2);
            message[2] ^= 1;
            let seen = lab.down(S1(1), hex(&message));
            assert!(
                if is_proved { is_discarded(&seen, "wrong_mac") } else { seen.held == ["110"] },
                "{seen:?}"
            );
        }
    }
    let (mut lab, old) = secured(true);
    let mut new = Subscriber(2).authenticate(EPS, 1);
    (new.null_cipher, new.counts) = (true, old.counts);
    lab.down(S1(1), hex(&new.challenge()));
    assert!(accept(&mut lab, S1(1), &mut new).findings().is_empty(), "after a new challenge");
}

#[test]
fn an_accept_must_be_ciphered_once_a_real_cipher_is_in_use_on_its_connection() {
    let (mut lab, mut context) = secured(false);
    assert!(is_discarded(&lab.down(S1(1), hex(&protected(&mut context, 1))), "unciphered_accept"));
    lab.open(S1(2), ATTACH_REQUEST);
    assert_eq!(lab.down(S1(2), hex(&protected(&mut context, 1))).held, ["110"]);

    let (mut lab, mut context) = secured(true);
    assert_eq!(lab.down(S1(1), hex(&protected(&mut context, 1))).held, ["110"]);
}

#[test]
fn a_reused_count_is_a_finding_and_the_same_octets_are_a_copy() {
    let (mut lab, mut context) = secured(false);
    send(&mut lab, S1(1), &mut context, "07 55 01");
    context.counts[1] -= 1;
    assert!(is_discarded(&accept(&mut lab, S1(1), &mut context), "reused_count"));

    let message = hex(&protected(&mut context, 2));
    let frame = lab.down(S1(1), &message).record().frame;
    send(&mut lab, S1(1), &mut context, &format!("{TAU_ACCEPT} 34 [ [04 11f2] ]"));
    assert_eq!(lab.down(S1(1), &message).copy_of, Some(frame));
    assert_eq!(send(&mut lab, S1(1), &mut context, TAU_ACCEPT).held, ["112"]);
}
