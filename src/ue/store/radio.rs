//! What a UE's registrations over 3GPP access mean for an accept over Wi-Fi (TS 24.501 5.3.12A.2).

use super::{Action, Held, Offer, Reason, Rules};
use crate::codec::list::{ListKind, Validity};
use crate::codec::{Access, Network};

/// Stands for a country that the capture does not name, which may be any.
const UNNAMED: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Radio {
    pub is_registered: bool,
    /// The last countries in which it has registered since it was switched on, the latest first.
    countries: [Option<u16>; 4],
}

impl Radio {
    #[inline]
    pub fn register(&mut self, country: Option<u16>) {
        let country = Some(country.unwrap_or(UNNAMED));
        self.is_registered = true;
        if self.countries[0] != country {
            let place = self.countries.iter().position(|&known| known == country);
            self.countries[..=place.unwrap_or(3)].rotate_right(1);
            self.countries[0] = country;
        }
    }

    /// Why an accept over non-3GPP access leaves a list as it is; `None` in the four exceptions.
    #[cold]
    pub fn shuts_out(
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
        let new_to_the_country =
            !self.is_registered && !self.countries.iter().flatten().any(is_there);
        let lapses = |held: &&Held| {
            kind != ListKind::Local
                && !self.is_registered
                && held.without_successor(sender, rules).action() == Action::Deleted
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
