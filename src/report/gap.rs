//! A gap: something that may have been an accept, and was not examined. As JSON, a [`Gap`] is a
//! line of `tshark -q -z emerg,gaps`.

use serde::{Deserialize, Serialize};

use crate::codec::carriers::gsmtap;
use crate::codec::{Imsi, System};
use crate::security::DecipherFailure;
use crate::ue::FrameNumber;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Gap {
    #[serde(rename = "emerg_gap")]
    pub cause: GapCause,
    pub frame: FrameNumber,
    pub hides: Hides,
    pub imsi: Option<Imsi>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum GapCause {
    Ciphered(System, DecipherFailure),
    /// The snap length cut a message before it could be examined.
    CutMessage,
    /// The snap length cut an accept. The part before the cut was examined.
    CutAccept,
    /// A registration went on as if it were accepted, and the capture has no answer.
    Missing,
    /// Nothing decodes this link type: a user link type's number, or `None` for any other.
    LinkType(Option<u16>),
    /// A request that nothing followed.
    Unanswered,
    /// A UE's IP packets are ciphered, and calls may be among them. One for each pair of addresses.
    Esp,
    /// SIP is under TLS, and calls may be in it. One for each pair of addresses.
    Tls,
    /// The answer to a request is under the ciphering of GPRS.
    GprsCiphered,
    /// The capture has some fragments of an SCTP message, but not all.
    Fragment,
    /// The capture has the whole message, but Wireshark did not dissect it.
    Undissected,
    /// Nothing reads GSMTAP of this type, which may hold NAS. One for each type.
    Gsmtap(gsmtap::Type),
}

/// What a gap may hide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Hides {
    /// An accept, which counts as unread.
    Accept,
    PossibleAccept,
    /// A message that cannot be an accept, such as one in the uplink.
    NoAccept,
}

impl Gap {
    /// Whether the gap is reported. A message that cannot be an accept is only counted.
    pub fn is_reported(&self) -> bool {
        self.hides != Hides::NoAccept
            || matches!(self.cause, GapCause::Unanswered | GapCause::Esp | GapCause::Tls)
    }
}

impl GapCause {
    /// Whether healthy traffic also opens a gap of this cause, which the next frames then close.
    pub fn is_provisional(self) -> bool {
        matches!(self, Self::Unanswered | Self::Fragment)
    }

    /// The value of `emerg.gap`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ciphered(_, DecipherFailure::Cut) | Self::CutMessage | Self::CutAccept => "cut",
            Self::Ciphered(_, failure) => failure.name(),
            Self::Missing => "missing",
            Self::LinkType(_) => "link-type",
            Self::Unanswered => "unanswered",
            Self::Esp => "esp",
            Self::Tls => "tls",
            Self::GprsCiphered => "unsupported",
            Self::Fragment => "fragment",
            Self::Undissected | Self::Gsmtap(_) => "undissected",
        }
    }

    pub fn words(self) -> String {
        match self {
            Self::Ciphered(_, failure) => failure.cause(),
            Self::CutMessage => "the snap length cut a message".into(),
            Self::CutAccept => "the snap length cut an accept before its end".into(),
            Self::Missing => "a registration went on, but its accept is not in the capture".into(),
            Self::LinkType(Some(number)) => format!("nothing decodes link type {number}"),
            Self::LinkType(None) => "this tshark decodes nothing of the link type".into(),
            Self::Unanswered => "the capture shows a request and no answer".into(),
            Self::GprsCiphered => "the ciphering of GPRS hides the answer to a request".into(),
            Self::Fragment => "a fragment of an SCTP message is not in the capture".into(),
            Self::Undissected => "Wireshark did not dissect a message".into(),
            Self::Gsmtap(gsmtap::Type { version, number }) => {
                format!(
                    "type {number:#x} of GSMTAP version {version} may hold NAS, and is not decoded"
                )
            }
            Self::Tls => "SIP is sent under TLS, so calls may be hidden".into(),
            Self::Esp => "a UE sends ciphered ESP, so calls may be hidden".into(),
        }
    }

    /// The cause and the remedy. `key_file` says how the reader can give a key file.
    pub fn explain(self, key_file: &str) -> String {
        let remedy = match self {
            Self::Ciphered(_, failure) => return failure.explain(key_file),
            Self::CutMessage | Self::CutAccept => "capture with a larger snap length",
            Self::Missing => {
                "frames were dropped, the capture ended, or the radio's ciphering hides it, so \
                 capture again, on the core's side"
            }
            Self::LinkType(Some(number)) => &format!(
                "name its protocol, here s1ap, with \
                 -o 'uat:user_dlts:\"User {} (DLT={number})\",\"s1ap\",\"0\",\"\",\"0\",\"\"'",
                number.saturating_sub(147)
            ),
            Self::LinkType(None) => "convert the capture, or try a newer tshark",
            Self::Unanswered => "the network may have ignored it, or the capture ended too soon",
            Self::Fragment => "frames were dropped or filtered out, so capture again",
            Self::Undissected => {
                "if two test runs reuse SCTP's TSNs, add -o sctp.tsn_analysis:FALSE; if a frame has \
                 hundreds of messages, add -o gui.max_tree_depth:5000"
            }
            Self::Gsmtap(_) => "log only the layers of NAS and RRC, or add a dissector for it",
            Self::GprsCiphered => "have the SGSN choose GEA0",
            Self::Tls => "give Wireshark the secrets with -o tls.keylog_file:FILE",
            Self::Esp => "have the P-CSCF choose null encryption, or capture behind it",
        };
        format!("{}; {remedy}", self.words())
    }
}
