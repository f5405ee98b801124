//! Where a message begins and ends, by what its octets say.

use emergency_numbers::analysis::Message;
use emergency_numbers::codec::{Accept, AcceptKind, Dialect, FindingKind, LOCAL_IEI};

/// Beyond so many lines, a block is taken for one message.
const MAX_LINES: usize = 1000;

pub fn is_list(octets: &[u8], dialect: &Dialect) -> bool {
    octets.first().is_some_and(|&iei| {
        [Some(LOCAL_IEI), Some(dialect.extended_iei), dialect.country_specific_iei]
            .contains(&Some(iei))
    })
}

/// What follows a security header (TS 24.301 9.1, TS 24.501 9.1.1).
fn behind_header(octets: &[u8]) -> Option<&[u8]> {
    match octets {
        [0x17 | 0x27 | 0x37 | 0x47, ..] => octets.get(6..),
        [0x7e, 1..=4, ..] => octets.get(7..),
        _ => None,
    }
}

fn accept(octets: &[u8]) -> Option<(AcceptKind, &[u8])> {
    let body = behind_header(octets).unwrap_or(octets);
    AcceptKind::ALL
        .into_iter()
        .find(|kind| body.starts_with(kind.header()))
        .map(|kind| (kind, body))
}

pub fn begins_a_message(octets: &[u8], dialect: &Dialect) -> bool {
    octets.len() >= 3
        && (accept(octets).is_some()
            || is_list(octets, dialect)
            || behind_header(octets).is_some_and(|body| body.len() >= 2))
}

/// A log has other values in hexadecimal too, and a few octets begin like a message by chance.
pub fn is_likely_behind_a_label(octets: &[u8], names_nas: bool, dialect: &Dialect) -> bool {
    const SHORTEST_UNNAMED: usize = 7;
    names_nas
        || accept(octets).is_some() && octets.len() >= SHORTEST_UNNAMED
        || is_list(octets, dialect) && is_whole(octets, dialect)
}

/// Whether it is a list or an accept that ends where its last IE does.
pub fn is_whole(octets: &[u8], dialect: &Dialect) -> bool {
    match (accept(octets), octets) {
        (Some((kind, body)), _) => {
            let accept = Accept::decode(kind, body, dialect);
            let overruns = accept
                .lists
                .iter()
                .flat_map(|list| list.findings.iter())
                .any(|own| own.fault.kind() == FindingKind::IeOverrun);
            accept.findings.is_empty() && !overruns
        }
        (None, [iei, high, low, rest @ ..]) if *iei == dialect.extended_iei => {
            usize::from(u16::from_be_bytes([*high, *low])) == rest.len()
        }
        (None, [_, length, rest @ ..]) => {
            is_list(octets, dialect) && usize::from(*length) == rest.len()
        }
        _ => false,
    }
}

/// The messages in lines without offsets, where a line may begin the next or be a wrapped one's rest.
pub fn split(octets: &[u8], lines: &str, dialect: &Dialect) -> Vec<Vec<u8>> {
    let counts = lines
        .lines()
        .map(|line| line.replace("0x", "").bytes().filter(u8::is_ascii_hexdigit).count());
    let ends = counts.filter(|&count| count > 0).scan(0, |digits, count| {
        *digits += count;
        Some(*digits)
    });
    let ends = Vec::from_iter(
        ends.filter(|digits| digits % 2 == 0)
            .map(|digits| digits / 2)
            .filter(|&end| end < octets.len()),
    );
    let (mut messages, mut start) = (Vec::new(), 0);
    for (index, &end) in ends.iter().enumerate().filter(|_| ends.len() < MAX_LINES) {
        let (so_far, next) = (&octets[start..end], &octets[end..]);
        // An accept counts as whole with two stray octets behind it, so those prove nothing.
        let later_ends = ends[index + 1..].iter().copied().chain([octets.len()]);
        let mut later_ends = later_ends.filter(|later| later - end > 2).take(64);
        let mut goes_on = || {
            later_ends.any(|later| {
                is_whole(&octets[start..later], dialect)
                    && !is_whole_accept(&octets[end..later], dialect)
            })
        };
        // A list's IEI after an accept is its next IE, and so may be the first octet of a security header.
        let is_other = Message::whole(next).has_a_known_type() && next[0] & 0xf0 == 0
            || next.starts_with(&[0x7e, 0])
            || behind_header(next).is_some();
        let begins_here = accept(next).is_some() || is_whole(so_far, dialect) && is_other;
        if begins_here && !goes_on() {
            messages.push(so_far.into());
            start = end;
        }
    }
    messages.push(octets[start..].into());
    messages
}

pub fn is_whole_accept(octets: &[u8], dialect: &Dialect) -> bool {
    accept(octets).is_some() && is_whole(octets, dialect)
}
