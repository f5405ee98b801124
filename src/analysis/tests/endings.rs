//! The result of a call, and its findings, by what follows its request.

use super::lab::{Lab, Link::*};
use super::sip_results::{SOS, after_1_s, only_call};
use super::*;
use crate::codec::{Direction, System};
use crate::report::CallResult::{self, *};

const UNANSWERED: &str = "emergency_unanswered";
const DROPPED: &str = "emergency_dropped";
const REJECTED: &str = "emergency_rejected";

/// Plays what follows an emergency INVITE: a status, a request, or `wait SECONDS`, each perhaps with
/// `|` and its further headers. Gives the result and all findings.
fn play(script: &[&str]) -> (CallResult, Vec<String>) {
    let (lab, mut findings, mut sequence) = (&mut Lab::default(), Vec::new(), 1);
    after_1_s(lab, SOS, "a 1 INVITE", "");
    for step in script {
        let (line, rest) = step.split_once('|').unwrap_or((step, ""));
        let seen = match line.split_once(' ') {
            Some(("wait", seconds)) => {
                lab.wait(seconds.parse().unwrap());
                continue;
            }
            _ if line == "INVITE" => {
                sequence += 1;
                after_1_s(lab, SOS, &format!("a {sequence} INVITE"), rest)
            }
            Some(("network", method)) => {
                let text = format!(
                    "{method} sip:ue SIP/2.0\r\nCall-ID: a\r\nCSeq: 9 {method}\r\n{rest}\r\n"
                );
                let [source, destination] = [99, 1].map(|host| Some([10, 0, 0, host].into()));
                lab.sip_message(
                    crate::analysis::IpPacket { source, destination, ..Default::default() },
                    &text,
                )
            }
            _ if line.starts_with(char::is_numeric) => {
                after_1_s(lab, line, &format!("a {sequence} INVITE"), rest)
            }
            _ => after_1_s(lab, &format!("{line} sip:psap"), &format!("a {sequence} {line}"), rest),
        };
        findings.extend(seen.findings().into_iter().map(String::from));
    }
    let call = only_call(lab);
    findings.extend(call.late_finding.map(|(_, finding)| finding.kind.name().into()));
    (call.result, findings)
}

#[test]
fn each_ending_of_a_sip_call_has_its_result() {
    let sdp = |attribute| format!("183|\r\nv=0\r\no=- 1 1\r\na={attribute}\r\n");
    let challenge = |realm| format!("407|Proxy-Authenticate: Digest realm=\"{realm}\"\r\n");
    let credentials = "INVITE|Proxy-Authorization: Digest response=\"1\"\r\n";
    let table: &[(&[&str], CallResult, &[&str])] = &[
        (&["200", "wait 30", "200"], Failed, &[UNANSWERED]),
        (&["200", "ACK", "wait 30", "200"], Connected, &[]),
        (&["200", "wait 90", "network BYE"], Connected, &[]),
        (&["200", "network BYE|Reason: SIP;cause=408\r\n"], Failed, &[UNANSWERED]),
        (&["200", "ACK", "network BYE|Reason: SIP;cause=408\r\n"], Connected, &[DROPPED]),
        (
            &["200", "ACK", "network BYE|Reason: Q.850;cause=16\r\nReason: Q.850;cause=41\r\n"],
            Connected,
            &[DROPPED],
        ),
        (&["200", "ACK", "network BYE|Reason: Q.850;cause=31, SIP;cause=200\r\n"], Connected, &[]),
        (&["200", "ACK", "BYE|Reason: RELEASE_CAUSE;cause=2\r\n"], Connected, &[DROPPED]),
        (&["200", "ACK", "BYE|Reason: RELEASE_CAUSE;cause=1\r\n"], Connected, &[]),
        (&["100", "wait 40", "200"], Connected, &[UNANSWERED]),
        (&["180", "wait 40", "200"], Connected, &[]),
        (&["100", "CANCEL|Reason: RELEASE_CAUSE;cause=6\r\n", "487"], Failed, &[UNANSWERED]),
        (&[&sdp("inactive"), "wait 40", "CANCEL", "487"], Failed, &[UNANSWERED]),
        (&[&sdp("curr:qos local none"), "wait 40", "CANCEL", "487"], Failed, &[UNANSWERED]),
        (&[&sdp("curr:qos local sendrecv"), "wait 40", "CANCEL", "487"], Abandoned, &[]),
        (&["wait 60"], Unknown, &[]),
        (&["488", "INVITE", "200"], Connected, &[]),
        (&["488"], Failed, &[REJECTED]),
        (&[&challenge("a"), credentials, &challenge("b"), credentials, "200"], Connected, &[]),
        (
            &[&challenge("a"), credentials, &challenge("b"), credentials, &challenge("a")],
            Failed,
            &[REJECTED],
        ),
    ];
    for &(script, result, findings) in table {
        assert_eq!(
            play(script),
            (result, Vec::from_iter(findings.iter().map(|name| name.to_string()))),
            "{script:?}"
        );
    }
}

#[test]
fn each_ending_of_a_circuit_switched_call_has_its_result() {
    let (connect, acknowledge) = ("83 07", "03 0f");
    // DISCONNECT with the causes 102, 41 and 16, and PROGRESS with the descriptions 8 and 4.
    let (timer, fault, normal, in_band, other) =
        ("83 25 [e2e6]", "83 25 [e2a9]", "83 25 [e290]", "83 03 [e288]", "83 03 [e284]");
    for (messages, result, is_dropped) in [
        (&[connect, timer][..], Failed, false),
        (&[connect, acknowledge, timer], Connected, true),
        (&[connect, fault], Connected, true),
        (&[connect, acknowledge, normal], Connected, false),
        (&[in_band], Unknown, false),
        (&["83 02 1e [e288]"], Unknown, false),
        (&[other], Failed, false),
    ] {
        let lab = &mut Lab::default();
        lab.up(Log, "03 0e");
        let seen = messages.iter().map(|&message| {
            if message == acknowledge { lab.up(Log, message) } else { lab.down(Log, message) }
        });
        let has_finding = seen.last().unwrap().findings() == [DROPPED];
        lab.wait(60.0);
        assert_eq!((only_call(lab).result, has_finding), (result, is_dropped), "{messages:?}");
    }
}

#[test]
fn only_a_failure_to_set_up_the_emergency_bearer_rejects_its_try() {
    // E-RAB SETUP RESPONSE with one failed E-RAB. Wireshark reads the items as E-RAB 6 with
    // radio-resources-not-available, E-RAB 7 with the same, and E-RAB 6 with x2-handover-triggered.
    for (item, result) in [
        (Some("0c0640"), Failed),
        (Some("0e0640"), Unknown),
        (Some("0c08c0"), Unknown),
        (None, Failed),
    ] {
        let lab = &mut Lab::default();
        lab.open(S1(1), ATTACH_REQUEST);
        lab.up(S1(1), "17 00000000 01 02 05 d0 14");
        lab.down(S1(1), "17 00000000 01 62 05 c1 [05] [03 736f73] [01 7f000033]");
        match item {
            Some(item) => {
                let pdu = format!("200500 <000002 0008 40 <0001> 001d 40 <00 0023 40 <{item}>>>");
                lab.pdu(System::Eps, Direction::Uplink, &pdu)
            }
            None => _ = lab.up(S1(1), "17 00000000 02 62 00 c3 1a"),
        }
        assert_eq!(only_call(lab).result, result, "{item:?}");
    }
}

#[test]
fn a_request_shows_a_fallback_accepted_only_while_t3517_runs() {
    for (pause, is_accepted) in [(2.0, true), (20.0, false)] {
        let lab = &mut Lab::default();
        lab.up(Log, "7e 00 4c 40 {f4 0101 c0000001}");
        lab.wait(pause);
        lab.up(Log, ATTACH_REQUEST);
        assert_eq!(
            only_call(lab).tries[0].outcome == crate::report::Outcome::Accepted,
            is_accepted
        );
    }
}

#[test]
fn a_deregistration_ends_only_the_sessions_of_its_access() {
    for (access, result) in [(1, Failed), (2, Unknown), (3, Failed)] {
        let lab = &mut Lab::default();
        lab.up(Log, "7e 00 67 01 {2e 05 01 c1 ffff} 12 05 83");
        lab.down(Log, format!("7e 00 47 0{access}"));
        assert_eq!(only_call(lab).result, result, "{access}");
    }
}
