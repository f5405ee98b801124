//! The GSM 7 bit default alphabet (TS 23.038 6.2.1) and its packing (6.1.2.1.1).

use crate::codec::EncodeError;

const ESCAPE: u8 = 0x1b;
pub(in crate::codec) const CR: u8 = 0x0d;

/// TS 23.038 6.2.1. An escape that leads nowhere is shown as a space (its note 1).
#[rustfmt::skip]
const ALPHABET: [char; 128] = [
    '@', '£', '$', '¥', 'è', 'é', 'ù', 'ì', 'ò', 'Ç', '\n', 'Ø', 'ø', '\r', 'Å', 'å',
    'Δ', '_', 'Φ', 'Γ', 'Λ', 'Ω', 'Π', 'Ψ', 'Σ', 'Θ', 'Ξ', ' ', 'Æ', 'æ', 'ß', 'É',
    ' ', '!', '"', '#', '¤', '%', '&', '\'', '(', ')', '*', '+', ',', '-', '.', '/',
    '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', ':', ';', '<', '=', '>', '?',
    '¡', 'A', 'B', 'C', 'D', 'E', 'F', 'G', 'H', 'I', 'J', 'K', 'L', 'M', 'N', 'O',
    'P', 'Q', 'R', 'S', 'T', 'U', 'V', 'W', 'X', 'Y', 'Z', 'Ä', 'Ö', 'Ñ', 'Ü', '§',
    '¿', 'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', 'k', 'l', 'm', 'n', 'o',
    'p', 'q', 'r', 's', 't', 'u', 'v', 'w', 'x', 'y', 'z', 'ä', 'ö', 'ñ', 'ü', 'à',
];

/// TS 23.038 6.2.1.1: the characters after an escape.
#[rustfmt::skip]
const EXTENSION: [(u8, char); 10] = [
    (0x0a, '\x0c'), (0x14, '^'), (0x28, '{'), (0x29, '}'), (0x2f, '\\'),
    (0x3c, '['), (0x3d, '~'), (0x3e, ']'), (0x40, '|'), (0x65, '€'),
];

/// The character of one septet, without regard to escapes. U+FFFD if bit 8 is set.
pub fn character(septet: u8) -> char {
    ALPHABET.get(usize::from(septet)).copied().unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The text of `septets`.
pub fn decode(septets: impl IntoIterator<Item = u8>) -> impl Iterator<Item = char> {
    let mut escaped = false;
    let ended = septets.into_iter().map(Some).chain([None]);
    ended.filter_map(move |septet| {
        if std::mem::take(&mut escaped) {
            return Some(extended(septet.unwrap_or(ESCAPE)));
        }
        escaped = septet == Some(ESCAPE);
        septet.filter(|_| !escaped).map(character)
    })
}

/// TS 23.038 6.2.1.1: a code that the extension table lacks is read in the main table.
#[cold]
fn extended(septet: u8) -> char {
    EXTENSION.iter().find(|(code, _)| *code == septet).map_or(character(septet), |row| row.1)
}

/// The single septet of `symbol`, if the main table has it.
pub(in crate::codec) fn septet(symbol: char) -> Option<u8> {
    (0..0x80).find(|&code| code != ESCAPE && character(code) == symbol)
}

/// The septets of `text`, one an octet.
pub fn encode(text: &str) -> Result<Vec<u8>, EncodeError> {
    let mut septets = Vec::with_capacity(text.len());
    for symbol in text.chars() {
        match (septet(symbol), EXTENSION.iter().find(|(_, known)| *known == symbol)) {
            (Some(code), _) => septets.push(code),
            (None, Some(&(code, _))) => septets.extend([ESCAPE, code]),
            (None, None) => return Err(EncodeError::Character(symbol)),
        }
    }
    Ok(septets)
}

/// Every whole septet in packed `octets`, padding included.
pub fn unpack(octets: &[u8]) -> impl Iterator<Item = u8> + '_ {
    Septets::new(octets, 7, octets.len() * 8 / 7)
}

/// The septets of some octets, taken eight at a time from one word.
pub(in crate::codec) struct Septets<'a> {
    /// The octets after `word`.
    rest: &'a [u8],
    word: u64,
    /// The bits that a septet takes: 7 if packed, 8 if not.
    width: u8,
    in_word: usize,
    left: usize,
}

impl<'a> Septets<'a> {
    /// The first `count` septets of `octets`.
    pub fn new(octets: &'a [u8], width: u8, count: usize) -> Self {
        Self { rest: octets, word: 0, width, in_word: 0, left: count }
    }

    #[inline(always)]
    fn load(&mut self) {
        self.word = match self.rest.first_chunk() {
            Some(&octets) => u64::from_le_bytes(octets),
            None => self.rest.iter().rfold(0, |word, &octet| word << 8 | u64::from(octet)),
        };
        self.rest = self.rest.get(self.width.into()..).unwrap_or_default();
        self.in_word = self.left.min(8);
        self.left -= self.in_word;
    }

    #[inline(always)]
    fn shift(&mut self) -> u8 {
        let septet = self.word as u8 & 0x7f;
        self.word >>= self.width;
        septet
    }
}

impl Iterator for Septets<'_> {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        if self.in_word == 0 {
            self.load();
        }
        self.in_word = self.in_word.checked_sub(1)?;
        Some(self.shift())
    }

    fn fold<B, F: FnMut(B, u8) -> B>(mut self, mut sum: B, mut add: F) -> B {
        loop {
            sum = (0..self.in_word).fold(sum, |sum, _| add(sum, self.shift()));
            if self.left == 0 {
                return sum;
            }
            self.load();
        }
    }
}

/// Packs `septets`. Seven spare bits hold a CR (TS 23.038 6.1.2.3.1), fewer hold zeros.
pub fn pack(septets: &[u8]) -> Vec<u8> {
    let padding = (septets.len() % 8 == 7).then_some(CR);
    let mut octets = Vec::with_capacity(septets.len());
    let (mut pending, mut bits) = (0u16, 0);
    for septet in septets.iter().copied().chain(padding) {
        pending |= u16::from(septet & 0x7f) << bits;
        bits += 7;
        if bits >= 8 {
            octets.push(pending as u8);
            (pending, bits) = (pending >> 8, bits - 8);
        }
    }
    octets.extend((bits > 0).then_some(pending as u8));
    octets
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packs_the_well_known_sms_example() {
        let packed = [0xe8, 0x32, 0x9b, 0xfd, 0x46, 0x97, 0xd9, 0xec, 0x37];
        assert_eq!(pack(&encode("hellohello").unwrap()), packed);
        assert_eq!(decode(unpack(&packed)).collect::<String>(), "hellohello");
    }

    #[test]
    fn seven_spare_bits_hold_a_cr() {
        let packed = pack(b"traffic");
        assert_eq!((packed.len(), packed[6] >> 1), (7, CR));
    }

    #[test]
    fn every_character_of_both_tables_has_one_code() {
        let main = (0..0x80).filter(|&code| code != ESCAPE);
        let septets: Vec<u8> =
            main.chain(EXTENSION.iter().flat_map(|&(code, _)| [ESCAPE, code])).collect();
        let text: String = decode(septets.clone()).collect();
        assert_eq!(text.chars().count(), 137);
        assert_eq!(encode(&text).unwrap(), septets);
    }

    #[test]
    fn an_escape_without_a_meaning_falls_back() {
        assert_eq!(decode([ESCAPE, 0x65, ESCAPE, b'A', ESCAPE]).collect::<String>(), "€A ");
    }
}
