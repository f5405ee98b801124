//! The faults that decoding finds, and the words for them.

use std::fmt;

use crate::codec::{AcceptKind, FindingKind, Severity, Span};

/// How many findings of one kind a list keeps, so that a hostile one stays cheap.
pub const MAX_FINDINGS_OF_A_KIND: usize = 32;

/// What follows from a fault of the whole message.
pub(crate) const DISCARDS: &str = "a UE discards the whole message and stores nothing from it";

/// The text that ends the last finding of a kind that has reached the limit.
pub(crate) fn and_more(count: usize) -> String {
    format!("; {count} more of this kind")
}

/// What is wrong, with the values that show it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "`Finding`'s Display puts each variant into words")]
pub enum Fault {
    IeOverrun { length: usize, left: usize, message: AcceptKind },
    IeTooShort { length: usize },
    EntryOverrun { needed: usize, left: usize },
    EntryEmpty,
    MissingCountry,
    MandatoryPart { needed: usize, left: usize, message: AcceptKind },
    OtherIeOverrun { iei: u8, length: usize, left: usize, message: AcceptKind },
    IeTooLong { length: usize },
    TooManyEntries { count: usize, limit: usize },
    SpareBits { octet: u8, spare: u8 },
    FillBits { octet: u8 },
    BadEndMark { digits: usize, room: usize },
    ZeroPadding,
    UnpackedSubServices,
    InvalidSubServices { text: String },
    InvalidCountry { text: String },
    OutOfSequence { after: u8, message: AcceptKind },
    RepeatedIe { message: AcceptKind },
    DuplicateNumber { number: String },
    CaptureTruncated { captured: usize },
    RecordTooShort { length: usize },
    RecordWithoutDigits,
    DigitsAfterFiller { number: String },
    InvalidAlpha { cause: &'static str },
    ComprehensionRequired { iei: u8, message: AcceptKind },
    SkipIndicator { value: u8 },
    ReservedResult { value: u8, clause: &'static str, message: AcceptKind },
}

impl Fault {
    /// The finding that this fault raises.
    pub fn kind(&self) -> FindingKind {
        use FindingKind as Kind;
        match self {
            Self::IeOverrun { .. } => Kind::IeOverrun,
            Self::IeTooShort { .. } => Kind::IeTooShort,
            Self::EntryOverrun { .. } | Self::RecordTooShort { .. } => Kind::EntryOverrun,
            Self::EntryEmpty | Self::RecordWithoutDigits => Kind::EntryEmpty,
            Self::MissingCountry => Kind::MissingCountry,
            Self::MandatoryPart { .. }
            | Self::OtherIeOverrun { .. }
            | Self::ComprehensionRequired { .. }
            | Self::SkipIndicator { .. } => Kind::MessageMalformed,
            Self::ReservedResult { .. } => Kind::ReservedResult,
            Self::IeTooLong { .. } => Kind::IeTooLong,
            Self::TooManyEntries { .. } => Kind::TooManyEntries,
            Self::SpareBits { .. } | Self::FillBits { .. } => Kind::SpareBits,
            Self::BadEndMark { .. } => Kind::BadEndMark,
            Self::ZeroPadding => Kind::ZeroPadding,
            Self::UnpackedSubServices => Kind::UnpackedSubServices,
            Self::InvalidSubServices { .. } | Self::InvalidCountry { .. } => {
                Kind::InvalidSubServices
            }
            Self::OutOfSequence { .. } => Kind::OutOfSequence,
            Self::RepeatedIe { .. } => Kind::RepeatedIe,
            Self::DuplicateNumber { .. } => Kind::DuplicateNumber,
            Self::CaptureTruncated { .. } => Kind::CaptureTruncated,
            Self::DigitsAfterFiller { .. } => Kind::InvalidEccCode,
            Self::InvalidAlpha { .. } => Kind::InvalidAlpha,
        }
    }
}

/// A fault on its octets. Displays as what is wrong, what a UE does about it, and the clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// What is wrong.
    pub fault: Fault,
    /// The offending octets.
    pub span: Span,
    /// The clause that defines the structure they belong to.
    pub clause: &'static str,
}

impl Finding {
    /// The finding on a message of which the capture kept only `captured` octets.
    pub fn truncated(captured: usize) -> Self {
        let span = Span::new(captured.saturating_sub(1), captured);
        Self { fault: Fault::CaptureTruncated { captured }, span, clause: "" }
    }
}

/// A count of octets in words.
struct Octets(usize);

impl fmt::Display for Octets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} octet{}", self.0, if self.0 == 1 { "" } else { "s" })
    }
}

/// Text from a capture, quoted, escaped, and cut so that the clause still fits on a tree line.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(40) {
            Some((end, _)) => write!(f, "{:?}...", &self.0[..end]),
            None => write!(f, "{:?}", self.0),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Without its message, a list is taken to be in one of the specification that defines it.
        let is_legacy = self.clause.starts_with("TS 24.008");
        self.write(f, if is_legacy { AcceptKind::GmmAttach } else { AcceptKind::EmmAttach })
    }
}

impl Finding {
    /// In words, for a list in this message. What a UE does is in the message's specification.
    #[rustfmt::skip]
    fn write(&self, f: &mut impl fmt::Write, message: AcceptKind) -> fmt::Result {
        const ABSENT: &str = "a UE treats the list as absent";
        let (clause, wrong_ie) = (self.clause, format!("{}.7.1", message.error_handling()));
        match &self.fault {
            Fault::IeOverrun { length, left, message } => write!(f,
                "The list declares {} but the message has {left} left; {ABSENT} ({}.7.1)",
                Octets(*length), message.error_handling()),
            Fault::IeTooShort { length } => write!(f,
                "The list has {} of contents and no entry ({clause}); {ABSENT} ({wrong_ie})",
                Octets(*length)),
            Fault::EntryOverrun { needed, left } => write!(f,
                "The entry needs {} more but the list has {left} left ({clause}); {ABSENT} ({wrong_ie})",
                Octets(*needed)),
            Fault::EntryEmpty => write!(f, "The entry has no digits ({clause}); {ABSENT} ({wrong_ie})"),
            Fault::MissingCountry => write!(f,
                "A CSEU bit is set but two country characters do not end the list ({clause}); {ABSENT} ({wrong_ie})"),
            Fault::MandatoryPart { needed, left, message } => write!(f,
                "The mandatory part needs {} more but the message has {left} left; {DISCARDS} ({}.5)",
                Octets(*needed), message.error_handling()),
            Fault::ComprehensionRequired { iei, message } => write!(f,
                "Unknown IE {iei:#04x} is coded as comprehension required (TS 24.007 11.2.5); {DISCARDS} ({}.5)",
                message.error_handling()),
            Fault::ReservedResult { value, clause, message } => write!(f,
                "The result {value} is reserved ({clause}); a UE may answer with a status message in place of taking the accept ({}.5)",
                message.error_handling()),
            Fault::SkipIndicator { value } => write!(f,
                "The skip indicator is {value}, not 0; {DISCARDS} (TS 24.008 10.3.1)"),
            Fault::OtherIeOverrun { iei, length, left, message } => write!(f,
                "IE {iei:#04x} takes {} but the message has {left} left; a UE finds no list after it (TS 24.007 11.2.4, {}.7.1)",
                Octets(*length), message.error_handling()),
            Fault::IeTooLong { length } => write!(f,
                "The IE takes {length} octets and at most 50 are allowed ({clause}); a UE reads the first 48 of its contents and ignores the rest (TS 24.007 11.4.2)"),
            Fault::TooManyEntries { count, limit } => write!(f,
                "The list has {count} entries; a UE need only store {limit} ({}), and which ones is left to it",
                message.storage_clause()),
            Fault::SpareBits { octet, spare } => write!(f,
                "Octet {octet:#04x} has spare bits {spare:#04x} set ({clause}); a UE reads no meaning into them"),
            Fault::FillBits { octet } => write!(f,
                "Octet {octet:#04x} has fill bits set after the last septet (TS 23.038 6.1.2.3.1); a UE reads no character from them"),
            Fault::BadEndMark { digits, room } => write!(f,
                "An end mark follows digit {digits} of {room} and belongs in the last only ({clause}); what a UE makes of it is not specified"),
            Fault::ZeroPadding => write!(f,
                "Seven spare bits hold 0x00 where a CR belongs; a UE that takes them for a septet reads '@' (TS 23.038 6.1.2.3.1)"),
            Fault::UnpackedSubServices => write!(f,
                "The sub-services take one character an octet, not packed septets ({clause}); a UE that unpacks them builds a wrong URN"),
            Fault::InvalidSubServices { text } => write!(f,
                "{} is not labels of letters, digits and hyphens (RFC 5031 3), so it gives a UE no valid service URN",
                Quoted(text)),
            Fault::InvalidCountry { text } => write!(f,
                "Country {} is not two letters ({clause}), so it gives a UE no URN of a country",
                Quoted(text)),
            Fault::OutOfSequence { after, message } => write!(f,
                "The list follows IE {after:#04x}, which belongs after it; a UE ignores the list ({}.6.2)",
                message.error_handling()),
            Fault::RepeatedIe { message } => write!(f,
                "The message already had a list of this kind; a UE ignores all but the first ({}.6.3)",
                message.error_handling()),
            Fault::DuplicateNumber { number } => write!(f,
                "Number {} is already in this list; which entry a UE uses is not specified ({clause})",
                Quoted(number)),
            Fault::CaptureTruncated { captured } => write!(f,
                "The capture ends {} into the message, which is no fault of its sender; capture with a larger snap length",
                Octets(*captured)),
            Fault::RecordTooShort { length } => write!(f,
                "The record has {} but code and category take 4 ({clause})", Octets(*length)),
            Fault::RecordWithoutDigits => write!(f,
                "The code begins with filler but is not FF FF FF, so it holds no number ({clause})"),
            Fault::DigitsAfterFiller { number } => write!(f,
                "Digits follow the filler after {number} ({clause}); what a UE makes of them is not specified"),
            Fault::InvalidAlpha { cause } => write!(f,
                "The alpha identifier {cause} (TS 31.102 4.2.21); what a UE shows is not specified"),
        }
    }
}

/// The findings of one structure, at most [`MAX_FINDINGS_OF_A_KIND`] of each kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Findings {
    clause: &'static str,
    found: Vec<Finding>,
    /// How many more there are of each kind that has reached the limit.
    left_out: Option<Box<[(FindingKind, usize)]>>,
}

impl Findings {
    pub(in crate::codec) fn under(clause: &'static str) -> Self {
        Self { clause, found: Vec::new(), left_out: None }
    }

    #[cold]
    pub(in crate::codec) fn raise(&mut self, span: Span, fault: Fault) {
        let kind = fault.kind();
        if self.kinds().filter(|&other| other == kind).count() < MAX_FINDINGS_OF_A_KIND {
            self.found.push(Finding { fault, span, clause: self.clause });
        } else if let Some((_, count)) =
            self.left_out.iter_mut().flatten().find(|row| row.0 == kind)
        {
            *count += 1;
        } else {
            self.left_out =
                Some(self.left_out.iter().flatten().copied().chain([(kind, 1)]).collect());
        }
    }

    /// Each finding with its words, for a structure in `message`. The last of a kind that has
    /// reached the limit says how many more there are.
    pub(crate) fn in_words(
        &self,
        message: Option<AcceptKind>,
    ) -> impl Iterator<Item = (&Finding, String)> {
        self.found.iter().enumerate().map(move |(index, finding)| {
            let (kind, mut text) = (finding.fault.kind(), String::new());
            let _ = match message {
                Some(message) => finding.write(&mut text, message),
                None => fmt::Write::write_fmt(&mut text, format_args!("{finding}")),
            };
            let is_last = |_: &_| self.kinds().skip(index + 1).all(|later| later != kind);
            let more = self.left_out.iter().flatten().find(|row| row.0 == kind).filter(is_last);
            (finding, text + &more.map_or(String::new(), |&(_, count)| and_more(count)))
        })
    }

    /// Raises [`Fault::SpareBits`] if `octet` has bits outside `defined`.
    pub(in crate::codec) fn check_spare(&mut self, span: Span, octet: u8, defined: u8) {
        if octet & !defined != 0 {
            self.raise(span, Fault::SpareBits { octet, spare: octet & !defined });
        }
    }

    /// Takes back the findings on octets from `offset` on.
    pub(in crate::codec) fn forget_from(&mut self, offset: usize) {
        self.found.retain(|finding| finding.span.start() < offset);
        self.left_out = None;
    }

    /// The findings in the order they were raised.
    pub fn iter(&self) -> std::slice::Iter<'_, Finding> {
        self.found.iter()
    }

    /// Whether nothing is wrong.
    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// The kind of each finding.
    pub fn kinds(&self) -> impl Iterator<Item = FindingKind> + '_ {
        self.iter().map(|finding| finding.fault.kind())
    }

    /// The severity of the worst finding, if there is one.
    pub fn worst(&self) -> Option<Severity> {
        self.kinds().map(FindingKind::severity).max()
    }
}
