//! What a UE knows about a number when it dials (TS 22.101 10.1.1, TS 24.301 5.3.7).

use super::{Sim, Store};
use crate::codec::list::ListKind;
use crate::codec::{Category, Listed, Service};

/// TS 22.101 10.1.1: every device knows these.
const DEVICE: [&str; 2] = ["112", "911"];

/// A place from which a UE knows an emergency number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The device itself.
    Device,
    /// EF_ECC.
    Sim,
    /// A stored list, and the frame that sent it.
    List(ListKind, u32),
}

impl Source {
    /// The value of `emerg.call.source`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Device => "device",
            Self::Sim => "sim",
            Self::List(ListKind::Local, _) => "local",
            Self::List(ListKind::Extended | ListKind::CountrySpecific, _) => "extended",
        }
    }
}

/// The emergency numbers that apply to one call.
#[derive(Clone, Copy, Debug)]
pub struct Knowledge<'a> {
    store: &'a Store,
    sim: &'a Sim,
    lists: &'static [ListKind],
}

impl<'a> Knowledge<'a> {
    /// For a circuit-switched call, to which the extended list does not apply.
    pub fn circuit_switched(store: &'a Store, sim: &'a Sim) -> Self {
        Self { store, sim, lists: &[ListKind::Local] }
    }

    /// For a call over IMS.
    pub fn ims(store: &'a Store, sim: &'a Sim) -> Self {
        Self { store, sim, lists: &ListKind::ALL }
    }

    fn held(self) -> impl Iterator<Item = (Source, &'a Listed)> {
        let lists = self.lists.iter().filter_map(|&kind| Some((kind, self.store.held(kind)?)));
        let listed = lists.flat_map(|(kind, held)| {
            held.numbers.entries().iter().map(move |entry| (Source::List(kind, held.frame), entry))
        });
        self.sim.codes().map(|code| (Source::Sim, code)).chain(listed)
    }

    /// Each place that has `number`. None means that it is no emergency number.
    pub fn sources(self, number: &str) -> Vec<Source> {
        let device = DEVICE.contains(&number).then_some(Source::Device);
        let held = self.held().filter(|(_, entry)| *entry.number == *number);
        let mut sources: Vec<_> =
            device.into_iter().chain(held.map(|(source, _)| source)).collect();
        sources.dedup_by_key(|source| source.name());
        sources
    }

    /// The held numbers with exactly this category, each once.
    pub fn with_category(self, category: Category) -> Vec<Box<str>> {
        self.candidates(|service| *service == Service::Category(category))
    }

    /// The held numbers whose URN has this part after `sos.`, each once.
    pub fn with_urn(self, tail: &str) -> Vec<Box<str>> {
        self.candidates(|service| {
            service.urn_tail().is_some_and(|own| own.eq_ignore_ascii_case(tail))
        })
    }

    fn candidates(self, fits: impl Fn(&Service) -> bool) -> Vec<Box<str>> {
        let mut seen = foldhash::HashSet::default();
        let fitting = self.held().map(|(_, entry)| entry).filter(|entry| fits(&entry.service));
        fitting
            .filter(|entry| seen.insert(&entry.number))
            .map(|entry| entry.number.clone())
            .collect()
    }
}
