//! Authentication information on S6a (TS 29.272 7.2.5, 7.2.6; RFC 6733 3 and 4).

use crate::codec::Imsi;

const AUTHENTICATION_INFORMATION: [u8; 3] = [0, 0x01, 0x3e];
const USER_NAME: u32 = 1;
const AUTHENTICATION_INFO: u32 = 1413;
const E_UTRAN_VECTOR: u32 = 1414;
const RAND: u32 = 1447;
const AUTN: u32 = 1449;
const KASME: u32 = 1450;

/// An Authentication-Information request or answer. It has no `Debug`, since an answer holds keys.
pub struct Exchange<'a> {
    pub is_request: bool,
    /// The end-to-end identifier, which an answer repeats.
    pub id: u32,
    avps: &'a [u8],
}

/// An E-UTRAN vector.
pub struct Vector<'a> {
    pub rand: &'a [u8; 16],
    pub autn: &'a [u8; 16],
    pub kasme: &'a [u8; 32],
}

impl<'a> Exchange<'a> {
    pub fn decode(message: &'a [u8]) -> Option<Self> {
        let (header, avps) = message.split_first_chunk::<20>()?;
        let id = u32::from_be_bytes(*header.last_chunk()?);
        (header[0] == 1 && header[5..8] == AUTHENTICATION_INFORMATION).then_some(Self {
            is_request: header[4] & 0x80 != 0,
            id,
            avps,
        })
    }

    /// The subscriber that a request asks about.
    pub fn imsi(&self) -> Option<Imsi> {
        Imsi::from_digits(each(self.avps, USER_NAME).next()?.iter().copied())
    }

    pub fn vectors(&self) -> impl Iterator<Item = Vector<'a>> {
        let groups =
            each(self.avps, AUTHENTICATION_INFO).flat_map(|info| each(info, E_UTRAN_VECTOR));
        groups.filter_map(|group| {
            let value = |code| each(group, code).next().unwrap_or_default();
            Some(Vector {
                rand: value(RAND).try_into().ok()?,
                autn: value(AUTN).try_into().ok()?,
                kasme: value(KASME).try_into().ok()?,
            })
        })
    }
}

/// The data of each AVP with this code.
fn each(mut avps: &[u8], code: u32) -> impl Iterator<Item = &[u8]> {
    let all = std::iter::from_fn(move || {
        let &[a, b, c, d, flags, high, middle, low] = avps.first_chunk()?;
        let length = u32::from_be_bytes([0, high, middle, low]) as usize;
        let data = avps.get(if flags & 0x80 == 0 { 8 } else { 12 }..length)?;
        avps = avps.get(length.next_multiple_of(4)..).unwrap_or_default();
        Some((u32::from_be_bytes([a, b, c, d]), data))
    });
    all.filter(move |(found, _)| *found == code).map(|(_, data)| data)
}
