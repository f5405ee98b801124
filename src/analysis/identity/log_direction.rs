//! The direction of 2G and 3G NAS in a phone's log. SCAT never sets GSMTAP's uplink flag there, so its
//! absence means downlink only once the log has been seen to set it.

use crate::codec::Direction;
use crate::codec::nas::message::{Mobility, NasMessage, Protocol};

#[derive(Debug, Default)]
pub struct LogDirection {
    has_seen_uplink_flag: bool,
    /// Whether the current packet's direction is unknown for that reason.
    is_unknown: bool,
    /// Whether the UE has asked for the current connection.
    has_service_request: bool,
}

impl LogDirection {
    /// `uplink_flag` is `None` for any other packet.
    pub fn on_packet(&mut self, uplink_flag: Option<bool>) {
        self.has_seen_uplink_flag |= uplink_flag == Some(true);
        self.is_unknown = uplink_flag.is_some() && !self.has_seen_uplink_flag;
    }

    pub fn on_message(&mut self, message: &NasMessage<'_>) {
        match message {
            NasMessage::Mobility(Protocol::Mm, Mobility::ServiceRequest(..)) => {
                self.has_service_request = true
            }
            NasMessage::PagingResponse(_) | NasMessage::ChannelRelease => {
                self.has_service_request = false
            }
            _ => {}
        }
    }

    pub fn of_message(&self) -> Option<Direction> {
        self.is_unknown.then_some(Direction::Unknown)
    }

    pub fn of_setup(&self) -> Option<Direction> {
        self.is_unknown.then_some(if self.has_service_request {
            Direction::Uplink
        } else {
            Direction::Downlink
        })
    }
}
