//! Printing text from a capture safely.

use std::fmt::{self, Display, Write};

/// Text with the characters spelled out that would break its line, reorder it, or command a terminal.
/// XML forbids some of them too.
#[derive(Clone, Copy, Debug)]
pub struct Escaped<T>(pub T);

impl<T: Display> Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_string().chars().try_for_each(|symbol| match is_unsafe(symbol) {
            true => symbol.escape_default().fmt(f),
            false => f.write_char(symbol),
        })
    }
}

/// Writes those characters as `\uXXXX` in finished JSON. A parser gets the same values as before.
pub fn escape_json(json: String) -> String {
    // serde_json has escaped the C0 controls in strings, so any that are left are its own layout.
    let needs_escape = |symbol: char| symbol > '~' && is_unsafe(symbol);
    if !json.contains(needs_escape) {
        return json;
    }
    String::from_iter(json.chars().map(|symbol| match needs_escape(symbol) {
        true => format!("\\u{:04x}", u32::from(symbol)),
        false => symbol.into(),
    }))
}

fn is_unsafe(symbol: char) -> bool {
    // The property Bidi_Control of Unicode's UAX #9.
    let reorders = matches!(symbol, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let separates_lines = matches!(symbol, '\u{2028}' | '\u{2029}');
    symbol.is_control() || reorders || separates_lines || matches!(symbol, '\u{fffe}' | '\u{ffff}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_reorders_or_breaks_a_line_is_spelled_out() {
        let text = "ü\u{202e}\u{2066}\u{2028}\u{85}\n";
        assert_eq!(Escaped(text).to_string(), r"ü\u{202e}\u{2066}\u{2028}\u{85}\n");
        let json = escape_json(serde_json::to_string(text).unwrap());
        assert_eq!(json, r#""ü\u202e\u2066\u2028\u0085\n""#);
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), text);
    }
}
