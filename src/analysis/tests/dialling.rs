//! Calls against what the UE knows, and whose call an INVITE is.

use super::lab::{Lab, Link::*, Seen};
use super::*;

/// A UE in a core capture that holds 10.0.0.1 and these lists.
fn attached(lists: &str) -> Lab {
    let mut lab = Lab::default();
    lab.open(S1(1), ATTACH_REQUEST);
    lab.down(S1(1), format!("{ATTACH_ACCEPT} 50 {GUTI} {lists}"));
    lab
}

fn sos(lab: &mut Lab, service: &str) -> Seen {
    lab.sip(1, &format!("INVITE urn:service:sos{service}"), "")
}

fn is_unexplained(seen: &Seen) -> bool {
    seen.record().call.as_ref().unwrap().unexplained
}

#[test]
fn a_re_invite_dials_nothing() {
    let mut lab = attached(POLICE);
    assert!(lab.sip(1, "INVITE tel:110", "To: <tel:110>;tag=a\r\n").record.is_none());
    let seen = lab.sip(1, "INVITE tel:110", "To: <tel:110>\r\n");
    assert_eq!(seen.findings(), ["dialled_as_normal_call"]);
}

#[test]
fn a_number_of_several_categories_fits_each_of_them_and_plain_sos() {
    let mut lab = attached("34 [ [06 11f8] ]");
    for service in [".ambulance", ".fire", ""] {
        assert_eq!(sos(&mut lab, service).explained_by, ["118"], "{service}");
    }
    assert!(sos(&mut lab, ".police").explained_by.is_empty());
}

#[test]
fn the_extended_list_gives_the_urn_of_a_number_in_both_lists() {
    let mut lab = attached(&format!("34 [ [01 99f2] ] {GAS}"));
    assert_eq!(sos(&mut lab, ".gas").explained_by, ["992"]);
    assert!(sos(&mut lab, ".police").explained_by.is_empty());
}

#[test]
fn the_extended_list_does_not_apply_over_gprs() {
    let mut lab = Lab::default();
    lab.down(Log, format!("{TAU_ACCEPT} 50 {GUTI} {GAS}"));
    assert_eq!(lab.sip(1, "INVITE tel:992", "").explained_by, ["extended"]);
    lab.down(Log, "08 09 00 5e 62f210 0001 01");
    assert!(lab.sip(1, "INVITE tel:992", "").record.is_none());
}

#[test]
fn an_ecall_with_another_category_is_invalid() {
    let findings =
        |bits: &str| Lab::default().up(Log, format!("03 0e 2e [{bits}]")).findings().len();
    assert_eq!(["20", "40", "03", "21", "60"].map(findings), [0, 0, 0, 1, 1]);
}

#[test]
fn a_call_for_a_service_that_no_known_number_has_is_unexplained() {
    let mut lab = attached(POLICE);
    let services = [".marine", ".police", "", ".ecall.manual"];
    let unexplained = services.map(|service| is_unexplained(&sos(&mut lab, service)));
    assert_eq!(unexplained, [true, false, false, false]);
    assert!(!is_unexplained(&Lab::default().up(Log, "03 0e 2e [08]")), "it has had no accept");
}

#[test]
fn an_emergency_call_of_an_unknown_ue_is_counted_without_a_claim() {
    let seen = attached(POLICE).sip(9, "INVITE urn:service:sos.marine", "");
    assert!(seen.ue.is_none() && !is_unexplained(&seen));
}

#[test]
fn an_address_belongs_to_whoever_was_given_it_last() {
    let mut lab = attached(POLICE);
    lab.open(S1(2), ATTACH_REQUEST.replace("0010]", "0020]"));
    lab.down(S1(2), format!("{ATTACH_ACCEPT} 34 [ [04 81] ]"));
    assert!(lab.sip(1, "INVITE tel:110", "").record.is_none());
    assert_eq!(lab.sip(1, "INVITE tel:18", "").ue, Some(2));
}

#[test]
fn an_imsi_that_registers_from_an_address_holds_it() {
    let mut lab = attached(POLICE);
    let user = "<sip:001010000000001@ims.mnc001.mcc001.3gppnetwork.org>";
    lab.sip(7, "REGISTER sip:ims.example", &format!("From: {user};tag=1\r\nTo: {user}\r\n"));
    assert_eq!(lab.sip(7, "INVITE tel:110", "").explained_by, ["local"]);
}

#[test]
fn a_small_interface_identifier_ties_a_ue_only_within_the_tunnel() {
    use crate::analysis::{Input, IpPacket};
    for (identifier, address, in_tunnel, is_tied) in [
        ("0000000000000001", "2001:db8:1::1", true, true),
        ("0000000000000001", "2001:db8:ffff::1", false, false),
        ("0000000000000001", "::1", true, false),
        ("9c41e0a75b3318f2", "2001:db8:1:0:9c41:e0a7:5b33:18f2", false, true),
    ] {
        let mut lab = Lab::default();
        lab.down(
            S1(1),
            format!("{ATTACH_ACCEPT} {POLICE}").replace("01 0a000001", &format!("02 {identifier}")),
        );
        let (source, request) = (
            IpPacket { source: address.parse().ok(), in_tunnel, ..IpPacket::default() },
            b"INVITE tel:110 SIP/2.0",
        );
        assert_eq!(
            lab.feed(Input::Sip { packet: source, message: request }, request).ue.is_some(),
            is_tied,
            "{address}"
        );
    }
}
