//! What each UE holds, and how a list compares with its network's previous one.

use std::num::NonZeroU32;

use super::gaps::AnsweredRequest;
use super::input::Transport;
use super::snapshot::UeSnapshot;
use super::{Message, PerRadio, Radio, Subject};
use crate::analysis::history::{Difference, History};
use crate::codec::list::PerList;
use crate::codec::nas::message::{
    DetachedFrom, Mobility, Protocol, RegistrationRequest, RegistrationType,
};
use crate::codec::nas::route::CsResult;
use crate::codec::nas::support::RadioAccess;
use crate::codec::{Accept, AcceptKind, Access, Network, Plmn, Presence, Support, System};
use crate::ue::{Action, Card, Change, Delivery, FrameNumber, Offer, Pool, Rules, Sim, Store};

#[derive(Debug, Default)]
pub struct UeLists {
    store: Store,
    /// The last frame that changed `store`. If two UEs turn out to be one, the newer store is kept.
    changed_at: Option<FrameNumber>,
    /// The UE was switched off or asked for an attach, and no accept has been read since.
    is_awaiting_attach: bool,
    /// The frame of the last accept that was read.
    last_accept: Option<NonZeroU32>,
    /// The last packet-switched accept. `None` if it was cut.
    offer: Option<LastOffer>,
    /// Whether the UE is attached for CS calls, by its last accept of 4G or 5G and any detach
    /// since.
    is_cs_attached: Option<bool>,
    /// How many accepts could not be read since the last one that was. With any, the UE's lists are
    /// unknown.
    unread_accepts: u16,
    /// How many of those came before the UE last started up.
    unread_before_start: u16,
    attached_for: AttachedFor,
}

/// What a UE's last attach or initial registration was for. Its updates do not change that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum AttachedFor {
    #[default]
    NormalService,
    Emergency,
    EmergencyWithoutSim,
}

impl From<RegistrationRequest> for AttachedFor {
    fn from(request: RegistrationRequest) -> Self {
        match request.kind {
            _ if request.has_no_sim => Self::EmergencyWithoutSim,
            RegistrationType::Emergency | RegistrationType::EmergencyHandover => Self::Emergency,
            RegistrationType::Initial | RegistrationType::Update => Self::NormalService,
        }
    }
}

/// The emergency support that an accept offered.
#[derive(Clone, Copy, Debug)]
struct LastOffer {
    frame: NonZeroU32,
    support: Support,
    plmn: Option<Plmn>,
    /// `None` before EPS.
    access: Option<RadioAccess>,
}

impl LastOffer {
    fn has_support(self) -> bool {
        self.access.map_or(self.support, |access| self.support.on(access)) != Support::ABSENT
    }

    /// Whether the same PLMN offered emergency service on the same access before, and now offers none.
    fn withdraws(self, earlier: Self) -> bool {
        self.plmn.is_some()
            && (self.plmn, self.access) == (earlier.plmn, earlier.access)
            && earlier.has_support()
            && !self.has_support()
    }
}

impl UeLists {
    pub fn merge(&mut self, other: Self) {
        if other.is_awaiting_attach {
            self.unread_before_start =
                self.unread_accepts.saturating_add(other.unread_before_start);
        }
        self.unread_accepts = self.unread_accepts.saturating_add(other.unread_accepts);
        if other.changed_at > self.changed_at {
            (self.store, self.changed_at) = (other.store, other.changed_at);
        }
        if other.is_awaiting_attach || other.last_accept > self.last_accept {
            self.attached_for = other.attached_for;
        }
        self.is_awaiting_attach |= other.is_awaiting_attach;
        if other.last_accept > self.last_accept {
            (self.last_accept, self.is_cs_attached) = (other.last_accept, other.is_cs_attached);
        }
        self.offer = self.offer.into_iter().chain(other.offer).max_by_key(|offer| offer.frame);
    }

    /// The PLMN that last accepted the UE.
    pub fn registered_in(&self) -> Option<Plmn> {
        self.store.plmn()
    }

    pub fn has_had_an_accept(&self) -> bool {
        self.last_accept.is_some() || self.unread_accepts > 0
    }

    /// What the UE holds, if the capture shows its latest accept.
    pub fn known(&self) -> Option<&Store> {
        (self.last_accept.is_some() && self.unread_accepts == 0).then_some(&self.store)
    }

    /// A copy of what the UE holds, if the capture shows its latest accept.
    pub fn snapshot(&self) -> Option<UeSnapshot> {
        let store = self.known()?;
        Some(UeSnapshot {
            accept: self.last_accept?.get(),
            offer: self.offer.map(|offer| (offer.frame.get(), offer.support)),
            lists: PerList::from_fn(|kind| {
                store.held(kind).map(|held| (held.numbers.clone(), held.frame))
            }),
            lacks_the_number: false,
        })
    }

    pub fn on_unread_accept(&mut self) {
        self.unread_accepts = self.unread_accepts.saturating_add(1);
    }

    /// Follows a message that was counted as an unread accept turning out to be something else.
    pub fn on_unread_accept_withdrawn(&mut self) {
        self.unread_accepts = self.unread_accepts.saturating_sub(1);
    }

    fn is_cs_attached(&self) -> Option<bool> {
        self.is_cs_attached.filter(|_| self.unread_accepts == 0)
    }

    /// The store, for the message in `frame` to change.
    fn store_mut(&mut self, frame: FrameNumber) -> &mut Store {
        self.changed_at = Some(frame);
        &mut self.store
    }

    fn start_up(&mut self) {
        (self.is_awaiting_attach, self.unread_before_start) = (true, self.unread_accepts);
    }

    /// Whether it was switched off or asked for an attach, and has had no accept since.
    fn is_starting(&self) -> bool {
        self.is_awaiting_attach && self.unread_accepts <= self.unread_before_start
    }
}

/// The UE of a message, as the holder of lists.
pub struct ListHolder<'p> {
    pub lists: &'p mut UeLists,
    /// The radio whose log is this UE's.
    pub radio: Option<Radio>,
}

/// An accept, with what the earlier stages have found out about it.
pub struct ReceivedAccept<'a> {
    pub accept: &'a Accept<'a>,
    pub transport: &'a Transport,
    /// The request that it answers, if the capture has it.
    pub request: Option<AnsweredRequest>,
    /// Whether the UE discards it.
    pub discarded: bool,
    pub is_cut: bool,
}

/// What an accept did. [`Accepted`](super::Accepted) describes the fields.
pub struct AcceptEffect {
    pub network: Option<Network>,
    pub changes: Option<PerList<Change>>,
    pub differences: Option<Box<PerList<Option<Difference>>>>,
    pub left_without: PerList<bool>,
    pub is_cs_attached: Option<bool>,
    pub is_for_emergency: bool,
    pub withdraws_support_of: Option<NonZeroU32>,
}

#[derive(Default)]
pub struct Lists {
    pool: Pool,
    history: History,
    cards: PerRadio<Card>,
    /// The card was reset, and its UE has not registered since.
    card_was_reset: PerRadio<bool>,
}

impl Lists {
    /// What the capture shows of the SIM of the UE that has this radio.
    pub fn sim(&self, radio: Option<Radio>) -> &Sim {
        radio.map_or(Sim::unseen(), |radio| self.cards[radio].sim())
    }

    pub fn on_card_reset(&mut self, radio: Radio) {
        self.cards[radio].reset();
        self.card_was_reset[radio] = true;
    }

    pub fn on_sim_command(&mut self, apdu: Message<'_>, radio: Radio) -> Option<Subject> {
        let card = &mut self.cards[radio];
        match apdu.is_cut() {
            true => card.cut(Some(apdu.octets)).then_some(Subject::EccCut),
            false => Some(Subject::Ecc(Box::new(card.command(apdu.octets)?))),
        }
    }

    pub fn on_sim_response(&mut self, apdu: Message<'_>, radio: Radio) -> Option<Subject> {
        let card = &mut self.cards[radio];
        match apdu.is_cut() {
            true => card.cut(None).then_some(Subject::EccCut),
            false => Some(Subject::Ecc(Box::new(card.response(apdu.octets)?))),
        }
    }

    /// Follows any message but an accept. For a switch-off, gives what became of the lists.
    pub fn on_message(
        &mut self,
        protocol: Protocol,
        message: Mobility,
        transport: &Transport,
        mut holder: ListHolder<'_>,
    ) -> Option<PerList<Change>> {
        use Mobility::*;
        let is_over_3gpp = transport.access != Some(Access::Non3gpp);
        let leaves_3gpp_access = match message {
            // A GPRS attach may follow an IMSI attach, so it does not show a UE starting up.
            RegistrationRequest(request) => {
                // Only a UE with a valid SIM updates its location.
                if request.kind != RegistrationType::Update || protocol == Protocol::Mm {
                    holder.lists.attached_for = request.into();
                }
                if request.kind != RegistrationType::Update && protocol != Protocol::Gmm {
                    self.on_attach(&mut holder, transport);
                    holder.lists.start_up();
                }
                false
            }
            RegistrationReject(_, reject) => {
                is_over_3gpp && (reject.deregisters || holder.lists.is_starting())
            }
            ServiceReject(reject) => is_over_3gpp && reject.deregisters,
            AuthenticationReject => is_over_3gpp,
            Detach(detach) => matches!(
                detach.from,
                DetachedFrom::Access(Access::ThreeGpp) | DetachedFrom::BothAccesses
            ),
            Accept(_) | RegistrationComplete | AuthenticationRequest(_) | IdentityResponse(_) => {
                false
            }
            SecurityModeCommand(_) | SecurityModeComplete => false,
            GutiReallocation(_) | TmsiReallocation(_) | ReallocationComplete => false,
            ServiceRequest(..) | ServiceAccept | ServiceAbort | Abort(_) => false,
        };
        if matches!(message, Detach(detach) if detach.from == DetachedFrom::CircuitDomain) {
            holder.lists.is_cs_attached = Some(false);
        }
        // TS 24.501 5.3.12A.1: only the EMM and 5GMM states count.
        if leaves_3gpp_access && protocol.system().is_some() {
            holder.lists.store_mut(transport.frame).leave_3gpp_access();
        }
        matches!(message, Detach(detach) if detach.switch_off).then(|| {
            holder.lists.start_up();
            holder.lists.attached_for = AttachedFor::NormalService;
            holder.lists.store_mut(transport.frame).switch_off()
        })
    }

    pub fn on_accept(
        &mut self,
        received: &ReceivedAccept<'_>,
        holder: Option<ListHolder<'_>>,
        rules: Rules,
    ) -> AcceptEffect {
        let &ReceivedAccept { accept, transport, discarded, .. } = received;
        let attached_for = received.attached_for(holder.as_ref().map(|holder| &*holder.lists));
        let delivery = Delivery {
            frame: transport.frame,
            network: received.network(holder.as_ref().map(|holder| &holder.lists.store)),
            access: match accept.on_both_accesses {
                true => transport.access.unwrap_or_default(),
                false => accept.access,
            },
            on_both_accesses: accept.on_both_accesses,
            before_eps: accept.kind.system().is_none(),
            discarded,
            has_no_sim: attached_for == AttachedFor::EmergencyWithoutSim,
            offers: PerList::from_fn(|kind| match accept.presence(kind) {
                Presence::Valid(list) => {
                    let validity = list.validity.map(|validity| validity.value);
                    Offer::List(self.pool.intern(list), validity.unwrap_or_default())
                }
                Presence::Absent => Offer::Absent,
                Presence::Unknown => Offer::Unknown,
            }),
        };
        let mut effect = AcceptEffect {
            network: delivery.network,
            changes: None,
            differences: None,
            left_without: PerList::default(),
            withdraws_support_of: None,
            is_for_emergency: attached_for != AttachedFor::NormalService,
            is_cs_attached: received
                .is_cs_attached(holder.as_ref().and_then(|holder| holder.lists.is_cs_attached())),
        };
        let mut starts_empty = accept.kind.is_attach();
        if let Some(mut holder) = holder {
            starts_empty = received.starts_empty(&delivery, holder.lists.is_starting(), rules);
            if !discarded {
                holder.lists.attached_for = attached_for;
            }
            if !discarded && accept.kind.system().is_some() {
                holder.lists.is_cs_attached = effect.is_cs_attached;
            }
            let nid = holder.lists.store.network().and_then(|network| network.nid);
            let is_update = !accept.kind.is_attach() && !holder.lists.is_starting();
            let earlier =
                holder.lists.offer.filter(|_| is_update && holder.lists.unread_accepts == 0);
            effect.changes = Some(self.deliver(received, &delivery, &mut holder, rules));
            effect.network = effect.network.or(holder.lists.store.network());
            if !discarded && accept.kind != AcceptKind::LocationUpdating {
                let offer = received.offer(effect.network);
                let is_same_snpn = effect.network.is_some_and(|network| network.nid == nid);
                effect.withdraws_support_of = earlier
                    .filter(|&earlier| {
                        is_same_snpn && offer.is_some_and(|offer| offer.withdraws(earlier))
                    })
                    .map(|earlier| earlier.frame);
                holder.lists.offer = offer;
            }
        }
        for (kind, offer) in delivery.offers.iter() {
            match (offer, effect.network) {
                (Offer::List(numbers, _), Some(network)) if !discarded => {
                    if let Some(other) = self.history.record(network, kind, numbers, delivery.frame)
                    {
                        effect.differences.get_or_insert_default()[kind] = Some(other);
                    }
                }
                (Offer::Absent, _) if accept.can_carry(kind) => {
                    let change = effect.changes.as_ref().map(|changes| &changes[kind]);
                    effect.left_without[kind] = change.map_or(starts_empty, |change| {
                        change.held.is_none() && starts_empty
                            || change.reason.action() == Action::Deleted
                    });
                }
                (Offer::List(..) | Offer::Absent | Offer::Unknown, _) => {}
            }
        }
        effect
    }

    fn deliver(
        &mut self,
        received: &ReceivedAccept<'_>,
        delivery: &Delivery,
        holder: &mut ListHolder<'_>,
        rules: Rules,
    ) -> PerList<Change> {
        let &ReceivedAccept { accept, transport, .. } = received;
        if !delivery.discarded {
            if accept.kind.is_attach() {
                self.on_attach(holder, transport);
            }
            if let Some(radio) = holder.radio {
                self.card_was_reset[radio] = false;
            }
            (holder.lists.is_awaiting_attach, holder.lists.last_accept) =
                (false, NonZeroU32::new(delivery.frame.max(1)));
            // What an unread accept has done to the lists is unknown.
            if std::mem::take(&mut holder.lists.unread_accepts) > 0 {
                *holder.lists.store_mut(delivery.frame) = Store::default();
            }
        }
        let (store, sim) = (holder.lists.store_mut(delivery.frame), self.sim(holder.radio));
        let changes = match accept
            .tais
            .filter(|_| delivery.network.is_none())
            .and_then(|tais| tais.plmns().next())
        {
            // The TAIs name several PLMNs, and the UE's is unknown. The first stands in as the sender.
            Some(first) => {
                let network = Some(first.value.into());
                let changes = store.deliver(&Delivery { network, ..delivery.clone() }, rules, sim);
                store.forget_network();
                changes
            }
            None => store.deliver(delivery, rules, sim),
        };
        let is_packet_switched = accept.kind != AcceptKind::LocationUpdating;
        if !delivery.discarded && is_packet_switched && delivery.access == Access::ThreeGpp {
            store.on_gprs = accept.kind.system().is_none();
        }
        changes
    }

    /// Follows an attach. If the card was reset before it, the device was off, though it sent no
    /// detach.
    fn on_attach(&mut self, holder: &mut ListHolder<'_>, transport: &Transport) {
        if holder.radio.is_some_and(|radio| std::mem::take(&mut self.card_was_reset[radio])) {
            holder.lists.store_mut(transport.frame).switch_off();
        }
    }
}

impl ReceivedAccept<'_> {
    /// The access that the accept is for. `None` before EPS.
    pub fn radio_access(&self) -> Option<RadioAccess> {
        let is_non_3gpp =
            [Some(self.accept.access), self.transport.access].contains(&Some(Access::Non3gpp));
        Some(match self.accept.kind.system()? {
            System::Eps => RadioAccess::Eps,
            System::FiveGs if is_non_3gpp => RadioAccess::Non3gpp,
            System::FiveGs if self.transport.is_eutra => RadioAccess::Eutra,
            System::FiveGs => RadioAccess::Nr,
        })
    }

    /// `None` if the capture has cut what it offers.
    fn offer(&self, network: Option<Network>) -> Option<LastOffer> {
        let absent = (!self.is_cut).then_some(Support::ABSENT);
        Some(LastOffer {
            frame: NonZeroU32::new(self.transport.frame.max(1))?,
            support: self.accept.support.map(|support| support.value).or(absent)?,
            plmn: network.map(|network| network.plmn),
            access: self.radio_access(),
        })
    }

    fn is_cs_attached(&self, earlier: Option<bool>) -> Option<bool> {
        match self.accept.cs_result()? {
            CsResult::Unchanged if self.request.is_none_or(|request| request.is_periodic) => {
                earlier
            }
            result => Some(result == CsResult::Attached),
        }
    }

    fn attached_for(&self, lists: Option<&UeLists>) -> AttachedFor {
        // An attach whose request is not in the capture says nothing of an earlier one.
        let is_known = |lists: &&UeLists| {
            !self.accept.kind.is_attach() || self.request.is_some() || lists.is_starting()
        };
        match lists.filter(is_known).map(|lists| lists.attached_for).unwrap_or_default() {
            AttachedFor::NormalService if self.accept.is_emergency_registered => {
                AttachedFor::Emergency
            }
            attached_for => attached_for,
        }
    }

    fn comes_from(&self) -> Option<Plmn> {
        self.request?.comes_from
    }

    /// The network that the accept registers the UE in, if that can be told.
    fn network(&self, store: Option<&Store>) -> Option<Network> {
        let (accept, last) = (self.accept, store.and_then(Store::network));
        let plmn = accept.plmn.map(|plmn| plmn.value).or_else(|| {
            // In a shared network, a UE that gets no GUTI stays in its PLMN if that is among the TAIs.
            let (tais, candidates) =
                (accept.tais?, [store?.plmn(), self.comes_from(), self.transport.serving]);
            candidates.into_iter().flatten().find(|&plmn| tais.plmns().any(|tai| tai.value == plmn))
        })?;
        // An SNPN need not name itself again to a UE that stays in it.
        let stays_in =
            last.filter(|last| last.plmn == plmn && accept.kind == AcceptKind::Registration);
        Some(Network {
            plmn,
            nid: accept.nid.map(|nid| nid.value).or(stays_in.and_then(|last| last.nid)),
        })
    }

    /// Whether the UE is known to have no list from before the capture.
    fn starts_empty(&self, delivery: &Delivery, is_starting: bool, rules: Rules) -> bool {
        let from = self.comes_from().filter(|from| from.mcc() != 0).zip(delivery.network);
        let from_abroad = from.is_some_and(|(from, here)| !rules.same_country(from, here.plmn));
        // A UE that is on 3GPP access as well may have its lists from there.
        let adds_wifi = delivery.on_both_accesses && delivery.access == Access::Non3gpp;
        (is_starting || self.accept.kind.is_attach() || from_abroad) && !adds_wifi
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::list::ListKind;
    use crate::codec::{Dialect, hex};

    fn accept(lists: &mut UeLists, ies: &str) -> Action {
        let octets = hex(&format!("0749 00 5406 0062f2100001 {ies}"));
        let accept = &Accept::decode(AcceptKind::TrackingAreaUpdate, &octets, &Dialect::default());
        let received = ReceivedAccept {
            accept,
            transport: &Transport::default(),
            request: None,
            discarded: false,
            is_cut: false,
        };
        let holder = Some(ListHolder { lists, radio: None });
        let changes = Lists::default().on_accept(&received, holder, Rules::Current).changes;
        changes.unwrap()[ListKind::Local].reason.action()
    }

    #[test]
    fn an_unread_accept_makes_the_lists_unknown_unless_it_is_withdrawn() {
        let lists = &mut UeLists::default();
        assert_eq!(accept(lists, "3404 030111f0"), Action::Stored);
        lists.on_unread_accept();
        assert!(lists.known().is_none());
        lists.on_unread_accept_withdrawn();
        assert_eq!(accept(lists, ""), Action::Kept);
        lists.on_unread_accept();
        assert_eq!(accept(lists, ""), Action::None);
    }
}
