//! Writing a list's contents, and framing them as an IE.
//!
//! Sub-services are given as the field holds them (`police.municipal`), empty for none. A list
//! with more entries than a UE must store is encoded, since the octets can hold it.

use super::Validity;
use super::decode::CSEU;
use crate::codec::{Category, Digits, EncodeError, SubServices};

type Encoded = Result<Vec<u8>, EncodeError>;

/// The contents of an emergency number list (TS 24.008 10.5.3.13).
pub fn local(entries: &[(&str, Category)]) -> Encoded {
    let contents = list(Vec::new(), entries, |out, &(number, category)| {
        if category.bits() & !Category::LIST_MASK != 0 {
            return Err(EncodeError::Category(category.bits()));
        }
        push_lv(out, &[vec![category.bits()], Digits::encode(number)?].concat())
    })?;
    EncodeError::check_length(contents.len(), super::LONGEST_LOCAL)?;
    Ok(contents)
}

/// The contents of an extended list as published (TS 24.301 9.9.3.37A).
pub fn extended(validity: Validity, entries: &[(&str, &str)]) -> Encoded {
    list(vec![u8::from(validity == Validity::Plmn)], entries, push_entry)
}

/// The contents of an extended list in the draft layout without EENLV.
pub fn draft_plain(entries: &[(&str, &str)]) -> Encoded {
    list(Vec::new(), entries, push_entry)
}

/// The contents of an extended list in the CSEU draft layout; the `bool` is the CSEU bit.
///
/// The country is written, and needed, only if a CSEU bit is set.
pub fn draft_cseu(entries: &[(&str, &str, bool)], country: Option<&str>) -> Encoded {
    let mut contents = list(Vec::new(), entries, |out, &(number, labels, cseu)| {
        EncodeError::check_length(number.len(), 63)?;
        let start = out.len();
        push_entry(out, &(number, labels))?;
        out[start] |= if cseu { CSEU } else { 0 };
        Ok(())
    })?;
    if entries.iter().any(|&(_, _, cseu)| cseu) {
        contents.extend(country_characters(country.unwrap_or_default())?);
    }
    Ok(contents)
}

/// The contents of the draft list for country-specific URNs (9.9.3.37B).
pub fn country_specific(country: &str, numbers: &[&str]) -> Encoded {
    list(country_characters(country)?, numbers, |out, number| {
        push_lv(out, &Digits::encode(number)?)
    })
}

/// An IE with a one-octet length: the local and the country-specific list.
pub fn tlv(iei: u8, contents: &[u8]) -> Encoded {
    let mut ie = vec![iei];
    push_lv(&mut ie, contents)?;
    Ok(ie)
}

/// An IE with a two-octet length: the extended list.
pub fn tlv_e(iei: u8, contents: &[u8]) -> Encoded {
    EncodeError::check_length(contents.len(), u16::MAX.into())?;
    Ok([&[iei][..], &(contents.len() as u16).to_be_bytes(), contents].concat())
}

fn list<T>(
    mut out: Vec<u8>,
    entries: &[T],
    push: impl Fn(&mut Vec<u8>, &T) -> Result<(), EncodeError>,
) -> Encoded {
    if entries.is_empty() {
        return Err(EncodeError::Empty);
    }
    entries.iter().try_for_each(|entry| push(&mut out, entry))?;
    Ok(out)
}

fn push_entry(out: &mut Vec<u8>, &(number, labels): &(&str, &str)) -> Result<(), EncodeError> {
    push_lv(out, &Digits::encode(number)?)?;
    push_lv(out, &SubServices::encode(labels)?)
}

fn push_lv(out: &mut Vec<u8>, value: &[u8]) -> Result<(), EncodeError> {
    EncodeError::check_length(value.len(), u8::MAX.into())?;
    out.push(value.len() as u8);
    out.extend(value);
    Ok(())
}

fn country_characters(country: &str) -> Encoded {
    let letters = country.len() == 2 && country.bytes().all(|octet| octet.is_ascii_alphabetic());
    if letters { Ok(country.into()) } else { Err(EncodeError::Country) }
}
