//! A gap fails a run, so it must be there when an accept is lost, and only then.

use super::lab::{Lab, Link};
use crate::analysis::{Input, Radio};

const LOCATION_UPDATING_REQUEST: &str = "05 08 70 62f210 0001 33 [0910100000000010]";
const CHANNEL_RELEASE: &str = "06 0d 00";
const CIPHERING_MODE_COMMAND: &str = "06 35 01";

fn causes(lab: &Lab) -> Vec<&'static str> {
    lab.gaps().iter().map(|gap| gap.cause.name()).collect()
}

#[test]
fn a_security_mode_counts_only_for_a_request_on_its_own_radio_connection() {
    for (events, expected) in [
        (&[Input::RadioSecured(Radio::Umts)][..], "missing"),
        (&[Input::RadioSecured(Radio::Lte)], "unanswered"),
        (&[Input::RadioSecured(Radio::Nr)], "unanswered"),
        (&[Input::UmtsReleased, Input::RadioSecured(Radio::Umts)], "unanswered"),
        (&[Input::RadioSecured(Radio::Umts), Input::UmtsReleased], "missing"),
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
