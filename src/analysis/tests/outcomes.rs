//! Attempts and calls, from their request to their outcome.

use super::lab::Link::*;
use super::lab::{Lab, Link, Seen};
use super::*;
use crate::analysis::EventKind;
use crate::analysis::{Input, IpPacket};
use crate::report::GapCause;

const EMERGENCY_ATTACH: &str = "07 41 76 [3b00000000000010] [e0e0] {0201d014}";
const CM_SERVICE: &str = "05 24 72 [5758a6] [0910100000000010]";
const PDU_SESSION: &str = "7e 00 67 01 {2e 05 01 c1 ffff} 12 05";
const PDP_CONTEXT: &str = "1a 41 05 03 [000000] [0121]";
const REDIRECT: &str =
    "Contact: <urn:service:sos.fire>\r\n\r\n<alternative-service><type>emergency</type>";

/// Each step as `message` or `message: outcome`.
fn steps(seen: &Seen) -> Vec<String> {
    Vec::from_iter(seen.events.iter().map(|(event, _)| match event.kind {
        EventKind::Ends(outcome, _) => format!("{}: {}", event.name_and_cause, outcome.name()),
        _ => event.name_and_cause.to_string(),
    }))
}

fn attached(ies: &str) -> Lab {
    let mut lab = Lab::default();
    lab.open(S1(1), ATTACH_REQUEST);
    lab.down(S1(1), format!("{ATTACH_ACCEPT} 50 {GUTI} {ies}"));
    lab
}

/// A message of the call with this CSeq, after as many hops.
fn sip(lab: &mut Lab, line: &str, (sequence, hops): (u8, usize), rest: &str) -> Seen {
    let line = if line.starts_with("INVITE") {
        format!("{line} SIP/2.0")
    } else {
        format!("SIP/2.0 {line} x")
    };
    let vias = "Via: SIP/2.0/UDP proxy\r\n".repeat(hops - 1) + "Via: SIP/2.0/UDP 10.0.0.1\r\n";
    let message = format!("{line}\r\n{vias}Call-ID: 1\r\nCSeq: {sequence} INVITE\r\n{rest}");
    lab.sip_message([10, 0, 0, 1].into(), &message)
}

/// The values are those of TS 24.008 10.5.3.3, 10.5.5.2 and 10.5.6.17, TS 24.301 9.9.3.11 and
/// 9.9.3.27, and TS 24.501 9.11.3.7, 9.11.3.47 and 9.11.3.50.
#[test]
fn each_kind_of_request_is_matched_with_its_answer() {
    let gprs_attach = "08 01 [e5e0] 74 0000 [0910100000000010] 62f210000101 [00]";
    let cases: [(Link, &str, &str, &str, &str); 12] = [
        (
            A(1),
            CM_SERVICE,
            "service request",
            "05 22 05",
            "CM SERVICE REJECT, MM cause 5 (IMEI not accepted): rejected",
        ),
        (A(1), CM_SERVICE, "service request", "05 21", "CM SERVICE ACCEPT: accepted"),
        (
            Gb(1),
            gprs_attach,
            "attach",
            "08 04 07",
            "ATTACH REJECT, GMM cause 7 (GPRS services not allowed): rejected",
        ),
        (
            Iu(1),
            &format!("{PDP_CONTEXT} a4"),
            "session",
            "9a 43 1a",
            "ACTIVATE PDP CONTEXT REJECT, SM cause 26 (Insufficient resources): rejected",
        ),
        (S1(1), EMERGENCY_ATTACH, "attach", ATTACH_ACCEPT, "Attach accept: accepted"),
        (S1(1), EMERGENCY_ATTACH, "attach", "07 54", "AUTHENTICATION REJECT: rejected"),
        (
            S1(1),
            "17 00000000 01 02 07 d0 16",
            "session",
            "17 00000000 01 62 07 c1 [09] [00] [01 0a000002]",
            "ACTIVATE DEFAULT EPS BEARER CONTEXT REQUEST: accepted",
        ),
        (
            S1(1),
            "07 4c 02 [f4 c0000001]",
            "fallback",
            "07 4e 12",
            "SERVICE REJECT, EMM cause 18 (CS domain not available): rejected",
        ),
        (
            Ng(1),
            "7e 00 41 74 {3b00000000000010}",
            "registration",
            "7e 00 44 f0",
            "REGISTRATION REJECT, 5GMM cause 240: rejected",
        ),
        (
            Ng(1),
            "7e 00 4c 30 {f4 0101 c0000001}",
            "service request",
            "7e 00 4e",
            "SERVICE ACCEPT: accepted",
        ),
        (
            Ng(1),
            &format!("{PDU_SESSION} 83"),
            "session",
            "7e 00 68 01 {2e 05 01 c3 1b}",
            "PDU SESSION ESTABLISHMENT REJECT, 5GSM cause 27 (Missing or unknown DNN): rejected",
        ),
        (
            Ng(1),
            &format!("{PDU_SESSION} 84"),
            "session",
            "7e 00 68 01 {2e 05 01 c1 ffff} 12 05 58 5a",
            "DL NAS TRANSPORT, 5GMM cause 90 (Payload was not forwarded): rejected",
        ),
    ];
    for (link, request, asked, answer, expected) in cases {
        let mut lab = Lab::default();
        let seen = lab.open(link, request);
        assert_eq!(seen.events[0].1, format!("emergency {asked}"));
        assert_eq!(steps(&lab.down(link, answer)), [expected]);
        assert!(steps(&lab.down(link, answer)).is_empty(), "{expected} twice");
    }
}

#[test]
fn an_answer_to_another_request_is_unmarked() {
    let (session, context) = (format!("{PDU_SESSION} 83"), format!("{PDP_CONTEXT} a4"));
    for (link, requests, answer) in [
        (S1(1), &["17 00000000 01 02 07 d0 14"][..], "17 00000000 01 02 08 d1 1b"),
        (
            S1(1),
            &["17 00000000 01 02 07 d0 14", "17 00000000 01 02 07 d0 11"],
            "17 00000000 01 02 07 d1 1b",
        ),
        (S1(1), &[EMERGENCY_ATTACH, ATTACH_REQUEST], "07 44 0f"),
        (Ng(1), &[&session], "7e 00 68 01 {2e 06 01 c3 1b}"),
        (Iu(1), &[&context], "aa 43 1a"),
        (Iu(1), &[PDP_CONTEXT], "9a 43 1a"),
        (A(1), &["03 0e"], "93 25 [e2 a2]"),
        (A(1), &["03 0e"], "03 25 [e2 90]"),
    ] {
        let mut lab = Lab::default();
        lab.open(link, requests[0]);
        requests[1..].iter().for_each(|request| _ = lab.up(link, request));
        assert!(steps(&lab.down(link, answer)).is_empty(), "{requests:?}");
    }
}

#[test]
fn the_ues_answer_to_an_incoming_call_ends_no_call_of_its_own() {
    let mut lab = Lab::default();
    lab.open(A(1), "03 0e");
    assert!(steps(&lab.up(A(1), "83 25 [e0 91]")).is_empty());
    assert_eq!(steps(&lab.down(A(1), "83 07")), ["CONNECT: accepted"]);
}

#[test]
fn the_next_step_shows_that_a_service_or_a_fallback_was_granted() {
    let mut lab = Lab::default();
    lab.up(Log, "07 4c 02 [f4 c0000001]");
    assert_eq!(
        steps(&lab.up(Log, CM_SERVICE)),
        ["CM SERVICE REQUEST: accepted", "CM SERVICE REQUEST"]
    );
    assert_eq!(steps(&lab.up(Log, "03 0e")), ["EMERGENCY SETUP: accepted", "EMERGENCY SETUP"]);
    let expected = "DISCONNECT, CC cause 16 (Normal call clearing): abandoned";
    assert_eq!(steps(&lab.up(Log, "03 25 [60 80 90]")), [expected]);
}

#[test]
fn a_rejection_tells_what_the_network_had_offered() {
    for (ies, offered) in [
        ("64 [03]", "emergency bearers"),
        ("64 [01]", "no emergency bearers"),
        ("", "no emergency bearers"),
    ] {
        let mut lab = attached(ies);
        lab.up(S1(1), "17 00000000 01 02 07 d0 14");
        let text =
            lab.down(S1(1), "17 00000000 01 02 07 d1 1b").record().findings[0].text.to_string();
        assert!(text.ends_with(&format!("; the accept in frame 2 offered {offered}")), "{text}");
    }
}

#[test]
fn a_challenge_and_a_failure_beyond_the_first_proxy_end_nothing() {
    let lab = &mut attached(POLICE);
    let first = sip(lab, "INVITE urn:service:sos", (1, 1), "");
    assert_eq!(steps(&sip(lab, "407", (1, 1), "")), ["SIP 407 (Proxy Authentication Required)"]);
    let again = sip(lab, "INVITE urn:service:sos", (2, 1), "");
    let [first, again] = [&first, &again].map(|seen| seen.events[0].0);
    assert!(again.of == first.of && again.kind == EventKind::Repeats);
    assert!(sip(lab, "INVITE urn:service:sos", (2, 2), "").events.is_empty());
    assert!(sip(lab, "503", (2, 2), "").events.is_empty());
    assert_eq!(steps(&sip(lab, "200", (2, 1), "")), ["SIP 200 (OK): accepted"]);
}

#[test]
fn a_rewritten_uri_shows_a_number_that_the_list_lacks() {
    let lab = &mut attached(POLICE);
    assert!(sip(lab, "INVITE tel:115", (1, 1), "").events.is_empty());
    let rewritten = sip(lab, "INVITE urn:service:sos.fire", (1, 2), "");
    assert_eq!(rewritten.findings(), ["unlisted_emergency_number"]);
    let text = rewritten.record().findings[0].text.to_string();
    assert!(["115", "urn:service:sos.fire", "frame 2"].iter().all(|part| text.contains(part)));
    assert!(sip(lab, "INVITE urn:service:sos.fire", (1, 3), "").events.is_empty());
    assert_eq!(steps(&sip(lab, "200", (1, 1), "")), ["SIP 200 (OK): accepted"]);
}

#[test]
fn a_380_blames_the_list_only_if_that_is_known_and_could_have_had_the_number() {
    for (mut lab, uri) in [(Lab::default(), "tel:115"), (attached(POLICE), "tel:+49115")] {
        sip(&mut lab, &format!("INVITE {uri}"), (1, 1), "");
        let redirect = sip(&mut lab, "380", (1, 1), REDIRECT);
        assert_eq!(steps(&redirect), ["SIP 380 (Alternative Service): redirected"]);
        assert!(redirect.findings().is_empty(), "{uri}");
    }
}

#[test]
fn a_380_explains_a_circuit_switched_retry_for_its_service_until_one_succeeds() {
    let lab = &mut Lab::default();
    lab.down(Log, format!("{TAU_ACCEPT} {POLICE}"));
    sip(lab, "INVITE tel:115", (1, 1), "");
    assert_eq!(sip(lab, "380", (1, 1), REDIRECT).findings(), ["unlisted_emergency_number"]);
    let is_unexplained = |lab: &mut Lab, category| {
        lab.up(Log, format!("03 0e 2e [{category}]")).record().call.as_ref().unwrap().unexplained
    };
    assert!(is_unexplained(lab, "02") && !is_unexplained(lab, "04"));
    lab.down(Log, "83 07");
    assert!(is_unexplained(lab, "04"));
}

#[test]
fn a_flood_of_ordinary_calls_loses_no_emergency_call() {
    let lab = &mut attached(POLICE);
    sip(lab, "INVITE urn:service:sos", (1, 1), "");
    (0..20_000).for_each(|_| _ = lab.sip(2, "INVITE tel:5551234", ""));
    assert_eq!(sip(lab, "503", (1, 1), "").findings(), ["emergency_rejected"]);
}

#[test]
fn ciphered_esp_is_one_gap_for_a_ue_and_none_for_another_host() {
    let mut lab = attached(POLICE);
    for host in [9, 1, 1] {
        lab.feed(Input::CipheredEsp(IpPacket::from([10, 0, 0, host])), &[]);
    }
    assert_eq!(Vec::from_iter(lab.gaps().iter().map(|gap| gap.cause)), [GapCause::Esp]);
}
