use super::Decoded;
use crate::codec::nas::message::{CallControl, Claim, Mobility, NasMessage};
use crate::codec::nas::outline::system_of;
use crate::codec::{Direction, Guti, System, hex};

const GUTI: &str = "62f210 800101 c0000001";

fn decode(octets: &[u8], direction: Direction) -> NasMessage<'_> {
    Decoded::new(system_of(octets), octets, direction).message
}

fn switches_off(message: &str, direction: Direction) -> bool {
    matches!(
        decode(&hex(message), direction),
        NasMessage::Mobility(_, Mobility::Detach(detach)) if detach.switch_off
    )
}

fn dialled(message: &str, direction: Direction) -> Option<String> {
    match decode(&hex(message), direction) {
        NasMessage::CallControl(_, CallControl::Setup(number)) => Some(number?.value.to_string()),
        _ => None,
    }
}

#[test]
fn switch_off_in_all_four_protocols() {
    for message in [
        "0541 57 05f400000001".to_string(),
        "0805 09".into(),
        format!("0745 09 0b f6 {GUTI}"),
        format!("7e0045 09 000b f2 {GUTI}"),
    ] {
        assert!(switches_off(&message, Direction::Unknown), "{message}");
    }
}

#[test]
fn other_detaches_are_no_switch_off() {
    assert!(!switches_off(&format!("0745 01 0b f6 {GUTI}"), Direction::Uplink));
    assert!(!switches_off("0745 09 5302", Direction::Unknown));
    assert!(!switches_off("0805 09", Direction::Downlink));
    assert!(!switches_off("7e0047 09", Direction::Downlink));
    assert!(!switches_off("7e004c 09 0007 f4 0101 c0000001", Direction::Uplink));
}

#[test]
fn the_additional_guti_is_found_behind_fixed_length_ies() {
    let octets = hex(&format!("0748 00 0b f6 {GUTI} 19 505050 50 0b f6 62f210 800101 c0000002"));
    let NasMessage::Mobility(_, Mobility::RegistrationRequest(request)) =
        decode(&octets, Direction::Uplink)
    else {
        panic!("a TAU request is a request");
    };
    let Some(Claim::Identity(_, additional)) = request.claim else { panic!("it names its UE") };
    assert_eq!(additional, Guti::new(System::Eps, &hex("62f210 800101 c0000002")));
}

#[test]
fn only_a_mobiles_setup_dials() {
    let setup = "0345 0401a0 5e03 8111f2";
    assert_eq!(dialled(setup, Direction::Uplink).as_deref(), Some("112"));
    assert_eq!(dialled(setup, Direction::Unknown).as_deref(), Some("112"));
    assert_eq!(dialled("7388 05 5e03 8111f2", Direction::Uplink).as_deref(), Some("112"));
    assert_eq!(dialled(setup, Direction::Downlink), None);
    assert_eq!(dialled("0305 5c03 8121f3 5e03 8111f2", Direction::Unknown), None);
    assert_eq!(dialled("0305 5e03 9111f2", Direction::Uplink), None);
}
