//! The calls of callers that are not tied to a UE. Such a caller is known by its address and the
//! user in From.

use std::net::IpAddr;

use super::dialog::MAX_DIALOGS;
use crate::analysis::calls::{CallId, RecentCalls};
use crate::analysis::recent::Recent;

/// The user under which a call is indexed that may go on anonymously.
pub const ANONYMOUS: &str = "anonymous";

#[derive(Default)]
pub struct Callers {
    by_user: Recent<RecentCalls, MAX_DIALOGS>,
    by_address: Recent<AtAddress, MAX_DIALOGS>,
}

#[derive(Clone, Copy, Default)]
pub struct AtAddress {
    pub calls: RecentCalls,
    /// Whether the address has made an emergency registration, which only a UE does.
    pub is_ue: bool,
}

impl Callers {
    pub fn calls_of(&mut self, address: IpAddr, user: Option<&str>) -> RecentCalls {
        self.by_user.get_mut((address, user)).copied().unwrap_or_default()
    }

    pub fn at(&mut self, address: IpAddr) -> AtAddress {
        self.by_address.get_mut(address).copied().unwrap_or_default()
    }

    pub fn add(&mut self, address: IpAddr, user: Option<&str>, call: CallId, is_ue: bool) {
        let (mut calls, mut here) = (self.calls_of(address, user), self.at(address));
        calls.add(call);
        here.calls.add(call);
        self.by_user.insert((address, user), calls);
        self.by_address.insert(address, AtAddress { is_ue: here.is_ue || is_ue, ..here });
    }
}
