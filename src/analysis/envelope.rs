//! EPS and 5GS messages: from the security header to a plain message, or to why there is none.

use super::carriers::Handle;
use super::nas::Seal;
use super::{Hidden, Judge, Matter, Message, Plaintext, Verdict};
use crate::codec::nas::plausible::{has_discriminator, is_plaintext};
use crate::codec::nas::procedure::Step;
use crate::codec::nas::protection::{Envelope, Protected};
use crate::codec::{Accept, Direction, Plmn, System};
use crate::security::{Body, Clues, Obstacle, Opened, Route, Security};
use crate::ue::Accepts;
use crate::ue::session::HiddenAnswer;

impl Judge<'_> {
    #[inline]
    pub(super) fn enveloped<'m>(
        &mut self,
        system: System,
        message: Message<'m>,
        host_plaintext: Option<&[u8]>,
        accept: &mut Option<Accept<'m>>,
    ) -> Option<Verdict> {
        if self.known.tie.as_ref().is_some_and(|tie| tie.undelivered) {
            return None;
        }
        match Envelope::decode(system, message.octets) {
            Envelope::Plain => self.plain(Some(system), message, Seal::None, accept),
            Envelope::Protected(protected) => {
                self.protected(&protected, message, host_plaintext, accept)
            }
            Envelope::ServiceRequest => {
                self.introduce_by(Some(Step::Service), None);
                self.session().request = None;
                None
            }
            Envelope::Unreadable => message.is_cut().then(|| Matter::Cut.into()),
        }
    }

    #[inline(never)]
    fn protected<'m>(
        &mut self,
        protected: &Protected<'_>,
        message: Message<'m>,
        host_plaintext: Option<&[u8]>,
        accept: &mut Option<Accept<'m>>,
    ) -> Option<Verdict> {
        let (system, header) = (protected.system, message.octets.len() - protected.body().len());
        let (body, whole) = (message.without(header), !message.is_cut());
        if !protected.is_ciphered() {
            let step = Step::decode(body.octets);
            // The UE must be known before its context is.
            self.introduce(system, body.octets, step);
            if let Some(Step::Command(command)) = step {
                let protected = Some(protected).filter(|_| whole);
                self.with_security(system, |security, clues| {
                    security.commanded(command, protected, clues)
                });
                self.session().protected = true;
                return None;
            }
        }
        self.session().protected = true;
        let opened =
            self.with_security(system, |security, clues| security.open(protected, whole, clues));
        let Opened { body: read, verified } =
            opened.unwrap_or_else(|| Opened::without_context(protected));
        let seal =
            Seal::Header { verified: verified.is_some(), introduced: !protected.is_ciphered() };

        let octets = match read {
            Body::Plain => None,
            Body::Deciphered(octets) => Some(octets),
            unread => match self.look_closer(protected, body, unread, host_plaintext) {
                Ok(octets) => octets,
                Err(obstacle) => return Some(self.hidden(protected, obstacle).into()),
            },
        };
        let Some(octets) = octets else {
            let verdict = self.plain(Some(system), body, seal, accept)?;
            return Some(Verdict { header: header as u8, ..verdict });
        };
        let verdict = self.plain(Some(system), Message::whole(&octets), seal, &mut None);
        let verdict = verdict.unwrap_or(Matter::Other.into());
        if matches!(verdict.matter, Matter::Accept(_)) && self.handle() == Handle::Device {
            self.known.device.deciphered = Some((octets.clone(), self.origin.frame));
        }
        let direction = verified.unwrap_or(self.direction());
        Some(Verdict {
            plaintext: Some(Box::new(Plaintext { system, direction, octets })),
            ..verdict
        })
    }

    /// A body that no key of ours has opened: `None` if it is plain all the same, or its plaintext
    /// if the host had the key.
    fn look_closer(
        &self,
        protected: &Protected<'_>,
        body: Message<'_>,
        read: Body,
        host_plaintext: Option<&[u8]>,
    ) -> Result<Option<Box<[u8]>>, Obstacle> {
        let system = protected.system;
        let (mut obstacle, may_be_plain, was_null) = match read {
            Body::Unsettled { obstacle, was_null } => (obstacle, true, was_null),
            // A handset logs the plaintext behind the header that it came with.
            Body::Hidden(obstacle) => (obstacle, self.handle() == Handle::Device, false),
            Body::Plain | Body::Deciphered(_) => return Ok(None),
        };
        // A MAC of zeros is that of the null integrity algorithm, which goes with the null cipher.
        if may_be_plain
            && system == System::Eps
            && protected.mac == [0; 4]
            && has_discriminator(system, body.octets)
        {
            return Ok(None);
        }
        if may_be_plain && is_plaintext(system, body.octets, body.length) {
            if was_null || self.settings.tries_null_cipher(system) {
                return Ok(None);
            }
            obstacle = Obstacle::Preference;
        }
        // The host checks no MAC, and uses its one key on every UE's messages.
        let plaintext = host_plaintext
            .filter(|octets| !body.is_cut() && is_plaintext(system, octets, octets.len()));
        plaintext.map(|octets| Some(octets.into())).ok_or(obstacle)
    }

    /// A message that stays ciphered. If it answers a request, an accept may be lost with it.
    fn hidden(&mut self, protected: &Protected<'_>, obstacle: Obstacle) -> Matter {
        let (system, frame) = (protected.system, self.origin.frame);
        let answers = self.direction() != Direction::Uplink && !protected.completes_security_mode();
        let request =
            self.session().request.filter(|request| answers && request.system == Some(system));
        let unread = request.is_some_and(|request| request.hidden_answer.is_none());
        if let Some(mut request) = request {
            let first = request.hidden_answer.unwrap_or_else(|| {
                let was_starting = self.ue().is_some_and(|ue| {
                    *self.known.registry.accepts(ue) = Accepts::Missed;
                    self.known.registry.set_starting(ue, false)
                });
                HiddenAnswer { frame, length: 0, was_starting }
            });
            request.hidden_answer =
                Some(HiddenAnswer { length: protected.body().len() as u16, ..first });
            self.session().request = Some(request);
        }
        Matter::Hidden(Hidden { system, obstacle, unread })
    }

    /// Runs `step` on the UE's contexts, and follows what a key that fits tells of the UE.
    pub(super) fn with_security<T>(
        &mut self,
        system: System,
        step: impl FnOnce(&mut Security, &mut Clues<'_>) -> T,
    ) -> Option<T> {
        let ue = self.ue()?;
        let (session, direction) = (*self.session(), self.direction());
        let registry = &mut self.known.registry;
        let mut security = registry.security(ue, system).take().unwrap_or_default();
        let (imsi, last) = (registry.imsi(ue), registry.store(ue).plmn());

        let latest = self.known.latest_plmn;
        let plmns = || {
            let told = [session.serving, session.serving.map(Plmn::in_nas_order), last];
            let guessed = [session.request.and_then(|request| request.from), latest];
            let home = imsi.into_iter().flat_map(|imsi| imsi.home_plmns());
            told.into_iter().chain(guessed).flatten().chain(home).fold(
                Vec::new(),
                |mut all, plmn| {
                    all.extend(Some(plmn).filter(|plmn| !all.contains(plmn)));
                    all
                },
            )
        };
        let mut clues = Clues {
            ring: &mut self.known.keyring,
            file: self.settings.keys.as_ref().and_then(|keys| keys.as_ref().ok()),
            route: Route { direction, access: session.access },
            imsi,
            plmns: &plmns,
        };
        let result = step(&mut security, &mut clues);
        let shown = clues.imsi.filter(|_| clues.imsi != imsi);
        self.known.latest_plmn = session.serving.or(latest);

        let mut owner = ue;
        if let Some(shown) = shown {
            self.identify(shown.into(), None);
            owner = self.ue().unwrap_or(ue);
        }
        *self.known.registry.security(owner, system) = Some(security);
        Some(result)
    }
}
