//! The logical channels of RRC, and what the first bits of a message tell (TS 36.331 and TS 38.331,
//! 6.2.1 and 6.2.2). All else of RRC is left to Wireshark's dissectors.

use std::ffi::CStr;

use serde::{Deserialize, Serialize};

use super::per::Bits;
use crate::codec::{Direction, Guti, System};

/// The radio access technology that an RRC message belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rat {
    /// 3G.
    Umts,
    /// 4G.
    Lte,
    /// 5G.
    Nr,
}

/// The logical channels of LTE, NB-IoT and NR that matter here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channel {
    /// The BCCH on the DL-SCH, which has the SIBs.
    LteBcch,
    LteDlCcch,
    LteUlCcch,
    LteDlDcch,
    LteUlDcch,
    NbDlCcch,
    NbUlCcch,
    NbDlDcch,
    NbUlDcch,
    /// The BCCH on the BCH, which has the MIB.
    NrBch,
    NrBcch,
    NrDlCcch,
    NrUlCcch,
    NrUlCcch1,
    NrDlDcch,
    NrUlDcch,
    /// No channel, but an RRCReconfiguration that a modem has logged on its own.
    NrReconfiguration,
}

/// What a message is, if its first bits tell all that we need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// A measurement report, a release, or another message that has no room for NAS.
    Irrelevant,
    SecurityModeComplete,
    Establishment(Establishment),
    /// System information that may tell what the cell offers. Wireshark must read it.
    Broadcast,
}

/// The frequency and the physical cell identity on which a log has heard a message, if it says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PhysicalCell {
    pub arfcn: Option<u32>,
    pub pci: Option<u16>,
}

/// A step in establishing or resuming an RRC connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Establishment {
    /// The UE asks for the connection.
    Request {
        /// Whether its cause is `emergency`.
        is_emergency: bool,
    },
    /// The network sets it up, or resumes it.
    Setup,
    /// The network refuses it.
    Reject,
}

impl Channel {
    /// The name of Wireshark's dissector for its messages.
    pub fn dissector(self) -> &'static CStr {
        match self {
            Self::LteBcch => c"lte-rrc.bcch.dl.sch",
            Self::LteDlCcch => c"lte-rrc.dl.ccch",
            Self::LteUlCcch => c"lte-rrc.ul.ccch",
            Self::LteDlDcch => c"lte-rrc.dl.dcch",
            Self::LteUlDcch => c"lte-rrc.ul.dcch",
            Self::NbDlCcch => c"lte-rrc.dl.ccch.nb",
            Self::NbUlCcch => c"lte-rrc.ul.ccch.nb",
            Self::NbDlDcch => c"lte-rrc.dl.dcch.nb",
            Self::NbUlDcch => c"lte-rrc.ul.dcch.nb",
            Self::NrBch => c"nr-rrc.bcch.bch",
            Self::NrBcch => c"nr-rrc.bcch.dl.sch",
            Self::NrDlCcch => c"nr-rrc.dl.ccch",
            Self::NrUlCcch => c"nr-rrc.ul.ccch",
            Self::NrUlCcch1 => c"nr-rrc.ul.ccch1",
            Self::NrDlDcch => c"nr-rrc.dl.dcch",
            Self::NrUlDcch => c"nr-rrc.ul.dcch",
            Self::NrReconfiguration => c"nr-rrc.rrc_reconf",
        }
    }

    pub fn rat(self) -> Rat {
        use Channel::*;
        match self {
            LteBcch | LteDlCcch | LteUlCcch | LteDlDcch | LteUlDcch => Rat::Lte,
            NbDlCcch | NbUlCcch | NbDlDcch | NbUlDcch => Rat::Lte,
            NrBch | NrBcch | NrDlCcch | NrUlCcch | NrUlCcch1 => Rat::Nr,
            NrDlDcch | NrUlDcch | NrReconfiguration => Rat::Nr,
        }
    }

    pub fn direction(self) -> Direction {
        use Channel::*;
        match self {
            LteUlCcch | LteUlDcch | NbUlCcch | NbUlDcch => Direction::Uplink,
            NrUlCcch | NrUlCcch1 | NrUlDcch => Direction::Uplink,
            LteBcch | LteDlCcch | LteDlDcch | NbDlCcch | NbDlDcch => Direction::Downlink,
            NrBch | NrBcch | NrDlCcch | NrDlDcch | NrReconfiguration => Direction::Downlink,
        }
    }

    /// `None` if Wireshark must dissect the message.
    pub fn content(self, message: &[u8]) -> Option<Content> {
        use Channel::*;
        // The first five bits of a message on a DCCH are its type. On a CCCH it takes fewer.
        let first = message.first()? >> 3;
        let request = |before_cause, cause_bits| {
            let mut bits = Bits::new(message);
            bits.skip(before_cause);
            // The first of each kind of cause is `emergency`.
            let is_emergency = bits.number(cause_bits) == Some(0);
            Content::Establishment(Establishment::Request { is_emergency })
        };
        Some(match (self, first) {
            (LteBcch | NrBcch, _) if is_sib1(message) => Content::Broadcast,
            (LteBcch, ..=0b00011) if may_have_sib2(message) => Content::Broadcast,
            (NrBch, ..0x10) => Content::Broadcast,
            (LteBcch | NrBcch | NrBch, _) => Content::Irrelevant,
            // A request has its type and the UE's identity before its cause. One to resume has a
            // long or a short identity, and then a MAC.
            (LteUlCcch, 0b01000..=0b01111) => request(4 + 40, 3),
            (LteUlCcch, 0b10000..=0b10111) if first & 0b10 == 0 => request(4 + 40 + 16, 3),
            (LteUlCcch, 0b10000..=0b10111) => request(4 + 24 + 16, 3),
            (NrUlCcch, ..=0b00011) => request(4 + 39, 4),
            (NrUlCcch, 0b00100..=0b00111) => request(3 + 24 + 16, 4),
            (NrUlCcch1, ..=0b00011) => request(3 + 40 + 16, 4),
            (LteDlCcch, 0b01000..=0b01011) | (NrDlCcch, ..=0b00011) => {
                Content::Establishment(Establishment::Reject)
            }
            // The two messages on a DCCH resume a connection.
            (LteDlCcch, 0b01100..=0b01111)
            | (NrDlCcch, 0b00100..=0b00111)
            | (LteDlDcch, 12)
            | (NrDlDcch, 1) => Content::Establishment(Establishment::Setup),
            (LteUlDcch | NrUlDcch, 5) => Content::SecurityModeComplete,
            // Measurement reports, capabilities, and the answers that carry nothing.
            (LteUlDcch, 1..=3 | 6 | 7 | 10 | 11) | (NrUlDcch, 0 | 1 | 3 | 6 | 9 | 10) => {
                Content::Irrelevant
            }
            // Releases, security mode commands, and enquiries.
            (LteDlDcch, 5..=10) | (NrDlDcch, 2..=4 | 6 | 7) => Content::Irrelevant,
            (LteDlDcch, 4) if is_plain_reconfiguration(message)? => Content::Irrelevant,
            // The early data of LTE has NAS, but lies beyond the first choice.
            (LteDlCcch | LteUlCcch, ..0x10) | (NrDlCcch | NrUlCcch | NrUlCcch1, _) => {
                Content::Irrelevant
            }
            _ => return None,
        })
    }
}

/// Whether a message of LTE or NR on the BCCH and the DL-SCH is a SIB1.
pub fn is_sib1(message: &[u8]) -> bool {
    message.first().is_some_and(|first| first >> 6 == 0b01)
}

/// Whether a SystemInformation of LTE has several SIBs, or its only one is the first choice.
fn may_have_sib2(message: &[u8]) -> bool {
    let mut bits = Bits::new(message);
    bits.skip(4);
    bits.number(5) != Some(0) || bits.number(5).is_none_or(|choice| choice == 0)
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

/// The S-TMSI in an LTE UL-CCCH message, if it is an RRCConnectionRequest that gives one.
pub fn s_tmsi(message: &[u8]) -> Option<Guti> {
    // Four choices of one bit: c1, the request, its first release, an S-TMSI.
    let octets = message.first_chunk::<6>().filter(|octets| octets[0] >> 4 == 0b0100)?;
    let aligned: [u8; 5] = std::array::from_fn(|at| octets[at] << 4 | octets[at + 1] >> 4);
    Guti::new(System::Eps, &aligned)
}
