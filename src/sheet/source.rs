//! The rows of a text or of a sheet.

use std::io::Read;

use csv::{ReaderBuilder, StringRecord};
use zeroize::Zeroizing;

use super::SheetError;
use super::workbook::{Cell, Sheet};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// A marker that is appended as a last row. If it is not read back as one, an open quote has
/// swallowed it.
const END: &str = "\n\0";

pub enum Source {
    Text(Zeroizing<String>),
    Sheet(Sheet),
}

/// A row with its line. `is_struck` is empty for a text.
pub struct Record {
    pub line: usize,
    pub cells: StringRecord,
    pub is_struck: Vec<bool>,
}

impl Source {
    /// A sheet has no delimiter, and is read like a text with commas.
    pub fn delimiters(&self) -> &'static [u8] {
        if let Self::Text(_) = self { &DELIMITERS } else { b"," }
    }

    /// Each line by itself, with its number. For a sheet, that is a row's cells with tabs between them.
    pub fn lines(&self) -> Box<dyn Iterator<Item = (usize, Zeroizing<String>)> + '_> {
        match self {
            Self::Text(text) => Box::new(
                (1..)
                    .zip(text.split('\n'))
                    .filter(|(_, line)| !line.is_empty())
                    .map(|(number, line)| (number, line.to_owned().into())),
            ),
            Self::Sheet(sheet) => {
                Box::new(sheet.rows.iter().map(|(index, cells)| (index + 1, joined(cells))))
            }
        }
    }

    /// The cells of one of [`Self::lines`].
    pub fn cells(&self, line: &str, delimiter: u8) -> StringRecord {
        match self {
            Self::Text(_) => records(line.as_bytes(), delimiter).next().unwrap_or_default(),
            Self::Sheet(_) => line.split('\t').collect(),
        }
    }

    /// The same with some lines emptied, so that the others keep their numbers.
    pub fn without(&self, is_unwanted: fn(&str) -> bool) -> Self {
        match self {
            Self::Text(text) => {
                let mut kept = Zeroizing::new(String::with_capacity(text.len() + 1));
                text.split('\n').for_each(|line| {
                    kept.extend([if is_unwanted(line) { "" } else { line }, "\n"])
                });
                Self::Text(kept)
            }
            Self::Sheet(sheet) => {
                let mut sheet = sheet.clone();
                sheet.rows.retain(|_, cells| !is_unwanted(&joined(cells)));
                Self::Sheet(sheet)
            }
        }
    }

    /// Calls `each` for every row after line `after`. A sheet's rows have at least `width` cells.
    pub fn each_record(
        &self,
        (after, delimiter, width): (usize, u8, usize),
        mut each: impl FnMut(&Record) -> Result<(), SheetError>,
    ) -> Result<(), SheetError> {
        let text = match self {
            Self::Text(text) => text,
            Self::Sheet(sheet) => {
                return sheet.rows.range(after..).try_for_each(|(index, row)| {
                    let texts = (0..row.len().max(width))
                        .map(|column| row.get(column).map_or("", |cell| &cell.text));
                    each(&Record {
                        line: index + 1,
                        cells: texts.collect(),
                        is_struck: row.iter().map(|cell| cell.is_struck).collect(),
                    })
                });
            }
        };
        let body = text.splitn(after + 1, '\n').nth(after).unwrap_or_default();
        let (mut line, mut counted) = (after + 1, 0);
        for cells in records(body.as_bytes().chain(END.as_bytes()), delimiter) {
            // A record's position is where the one before it ended, ahead of any empty lines.
            let rest = cells.position().and_then(|at| body.get(at.byte() as usize..)).unwrap_or("");
            let start = (body.len() - rest.trim_start_matches('\n').len()).max(counted);
            line += body[counted..start].matches('\n').count();
            counted = start;
            if cells.get(0) == Some(&END[1..]) {
                return Ok(());
            } else if cells.as_slice().ends_with(END) {
                break;
            }
            each(&Record { line, cells, is_struck: Vec::new() })?;
        }
        Err(SheetError::at(line, "a quotation mark is opened and never closed"))
    }
}

fn joined(cells: &[Cell]) -> Zeroizing<String> {
    Vec::from_iter(cells.iter().map(|cell| cell.text.as_str())).join("\t").into()
}

fn records(text: impl Read, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    // Text in memory, in rows of any length, gives the reader nothing to fail on.
    builder.from_reader(text).into_records().map_while(Result::ok)
}
