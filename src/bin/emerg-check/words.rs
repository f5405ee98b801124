//! Counts and lists in words.

use std::fmt::Display;

/// `1 accept`, `2 accepts`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b, c`, kept short for very many.
pub fn some_of(all: &[impl Display]) -> String {
    const NAMED: usize = 20;
    let named = all.iter().take(NAMED).map(ToString::to_string).collect::<Vec<_>>().join(", ");
    if all.len() > NAMED { format!("{named} and {} more", all.len() - NAMED) } else { named }
}

/// `1.25 s`.
pub fn seconds(time: f64) -> String {
    format!("{time:.2} s")
}

/// Two lower-case hexadecimal digits for each octet.
pub fn hex(octets: &[u8]) -> String {
    octets.iter().map(|octet| format!("{octet:02x}")).collect()
}
