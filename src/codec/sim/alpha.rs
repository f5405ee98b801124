//! Alpha identifiers on the SIM: the GSM alphabet and the three UCS2 forms (TS 102 221 annex A).

use crate::codec::{EncodeError, gsm7};

const FILLER: u8 = 0xff;

/// How an alpha identifier is coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlphaCoding {
    /// One GSM character an octet.
    Gsm,
    /// `80`, then big-endian UCS2.
    Ucs2,
    /// `81`, a count, one octet of base (times 128), then an octet a character.
    Ucs2Page,
    /// `82`, a count, two octets of base, then an octet a character.
    Ucs2Base,
}

/// The text without filler, and what is wrong with its coding.
pub(in crate::codec) fn decode(octets: &[u8]) -> (String, Option<&'static str>) {
    let (text, fault) = match *octets {
        [0x80, ref rest @ ..] => ucs2(rest),
        [0x81, count, page, ref rest @ ..] => from_base(u32::from(page) << 7, count, rest),
        [0x82, count, high, low, ref rest @ ..] => {
            from_base(u16::from_be_bytes([high, low]).into(), count, rest)
        }
        [0x81 | 0x82, ..] => (String::new(), Some("ends within its UCS2 header")),
        _ => gsm(octets),
    };
    // A NUL would end the text early wherever C reads it.
    (text.replace('\0', "\u{fffd}"), fault)
}

fn after_filler(rest: &[u8]) -> Option<&'static str> {
    rest.iter().any(|&octet| octet != FILLER).then_some("has octets other than FF after its text")
}

fn gsm(octets: &[u8]) -> (String, Option<&'static str>) {
    let end = octets.iter().position(|&octet| octet == FILLER).unwrap_or(octets.len());
    let (text, rest) = octets.split_at(end);
    let fault = (!text.is_ascii()).then_some("has a GSM character with bit 8 set");
    (gsm7::decode(text.iter().copied()).collect(), fault.or(after_filler(rest)))
}

fn ucs2(octets: &[u8]) -> (String, Option<&'static str>) {
    let units = octets.chunks_exact(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]]));
    let units: Vec<u16> = units.take_while(|&unit| unit != 0xffff).collect();
    match String::from_utf16(&units) {
        Ok(text) => (text, after_filler(&octets[units.len() * 2..])),
        Err(_) => (String::from_utf16_lossy(&units), Some("has a code that is no character")),
    }
}

fn from_base(base: u32, count: u8, octets: &[u8]) -> (String, Option<&'static str>) {
    let (coded, mut fault) = match octets.get(..count.into()) {
        Some(coded) => (coded, None),
        None => (octets, Some("counts more characters than the record holds")),
    };
    let mut text = String::new();
    for run in coded.chunk_by(|first, second| first.is_ascii() && second.is_ascii()) {
        if run.is_ascii() {
            text.extend(gsm7::decode(run.iter().copied()));
        } else if let Some(symbol) = char::from_u32(base + u32::from(run[0] & 0x7f)) {
            text.push(symbol);
        } else {
            text.push(char::REPLACEMENT_CHARACTER);
            fault = Some("has a code that is no character");
        }
    }
    (text, fault)
}

/// `text` in `length` octets.
pub(in crate::codec) fn encode(
    text: &str,
    coding: AlphaCoding,
    length: usize,
) -> Result<Vec<u8>, EncodeError> {
    let unit = |symbol: char| {
        let unit = u16::try_from(symbol).ok().filter(|unit| !matches!(unit, 0 | 0xffff));
        unit.ok_or(EncodeError::Character(symbol))
    };
    let mut octets = match coding {
        _ if text.is_empty() => Vec::new(),
        AlphaCoding::Gsm => gsm7::encode(text)?,
        AlphaCoding::Ucs2 => {
            let units = text.chars().map(unit).collect::<Result<Vec<_>, _>>()?;
            [0x80].into_iter().chain(units.into_iter().flat_map(u16::to_be_bytes)).collect()
        }
        AlphaCoding::Ucs2Page | AlphaCoding::Ucs2Base => {
            let count = text.chars().count();
            EncodeError::check_length(count, u8::MAX.into())?;
            let lowest = text.chars().filter(|&symbol| gsm7::septet(symbol).is_none()).min();
            let mut base = lowest.map_or(Ok(0), unit)?;
            let mut octets = if coding == AlphaCoding::Ucs2Page {
                base &= 0x7f80;
                vec![0x81, count as u8, (base >> 7) as u8]
            } else {
                [[0x82, count as u8], base.to_be_bytes()].concat()
            };
            for symbol in text.chars() {
                let offset = unit(symbol)?.checked_sub(base).filter(|&offset| offset < 0x80);
                let octet = gsm7::septet(symbol).or(offset.map(|offset| offset as u8 | 0x80));
                octets.push(octet.ok_or(EncodeError::Character(symbol))?);
            }
            octets
        }
    };
    EncodeError::check_length(octets.len(), length)?;
    octets.resize(length, FILLER);
    Ok(octets)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    #[test]
    fn each_coding_both_ways() {
        for (text, coding, octets) in [
            ("ü@€", AlphaCoding::Gsm, "7e 00 1b65 ff"),
            ("警察", AlphaCoding::Ucs2, "80 8b66 5bdf ffffff"),
            ("Мир ", AlphaCoding::Ucs2Page, "81 04 08 9c b8 c0 20 ff"),
            ("Ցբ1", AlphaCoding::Ucs2Base, "82 03 0551 80 91 31"),
        ] {
            let octets = hex(octets);
            assert_eq!(decode(&octets), (text.into(), None));
            assert_eq!(encode(text, coding, octets.len()).unwrap(), octets);
        }
    }

    #[test]
    fn ff_within_the_count_is_a_character() {
        assert_eq!(decode(&hex("81 01 01 ff ff")), ("ÿ".into(), None));
    }

    #[test]
    fn broken_codings_keep_what_can_be_read() {
        for (octets, text) in [
            ("41 ff 42", "A"),
            ("41 c4", "A\u{fffd}"),
            ("80 0041 00", "A"),
            ("80 d800", "\u{fffd}"),
            ("81 05 08 41", "A"),
            ("82 01 05", ""),
        ] {
            let (read, fault) = decode(&hex(octets));
            assert_eq!((read.as_str(), fault.is_some()), (text, true), "{octets}");
        }
    }
}
