//! `tshark -z emerg,tree`, and the same table in the Statistics menu.

use super::render::{Maybe, WithCountry};
use crate::epan::{Counter, Statistics};
use crate::report::{Escaped, Record, Subject};
use crate::ue::MAX_ENTRIES;

const ACCEPTS: &str = "Accepts examined";
const UNREAD: &str = "Accepts unread, because ciphered";
const CIPHERED: &str = "Ciphered NAS messages, not examined";

/// These rows stand even at 0, so that "no lists" cannot be mistaken for "could not look".
pub fn start(statistics: &Statistics) {
    [ACCEPTS, UNREAD, CIPHERED].into_iter().for_each(|row| _ = statistics.root().add(row, 0));
}

pub fn count(statistics: &Statistics, record: &Record) {
    let (root, message) = (statistics.root(), record.message.as_deref().unwrap_or_default());
    if record.unread || record.settles.is_some() {
        root.add(UNREAD, if record.unread { 1 } else { -1 });
    }
    if record.is_deciphered() {
        root.tick("Ciphered NAS messages, deciphered");
    }
    let row = match record.subject {
        Subject::Accept => {
            let network = match record.network() {
                Some(network) => {
                    format!("{}{}", WithCountry(network.plmn), Maybe(", NID ", network.nid))
                }
                None => "No PLMN named".into(),
            };
            let row = root.tick(ACCEPTS).tick(&network);
            row.tick(message).tick(if record.lists.is_empty() {
                "without a list"
            } else {
                "with a list"
            });
            if !record.support.is_empty() {
                let support = row.tick("Emergency support");
                record.support.iter().for_each(|way| _ = support.tick(way));
            }
            row
        }
        Subject::Sim => root.tick("EF_ECC reads and writes"),
        Subject::Call => {
            let row = root.tick("Calls to emergency numbers and services");
            if record.call.as_ref().is_some_and(|call| call.unexplained) {
                row.tick("for a service that no known number has");
            }
            row
        }
        Subject::Cut => root.tick("Cut by the snap length, not examined"),
        Subject::Lost => root.tick("Not found again on this pass, not examined"),
        Subject::Ciphered => {
            // The cure is in the tree; here it would make every row as wide.
            let cause = record.obstacle.map(|obstacle| obstacle.cause());
            root.tick(CIPHERED).tick(&format!("{message}: {}", cause.unwrap_or_default()))
        }
        Subject::Other => return,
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
