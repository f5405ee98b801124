//! A list in a record.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::codec::list::{ListKind, Validity};
use crate::codec::{Category, Listed, Service};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct List {
    #[serde(rename = "kind")]
    pub source: ListSource,
    /// Whether a UE takes it.
    pub valid: bool,
    /// Its whole entries.
    pub entries: Vec<Listed>,
    /// The EENLV bit of an extended list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub validity: Option<Validity>,
    /// The whole IE in hexadecimal, for a list in an accept.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hex: Option<String>,
}

impl List {
    /// A list that a UE or its SIM holds.
    pub fn held(source: ListSource, entries: impl IntoIterator<Item = Listed>) -> Self {
        Self { source, valid: true, entries: Vec::from_iter(entries), validity: None, hex: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListSource {
    Network(ListKind),
    Sim,
}

impl ListSource {
    pub fn name(self) -> &'static str {
        match self {
            Self::Network(kind) => kind.name(),
            Self::Sim => "ecc",
        }
    }

    pub(super) fn from_name(name: &str) -> Option<Self> {
        ListKind::from_name(name).map(Self::Network).or((name == "ecc").then_some(Self::Sim))
    }
}

#[derive(Serialize, Deserialize)]
struct EntryJson {
    number: Box<str>,
    services: Box<str>,
    urn: Option<String>,
    /// The category's bits. Without them, `police` could be a category or a URN.
    #[serde(skip_serializing_if = "Option::is_none")]
    category: Option<u8>,
}

impl Serialize for Listed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { number, service } = self;
        let category = if let Service::Category(bits) = service { Some(bits.bits()) } else { None };
        let services = service.to_string().into();
        EntryJson { number: number.clone(), services, urn: service.urn(), category }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Listed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let EntryJson { number, services, urn, category } = EntryJson::deserialize(deserializer)?;
        let service = match (category, urn) {
            (Some(bits), _) => Service::Category(Category::from_bits(bits)),
            (None, Some(_)) => Service::Urn(services),
            (None, None) => Service::Invalid(services),
        };
        Ok(Self { number, service })
    }
}
