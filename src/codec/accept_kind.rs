//! The six accept messages, and the systems that send them.

use serde::{Deserialize, Serialize};

/// The core networks that assign GUTIs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum System {
    /// 4G.
    Eps,
    /// 5G.
    FiveGs,
}

/// The messages that can carry a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AcceptKind {
    /// MM LOCATION UPDATING ACCEPT (TS 24.008 9.2.13).
    LocationUpdating,
    /// GMM ATTACH ACCEPT (TS 24.008 9.4.2).
    GmmAttach,
    /// GMM ROUTING AREA UPDATE ACCEPT (TS 24.008 9.4.15).
    RoutingAreaUpdate,
    /// EMM ATTACH ACCEPT (TS 24.301 8.2.1).
    EmmAttach,
    /// EMM TRACKING AREA UPDATE ACCEPT (TS 24.301 8.2.26).
    TrackingAreaUpdate,
    /// 5GMM REGISTRATION ACCEPT (TS 24.501 8.2.7).
    Registration,
}

impl AcceptKind {
    /// All of them.
    pub const ALL: [Self; 6] = [
        Self::LocationUpdating,
        Self::GmmAttach,
        Self::RoutingAreaUpdate,
        Self::EmmAttach,
        Self::TrackingAreaUpdate,
        Self::Registration,
    ];

    /// Whether it answers an attach request.
    pub fn is_attach(self) -> bool {
        matches!(self, Self::GmmAttach | Self::EmmAttach)
    }

    /// The system that sends it; `None` before EPS.
    pub fn system(self) -> Option<System> {
        match self {
            Self::LocationUpdating | Self::GmmAttach | Self::RoutingAreaUpdate => None,
            Self::EmmAttach | Self::TrackingAreaUpdate => Some(System::Eps),
            Self::Registration => Some(System::FiveGs),
        }
    }

    /// The clause on erroneous protocol data; its subclauses are numbered alike in all three.
    pub(in crate::codec) fn error_handling(self) -> &'static str {
        match self.system() {
            None => "TS 24.008 8",
            Some(System::Eps) => "TS 24.301 7",
            Some(System::FiveGs) => "TS 24.501 7",
        }
    }

    /// The clause on what a UE stores from it.
    pub(crate) fn storage_clause(self) -> &'static str {
        match self {
            Self::LocationUpdating => "TS 24.008 4.4.1",
            Self::GmmAttach => "TS 24.008 4.7.3.1.3",
            Self::RoutingAreaUpdate => "TS 24.008 4.7.5.1.3",
            Self::EmmAttach | Self::TrackingAreaUpdate => "TS 24.301 5.3.7",
            Self::Registration => "TS 24.501 5.3.12",
        }
    }
}
