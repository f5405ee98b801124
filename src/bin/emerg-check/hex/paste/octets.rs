//! Octets as logs print them.

/// An error gives the place and the cause.
pub fn parse(text: &str) -> Result<Vec<u8>, String> {
    let mut octets = Vec::new();
    // A digit that waits for its second, and its place.
    let mut pending = None;
    for (number, line) in (1..).zip(text.lines()) {
        let is_separator =
            |symbol: char| symbol.is_whitespace() || matches!(symbol, ':' | ',' | '-');
        let groups = line.split(is_separator).filter(|group| !group.is_empty());
        for group in groups {
            let start =
                line[..group.as_ptr() as usize - line.as_ptr() as usize].chars().count() + 1;
            let place = |index: usize| match text.trim().contains('\n') {
                true => format!("line {number}, column {}", start + index),
                false => format!("column {}", start + index),
            };
            let digits = group.strip_prefix("0x").or(group.strip_prefix("0X")).unwrap_or(group);
            let prefix = group.len() - digits.len();
            // C prints 7 as 0x7.
            if prefix > 0 && digits.len() == 1 && pending.is_none() {
                pending = Some((0, String::new()));
            }
            for (index, symbol) in (prefix..).zip(digits.chars()) {
                let fault = || format!("{}: {symbol:?} is no hexadecimal digit", place(index));
                let digit = symbol.to_digit(16).ok_or_else(fault)? as u8;
                match pending.take() {
                    Some((high, _)) => octets.push(high << 4 | digit),
                    None => pending = Some((digit, place(index))),
                }
            }
            // Only a line that was wrapped may end within an octet.
            if group.as_bytes().as_ptr_range().end != line.trim_end().as_bytes().as_ptr_range().end
            {
                whole(&pending)?;
            }
        }
    }
    whole(&pending)?;
    if octets.is_empty() { Err("there are no octets".into()) } else { Ok(octets) }
}

/// Spaces in place of `text`, so that an error in what follows gets its true line and column.
pub fn blank(text: &str) -> String {
    text.chars().map(|symbol| if symbol == '\n' { symbol } else { ' ' }).collect()
}

fn whole(pending: &Option<(u8, String)>) -> Result<(), String> {
    pending.as_ref().map_or(Ok(()), |(_, place)| {
        Err(format!("{place}: an odd number of digits ends here, so an octet lacks one"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn octets_are_read_as_logs_print_them() {
        for text in [
            "074900",
            " 07 49 00\n",
            "07:49:00",
            "0x07, 0x49,\r\n0x00",
            "0x7 0X49 0x0",
            "0x074900",
            "074\n900",
            "07-49-00",
        ] {
            assert_eq!(parse(text), Ok(vec![0x07, 0x49, 0x00]), "{text}");
        }
    }

    #[test]
    fn an_error_gives_the_place_and_the_cause() {
        for (text, expected) in [
            ("07 4g", "column 5: 'g' is no hexadecimal digit"),
            ("07\né 0x4é", "line 2, column 1: 'é' is no"),
            ("07 4 900", "column 4: an odd number of digits"),
            ("07490", "column 5: an odd number of digits"),
            (" ", "there are no octets"),
        ] {
            assert!(parse(text).is_err_and(|error| error.starts_with(expected)), "{text}");
        }
    }
}
