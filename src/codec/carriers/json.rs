//! Signs of JSON within other octets.

/// Where the first object that has a member begins.
pub fn first_object(octets: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'{', octets).find(|&at| {
        let rest = octets[at + 1..].trim_ascii_start();
        rest.starts_with(b"\"") && rest.iter().take(4).all(u8::is_ascii_graphic)
    })
}

/// Whether `octets` end in text that is not the end of an object.
pub fn may_continue(octets: &[u8]) -> bool {
    octets.trim_ascii_end().last().is_some_and(|last| last.is_ascii_graphic() && *last != b'}')
}
