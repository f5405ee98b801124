//! What happened to a stored list, and why.

use std::fmt;

use crate::codec::Plmn;

/// What a message did to one of the UE's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// It holds this message's list.
    Stored,
    /// It holds the list that it held before.
    Kept,
    /// It held a list and holds none now.
    Deleted,
    /// The capture shows no list that it held or holds.
    None,
}

impl Action {
    /// The value of `emerg.stored.*.action`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stored => "stored",
            Self::Kept => "kept",
            Self::Deleted => "deleted",
            Self::None => "none",
        }
    }
}

/// The rule that decided the [`Action`]. Displays as the reason in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The accept has a valid list.
    Sent,
    /// The accept has a valid list, and Release 5 removed numbers that the UE knows anyway.
    SentLessKnown,
    /// No list is held and none came.
    NothingHeld,
    /// The capture ends before the accept shows whether it has a list.
    Cut,
    /// No list came, and the PLMN is the sender.
    SamePlmn,
    /// No list came, and the PLMN is in the sender's country.
    SameCountry,
    /// No list came, and the accept or the list's own accept names no PLMN.
    NoPlmn,
    /// The accept came over non-3GPP access.
    Non3gppAccess,
    /// The UE discards the accept.
    Discarded,
    /// No list came, and the held one is from this PLMN of another country.
    OtherCountry(Plmn),
    /// No list came, and the held one is valid in this other PLMN only.
    OtherPlmn(Plmn),
    /// The UE was switched off.
    SwitchOff,
    /// No list came, and the held one is from a non-public network that the UE has left.
    OtherSnpn,
    /// No list is held, and the UE discards the accept.
    DiscardedAndNothingHeld,
    /// No list is held, and the UE does not take this one over non-3GPP access.
    Non3gppAccessAndNothingHeld,
    /// The UE has no valid SIM.
    NoSim,
}

impl Reason {
    /// What the rule does.
    pub fn action(self) -> Action {
        match self {
            Self::Sent | Self::SentLessKnown => Action::Stored,
            Self::NothingHeld
            | Self::Cut
            | Self::NoSim
            | Self::DiscardedAndNothingHeld
            | Self::Non3gppAccessAndNothingHeld => Action::None,
            Self::OtherCountry(_) | Self::OtherPlmn(_) | Self::OtherSnpn | Self::SwitchOff => {
                Action::Deleted
            }
            Self::SamePlmn
            | Self::SameCountry
            | Self::NoPlmn
            | Self::Non3gppAccess
            | Self::Discarded => Action::Kept,
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sent => "sent in this accept",
            Self::SentLessKnown => {
                "sent in this accept; Release 5 removes the SIM's or device's numbers"
            }
            Self::NothingHeld => "as far as this capture shows",
            Self::Cut => "the capture cut this accept, so what the UE holds is unknown",
            Self::SamePlmn => "no valid list here, and the same PLMN",
            Self::SameCountry => "no valid list here, and the same country",
            Self::NoPlmn => "no valid list here, and no change of PLMN is known",
            Self::Non3gppAccess => "an accept over non-3GPP access leaves it, TS 24.501 5.3.12A.2",
            Self::Non3gppAccessAndNothingHeld => {
                "the UE does not take this list over non-3GPP access, TS 24.501 5.3.12A.2"
            }
            Self::Discarded | Self::DiscardedAndNothingHeld => {
                "the UE discards this accept and stores nothing from it"
            }
            Self::OtherSnpn => "it was valid in another SNPN only",
            Self::NoSim => "a UE without a valid SIM uses no downloaded list, TS 22.101 10.1.1",
            Self::SwitchOff => "switch-off",
            Self::OtherCountry(sender) => {
                return write!(f, "it came from {sender}, in another country");
            }
            Self::OtherPlmn(sender) => return write!(f, "it was valid in {sender} only"),
        })
    }
}
