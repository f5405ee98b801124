//! The GSMTAP header, in versions 2 and 3.

use super::per::Bits;
#[cfg(feature = "plugin")]
use crate::codec::Direction;
use crate::codec::System;

/// The types of version 2.
const UM: u8 = 1;
const ABIS: u8 = 2;
const LTE_RRC: u8 = 0x0d;
const LTE_NAS: u8 = 0x12;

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

/// The direction by the uplink flag of version 2. SCAT never sets the flag on NAS, so its absence
/// there says nothing.
#[cfg(feature = "plugin")]
pub fn direction(packet: &[u8]) -> Direction {
    match *packet {
        [2, _, _, _, high, ..] if high & 0x40 != 0 => Direction::Uplink,
        [2, _, kind, ..] if kind != LTE_NAS => Direction::Downlink,
        _ => Direction::Unknown,
    }
}

/// The uplink flag, if the packet is one of version 2 with a bare NAS message of 2G or 3G.
pub fn uplink_flag_of_nas(packet: &[u8]) -> Option<bool> {
    let &[2, _, ABIS, _, high] = packet.first_chunk()? else { return None };
    Some(high & 0x40 != 0)
}

/// The system and the offset of the NAS message, if the packet is one of version 3 that has one.
#[cfg_attr(not(feature = "plugin"), allow(dead_code, reason = "only the plugin locates messages"))]
pub fn version_3_nas(packet: &[u8]) -> Option<(System, usize)> {
    let &[3, _, high, low, family, 0x04] = packet.first_chunk()? else { return None };
    let system = match family {
        0x04 => System::Eps,
        0x05 => System::FiveGs,
        _ => return None,
    };
    let header = usize::from(u16::from_be_bytes([high, low])) * 4;
    (8..packet.len()).contains(&header).then_some((system, header))
}

/// What a packet holds, for the packets whose first octets tell us all that we need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// No NAS message: system information, paging, measurements and the like.
    NoNas,
    EpsNas,
    SecurityModeComplete,
}

/// The content and the payload of a packet of version 2. `None` if Wireshark must dissect it.
pub fn content(packet: &[u8]) -> Option<(Content, &[u8])> {
    const DL_CCCH: u8 = 0;
    const DL_DCCH: u8 = 1;
    const UL_CCCH: u8 = 2;
    const UL_DCCH: u8 = 3;
    let &[2, words @ 4..=0xff, kind, .., channel, _, _, _] = packet.first_chunk::<16>()? else {
        return None;
    };
    let payload = packet.get(usize::from(words) * 4..)?;
    // TS 36.331 6.2.1: the first five bits of a message on a DCCH are its type.
    let content = match (kind, channel, payload.first()? >> 3) {
        (LTE_NAS, 0 | 1, _) => Content::EpsNas,
        (LTE_RRC, UL_DCCH, 5) => Content::SecurityModeComplete,
        // Measurement reports, capabilities, and the answers that carry nothing.
        (LTE_RRC, UL_DCCH, 1..=3 | 6 | 7 | 10 | 11) => Content::NoNas,
        // From the release to the configuration of logged measurements.
        (LTE_RRC, DL_DCCH, 5..=10) => Content::NoNas,
        (LTE_RRC, DL_DCCH, 4) if is_plain_reconfiguration(payload)? => Content::NoNas,
        // Early data has NAS, but lies beyond the first choice.
        (LTE_RRC, DL_CCCH | UL_CCCH, ..0x10) => Content::NoNas,
        // Broadcast and paging, also those of NB-IoT, and the sidelink.
        (LTE_RRC, 4..=13 | 18..=22, _) => Content::NoNas,
        // BCCH, CCCH, AGCH and PCH.
        (UM, 1 | 2 | 4 | 5, _) => Content::NoNas,
        _ => return None,
    };
    Some((content, payload))
}

/// Whether an RRCConnectionReconfiguration lacks all the optional parts that may hold NAS.
fn is_plain_reconfiguration(message: &[u8]) -> Option<bool> {
    let mut bits = Bits::new(message);
    let _type_and_transaction = bits.number(7)?;
    let is_of_release_8 = bits.number(4)? == 0;
    let _measurement_and_mobility = bits.number(2)?;
    let [has_nas, _has_radio_resources] = [bits.flag()?, bits.flag()?];
    let security_and_extension = bits.number(2)?;
    Some(is_of_release_8 && !has_nas && security_and_extension == 0)
}
