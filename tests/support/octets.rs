//! The notation for octets that captures/README.md describes. It shares no code with the codec.

use std::iter::Peekable;
use std::str::Chars;

/// The octets that `text` spells, filled up with zero bits.
pub fn assemble(text: &str) -> Vec<u8> {
    let bits = until(&mut text.chars().peekable(), None);
    let octet =
        |bits: &[bool]| (0..8).fold(0, |sum, at| sum << 1 | u8::from(bits.get(at) == Some(&true)));
    bits.chunks(8).map(octet).collect()
}

fn until(text: &mut Peekable<Chars>, closing: Option<char>) -> Vec<bool> {
    fn push(bits: &mut Vec<bool>, value: usize, width: usize) {
        assert!(value >> width == 0, "{value} does not fit in {width} bits");
        bits.extend((0..width).rev().map(|bit| value >> bit & 1 == 1));
    }
    let mut bits = Vec::new();
    loop {
        match text.next() {
            next if next == closing => return bits,
            Some(open @ ('[' | '{' | '<')) => {
                let inner = until(text, Some(char::from(open as u8 + 2)));
                match (open, inner.len() / 8) {
                    ('[', length) | ('<', length @ ..128) => push(&mut bits, length, 8),
                    ('{', length) => push(&mut bits, length, 16),
                    (_, length) => push(&mut bits, 0x8000 | length, 16),
                }
                bits.extend(inner);
            }
            Some('"') => {
                let quoted: String = text.by_ref().take_while(|&next| next != '"').collect();
                quoted
                    .replace("\\n", "\r\n")
                    .bytes()
                    .for_each(|octet| push(&mut bits, octet.into(), 8));
            }
            Some('%') => {
                while let Some(bit) = text.next_if(|next| matches!(next, '0' | '1' | '_')) {
                    bits.extend((bit != '_').then_some(bit == '1'));
                }
            }
            Some(space) if space.is_whitespace() => {}
            other => {
                let digit = other.and_then(|digit| digit.to_digit(16));
                push(
                    &mut bits,
                    digit.unwrap_or_else(|| panic!("unexpected {other:?}")) as usize,
                    4,
                );
            }
        }
    }
}
