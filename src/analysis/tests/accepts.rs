//! Which accepts count, and when a UE is known to hold nothing.

use super::lab::{Lab, Link::*};
use super::*;
use crate::analysis::Input;
use crate::plan::Plan;

const FIRE: &str = "34 [ [04 11f2] ]";

fn holding_110() -> Lab {
    let mut lab = Lab::default();
    lab.down(Log, format!("{TAU_ACCEPT} 50 {GUTI} {POLICE}"));
    lab
}

fn planned() -> Lab {
    let mut lab = Lab::default();
    lab.settings.plan = Some(Plan::parse(b"mcc,mnc,list,number,services\n262,01,local,110,police"));
    lab
}

#[test]
fn an_unknown_comprehension_required_ie_discards_the_accept() {
    for ie in ["05 [00]", "7e {00}", "7f {00}"] {
        let seen = holding_110().down(Log, format!("{TAU_ACCEPT} {FIRE} {ie}"));
        assert_eq!((&seen.held[..], seen.actions[0]), (&["110".to_string()][..], "kept"), "{ie}");
        assert!(
            seen.record().findings.iter().any(|each| each.text.to_string().contains("discards")),
            "{ie}"
        );
    }
    assert_eq!(holding_110().down(Log, format!("{TAU_ACCEPT} 2f [00] {FIRE}")).held, ["112"]);
}

#[test]
fn a_skip_indicator_discards_the_accept() {
    assert_eq!(holding_110().down(Log, format!("15 02 62f210 0001 {FIRE}")).held, ["110"]);
    assert_eq!(holding_110().down(Log, format!("05 02 62f210 0001 {FIRE}")).held, ["112"]);
}

#[test]
fn an_unprotected_accept_on_a_protected_connection_is_discarded() {
    let mut lab = Lab::default();
    lab.open(S1(1), ATTACH_REQUEST);
    lab.down(S1(1), "37 1a2b3c4d 00 07 5d 02 00 [e0e0]");
    let seen = lab.down(S1(1), format!("{ATTACH_ACCEPT} {POLICE}"));
    assert_eq!(seen.findings(), ["unprotected_accept"]);
    assert!(seen.held.is_empty());
    assert_eq!(lab.down(S1(1), format!("27 1a2b3c4d 01 {ATTACH_ACCEPT} {POLICE}")).held, ["110"]);
}

#[test]
fn a_log_that_strips_the_header_has_no_unprotected_accept() {
    let mut lab = Lab::default();
    lab.down(Log, "37 1a2b3c4d 00 07 5d 02 00 [e0e0]");
    let seen = lab.down(Log, format!("{ATTACH_ACCEPT} {POLICE}"));
    assert!(seen.findings().is_empty() && seen.held == ["110"]);
}

#[test]
fn a_ue_reads_the_first_48_octets_of_an_overlong_local_list() {
    // Eight entries of six octets fill them.
    let entries: String = (1..=9).map(|digit| format!("[01 1111111{digit}]")).collect();
    let seen = Lab::default().down(Log, format!("{TAU_ACCEPT} 34 [{entries}]"));
    assert_eq!((seen.held.len(), seen.findings()), (8, vec!["ie_too_long"]));
}

#[test]
fn a_guti_that_the_ue_ignores_names_no_network() {
    let french = "50 [f6 02f810 8001 01 c0000001]";
    let seen = holding_110().down(Log, format!("{TAU_ACCEPT} 59 21 {french}"));
    assert_eq!(
        (seen.record().plmn.map(|plmn| plmn.to_string()).as_deref(), seen.actions[0]),
        (Some("262-01"), "kept")
    );
    assert_eq!(holding_110().down(Log, format!("{TAU_ACCEPT} {french}")).actions[0], "deleted");
}

#[test]
fn a_card_reset_and_then_an_attach_is_a_power_cycle() {
    let mut lab = holding_110();
    lab.feed(Input::CardReset, &[]);
    lab.open(Log, ATTACH_REQUEST);
    assert!(lab.down(Log, ATTACH_ACCEPT).held.is_empty());
}

#[test]
fn a_card_reset_and_then_an_update_is_none() {
    let mut lab = holding_110();
    lab.feed(Input::CardReset, &[]);
    assert_eq!(lab.down(Log, TAU_ACCEPT).held, ["110"]);
}

#[test]
fn an_emergency_registration_without_a_list_leaves_the_ue_without() {
    let accept = "7e 00 42 [21] 77 {f2 62f210 010040 c0000001}";
    for (kind, findings) in [("7c", &["plan_missing_list"][..]), ("7a", &[])] {
        let mut lab = planned();
        lab.open(Ng(1), format!("7e 00 41 {kind} {{f2 62f210 010040 c0000009}}"));
        assert_eq!(lab.down(Ng(1), accept).findings(), findings, "{kind}");
    }
}

#[test]
fn an_update_from_another_country_without_a_list_leaves_the_ue_without() {
    for (from, findings) in [("02f810", &["plan_missing_list"][..]), ("62f220", &[])] {
        let mut lab = planned();
        lab.open(S1(1), format!("07 48 70 [f6 {from} 8001 01 c0000009]"));
        assert_eq!(lab.down(S1(1), format!("{TAU_ACCEPT} 50 {GUTI}")).findings(), findings);
    }
}

#[test]
fn support_is_told_for_each_way_that_is_offered() {
    let support = |accept: &str| {
        Lab::default().down(Log, accept).record().facts.names(crate::report::Fact::Support)
    };
    assert_eq!(support("07 49 00 64 [03]"), ["bearer"]);
    assert_eq!(support("07 49 00 64 [01]"), ["none"]);
    assert_eq!(support("7e 00 42 [01] 21 [14 01]"), ["nr", "fallback-nr", "non-3gpp"]);
    assert!(support(TAU_ACCEPT).is_empty());
}

#[test]
fn a_modems_stale_buffer_after_an_accept_raises_nothing() {
    let seen = Lab::default().down(Log, format!("{TAU_ACCEPT} {POLICE} 64 [01] 00000000 00000000"));
    assert!(seen.findings().is_empty() && seen.held == ["110"], "{seen:?}");
}

#[test]
fn a_finding_cites_the_specification_of_its_message() {
    for (accept, clause) in [
        ("05 02 62f210 0001", "(TS 24.008 8.7.1)"),
        (TAU_ACCEPT, "(TS 24.301 7.7.1)"),
        ("7e 00 42 [01]", "(TS 24.501 7.7.1)"),
    ] {
        let seen = Lab::default().down(Log, format!("{accept} 34 [ [01 11f0] [01] ]"));
        assert!(seen.record().findings[0].text.to_string().ends_with(clause), "{seen:?}");
    }
}

#[test]
fn the_last_of_32_findings_of_a_kind_counts_the_rest() {
    let entries: String = (10..50).map(|number| format!("[{number}] [25]")).collect();
    let mut lab = Lab::default();
    lab.settings.plan = Some(Plan::parse(b"mcc,mnc,list,number,services\n262,01,extended,112,"));
    let seen = lab.down(Log, format!("{TAU_ACCEPT} 50 {GUTI} 7a {{ 00 {entries} }}"));
    for name in ["invalid_sub_services", "plan_unexpected_number"] {
        let alike =
            Vec::from_iter(seen.record().findings.iter().filter(|each| each.kind.name() == name));
        assert!(
            alike.len() == 32 && alike[31].text.to_string().ends_with("; 8 more of this kind"),
            "{alike:?}"
        );
    }
}
