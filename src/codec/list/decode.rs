//! Reading a list's contents in any layout.

use foldhash::HashSet;

use super::{Entry, LONGEST_LOCAL, Layout, List, Scheme, Validity};
use crate::codec::wire::reader::{ReadError, Reader};
use crate::codec::{Category, Country, Digits, Fault, Findings, Span, Spanned, SubServices};

// The draft's table says bit 1, but its figure and its limit of 63 digits put CSEU in bit 8.
pub(super) const CSEU: u8 = 0x80;
const CSEU_LENGTH: u8 = 0x3f;
const EENLV: u8 = 0x01;

// Lists and entries are filled where they stand: moving them costs as much as reading them.
impl<'a> List<'a> {
    /// An empty list for the contents that `reader` spans. [`Self::read`] then decodes them.
    #[inline(always)]
    pub(in crate::codec) fn unread(layout: Layout, reader: &Reader<'a>) -> Self {
        let span = reader.span_to_end(reader.at());
        Self {
            layout,
            span,
            length: Span::new(span.start(), span.start()).with(reader.left()),
            contents: span.with(reader.rest()),
            validity: None,
            country: None,
            entries: Vec::new(),
            findings: Findings::under(layout.clause()),
            excess: 0,
        }
    }

    #[inline(always)]
    pub(in crate::codec) fn read(&mut self, mut reader: Reader<'a>) {
        let header = match self.layout {
            Layout::Extended => 1,
            Layout::CountrySpecific => 2,
            _ => 0,
        };
        let mut too_short = reader.left() <= header;
        if let Ok(octets) = reader.take(header) {
            self.read_header(octets);
            self.read_entries(&mut reader);
            too_short |= self.entries.is_empty() && self.country.is_some() && self.is_whole();
        }
        if too_short {
            self.findings.raise(self.span, Fault::IeTooShort { length: self.length.value });
        }
        if self.layout == Layout::Local && self.length.value > LONGEST_LOCAL {
            self.set_excess_aside();
        }
        self.check_entries();
    }

    /// TS 24.007 11.4.2: a UE ignores what lies beyond an IE's defined length, so an entry there is
    /// shown but neither held nor faulted.
    #[cold]
    fn set_excess_aside(&mut self) {
        let end = self.contents.span.start() + LONGEST_LOCAL;
        let fits = |entry: &Entry<'_>| entry.span.start() + usize::from(entry.length.value) < end;
        let read = self.entries.iter().take_while(|entry| fits(entry)).count();
        let Some(first) = self.entries.get(read) else { return };
        let (start, needed) = (first.span.start(), first.length.value.into());
        self.findings.forget_from(start);
        if read == 0 {
            let fault = Fault::EntryOverrun { needed, left: LONGEST_LOCAL - 1 };
            self.findings.raise(first.span, fault);
        }
        self.entries.retain(|entry| entry.span.start() < start || entry.listed().is_some());
        self.excess = (self.entries.len() - read).try_into().unwrap_or(u8::MAX);
        self.entries.truncate(read + usize::from(self.excess));
    }

    #[inline(always)]
    fn read_header(&mut self, octets: Spanned<&[u8]>) {
        match *octets.value {
            [octet] => {
                self.findings.check_spare(octets.span, octet, EENLV);
                let validity = if octet & EENLV == 0 { Validity::Country } else { Validity::Plmn };
                self.validity = Some(octets.span.with(validity));
            }
            [first, second] => self.set_country(octets.span.with(Country([first, second]))),
            _ => {}
        }
    }

    fn set_country(&mut self, country: Spanned<Country>) {
        if !country.value.is_valid() {
            let text = country.value.to_string();
            self.findings.raise(country.span, Fault::InvalidCountry { text });
        }
        self.country = Some(country);
    }

    #[inline(always)]
    fn read_entries(&mut self, reader: &mut Reader<'a>) {
        // Room for a usual list at once; its entries take four octets or more.
        self.entries = Vec::with_capacity(reader.rest().len().div_ceil(4).min(8));
        let (layout, country) = (self.layout, self.country.map(|country| country.value));
        let mut needs_country = false;
        while reader.left() > 0 {
            if layout == Layout::DraftCseu && at_country(reader, needs_country) {
                break;
            }
            let Ok(length) = reader.octet() else { return };
            let index = self.entries.len();
            self.entries.push(Entry::starting_with(length));
            let entry = &mut self.entries[index];
            if let Err(short) = entry.read(layout, country, reader, &mut self.findings) {
                entry.span = reader.span_to_end(length.span.start());
                if let ReadError::Overrun { needed, left } = short {
                    self.findings.raise(entry.span, Fault::EntryOverrun { needed, left });
                }
                return;
            }
            entry.span = Span::new(length.span.start(), reader.at());
            needs_country |= entry.cseu == Some(true);
        }
        if layout == Layout::DraftCseu {
            self.read_cseu_country(reader.clone());
        }
    }

    fn read_cseu_country(&mut self, mut reader: Reader<'a>) {
        let flagged = |entry: &Entry<'_>| entry.cseu == Some(true);
        match reader.take(2) {
            Ok(octets) => {
                self.read_header(octets);
                let Some(country) = self.country else { return };
                for entry in self.entries.iter_mut().filter(|entry| flagged(entry)) {
                    entry.scheme = Scheme::Country(country.value);
                }
            }
            Err(ReadError::Overrun { .. }) => {
                if let Some(first) = self.entries.iter().find(|entry| flagged(entry)) {
                    self.findings.raise(first.length.span, Fault::MissingCountry);
                }
            }
            Err(ReadError::Missing) => {}
        }
    }

    /// The faults that only show across entries.
    #[inline(always)]
    fn check_entries(&mut self) {
        let entries = &self.entries[..self.entries_read().len()];
        let (count, limit) = (entries.len(), self.layout.kind().capacity());
        // A healthy list is searched without allocating, a hostile one in linear time.
        let mut seen = None;
        if let Some(first_extra) = entries.get(limit) {
            let span = Span::new(first_extra.span.start(), self.span.end());
            self.findings.raise(span, Fault::TooManyEntries { count, limit });
            seen = Some(HashSet::default());
        }
        for (index, entry) in entries.iter().enumerate() {
            let Some(number) = &entry.number else { continue };
            let same = |other: &Entry| other.number.is_some_and(|n| n.value == number.value);
            let repeated = match &mut seen {
                Some(seen) => !seen.insert(number.value),
                None => entries[..index].iter().any(same),
            };
            if repeated {
                let fault = Fault::DuplicateNumber { number: number.value.to_string() };
                self.findings.raise(number.span, fault);
            }
        }
    }
}

/// Whether only the place of the CSEU layout's country is left: an entry takes three octets.
fn at_country(reader: &Reader<'_>, needed: bool) -> bool {
    // The draft's note 6: without a CSEU bit the characters "should not" be there, so they may.
    let letters = || reader.rest().iter().all(u8::is_ascii_alphabetic);
    if needed { reader.left() <= 2 } else { reader.left() == 2 && letters() }
}

impl<'a> Entry<'a> {
    fn starting_with(length: Spanned<u8>) -> Self {
        Self {
            span: length.span,
            length,
            cseu: None,
            category: None,
            number: None,
            sub_services_length: None,
            sub_services: None,
            scheme: Scheme::Unknown,
        }
    }

    #[inline(always)]
    fn read(
        &mut self,
        layout: Layout,
        country: Option<Country>,
        reader: &mut Reader<'a>,
        findings: &mut Findings,
    ) -> Result<(), ReadError> {
        if layout == Layout::DraftCseu {
            findings.check_spare(self.length.span, self.length.value, CSEU | CSEU_LENGTH);
            self.cseu = Some(self.length.value & CSEU != 0);
            self.length.value &= CSEU_LENGTH;
        }
        let mut digits = reader.take(self.length.value.into())?;
        // TS 24.008 10.5.3.13 note 1: the local list's length counts the category octet too.
        if let (Layout::Local, [octet, rest @ ..]) = (layout, digits.value) {
            let span = Span::octet(digits.span.start());
            findings.check_spare(span, *octet, Category::LIST_MASK);
            self.category = Some(span.with(Category::from_bits(octet & Category::LIST_MASK)));
            digits = Span::new(span.end(), digits.span.end()).with(rest);
        }
        self.read_number(digits, findings);

        if !matches!(layout, Layout::Local | Layout::CountrySpecific) {
            let length = reader.octet()?;
            self.sub_services_length = Some(length);
            let field = reader.take(length.value.into())?;
            let labels =
                SubServices::decode(field.value, |fault| findings.raise(field.span, fault));
            self.sub_services = labels.map(|labels| field.span.with(labels));
        }
        self.scheme = match layout {
            Layout::Local => Scheme::Category,
            Layout::CountrySpecific => country.map_or(Scheme::Unknown, Scheme::Country),
            Layout::DraftPlain => Scheme::LabelsOrCountry,
            // Settled once the country at the end of the list is known.
            _ if self.cseu == Some(true) => Scheme::Unknown,
            _ => Scheme::Labels,
        };
        Ok(())
    }

    #[inline(always)]
    fn read_number(&mut self, octets: Spanned<&'a [u8]>, findings: &mut Findings) {
        let number = Digits::decode(octets.value);
        let (digits, room) = (number.map_or(0, Digits::count), octets.value.len() * 2);
        if number.is_none() {
            findings.raise(Span::new(self.span.start(), octets.span.end()), Fault::EntryEmpty);
        }
        if digits + 1 < room {
            let span = Span::new(octets.span.start() + digits / 2, octets.span.end());
            findings.raise(span, Fault::BadEndMark { digits, room });
        }
        self.number = number.map(|number| octets.span.with(number));
    }
}
