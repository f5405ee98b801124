//! The radios of a phone with two SIMs. Each is a UE of its own, though one log has both.

use std::net::{IpAddr, Ipv4Addr};
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Radio {
    /// The first radio, and all that is not in a phone's log.
    #[default]
    First,
    Second,
}

impl Radio {
    pub const BOTH: [Self; 2] = [Self::First, Self::Second];

    /// The radio of a GSMTAP packet. SCAT sends each radio's to a loopback address of its own.
    pub fn of_gsmtap(destination: IpAddr) -> Self {
        if destination == Ipv4Addr::new(127, 0, 0, 2) { Self::Second } else { Self::First }
    }
}

/// A value for each radio.
#[derive(Debug, Default)]
pub struct PerRadio<T>([T; 2]);

impl<T> Index<Radio> for PerRadio<T> {
    type Output = T;

    fn index(&self, radio: Radio) -> &T {
        &self.0[radio as usize]
    }
}

impl<T> IndexMut<Radio> for PerRadio<T> {
    fn index_mut(&mut self, radio: Radio) -> &mut T {
        &mut self.0[radio as usize]
    }
}
