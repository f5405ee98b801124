//! What each cell of a row may hold. An error is the cause, in words.

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::{Networks, ServiceSet, service_set};
use crate::codec::list::{ListKind, Validity};
use crate::codec::{Category, Digits, Network, Nid, Plmn, SOS, Service, is_label_sequence};
use crate::sheet::{spaces_of, trim};

/// Begins sub-services that form no URN. The rest is percent-encoded, so no formula can result.
const INVALID: &str = "invalid:";
/// Separates the services of a number that is listed several times.
const AGAIN: char = '|';

/// A cell for a message: escaped, and short.
pub(super) fn quoted(cell: &str) -> String {
    format!("{:?}", trim(cell).chars().take(100).collect::<String>())
}

pub(super) fn networks(mcc: &str, mnc: &str) -> Result<Networks, String> {
    // A spreadsheet takes 001 and 01 for the number 1, and some write that as 1.0.
    let padded = |cell, width: usize| {
        let cell = trim(cell);
        let digits = cell.strip_suffix(".0").unwrap_or(cell);
        if digits.is_empty() { String::new() } else { format!("{digits:0>width$}") }
    };
    let country = padded(mcc, 3);
    let Some(any) = Plmn::from_digits(&country, "00") else {
        return Err(format!("mcc {} is not three digits", quoted(mcc)));
    };
    if trim(mnc) == "*" {
        return Ok(Networks::AnyMnc(any.mcc()));
    }
    let whole = mnc;
    let (mnc, nid) = mnc.split_once('/').map_or((mnc, None), |(mnc, nid)| (mnc, Some(nid)));
    let plmn = Plmn::from_digits(&country, &padded(mnc, 2))
        .ok_or_else(|| format!("mnc {} is not two or three digits, or *", quoted(whole)))?;
    let nid = nid.map(|nid| {
        let fault =
            || format!("the NID {} after the mnc is not 11 hexadecimal digits", quoted(nid));
        Nid::parse(trim(nid)).ok_or_else(fault)
    });
    Ok(Networks::One(Network { plmn, nid: nid.transpose()? }))
}

/// `262-01`, `26201`, `262-*`, or as the report has it: `262-01 (Germany)`.
pub(super) fn plmn(cell: &str) -> Result<Networks, String> {
    let text = trim(cell.split('(').next().unwrap_or(cell));
    let text = text.strip_suffix(".0").unwrap_or(text);
    // U+FFFD is what the dash of a Windows code page becomes.
    let separators = ['-', '\u{2010}', '\u{2011}', '\u{2013}', '\u{fffd}', ' ', '/', '_'];
    let (mcc, mnc) = text.split_at_checked(3).unwrap_or_default();
    let digits = mnc.trim_start_matches(separators);
    // Without a separator, lost zeros cannot be told from a short MNC.
    let is_whole =
        digits.len() < mnc.len() || digits.len() >= 2 && !mcc.starts_with('1') || digits == "*";
    let networks = networks(mcc, digits)
        .ok()
        .filter(|_| is_whole && mcc.bytes().all(|digit| digit.is_ascii_digit()));
    networks.ok_or_else(|| {
        format!(
            "plmn {} is not like 262-01, 26201 or 262-*; format the column as text",
            quoted(cell)
        )
    })
}

pub(super) fn list(cell: &str) -> Result<ListKind, String> {
    ListKind::from_name(trim(cell)).ok_or_else(|| {
        format!("list {} is not local, extended, country-specific or support", quoted(cell))
    })
}

pub(super) fn number(cell: &str) -> Result<Box<str>, String> {
    // pandas writes 110 as 110.0.
    let number = trim(cell).strip_suffix(".0").unwrap_or(trim(cell)).to_ascii_lowercase();
    if number.is_empty() {
        return Err("the number is empty".into());
    }
    if Digits::encode(&number).is_err() {
        let cell = quoted(cell);
        return Err(format!(
            "number {cell} is not digits of 0-9 * # a b c; format the column as text"
        ));
    }
    Ok(number.into())
}

pub(super) fn services(cell: &str, kind: ListKind) -> Result<ServiceSet, String> {
    let one = |text| if kind == ListKind::Local { categories(text) } else { urn(text) };
    Ok(service_set(cell.split(AGAIN).map(trim).map(one).collect::<Result<Vec<_>, _>>()?))
}

/// The words of a cell in lower case, where `fire brigade` is the one word `fire`.
pub(super) fn words(text: &str) -> Vec<String> {
    let is_space = spaces_of(text);
    let separator = |symbol: char| is_space(symbol) || "+,;/\"".contains(symbol);
    let mut words: Vec<_> = text
        .split(separator)
        .filter(|word| !word.is_empty())
        .map(str::to_ascii_lowercase)
        .collect();
    words.dedup_by(|second, first| {
        matches!(
            (&**first, &**second),
            ("fire", "brigade") | ("marine", "guard") | ("mountain", "rescue")
        )
    });
    words
}

/// The URN after `sos.`, empty for the default, of a word that is a whole URN or only that.
fn tail(word: &str) -> &str {
    match word {
        "default" | SOS => "",
        _ => word
            .strip_prefix(SOS)
            .and_then(|rest| rest.strip_prefix('.'))
            .filter(|t| !t.is_empty())
            .unwrap_or(word),
    }
}

fn categories(text: &str) -> Result<Service, String> {
    let words = words(text);
    let add = |sum: Category, word: &String| match tail(word) {
        "" if words.len() == 1 => Ok(sum),
        "" => Err("default means no service, and cannot be joined with one".to_string()),
        "all" => Ok(Category::from_bits(Category::LIST_MASK)),
        name => Category::from_name(name)
            .filter(|category| category.bits() & Category::LIST_MASK != 0)
            .map(|category| sum | category)
            .ok_or_else(|| {
                let known = "police, ambulance, fire, marine, mountain, all or default";
                format!(
                    "service {} is not {known}; only an extended list can carry others",
                    quoted(text)
                )
            }),
    };
    words.iter().try_fold(Category::DEFAULT, add).map(Service::Category)
}

fn urn(text: &str) -> Result<Service, String> {
    if let Some(escaped) = text.strip_prefix(INVALID) {
        let broken = || format!("{} has a broken % escape", quoted(text));
        return unescape(escaped).map(|text| Service::Invalid(text.into())).ok_or_else(broken);
    }
    match words(text).iter().map(|word| tail(word)).collect::<Vec<_>>()[..] {
        [] | [""] => Ok(Service::Category(Category::DEFAULT)),
        [tail] if is_label_sequence(tail.bytes()) => Ok(Service::Urn(tail.into())),
        [_] => Err(format!("service {} is not labels such as police.municipal", quoted(text))),
        _ => {
            Err(format!("{} is several services, and an extended entry has one URN", quoted(text)))
        }
    }
}

/// `None` for a `%` without two hexadecimal digits, which the crate would let through as text.
fn unescape(escaped: &str) -> Option<String> {
    let mut codes = escaped.split('%').skip(1).map(|rest| rest.as_bytes().get(..2));
    let whole = codes.all(|code| code.is_some_and(|code| code.iter().all(u8::is_ascii_hexdigit)));
    percent_decode_str(escaped).decode_utf8().ok().filter(|_| whole).map(String::from)
}

/// The cell that [`services`] reads back as `set`.
pub(super) fn services_cell(set: &[Service]) -> String {
    let one = |service: &Service| match service {
        Service::Urn(tail) if &**tail == "default" => format!("{SOS}.{tail}"),
        Service::Invalid(text) => {
            format!("{INVALID}{}", utf8_percent_encode(text, NON_ALPHANUMERIC))
        }
        _ => service.to_string(),
    };
    set.iter().map(one).collect::<Vec<_>>().join(&format!(" {AGAIN} "))
}

/// The error for a row whose `eenlv` differs from the one that `line` gives the same list.
pub(super) fn other_eenlv(first: Validity, line: usize) -> String {
    format!(
        "eenlv is {} in line {line}; a list has one value, so make its rows agree",
        first.name()
    )
}
