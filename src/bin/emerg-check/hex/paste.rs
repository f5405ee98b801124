//! Taking the wrapping off a paste: a dump's offsets and text column, C's syntax, and escapes.

/// `text` with nothing left but its octets, which stay in their places unless they were escapes.
pub fn unwrap(text: &str) -> Result<String, String> {
    let text = &without_offsets(text)?;
    let code = &without_comments(text);
    let within = |open, close| {
        let (start, end) = (code.find(open)? + 1, code.rfind(close)?);
        Some(blank(&code[..start]) + code.get(start..end)?)
    };
    if code.contains("\\x") {
        return unescaped(code);
    }
    let unwrapped = within('{', '}').or_else(|| within('\'', '\'')).or_else(|| within('"', '"'));
    Ok(unwrapped.unwrap_or_else(|| code.clone()))
}

fn blank(text: &str) -> String {
    text.chars().map(|symbol| if symbol == '\n' { symbol } else { ' ' }).collect()
}

fn without_comments(text: &str) -> String {
    let lines = text.lines().map(|line| {
        let line = line
            .split_once("//")
            .filter(|(code, _)| !code.contains("/*"))
            .map_or(line, |(code, _)| code);
        match line.find("/*").zip(line.rfind("*/")).filter(|(start, end)| start < end) {
            Some((start, end)) => {
                [&line[..start], &blank(&line[start..end + 2]), &line[end + 2..]].concat()
            }
            None => line.into(),
        }
    });
    Vec::from_iter(lines).join("\n")
}

/// A string of C or Python, which may spell printable octets as themselves.
fn unescaped(text: &str) -> Result<String, String> {
    let quote = text.chars().find(|symbol| matches!(symbol, '"' | '\''));
    let (mut symbols, mut digits, mut is_within) = (text.chars(), String::new(), quote.is_none());
    while let Some(symbol) = symbols.next() {
        is_within ^= Some(symbol) == quote;
        let literal = match symbol {
            _ if !is_within
                || Some(symbol) == quote
                || quote.is_none() && symbol.is_whitespace() =>
            {
                continue;
            }
            '\\' => match symbols.next() {
                Some('x') => {
                    digits.extend(symbols.by_ref().take(2).chain([' ']));
                    continue;
                }
                Some('\n') => continue,
                Some('n') => '\n',
                Some('r') => '\r',
                Some('t') => '\t',
                Some(own @ ('\\' | '"' | '\'')) => own,
                other => {
                    return Err(format!("\\{} is no escape that is read", other.unwrap_or(' ')));
                }
            },
            other => other,
        };
        digits += &format!("{:02x} ", u32::from(literal));
    }
    Ok(digits)
}

/// A selection may begin at the first octet, so the first line need not have an offset.
fn without_offsets(text: &str) -> Result<String, String> {
    let mut filled = text.lines().filter(|line| !line.trim().is_empty());
    let (first, has_more) = (filled.next().unwrap_or_default(), filled.next().is_some());
    let has_single_octets = first.split_whitespace().take(2).all(|group| group.len() == 2);
    // The offset of the first octet, once a line has had one.
    let (mut base, mut count, mut lines) = (None, 0, Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let mut start = 0;
        if let Some((offset, end)) = leading_offset(line) {
            let rest = &line[end..];
            let is_offset = base.is_some()
                || line[..end].ends_with(':')
                || has_more && rest.starts_with("  ") && !rest.trim().is_empty()
                // No message begins with two zero octets.
                || if count == 0 { offset == 0 } else { has_single_octets };
            if is_offset && *base.get_or_insert(offset - count) != offset - count {
                return Err(format!(
                    "line {number}: the offset {offset:#x} does not follow from the lines before"
                ));
            }
            start = if is_offset { end } else { 0 };
        }
        let octets = without_text_column(&line[start..]);
        count +=
            octets.replace("0x", "").chars().filter(char::is_ascii_hexdigit).count() as i64 / 2;
        lines.push(blank(&line[..start]) + octets);
    }
    Ok(lines.join("\n"))
}

/// The value and the end of a first word that could be an offset.
fn leading_offset(line: &str) -> Option<(i64, usize)> {
    let word = line.split_whitespace().next()?;
    let digits = word.trim_end_matches(':').trim_start_matches("0x");
    let offset =
        u32::from_str_radix(digits, 16).ok().filter(|_| (4..=8).contains(&digits.len()))?;
    Some((offset.into(), line.len() - line.trim_start().len() + word.len()))
}

/// The text column is what spells the octets before it.
fn without_text_column(line: &str) -> &str {
    let spells = |(octets, text): &(&str, &str)| {
        let text = text.trim();
        let text = text.strip_prefix('|').and_then(|own| own.strip_suffix('|')).unwrap_or(text);
        let shown = text
            .chars()
            .filter(|symbol| *symbol != ' ')
            .map(|own| if own.is_ascii() { own } else { '.' });
        super::octets::parse(octets).is_ok_and(|octets| {
            let octets = octets.into_iter().filter(|&octet| octet != b' ');
            octets.map(|octet| if octet.is_ascii_graphic() { octet.into() } else { '.' }).eq(shown)
        })
    };
    let gaps = line.match_indices("  ").map(|(at, _)| line.split_at(at));
    gaps.take(64).find(spells).map_or(line, |(octets, _)| octets)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hex::octets::parse;

    #[test]
    fn each_tool_gives_the_same_octets() {
        for text in [
            "0000: 07 49 7b\n0003: 34 34",
            "07 49 7b\n      0003: 34 34",
            "07 49 7b\n0040 34 34",
            "0000   07 49 7b   .I{\n0003   34 34      44",
            "00000000: 0749 7b34  .I{4\n00000004: 34         4",
            "00000000  07 49  7b 34 34  |.I{44|\n00000005",
            "0749 7b\n3434",
            "/* Frame (5 bytes) */\nchar pkt[5] = {\n0x07, 0x49, 0x7b, /* .I{ */\n0x34, 0x34 // 44\n};",
            "\"\\x07\\x49\" \\\n\"\\x7b\\x34\\x34\"",
            "b'\\x07I{44'",
            "'07497B3434'H",
        ] {
            assert_eq!(unwrap(text).and_then(|own| parse(&own)), Ok(b"\x07I{44".into()), "{text}");
        }
    }

    #[test]
    fn a_missing_line_is_an_error() {
        assert!(unwrap("0000: 07 49\n0004: 00").is_err_and(|error| error.starts_with("line 2")));
    }
}
