//! One pass over an accept, IE by IE, as a UE makes it.

use super::{Accept, Access, Dialect, EXTENDED_IEI, MAX_LISTS, place};
use crate::codec::list::{LONGEST_LOCAL, Layout, List, ListKind};
use crate::codec::nas::grammar::{Element, Grammar};
use crate::codec::nas::ie::{self, Format, Ie};
use crate::codec::nas::tai::TaiList;
use crate::codec::wire::reader::{ReadError, Reader};
use crate::codec::{AcceptKind, Fault, Finding, Findings, Guti, Nid, Plmn, Span, Spanned, Support};

/// The shortest list. Modem logs leave fewer stray octets than this at a message's end.
const SHORTEST_LIST: usize = 5;

struct Walk<'m, 'a> {
    accept: &'m mut Accept<'a>,
    grammar: &'static Grammar,
    captured: &'a [u8],
    length: usize,
    /// The latest place in the message's order that an IE had, and that IE's IEI.
    furthest: (u8, u8),
    /// The offset of the first unknown IE since the last list in its place.
    first_unknown: Option<usize>,
}

pub(super) fn run<'a>(
    kind: AcceptKind,
    captured: &'a [u8],
    length: usize,
    dialect: &Dialect,
) -> Accept<'a> {
    let mut accept = Accept {
        kind,
        plmn: None,
        nid: None,
        support: None,
        guti: None,
        access: Access::ThreeGpp,
        on_both_accesses: false,
        is_emergency_registered: false,
        lists: Vec::new(),
        lists_left_out: 0,
        findings: Findings::under(kind.error_handling()),
        discarded: false,
        calls_for_complete: kind.grammar().calls_for_complete.is_none() || captured.len() < length,
        cut_at: None,
        trailing_garbage: None,
        eps_result: None,
        additional_result: None,
        first_features: 0,
        tais: None,
        area: &[],
        tmsi: &[],
        packet_tmsi: &[],
        esm: &[],
    };
    let grammar = kind.grammar();
    Walk { accept: &mut accept, grammar, captured, length, furthest: (0, 0), first_unknown: None }
        .message(dialect);
    accept
}

impl<'a> Walk<'_, 'a> {
    fn message(mut self, dialect: &Dialect) {
        if let (None, Some(value @ 1..)) =
            (self.grammar.system, self.captured.first().map(|o| o >> 4))
        {
            self.discard(Span::octet(0), Fault::SkipIndicator { value });
        }
        let mut reader = Reader::new(self.captured, 0, self.length);
        match self.mandatory_part(&mut reader) {
            Ok(()) => self.optional_part(reader, dialect),
            Err(ReadError::Missing) => {}
            Err(ReadError::Overrun { needed, left }) => {
                let span = reader.span_to_end(reader.at().saturating_sub(1));
                self.discard(
                    span,
                    Fault::MandatoryPart { needed, left, message: self.accept.kind },
                );
            }
        }
        if self.accept.plmn.is_none() {
            self.accept.plmn = self.accept.tais.and_then(TaiList::only_plmn);
        }
        if self.captured.len() < self.length {
            let Finding { span, fault, .. } = Finding::truncated(self.captured.len());
            self.accept.findings.raise(span, fault);
            self.accept.cut_at = Some(self.furthest.0);
        }
    }

    #[cold]
    fn discard(&mut self, span: Span, fault: Fault) {
        self.accept.findings.raise(span, fault);
        self.accept.discarded = true;
    }

    fn mandatory_part(&mut self, reader: &mut Reader<'a>) -> Result<(), ReadError> {
        reader.take(self.accept.kind.header().len())?;
        let message = self.accept.kind;
        for (index, &(part, role)) in self.grammar.mandatory.iter().enumerate() {
            let element = part.read(reader)?;
            if let (0, Some(&octet)) = (index, element.value.first())
                && let Some((value, clause)) = message.reserved_result(octet)
            {
                let fault = Fault::ReservedResult { value, clause, message };
                self.accept.findings.raise(Span::octet(element.span.start()), fault);
            }
            self.note(role, element);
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
        let mut zeros_from = None;
        for ie in ie::walk(reader, format) {
            let place = match dialect.layout(grammar, ie.iei) {
                Some(layout) => {
                    self.list(layout, &ie);
                    place(grammar, layout.kind())
                }
                // Padding, not a row of empty IEs.
                None if ie.iei == 0
                    && ie.start >= *zeros_from.get_or_insert_with(|| self.zeros_from()) =>
                {
                    return;
                }
                None => {
                    // 0x7A is unknown to a UE whose extended list has another IEI.
                    let place = if ie.iei == EXTENDED_IEI {
                        0
                    } else {
                        grammar.places[usize::from(ie.iei)]
                    };
                    self.other_ie(&ie, place);
                    place
                }
            };
            if place > self.furthest.0 {
                self.furthest = (place, ie.iei);
            }
            if let Err(ReadError::Overrun { .. }) = ie.value {
                self.accept.trailing_garbage = self.first_unknown;
            }
        }
    }

    /// Where the zeros begin that end the message.
    fn zeros_from(&self) -> usize {
        self.captured.iter().rposition(|&octet| octet != 0).map_or(0, |last| last + 1)
    }

    /// Whether `ie` is broken and too close to the end to be a list or to hide one.
    fn is_stray(&self, ie: &Ie<'_>) -> bool {
        matches!(ie.value, Err(ReadError::Overrun { .. })) && self.length - ie.start < SHORTEST_LIST
    }

    fn other_ie(&mut self, ie: &Ie<'a>, place: u8) {
        let (iei, message) = (ie.iei, self.accept.kind);
        if place == 0 {
            self.first_unknown.get_or_insert(ie.start);
        }
        // TS 24.007 11.2.5.
        let required = iei < 0x10 || matches!(iei, 0x7e | 0x7f) && self.grammar.system.is_some();
        match ie.value {
            Err(ReadError::Missing) => {}
            Err(ReadError::Overrun { .. }) if self.is_stray(ie) => {}
            _ if required && !self.accept.discarded => {
                self.discard(Span::octet(ie.start), Fault::ComprehensionRequired { iei, message });
            }
            // A UE ignores an IE out of sequence, and a repeated one (TS 24.301 7.6).
            Ok(value) if place > self.furthest.0 => {
                let (iei, value) = match iei {
                    0x80.. => {
                        (iei & 0xf0, Span::octet(ie.start).with(&self.captured[ie.start..][..1]))
                    }
                    _ => (iei, value),
                };
                if let Some(ieis) = self.grammar.calls_for_complete {
                    self.accept.calls_for_complete |= ieis.contains(&iei);
                }
                if let Some(&(_, role)) = self.grammar.roles.iter().find(|row| row.0 == iei) {
                    self.note(role, value);
                }
            }
            Ok(_) => {}
            Err(ReadError::Overrun { needed, left }) => {
                let fault = Fault::OtherIeOverrun { iei, length: needed, left, message };
                self.accept.findings.raise(Span::new(ie.start, self.captured.len()), fault);
            }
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
        match misplaced {
            None => self.first_unknown = None,
            Some(_) if self.is_stray(ie) => return,
            Some(_) => {}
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
        if let Err(ReadError::Overrun { needed, left }) = ie.value {
            list.findings.raise(length.span, Fault::IeOverrun { length: needed, left, message });
        } else if layout == Layout::Local && length.value > LONGEST_LOCAL {
            list.findings.raise(length.span, Fault::IeTooLong { length: end - ie.start });
        }
        if let Some(fault) = misplaced {
            list.findings.raise(list.span, fault);
        }
    }

    #[inline(always)]
    fn note(&mut self, role: Element, element: Spanned<&'a [u8]>) {
        let (accept, system) = (&mut *self.accept, self.grammar.system);
        let Spanned { value, span } = element;
        let plmn_at = |offset: usize| {
            let start = span.start() + offset;
            Some(Span::new(start, start + 3).with(Plmn::decode(&value[offset..])?))
        };
        match role {
            Element::Other => {}
            // TS 24.501 9.11.3.6.
            Element::RegistrationResult => {
                let result = value.first().copied().unwrap_or(0);
                match result & 7 {
                    2 => accept.access = Access::Non3gpp,
                    3 => accept.on_both_accesses = true,
                    _ => {}
                }
                accept.is_emergency_registered = result & 0x20 != 0;
            }
            Element::Area => (accept.area, accept.plmn) = (value, plmn_at(0)),
            Element::CombinedArea => accept.area = value,
            Element::TaiList => {
                accept.tais = system.map(|system| TaiList { system, octets: element })
            }
            Element::Guti => {
                let guti = system.and_then(|system| Guti::decode(system, value));
                accept.guti = guti.filter(|guti| guti.is_whole());
                accept.plmn = accept.guti.and_then(|_| plmn_at(1));
            }
            Element::Tmsi => accept.tmsi = value,
            Element::PacketTmsi => accept.packet_tmsi = value,
            Element::EsmContainer => accept.esm = value,
            Element::EpsResult => accept.eps_result = value.first().copied(),
            Element::AdditionalResult => accept.additional_result = value.first().copied(),
            Element::Support => {
                accept.first_features = value.first().copied().unwrap_or(0);
                accept.support = Support::decode(system, value).map(|s| span.with(s))
            }
            Element::Nid => accept.nid = Nid::decode(value).map(|nid| span.with(nid)),
        }
    }
}
