//! A finding in a record.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::codec::FindingKind;

/// A finding in a record.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The NAME in `emerg.finding.NAME`.
    pub name: String,
    /// `note`, `warning` or `error`.
    pub severity: String,
    /// The expert item's text.
    pub text: String,
    /// Where the text names another frame.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mention: Option<Mention>,
}

/// The words `frame N` in a finding's text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mention {
    /// The frame.
    pub frame: u32,
    /// The octets of the text that name it.
    pub words: Range<usize>,
}

impl Mention {
    /// Appends the frame's name to `text`, and then `rest`.
    pub(crate) fn append(text: &mut String, frame: u32, rest: &str) -> Self {
        let start = text.len();
        *text += &format!("frame {frame}{rest}");
        Self { frame, words: start..text.len() - rest.len() }
    }
}

impl Finding {
    /// A finding of this kind.
    pub fn new(kind: FindingKind, text: String) -> Self {
        Self {
            name: kind.name().into(),
            severity: kind.severity().name().into(),
            text,
            mention: None,
        }
    }

    /// `None` for one of a later release.
    pub fn kind(&self) -> Option<FindingKind> {
        FindingKind::from_name(&self.name)
    }

    /// Makes the text call the frame that it mentions by another name.
    pub fn rename_frame(&mut self, name: impl FnOnce(u32) -> String) {
        if let Some(Mention { frame, words }) = self.mention.take()
            && self.text.get(words.clone()).is_some()
        {
            self.text.replace_range(words, &name(frame));
        }
    }
}
