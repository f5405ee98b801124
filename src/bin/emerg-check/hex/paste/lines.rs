//! Which lines of a paste have octets. A word or a timestamp that is taken for some would look like a
//! fault of the network.

use emergency_numbers::codec::Dialect;

use super::octets::{self, blank};
use super::shapes;

pub enum Line {
    Empty,
    Text,
    Octets {
        /// With spaces in place of a label and of quotes.
        text: String,
        has_label: bool,
        offset: Option<u64>,
    },
}

/// A word, and where it begins.
type Word<'l> = (usize, &'l str);

impl Line {
    /// One for each message, if the line has several.
    pub fn all_in(line: &str, dialect: &Dialect) -> Vec<Self> {
        let (pieces, mut all) = (pieces(line, dialect), Vec::new());
        for &piece in &pieces {
            let mut own = match Self::new(piece, dialect) {
                own if pieces.len() == 1 => own,
                own => own.among_others(dialect),
            };
            let mut rest = piece;
            while let Self::Octets { text, has_label: true, .. } = &own {
                // `text` has a character for each of the line's.
                rest =
                    rest.char_indices().nth(text.chars().count()).map_or("", |(at, _)| &rest[at..]);
                let plain = without_quotes(rest);
                let Some(text) = labelled(&plain, &Vec::from_iter(words(&plain)), dialect) else {
                    break;
                };
                let next = Self::Octets { text, has_label: true, offset: None };
                all.push(std::mem::replace(&mut own, next));
            }
            all.push(own);
        }
        all
    }

    /// A piece of a line is a message of its own, or some other figure.
    fn among_others(self, dialect: &Dialect) -> Self {
        match (self.may_begin_a_message(dialect), self) {
            (true, Self::Octets { text, offset, .. }) => {
                Self::Octets { text, has_label: true, offset }
            }
            _ => Self::Text,
        }
    }

    fn new(line: &str, dialect: &Dialect) -> Self {
        let plain = without_quotes(line);
        let words = Vec::from_iter(words(&plain));
        let Some(&(_, first)) = words.first() else {
            return if line.trim().is_empty() { Self::Empty } else { Self::Text };
        };
        // Wireshark's line for some bits of a field.
        if first.len() == 4 && first.chars().all(|bit| "01.".contains(bit)) && line.contains(" = ")
        {
            return Self::Text;
        }
        if let Some(offset) = offset_in(line) {
            return Self::Octets { text: line.into(), has_label: false, offset: Some(offset) };
        }
        let like_octets = words.iter().filter(|(_, word)| is_like_octets(word)).count();
        let has_digit = plain.contains(|symbol: char| symbol.is_ascii_digit());
        let is_word = |(_, word): &Word<'_>| {
            word.len() > 2
                && !word.contains(|symbol: char| symbol.is_ascii_digit())
                && !word.contains("ff")
        };
        if is_like_octets(first)
            && like_octets * 4 >= words.len() * 3
            && (has_digit || !words.iter().any(is_word))
            && !line.contains('=')
        {
            return Self::Octets { text: plain, has_label: false, offset: None };
        }
        labelled(&plain, &words, dialect).map_or(Self::Text, |text| Self::Octets {
            text,
            has_label: true,
            offset: None,
        })
    }

    pub fn has_offset(&self) -> bool {
        matches!(self, Self::Octets { offset: Some(_), .. })
    }

    pub fn goes_on_from(&self, last: &Self) -> bool {
        match (last, self) {
            (_, Self::Octets { has_label: true, .. } | Self::Octets { offset: Some(0), .. }) => {
                false
            }
            (_, Self::Octets { offset: Some(_), .. }) => true,
            // Some dumps end in their length, alone on a line.
            (Self::Octets { offset: Some(_), .. }, Self::Octets { text, .. }) => {
                text.trim().starts_with("00")
            }
            _ => true,
        }
    }

    /// By its first octets, whatever follows them. The rest of a dump may be that of any message.
    pub fn may_begin_a_message(&self, dialect: &Dialect) -> bool {
        let Self::Octets { text, offset, .. } = self else { return false };
        let start = words(text).skip(usize::from(offset.is_some())).map(|(_, word)| word);
        let digits = String::from_iter(
            start
                .flat_map(|word| word.trim_start_matches("0x").chars())
                .take_while(char::is_ascii_hexdigit),
        );
        octets::parse(&digits[..digits.len() & !1])
            .is_ok_and(|start| shapes::begins_a_message(&start, dialect))
    }
}

fn words(line: &str) -> impl Iterator<Item = Word<'_>> {
    let all = line.split(|symbol: char| symbol.is_whitespace() || ":,-=".contains(symbol));
    all.filter(|word| !word.is_empty())
        .map(move |word| (word.as_ptr().addr() - line.as_ptr().addr(), word))
}

/// Parts a line between two messages that are one word each: at a comma, as `tshark -T fields` prints
/// them, or before an accept.
fn pieces<'l>(line: &'l str, dialect: &Dialect) -> Vec<&'l str> {
    /// No dump has wider groups.
    const WIDEST_GROUP: usize = 16;
    let (mut pieces, mut start) = (Vec::new(), 0);
    for ((at, word), (next_at, next)) in words(line).zip(words(line).skip(1)) {
        let is_long = |word: &str| digits(word).len() > WIDEST_GROUP;
        let is_message = |word: &str| is_hex(word) && digits(word).len() >= 4;
        let is_accept =
            || octets::parse(next).is_ok_and(|own| shapes::is_whole_accept(&own, dialect));
        let has_comma = line[at..next_at].contains(',');
        if is_message(word)
            && is_message(next)
            && (has_comma && (is_long(word) || is_long(next)) || is_long(word) && is_accept())
        {
            pieces.push(&line[start..at + word.len()]);
            start = next_at;
        }
    }
    pieces.push(&line[start..]);
    pieces
}

fn without_quotes(line: &str) -> String {
    line.replace("'H", "  ").replace(['\'', '"', '[', ']', '(', ')', '<', '>', ';'], " ")
}

fn digits(word: &str) -> &str {
    word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word)
}

fn is_hex(word: &str) -> bool {
    !digits(word).is_empty() && digits(word).bytes().all(|digit| digit.is_ascii_hexdigit())
}

/// Also with a slip of the finger, which must be named and not passed over.
fn is_like_octets(word: &str) -> bool {
    let (all, hex) =
        (digits(word).chars().count(), digits(word).bytes().filter(u8::is_ascii_hexdigit).count());
    is_hex(word)
        || word.contains(|symbol: char| symbol.is_ascii_digit())
            && hex + 1 + all / 16 >= all
            && !word.contains('.')
}

/// The offset before a dump's octets: a word that is wider than they are, or ends in a colon, or in a gap.
fn offset_in(line: &str) -> Option<u64> {
    let mut words = line.split_whitespace();
    let (first, second) = (words.next()?, words.next()?);
    let (offset, gap) = (digits(first.trim_end_matches(':')), &line.trim_start()[first.len()..]);
    let stands_apart = first.ends_with(':') && !second.ends_with(':')
        || offset.len() >= 4
            && (digits(second).len() != offset.len()
                || gap.starts_with("  ")
                || offset.starts_with("00"));
    let is_figure = offset.starts_with(|symbol: char| symbol.is_ascii_digit())
        && (first.ends_with(':') || offset.len() <= 8);
    let value = u64::from_str_radix(offset, 16).ok()?;
    // An octet that stands alone after a group of them is no dump's first.
    (stands_apart
        && is_figure
        && is_like_octets(second)
        && (value == 0 || first.ends_with(':') || offset.starts_with("00")))
    .then_some(value)
}

/// The line with nothing left but the message that follows a label.
fn labelled(line: &str, words: &[Word<'_>], dialect: &Dialect) -> Option<String> {
    let mut index = 0;
    while let Some(&(start, first)) = words.get(index) {
        // Groups are all as wide, apart from the last. One long word stands alone.
        let width = digits(first).len();
        let is_group = |(_, word): &&Word<'_>| {
            width <= 8 && digits(word).len() == width && is_like_octets(word)
        };
        let mut count =
            1 + words[index + 1..].iter().take_while(is_group).count() * usize::from(is_hex(first));
        let is_rest = |(_, word): &&Word<'_>| {
            count > 1
                && digits(word).len() < width
                && digits(word).len().is_multiple_of(2)
                && is_hex(word)
        };
        count += usize::from(words.get(index + count).filter(is_rest).is_some());
        let run = &words[index..index + count];
        // A length or an id of two digits may stand before the message.
        for (skipped, &(start_here, _)) in
            run.iter().enumerate().take(if width == 2 { 2 } else { 1 })
        {
            let end = run.last().map_or(start, |(at, word)| at + word.len());
            let own = Line::Octets {
                text: blank(&line[..start_here]) + &line[start_here..end],
                has_label: true,
                offset: None,
            };
            let names_nas = line[..start_here].to_ascii_lowercase().contains("nas");
            if let Line::Octets { text, .. } = &own
                && is_like_octets(first)
                && own.may_begin_a_message(dialect)
                && octets::parse(text).map_or(names_nas || count > 5 || width > 16, |octets| {
                    shapes::is_likely_behind_a_label(&octets, names_nas && skipped == 0, dialect)
                })
            {
                // What goes on like octets after a broken group belongs to them.
                let goes_on =
                    words[index + count..].iter().skip(1).take(2).filter(is_group).count() == 2;
                let to_the_end = blank(&line[..start_here]) + &line[start_here..];
                let goes_on = goes_on || has_uneven_groups(text, &to_the_end, dialect);
                return Some(if goes_on { to_the_end } else { text.clone() });
            }
        }
        index += count;
    }
    None
}

/// Whether the rest of a line is more of the message, as when people set its IEs apart.
///
/// One figure that leaves no whole message is something else, such as its length.
fn has_uneven_groups(start: &str, to_the_end: &str, dialect: &Dialect) -> bool {
    let rest = Vec::from_iter(to_the_end[start.len()..].split_whitespace());
    let has_digit = |word: &&str| word.contains(|symbol: char| symbol.is_ascii_digit());
    let (Ok(start), Ok(all)) = (octets::parse(start), octets::parse(to_the_end)) else {
        return false;
    };
    let is_whole = |octets: &[u8]| shapes::is_whole(octets, dialect);
    rest.iter().all(|word| is_hex(word))
        && rest.iter().any(has_digit)
        && (rest.len() > 1 || all.len() > start.len() + 2 || is_whole(&all) && !is_whole(&start))
}

/// `text` with spaces in place of dates and times. Alone, `07:49:00` is three octets.
pub fn without_timestamps(text: &str) -> String {
    if text.split_whitespace().nth(1).is_none() {
        return text.into();
    }
    let is_timestamp = |word: &str| {
        let shape = word
            .trim_matches(['[', ']', '(', ')', ':', ','])
            .replace(|symbol: char| symbol.is_ascii_digit(), "9");
        let is_time = |shape: &str| {
            shape
                .strip_prefix("99:99:99")
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', ',', 'Z', '+']))
        };
        let date = shape.strip_prefix("9999-99-99").or(shape.strip_prefix("9999/99/99"));
        is_time(&shape)
            || date
                .is_some_and(|rest| rest.is_empty() || rest.strip_prefix('T').is_some_and(is_time))
    };
    let mut before = "";
    String::from_iter(text.split_inclusive(char::is_whitespace).map(|word| {
        // The last line of octets with colons may have three.
        let ends_octets = before.ends_with('\n')
            && before.matches(':').count() > 3
            && word.trim_end().len() == 8
            && (word.ends_with('\n') || word.len() == 8);
        before = if word.trim().is_empty() { before } else { word };
        if is_timestamp(word.trim_end()) && !ends_octets { blank(word) } else { word.into() }
    }))
}
