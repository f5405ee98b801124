//! The outline that S1AP, NGAP, F1AP, RANAP and RUA share in aligned PER: a choice, a procedure
//! code, and a list of IEs that each have an id and a length.

use crate::codec::wire::reader::Reader;

/// Which message of its procedure a PDU is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PduKind {
    Initiating,
    Successful,
    Other,
}

pub struct Outline<'a> {
    pub kind: PduKind,
    pub code: u8,
    /// Whether the PDU's own length is that of the input.
    pub is_whole: bool,
    /// How many IEs it says that it has.
    pub count: usize,
    /// Stands at the first IE.
    reader: Reader<'a>,
}

impl<'a> Outline<'a> {
    /// `None` if `octets` do not begin like a PDU.
    pub fn decode(octets: &'a [u8]) -> Option<Self> {
        let mut reader = Reader::whole(octets);
        let &[choice, code, _criticality] = reader.take(3).ok()?.value else { return None };
        let kind = match choice {
            0x00 => PduKind::Initiating,
            0x20 => PduKind::Successful,
            0x40 | 0x60 => PduKind::Other,
            _ => return None,
        };
        let is_whole = length(&mut reader)? == reader.left();
        let _extension_bit = reader.octet().ok()?;
        let count = reader.length(2).ok()?.value;
        Some(Self { kind, code, is_whole, count, reader })
    }

    /// The id and value of each IE, as far as the input goes.
    pub fn ies(mut self) -> impl Iterator<Item = (usize, &'a [u8])> {
        std::iter::from_fn(move || ie(&mut self.reader)).take(self.count)
    }
}

pub fn procedure_code(pdu: &[u8]) -> Option<u8> {
    pdu.get(1).copied()
}

/// The contents of an OCTET STRING without bounds.
pub fn octet_string(value: &[u8]) -> Option<&[u8]> {
    let mut reader = Reader::whole(value);
    let length = length(&mut reader)?;
    Some(reader.take(length).ok()?.value)
}

/// Whether a CHOICE of up to four has its first alternative.
pub fn is_first_choice(value: &[u8]) -> bool {
    value.first().is_some_and(|choice| choice >> 6 == 0)
}

/// A length determinant (X.691 11.9). Of a fragmented value it gives the first fragment.
fn length(reader: &mut Reader<'_>) -> Option<usize> {
    let first = usize::from(reader.octet().ok()?.value);
    Some(match first >> 6 {
        0 | 1 => first,
        2 => (first & 0x3f) << 8 | usize::from(reader.octet().ok()?.value),
        _ => (first & 0x3f) << 14,
    })
}

fn ie<'a>(reader: &mut Reader<'a>) -> Option<(usize, &'a [u8])> {
    let id = reader.length(2).ok()?.value;
    let _criticality = reader.octet().ok()?;
    let length = length(reader)?;
    Some((id, reader.take(length).ok()?.value))
}

/// An INTEGER of a range over 65536 (X.691 11.5.7.4): after `skip` bits of something else, its
/// octets less one in `bits` bits, then padding and those octets.
pub fn integer(reader: &mut Reader<'_>, skip: u8, bits: u8) -> Option<u64> {
    let count = reader.octet().ok()?.value << skip >> (8 - bits);
    let octets = reader.take(usize::from(count) + 1).ok()?.value;
    Some(octets.iter().fold(0, |sum, &octet| sum << 8 | u64::from(octet)))
}

/// Values that may begin and end within an octet. Nothing that it reads may be fragmented.
pub struct Bits<'a> {
    octets: &'a [u8],
    position: usize,
}

impl<'a> Bits<'a> {
    pub fn new(octets: &'a [u8]) -> Self {
        Self { octets, position: 0 }
    }

    /// A number of up to eight bits.
    pub fn number(&mut self, bits: usize) -> Option<usize> {
        let (first, end) = (self.position / 8, self.position + bits);
        let octets = self.octets.get(first..end.div_ceil(8))?;
        let window = octets.iter().fold(0, |sum, &octet| sum << 8 | usize::from(octet));
        self.position = end;
        Some(window >> (end.next_multiple_of(8) - end) & ((1 << bits) - 1))
    }

    pub fn skip(&mut self, bits: usize) {
        self.position += bits;
    }

    pub fn flag(&mut self) -> Option<bool> {
        Some(self.number(1)? == 1)
    }

    /// Skips these bits. `None` unless they are all 0, which means no extension or no optional
    /// part.
    pub fn zeros(&mut self, bits: usize) -> Option<()> {
        (self.number(bits)? == 0).then_some(())
    }

    /// Skips the padding to the next octet, and reads `count` octets.
    pub fn octets(&mut self, count: usize) -> Option<&'a [u8]> {
        let start = self.position.div_ceil(8);
        self.position = (start + count) * 8;
        self.octets.get(start..start + count)
    }

    /// An OCTET STRING without bounds, or an open type.
    pub fn octet_string(&mut self) -> Option<&'a [u8]> {
        let length = match usize::from(self.octets(1)?[0]) {
            short @ ..0x80 => short,
            high @ ..0xc0 => (high & 0x3f) << 8 | self.number(8)?,
            _ => return None,
        };
        self.octets(length)
    }
}
