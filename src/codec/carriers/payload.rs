//! What BSSAP or RANAP says about the connection that carries it.

use super::event::RadioEvent;
use crate::codec::nas::legacy::Area;
use crate::codec::{Direction, Imsi};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Payload {
    pub direction: Direction,
    pub area: Option<Area>,
    pub imsi: Option<Imsi>,
    /// It completes the security mode on the radio.
    pub is_secured: bool,
    /// Its sender has lost all its connections.
    pub is_reset: bool,
    pub event: Option<RadioEvent>,
}
