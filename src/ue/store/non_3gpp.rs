//! What a UE's registrations over 3GPP access mean for an accept over Wi-Fi (TS 24.501 5.3.12A.2).

use super::{Action, Held, Offer, Reason, Rules};
use crate::codec::list::{ListKind, Validity};
use crate::codec::{Access, Network};

/// Stands for a country that the capture does not name, which may be any.
const UNNAMED: u16 = u16::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct ThreeGppHistory {
    pub is_registered: bool,
    /// The countries in which it has registered since it was switched on. Most UEs see only one.
    first_country: Option<u16>,
    other_countries: Box<[u16]>,
}

impl ThreeGppHistory {
    pub fn register(&mut self, country: Option<u16>) {
        let country = country.unwrap_or(UNNAMED);
        self.is_registered = true;
        if *self.first_country.get_or_insert(country) != country
            && !self.other_countries.contains(&country)
        {
            self.other_countries = [&self.other_countries[..], &[country]].concat().into();
        }
    }

    /// Why an accept over non-3GPP access leaves a list as it is; `None` in the four exceptions.
    pub fn why_unchanged(
        &self,
        kind: ListKind,
        held: Option<&Held>,
        offer: &Offer,
        sender: Option<Network>,
        rules: Rules,
    ) -> Option<Reason> {
        // Only a UE that is on 3GPP access shows where it is. Otherwise it is taken to be in the
        // sender's country.
        let is_there = |&known: &u16| {
            known == UNNAMED || sender.is_none_or(|sender| rules.country(sender.plmn) == known)
        };
        let new_to_the_country = !self.is_registered
            && !self.first_country.iter().chain(&self.other_countries).any(is_there);
        let lapses = |held: &&Held| {
            kind != ListKind::Local
                && !self.is_registered
                && held.reason_without_a_list(sender, rules).action() == Action::Deleted
        };
        let lapsed = held.filter(lapses);
        let takes = new_to_the_country
            || held.is_some_and(|held| held.access == Access::Non3gpp)
            || lapsed.is_some_and(|held| held.validity == Validity::Plmn);
        match (offer, held) {
            (Offer::Absent, None) => None,
            (Offer::Absent, Some(_)) if lapsed.is_some() => None,
            (Offer::List(..) | Offer::Unknown, _) if takes => None,
            (_, Some(_)) => Some(Reason::Non3gppAccess),
            (_, None) => Some(Reason::Non3gppAccessAndNothingHeld),
        }
    }
}
