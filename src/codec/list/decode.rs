//! Reading a list's contents in any layout.

use foldhash::HashSet;

use super::{Entry, Layout, List, Validity};
use crate::codec::reader::{Reader, Short};
use crate::codec::{Category, Country, Digits, Fault, Findings, Services};
use crate::codec::{Span, Spanned, SubServices};

// The draft's table says bit 1, but its figure and its limit of 63 digits put CSEU in bit 8.
pub(super) const CSEU: u8 = 0x80;
const CSEU_LENGTH: u8 = 0x3f;
const EENLV: u8 = 0x01;

/// Decodes the contents that `reader` spans.
pub(in crate::codec) fn decode_contents(layout: Layout, mut reader: Reader<'_>) -> List<'_> {
    let span = reader.span_to_end(reader.at());
    let mut list = List {
        layout,
        span,
        length: Span::new(span.start(), span.start()).with(reader.left()),
        contents: span.with(reader.rest()),
        validity: None,
        country: None,
        entries: Vec::new(),
        findings: Findings::under(layout.clause()),
    };
    let header = match layout {
        Layout::Extended => 1,
        Layout::CountrySpecific => 2,
        _ => 0,
    };
    let mut too_short = reader.left() <= header;
    if let Ok(octets) = reader.take(header) {
        list.read_header(octets);
        list.read_entries(&mut reader);
        too_short |= list.entries.is_empty() && list.country.is_some() && list.is_whole();
    }
    if too_short {
        list.findings.raise(span, Fault::IeTooShort { length: list.length.value });
    }
    list.check_entries();
    list
}

impl<'a> List<'a> {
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

    fn read_entries(&mut self, reader: &mut Reader<'a>) {
        // Room for a usual list at once; its entries take four octets or more.
        let mut entries = Vec::with_capacity(reader.rest().len().div_ceil(4).min(8));
        let (mut needs_country, mut whole) = (false, true);
        while whole && reader.left() > 0 {
            if self.layout == Layout::DraftCseu && at_country(reader, needs_country) {
                break;
            }
            let Ok(length) = reader.octet() else {
                whole = false;
                break;
            };
            entries.push(Entry::starting_with(length));
            let index = entries.len() - 1;
            let entry = &mut entries[index];
            let read = self.read_entry(entry, reader);
            whole = read.is_ok();
            needs_country |= entry.cseu == Some(true);
            entry.span = match whole {
                true => Span::new(length.span.start(), reader.at()),
                false => reader.span_to_end(length.span.start()),
            };
            if let Err(Short::Overrun { needed, left }) = read {
                self.findings.raise(entry.span, Fault::EntryOverrun { needed, left });
            }
        }
        self.entries = entries;
        if self.layout == Layout::DraftCseu && whole {
            self.read_cseu_country(reader, needs_country);
        }
    }

    fn read_entry(&mut self, entry: &mut Entry<'a>, reader: &mut Reader<'a>) -> Result<(), Short> {
        if self.layout == Layout::DraftCseu {
            self.findings.check_spare(entry.length.span, entry.length.value, CSEU | CSEU_LENGTH);
            entry.cseu = Some(entry.length.value & CSEU != 0);
            entry.length.value &= CSEU_LENGTH;
        }
        let mut digits = reader.take(entry.length.value.into())?;
        // TS 24.008 10.5.3.13 note 1: the local list's length counts the category octet too.
        if let (Layout::Local, [octet, rest @ ..]) = (self.layout, digits.value) {
            let span = Span::octet(digits.span.start());
            self.findings.check_spare(span, *octet, Category::LIST_MASK);
            entry.category = Some(span.with(Category::from_bits(octet & Category::LIST_MASK)));
            digits = Span::new(span.end(), digits.span.end()).with(rest);
        }
        entry.number = self.read_number(digits, entry.length.span);

        let services = match self.layout {
            Layout::Local => entry.category.map(|category| Services::Category(category.value)),
            Layout::CountrySpecific => self.country.and_then(|c| entry.in_country(c.value)),
            _ => self.read_sub_services(entry, reader)?,
        };
        entry.services = services.filter(|_| entry.number.is_some());
        Ok(())
    }

    fn read_number(
        &mut self,
        octets: Spanned<&'a [u8]>,
        length: Span,
    ) -> Option<Spanned<Digits<'a>>> {
        let number = Digits::decode(octets.value);
        let (digits, room) = (number.map_or(0, Digits::count), octets.value.len() * 2);
        if number.is_none() {
            self.findings.raise(Span::new(length.start(), octets.span.end()), Fault::EntryEmpty);
        }
        if digits + 1 < room {
            let span = Span::new(octets.span.start() + digits / 2, octets.span.end());
            self.findings.raise(span, Fault::BadEndMark { digits, room });
        }
        number.map(|number| octets.span.with(number))
    }

    fn read_sub_services(
        &mut self,
        entry: &mut Entry<'a>,
        reader: &mut Reader<'a>,
    ) -> Result<Option<Services<'a>>, Short> {
        let length = reader.octet()?;
        entry.sub_services_length = Some(length);
        let field = reader.take(length.value.into())?;
        let labels =
            SubServices::decode(field.value, |fault| self.findings.raise(field.span, fault));
        entry.sub_services = labels.map(|labels| field.span.with(labels));
        Ok(match labels {
            // Settled once the country at the end of the list is known.
            _ if entry.cseu == Some(true) => None,
            None => Some(Services::Category(Category::DEFAULT)),
            // The draft's example 3.
            Some(labels)
                if self.layout == Layout::DraftPlain
                    && labels.is_valid()
                    && labels.starts_with_country() =>
            {
                Some(Services::CountryLabels(None, labels))
            }
            Some(labels) => Some(Services::Labels(labels)),
        })
    }

    fn read_cseu_country(&mut self, reader: &mut Reader<'a>, needed: bool) {
        match reader.take(2) {
            Ok(octets) => {
                self.read_header(octets);
                let Some(country) = self.country else { return };
                for entry in self.entries.iter_mut().filter(|entry| entry.cseu == Some(true)) {
                    entry.services = entry.in_country(country.value);
                }
            }
            Err(Short::Overrun { .. }) if needed => {
                let first = self.entries.iter().find(|entry| entry.cseu == Some(true));
                let span = first.map_or(self.span, |entry| entry.length.span);
                self.findings.raise(span, Fault::MissingCountry);
            }
            Err(_) => {}
        }
    }

    /// The faults that only show across entries.
    fn check_entries(&mut self) {
        let (count, limit) = (self.entries.len(), self.layout.kind().capacity());
        if let Some(first_extra) = self.entries.get(limit) {
            let span = Span::new(first_extra.span.start(), self.span.end());
            self.findings.raise(span, Fault::TooManyEntries { count, limit });
        }
        // A healthy list is searched without allocating, a hostile one in linear time.
        let mut seen = (count > limit).then(HashSet::default);
        for (index, entry) in self.entries.iter().enumerate() {
            let Some(number) = entry.number else { continue };
            let same = |other: &Entry| other.number.is_some_and(|n| n.value == number.value);
            let repeated = match &mut seen {
                Some(seen) => !seen.insert(number.value),
                None => self.entries[..index].iter().any(same),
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
            services: None,
        }
    }

    /// The country-specific services: of the labels, or else of the number itself.
    fn in_country(&self, country: Country) -> Option<Services<'a>> {
        let number = self.number?.value;
        Some(match self.sub_services {
            Some(labels) => Services::CountryLabels(Some(country), labels.value),
            None => Services::CountryNumber(country, number),
        })
    }
}
