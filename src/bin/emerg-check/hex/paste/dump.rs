//! A hex dump's three columns: offsets, octets and text.
//!
//! An offset that is taken for octets would look like a fault of the network.

use super::octets::{self, blank};

/// `text` without its offsets and its text column. The octets stay in their places.
///
/// A selection may begin at the first octet, so the first line need not have an offset.
pub fn octet_columns(text: &str) -> Result<String, String> {
    let lines = Vec::from_iter(text.lines());
    let mut filled = lines.iter().filter(|line| !line.trim().is_empty());
    let (first, has_more) = (filled.next().unwrap_or(&""), filled.next().is_some());
    let has_single_octets = first.split_whitespace().take(2).all(|group| group.len() == 2);
    // `base` is the offset of the first octet, once a line has had one.
    let (mut base, mut count, mut kept, mut first_jump) = (None, 0, Vec::new(), None);
    for (index, line) in lines.iter().enumerate() {
        let is_offset = |offset: &Offset| {
            let rest = &line[offset.end..];
            let next = lines.get(index + 1).and_then(|next| Offset::leading(next));
            let own_count = || count_octets(without_text_column(rest));
            base.is_some()
                || offset.has_colon
                || has_more && rest.starts_with("  ") && !rest.trim().is_empty()
                || count > 0 && has_single_octets
                // On the first line too: no message begins with two zero octets.
                || offset.value == count
                || next.is_some_and(|next| own_count() > 0 && next.value == offset.value + own_count())
        };
        let mut start = 0;
        if let Some(offset) = Offset::leading(line).filter(is_offset) {
            start = offset.end;
            if *base.get_or_insert(offset.value - count) != offset.value - count {
                first_jump.get_or_insert((index + 1, offset.value));
            }
        }
        let octets = without_text_column(&line[start..]);
        count += count_octets(octets);
        kept.push(blank(&line[..start]) + octets);
    }
    let kept = kept.join("\n");
    let Some((line, offset)) = first_jump else { return Ok(kept) };
    // A bad digit upsets the count, and is the better thing to name.
    octets::parse(&kept)?;
    Err(format!(
        "line {line}: the offset {offset:#x} does not follow from the lines before; a line is \
         missing, or the offsets are not hexadecimal"
    ))
}

/// A line's first word, if it could be an offset.
struct Offset {
    value: i128,
    has_colon: bool,
    /// Where it ends in the line.
    end: usize,
}

impl Offset {
    fn leading(line: &str) -> Option<Self> {
        let mut words = line.split_whitespace();
        let word = words.next()?;
        // In "07: 49: 00" the colons are between octets.
        let has_colon =
            word.ends_with(':') && words.next().is_some_and(|next| !next.ends_with(':'));
        let digits = word.trim_end_matches(':').trim_start_matches("0x");
        let value = u64::from_str_radix(digits, 16).ok()?.into();
        let end = line.len() - line.trim_start().len() + word.len();
        (has_colon || (4..=8).contains(&digits.len())).then_some(Self { value, has_colon, end })
    }
}

fn count_octets(column: &str) -> i128 {
    column.replace("0x", "").chars().filter(char::is_ascii_hexdigit).count() as i128 / 2
}

/// The text column is what spells the octets before it.
fn without_text_column(line: &str) -> &str {
    const MAX_GAPS_TRIED: usize = 128;
    let is_text_column = |(before, text): &(&str, &str)| {
        // Text that could be octets must stand apart.
        (text.starts_with("  ") || octets::parse(text).is_err())
            && octets::parse(before).is_ok_and(|octets| spells(text.trim(), &octets))
    };
    let gaps = line.match_indices([' ', '\t']).map(|(at, _)| line.split_at(at));
    gaps.take(MAX_GAPS_TRIED).find(is_text_column).map_or(line, |(before, _)| before)
}

/// hexdump and od frame the text, Wireshark puts a gap in it, and tcpdump shows a space as a dot.
fn spells(text: &str, octets: &[u8]) -> bool {
    let unframed = |(open, close): (char, char)| text.strip_prefix(open)?.strip_suffix(close);
    let shown = [Some(text), unframed(('|', '|')), unframed(('>', '<'))].into_iter().flatten();
    let spelt = |space: &'static str| {
        String::from_iter(octets.iter().map(|&octet| match octet {
            b' ' => space.into(),
            _ if octet.is_ascii_graphic() => char::from(octet).to_string(),
            _ => ".".into(),
        }))
    };
    let spellings = [spelt(""), spelt(".")];
    shown
        .map(|text| text.replace(' ', "").replace(|symbol: char| !symbol.is_ascii(), "."))
        .any(|text| spellings.contains(&text))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<u8>, String> {
        octets::parse(&octet_columns(text)?)
    }

    #[test]
    fn a_dump_gives_the_same_octets_whole_and_selected_from_its_first_octet() {
        for dump in [
            "0000: 07 49 20\n      0003: 34 34",
            "0000   07 49 20   .I \n0003   34 34      44",
            "0060 07 49 20\n0063 34 34",
            "0000 0749 20\n0003 3434",
            "0060 0749\n0062 2034\n0064 34",
            "00: 07 49 20\n03: 34 34",
            "0000: 07 49 20 .I\n0003: 34 34     44",
            "00000000: 0749 2034  .I 4\n00000004: 34         4",
            "00000000  07 49  20 34 34  |.I 44|\n00000005",
            "000000 07 49 20  >.I <\n000003 34 34     >44<\n000005",
            "\t0x0000:  0749 2034  .I.4\n\t0x0004:  34         4",
            "0x7ffe00001230:\t0x07\t0x49\t0x20\n0x7ffe00001233:\t0x34\t0x34",
        ] {
            let (_, selected) = dump.trim().split_once(char::is_whitespace).unwrap();
            for text in [dump, selected] {
                assert_eq!(read(text), Ok(b"\x07I 44".into()), "{text}");
            }
        }
    }

    #[test]
    fn octets_are_taken_neither_for_an_offset_nor_for_text() {
        for text in ["3334 34", "33 34 34", "33: 34: 34", "3334\n34", "33:34:\n34:"] {
            assert_eq!(read(text), Ok(b"344".into()), "{text}");
        }
    }

    #[test]
    fn a_missing_line_and_a_bad_digit_are_told_apart() {
        for (text, expected) in [
            ("0000: 07 49\n0004: 00", "line 2: the offset 0x4"),
            ("0000: 07 4g\n0002: 00", "line 1, column 11: 'g'"),
        ] {
            assert!(read(text).is_err_and(|error| error.starts_with(expected)), "{text}");
        }
    }
}
