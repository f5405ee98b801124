//! Gaps: the places where a capture may have an accept that was not examined.
//!
//! `procedures` follows each registration from its request to its answer, and `sctp` accounts for
//! each chunk. Both record what is missing in `open_gaps`.

mod completes;
mod log_copies;
mod open_gaps;
mod procedures;
mod registration;
mod sctp;

pub use open_gaps::{GapChange, OpenGaps};
pub use procedures::{OpenProcedures, ProcedureScope, Procedures};
pub use registration::AnsweredRequest;
pub use sctp::SeenChunk;
