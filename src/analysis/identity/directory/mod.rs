//! The UEs of a capture, and the identities that lead to them.
//!
//! A wrong link would show one UE the list of another. So an identity that fits two UEs is linked
//! to neither.

mod addresses;
mod indexes;
mod tmsis;

use std::num::NonZeroU32;

use foldhash::HashMap;
use indexes::{Addresses, Lease, Tmsis};

use crate::analysis::UeId;
use crate::analysis::state::UeState;
use crate::codec::nas::legacy::Tmsi;
use crate::codec::{Guti, Identity, Imsi, System};
use crate::ue::FrameNumber;

/// How many GUTIs that end in the same five octets are remembered.
const MAX_ALIKE: usize = 8;

/// An MME or AMF: the scope in which an S-TMSI means something.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Node(pub u32);

impl Node {
    /// An unknown node: a base station's own log does not say which MME or AMF serves a UE.
    pub const ANY: Self = Self(u32::MAX);

    fn may_be(self, other: Self) -> bool {
        self == other || self == Self::ANY || other == Self::ANY
    }
}

#[derive(Debug, Default)]
struct Ue {
    data: UeState,
    /// Its number for display, once it has been shown.
    label: Option<NonZeroU32>,
    imsi: Option<Imsi>,
    /// For each system the current GUTI, and the one before until the UE confirms the change.
    gutis: [[Option<Guti>; 2]; 2],
    /// For each domain of 2G and 3G: the current TMSI, and the one before.
    tmsis: Option<Box<[[Option<Tmsi>; 2]; 2]>>,
    addresses: Vec<Lease>,
    /// The frame in which it last gave up all its addresses.
    detached_at: Option<FrameNumber>,
    /// The UE that this one turned out to be.
    same_as: Option<UeId>,
}

#[derive(Clone, Copy, Debug)]
struct Binding {
    guti: Guti,
    node: Node,
    ue: UeId,
}

/// Every UE that a capture has shown. Look-ups take constant time.
#[derive(Debug, Default)]
pub struct Directory {
    ues: Vec<Ue>,
    /// IMSIs and concealed SUCIs.
    permanent: HashMap<Identity, UeId>,
    /// The holders of GUTIs, by [`Guti::tail`].
    temporary: HashMap<[u8; 5], Vec<Binding>>,
    tmsis: Tmsis,
    addresses: Addresses,
    labels: u32,
}

impl Directory {
    /// A UE of which nothing is known yet.
    pub fn add(&mut self) -> UeId {
        self.ues.push(Ue::default());
        UeId::from_index(self.ues.len() - 1)
    }

    /// The one id of a UE that may have had several.
    pub fn resolve(&mut self, id: UeId) -> UeId {
        let mut root = id;
        while let Some(next) = self.ues[root.index()].same_as {
            root = next;
        }
        let mut step = id;
        while step != root {
            step = self.ues[step.index()].same_as.replace(root).unwrap_or(root);
        }
        root
    }

    pub fn is_same(&mut self, one: UeId, other: UeId) -> bool {
        one == other || self.resolve(one) == self.resolve(other)
    }

    fn ue(&mut self, id: UeId) -> &mut Ue {
        let root = self.resolve(id);
        &mut self.ues[root.index()]
    }

    pub fn data(&mut self, id: UeId) -> &mut UeState {
        &mut self.ue(id).data
    }

    /// The UE's number, counted from 1 in the order of first asking.
    pub fn label(&mut self, id: UeId) -> u32 {
        if let Some(label) = self.ue(id).label {
            return label.get();
        }
        self.labels += 1;
        self.ue(id).label = NonZeroU32::new(self.labels);
        self.labels
    }

    /// The UE's IMSI, once something has shown it.
    pub fn imsi(&mut self, id: UeId) -> Option<Imsi> {
        self.ue(id).imsi
    }

    pub fn knows(&self, imsi: Imsi) -> bool {
        self.permanent.contains_key(&imsi.into())
    }

    /// Follows a device getting another SIM.
    pub fn change_sim(&mut self, id: UeId, imsi: Imsi) {
        if let Some(old) = self.ue(id).imsi.replace(imsi) {
            self.permanent.remove(&old.into());
        }
        self.permanent.insert(imsi.into(), id);
    }

    /// The UE that sent `identity` to `node`. `current` is the UE that the connection had so far.
    pub fn identify(
        &mut self,
        current: Option<UeId>,
        identity: Identity,
        additional: Option<Guti>,
        node: Node,
    ) -> UeId {
        let Identity::Temporary(guti) = identity else {
            return self.identify_permanent(current, identity);
        };
        let found = self.find(guti, node);
        let owner = found
            .or_else(|| self.find(additional?, node))
            .or_else(|| self.tmsis.find(Tmsi::behind(guti)?));
        let id = self.join(current, owner);
        let [newest, _] = self.ue(id).gutis[guti.system as usize];
        match newest {
            Some(newest) if newest.agrees_with(guti) => self.confirm(id, guti.system),
            // A GUTI from before the capture links the UE's connections until it gets a new one.
            None if found.is_none() => self.assign(id, guti, node),
            _ => {}
        }
        id
    }

    fn identify_permanent(&mut self, mut current: Option<UeId>, identity: Identity) -> UeId {
        let imsi = identity.imsi();
        let owner = self.permanent.get(&identity).copied();
        let owner = owner.map(|owner| self.resolve(owner));
        // The UE has another IMSI, so the GUTI that led to `current` now belongs to someone else.
        if imsi.is_some()
            && current
                .is_some_and(|id| self.ue(id).imsi.is_some() && Some(self.resolve(id)) != owner)
        {
            current = None;
        }
        let id = self.join(current, owner);
        self.ue(id).imsi = imsi.or(self.ue(id).imsi);
        self.permanent.insert(identity, id);
        id
    }

    /// Merges a connection's UE with the owner of an identity sent on it, unless both have an IMSI.
    fn join(&mut self, current: Option<UeId>, owner: Option<UeId>) -> UeId {
        let (Some(current), Some(owner)) = (current, owner) else {
            return current.or(owner).unwrap_or_else(|| self.add());
        };
        let (current, owner) = (self.resolve(current), self.resolve(owner));
        if current == owner || self.ue(current).imsi.and(self.ue(owner).imsi).is_some() {
            return current;
        }
        let alias = Ue { same_as: Some(owner), ..Ue::default() };
        let merged = std::mem::replace(self.ue(current), alias);
        let kept = self.ue(owner);
        kept.data.merge(merged.data);
        kept.imsi = kept.imsi.or(merged.imsi);
        kept.label = kept.label.or(merged.label);
        kept.addresses.extend(merged.addresses);
        for guti in merged.gutis.into_iter().flat_map(|[newest, older]| [older, newest]).flatten() {
            self.remember(owner, guti);
        }
        for tmsi in merged
            .tmsis
            .iter()
            .flat_map(|all| **all)
            .flat_map(|[newest, older]| [older, newest])
            .flatten()
        {
            self.remember_tmsi(owner, tmsi);
        }
        owner
    }

    fn find(&mut self, guti: Guti, node: Node) -> Option<UeId> {
        let bindings = self.temporary.get(&guti.tail())?;
        let fitting = |system_matches: bool| {
            bindings.iter().filter(move |binding| {
                let whole = binding.guti.is_whole() && guti.is_whole();
                (binding.guti.system == guti.system) == system_matches
                    && binding.guti.agrees_with(guti)
                    && (whole || system_matches && binding.node.may_be(node))
            })
        };
        // Only a GUTI that its own system does not know can be one mapped from the other.
        let mut fitting =
            if fitting(true).next().is_some() { fitting(true) } else { fitting(false) };
        let owner = fitting.next()?.ue;
        fitting.all(|binding| binding.ue == owner).then_some(owner)
    }

    /// The UE that was given this very GUTI.
    fn holder(&mut self, guti: Guti) -> Option<UeId> {
        let ue = self.temporary.get(&guti.tail())?.iter().find(|binding| binding.guti == guti)?.ue;
        Some(self.resolve(ue))
    }

    /// Records that `node` has given the UE a GUTI. Its earlier holder loses it.
    pub fn assign(&mut self, id: UeId, guti: Guti, node: Node) {
        self.remember(id, guti);
        // The base station's copy of an accept names no node, and must not replace the core's.
        if node == Node::ANY && self.holder(guti) == Some(self.resolve(id)) {
            return;
        }
        let bindings = self.temporary.entry(guti.tail()).or_insert_with(|| Vec::with_capacity(1));
        bindings.retain(|old| {
            let superseded =
                !old.guti.is_whole() && old.node.may_be(node) && old.guti.agrees_with(guti);
            old.guti != guti && !(superseded && old.guti.system == guti.system)
        });
        if bindings.len() == MAX_ALIKE {
            bindings.remove(0);
        }
        bindings.push(Binding { guti, node, ue: id });
    }

    /// Frees the UE's previous GUTI, once it has confirmed the newest (TS 24.301 5.4.1.4).
    pub fn confirm(&mut self, id: UeId, system: System) {
        if let Some(old) = self.ue(id).gutis[system as usize][1].take() {
            self.release(id, old);
        }
    }

    fn remember(&mut self, id: UeId, guti: Guti) {
        let gutis = &mut self.ue(id).gutis[guti.system as usize];
        if gutis[0] != Some(guti) {
            let [_, oldest] = std::mem::replace(gutis, [Some(guti), gutis[0]]);
            if let Some(oldest) = oldest.filter(|&oldest| oldest != guti) {
                self.release(id, oldest);
            }
        }
    }

    fn release(&mut self, id: UeId, guti: Guti) {
        let Some(mut bindings) = self.temporary.remove(&guti.tail()) else { return };
        let id = self.resolve(id);
        bindings.retain(|binding| binding.guti != guti || self.resolve(binding.ue) != id);
        if !bindings.is_empty() {
            self.temporary.insert(guti.tail(), bindings);
        }
    }
}

#[cfg(test)]
mod tests;
