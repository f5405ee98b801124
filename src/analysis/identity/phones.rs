//! One phone or many: whether messages that no carrier ties to a connection are all one phone's.

use crate::analysis::UeId;
use crate::codec::carriers::gsmtap::Channel;
use crate::codec::nas::legacy::{Domain, MobileIdentity, TmsiAllocation, TmsiClaim};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phones {
    #[default]
    NoneYet,
    /// A MAC log has shown one UE. It may be that phone's own log, or a base station's.
    Undecided(UeId),
    /// The capture is this phone's log.
    OnePhone(UeId),
    /// The network's side shows UEs. There may be one phone's log beside them.
    WithNetworkUes(Option<UeId>),
    /// The log has shown several phones, as a receiver's does, so its messages are tied to none.
    Many,
}

impl Phones {
    /// The phone whose log it is. A SIM trace is that phone's.
    pub fn logged(self) -> Option<UeId> {
        if let Self::WithNetworkUes(ue) = self { ue } else { self.only() }
    }

    /// The phone whose log it is, if the capture shows no other UE.
    pub fn only(self) -> Option<UeId> {
        if let Self::Undecided(ue) | Self::OnePhone(ue) = self { Some(ue) } else { None }
    }

    /// The phone that a message of the log belongs to. `new` creates it for the first message.
    pub fn on_logged_message(&mut self, new: impl FnOnce() -> UeId) -> Option<UeId> {
        match self {
            Self::NoneYet => *self = Self::OnePhone(new()),
            Self::WithNetworkUes(ue @ None) => *ue = Some(new()),
            Self::Undecided(_) | Self::OnePhone(_) | Self::WithNetworkUes(Some(_)) | Self::Many => {
            }
        }
        self.logged()
    }

    /// Follows an accept in a MAC log, to another UE than the logged one.
    pub fn on_mac_accept(&mut self, ue: UeId) {
        match self {
            Self::NoneYet => *self = Self::Undecided(ue),
            _ => self.on_network_accept(),
        }
    }

    /// Follows an accept on a connection of the network's side.
    pub fn on_network_accept(&mut self) {
        match *self {
            Self::NoneYet | Self::Undecided(_) => *self = Self::WithNetworkUes(None),
            Self::OnePhone(ue) => *self = Self::WithNetworkUes(Some(ue)),
            Self::WithNetworkUes(_) | Self::Many => {}
        }
    }
}

/// The signs that a log of the GSM air interface is a receiver's, which hears every phone of a cell.
#[derive(Debug, Default)]
pub struct GsmAir {
    /// The channel of the current frame, and the channel of the last location update.
    channel: Option<Channel>,
    updating_on: Option<Channel>,
    /// The phone's newest TMSI, and the one before.
    tmsis: [Option<u32>; 2],
}

impl GsmAir {
    pub fn on_channel(&mut self, channel: Option<Channel>) {
        self.channel = channel;
    }

    /// Whether a phone has used a TMSI that this one was not given.
    pub fn hears_foreign_tmsi(&mut self, claim: TmsiClaim) -> bool {
        let (Domain::Circuit, Some(tmsi)) = (claim.domain, claim.value) else { return false };
        let known = std::mem::replace(&mut self.tmsis, [Some(tmsi), None]);
        self.channel.is_some() && known[0].is_some() && !known.contains(&Some(tmsi))
    }

    pub fn on_tmsi_allocation(&mut self, allocation: TmsiAllocation) {
        if let (Domain::Circuit, Some(MobileIdentity::Temporary(tmsi))) =
            (allocation.domain, allocation.name)
        {
            self.tmsis = [Some(tmsi), self.tmsis[0]];
        }
    }

    /// Follows a location update's request or accept. Tells whether it is on another channel than
    /// the last: one phone gets its accept on the channel of its request.
    pub fn hears_update_elsewhere(&mut self) -> bool {
        let last = std::mem::replace(&mut self.updating_on, self.channel);
        last.zip(self.channel).is_some_and(|(last, now)| last != now)
    }
}
