//! Which UE is behind an IP address: the one that NAS gave it to, or whose IMSI registered from it.

use std::net::IpAddr;

use super::Directory;
use super::indexes::{Holder, Lease};
use crate::analysis::UeId;
use crate::codec::nas::message::{Address, SessionId};
use crate::codec::{Access, Imsi};
use crate::ue::FrameNumber;

impl Directory {
    /// Sets the addresses of a session. A session that has ended has none.
    pub fn follow_session(
        &mut self,
        id: UeId,
        session: SessionId,
        new: [Option<Address>; 2],
        access: Access,
        frame: FrameNumber,
    ) {
        let id = self.resolve(id);
        let held = self.ue(id).addresses.iter_mut().filter(|lease| lease.session == session);
        let held = held.map(|lease| {
            lease.access = access;
            lease.address
        });
        if !held.eq(new.into_iter().flatten()) {
            self.release_addresses(id, |lease| lease.session == session);
            let leases = &mut self.ue(id).addresses;
            leases.reserve_exact(new.iter().flatten().count());
            leases.extend(new.into_iter().flatten().map(|address| Lease {
                session,
                access,
                address,
            }));
        }
        for address in new.into_iter().flatten() {
            let shared = matches!(address, Address::V6(_))
                && self.addresses.given.get(&address).copied().is_some_and(|earlier| {
                    earlier.ue.is_none_or(|earlier| self.resolve(earlier) != id)
                });
            self.addresses
                .given
                .insert(address, Holder { ue: Some(id).filter(|_| !shared), frame });
        }
    }

    /// Follows a detach or a new attach, which ends the sessions over one access or over both
    /// (TS 24.501 5.5.2.2.3).
    pub fn detach(&mut self, id: UeId, access: Option<Access>, frame: FrameNumber) {
        if access != Some(Access::Non3gpp) {
            self.ue(id).detached_at = Some(frame);
        }
        self.release_addresses(id, |lease| access.is_none_or(|access| lease.access == access));
    }

    fn release_addresses(&mut self, id: UeId, ends: impl Fn(&Lease) -> bool) {
        let (id, mut leases) = (self.resolve(id), std::mem::take(&mut self.ue(id).addresses));
        let gone =
            Vec::from_iter(leases.extract_if(.., |lease| ends(lease)).map(|lease| lease.address));
        for address in
            gone.into_iter().filter(|&gone| leases.iter().all(|kept| kept.address != gone))
        {
            let holder = self.addresses.given.get(&address).and_then(|holder| holder.ue);
            if holder.is_some_and(|holder| self.resolve(holder) == id) {
                self.addresses.given.remove(&address);
                if let Address::V4(octets) = address {
                    self.addresses.registered.remove(&octets.into());
                }
            }
        }
        self.ue(id).addresses = leases;
    }

    pub fn register_from(&mut self, address: IpAddr, imsi: Imsi, frame: FrameNumber) {
        self.addresses.registered.insert(address, (imsi, frame));
    }

    /// The UE that sends from `address`: the one that NAS gave it to, or whose IMSI registered
    /// from it, whichever happened last. `in_tunnel` is true within GTP-U.
    pub fn behind(&mut self, address: IpAddr, in_tunnel: bool) -> Option<UeId> {
        let given = as_given(address, in_tunnel).and_then(|given| self.addresses.given.get(&given));
        let given = given.and_then(|holder| Some((holder.ue?, holder.frame)));
        let registered = self.addresses.registered.get(&address).copied();
        let Some((imsi, frame)) =
            registered.filter(|(_, at)| given.is_none_or(|(_, given)| given <= *at))
        else {
            return given.map(|(ue, _)| ue);
        };
        let subscriber = self.permanent.get(&imsi.into()).copied();
        let holder = given.map(|(ue, _)| ue);
        // An identity with fewer digits may be a telephone number, and then does not contradict the
        // holder.
        let contradicts = imsi.to_string().len() >= 14;
        subscriber.filter(|&ue| self.ue(ue).detached_at < Some(frame)).or_else(|| {
            holder.filter(|&ue| !contradicts || self.imsi(ue).is_none_or(|known| known == imsi))
        })
    }
}

/// The part of `address` that NAS gives a UE, if that can tell a UE from other hosts.
///
/// For IPv6 that is only the interface identifier. Servers have small identifiers such as `::1`
/// too, so small ones count only inside a user-plane tunnel.
fn as_given(address: IpAddr, in_tunnel: bool) -> Option<Address> {
    match address {
        IpAddr::V4(v4) => Some(Address::V4(v4.octets())),
        IpAddr::V6(v6) => {
            let identifier = v6.to_bits() as u64;
            let is_distinctive = identifier > u32::MAX.into();
            let has_prefix = v6.to_bits() >> 64 != 0;
            (has_prefix && (in_tunnel || is_distinctive))
                .then_some(Address::V6(identifier.to_be_bytes()))
        }
    }
}
