//! The root keys that are tried on a context, and how each is made from what is known.

use std::ops::ControlFlow::{self, Continue};

use crate::codec::nas::protection::Challenge;
use crate::codec::{Imsi, Plmn, System};
use crate::security::file::{Root, SharedSecret};
use crate::security::{Key, KeyFile, OpSwap, Supi, derive};

/// For a UE whose IMSI is unknown, the rows of a file of up to this many are tried one by one.
pub const MAX_ROWS_TRIED: usize = 1000;
/// How many of the capture's keys are kept for one challenge, or for one subscriber.
pub const MAX_ALIKE: usize = 8;
/// How many messages before a change of keys the capture may lack.
const MAX_MISSING: u32 = 8;
/// How many of the latest uplink COUNTs KeNB may come from, and how many NHs may have followed it.
const MAX_SINCE_KENB: u32 = 16;
const MAX_HOPS: usize = 8;

/// How likely a candidate is before it is tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyConfidence {
    /// AUTN proves the subscriber's key, or the key came with the challenge's RAND.
    OfChallenge,
    OneOfFew,
    /// Only a MAC can pick it out.
    OneOfMany,
}

/// A KASME or KAMF to be tried.
pub struct Candidate {
    pub root: Key<32>,
    /// The subscriber that it belongs to, if a fit would prove that.
    pub imsi: Option<Imsi>,
    pub confidence: KeyConfidence,
    /// The uplink and downlink COUNT to begin at, and how many overflows after them to try.
    pub counts: [u32; 2],
    pub reach: u16,
    pub op_swap: Option<OpSwap>,
}

impl Candidate {
    pub(super) fn new(root: Key<32>, imsi: Option<Imsi>, confidence: KeyConfidence) -> Self {
        Self { root, imsi, confidence, counts: [0; 2], reach: 1, op_swap: None }
    }
}

/// The root key of a context from which another may have been derived.
#[derive(Clone, Copy)]
pub struct Ancestor<'a> {
    pub system: System,
    pub root: &'a Key<32>,
    /// Uplink and downlink.
    pub counts: [u32; 2],
    pub next_hop: Option<&'a Key<32>>,
}

/// What is known of the context whose root key is sought.
pub struct KeyQuery<'q> {
    pub system: System,
    pub imsi: Option<Imsi>,
    pub challenge: Option<&'q Challenge>,
    /// The PLMNs that may be serving the UE, the likeliest first.
    pub plmns: &'q [Plmn],
    /// The UE's other contexts.
    pub ancestors: &'q [Ancestor<'q>],
    /// Whether to go beyond the capture's keys for this very challenge or subscriber.
    pub thorough: bool,
}

/// Takes one candidate after another, until it breaks.
pub type TryKey<'t, T> = &'t mut dyn FnMut(Candidate) -> ControlFlow<T>;

impl KeyQuery<'_> {
    /// Offers the ancestor's own key, and each key that a change of AMF or of system derives from
    /// it. The MAC picks the right one, so the messages that announce the change need not be in the
    /// capture.
    pub(super) fn offer_descendants<T>(
        &self,
        ancestor: Ancestor<'_>,
        imsi: Option<Imsi>,
        test: TryKey<'_, T>,
    ) -> ControlFlow<T> {
        let Ancestor { system, root, counts, next_hop } = ancestor;
        let mut offer = |root, counts| {
            test(Candidate { counts, ..Candidate::new(root, imsi, KeyConfidence::OneOfFew) })
        };
        let near = |downlink: bool| {
            let last = counts[usize::from(downlink)];
            (last.saturating_sub(1)..=last + MAX_MISSING).map(move |count| (downlink, count))
        };
        let mut either_way = near(false).chain(near(true));
        if system == self.system {
            offer(root.clone(), counts)?;
        }
        match (system, self.system) {
            (System::Eps, System::Eps) => Continue(()),
            (System::FiveGs, System::FiveGs) => either_way.try_for_each(|(downlink, count)| {
                offer(derive::next_kamf(root, downlink, count), [0; 2])
            }),
            // TS 33.501 8.6.1: a mapped EPS context goes on with the COUNTs of the 5GS one.
            (System::FiveGs, System::Eps) => either_way.try_for_each(|(downlink, count)| {
                offer(derive::mapped_kasme(root, downlink, count), counts)
            }),
            (System::Eps, System::FiveGs) => {
                near(false).try_for_each(|(_, count)| {
                    offer(derive::mapped_kamf_in_idle_mode(root, count), [0; 2])
                })?;
                let kenb_counts = (counts[0].saturating_sub(MAX_SINCE_KENB)..=counts[0] + 1).rev();
                let chains = kenb_counts.filter(|_| next_hop.is_none()).flat_map(|count| {
                    let chain = std::iter::successors(Some(derive::kenb(root, count)), |last| {
                        Some(derive::next_hop(root, last))
                    });
                    chain.skip(1).take(MAX_HOPS)
                });
                let mut hops = next_hop.cloned().into_iter().chain(chains);
                hops.try_for_each(|hop| offer(derive::mapped_kamf_at_handover(root, &hop), [0; 2]))
            }
        }
    }

    pub(super) fn offer_subscribers_rows<T>(
        &self,
        file: &KeyFile,
        test: TryKey<'_, T>,
    ) -> ControlFlow<T> {
        let Some(imsi) = self.imsi else { return Continue(()) };
        let mut secrets = file.secrets_of(imsi).take(MAX_ROWS_TRIED);
        secrets.try_for_each(|secret| self.offer_secret(secret, true, test))?;
        self.offer_roots(file.roots_of(imsi).take(MAX_ROWS_TRIED), test)
    }

    /// For a UE without a row of its own, AUTN picks its secret from among all.
    pub(super) fn offer_other_rows<T>(
        &self,
        file: &KeyFile,
        test: TryKey<'_, T>,
    ) -> ControlFlow<T> {
        if file.rows > MAX_ROWS_TRIED {
            return Continue(());
        }
        if self.imsi.is_none_or(|imsi| file.secrets_of(imsi).next().is_none()) {
            file.secrets.iter().try_for_each(|secret| self.offer_secret(secret, false, test))?;
        }
        self.offer_roots(file.roots.iter().filter(|root| self.imsi.and(root.imsi).is_none()), test)
    }

    fn offer_roots<'r, T>(
        &self,
        roots: impl Iterator<Item = &'r Root> + Clone,
        test: TryKey<'_, T>,
    ) -> ControlFlow<T> {
        let mut roots = roots.filter(|root| root.system == self.system);
        // A root key from a log may be that of a context that began long before the capture.
        let (confidence, reach) = match roots.clone().nth(MAX_ALIKE) {
            None => (KeyConfidence::OneOfFew, 255),
            Some(_) => (KeyConfidence::OneOfMany, 1),
        };
        roots.try_for_each(|root| {
            test(Candidate {
                reach,
                ..Candidate::new(root.key.clone(), self.imsi.or(root.imsi), confidence)
            })
        })
    }

    fn offer_secret<T>(
        &self,
        shared: &SharedSecret,
        is_subscribers: bool,
        test: TryKey<'_, T>,
    ) -> ControlFlow<T> {
        let Some(challenge) = self.challenge else { return Continue(()) };
        let answer = shared.secret.answer(challenge);
        // The UE's own row is left to the MAC, since a lab's AUTN may be wrong.
        let confidence = match (answer.fits, is_subscribers) {
            (true, _) => KeyConfidence::OfChallenge,
            (false, true) => KeyConfidence::OneOfMany,
            (false, false) => return Continue(()),
        };
        let test = &mut |candidate| test(Candidate { op_swap: answer.op_swap, ..candidate });
        let known_supi = self.imsi.map(Supi::Imsi);
        let supis = if known_supi.is_some() { known_supi.as_slice() } else { &shared.supis };
        let homes = supis.iter().take(1).filter_map(Supi::imsi).flat_map(Imsi::home_plmns);
        let mut plmns =
            self.plmns.iter().copied().chain(homes.filter(|home| !self.plmns.contains(home)));
        plmns.try_for_each(|plmn| match self.system {
            // Only 5GS puts the IMSI into the key, so here a shared secret names nobody.
            System::Eps => {
                let imsi = if let [only] = supis { only.imsi() } else { None };
                test(Candidate::new(
                    derive::kasme(&answer.ck_ik, plmn, &challenge.autn),
                    imsi,
                    confidence,
                ))
            }
            System::FiveGs => {
                let kseaf =
                    derive::kseaf(&derive::kausf(&answer.ck_ik, plmn, &challenge.autn), plmn);
                supis.iter().try_for_each(|supi| test(self.kamf(&kseaf, supi, confidence)))
            }
        })
    }

    pub(super) fn kamf(
        &self,
        kseaf: &Key<32>,
        supi: &Supi,
        confidence: KeyConfidence,
    ) -> Candidate {
        let abba = self.challenge.map_or([0; 2], |challenge| challenge.abba);
        Candidate::new(derive::kamf(kseaf, supi, abba), supi.imsi(), confidence)
    }
}
