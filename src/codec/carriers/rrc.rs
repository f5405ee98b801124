//! The RRC request that opens a connection (TS 36.331 6.2.1 and 6.2.2), in unaligned PER.

use crate::codec::{Guti, System};

/// The radio access technology that an RRC message belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rat {
    /// 3G.
    Umts,
    /// 4G.
    Lte,
    /// 5G.
    Nr,
}

/// The S-TMSI in an LTE UL-CCCH message, if it is an RRCConnectionRequest that gives one.
pub fn s_tmsi(message: &[u8]) -> Option<Guti> {
    // Four choices of one bit: c1, the request, its first release, an S-TMSI.
    let octets = message.first_chunk::<6>().filter(|octets| octets[0] >> 4 == 0b0100)?;
    let aligned: [u8; 5] = std::array::from_fn(|at| octets[at] << 4 | octets[at + 1] >> 4);
    Guti::new(System::Eps, &aligned)
}
