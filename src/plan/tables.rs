//! What the rows of a plan are kept as.

use std::collections::BTreeMap;
use std::fmt;

use crate::codec::list::Validity;
use crate::codec::{Network, Service, Support};

/// In place of a number: the network sends no such list.
pub(super) const NONE: &str = "none";

/// The networks that a row applies to. Displays as `262-01` or `262-*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Networks {
    /// One network. A PLMN also stands for the non-public networks that share its identity.
    One(Network),
    /// All networks with this MCC.
    AnyMnc(u16),
}

impl Networks {
    /// The sets that `network` belongs to, the most specific first.
    pub(super) fn of(network: Network) -> [Option<Self>; 3] {
        let Network { plmn, nid } = network;
        [
            nid.map(|_| Self::One(network)),
            Some(Self::One(plmn.into())),
            Some(Self::AnyMnc(plmn.mcc())),
        ]
    }

    /// The plan's cells `mcc` and `mnc`.
    #[doc(hidden)]
    pub fn cells(self) -> (String, String) {
        let both = self.to_string();
        (both[..3].into(), both[4..].into())
    }

    /// Whether `network` is one of them.
    pub fn contains(self, network: Network) -> bool {
        Self::of(network).contains(&Some(self))
    }
}

impl fmt::Display for Networks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::One(network) => network.fmt(f),
            Self::AnyMnc(mcc) => write!(f, "{mcc:03}-*"),
        }
    }
}

/// The services of one number: folded, sorted, and several only if it is listed several times.
pub(super) type ServiceSet = Vec<Service>;

#[derive(Clone, Debug)]
pub(super) struct PlannedNumber {
    pub services: ServiceSet,
    pub validity: Option<Validity>,
    pub line: usize,
}

/// The rows of one network and list, by number. Empty if the plan says [`NONE`].
pub(super) type Rows = BTreeMap<Box<str>, PlannedNumber>;

/// In place of a list.
pub(super) const SUPPORT: &str = "support";

#[derive(Clone, Copy, Debug)]
pub(super) struct SupportRow {
    pub ways: Support,
    pub line: usize,
}

pub(super) fn service_set(services: impl IntoIterator<Item = Service>) -> ServiceSet {
    let mut set: ServiceSet = services.into_iter().map(Service::folded).collect();
    set.sort_unstable();
    set.dedup();
    set
}
