//! Why a value cannot be encoded.

use std::fmt;

/// A value that the specification does not allow on the wire.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EncodeError {
    /// A list without entries, or a number without digits.
    Empty,
    /// A character that the field's alphabet lacks.
    Character(char),
    /// Sub-services that are no sequence of RFC 5031 labels.
    Labels(String),
    /// Category bits that are spare in this field.
    Category(u8),
    /// A country that is not two letters, or none where an entry needs one.
    Country,
    /// More than the field has room for.
    TooLong {
        /// What it would take.
        length: usize,
        /// What fits.
        limit: usize,
    },
}

impl EncodeError {
    pub(in crate::codec) fn check_length(length: usize, limit: usize) -> Result<(), Self> {
        if length > limit { Err(Self::TooLong { length, limit }) } else { Ok(()) }
    }
}

impl fmt::Display for EncodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => f.write_str("a list needs an entry, and a number a digit"),
            Self::Character(character) => write!(f, "{character:?} cannot be encoded here"),
            Self::Labels(text) => write!(f, "{text:?} is no sequence of service URN labels"),
            Self::Category(bits) => write!(f, "category {bits:#04x} has spare bits set"),
            Self::Country => f.write_str("a country of two letters is needed"),
            Self::TooLong { length, limit } => write!(f, "length {length} is over {limit}"),
        }
    }
}

impl std::error::Error for EncodeError {}
