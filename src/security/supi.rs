//! The subscriber's permanent identity, as it goes into KAMF (TS 33.501 A.7.0).

use std::fmt;
use std::sync::Arc;

use crate::codec::Imsi;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Supi {
    Imsi(Imsi),
    /// `user@realm`.
    Nai(Arc<String>),
}

impl Supi {
    /// With or without the prefix of TS 29.571 5.3.2.
    pub fn parse(text: &str) -> Option<Self> {
        match text.strip_prefix("nai-").or(Some(text).filter(|text| text.contains('@'))) {
            Some(nai) => Some(Self::Nai(Arc::new(nai.into()))),
            None => Imsi::parse(text.strip_prefix("imsi-").unwrap_or(text)).map(Self::Imsi),
        }
    }

    pub fn imsi(&self) -> Option<Imsi> {
        if let Self::Imsi(imsi) = self { Some(*imsi) } else { None }
    }
}

impl fmt::Display for Supi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Imsi(imsi) => imsi.fmt(f),
            Self::Nai(nai) => nai.fmt(f),
        }
    }
}
