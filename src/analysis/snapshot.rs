//! What a UE held at one moment.

use std::sync::Arc;

use crate::codec::Support;
use crate::codec::list::PerList;
use crate::ue::{FrameNumber, Numbers};

/// What the network had told a UE when it made a request.
#[derive(Debug)]
pub struct UeSnapshot {
    /// The frame of its last accept.
    pub accept: FrameNumber,
    /// What an accept offered, and in which frame.
    pub offer: Option<(FrameNumber, Support)>,
    /// The lists that it held, and the frames that sent them.
    pub lists: PerList<Option<(Arc<Numbers>, FrameNumber)>>,
    /// Whether the UE had the dialled number in none of its lists.
    pub lacks_the_number: bool,
}
