//! Finding the lists and the PLMN in an accept message, as a UE would.

mod walk;

use super::grammar::Grammar;
use super::names::{EXTENDED_IEI, LOCAL_IEI};
use super::tai::TaiList;
use crate::codec::list::{Layout, List, ListKind};
use crate::codec::{AcceptKind, Findings, Guti, Nid, Plmn, Spanned, Support};

/// How many lists of one message are decoded. The first of each kind always is.
pub const MAX_LISTS: usize = 16;

/// Which form of the extended lists a network sends. The default is the published one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// [`Layout::Extended`], [`Layout::DraftCseu`] or [`Layout::DraftPlain`].
    pub extended_layout: Layout,
    /// The extended list has a two-octet length and the place of 0x7A at any IEI.
    pub extended_iei: u8,
    /// The draft assigned none. The list has a one-octet length and follows the extended list.
    pub country_specific_iei: Option<u8>,
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            extended_layout: Layout::Extended,
            extended_iei: EXTENDED_IEI,
            country_specific_iei: None,
        }
    }
}

impl Dialect {
    /// Whether it has an IEI for lists of this kind.
    pub fn has(&self, kind: ListKind) -> bool {
        kind != ListKind::CountrySpecific || self.country_specific_iei.is_some()
    }

    fn layout(&self, grammar: &Grammar, iei: u8) -> Option<Layout> {
        match grammar.system {
            Some(_) if iei == self.extended_iei => Some(self.extended_layout),
            Some(_) if Some(iei) == self.country_specific_iei => Some(Layout::CountrySpecific),
            _ => (iei == LOCAL_IEI).then_some(Layout::Local),
        }
    }
}

/// The access over which an accept came (TS 24.501 9.11.3.6).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Access {
    /// 3GPP access, alone or with the other.
    #[default]
    ThreeGpp,
    /// Non-3GPP access alone.
    Non3gpp,
}

/// What an accept gives a UE for one of its lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence<'m, 'a> {
    /// A list that the UE takes.
    Valid(&'m List<'a>),
    /// No list, or one that the UE ignores.
    Absent,
    /// The capture ends in the list or before its place.
    Unknown,
}

/// What an accept message says about emergency numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Accept<'a> {
    /// Which message it is.
    pub kind: AcceptKind,
    /// The registered PLMN, if the message alone tells it: that of the GUTI, else the one of all
    /// TAIs, or before EPS that of the LAI or RAI.
    pub plmn: Option<Spanned<Plmn>>,
    /// With the PLMN, it names a stand-alone non-public network.
    pub nid: Option<Spanned<Nid>>,
    /// The emergency service that the network offers, if the message says.
    pub support: Option<Spanned<Support>>,
    /// The GUTI that it assigns.
    pub(crate) guti: Option<Guti>,
    /// The access that it came over.
    pub access: Access,
    /// Whether the UE is registered over both accesses. Either may then have carried the accept.
    pub on_both_accesses: bool,
    /// Whether it says that the UE is registered for emergency services, as only one of 5GS can.
    pub(crate) is_emergency_registered: bool,
    /// The lists in wire order, those that a UE ignores included.
    pub lists: Vec<List<'a>>,
    /// How many repeated lists beyond [`MAX_LISTS`] were skipped.
    pub lists_left_out: usize,
    /// What is wrong outside the lists.
    pub findings: Findings,
    /// Whether a UE discards the message: for its header, its mandatory part, or an unknown IE
    /// that it must understand.
    pub discarded: bool,
    /// Whether the UE may have to answer it with a Complete.
    pub(crate) calls_for_complete: bool,
    /// If the capture cut the message: the furthest place in its order that was reached.
    cut_at: Option<u8>,
    /// The offset of trailing octets that start at an unknown IE and do not form whole IEs.
    trailing_garbage: Option<usize>,
    /// The octets with the EPS attach or update result and with the additional update result, and the
    /// first of the network feature support.
    pub(in crate::codec) eps_result: Option<u8>,
    pub(in crate::codec) additional_result: Option<u8>,
    pub(in crate::codec) first_features: u8,
    pub(crate) tais: Option<TaiList<'a>>,
    /// The values of the LAI or RAI, of the two mobile identities, and of the ESM container; empty
    /// if the message has none.
    pub(crate) area: &'a [u8],
    pub(crate) tmsi: &'a [u8],
    pub(crate) packet_tmsi: &'a [u8],
    pub(crate) esm: &'a [u8],
}

impl<'a> Accept<'a> {
    /// Decodes a whole plain message of this kind, from its protocol discriminator on.
    pub fn decode(kind: AcceptKind, message: &'a [u8], dialect: &Dialect) -> Self {
        Self::decode_captured(kind, message, message.len(), dialect)
    }

    /// Decodes a message of `length` octets, of which a capture kept those in `captured`.
    pub fn decode_captured(
        kind: AcceptKind,
        captured: &'a [u8],
        length: usize,
        dialect: &Dialect,
    ) -> Self {
        walk::run(kind, captured.get(..length).unwrap_or(captured), length, dialect)
    }

    /// Decodes a message from a modem's log, which may have the rest of a buffer behind it.
    /// Trailing octets that start at an unknown IE and do not form whole IEs are ignored.
    pub fn decode_logged(
        kind: AcceptKind,
        captured: &'a [u8],
        length: usize,
        dialect: &Dialect,
    ) -> Self {
        let accept = Self::decode_captured(kind, captured, length, dialect);
        match accept.trailing_garbage {
            Some(start) => Self::decode_captured(kind, captured, start, dialect),
            None => accept,
        }
    }

    /// What the UE gets for its list of this kind.
    pub fn presence(&self, kind: ListKind) -> Presence<'_, 'a> {
        match self.lists.iter().find(|list| list.layout.kind() == kind) {
            Some(list) if list.is_ignored() => Presence::Absent,
            Some(list) if list.is_whole() => Presence::Valid(list),
            Some(_) => Presence::Unknown,
            None if self.can_carry(kind)
                && self.cut_at.is_some_and(|cut| cut <= place(self.kind.grammar(), kind)) =>
            {
                Presence::Unknown
            }
            None => Presence::Absent,
        }
    }

    /// Whether the capture goes on beyond where this IE would be.
    pub(in crate::codec) fn shows_the_place_of(&self, iei: u8) -> bool {
        self.cut_at.is_none_or(|cut| cut > self.kind.grammar().places[usize::from(iei)])
    }

    /// Whether a message of this kind has a place for the list: only EMM and 5GMM have all.
    pub fn can_carry(&self, kind: ListKind) -> bool {
        kind == ListKind::Local || self.kind.grammar().system.is_some()
    }
}

fn place(grammar: &Grammar, kind: ListKind) -> u8 {
    match kind {
        ListKind::Local => grammar.places[usize::from(LOCAL_IEI)],
        ListKind::Extended => grammar.places[usize::from(EXTENDED_IEI)],
        ListKind::CountrySpecific => grammar.places[usize::from(EXTENDED_IEI)] + 1,
    }
}

#[cfg(test)]
mod tests;
