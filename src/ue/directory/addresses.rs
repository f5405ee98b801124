//! Which UE is behind an IP address: the one that NAS gave it to, or whose IMSI registered from it.

use std::net::IpAddr;

use foldhash::HashMap;

use super::{Directory, UeData, UeId};
use crate::codec::Imsi;
use crate::codec::nas::session::{Address, SessionEvent, SessionId};
use crate::ue::FrameNumber;

#[derive(Clone, Copy, Debug)]
struct Holder {
    /// `None` for an interface identifier that several UEs have, each under a prefix of its own.
    ue: Option<UeId>,
    frame: FrameNumber,
}

#[derive(Debug, Default)]
pub(super) struct Addresses {
    given: HashMap<Address, Holder>,
    /// With the frame of the REGISTER.
    registered: HashMap<IpAddr, (Imsi, FrameNumber)>,
}

impl<T: UeData> Directory<T> {
    pub fn follow_session(&mut self, id: UeId, event: SessionEvent, frame: FrameNumber) {
        let (SessionEvent::Opened(session, _) | SessionEvent::Closed(session)) = event;
        let id = self.resolve(id);
        let new =
            if let SessionEvent::Opened(_, addresses) = event { addresses } else { [None; 2] };
        let holds = |own: &[(SessionId, Address)]| {
            own.iter()
                .filter(|held| held.0 == session)
                .map(|held| held.1)
                .eq(new.into_iter().flatten())
        };
        if !holds(&self.ue(id).addresses) {
            self.release_addresses(id, Some(session));
            let own = &mut self.ue(id).addresses;
            own.reserve_exact(new.iter().flatten().count());
            own.extend(new.into_iter().flatten().map(|address| (session, address)));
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

    /// Follows a detach or a new attach, which leaves the UE no address.
    pub fn detach(&mut self, id: UeId, frame: FrameNumber) {
        self.ue(id).detached_at = Some(frame);
        self.release_addresses(id, None);
    }

    fn release_addresses(&mut self, id: UeId, only: Option<SessionId>) {
        let (id, mut own) = (self.resolve(id), std::mem::take(&mut self.ue(id).addresses));
        let gone: Vec<_> =
            own.extract_if(.., |held| only.is_none_or(|only| held.0 == only)).collect();
        for (_, address) in gone.into_iter().filter(|gone| own.iter().all(|kept| kept.1 != gone.1))
        {
            let holder = self.addresses.given.get(&address).and_then(|holder| holder.ue);
            if holder.is_some_and(|holder| self.resolve(holder) == id) {
                self.addresses.given.remove(&address);
                if let Address::V4(octets) = address {
                    self.addresses.registered.remove(&octets.into());
                }
            }
        }
        self.ue(id).addresses = own;
    }

    pub fn register_from(&mut self, address: IpAddr, imsi: Imsi, frame: FrameNumber) {
        self.addresses.registered.insert(address, (imsi, frame));
    }

    /// The UE that sends from `address`: the one that NAS gave it to, or whose IMSI registered
    /// from it, whichever happened last.
    pub fn behind(&mut self, address: IpAddr) -> Option<UeId> {
        let given = self.addresses.given.get(&match address {
            IpAddr::V4(v4) => Address::V4(v4.octets()),
            IpAddr::V6(v6) => Address::V6(*v6.octets().last_chunk()?),
        });
        let given = given.and_then(|holder| Some((holder.ue?, holder.frame)));
        let registered = self.addresses.registered.get(&address).copied();
        let Some((imsi, frame)) =
            registered.filter(|(_, at)| given.is_none_or(|(_, given)| given <= *at))
        else {
            return given.map(|(ue, _)| ue);
        };
        let subscriber = self.permanent.get(&imsi.into()).copied();
        let holder = given.map(|(ue, _)| ue);
        // Fewer digits may be a telephone number, which says nothing against the holder.
        let contradicts = imsi.to_string().len() >= 14;
        subscriber.filter(|&ue| self.ue(ue).detached_at < Some(frame)).or_else(|| {
            holder.filter(|&ue| !contradicts || self.imsi(ue).is_none_or(|own| own == imsi))
        })
    }
}
