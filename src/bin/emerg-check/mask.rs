//! Hiding subscribers when a report is printed.
//!
//! An identity is replaced by a keyed hash. There are few enough IMSIs to try them all, so each run
//! has a new key.

use std::hash::{BuildHasher, RandomState};
use std::net::Ipv4Addr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use emergency_numbers::report::{Escaped, FreeText, Identity, Part, Phrase};

/// Fewer digits are no subscriber's number.
const SHORTEST_NUMBER: usize = 7;
/// What people write between the groups of a phone number.
const SEPARATORS: [char; 5] = ['-', ' ', '.', '(', ')'];

/// What the user has chosen for the whole run.
pub struct Masking {
    key: RandomState,
    /// True for `--mask`, false for `--no-mask`.
    choice: Option<bool>,
}

impl Masking {
    pub fn new(choice: Option<bool>) -> Self {
        Self { key: RandomState::new(), choice }
    }

    /// The mask for one output. `names_by_default` is true for a terminal and for JSON.
    pub fn mask(&self, names_by_default: bool) -> Mask {
        let is_on = self.choice.unwrap_or(!names_by_default);
        Mask { key: is_on.then(|| self.key.clone()), has_hidden: AtomicBool::new(false) }
    }
}

pub struct Mask {
    /// `None` if nothing is masked.
    key: Option<RandomState>,
    has_hidden: AtomicBool,
}

impl Mask {
    /// Whether anything has been masked so far.
    pub fn has_hidden(&self) -> bool {
        self.has_hidden.load(Relaxed)
    }

    /// The identity, or a name such as `masked-kqzvnadb` that it keeps throughout the run.
    pub fn identity(&self, Identity(identity): &Identity) -> String {
        let Some(key) = &self.key else { return Escaped(identity).to_string() };
        self.has_hidden.store(true, Relaxed);
        let digest = key.hash_one(identity.trim_start_matches('+')).to_le_bytes();
        format!("masked-{}", String::from_iter(digest.map(|octet| char::from(b'a' + octet % 26))))
    }

    /// `None` if the text is masked.
    pub fn free_text<'t>(&self, FreeText(text): &'t FreeText) -> Option<&'t str> {
        self.has_hidden.fetch_or(self.key.is_some(), Relaxed);
        self.key.is_none().then_some(text)
    }

    /// Masks what looks like a phone number or an IMSI, and keeps the rest.
    pub fn path(&self, path: &str) -> String {
        let (mut masked, mut rest) = (String::new(), path);
        let is_digit = |symbol: char| symbol.is_ascii_digit();
        while let Some(start) = rest.find(is_digit).filter(|_| self.key.is_some()) {
            let (before, onwards) = rest.split_at(start);
            let end = onwards.find(|symbol| !is_digit(symbol) && !SEPARATORS.contains(&symbol));
            let number = onwards[..end.unwrap_or(onwards.len())].trim_end_matches(SEPARATORS);
            masked += before;
            masked += &match may_be_a_subscriber(number, before.ends_with('+')) {
                true => self.identity(&Identity(number.replace(SEPARATORS, ""))),
                false => number.into(),
            };
            rest = &onwards[number.len()..];
        }
        masked + rest
    }

    /// `capture_of` gives the name to print before a frame of that capture, if any.
    pub fn phrase<'n>(
        &self,
        phrase: &Phrase,
        capture_of: impl Fn(usize) -> Option<&'n str>,
    ) -> String {
        String::from_iter(phrase.parts().iter().map(|part| match part {
            Part::Words(words) => words.clone(),
            Part::Frame(frame) => format!("frame {frame}"),
            Part::Place(place) => match capture_of(place.capture) {
                Some(name) => format!("{} frame {}", self.path(name), place.frame),
                None => format!("frame {}", place.frame),
            },
            Part::Identity(identity) => self.identity(identity),
            Part::FreeText(text) => self.free_text(text).unwrap_or("(masked)").into(),
            Part::Path(path) => self.path(path),
        }))
    }
}

/// Whether groups of digits are enough for a phone number, once dates and IP addresses are set aside.
fn may_be_a_subscriber(number: &str, follows_a_plus: bool) -> bool {
    let digits = number.replace(SEPARATORS, "");
    let undated =
        number.split(SEPARATORS).filter(|group| !is_date(group)).map(str::len).sum::<usize>();
    match follows_a_plus {
        true => digits.len() >= SHORTEST_NUMBER,
        false => {
            undated >= SHORTEST_NUMBER && !is_date(&digits) && number.parse::<Ipv4Addr>().is_err()
        }
    }
}

/// Whether the digits are a date of this century, perhaps with a time, as dumpcap writes them.
fn is_date(digits: &str) -> bool {
    let limits = [20..=20, 0..=99, 1..=12, 1..=31, 0..=23, 0..=59, 0..=59];
    let pairs =
        digits.as_bytes().chunks_exact(2).map(|pair| (pair[0] - b'0') * 10 + pair[1] - b'0');
    [8, 12, 14].contains(&digits.len())
        && pairs.zip(limits).all(|(value, range)| range.contains(&value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_in_a_path_has_one_name_however_it_is_written() {
        let mask = Masking::new(None).mask(false);
        let name = mask.identity(&Identity("+4915112345678".into()));
        for number in ["4915112345678", "49 151-1234 5678", "49.151.12345678", "49(151)12345678"] {
            assert_eq!(mask.path(&format!("ue_{number}.pcap")), format!("ue_{name}.pcap"));
        }
        assert_ne!(name, mask.identity(&Identity("+4915112345679".into())));
        assert!(!mask.path("001010000000001/+20261224.pcap").contains(['1', '2']));
    }

    #[test]
    fn dates_addresses_and_short_numbers_stay_in_a_path() {
        let mask = Masking::new(None).mask(false);
        for path in [
            "ring_00001_20261224164013.pcap",
            "2026-12-24/run-001-20261224.pcap",
            "2026-12-24 16.40.13.pcap",
            "mme_192.168.100.1_116000.pcap",
        ] {
            assert_eq!(mask.path(path), path);
        }
        assert!(!mask.has_hidden());
    }

    #[test]
    fn the_options_override_the_default_of_an_output() {
        let masks = |choice, names_by_default| {
            Masking::new(choice)
                .mask(names_by_default)
                .free_text(&FreeText("Elm St".into()))
                .is_none()
        };
        assert!(masks(None, false) && masks(Some(true), true));
        assert!(!masks(None, true) && !masks(Some(false), false));
    }
}
