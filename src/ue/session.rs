//! What is known of one signalling connection, whichever carrier it is on.

use super::UeId;
use crate::codec::nas::legacy::Area;
use crate::codec::{Access, Plmn, System};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Session {
    pub ue: Option<UeId>,
    /// Whether it has carried a message behind a security header.
    pub protected: bool,
    /// Whether it has just been opened, and has carried no NAS message yet.
    pub fresh: bool,
    /// Where the UE is, as far as the carrier has told.
    pub access: Option<Access>,
    pub serving: Option<Plmn>,
    pub area: Option<Area>,
    /// The TMSI or P-TMSI by which the UE has named itself.
    pub claimed: Option<u32>,
    pub request: Option<Request>,
}

/// A request that no accept or reject has been read for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    /// `None` before EPS.
    pub system: Option<System>,
    /// The PLMN that the UE comes from.
    pub from: Option<Plmn>,
    pub hidden_answer: Option<HiddenAnswer>,
}

/// Ciphered messages have answered a request, and could not be read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HiddenAnswer {
    /// Of the first.
    pub frame: u32,
    /// Of the latest one's body.
    pub length: u16,
    /// Whether the UE was starting up. That ends here, unless the answer is read after all.
    pub was_starting: bool,
}
