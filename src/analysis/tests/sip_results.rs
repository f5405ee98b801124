//! Whether the caller got through in SIP: the rules of docs/calls.md, one by one.

use super::lab::{Lab, Seen};
use crate::analysis::{Input, IpPacket};
use crate::report::CallResult::{self, *};
use crate::report::{CallRecord, Side};

pub const SOS: &str = "INVITE urn:service:sos";
const SOS_CONTACT: &str = "Contact: <sip:ue@a;sos>\r\n";

/// Advances the clock by one second, and then sends a message between the caller at 10.0.0.1 and its
/// proxy. `id` is `CALL-ID CSEQ METHOD`.
pub fn after_1_s(lab: &mut Lab, line: &str, id: &str, rest: &str) -> Seen {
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

/// The header To, with the callee's tag.
fn to(tag: &str) -> String {
    format!("To: <urn:service:sos>;tag={tag}\r\n")
}

/// An emergency INVITE and these responses, one second apart.
fn answered_with(statuses: &[&str]) -> Lab {
    let mut lab = Lab::default();
    after_1_s(&mut lab, SOS, "a 1 INVITE", "");
    statuses.iter().for_each(|status| _ = after_1_s(&mut lab, status, "a 1 INVITE", ""));
    lab
}

pub fn results_after(lab: &mut Lab, seconds: f64) -> Vec<CallResult> {
    lab.wait(seconds);
    lab.calls().iter().map(|call| call.result).collect()
}

pub fn only_call(lab: &mut Lab) -> CallRecord {
    let [call] = lab.calls().try_into().expect("there is one call");
    call
}

pub fn late_finding(lab: &mut Lab) -> Option<(u32, String)> {
    only_call(lab).late_finding.map(|(frame, finding)| (frame.frame, finding.kind.name().into()))
}

#[test]
fn silence_fails_a_call_after_30_s_unless_it_rings() {
    let lab = &mut answered_with(&["100"]);
    assert_eq!(results_after(lab, 28.9), [Unknown]);
    assert_eq!(results_after(lab, 0.1), [Failed]);
    assert_eq!(late_finding(lab), Some((1, "emergency_unanswered".into())));
    assert_eq!(results_after(&mut answered_with(&["180"]), 300.0), [Unknown]);
    after_1_s(lab, "200", "a 1 INVITE", "");
    assert_eq!(results_after(lab, 0.0), [Connected]);
}

#[test]
fn a_challenge_or_a_redirect_fails_only_if_no_try_follows() {
    for status in ["300", "302", "380", "401", "407", "420", "421", "422", "423", "494"] {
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
        after_1_s(
            lab,
            SOS,
            "a 2 INVITE",
            &format!("Authorization: Digest username=\"u\", {credentials}\r\n"),
        );
        after_1_s(lab, "401", "a 2 INVITE", challenge);
        assert_eq!(results_after(lab, 1.0), [result], "{credentials} {challenge}");
    }
}

#[test]
fn a_further_request_is_the_same_call_within_30_s_and_for_the_same_service() {
    let second = |first: &str, wait, second: &str, from: &str| {
        let lab = &mut Lab::default();
        after_1_s(lab, &format!("INVITE urn:service:{first}"), "a 1 INVITE", "");
        after_1_s(lab, "503", "a 1 INVITE", "");
        lab.wait(wait);
        after_1_s(lab, &format!("INVITE urn:service:{second}"), "b 1 INVITE", from);
        after_1_s(lab, "200", "b 1 INVITE", from);
        results_after(lab, 0.0)
    };
    assert_eq!(second("sos.fire", 29.0, "sos", ""), [Connected]);
    for apart in [
        second("sos.fire", 29.1, "sos", ""),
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
    after_1_s(lab, "REGISTER sip:ims", "r 1 REGISTER", SOS_CONTACT);
    after_1_s(lab, "200", "r 1 REGISTER", "P-Associated-URI: <sip:x@a>, <tel:+4915>\r\n");
    assert_eq!(
        after_1_s(lab, "INVITE tel:112", "a 1 INVITE", from).findings(),
        ["dialled_as_normal_call"]
    );
    after_1_s(lab, "200", "a 1 INVITE", from);
    lab.wait(9.0);
    after_1_s(lab, "BYE sip:psap", "a 2 BYE", from);
    after_1_s(lab, "REGISTER sip:ims", "r 2 REGISTER", &format!("{SOS_CONTACT}Expires: 0\r\n"));
    after_1_s(lab, "200", "r 2 REGISTER", "");
    let call = only_call(lab);
    assert_eq!(
        (call.setup_time, call.duration, call.ended_by),
        (Some(3.0), Some(10.0), Some(Side::Caller))
    );
    assert_eq!(
        (call.tries.len(), call.number, call.location),
        (2, Some("112".into()), Some(false))
    );
}

#[test]
fn one_branch_that_fails_ends_nothing_while_another_rings() {
    let lab = &mut answered_with(&["180"]);
    let second = "Via: SIP/2.0/UDP ue;branch=other\r\nFrom: <sip:ue@a>;tag=1\r\nCall-ID: a\r\nCSeq: 1 INVITE\r\n";
    let [caller, psap] = [1, 98].map(|host| Some([10, 0, 0, host].into()));
    let packet = |source, destination| IpPacket { source, destination, ..IpPacket::default() };
    lab.sip_message(packet(caller, psap), &format!("{SOS} SIP/2.0\r\n{second}"));
    assert!(
        lab.sip_message(packet(psap, caller), &format!("SIP/2.0 486 Busy\r\n{second}"))
            .record
            .is_none()
    );
    after_1_s(lab, "200", "a 1 INVITE", "");
    assert_eq!((only_call(lab).result, only_call(lab).tries.len()), (Connected, 1));
}

#[test]
fn a_challenge_before_ciphered_esp_fails_nothing() {
    let lab = &mut Lab::default();
    after_1_s(lab, "REGISTER sip:ims", "r 1 REGISTER", SOS_CONTACT);
    after_1_s(lab, "401", "r 1 REGISTER", "");
    lab.feed(Input::CipheredEsp([10, 0, 0, 1].into()), &[]);
    assert_eq!(results_after(lab, 60.0), [Unknown]);
}

#[test]
fn a_long_call_counts_repeats_and_keeps_its_last_steps() {
    let lab = &mut answered_with(&[]);
    (0..6).for_each(|_| _ = after_1_s(lab, SOS, "a 1 INVITE", ""));
    (0..30).for_each(|index| _ = after_1_s(lab, ["100", "181"][index % 2], "a 1 INVITE", ""));
    after_1_s(lab, "503 No PSAP", "a 1 INVITE", "Retry-After: 5\r\n");
    let steps = only_call(lab).steps;
    assert_eq!((steps.len(), steps[0].repeats), (20, 6));
    assert_eq!(
        (steps[19].time, steps[19].remarks.as_ref().map(|text| &*text.0)),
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
fn a_call_that_is_answered_twice_lasts_until_both_dialogs_have_ended() {
    for tags in [["x", "y"], ["y", "x"]] {
        let lab = &mut answered_with(&[]);
        after_1_s(lab, "200", "a 1 INVITE", &to("x"));
        after_1_s(lab, "200", "a 1 INVITE", &to("y"));
        for _original_and_repeat in 0..2 {
            after_1_s(lab, "BYE sip:psap", "a 2 BYE", &to(tags[0]));
        }
        assert_eq!(only_call(lab).duration, None);
        after_1_s(lab, "BYE sip:psap", "a 2 BYE", &to(tags[1]));
        assert_eq!(only_call(lab).duration, Some(4.0));
    }
}

#[test]
fn a_failure_after_the_cancel_is_no_rejection() {
    for status in ["302", "407", "480", "487"] {
        let lab = &mut answered_with(&["180"]);
        after_1_s(lab, "CANCEL urn:service:sos", "a 1 CANCEL", "");
        assert!(after_1_s(lab, status, "a 1 INVITE", "").findings().is_empty(), "{status}");
        assert_eq!(results_after(lab, 60.0), [Abandoned], "{status}");
    }
}

#[test]
fn the_anonymous_call_after_a_refused_registration_is_the_same_call() {
    for status in ["403", "420", "500"] {
        let (lab, from) =
            (&mut Lab::default(), "From: <sip:anonymous@anonymous.invalid>;tag=2\r\n");
        after_1_s(lab, "REGISTER sip:ims", "r 1 REGISTER", SOS_CONTACT);
        after_1_s(lab, status, "r 1 REGISTER", "");
        after_1_s(lab, SOS, "a 1 INVITE", from);
        after_1_s(lab, "200", "a 1 INVITE", from);
        assert_eq!(results_after(lab, 60.0), [Connected], "{status}");
    }
}

#[test]
fn two_callers_at_one_proxy_are_two_calls_whatever_they_have_in_common() {
    for header in ["P-Charging-Vector: icid-value=1", "Session-ID: 1"] {
        let lab = &mut Lab::default();
        let [one, other, proxy] = [1, 2, 99].map(|host| Some([10, 0, 0, host].into()));
        let mut send = |source, destination, line: &str, id: &str| {
            let headers = format!("Via: SIP/2.0/UDP {id}\r\nCall-ID: {id}\r\nCSeq: 1 INVITE");
            let packet = IpPacket { source, destination, ..IpPacket::default() };
            lab.sip_message(packet, &format!("{line}\r\n{headers}\r\n{header}\r\n"));
        };
        send(one, proxy, &format!("{SOS} SIP/2.0"), "a");
        send(other, proxy, &format!("{SOS} SIP/2.0"), "b");
        send(proxy, one, "SIP/2.0 200 OK", "a");
        send(proxy, other, "SIP/2.0 503 Service Unavailable", "b");
        assert_eq!(results_after(lab, 0.0), [Connected, Failed], "{header}");
    }
}

#[test]
fn the_same_invite_long_after_the_bye_is_a_new_call() {
    for (wait, results) in [(0.0, &[Connected][..]), (30.0, &[Connected, Failed])] {
        let lab = &mut answered_with(&["200"]);
        after_1_s(lab, "BYE sip:psap", "a 2 BYE", "");
        lab.wait(wait);
        after_1_s(lab, SOS, "a 1 INVITE", "");
        assert_eq!(results_after(lab, 60.0), results);
    }
}

#[test]
fn the_answer_to_a_reinvite_decides_nothing() {
    for status in ["200", "488"] {
        let (begins_in_the_call, lacks_the_answer) = (Lab::default(), answered_with(&["100"]));
        for (mut lab, results) in [(begins_in_the_call, &[][..]), (lacks_the_answer, &[Unknown])] {
            after_1_s(&mut lab, "INVITE sip:psap", "a 2 INVITE", &to("x"));
            after_1_s(&mut lab, status, "a 2 INVITE", &to("x"));
            after_1_s(&mut lab, "ACK sip:psap", "a 2 ACK", &to("x"));
            assert_eq!(results_after(&mut lab, 60.0), results, "{status}");
        }
    }
}

#[test]
fn a_try_that_keeps_the_tag_of_its_challenge_is_no_reinvite() {
    let lab = &mut answered_with(&["407"]);
    after_1_s(lab, SOS, "a 2 INVITE", &to("x"));
    after_1_s(lab, "200", "a 2 INVITE", &to("x"));
    assert_eq!(results_after(lab, 60.0), [Connected]);
}
