//! Whose message it is. Another UE's list is worse than none, so nothing here guesses.

use super::carriers::{Handle, Tie};
use super::{Carrier, Judge, Side, Who};
use crate::codec::carriers::gsmtap;
use crate::codec::nas::legacy::{Domain, Name, Naming, Tmsi};
use crate::codec::{Direction, Guti, Identity, Imsi};
use crate::ue::session::Session;
use crate::ue::{Node, UeId};

impl Judge<'_> {
    /// Follows a carrier's PDU, whose messages come next.
    pub(super) fn enter(&mut self, carrier: Carrier, octets: &[u8]) {
        let within = self.known.tie;
        self.leave();
        match carrier {
            Carrier::Gsmtap => self.known.device.channel = gsmtap::um_channel(octets),
            // A modem's own log names its RNTIs too.
            Carrier::Mac { .. } if self.origin.side == Side::Gsmtap => {}
            _ => self.known.tie = self.known.carriers.follow(carrier, octets, within.as_ref()),
        }
    }

    pub(super) fn leave(&mut self) {
        // A PDU without a message may name the UE of those to come. On Gb each names its own.
        if let Some(tie) = &self.known.tie
            && (tie.s_tmsi.is_some() || tie.imsi.is_some())
            && !matches!(tie.handle, Handle::Gb(_))
        {
            self.ue();
        }
        (self.known.tie, self.known.device.channel) = (None, None);
    }

    #[inline]
    pub(super) fn handle(&self) -> Handle {
        match &self.known.tie {
            Some(tie) => tie.handle,
            None if self.settings.single_ue => Handle::Device,
            None if self.origin.side == Side::Network || self.known.device.is_several => {
                Handle::Stray
            }
            None => Handle::Device,
        }
    }

    #[inline]
    pub(super) fn session(&mut self) -> &mut Session {
        self.known.carriers.session(self.handle())
    }

    pub(super) fn direction(&self) -> Direction {
        let told = self.known.tie.as_ref().map(|tie| tie.direction);
        told.filter(|&told| told != Direction::Unknown).unwrap_or(self.origin.direction)
    }

    pub(super) fn node(&self) -> Node {
        self.known.tie.as_ref().map_or(Node::ANY, |tie| tie.node)
    }

    /// Whether the message is the one device's, whatever names it gives.
    #[inline]
    pub(super) fn is_on_device(&self) -> bool {
        self.settings.single_ue || self.handle() == Handle::Device
    }

    /// The UE that the message is to or from, unless that would be a guess.
    #[inline]
    pub(super) fn ue(&mut self) -> Option<UeId> {
        if self.is_on_device() {
            return Some(*self.known.device.ue.get_or_insert_with(|| self.known.registry.add()));
        }
        self.connected_ue()
    }

    fn connected_ue(&mut self) -> Option<UeId> {
        let tie = self.known.tie.as_mut()?;
        let (imsi, s_tmsi, tmsi) = (tie.imsi.take(), tie.s_tmsi, tie.tmsi);
        if self.session().ue.is_none() {
            match (s_tmsi, tmsi) {
                (Some(s_tmsi), _) => self.identify(Identity::Temporary(s_tmsi), None),
                (_, Some(tmsi)) => self.identify_tmsi(tmsi, None),
                _ => {}
            }
        }
        imsi.into_iter().for_each(|imsi| self.identify(imsi.into(), None));
        let session = self.known.carriers.session(self.handle());
        Some(*session.ue.get_or_insert_with(|| self.known.registry.add()))
    }

    pub(super) fn who(&mut self, ue: UeId) -> Who {
        Who { ue: self.known.registry.label(ue), imsi: self.known.registry.imsi(ue) }
    }

    /// A SIM trace is the device's.
    pub(super) fn has_card(&mut self, ue: UeId) -> bool {
        let registry = &mut self.known.registry;
        self.known
            .device
            .ue
            .is_some_and(|own| own == ue || registry.resolve(own) == registry.resolve(ue))
    }

    /// Follows the UE naming itself.
    pub(super) fn identify(&mut self, identity: Identity, additional: Option<Guti>) {
        if self.is_on_device() {
            return identity.imsi().into_iter().for_each(|imsi| self.identify_device(imsi));
        }
        if self.known.tie.is_some() {
            let (current, node) = (self.session().ue, self.node());
            let ue = self.known.registry.identify(current, identity, additional, node);
            self.tie_to(ue);
        }
    }

    fn identify_tmsi(&mut self, tmsi: Tmsi, signature: Option<u8>) {
        let current = self.session().ue;
        let ue = self.known.registry.identify_tmsi(current, tmsi, signature);
        self.session().claimed = Some(tmsi.value);
        self.tie_to(ue);
    }

    fn tie_to(&mut self, ue: UeId) {
        let earlier = self.session().ue.replace(ue);
        let registry = &mut self.known.registry;
        match self.known.tie {
            Some(Tie { handle: Handle::Mac(key), .. }) => {
                let is_same = |other| registry.resolve(other) == registry.resolve(ue);
                self.known.carriers.mac.belongs_to(key, ue, is_same);
            }
            // The next PDU with this TLLI must lead to the same UE.
            Some(Tie { tmsi: Some(tmsi), .. }) if earlier != Some(ue) => {
                registry.adopt_tmsi(ue, tmsi)
            }
            _ => {}
        }
    }

    fn identify_device(&mut self, imsi: Imsi) {
        let Some(ue) = self.ue() else { return };
        let registry = &mut self.known.registry;
        match registry.imsi(ue) {
            None => _ = registry.identify(Some(ue), imsi.into(), None, Node::ANY),
            Some(own) if own == imsi => {}
            Some(_) if self.known.device.was_off || self.settings.single_ue => {
                registry.change_sim(ue, imsi)
            }
            Some(_) => self.known.device.is_several = true,
        }
    }

    /// Follows the network giving the UE a GUTI.
    pub(super) fn assign(&mut self, ue: UeId, guti: Guti) {
        if !self.is_on_device() {
            self.known.registry.assign(ue, guti, self.node());
        }
    }

    /// Follows what a message says about the UE's names in 2G and 3G.
    pub(super) fn follow_naming(&mut self, naming: Naming) {
        if let Naming::Claim { name: Some(Name::Imsi(imsi)), .. } = naming {
            return self.identify(imsi.into(), None);
        }
        let Some(tie) = self.known.tie.filter(|_| !self.is_on_device()) else {
            return self.known.device.hear_name(naming);
        };
        let temporary =
            |name| if let Some(Name::Temporary(value)) = name { Some(value) } else { None };
        match naming {
            Naming::Claim { domain, name, area, signature } => {
                if let Some((value, area)) =
                    temporary(name).or(tie.behind_tlli).zip(area.or(tie.area))
                {
                    self.identify_tmsi(Tmsi::new(domain, area, value), signature);
                }
            }
            Naming::Grant { domain, name, area } => {
                let Some(ue) = self.ue() else { return };
                let kept = self.session().claimed.filter(|_| name.is_none());
                match (temporary(name).or(kept), name) {
                    (Some(value), _) => {
                        self.known.registry.assign_tmsi(ue, Tmsi::new(domain, area, value));
                        if let (Handle::Gb(key), Domain::Packet) = (tie.handle, domain) {
                            self.known.carriers.gb.granted(key, value);
                        }
                    }
                    (None, Some(_)) => self.known.registry.withdraw_tmsis(ue, domain),
                    (None, None) => {}
                }
            }
            Naming::Confirmation(domain) => {
                self.ue().into_iter().for_each(|ue| self.known.registry.confirm_tmsi(ue, domain));
            }
        }
    }

    /// Takes note of a UE that has had an accept: it may be the device, or company for it.
    pub(super) fn meet(&mut self, ue: UeId) {
        let handle = self.handle();
        if self.has_card(ue) {
            return;
        }
        if matches!(handle, Handle::Mac(_)) {
            self.tie_to(ue);
        }
        let device = &mut self.known.device;
        if matches!(handle, Handle::Mac(_)) && device.ue.is_none() && !device.has_company {
            (device.ue, device.on_trial) = (Some(ue), true);
            return;
        }
        device.has_company = true;
        device.ue.take_if(|_| std::mem::take(&mut device.on_trial));
    }
}
