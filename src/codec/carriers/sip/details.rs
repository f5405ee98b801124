//! The headers and bodies that are read only when a call needs them.

use memchr::memmem;

use super::alternative::{self, Alternative};
use super::syntax::{before, number, parameter, parts, split, uri_of};
use super::{Invite, Message, uri};
use crate::codec::cause::{Cause, CauseKind};
use crate::codec::{Access, Imsi};

/// How many characters of each piece of free text are kept.
const LONGEST_REMARK: usize = 120;
/// How many Reason headers are quoted.
const MAX_REASONS: usize = 3;
/// How many values of a list header are read.
const MAX_VALUES: usize = 8;

/// What a border controller may leave unchanged when it gives a call another Call-ID.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CorrelationId<'a> {
    /// RFC 7989 5 and RFC 7315 4.6 make these two unique in the world.
    SessionId(&'a [u8]),
    Icid(&'a [u8]),
    FromTag(&'a [u8]),
    /// The user name and session id of SDP's origin (RFC 8866 5.2).
    Origin(&'a [u8], &'a [u8]),
}

impl<'a> Message<'a> {
    /// The IMSI in From, where a UE without an ISIM puts it (TS 23.003 13.4B).
    pub fn sender(&self) -> Option<Imsi> {
        imsi_in(self.uri_of_from())
    }

    /// The IMSI that a REGISTER has in its private identity, or else in To (TS 23.003 13.3, 13.4B).
    pub fn registers(&self) -> Option<Imsi> {
        let private =
            self.value(&["authorization"]).and_then(|header| parameter(header, b',', "username"));
        private.and_then(imsi_in).or_else(|| imsi_in(self.uri_of_to()))
    }

    /// Whether Contact has the parameter `sos` (TS 24.229 7.2A.13), within its URI or beside it.
    pub fn has_sos_contact(&self) -> bool {
        let contacts =
            self.values(&["contact", "m"]).flat_map(|value| parts(value, b',')).take(MAX_VALUES);
        let mut parameters = contacts.flat_map(|contact| {
            parts(before(uri_of(contact), b'?'), b';').skip(1).chain(parts(contact, b';').skip(1))
        });
        parameters.any(|parameter| before(parameter, b'=').eq_ignore_ascii_case(b"sos"))
    }

    /// The device's `+sip.instance` (RFC 5626 4.1).
    pub fn instance(&self) -> Option<&'a [u8]> {
        parameter(self.contact()?, b';', "+sip.instance")
    }

    /// The first asserted identity, or else the preferred one (RFC 3325 9).
    pub fn claimed_uri(&self) -> Option<&'a [u8]> {
        self.asserted_uris().next().or_else(|| self.uris(&["p-preferred-identity"]).next())
    }

    /// Whether From hides the caller (RFC 3261 8.1.1.3, RFC 3323 4.1.1.3).
    pub fn is_anonymous(&self) -> bool {
        let is = |text: &[u8], word: &str| text.eq_ignore_ascii_case(word.as_bytes());
        let (name, uri) = (before(self.from, b'<'), self.uri_of_from());
        is(name, "\"anonymous\"")
            || is(name, "anonymous")
            || is(before(uri, b'@'), "sip:anonymous")
            || is(uri::host(uri), "anonymous.invalid")
    }

    /// Whether Priority or Resource-Priority marks an emergency (RFC 3261 20.26, RFC 7135 2).
    pub fn has_emergency_priority(&self) -> bool {
        let mut namespaces =
            self.values(&["resource-priority"]).flat_map(|value| parts(value, b','));
        self.has_priority("emergency")
            || namespaces.any(|value| before(value, b'.').eq_ignore_ascii_case(b"esnet"))
    }

    /// Whether a PSAP calls the caller back (RFC 7090 4.2).
    pub fn is_psap_callback(&self) -> bool {
        self.has_priority("psap-callback")
    }

    fn has_priority(&self, priority: &str) -> bool {
        self.values(&["priority"]).any(|value| value.eq_ignore_ascii_case(priority.as_bytes()))
    }

    /// The causes in all its Reason headers (RFC 3326 2, TS 24.229 7.2A.18).
    pub fn reasons(&self) -> impl Iterator<Item = Cause> {
        let values = self.values(&["reason"]).flat_map(|value| parts(value, b',')).take(MAX_VALUES);
        values.filter_map(|value| {
            let kind = match &before(value, b';').to_ascii_uppercase()[..] {
                b"SIP" => CauseKind::Sip,
                b"Q.850" => CauseKind::Q850,
                b"RELEASE_CAUSE" => CauseKind::ReleaseCause,
                b"FAILURE_CAUSE" => CauseKind::FailureCause,
                _ => return None,
            };
            Some(Cause { kind, number: number(parameter(value, b';', "cause")?)? })
        })
    }

    /// The realm of a challenge.
    pub fn realm(&self) -> Option<&'a [u8]> {
        parameter(self.value(&["www-authenticate", "proxy-authenticate"])?, b',', "realm")
    }

    /// The access that P-Access-Network-Info names (TS 24.229 7.2A.4).
    pub fn access(&self) -> Option<Access> {
        self.value(&["p-access-network-info"])?;
        Some(if self.is_over_3gpp_access() { Access::ThreeGpp } else { Access::Non3gpp })
    }

    /// Whether a REGISTER ends its registration. Contact's parameter overrides the header (RFC 3261
    /// 10.2.1.1).
    pub fn deregisters(&self) -> bool {
        let expires = self.contact().and_then(|contact| parameter(contact, b';', "expires"));
        expires.or_else(|| self.value(&["expires"])).and_then(number) == Some(0u32)
    }

    /// Whether P-Access-Network-Info names a 3GPP access (TS 24.229 7.2A.4).
    pub fn is_over_3gpp_access(&self) -> bool {
        let is_3gpp =
            |value: &[u8]| value.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b"3GPP-"));
        self.values(&["p-access-network-info"]).any(is_3gpp)
    }

    pub fn contact_uri(&self) -> Option<&'a [u8]> {
        self.contact().map(uri_of)
    }

    pub fn asserted_uris(&self) -> impl Iterator<Item = &'a [u8]> {
        self.uris(&["p-asserted-identity"])
    }

    /// The public identities that the answer to a REGISTER gives its sender (RFC 7315 4.1).
    pub fn associated_uris(&self) -> impl Iterator<Item = &'a [u8]> {
        self.uris(&["p-associated-uri"])
    }

    /// The ids that may link this message to the same call on another hop, the most reliable first.
    pub fn correlation_ids(&self) -> impl Iterator<Item = CorrelationId<'a>> {
        let session = self.value(&["session-id"]).map(|value| before(value, b';'));
        let icid = self
            .value(&["p-charging-vector"])
            .and_then(|header| parameter(header, b';', "icid-value"));
        // A response has its own sender's SDP.
        let origin =
            self.sdp_origin().filter(|_| self.status.is_none()).and_then(|line| split(line, b' '));
        let is_set = |id: &&[u8]| id.iter().any(|&digit| digit != b'0');
        [
            session.filter(is_set).map(CorrelationId::SessionId),
            icid.filter(is_set).map(CorrelationId::Icid),
            self.tag_of_from().map(CorrelationId::FromTag),
            origin.map(|(user, rest)| CorrelationId::Origin(user, before(rest, b' '))),
        ]
        .into_iter()
        .flatten()
    }

    /// Whether it has a real response to a challenge of this status. The empty response of a first
    /// REGISTER does not count, nor does a resynchronisation (RFC 3310 3.4).
    pub fn has_credentials_for(&self, status: u16) -> bool {
        let names: &[&str] =
            if status == 401 { &["authorization"] } else { &["proxy-authorization"] };
        self.values(names).any(|value| {
            parameter(value, b',', "response").is_some_and(|response| !response.is_empty())
                && parameter(value, b',', "auts").is_none()
        })
    }

    /// Whether a challenge says that only the nonce was too old (RFC 7616 3.3).
    pub fn is_stale_challenge(&self) -> bool {
        let mut challenges = self.values(&["www-authenticate", "proxy-authenticate"]);
        challenges.any(|challenge| {
            parameter(challenge, b',', "stale")
                .is_some_and(|flag| flag.eq_ignore_ascii_case(b"true"))
        })
    }

    /// Whether the caller hears that the call has arrived: ringing, a queue, or an announcement.
    pub fn is_ringing(&self) -> bool {
        matches!(self.status, Some(180 | 182)) || self.status == Some(183) && self.has_early_media()
    }

    /// Whether it sends media to the caller, and that waits for no precondition (RFC 3960 3,
    /// RFC 3312 5, RFC 5009 8).
    pub fn has_early_media(&self) -> bool {
        let is_silent = |direction: &[u8]| matches!(direction, b"inactive" | b"recvonly");
        let authorised = self.value(&["p-early-media"]).map(|value| before(value, b','));
        let mut attributes = self
            .body()
            .0
            .split(|&octet| octet == b'\n')
            .filter_map(|line| line.trim_ascii().strip_prefix(b"a="));
        (self.sdp_origin().is_some() || matches!(authorised, Some(b"sendrecv" | b"sendonly")))
            && !authorised.is_some_and(is_silent)
            && !attributes.any(|value| {
                is_silent(value) || value.starts_with(b"curr:") && value.ends_with(b" none")
            })
    }

    /// Whether it has a Geolocation header or a PIDF-LO part (RFC 6442 4.1, 5). `None` if the
    /// capture has cut the body before that could be told.
    pub fn has_location(&self) -> Option<bool> {
        let is_pidf = |text: &[u8]| {
            memmem::find(&text.to_ascii_lowercase(), b"application/pidf+xml").is_some()
        };
        let (body, is_whole) = self.body();
        let found = self.value(&["geolocation"]).is_some()
            || self.values(&["content-type", "c"]).any(is_pidf)
            || is_pidf(body);
        (found || is_whole).then_some(found)
    }

    /// What a 380 or a 403 offers instead. `None` if the capture has cut its body.
    pub fn alternative(&self) -> Option<Alternative> {
        let (body, is_whole) = self.body();
        if !alternative::names(body, "type", "emergency") {
            return is_whole.then_some(Alternative::Other);
        } else if alternative::names(body, "action", "anonymous-emergencycall") {
            return Some(Alternative::AnonymousEmergency);
        }
        Some(Alternative::Emergency(match self.contact_uri().and_then(Invite::of_uri) {
            Some(Invite::Sos(service)) => Some(service),
            Some(Invite::Number(_)) | None => None,
        }))
    }

    /// The sender's free text: a reason phrase other than `usual`, Reason, Warning and Retry-After.
    pub fn remarks(&self, usual: Option<&str>) -> Option<String> {
        let phrase = self.status.and(self.line.get("SIP/2.0 200 ".len()..));
        let phrase =
            phrase.filter(|text| !text.eq_ignore_ascii_case(usual.unwrap_or_default().as_bytes()));
        let reasons =
            self.values(&["reason"]).take(MAX_REASONS).map(|value| ("Reason: ", Some(value)));
        let others = [
            ("Warning: ", self.value(&["warning"])),
            ("Retry-After: ", self.value(&["retry-after"])),
        ];
        let remarks =
            [("", phrase)].into_iter().chain(reasons).chain(others).filter_map(|(name, value)| {
                let text = String::from_utf8_lossy(value.filter(|value| !value.is_empty())?);
                let mut symbols = text
                    .split_ascii_whitespace()
                    .flat_map(|word| " ".chars().chain(word.chars()))
                    .skip(1);
                let kept = String::from_iter(symbols.by_ref().take(LONGEST_REMARK));
                Some(format!("{name}{kept}{}", if symbols.next().is_some() { "..." } else { "" }))
            });
        remarks.reduce(|some, next| format!("{some}; {next}"))
    }

    fn contact(&self) -> Option<&'a [u8]> {
        parts(self.value(&["contact", "m"])?, b',').next()
    }

    fn uris(&self, names: &'static [&str]) -> impl Iterator<Item = &'a [u8]> {
        self.values(names).flat_map(|value| parts(value, b',')).map(uri_of).take(MAX_VALUES)
    }

    fn sdp_origin(&self) -> Option<&'a [u8]> {
        let body = self.body().0;
        Some(before(&body[memmem::find(body, b"\no=")? + 3..], b'\n'))
    }
}

/// The IMSI before the `@` of a URI or of a private identity.
fn imsi_in(identity: &[u8]) -> Option<Imsi> {
    let user = split(identity, b'@')?.0;
    Imsi::from_digits(split(user, b':').map_or(user, |(_, digits)| digits).iter().copied())
}
