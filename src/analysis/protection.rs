//! Can a message be read, and would the UE take it? `security` does the cryptography.

use super::PerRadio;
use super::input::{Interface, Transport};
use super::{Discard, Message, Settings};
use crate::codec::carriers::path::Path;
use crate::codec::nas::message::{Mobility, NasMessage, RegistrationRequest};
use crate::codec::nas::plausible::{has_discriminator, is_plaintext};
use crate::codec::nas::protection::Protected;
use crate::codec::{Direction, Imsi, Plmn, System};
use crate::security::{
    Body, DecipherFailure, KeySearch, Keyring, Mac, MessagePath, OpSwap, Opened, Replay, Security,
};
use crate::ue::FrameNumber;

#[derive(Debug, Default)]
pub struct ConnectionSecurity {
    /// Whether it has carried a message behind a security header, and one that a key verified.
    is_protected: bool,
    is_verified: bool,
    /// Whether a real cipher is shown to be in use on it.
    is_ciphered: bool,
}

impl ConnectionSecurity {
    /// Why the UE discards an accept that came on this connection, if that is proved. `opened` is
    /// `None` for one without a security header.
    pub fn discards(
        &self,
        opened: Option<&OpenedMessage>,
        transport: &Transport,
    ) -> Option<Discard> {
        // Logs strip the header, or put the plaintext behind it.
        let has_original_octets =
            matches!(transport.interface, Interface::S1OrNg | Interface::BaseStation);
        let Some(opened) = opened else {
            let demands_header = self.is_protected && transport.interface == Interface::S1OrNg;
            return demands_header.then_some(Discard::Unprotected);
        };
        match (opened.mac, opened.replay) {
            (Mac::Wrong, _) if self.is_verified && has_original_octets => Some(Discard::WrongMac),
            _ if self.is_ciphered && has_original_octets && !opened.has_ciphered_header => {
                Some(Discard::Unciphered)
            }
            (_, Some(Replay::ReusedCount(frame))) => Some(Discard::ReusedCount(frame)),
            _ => None,
        }
    }

    fn on_message(&mut self, header: &Protected<'_>, opened: &Opened, is_command: bool) {
        self.is_protected = true;
        self.is_verified |= matches!(opened.mac, Mac::Verified(_));
        match opened.body {
            Body::Deciphered(_) => self.is_ciphered = true,
            Body::Ciphered(_) => self.is_ciphered |= header.completes_security_mode(),
            Body::Plain | Body::CipherUnknown { .. } => {
                self.is_ciphered &= !is_command && !header.is_ciphered()
            }
        }
    }
}

/// A UE's NAS security contexts, for each system.
#[derive(Debug, Default)]
pub struct UeSecurity([Option<Box<Security>>; 2]);

impl UeSecurity {
    fn of(&mut self, system: System) -> &mut Security {
        self.both(system).0
    }

    /// The contexts of one system, and those of the other.
    fn both(&mut self, system: System) -> (&mut Security, Option<&Security>) {
        let [eps, five_gs] = &mut self.0;
        let (wanted, other) = if system == System::Eps { (eps, five_gs) } else { (five_gs, eps) };
        (wanted.get_or_insert_default(), other.as_deref())
    }

    /// Takes out the contexts of one system, to give them to another UE with [`Self::merge`].
    pub fn take(&mut self, system: System) -> Self {
        let mut taken = Self::default();
        taken.0[system as usize] = self.0[system as usize].take();
        taken
    }

    pub fn merge(&mut self, newer: Self) {
        for (kept, newer) in self.0.iter_mut().zip(newer.0) {
            let Some(mut newer) = newer else { continue };
            if let Some(earlier) = kept.take() {
                newer.inherit(*earlier);
            }
            *kept = Some(newer);
        }
    }
}

/// A message behind a security header.
pub struct ProtectedMessage<'m> {
    pub header: Protected<'m>,
    pub body: Message<'m>,
    /// The body, decoded, if the header says that it is not ciphered.
    pub in_clear: Option<&'m NasMessage<'m>>,
    /// What Wireshark made of the body with a key of its own.
    pub wireshark_plaintext: Option<&'m [u8]>,
}

/// The UE of a message, with what helps to find its keys.
pub struct KeyHolder<'s> {
    pub security: &'s mut UeSecurity,
    pub imsi: Option<Imsi>,
    /// The PLMN that last accepted it, and the one that its pending request comes from.
    pub registered_in: Option<Plmn>,
    pub comes_from: Option<Plmn>,
}

/// The result of verifying and deciphering a message.
#[derive(Debug)]
pub struct OpenedMessage {
    pub contents: Readability,
    has_ciphered_header: bool,
    mac: Mac,
    replay: Option<Replay>,
    pub op_swap: Option<OpSwap>,
    /// The IMSI that a fitting key has revealed, if the UE was not known to have it.
    pub new_imsi: Option<Imsi>,
}

impl OpenedMessage {
    /// The direction in which a key verified the MAC, if one did.
    pub fn verified(&self) -> Option<Direction> {
        if let Mac::Verified(direction) = self.mac { Some(direction) } else { None }
    }

    pub fn is_deciphered(&self) -> bool {
        matches!(self.contents, Readability::Deciphered(_))
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Readability {
    /// The body is not ciphered, or with the null cipher.
    Plain,
    Deciphered(Box<[u8]>),
    Unreadable(DecipherFailure),
}

#[derive(Default)]
pub struct Protection {
    keyring: Keyring,
    /// The last PLMN that a carrier or an accept has named: a guess at a key's serving network.
    latest_plmn: Option<Plmn>,
    /// In a phone's log, until the next request: the last accept that was deciphered.
    logged_accepts: PerRadio<Option<(Box<[u8]>, FrameNumber)>>,
}

impl Protection {
    pub fn on_diameter(&mut self, message: &[u8]) {
        self.keyring.read_diameter(message);
    }

    pub fn on_gtpv2(&mut self, message: &[u8]) {
        self.keyring.read_gtpv2(message);
    }

    pub fn on_tcp_payload(&mut self, path: &Path, payload: &[u8]) {
        self.keyring.read_tcp(path, payload);
    }

    pub fn on_json(&mut self, body: &[u8]) {
        self.keyring.read_json(body);
    }

    pub fn on_accept_from(&mut self, plmn: Plmn) {
        self.latest_plmn = Some(plmn);
    }

    /// Verifies and deciphers a message, as far as there are keys.
    pub fn open(
        &mut self,
        message: &ProtectedMessage<'_>,
        transport: &Transport,
        connection: &mut ConnectionSecurity,
        holder: Option<KeyHolder<'_>>,
        settings: &Settings,
    ) -> OpenedMessage {
        let header = &message.header;
        let command = match message.in_clear {
            Some(&NasMessage::Mobility(_, Mobility::SecurityModeCommand(command))) => Some(command),
            _ => None,
        };
        let (mut opened, mut new_imsi) = (Opened::without_context(header), None);
        if let Some(holder) = holder {
            let guesses = [holder.registered_in, holder.comes_from, self.latest_plmn];
            let (security, other_system) = holder.security.both(header.system);
            let mut search = KeySearch {
                keyring: &mut self.keyring,
                file: settings.keys.as_ref().and_then(|keys| keys.as_ref().ok()),
                other_system,
                path: MessagePath { direction: transport.direction, access: transport.access },
                frame: transport.frame,
                imsi: holder.imsi,
                plmns: &|| serving_networks(transport.serving, guesses, holder.imsi),
            };
            match command {
                Some(command) => {
                    let protected = (!message.body.is_cut()).then_some((header, &mut search));
                    opened.mac = security.on_command(command, protected);
                }
                None => opened = security.open(header, message.body.length, &mut search),
            }
            new_imsi = search.imsi.filter(|_| search.imsi != holder.imsi);
            self.latest_plmn = transport.serving.or(self.latest_plmn);
        }
        connection.on_message(header, &opened, command.is_some());
        let contents = match opened.body {
            Body::Plain => Readability::Plain,
            Body::Deciphered(octets) => Readability::Deciphered(octets),
            // A handset logs the plaintext behind the header that it came with.
            Body::Ciphered(failure) if transport.interface != Interface::PhoneLog => {
                message.by_wiresharks_key(failure)
            }
            Body::Ciphered(failure) | Body::CipherUnknown { failure, was_null: false } => {
                message.without_key(failure, settings.tries_null_cipher(header.system))
            }
            Body::CipherUnknown { failure, was_null: true } => message.without_key(failure, true),
        };
        let Opened { mac, replay, op_swap, .. } = opened;
        OpenedMessage {
            contents,
            has_ciphered_header: header.is_ciphered(),
            mac,
            replay,
            op_swap,
            new_imsi,
        }
    }

    /// Follows what a plain message says about keys. `opened` is `None` if it had no header.
    pub fn on_message(
        &mut self,
        message: &NasMessage<'_>,
        opened: Option<&OpenedMessage>,
        transport: &Transport,
        ue: Option<&mut UeSecurity>,
    ) {
        let &NasMessage::Mobility(protocol, message) = message else { return };
        if let (Mobility::RegistrationRequest(_), Interface::PhoneLog) =
            (message, transport.interface)
        {
            self.logged_accepts[transport.radio] = None;
        }
        let Some((system, ue)) = protocol.system().zip(ue) else { return };
        self.latest_plmn = transport.serving.or(self.latest_plmn);
        let is_verified = opened.is_some_and(|opened| opened.verified().is_some());
        if let Mobility::RegistrationRequest(RegistrationRequest { key_set: Some(key_set), .. }) =
            message
            && !is_verified
        {
            ue.of(system).on_request(key_set);
        } else if let Mobility::AuthenticationRequest(challenge) = message {
            ue.of(system).on_challenge(challenge);
        } else if let (Mobility::SecurityModeCommand(command), None) = (message, opened) {
            // A log has stripped its header. With one, `open` has followed it.
            ue.of(system).on_command(command, None);
        }
    }

    /// The frame of the accept that this one repeats: with the same verified octets, or in a
    /// handset's log, which has an accept ciphered and then plain.
    pub fn original_of(
        &mut self,
        accept: &[u8],
        opened: Option<&OpenedMessage>,
        transport: &Transport,
    ) -> Option<FrameNumber> {
        if let Some(Replay::Copy(frame)) = opened.and_then(|opened| opened.replay) {
            return Some(frame);
        } else if transport.interface != Interface::PhoneLog {
            return None;
        }
        if let Some((earlier, frame)) = &self.logged_accepts[transport.radio]
            && accept.starts_with(earlier)
        {
            return Some(*frame);
        } else if opened.is_some_and(OpenedMessage::is_deciphered) {
            self.logged_accepts[transport.radio] = Some((accept.into(), transport.frame));
        }
        None
    }
}

impl ProtectedMessage<'_> {
    /// Reads a body that may be plain although its header says that it is ciphered.
    fn without_key(&self, failure: DecipherFailure, null_cipher_allowed: bool) -> Readability {
        let (system, Message { octets, length }) = (self.header.system, self.body);
        if self.header.has_null_integrity() && has_discriminator(system, octets) {
            return Readability::Plain;
        }
        match is_plaintext(system, octets, length) {
            true if null_cipher_allowed => Readability::Plain,
            true => self.by_wiresharks_key(DecipherFailure::Preference),
            false => self.by_wiresharks_key(failure),
        }
    }

    /// Takes Wireshark's plaintext only if it is plausible. Wireshark checks no MAC, and uses its
    /// one key on every UE's messages.
    fn by_wiresharks_key(&self, failure: DecipherFailure) -> Readability {
        let is_sound = |octets: &&[u8]| is_plaintext(self.header.system, octets, octets.len());
        match self.wireshark_plaintext.filter(|_| !self.body.is_cut()).filter(is_sound) {
            Some(octets) => Readability::Deciphered(octets.into()),
            None => Readability::Unreadable(failure),
        }
    }
}

/// The PLMNs that may be in a UE's keys, the likeliest first.
fn serving_networks(
    told: Option<Plmn>,
    guesses: [Option<Plmn>; 3],
    imsi: Option<Imsi>,
) -> Vec<Plmn> {
    let home = imsi.into_iter().flat_map(Imsi::home_plmns);
    let mut all = Vec::new();
    for plmn in
        [told, told.map(Plmn::in_nas_order)].into_iter().chain(guesses).flatten().chain(home)
    {
        if !all.contains(&plmn) {
            all.push(plmn);
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;
    use crate::codec::nas::protection::Envelope;

    fn open(message: &str, null_decipher: bool) -> Readability {
        let octets = hex(message);
        let Envelope::Protected(header) = Envelope::decode(System::Eps, &octets) else { panic!() };
        let body = Message::whole(header.body());
        let protected =
            ProtectedMessage { header, body, in_clear: None, wireshark_plaintext: None };
        let settings = Settings { null_decipher: [null_decipher; 2], ..Settings::default() };
        let (transport, connection) = (Transport::default(), &mut ConnectionSecurity::default());
        Protection::default().open(&protected, &transport, connection, None, &settings).contents
    }

    #[test]
    fn without_a_command_a_body_is_plain_by_the_preference_or_a_null_mac() {
        let unreadable = Readability::Unreadable;
        assert_eq!(open("27 1a2b3c4d 01 074900", true), Readability::Plain);
        assert_eq!(open("27 00000000 01 074900", false), Readability::Plain);
        assert_eq!(open("27 1a2b3c4d 01 074900", false), unreadable(DecipherFailure::Preference));
        assert_eq!(open("27 1a2b3c4d 01 9c41e0", true), unreadable(DecipherFailure::NoUe));
    }
}
