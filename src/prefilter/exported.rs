//! Exported PDUs: tags, one of which names Wireshark's dissector for what follows them.

use super::Link;
use super::class::Class;
use super::headers::Kind;
use crate::codec::System::{Eps, FiveGs};
use crate::codec::carriers::rrc::Channel;

const END: u16 = 0;
const DISSECTOR: u16 = 12;
/// These leave the choice of the dissector to Wireshark.
const HEURISTIC: u16 = 13;
const TABLE: u16 = 14;

/// How the names of the other dissectors of mobile signalling begin.
const SIGNALLING: [&str; 12] = [
    "nas-", "lte-rrc", "lte_rrc", "nr-rrc", "rrc", "gsm_", "gsmtap", "sip", "diameter", "mac-",
    "rlc-", "pdcp-",
];

pub enum Content<'f> {
    Frame(Link, &'f [u8]),
    Pdu(Class<'f>),
}

pub fn content(frame: &[u8]) -> Content<'_> {
    let Some((name, pdu)) = split(frame) else {
        return Content::Pdu(Class::Other(Kind::Unreadable));
    };
    Content::Pdu(match name {
        b"ip" | b"ipv6" => return Content::Frame(Link::Ip, pdu),
        b"eth_withoutfcs" | b"eth_maybefcs" => return Content::Frame(Link::Ethernet, pdu),
        b"nas-eps" | b"nas-eps_plain" => Class::Nas(Eps, pdu),
        b"nas-5gs" => Class::Nas(FiveGs, pdu),
        b"s1ap" => Class::Ran(Eps, pdu),
        b"ngap" => Class::Ran(FiveGs, pdu),
        b"lte-rrc.bcch.dl.sch" => Class::Broadcast(Channel::LteBcch, pdu),
        b"nr-rrc.bcch.dl.sch" => Class::Broadcast(Channel::NrBcch, pdu),
        b"nr-rrc.bcch.bch" => Class::Broadcast(Channel::NrBch, pdu),
        _ if SIGNALLING.iter().any(|start| name.starts_with(start.as_bytes())) => Class::Signalling,
        _ => Class::Other(Kind::Exported(name)),
    })
}

/// The dissector's name, and the PDU.
fn split(mut rest: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut name = None;
    loop {
        let (&[a, b, c, d], after) = rest.split_first_chunk()?;
        let [tag, length] = [[a, b], [c, d]].map(u16::from_be_bytes);
        // Releases differ on whether a length includes the padding.
        let value;
        (value, rest) = after.split_at_checked(length.into()).filter(|_| length % 4 == 0)?;
        match tag {
            END => return Some((name?, rest)),
            DISSECTOR => name = value.split(|&octet| octet == 0).next(),
            HEURISTIC | TABLE => return None,
            _ => {}
        }
    }
}
