//! `tshark -z emerg,tree`, and the same table in the Statistics menu.

use super::render::WithCountry;
use crate::codec::Plmn;
use crate::epan::{Counter, Statistics};
use crate::report::{Escaped, Record, Subject};
use crate::ue::MAX_ENTRIES;

const ACCEPTS: &str = "Accepts examined";
const CIPHERED: &str = "Ciphered NAS messages, not examined";

/// These two rows stand even at 0, so that "no lists" cannot be mistaken for "could not look".
pub fn start(statistics: &Statistics) {
    statistics.root().add(ACCEPTS, 0);
    statistics.root().add(CIPHERED, 0);
}

pub fn count(statistics: &Statistics, record: &Record) {
    let message = record.message.as_deref().unwrap_or_default();
    let row = match record.subject {
        Subject::Accept => {
            let network = match record.plmn.as_deref().and_then(Plmn::parse) {
                Some(plmn) => WithCountry(plmn).to_string(),
                None => "No PLMN named".into(),
            };
            let row = statistics.root().tick(ACCEPTS).tick(&network);
            row.tick(message).tick(if record.lists.is_empty() {
                "without a list"
            } else {
                "with a list"
            });
            row
        }
        Subject::Sim => statistics.root().tick("EF_ECC reads and writes"),
        Subject::Call => statistics.root().tick("Calls to emergency numbers and services"),
        Subject::Cut => statistics.root().tick("Cut by the snap length, not examined"),
        Subject::Ciphered => {
            let hint =
                format!("{message}: under the null cipher, set {message}.null_decipher:TRUE");
            statistics.root().tick(CIPHERED).tick(&hint)
        }
    };
    count_contents(row, record);
}

fn count_contents(row: Counter<'_>, record: &Record) {
    for list in &record.lists {
        let entries =
            row.tick(&format!("{} list{}", list.kind, if list.valid { "" } else { ", not valid" }));
        for entry in list.entries.iter().take(MAX_ENTRIES) {
            entries.tick(&format!("{}={}", entry.number, Escaped(&entry.services)));
        }
    }
    for finding in &record.findings {
        row.tick("Findings").tick(&finding.name);
    }
}
