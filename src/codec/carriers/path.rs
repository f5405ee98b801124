//! The two ends between which a packet went.

/// One end of an SCTP association.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Endpoint {
    /// An IPv6 address, or a shorter one filled with zeros; all zeros if the capture has none.
    pub address: [u8; 16],
    /// The port.
    pub port: u16,
}

/// Where a PDU went.
#[derive(Clone, Copy, Debug, Default)]
pub struct Path {
    /// Its sender.
    pub source: Endpoint,
    /// Its receiver.
    pub destination: Endpoint,
    /// SCTP's verification tag, which stays the same when a multi-homed peer changes address.
    pub tag: Option<u32>,
}
