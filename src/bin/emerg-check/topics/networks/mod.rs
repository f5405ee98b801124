//! What each network sent.

pub mod matrix;
mod routes;
mod text;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::net::IpAddr;

use emergency_numbers::codec::list::{ListKind, Validity};
use emergency_numbers::codec::{Listed, Network, Support};
use emergency_numbers::plan::Shown;
use emergency_numbers::report::{Fact, ListSource, MessageKind, Record};
use routes::Routes;
pub use text::{differences_between_captures, lines, sim_lines};

use super::tally::{Count, MAX_VARIANTS, Tally, add_counts};

/// What tells one valid list from another.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DistinctList {
    pub kind: ListKind,
    /// Sorted, and each once.
    pub entries: Vec<Listed>,
    pub validity: Option<Validity>,
}

/// How a [`DistinctList`] was sent.
#[derive(Clone, Debug, Default)]
pub struct Sent {
    pub tally: Tally,
    /// The first [`MAX_VARIANTS`] core nodes that sent it.
    pub nodes: BTreeSet<IpAddr>,
    /// The whole IE as it was first seen.
    pub hex: Option<String>,
}

#[derive(Debug, Default)]
pub struct NetworkSummary {
    pub messages: BTreeMap<MessageKind, u64>,
    /// How many accepts had each value of a fact.
    facts: BTreeMap<(Fact, &'static str), u64>,
    lists: BTreeMap<DistinctList, Sent>,
    /// Valid lists beyond [`MAX_VARIANTS`] distinct ones.
    pub other_lists: u64,
    /// The kinds of list that any accept had, valid or not.
    kinds: BTreeSet<ListKind>,
    /// By kind: the accepts that left their UE without that list.
    pub left_without: BTreeMap<ListKind, Tally>,
    /// The kinds of list that an accept had a place for, and lacked.
    lacked: BTreeSet<ListKind>,
    /// For each kind of emergency support that an accept could have offered: whether all such did.
    pub offers: BTreeMap<Support, bool>,
    /// Those that any accept offered.
    pub ever_offered: BTreeSet<Support>,
    pub routes: Routes,
    pub country: Option<String>,
}

/// Entries are shown in the order of their numbers, and then of their services' names.
pub fn sort_key(entry: &Listed) -> (Box<str>, String) {
    (entry.number.clone(), entry.service.to_string())
}

/// `260-02`.
pub fn name(network: Option<Network>) -> String {
    network.map_or("No PLMN named".into(), |network| network.to_string())
}

impl NetworkSummary {
    pub fn accepts(&self) -> u64 {
        self.messages.values().sum()
    }

    pub fn values_of(&self, fact: Fact) -> BTreeMap<&'static str, u64> {
        let values = self.facts.iter().filter(|((of, _), _)| *of == fact);
        values.map(|(&(_, value), &count)| (value, count)).collect()
    }

    /// `bearer`, or where the accepts differ, `bearer in 2, none in 1`. `None` if no accept tells.
    fn fact_in_words(&self, fact: Fact) -> Option<String> {
        let values = self.values_of(fact).into_iter().map(|(value, count)| {
            if count == self.accepts() { value.into() } else { format!("{value} in {count}") }
        });
        values.reduce(|some, next| format!("{some}, {next}"))
    }

    pub fn sent_a_list(&self) -> bool {
        !self.kinds.is_empty()
    }

    /// The published kinds of list that some accept has a place for, and that none had.
    pub fn absent_lists(&self) -> impl Iterator<Item = ListKind> {
        let can_have_extended = |message: &MessageKind| matches!(message, MessageKind::Accept(kind) if kind.system().is_some());
        let had_place = self.messages.keys().any(can_have_extended);
        let possible = [Some(ListKind::Local), had_place.then_some(ListKind::Extended)];
        possible.into_iter().flatten().filter(|kind| !self.kinds.contains(kind))
    }

    /// All that a plan can be held against.
    pub fn shown(&self) -> impl Iterator<Item = Shown> {
        let numbers = self.lists.keys().map(|list| &list.kind).chain(self.left_without.keys());
        let lacked = self.lacked.iter().map(|&kind| Shown::NoList(kind));
        let support = self.offers.keys().map(|&support| Shown::Support(support));
        numbers.map(|&kind| Shown::Numbers(kind)).chain(lacked).chain(support)
    }

    /// Local before extended, and within a kind the commonest first, then the earliest.
    pub fn lists(&self) -> Vec<(&DistinctList, &Sent)> {
        let mut lists = Vec::from_iter(&self.lists);
        lists
            .sort_by_key(|&(list, sent)| (list.kind, Reverse(sent.tally.count), &sent.tally.first));
        lists
    }

    pub(super) fn add(&mut self, accept: Record, here: &Tally) {
        self.routes.add(&accept, here);
        self.add_offers(&accept.offers);
        self.country = self.country.take().or(accept.country);
        self.lacked.extend(accept.lacks);
        add_counts(&mut self.messages, accept.message.map(|message| (message, 1)));
        for &fact in Fact::ALL {
            add_counts(
                &mut self.facts,
                accept.facts.names(fact).into_iter().map(|name| ((fact, name), 1)),
            );
        }
        for mut list in accept.lists {
            let ListSource::Network(kind) = list.source else { continue };
            self.kinds.insert(kind);
            if list.valid {
                list.entries.sort_by_cached_key(sort_key);
                list.entries.dedup();
                let sent = Sent {
                    tally: here.clone(),
                    nodes: BTreeSet::from_iter(accept.node),
                    hex: list.hex,
                };
                self.add_list(
                    DistinctList { kind, entries: list.entries, validity: list.validity },
                    sent,
                );
            }
        }
        for kind in accept.left_without {
            self.left_without.entry(kind).or_default().add(here);
        }
    }

    pub(super) fn merge(&mut self, later: &Self) {
        self.other_lists += later.other_lists;
        self.kinds.extend(&later.kinds);
        self.lacked.extend(&later.lacked);
        self.add_offers(&later.offers);
        self.ever_offered.extend(&later.ever_offered);
        self.routes.merge(&later.routes);
        self.country = self.country.take().or(later.country.clone());
        add_counts(&mut self.messages, later.messages.clone());
        add_counts(&mut self.facts, later.facts.clone());
        later.lists.iter().for_each(|(list, sent)| self.add_list(list.clone(), sent.clone()));
        for (kind, tally) in &later.left_without {
            self.left_without.entry(*kind).or_default().add(tally);
        }
    }

    fn add_offers(&mut self, offers: &BTreeMap<Support, bool>) {
        for (&support, is_offered) in offers {
            *self.offers.entry(support).or_insert(true) &= is_offered;
            self.ever_offered.extend(is_offered.then_some(support));
        }
    }

    fn add_list(&mut self, list: DistinctList, later: Sent) {
        let kind_is_new = || self.lists.keys().all(|known| known.kind != list.kind);
        if self.lists.len() < MAX_VARIANTS || self.lists.contains_key(&list) || kind_is_new() {
            let sent = self.lists.entry(list).or_default();
            sent.tally.add(&later.tally);
            sent.nodes.extend(later.nodes.into_iter().take(MAX_VARIANTS - sent.nodes.len()));
            sent.hex = sent.hex.take().or(later.hex);
        } else {
            self.other_lists += later.tally.count;
        }
    }
}
