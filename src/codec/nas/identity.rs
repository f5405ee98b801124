//! The identities of a UE (TS 24.301 9.9.3.12, TS 24.501 9.11.3.4, TS 24.008 10.5.1.4).

use std::fmt;
use std::hash::{DefaultHasher, Hasher};
use std::num::NonZeroU64;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::codec::{Digits, Plmn, System};

/// A GUTI or 5G-GUTI, or the S-TMSI at its end.
///
/// Mapping between the two systems regroups the bits but moves none (TS 23.003 2.10.2), so a
/// GUTI and its mapped form have the same ten octets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guti {
    /// The system whose message carried it.
    pub system: System,
    octets: [u8; 10],
    /// How many octets at the front an S-TMSI leaves out.
    unknown: u8,
}

impl Guti {
    /// From the ten octets of a GUTI, or the last five or six that make an S-TMSI.
    pub fn new(system: System, known: &[u8]) -> Option<Self> {
        let unknown = 10usize.checked_sub(known.len()).filter(|&unknown| unknown <= 5)?;
        let mut octets = [0; 10];
        octets[unknown..].copy_from_slice(known);
        Some(Self { system, octets, unknown: unknown as u8 })
    }

    /// The GUTI in the value of an EPS or 5GS mobile identity IE.
    pub(in crate::codec) fn decode(system: System, value: &[u8]) -> Option<Self> {
        let (first, rest) = value.split_first()?;
        match (system, first & 7) {
            (System::Eps, 6) | (System::FiveGs, 2) => Self::new(system, rest.first_chunk::<10>()?),
            (System::FiveGs, 4) => Self::new(system, rest.first_chunk::<6>()?),
            _ => None,
        }
    }

    /// Whether it is a whole GUTI and not an S-TMSI.
    pub fn is_whole(self) -> bool {
        self.unknown == 0
    }

    /// The ten octets of a whole GUTI.
    pub(crate) fn whole(self) -> Option<[u8; 10]> {
        self.is_whole().then_some(self.octets)
    }

    /// The PLMN of a whole GUTI.
    pub fn plmn(self) -> Option<Plmn> {
        Plmn::decode(&self.octets).filter(|_| self.is_whole())
    }

    /// The last five octets, which every form has.
    pub fn tail(self) -> [u8; 5] {
        let [_, _, _, _, _, tail @ ..] = self.octets;
        tail
    }

    /// Whether the octets that both have are equal.
    pub fn agrees_with(self, other: Self) -> bool {
        let from = usize::from(self.unknown.max(other.unknown));
        self.octets[from..] == other.octets[from..]
    }
}

/// What a UE calls itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    /// An IMSI, also from a SUCI of the null scheme: the decimal number 1 followed by its digits.
    Imsi(u64),
    /// A digest of a concealed SUCI. It tells only that the same SUCI was sent again.
    Suci(u64),
    /// A GUTI or S-TMSI.
    Temporary(Guti),
}

impl Identity {
    /// The IMSI, if it is one.
    pub fn imsi(self) -> Option<Imsi> {
        if let Self::Imsi(value) = self { NonZeroU64::new(value).map(Imsi) } else { None }
    }

    /// The identity in the value of a mobile identity IE of `system`. Equipment identities
    /// name no subscriber and give `None`.
    pub(in crate::codec) fn decode(system: System, value: &[u8]) -> Option<Self> {
        match (system, value.first()? & 7) {
            // The first half octet is the type of identity.
            (System::Eps, 1) => {
                Imsi::from_digits(Digits::decode(value)?.ascii().skip(1)).map(Self::from)
            }
            (System::FiveGs, 1) => suci(value),
            _ => Guti::decode(system, value).map(Self::Temporary),
        }
    }
}

/// An IMSI, kept as `Identity::Imsi` keeps it. Displays as its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Imsi(NonZeroU64);

impl Imsi {
    /// The IMSI that `digits` spell: more than an MCC and an MNC, and at most 15 (TS 23.003 2.2).
    pub fn parse(digits: &str) -> Option<Self> {
        Self::from_digits(digits.bytes())
    }

    /// The IMSI that these ASCII digits spell.
    pub(crate) fn from_digits(digits: impl IntoIterator<Item = u8>) -> Option<Self> {
        let push = |sum: u64, digit: u8| {
            (digit.is_ascii_digit() && sum < 10u64.pow(15))
                .then(|| sum * 10 + u64::from(digit & 0xf))
        };
        let value = digits.into_iter().try_fold(1, push).filter(|&value| value >= 1_000_000)?;
        NonZeroU64::new(value).map(Self)
    }

    /// The number that its digits make, which is all that a spreadsheet keeps of it.
    pub(crate) fn without_leading_zeros(self) -> u64 {
        self.0.get() - 10u64.pow(self.0.ilog10())
    }

    /// Its two possible home PLMNs: with an MNC of two digits, and of three.
    pub(crate) fn home_plmns(self) -> impl Iterator<Item = Plmn> {
        let digits = self.to_string();
        [5, 6].into_iter().filter_map(move |end| Plmn::from_digits(&digits[..3], &digits[3..end]))
    }
}

impl fmt::Display for Imsi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:01$}", self.without_leading_zeros(), self.0.ilog10() as usize)
    }
}

impl Serialize for Imsi {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Imsi {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?).ok_or_else(|| de::Error::custom("no IMSI"))
    }
}

impl From<Imsi> for Identity {
    fn from(imsi: Imsi) -> Self {
        Self::Imsi(imsi.0.get())
    }
}

/// TS 24.501 figure 9.11.3.4.3: type, PLMN, routing indicator, scheme, key id, scheme output.
fn suci(value: &[u8]) -> Option<Identity> {
    let (&[first, .., scheme, _], output) = value.split_first_chunk::<8>()?;
    if first >> 4 & 7 == 0 && scheme & 0xf == 0 {
        let mut digits = Plmn::decode(&value[1..])?.to_string().replace('-', "");
        digits.extend(Digits::decode(output)?.chars());
        return Imsi::parse(&digits).map(Identity::from);
    }
    let mut digest = DefaultHasher::new();
    digest.write(value);
    Some(Identity::Suci(digest.finish()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    #[test]
    fn a_null_scheme_suci_is_the_imsi() {
        let expected = Some(Identity::Imsi(1_001_010_000_000_001));
        assert_eq!(Identity::decode(System::Eps, &hex("09 10 10 00 00 00 00 10")), expected);
        let suci = hex("01 00f110 f0ff 00 00 0000000010");
        assert_eq!(Identity::decode(System::FiveGs, &suci), expected);
    }

    #[test]
    fn a_concealed_suci_equals_only_itself() {
        let suci = |output| {
            Identity::decode(System::FiveGs, &hex(&format!("01 00f110 f0ff 01 01 {output}")))
        };
        assert!(matches!(suci("aabb"), Some(Identity::Suci(_))));
        assert_eq!(suci("aabb"), suci("aabb"));
        assert_ne!(suci("aabb"), suci("aabc"));
    }

    #[test]
    fn an_s_tmsi_agrees_with_its_guti() {
        let guti = Guti::decode(System::FiveGs, &hex("f2 62f210 80 0101 c0000001")).unwrap();
        let short = |text| Guti::decode(System::FiveGs, &hex(text)).unwrap();
        assert!(guti.agrees_with(short("f4 0101 c0000001")));
        assert!(!guti.agrees_with(short("f4 0201 c0000001")));
    }
}
