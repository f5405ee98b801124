//! What each network should send, and how a list compares with that.
//!
//! ```
//! use emergency_numbers::codec::list::{Layout, List, ListKind};
//! use emergency_numbers::codec::{FindingKind, Plmn};
//! use emergency_numbers::plan::Plan;
//!
//! let plan = Plan::parse(b"mcc,mnc,list,number,services\n262,*,local,110,police\n")?;
//! let expected = plan.expected_of(Plmn::from_digits("262", "01").unwrap().into(), ListKind::Local);
//! let sent = List::decode(Layout::Local, &[0x03, 0x10, 0x11, 0xf0]);
//! assert_eq!(expected.unwrap().compare(&sent)[0].kind(), FindingKind::PlanWrongServices);
//! # Ok::<(), emergency_numbers::plan::PlanError>(())
//! ```
#![forbid(unsafe_code)]

mod cells;
mod columns;
mod compare;
mod encode;
mod rows;
mod support;
mod tables;
#[cfg(test)]
mod tests;
mod unseen;
mod write;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

#[doc(hidden)]
pub use columns::header;
pub use compare::{Deviation, Expected};
#[doc(hidden)]
pub use encode::PlannedList;
pub use tables::Networks;
use tables::{NONE, PlannedNumber, Rows, SUPPORT, ServiceSet, SupportRow, service_set};
#[doc(hidden)]
pub use unseen::{PlanRow, Shown};
#[doc(hidden)]
pub use write::Recording;

use crate::codec::Network;
use crate::codec::list::ListKind;
pub use crate::sheet::SheetError as PlanError;
use crate::sheet::{self, Source};
#[doc(hidden)]
pub use crate::sheet::{MAX_FILE_SIZE, read_file};

/// A numbering plan.
#[derive(Clone, Debug)]
pub struct Plan {
    tables: BTreeMap<(Networks, ListKind), Rows>,
    none_lines: BTreeMap<(Networks, ListKind), usize>,
    support: BTreeMap<Networks, Vec<SupportRow>>,
    numbers: BTreeSet<Box<str>>,
}

impl Plan {
    /// Reads a plan file.
    pub fn read(path: &Path) -> Result<Self, PlanError> {
        Self::parse(&read_file(path)?).map_err(|error| error.in_file(path))
    }

    /// Reads a plan as a spreadsheet may have saved it: as CSV, .xlsx or .ods.
    pub fn parse(octets: &[u8]) -> Result<Self, PlanError> {
        let has_header = |source: &Source| columns::form_of(source).has_header(source);
        sheet::parse(
            octets,
            has_header,
            |source| columns::form_of(source).first_lost_row(source),
            rows::parse,
        )
    }

    /// What `network` should send in this list, if the plan has rows for it.
    pub fn expected_of(&self, network: Network, kind: ListKind) -> Option<Expected<'_>> {
        let rows = Networks::of(network).map(|networks| self.tables.get(&(networks?, kind)));
        Expected::new(network, kind, rows)
    }

    /// The networks that it has rows for.
    pub fn networks(&self) -> BTreeSet<Networks> {
        self.tables
            .keys()
            .map(|&(networks, _)| networks)
            .chain(self.support.keys().copied())
            .collect()
    }

    /// Whether a row of any network has this number.
    pub fn has_number(&self, number: &str) -> bool {
        self.numbers.contains(number)
    }

    /// Whether the plan has any row for `network`.
    pub fn covers(&self, network: Network) -> bool {
        ListKind::ALL.into_iter().any(|kind| self.expected_of(network, kind).is_some())
            || !self.support_rows(network).is_empty()
    }
}
