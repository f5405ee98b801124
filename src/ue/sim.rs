//! What the capture has shown of a SIM's emergency call codes.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::{MAX_ENTRIES, Numbers};
use crate::codec::Listed;
use crate::codec::ecc::{CODE_LENGTH, Code};

/// TS 22.101 10.1.1: the numbers that a device knows when the SIM gives it none.
pub(super) const DEVICE_WITHOUT_SIM: [&str; 8] =
    ["112", "911", "000", "08", "110", "999", "118", "119"];
/// TS 102 221 8.2.2.2: records are numbered 1 to 254.
const MAX_RECORDS: usize = 254;

/// Where in EF_ECC some data stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// A record of the USIM's file, with its number if that is known.
    Record(Option<u8>),
    /// An offset in the 2G file.
    Offset(u16),
}

/// The contents of EF_ECC as far as they were read or written.
#[derive(Clone, Debug, Default)]
pub struct Sim {
    /// The USIM's file by record number; `None` for an unused or broken record.
    records: BTreeMap<u8, Option<Listed>>,
    /// Records that were read without a known number.
    unnumbered: Vec<Option<Listed>>,
    /// The 2G file, so that a code can be pieced together from two reads.
    octets: Vec<Option<u8>>,
    /// The whole codes in `octets`.
    transparent: Vec<Option<Listed>>,
    /// The card was reset, so the next access may be to another card.
    reset: bool,
}

impl Sim {
    /// A SIM of which the capture shows nothing.
    pub fn unseen() -> &'static Self {
        static UNSEEN: LazyLock<Sim> = LazyLock::new(Sim::default);
        &UNSEEN
    }

    /// Takes note of `data` that was read from or written to this part of the file.
    pub fn learn(&mut self, part: Part, data: &[u8]) {
        if self.reset {
            *self = Self::default();
        }
        match part {
            Part::Record(Some(number)) => {
                self.records.insert(number, Code::decode_record(data).listed());
            }
            Part::Record(None) => {
                let listed = Code::decode_record(data).listed();
                if self.unnumbered.len() < MAX_RECORDS && !self.unnumbered.contains(&listed) {
                    self.unnumbered.push(listed);
                }
            }
            Part::Offset(offset) => self.learn_transparent(offset.into(), data),
        }
    }

    fn learn_transparent(&mut self, offset: usize, data: &[u8]) {
        let end = (offset + data.len()).min(MAX_ENTRIES * CODE_LENGTH);
        self.octets.resize(self.octets.len().max(end), None);
        for (known, &octet) in self.octets.iter_mut().skip(offset).zip(data) {
            *known = Some(octet);
        }
        let whole = self.octets.chunks_exact(CODE_LENGTH).filter_map(|code| {
            let code = [code[0]?, code[1]?, code[2]?];
            Code::decode_transparent(0, &code).next().map(|code| code.listed())
        });
        self.transparent = whole.collect();
    }

    /// Takes note of a card reset. The codes stand until the file is next read or written.
    pub fn reset(&mut self) {
        self.reset = true;
    }

    fn seen(&self) -> impl Iterator<Item = &Option<Listed>> {
        self.records.values().chain(&self.unnumbered).chain(&self.transparent)
    }

    /// The codes that the SIM is known to hold.
    pub fn codes(&self) -> impl Iterator<Item = &Listed> {
        self.seen().flatten()
    }

    /// `list` without the numbers that CR 716 has the UE remove; `None` if it has none of them.
    pub(super) fn remove_known(&self, list: &Numbers) -> Option<Numbers> {
        let read_and_empty = self.seen().next().is_some() && self.codes().next().is_none();
        let known = |entry: &Listed| match read_and_empty {
            true => DEVICE_WITHOUT_SIM.contains(&&*entry.number),
            false => self.codes().any(|code| code.number == entry.number),
        };
        let entries = list.entries().iter();
        entries.clone().any(known).then(|| entries.filter(|entry| !known(entry)).cloned().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    fn numbers(sim: &Sim) -> Vec<&str> {
        sim.codes().map(|code| &*code.number).collect()
    }

    #[test]
    fn an_update_replaces_its_record() {
        let mut sim = Sim::default();
        sim.learn(Part::Record(Some(1)), &hex("11f2ff 00"));
        sim.learn(Part::Record(Some(2)), &hex("19f1ff 00"));
        sim.learn(Part::Record(Some(1)), &hex("ffffff ff"));
        assert_eq!(numbers(&sim), ["911"]);
    }

    #[test]
    fn a_code_is_pieced_together_from_two_reads() {
        let mut sim = Sim::default();
        sim.learn(Part::Offset(4), &hex("4365"));
        sim.learn(Part::Offset(0), &hex("11f2ff 21"));
        assert_eq!(numbers(&sim), ["112", "123456"]);
    }

    #[test]
    fn after_a_reset_the_next_read_starts_afresh() {
        let mut sim = Sim::default();
        sim.learn(Part::Record(Some(2)), &hex("19f1ff 00"));
        sim.reset();
        assert_eq!(numbers(&sim), ["911"]);
        sim.learn(Part::Record(Some(1)), &hex("11f2ff 00"));
        assert_eq!(numbers(&sim), ["112"]);
    }
}
