//! The record of one message.

use std::collections::BTreeMap;
use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use super::{Call, DECIPHERED, Fact, Finding, List, Step};
use crate::codec::{Network, Nid, Plmn};

/// One message. As JSON it is one line that begins with `{"emerg":`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// What kind of message it is.
    #[serde(rename = "emerg")]
    pub subject: Subject,
    /// The frame that holds it.
    pub frame: u32,
    /// Of an accept, the value of `emerg.message`; of a ciphered message, Wireshark's protocol.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// The PLMN that an accept names, or else the one that its UE is in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plmn: Option<String>,
    /// The lists in wire order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lists: Vec<List>,
    /// The kinds of list that the accept lacks while its UE is known to hold none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub left_without: Vec<String>,
    /// What is wrong with it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
    /// With `plmn`, it names a stand-alone non-public network.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub nid: Option<String>,
    /// The address of the core node that sent an accept.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub node: Option<IpAddr>,
    /// The values of `emerg.support`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub support: Vec<String>,
    /// What a call dials or asks for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub call: Option<Call>,
    /// The value of `emerg.ciphered`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ciphered: Option<String>,
    /// Why a ciphered message could not be read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// Whether this ciphered message is the first answer to a request. It counts as an unread
    /// accept unless a later record settles it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unread: bool,
    /// The frame of an earlier record that is no unread accept after all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub settles: Option<u32>,
    /// The values of `emerg.key_note`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// What it does in attempts and calls.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step>,
    /// What an accept says beside its lists.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub facts: BTreeMap<Fact, Vec<String>>,
    /// The kinds of list that an accept which the UE takes has a place for, and lacks.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lacks: Vec<String>,
    /// The values of `emerg.support` that its system and access have, each with whether it is offered.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub offers: BTreeMap<String, bool>,
    /// The country of `plmn`, as Wireshark names it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub country: Option<String>,
}

impl Record {
    /// A record with nothing in it yet.
    pub fn new(subject: Subject, frame: u32) -> Self {
        Self { subject, frame, ..Self::default() }
    }

    /// The network of `plmn` and `nid`.
    pub fn network(&self) -> Option<Network> {
        let nid = self.nid.as_deref().and_then(Nid::parse);
        Some(Network { plmn: Plmn::parse(self.plmn.as_deref()?)?, nid })
    }

    /// Whether the message was ciphered, and was read.
    pub fn is_deciphered(&self) -> bool {
        self.ciphered.as_deref() == Some(DECIPHERED)
    }
}

/// What a record is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Subject {
    /// One of the six accepts.
    Accept,
    /// A read or write of EF_ECC.
    Sim,
    /// A call to an emergency number or service.
    Call,
    /// A NAS message that could not be examined, because it is ciphered.
    Ciphered,
    /// A NAS message, or an S1AP or NGAP PDU, that the snap length cut before it could be examined.
    Cut,
    /// Any other message that was deciphered, settles an earlier one, or is a step of an attempt.
    #[default]
    Other,
    /// A message that a later pass did not find again, so that nothing can be said about it.
    Lost,
}
