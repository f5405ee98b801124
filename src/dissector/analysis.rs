//! The first pass: each message in turn changes what is known, and gets its verdict.

use super::carrier::Carrier;
use super::locate::{Context, Found, Kind, Message};
use super::preferences::Settings;
use super::verdict::{Accepted, Call, Holdings, Target, Verdict};
use crate::codec::list::ListKind;
use crate::codec::ran::Pdu;
use crate::codec::{Accept, AcceptKind, Guti, Identity, Invite, Nas, Presence, Span};
use crate::plan::History;
use crate::ue::{
    Action, Card, Connections, Knowledge, Link, Offer, Pool, Registry, Sim, UeId, Update,
};

/// Everything that the capture has shown so far.
#[derive(Default)]
pub struct Analysis {
    registry: Registry,
    connections: Connections,
    lists: Pool,
    history: History,
    /// The single UE of a device-side capture, its card, and whether it has had an accept.
    device: Option<UeId>,
    card: Card,
    device_accepted: bool,
    /// Within an S1AP or NGAP PDU: its connection, and the S-TMSI that it gave.
    pdu: Option<(Link, Option<Guti>)>,
}

impl Analysis {
    /// The verdict on a message that there is something to say about, and an accept's contents.
    pub fn judge<'f>(
        &mut self,
        Found { kind, message }: Found<'f>,
        context: &Context<'_>,
        settings: &Settings,
    ) -> Option<(Verdict, Option<Accept<'f>>)> {
        let quoted = context.carrier == Carrier::Quoted;
        let verdict = match kind {
            Kind::Nas => match Nas::decode(message.octets, context.direction())? {
                Nas::Accept(kind) => {
                    let accept = message.accept(kind, &settings.dialect);
                    let verdict = match quoted {
                        true => Accepted::untied(kind, true),
                        false => self.accept(&accept, context, settings),
                    };
                    return Some((Verdict::Accept(verdict), Some(accept)));
                }
                _ if quoted => None,
                other => self.other_nas(other, context, settings),
            },
            _ if quoted => None,
            Kind::Ciphered(system) => Some(Verdict::Ciphered(system)),
            Kind::Cut => Some(Verdict::Cut),
            Kind::Pdu(_) | Kind::PduEnd if settings.single_ue => None,
            Kind::Pdu(system) => {
                self.pdu = Pdu::decode(system, message.octets).and_then(|pdu| {
                    Some((self.connections.follow(&context.path(), &pdu)?, pdu.s_tmsi))
                });
                None
            }
            Kind::PduEnd => {
                self.fall_back_on_s_tmsi();
                self.pdu = None;
                None
            }
            Kind::CardReset => {
                self.card.reset();
                None
            }
            Kind::SimCommand => self.apdu(&message, true),
            Kind::SimResponse => self.apdu(&message, false),
            Kind::SipRequest => self.invite(&message),
        };
        Some((verdict?, None))
    }

    fn device(&mut self) -> UeId {
        *self.device.get_or_insert_with(|| self.registry.add())
    }

    /// The UE that the current message is to or from, unless that would be a guess.
    fn ue(&mut self, context: &Context<'_>, settings: &Settings) -> Option<UeId> {
        if settings.single_ue || matches!(context.carrier, Carrier::Gsmtap | Carrier::Radio) {
            return Some(self.device());
        }
        let (link, _) = self.pdu?;
        self.fall_back_on_s_tmsi();
        let ue = self.connections.ue(link).unwrap_or_else(|| self.registry.add());
        self.connections.set_ue(link, ue);
        Some(ue)
    }

    /// The S-TMSI counts only where NAS has not named the UE, as in an EPS SERVICE REQUEST.
    fn fall_back_on_s_tmsi(&mut self) {
        if let Some((link, Some(s_tmsi))) = self.pdu
            && self.connections.ue(link).is_none()
        {
            self.identify(Some(Identity::Temporary(s_tmsi)), None);
        }
    }

    fn identify(&mut self, identity: Option<Identity>, additional: Option<Guti>) {
        let (Some((link, _)), Some(identity)) = (self.pdu, identity) else { return };
        let (current, node) = (self.connections.ue(link), self.connections.node(link));
        self.connections.set_ue(link, self.registry.identify(current, identity, additional, node));
    }

    fn assign(&mut self, ue: UeId, guti: Option<Guti>) {
        if let (Some((link, _)), Some(guti)) = (self.pdu, guti) {
            self.registry.assign(ue, guti, self.connections.node(link));
        }
    }

    fn accept(
        &mut self,
        accept: &Accept<'_>,
        context: &Context<'_>,
        settings: &Settings,
    ) -> Accepted {
        let presence = ListKind::ALL.map(|kind| accept.presence(kind));
        let update = Update {
            frame: context.frame_number(),
            plmn: accept.plmn.map(|plmn| plmn.value),
            access: accept.access,
            discarded: accept.discarded,
            offers: presence.map(|presence| match presence {
                Presence::Valid(list) => {
                    let validity = list.validity.map(|validity| validity.value);
                    Offer::List(self.lists.intern(list), validity.unwrap_or_default())
                }
                Presence::Absent => Offer::Absent,
                Presence::Unknown => Offer::Unknown,
            }),
        };

        let mut verdict = Accepted { plmn: update.plmn, ..Accepted::untied(accept.kind, false) };
        let mut holds_none = [accept.kind.is_attach(); 3];
        if let Some(ue) = self.ue(context, settings) {
            let is_device = Some(ue) == self.device;
            self.device_accepted |= is_device;
            self.assign(ue, accept.guti);
            let starting = self.registry.set_starting(ue, false) || accept.kind.is_attach();
            let sim = if is_device { self.card.sim() } else { Sim::unseen() };
            let store = self.registry.store_mut(ue, update.frame);
            let changes = store.accept(&update, settings.rules, sim);
            verdict.plmn = update.plmn.or(store.plmn());
            holds_none = changes.each_ref().map(|change| {
                change.held.is_none() && starting || change.reason.action() == Action::Deleted
            });
            verdict.holdings = Some(Holdings { ue: self.registry.label(ue), changes });
        }

        for (index, kind) in ListKind::ALL.into_iter().enumerate() {
            match (&update.offers[index], verdict.plmn) {
                (Offer::List(numbers, _), Some(plmn)) => {
                    if let Some(difference) = self.history.record(plmn, kind, numbers, update.frame)
                    {
                        verdict.differences.get_or_insert_default()[index] = Some(difference);
                    }
                }
                (Offer::Absent, _) => {
                    verdict.left_without[index] = holds_none[index] && accept.can_carry(kind)
                }
                _ => {}
            }
        }
        verdict
    }

    fn other_nas(
        &mut self,
        nas: Nas<'_>,
        context: &Context<'_>,
        settings: &Settings,
    ) -> Option<Verdict> {
        match nas {
            Nas::Request { identity, additional, .. } => self.identify(identity, additional),
            Nas::SwitchOff(identity) => self.identify(identity, None),
            _ => {}
        }
        let ue = self.ue(context, settings)?;
        match nas {
            Nas::Request { initial: true, .. } => _ = self.registry.set_starting(ue, true),
            Nas::Reallocation(guti) => self.assign(ue, Some(guti)),
            Nas::Complete(system) => self.registry.confirm(ue, system),
            Nas::SwitchOff(_) => {
                self.registry.set_starting(ue, true);
                let changes = self.registry.store_mut(ue, context.frame_number()).switch_off();
                return Some(Verdict::SwitchOff(Holdings { ue: self.registry.label(ue), changes }));
            }
            Nas::Setup(number) => {
                let known = Knowledge::circuit_switched(self.registry.store(ue), self.card.sim());
                let target = Target::number(number.value.to_string(), known)?;
                return Some(self.call(ue, number.span, target));
            }
            Nas::EmergencySetup(category) => {
                let known = Knowledge::circuit_switched(self.registry.store(ue), self.card.sim());
                let (services, candidates) =
                    (category.value.to_string(), known.with_category(category.value));
                return Some(self.call(
                    ue,
                    category.span,
                    Target::Services { services, candidates },
                ));
            }
            _ => {}
        }
        None
    }

    /// SIP names no UE that NAS knows, so it counts only for the single UE, once that is seen.
    fn invite(&mut self, line: &Message<'_>) -> Option<Verdict> {
        let ue = self.device.filter(|_| self.device_accepted)?;
        let invite = Invite::decode(line.octets)?;
        let known = Knowledge::ims(self.registry.store(ue), self.card.sim());
        let target = match invite.value {
            Invite::Number(number) => Target::number(number, known)?,
            Invite::Sos(tail) => Target::Services {
                candidates: known.with_urn(&tail),
                services: if tail.is_empty() { "default".into() } else { tail },
            },
        };
        Some(self.call(ue, invite.span, target))
    }

    fn call(&mut self, ue: UeId, span: Span, target: Target) -> Verdict {
        Verdict::Call(Box::new(Call { ue: self.registry.label(ue), span, target }))
    }

    fn apdu(&mut self, apdu: &Message<'_>, is_command: bool) -> Option<Verdict> {
        if apdu.is_cut() {
            return self.card.cut(is_command.then_some(apdu.octets)).then_some(Verdict::EccCut);
        }
        let access = match is_command {
            true => self.card.command(apdu.octets),
            false => self.card.response(apdu.octets),
        };
        access.map(|access| Verdict::Ecc(Box::new(access)))
    }
}

impl Accepted {
    fn untied(kind: AcceptKind, quoted: bool) -> Self {
        Self {
            kind,
            quoted,
            plmn: None,
            holdings: None,
            differences: None,
            left_without: [false; 3],
        }
    }
}

impl Target {
    /// `None` for a number that the UE has no reason to take for an emergency number.
    fn number(number: String, known: Knowledge<'_>) -> Option<Self> {
        let sources = known.sources(&number);
        (!sources.is_empty()).then_some(Self::Number { number, sources })
    }
}
