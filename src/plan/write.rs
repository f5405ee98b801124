//! Writing the plan that some lists fulfil.

use std::collections::BTreeMap;

use super::{NONE, SUPPORT, cells, header, service_set};
use crate::codec::list::ListKind;
use crate::codec::{Listed, Network, Service};

/// The text of a plan with these entries, sorted, so that equal lists give equal files.
/// Each list in `absent` gets a row with the number `none`.
///
/// No cell needs quoting, and none begins like a spreadsheet formula.
pub fn write(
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
