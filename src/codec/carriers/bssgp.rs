//! UL-UNITDATA and DL-UNITDATA on Gb (TS 48.018 10.2.1, 10.2.2).

use crate::codec::nas::legacy::Area;
use crate::codec::wire::reader::Reader;
use crate::codec::{Direction, Identity, Imsi, System};

/// TS 48.018 11.3.
const CELL_IDENTIFIER: u8 = 0x08;
const IMSI: u8 = 0x0d;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unitdata {
    pub direction: Direction,
    pub tlli: u32,
    /// Uplink: the routing area of the phone's cell.
    pub area: Option<Area>,
    /// Downlink, if the SGSN knows it.
    pub imsi: Option<Imsi>,
}

impl Unitdata {
    pub fn decode(octets: &[u8]) -> Option<Self> {
        let (&[kind, a, b, c, d, _, _, _], elements) = octets.split_first_chunk()?;
        let direction = *[Direction::Downlink, Direction::Uplink].get(usize::from(kind))?;
        let mut unitdata =
            Self { direction, tlli: u32::from_be_bytes([a, b, c, d]), area: None, imsi: None };
        let mut reader = Reader::whole(elements);
        while let Some((iei, value)) = element(&mut reader) {
            match iei {
                CELL_IDENTIFIER => unitdata.area = Area::decode(value),
                IMSI => {
                    unitdata.imsi = Identity::decode(System::Eps, value).and_then(Identity::imsi)
                }
                _ => {}
            }
        }
        Some(unitdata)
    }
}

/// TS 48.016 10.1.2: bit 8 of the first length octet is set if there is no second.
fn element<'a>(reader: &mut Reader<'a>) -> Option<(u8, &'a [u8])> {
    let iei = reader.octet().ok()?.value;
    let length = match usize::from(reader.octet().ok()?.value) {
        short @ 0x80.. => short & 0x7f,
        high => high << 8 | usize::from(reader.octet().ok()?.value),
    };
    Some((iei, reader.take(length).ok()?.value))
}
