//! Healthy and faulty crowds on all carriers, damaged the way capturing damages them.

use proptest::collection::vec;
use proptest::prelude::*;

use super::cipher::{CIPHERED, CIPHERED_WITH_NEW_CONTEXT, DOWNLINK, Subscriber, UPLINK, hex};
use super::lab::{Lab, Link};
use super::octets::assemble;
use super::*;
use crate::codec::System;
use crate::report::{Gap, Hides, Subject};
use crate::security::KeyFile;

const UES: u8 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Request,
    SecurityModeComplete,
    Accept,
    Complete,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Damage {
    None,
    Dropped,
    Doubled,
    Cut(usize),
    /// A new file begins before the message.
    Split,
}

/// One UE's registration. Each UE has a carrier of its own.
#[derive(Clone, Copy, Debug)]
struct Choices {
    is_faulty: bool,
    is_ciphered: bool,
    has_key: bool,
}

fn link(ue: u8) -> Link {
    use Link::*;
    let gb = Gb(0x7800_0001);
    [S1(1), Mac(System::Eps, 1), Log, Ng(1), F1(1), Mac(System::FiveGs, 1), A(1), Iuh(1), Iu(2), gb]
        [usize::from(ue)]
}

/// Each message, and whether it goes downlink.
fn messages(ue: u8, choices: Choices) -> Vec<(Role, bool, String)> {
    use Role::*;
    let (subscriber, list) =
        (Subscriber(ue.into()), if choices.is_faulty { "34 [ [01] ]" } else { POLICE });
    let imsi = subscriber.identity();
    let (request, accept, complete) = match ue {
        0..3 => (format!("07 41 71 [{imsi}] [e0e0] {{0201d011}}"), ATTACH_ACCEPT, "07 43 {5200c2}"),
        3..6 => (
            format!("7e 00 41 79 {{01 00f110 0000 00 00 {}}}", &imsi[6..]),
            "7e 00 42 [01]",
            "7e 00 43",
        ),
        6..8 => {
            let request = (Request, false, format!("05 08 70 62f210 0001 33 [{imsi}]"));
            return vec![request, (Accept, true, format!("05 02 62f210 0001 {list}"))];
        }
        _ => {
            let request = format!("08 01 [e5e0] 71 0000 [{imsi}] 62f210 0001 01 [1433]");
            let accept = format!("08 02 01 49 44 62f210 0001 01 {list}");
            return vec![
                (Request, false, request),
                (SecurityModeComplete, false, "08 13 00".into()),
                (Accept, true, accept),
                (Complete, false, "08 03".into()),
            ];
        }
    };
    let mut context = subscriber.authenticate(ue >= 3, 0);
    context.null_cipher = !choices.is_ciphered;
    let (challenge, command) = (hex(&context.challenge()), hex(&context.command()));
    let mut protect =
        |header, down, text: &str| hex(&context.protect(header, down, &assemble(text)));
    vec![
        (Request, false, request),
        (Other, true, challenge),
        (Other, true, command),
        (
            SecurityModeComplete,
            false,
            protect(CIPHERED_WITH_NEW_CONTEXT, UPLINK, if ue < 3 { "07 5e" } else { "7e 00 5e" }),
        ),
        (Accept, true, protect(CIPHERED, DOWNLINK, &format!("{accept} {list}"))),
        (Complete, false, protect(CIPHERED, UPLINK, complete)),
    ]
}

/// What the capture has of one registration.
#[derive(Clone, Debug, Default)]
struct Trace {
    frames: Vec<u32>,
    /// Whether the current file has its whole request.
    has_request: bool,
    /// Whether something shows that it was accepted: any part of the accept, a whole Complete that
    /// needs no key, or the request with a whole SECURITY MODE COMPLETE.
    is_telling: bool,
    reads: usize,
}

/// Sends each UE's messages in turns, and gives their traces and all gaps.
fn capture(crowd: &[Choices], turns: &[(u8, Damage)]) -> (Vec<Trace>, Vec<Gap>) {
    let mut lab = Lab::default();
    let with_keys = (0..).zip(crowd).filter(|(_, choices)| choices.has_key).map(|(ue, _)| ue);
    lab.settings.keys =
        Some(KeyFile::parse(Subscriber::key_file(with_keys.chain([99])).as_bytes()));
    lab.settings.null_decipher = [true; 2];
    // Some carriers name no serving network, so the keys' is that of the last accept.
    lab.down(Link::S1(99), format!("{TAU_ACCEPT} 50 {GUTI}"));

    let mut unsent =
        Vec::from_iter((0..).zip(crowd).map(|(ue, &choices)| messages(ue, choices).into_iter()));
    let (mut traces, mut gaps) = (vec![Trace::default(); crowd.len()], Vec::new());
    let rest = (0..UES * 6).map(|turn| (turn % UES, Damage::None));
    for (ue, damage) in turns.iter().copied().chain(rest) {
        let Some((role, is_downlink, nas)) = unsent[usize::from(ue)].next() else { continue };
        (lab.cut, lab.doubles) = (0, damage == Damage::Doubled);
        match damage {
            Damage::Dropped => continue,
            Damage::Cut(octets) => lab.cut = octets,
            Damage::Split => {
                gaps.extend(lab.gaps());
                lab.split();
                traces.iter_mut().for_each(|trace| trace.has_request = false);
            }
            Damage::None | Damage::Doubled => {}
        }
        let trace = &mut traces[usize::from(ue)];
        trace.frames.push(lab.frame() + 1);
        let seen = match role {
            Role::Request => lab.open(link(ue), nas),
            _ if is_downlink => lab.down(link(ue), nas),
            _ => lab.up(link(ue), nas),
        };
        let is_plain = ue >= 6 || !crowd[usize::from(ue)].is_ciphered;
        let is_whole = lab.cut == 0;
        match role {
            Role::Request => trace.has_request = is_whole,
            Role::SecurityModeComplete => trace.is_telling |= is_whole && trace.has_request,
            Role::Accept => trace.is_telling = true,
            Role::Complete => trace.is_telling |= is_whole && is_plain,
            Role::Other => {}
        }
        trace.reads += usize::from(
            lab.cut == 0 && seen.record.is_some_and(|record| record.subject == Subject::Accept),
        );
    }
    (traces, gaps.into_iter().chain(lab.gaps()).collect())
}

fn crowds() -> impl Strategy<Value = Vec<Choices>> {
    let choices = any::<[bool; 3]>().prop_map(|[is_faulty, is_ciphered, has_key]| Choices {
        is_faulty,
        is_ciphered,
        has_key,
    });
    vec(choices, usize::from(UES))
}

fn damage() -> impl Strategy<Value = Damage> {
    prop_oneof![
        10 => Just(Damage::None),
        3 => Just(Damage::Dropped),
        2 => Just(Damage::Doubled),
        3 => (1..50usize).prop_map(Damage::Cut),
        1 => Just(Damage::Split),
    ]
}

proptest! {
    #![proptest_config(super::seeded())]

    #[test]
    fn no_accept_vanishes_without_a_gap(crowd in crowds(), turns in vec((0..UES, damage()), 0..70)) {
        let (traces, gaps) = capture(&crowd, &turns);
        for (ue, trace) in traces.iter().enumerate() {
            // A request without an answer is only a remark, and does not keep a run from passing.
            let has_gap = gaps.iter().any(|gap| gap.hides != Hides::NoAccept && trace.frames.contains(&gap.frame));
            prop_assert!(trace.reads == 1 || has_gap || !trace.is_telling, "UE {ue}: {trace:?}");
        }
    }

    #[test]
    fn an_undamaged_capture_has_no_gap_also_with_each_packet_twice(
        mut crowd in crowds(),
        turns in vec((0..UES, prop_oneof![Just(Damage::None), Just(Damage::Doubled)]), 0..70),
    ) {
        crowd.iter_mut().for_each(|choices| choices.has_key |= choices.is_ciphered);
        let (traces, gaps) = capture(&crowd, &turns);
        prop_assert!(gaps.is_empty() && traces.iter().all(|trace| trace.reads == 1), "{gaps:?} {traces:?}");
    }
}
