//! The one walker over a message's optional IEs (TS 24.007 11.2.4).

use crate::codec::wire::reader::{ReadError, Reader};
use crate::codec::{Span, Spanned};

/// How an IE is framed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::codec) enum Format {
    /// T or TV: this many octets, the IEI included.
    Fixed(u8),
    Tlv,
    TlvE,
}

/// What a receiver knows about the framing of one message's IEs.
#[derive(Clone, Copy, Debug)]
pub(in crate::codec) struct Framing {
    /// The TV IEs of more than one octet: IEI and whole length.
    pub fixed: &'static [(u8, u8)],
    /// IEIs from this one up to 0x7F have a two-octet length.
    pub first_tlv_e: u8,
}

impl Framing {
    /// MM, GMM and CC have no TLV-E IEs.
    pub const fn gsm(fixed: &'static [(u8, u8)]) -> Self {
        Self { fixed, first_tlv_e: 0x80 }
    }

    pub const fn eps(fixed: &'static [(u8, u8)]) -> Self {
        Self { fixed, first_tlv_e: 0x78 }
    }

    pub const fn five_gs(fixed: &'static [(u8, u8)]) -> Self {
        Self { fixed, first_tlv_e: 0x70 }
    }

    /// The framing of any IE, known or not.
    pub fn format(&self, iei: u8) -> Format {
        match self.fixed.iter().find(|(known, _)| *known == iei) {
            Some(&(_, length)) => Format::Fixed(length),
            None if iei >= 0x80 => Format::Fixed(1),
            None if iei >= self.first_tlv_e => Format::TlvE,
            None => Format::Tlv,
        }
    }

    /// The IEI and value of each IE, up to the first that does not fit.
    pub fn values<'a>(self, reader: Reader<'a>) -> impl Iterator<Item = (u8, Spanned<&'a [u8]>)> {
        walk(reader, move |iei| self.format(iei)).map_while(|ie| Some((ie.iei, ie.value.ok()?)))
    }
}

/// One optional IE.
pub(in crate::codec) struct Ie<'a> {
    pub iei: u8,
    /// The offset of the IEI.
    pub start: usize,
    /// The length of the value, on the length field; `None` if that field does not fit.
    pub length: Option<Spanned<usize>>,
    pub value: Result<Spanned<&'a [u8]>, ReadError>,
}

/// Steps from IE to IE. The first IE that does not fit is the last.
pub(in crate::codec) fn walk<'a>(
    reader: Reader<'a>,
    format: impl Fn(u8) -> Format,
) -> impl Iterator<Item = Ie<'a>> {
    let mut unread = Some(reader);
    std::iter::from_fn(move || {
        let reader = unread.as_mut()?;
        let start = reader.at();
        let iei = reader.octet().ok()?.value;
        let length = match format(iei) {
            Format::Fixed(whole) => {
                Ok(Span::new(start + 1, start + 1).with(usize::from(whole) - 1))
            }
            Format::Tlv => reader.length(1),
            Format::TlvE => reader.length(2),
        };
        let value = length.and_then(|length| reader.take(length.value));
        if value.is_err() {
            unread = None;
        }
        Some(Ie { iei, start, length: length.ok(), value })
    })
}
