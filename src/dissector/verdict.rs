//! What the first pass concluded about a message: all that its own octets do not tell.

use crate::codec::{AcceptKind, Plmn, Span, System};
use crate::plan::Difference;
use crate::ue::{Change, EccAccess, Source};

/// One is kept for each message, so the rare parts are boxed.
#[derive(Debug)]
pub enum Verdict {
    Accept(Accepted),
    SwitchOff(Holdings),
    Ecc(Box<EccAccess>),
    /// A read or write of EF_ECC that the snap length cut.
    EccCut,
    Call(Box<Call>),
    Ciphered(System),
    /// Too little was captured to tell what it is.
    Cut,
}

/// Arrays are in the order of `ListKind::ALL`.
#[derive(Debug)]
pub struct Accepted {
    pub kind: AcceptKind,
    /// A copy in an ICMP error: it is drawn, but neither judged nor counted.
    pub quoted: bool,
    /// The message's own PLMN, or else the one that its UE is in.
    pub plmn: Option<Plmn>,
    /// `None` if the message cannot be tied to a UE.
    pub holdings: Option<Holdings>,
    pub differences: Option<Box<[Option<Difference>; 3]>>,
    /// The accept could have had the list, has no valid one, and the UE is known to hold none.
    pub left_without: [bool; 3],
}

#[derive(Debug)]
pub struct Holdings {
    pub ue: u32,
    pub changes: [Change; 3],
}

#[derive(Debug)]
pub struct Call {
    pub ue: u32,
    /// The octets of what was dialled or asked for.
    pub span: Span,
    pub target: Target,
}

#[derive(Debug)]
pub enum Target {
    /// A known emergency number in a normal call.
    Number { number: String, sources: Vec<Source> },
    /// An emergency call, and the held numbers that lead to it.
    Services { services: String, candidates: Vec<Box<str>> },
}
