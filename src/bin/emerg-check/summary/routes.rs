//! The routes that one network's nodes offer, and what is odd about them.

use std::collections::BTreeMap;
use std::net::IpAddr;

use emergency_numbers::codec::Route;
use emergency_numbers::codec::list::ListKind;
use emergency_numbers::report::{Fact, Record};

use super::tally::{Count, MAX_VARIANTS, Tally, add_counts};

#[derive(Debug, Default)]
pub struct Routes {
    /// For the first [`MAX_VARIANTS`] nodes, how many accepts offered each route.
    pub by_node: BTreeMap<IpAddr, BTreeMap<String, u64>>,
    pub voice_without_route: Tally,
    pub extended_list_in_vain: Tally,
}

impl Routes {
    pub fn nodes_differ(&self) -> bool {
        let mut all = self.by_node.values();
        all.next().is_some_and(|first| all.any(|other| !other.keys().eq(first.keys())))
    }

    pub(super) fn add(&mut self, accept: &Record, here: &Tally) {
        let value = |fact| accept.facts.get(&fact)?.first().map(String::as_str);
        let Some(route) = value(Fact::Route).and_then(Route::from_name) else { return };
        if let Some(node) = accept.node {
            self.add_to_node(node, [(route.name().into(), 1)]);
        }
        if route == Route::None && value(Fact::ImsVoice) == Some(Fact::YES) {
            self.voice_without_route.add(here);
        }
        if route == Route::Cs
            && accept.lists.iter().any(|list| list.valid && list.kind == ListKind::Extended.name())
        {
            self.extended_list_in_vain.add(here);
        }
    }

    pub(super) fn merge(&mut self, later: &Self) {
        later.by_node.iter().for_each(|(&node, routes)| self.add_to_node(node, routes.clone()));
        self.voice_without_route.add(&later.voice_without_route);
        self.extended_list_in_vain.add(&later.extended_list_in_vain);
    }

    fn add_to_node(&mut self, node: IpAddr, routes: impl IntoIterator<Item = (String, u64)>) {
        if self.by_node.len() < MAX_VARIANTS || self.by_node.contains_key(&node) {
            add_counts(self.by_node.entry(node).or_default(), routes);
        }
    }
}
