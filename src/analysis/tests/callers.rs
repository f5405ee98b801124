//! Which requests are emergency calls, and which of them are one call.

use super::lab::Lab;
use super::sip_results::{SOS, after_1_s, results_after};
use crate::analysis::{Input, IpPacket};
use crate::plan::Plan;
use crate::report::CallResult::{self, *};

const DEVICE_1: &str = "Contact: <sip:a>;+sip.instance=\"<urn:gsma:imei:1>\"\r\n";
const DEVICE_2: &str = "Contact: <sip:a>;+sip.instance=\"<urn:gsma:imei:2>\"\r\n";

#[test]
fn these_invites_are_emergency_calls_from_any_caller() {
    let malformed = Some(&["malformed_emergency_urn"][..]);
    for (uri, headers, findings) in [
        ("sip:911@pbx", "", Some(&[][..])),
        ("tel:112", "", Some(&[])),
        ("sip:933@pbx", "", Some(&[])),
        ("sip:110@pbx", "", Some(&[])),
        ("sip:SOS@pbx", "", Some(&[])),
        ("sip:emergency@pbx", "", Some(&[])),
        ("sip:psap@esinet", "Priority: emergency\r\n", Some(&[])),
        ("sip:192.0.2.1", "Resource-Priority: wps.1, esnet.0\r\n", Some(&[])),
        ("urn:service:sos", "To: <urn:service:sos>;tag=preset\r\n", Some(&[])),
        ("urn:services:sos", "", malformed),
        ("urn:service.sos.fire", "", malformed),
        ("sip:urn%3Aservice%3Asos@pbx", "", malformed),
        ("sip:1120@pbx", "", None),
        ("sip:sosa@pbx", "", None),
        ("urn:service:counseling", "", None),
        ("sip:101@pbx", "Priority: urgent\r\n", None),
        ("sip:101@pbx", "Priority: psap-callback\r\nResource-Priority: esnet.1\r\n", None),
        ("tel:112", "To: <tel:112>;tag=b\r\n", None),
    ] {
        let lab = &mut Lab::default();
        lab.settings.numbers = vec!["933".into()];
        lab.settings.plan =
            Some(Plan::parse(b"mcc,mnc,list,number,services\n262,01,local,110,police"));
        let seen = after_1_s(lab, &format!("INVITE {uri}"), "a 1 INVITE", headers);
        assert_eq!(
            (!lab.calls().is_empty()).then(|| seen.findings()).as_deref(),
            findings,
            "{uri} {headers}"
        );
    }
}

#[test]
fn sos_may_stand_anywhere_among_the_parameters_of_contact() {
    for (contact, is_emergency) in [
        ("<sip:ue@a;sos?Route=x>", true),
        ("<sip:ue@a;transport=tcp;SOS>;expires=600", true),
        ("<sip:ue@a>;sos", true),
        ("<sip:ue@b>, <sip:ue@a;sos>", true),
        ("<sip:sos@a;soso>", false),
    ] {
        let lab = &mut Lab::default();
        after_1_s(lab, "REGISTER sip:ims", "r 1 REGISTER", &format!("Contact: {contact}\r\n"));
        assert_eq!(lab.calls().len(), usize::from(is_emergency), "{contact}");
    }
}

/// The first INVITE meets `events`. After `pause`, a second with another Call-ID is answered.
fn two_requests(
    first: (&str, &str),
    events: &[&str],
    pause: f64,
    second: (&str, &str),
) -> Vec<CallResult> {
    let lab = &mut Lab::default();
    lab.wait(4000.0);
    after_1_s(lab, first.0, "a 1 INVITE", first.1);
    for &event in events {
        after_1_s(
            lab,
            event,
            if event.starts_with("CANCEL") { "a 1 CANCEL" } else { "a 1 INVITE" },
            "",
        );
    }
    lab.wait(pause);
    after_1_s(lab, second.0, "b 1 INVITE", second.1);
    after_1_s(lab, "200", "b 1 INVITE", "");
    results_after(lab, 1.0)
}

#[test]
fn two_requests_are_one_call_only_on_evidence() {
    let (plain, device, changed) = ((SOS, ""), (SOS, DEVICE_1), ("INVITE tel:112", ""));
    let (one, two): (&[_], &[_]) = (&[Connected], &[Failed, Connected]);
    let (rejected, cancelled): (&[_], &[_]) = (&["503"], &["100", "CANCEL urn:service:sos", "487"]);
    let asserted = |user| format!("P-Asserted-Identity: <tel:{user}>\r\n");
    for (name, first, events, pause, second, expected) in [
        ("a load test", plain, rejected, 0.0, plain, two),
        ("a changed request", plain, rejected, 0.0, changed, one),
        ("112 and then 911", changed, rejected, 0.0, ("INVITE tel:911", ""), one),
        ("one device", device, rejected, 0.0, device, one),
        ("two devices", device, rejected, 0.0, ("INVITE tel:112", DEVICE_2), two),
        ("an absent instance", device, rejected, 0.0, changed, one),
        (
            "another host",
            plain,
            rejected,
            0.0,
            ("INVITE tel:112", "From: <sip:ue@b>;tag=1\r\n"),
            two,
        ),
        (
            "two asserted identities",
            (SOS, &asserted(1)),
            rejected,
            0.0,
            ("INVITE tel:112", &asserted(2)),
            two,
        ),
        ("the first still rings", plain, &["180"], 0.0, changed, &[Unknown, Connected]),
        ("one device's first still rings", device, &["180"], 0.0, device, one),
        ("the clock goes back", device, rejected, -3600.0, device, two),
        ("a second attempt", device, cancelled, 0.0, device, one),
        ("too late for that", device, cancelled, 6.0, device, &[Abandoned, Connected]),
        (
            "after ringing",
            device,
            &["180", "CANCEL urn:service:sos", "487"],
            0.0,
            device,
            &[Abandoned, Connected],
        ),
        ("without a device", plain, cancelled, 0.0, plain, &[Abandoned, Connected]),
    ] {
        assert_eq!(two_requests(first, events, pause, second), expected, "{name}");
    }
}

#[test]
fn a_call_ends_a_minute_after_its_first_rejection() {
    let lab = &mut Lab::default();
    for (call, status) in ["503", "503", "503", "200"].into_iter().enumerate() {
        after_1_s(lab, SOS, &format!("{call} 1 INVITE"), DEVICE_1);
        after_1_s(lab, status, &format!("{call} 1 INVITE"), "");
        lab.wait(20.0);
    }
    assert_eq!(results_after(lab, 0.0), [Failed, Connected]);
}

fn between(client: u8, server: u8) -> IpPacket {
    let [source, destination] = [client, server].map(|host| Some([10, 0, 0, host].into()));
    IpPacket { source, destination, ..IpPacket::default() }
}

fn message(line: &str, host: u8) -> String {
    format!(
        "{line}\r\nVia: SIP/2.0/UDP {host}\r\nCall-ID: a\r\nCSeq: 1 INVITE\r\nFrom: <sip:ue@a>;tag={host}\r\n\r\n"
    )
}

#[test]
fn two_callers_may_use_one_call_id() {
    let lab = &mut Lab::default();
    [1, 2].into_iter().for_each(|host| {
        _ = lab.sip_message(between(host, 99), &message("INVITE urn:service:sos SIP/2.0", host))
    });
    lab.sip_message(between(99, 2), &message("SIP/2.0 200 OK", 2));
    lab.sip_message(between(99, 1), &message("SIP/2.0 503 No", 1));
    assert_eq!(results_after(lab, 1.0), [Failed, Connected]);
}

#[test]
fn a_repeated_register_belongs_to_the_connected_call() {
    let lab = &mut Lab::default();
    after_1_s(lab, SOS, "a 1 INVITE", "");
    after_1_s(lab, "200", "a 1 INVITE", "");
    lab.wait(300.0);
    after_1_s(lab, "REGISTER sip:ims", "r 1 REGISTER", "Contact: <sip:ue@a;sos>\r\n");
    after_1_s(lab, "200", "r 1 REGISTER", "");
    assert_eq!(results_after(lab, 60.0), [Connected]);
}

#[test]
fn a_request_that_is_never_put_together_still_has_a_record() {
    let (whole, rejection) =
        (message("INVITE urn:service:sos SIP/2.0", 1), message("SIP/2.0 503 No", 1));
    for (next, expected) in [
        (&[][..], Unknown),
        (&[(99, 1, &rejection)], Failed),
        (&[(1, 99, &whole), (99, 1, &rejection)], Failed),
    ] {
        let lab = &mut Lab::default();
        lab.feed(Input::SipPiece(between(1, 99)), &whole.as_bytes()[..whole.len() - 4]);
        next.iter().for_each(|&(from, to, text)| _ = lab.sip_message(between(from, to), text));
        assert_eq!(results_after(lab, 60.0), [expected]);
    }
}

#[test]
fn a_copy_from_a_second_tunnel_is_no_retransmission() {
    let (lab, invite) = (&mut Lab::default(), message("INVITE urn:service:sos SIP/2.0", 1));
    for (pause, repeats) in [(0.0, 0), (0.001, 0), (0.5, 1), (0.001, 1)] {
        lab.wait(pause);
        lab.sip_message(between(1, 99), &invite);
        assert_eq!(lab.calls()[0].steps[0].repeats, repeats);
    }
}
