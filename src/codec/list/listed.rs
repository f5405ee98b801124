//! A number and its services, detached from the octets they came in.

use std::fmt;

use crate::codec::{Category, Digits, SOS, Services};

/// The owned form of [`Services`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Service {
    /// Category bits; [`Category::DEFAULT`] also stands for the plain `urn:service:sos`.
    Category(Category),
    /// The URN after `sos.`.
    Urn(Box<str>),
    /// Text that forms no URN.
    Invalid(Box<str>),
}

impl Service {
    /// The URN after `sos.`, empty for the default, where one is determined.
    pub fn urn_tail(&self) -> Option<&str> {
        match self {
            Self::Category(category) => category.urn_tail(),
            Self::Urn(tail) => Some(tail),
            Self::Invalid(_) => None,
        }
    }

    /// The whole URN, where one is determined.
    pub fn urn(&self) -> Option<String> {
        self.urn_tail()
            .map(|tail| if tail.is_empty() { SOS.into() } else { format!("{SOS}.{tail}") })
    }

    /// The form to compare in: service URNs are case-insensitive (RFC 5031 3).
    #[must_use]
    pub fn folded(mut self) -> Self {
        if let Self::Urn(tail) = &mut self {
            tail.make_ascii_lowercase();
        }
        self
    }
}

impl From<Services<'_>> for Service {
    fn from(services: Services<'_>) -> Self {
        match services {
            Services::Category(category) => Self::Category(category),
            _ if services.urn().is_some() => Self::Urn(services.to_string().into()),
            _ => Self::Invalid(services.to_string().into()),
        }
    }
}

impl fmt::Display for Service {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Category(category) => category.fmt(f),
            Self::Urn(text) | Self::Invalid(text) => f.write_str(text),
        }
    }
}

/// A number and whom it calls. Displays as `NUMBER=SERVICES`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Listed {
    /// Digits of `0-9 * # a b c`.
    pub number: Box<str>,
    /// Whom it calls.
    pub service: Service,
}

impl Listed {
    /// Copies a decoded entry.
    pub fn new(number: Digits<'_>, services: Services<'_>) -> Self {
        Self { number: number.chars().collect(), service: services.into() }
    }

    /// The form to compare in; see [`Service::folded`].
    #[must_use]
    pub fn folded(self) -> Self {
        Self { number: self.number, service: self.service.folded() }
    }
}

impl fmt::Display for Listed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.number, self.service)
    }
}
