//! A secret.

use std::fmt;

use zeroize::Zeroize;

use crate::sheet::spaces_of;

/// A key of `N` octets. It prints nothing, and is wiped when dropped. It lives on the heap, so
/// that moving it leaves no copy.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key<const N: usize>(Box<[u8; N]>);

impl<const N: usize> Key<N> {
    pub fn new(octets: &[u8; N]) -> Self {
        Self::filled(|key| *key = *octets)
    }

    /// The key that `fill` writes in its place.
    pub fn filled(fill: impl FnOnce(&mut [u8; N])) -> Self {
        let mut key = Self(Box::new([0; N]));
        fill(&mut key.0);
        key
    }

    /// From hexadecimal digits, as logs and web pages print them. An error is the cause, in words
    /// that give nothing of `text` away.
    pub fn parse(text: &str) -> Result<Self, String> {
        let is_space = spaces_of(text);
        let groups = text.split(|symbol: char| is_space(symbol) || symbol == ':');
        let groups = groups.map(|group| group.trim_start_matches("0x").trim_start_matches("0X"));
        let (mut key, mut count) = (Self::filled(|_| {}), 0);
        for symbol in groups.flat_map(str::chars) {
            let digit =
                symbol.to_digit(16).ok_or("has a character that is no hexadecimal digit")?;
            if let Some(octet) = key.0.get_mut(count / 2) {
                *octet = *octet << 4 | digit as u8;
            }
            count += 1;
        }
        if count == N * 2 { Ok(key) } else { Err(format!("has {count} digits, not {}", N * 2)) }
    }

    pub fn expose(&self) -> &[u8; N] {
        &self.0
    }
}

impl<const N: usize> Drop for Key<N> {
    fn drop(&mut self) {
        self.0.zeroize();
    }
}

impl<const N: usize> fmt::Debug for Key<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(..)")
    }
}
