//! From a file to text, whatever saved it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::UTF_8;
use zeroize::Zeroizing;

use super::table::HEADER_LACKS;
use super::{MAX_FILE_SIZE, SheetError, Source, workbook};

const TOO_LARGE: &str = "the file is over 16 MiB";

/// The octets of a plan or key file. Anything but a regular file is refused, since a pipe would hang.
pub fn read_file(path: &Path) -> Result<Vec<u8>, SheetError> {
    let is_regular = path.metadata().map_or(true, |about| about.is_file());
    match is_regular {
        true => read_file_or_pipe(path),
        false => Err(SheetError::new("it is not a regular file").in_file(path)),
    }
}

/// Reads a file that may also be a pipe, for a program that can wait for one.
pub fn read_file_or_pipe(path: &Path) -> Result<Vec<u8>, SheetError> {
    let read = || {
        let file = File::open(path)?;
        let about = file.metadata()?;
        if about.len() > MAX_FILE_SIZE {
            return Err(io::Error::other(TOO_LARGE));
        }
        // Allocated at once, so that growing leaves no copy of a key behind.
        let room = if about.is_file() { about.len() } else { MAX_FILE_SIZE };
        let mut octets = Vec::with_capacity(room as usize + 1);
        file.take(MAX_FILE_SIZE + 1).read_to_end(&mut octets)?;
        Ok(octets)
    };
    read().map_err(|error| SheetError::new(error.to_string()).in_file(path))
}

/// Calls `parse` with the text of a file, or with the one sheet of a workbook for which `has_header` is
/// true. `first_lost_row` finds a row in another sheet, which is then refused.
pub fn parse<T>(
    octets: &[u8],
    has_header: impl Fn(&Source) -> bool,
    first_lost_row: impl Fn(&Source) -> Option<usize>,
    parse: impl Fn(&Source) -> Result<T, SheetError>,
) -> Result<T, SheetError> {
    if octets.len() as u64 > MAX_FILE_SIZE {
        return Err(SheetError::new(TOO_LARGE));
    } else if !workbook::is_workbook(octets) {
        return parse(&Source::Text(decode(octets)?));
    }
    let sheets = Vec::from_iter(workbook::sheets(octets)?.into_iter().map(|sheet| {
        (
            format!("{:?}", String::from_iter(sheet.name.chars().take(31))),
            sheet.is_hidden,
            Source::Sheet(sheet),
        )
    }));
    let read = |(name, _, sheet): &(String, bool, Source)| {
        parse(sheet).map_err(|error| SheetError {
            cause: format!("in the sheet {name}, {}", error.cause),
            ..error
        })
    };
    let (tables, others): (Vec<_>, Vec<_>) =
        sheets.iter().partition(|(.., sheet)| has_header(sheet));
    match (&tables[..], &sheets[..]) {
        ([(name, true, _)], _) => Err(SheetError::new(format!(
            "only the hidden sheet {name} has the header; show it, or give a visible sheet the header"
        ))),
        (&[only], _) | ([], [only]) => {
            let lost = others
                .iter()
                .filter(|_| !tables.is_empty())
                .find_map(|(name, _, sheet)| Some((name, first_lost_row(sheet)?)));
            lost.map_or_else(|| read(only), |(name, line)| {
                let cause = format!("the sheet {name} has rows too, but only {} is read; move them there, or remove them", only.0);
                Err(SheetError::at(line, cause))
            })
        }
        ([one, other, ..], _) => Err(SheetError::new(format!(
            "the sheets {} and {} both have the header; keep one, or save it alone",
            one.0, other.0
        ))),
        // A header that lacks a column says more than a sheet without any.
        ([], all) => {
            let mut errors = all.iter().filter_map(|sheet| read(sheet).err());
            Err(errors
                .find(|error| error.cause.contains(HEADER_LACKS))
                .or_else(|| parse(&Source::Text(Zeroizing::default())).err())
                .unwrap_or(SheetError::new("no sheet has the header")))
        }
    }
}

/// The text of `octets`, with every line ending in a line feed.
fn decode(octets: &[u8]) -> Result<Zeroizing<String>, SheetError> {
    if octets.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(SheetError::new(
            "this is an .xls workbook, or one with a password; save it as .xlsx, .ods or CSV",
        ));
    }
    // A byte-order mark selects UTF-16. The letters of a Windows code page become U+FFFD, which does
    // no harm, since every cell that matters is ASCII.
    let saved = Zeroizing::new(UTF_8.decode(octets).0.into_owned());
    let mut text = Zeroizing::new(String::with_capacity(saved.len() + 1));
    // DOS ended text files with Ctrl-Z.
    for line in saved.trim_end_matches('\x1a').split("\r\n").flat_map(|part| part.split('\r')) {
        text.extend([line, "\n"]);
    }
    text.pop();
    match text.split_once('\0') {
        None => Ok(text),
        Some((before, _)) => Err(SheetError::at(
            before.matches('\n').count() + 1,
            "this is not text, or it is UTF-16 without a byte-order mark; save it as CSV UTF-8",
        )),
    }
}
