//! A list in a record.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::codec::list::ListKind;
use crate::codec::{Category, Listed, SOS, Service};

/// A list in a record.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct List {
    /// `local`, `extended`, `country-specific` or `ecc`.
    pub kind: String,
    /// Whether a UE takes it.
    pub valid: bool,
    /// Its whole entries.
    pub entries: Vec<Entry>,
}

impl List {
    /// A list of these entries.
    pub fn new(kind: &str, valid: bool, entries: impl IntoIterator<Item = Listed>) -> Self {
        Self { kind: kind.into(), valid, entries: entries.into_iter().map(Entry::from).collect() }
    }
}

/// An entry in a record.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// The number.
    pub number: String,
    /// The right-hand side of `emerg.entry`.
    pub services: String,
    /// The service URN, where one is determined.
    pub urn: Option<String>,
}

impl From<Listed> for Entry {
    fn from(Listed { number, service }: Listed) -> Self {
        Self { number: number.into(), services: service.to_string(), urn: service.urn() }
    }
}

impl Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.number, self.services)
    }
}

impl Entry {
    /// The entry that this was made from, in a list of this kind.
    pub fn listed(&self, kind: ListKind) -> Listed {
        let service = match (kind, self.urn.as_deref()) {
            (ListKind::Local, _) | (_, Some(SOS)) => {
                let named = self.services.split('+').filter_map(Category::from_name);
                Service::Category(named.fold(Category::DEFAULT, |sum, one| sum | one))
            }
            (_, Some(_)) => Service::Urn(self.services.as_str().into()),
            (_, None) => Service::Invalid(self.services.as_str().into()),
        };
        Listed { number: self.number.as_str().into(), service }
    }
}
