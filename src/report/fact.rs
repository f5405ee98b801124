//! What an accept says beside its lists. `analysis/facts.rs` reads each fact from the accept.

use serde::{Deserialize, Serialize};

use crate::codec::{Route, Support};

/// A property of an accept. The tree, the statistics and the reports show each in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Fact {
    Support,
    ImsVoice,
    CsAttached,
    #[serde(rename = "routes")]
    Route,
}

impl Fact {
    /// All of them, in the order in which they are shown.
    pub const ALL: &[Self] = &[Self::Support, Self::ImsVoice, Self::CsAttached, Self::Route];

    pub fn title(self) -> &'static str {
        match self {
            Self::Support => "Emergency support",
            Self::ImsVoice => "IMS voice",
            Self::CsAttached => "CS attached",
            Self::Route => "Route offered",
        }
    }
}

/// The value of a fact that is true or false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flag(pub bool);

impl Flag {
    pub fn name(self) -> &'static str {
        if self.0 { "yes" } else { "no" }
    }

    pub(super) fn from_name(name: &str) -> Option<Self> {
        [Self(true), Self(false)].into_iter().find(|flag| flag.name() == name)
    }
}

/// The values of each [`Fact`] in one accept. Only `support` can have more than one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Facts {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub support: Vec<Support>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ims_voice: Vec<Flag>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cs_attached: Vec<Flag>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub routes: Vec<Route>,
}

impl Facts {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The names of a fact's values.
    pub fn names(&self, fact: Fact) -> Vec<&'static str> {
        match fact {
            Fact::Support => self.support.iter().map(|support| support.name()).collect(),
            Fact::ImsVoice => self.ims_voice.iter().map(|flag| flag.name()).collect(),
            Fact::CsAttached => self.cs_attached.iter().map(|flag| flag.name()).collect(),
            Fact::Route => self.routes.iter().map(|route| route.name()).collect(),
        }
    }
}
