//! The record of one message.

use std::collections::BTreeMap;
use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use super::{Attempt, Call, Facts, Finding, List, Reject};
use crate::codec::list::ListKind;
use crate::codec::{AcceptKind, Network, Nid, Plmn, Support, System};

/// The value of `emerg.ciphered` for a message that was read.
pub const DECIPHERED: &str = "deciphered";

/// One message. docs/fields.md describes its keys in JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    #[serde(rename = "emerg")]
    pub subject: Subject,
    pub frame: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<MessageKind>,
    /// The PLMN that an accept names, or else the one that its UE is in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plmn: Option<Plmn>,
    /// The lists in wire order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lists: Vec<List>,
    /// The kinds of list that the accept lacks while its UE is known to hold none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub left_without: Vec<ListKind>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nid: Option<Nid>,
    /// The address of the core node that sent an accept.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node: Option<IpAddr>,
    /// The values of `emerg.support`, which `facts` has too.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub support: Vec<Support>,
    /// What a call dials or asks for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub call: Option<Call>,
    /// The request for emergency service that the message belongs to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attempt: Option<Attempt>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reject: Option<Reject>,
    /// The value of `emerg.ciphered`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ciphered: Option<String>,
    /// Why a ciphered message could not be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// Whether this ciphered message is the first answer to a request. It counts as an unread
    /// accept unless a later record settles it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unread: bool,
    /// The frame of an earlier record that is no unread accept after all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub settles: Option<u32>,
    /// The values of `emerg.key_note`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    #[serde(skip_serializing_if = "Facts::is_empty")]
    pub facts: Facts,
    /// The kinds of list that an accept which the UE takes has a place for, and lacks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lacks: Vec<ListKind>,
    /// Each kind of support that the accept's system and access have, and whether it is offered.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub offers: BTreeMap<Support, bool>,
    /// The country of `plmn`, as Wireshark names it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub country: Option<String>,
}

impl Record {
    pub fn new(subject: Subject, frame: u32) -> Self {
        Self { subject, frame, ..Self::default() }
    }

    pub fn network(&self) -> Option<Network> {
        Some(Network { plmn: self.plmn?, nid: self.nid })
    }

    pub fn is_deciphered(&self) -> bool {
        self.ciphered.as_deref() == Some(DECIPHERED)
    }
}

/// What a record is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Subject {
    Accept,
    /// A read or write of EF_ECC.
    Sim,
    /// A call to an emergency number or service.
    Call,
    /// System information that has a finding.
    Cell,
    /// A NAS message that could not be examined, because it is ciphered.
    Ciphered,
    /// A NAS message, or an S1AP or NGAP PDU, that the snap length cut before it could be examined.
    Cut,
    /// Any other message that was deciphered, settles an earlier one, is a reject, or has a finding.
    #[default]
    Other,
    /// A message that a later pass did not find again, so that nothing can be said about it.
    Lost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MessageKind {
    Accept(AcceptKind),
    /// A message of this system that stays ciphered.
    Ciphered(System),
    /// A list that was pasted without its accept.
    List,
    /// A modem's answer to `AT+CEN?`.
    Modem,
}

impl MessageKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Accept(kind) => kind.name(),
            Self::Ciphered(system) => nas_protocol(system),
            Self::List => "list",
            Self::Modem => "modem",
        }
    }

    pub(super) fn from_name(name: &str) -> Option<Self> {
        let accepts = AcceptKind::ALL.map(Self::Accept).into_iter();
        let ciphered = [System::Eps, System::FiveGs].map(Self::Ciphered);
        accepts.chain(ciphered).chain([Self::List, Self::Modem]).find(|kind| kind.name() == name)
    }
}

/// Wireshark's protocol for a system's NAS.
pub fn nas_protocol(system: System) -> &'static str {
    if system == System::Eps { "nas-eps" } else { "nas-5gs" }
}
