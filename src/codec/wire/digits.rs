//! BCD number digits (TS 24.008 table 10.5.118).

use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};

use crate::codec::EncodeError;

/// The digit of each value. The last stands for the end mark, and is never shown.
const SYMBOLS: &[u8; 16] = b"0123456789*#abc?";
const END_MARK: u8 = 0xf;

/// A number of at least one digit, up to its first end mark.
#[derive(Clone, Copy, Debug)]
pub struct Digits<'a> {
    octets: &'a [u8],
    count: usize,
}

fn half_octet(octets: &[u8], index: usize) -> u8 {
    let octet = octets[index / 2];
    if index & 1 == 0 { octet & 0xf } else { octet >> 4 }
}

impl<'a> Digits<'a> {
    /// The number in `octets`, or `None` if no digit precedes the first end mark.
    pub fn decode(octets: &'a [u8]) -> Option<Self> {
        let mut count = 0;
        for octet in octets {
            if octet & 0xf == END_MARK {
                break;
            }
            count += 1;
            if octet >> 4 == END_MARK {
                break;
            }
            count += 1;
        }
        (count > 0).then_some(Self { octets, count })
    }

    /// The octets of `number`, with an end mark if its digits are odd in number.
    pub fn encode(number: &str) -> Result<Vec<u8>, EncodeError> {
        let value = |symbol: char| {
            let known = (0..END_MARK).zip(SYMBOLS).find(|&(_, &known)| char::from(known) == symbol);
            known.map(|(value, _)| value).ok_or(EncodeError::Character(symbol))
        };
        let values = number.chars().map(value).collect::<Result<Vec<u8>, _>>()?;
        if values.is_empty() {
            return Err(EncodeError::Empty);
        }
        Ok(values.chunks(2).map(|pair| pair.get(1).unwrap_or(&END_MARK) << 4 | pair[0]).collect())
    }

    /// How many digits the number has.
    pub fn count(self) -> usize {
        self.count
    }

    /// The digits as `0-9 * # a b c`.
    pub fn chars(self) -> impl Iterator<Item = char> + 'a {
        self.ascii().map(char::from)
    }

    /// The digits as ASCII octets.
    pub fn ascii(self) -> impl Iterator<Item = u8> + 'a {
        let symbol = |value: u8| SYMBOLS[usize::from(value & 0xf)];
        let pairs =
            self.significant().iter().flat_map(move |&octet| [symbol(octet), symbol(octet >> 4)]);
        pairs.chain(self.odd_digit().map(symbol))
    }

    /// Appends the digits as ASCII. This runs for every frame, and is cheaper than `extend`.
    #[cfg(feature = "plugin")]
    pub(crate) fn push_to(self, out: &mut Vec<u8>) {
        let symbol = |value: u8| SYMBOLS[usize::from(value & 0xf)];
        let end = out.len() + self.count;
        for &octet in &self.octets[..self.count.div_ceil(2)] {
            out.extend_from_slice(&[symbol(octet), symbol(octet >> 4)]);
        }
        out.truncate(end);
    }

    /// Whether anything but end marks follows the number.
    pub(in crate::codec) fn has_trailing_digits(self) -> bool {
        (self.count..self.octets.len() * 2).any(|at| half_octet(self.octets, at) != END_MARK)
    }

    /// The octets that hold two digits of the number.
    fn significant(self) -> &'a [u8] {
        &self.octets[..self.count / 2]
    }

    fn odd_digit(self) -> Option<u8> {
        (self.count % 2 == 1).then(|| half_octet(self.octets, self.count - 1))
    }
}

impl PartialEq for Digits<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.count == other.count
            && self.odd_digit() == other.odd_digit()
            && self.significant().iter().eq(other.significant())
    }
}

impl Eq for Digits<'_> {}

impl Hash for Digits<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.significant(), self.odd_digit()).hash(state);
    }
}

impl fmt::Display for Digits<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.chars().try_for_each(|digit| f.write_char(digit))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_fifteen_values_low_half_first() {
        let octets = [0x10, 0x32, 0x54, 0x76, 0x98, 0xba, 0xdc, 0xfe];
        assert_eq!(Digits::decode(&octets).unwrap().to_string(), "0123456789*#abc");
        assert_eq!(Digits::encode("0123456789*#abc").unwrap(), octets);
    }

    #[test]
    fn a_number_ends_at_its_first_end_mark() {
        assert_eq!(Digits::decode(&[0x11, 0x2f]).unwrap().to_string(), "11");
        assert_eq!(Digits::decode(&[0x11, 0xf2, 0x34]), Digits::decode(&[0x11, 0xf2]));
        assert_ne!(Digits::decode(&[0x11, 0xf2]), Digits::decode(&[0x11, 0xff]));
        assert_eq!(Digits::decode(&[0x1f]), None);
    }

    #[test]
    fn only_digits_are_encoded() {
        assert_eq!(Digits::encode("+112"), Err(EncodeError::Character('+')));
        assert_eq!(Digits::encode(""), Err(EncodeError::Empty));
    }
}
