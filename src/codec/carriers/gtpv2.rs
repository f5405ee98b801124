//! The EPS security context that one MME hands to another, or to an AMF (TS 29.274 5.1, 8.38).

use super::diameter::Vector;
use crate::codec::wire::reader::Reader;
use crate::codec::{Digits, Imsi};

const IMSI: u8 = 1;
/// MM Context of the type "EPS Security Context and Quadruplets".
const EPS_MM_CONTEXT: u8 = 107;

/// It has no `Debug`, since it holds keys.
pub struct MmContext<'a> {
    pub imsi: Option<Imsi>,
    pub kasme: &'a [u8; 32],
    /// The NAS COUNTs, uplink and downlink.
    pub counts: [u32; 2],
    /// RAND, AUTN and KASME of each unused vector.
    pub vectors: Vec<Vector<'a>>,
    pub next_hop: Option<&'a [u8; 32]>,
}

impl<'a> MmContext<'a> {
    /// From a whole GTPv2 message.
    pub fn decode(message: &'a [u8]) -> Option<Self> {
        // The T flag announces a tunnel id in the header.
        let flags = message.first().filter(|&flags| flags >> 5 == 2)?;
        let elements = message.get(if flags & 0x08 == 0 { 8 } else { 12 }..)?;
        let reader = &mut Reader::whole(element(elements, EPS_MM_CONTEXT)?);
        let &[flags, numbers, _algorithms] = array(reader)?;
        let [downlink, uplink] =
            [reader.length(3).ok()?, reader.length(3).ok()?].map(|count| count.value as u32);
        let digits = element(elements, IMSI).and_then(Digits::decode);
        let mut context = Self {
            imsi: digits.and_then(|digits| Imsi::from_digits(digits.ascii())),
            kasme: array(reader)?,
            counts: [uplink, downlink],
            vectors: Vec::new(),
            next_hop: None,
        };
        context.read_rest(reader, flags, numbers);
        Some(context)
    }

    /// Quadruplets, quintuplets, the DRX parameter and NH follow KASME.
    fn read_rest(&mut self, reader: &mut Reader<'a>, flags: u8, numbers: u8) -> Option<()> {
        let (has_next_hop, has_drx) = (flags & 0x10 != 0, flags & 0x08 != 0);
        for _ in 0..numbers >> 2 & 7 {
            let (rand, _xres) = (array(reader)?, reader.prefixed(1).ok()?);
            let autn = reader.prefixed(1).ok()?.value.first_chunk()?;
            self.vectors.push(Vector { rand, autn, kasme: array(reader)? });
        }
        for _ in 0..numbers >> 5 {
            reader.take(16).and_then(|_| reader.prefixed(1)).ok()?;
            reader.take(32).and_then(|_| reader.prefixed(1)).ok()?;
        }
        reader.take(if has_drx { 2 } else { 0 }).ok()?;
        self.next_hop = array(reader).filter(|_| has_next_hop);
        Some(())
    }
}

fn array<'a, const N: usize>(reader: &mut Reader<'a>) -> Option<&'a [u8; N]> {
    reader.take(N).ok()?.value.first_chunk()
}

/// The value of the first IE of this type.
fn element(elements: &[u8], wanted: u8) -> Option<&[u8]> {
    let reader = &mut Reader::whole(elements);
    loop {
        let &[kind, high, low, _instance] = array(reader)?;
        let value = reader.take(u16::from_be_bytes([high, low]).into()).ok()?.value;
        if kind == wanted {
            return Some(value);
        }
    }
}
