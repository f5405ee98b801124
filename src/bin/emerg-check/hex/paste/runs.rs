//! One line as words, and its runs of hexadecimal words.

use std::ops::Range;

/// A word that may hold hexadecimal digits.
#[derive(Clone, Debug)]
pub struct Word<'t> {
    pub text: &'t str,
    /// What stands between it and the word before.
    pub gap: &'t str,
    /// Counted in characters, from 1.
    pub column: usize,
    /// The value of each digit. It is empty if the word is not hexadecimal.
    pub digits: Vec<u8>,
    /// Whether it is a string with escapes, as C and Python write octets.
    pub is_string: bool,
}

/// How the line before was written, as far as that decides what a word means.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// `10:00:00` is then three octets, and no time.
    pub has_colons: bool,
    /// `"44"` is then two characters.
    pub has_strings: bool,
}

/// The words of a line, and what follows the last.
pub fn words(line: &str, style: Style) -> (Vec<Word<'_>>, &str) {
    let is_delimiter =
        |symbol: char| symbol.is_whitespace() || ",;=(){}[]|<>'\"\\\u{2026}".contains(symbol);
    let is_source_code = line.contains("0x") || line.contains("0X");
    let (mut words, mut gap_start, mut at, mut column) = (Vec::new(), 0, 0, 1);
    while let Some(first) = line[at..].chars().next() {
        let rest = &line[at..];
        let (length, digits, is_string) =
            if let Some((length, octets)) = string(rest, style.has_strings && words.is_empty()) {
                (
                    length,
                    Some(octets.iter().flat_map(|octet| [octet >> 4, octet & 0xf]).collect()),
                    true,
                )
            } else if is_source_code && (rest.starts_with("/*") || rest.starts_with("// ")) {
                let end = rest.starts_with("/*").then(|| rest.find("*/")).flatten();
                (end.map_or(rest.len(), |end| end + 2), None, false)
            } else if rest.starts_with("...") || is_delimiter(first) {
                (if first == '.' { 3 } else { first.len_utf8() }, None, false)
            } else {
                let is_end = |&(index, symbol): &(usize, char)| {
                    is_delimiter(symbol) || rest[index..].starts_with("...")
                };
                let mut word = &rest
                    [..rest.char_indices().find(is_end).map_or(rest.len(), |(index, _)| index)];
                // A label may stand directly before its octets.
                if let Some((label, _)) =
                    word.split_once(':').filter(|(label, _)| digits_of(label, style).is_none())
                {
                    word = &word[..=label.len()];
                }
                // A time has more of its line after it, and the last octets of a message do not.
                let has_colons = style.has_colons && rest[word.len()..].trim().is_empty();
                (
                    word.len(),
                    Some(digits_of(word, Style { has_colons, ..style }).unwrap_or_default()),
                    false,
                )
            };
        if let Some(digits) = digits {
            words.push(Word {
                text: &rest[..length],
                gap: &line[gap_start..at],
                column,
                digits,
                is_string,
            });
            gap_start = at + length;
        }
        (at, column) = (at + length, column + rest[..length].chars().count());
    }
    (words, &line[gap_start..])
}

fn digits_of(word: &str, style: Style) -> Option<Vec<u8>> {
    let unprefixed = word.strip_prefix("0x").or(word.strip_prefix("0X"));
    let groups = unprefixed.unwrap_or(word).trim_end_matches([':', '-']).split([':', '-']);
    let (count, mut digits) = (groups.clone().count(), Vec::new());
    for group in groups {
        (count == 1 || group.len() == 2).then_some(())?;
        digits.extend(
            group
                .chars()
                .map(|symbol| Some(symbol.to_digit(16)? as u8))
                .collect::<Option<Vec<_>>>()?,
        );
    }
    // C prints 7 as 0x7.
    if unprefixed.is_some() && digits.len() == 1 {
        digits.insert(0, 0);
    }
    let is_time = count == 3
        && word.contains(':')
        && digits.iter().all(|&digit| digit < 10)
        && !style.has_colons;
    (!digits.is_empty() && !is_time).then_some(digits)
}

/// The length and the octets of the string that `text` begins with, if it has an escape such as
/// `\x07`, or continues one that has.
fn string(text: &str, continues: bool) -> Option<(usize, Vec<u8>)> {
    let (start, quote) = match *text.as_bytes() {
        [b'b', quote @ (b'\'' | b'"'), ..] => (2, quote),
        [quote @ (b'\'' | b'"'), ..] => (1, quote),
        [b'\\', b'x', ..] => (0, b' '),
        _ => return None,
    };
    let (mut rest, mut octets, mut has_escape) = (&text.as_bytes()[start..], Vec::new(), continues);
    loop {
        let (octet, length) = match *rest {
            [] if start == 0 => break,
            [last, ..] if last == quote => break,
            [b'\\', b'x', high, low, ..] => {
                has_escape = true;
                (u8::from_str_radix(str::from_utf8(&[high, low]).ok()?, 16).ok()?, 4)
            }
            [b'\\', letter, ..] => {
                (*b"\t\n\r\\'\"".get(b"tnr\\'\"".iter().position(|&known| known == letter)?)?, 2)
            }
            // Without quotation marks, only escapes are octets.
            _ if start == 0 => break,
            [plain @ b' '..=b'~', ..] => (plain, 1),
            _ => return None,
        };
        octets.push(octet);
        rest = &rest[length..];
    }
    (has_escape && !octets.is_empty())
        .then(|| (text.len() - rest.len() + usize::from(start > 0), octets))
}

impl Word<'_> {
    pub fn is_hex(&self) -> bool {
        !self.digits.is_empty()
    }

    pub fn is_decimal(&self) -> bool {
        self.text.bytes().all(|symbol| symbol.is_ascii_digit())
    }

    /// Whether it has five octets or more.
    pub fn is_long(&self) -> bool {
        self.digits.len() >= 10
    }

    /// Its value, if it may be an offset in a dump.
    pub fn offset(&self) -> Option<u64> {
        let has_form = self.digits.len() >= 4 || self.text.ends_with(':');
        let is_number = self.is_hex()
            && self.digits.len() <= 16
            && !self.is_string
            && !self.text.trim_end_matches(':').contains([':', '-']);
        (has_form && is_number)
            .then(|| self.digits.iter().fold(0, |value, &digit| value << 4 | u64::from(digit)))
    }

    /// The column of its first character that is no hexadecimal digit, if it is nearly hexadecimal.
    pub fn slip(&self) -> Option<usize> {
        let digits = self.text.strip_prefix("0x").unwrap_or(self.text);
        let mut wrong = digits
            .char_indices()
            .filter(|&(_, symbol)| !symbol.is_ascii_hexdigit() && symbol != ':');
        let (index, _) = wrong.next().filter(|(_, symbol)| symbol.is_alphanumeric())?;
        (digits.len() > 1 && wrong.next().is_none())
            .then_some(self.column + self.text.len() - digits.len() + index)
    }

    /// Whether the two are the same part of a log's prefix, in which only digits vary.
    pub fn is_like(&self, other: &str) -> bool {
        let without_digits = |text: &str| text.replace(|symbol: char| symbol.is_ascii_digit(), "");
        without_digits(self.text) == without_digits(other)
    }
}

/// The run of hexadecimal words that begins at `start`.
pub fn run_from(words: &[Word<'_>], start: usize) -> Range<usize> {
    let (mut end, mut digits) = (start + 1, words[start].digits.len());
    // The text column of a dump stands apart, and has at most a character for each octet.
    let line_end = words.last().map_or(0, |last| last.column + last.text.len());
    while let Some(word) = words.get(end).filter(|word| word.is_hex()) {
        let gap = word.gap.split("/*").next().unwrap_or_default();
        let is_text_column =
            gap.ends_with("   ") && end > start + 1 && line_end - word.column <= digits / 2 + 1;
        let is_count = words[end - 1].is_long()
            && words[end - 1].offset().is_none()
            && word.is_decimal()
            && word.text.len() <= 3;
        if is_text_column
            || is_count
            || !gap.chars().all(|symbol| symbol.is_whitespace() || symbol == ',')
        {
            break;
        }
        (end, digits) = (end + 1, digits + word.digits.len());
    }
    start..end
}
