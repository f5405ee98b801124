//! Finding the lists and the PLMN in an accept message, as a UE would.

use super::grammar::{Grammar, Part, Role};
use super::ie::{self, Format, Ie};
use crate::codec::list::{Layout, List, ListKind};
use crate::codec::wire::reader::{Reader, Short};
use crate::codec::{AcceptKind, Fault, Finding, Findings, Guti, Plmn, Span, Spanned};

/// How many lists of one message are decoded. The first of each kind always is.
pub const MAX_LISTS: usize = 16;

const LOCAL_IEI: u8 = 0x34;
const EXTENDED_IEI: u8 = 0x7a;
/// The shortest list. Modem logs leave fewer stray octets than this at a message's end.
const SHORTEST_LIST: usize = 5;
const LONGEST_LOCAL_LIST: usize = 50;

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
    /// From the GUTI, else the first TAI, else the LAI or RAI.
    pub plmn: Option<Spanned<Plmn>>,
    /// The GUTI that it assigns.
    pub guti: Option<Guti>,
    /// The access that it came over.
    pub access: Access,
    /// The lists in wire order, those that a UE ignores included.
    pub lists: Vec<List<'a>>,
    /// How many repeated lists beyond [`MAX_LISTS`] were skipped.
    pub lists_left_out: usize,
    /// What is wrong outside the lists.
    pub findings: Findings,
    /// Whether the mandatory part is broken, so that a UE ignores the message.
    pub discarded: bool,
    /// If the capture cut the message: the furthest place in its order that was reached.
    cut_at: Option<u8>,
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
        let accept = Self {
            kind,
            plmn: None,
            guti: None,
            access: Access::ThreeGpp,
            lists: Vec::new(),
            lists_left_out: 0,
            findings: Findings::under(kind.error_handling()),
            discarded: false,
            cut_at: None,
        };
        let captured = captured.get(..length).unwrap_or(captured);
        let grammar = kind.grammar();
        Walk { accept, grammar, captured, length, plmn_at: [None; 3], furthest: (0, 0) }
            .run(dialect)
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

/// One pass over one message.
struct Walk<'a> {
    accept: Accept<'a>,
    grammar: &'static Grammar,
    captured: &'a [u8],
    length: usize,
    /// The offset of the PLMN in the GUTI, the first TAI, and the LAI or RAI.
    plmn_at: [Option<usize>; 3],
    /// The latest place in the message's order that an IE had, and that IE's IEI.
    furthest: (u8, u8),
}

impl<'a> Walk<'a> {
    fn run(mut self, dialect: &Dialect) -> Accept<'a> {
        let mut reader = Reader::new(self.captured, 0, self.length);
        match self.mandatory_part(&mut reader) {
            Ok(()) => self.optional_part(reader, dialect),
            Err(Short::Missing) => {}
            Err(Short::Overrun { needed, left }) => {
                let span = reader.span_to_end(reader.at().saturating_sub(1));
                let fault = Fault::MandatoryPart { needed, left, message: self.accept.kind };
                self.accept.findings.raise(span, fault);
                self.accept.discarded = true;
            }
        }
        self.accept.plmn = self.plmn_at.into_iter().flatten().find_map(|at| {
            Some(Span::new(at, at + 3).with(Plmn::decode(self.captured.get(at..)?)?))
        });
        if self.captured.len() < self.length {
            let Finding { span, fault, .. } = Finding::truncated(self.captured.len());
            self.accept.findings.raise(span, fault);
            self.accept.cut_at = Some(self.furthest.0);
        }
        self.accept
    }

    fn mandatory_part(&mut self, reader: &mut Reader<'a>) -> Result<(), Short> {
        reader.take(self.accept.kind.header().len())?;
        for &(part, role) in self.grammar.mandatory {
            let value = match part {
                Part::V(length) => reader.take(length),
                Part::Lv => reader.prefixed(1),
                Part::LvE => reader.prefixed(2),
            };
            self.note(role, value?);
        }
        Ok(())
    }

    fn optional_part(&mut self, reader: Reader<'a>, dialect: &Dialect) {
        let grammar = self.grammar;
        let format = |iei| match dialect.layout(grammar, iei).map(Layout::kind) {
            Some(ListKind::Extended) => Format::TlvE,
            Some(_) => Format::Tlv,
            None => grammar.framing.format(iei),
        };
        for ie in ie::walk(reader, format) {
            let place = match dialect.layout(grammar, ie.iei) {
                Some(layout) => {
                    self.list(layout, &ie);
                    place(grammar, layout.kind())
                }
                None => {
                    self.other_ie(&ie);
                    // 0x7A is unknown to a UE whose extended list has another IEI.
                    if ie.iei == EXTENDED_IEI { 0 } else { grammar.places[usize::from(ie.iei)] }
                }
            };
            if place > self.furthest.0 {
                self.furthest = (place, ie.iei);
            }
        }
    }

    /// Whether `ie` is broken and too close to the end to be a list or to hide one.
    fn is_stray(&self, ie: &Ie<'_>) -> bool {
        matches!(ie.value, Err(Short::Overrun { .. })) && self.length - ie.start < SHORTEST_LIST
    }

    fn other_ie(&mut self, ie: &Ie<'a>) {
        match ie.value {
            Ok(value) => {
                if let Some(&(_, role)) = self.grammar.roles.iter().find(|row| row.0 == ie.iei) {
                    self.note(role, value);
                }
            }
            Err(Short::Overrun { needed, left }) if !self.is_stray(ie) => {
                let (iei, message) = (ie.iei, self.accept.kind);
                let fault = Fault::OtherIeOverrun { iei, length: needed, left, message };
                self.accept.findings.raise(Span::new(ie.start, self.captured.len()), fault);
            }
            Err(_) => {}
        }
    }

    fn list(&mut self, layout: Layout, ie: &Ie<'a>) {
        let Some(length) = ie.length else { return };
        let message = self.accept.kind;
        let repeated = self.accept.lists.iter().any(|list| list.layout == layout);
        let misplaced = if repeated {
            Some(Fault::RepeatedIe { message })
        } else if self.furthest.0 > place(self.grammar, layout.kind()) {
            Some(Fault::OutOfSequence { after: self.furthest.1, message })
        } else {
            None
        };
        if misplaced.is_some() && self.is_stray(ie) {
            return;
        }
        if repeated && self.accept.lists.len() >= MAX_LISTS {
            self.accept.lists_left_out += 1;
            return;
        }

        let (start, end) = (length.span.end(), length.span.end() + length.value);
        let (contents, index) = (Reader::new(self.captured, start, end), self.accept.lists.len());
        if index == 0 {
            self.accept.lists = Vec::with_capacity(2);
        }
        self.accept.lists.push(List::unread(layout, &contents));
        let list = &mut self.accept.lists[index];
        list.span = Span::new(ie.start, list.span.end());
        list.length = length;
        list.read(contents);
        if let Err(Short::Overrun { needed, left }) = ie.value {
            list.findings.raise(length.span, Fault::IeOverrun { length: needed, left, message });
        } else if layout == Layout::Local && end - ie.start > LONGEST_LOCAL_LIST {
            list.findings.raise(length.span, Fault::IeTooLong { length: end - ie.start });
        }
        if let Some(fault) = misplaced {
            list.findings.raise(list.span, fault);
        }
    }

    #[inline(always)]
    fn note(&mut self, role: Role, element: Spanned<&[u8]>) {
        // Which source of the PLMN it is, and the PLMN's offset in the element.
        let (source, offset) = match role {
            Role::Other => return,
            Role::RegistrationResult => {
                if element.value.first().is_some_and(|result| result & 7 == 2) {
                    self.accept.access = Access::Non3gpp;
                }
                return;
            }
            Role::Area => (2, 0),
            Role::TaiList => (1, 1),
            Role::Guti => {
                let guti = self.grammar.system.and_then(|s| Guti::decode(s, element.value));
                let Some(guti) = guti.filter(|guti| guti.is_whole()) else { return };
                self.accept.guti.get_or_insert(guti);
                (0, 1)
            }
        };
        if element.value.len() >= offset + 3 {
            self.plmn_at[source].get_or_insert(element.span.start() + offset);
        }
    }
}

#[cfg(test)]
mod tests;
