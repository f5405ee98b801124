//! `--mask`: other names for subscribers, before anything is counted.
//!
//! A name is a keyed hash. There are few enough IMSIs to try them all, so each run has a new key.

use std::hash::{BuildHasher, RandomState};

use emergency_numbers::report::{Asked, CallRecord, Record};

/// Fewer digits are no subscriber's number.
const SHORTEST_NUMBER: usize = 7;
/// In a file's name, fewer are more likely a date.
const DIGITS_OF_AN_IMSI: usize = 15;

/// The default masks nothing.
#[derive(Clone, Default)]
pub struct Mask(Option<RandomState>);

impl Mask {
    pub fn new(is_wanted: bool) -> Self {
        Self(is_wanted.then(RandomState::new))
    }

    /// `masked-kqzvnadb`, the same for the same identity.
    pub fn identity(&self, identity: &str) -> String {
        let Some(key) = &self.0 else { return identity.into() };
        let digest = key.hash_one(identity.trim_start_matches('+')).to_le_bytes();
        format!("masked-{}", String::from_iter(digest.map(|octet| char::from(b'a' + octet % 26))))
    }

    /// For text from a capture or a filter, where a number may be written in groups.
    pub fn text(&self, text: &str) -> String {
        self.numbers(text, SHORTEST_NUMBER, &['-', ' ', '(', ')'])
    }

    /// For a file's name, and for text that has one.
    pub fn name(&self, text: &str) -> String {
        self.numbers(text, DIGITS_OF_AN_IMSI, &[])
    }

    pub fn record(&self, record: &mut Record) {
        record.notes.iter_mut().for_each(|note| *note = self.text(note));
        // A call's finding may have what was dialled. The numbers of lists are nobody's.
        if !record.steps.is_empty() && record.lists.is_empty() {
            for finding in &mut record.findings {
                let frame =
                    finding.mention.as_ref().map_or(finding.text.len(), |own| own.words.start);
                let Some(before) = finding.text.get(..frame).map(|before| self.text(before)) else {
                    continue;
                };
                if let Some(mention) = &mut finding.mention {
                    mention.words = before.len()..before.len() + mention.words.len();
                }
                finding.text.replace_range(..frame, &before);
            }
        }
    }

    pub fn call(&self, call: &mut CallRecord) {
        if self.0.is_none() {
            return;
        }
        let user = call.user.clone().filter(|user| user.len() > 2);
        for step in &mut call.steps {
            if let Some((remarks, user)) = step.remarks.as_mut().zip(user.as_ref()) {
                *remarks = remarks.replace(user, &self.identity(user));
            }
        }
        for identity in call.imsi.iter_mut().chain(&mut call.user) {
            *identity = self.identity(identity);
        }
        let dialled = call.tries.iter_mut().filter_map(|own| match &mut own.asked {
            Asked::Call(call) => call.number.as_mut(),
            Asked::Attempt(_) => None,
        });
        let steps = call
            .steps
            .iter_mut()
            .flat_map(|step| step.remarks.iter_mut().chain([&mut step.message]));
        let finding = call.late_finding.iter_mut().map(|(_, finding)| &mut finding.text);
        for text in
            dialled.chain(steps).chain(finding).chain(&mut call.number).chain(&mut call.reason)
        {
            *text = self.text(text);
        }
    }

    fn numbers(&self, text: &str, shortest: usize, separators: &[char]) -> String {
        let (mut masked, mut rest) = (String::new(), text);
        while let Some(start) =
            rest.find(|symbol: char| symbol.is_ascii_digit()).filter(|_| self.0.is_some())
        {
            let (before, onwards) = rest.split_at(start);
            let end = onwards
                .find(|symbol: char| !symbol.is_ascii_digit() && !separators.contains(&symbol));
            let number = onwards[..end.unwrap_or(onwards.len())].trim_end_matches(separators);
            let digits = number.replace(separators, "");
            masked += before;
            masked += &if digits.len() < shortest { number.into() } else { self.identity(&digits) };
            rest = &onwards[number.len()..];
        }
        masked + rest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_has_one_name_however_it_is_written() {
        let mask = Mask::new(true);
        let name = mask.identity("+4915112345678");
        assert_eq!(
            mask.text("399 no route for 49 151-1234 5678, cause=34"),
            format!("399 no route for {name}, cause=34")
        );
        assert_ne!(name, mask.identity("+4915112345679"));
        assert_eq!(mask.name("ring_00001_20261224164013.pcap"), "ring_00001_20261224164013.pcap");
        assert!(!mask.name("001010000000001.pcap").contains('1'));
        assert_eq!(Mask::default().text("001010000000001"), "001010000000001");
    }
}
