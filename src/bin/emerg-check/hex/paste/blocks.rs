//! Joins the runs of one message: the lines of a dump, of an array, or of wrapped hex.
//!
//! A message begins only at offset zero, at a label, or at a header. Whether it has findings never
//! decides that.

use std::ops::Range;

use emergency_numbers::codec::Dialect;

use super::headers::{self, Header};
use super::runs::{self, Style, Word};
use super::{Paste, Pasted, Unread};

/// Fewer digits are a log's id or single value.
const SHORTEST_RUN: usize = 10;
/// How many words of a line's prefix are compared with the next line.
const MAX_PREFIX: usize = 32;

const NO_HEADER: &str = "these octets do not begin like a NAS message or a list";
const WHOLE_PDU: &str = "this is a whole S1AP or NGAP PDU; give the octets of its NAS-PDU";
const SLIP: &str = "this is no hexadecimal digit";
const ODD: &str = "an odd number of digits ends here, so an octet lacks one";
const WRONG_OFFSET: &str =
    "the offset does not follow on from the line before, so a line is missing";
const STRAY: &str =
    "these octets may be the rest of the message before them; join them to it, or remove them";

pub const AMBIGUOUS: &str = "these octets may begin a message or continue the one before them; put an empty line or a label between two messages";

/// The runs that may make up one message.
#[derive(Default)]
struct Block {
    digits: Vec<u8>,
    line: usize,
    column: usize,
    /// The words before its first octet.
    prefix: Vec<String>,
    /// For a dump: its first offset.
    base: Option<u64>,
    /// The line of its last run, and whether that run reached the end of the line.
    last_line: usize,
    may_wrap: bool,
    /// Whether its last line is an array's, and ends with a comma.
    is_open_array: bool,
    /// Whether its last line has as many single octets as tools print before they wrap.
    has_full_line: bool,
    /// The column at which its last run ended.
    end_column: usize,
    /// Whether it is one decimal number, such as an IMSI.
    is_decimal: bool,
    is_cut: bool,
    fault: Option<Unread>,
}

pub struct Blocks<'d> {
    dialect: &'d Dialect,
    all: Vec<Block>,
    /// The latest block that is more than a single value.
    open: Option<usize>,
    style: Style,
    /// The last line that was not empty.
    last_line: usize,
}

/// One line while it is being read.
struct Line<'l> {
    number: usize,
    words: &'l [Word<'l>],
    /// What follows the last word.
    ending: &'l str,
}

fn octets_of(digits: impl IntoIterator<Item = u8>) -> Vec<u8> {
    Vec::from_iter(digits).chunks_exact(2).map(|pair| pair[0] << 4 | pair[1]).collect()
}

impl<'d> Blocks<'d> {
    pub fn new(dialect: &'d Dialect) -> Self {
        Self { dialect, all: Vec::new(), open: None, style: Style::default(), last_line: 0 }
    }

    pub fn on_line(&mut self, number: usize, text: &str) {
        if let Some(index) = self.open.filter(|_| text.trim().is_empty()) {
            self.all[index].has_full_line = false;
        }
        // A pager leaves this between the lines, or before one.
        let text = &text.replace("--More--", "        ");
        let (words, ending) = runs::words(text, self.style);
        let line = Line { number, words: &words, ending };
        if words.is_empty() && !ending.contains(['}', ']', ')']) {
            return;
        }
        self.style = Style::default();
        let mut next =
            self.continue_dump(&line).or_else(|| self.continue_wrapped(&line)).unwrap_or(0);
        while let Some(word) = words.get(next) {
            if word.is_hex() {
                next = self.begin(&line, runs::run_from(&words, next));
            } else {
                if let Some(column) = word.slip().filter(|_| word.text.len() > SHORTEST_RUN) {
                    self.all.push(Block {
                        fault: Some(Unread { line: number, column, cause: SLIP }),
                        ..Block::default()
                    });
                }
                next += 1;
            }
        }
        self.last_line = number;
    }

    fn header_of(&self, words: &[Word<'_>]) -> Option<Header> {
        let digits =
            words.iter().flat_map(|word| word.digits.iter().copied()).take(2 * headers::LONGEST);
        let header = Header::of(&octets_of(digits), self.dialect);
        header.filter(|&header| {
            header != Header::Message || !matches!(words, [only] if only.is_decimal())
        })
    }

    /// Whether `words` begin a message of their own, and do not continue `block`.
    fn begins_anew(&self, block: &Block, words: &[Word<'_>]) -> bool {
        let start = octets_of(block.digits.iter().copied().take(2 * headers::LONGEST));
        match (self.header_of(words), Header::of(&start, self.dialect)) {
            _ if block.digits.len() % 2 == 1 => false,
            (None, _) => false,
            // A list's IEI within an accept is that accept's next IE.
            (Some(Header::List), Some(Header::Accept | Header::Message)) => false,
            (Some(Header::List), Some(Header::List)) => {
                headers::length_of_list(&start, self.dialect)
                    .is_some_and(|length| block.digits.len() >= 2 * length)
            }
            (Some(Header::List), None) => {
                block.digits.len() >= 2 * headers::LONGEST || block.is_decimal
            }
            (Some(Header::Accept | Header::Message), _) => true,
        }
    }

    /// Takes a line of the open dump, whatever precedes its offset. Gives the next word to look at.
    fn continue_dump(&mut self, line: &Line<'_>) -> Option<usize> {
        let (index, words) = (self.open?, line.words);
        let block = &mut self.all[index];
        // A dump may have been selected from its first octet on.
        let base = block.base.or((block.last_line == self.last_line).then_some(0))?;
        let expected = base.wrapping_add(block.digits.len() as u64 / 2);
        let is_followed = |at: usize| words.get(at + 1).is_some_and(Word::is_hex);
        let may_be_offset =
            |&at: &usize| is_followed(at) || words.len() == 1 && block.base.is_some();
        let mut offsets = (0..words.len().min(MAX_PREFIX))
            .filter(may_be_offset)
            .filter_map(|at| Some((at, words[at].offset()?)));
        let is_marked =
            |at: usize| words[at].text.ends_with(':') || words[at].text.starts_with("00");
        if let Some((at, _)) = offsets
            .clone()
            .find(|&(at, offset)| offset == expected && (block.base.is_some() || is_marked(at)))
        {
            block.base = Some(base);
            if is_followed(at) {
                self.add(
                    index,
                    line,
                    runs::run_from(words, at).start + 1..runs::run_from(words, at).end,
                );
            }
            return Some(words.len());
        }
        let is_later = |offset: u64| {
            offset % 8 == base % 8
                && offset.checked_sub(base).is_some_and(|distance| (1..1 << 16).contains(&distance))
        };
        let (at, _) = offsets.find(|&(at, offset)| {
            block.base.is_some() && is_later(offset) && is_marked(at) && is_followed(at)
        })?;
        block.fault.get_or_insert(Unread {
            line: line.number,
            column: words[at].column,
            cause: WRONG_OFFSET,
        });
        Some(words.len())
    }

    /// Takes a line that has only octets after the prefix that it shares with the open block.
    fn continue_wrapped(&mut self, line: &Line<'_>) -> Option<usize> {
        let (index, words) = (self.open?, line.words);
        let block = &self.all[index];
        let alike =
            words.iter().zip(&block.prefix).take_while(|(word, other)| word.is_like(other)).count();
        let start = words[..alike]
            .iter()
            .rposition(|word| word.digits.len() != 2)
            .map_or(0, |last| last + 1);
        let first = words
            .get(start)
            .filter(|word| word.is_hex() && block.base.is_none() && !block.is_decimal)?;
        let run = runs::run_from(words, start);
        let is_word = run.len() == 1
            && first.text.len() > 2
            && first.digits.iter().all(|&digit| digit > 9)
            && !first.is_string
            && !first.text.starts_with("0x")
            && first.digits.iter().any(|&digit| digit != 0xf);
        if is_word || has_offset(&words[run.clone()]) {
            return None;
        }
        let is_all = matches!(&words[run.end..], [] | [Word { text: "H", .. }]);
        let is_labelled =
            start > 0 && (words[start - 1].text.ends_with(':') || first.gap.contains('='));
        let may_continue =
            block.may_wrap && block.last_line == self.last_line && is_all && !is_labelled;
        if !(may_continue && block.is_open_array) && self.begins_anew(block, &words[run.clone()]) {
            // About one line in a hundred begins like a ciphered message by chance.
            let is_weak = self.header_of(&words[run.clone()]) == Some(Header::Message);
            (may_continue && block.has_full_line && is_weak && first.digits.len() == 2)
                .then_some(())?;
            let fault = Unread { line: line.number, column: first.column, cause: AMBIGUOUS };
            self.all[index].fault.get_or_insert(fault);
            self.add(index, line, run);
            return Some(words.len());
        }
        if may_continue {
            self.add(index, line, run);
            return Some(words.len());
        }
        // It is too short for a run of its own, but the message would be blamed for its absence.
        let is_pairs = words[run.clone()].iter().all(|word| word.digits.len() == 2);
        let may_be_rest =
            is_all && (start > 0 || !first.is_decimal() || is_pairs) || is_pairs && run.len() > 1;
        (block.may_wrap && may_be_rest && self.header_of(&words[run.clone()]).is_none()).then(
            || {
                self.all[index].fault.get_or_insert(Unread {
                    line: line.number,
                    column: first.column,
                    cause: STRAY,
                });
                run.end
            },
        )
    }

    /// Begins a block for each message in a run. Gives the next word to look at.
    fn begin(&mut self, line: &Line<'_>, run: Range<usize>) -> usize {
        let words = line.words;
        // An offset, a length or an id may stand directly before the message.
        let values = (run.start + 1..run.end).take(4).take_while(|&at| {
            !words[at - 1].is_long()
                || words[at - 1].is_decimal()
                || words[at - 1].offset().is_some()
        });
        let skipped =
            |at: usize| words[run.start..at].iter().map(|word| word.digits.len()).sum::<usize>();
        let mut start = match self.header_of(&words[run.clone()]) {
            _ if has_offset(&words[run.clone()]) => run.start + 1,
            Some(Header::Accept) => run.start,
            _ => values
                .filter(|&at| at == run.start + 1 || skipped(at) < SHORTEST_RUN)
                .find(|&at| {
                    self.header_of(&words[at..run.end]) == Some(Header::Accept)
                        && words[run.start].digits.len() != 2
                        || self.is_after_a_value(words, run.start, at, run.end)
                })
                .unwrap_or(run.start),
        };
        let before = words[..start].last().filter(|word| {
            start > run.start
                && !words[start].is_long()
                && (word.text.ends_with(':') || !word.is_decimal() || word.text.starts_with("00"))
        });
        let mut base = before.and_then(Word::offset);
        while start < run.end {
            let prefix =
                words[..start.min(MAX_PREFIX)].iter().map(|word| word.text.to_owned()).collect();
            let (line_number, column) = (line.number, words[start].column);
            self.all.push(Block {
                line: line_number,
                column,
                prefix,
                base: base.take(),
                ..Block::default()
            });
            let index = self.all.len() - 1;
            // Several messages may stand on one line, each as one word.
            let is_next = |at: usize| {
                words[at - 1].is_long()
                    && words[at].is_long()
                    && matches!(
                        self.header_of(&words[at..=at]),
                        Some(Header::Accept | Header::Message)
                    )
            };
            let end = (start + 1..run.end).find(|&at| is_next(at)).unwrap_or(run.end);
            self.add(index, line, start..end);
            self.all[index].is_decimal = end == start + 1
                && words[start].is_decimal()
                && self.header_of(&words[start..end]).is_none()
                && words[start].digits.len() > 3;
            let block = &self.all[index];
            if block.digits.len() >= SHORTEST_RUN && !block.is_decimal
                || block.base.is_some()
                || block.may_wrap && start == 0 && !block.is_decimal
            {
                self.open = Some(index);
            }
            start = end;
        }
        if self.all.last().is_some_and(|block| block.base.is_some()) {
            words.len()
        } else {
            run.end
        }
    }

    /// Whether an accept begins at `at`, after one value of one octet that is no header itself.
    fn is_after_a_value(&self, words: &[Word<'_>], first: usize, at: usize, end: usize) -> bool {
        at == first + 1
            && words[first].is_decimal()
            && self.header_of(&words[at..end]) == Some(Header::Accept)
    }

    fn add(&mut self, index: usize, line: &Line<'_>, run: Range<usize>) {
        let (block, words) = (&mut self.all[index], &line.words[run.clone()]);
        let Some(last) = words.last() else { return };
        let after = &line.words[run.end..];
        let mut fault = |column, cause| {
            _ = block.fault.get_or_insert(Unread { line: line.number, column, cause })
        };
        // Only a line that was wrapped may end within an octet.
        let mut count = block.digits.len();
        for word in &words[..words.len() - 1] {
            count += word.digits.len();
            if count % 2 == 1 {
                fault(word.column + word.text.len() - 1, ODD);
            }
        }
        if let [next, rest @ ..] = after
            && next.gap.trim_matches(',').len() <= 1
            && next.text.len() == last.text.len()
            && rest.first().is_none_or(Word::is_hex)
            && let Some(column) = next.slip()
        {
            fault(column, SLIP);
        }
        block.digits.extend(words.iter().flat_map(|word| &word.digits));
        let following = after.first().map_or(line.ending, |next| next.gap);
        block.is_cut =
            following.trim_start_matches([' ', ',', '"', '\'']).starts_with(['.', '\u{2026}'])
                && (block.base.is_none() || following.trim() == "..." && following.len() <= 4);
        let is_closed = line
            .ending
            .split("/*")
            .next()
            .is_some_and(|ending| ending.contains(['}', ']', ')', ';', '\'']));
        (block.last_line, block.may_wrap) = (line.number, after.is_empty() && !is_closed);
        let has_single_octets = words.iter().all(|word| word.digits.len() == 2);
        block.is_open_array = has_single_octets && line.ending.starts_with(',');
        block.has_full_line = has_single_octets && matches!(words.len(), 8 | 16 | 32);
        block.end_column = last.column + last.text.len() - 1;
        self.style = Style {
            has_colons: last.is_long() && last.text.contains(':'),
            has_strings: last.is_string && block.may_wrap,
        };
    }

    pub fn finish(self, paste: &mut Paste) {
        for block in self.all {
            let octets = octets_of(block.digits.iter().copied());
            let header = Header::of(&octets, self.dialect).filter(|_| !block.is_decimal);
            let is_run = block.digits.len() >= SHORTEST_RUN && !block.is_decimal;
            let is_message =
                header.is_some() && (is_run || block.prefix.is_empty() || block.base == Some(0));
            let at = |line, column, cause| Unread { line, column, cause };
            match block.fault {
                _ if !is_run && !is_message && !block.digits.is_empty() => {}
                Some(fault) => paste.unread.push(fault),
                None if block.digits.len() % 2 == 1 && !block.is_cut => {
                    paste.unread.push(at(block.last_line, block.end_column, ODD))
                }
                None if is_message => {
                    paste.messages.push(Pasted { octets, line: block.line, is_cut: block.is_cut })
                }
                // The kind of message, the procedure code and the criticality (TS 36.413 9.3.3, TS 38.413 9.4.3).
                None if matches!(octets[..], [0x00 | 0x20 | 0x40, _, 0x00 | 0x40 | 0x80, ..]) => {
                    paste.unread.push(at(block.line, block.column, WHOLE_PDU))
                }
                None => paste.unread.push(at(block.line, block.column, NO_HEADER)),
            }
        }
    }
}

/// Whether a run begins with what can only be an offset: zero, or a number with a colon.
fn has_offset(run: &[Word<'_>]) -> bool {
    let [first, second, ..] = run else { return false };
    first.offset().is_some_and(|offset| {
        offset == 0 && first.digits.len() > second.digits.len()
            || first.text.ends_with(':') && !second.text.ends_with(':')
    })
}
