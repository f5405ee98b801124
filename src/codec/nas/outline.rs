//! What a NAS message shows before it is decoded.

use super::names::{emm, five_gmm, gmm, mm};
use crate::codec::System;

/// The system that a message's protocol discriminator belongs to; `None` before EPS.
pub fn system_of(message: &[u8]) -> Option<System> {
    match *message.first()? {
        five_gmm::PD => Some(System::FiveGs),
        first => (first & 0xf == emm::PD).then_some(System::Eps),
    }
}

/// `message` without the zeros that a modem's log may have put after it.
pub fn without_padding(message: &[u8]) -> &[u8] {
    &message[..message.iter().rposition(|&octet| octet != 0).map_or(0, |last| last + 1)]
}

/// Whether a plain message that ends here, before its type, may be an accept.
pub fn may_begin_an_accept(message: &[u8]) -> bool {
    match *message {
        [] | [five_gmm::PD] | [five_gmm::PD, _] => true,
        [first] => matches!(first & 0xf, mm::PD | gmm::PD | emm::PD),
        _ => false,
    }
}

/// Whether an EPS or 5GS message is one of mobility management, and has its type.
pub fn is_mobility_management(message: &[u8]) -> bool {
    matches!(message, [emm::PD, _, ..] | [five_gmm::PD, _, _, ..])
}
