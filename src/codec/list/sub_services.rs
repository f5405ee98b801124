//! The sub-services field of the extended list (TS 24.301 9.9.3.37A).

use std::fmt::{self, Write};

use crate::codec::gsm7::{self, Septets};
use crate::codec::{EncodeError, Fault};

/// Whether `text` is labels joined by dots (RFC 5031 3): letters, digits and inner hyphens.
pub fn is_label_sequence(text: impl IntoIterator<Item = u8>) -> bool {
    // The states, by what came last. Each is also the shift that finds its successor in a row.
    const DOT: u8 = 0;
    const LETTER: u8 = 8;
    const HYPHEN: u8 = 16;
    const FAULT: u8 = 24;
    /// For each character, the state that it leads to from each state.
    static ROWS: [u32; 256] = {
        let (mut rows, mut symbol) = ([0; 256], 0);
        while symbol < 256 {
            rows[symbol] = u32::from_le_bytes(match symbol as u8 {
                b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => [LETTER, LETTER, LETTER, FAULT],
                b'-' => [FAULT, HYPHEN, HYPHEN, FAULT],
                b'.' => [FAULT, DOT, FAULT, FAULT],
                _ => [FAULT; 4],
            });
            symbol += 1;
        }
        rows
    };
    text.into_iter().fold(DOT, |state, symbol| (ROWS[usize::from(symbol)] >> state) as u8) == LETTER
}

/// A sub-services field that is not empty, in the reading that makes sense of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SubServices<'a> {
    octets: &'a [u8],
    /// Without the padding.
    septets: u16,
    /// The bits that a septet takes: 7 if packed, 8 if not.
    width: u8,
    valid: bool,
}

impl<'a> SubServices<'a> {
    /// Reads a field of 1 to 255 octets, and raises what is wrong with it.
    pub(in crate::codec) fn decode(octets: &'a [u8], mut raise: impl FnMut(Fault)) -> Option<Self> {
        let last = *octets.last()?;
        let (eighths, spare) = (octets.len() as u16 / 7, octets.len() as u16 % 7);
        let fill = if spare == 0 { 0 } else { last >> (8 - spare) };
        // TS 23.038 6.1.2.3.1: seven spare bits hold a CR. Releases 15 to 17 do not say so.
        let padding =
            Some(last >> 1).filter(|&septet| spare == 0 && matches!(septet, gsm7::CR | 0));
        let septets = octets.len() as u16 + eighths - u16::from(padding.is_some());

        // Letters, digits, hyphen and dot have the same codes in this alphabet and in ASCII.
        let valid = is_label_sequence(Septets::new(octets, 7, septets.into()));
        if (!valid || fill != 0) && is_label_sequence(octets.iter().copied()) {
            raise(Fault::UnpackedSubServices);
            return Some(Self { octets, septets: octets.len() as u16, width: 8, valid: true });
        }
        if padding == Some(0) {
            raise(Fault::ZeroPadding);
        }
        let field = Self { octets, septets, width: 7, valid };
        if !valid {
            raise(Fault::InvalidSubServices { text: field.to_string() });
        } else if fill != 0 {
            raise(Fault::FillBits { octet: last });
        }
        Some(field)
    }

    /// The packed field for `labels`; empty for no labels.
    pub fn encode(labels: &str) -> Result<Vec<u8>, EncodeError> {
        if !labels.is_empty() && !is_label_sequence(labels.bytes()) {
            return Err(EncodeError::Labels(labels.into()));
        }
        Ok(gsm7::pack(labels.as_bytes()))
    }

    /// Whether the text is a sequence of labels, and so part of a URN.
    pub fn is_valid(self) -> bool {
        self.valid
    }

    /// The text without padding.
    pub fn chars(self) -> impl Iterator<Item = char> + 'a {
        gsm7::decode(Septets::new(self.octets, self.width, self.septets.into()))
    }

    /// Whether a first label of two letters has more after it.
    pub(in crate::codec) fn starts_with_country(self) -> bool {
        let mut text = self.chars();
        text.by_ref().take(2).all(|symbol| symbol.is_ascii_alphabetic()) && text.next() == Some('.')
    }
}

impl fmt::Display for SubServices<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.chars().try_for_each(|symbol| f.write_char(symbol))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(octets: &[u8]) -> (String, Vec<&'static str>) {
        let mut faults = Vec::new();
        let field = SubServices::decode(octets, |fault| faults.push(fault.kind().name()));
        (field.unwrap().to_string(), faults)
    }

    #[test]
    fn labels_follow_rfc_5031() {
        for good in ["a", "gas", "police.municipal", "a--b.9", "Fire"] {
            assert!(is_label_sequence(good.bytes()), "{good}");
        }
        for bad in ["", ".a", "a.", "a..b", "-a", "a-", "a-.b", "a.-b", "a b", "a_b"] {
            assert!(!is_label_sequence(bad.bytes()), "{bad}");
        }
    }

    #[test]
    fn padding_is_dropped_and_an_eighth_character_is_not() {
        assert_eq!(read(&gsm7::pack(b"traffic")), ("traffic".into(), vec![]));
        assert_eq!(read(&gsm7::pack(b"traffic\0")), ("traffic".into(), vec!["zero_padding"]));
        assert_eq!(read(&gsm7::pack(b"mountain")), ("mountain".into(), vec![]));
    }

    #[test]
    fn one_character_an_octet_is_recognised() {
        for text in ["gas", "fire", "traffic", "ambulance", "police.municipal"] {
            assert_eq!(read(text.as_bytes()), (text.into(), vec!["unpacked_sub_services"]));
        }
    }

    #[test]
    fn fill_bits_alone_leave_the_labels_valid() {
        assert_eq!(read(&[0xe7, 0xf0, 0x9c]), ("gas".into(), vec!["spare_bits"]));
    }

    #[test]
    fn invalid_text_is_shown_in_the_whole_alphabet() {
        let packed = gsm7::pack(&gsm7::encode("Ü€{x}").unwrap());
        assert_eq!(read(&packed), ("Ü€{x}".into(), vec!["invalid_sub_services"]));
    }
}
