//! The pieces that SIP headers are made of (RFC 3261 7.3, 25.1).

use std::str::FromStr;

/// The lines up to the first empty one. A line that begins with white space continues the last.
pub fn header_lines<'a>(rest: &mut &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    std::iter::from_fn(move || {
        let is_end = |&at: &usize| at < 2 || !matches!(rest.get(at + 1), Some(b' ' | b'\t'));
        let end = memchr::memchr_iter(b'\n', rest).find(is_end).map_or(rest.len(), |at| at + 1);
        let line;
        (line, *rest) = rest.split_at(end);
        Some(line.trim_ascii_end()).filter(|line| !line.is_empty())
    })
}

/// What stands before and after the first `at`, without white space around.
pub fn split(text: &[u8], at: u8) -> Option<(&[u8], &[u8])> {
    let position = memchr::memchr(at, text)?;
    Some((text[..position].trim_ascii(), text[position + 1..].trim_ascii()))
}

pub fn before(text: &[u8], at: u8) -> &[u8] {
    split(text, at).map_or(text.trim_ascii(), |(before, _)| before)
}

/// The parts between the `separator`s that stand outside quotation marks and angle brackets.
pub fn parts(text: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut closing = None;
    let separates = move |&octet: &u8| {
        closing = match (closing, octet) {
            (None, b'"') => Some(b'"'),
            (None, b'<') => Some(b'>'),
            (open, _) => open.filter(|&closing| closing != octet),
        };
        closing.is_none() && octet == separator
    };
    text.split(separates).map(<[u8]>::trim_ascii)
}

/// The value of a `name=value` among the parts, without its quotation marks.
pub fn parameter<'a>(text: &'a [u8], separator: u8, name: &str) -> Option<&'a [u8]> {
    let mut pairs = parts(text, separator).filter_map(|part| split(part, b'='));
    // The first of a challenge follows its scheme.
    let has_the_name = |key: &[u8]| last_word(key).eq_ignore_ascii_case(name.as_bytes());
    let (_, value) = pairs.find(|(key, _)| has_the_name(key))?;
    Some(value.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(value))
}

pub fn last_word(text: &[u8]) -> &[u8] {
    text.rsplit(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// The URI in the value of From, To, Contact or their like.
pub fn uri_of(address: &[u8]) -> &[u8] {
    let first_part = parts(address, b';').next().unwrap_or_default();
    let bracketed = memchr::memrchr(b'<', first_part).map(|at| before(&first_part[at + 1..], b'>'));
    bracketed.unwrap_or(first_part)
}

pub fn number<T: FromStr>(digits: &[u8]) -> Option<T> {
    str::from_utf8(digits).ok()?.parse().ok()
}
