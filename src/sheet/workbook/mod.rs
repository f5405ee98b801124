//! A workbook's sheets as CSV text, with a line for each row.
//!
//! The crates that read workbooks link zopfli, whose licence does not go with ours. So this reads
//! the cells itself, with `zip` and `quick-xml`.

mod ods;
mod xlsx;

use std::io::{Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zeroize::Zeroizing;
use zip::ZipArchive;

use super::{MAX_FILE_SIZE, SheetError};

const TOO_LARGE: &str = "the workbook unpacks to over 16 MiB";
const DAMAGED: &str = "the workbook is damaged, or is no .xlsx or .ods; save the sheet as CSV";
/// The most columns that a spreadsheet has.
const MAX_ROWS: usize = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;
const MAX_SHEETS: usize = 1000;

/// An error is the cause, in words.
type Outcome<T> = Result<T, &'static str>;

pub struct Sheet {
    pub name: String,
    pub text: Zeroizing<String>,
}

pub fn is_workbook(octets: &[u8]) -> bool {
    octets.starts_with(b"PK\x03\x04")
}

/// The sheets that are not empty.
pub fn sheets(octets: &[u8]) -> Result<Vec<Sheet>, SheetError> {
    let read = || {
        let zip = ZipArchive::new(Cursor::new(octets)).map_err(|_| DAMAGED)?;
        let (mut archive, mut sheets) = (Archive { zip, room: MAX_FILE_SIZE }, Sheets::default());
        match archive.part("content.xml")? {
            Some(content) => ods::read(&content, &mut sheets)?,
            None => xlsx::read(&mut archive, &mut sheets)?,
        }
        sheets.fill_row();
        Ok(sheets.all)
    };
    let mut sheets = read().map_err(|cause: &str| SheetError::new(cause))?;
    sheets.retain(|sheet| !sheet.text.is_empty());
    Ok(sheets)
}

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// How many more octets may be unpacked.
    room: u64,
}

impl Archive<'_> {
    fn part(&mut self, name: &str) -> Outcome<Option<Zeroizing<String>>> {
        let Some(index) = self.zip.index_for_name(name) else { return Ok(None) };
        let part = self.zip.by_index(index).map_err(|_| DAMAGED)?;
        (part.size() <= self.room).then_some(()).ok_or(TOO_LARGE)?;
        // The size is the file's own claim.
        let mut text = Zeroizing::new(String::with_capacity(part.size() as usize + 1));
        let count = part.take(self.room + 1).read_to_string(&mut text).map_err(|_| DAMAGED)?;
        self.room = self.room.checked_sub(count as u64).ok_or(TOO_LARGE)?;
        Ok(Some(text))
    }
}

/// Takes cells in order.
#[derive(Default)]
struct Sheets {
    all: Vec<Sheet>,
    /// Where the text of the last sheet ends, counted from 0.
    end: (usize, usize),
    /// The last column in which that sheet has had a cell.
    last_column: usize,
    size: usize,
}

impl Sheets {
    fn begin(&mut self, name: String) -> Outcome<()> {
        self.fill_row();
        self.all.push(Sheet { name, text: Zeroizing::default() });
        (self.end, self.last_column) = ((0, 0), 0);
        (self.all.len() <= MAX_SHEETS).then_some(()).ok_or(TOO_LARGE)
    }

    /// A workbook leaves out the empty cells at the end of a row, where CSV has them.
    fn fill_row(&mut self) {
        let missing = self.last_column - self.end.1;
        if let Some(sheet) = self.all.last_mut() {
            sheet.text.extend(std::iter::repeat_n(',', missing));
            self.size += missing;
        }
    }

    fn put(&mut self, (row, column): (usize, usize), cell: &str) -> Outcome<()> {
        if cell.is_empty() {
            return Ok(());
        }
        if row > self.end.0 {
            self.fill_row();
        }
        let text = &mut self.all.last_mut().ok_or(DAMAGED)?.text;
        let is_next = text.is_empty() || (row, column) > self.end;
        (is_next && row < MAX_ROWS && column < MAX_COLUMNS).then_some(()).ok_or(DAMAGED)?;
        let (lines, before) = (row - self.end.0, text.len());
        let commas = if lines == 0 { column - self.end.1 } else { column };
        text.extend(std::iter::repeat_n('\n', lines).chain(std::iter::repeat_n(',', commas)));
        text.push('"');
        for symbol in cell.chars() {
            match symbol {
                '"' => text.push_str("\"\""),
                _ => text.push(if symbol.is_control() { ' ' } else { symbol }),
            }
        }
        text.push('"');
        (self.end, self.size) = ((row, column), self.size + text.len() - before);
        self.last_column = self.last_column.max(column);
        (self.size as u64 <= MAX_FILE_SIZE).then_some(()).ok_or(TOO_LARGE)
    }
}

/// What XML holds, without its prefixes.
enum Xml<'x> {
    Start(&'x str, &'x BytesStart<'x>),
    Text(&'x str),
    End(&'x str),
}

fn walk(xml: &str, mut each: impl FnMut(Xml<'_>) -> Outcome<()>) -> Outcome<()> {
    const MAX_DEPTH: usize = 100;
    let (mut reader, mut depth) = (Reader::from_str(xml), 0);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().map_err(|_| DAMAGED)? {
            Event::Start(tag) if depth < MAX_DEPTH => {
                depth += 1;
                each(Xml::Start(tag.local_name().as_ref(), &tag))?
            }
            Event::End(tag) => {
                depth -= 1;
                each(Xml::End(tag.local_name().as_ref()))?
            }
            Event::Text(text) => each(Xml::Text(&text))?,
            Event::CData(text) => each(Xml::Text(&text))?,
            Event::GeneralRef(name) => each(Xml::Text(
                &quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(|_| DAMAGED)?,
            ))?,
            Event::Eof if depth == 0 => return Ok(()),
            Event::Start(_) | Event::Eof => return Err(DAMAGED),
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut all = tag.attributes();
    let found = all
        .with_checks(false)
        .flatten()
        .find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}

#[cfg(test)]
mod tests;
