//! Taking the wrapping off a paste: a dump's columns, the syntax of an array, and escapes.

use super::dump;
use super::octets::blank;

/// `text` with nothing left but its octets, which stay in their places unless they were escapes.
pub fn unwrap(text: &str) -> Result<String, String> {
    let text = &dump::octet_columns(text.trim_start_matches('\u{feff}'))?;
    let code = &without_comments(text);
    let within = |open, close| {
        let (start, end) = (code.find(open)? + 1, code.rfind(close)?);
        Some(blank(&code[..start]) + code.get(start..end)?)
    };
    if code.contains("\\x") {
        return unescaped(code);
    }
    let pairs = [('{', '}'), ('\'', '\''), ('"', '"'), ('[', ']')];
    let unwrapped = pairs.into_iter().find_map(|(open, close)| within(open, close));
    Ok(unwrapped.unwrap_or_else(|| code.clone()))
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

#[cfg(test)]
mod tests {
    use super::super::octets::parse;
    use super::*;

    #[test]
    fn each_tool_gives_the_same_octets() {
        for text in [
            "\u{feff}0000: 07 49 7b\n0003: 34 34",
            "[07, 49, 7b, 34, 34]",
            "/* Frame (5 bytes) */\nchar pkt[5] = {\n0x07, 0x49, 0x7b, /* .I{ */\n0x34, 0x34 // 44\n};",
            "\"\\x07\\x49\" \\\n\"\\x7b\\x34\\x34\"",
            "b'\\x07I{44'",
            "'07497B3434'H",
        ] {
            assert_eq!(unwrap(text).and_then(|own| parse(&own)), Ok(b"\x07I{44".into()), "{text}");
        }
    }
}
