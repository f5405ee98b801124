//! Whether the caller got through: the rules of docs/calls.md, one by one.

use super::lab::{Lab, Link::*, Seen};
use super::*;
use crate::analysis::{Input, IpPacket};
use crate::codec::{Direction, System};
use crate::report::CallResult::{self, *};
use crate::report::{CallRecord, Domain, Side};

const EMERGENCY_ATTACH: &str = "07 41 76 [0910100000000010] [e0e0] {0201d014}";
const CM_SERVICE: &str = "05 24 72 [5758a6] [0910100000000010]";
const SOS: &str = "INVITE urn:service:sos";
const SOS_CONTACT: &str = "Contact: <sip:ue@a;sos>\r\n";

/// A message between the caller at 10.0.0.1 and its proxy. `id` is `CALL-ID CSEQ METHOD`.
fn sip(lab: &mut Lab, line: &str, id: &str, rest: &str) -> Seen {
    let (call, sequence) = id.split_once(' ').unwrap();
    let is_response = line.starts_with(char::is_numeric);
    let line = if is_response { format!("SIP/2.0 {line}") } else { format!("{line} SIP/2.0") };
    let from = if rest.contains("From:") { "" } else { "From: <sip:ue@a>;tag=1\r\n" };
    let branch = sequence.split(' ').next().unwrap();
    let text = format!(
        "{line}\r\nVia: SIP/2.0/UDP ue;branch={branch}\r\nCall-ID: {call}\r\nCSeq: {sequence}\r\n{from}{rest}"
    );
    let [caller, proxy] = [1, 99].map(|host| Some([10, 0, 0, host].into()));
    let (source, destination) = if is_response { (proxy, caller) } else { (caller, proxy) };
    lab.wait(1.0);
    lab.sip_message(IpPacket { source, destination, ..IpPacket::default() }, &text)
}

/// An emergency INVITE and these responses.
fn answered_with(statuses: &[&str]) -> Lab {
    let mut lab = Lab::default();
    sip(&mut lab, SOS, "a 1 INVITE", "");
    statuses.iter().for_each(|status| _ = sip(&mut lab, status, "a 1 INVITE", ""));
    lab
}

fn results_after(lab: &mut Lab, seconds: f64) -> Vec<CallResult> {
    lab.wait(seconds);
    lab.calls().iter().map(|call| call.result).collect()
}

fn only_call(lab: &mut Lab) -> CallRecord {
    let [call] = lab.calls().try_into().expect("there is one call");
    call
}

fn late_finding(lab: &mut Lab) -> Option<(u32, String)> {
    only_call(lab).late_finding.map(|(frame, finding)| (frame, finding.name))
}

#[test]
fn silence_fails_a_call_after_30_s_unless_it_rings() {
    let lab = &mut answered_with(&["100"]);
    assert_eq!(results_after(lab, 28.9), [Unknown]);
    assert_eq!(results_after(lab, 0.1), [Failed]);
    assert_eq!(late_finding(lab), Some((1, "emergency_unanswered".into())));
    assert_eq!(results_after(&mut answered_with(&["180"]), 300.0), [Unknown]);
    sip(lab, "200", "a 1 INVITE", "");
    assert_eq!((results_after(lab, 0.0), late_finding(lab)), (vec![Connected], None));
}

#[test]
fn what_the_protocol_provides_for_fails_only_if_no_try_follows() {
    for status in ["300", "302", "401", "407", "420", "421", "422", "423", "494"] {
        let lab = &mut answered_with(&[status]);
        assert_eq!(results_after(lab, 29.0), [Unknown], "{status}");
        assert_eq!(results_after(lab, 1.0), [Failed], "{status}");
        assert_eq!(late_finding(lab), Some((2, "emergency_rejected".into())));
        assert_eq!(only_call(lab).cause, status.parse().ok());
    }
}

#[test]
fn a_second_challenge_is_a_rejection_unless_it_is_stale_or_resynchronises() {
    for (credentials, challenge, result) in [
        ("response=\"ab\"", "", Failed),
        ("response=\"ab\"", "WWW-Authenticate: Digest realm=\"a\", stale=true\r\n", Unknown),
        ("response=\"ab\", auts=\"cd\"", "", Unknown),
    ] {
        let lab = &mut answered_with(&["401"]);
        sip(
            lab,
            SOS,
            "a 2 INVITE",
            &format!("Authorization: Digest username=\"u\", {credentials}\r\n"),
        );
        sip(lab, "401", "a 2 INVITE", challenge);
        assert_eq!(results_after(lab, 1.0), [result], "{credentials} {challenge}");
    }
}

#[test]
fn a_further_request_is_the_same_call_within_30_s_and_for_the_same_service() {
    let second = |first: &str, wait, second: &str, from: &str| {
        let lab = &mut Lab::default();
        sip(lab, &format!("INVITE urn:service:{first}"), "a 1 INVITE", "");
        sip(lab, "503", "a 1 INVITE", "");
        lab.wait(wait);
        sip(lab, &format!("INVITE urn:service:{second}"), "b 1 INVITE", from);
        sip(lab, "200", "b 1 INVITE", from);
        results_after(lab, 0.0)
    };
    assert_eq!(second("sos.fire", 29.0, "sos.fire", ""), [Connected]);
    assert_eq!(second("sos.fire", 0.0, "sos", ""), [Connected]);
    for apart in [
        second("sos.fire", 29.1, "sos.fire", ""),
        second("sos.fire", 0.0, "sos.police", ""),
        second("sos", 0.0, "test.sos", ""),
        second("sos", 0.0, "sos", "From: <sip:other@a>;tag=2\r\n"),
    ] {
        assert_eq!(apart, [Failed, Connected]);
    }
}

#[test]
fn a_registration_and_a_call_under_an_associated_identity_are_one() {
    let (lab, from) = (&mut Lab::default(), "From: <tel:+4915>;tag=2\r\n");
    sip(lab, "REGISTER sip:ims", "r 1 REGISTER", SOS_CONTACT);
    sip(lab, "200", "r 1 REGISTER", "P-Associated-URI: <sip:x@a>, <tel:+4915>\r\n");
    assert_eq!(
        sip(lab, "INVITE tel:112", "a 1 INVITE", from).findings(),
        ["dialled_as_normal_call"]
    );
    sip(lab, "200", "a 1 INVITE", from);
    lab.wait(9.0);
    sip(lab, "BYE sip:psap", "a 2 BYE", from);
    sip(lab, "REGISTER sip:ims", "r 2 REGISTER", &format!("{SOS_CONTACT}Expires: 0\r\n"));
    sip(lab, "200", "r 2 REGISTER", "");
    let call = only_call(lab);
    assert_eq!(
        (call.setup_time, call.duration, call.ended_by),
        (Some(3.0), Some(10.0), Some(Side::Caller))
    );
    assert_eq!(
        (call.tries.len(), call.number.as_deref(), call.location),
        (2, Some("112"), Some(false))
    );
}

#[test]
fn one_branch_that_fails_ends_nothing_while_another_rings() {
    let lab = &mut answered_with(&["180"]);
    let second = "Via: SIP/2.0/UDP ue;branch=other\r\nCall-ID: a\r\nCSeq: 1 INVITE\r\n";
    let [caller, psap] = [1, 98].map(|host| Some([10, 0, 0, host].into()));
    let packet = |source, destination| IpPacket { source, destination, ..IpPacket::default() };
    lab.sip_message(packet(caller, psap), &format!("{SOS} SIP/2.0\r\n{second}"));
    assert!(
        lab.sip_message(packet(psap, caller), &format!("SIP/2.0 486 Busy\r\n{second}"))
            .record
            .is_none()
    );
    sip(lab, "200", "a 1 INVITE", "");
    assert_eq!((only_call(lab).result, only_call(lab).tries.len()), (Connected, 1));
}

#[test]
fn a_challenge_before_ciphered_esp_fails_nothing() {
    let lab = &mut Lab::default();
    sip(lab, "REGISTER sip:ims", "r 1 REGISTER", SOS_CONTACT);
    sip(lab, "401", "r 1 REGISTER", "");
    lab.feed(Input::CipheredEsp([10, 0, 0, 1].into()), &[]);
    assert_eq!(results_after(lab, 60.0), [Unknown]);
}

#[test]
fn the_story_counts_repeats_and_keeps_its_end() {
    let lab = &mut answered_with(&[]);
    (0..6).for_each(|_| _ = sip(lab, SOS, "a 1 INVITE", ""));
    (0..30).for_each(|index| _ = sip(lab, ["100", "181"][index % 2], "a 1 INVITE", ""));
    sip(lab, "503 No PSAP", "a 1 INVITE", "Retry-After: 5\r\n");
    let steps = only_call(lab).steps;
    assert_eq!((steps.len(), steps[0].repeats), (20, 6));
    assert_eq!(
        (steps[19].time, steps[19].remarks.as_deref()),
        (37.0, Some("No PSAP; Retry-After: 5"))
    );
}

#[test]
fn beyond_the_bound_the_oldest_open_call_is_unknown() {
    let lab = &mut answered_with(&[]);
    for host in 0..16_384u32 {
        let packet =
            IpPacket { source: Some((host + 1).to_be_bytes().into()), ..IpPacket::default() };
        lab.sip_message(packet, &format!("{SOS} SIP/2.0\r\nCall-ID: {host}\r\n"));
    }
    lab.wait(60.0);
    let calls = lab.calls();
    assert_eq!(
        [&calls[0], &calls[1]].map(|call| (call.result, call.bounded)),
        [(Unknown, true), (Failed, false)]
    );
}

#[test]
fn an_attach_that_is_sent_anew_is_silent_from_the_first() {
    let lab = &mut Lab::default();
    for link in 1..=3 {
        lab.open(S1(link), EMERGENCY_ATTACH);
        lab.wait(if link < 3 { 15.0 } else { 0.0 });
    }
    assert_eq!(late_finding(lab), Some((1, "emergency_unanswered".into())));
}

#[test]
fn an_answer_that_cannot_be_read_or_is_confirmed_fails_nothing() {
    for (downlink, uplink) in [("27 01020304 01 a1b2c3d4e5f6a7b8", ""), ("", "07 43 {5200c2}")] {
        let lab = &mut Lab::default();
        lab.open(S1(1), EMERGENCY_ATTACH);
        lab.down(S1(1), downlink);
        lab.up(S1(1), uplink);
        assert_eq!(results_after(lab, 60.0), [Unknown], "{downlink}{uplink}");
    }
}

#[test]
fn an_attach_reject_names_its_esm_cause() {
    let lab = &mut Lab::default();
    lab.open(S1(1), EMERGENCY_ATTACH);
    lab.down(S1(1), "07 44 13 78 {02 01 d1 1b}");
    let call = only_call(lab);
    assert_eq!(call.cause, Some(19));
    assert!(call.reason.unwrap().ends_with("ESM cause 27 (Missing or unknown APN)"));
}

#[test]
fn a_detach_ends_a_request_for_its_sender() {
    let (by_ue, by_network) = (&mut Lab::default(), &mut Lab::default());
    for lab in [&mut *by_ue, &mut *by_network] {
        lab.open(S1(1), ATTACH_REQUEST);
        lab.up(S1(1), "17 00000000 01 02 07 d0 14");
    }
    by_ue.up(S1(1), "07 45 01 [0910100000000010]");
    by_network.down(S1(1), "07 45 02 53 07");
    assert_eq!([by_ue, by_network].map(|lab| only_call(lab).result), [Abandoned, Failed]);
}

/// TS 24.501 5.6.1.4: the UE changes to S1 mode, or to E-UTRA connected to the 5G core.
#[test]
fn a_5gs_fallback_succeeds_in_two_ways() {
    for next in ["07 48 00 [f6 62f210 0001 01 c0000001]", "7e 00 41 72 {f2 62f210 010041 c0000001}"]
    {
        let lab = &mut Lab::default();
        lab.up(Log, "7e 00 4c 40 {f4 0041 c0000001}");
        lab.up(Log, next);
        assert_eq!(only_call(lab).tries[0].outcome.name(), "accepted", "{next}");
        assert_eq!(results_after(lab, 60.0), [Unknown]);
    }
}

#[test]
fn only_the_release_of_its_own_connection_ends_a_request() {
    let release =
        |id: u8| format!("001700 <000002 0063 00 <04 10{id:02x} 00{id:02x}> 0002 40 <02a0>>");
    let lab = &mut Lab::default();
    lab.open(S1(1), ATTACH_REQUEST);
    lab.open(S1(2), EMERGENCY_ATTACH);
    lab.pdu(System::Eps, Direction::Downlink, &release(1));
    assert_eq!(results_after(lab, 0.0), [Unknown]);
    lab.pdu(System::Eps, Direction::Downlink, &release(2));
    let reason = only_call(lab).reason.unwrap();
    assert!(reason.ends_with("radio network cause 21 (radio-connection-with-ue-lost)"), "{reason}");
}

#[test]
fn a_circuit_switched_call_has_its_times() {
    let lab = &mut Lab::default();
    lab.open(A(1), CM_SERVICE);
    lab.up(A(1), "03 0e");
    lab.down(A(1), "83 07");
    lab.wait(9.5);
    lab.down(A(1), "83 25 [e0 90]");
    let call = only_call(lab);
    assert_eq!((call.setup_time, call.duration), (Some(1.0), Some(10.0)));
    assert_eq!((call.domain, call.ended_by), (Domain::CircuitSwitched, Some(Side::Network)));
}

#[test]
fn the_handover_of_an_emergency_session_is_no_new_call() {
    let lab = &mut Lab::default();
    lab.open(S1(1), ATTACH_REQUEST);
    lab.down(S1(1), format!("{ATTACH_ACCEPT} 50 {GUTI}"));
    sip(lab, SOS, "a 1 INVITE", "");
    sip(lab, "200", "a 1 INVITE", "");
    lab.wait(100.0);
    lab.open(S1(2), "07 41 71 [0910100000000010] [e0e0] {0201d016}");
    assert_eq!(only_call(lab).tries.len(), 2);
}
