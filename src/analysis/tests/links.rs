//! Connections, and the identities that link them.

use super::lab::{Lab, Link::*};
use super::*;
use crate::codec::{Direction, System};

const DIAL_110: &str = "03 05 04 [a0] 5e [81 11f0]";

fn attached() -> Lab {
    let mut lab = Lab::default();
    lab.open(S1(1), ATTACH_REQUEST);
    lab.down(S1(1), format!("{ATTACH_ACCEPT} 50 {GUTI} 13 62f210 0001 23 [f4 0000002a] {POLICE}"));
    lab
}

#[test]
fn a_list_from_4g_explains_a_call_that_fell_back_to_2g() {
    let mut lab = attached();
    lab.open(A(1), "05 08 70 62f210 0001 33 [f4 0000002a]");
    let seen = lab.up(A(1), DIAL_110);
    assert_eq!((seen.imsi.as_deref(), &*seen.explained_by[0]), (Some("001010000000001"), "local"));
}

#[test]
fn a_tmsi_counts_within_its_area_only() {
    let mut lab = attached();
    lab.open(A(1), "05 08 70 62f210 0002 33 [f4 0000002a]");
    assert!(lab.up(A(1), DIAL_110).record.is_none());
}

#[test]
fn a_released_connection_leaves_its_id_to_another_ue() {
    for link in [S1(1), Ng(1), F1(1), Iuh(1), Iu(1), A(1)] {
        let mut lab = Lab::default();
        lab.open(link, ATTACH_REQUEST);
        lab.down(link, format!("{TAU_ACCEPT} {POLICE}"));
        assert_eq!(lab.down(link, TAU_ACCEPT).held, ["110"], "{link:?}");
        lab.release(link);
        assert!(lab.down(link, TAU_ACCEPT).held.is_empty(), "{link:?}");
    }
}

#[test]
fn on_gb_a_phone_is_followed_to_the_tlli_of_its_new_p_tmsi() {
    let mut lab = Lab::default();
    lab.open(Gb(0x7800_0001), "08 01 [e5e0] 71 0000 [0910100000000010] 62f210 0001 01 [1433]");
    lab.down(Gb(0x7800_0001), format!("08 02 01 49 44 62f210 0001 01 18 [f4 c0000007] {POLICE}"));
    let update = "08 09 00 49 62f210 0001 01";
    assert_eq!(lab.down(Gb(0xc000_0007), update).held, ["110"]);
    assert!(lab.down(Gb(0xc000_0008), update).held.is_empty());
}

#[test]
fn a_new_connection_under_a_reused_rnti_is_a_new_ue_until_an_identity_says_otherwise() {
    let (mut lab, link) = (Lab::default(), Mac(System::Eps, 1));
    lab.open(link, ATTACH_REQUEST);
    lab.down(link, format!("{ATTACH_ACCEPT} 50 {GUTI} {POLICE}"));
    lab.open(link, "07 48 70 [f6 62f210 8001 01 c0000002]");
    assert!(lab.down(link, TAU_ACCEPT).held.is_empty());
    lab.open(link, format!("07 48 70 {GUTI}"));
    assert_eq!(lab.down(link, TAU_ACCEPT).held, ["110"]);
}

#[test]
fn a_set_up_that_retains_the_ues_ends_no_connection() {
    for (answer, held) in [("201100 <000001 00e4 40 <00>>", 1), ("201100 <000000>", 0)] {
        let mut lab = attached();
        lab.pdu(System::Eps, Direction::Uplink, "001100 <000001 00e4 40 <00>>");
        lab.pdu(System::Eps, Direction::Downlink, answer);
        assert_eq!(lab.down(S1(1), TAU_ACCEPT).held.len(), held, "{answer}");
    }
}

#[test]
fn a_log_that_shows_a_second_phone_is_tied_to_neither() {
    let mut lab = Lab::default();
    lab.open(Log, ATTACH_REQUEST);
    lab.down(Log, format!("{ATTACH_ACCEPT} {POLICE}"));
    lab.open(Log, ATTACH_REQUEST.replace("0010]", "0020]"));
    assert_eq!(lab.down(Log, ATTACH_ACCEPT).ue, None);
}

#[test]
fn one_message_with_a_wrong_id_loses_neither_the_ue_nor_its_request() {
    let messages = ["07 55 01", "07 56 [0910100000000010]", "07 55 03", "07 5e"];
    for wrong in 1..messages.len() {
        let mut lab = Lab::default();
        lab.open(S1(1), ATTACH_REQUEST);
        for (index, message) in messages.iter().enumerate() {
            lab.core_offset = if index == wrong { 77 } else { 0 };
            _ = if index % 2 == 0 { lab.down(S1(1), message) } else { lab.up(S1(1), message) };
        }
        lab.core_offset = 0;
        assert!(lab.down(S1(1), ATTACH_ACCEPT).imsi.is_some() && lab.gaps().is_empty(), "{wrong}");
    }
}

#[test]
fn data_in_a_connection_confirm_may_name_the_subscriber() {
    use crate::analysis::{Carrier, Input};
    let mut lab = Lab::default();
    lab.open(A(1), "05 08 70 62f210 0001 33 [f4 0000002a]");
    let confirm = octets::assemble("02 020001 001001 02 01 0f [00 [2f 08 [0910100000000010]]] 00");
    lab.feed(Input::Carrier(Carrier::Sccp(super::lab::path(Direction::Downlink))), &confirm);
    assert_eq!(lab.down(A(1), "05 02 62f210 0001").imsi.as_deref(), Some("001010000000001"));
}
