//! The messages in a paste. Each run of hex ends up either in a message or among the unread parts.
//!
//! `runs` splits a line into runs, `blocks` joins the runs of one message, and `modem` reads the
//! answers to AT commands. This module needs nothing else of the program, so that it can be fuzzed.

mod blocks;
mod headers;
pub mod modem;
mod runs;
#[cfg(test)]
mod tests;

use std::fmt;

use emergency_numbers::codec::Dialect;
pub use headers::is_list;

#[derive(Debug, Default)]
pub struct Paste {
    pub messages: Vec<Pasted>,
    pub modem: modem::Answers,
    pub unread: Vec<Unread>,
}

/// A NAS message, or a list from its IEI on.
#[derive(Debug, PartialEq, Eq)]
pub struct Pasted {
    pub octets: Vec<u8>,
    pub line: usize,
    /// Whether it ends in `...`.
    pub is_cut: bool,
}

/// Displays as `line 2, column 5: CAUSE`. The cause never quotes the paste, which may hold a key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unread {
    pub line: usize,
    pub column: usize,
    pub cause: &'static str,
}

impl fmt::Display for Unread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column, self.cause)
    }
}

pub fn read(text: &str, dialect: &Dialect) -> Paste {
    // A serial terminal may end its lines with CR alone.
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let (mut paste, mut blocks) = (Paste::default(), blocks::Blocks::new(dialect));
    for (number, line) in (1..).zip(text.lines()) {
        match paste.modem.on_line(line) {
            Ok(true) => {}
            Ok(false) => blocks.on_line(number, line),
            Err(cause) => paste.unread.push(Unread { line: number, column: 1, cause }),
        }
    }
    blocks.finish(&mut paste);
    paste.unread.sort_by_key(|unread| (unread.line, unread.column));
    paste
}
