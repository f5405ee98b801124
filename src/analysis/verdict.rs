//! The conclusions about a message that its own octets do not give.

use std::num::NonZeroU32;

use super::{CallEvent, UeLabel};
use crate::analysis::history::Difference;
use crate::codec::list::PerList;
use crate::codec::nas::support::RadioAccess;
use crate::codec::{AcceptKind, Direction, Network, Span, System};
use crate::report::Reject;
use crate::security::{DecipherFailure, OpSwap};
use crate::ue::{Change, EccAccess, FrameNumber, Source};

/// The conclusions about one message. One is kept for every message, so the large parts are boxed.
#[derive(Debug)]
pub struct Verdict {
    pub subject: Subject,
    /// The plaintext, if the message was deciphered. Offsets then count from its start.
    pub plaintext: Option<Box<Plaintext>>,
    /// The length of the security header. Without `plaintext`, offsets count from its end.
    pub header: u8,
    /// The frame of a ciphered answer that is no unread accept after all.
    pub settles: Option<NonZeroU32>,
    /// Its effects on calls.
    pub call_events: Box<[CallEvent]>,
    /// Its UE. It is set for a message that affects lists or calls, and with `show_ue` for any
    /// message.
    pub ue: Option<UeLabel>,
}

impl Verdict {
    pub fn only_names_its_ue(&self) -> bool {
        matches!(self.subject, Subject::Other)
            && self.plaintext.is_none()
            && self.call_events.is_empty()
    }

    pub fn accepted(&mut self) -> Option<&mut Accepted> {
        if let Subject::Accept(accepted) = &mut self.subject { Some(accepted) } else { None }
    }
}

impl From<Subject> for Verdict {
    fn from(subject: Subject) -> Self {
        Self {
            subject,
            plaintext: None,
            header: 0,
            settles: None,
            call_events: Box::default(),
            ue: None,
        }
    }
}

/// What the message is.
#[derive(Debug)]
pub enum Subject {
    Accept(Box<Accepted>),
    /// A switch-off, with what became of the lists.
    SwitchOff(Box<PerList<Change>>),
    Ecc(Box<EccAccess>),
    /// A read or write of EF_ECC that the snap length cut.
    EccCut,
    Call(Box<Dialling>),
    /// It is only counted, since Wireshark shows all that it says.
    Reject(Reject),
    /// A copy of the message in this frame.
    Copy(FrameNumber),
    Ciphered(Ciphered),
    /// Too little was captured to tell what it is.
    Cut,
    /// A message that has no bearing on the lists.
    Other,
}

#[derive(Debug)]
pub struct Plaintext {
    pub system: System,
    pub direction: Direction,
    pub octets: Box<[u8]>,
}

/// A ciphered message that cannot be read.
#[derive(Debug)]
pub struct Ciphered {
    pub system: System,
    pub failure: DecipherFailure,
    /// Whether it is the first ciphered answer to a request, and so counts as its accept.
    pub unread: bool,
}

#[derive(Debug)]
pub struct Accepted {
    pub kind: AcceptKind,
    /// The network that it registers the UE in or, if it names none, that the UE is in.
    pub network: Option<Network>,
    /// What became of the UE's lists. `None` if the message cannot be tied to a UE.
    pub stored: Option<PerList<Change>>,
    /// Where a list differs from the network's previous one.
    pub differences: Option<Box<PerList<Option<Difference>>>>,
    /// For each list: the accept could have had it, has no valid one, and the UE is known to hold
    /// none.
    pub left_without: PerList<bool>,
    /// The inputs of its route, if it is of 4G or 5G and they are known.
    pub access: Option<RadioAccess>,
    pub is_cs_attached: Option<bool>,
    /// The UE is attached or registered for emergency service alone.
    pub is_for_emergency: bool,
    /// The frame of the previous accept, if that offered emergency service and this update offers none.
    pub withdraws_support_of: Option<std::num::NonZeroU32>,
    /// Why the UE discards it for its protection.
    pub discard: Option<Discard>,
    /// Its key fitted only with OP and OPc exchanged.
    pub op_swap: Option<OpSwap>,
    /// A key has verified its MAC.
    pub verified: bool,
    /// It is from a modem's log, so stale octets may follow it.
    pub logged: bool,
    /// Its frame's source is a node of the core network.
    pub from_core: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Discard {
    Unprotected,
    WrongMac,
    Unciphered,
    /// The message in this frame had the same COUNT.
    ReusedCount(FrameNumber),
}

#[derive(Debug)]
pub struct Dialling {
    /// The octets of what was dialled or asked for.
    pub span: Span,
    pub target: Target,
}

#[derive(Debug)]
pub enum Target {
    /// An emergency number. `sources` says how the caller knows it. They are empty unless the caller
    /// is a UE that should have made an emergency call.
    Number { number: Box<str>, sources: Box<[Source]> },
    /// Any other user, in an INVITE whose priority marks an emergency.
    Prioritised { user: Box<str> },
    /// An emergency call.
    Services {
        services: Box<str>,
        /// The held numbers that lead to it.
        candidates: Box<[Box<str>]>,
        /// No held number leads to it, though the UE's lists are known.
        unexplained: bool,
        /// It is an eCall with a further category.
        mixed_ecall: bool,
        /// Whether it is a test call (RFC 6881 15).
        is_test: bool,
        /// Whether the Request-URI is only a near miss of a service URN.
        is_malformed: bool,
    },
}
