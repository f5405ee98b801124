//! The tables that lead from an IP address or a TMSI to a UE.

use std::net::IpAddr;

use foldhash::HashMap;

use crate::analysis::UeId;
use crate::codec::nas::legacy::{Area, Domain, Tmsi};
use crate::codec::nas::message::{Address, SessionId};
use crate::codec::{Access, Imsi};
use crate::ue::FrameNumber;

#[derive(Clone, Copy, Debug)]
pub struct Holder {
    /// `None` for an interface identifier that several UEs have, each under a prefix of its own.
    pub ue: Option<UeId>,
    pub frame: FrameNumber,
}

/// An address of a UE, and the session that it came with.
#[derive(Clone, Copy, Debug)]
pub struct Lease {
    pub session: SessionId,
    pub access: Access,
    pub address: Address,
}

#[derive(Debug, Default)]
pub struct Addresses {
    pub given: HashMap<Address, Holder>,
    /// With the frame of the REGISTER.
    pub registered: HashMap<IpAddr, (Imsi, FrameNumber)>,
}

/// Domain, LAC and value.
type Key = (Domain, u16, u32);

#[derive(Debug, Default)]
pub struct Tmsis(pub HashMap<Key, Vec<(Area, UeId)>>);

pub fn key(tmsi: Tmsi) -> Key {
    (tmsi.domain, tmsi.area.lac, tmsi.value)
}

impl Tmsis {
    pub fn holders(&self, tmsi: Tmsi) -> impl Iterator<Item = UeId> {
        let alike = self.0.get(&key(tmsi)).into_iter().flatten();
        alike.filter(move |(area, _)| area.agrees_with(tmsi.area)).map(|&(_, holder)| holder)
    }

    /// The holder, if only one fits.
    pub fn find(&self, tmsi: Tmsi) -> Option<UeId> {
        let mut holders = self.holders(tmsi);
        holders.next().filter(|&first| holders.all(|other| other == first))
    }
}
