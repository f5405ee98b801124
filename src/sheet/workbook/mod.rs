//! A workbook's sheets as rows of cells.
//!
//! The crates that read workbooks link zopfli, whose licence does not go with ours. So this reads
//! the cells itself, with `zip` and `quick-xml`.

mod ods;
mod xlsx;

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zeroize::Zeroizing;
use zip::ZipArchive;

use super::{MAX_FILE_SIZE, SheetError};

const TOO_LARGE: &str = "the workbook unpacks to over 16 MiB";
const DAMAGED: &str = "the workbook is damaged, or is no .xlsx or .ods; save the sheet as CSV";
/// The most rows and columns that a spreadsheet has.
const MAX_ROWS: usize = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;
const MAX_SHEETS: usize = 1000;

/// An error is the cause, in words.
type Outcome<T> = Result<T, &'static str>;

#[derive(Clone, Default)]
pub struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    /// The rows that have a cell, by their index. Each reaches to its last cell.
    pub rows: BTreeMap<usize, Vec<Cell>>,
}

#[derive(Clone, Default)]
pub struct Cell {
    pub text: Zeroizing<String>,
    pub is_struck: bool,
}

/// Stands in a cell whose formula has no stored value. In a column that counts, it is refused like
/// any other wrong text.
const NO_VALUE: &str = "(a formula without a stored value)";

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
        Ok(sheets.all)
    };
    let mut sheets = read().map_err(|cause: &str| SheetError::new(cause))?;
    sheets.retain(|sheet| !sheet.rows.is_empty());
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

#[derive(Default)]
struct Sheets {
    all: Vec<Sheet>,
    /// The octets of all cells so far, and a few for each place.
    size: usize,
}

impl Sheets {
    fn begin(&mut self, name: String, is_hidden: bool) -> Outcome<()> {
        self.all.push(Sheet { name, is_hidden, ..Sheet::default() });
        (self.all.len() <= MAX_SHEETS).then_some(()).ok_or(TOO_LARGE)
    }

    /// Sets a cell of the last sheet. The row and the column count from 0.
    fn put(&mut self, (row, column): (usize, usize), text: &str, is_struck: bool) -> Outcome<()> {
        const SIZE_OF_A_PLACE: usize = 8;
        if text.is_empty() {
            return Ok(());
        }
        (row < MAX_ROWS && column < MAX_COLUMNS).then_some(()).ok_or(DAMAGED)?;
        let cells = self.all.last_mut().ok_or(DAMAGED)?.rows.entry(row).or_default();
        self.size += text.len() + SIZE_OF_A_PLACE * (column + 1).saturating_sub(cells.len()).max(1);
        cells.resize(cells.len().max(column + 1), Cell::default());
        cells[column] = Cell { text: text.replace(char::is_control, " ").into(), is_struck };
        (self.size as u64 <= MAX_FILE_SIZE).then_some(()).ok_or(TOO_LARGE)
    }

    /// A merged cell holds for each of its rows, up to the last row that has a cell.
    fn merge(&mut self, (row, column): (usize, usize), last_row: usize) -> Outcome<()> {
        let rows = &self.all.last().ok_or(DAMAGED)?.rows;
        let cell =
            rows.get(&row).and_then(|cells| cells.get(column)).filter(|cell| !cell.text.is_empty());
        let Some(cell) = cell.cloned().filter(|_| last_row > row) else { return Ok(()) };
        let below = Vec::from_iter(rows.range(row + 1..=last_row).map(|(&index, _)| index));
        below
            .into_iter()
            .try_for_each(|index| self.put((index, column), &cell.text, cell.is_struck))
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
