//! Every key that might open a context: those of the key file, and those that the capture shows.

mod candidate;
mod captured;
mod sbi;

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};

pub use candidate::{Ancestor, Candidate, KeyConfidence, KeyQuery, MAX_ROWS_TRIED};
use candidate::{MAX_ALIKE, TryKey};
use captured::{CapturedKey, ChallengeId, KeyKind};
use foldhash::HashMap;
pub use sbi::{LONGEST_BODY, may_hold_keys, names_a_key};

use super::{Key, KeyFile, Supi, derive};
use crate::codec::carriers::diameter::{Exchange, Vector};
use crate::codec::carriers::gtpv2::MmContext;
use crate::codec::carriers::path::Path;
use crate::codec::{Imsi, System};

/// How many of its latest unused keys are tried where nothing says whose they are.
const MAX_RECENT: usize = 32;
/// How many S6a requests are remembered while they wait for their answers.
const MAX_UNANSWERED: usize = 4096;

#[derive(Debug, Default)]
pub struct Keyring {
    captured: Vec<CapturedKey>,
    by_challenge: HashMap<ChallengeId, Vec<u32>>,
    by_imsi: HashMap<Imsi, Vec<u32>>,
    recent: VecDeque<u32>,
    /// The subscriber of each S6a request, by its end-to-end identifier.
    unanswered: HashMap<u32, Option<Imsi>>,
    streams: sbi::Streams,
}

impl Keyring {
    /// Takes the vectors of a Diameter message.
    pub fn read_diameter(&mut self, message: &[u8]) {
        let Some(exchange) = Exchange::decode(message) else { return };
        if exchange.is_request {
            if self.unanswered.len() == MAX_UNANSWERED {
                self.unanswered.clear();
            }
            // Two MMEs may use one identifier at once, and then it tells nothing.
            let imsi = exchange.imsi();
            let known = self.unanswered.entry(exchange.id).or_insert(imsi);
            *known = known.filter(|&known| Some(known) == imsi);
            return;
        }
        let imsi = self.unanswered.remove(&exchange.id).flatten();
        exchange.vectors().for_each(|vector| self.add_vector(&vector, imsi));
    }

    /// Takes the keys of a GTPv2 message.
    pub fn read_gtpv2(&mut self, message: &[u8]) {
        let Some(MmContext { imsi, kasme, counts, vectors, next_hop }) = MmContext::decode(message)
        else {
            return;
        };
        vectors.iter().for_each(|vector| self.add_vector(vector, imsi));
        let kind = KeyKind::InUse { system: System::Eps, counts, next_hop: next_hop.map(Key::new) };
        self.add(CapturedKey { kind, key: Key::new(kasme), supi: imsi.map(Supi::Imsi) }, None);
    }

    /// Takes the keys of a JSON body.
    pub fn read_json(&mut self, json: &[u8]) {
        sbi::keys_in(json).0.into_iter().for_each(|(key, challenge)| self.add(key, challenge));
    }

    /// Takes the keys of any JSON in a TCP segment, whatever protocol is around it.
    pub fn read_tcp(&mut self, path: &Path, payload: &[u8]) {
        self.streams
            .read(path, payload)
            .into_iter()
            .for_each(|(key, challenge)| self.add(key, challenge));
    }

    fn add_vector(&mut self, vector: &Vector<'_>, imsi: Option<Imsi>) {
        let key = CapturedKey {
            kind: KeyKind::Kasme,
            key: Key::new(vector.kasme),
            supi: imsi.map(Supi::Imsi),
        };
        self.add(key, Some((*vector.rand, *vector.autn)));
    }

    fn add(&mut self, mut new: CapturedKey, challenge: Option<ChallengeId>) {
        // One body is found both in its TCP segment and as Wireshark's JSON.
        if self.recent.iter().take(MAX_ALIKE).any(|&old| self.captured[old as usize] == new) {
            return;
        }
        // Subscribers that share a secret get the same key from the same challenge.
        let subscriber = new.supi.clone();
        for &alike in
            challenge.and_then(|challenge| self.by_challenge.get(&challenge)).into_iter().flatten()
        {
            let alike = &mut self.captured[alike as usize];
            if alike.key == new.key && alike.supi != subscriber {
                (alike.supi, new.supi) = (None, None);
            }
        }
        let index = self.len();
        let lists = [
            challenge.map(|challenge| self.by_challenge.entry(challenge).or_default()),
            subscriber
                .and_then(|supi| supi.imsi())
                .map(|imsi| self.by_imsi.entry(imsi).or_default()),
        ];
        for list in lists.into_iter().flatten() {
            list.insert(0, index);
            list.truncate(MAX_ALIKE);
        }
        self.recent.push_front(index);
        self.recent.truncate(MAX_RECENT);
        self.captured.push(new);
    }

    /// How many keys the capture has shown.
    pub(super) fn len(&self) -> u32 {
        self.captured.len() as u32
    }

    /// Offers `test` the candidates, the likeliest first, until it breaks.
    pub(super) fn search<T>(
        &mut self,
        file: Option<&KeyFile>,
        query: &KeyQuery<'_>,
        test: TryKey<'_, T>,
    ) -> ControlFlow<T> {
        let of_challenge = query.challenge.and_then(|c| self.by_challenge.get(&(c.rand, c.autn)));
        let of_challenge = of_challenge.cloned().unwrap_or_default();
        self.offer(&of_challenge, KeyConfidence::OfChallenge, query, test)?;
        let of_subscriber =
            query.imsi.and_then(|imsi| self.by_imsi.get(&imsi)).cloned().unwrap_or_default();
        self.offer(&of_subscriber, KeyConfidence::OneOfFew, query, test)?;
        if !query.thorough {
            return Continue(());
        }
        file.map_or(Continue(()), |file| query.offer_subscribers_rows(file, test))?;
        query
            .ancestors
            .iter()
            .try_for_each(|&each| query.offer_descendants(each, query.imsi, test))?;
        file.map_or(Continue(()), |file| query.offer_other_rows(file, test))?;
        let is_untried =
            |index: &u32| !of_subscriber.contains(index) && !of_challenge.contains(index);
        let others = Vec::from_iter(self.recent.iter().copied().filter(is_untried));
        self.offer(&others, KeyConfidence::OneOfFew, query, test)
    }

    fn offer<T>(
        &mut self,
        indices: &[u32],
        confidence: KeyConfidence,
        query: &KeyQuery<'_>,
        test: TryKey<'_, T>,
    ) -> ControlFlow<T> {
        for &index in indices {
            let CapturedKey { kind, key, supi } = &self.captured[index as usize];
            // These keys do not depend on the IMSI, so they prove none against one that is known.
            let imsi = query.imsi.or(supi.as_ref().and_then(Supi::imsi));
            let flow = match (query.system, kind, supi.clone().or(query.imsi.map(Supi::Imsi))) {
                (System::Eps, KeyKind::Kasme, _) => {
                    test(Candidate::new(key.clone(), imsi, confidence))
                }
                (_, &KeyKind::InUse { system, counts, ref next_hop }, _) => {
                    let ancestor =
                        Ancestor { system, root: key, counts, next_hop: next_hop.as_ref() };
                    query.offer_descendants(ancestor, imsi, test)
                }
                (System::FiveGs, KeyKind::Kseaf, Some(supi)) => {
                    test(query.kamf(key, &supi, confidence))
                }
                (System::FiveGs, KeyKind::Kausf, Some(supi)) => {
                    query.plmns.iter().try_for_each(|&plmn| {
                        test(query.kamf(&derive::kseaf(key, plmn), &supi, confidence))
                    })
                }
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
