//! The elements of a message after its type, for a decoder that takes what is there.

use super::ie::Framing;
use crate::codec::Spanned;
use crate::codec::wire::reader::{ReadError, Reader};

/// After an element that does not fit, there is no other.
#[derive(Clone)]
pub(super) struct Body<'a>(Reader<'a>);

impl<'a> Body<'a> {
    pub fn new(message: &'a [u8], header: usize) -> Self {
        Self(Reader::new(message, header, message.len()))
    }

    pub fn offset(&self) -> usize {
        self.0.at()
    }

    pub fn rest(&self) -> &'a [u8] {
        self.0.rest()
    }

    pub fn octet(&mut self) -> Option<u8> {
        Some(self.v(1)?[0])
    }

    /// These three read an element of the format V, LV and LV-E (TS 24.007 11.2.1.1).
    pub fn v(&mut self, length: usize) -> Option<&'a [u8]> {
        self.read(|reader| reader.take(length))
    }

    pub fn lv(&mut self) -> Option<&'a [u8]> {
        self.read(|reader| reader.prefixed(1))
    }

    pub fn lv_e(&mut self) -> Option<&'a [u8]> {
        self.read(|reader| reader.prefixed(2))
    }

    /// The IEI and value of each optional IE, once the mandatory part is read.
    pub fn ies(&self, framing: Framing) -> impl Iterator<Item = (u8, Spanned<&'a [u8]>)> {
        framing.values(self.0.clone())
    }

    pub fn ie(&self, framing: Framing, iei: u8) -> Option<&'a [u8]> {
        self.ies(framing).find(|&(found, _)| found == iei).map(|(_, ie)| ie.value)
    }

    /// The value of an IE that shares one octet with its IEI.
    pub fn half_octet_ie(&self, framing: Framing, iei: u8) -> Option<u8> {
        self.ies(framing).find(|(octet, _)| octet & 0xf0 == iei).map(|(octet, _)| octet & 0xf)
    }

    fn read(
        &mut self,
        element: impl FnOnce(&mut Reader<'a>) -> Result<Spanned<&'a [u8]>, ReadError>,
    ) -> Option<&'a [u8]> {
        let read = element(&mut self.0).inspect_err(|_| self.0 = Reader::whole(&[]));
        Some(read.ok()?.value)
    }
}
