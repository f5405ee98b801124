//! What a UE knows about a number when it dials (TS 22.101 10.1.1, TS 24.301 5.3.7).

use foldhash::HashSet;

use super::sim::DEVICE_WITHOUT_SIM;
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
pub struct KnownNumbers<'a> {
    store: &'a Store,
    sim: &'a Sim,
    lists: &'static [ListKind],
}

impl<'a> KnownNumbers<'a> {
    /// For a circuit-switched call, to which the extended list does not apply.
    pub fn circuit_switched(store: &'a Store, sim: &'a Sim) -> Self {
        Self { store, sim, lists: &[ListKind::Local] }
    }

    /// For a call over IMS. The extended list does not apply over GPRS (TS 24.229 B.2.2.6.1).
    pub fn ims(store: &'a Store, sim: &'a Sim) -> Self {
        Self { store, sim, lists: if store.on_gprs { &[ListKind::Local] } else { &ListKind::ALL } }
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
        let of_device = if self.store.has_no_sim { &DEVICE_WITHOUT_SIM[..] } else { &DEVICE };
        let device = of_device.contains(&number).then_some(Source::Device);
        let held = self.held().filter(|(_, entry)| *entry.number == *number);
        let mut sources: Vec<_> =
            device.into_iter().chain(held.map(|(source, _)| source)).collect();
        sources.dedup_by_key(|source| source.name());
        sources
    }

    /// The held numbers that a call with this category may have been dialled by, each once.
    pub fn with_category(self, category: Category) -> Vec<Box<str>> {
        self.candidates(|service| match service {
            Service::Category(held) => *held == category || includes_category(*held, category),
            _ => false,
        })
    }

    /// The held numbers that may have been dialled for a call to the URN with this part after
    /// `sos.`, each once.
    pub fn with_urn(self, tail: &str) -> Vec<Box<str>> {
        let category =
            if tail.is_empty() { Some(Category::DEFAULT) } else { Category::from_name(tail) };
        self.candidates(|service| match (service.urn_tail(), service) {
            (Some(listed), _) => listed.eq_ignore_ascii_case(tail),
            (None, Service::Category(held)) => {
                category.is_some_and(|asked| includes_category(*held, asked))
            }
            _ => false,
        })
    }

    fn candidates(self, fits: impl Fn(&Service) -> bool) -> Vec<Box<str>> {
        // TS 24.229 L.2.2.6.1: the extended list gives the URN of a number that is in both lists,
        // unless the SIM or the device has it too.
        let mut overruled = HashSet::default();
        let is_extended =
            |source| matches!(source, Source::List(kind, _) if kind != ListKind::Local);
        overruled.extend(
            self.held().filter(|(source, _)| is_extended(*source)).map(|(_, e)| &*e.number),
        );
        for number in self.sim.codes().map(|code| &*code.number).chain(DEVICE) {
            overruled.remove(number);
        }
        let counts = |(source, entry): &(Source, &Listed)| {
            is_extended(*source) || !overruled.contains(&*entry.number)
        };

        let mut seen = HashSet::default();
        let fitting =
            self.held().filter(counts).map(|(_, entry)| entry).filter(|entry| fits(&entry.service));
        fitting
            .filter(|entry| seen.insert(&entry.number))
            .map(|entry| entry.number.clone())
            .collect()
    }
}

/// TS 24.229 L.2.2.6.1A: a number of several categories goes out under any of them. That it also
/// fits plain `sos` is our leniency.
fn includes_category(held: Category, asked: Category) -> bool {
    held.bits().count_ones() > 1 && held | asked == held
}
