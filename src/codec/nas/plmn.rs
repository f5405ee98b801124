//! The PLMN identity (TS 24.008 10.5.1.3).

use std::fmt;

/// A mobile network. Displays as `262-01` or `310-260`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Plmn {
    mcc: u16,
    /// `01` and `001` are different networks.
    three_digit_mnc: bool,
    mnc: u16,
}

impl Plmn {
    /// The PLMN in the first three of `octets`, if its digits are decimal.
    pub fn decode(octets: &[u8]) -> Option<Self> {
        let &[first, second, third] = octets.first_chunk()?;
        let three_digit_mnc = second >> 4 != 0xf;
        let mnc = [third & 0xf, third >> 4, second >> 4];
        Some(Self {
            mcc: decimal([first & 0xf, first >> 4, second & 0xf])?,
            three_digit_mnc,
            mnc: if three_digit_mnc { decimal(mnc) } else { decimal([mnc[0], mnc[1]]) }?,
        })
    }

    /// The PLMN as S1AP, NGAP, F1AP and RANAP write it (TS 36.413 9.2.3.8). They have the digits of
    /// a three-digit MNC in order, whereas NAS has the last digit first.
    pub(crate) fn decode_ran(octets: &[u8]) -> Option<Self> {
        let plmn = Self::decode(octets)?;
        let in_order = plmn.mnc % 10 * 100 + plmn.mnc / 10;
        Some(Self { mnc: if plmn.three_digit_mnc { in_order } else { plmn.mnc }, ..plmn })
    }

    /// The intended PLMN, if a base station wrote it in the digit order of NAS, as some do.
    pub(crate) fn in_nas_order(self) -> Self {
        let reordered = self.mnc % 100 * 10 + self.mnc / 100;
        Self { mnc: if self.three_digit_mnc { reordered } else { self.mnc }, ..self }
    }

    /// The PLMN with an MCC of three decimal digits and an MNC of two or three.
    pub fn from_digits(mcc: &str, mnc: &str) -> Option<Self> {
        if mcc.len() != 3 || !(2..=3).contains(&mnc.len()) {
            return None;
        }
        let value = |text: &str| decimal(text.bytes().map(|digit| digit.wrapping_sub(b'0')));
        Some(Self { mcc: value(mcc)?, three_digit_mnc: mnc.len() == 3, mnc: value(mnc)? })
    }

    /// The PLMN that displays as `text`.
    pub fn parse(text: &str) -> Option<Self> {
        text.split_once('-').and_then(|(mcc, mnc)| Self::from_digits(mcc, mnc))
    }

    /// The three octets of the identity.
    pub fn encode(self) -> [u8; 3] {
        let digits = |value: u16| [value / 100, value / 10 % 10, value % 10].map(|d| d as u8);
        let (mcc, mnc) = (digits(self.mcc), digits(self.mnc));
        let mnc = if self.three_digit_mnc { mnc } else { [mnc[1], mnc[2], 0xf] };
        [mcc[1] << 4 | mcc[0], mnc[2] << 4 | mcc[2], mnc[1] << 4 | mnc[0]]
    }

    /// The mobile country code.
    pub fn mcc(self) -> u16 {
        self.mcc
    }

    /// The value of the mobile network code, whatever the number of its digits.
    pub(crate) fn mnc(self) -> u16 {
        self.mnc
    }
}

/// The network identifier that, with a PLMN identity, names a stand-alone non-public network
/// (TS 23.003 12.7). Displays as its eleven hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nid([u8; 6]);

impl Nid {
    const DIGITS: usize = 11;

    /// From the value of the NID IE (TS 24.501 9.11.3.79), whose last half octet is spare.
    pub fn decode(value: &[u8]) -> Option<Self> {
        let mut octets = *value.first_chunk::<6>()?;
        octets[5] &= 0xf;
        Some(Self(octets))
    }

    /// The NID that displays as `text`, in any letter case.
    pub fn parse(text: &str) -> Option<Self> {
        let mut octets = [0; 6];
        for (index, digit) in text.chars().enumerate().take(Self::DIGITS) {
            octets[index / 2] |= (digit.to_digit(16)? as u8) << (index % 2 * 4);
        }
        (text.len() == Self::DIGITS).then_some(Self(octets))
    }
}

impl fmt::Display for Nid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.0.iter().flat_map(|octet| [octet & 0xf, octet >> 4]);
        digits.take(Self::DIGITS).try_for_each(|digit| write!(f, "{digit:x}"))
    }
}

#[inline(always)]
fn decimal(digits: impl IntoIterator<Item = u8>) -> Option<u16> {
    digits.into_iter().try_fold(0, |sum, digit| (digit < 10).then(|| sum * 10 + u16::from(digit)))
}

impl fmt::Display for Plmn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = 2 + usize::from(self.three_digit_mnc);
        write!(f, "{:03}-{:0width$}", self.mcc, self.mnc)
    }
}

/// A PLMN, or with a NID a stand-alone non-public network. Displays as `262-01` or
/// `999-99/000007ed9d5`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Network {
    /// The PLMN identity.
    pub plmn: Plmn,
    /// The NID, for a stand-alone non-public network.
    pub nid: Option<Nid>,
}

impl Network {
    /// The network that displays as `text`.
    pub fn parse(text: &str) -> Option<Self> {
        Some(match text.split_once('/') {
            Some((plmn, nid)) => Self { plmn: Plmn::parse(plmn)?, nid: Some(Nid::parse(nid)?) },
            None => Plmn::parse(text)?.into(),
        })
    }
}

impl From<Plmn> for Network {
    fn from(plmn: Plmn) -> Self {
        Self { plmn, nid: None }
    }
}

impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.plmn.fmt(f)?;
        self.nid.map_or(Ok(()), |nid| write!(f, "/{nid}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_and_three_digit_mncs() {
        for (octets, text) in [
            ([0x62, 0xf2, 0x10], "262-01"),
            ([0x13, 0x00, 0x62], "310-260"),
            ([0x00, 0x11, 0x00], "001-001"),
        ] {
            let plmn = Plmn::decode(&octets).unwrap();
            assert_eq!((plmn.to_string(), plmn.encode()), (text.into(), octets));
            assert_eq!(Plmn::from_digits(&text[..3], &text[4..]), Some(plmn));
        }
    }

    #[test]
    fn the_ran_orders_a_three_digit_mnc_differently() {
        let ran = Plmn::decode_ran(&[0x13, 0x40, 0x01]).unwrap();
        assert_eq!((ran.to_string(), ran.encode()), ("310-410".into(), [0x13, 0x00, 0x14]));
        assert_eq!(Plmn::decode_ran(&[0x13, 0x00, 0x14]).unwrap().in_nas_order(), ran);
        assert_eq!(Plmn::decode_ran(&[0x62, 0xf2, 0x10]), Plmn::parse("262-01"));
    }

    #[test]
    fn a_nid_has_its_assignment_mode_first() {
        let nid = Nid::decode(&[0x01, 0x32, 0x54, 0x76, 0x98, 0xfa]).unwrap();
        assert_eq!((nid.to_string(), Nid::parse("1023456789A")), ("1023456789a".into(), Some(nid)));
        assert_eq!(Nid::parse("1023456789"), None);
    }

    #[test]
    fn other_digits_name_no_plmn() {
        assert_eq!(Plmn::decode(&[0xff, 0xff, 0xff]), None);
        assert_eq!(Plmn::from_digits("262", "1x"), None);
    }
}
