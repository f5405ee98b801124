use super::*;
use crate::codec::nas::decode::Decoded;
use crate::codec::nas::protection::Envelope;
use crate::codec::{Dialect, System, hex};
use crate::report::Timestamp;

const REQUEST: &str = "^0748 70 0b f6 62f210 800101 c0000001";
const ACCEPT: &str = "0749 00 5a21";
/// Unlike `ACCEPT`, it calls for a Complete.
const WITH_GUTI: &str = "0749 00 50 0b f6 62f210 800101 c0000002";
const SECURED: &str = "^075e";
const COMPLETE: &str = "^074a";
const DETACH: &str = "^0745 01 0b f6 62f210 800101 c0000001";
const SESSION: &str = "^0207 d0 11";
/// As long as `ACCEPT`, and longer.
const CIPHERED: &str = "27 1a2b3c4d 01 9c41e0a75b";
const LONGER: &str = "27 5e6f7a8b 02 9c41e0a75b3318";

/// Messages are a second apart, unless the later one ends in this.
const AT_ONCE: &str = " at once";

/// The reported gaps after these messages on one connection. `^` marks the uplink, a space no direction.
fn gaps(interface: Interface, messages: &[&str]) -> Vec<String> {
    let (mut procedures, connection) = (Procedures::default(), &mut OpenProcedures::default());
    let mut seconds = 0;
    for (frame, text) in (1..).zip(messages) {
        let direction = if text.starts_with('^') {
            Direction::Uplink
        } else if text.starts_with(' ') {
            Direction::Unknown
        } else {
            Direction::Downlink
        };
        seconds += u64::from(!text.ends_with(AT_ONCE));
        let time = Timestamp(seconds * 1_000_000);
        let octets = hex(text.trim_end_matches(AT_ONCE));
        let transport = &Transport { frame, time, interface, direction, ..Transport::default() };
        let scope = ProcedureScope { connection, ue: None, imsi: None, transport };
        let system = (octets[0] != 5).then_some(System::Eps);
        match system.map_or(Envelope::Plain, |system| Envelope::decode(system, &octets)) {
            Envelope::Protected(message) => {
                procedures.on_ciphered(&message, DecipherFailure::NoKey, scope)
            }
            _ => {
                let message = Decoded::new(system, &octets, direction).message;
                let decode = |kind| Accept::decode(kind, &octets, &Dialect::default());
                let accept = message.accept().map(decode);
                procedures.on_message(&message, accept.as_ref(), Message::whole(&octets), scope);
            }
        }
    }
    let reported = procedures.open_gaps.gaps().filter(|gap| gap.is_reported());
    reported.map(|gap| format!("{} {} {:?}", gap.frame, gap.cause.name(), gap.hides)).collect()
}

#[test]
fn each_registration_ends_as_answered_unread_or_unanswered() {
    let uplink = &format!("^{CIPHERED}");
    for (messages, expected) in [
        (&[REQUEST, SECURED, WITH_GUTI, COMPLETE][..], &[][..]),
        (&[REQUEST, SECURED, "074b16"], &[]),
        (&[REQUEST, CIPHERED, LONGER, ACCEPT], &[]),
        (&[uplink], &[]),
        (&[REQUEST], &["1 unanswered NoAccept"]),
        (&[REQUEST, REQUEST, ACCEPT], &["1 unanswered NoAccept"]),
        (&[REQUEST, SECURED], &["1 missing Accept"]),
        (&[REQUEST, SECURED, DETACH], &["1 unanswered NoAccept"]),
        (&[REQUEST, SECURED, REQUEST, ACCEPT], &["1 unanswered NoAccept"]),
        (&[REQUEST, SECURED, REQUEST], &["1 unanswered NoAccept", "3 missing Accept"]),
        (&[REQUEST, SESSION], &["1 missing Accept"]),
        (&[REQUEST, SECURED, SESSION, DETACH], &["1 missing Accept"]),
        (&[REQUEST, "^47 1a2b3c4d 00 9c41"], &["1 missing Accept"]),
        (&[REQUEST, SECURED, COMPLETE], &["3 missing Accept"]),
        (&[ACCEPT, REQUEST, COMPLETE], &["3 missing Accept"]),
        (&[CIPHERED], &["1 no-key PossibleAccept"]),
        (&[REQUEST, SECURED, CIPHERED, LONGER], &["3 no-key Accept", "4 no-key PossibleAccept"]),
        (&[REQUEST, CIPHERED, REQUEST, ACCEPT], &["2 no-key Accept"]),
    ] {
        assert_eq!(gaps(Interface::S1OrNg, messages), expected, "{messages:?}");
    }
}

#[test]
fn each_complete_needs_an_accept_of_its_own_that_calls_for_one() {
    for interface in [Interface::S1OrNg, Interface::PhoneLog] {
        for (messages, expected) in [
            (&[REQUEST, WITH_GUTI, COMPLETE, COMPLETE][..], &["4 missing Accept"][..]),
            (&[REQUEST, WITH_GUTI, WITH_GUTI, COMPLETE, COMPLETE], &[]),
            (&[REQUEST, ACCEPT, COMPLETE], &["3 missing Accept"]),
            (&[REQUEST, "074b16", COMPLETE], &["3 missing Accept"]),
            (&[WITH_GUTI, REQUEST, COMPLETE], &["3 missing Accept"]),
            (&[COMPLETE, COMPLETE], &["1 missing Accept", "2 missing Accept"]),
        ] {
            assert_eq!(gaps(interface, messages), expected, "{interface:?} {messages:?}");
        }
    }
}

#[test]
fn a_log_may_have_a_complete_twice_or_before_its_accept() {
    let [complete_at_once, accept_at_once] =
        [COMPLETE, ACCEPT].map(|text| format!("{text}{AT_ONCE}"));
    for (messages, expected) in [
        (&[REQUEST, WITH_GUTI, COMPLETE, &complete_at_once][..], &[][..]),
        (&[REQUEST, COMPLETE, WITH_GUTI], &[]),
        (&[REQUEST, COMPLETE, &complete_at_once, &accept_at_once], &[]),
        (&[REQUEST, COMPLETE, ACCEPT], &["2 missing Accept"]),
        (&[REQUEST, COMPLETE, REQUEST, WITH_GUTI], &["2 missing Accept"]),
        (&[REQUEST, COMPLETE, WITH_GUTI, COMPLETE], &["4 missing Accept"]),
    ] {
        assert_eq!(gaps(Interface::PhoneLog, messages), expected, "{messages:?}");
    }
}

#[test]
fn in_a_log_a_message_with_a_plain_copy_is_no_gap() {
    let (information, padded) = ("0761 4600 4921 00", "0749 00 5a21 000000000000");
    for (messages, expected) in [
        (&[REQUEST, REQUEST, CIPHERED, CIPHERED, padded, CIPHERED][..], &[][..]),
        (&[information, LONGER], &[]),
        (&[" 0746 000000000000", " 27 1a2b3c4d 01 9c41"], &[]),
        (&[REQUEST, LONGER, information], &["1 unanswered NoAccept"]),
        (&[REQUEST, LONGER, CIPHERED, "0761 4600 4921 01"], &["3 no-key Accept"]),
    ] {
        assert_eq!(gaps(Interface::PhoneLog, messages), expected, "{messages:?}");
    }
}

#[test]
fn where_phones_cannot_be_told_apart_requests_and_answers_are_counted() {
    let both = [REQUEST, REQUEST, WITH_GUTI, REQUEST, COMPLETE, ACCEPT];
    assert_eq!(gaps(Interface::Other, &both), ["1 unanswered NoAccept"]);
    assert_eq!(gaps(Interface::Other, &[WITH_GUTI, COMPLETE, COMPLETE]), ["3 missing Accept"]);
}

#[test]
fn a_reallocation_complete_without_a_command_shows_a_location_updates_accept() {
    let (request, complete) = ("^0508 00 62f210 0001 57 05f4c0000001", "^051b");
    let (command, accept) = ("051a 62f210 0001 05f4c0000002", "0502 62f210 0001");
    for interface in [Interface::AOrIu, Interface::Other] {
        assert_eq!(gaps(interface, &[request, complete]), ["1 missing Accept"]);
        assert_eq!(gaps(interface, &[request, command, complete]), ["1 unanswered NoAccept"]);
        assert!(gaps(interface, &[request, accept, complete]).is_empty());
    }
}
