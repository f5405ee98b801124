//! An accept: its network, what the UE stores from it, and how it compares with the last.

use super::carriers::Handle;
use super::nas::Seal;
use super::{Accepted, Holdings, Judge, Matter, Message, Side, Verdict};
use crate::codec::list::PerList;
use crate::codec::nas::session::SessionEvent;
use crate::codec::{Accept, AcceptKind, Access, Network, Plmn, Presence, System};
use crate::ue::session::Request;
use crate::ue::{Accepts, Action, Delivery, Offer, Store, UeId};

impl Judge<'_> {
    pub(super) fn accept<'m>(
        &mut self,
        kind: AcceptKind,
        message: Message<'m>,
        seal: Seal,
        decoded: &mut Option<Accept<'m>>,
    ) -> Verdict {
        if let Some((earlier, frame)) = &self.known.device.deciphered
            && message.octets.starts_with(earlier)
            && self.handle() == Handle::Device
        {
            return Matter::Copy(*frame).into();
        }
        if kind == AcceptKind::LocationUpdating && self.handle() == Handle::Device {
            self.known.device.hear_location_update(false);
        }
        let (handle, logged) = (self.handle(), self.origin.side == Side::Gsmtap);
        let accept = &*decoded.insert(message.accept(kind, logged, &self.settings.dialect));
        let (settles, request) = self.settle(kind.system());
        let mut verdict = Accepted {
            kind,
            network: None,
            holdings: None,
            differences: None,
            left_without: PerList::default(),
            unprotected: seal == Seal::None
                && kind.system().is_some()
                && handle.is_s1ap_or_ngap()
                && self.session().protected,
            verified: seal.is_verified(),
            logged,
            from_core: self.origin.side == Side::Network && !handle.is_within_base_station(),
        };
        let ue = self.ue();
        let request = request.filter(|_| ue.is_some());
        let delivery = Delivery {
            frame: self.origin.frame,
            network: self.registered_network(accept, ue, request),
            access: match accept.on_both_accesses {
                true => self.session().access.unwrap_or_default(),
                false => accept.access,
            },
            on_both_accesses: accept.on_both_accesses,
            discarded: verdict.is_discarded(accept),
            offers: PerList::from_fn(|kind| match accept.presence(kind) {
                Presence::Valid(list) => {
                    let validity = list.validity.map(|validity| validity.value);
                    Offer::List(self.known.lists.intern(list), validity.unwrap_or_default())
                }
                Presence::Absent => Offer::Absent,
                Presence::Unknown => Offer::Unknown,
            }),
        };
        verdict.network = delivery.network;
        let holds_none = match ue {
            Some(ue) => self.deliver(ue, accept, &delivery, request, &mut verdict),
            None => PerList::from_fn(|_| kind.is_attach()),
        };
        self.compare(accept, &delivery, holds_none, &mut verdict);
        Verdict { settles, ..Matter::Accept(verdict).into() }
    }

    /// The network that the accept registers the UE in, if that can be told.
    #[inline]
    fn registered_network(
        &mut self,
        accept: &Accept<'_>,
        ue: Option<UeId>,
        request: Option<Request>,
    ) -> Option<Network> {
        let plmn = match accept.plmn {
            Some(plmn) => plmn.value,
            None => self.plmn_among_tais(accept, ue, request)?,
        };
        self.known.latest_plmn = Some(plmn);
        // An SNPN need not name itself again to a UE that stays in it.
        let stays_in = |store: &Store| store.nid().filter(|_| store.plmn() == Some(plmn));
        let kept = || {
            stays_in(
                self.known.registry.store(ue.filter(|_| accept.kind == AcceptKind::Registration)?),
            )
        };
        Some(Network { plmn, nid: accept.nid.map(|nid| nid.value).or_else(kept) })
    }

    /// In a shared network, a UE that gets no GUTI stays in its PLMN if that is among the TAIs.
    #[cold]
    fn plmn_among_tais(
        &mut self,
        accept: &Accept<'_>,
        ue: Option<UeId>,
        request: Option<Request>,
    ) -> Option<Plmn> {
        let tais = accept.tais?;
        let last = self.known.registry.store(ue?).plmn();
        let known = [last, request.and_then(|request| request.from), self.session().serving];
        known.into_iter().flatten().find(|&own| tais.plmns().any(|tai| tai.value == own))
    }

    /// Applies the accept to its UE, and tells of which lists that is known to hold none.
    #[inline]
    fn deliver(
        &mut self,
        ue: UeId,
        accept: &Accept<'_>,
        delivery: &Delivery,
        request: Option<Request>,
        verdict: &mut Accepted,
    ) -> PerList<bool> {
        let (rules, has_card) = (self.settings.rules, self.has_card(ue));
        let from = request.and_then(|request| request.from).filter(|from| from.mcc() != 0);
        let from_abroad = from
            .zip(delivery.network)
            .is_some_and(|(from, here)| !rules.same_country(from, here.plmn));
        let starting = self.known.registry.set_starting(ue, false);
        if delivery.discarded {
            self.known.registry.set_starting(ue, starting);
        } else {
            self.follow_registration(ue, accept, has_card);
        }
        // A UE that is on 3GPP access as well may have its lists from there.
        let joins = delivery.on_both_accesses && delivery.access == Access::Non3gpp;
        let starting = (starting || accept.kind.is_attach() || from_abroad) && !joins;

        let store = self.known.registry.store_mut(ue, delivery.frame);
        let sim = self.known.device.sim_if(has_card);
        let changes = match accept
            .tais
            .filter(|_| delivery.network.is_none())
            .and_then(|tais| tais.plmns().next())
        {
            // One of several PLMNs, and not the UE's last: the first must do for the lists.
            Some(first) => {
                let changes = store.deliver(
                    &Delivery { network: Some(first.value.into()), ..delivery.clone() },
                    rules,
                    sim,
                );
                store.forget_network();
                changes
            }
            None => store.deliver(delivery, rules, sim),
        };
        if !delivery.discarded
            && accept.kind != AcceptKind::LocationUpdating
            && delivery.access == Access::ThreeGpp
        {
            store.on_gprs = accept.kind.system().is_none();
        }
        if verdict.network.is_none() {
            verdict.network = store.plmn().map(|plmn| Network { plmn, nid: store.nid() });
        }
        let holds_none = PerList::from_fn(|kind| {
            changes[kind].held.is_none() && starting
                || changes[kind].reason.action() == Action::Deleted
        });
        verdict.holdings = Some(Holdings { who: self.who(ue), changes });
        holds_none
    }

    /// Follows all that an accept does to its UE beside the lists.
    #[inline]
    fn follow_registration(&mut self, ue: UeId, accept: &Accept<'_>, has_card: bool) {
        let frame = self.origin.frame;
        if has_card && self.known.device.was_reset {
            if accept.kind.is_attach() {
                self.power_cycle(ue);
            }
            self.known.device.was_reset = false;
        }
        if std::mem::replace(self.known.registry.accepts(ue), Accepts::Read) == Accepts::Missed {
            // What an unread accept has done to the lists is unknown.
            *self.known.registry.store_mut(ue, frame) = Store::default();
        }
        if !accept.area.is_empty() {
            accept.grants().for_each(|grant| self.follow_naming(grant));
        }
        if has_card && self.known.tie.is_none() {
            return;
        }
        self.meet(ue);
        accept.guti.into_iter().for_each(|guti| self.assign(ue, guti));
        if accept.kind.system() == Some(System::Eps) && accept.kind.is_attach() {
            self.known.registry.detach(ue, frame);
        }
        if let Some(event) = SessionEvent::decode(accept.esm) {
            self.known.registry.follow_session(ue, event, frame);
        }
    }

    /// Holds each list against its network's last, and notes those that are missing.
    #[inline]
    fn compare(
        &mut self,
        accept: &Accept<'_>,
        delivery: &Delivery,
        holds_none: PerList<bool>,
        verdict: &mut Accepted,
    ) {
        for (kind, offer) in delivery.offers.iter() {
            match (offer, verdict.network) {
                (Offer::List(numbers, _), Some(network)) if !delivery.discarded => {
                    if let Some(difference) =
                        self.known.history.record_of(network, kind, numbers, delivery.frame)
                    {
                        verdict.differences.get_or_insert_default()[kind] = Some(difference);
                    }
                }
                (Offer::Absent, _) => {
                    verdict.left_without[kind] = holds_none[kind] && accept.can_carry(kind)
                }
                _ => {}
            }
        }
    }
}
