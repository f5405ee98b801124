//! The GSMTAP header, in version 2 and in version 3 as SCAT writes it.

use serde::{Deserialize, Serialize};

use super::rrc::{self, PhysicalCell};
use crate::codec::{Direction, System};

/// The types of version 2.
const UM: u8 = 1;
const ABIS: u8 = 2;
const UMTS_RRC: u8 = 0x0c;
const LTE_RRC: u8 = 0x0d;
const LTE_MAC_FRAMED: u8 = 0x0f;
const LTE_NAS: u8 = 0x12;

/// The types of version 3.
const V3_LTE_RRC: u16 = 0x0403;
const V3_NAS_EPS: u16 = 0x0404;
const V3_NR_RRC: u16 = 0x0503;
const V3_NAS_5GS: u16 = 0x0504;

/// The tags of the metadata in version 3.
const CHANNEL_NUMBER: u16 = 0x0002;
const PCI: u16 = 0x0005;
const END_OF_METADATA: u16 = 0xfffe;

#[derive(Clone, Copy, Debug)]
pub struct Packet<'a> {
    pub version: u8,
    pub protocol: Protocol,
    pub direction: Direction,
    pub heard_on: PhysicalCell,
    pub payload: &'a [u8],
}

/// What the header says that the payload is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Nas(System),
    Rrc(rrc::Channel),
    /// Paging, the sidelink, and the broadcasts that tell nothing about emergency calls.
    Irrelevant,
    /// Anything else. It is left to Wireshark.
    Other,
}

impl<'a> Packet<'a> {
    pub fn decode(packet: &'a [u8]) -> Option<Self> {
        match packet {
            [2, ..] => Self::version_2(packet),
            [3, 0, ..] => Self::version_3(packet),
            _ => None,
        }
    }

    fn version_2(packet: &'a [u8]) -> Option<Self> {
        use rrc::Channel::*;
        let &[version, words @ 4..=0xff, kind, _, high, low, .., subtype, _, _, _] =
            packet.first_chunk::<16>()?
        else {
            return None;
        };
        let protocol = match (kind, subtype) {
            (LTE_NAS, 0 | 1) => Protocol::Nas(System::Eps),
            (LTE_RRC, 0) => Protocol::Rrc(LteDlCcch),
            (LTE_RRC, 1) => Protocol::Rrc(LteDlDcch),
            (LTE_RRC, 2) => Protocol::Rrc(LteUlCcch),
            (LTE_RRC, 3) => Protocol::Rrc(LteUlDcch),
            (LTE_RRC, 5) => Protocol::Rrc(LteBcch),
            (LTE_RRC, 4..=13 | 18..=22) => Protocol::Irrelevant,
            // BCCH, CCCH, AGCH and PCH.
            (UM, 1 | 2 | 4 | 5) => Protocol::Irrelevant,
            _ => Protocol::Other,
        };
        // SCAT never sets the uplink flag on NAS, so its absence there says nothing.
        let direction = match kind {
            _ if high & 0x40 != 0 => Direction::Uplink,
            LTE_NAS => Direction::Unknown,
            _ => Direction::Downlink,
        };
        let arfcn = Some(u16::from_be_bytes([high & 0x3f, low]).into());
        let payload = packet.get(usize::from(words) * 4..)?;
        Some(Self {
            version,
            protocol,
            direction,
            heard_on: PhysicalCell { arfcn, pci: None },
            payload,
        })
    }

    fn version_3(packet: &'a [u8]) -> Option<Self> {
        use rrc::Channel::*;
        let [words, kind, subtype] = [2, 4, 6].map(|at| number_at(packet, at));
        let protocol = match (kind?, subtype?) {
            (V3_NAS_EPS, _) => Protocol::Nas(System::Eps),
            (V3_NAS_5GS, _) => Protocol::Nas(System::FiveGs),
            (V3_LTE_RRC, 0x0003) => Protocol::Rrc(LteBcch),
            (V3_LTE_RRC, 0x0008) => Protocol::Rrc(LteDlCcch),
            (V3_LTE_RRC, 0x0009) => Protocol::Rrc(LteDlDcch),
            (V3_LTE_RRC, 0x000a) => Protocol::Rrc(LteUlCcch),
            (V3_LTE_RRC, 0x000b) => Protocol::Rrc(LteUlDcch),
            (V3_LTE_RRC, 0x0205) => Protocol::Rrc(NbDlCcch),
            (V3_LTE_RRC, 0x0206) => Protocol::Rrc(NbDlDcch),
            (V3_LTE_RRC, 0x0207) => Protocol::Rrc(NbUlCcch),
            (V3_LTE_RRC, 0x0209) => Protocol::Rrc(NbUlDcch),
            (V3_LTE_RRC, 0x0001..=0x000c | 0x0101 | 0x0102 | 0x0201..=0x0208) => {
                Protocol::Irrelevant
            }
            (V3_NR_RRC, 0x0001) => Protocol::Rrc(NrBch),
            (V3_NR_RRC, 0x0002) => Protocol::Rrc(NrBcch),
            (V3_NR_RRC, 0x0003) => Protocol::Rrc(NrDlCcch),
            (V3_NR_RRC, 0x0007) => Protocol::Rrc(NrUlCcch),
            (V3_NR_RRC, 0x0008) => Protocol::Rrc(NrUlCcch1),
            (V3_NR_RRC, 0x0004) => Protocol::Rrc(NrDlDcch),
            (V3_NR_RRC, 0x0009) => Protocol::Rrc(NrUlDcch),
            (V3_NR_RRC, 0x0201) => Protocol::Rrc(NrReconfiguration),
            (V3_NR_RRC, 0x0005 | 0x0006 | 0x0101 | 0x0102 | 0x0202..=0x0220) => {
                Protocol::Irrelevant
            }
            _ => Protocol::Other,
        };
        let direction = match protocol {
            Protocol::Rrc(channel) => channel.direction(),
            _ => Direction::Unknown,
        };

        // The payload follows the end tag at once, though the header's length is rounded up to whole
        // words. Before November 2025 SCAT wrote no end tag, and filled the last word.
        let (length, mut at) = (usize::from(words?) * 4, 8);
        let mut heard_on = PhysicalCell::default();
        let start = loop {
            let tag = match number_at(packet, at) {
                Some(END_OF_METADATA) if at <= length => break at + 2,
                _ if at + 4 > length => break length.max(8),
                tag => tag?,
            };
            let value = packet.get(at + 4..)?.get(..number_at(packet, at + 2)?.into())?;
            match tag {
                CHANNEL_NUMBER => heard_on.arfcn = value.try_into().ok().map(u32::from_be_bytes),
                PCI => heard_on.pci = number_at(value, 0),
                _ => {}
            }
            at += 4 + value.len();
        };
        Some(Self { version: 3, protocol, direction, heard_on, payload: packet.get(start..)? })
    }
}

/// The type of a packet. The two versions number their types differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Type {
    /// 2 or 3.
    pub version: u8,
    /// The type field of the header.
    pub number: u16,
}

impl Type {
    /// The packet's type, if the packet may hold a NAS message to the UE. A type that is unknown
    /// here may.
    pub fn if_it_may_hold_nas(octets: &[u8]) -> Option<Self> {
        let (version, number, subtype) = match *octets {
            [2, _, kind, ..] => (2, kind.into(), *octets.get(12)?),
            [3, ..] => (3, number_at(octets, 4)?, 0),
            _ => return None,
        };
        let may_hold_nas = Packet::decode(octets).is_none_or(|packet| {
            let Packet { protocol, direction, payload, .. } = packet;
            match protocol {
                _ if direction == Direction::Uplink || payload.is_empty() => false,
                Protocol::Nas(_) | Protocol::Irrelevant => false,
                Protocol::Rrc(channel) => channel.content(payload).is_none(),
                Protocol::Other if version == 2 => may_hold_nas(number as u8, subtype, payload),
                // Logs, the SIM, signal reports, other radio systems, and the user plane of 2G.
                Protocol::Other => !matches!(number, 0 | 1 | 3..=8 | 0x0204 | 0x0206),
            }
        });
        may_hold_nas.then_some(Self { version, number })
    }
}

/// For a downlink packet of version 2.
fn may_hold_nas(kind: u8, subtype: u8, payload: &[u8]) -> bool {
    match (kind, subtype & 0x7f, payload) {
        // A control block on PACCH or PDTCH: its first two bits, the payload type, are not 0.
        (UM, 0x0b | 0x0d, [0x40..=0xff, ..]) if payload.len() <= 23 => false,
        // An unknown channel, the dedicated channels, PACCH and PDTCH.
        (UM, channel, _) => matches!(channel, 0 | 0x06..=0x0b | 0x0d),
        // DL-DCCH.
        (UMTS_RRC, channel, _) => channel == 0,
        // The uplink, and any RNTI but the C-RNTI.
        (LTE_MAC_FRAMED, _, &[_, direction, rnti_type, ..]) => direction != 0 && rnti_type == 3,
        // The SIM, other radio systems, SNDCP, logs, E1 lines, and RLP.
        (0x04..=0x07 | 0x09 | 0x0a | 0x10 | 0x13 | 0x14, ..) => false,
        _ => true,
    }
}

fn number_at(octets: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*octets.get(at..)?.first_chunk()?))
}

/// A dedicated channel of the GSM air interface: ARFCN, timeslot and sub-slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Channel(u16, u8, u8);

/// The channel, if the packet is one of version 2 from the GSM air interface.
pub fn um_channel(packet: &[u8]) -> Option<Channel> {
    let &[2, _, UM, timeslot, high, low, .., sub_slot, _] = packet.first_chunk::<16>()? else {
        return None;
    };
    // The two highest bits are the band and the direction.
    Some(Channel(u16::from_be_bytes([high & 0x3f, low]), timeslot, sub_slot))
}

/// The uplink flag, if the packet is one of version 2 with a bare NAS message of 2G or 3G.
pub fn uplink_flag_of_nas(packet: &[u8]) -> Option<bool> {
    let &[2, _, ABIS, _, high] = packet.first_chunk()? else { return None };
    Some(high & 0x40 != 0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    /// The headers are those of SCAT's `create_gsmtap_header` at three points in its history.
    #[test]
    fn the_payload_of_version_3_follows_the_metadata() {
        let metadata = "0000 000c 000000005baa8132 19e009e8 0002 0004 00000000";
        for header in [
            format!("0300 0009 0504 0000 {metadata} fffe"),
            format!("0300 0008 0504 0000 {metadata} fffe"),
            format!("0300 000a 0504 0000 {metadata} 0005 0002 012f 0000"),
            "0300 0002 0504 0000".into(),
        ] {
            let packet = hex(&format!("{header} 7e0043"));
            assert_eq!(Packet::decode(&packet).unwrap().payload, hex("7e0043"), "{header}");
        }
    }
}
