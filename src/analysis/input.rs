//! The input of the analysis: a message, and where it came from.

use std::net::IpAddr;

use super::Radio;
use crate::codec::carriers::gsmtap;
use crate::codec::carriers::path::Path;
use crate::codec::carriers::rrc::Establishment;
use crate::codec::carriers::sctp::NasChunk;
use crate::codec::nas::decode::Decoded;
use crate::codec::nas::message::{NasMessage, Protocol};
use crate::codec::nas::outline::system_of;
use crate::codec::{Access, Direction, Plmn, Rat, System};
use crate::report::Timestamp;
use crate::ue::FrameNumber;

#[derive(Clone, Copy, Debug)]
pub struct Message<'a> {
    /// The octets that were captured.
    pub octets: &'a [u8],
    /// How many octets were sent. If the capture cut the message, this is an upper bound.
    pub length: usize,
}

impl<'a> Message<'a> {
    pub fn whole(octets: &'a [u8]) -> Self {
        Self { octets, length: octets.len() }
    }

    pub fn is_cut(&self) -> bool {
        self.octets.len() < self.length
    }

    /// Whether it is a plain NAS message that the analysis follows.
    pub fn has_a_known_type(&self) -> bool {
        Decoded::new(system_of(self.octets), self.octets, Direction::Unknown).message
            != NasMessage::Other
    }

    /// Without its first `count` octets.
    pub(super) fn without(self, count: usize) -> Self {
        Self {
            octets: self.octets.get(count..).unwrap_or_default(),
            length: self.length.saturating_sub(count),
        }
    }
}

/// What a [`Message`] is, as far as Wireshark has found.
#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    /// A message of MM, GMM or CC, or of a protocol beside them.
    Legacy,
    /// An EPS or 5GS message, perhaps behind a security header. `wireshark_plaintext` is its body
    /// if Wireshark has deciphered it with the key in its own preferences.
    Nas {
        system: System,
        wireshark_plaintext: Option<&'a [u8]>,
    },
    /// A PDU that the snap length cut before Wireshark could tell what it carries.
    Cut {
        may_hold_nas: bool,
    },
    /// A GMM or SM message under the ciphering of GPRS, in this direction.
    CipheredLlc(Direction),
    /// RRC's SECURITY MODE COMPLETE. What follows it on the radio may be ciphered.
    RadioSecured(Rat),
    RrcEstablishment(Rat, Establishment),
    /// RRC CONNECTION RELEASE COMPLETE of UMTS.
    UmtsReleased,
    /// An SCTP packet, before any PDU in it.
    Sctp(Path),
    /// A chunk of that packet, after all PDUs in the packet.
    SctpChunk {
        chunk: &'a NasChunk<'a>,
        path: &'a Path,
        is_dissected: bool,
    },
    /// The rest of a frame of signalling that Wireshark has given up on.
    Undissected,
    /// A GSMTAP packet that may hold NAS, and that nothing has read.
    UnreadGsmtap(gsmtap::Type),
    /// The outermost PDU of a frame of UDP or TCP.
    Datagram(Path),
    /// A PDU. The messages that follow are its own, up to the next or to [`Input::CarrierEnd`].
    Carrier(Carrier),
    CarrierEnd,
    /// A command to the SIM, perhaps with its response behind it.
    SimCommand,
    SimResponse,
    CardReset,
    /// A request line or a status line. `message` is that and all that follows it.
    Sip {
        packet: IpPacket,
        message: &'a [u8],
    },
    /// The start of a SIP message, whose rest may be in other fragments or segments.
    SipPiece(IpPacket),
    /// A TLS record on the port of SIP, which Wireshark could not read.
    CipheredSip(IpPacket),
    /// An ESP packet whose payload Wireshark could not read.
    CipheredEsp(IpPacket),
    /// A Diameter message. An S6a answer may carry KASME.
    Diameter,
    /// A GTPv2 message. Its MM Context may carry KASME.
    Gtpv2,
    /// A JSON body. One of Nudm, Nausf or Namf may carry KAUSF, KSEAF or KAMF.
    Json,
    /// A TCP segment's payload, which may hold such a body though Wireshark does not know.
    TcpPayload(Path),
}

impl Input<'_> {
    /// The input for a NAS message whose generation no carrier tells.
    pub fn nas(message: &[u8]) -> Self {
        system_of(message)
            .map_or(Self::Legacy, |system| Self::Nas { system, wireshark_plaintext: None })
    }
}

impl Rat {
    /// The protocols of mobility management that it can carry.
    pub(super) fn protocols(self) -> &'static [Protocol] {
        match self {
            Self::Umts => &[Protocol::Mm, Protocol::Gmm],
            Self::Lte => &[Protocol::Emm, Protocol::FiveGmm],
            Self::Nr => &[Protocol::FiveGmm],
        }
    }
}

/// The innermost IP packet.
#[derive(Clone, Copy, Debug, Default)]
pub struct IpPacket {
    pub source: Option<IpAddr>,
    pub destination: Option<IpAddr>,
    /// Whether it is within GTP-U.
    pub in_tunnel: bool,
    /// Whether its carrier shows that it is a UE's packet: GTP-U, the radio, or a device's log.
    pub is_mobile: bool,
}

impl From<[u8; 4]> for IpPacket {
    fn from(source: [u8; 4]) -> Self {
        Self { source: Some(source.into()), ..Self::default() }
    }
}

/// A protocol that tells whose messages it carries. The values are what its own octets do not say.
#[derive(Clone, Copy, Debug)]
pub enum Carrier {
    /// S1AP or NGAP.
    Ran(System, Path),
    F1ap(Path),
    Rua(Path),
    /// SCCP between two signalling points.
    Sccp(Path),
    Bssgp {
        path: Path,
        bvci: u16,
    },
    /// The log's UE id and the RNTI; 0 for one that it does not give.
    Mac {
        system: System,
        ue_id: u16,
        rnti: u16,
    },
    /// An uplink CCCH message within the last MAC PDU.
    RrcRequest(System),
    Gsmtap,
}

impl Carrier {
    pub(super) fn path_mut(&mut self) -> Option<&mut Path> {
        match self {
            Self::Ran(_, path)
            | Self::F1ap(path)
            | Self::Rua(path)
            | Self::Sccp(path)
            | Self::Bssgp { path, .. } => Some(path),
            Self::Mac { .. } | Self::RrcRequest(_) | Self::Gsmtap => None,
        }
    }
}

/// Where a capture was made, judged by the protocols below its messages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CapturePoint {
    /// GSMTAP: as a rule, one device's log.
    Gsmtap,
    /// NAS or the radio's protocols, with nothing below.
    #[default]
    Radio,
    /// Any other capture. It may have many UEs.
    Network,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Origin {
    pub frame: FrameNumber,
    pub time: Timestamp,
    pub point: CapturePoint,
    pub radio: Radio,
    /// The direction, as far as Wireshark knows it.
    pub direction: Direction,
}

/// The kind of interface that a message is on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Interface {
    /// S1AP or NGAP.
    S1OrNg,
    /// A, Iu or Iuh.
    AOrIu,
    Gb,
    /// F1AP, or a MAC log.
    BaseStation,
    /// One phone's own log, which is all one connection.
    PhoneLog,
    /// One that does not tell connections apart, such as Abis.
    #[default]
    Other,
}

impl Interface {
    pub fn is_of_the_core(self) -> bool {
        matches!(self, Self::S1OrNg | Self::AOrIu | Self::Gb)
    }
}

/// How a message travelled: its [`Origin`], and what its carrier adds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Transport {
    pub frame: FrameNumber,
    pub time: Timestamp,
    pub point: CapturePoint,
    pub radio: Radio,
    pub interface: Interface,
    pub direction: Direction,
    /// The access and the PLMN of the UE's location, if the carrier gives it.
    pub access: Option<Access>,
    pub serving: Option<Plmn>,
    /// Whether that is a cell of E-UTRA connected to the 5G core.
    pub is_eutra: bool,
}
