//! The rejected attaches, updates and registrations. They never decide the status.

use std::cmp::Reverse;

use emergency_numbers::report::Reject;

use super::Tallies;
use crate::printer::Printer;

/// How many kinds of reject are named without `--verbose`.
const NAMED: usize = 3;

/// One line, with the most frequent first.
pub fn line(rejects: &Tallies<Reject>, printer: &Printer<'_>) -> Option<String> {
    let mut kinds = Vec::from_iter(&rejects.distinct);
    kinds.sort_by_key(|(_, tally)| Reverse(tally.count));
    let unnamed =
        kinds.split_off(kinds.len().min(if printer.is_verbose { usize::MAX } else { NAMED }));
    let more = rejects.others.count + unnamed.iter().map(|(_, tally)| tally.count).sum::<u64>();

    let named = kinds.iter().map(|(reject, tally)| format!("{reject}, {}", printer.seen(tally)));
    let parts = Vec::from_iter(named.chain((more > 0).then(|| format!("and {more} more"))));
    (!parts.is_empty()).then(|| format!("Rejected: {}.", parts.join("; ")))
}
