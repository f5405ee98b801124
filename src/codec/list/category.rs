//! The emergency service category (TS 24.008 10.5.4.33, table 10.5.135d).

use std::fmt;
use std::ops::BitOr;

/// A set of emergency services, one bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Category(u8);

/// In bit order: the name in `emerg.entry`, the title, and the URN after `sos.`.
const SERVICES: [(&str, &str, &str); 7] = [
    ("police", "Police", "police"),
    ("ambulance", "Ambulance", "ambulance"),
    ("fire", "Fire brigade", "fire"),
    ("marine", "Marine guard", "marine"),
    ("mountain", "Mountain rescue", "mountain"),
    ("manual-ecall", "Manual eCall", "ecall.manual"),
    ("automatic-ecall", "Automatic eCall", "ecall.automatic"),
];

impl Category {
    /// No bit set: the operator's default emergency centre.
    pub const DEFAULT: Self = Self(0);
    /// Police.
    pub const POLICE: Self = Self(0x01);
    /// Ambulance.
    pub const AMBULANCE: Self = Self(0x02);
    /// Fire brigade.
    pub const FIRE: Self = Self(0x04);
    /// Marine guard.
    pub const MARINE: Self = Self(0x08);
    /// Mountain rescue.
    pub const MOUNTAIN: Self = Self(0x10);
    /// Manually initiated eCall; spare in the emergency number list.
    pub const MANUAL_ECALL: Self = Self(0x20);
    /// Automatically initiated eCall; spare in the emergency number list.
    pub const AUTOMATIC_ECALL: Self = Self(0x40);

    /// The bits that the emergency number list defines (TS 24.008 10.5.3.13).
    pub const LIST_MASK: u8 = 0x1f;
    /// The bits that the Service category IE and EF_ECC define.
    pub const MASK: u8 = 0x7f;

    /// The category in `octet`, without its spare bit 8.
    pub fn from_bits(octet: u8) -> Self {
        Self(octet & Self::MASK)
    }

    /// The category's octet.
    pub fn bits(self) -> u8 {
        self.0
    }

    /// The single service with this name, title or URN tail, in any letter case.
    pub fn from_name(text: &str) -> Option<Self> {
        let names = |&(name, title, tail): &(&str, &str, &str)| {
            [name, title, tail].iter().any(|known| known.eq_ignore_ascii_case(text))
        };
        SERVICES.iter().position(names).map(|bit| Self(1 << bit))
    }

    /// The URN after `sos.`, empty for the default. Several bits determine no URN.
    pub fn urn_tail(self) -> Option<&'static str> {
        match self.0.count_ones() {
            0 => Some(""),
            1 => self.services().next().map(|service| service.2),
            _ => None,
        }
    }

    /// The services for a reader: `Ambulance, Fire brigade`.
    pub fn titles(self) -> impl fmt::Display {
        Joined(self, ", ", "Default emergency centre", |service| service.1)
    }

    fn services(self) -> impl Iterator<Item = Names> {
        (0..).zip(SERVICES).filter(move |(bit, _)| self.0 >> bit & 1 == 1).map(|(_, row)| row)
    }
}

type Names = (&'static str, &'static str, &'static str);

/// A category, a separator, the text for no service, and the column to print.
struct Joined(Category, &'static str, &'static str, fn(Names) -> &'static str);

impl fmt::Display for Joined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(category, separator, none, column) = *self;
        let mut words = category.services().map(column);
        f.write_str(words.next().unwrap_or(none))?;
        words.try_for_each(|word| write!(f, "{separator}{word}"))
    }
}

/// The names in bit order, `ambulance+fire`, or `default`.
impl fmt::Display for Category {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Joined(*self, "+", "default", |service| service.0).fmt(f)
    }
}

impl BitOr for Category {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bit_1_is_the_police() {
        assert_eq!(Category::from_bits(0x01).to_string(), "police");
        assert_eq!(Category::from_bits(0x16).to_string(), "ambulance+fire+mountain");
        assert_eq!(Category::from_bits(0x06).titles().to_string(), "Ambulance, Fire brigade");
        assert_eq!(Category::from_bits(0x80).to_string(), "default");
    }

    #[test]
    fn only_one_bit_or_none_determines_a_urn() {
        assert_eq!(Category::DEFAULT.urn_tail(), Some(""));
        assert_eq!(Category::MANUAL_ECALL.urn_tail(), Some("ecall.manual"));
        assert_eq!((Category::POLICE | Category::FIRE).urn_tail(), None);
    }
}
