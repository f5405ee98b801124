//! A forked INVITE may be answered twice. The caller then ends one dialog, and the call goes on in
//! the other (RFC 3261 13.2.2.4).

use crate::analysis::recent::short_digest;

/// The first two callees that have answered.
#[derive(Default)]
pub struct Answers([Option<Answer>; 2]);

#[derive(Clone, Copy)]
struct Answer {
    /// The digest of the callee's tag.
    tag: u32,
    has_ended: bool,
}

impl Answers {
    pub fn on_answer(&mut self, callees_tag: Option<&[u8]>) {
        let tag = short_digest(callees_tag);
        if let Some(place) =
            self.0.iter_mut().find(|answer| answer.is_none_or(|answer| answer.tag == tag))
        {
            place.get_or_insert(Answer { tag, has_ended: false });
        }
    }

    /// Follows a BYE. True if it ends the call.
    pub fn on_bye(&mut self, callees_tag: Option<&[u8]>) -> bool {
        let tag = short_digest(callees_tag);
        match self.0.iter_mut().flatten().find(|answer| answer.tag == tag) {
            Some(answer) => answer.has_ended = true,
            None => return true,
        }
        self.0.iter().flatten().all(|answer| answer.has_ended)
    }
}
