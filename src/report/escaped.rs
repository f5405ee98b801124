//! Printing text from a capture safely.

use std::fmt::{self, Display, Write};

/// Text from a capture, with control characters spelled out: they would break its line, a terminal
/// would obey them, and XML forbids them.
#[derive(Clone, Copy, Debug)]
pub struct Escaped<T>(pub T);

impl<T: Display> Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_string().chars().try_for_each(|symbol| {
            match symbol.is_control() || matches!(symbol, '\u{fffe}' | '\u{ffff}') {
                true => symbol.escape_default().fmt(f),
                false => f.write_char(symbol),
            }
        })
    }
}
