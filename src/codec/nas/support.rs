//! Whether a network offers emergency service at all: the network feature support IEs.

use crate::codec::System;

/// The access that an accept of 4G or 5G is for. Only its own bits count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RadioAccess {
    Eps,
    Nr,
    /// E-UTRA connected to the 5G core.
    Eutra,
    Non3gpp,
}

/// The kinds of emergency service that an accept offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Support(u8);

/// In bit order: the value of `emerg.support`, and what it means. Only a plan has the last.
const WAYS: [(&str, &str); 7] = [
    ("bearer", "emergency bearer services"),
    ("nr", "emergency services over NR"),
    ("eutra", "emergency services over E-UTRA connected to 5GC"),
    ("fallback-nr", "emergency services fallback from NR"),
    ("fallback-eutra", "emergency services fallback from E-UTRA connected to 5GC"),
    ("non-3gpp", "emergency services over non-3GPP access"),
    ("ims-voice", "IMS voice"),
];
const NONE: (&str, &str) = ("none", "no emergency service over this access");
const FALLBACKS: u8 = 0b01_1000;

impl Support {
    /// What an accept without the IE offers.
    pub const ABSENT: Self = Self(0);

    /// It is no emergency service, so a decoded IE never has it. A plan may require it on any access.
    pub(crate) const IMS_VOICE: Self = Self(0b100_0000);

    /// From the IE's value, or before EPS from its only octet.
    pub(super) fn decode(system: Option<System>, value: &[u8]) -> Option<Self> {
        let first = value.first()?;
        Some(Self(match system {
            // EMC BS: TS 24.008 10.5.5.23, TS 24.301 9.9.3.12A.
            None => first & 1,
            Some(System::Eps) => first >> 1 & 1,
            // EMC and EMF, then EMCN3 in the next octet: TS 24.501 9.11.3.5.
            Some(System::FiveGs) => {
                first >> 1 & 0x1e | value.get(1).map_or(0, |next| next & 1) << 5
            }
        }))
    }

    /// The value of `emerg.support` that is called `name`.
    pub fn from_name(name: &str) -> Option<Self> {
        let bit = WAYS.iter().position(|way| way.0 == name);
        bit.map(|bit| Self(1 << bit)).or((name == NONE.0).then_some(Self::ABSENT))
    }

    /// All kinds of support that this access can offer.
    pub(crate) fn possible_on(access: RadioAccess) -> Self {
        Self(match access {
            RadioAccess::Eps => 0b00_0001,
            RadioAccess::Nr => 0b00_1010,
            RadioAccess::Eutra => 0b01_0100,
            RadioAccess::Non3gpp => 0b10_0000,
        })
    }

    pub(crate) fn on(self, access: RadioAccess) -> Self {
        Self(self.0 & Self::possible_on(access).0)
    }

    pub(crate) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(super) fn has_service(self) -> bool {
        self.0 & !FALLBACKS != 0
    }

    pub(super) fn has_fallback(self) -> bool {
        self.0 & FALLBACKS != 0
    }

    /// Each kind of support in it alone, or the empty one if it has none.
    pub fn each(self) -> impl Iterator<Item = Self> {
        let offered = (0..WAYS.len()).map(move |bit| Self(self.0 & 1 << bit));
        offered.filter(|&one| one != Self::ABSENT).chain((self == Self::ABSENT).then_some(self))
    }

    /// The value of `emerg.support` for one of [`Self::each`].
    pub fn name(self) -> &'static str {
        self.names().next().unwrap_or(NONE.0)
    }

    /// The values of `emerg.support`, without `none`.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.ways().map(|(name, _)| name).filter(|&name| name != NONE.0)
    }

    /// Each value of `emerg.support` with its meaning; `none` if there is no other.
    pub fn ways(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let offered = (0..).zip(WAYS).filter(move |(bit, _)| self.0 >> bit & 1 == 1);
        offered.map(|(_, way)| way).chain((self.0 == 0).then_some(NONE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_generation_has_its_own_bits() {
        for (system, value, expected) in [
            (None, &[0xb1][..], "bearer"),
            (None, &[0xbe], "none"),
            (Some(System::Eps), &[0x02], "bearer"),
            (Some(System::Eps), &[0xfd, 0xff], "none"),
            (Some(System::FiveGs), &[0x04], "nr"),
            (Some(System::FiveGs), &[0x18], "eutra fallback-nr"),
            (Some(System::FiveGs), &[0x20, 0x01], "fallback-eutra non-3gpp"),
            (Some(System::FiveGs), &[0xc3, 0xfe], "none"),
        ] {
            let names = Support::decode(system, value).unwrap().ways().map(|(name, _)| name);
            assert_eq!(names.collect::<Vec<_>>().join(" "), expected);
        }
    }
}
