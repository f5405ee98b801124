//! What one network sent.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::net::IpAddr;

use emergency_numbers::codec::list::ListKind;
use emergency_numbers::codec::{AcceptKind, Support};
use emergency_numbers::plan::Shown;
use emergency_numbers::report::{Entry, Fact, Record};

use super::routes::Routes;
use super::tally::{Count, MAX_VARIANTS, Tally, add_counts};

/// One distinct list.
#[derive(Debug, Default)]
pub struct SentList {
    pub tally: Tally,
    /// The first [`MAX_VARIANTS`] core nodes that sent it.
    pub nodes: BTreeSet<IpAddr>,
}

#[derive(Debug, Default)]
pub struct NetworkSummary {
    pub messages: BTreeMap<String, u64>,
    /// How many accepts had each value of a fact.
    pub facts: BTreeMap<(Fact, String), u64>,
    /// The valid lists, by kind and sorted entries.
    lists: BTreeMap<(ListKind, Vec<Entry>), SentList>,
    /// Valid lists beyond [`MAX_VARIANTS`] distinct ones.
    pub other_lists: u64,
    /// The kinds of list that any accept had, valid or not.
    kinds: BTreeSet<ListKind>,
    /// By kind: the accepts that left their UE without that list.
    pub left_without: BTreeMap<ListKind, Tally>,
    /// The kinds of list that an accept had a place for, and lacked.
    lacked: BTreeSet<ListKind>,
    /// For each way of emergency support that an accept could have offered: whether all such did.
    pub offers: BTreeMap<String, bool>,
    pub routes: Routes,
    pub country: Option<String>,
}

impl NetworkSummary {
    pub fn accepts(&self) -> u64 {
        self.messages.values().sum()
    }

    pub fn values_of(&self, fact: Fact) -> BTreeMap<&str, u64> {
        let own = self.facts.iter().filter(|((own, _), _)| *own == fact);
        own.map(|((_, value), &count)| (&**value, count)).collect()
    }

    /// `bearer`, or where the accepts differ, `bearer in 2, none in 1`. `None` if no accept tells.
    pub fn fact_in_words(&self, fact: Fact) -> Option<String> {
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
        let mut with_extended = AcceptKind::ALL.into_iter().filter(|kind| kind.system().is_some());
        let had_place = with_extended.any(|kind| self.messages.contains_key(kind.name()));
        let possible = [Some(ListKind::Local), had_place.then_some(ListKind::Extended)];
        possible.into_iter().flatten().filter(|kind| !self.kinds.contains(kind))
    }

    /// All that a plan can be held against.
    pub fn shown(&self) -> impl Iterator<Item = Shown> {
        let numbers = self.lists.keys().map(|(kind, _)| kind).chain(self.left_without.keys());
        let support = self.offers.keys().filter_map(|way| Support::from_name(way));
        let lacked = self.lacked.iter().map(|&kind| Shown::NoList(kind));
        numbers.map(|&kind| Shown::Numbers(kind)).chain(lacked).chain(support.map(Shown::Support))
    }

    /// Local before extended, and within a kind the commonest first, then the earliest.
    pub fn lists(&self) -> Vec<(ListKind, &[Entry], &SentList)> {
        let mut lists: Vec<_> =
            self.lists.iter().map(|((kind, entries), sent)| (*kind, &**entries, sent)).collect();
        lists.sort_by_key(|&(kind, _, sent)| (kind, Reverse(sent.tally.count), &sent.tally.first));
        lists
    }

    pub(super) fn add(&mut self, accept: Record, here: &Tally) {
        self.routes.add(&accept, here);
        self.add_offers(accept.offers);
        self.country = self.country.take().or(accept.country);
        self.lacked.extend(accept.lacks.iter().filter_map(|name| ListKind::from_name(name)));
        *self.messages.entry(accept.message.unwrap_or_default()).or_default() += 1;
        for (fact, values) in accept.facts {
            add_counts(&mut self.facts, values.into_iter().map(|value| ((fact, value), 1)));
        }
        for mut list in accept.lists {
            let Some(kind) = ListKind::from_name(&list.kind) else { continue };
            self.kinds.insert(kind);
            if list.valid {
                list.entries.sort_unstable();
                list.entries.dedup();
                self.add_list((kind, list.entries), here, accept.node);
            }
        }
        for kind in accept.left_without.iter().filter_map(|name| ListKind::from_name(name)) {
            self.left_without.entry(kind).or_default().add(here);
        }
    }

    pub(super) fn merge(&mut self, later: &Self) {
        self.other_lists += later.other_lists;
        self.kinds.extend(&later.kinds);
        self.lacked.extend(&later.lacked);
        self.add_offers(later.offers.clone());
        self.routes.merge(&later.routes);
        self.country = self.country.take().or(later.country.clone());
        add_counts(&mut self.messages, later.messages.clone());
        add_counts(&mut self.facts, later.facts.clone());
        for (key, sent) in &later.lists {
            self.add_list(key.clone(), &sent.tally, sent.nodes.iter().copied());
        }
        for (kind, tally) in &later.left_without {
            self.left_without.entry(*kind).or_default().add(tally);
        }
    }

    fn add_offers(&mut self, offers: BTreeMap<String, bool>) {
        for (way, is_offered) in offers {
            *self.offers.entry(way).or_insert(true) &= is_offered;
        }
    }

    fn add_list(
        &mut self,
        key: (ListKind, Vec<Entry>),
        tally: &Tally,
        nodes: impl IntoIterator<Item = IpAddr>,
    ) {
        let kind_is_new = || !self.lists.keys().any(|(kind, _)| *kind == key.0);
        if self.lists.len() < MAX_VARIANTS || self.lists.contains_key(&key) || kind_is_new() {
            let sent = self.lists.entry(key).or_default();
            sent.tally.add(tally);
            sent.nodes.extend(nodes.into_iter().take(MAX_VARIANTS - sent.nodes.len()));
        } else {
            self.other_lists += tally.count;
        }
    }
}
