//! What a capture showed, one record a message: the lines of `tshark -q -z emerg,records`.
//!
//! The plugin's statistics and `emerg-check` both count these.
#![forbid(unsafe_code)]

mod call_record;
mod fact;
mod step;

use std::collections::BTreeMap;
use std::fmt::{self, Display, Write};
use std::net::IpAddr;
use std::ops::Range;

pub use call_record::{
    CallRecord, CallResult, CallStep, Domain, FAILURE_PREFIX, FAILURES_ARGUMENT, RESULTS_ARGUMENT,
    Side, Timestamp, TryRecord,
};
pub use fact::Fact;
use serde::{Deserialize, Serialize};
pub use step::{Asked, Attempt, Outcome, Request, Step};

use crate::codec::list::ListKind;
use crate::codec::{Category, FindingKind, Listed, Network, Nid, Plmn, SOS, Service, System};

/// The argument of tshark's `-z` that prints the records.
pub const ARGUMENT: &str = "emerg,records";
/// The one that prints the [`Contents`] at the end.
pub const CONTENTS_ARGUMENT: &str = "emerg,contents";
pub(crate) const DECIPHERED: &str = "deciphered";

/// One message. As JSON it is one line that begins with `{"emerg":`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// What kind of message it is.
    #[serde(rename = "emerg")]
    pub subject: Subject,
    /// The frame that holds it.
    pub frame: u32,
    /// Of an accept, the value of `emerg.message`; of a ciphered message, the host's protocol.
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

/// A call in a record.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Call {
    /// The value of `emerg.call.number`.
    pub number: Option<String>,
    /// The value of `emerg.call.services`.
    pub services: Option<String>,
    /// Whether it has `emerg.call.unexplained`.
    pub unexplained: bool,
    /// Whether it is a call to `urn:service:test.sos`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub test: bool,
}

/// What a whole capture holds. As JSON it is one line that begins with `{"emerg_contents":`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contents {
    /// Its main protocols by filter name, the commonest first.
    #[serde(rename = "emerg_contents")]
    pub protocols: Vec<String>,
    /// Its link types that nothing decodes: a user link type's number, or 0 for any other.
    pub undecoded: Vec<u16>,
    /// How many frames were not dissected, because they cannot matter.
    #[serde(default)]
    pub skipped: u64,
    /// How many packets were taken for copies of earlier ones.
    #[serde(default)]
    pub copies: u64,
    /// The earliest and the latest time of a frame.
    #[serde(default)]
    pub period: Option<(Timestamp, Timestamp)>,
    /// The version of the Wireshark that has read it.
    #[serde(default)]
    pub wireshark: Option<String>,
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

/// A list in a record.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct List {
    /// `local`, `extended`, `country-specific` or `ecc`.
    pub kind: String,
    /// Whether a UE takes it.
    pub valid: bool,
    /// Its whole entries.
    pub entries: Vec<Entry>,
}

impl List {
    /// A list of these entries.
    pub fn new(kind: &str, valid: bool, entries: impl IntoIterator<Item = Listed>) -> Self {
        Self { kind: kind.into(), valid, entries: entries.into_iter().map(Entry::from).collect() }
    }
}

/// An entry in a record.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// The number.
    pub number: String,
    /// The right-hand side of `emerg.entry`.
    pub services: String,
    /// The service URN, where one is determined.
    pub urn: Option<String>,
}

impl From<Listed> for Entry {
    fn from(Listed { number, service }: Listed) -> Self {
        Self { number: number.into(), services: service.to_string(), urn: service.urn() }
    }
}

impl Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.number, self.services)
    }
}

impl Entry {
    /// The entry that this was made from, in a list of this kind.
    pub fn listed(&self, kind: ListKind) -> Listed {
        let service = match (kind, self.urn.as_deref()) {
            (ListKind::Local, _) | (_, Some(SOS)) => {
                let named = self.services.split('+').filter_map(Category::from_name);
                Service::Category(named.fold(Category::DEFAULT, |sum, one| sum | one))
            }
            (_, Some(_)) => Service::Urn(self.services.as_str().into()),
            (_, None) => Service::Invalid(self.services.as_str().into()),
        };
        Listed { number: self.number.as_str().into(), service }
    }
}

/// A finding in a record.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The NAME in `emerg.finding.NAME`.
    pub name: String,
    /// `note`, `warning` or `error`.
    pub severity: String,
    /// The expert item's text.
    pub text: String,
    /// Where the text names another frame.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mention: Option<Mention>,
}

/// The words `frame N` in a finding's text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mention {
    /// The frame.
    pub frame: u32,
    /// The octets of the text that name it.
    pub words: Range<usize>,
}

impl Mention {
    /// Appends the frame's name to `text`, and then `rest`.
    pub(crate) fn append(text: &mut String, frame: u32, rest: &str) -> Self {
        let start = text.len();
        *text += &format!("frame {frame}{rest}");
        Self { frame, words: start..text.len() - rest.len() }
    }
}

impl Finding {
    /// A finding of this kind.
    pub fn new(kind: FindingKind, text: String) -> Self {
        Self {
            name: kind.name().into(),
            severity: kind.severity().name().into(),
            text,
            mention: None,
        }
    }

    /// `None` for one of a later release.
    pub fn kind(&self) -> Option<FindingKind> {
        FindingKind::from_name(&self.name)
    }

    /// Makes the text call the frame that it mentions by another name.
    pub fn rename_frame(&mut self, name: impl FnOnce(u32) -> String) {
        if let Some(Mention { frame, words }) = self.mention.take()
            && self.text.get(words.clone()).is_some()
        {
            self.text.replace_range(words, &name(frame));
        }
    }
}

/// Text from a capture, with control characters spelled out: they would break its line, a terminal
/// would obey them, and XML forbids them.
#[derive(Clone, Copy, Debug)]
pub struct Escaped<T>(pub T);

impl<T: Display> Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_string().chars().try_for_each(|symbol| {
            match symbol.is_control() || matches!(symbol, '\u{fffe}' | '\u{ffff}') {
                true => symbol.escape_default().fmt(f),
                false => f.write_char(symbol),
            }
        })
    }
}

/// The host's protocol for a system's NAS.
pub(crate) fn nas_protocol(system: System) -> &'static str {
    if system == System::Eps { "nas-eps" } else { "nas-5gs" }
}
