//! A gap fails a run, so it must be there when an accept is lost, and only then.

use super::lab::{Lab, Link};
use super::{ATTACH_ACCEPT, ATTACH_REQUEST};
use crate::analysis::Input;
use crate::codec::Rat;

const LOCATION_UPDATING_REQUEST: &str = "05 08 70 62f210 0001 33 [0910100000000010]";
const ATTACH_COMPLETE: &str = "07 43 {5200c2}";
const EMM_STATUS: &str = "07 60 6f";
const CHANNEL_RELEASE: &str = "06 0d 00";
const CIPHERING_MODE_COMMAND: &str = "06 35 01";

fn causes(lab: &Lab) -> Vec<&'static str> {
    lab.gaps().iter().map(|gap| gap.cause.name()).collect()
}

#[test]
fn a_security_mode_counts_only_for_a_request_on_its_own_radio_connection() {
    for (events, expected) in [
        (&[Input::RadioSecured(Rat::Umts)][..], "missing"),
        (&[Input::RadioSecured(Rat::Lte)], "unanswered"),
        (&[Input::RadioSecured(Rat::Nr)], "unanswered"),
        (&[Input::UmtsReleased, Input::RadioSecured(Rat::Umts)], "unanswered"),
        (&[Input::RadioSecured(Rat::Umts), Input::UmtsReleased], "missing"),
    ] {
        let mut lab = Lab::default();
        lab.open(Link::Log, LOCATION_UPDATING_REQUEST);
        events.iter().for_each(|&event| _ = lab.feed(event, &[]));
        assert_eq!(causes(&lab), [expected], "{events:?}");
    }
}

#[test]
fn ciphering_after_a_channel_release_is_not_that_of_the_earlier_request() {
    let mut lab = Lab::default();
    lab.open(Link::Log, LOCATION_UPDATING_REQUEST);
    lab.down(Link::Log, CHANNEL_RELEASE);
    lab.down(Link::Log, CIPHERING_MODE_COMMAND);
    assert_eq!(causes(&lab), ["unanswered"]);
}

/// The base station uses other ids in the uplink than the core does in the downlink.
#[test]
fn a_complete_with_one_wrong_id_belongs_to_the_accept_that_was_read() {
    // The lab's core id is the sum of the RAN id and the offset.
    for (link, core_offset, expected) in
        [(Link::S1(2), 7, &[][..]), (Link::S1(1), 1, &[]), (Link::S1(1), 7, &["missing"])]
    {
        let mut lab = Lab::default();
        lab.open(Link::S1(2), ATTACH_REQUEST);
        lab.down(Link::S1(2), ATTACH_ACCEPT);
        lab.core_offset = core_offset;
        for message in [EMM_STATUS, EMM_STATUS, EMM_STATUS, ATTACH_COMPLETE] {
            lab.up(link, message);
        }
        assert_eq!(causes(&lab), expected, "{link:?} {core_offset}");
    }
}

/// Without the request and confirmation of an SCCP connection, its two references are not linked.
#[test]
fn on_sccp_each_complete_takes_one_accept_from_the_unpaired_direction() {
    let (request, complete) = ("08 08 10 62f210 0001 01 [1433]", "08 0a");
    let accept = "08 09 00 5e 62f210 0001 01 18 [f4 c0000001]";
    let mut lab = Lab::default();
    lab.up(Link::Iu(1), request);
    lab.down(Link::Iu(1), accept);
    lab.up(Link::Iu(1), complete);
    assert!(causes(&lab).is_empty());
    lab.up(Link::Iu(2), complete);
    assert_eq!(causes(&lab), ["missing"]);
}
