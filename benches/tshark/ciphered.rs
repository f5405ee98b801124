//! The captures with NAS security that are measured.

use crate::support::cipher::{
    CIPHERED, CIPHERED_WITH_NEW_CONTEXT, Context, DOWNLINK, EPS, NATIVE_KEY_SET, Subscriber,
    UPLINK, hex, s6a_answer,
};
use crate::support::{Capture, assemble};
use crate::traffic::{attach_accept, attach_request, downlink, initial, uplink};

pub const FRAMES_AN_ATTACH: usize = 7;
/// The first subscriber that no key file has.
const STRANGER: usize = 1_000_000;

fn authenticate(ue: usize) -> Context {
    Subscriber(ue as u32).authenticate(EPS, NATIVE_KEY_SET)
}

/// From the request to ATTACH COMPLETE, with authentication and security mode command.
fn attach(ue: usize, request: &str, context: &mut Context) -> String {
    let (challenge, command) = (hex(&context.challenge()), hex(&context.command()));
    let mut protect = |kind, down, text: &str| hex(&context.protect(kind, down, &assemble(text)));
    let frames: [_; FRAMES_AN_ATTACH] = [
        initial(ue, request),
        downlink(ue, &challenge),
        uplink(ue, "07 53 [0123456789abcdef]"),
        downlink(ue, &command),
        uplink(ue, &protect(CIPHERED_WITH_NEW_CONTEXT, UPLINK, "07 5e")),
        downlink(ue, &protect(CIPHERED, DOWNLINK, &attach_accept(ue))),
        uplink(ue, &protect(CIPHERED, UPLINK, "07 43 {5200c2}")),
    ];
    frames.concat()
}

fn own_attach(ue: usize, null_cipher: bool) -> String {
    let mut context = authenticate(ue);
    context.null_cipher = null_cipher;
    attach(ue, &attach_request(ue), &mut context)
}

pub fn attaches(count: usize, null_cipher: bool) -> Capture {
    Capture::parse(&String::from_iter((0..count).map(|ue| own_attach(ue, null_cipher))))
}

/// 100,000 vectors on S6a that nobody uses, then 1,000 attaches with the first one's RAND or their own.
pub fn after_vectors(one_rand: bool) -> Capture {
    let first = authenticate(0);
    let vectors = (0..100_000).map(|serial| {
        let unused = authenticate(STRANGER + serial);
        let named = if one_rand { &first } else { &unused };
        format!(
            "frame diameter 5>1\n{}\n",
            hex(&s6a_answer(&named.rand, &named.autn, &unused.root))
        )
    });
    let attaches = (0..1000).map(|ue| {
        attach(ue, &attach_request(ue), &mut authenticate(if one_rand { 0 } else { ue }))
    });
    Capture::parse(&String::from_iter(vectors.chain(attaches)))
}

pub fn wrong_macs(count: usize) -> Capture {
    let mut other = authenticate(STRANGER);
    let flood = (0..count).map(|_| downlink(0, &hex(&other.protect(CIPHERED, DOWNLINK, &[0; 40]))));
    Capture::parse(&(own_attach(0, false) + &String::from_iter(flood)))
}

/// UEs that give no IMSI and that no key fits, so that every row is tried on each. The capture has
/// their whole attach, or one message.
pub fn strangers(count: usize, whole: bool) -> Capture {
    let each = (STRANGER..STRANGER + count).map(|ue| {
        let request = format!("07 41 71 [f6 62f210 800102 {ue:08x}] [e0e0] {{0201d011}}");
        match whole {
            true => attach(ue, &request, &mut authenticate(ue)),
            false => downlink(ue, &hex(&authenticate(ue).protect(CIPHERED, DOWNLINK, &[0; 40]))),
        }
    });
    Capture::parse(&String::from_iter(each))
}

pub fn root_keys(count: usize) -> String {
    (0..count).fold("kasme".into(), |file, ue| file + "\n" + &hex(&authenticate(ue).root))
}
