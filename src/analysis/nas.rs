//! Plain NAS messages: who they name, and what they do to the UE and to its request.

use super::carriers::Handle;
use super::{Holdings, Judge, Matter, Message, Verdict};
use crate::codec::nas::legacy::Naming;
use crate::codec::nas::procedure::Step;
use crate::codec::nas::session::SessionEvent;
use crate::codec::{Accept, Access, Direction, Nas, System};
use crate::ue::session::{Request, Session};
use crate::ue::{Accepts, UeId};

/// What was around a plain message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seal {
    None,
    Header {
        /// A key has verified its MAC.
        verified: bool,
        /// What it says about its UE has been followed already.
        introduced: bool,
    },
}

impl Seal {
    pub fn is_verified(self) -> bool {
        matches!(self, Self::Header { verified: true, .. })
    }
}

impl Judge<'_> {
    /// `system` is `None` before EPS.
    #[inline]
    pub(super) fn plain<'m>(
        &mut self,
        system: Option<System>,
        message: Message<'m>,
        seal: Seal,
        accept: &mut Option<Accept<'m>>,
    ) -> Option<Verdict> {
        // A discriminator of another system is no message where the host found this one.
        let nas = match (system, message.octets) {
            (None, [first, ..]) if matches!(first & 0xf, 7 | 0xe) => None,
            (None, _) => Nas::decode(message.octets, self.direction()),
            (Some(System::Eps), [0x07, _, ..]) | (Some(System::FiveGs), [0x7e, _, _, ..]) => {
                Nas::decode_inner(message.octets, Direction::Unknown)
            }
            (Some(_), _) if message.is_cut() => return Some(Matter::Cut.into()),
            (Some(_), _) => None,
        };
        match nas {
            Some(Nas::Accept(kind)) => Some(self.accept(kind, message, seal, accept)),
            _ => self.other(system, message, nas, seal),
        }
    }

    #[inline(never)]
    fn other(
        &mut self,
        system: Option<System>,
        message: Message<'_>,
        nas: Option<Nas<'_>>,
        seal: Seal,
    ) -> Option<Verdict> {
        let step = Step::decode(message.octets);
        match (system, seal) {
            (_, Seal::Header { introduced: true, .. }) => {}
            (Some(_), _) => self.introduce_by(step, nas),
            (None, _) => {
                self.introduce_by(step, nas);
                Naming::decode(message.octets)
                    .into_iter()
                    .for_each(|naming| self.follow_naming(naming));
            }
        }
        let mut settles = self.settle_by_copy(message);
        if let Some(step) = step {
            settles = settles.max(self.step(system, step, seal, message.octets));
        }
        if let Some(event) = system.and_then(|_| SessionEvent::decode(message.octets))
            && let Some(ue) = self.ue()
        {
            self.known.registry.follow_session(ue, event, self.origin.frame);
        }
        let matter = nas.and_then(|nas| self.effect(nas));
        let matter = matter.or((settles != 0).then_some(Matter::Other))?;
        Some(Verdict { settles, ..matter.into() })
    }

    /// Follows what a message of EPS or 5GS says about whose it is.
    pub(super) fn introduce(&mut self, system: System, message: &[u8], step: Option<Step>) {
        let own = message.first() == Some(if system == System::Eps { &0x07 } else { &0x7e });
        self.introduce_by(step, Nas::decode_inner(message, Direction::Unknown).filter(|_| own));
    }

    pub(super) fn introduce_by(&mut self, step: Option<Step>, nas: Option<Nas<'_>>) {
        if self.handle().reopens_unseen() {
            let session = self.session();
            if step.is_some_and(Step::may_open) && !session.fresh {
                *session = Session::default();
            }
            session.fresh = false;
        }
        match nas {
            Some(Nas::Request { identity: Some(identity), additional, .. }) => {
                self.identify(identity, additional)
            }
            Some(Nas::SwitchOff(Some(identity))) => self.identify(identity, None),
            _ => {}
        }
    }

    /// Follows a step of a procedure; gives the frame that it settles, or 0.
    fn step(&mut self, system: Option<System>, step: Step, seal: Seal, message: &[u8]) -> u32 {
        match (step, system) {
            (Step::Registration { key_set, from }, _) => {
                self.session().request = Some(Request { system, from, hidden_answer: None });
                if let Some((system, key_set)) = system.zip(key_set).filter(|_| !seal.is_verified())
                {
                    self.with_security(system, |security, _| security.named(key_set));
                }
                if self.handle() == Handle::Device {
                    (self.known.device.was_off, self.known.device.deciphered) = (false, None);
                    if message[0] & 0xf == 5 {
                        self.known.device.hear_location_update(true);
                    }
                }
            }
            (Step::Service, _) => {
                _ = self.session().request.take_if(|request| request.system == system)
            }
            (Step::Reject, _) => {
                let settles = self.settle(system).0;
                // A location update does not register a UE for packet-switched service.
                let by_radio =
                    self.session().access != Some(Access::Non3gpp) && message[0] & 0xf != 5;
                if let Some(ue) = self.ue().filter(|_| by_radio) {
                    self.known.registry.store_mut(ue, self.origin.frame).leave_3gpp_access();
                }
                self.close_link();
                return settles;
            }
            (Step::Detach { from_3gpp }, _) => {
                self.session().request.take_if(|request| request.system == system);
                if let Some(ue) = self.ue() {
                    self.known.registry.detach(ue, self.origin.frame);
                    if from_3gpp {
                        self.known.registry.store_mut(ue, self.origin.frame).leave_3gpp_access();
                    }
                }
            }
            (Step::Challenge(challenge), Some(system)) => {
                self.with_security(system, |security, _| security.challenged(challenge));
            }
            // With its header, it has been followed there. Without, only a log can have stripped it.
            (Step::Command(command), Some(system)) if seal == Seal::None => {
                self.with_security(system, |security, clues| {
                    security.commanded(command, None, clues)
                });
            }
            (Step::Challenge(_) | Step::Command(_), _) => {}
        }
        0
    }

    fn close_link(&mut self) {
        if let Handle::Gb(key) = self.handle() {
            self.known.carriers.gb.close(key);
        }
    }

    /// Ends the request that an accept or a reject answers. Gives the frame of its hidden answer or
    /// 0, and the request.
    #[inline]
    pub(super) fn settle(&mut self, system: Option<System>) -> (u32, Option<Request>) {
        let request = self.session().request.take_if(|request| request.system == system);
        (request.map_or(0, |request| self.withdraw_hidden_answer(request)), request)
    }

    fn withdraw_hidden_answer(&mut self, request: Request) -> u32 {
        let Some(answer) = request.hidden_answer else { return 0 };
        if let Some(ue) = self.ue() {
            let registry = &mut self.known.registry;
            let has_had_one = registry.store(ue).plmn().is_some();
            *registry.accepts(ue) = if has_had_one { Accepts::Read } else { Accepts::None };
            if answer.was_starting {
                registry.set_starting(ue, true);
            }
        }
        answer.frame
    }

    /// A handset logs a message ciphered and then plain. If the hidden answer was this message, it
    /// was no accept.
    fn settle_by_copy(&mut self, message: Message<'_>) -> u32 {
        let is_it = |request: &Request| {
            request.hidden_answer.is_some_and(|answer| usize::from(answer.length) == message.length)
        };
        let on_device = self.handle() == Handle::Device;
        let Some(request) = self.session().request.filter(|request| on_device && is_it(request))
        else {
            return 0;
        };
        self.session().request = Some(Request { hidden_answer: None, ..request });
        self.withdraw_hidden_answer(request)
    }

    /// What a message other than an accept does to the UE.
    fn effect(&mut self, nas: Nas<'_>) -> Option<Matter> {
        let (ue, frame) = (self.ue(), self.origin.frame);
        match (nas, ue) {
            (Nas::Request { initial: true, .. }, Some(ue)) => {
                self.power_cycle(ue);
                self.known.registry.set_starting(ue, true);
            }
            (Nas::Reallocation(guti), Some(ue)) => self.assign(ue, guti),
            (Nas::Complete(system), Some(ue)) => self.known.registry.confirm(ue, system),
            (Nas::SwitchOff(_), Some(ue)) => {
                self.known.device.was_off |= self.is_on_device();
                self.close_link();
                let registry = &mut self.known.registry;
                registry.set_starting(ue, true);
                registry.detach(ue, frame);
                let changes = registry.store_mut(ue, frame).switch_off().into();
                return Some(Matter::SwitchOff(Holdings { who: self.who(ue), changes }));
            }
            (Nas::Setup(number), Some(ue)) => return self.setup(ue, number),
            (Nas::EmergencySetup(category), _) => return Some(self.emergency_setup(ue, category)),
            _ => {}
        }
        None
    }

    /// At an attach: if the card was reset before it, the device was off, though it sent no detach.
    pub(super) fn power_cycle(&mut self, ue: UeId) {
        if self.known.device.was_reset && self.has_card(ue) {
            self.known.device.was_reset = false;
            self.known.registry.store_mut(ue, self.origin.frame).switch_off();
        }
    }
}
