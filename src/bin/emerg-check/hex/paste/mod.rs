//! The messages in a paste. This module needs nothing else of the program, so that it can be fuzzed.

mod dump;
mod lines;
pub mod modem;
mod octets;
mod shapes;
#[cfg(test)]
mod tests;
mod wrapping;

use emergency_numbers::codec::Dialect;
use lines::Line;
pub use shapes::is_list;

/// At least one. An error gives the place and the cause.
pub fn messages(text: &str, dialect: &Dialect) -> Result<Vec<Vec<u8>>, String> {
    let text = &lines::without_timestamps(&with_plain_line_ends(text));
    let whole = |text: &str| octets::parse(&wrapping::unwrap(text)?);
    if is_source_code(text) {
        return text.split_inclusive("};").filter(|part| is_source_code(part)).map(whole).collect();
    }
    let numbered = text.lines().enumerate().flat_map(|(number, line)| {
        Line::all_in(line, dialect).into_iter().map(move |own| (number, own))
    });
    let (numbers, lines): (Vec<_>, Vec<_>) = numbered.unzip();
    let has_text = lines.iter().any(|line| matches!(line, Line::Text));
    let mut found = Vec::new();
    for (start, block) in blocks(&lines) {
        // The empty lines keep the numbers of the others.
        let columns = dump::octet_columns(&("\n".repeat(numbers[start]) + &block.join("\n")));
        let octets = columns.and_then(|columns| Ok((octets::parse(&columns)?, columns)));
        match octets {
            Ok((octets, _)) if has_text && !shapes::begins_a_message(&octets, dialect) => {}
            Ok((octets, _)) if lines[start].has_offset() => found.push(octets),
            Ok((octets, columns)) => found.extend(shapes::split(&octets, &columns, dialect)),
            // Other figures in a log need not be whole octets.
            Err(_) if has_text && !lines[start].may_begin_a_message(dialect) => {}
            Err(error) => return Err(error),
        }
    }
    match found.is_empty() {
        true if has_text && lines.len() > 1 => whole(text)
            .map(|octets| vec![octets])
            .map_err(|error| format!("no NAS message or list was found in this text ({error})")),
        true => Ok(vec![whole(text)?]),
        false => Ok(found),
    }
}

/// A serial terminal may end its lines with CR alone.
fn with_plain_line_ends(text: &str) -> String {
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

/// An array of C, or a string with escapes.
fn is_source_code(text: &str) -> bool {
    let is_array =
        |rest: &str| ["0x", "0X", "/*"].iter().any(|start| rest.trim_start().starts_with(start));
    text.contains("\\x") || text.split('{').skip(1).any(is_array)
}

/// The lines that belong together, and the index of the first.
fn blocks(lines: &[Line]) -> Vec<(usize, Vec<&str>)> {
    let (mut blocks, mut last): (Vec<(usize, Vec<&str>)>, Option<&Line>) = (Vec::new(), None);
    for (index, line) in lines.iter().enumerate() {
        match (line, blocks.last_mut()) {
            (Line::Text, _) => last = None,
            (Line::Empty, Some((_, block))) if last.is_some() => block.push(""),
            (Line::Empty, _) => {}
            (Line::Octets { text, .. }, open) => {
                match open.filter(|_| last.is_some_and(|last| line.goes_on_from(last))) {
                    Some((_, block)) => block.push(text),
                    None => blocks.push((index, vec![text])),
                }
                last = Some(line);
            }
        }
    }
    blocks
}
