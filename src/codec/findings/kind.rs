//! The one table of findings. Their names are what users script against.

/// How bad a finding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// Against the specification, though the octets can be read.
    Warning,
    /// A number or a service does not reach the UE as it was meant.
    Error,
}

impl Severity {
    /// `note`, `warning` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// What a finding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topic {
    /// A list or its accept, whatever the plan says.
    Lists,
    /// A departure from the numbering plan.
    Plan,
    /// An emergency call, or a request for emergency service.
    Calls,
    /// What a cell broadcasts.
    Cells,
}

macro_rules! findings {
    ($($variant:ident, $severity:ident, $topic:ident, $name:literal, $summary:literal;)*) => {
        /// Every finding that this crate can raise.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum FindingKind {
            $(#[doc = $summary] $variant,)*
        }

        impl FindingKind {
            /// All of them, in the order of their discriminants.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The NAME in `emerg.finding.NAME`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            /// How bad it is.
            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity),* }
            }

            /// What it is about.
            pub fn topic(self) -> Topic {
                match self { $(Self::$variant => Topic::$topic),* }
            }

            /// When it is raised.
            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary),* }
            }
        }
    };
}

findings! {
    IeOverrun, Error, Lists, "ie_overrun", "The list's length passes the end of the message";
    IeTooShort, Error, Lists, "ie_too_short", "The list has no entry";
    EntryOverrun, Error, Lists, "entry_overrun", "An entry passes the end of its list or record";
    EntryEmpty, Error, Lists, "entry_empty", "An entry has no digits";
    MissingCountry, Error, Lists, "missing_country", "A CSEU bit is set and the country characters are missing";
    MessageMalformed, Error, Lists, "message_malformed", "The header, the mandatory part or another IE is faulty, so the UE discards the message or a list may be hidden";
    IeTooLong, Error, Lists, "ie_too_long", "A local list is over 50 octets";
    TooManyEntries, Warning, Lists, "too_many_entries", "A list has over 10 local or 20 extended entries";
    SpareBits, Warning, Lists, "spare_bits", "A spare bit is set";
    BadEndMark, Error, Lists, "bad_end_mark", "An end mark stands before a number's last half octet";
    ZeroPadding, Warning, Lists, "zero_padding", "Sub-services end in seven zero bits where the CR belongs";
    UnpackedSubServices, Error, Lists, "unpacked_sub_services", "Sub-services take one character an octet instead of packed septets";
    InvalidSubServices, Error, Lists, "invalid_sub_services", "Sub-services or country characters form no service URN";
    OutOfSequence, Error, Lists, "out_of_sequence", "A list follows an IE that belongs later, so the UE ignores it";
    RepeatedIe, Error, Lists, "repeated_ie", "A second list of one kind, which the UE ignores";
    DuplicateNumber, Note, Lists, "duplicate_number", "One number stands twice in one list";
    CaptureTruncated, Note, Lists, "capture_truncated", "The snap length cut the message";
    InvalidEccCode, Warning, Lists, "invalid_ecc_code", "An EF_ECC code has digits after its filler";
    InvalidAlpha, Warning, Lists, "invalid_alpha", "An EF_ECC alpha identifier is in none of its codings";
    DialledAsNormalCall, Warning, Calls, "dialled_as_normal_call", "A known emergency number was dialled as a normal call";
    ListDiffers, Note, Lists, "list_differs", "The PLMN's previous list of this kind had other entries";
    PlanMissingNumber, Error, Plan, "plan_missing_number", "The list lacks a number of the plan";
    PlanUnexpectedNumber, Error, Plan, "plan_unexpected_number", "The list has a number that the plan lacks";
    PlanWrongServices, Error, Plan, "plan_wrong_services", "A number has other services than in the plan";
    PlanMissingList, Error, Plan, "plan_missing_list", "The plan has rows, and the accept leaves the UE without the list";
    PlanUnreadable, Error, Lists, "plan_unreadable", "The plan cannot be read, so nothing was checked against it";
    KeysUnreadable, Error, Lists, "keys_unreadable", "The key file cannot be read, so none of its keys was tried";
    UnprotectedAccept, Error, Lists, "unprotected_accept", "An accept has no security header on a connection that had one, so the UE discards it";
    InvalidCallCategory, Warning, Calls, "invalid_call_category", "An EMERGENCY SETUP has an eCall bit and another bit";
    WrongMac, Error, Lists, "wrong_mac", "A readable accept's MAC fails in a context that has verified other messages, so the UE discards it";
    UncipheredAccept, Error, Lists, "unciphered_accept", "An accept is not ciphered on a connection that uses a real cipher, so the UE discards it";
    ReusedCount, Error, Lists, "reused_count", "An accept has the NAS COUNT of another message, so the UE discards it";
    EmergencyRejected, Warning, Calls, "emergency_rejected", "The network rejected an emergency call, or a request for emergency service";
    UnlistedEmergencyNumber, Warning, Calls, "unlisted_emergency_number", "The network takes a dialled number for an emergency number that it never gave the UE";
    EmergencyUnanswered, Warning, Calls, "emergency_unanswered", "An emergency call, or a request for emergency service, had neither an answer nor ringing for 30 s";
    PlanMissingSupport, Error, Plan, "plan_missing_support", "The accept does not offer the emergency support that the plan requires";
    MalformedEmergencyUrn, Warning, Calls, "malformed_emergency_urn", "The Request-URI is a near miss of an emergency service URN";
    EmergencyDropped, Warning, Calls, "emergency_dropped", "A connected emergency call ended with a fault";
    PlanWrongValidity, Error, Plan, "plan_wrong_validity", "The extended list's validity (EENLV) is not the plan's";
    SupportWithdrawn, Note, Lists, "support_withdrawn", "An update accept offers no emergency service, though the network's previous accept to the UE did";
    ReservedResult, Warning, Lists, "reserved_result", "The accept's result has a reserved value";
    EmergencyBarred, Warning, Cells, "emergency_barred", "A cell's system information bars emergency calls, wholly or by a factor";
}

impl FindingKind {
    /// The finding called `name`.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }

    /// Whether it makes a list syntactically incorrect, so that a UE treats the list as absent
    /// (TS 24.301 7.7.1).
    pub(crate) fn is_syntax_error(self) -> bool {
        use FindingKind::*;
        matches!(self, IeOverrun | IeTooShort | EntryOverrun | EntryEmpty | MissingCountry)
    }

    /// Whether it is a list's departure from the numbering plan.
    pub fn departs_from_plan(self) -> bool {
        use FindingKind::*;
        matches!(
            self,
            PlanMissingNumber
                | PlanUnexpectedNumber
                | PlanWrongServices
                | PlanMissingList
                | PlanWrongValidity
        )
    }
}
