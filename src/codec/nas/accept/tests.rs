use super::*;
use crate::codec::{FindingKind, hex};

const TAU: &str = "0749 00 5406 00 62f210 0001";
const LOCAL: &str = "3404 030111f0";
const EXTENDED: &str = "7a0008 00 0299f2 03e7f01c";

fn kind_of(message: &[u8]) -> AcceptKind {
    AcceptKind::ALL.into_iter().find(|kind| message.starts_with(kind.header())).unwrap()
}

fn findings(accept: &Accept) -> Vec<&'static str> {
    let in_lists = accept.lists.iter().flat_map(|list| list.findings.kinds());
    in_lists.chain(accept.findings.kinds()).map(FindingKind::name).collect()
}

fn outcome(message: &str, dialect: &Dialect) -> (String, Vec<&'static str>) {
    let octets = hex(message);
    let accept = Accept::decode(kind_of(&octets), &octets, dialect);
    let listed = accept.lists.iter().flat_map(List::listed).map(|listed| listed.to_string());
    (listed.collect::<Vec<_>>().join(" "), findings(&accept))
}

#[test]
fn ies_are_stepped_over_and_never_searched() {
    for message in [
        format!("0502 62f2100001 1705f434040301 a1 {LOCAL} 350106"),
        format!("0802 015e44 62f210000101 19340403 1734 2534 7a0100 b1 {LOCAL}"),
        format!("0809 005e 62f210000101 2f023404 {LOCAL}"),
        format!("0742 013e 06 0062f2100001 0002 3404 1362f2103404 5334 {LOCAL}"),
        format!("{TAU} 790002 3404 7001 34 91 {LOCAL}"),
        format!("7e0042 0101 720002 3404 {LOCAL}"),
    ] {
        assert_eq!(outcome(&message, &Dialect::default()), ("110=police".into(), vec![]));
    }
}

#[test]
fn the_plmn_is_that_of_the_guti_or_else_of_all_tais() {
    let (guti, tai, lai) =
        ("500b f6 130062 800101c0000001", "5406 00 62f210 0001", "13 02f810 0001");
    for (ies, expected) in [
        (format!("{guti} {tai} {lai}"), Some("310-260")),
        (format!("{tai} {lai}"), Some("262-01")),
        (format!("5002 f613 {tai}"), Some("262-01")),
        (lai.into(), None),
        ("540b 41 62f210 0001 62f220 0001".into(), None),
        ("540c 20 62f210 0001 00 62f210 0002".into(), Some("262-01")),
        (String::new(), None),
    ] {
        let octets = hex(&format!("0749 00 {ies}"));
        let accept = Accept::decode(AcceptKind::TrackingAreaUpdate, &octets, &Dialect::default());
        assert_eq!(accept.plmn.map(|plmn| plmn.value.to_string()).as_deref(), expected);
    }
}

#[test]
fn framing_faults_are_named() {
    for (ies, expected) in [
        (format!("{EXTENDED} {LOCAL}"), &["out_of_sequence"][..]),
        (format!("f1 {LOCAL}"), &["out_of_sequence"]),
        (format!("{LOCAL} 640101 {LOCAL}"), &["repeated_ie"]),
        ("3420 030111f0 0306".into(), &["ie_overrun"]),
        ("3408 03".into(), &["ie_overrun"]),
        ("4a40 000000".into(), &["message_malformed"]),
        ("4a40 0000".into(), &[]),
        ("34".into(), &[]),
        (format!("{LOCAL} 3409"), &[]),
    ] {
        assert_eq!(outcome(&format!("{TAU} {ies}"), &Dialect::default()).1, expected, "{ies}");
    }
    assert_eq!(outcome("0502 62f2", &Dialect::default()).1, ["message_malformed"]);
}

#[test]
fn the_draft_ieis_take_the_place_of_0x7a() {
    let dialect = Dialect {
        extended_layout: Layout::DraftPlain,
        extended_iei: 0x35,
        country_specific_iei: Some(0x36),
    };
    let (plain, country) = ("350004 0211f200", "3605 7879 0265f7");
    let listed = "112=default 567=country-specific.xy.567";
    let message = format!("{TAU} {EXTENDED} 6c0100 {plain} {country}");
    assert_eq!(outcome(&message, &dialect), (listed.into(), vec![]));
    assert_eq!(outcome(&format!("{TAU} {country} {plain}"), &dialect).1, ["out_of_sequence"]);
    assert_eq!(outcome("0502 62f2100001 350106", &dialect), (String::new(), vec![]));
}

#[test]
fn a_cut_anywhere_is_the_captures_fault_alone() {
    let message = hex(&format!("0742 013e 06 0062f2100001 0002 5201 {LOCAL} 640101 {EXTENDED}"));
    let local_ends = 21;
    for kept in 0..message.len() {
        let (kind, dialect) = (AcceptKind::EmmAttach, Dialect::default());
        let accept = Accept::decode_captured(kind, &message[..kept], message.len(), &dialect);
        assert_eq!(findings(&accept), ["capture_truncated"], "{kept}");
        assert_eq!(accept.presence(ListKind::Local) == Presence::Unknown, kept < local_ends);
        assert_eq!(accept.presence(ListKind::Extended), Presence::Unknown);
    }
}

#[test]
fn a_list_whose_place_was_passed_is_absent_despite_a_cut() {
    let captured = hex(&format!("{TAU} 640101"));
    let kind = AcceptKind::TrackingAreaUpdate;
    let accept = Accept::decode_captured(kind, &captured, 99, &Dialect::default());
    assert_eq!(accept.presence(ListKind::Local), Presence::Absent);
}

#[test]
fn a_flood_of_repeats_hides_no_first_list() {
    let message = hex(&format!("{TAU} {} {EXTENDED}", LOCAL.repeat(100)));
    let accept = Accept::decode(AcceptKind::TrackingAreaUpdate, &message, &Dialect::default());
    assert_eq!((accept.lists.len(), accept.lists_left_out), (MAX_LISTS + 1, 100 - MAX_LISTS));
    assert!(matches!(accept.presence(ListKind::Extended), Presence::Valid(_)));
}

fn decode(message: &str) -> (Vec<&'static str>, bool) {
    let octets = hex(message);
    let accept = Accept::decode(kind_of(&octets), &octets, &Dialect::default());
    (findings(&accept), accept.discarded)
}

#[test]
fn an_unknown_ie_that_must_be_understood_discards_the_accept() {
    for ie in ["0f01aa", "0001aa", "7e0001aa", "7f0000", "0520 aaaaaaaa"] {
        assert_eq!(
            decode(&format!("{TAU} {LOCAL} {ie}")),
            (vec!["message_malformed"], true),
            "{ie}"
        );
    }
    for message in [format!("{TAU} 1001aa"), format!("{TAU} 7d0000"), "0502 62f2100001 7f00".into()]
    {
        assert_eq!(decode(&message), (vec![], false), "{message}");
    }
}

#[test]
fn a_skip_indicator_discards_the_accept() {
    let octets = hex(&format!("1502 62f2100001 {LOCAL}"));
    let accept = Accept::decode(AcceptKind::LocationUpdating, &octets, &Dialect::default());
    assert_eq!((findings(&accept), accept.discarded), (vec!["message_malformed"], true));
}

#[test]
fn a_tail_of_zeros_raises_nothing() {
    for zeros in 1..9 {
        assert_eq!(decode(&format!("{TAU} {LOCAL} {}", "00".repeat(zeros))), (vec![], false));
    }
}

#[test]
fn an_ignored_guti_tells_nothing() {
    let guti = |plmn| format!("500b f6 {plmn} 800101c0000001");
    let told = |ies: String| {
        let octets = hex(&format!("0749 00 {ies}"));
        let accept = Accept::decode(AcceptKind::TrackingAreaUpdate, &octets, &Dialect::default());
        (accept.guti.is_some(), accept.plmn.map(|plmn| plmn.value.to_string()))
    };
    assert_eq!(told(format!("{LOCAL} {}", guti("62f210"))), (false, None));
    assert_eq!(told(format!("5001f6 {}", guti("62f210"))), (false, None));
    assert_eq!(told(guti("62f210") + &guti("02f810")), (true, Some("262-01".into())));
}

#[test]
fn a_logs_stale_buffer_raises_nothing_but_a_list_in_its_place_counts() {
    let logged = |ies: &str| {
        let octets = hex(&format!("{TAU} {ies}"));
        let (kind, dialect) = (AcceptKind::TrackingAreaUpdate, Dialect::default());
        findings(&Accept::decode_logged(kind, &octets, octets.len(), &dialect))
    };
    assert_eq!(logged(&format!("{LOCAL} 0a01aa {LOCAL} 2f40 aaaaaaaa")), [""; 0]);
    assert_eq!(logged("2f00 3420 030111f0"), ["ie_overrun"]);
    assert_eq!(logged("4a40 aaaaaaaa"), ["message_malformed"], "a known IE is no stale octet");
    assert_eq!(logged("0a01aa"), ["message_malformed"], "this tail frames");
}
