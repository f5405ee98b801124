//! SIP in a frame's raw octets. Wireshark dissects none if a piece is lost, if it takes the segment for
//! a retransmission, or if it has given the port to another protocol.

use std::net::IpAddr;
use std::ops::Range;

use super::IpProtocol;
use super::headers::Segment;
use super::payload;

/// The port of SIP over TLS (RFC 3261 19.1.2).
const TLS_PORT: u16 = 5061;

/// A payload that begins like SIP.
#[derive(Clone, Debug)]
pub struct RawSip {
    /// Within the frame.
    pub octets: Range<usize>,
    /// The source and the destination.
    pub ends: [IpAddr; 2],
    /// Whether it is a whole UDP datagram, and so needs no Content-Length.
    pub is_datagram: bool,
    pub is_tls: bool,
}

/// Whether the segment begins with application data of TLS, on the port of SIP.
#[inline(always)]
pub(super) fn is_under_tls(segment: &Segment<'_>) -> bool {
    matches!(segment.payload, [0x17, 3, ..]) && segment.ports.contains(&TLS_PORT)
}

impl RawSip {
    pub(super) fn of(segment: &Segment<'_>, frame: &[u8]) -> Option<Self> {
        let is_tls = is_under_tls(segment);
        (is_tls || payload::begins_like_sip(segment.payload)).then_some(())?;
        let address = |octets: &[u8]| match <[u8; 4]>::try_from(octets) {
            Ok(four) => Some(IpAddr::from(four)),
            Err(_) => <[u8; 16]>::try_from(octets).ok().map(IpAddr::from),
        };
        let (source, destination) = segment.addresses.split_at(segment.addresses.len() / 2);
        let start = segment.payload.as_ptr().addr() - frame.as_ptr().addr();
        Some(Self {
            octets: start..start + segment.payload.len(),
            ends: [address(source)?, address(destination)?],
            is_datagram: segment.transport == IpProtocol::Udp && !segment.is_cut,
            is_tls,
        })
    }
}
