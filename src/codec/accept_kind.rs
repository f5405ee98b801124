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

    /// The result in the first octet of its first element, with the clause that defines it, if that
    /// value is reserved.
    pub(in crate::codec) fn reserved_result(self, octet: u8) -> Option<(u8, &'static str)> {
        let value = if self == Self::RoutingAreaUpdate { octet >> 4 & 7 } else { octet & 7 };
        let clause = match (self, value) {
            (Self::GmmAttach, 0 | 2 | 4..) => "TS 24.008 10.5.5.1",
            (Self::RoutingAreaUpdate, 2 | 3 | 6..) => "TS 24.008 10.5.5.17",
            (Self::EmmAttach, 0 | 3..) => "TS 24.301 9.9.3.10",
            (Self::TrackingAreaUpdate, 2 | 3 | 6..) => "TS 24.301 9.9.3.13",
            (Self::Registration, 7) => "TS 24.501 9.11.3.6",
            _ => return None,
        };
        Some((value, clause))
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

#[cfg(test)]
mod tests {
    use super::AcceptKind::*;

    /// TS 24.008 tables 10.5.134a and 10.5.149, TS 24.301 tables 9.9.3.10.1 and 9.9.3.13.1, and TS 24.501
    /// table 9.11.3.6.1.
    #[test]
    fn each_result_outside_its_table_is_reserved() {
        for (kind, shift, allowed) in [
            (LocationUpdating, 0, &[0, 1, 2, 3, 4, 5, 6, 7][..]),
            (GmmAttach, 0, &[1, 3]),
            (RoutingAreaUpdate, 4, &[0, 1, 4, 5]),
            (EmmAttach, 0, &[1, 2]),
            (TrackingAreaUpdate, 0, &[0, 1, 4, 5]),
            (Registration, 0, &[0, 1, 2, 3, 4, 5, 6]),
        ] {
            let is_allowed =
                |value: &u8| kind.reserved_result(!(7 << shift) | value << shift).is_none();
            assert_eq!(Vec::from_iter((0..8).filter(is_allowed)), allowed, "{kind:?}");
        }
    }
}
