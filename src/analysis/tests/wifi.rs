//! Accepts over non-3GPP access (TS 24.501 5.3.12A.2).

use super::lab::{Lab, Link, Link::*, Seen};
use super::*;

const GERMAN: &str = "62f210";
const OTHER_GERMAN: &str = "62f220";
const FRENCH: &str = "02f810";
const FIRE: &str = "34 [ [04 11f2] ]";
const GAS_HERE: &str = "7a { 01 [99f2] [e7f01c] }";
const OTHER_EXTENDED: &str = "7a { 01 [99f3] [] }";

/// `result` is 1 for 3GPP access, 2 for non-3GPP access, and 3 for both.
fn register(lab: &mut Lab, link: Link, result: u8, plmn: &str, lists: &str) -> Seen {
    lab.open(link, REGISTRATION_REQUEST);
    lab.down(link, format!("7e 00 42 [0{result}] 77 {{f2 {plmn} 010040 c0000001}} {lists}"))
}

/// A UE that got `lists` over 3GPP access in Germany, and has deregistered from that.
fn off_the_radio(lists: &str) -> Lab {
    let mut lab = Lab::default();
    register(&mut lab, Ng(1), 1, GERMAN, lists);
    lab.up(Ng(1), "7e 00 45 71 {f2 62f210 010040 c0000001}");
    lab
}

#[test]
fn with_both_accesses_the_user_location_tells_which_carried_the_accept() {
    for (link, held) in [(WiFi(2), "110"), (Ng(2), "112")] {
        let mut lab = Lab::default();
        register(&mut lab, Ng(1), 1, GERMAN, POLICE);
        assert_eq!(register(&mut lab, link, 3, GERMAN, FIRE).held, [held], "{link:?}");
    }
}

#[test]
fn a_ue_that_registered_over_3gpp_access_takes_no_list_though_it_got_none_there() {
    assert!(register(&mut off_the_radio(""), WiFi(2), 2, GERMAN, FIRE).held.is_empty());
}

#[test]
fn a_ue_that_has_not_registered_over_3gpp_access_in_the_country_stores_the_list() {
    assert_eq!(register(&mut Lab::default(), WiFi(2), 2, GERMAN, FIRE).held, ["112"]);
    assert_eq!(register(&mut off_the_radio(POLICE), WiFi(2), 2, FRENCH, FIRE).held, ["112"]);
}

#[test]
fn a_list_that_came_over_non_3gpp_access_is_replaced() {
    let mut lab = Lab::default();
    register(&mut lab, WiFi(2), 2, GERMAN, POLICE);
    register(&mut lab, Ng(1), 3, GERMAN, "");
    assert_eq!(register(&mut lab, WiFi(2), 3, GERMAN, FIRE).held, ["112"]);
}

#[test]
fn off_the_radio_another_plmns_own_extended_list_is_replaced_or_deleted() {
    let over_wifi = |plmn, lists| register(&mut off_the_radio(GAS_HERE), WiFi(2), 2, plmn, lists);
    assert_eq!(over_wifi(OTHER_GERMAN, OTHER_EXTENDED).held, ["993"]);
    assert_eq!(over_wifi(OTHER_GERMAN, "").actions[1], "deleted");
    assert_eq!(over_wifi(GERMAN, OTHER_EXTENDED).held, ["992"]);
}

#[test]
fn off_the_radio_another_countrys_extended_list_is_deleted() {
    let lists = format!("{POLICE} {GAS}");
    let over_wifi = |plmn| register(&mut off_the_radio(&lists), WiFi(2), 2, plmn, "").actions;
    assert_eq!(over_wifi(FRENCH), ["kept", "deleted"]);
    assert_eq!(over_wifi(OTHER_GERMAN), ["kept", "kept"]);
}

#[test]
fn only_emm_and_5gmm_say_whether_the_ue_is_on_3gpp_access() {
    let update = format!("07 48 70 {GUTI}");
    for (between, extended) in [
        (&[&*update, "07 4b 16"][..], "kept"),
        (&[&*update, "07 4b 09"], "deleted"),
        (&[&*update, "07 4b 24"], "deleted"),
        // A SERVICE REJECT, and the network's detach with the causes 2 and 3.
        (&["07 4e 09"], "deleted"),
        (&["07 4e 16"], "kept"),
        (&["07 45 02 53 02"], "kept"),
        (&["07 45 02 53 03"], "deleted"),
        (&["08 05 01"], "kept"),
        (&[&format!("07 45 01 {GUTI}"), "05 02 62f210 0001"], "deleted"),
    ] {
        let mut lab = Lab::default();
        lab.down(Log, format!("{ATTACH_ACCEPT} 50 {GUTI} {GAS_HERE}"));
        between.iter().for_each(|message| _ = lab.down(Log, message));
        let seen = lab.down(Log, format!("7e 00 42 [02] 77 {{f2 {OTHER_GERMAN} 010040 c0000001}}"));
        assert_eq!(seen.actions[1], extended, "{between:?}");
    }
}

#[test]
fn leaving_one_access_releases_only_the_sessions_over_it() {
    for (access_type, keeps) in [(1, [false, true]), (2, [true, false]), (3, [false, false])] {
        let mut lab = Lab::default();
        for (link, id) in [(Ng(1), 1), (WiFi(2), 2)] {
            register(&mut lab, link, id, GERMAN, POLICE);
            let session = format!("2e 0{id} 01 c2 11 {{00}} [00] 29 [01 0a00000{id}]");
            lab.down(link, format!("7e 00 68 01 {{{session}}}"));
        }
        lab.up(Ng(1), format!("7e 00 45 7{access_type} {{f2 62f210 010040 c0000001}}"));
        assert_eq!([1, 2].map(|host| lab.sip(host, "INVITE tel:110", "").ue.is_some()), keeps);
    }
}
