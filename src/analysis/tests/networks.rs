//! Which network an accept registers its UE in.

use super::lab::{Lab, Link::*};
use super::*;

/// A TAI in 262-02, then one in 262-01.
const SHARED_TAIS: &str = "54 [41 62f220 0001 62f210 0001]";
/// 992, in the sending network only.
const GAS_HERE: &str = "7a { 01 [99f2] [e7f01c] }";

#[test]
fn in_a_shared_network_the_guti_names_the_plmn() {
    let seen = Lab::default().down(Log, format!("{TAU_ACCEPT} 50 {GUTI} {SHARED_TAIS}"));
    assert_eq!(seen.record().plmn.map(|plmn| plmn.to_string()).as_deref(), Some("262-01"));
}

#[test]
fn without_a_guti_a_ue_stays_in_its_plmn_if_that_is_among_the_tais() {
    let mut lab = Lab::default();
    lab.down(Log, format!("{TAU_ACCEPT} 50 {GUTI} {GAS_HERE}"));
    let seen = lab.down(Log, format!("{TAU_ACCEPT} {SHARED_TAIS}"));
    assert_eq!(
        (seen.record().plmn.map(|plmn| plmn.to_string()).as_deref(), seen.actions[1]),
        (Some("262-01"), "kept")
    );
}

#[test]
fn an_lai_in_an_emm_accept_says_nothing() {
    let mut lab = Lab::default();
    lab.down(Log, format!("{TAU_ACCEPT} 50 {GUTI} {GAS_HERE}"));
    let seen = lab.down(Log, format!("{TAU_ACCEPT} 13 62f220 0001"));
    assert_eq!(
        (seen.record().plmn.map(|plmn| plmn.to_string()).as_deref(), seen.actions[1]),
        (Some("262-01"), "kept")
    );
}

#[test]
fn an_snpn_is_its_plmn_with_its_nid() {
    let accept = "7e 00 42 [01] 77 {f2 99f999 010040 c0000001}";
    let [one, other] = ["32 [00 00 e7 9d 5d 00]", "32 [00 00 e7 9d 6d 00]"];
    let mut lab = Lab::default();
    let first = lab.down(Log, format!("{accept} {POLICE} {GAS_HERE} {one}"));
    assert_eq!(lab.down(Log, format!("{accept} {one}")).actions, ["kept", "kept"]);
    let seen = lab.down(Log, format!("{accept} 34 [ [04 11f2] ] {other}"));
    assert_eq!(seen.actions, ["stored", "deleted"]);
    assert!(seen.findings().is_empty(), "another network's list is no change");
    assert!(first.record().nid.is_some() && first.record().nid != seen.record().nid);
}

#[test]
fn an_snpns_lists_hold_there_only_whatever_eenlv_says() {
    let accept = "7e 00 42 [01] 77 {f2 62f210 010040 c0000001}";
    let mut lab = Lab::default();
    lab.down(Log, format!("{accept} {POLICE} {GAS} 32 [00 00 e7 9d 5d 00]"));
    assert_eq!(lab.down(Log, accept.replace("62f210", "62f220")).actions, ["deleted"; 2]);
}
