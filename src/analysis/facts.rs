//! The values of each [`Fact`] of an accept.

use super::Accepted;
use crate::codec::nas::support::RadioAccess;
use crate::codec::{Accept, Route, Span, Support};
use crate::report::Fact;

pub struct FactValue {
    pub name: &'static str,
    pub meaning: &'static str,
    /// The octets of the value. Empty if the value is derived.
    pub span: Span,
}

impl Accepted {
    pub fn values_of(&self, fact: Fact, accept: &Accept<'_>) -> Vec<FactValue> {
        let at = |span| move |(name, meaning)| FactValue { name, meaning, span };
        let flag =
            |is_set, [yes, no]: [_; 2]| if is_set { (Fact::YES, yes) } else { (Fact::NO, no) };
        let features = accept.support.map_or(Span::default(), |ie| ie.span);
        match fact {
            Fact::Support => {
                accept.support.iter().flat_map(|ie| ie.value.ways().map(at(ie.span))).collect()
            }
            Fact::ImsVoice => {
                let meanings = ["offered over this access", "not offered over this access"];
                let voice = self.access.and_then(|access| accept.has_ims_voice(access));
                Vec::from_iter(voice.map(|voice| flag(voice, meanings)).map(at(features)))
            }
            Fact::CsAttached => {
                let meanings = ["for calls too", "not at all, or for SMS only"];
                let in_eps = self.is_cs_attached.filter(|_| self.access == Some(RadioAccess::Eps));
                Vec::from_iter(
                    in_eps.map(|is_attached| flag(is_attached, meanings)).map(at(Span::default())),
                )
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

    fn route(&self, accept: &Accept<'_>) -> Option<Route> {
        let (support, access) = self.offer(accept)?;
        Some(Route::new(self.is_cs_attached?, accept.has_ims_voice(access) == Some(true), support))
    }
}
