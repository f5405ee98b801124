//! Writing the plan that some lists fulfil.

use std::collections::BTreeMap;

use super::{COLUMNS, cells, service_set};
use crate::codec::list::ListKind;
use crate::codec::{Listed, Plmn, Service};

/// The text of a plan with these entries, sorted, so that equal lists give equal files.
///
/// No cell needs quoting, and none begins like a spreadsheet formula.
pub fn write(entries: impl IntoIterator<Item = (Plmn, ListKind, Listed)>) -> String {
    let mut rows: BTreeMap<_, Vec<Service>> = BTreeMap::new();
    for (plmn, kind, Listed { number, service }) in entries {
        rows.entry((plmn, kind, number)).or_default().push(service);
    }
    let lines = rows.into_iter().map(|((plmn, kind, number), services)| {
        let network = plmn.to_string().replace('-', ",");
        let services = cells::services_cell(&service_set(services));
        format!("{network},{},{number},{services}\n", kind.name())
    });
    std::iter::once(COLUMNS.join(",") + "\n").chain(lines).collect()
}
