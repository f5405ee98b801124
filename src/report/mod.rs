//! What a capture showed, as typed records. The plugin prints them as [`Line`]s, and both its own
//! statistics and `emerg-check` count them.
#![forbid(unsafe_code)]

mod call_record;
mod cell;
mod contents;
mod escaped;
mod fact;
mod finding;
mod gap;
mod line;
mod list;
mod names;
mod phrase;
mod record;
mod reject;
mod request;
mod timestamp;

pub use call_record::{CallRecord, CallResult, CallStep, Domain, Side, TryRecord};
pub use cell::{CellOffer, CellRecord};
pub use contents::Contents;
pub use escaped::{Escaped, escape_json};
pub use fact::{Fact, Facts, Flag};
pub use finding::Finding;
pub use gap::{Gap, GapCause, Hides};
pub use line::{
    CELLS_ARGUMENT, CONTENTS_ARGUMENT, FAILURES_ARGUMENT, GAPS_ARGUMENT, Line, RECORDS_ARGUMENT,
    RESULTS_ARGUMENT,
};
pub use list::{List, ListSource};
pub use phrase::{FrameRef, FreeText, Identity, Part, Phrase};
pub use record::{DECIPHERED, MessageKind, Record, Subject, nas_protocol};
pub use reject::{Reject, RejectKind};
pub use request::{Asked, Attempt, Call, Outcome, is_standard_service};
pub use timestamp::Timestamp;
