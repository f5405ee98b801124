//! A cursor that tells a sender's wrong length from octets that the capture left out.

use crate::codec::{Span, Spanned};

/// Why octets could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::codec) enum ReadError {
    /// They pass the declared end.
    Overrun { needed: usize, left: usize },
    /// They lie within the declared length, but are not in the input.
    Missing,
}

#[derive(Clone, Debug)]
pub(in crate::codec) struct Reader<'a> {
    /// The input from offset 0, cut at `end`.
    octets: &'a [u8],
    at: usize,
    end: usize,
}

impl<'a> Reader<'a> {
    /// Reads from `start` to the declared `end`, which may lie beyond `octets`.
    pub fn new(octets: &'a [u8], start: usize, end: usize) -> Self {
        Self { octets: octets.get(..end).unwrap_or(octets), at: start.min(end), end }
    }

    pub fn whole(octets: &'a [u8]) -> Self {
        Self::new(octets, 0, octets.len())
    }

    pub fn at(&self) -> usize {
        self.at
    }

    /// The octets up to the declared end.
    pub fn left(&self) -> usize {
        self.end - self.at
    }

    /// The unread octets that are in the input.
    pub fn rest(&self) -> &'a [u8] {
        self.octets.get(self.at..).unwrap_or_default()
    }

    /// From `start` to the last octet that is in the input.
    pub fn span_to_end(&self, start: usize) -> Span {
        Span::new(start.min(self.octets.len()), self.octets.len())
    }

    #[inline(always)]
    pub fn take(&mut self, count: usize) -> Result<Spanned<&'a [u8]>, ReadError> {
        let (start, end) = (self.at, self.at + count);
        match self.octets.get(start..end) {
            Some(taken) => {
                self.at = end;
                Ok(Span::new(start, end).with(taken))
            }
            None if count > self.left() => {
                Err(ReadError::Overrun { needed: count, left: self.left() })
            }
            None => Err(ReadError::Missing),
        }
    }

    pub fn octet(&mut self) -> Result<Spanned<u8>, ReadError> {
        Ok(self.take(1)?.map(|octets| octets[0]))
    }

    /// A big-endian length of `width` octets.
    pub fn length(&mut self, width: usize) -> Result<Spanned<usize>, ReadError> {
        let octets = self.take(width)?;
        Ok(octets.map(|octets| octets.iter().fold(0, |sum, &next| sum << 8 | usize::from(next))))
    }

    /// The value of an LV (`width` 1) or LV-E (`width` 2) element.
    pub fn prefixed(&mut self, width: usize) -> Result<Spanned<&'a [u8]>, ReadError> {
        let length = self.length(width)?;
        self.take(length.value)
    }
}

/// The value after a length of one octet, and what follows the value.
pub(in crate::codec) fn length_value(octets: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&length, rest) = octets.split_first()?;
    rest.split_at_checked(length.into())
}
