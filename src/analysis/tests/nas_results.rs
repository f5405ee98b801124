//! Whether the caller got through in NAS and below: the rules of docs/calls.md, one by one.

use super::lab::{Lab, Link::*};
use super::sip_results::{SOS, after_1_s, late_finding, only_call, results_after};
use super::*;
use crate::codec::{Direction, System};
use crate::report::CallResult::*;
use crate::report::{Domain, Side};

const EMERGENCY_ATTACH: &str = "07 41 76 [0910100000000010] [e0e0] {0201d014}";
const CS_FALLBACK: &str = "07 4c 02 [f4 c0000001]";
const CM_SERVICE: &str = "05 24 72 [5758a6] [0910100000000010]";

/// The value of S1AP's Cause IE (TS 36.413 9.2.1.3).
const CONNECTION_LOST: &str = "02a0";
const SUCCESSFUL_HANDOVER: &str = "0040";
const X2_HANDOVER_TRIGGERED: &str = "0460";

/// A UE on `S1(1)` that has the address of the caller in `after_1_s`.
fn attached() -> Lab {
    let mut lab = Lab::default();
    lab.open(S1(1), ATTACH_REQUEST);
    lab.down(S1(1), format!("{ATTACH_ACCEPT} 50 {GUTI}"));
    lab
}

/// UE CONTEXT RELEASE COMMAND.
fn release(lab: &mut Lab, id: u8, cause: &str) {
    let pdu = format!("001700 <000002 0063 00 <04 10{id:02x} 00{id:02x}> 0002 40 <{cause}>>");
    lab.pdu(System::Eps, Direction::Downlink, &pdu);
}

#[test]
fn an_attach_that_is_sent_anew_is_silent_from_the_first() {
    let lab = &mut Lab::default();
    for link in 1..=3 {
        lab.open(S1(link), EMERGENCY_ATTACH);
        lab.wait(if link < 3 { 15.0 } else { 0.0 });
    }
    assert_eq!(late_finding(lab), Some((1, "emergency_unanswered".into())));
}

#[test]
fn an_answer_that_cannot_be_read_or_is_confirmed_fails_nothing() {
    for (downlink, uplink) in [("27 01020304 01 a1b2c3d4e5f6a7b8", ""), ("", "07 43 {5200c2}")] {
        let lab = &mut Lab::default();
        lab.open(S1(1), EMERGENCY_ATTACH);
        lab.down(S1(1), downlink);
        lab.up(S1(1), uplink);
        assert_eq!(results_after(lab, 60.0), [Unknown], "{downlink}{uplink}");
    }
}

#[test]
fn an_attach_reject_names_its_esm_cause() {
    let lab = &mut Lab::default();
    lab.open(S1(1), EMERGENCY_ATTACH);
    lab.down(S1(1), "07 44 13 78 {02 01 d1 1b}");
    let call = only_call(lab);
    assert_eq!(call.cause, Some(19));
    assert!(
        call.reason
            .unwrap()
            .to_string()
            .to_string()
            .ends_with("ESM cause 27 (Missing or unknown APN)")
    );
}

#[test]
fn a_detach_ends_a_request_for_its_sender() {
    let (by_ue, by_network) = (&mut Lab::default(), &mut Lab::default());
    for lab in [&mut *by_ue, &mut *by_network] {
        lab.open(S1(1), ATTACH_REQUEST);
        lab.up(S1(1), "17 00000000 01 02 07 d0 14");
    }
    by_ue.up(S1(1), "07 45 01 [0910100000000010]");
    by_network.down(S1(1), "07 45 02 53 07");
    assert_eq!([by_ue, by_network].map(|lab| only_call(lab).result), [Abandoned, Failed]);
}

/// TS 24.501 5.6.1.4: the UE changes to S1 mode, or to E-UTRA connected to the 5G core.
#[test]
fn a_5gs_fallback_succeeds_in_two_ways() {
    for next in ["07 48 00 [f6 62f210 0001 01 c0000001]", "7e 00 41 72 {f2 62f210 010041 c0000001}"]
    {
        let lab = &mut Lab::default();
        lab.up(Log, "7e 00 4c 40 {f4 0041 c0000001}");
        lab.up(Log, next);
        assert_eq!(only_call(lab).tries[0].outcome.name(), "accepted", "{next}");
        assert_eq!(results_after(lab, 60.0), [Unknown]);
    }
}

#[test]
fn only_the_release_of_its_own_connection_ends_a_request() {
    let lab = &mut Lab::default();
    lab.open(S1(1), ATTACH_REQUEST);
    lab.open(S1(2), EMERGENCY_ATTACH);
    release(lab, 1, CONNECTION_LOST);
    assert_eq!(results_after(lab, 0.0), [Unknown]);
    release(lab, 2, CONNECTION_LOST);
    let reason = only_call(lab).reason.unwrap();
    assert!(
        reason.to_string().ends_with("radio network cause 21 (radio-connection-with-ue-lost)"),
        "{reason}"
    );
}

#[test]
fn a_circuit_switched_call_has_its_times() {
    let lab = &mut Lab::default();
    lab.open(A(1), CM_SERVICE);
    lab.up(A(1), "03 0e");
    lab.down(A(1), "83 07");
    lab.wait(9.5);
    lab.down(A(1), "83 25 [e0 90]");
    let call = only_call(lab);
    assert_eq!((call.setup_time, call.duration), (Some(1.0), Some(10.0)));
    assert_eq!((call.domain, call.ended_by), (Domain::CircuitSwitched, Some(Side::Network)));
}

#[test]
fn the_handover_of_an_emergency_session_is_no_new_call() {
    let lab = &mut attached();
    after_1_s(lab, SOS, "a 1 INVITE", "");
    after_1_s(lab, "200", "a 1 INVITE", "");
    lab.wait(100.0);
    lab.open(S1(2), "07 41 71 [0910100000000010] [e0e0] {0201d016}");
    assert_eq!(only_call(lab).tries.len(), 2);
}

/// TS 24.301 5.6.1.4.1: NAS has no answer for a fallback that succeeds.
#[test]
fn silence_fails_a_fallback_only_where_the_radio_side_would_have_shown_it() {
    for (link, result) in [(S1(1), Failed), (Log, Unknown), (Mac(System::Eps, 1), Unknown)] {
        let lab = &mut Lab::default();
        lab.open(link, CS_FALLBACK);
        assert_eq!(results_after(lab, 60.0), [result], "{link:?}");
    }
}

#[test]
fn an_invite_may_be_answered_at_the_node_that_the_ue_has_moved_to() {
    for (cause, then, result) in [
        (CONNECTION_LOST, None, Failed),
        (SUCCESSFUL_HANDOVER, None, Unknown),
        (SUCCESSFUL_HANDOVER, Some(SOS), Failed),
        (SUCCESSFUL_HANDOVER, Some("100"), Failed),
    ] {
        let lab = &mut attached();
        [SOS, "100"].iter().for_each(|line| _ = after_1_s(lab, line, "a 1 INVITE", ""));
        release(lab, 1, cause);
        if let Some(line) = then {
            after_1_s(lab, line, "a 1 INVITE", "");
        }
        assert_eq!(results_after(lab, 60.0), [result], "{cause} {then:?}");
    }
}

#[test]
fn in_a_phones_log_a_channel_release_ends_the_call() {
    for (answer, result) in [("83 02", Failed), ("83 07", Connected)] {
        let lab = &mut Lab::default();
        lab.up(Log, CM_SERVICE);
        lab.up(Log, "03 0e");
        lab.down(Log, answer);
        lab.down(Log, "06 0d 01");
        let call = only_call(lab);
        assert_eq!((call.result, call.ended_by), (result, Some(Side::Network)));
    }
}

#[test]
fn a_fallback_that_the_radio_side_cannot_carry_out_fails() {
    let about_the_ue =
        |start: &str, ie: &str| format!("{start} <000003 0000 00 <40 1001> 0008 00 <00 01> {ie}>");
    // Initial context setup, and UE context modification.
    for procedure in ["09", "15"] {
        for (cause, result) in [(CONNECTION_LOST, Failed), (X2_HANDOVER_TRIGGERED, Unknown)] {
            let lab = &mut attached();
            lab.up(S1(1), CS_FALLBACK);
            let request = about_the_ue(&format!("00 {procedure} 00"), "006c 00 <80>");
            lab.pdu(System::Eps, Direction::Downlink, &request);
            let failure =
                about_the_ue(&format!("40 {procedure} 00"), &format!("0002 40 <{cause}>"));
            lab.pdu(System::Eps, Direction::Uplink, &failure);
            assert_eq!(results_after(lab, 60.0), [result], "{procedure} {cause}");
        }
    }
}
