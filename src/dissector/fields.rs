//! The one table of fields. Registration, ids and the rows of docs/fields.md follow from it.

use crate::codec::{FindingKind, Severity};
use crate::epan::{Expert, Field, FieldType, Group, Level};
use crate::report::Fact;

macro_rules! fields {
    ($($variant:ident, $abbrev:literal, $name:literal, $kind:expr, $origin:ident, $blurb:literal;)*) => {
        #[derive(Clone, Copy, Debug)]
        pub enum F {
            $($variant,)*
        }

        pub const FIELDS: &[Field] = {
            use FieldType::*;
            const WIRE: bool = false;
            const DERIVED: bool = true;
            &[$(Field {
                abbrev: concat!("emerg.", $abbrev),
                name: $name,
                blurb: $blurb,
                kind: $kind,
                generated: $origin,
            },)*]
        };
    };
}

fields! {
    Message, "message", "Message", Text, DERIVED,
        "On every accept: lu-accept, gmm-attach-accept, rau-accept, emm-attach-accept, tau-accept or registration-accept";
    Plmn, "plmn", "PLMN", Text, WIRE,
        "MCC-MNC of the registered PLMN: the GUTI's, else that of the TAIs, or before EPS of the LAI or RAI";
    AssumedPlmn, "assumed_plmn", "Assumed PLMN", Text, DERIVED,
        "Where the UE was last accepted, for an accept that names no PLMN";
    Nid, "nid", "NID", Text, WIRE, "With the PLMN, it names a stand-alone non-public network";
    Support, "support", "Emergency support", Text, WIRE,
        "Each emergency service that the network feature support IE offers: bearer, nr, eutra, fallback-nr, fallback-eutra, non-3gpp; or none";
    ImsVoice, "ims_voice", "IMS voice", Bit(0x01), WIRE, "Whether the network feature support IE offers IMS voice over the access in use";
    CsAttached, "cs_attached", "CS attached", Bit(0x01), DERIVED, "Whether an EMM accept leaves the UE attached for circuit-switched calls, if that is known";
    Route, "route", "Route offered", Text, DERIVED,
        "Where an EMM or 5GMM accept has the UE first try an emergency call: ims, ims-or-cs, cs-then-ims, cs, fallback or none";
    KeyNote, "key_note", "Key note", Text, DERIVED, "The key file has OP and OPc the wrong way round for this accept's subscriber";
    Verified, "verified", "MAC verified", Nothing, DERIVED, "A key has verified the accept's MAC, under the null cipher too";
    List, "list", "List", Text, WIRE,
        "The kind of each list: local, extended, extended-draft-cseu, extended-draft-plain, country-specific or ecc";
    Iei, "list.iei", "Element ID", Hex(0), WIRE, "The list's information element identifier";
    ListLength, "list.length", "Length", Decimal, WIRE, "The declared length of the list's contents";
    Validity, "validity", "Validity", Text, WIRE, "Where an extended list is valid (EENLV): country or plmn";
    Country, "country", "Country", Text, WIRE, "The two country characters of a draft list";
    Entry, "entry", "Entry", Text, WIRE,
        "NUMBER=SERVICES, where SERVICES is category names joined by +, the URN after sos., or default";
    BrokenEntry, "entry.broken", "Incomplete entry", Octets, WIRE, "An entry that lacks its number or its services";
    EntryLength, "entry.length", "Length", Decimal, WIRE, "The octets of an entry's digits, and of its category if it has one";
    Cseu, "cseu", "Country-specific URN (CSEU)", Bit(0x80), WIRE, "The CSEU bit of an entry in the draft-cseu layout";
    Category, "category", "Category", Hex(0), WIRE, "The emergency service category, without spare bits";
    Police, "category.police", "Police", Bit(0x01), WIRE, "Category bit 1";
    Ambulance, "category.ambulance", "Ambulance", Bit(0x02), WIRE, "Category bit 2";
    Fire, "category.fire", "Fire brigade", Bit(0x04), WIRE, "Category bit 3";
    Marine, "category.marine", "Marine guard", Bit(0x08), WIRE, "Category bit 4";
    Mountain, "category.mountain", "Mountain rescue", Bit(0x10), WIRE, "Category bit 5";
    ManualEcall, "category.manual_ecall", "Manual eCall", Bit(0x20), WIRE, "Category bit 6, in EF_ECC";
    AutomaticEcall, "category.automatic_ecall", "Automatic eCall", Bit(0x40), WIRE, "Category bit 7, in EF_ECC";
    Spare, "spare", "Spare bits", Hex(0), WIRE, "The spare bits of an octet, in their places; present only if one is set";
    Number, "number", "Number", Text, WIRE, "Digits of 0-9 * # a b c, up to the first end mark";
    SubServicesLength, "sub_services.length", "Sub-services length", Decimal, WIRE, "The octets of the sub-services field";
    SubServices, "sub_services", "Sub-services", Text, WIRE, "The sub-services without padding; absent if empty";
    Alpha, "alpha", "Alpha identifier", Text, WIRE, "An EF_ECC record's name without filler; absent if empty";
    Urn, "urn", "URN", Text, DERIVED, "The service URN of valid sub-services, or of a category of one bit or none";
    LeftOut, "left_out", "Left out", Decimal, DERIVED, "How many entries or repeated lists are not drawn";
    SuggestedLayout, "suggested_layout", "Suggested layout", Text, DERIVED,
        "draft-plain or draft-cseu, if an extended list is malformed as configured but clean in that layout";
    FitsPublished, "fits_published", "Fits the published layout", Nothing, DERIVED,
        "An extended list is malformed in the configured draft layout but clean as published";
    PreviousList, "previous_list", "Previous list in frame", Frame, DERIVED, "The frame that list_differs compares with";
    FindingFrame, "finding_frame", "See frame", Frame, DERIVED, "The earlier frame that any other finding refers to";
    Finding, "finding", "Finding", Text, DERIVED, "The NAME of each expert item emerg.finding.NAME";
    EccRecord, "ecc.record", "Record", Decimal, DERIVED, "The number of an EF_ECC record, if it is known";
    EccOffset, "ecc.offset", "Offset", Decimal, DERIVED, "Where in the 2G EF_ECC the data stands";
    EccUpdate, "ecc.update", "Written to the card", Nothing, DERIVED, "EF_ECC was updated, not read";
    EccUnused, "ecc.unused", "Unused", Nothing, WIRE, "An EF_ECC record or code that begins with FF FF FF";
    Stored, "stored", "Numbers held", Decimal, DERIVED, "How many entries the UE holds after an accept or a switch-off";
    Ue, "ue", "UE", Decimal, DERIVED, "The UE's number within this capture, counted from 1";
    Imsi, "imsi", "IMSI", Text, DERIVED, "The UE's IMSI, once the capture or a key that fits has shown it";
    LocalAction, "stored.local.action", "Local list", Text, DERIVED, "stored, kept, deleted, or none if the capture shows no list";
    LocalFrame, "stored.local.frame", "Sent in frame", Frame, DERIVED, "Where the local list now held came from";
    ExtendedAction, "stored.extended.action", "Extended list", Text, DERIVED, "For the extended list: stored, kept, deleted, or none if the capture shows no list";
    ExtendedFrame, "stored.extended.frame", "Sent in frame", Frame, DERIVED, "Where the extended list now held came from";
    CountryAction, "stored.country_specific.action", "Country-specific list", Text, DERIVED,
        "For the country-specific list, if its IEI is set: stored, kept, deleted or none";
    CountryFrame, "stored.country_specific.frame", "Sent in frame", Frame, DERIVED,
        "Where the country-specific list now held came from";
    StoredEntry, "stored.entry", "Holds", Text, DERIVED, "What the UE holds afterwards, local then extended, written like emerg.entry";
    CallNumber, "call.number", "Dialled number", Text, WIRE,
        "The number of a CC SETUP or SIP INVITE that the UE should have known as an emergency number, or that a 380 or a proxy takes for one";
    CallSource, "call.source", "Known from", Text, DERIVED, "Each place that has the dialled number: device, sim, local or extended";
    CallListFrame, "call.frame", "Sent in frame", Frame, DERIVED, "Where the list that has the dialled number came from";
    CallServices, "call.services", "Services asked for", Text, WIRE, "What an EMERGENCY SETUP or an INVITE to an sos URN asks for";
    CallCandidate, "call.candidate", "Number that fits", Text, DERIVED, "Each number held that may go out under the category or URN asked for";
    CallUnexplained, "call.unexplained", "No known number has this service", Nothing, DERIVED,
        "An emergency call for a named service that none of the UE's known numbers fits";
    CallTest, "call.test", "Test call", Nothing, DERIVED, "An INVITE to urn:service:test.sos";
    CallId, "call.id", "Call", Decimal, DERIVED, "On each message of a call, in every domain and on every hop: its number within this capture";
    CallResult, "call.result", "Result", Text, DERIVED,
        "On a call's first request: connected, failed, abandoned or unknown. Only in the GUI and with -2";
    RedirectedIn, "call.redirected_in", "Redirected in frame", Frame, DERIVED, "The 380 that this emergency call follows";
    Attempt, "attempt", "Attempt", Text, DERIVED,
        "On a request for emergency service: attach, registration, session, service, fallback, sip-register, or connection for RRC after a reject";
    AnswerIn, "answer_in", "Answer in frame", Frame, DERIVED, "On a request, the frame with its outcome. Only in the GUI and with -2";
    RequestIn, "request_in", "Request in frame", Frame, DERIVED, "On a step between a request and its outcome, such as a 180 or a challenge";
    Outcome, "outcome", "Outcome", Text, DERIVED,
        "On the message that ends an attempt or a call: accepted, rejected, abandoned by the caller, or redirected by a 380 or to an anonymous call";
    OutcomeRequest, "outcome.request", "Request in frame", Frame, DERIVED, "The request that it answers";
    OutcomeCause, "outcome.cause", "Cause", Decimal, DERIVED, "The NAS cause or the SIP status";
    CellId, "cell.id", "Cell identity", Wide, DERIVED, "On SIB1, and on a SIB2 that is tied to its cell";
    CellPlmn, "cell.plmn", "PLMN", Text, DERIVED, "On SIB1: each PLMN of the cell";
    CellBarred, "cell.barred", "Cell barred", Bit(0), DERIVED, "On SIB1 and NR's MIB: whether the cell is barred, or reserved for all its PLMNs";
    CellImsEmergency, "cell.ims_emergency", "IMS emergency calls in limited service", Bit(0), DERIVED, "On SIB1: whether it has ims-EmergencySupport";
    CellEmergencyBarred, "cell.emergency_barred", "Emergency calls barred", Bit(0), DERIVED,
        "On LTE's SIB2 and NR's SIB1: whether emergency calls are barred for any PLMN of the cell";
    CopyOf, "copy_of", "Copy of frame", Frame, DERIVED, "Where the same message was judged and counted";
    Ciphered, "ciphered", "Ciphered", Text, DERIVED,
        "On each EPS or 5GS message under a real cipher: deciphered, no-key, wrong-mac or unsupported";
    Gap, "gap", "Gap", Text, DERIVED,
        "Why an accept may be unexamined: no-key, wrong-mac, unsupported, cut, missing, fragment, undissected or unanswered; or esp or tls, for calls. Complete only in the GUI and with -2";
}

impl From<F> for usize {
    fn from(field: F) -> Self {
        field as Self
    }
}

impl From<Fact> for F {
    fn from(fact: Fact) -> Self {
        match fact {
            Fact::Support => Self::Support,
            Fact::ImsVoice => Self::ImsVoice,
            Fact::CsAttached => Self::CsAttached,
            Fact::Route => Self::Route,
        }
    }
}

/// The index of the expert item on a gap that may hide an accept. That on any other gap is next.
pub const GAP_EXPERT: usize = FindingKind::ALL.len();

/// One for each finding, at the index of its [`FindingKind`]; then those of gaps.
pub fn experts() -> Vec<Expert> {
    use FindingKind::*;
    let expert = |&kind: &FindingKind| Expert {
        abbrev: format!("emerg.finding.{}", kind.name()),
        summary: kind.summary(),
        group: match kind {
            IeOverrun | IeTooShort | EntryOverrun | EntryEmpty => Group::Malformed,
            MissingCountry | MessageMalformed => Group::Malformed,
            CaptureTruncated | PlanUnreadable | KeysUnreadable => Group::Undecoded,
            ListDiffers | DialledAsNormalCall | UnlistedEmergencyNumber => Group::Sequence,
            EmergencyRejected | EmergencyUnanswered => Group::ResponseCode,
            _ => Group::Protocol,
        },
        level: match kind.severity() {
            Severity::Note => Level::Note,
            Severity::Warning => Level::Warning,
            Severity::Error => Level::Error,
        },
    };
    let gaps = [
        ("emerg.gap.accept", "An accept may be unexamined", Level::Warning),
        ("emerg.gap.remark", "A request has no answer, or calls may be hidden", Level::Note),
    ];
    let gaps = gaps.map(|(abbrev, summary, level)| Expert {
        abbrev: abbrev.into(),
        summary,
        group: Group::Undecoded,
        level,
    });
    FindingKind::ALL.iter().map(expert).chain(gaps).collect()
}

pub fn failure_expert() -> Expert {
    Expert {
        abbrev: "emerg.incomplete".into(),
        summary: "The plugin could not finish this frame, for example because the tree was full",
        group: Group::Undecoded,
        level: Level::Error,
    }
}
