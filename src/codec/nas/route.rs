//! Where the UE should first try an emergency call, by what an accept offers (TS 23.167 table H.1).

use super::accept::Accept;
use super::names::{emm, five_gmm};
use super::support::{RadioAccess, Support};
use crate::codec::{AcceptKind, System};

/// The route that an accept offers. The phone's firmware makes the final choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Route {
    /// Rows A and B.
    Ims,
    /// Row E.
    ImsOrCs,
    /// Row G.
    CsThenIms,
    /// Row F.
    Cs,
    /// Row C, with emergency services fallback.
    Fallback,
    /// Row C without it.
    None,
}

/// What an accept says about the circuit-switched domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CsResult {
    Attached,
    NotAttached,
    /// "TA updated", which answers a periodic update too.
    Unchanged,
}

impl Route {
    const ALL: [Self; 6] =
        [Self::Ims, Self::ImsOrCs, Self::CsThenIms, Self::Cs, Self::Fallback, Self::None];

    pub(crate) fn new(is_cs_attached: bool, has_ims_voice: bool, support: Support) -> Self {
        match (is_cs_attached, has_ims_voice, support.has_service()) {
            (false, _, true) => Self::Ims,
            (true, true, true) => Self::ImsOrCs,
            (true, false, true) => Self::CsThenIms,
            (true, _, false) => Self::Cs,
            (false, _, false) if support.has_fallback() => Self::Fallback,
            (false, _, false) => Self::None,
        }
    }

    /// The route called `name`.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|route| route.name() == name)
    }

    /// The value of `emerg.route`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ims => "ims",
            Self::ImsOrCs => "ims-or-cs",
            Self::CsThenIms => "cs-then-ims",
            Self::Cs => "cs",
            Self::Fallback => "fallback",
            Self::None => "none",
        }
    }

    /// What it means, and the inputs that lead to it.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Ims => "over IMS: emergency service, not CS attached",
            Self::ImsOrCs => {
                "where its ordinary calls go: emergency service, IMS voice, CS attached"
            }
            Self::CsThenIms => {
                "over 2G or 3G first, then IMS: emergency service, no IMS voice, CS attached"
            }
            Self::Cs => "over 2G or 3G: no emergency service, CS attached",
            Self::Fallback => {
                "after a fallback: no emergency service on this access, but a fallback for it"
            }
            Self::None => "the UE must leave this access: no emergency service, not CS attached",
        }
    }

    /// Where an emergency call goes, for a report.
    #[doc(hidden)]
    pub fn sentence(self) -> &'static str {
        match self {
            Self::Ims => "Emergency calls go over IMS",
            Self::ImsOrCs => "Emergency calls go where ordinary calls go, over IMS or 2G/3G",
            Self::CsThenIms => "Emergency calls go over 2G/3G first, then over IMS",
            Self::Cs => "Emergency calls go over 2G/3G",
            Self::Fallback => "Emergency calls need a fallback to another access",
            Self::None => {
                "No route is offered, so the UE must leave this access for an emergency call"
            }
        }
    }
}

impl Accept<'_> {
    /// What it offers on this access. An accept without the IE offers nothing (TS 24.301 8.2.1.10,
    /// TS 24.501 8.2.7.8). `None` if the capture has cut it before that could be told.
    pub(crate) fn support_on(&self, access: RadioAccess) -> Option<Support> {
        let iei = if access == RadioAccess::Eps {
            emm::NETWORK_FEATURE_SUPPORT
        } else {
            five_gmm::NETWORK_FEATURE_SUPPORT
        };
        let absent = || self.shows_the_place_of(iei).then_some(Support::ABSENT);
        Some(self.support.map(|ie| ie.value).or_else(absent)?.on(access))
    }

    /// Whether it offers IMS voice on this access. `None` without the IE (TS 24.301 9.9.3.12A, TS
    /// 24.501 9.11.3.5).
    pub(crate) fn has_ims_voice(&self, access: RadioAccess) -> Option<bool> {
        let bit = if access == RadioAccess::Non3gpp { 0b10 } else { 0b01 };
        self.support.map(|_| self.first_features & bit != 0)
    }

    /// `None` for a reserved result, or if the capture has cut what decides it.
    pub(crate) fn cs_result(&self) -> Option<CsResult> {
        // TS 24.301 9.9.3.0A. "CS Fallback not preferred" leaves the UE attached.
        const SMS_ONLY: u8 = 0b10;
        if self.kind.system() == Some(System::FiveGs) {
            return Some(CsResult::NotAttached);
        }
        // TS 24.301 9.9.3.10 and 9.9.3.13.
        let result = match (self.kind, self.eps_result? & 7) {
            (AcceptKind::EmmAttach, 1) => return Some(CsResult::NotAttached),
            (AcceptKind::EmmAttach, 2) | (AcceptKind::TrackingAreaUpdate, 1 | 5) => {
                CsResult::Attached
            }
            (AcceptKind::TrackingAreaUpdate, 0 | 4) => CsResult::Unchanged,
            _ => return None,
        };
        match self.additional_result {
            Some(octet) if octet & 0b11 == SMS_ONLY => Some(CsResult::NotAttached),
            Some(_) => Some(result),
            None => (result == CsResult::Unchanged
                || self.shows_the_place_of(emm::ADDITIONAL_UPDATE_RESULT))
            .then_some(result),
        }
    }
}
