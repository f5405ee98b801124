//! The emergency number lists, in their published and draft layouts.

pub(super) mod category;
mod decode;
pub mod encode;
pub(super) mod listed;
mod per_list;
pub(super) mod services;
pub(super) mod sub_services;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use per_list::PerList;

use crate::codec::wire::reader::Reader;
use crate::codec::{Category, Country, Digits, FindingKind, Findings, Listed, Services, Severity};
use crate::codec::{Span, Spanned, SubServices};

/// The most octets in the contents of a local list (TS 24.008 10.5.3.13).
pub(in crate::codec) const LONGEST_LOCAL: usize = 48;

/// The lists that a UE stores apart from each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ListKind {
    /// Numbers with categories, for every generation and for circuit-switched calls.
    Local,
    /// Numbers with service URNs.
    Extended,
    /// The draft's numbers whose URN names a country and the number itself.
    CountrySpecific,
}

impl ListKind {
    /// All of them, in the order of their discriminants.
    pub const ALL: [Self; 3] = [Self::Local, Self::Extended, Self::CountrySpecific];

    /// `local`, `extended` or `country-specific`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Local => "local",
            Self::Extended => "extended",
            Self::CountrySpecific => "country-specific",
        }
    }

    /// The kind called `name`, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    /// How many entries a UE must be able to store (TS 24.301 5.3.7).
    pub fn capacity(self) -> usize {
        if self == Self::Local { 10 } else { 20 }
    }
}

/// How a list's contents are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layout {
    /// TS 24.008 10.5.3.13.
    Local,
    /// TS 24.301 9.9.3.37A as published: an EENLV octet, then entries.
    Extended,
    /// A draft of 9.9.3.37A: a CSEU bit an entry, then two country characters.
    DraftCseu,
    /// A draft of 9.9.3.37A: entries only.
    DraftPlain,
    /// The draft 9.9.3.37B: two country characters, then numbers.
    CountrySpecific,
}

impl Layout {
    /// The value of `emerg.list`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Local => "local",
            Self::Extended => "extended",
            Self::DraftCseu => "extended-draft-cseu",
            Self::DraftPlain => "extended-draft-plain",
            Self::CountrySpecific => "country-specific",
        }
    }

    /// Which of the UE's lists it fills.
    pub fn kind(self) -> ListKind {
        match self {
            Self::Local => ListKind::Local,
            Self::Extended | Self::DraftCseu | Self::DraftPlain => ListKind::Extended,
            Self::CountrySpecific => ListKind::CountrySpecific,
        }
    }

    /// Where it is defined.
    pub fn clause(self) -> &'static str {
        match self {
            Self::Local => "TS 24.008 10.5.3.13",
            Self::Extended => "TS 24.301 9.9.3.37A",
            Self::DraftCseu | Self::DraftPlain => "TS 24.301 draft 9.9.3.37A",
            Self::CountrySpecific => "TS 24.301 draft 9.9.3.37B",
        }
    }
}

/// Where an extended list is valid (EENLV).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Validity {
    /// In the sender's country, like every list without an EENLV bit.
    #[default]
    Country,
    /// Only in the sending PLMN.
    Plmn,
}

impl Validity {
    /// The value of `emerg.validity`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Country => "country",
            Self::Plmn => "plmn",
        }
    }

    /// The validity called `name`, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Country, Self::Plmn].into_iter().find(|each| each.name().eq_ignore_ascii_case(name))
    }
}

/// One entry, as far as it could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry<'a> {
    /// The whole entry.
    pub span: Span,
    /// Its first length, without CSEU and spare bit.
    pub length: Spanned<u8>,
    /// The CSEU bit, in the layout that has it.
    pub cseu: Option<bool>,
    /// The category without spare bits, in the local list.
    pub category: Option<Spanned<Category>>,
    /// The number, if it has digits and they fit.
    pub number: Option<Spanned<Digits<'a>>>,
    /// The length of the sub-services field.
    pub sub_services_length: Option<Spanned<u8>>,
    /// The sub-services, if there are any and they fit.
    pub sub_services: Option<Spanned<SubServices<'a>>>,
    scheme: Scheme,
}

/// How an entry's services follow from its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scheme {
    /// The entry is not whole, or its country is missing.
    Unknown,
    Category,
    Labels,
    /// The plain draft's example 3: a first label of two letters is a country.
    LabelsOrCountry,
    Country(Country),
}

impl<'a> Entry<'a> {
    /// Whom the number calls, if the entry is whole.
    pub fn services(&self) -> Option<Services<'a>> {
        let number = self.number?.value;
        Some(match (self.scheme, self.sub_services.map(|labels| labels.value)) {
            (Scheme::Unknown, _) => return None,
            (Scheme::Category, _) => Services::Category(self.category?.value),
            (Scheme::Country(country), None) => Services::CountryNumber(country, number),
            (Scheme::Country(country), Some(labels)) => {
                Services::CountryLabels(Some(country), labels)
            }
            (_, None) => Services::Category(Category::DEFAULT),
            (Scheme::LabelsOrCountry, Some(labels))
                if labels.is_valid() && labels.starts_with_country() =>
            {
                Services::CountryLabels(None, labels)
            }
            (_, Some(labels)) => Services::Labels(labels),
        })
    }

    /// The number with its services, if the entry has both.
    pub fn listed(&self) -> Option<Listed> {
        Some(Listed::new(self.number?.value, self.services()?))
    }
}

/// A decoded list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct List<'a> {
    /// The layout it was read in.
    pub layout: Layout,
    /// The whole IE, or the contents if they were decoded alone.
    pub span: Span,
    /// The IE's length field; its span is empty if the contents were decoded alone.
    pub length: Spanned<usize>,
    /// The contents, as far as the input has them.
    pub contents: Spanned<&'a [u8]>,
    /// The EENLV bit of the published extended list.
    pub validity: Option<Spanned<Validity>>,
    /// The country characters of a draft list.
    pub country: Option<Spanned<Country>>,
    /// The entries in wire order, broken ones included.
    pub entries: Vec<Entry<'a>>,
    /// What is wrong with the list.
    pub findings: Findings,
    /// How many of the last entries lie beyond what a UE reads.
    excess: u8,
}

impl<'a> List<'a> {
    /// Decodes a list's contents: the octets after its IEI and length.
    pub fn decode(layout: Layout, contents: &'a [u8]) -> Self {
        let reader = Reader::whole(contents);
        let mut list = Self::unread(layout, &reader);
        list.read(reader);
        list
    }

    /// The entries that a UE reads: all but those beyond a local list's 48 octets.
    pub fn entries_read(&self) -> &[Entry<'a>] {
        &self.entries[..self.entries.len().saturating_sub(self.excess.into())]
    }

    /// The numbers of the whole entries that a UE reads, with their services.
    pub fn listed(&self) -> impl Iterator<Item = Listed> + '_ {
        self.entries_read().iter().filter_map(Entry::listed)
    }

    /// Whether the input had all the octets that the length declares.
    pub fn is_whole(&self) -> bool {
        self.contents.value.len() == self.length.value
    }

    /// Whether a UE treats the list as absent: its syntax is wrong, or it stands in the wrong place.
    /// A list can have other errors, such as a garbled URN, and still be stored.
    pub fn is_ignored(&self) -> bool {
        self.findings.kinds().any(|kind| {
            kind.is_syntax_error()
                || matches!(kind, FindingKind::OutOfSequence | FindingKind::RepeatedIe)
        })
    }

    /// Whether a UE takes the list, and the input shows all of it.
    pub fn is_valid(&self) -> bool {
        self.is_whole() && !self.is_ignored()
    }

    /// For an extended list whose syntax is wrong: another layout in which it has not even a warning.
    pub fn suggested_layout(&self) -> Option<Layout> {
        let malformed = self.findings.kinds().any(FindingKind::is_syntax_error);
        if !malformed || !self.is_whole() || self.layout.kind() != ListKind::Extended {
            return None;
        }
        [Layout::DraftPlain, Layout::DraftCseu, Layout::Extended].into_iter().find(|&other| {
            List::decode(other, self.contents.value).findings.worst() < Some(Severity::Warning)
        })
    }
}
