//! The header of an LLC frame (TS 44.064 6.2, 6.3).

use crate::codec::Direction;

/// The direction of a frame of unconfirmed information for GMM or SM, if that is ciphered.
pub fn ciphered_signalling(frame: &[u8]) -> Option<Direction> {
    const GMM_SAPI: u8 = 1;
    let &[address, first, second] = frame.first_chunk()?;
    let (is_information, is_ciphered) = (first >> 5 == 0b110, second & 0b10 != 0);
    // Such a frame is a command, and the SGSN's commands have the C/R bit.
    let direction = if address & 0x40 != 0 { Direction::Downlink } else { Direction::Uplink };
    (address & 0x8f == GMM_SAPI && is_information && is_ciphered).then_some(direction)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As Wireshark decodes the same octets.
    #[test]
    fn only_a_ciphered_frame_of_gmm_counts() {
        let frames =
            [[0x41, 0xc0, 0x07], [0x01, 0xc0, 0x07], [0x41, 0xc0, 0x01], [0x43, 0xc0, 0x07]];
        let expected = [Some(Direction::Downlink), Some(Direction::Uplink), None, None];
        assert_eq!(frames.map(|frame| ciphered_signalling(&frame)), expected);
    }
}
