//! Text that keeps its frames and identities as values. They become words only when a report is
//! printed, since only then is it known whether subscribers are masked.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::Escaped;

/// A frame of the capture with this index. The plugin sees one capture, so JSON has only the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "u32", into = "u32")]
pub struct FrameRef {
    pub capture: usize,
    pub frame: u32,
}

impl From<u32> for FrameRef {
    fn from(frame: u32) -> Self {
        Self { capture: 0, frame }
    }
}

impl From<FrameRef> for u32 {
    fn from(place: FrameRef) -> Self {
        place.frame
    }
}

/// Something that may name a subscriber: an IMSI, a SIP user, or a number that is not known to be an
/// emergency number. It has no `Display`, so that it is not printed without a mask by mistake.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Identity(pub String);

/// Words that a sender chose, which may say anything about a subscriber. It has no `Display` either.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FreeText(pub String);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    /// Our own words, standard names, emergency numbers and IP addresses.
    Words(String),
    /// A frame of the same capture.
    Frame(u32),
    /// A frame that is named together with its capture.
    Place(FrameRef),
    Identity(Identity),
    FreeText(FreeText),
    /// A path, or a message about a file.
    Path(String),
}

/// Displays without a mask. In JSON it is a string if it has only words, and otherwise its parts.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "PhraseJson", into = "PhraseJson")]
pub struct Phrase(Vec<Part>);

/// Joins strings, [`Part`]s and other phrases into a [`Phrase`].
#[doc(hidden)]
#[macro_export]
macro_rules! phrase {
    ($($piece:expr),* $(,)?) => { $crate::report::Phrase::default()$(.and($piece))* };
}

impl Phrase {
    #[must_use]
    pub fn and(mut self, more: impl Into<Self>) -> Self {
        for part in more.into().0 {
            match (self.0.last_mut(), part) {
                (Some(Part::Words(last)), Part::Words(words)) => last.push_str(&words),
                (_, part) => self.0.push(part),
            }
        }
        self
    }

    pub fn join(pieces: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        pieces.into_iter().reduce(|some, next| some.and(separator).and(next)).unwrap_or_default()
    }

    pub fn parts(&self) -> &[Part] {
        &self.0
    }

    pub fn has_only_words(&self) -> bool {
        matches!(self.0[..], [] | [Part::Words(_)])
    }

    /// For merged captures: replaces each frame with its place in one of the files.
    pub fn relocate(&mut self, place_of: impl Fn(u32) -> FrameRef) {
        for part in &mut self.0 {
            if let Part::Frame(frame) = *part {
                *part = Part::Place(place_of(frame));
            }
        }
    }
}

impl From<Part> for Phrase {
    fn from(part: Part) -> Self {
        Self(vec![part])
    }
}

impl From<String> for Phrase {
    fn from(words: String) -> Self {
        Part::Words(words).into()
    }
}

impl From<&str> for Phrase {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<Identity> for Phrase {
    fn from(identity: Identity) -> Self {
        Part::Identity(identity).into()
    }
}

impl From<&std::path::Path> for Phrase {
    fn from(path: &std::path::Path) -> Self {
        Part::Path(path.display().to_string()).into()
    }
}

impl Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|part| match part {
            Part::Words(text) | Part::Path(text) => f.write_str(text),
            Part::Frame(frame) | Part::Place(FrameRef { frame, .. }) => write!(f, "frame {frame}"),
            Part::Identity(Identity(text)) | Part::FreeText(FreeText(text)) => Escaped(text).fmt(f),
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum PhraseJson {
    Words(String),
    Parts(Vec<Part>),
}

impl From<PhraseJson> for Phrase {
    fn from(json: PhraseJson) -> Self {
        match json {
            PhraseJson::Words(words) => words.into(),
            PhraseJson::Parts(parts) => Self(parts),
        }
    }
}

impl From<Phrase> for PhraseJson {
    fn from(phrase: Phrase) -> Self {
        if phrase.has_only_words() {
            Self::Words(phrase.to_string())
        } else {
            Self::Parts(phrase.0)
        }
    }
}
