//! The PLMNs of a tracking area identity list (TS 24.301 9.9.3.33, TS 24.501 9.11.3.9).

use super::plmn::Plmn;
use crate::codec::System;
use crate::codec::{Span, Spanned};

/// The value of a TAI list IE.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TaiList<'a> {
    pub system: System,
    pub octets: Spanned<&'a [u8]>,
}

impl<'a> TaiList<'a> {
    /// For the partial list that begins with `first`: its length, the number of its PLMNs, and the
    /// octets from one PLMN to the next.
    fn shape(self, first: u8) -> Option<(usize, usize, usize)> {
        let code = if self.system == System::Eps { 2 } else { 3 };
        // A count above 16 is read as 16.
        let count = (usize::from(first & 0x1f) + 1).min(16);
        match first >> 5 & 3 {
            0 => Some((4 + count * code, 1, 0)),
            1 => Some((4 + code, 1, 0)),
            2 => Some((1 + count * (3 + code), count, 3 + code)),
            _ => None,
        }
    }

    /// Each PLMN in wire order, as far as the octets go.
    pub fn plmns(self) -> impl Iterator<Item = Spanned<Plmn>> + 'a {
        let Spanned { value, span } = self.octets;
        let (mut next_list, mut at, mut left, mut step) = (0, 0, 0, 0);
        std::iter::from_fn(move || {
            if left == 0 {
                let length;
                (length, left, step) = self.shape(*value.get(next_list)?)?;
                (at, next_list) = (next_list + 1, next_list + length);
            }
            let (plmn, start) = (Plmn::decode(value.get(at..)?)?, span.start() + at);
            (at, left) = (at + step, left - 1);
            Some(Span::new(start, start + 3).with(plmn))
        })
    }

    /// The PLMN, if all TAIs have the same.
    pub fn only_plmn(self) -> Option<Spanned<Plmn>> {
        let mut plmns = self.plmns();
        plmns.next().filter(|first| plmns.all(|other| other.value == first.value))
    }

    /// Whether the partial lists fill the value exactly, and the first names a PLMN.
    pub fn is_well_formed(self) -> bool {
        let mut at = 0;
        while let Some((length, ..)) = self.octets.value.get(at).and_then(|&o| self.shape(o)) {
            at += length;
        }
        at == self.octets.value.len() && self.plmns().next().is_some()
    }
}
