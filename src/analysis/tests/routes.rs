//! The route that an accept offers (TS 23.167 table H.1).

use super::lab::{Lab, Link::*, Seen};
use super::*;
use crate::report::Fact;

fn route(seen: Seen) -> String {
    seen.record().facts.names(Fact::Route).concat()
}

/// `result` is 1 for EPS only, and 2 for a combined attach.
fn attach_accept(result: u8, ies: &str) -> String {
    format!("{} {ies}", ATTACH_ACCEPT.replacen("42 01", &format!("42 0{result}"), 1))
}

/// In the IE 64, bit 1 is IMS voice and bit 2 emergency bearers (TS 24.301 9.9.3.12A). `f2` is
/// "SMS only", and `f1` "CS fallback not preferred" (9.9.3.0A).
#[test]
fn each_row_of_the_table_in_eps() {
    for (result, ies, expected) in [
        (1, "64 [02]", "ims"),
        (1, "64 [03]", "ims"),
        (2, "64 [03]", "ims-or-cs"),
        (2, "64 [02]", "cs-then-ims"),
        (2, "64 [01]", "cs"),
        (2, "", "cs"),
        (1, "64 [01]", "none"),
        (1, "", "none"),
        (2, "64 [03] f2", "ims"),
        (2, "f2", "none"),
        (2, "f1", "cs"),
        (7, "64 [03]", ""),
    ] {
        let seen = Lab::default().down(Log, attach_accept(result, ies));
        assert_eq!(route(seen), expected, "{result} {ies}");
    }
}

/// In the IE 21, bits 4 and 3 are emergency service over E-UTRA and NR, and 6 and 5 its fallback. The
/// second octet begins with the service over non-3GPP access (TS 24.501 9.11.3.5).
#[test]
fn in_5gs_only_the_bits_of_the_access_in_use_count() {
    for (link, result, features, expected) in [
        (Ng(1), 1, "04 00", "ims"),
        (Ng(1), 1, "08 01", "none"),
        (Ng(1), 1, "10 00", "fallback"),
        (Ng(1), 1, "20 00", "none"),
        (WiFi(1), 2, "3c 00", "none"),
        (WiFi(1), 2, "00 01", "ims"),
        (WiFi(1), 3, "04 00", "none"),
    ] {
        let mut lab = Lab::default();
        lab.open(link, REGISTRATION_REQUEST);
        let seen = lab.down(link, format!("7e 00 42 [0{result}] 21 [{features}]"));
        assert_eq!(route(seen), expected, "{link:?} {features}");
    }
}

/// The update's type is 0 for a plain one, 1 for a combined one and 3 for a periodic one (TS 24.301 9.9.3.14).
#[test]
fn ta_updated_keeps_the_cs_state_only_if_the_request_did_not_ask_anew() {
    for (update_type, expected) in
        [(Some(3), "cs"), (None, "cs"), (Some(0), "none"), (Some(1), "none")]
    {
        let mut lab = Lab::default();
        lab.down(Log, attach_accept(2, &format!("50 {GUTI}")));
        if let Some(update_type) = update_type {
            lab.up(Log, format!("07 48 7{update_type} {GUTI}"));
        }
        assert_eq!(route(lab.down(Log, TAU_ACCEPT)), expected, "{update_type:?}");
    }
    assert_eq!(route(Lab::default().down(Log, TAU_ACCEPT)), "");
}

#[test]
fn an_accept_that_is_cut_before_its_features_has_no_route() {
    let mut lab = Lab::default();
    lab.cut = 3;
    assert_eq!(route(lab.down(Log, attach_accept(1, "64 [03]"))), "");
}
