//! Uplink and downlink.

/// Which way a message went, as far as its carrier tells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    /// The carrier does not tell.
    #[default]
    Unknown,
    /// From the UE.
    Uplink,
    /// To the UE.
    Downlink,
}

impl Direction {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Unknown => Self::Unknown,
            Self::Uplink => Self::Downlink,
            Self::Downlink => Self::Uplink,
        }
    }
}
