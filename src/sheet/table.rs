//! From text to rows: the header, the delimiter, and the line of each row.

use std::io::Read;

use csv::{ReaderBuilder, StringRecord};

use super::{SheetError, trim};

pub const DELIMITERS: [u8; 4] = *b",;\t|";
pub(super) const HEADER_LACKS: &str = "the header lacks";
/// A marker that is appended as a last row. If it is not read back as one, an open quote has
/// swallowed it.
const END: &str = "\n\0";

/// One kind of table.
pub struct Form {
    /// What a reader is told to give instead of a file without the header.
    pub expected: fn() -> String,
    /// The names that each column goes by; the first is its own.
    pub columns: &'static [&'static [&'static str]],
    /// Only a line with one of these words is tried as the header.
    pub landmarks: &'static [&'static str],
    /// What a header lacks, given whether it has each column.
    pub lacks: fn(&dyn Fn(usize) -> bool) -> Vec<&'static str>,
    /// A line that lacks more than this is not taken for a faulty header.
    pub max_lacking: usize,
    /// The column, if any, whose cells may begin with `#` and a digit.
    pub dialled: Option<usize>,
}

struct Header<'f> {
    form: &'f Form,
    delimiter: u8,
    /// Where each column stands.
    places: Vec<Option<usize>>,
    /// The cells up to the last that has a name.
    width: usize,
}

/// A row under the header.
pub struct Row<'r> {
    header: &'r Header<'r>,
    record: &'r StringRecord,
    pub line: usize,
}

impl Form {
    /// Finds the header, and calls `each` for every row. Its error is the cause, in words.
    pub fn read(
        &self,
        text: &str,
        each: impl FnMut(&Row<'_>) -> Result<(), String>,
    ) -> Result<(), SheetError> {
        let (header, line, body) = self.find_header(text)?;
        header.rows(body, line, each)
    }

    pub fn has_header(&self, text: &str) -> bool {
        self.find_header(text).is_ok()
    }

    /// Calls `each` for every row of a text without a header. Its columns have these names.
    pub fn read_as(
        &self,
        (names, delimiter): (&[&str], u8),
        text: &str,
        each: impl FnMut(&Row<'_>) -> Result<(), String>,
    ) -> Result<(), SheetError> {
        let header = self.header_of(&names.iter().collect(), delimiter).0;
        Header { width: usize::MAX, ..header }.rows(text, 1, each)
    }

    /// The header, its line, and the text from the header's end on.
    fn find_header<'t>(&self, text: &'t str) -> Result<(Header<'_>, usize, &'t str), SheetError> {
        /// Lines that have a landmark are tried as the header this many times.
        const ATTEMPTS: usize = 1000;
        let has = |line: &str, word: &str| {
            line.as_bytes().windows(word.len()).any(|w| w.eq_ignore_ascii_case(word.as_bytes()))
        };
        let lines = text.split('\n').zip(1..).scan(0, |next, (line, number)| {
            *next += line.len() + 1;
            Some((line, number, *next - 1))
        });
        let lines = lines.filter(|(line, ..)| self.landmarks.iter().any(|word| has(line, word)));
        let mut nearest: Option<(usize, Vec<&str>)> = None;
        for (line, number, end) in lines.take(ATTEMPTS) {
            for delimiter in DELIMITERS {
                let (header, twice) = self.header_of(&cells(line, delimiter), delimiter);
                let missing = (self.lacks)(&|column| header.places[column].is_some());
                match (missing.len(), twice) {
                    (0, None) => return Ok((header, number, &text[end..])),
                    (0, Some(name)) => {
                        let cause = format!("two columns are called {name}; rename one");
                        return Err(SheetError::at(number, cause));
                    }
                    (count, _) => {
                        let least = nearest.as_ref().map(|(_, least)| least.len());
                        if count < least.unwrap_or(self.max_lacking + 1) {
                            nearest = Some((number, missing));
                        }
                    }
                }
            }
        }
        let expected = (self.expected)();
        Err(match nearest {
            Some((line, missing)) => {
                SheetError::at(line, format!("{HEADER_LACKS} {}; {expected}", missing.join(", ")))
            }
            None => SheetError::at(1, format!("no header was found; {expected}")),
        })
    }

    /// Which column a header cell names, in the singular or the plural.
    fn column(&self, cell: &str) -> Option<usize> {
        let cell = trim(cell).trim_start_matches(['#', ' ']).trim_end_matches(['s', 'S']);
        let is_cell = |name: &&str| name.trim_end_matches('s').eq_ignore_ascii_case(cell);
        self.columns.iter().position(|names| names.iter().any(is_cell))
    }

    /// `record` as a header, and a column that it names twice.
    fn header_of(
        &self,
        record: &StringRecord,
        delimiter: u8,
    ) -> (Header<'_>, Option<&'static str>) {
        let (mut places, mut twice) = (vec![None; self.columns.len()], None);
        for (place, cell) in record.iter().enumerate() {
            if let Some(column) = self.column(cell) {
                twice = twice.or(places[column].replace(place).map(|_| self.columns[column][0]));
            }
        }
        let named = record.iter().enumerate().filter(|(_, cell)| !trim(cell).is_empty());
        let width = named.last().map_or(0, |(place, _)| place + 1);
        (Header { form: self, delimiter, places, width }, twice)
    }
}

fn records(text: impl Read, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    // Text in memory, in rows of any length, gives the reader nothing to fail on.
    builder.from_reader(text).into_records().map_while(Result::ok)
}

/// The cells of one line.
pub fn cells(line: &str, delimiter: u8) -> StringRecord {
    records(line.as_bytes(), delimiter).next().unwrap_or_default()
}

impl Header<'_> {
    fn rows(
        &self,
        body: &str,
        mut line: usize,
        mut each: impl FnMut(&Row<'_>) -> Result<(), String>,
    ) -> Result<(), SheetError> {
        let (mut counted, mut rows) = (0, 0);
        for record in records(body.as_bytes().chain(END.as_bytes()), self.delimiter) {
            // A record's position is where the one before it ended, ahead of any empty lines.
            let rest =
                record.position().and_then(|at| body.get(at.byte() as usize..)).unwrap_or("");
            let start = (body.len() - rest.trim_start_matches('\n').len()).max(counted);
            line += body[counted..start].matches('\n').count();
            counted = start;

            if record.get(0) == Some(&END[1..]) {
                let none = || SheetError::new("there is no row under the header");
                return (rows > 0).then_some(()).ok_or_else(none);
            } else if record.as_slice().ends_with(END) {
                break;
            } else if !self.skips(&record) {
                rows += 1;
                each(&Row { header: self, record: &record, line })
                    .map_err(|cause| SheetError::at(line, cause))?;
            }
        }
        Err(SheetError::at(line, "a quotation mark is opened and never closed"))
    }

    /// Whether the row is empty in our columns, a comment, or the header again.
    fn skips(&self, record: &StringRecord) -> bool {
        let mut ours = self.places.iter().enumerate().filter_map(|(column, place)| {
            Some((column, trim(record.get((*place)?).unwrap_or(""))))
        });
        // Not a spreadsheet's #N/A or #REF!, and not a number such as #31#.
        let first = self.places.iter().position(|&place| place == Some(0));
        let rest = record.get(0).and_then(|cell| trim(cell).strip_prefix('#'));
        let comment = first.zip(rest).is_some_and(|(column, rest)| {
            rest.is_empty()
                || rest.starts_with(char::is_whitespace)
                || rest.starts_with(|next: char| next.is_ascii_digit())
                    && self.form.dialled != Some(column)
        });
        comment
            || ours.clone().all(|(_, cell)| cell.is_empty())
            || ours.all(|(column, cell)| self.form.column(cell) == Some(column))
    }
}

impl Row<'_> {
    /// The cell in a column that every row must have.
    pub fn cell(&self, column: usize) -> Result<&str, String> {
        let name = self.header.form.columns[column][0];
        self.get(column).ok_or_else(|| format!("the row ends before its {name} cell"))
    }

    pub fn has_column(&self, column: usize) -> bool {
        self.header.places[column].is_some()
    }

    pub fn get(&self, column: usize) -> Option<&str> {
        self.record.get(self.header.places[column]?)
    }

    /// The cells that hold something and stand under no column.
    pub fn beyond(&self) -> impl Iterator<Item = &str> {
        self.record.iter().skip(self.header.width).filter(|cell| !trim(cell).is_empty())
    }

    /// Whether it has as many hexadecimal digits together as half a key, in groups or not.
    pub fn may_hold_a_key(&self) -> bool {
        self.record.iter().any(|cell| {
            let digits = cell.replace("0x", "").replace([' ', ':', '-'], "");
            digits.split(|next: char| !next.is_ascii_hexdigit()).any(|run| run.len() >= 16)
        })
    }

    /// Whether a comma that was typed within this column would run into [`Self::beyond`].
    pub fn ends_in_commas(&self, column: usize) -> bool {
        let Header { delimiter, places, width, .. } = self.header;
        *delimiter == b',' && places[column].is_some_and(|place| place + 1 == *width)
    }
}
