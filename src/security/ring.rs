//! Every key that might open a context: those of the key file, and those that the capture shows.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};

use foldhash::HashMap;

use super::file::{Root, SharedSecret};
use super::{Key, KeyFile, derive, sbi};
use crate::codec::carriers::diameter::Exchange;
use crate::codec::nas::procedure::Challenge;
use crate::codec::{Imsi, Plmn, System};

/// For a UE whose IMSI is unknown, the rows of a file of up to this many are tried one by one.
pub const MOST_ROWS_TRIED: usize = 1000;
/// How many of the capture's keys are kept for one challenge, or for one subscriber.
const MOST_ALIKE: usize = 8;
/// How many of its latest unused keys are tried where nothing says whose they are.
const MOST_RECENT: usize = 32;
/// How many S6a requests are remembered while they wait for their answers.
const MOST_UNANSWERED: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Kasme,
    Kausf,
    Kseaf,
}

/// A key that the capture showed.
#[derive(Debug)]
struct CapturedKey {
    level: Level,
    key: Key<32>,
    imsi: Option<Imsi>,
}

/// What is known of the context whose root key is sought.
pub(super) struct KeyQuery<'w> {
    pub system: System,
    pub imsi: Option<Imsi>,
    pub challenge: Option<&'w Challenge>,
    /// The PLMNs that may be serving the UE, the likeliest first.
    pub plmns: &'w [Plmn],
    /// Whether to go beyond the capture's keys for this very challenge or subscriber.
    pub thorough: bool,
}

/// A KASME or KAMF to be tried.
pub(super) struct Candidate {
    pub root: Key<32>,
    /// Whose it is, if that follows from its fitting.
    pub imsi: Option<Imsi>,
    /// Whether it is one of few, and so worth trying at a high COUNT.
    pub likely: bool,
}

#[derive(Debug, Default)]
pub struct Keyring {
    captured: Vec<CapturedKey>,
    by_challenge: HashMap<([u8; 16], [u8; 16]), Vec<u32>>,
    by_imsi: HashMap<Imsi, Vec<u32>>,
    recent: VecDeque<u32>,
    /// The subscriber of each S6a request, by its end-to-end identifier.
    unanswered: HashMap<u32, Option<Imsi>>,
}

impl Keyring {
    /// Takes the vectors of a Diameter message.
    pub fn read_diameter(&mut self, message: &[u8]) {
        let Some(exchange) = Exchange::decode(message) else { return };
        if exchange.is_request {
            if self.unanswered.len() == MOST_UNANSWERED {
                self.unanswered.clear();
            }
            // Two MMEs may use one identifier at once, and then it tells nothing.
            let imsi = exchange.imsi();
            let known = self.unanswered.entry(exchange.id).or_insert(imsi);
            *known = known.filter(|&known| Some(known) == imsi);
            return;
        }
        let imsi = self.unanswered.remove(&exchange.id).flatten();
        for vector in exchange.vectors() {
            let captured = CapturedKey { level: Level::Kasme, key: Key::new(vector.kasme), imsi };
            self.add(captured, Some((*vector.rand, *vector.autn)));
        }
    }

    /// Takes the keys of a JSON body.
    pub fn read_json(&mut self, json: &[u8]) {
        let Some(sbi::Answer { supi: imsi, kausf, challenge, kseaf }) = sbi::decode(json) else {
            return;
        };
        kausf
            .into_iter()
            .for_each(|key| self.add(CapturedKey { level: Level::Kausf, key, imsi }, challenge));
        kseaf
            .into_iter()
            .for_each(|key| self.add(CapturedKey { level: Level::Kseaf, key, imsi }, None));
    }

    fn add(&mut self, mut captured: CapturedKey, challenge: Option<([u8; 16], [u8; 16])>) {
        // One body is found both as HTTP/2 data and as JSON.
        if self
            .captured
            .last()
            .is_some_and(|last| last.key == captured.key && last.imsi == captured.imsi)
        {
            return;
        }
        // Subscribers that share a secret get the same key from the same challenge.
        let subscriber = captured.imsi;
        for &alike in
            challenge.and_then(|challenge| self.by_challenge.get(&challenge)).into_iter().flatten()
        {
            let alike = &mut self.captured[alike as usize];
            if alike.key == captured.key && alike.imsi != subscriber {
                (alike.imsi, captured.imsi) = (None, None);
            }
        }
        let index = self.captured.len() as u32;
        let lists = [
            challenge.map(|challenge| self.by_challenge.entry(challenge).or_default()),
            subscriber.map(|imsi| self.by_imsi.entry(imsi).or_default()),
        ];
        for list in lists.into_iter().flatten() {
            list.insert(0, index);
            list.truncate(MOST_ALIKE);
        }
        self.recent.push_front(index);
        self.recent.truncate(MOST_RECENT);
        self.captured.push(captured);
    }

    /// Grows with each key that the capture shows.
    pub(super) fn generation(&self) -> u32 {
        self.captured.len() as u32
    }

    /// Offers `test` the candidates, the likeliest first, until it breaks.
    pub(super) fn search<T>(
        &mut self,
        file: Option<&KeyFile>,
        query: &KeyQuery<'_>,
        test: &mut impl FnMut(Candidate) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let of_challenge = query.challenge.and_then(|c| self.by_challenge.get(&(c.rand, c.autn)));
        let of_imsi = query.imsi.and_then(|imsi| self.by_imsi.get(&imsi));
        let own: Vec<u32> =
            [of_challenge, of_imsi].into_iter().flatten().flatten().copied().collect();
        self.offer_captured(&own, query, test)?;
        if !query.thorough {
            return Continue(());
        }
        file.map_or(Continue(()), |file| query.offer_file(file, test))?;
        let others: Vec<u32> =
            self.recent.iter().copied().filter(|index| !own.contains(index)).collect();
        self.offer_captured(&others, query, test)
    }

    fn offer_captured<T>(
        &mut self,
        indices: &[u32],
        query: &KeyQuery<'_>,
        test: &mut impl FnMut(Candidate) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        for &index in indices {
            let CapturedKey { level, key, imsi } = &self.captured[index as usize];
            let supis = imsi.or(query.imsi).into_iter();
            let flow = match (query.system, level) {
                // A KASME does not depend on the IMSI, so it proves none against one that is known.
                (System::Eps, Level::Kasme) => {
                    test(Candidate { root: key.clone(), imsi: query.imsi.or(*imsi), likely: false })
                }
                (System::FiveGs, Level::Kseaf) => query.offer_kamfs(key, supis, test),
                (System::FiveGs, Level::Kausf) => query.plmns.iter().try_for_each(|&plmn| {
                    query.offer_kamfs(&derive::kseaf(key, plmn), supis.clone(), test)
                }),
                _ => Continue(()),
            };
            if let Break(found) = flow {
                self.recent.retain(|&other| other != index);
                return Break(found);
            }
        }
        Continue(())
    }
}

impl KeyQuery<'_> {
    fn offer_file<T>(
        &self,
        file: &KeyFile,
        test: &mut impl FnMut(Candidate) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        if let Some(own) = self.imsi.and_then(|imsi| file.rows_of(imsi)) {
            let secrets = own.secrets.iter().map(|&index| &file.secrets[index as usize]);
            secrets.take(MOST_ROWS_TRIED).try_for_each(|secret| self.offer_secret(secret, test))?;
            let roots = own.roots.iter().take(MOST_ROWS_TRIED);
            self.offer_roots(roots.map(|&index| &file.roots[index as usize]), test)?;
        }
        if file.rows > MOST_ROWS_TRIED {
            return Continue(());
        }
        if self.imsi.is_none() {
            file.secrets.iter().try_for_each(|secret| self.offer_secret(secret, test))?;
        }
        let untried = file.roots.iter().filter(|root| self.imsi.and(root.imsi).is_none());
        self.offer_roots(untried, test)
    }

    fn offer_roots<'r, T>(
        &self,
        roots: impl Iterator<Item = &'r Root> + Clone,
        test: &mut impl FnMut(Candidate) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let mut roots = roots.filter(|root| root.system == self.system);
        let likely = roots.clone().nth(MOST_ALIKE).is_none();
        roots.try_for_each(|root| {
            test(Candidate { root: root.key.clone(), imsi: self.imsi.or(root.imsi), likely })
        })
    }

    fn offer_secret<T>(
        &self,
        secret: &SharedSecret,
        test: &mut impl FnMut(Candidate) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let Some(challenge) = self.challenge else { return Continue(()) };
        let answer = secret.secret.answer(challenge);
        // AUTN weeds out other subscribers' rows. The UE's own is left to the MAC.
        if !answer.fits && self.imsi.is_none() {
            return Continue(());
        }
        let listed = Vec::from_iter(secret.supis.iter().filter_map(|supi| supi.imsi()));
        let imsis = if self.imsi.is_some() { self.imsi.as_slice() } else { &listed };
        let homes = imsis.iter().take(1).flat_map(|imsi| imsi.home_plmns());
        let mut plmns =
            self.plmns.iter().copied().chain(homes.filter(|home| !self.plmns.contains(home)));
        plmns.try_for_each(|plmn| match self.system {
            // Only 5GS puts the IMSI into the key, so here a shared secret names nobody.
            System::Eps => test(Candidate {
                root: derive::kasme(&answer.ck_ik, plmn, &challenge.autn),
                imsi: imsis.first().copied().filter(|_| imsis.len() == 1),
                likely: false,
            }),
            System::FiveGs => {
                let kseaf =
                    derive::kseaf(&derive::kausf(&answer.ck_ik, plmn, &challenge.autn), plmn);
                self.offer_kamfs(&kseaf, imsis.iter().copied(), test)
            }
        })
    }

    fn offer_kamfs<T>(
        &self,
        kseaf: &Key<32>,
        mut supis: impl Iterator<Item = Imsi>,
        test: &mut impl FnMut(Candidate) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let abba = self.challenge.map_or([0; 2], |challenge| challenge.abba);
        supis.try_for_each(|supi| {
            test(Candidate {
                root: derive::kamf(kseaf, supi, abba),
                imsi: Some(supi),
                likely: false,
            })
        })
    }
}
