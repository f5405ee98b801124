//! The temporary identities of 2G and 3G, each within its area.

use super::indexes::key;
use super::{Directory, MAX_ALIKE};
use crate::analysis::UeId;
use crate::codec::nas::legacy::{Domain, Tmsi};

impl Directory {
    /// The UE that sent `tmsi`. `current` is the UE that the connection had so far. The first octet
    /// of a P-TMSI signature lets a P-TMSI be traced to the GUTI that it was mapped from.
    pub fn identify_tmsi(
        &mut self,
        current: Option<UeId>,
        tmsi: Tmsi,
        signature: Option<u8>,
    ) -> UeId {
        let found = self.tmsis.find(tmsi);
        let owner = found.or_else(|| {
            let mut holders = tmsi.origins(signature?).filter_map(|guti| self.holder(guti));
            holders.next().filter(|_| holders.next().is_none())
        });
        let id = self.join(current, owner);
        let [newest, _] = *self.tmsis_of(id, tmsi.domain);
        match newest {
            Some(newest) if found.is_some() && key(newest) == key(tmsi) => {
                self.confirm_tmsi(id, tmsi.domain)
            }
            // A TMSI from before the capture links the UE's connections until it gets a new one.
            None if found.is_none() && self.tmsis.holders(tmsi).next().is_none() => {
                self.assign_tmsi(id, tmsi)
            }
            _ => {}
        }
        id
    }

    /// Follows the network giving the UE a TMSI, which its earlier holder thereby loses.
    pub fn assign_tmsi(&mut self, id: UeId, tmsi: Tmsi) {
        self.remember_tmsi(id, tmsi);
        let holders = self.tmsis.0.entry(key(tmsi)).or_insert_with(|| Vec::with_capacity(1));
        holders.retain(|(area, _)| !area.agrees_with(tmsi.area));
        holders.truncate(MAX_ALIKE - 1);
        holders.insert(0, (tmsi.area, id));
    }

    /// Follows the UE using a TMSI that was not known to be its own.
    pub fn adopt_tmsi(&mut self, id: UeId, tmsi: Tmsi) {
        if self.tmsis.find(tmsi).is_none_or(|holder| self.resolve(holder) != self.resolve(id)) {
            self.assign_tmsi(id, tmsi);
        }
    }

    /// Follows the UE confirming its newest TMSI: the one before is free (TS 24.008 4.3.1).
    pub fn confirm_tmsi(&mut self, id: UeId, domain: Domain) {
        if let Some(old) = self.ue(id).tmsis.as_mut().and_then(|all| all[domain as usize][1].take())
        {
            self.release_tmsi(id, old);
        }
    }

    /// Follows the network taking the UE's TMSI away (TS 24.008 4.4.4.6).
    pub fn withdraw_tmsis(&mut self, id: UeId, domain: Domain) {
        for old in std::mem::take(self.tmsis_of(id, domain)).into_iter().flatten() {
            self.release_tmsi(id, old);
        }
    }

    fn tmsis_of(&mut self, id: UeId, domain: Domain) -> &mut [Option<Tmsi>; 2] {
        &mut self.ue(id).tmsis.get_or_insert_default()[domain as usize]
    }

    pub(super) fn remember_tmsi(&mut self, id: UeId, tmsi: Tmsi) {
        let held = self.tmsis_of(id, tmsi.domain);
        if held[0] != Some(tmsi) {
            let [_, oldest] = std::mem::replace(held, [Some(tmsi), held[0]]);
            if let Some(oldest) = oldest.filter(|&oldest| oldest != tmsi) {
                self.release_tmsi(id, oldest);
            }
        }
    }

    fn release_tmsi(&mut self, id: UeId, tmsi: Tmsi) {
        let Some(mut holders) = self.tmsis.0.remove(&key(tmsi)) else { return };
        let id = self.resolve(id);
        holders.retain(|&(area, holder)| area != tmsi.area || self.resolve(holder) != id);
        if !holders.is_empty() {
            self.tmsis.0.insert(key(tmsi), holders);
        }
    }
}
