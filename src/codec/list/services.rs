//! Whom a number calls, and the service URN that says so (RFC 5031, TS 24.229).

use std::fmt;

use crate::codec::{Category, Digits, SubServices, gsm7};

/// The URN of the default emergency service, and the start of all the others.
pub const SOS: &str = "urn:service:sos";

/// The two country characters of a draft list, one GSM character an octet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Country(pub [u8; 2]);

impl Country {
    /// Whether both characters are letters.
    pub fn is_valid(self) -> bool {
        self.0.iter().all(u8::is_ascii_alphabetic)
    }
}

impl fmt::Display for Country {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", gsm7::character(self.0[0]), gsm7::character(self.0[1]))
    }
}

/// The services of one entry. Displays as the right-hand side of `emerg.entry`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Services<'a> {
    /// Category bits. An empty sub-services field means the same as no bit.
    Category(Category),
    /// `urn:service:sos.LABELS`.
    Labels(SubServices<'a>),
    /// `urn:service:sos.country-specific.LABELS`, after the country if the labels lack it.
    CountryLabels(Option<Country>, SubServices<'a>),
    /// `urn:service:sos.country-specific.COUNTRY.NUMBER`.
    CountryNumber(Country, Digits<'a>),
}

impl<'a> Services<'a> {
    /// The service URN, where one is determined.
    pub fn urn(self) -> Option<Urn<'a>> {
        let determined = match self {
            Self::Category(category) => category.urn_tail().is_some(),
            Self::Labels(labels) => labels.is_valid(),
            Self::CountryLabels(country, labels) => {
                labels.is_valid() && country.is_none_or(Country::is_valid)
            }
            Self::CountryNumber(country, number) => {
                country.is_valid() && number.chars().all(|digit| digit.is_ascii_alphanumeric())
            }
        };
        determined.then_some(Urn(self))
    }
}

impl fmt::Display for Services<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Category(category) => category.fmt(f),
            Self::Labels(labels) => labels.fmt(f),
            Self::CountryLabels(None, labels) => write!(f, "country-specific.{labels}"),
            Self::CountryLabels(Some(country), labels) => {
                write!(f, "country-specific.{country}.{labels}")
            }
            Self::CountryNumber(country, number) => {
                write!(f, "country-specific.{country}.{number}")
            }
        }
    }
}

/// An emergency service URN, for display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Urn<'a>(Services<'a>);

impl fmt::Display for Urn<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Services::Category(category) => match category.urn_tail() {
                None | Some("") => f.write_str(SOS),
                Some(tail) => write!(f, "{SOS}.{tail}"),
            },
            services => write!(f, "{SOS}.{services}"),
        }
    }
}
