//! A rejected attach, update or registration.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::codec::cause::{Cause, CauseKind};
use crate::codec::{AcceptKind, Plmn};

/// Displays as `attach in 262-01 with EMM cause 15 (No suitable cells in tracking area)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Reject {
    /// The PLMN of the UE's cell, if the carrier gives it. A reject itself names none.
    pub plmn: Option<Plmn>,
    pub message: RejectKind,
    /// `None` if the message ends before it.
    pub cause: Option<u16>,
}

/// A reject message, known by the accept in whose place it comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RejectKind(pub AcceptKind);

impl RejectKind {
    /// Its name in JSON, its procedure, and the kind of its cause.
    fn row(self) -> (&'static str, &'static str, CauseKind) {
        use AcceptKind::*;
        match self.0 {
            LocationUpdating => ("lu-reject", "location update", CauseKind::Mm),
            GmmAttach => ("gmm-attach-reject", "attach", CauseKind::Gmm),
            RoutingAreaUpdate => ("rau-reject", "routing area update", CauseKind::Gmm),
            EmmAttach => ("emm-attach-reject", "attach", CauseKind::Emm),
            TrackingAreaUpdate => ("tau-reject", "tracking area update", CauseKind::Emm),
            Registration => ("registration-reject", "registration", CauseKind::FiveGmm),
        }
    }

    pub fn name(self) -> &'static str {
        self.row().0
    }

    pub(super) fn from_name(name: &str) -> Option<Self> {
        AcceptKind::ALL.map(Self).into_iter().find(|kind| kind.name() == name)
    }
}

impl fmt::Display for Reject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (_, procedure, kind) = self.message.row();
        f.write_str(procedure)?;
        self.plmn.map_or(Ok(()), |plmn| write!(f, " in {plmn}"))?;
        self.cause.map_or(Ok(()), |number| write!(f, " with {}", Cause { kind, number }))
    }
}
