//! The kinds of frame that the prefilter tells apart.

use super::headers::{Kind, Segment};
use super::watch::Need;
use crate::codec::System;
use crate::codec::carriers::rrc::Channel;

/// A frame by its headers and ports.
pub enum Class<'f> {
    /// TCP or UDP, within any tunnels, and the least that its ports call for.
    Flow(Segment<'f>, Need),
    Sctp(&'f [u8]),
    Gsmtap(&'f [u8]),
    Ran(System, &'f [u8]),
    Nas(System, &'f [u8]),
    /// An exported message of the BCCH.
    Broadcast(Channel, &'f [u8]),
    Signalling,
    Other(Kind<'f>),
}
