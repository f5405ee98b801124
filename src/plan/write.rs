//! Writing the plan that some accepts fulfil.

use std::collections::{BTreeMap, BTreeSet};

use super::{NONE, SUPPORT, cells, header, service_set};
use crate::codec::list::{ListKind, Validity};
use crate::codec::{Listed, Network, Service, Support};

/// What some networks were seen to send.
#[derive(Debug, Default)]
pub struct Recording {
    /// The entries of each network's lists.
    pub entries: Vec<(Network, ListKind, Listed)>,
    /// Each of these lists gets a row with the number `none`.
    pub absent: Vec<(Network, ListKind)>,
    /// The EENLV of each network's extended list.
    pub validities: BTreeMap<Network, Validity>,
    /// Each kind of support that all of a network's accepts offered.
    pub support: BTreeMap<Network, BTreeSet<Support>>,
}

impl Recording {
    /// The text of the plan. It is sorted, so that equal lists give equal files.
    ///
    /// No cell needs quoting, and none begins like a spreadsheet formula.
    pub fn into_text(self) -> String {
        let absent = self
            .absent
            .into_iter()
            .map(|(network, kind)| ((network, kind, NONE.into()), Vec::new()));
        let mut rows: BTreeMap<(_, _, Box<str>), Vec<Service>> = absent.collect();
        for (network, kind, Listed { number, service }) in self.entries {
            rows.entry((network, kind, number)).or_default().push(service);
        }
        let last_cell = |cell: &str| {
            if self.validities.is_empty() { String::new() } else { format!(",{cell}") }
        };
        let line = |network: Network, cells: [&str; 3], eenlv: &str| {
            format!(
                "{},{}{}\n",
                network.to_string().replace('-', ","),
                cells.join(","),
                last_cell(eenlv)
            )
        };
        let numbers = rows.into_iter().map(|((network, kind, number), services)| {
            let validity = self.validities.get(&network).filter(|_| kind == ListKind::Extended);
            let services = cells::services_cell(&service_set(services));
            line(
                network,
                [kind.name(), &number, &services],
                validity.map_or("", |validity| validity.name()),
            )
        });
        let support = self.support.iter().map(|(&network, ways)| {
            let names = BTreeSet::from_iter(ways.iter().map(|way| way.name()));
            line(network, [SUPPORT, "", &Vec::from_iter(names).join("+")], "")
        });
        format!("{}{}\n", header(), last_cell("eenlv")) + &String::from_iter(numbers.chain(support))
    }
}
