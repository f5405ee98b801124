//! Where in the input a value came from.

use std::ops::Range;

/// A range of octets, counted from the start of what was given to the decoder.
///
/// Offsets have 32 bits, as in Wireshark; a message has far fewer octets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The octets from `start` up to, not including, `end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The single octet at `offset`.
    pub fn octet(offset: usize) -> Self {
        Self::new(offset, offset + 1)
    }

    /// The offset of the first octet.
    pub fn start(self) -> usize {
        self.start as usize
    }

    /// The offset after the last octet.
    pub fn end(self) -> usize {
        self.end as usize
    }

    /// The span as an index into the input.
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Whether `other` lies within this span.
    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// Ties `value` to these octets.
    pub fn with<T>(self, value: T) -> Spanned<T> {
        Spanned { value, span: self }
    }
}

/// A value and the octets it was read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spanned<T> {
    /// The value.
    pub value: T,
    /// Its octets.
    pub span: Span,
}

impl<T> Spanned<T> {
    /// Another value from the same octets.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Spanned<U> {
        self.span.with(convert(self.value))
    }
}
