//! The routes that one network's nodes offer, and what is odd about them.

use std::collections::BTreeMap;
use std::net::IpAddr;

use emergency_numbers::codec::Route;
use emergency_numbers::codec::list::ListKind;
use emergency_numbers::report::{Flag, List, ListSource, Record};

use crate::printer::Printer;
use crate::topics::tally::{Count, MAX_VARIANTS, Tally, add_counts};
use crate::words::counted;

#[derive(Debug, Default)]
pub struct Routes {
    /// How many accepts offered each route.
    counts: BTreeMap<Route, u64>,
    /// The same for each of the first [`MAX_VARIANTS`] nodes.
    pub by_node: BTreeMap<IpAddr, BTreeMap<Route, u64>>,
    voice_without_route: Tally,
    extended_list_in_vain: Tally,
}

impl Routes {
    pub(super) fn add(&mut self, accept: &Record, here: &Tally) {
        let Some(&route) = accept.facts.routes.first() else { return };
        add_counts(&mut self.counts, [(route, 1)]);
        if let Some(node) = accept.node {
            self.add_to_node(node, [(route, 1)]);
        }
        if route == Route::None && accept.facts.ims_voice == [Flag(true)] {
            self.voice_without_route.add(here);
        }
        let is_extended =
            |list: &List| list.valid && list.source == ListSource::Network(ListKind::Extended);
        if route == Route::Cs && accept.lists.iter().any(is_extended) {
            self.extended_list_in_vain.add(here);
        }
    }

    pub(super) fn merge(&mut self, later: &Self) {
        add_counts(&mut self.counts, later.counts.clone());
        later.by_node.iter().for_each(|(&node, routes)| self.add_to_node(node, routes.clone()));
        self.voice_without_route.add(&later.voice_without_route);
        self.extended_list_in_vain.add(&later.extended_list_in_vain);
    }

    fn add_to_node(&mut self, node: IpAddr, routes: impl IntoIterator<Item = (Route, u64)>) {
        if self.by_node.len() < MAX_VARIANTS || self.by_node.contains_key(&node) {
            add_counts(self.by_node.entry(node).or_default(), routes);
        }
    }

    /// A sentence for each route, for each node if the nodes differ, and for each remark.
    pub fn sentences(&self, printer: &Printer<'_>) -> Vec<String> {
        let routes = self.counts.iter().map(|(&route, &count)| match self.counts.len() {
            1 => format!("{} ({}).", route.sentence(), route.name()),
            _ => {
                format!("{} ({}, in {}).", route.sentence(), route.name(), counted(count, "accept"))
            }
        });
        let mut all = self.by_node.values();
        let nodes_differ =
            all.next().is_some_and(|first| all.any(|other| !other.keys().eq(first.keys())));
        let nodes = self.by_node.iter().filter(|_| nodes_differ).map(|(node, routes)| {
            let each = routes
                .iter()
                .map(|(route, &count)| format!("{} in {}", route.name(), counted(count, "accept")));
            format!("{node} offers {}.", Vec::from_iter(each).join(", "))
        });
        routes
            .chain(nodes)
            .chain(self.remarks(printer).into_iter().map(|remark| remark + "."))
            .collect()
    }

    pub fn remarks(&self, printer: &Printer<'_>) -> Vec<String> {
        let remarks = [
            (&self.voice_without_route, "IMS voice is offered, and no route for an emergency call"),
            (
                &self.extended_list_in_vain,
                "The extended list does not apply to the circuit-switched route that is offered (TS 24.301 5.3.7)",
            ),
        ];
        let seen = remarks.into_iter().filter(|(tally, _)| tally.count > 0);
        seen.map(|(tally, text)| format!("{text}; {}", printer.phrase(&tally.phrase()))).collect()
    }
}
