//! The values of each [`Fact`] of an accept.

use super::Accepted;
use crate::codec::nas::support::RadioAccess;
use crate::codec::{Accept, Route, Span, Support};
use crate::report::{Fact, Facts, Flag};

pub struct FactValue {
    pub name: &'static str,
    pub meaning: &'static str,
    /// The octets of the value. Empty if the value is derived.
    pub span: Span,
}

impl Accepted {
    pub fn facts(&self, accept: &Accept<'_>) -> Facts {
        Facts {
            support: accept.support.iter().flat_map(|ie| ie.value.each()).collect(),
            ims_voice: Vec::from_iter(self.ims_voice(accept)),
            cs_attached: Vec::from_iter(self.cs_attached()),
            routes: Vec::from_iter(self.route(accept)),
        }
    }

    /// The values of a fact with their meanings and their octets, for the tree.
    pub fn values_of(&self, fact: Fact, accept: &Accept<'_>) -> Vec<FactValue> {
        let at = |span| move |(name, meaning)| FactValue { name, meaning, span };
        let explain = |flag: Flag, [yes, no]: [_; 2]| (flag.name(), if flag.0 { yes } else { no });
        let features = accept.support.map_or(Span::default(), |ie| ie.span);
        match fact {
            Fact::Support => {
                accept.support.iter().flat_map(|ie| ie.value.ways().map(at(ie.span))).collect()
            }
            Fact::ImsVoice => {
                let meanings = ["offered over this access", "not offered over this access"];
                Vec::from_iter(
                    self.ims_voice(accept).map(|flag| explain(flag, meanings)).map(at(features)),
                )
            }
            Fact::CsAttached => {
                let meanings = ["for calls too", "not at all, or for SMS only"];
                let explained = self.cs_attached().map(|flag| explain(flag, meanings));
                Vec::from_iter(explained.map(at(Span::default())))
            }
            Fact::Route => Vec::from_iter(
                self.route(accept)
                    .map(|route| (route.name(), route.meaning()))
                    .map(at(Span::default())),
            ),
        }
    }

    /// What the UE is offered on its access, and that access. `None` if it discards the accept.
    pub fn offer(&self, accept: &Accept<'_>) -> Option<(Support, RadioAccess)> {
        let access = self.access.filter(|_| !self.is_discarded(accept))?;
        Some((accept.support_on(access)?, access))
    }

    /// The same with IMS voice, which a plan may require too.
    pub fn offer_with_voice(&self, accept: &Accept<'_>) -> Option<(Support, RadioAccess)> {
        let (support, access) = self.offer(accept)?;
        let has_voice = accept.has_ims_voice(access) == Some(true);
        Some((if has_voice { support.with(Support::IMS_VOICE) } else { support }, access))
    }

    fn ims_voice(&self, accept: &Accept<'_>) -> Option<Flag> {
        accept.has_ims_voice(self.access?).map(Flag)
    }

    fn cs_attached(&self) -> Option<Flag> {
        self.is_cs_attached.filter(|_| self.access == Some(RadioAccess::Eps)).map(Flag)
    }

    /// Table H.1 of TS 23.167 does not cover a UE in limited service.
    fn route(&self, accept: &Accept<'_>) -> Option<Route> {
        let (support, access) = self.offer(accept).filter(|_| !self.is_for_emergency)?;
        Some(Route::new(self.is_cs_attached?, accept.has_ims_voice(access) == Some(true), support))
    }
}
