//! Writing the plan that some lists fulfil.

use std::collections::BTreeMap;

use super::support::SUPPORT;
use super::{NONE, cells, header, service_set};
use crate::codec::list::ListKind;
use crate::codec::{Listed, Network, Plmn, Service};

/// The text of a plan with these entries, sorted, so that equal lists give equal files.
///
/// No cell needs quoting, and none begins like a spreadsheet formula.
#[deprecated = "use `write_with_absent`"]
pub fn write(entries: impl IntoIterator<Item = (Plmn, ListKind, Listed)>) -> String {
    write_with_absent(
        entries.into_iter().map(|(plmn, kind, listed)| (plmn.into(), kind, listed)),
        [],
    )
}

/// The same for networks that may be non-public ones.
#[deprecated = "use `write_with_absent`"]
pub fn write_networks(entries: impl IntoIterator<Item = (Network, ListKind, Listed)>) -> String {
    write_with_absent(entries, [])
}

/// The same with a `none` row for each list that a network does not send.
pub fn write_with_absent(
    entries: impl IntoIterator<Item = (Network, ListKind, Listed)>,
    absent: impl IntoIterator<Item = (Network, ListKind)>,
) -> String {
    let absent =
        absent.into_iter().map(|(network, kind)| ((network, kind, NONE.into()), Vec::new()));
    let mut rows: BTreeMap<(_, _, Box<str>), Vec<Service>> = absent.collect();
    for (network, kind, Listed { number, service }) in entries {
        rows.entry((network, kind, number)).or_default().push(service);
    }
    let lines = rows.into_iter().map(|((network, kind, number), services)| {
        let network = network.to_string().replace('-', ",");
        let services = cells::services_cell(&service_set(services));
        format!("{network},{},{number},{services}\n", kind.name())
    });
    std::iter::once(header() + "\n").chain(lines).collect()
}

/// The further line of a plan that requires these values of `emerg.support`, if there are any.
pub fn support_row<'w>(
    network: Network,
    ways: impl IntoIterator<Item = &'w str>,
) -> Option<String> {
    let (network, ways) = (network.to_string().replace('-', ","), Vec::from_iter(ways).join("+"));
    (!ways.is_empty()).then(|| format!("{network},{SUPPORT},,{ways}\n"))
}
