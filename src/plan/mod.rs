//! What each network should send, and how a list compares with that and with its predecessor.
//!
//! ```
//! use emergency_numbers::codec::list::{Layout, List, ListKind};
//! use emergency_numbers::codec::{FindingKind, Plmn};
//! use emergency_numbers::plan::Plan;
//!
//! let plan = Plan::parse(b"mcc,mnc,list,number,services\n262,*,local,110,police\n")?;
//! let expected = plan.expected(Plmn::from_digits("262", "01").unwrap(), ListKind::Local);
//! let sent = List::decode(Layout::Local, &[0x03, 0x10, 0x11, 0xf0]);
//! assert_eq!(expected.unwrap().compare(&sent)[0].kind(), FindingKind::PlanWrongServices);
//! # Ok::<(), emergency_numbers::plan::PlanError>(())
//! ```
#![forbid(unsafe_code)]

mod cells;
mod compare;
mod error;
mod history;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod write;

use std::collections::BTreeMap;
use std::path::Path;

pub use compare::{Deviation, Expected};
pub use error::PlanError;
use foldhash::HashMap;
pub use history::{Difference, History};
pub use text::{MAX_FILE_SIZE, read_file};
pub use write::write;

use crate::codec::list::ListKind;
use crate::codec::{Plmn, Service};

/// The columns, in the order that [`write()`] gives them.
const COLUMNS: [&str; 5] = ["mcc", "mnc", "list", "number", "services"];

/// The networks that a row speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Networks {
    One(Plmn),
    AnyMnc(u16),
}

/// The services of one number: folded, sorted, and several only if it is listed several times.
type ServiceSet = Vec<Service>;

#[derive(Clone, Debug)]
struct Row {
    services: ServiceSet,
    line: usize,
}

/// The rows of one network and list, by number.
type Rows = BTreeMap<Box<str>, Row>;

/// A numbering plan.
#[derive(Clone, Debug)]
pub struct Plan {
    tables: HashMap<(Networks, ListKind), Rows>,
}

impl Plan {
    /// Reads a plan file.
    pub fn read(path: &Path) -> Result<Self, PlanError> {
        Self::parse(&read_file(path)?).map_err(|error| error.in_file(path))
    }

    /// Reads a plan as a spreadsheet may have saved it.
    pub fn parse(octets: &[u8]) -> Result<Self, PlanError> {
        table::parse(&text::decode(octets)?)
    }

    /// What `plmn` should send in this list, if the plan has rows for it.
    pub fn expected(&self, plmn: Plmn, kind: ListKind) -> Option<Expected<'_>> {
        let rows = |networks| self.tables.get(&(networks, kind));
        Expected::new(plmn, kind, rows(Networks::One(plmn)), rows(Networks::AnyMnc(plmn.mcc())))
    }

    /// Whether the plan has any row for `plmn`.
    pub fn covers(&self, plmn: Plmn) -> bool {
        ListKind::ALL.into_iter().any(|kind| self.expected(plmn, kind).is_some())
    }
}

fn service_set(services: impl IntoIterator<Item = Service>) -> ServiceSet {
    let mut set: ServiceSet = services.into_iter().map(Service::folded).collect();
    set.sort_unstable();
    set.dedup();
    set
}
