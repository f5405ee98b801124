//! UEs that are attached for an emergency alone, with or without a valid SIM.

use super::lab::{Lab, Link::*, Seen};
use super::*;
use crate::report::Fact;

/// Attach type 6 is an emergency attach, and identity type 3 an IMEI (TS 24.301 9.9.3.11, 9.9.3.12).
const WITH_IMSI: &str = "07 41 76 [0910100000000010] [e0e0] {0201d014}";
const WITH_IMEI: &str = "07 41 76 [3b00000000000010] [e0e0] {0201d014}";

fn has_route(seen: Seen) -> bool {
    !seen.record().facts.names(Fact::Route).is_empty()
}

#[test]
fn an_emergency_attach_and_its_updates_have_no_route() {
    let mut lab = Lab::default();
    let accept = format!("{ATTACH_ACCEPT} 50 {GUTI} 64 [02]");
    for (request, expected) in [(WITH_IMSI, false), (ATTACH_REQUEST, true), (WITH_IMEI, false)] {
        lab.up(Log, request);
        assert_eq!(has_route(lab.down(Log, &accept)), expected, "{request}");
        lab.up(Log, format!("07 48 70 {GUTI}"));
        assert_eq!(
            has_route(lab.down(Log, format!("{TAU_ACCEPT} 64 [02]"))),
            expected,
            "{request}"
        );
    }
    assert!(has_route(lab.down(Log, &accept)), "an attach whose request is not in the capture");
}

/// Registration type 4 is an emergency registration, and bit 6 of the result says so too
/// (TS 24.501 9.11.3.7, 9.11.3.6).
#[test]
fn an_emergency_registration_is_known_by_its_request_or_its_result() {
    for (kind, result, expected) in [(9, "01", true), (4, "01", false), (9, "21", false)] {
        let mut lab = Lab::default();
        lab.open(Ng(1), REGISTRATION_REQUEST.replace("79", &format!("7{kind}")));
        let seen = lab.down(Ng(1), format!("7e 00 42 [{result}] 21 [04 00]"));
        assert_eq!(has_route(seen), expected, "{kind} {result}");
    }
}

#[test]
fn a_ue_without_a_valid_sim_holds_no_list_in_any_generation() {
    let gprs = "08 01 [e5e0] 74 0000 [3a00000000000010] 62f210 0001 01 [1353432a80]";
    for (request, accept) in [
        (gprs, "08 02 01 5e 44 62f210 0001 01"),
        (WITH_IMEI, ATTACH_ACCEPT),
        ("7e 00 41 74 {3b00000000000010}", "7e 00 42 [21]"),
    ] {
        let mut lab = Lab::default();
        assert_eq!(lab.down(Log, format!("{ATTACH_ACCEPT} {POLICE} {GAS}")).held.len(), 2);
        lab.up(Log, request);
        let seen = lab.down(Log, format!("{accept} {POLICE}"));
        assert_eq!((seen.actions, &seen.held[..]), (["none"; 2], &[][..]), "{request}");
        assert_eq!(seen.record().lists.len(), 1);

        lab.up(Log, WITH_IMSI);
        assert_eq!(lab.down(Log, format!("{ATTACH_ACCEPT} {POLICE}")).held, ["110"]);
    }
}

/// A plan says what the network sends, whoever gets it.
#[test]
fn an_accept_without_a_list_still_leaves_such_a_ue_without_one() {
    let mut lab = Lab::default();
    lab.up(Log, WITH_IMEI);
    assert_eq!(lab.down(Log, ATTACH_ACCEPT).record().left_without.len(), 2);
}

/// TS 22.101 10.1.1 c and d.
#[test]
fn a_ue_without_a_valid_sim_knows_the_devices_numbers_alone() {
    let mut lab = Lab::default();
    lab.up(Log, WITH_IMEI);
    lab.down(Log, format!("{ATTACH_ACCEPT} {GAS}"));
    assert_eq!(lab.sip(1, "INVITE tel:999", "").explained_by, ["device"]);
    assert!(lab.sip(1, "INVITE tel:992", "").record.is_none());
    let seen = lab.sip(1, "INVITE urn:service:sos.police", "");
    assert!(!seen.record().call.as_ref().unwrap().unexplained);
}
