//! A table's header, and the rows under it.

use csv::StringRecord;

use super::source::{Record, Source};
use super::{SheetError, trim};

pub(super) const HEADER_LACKS: &str = "the header lacks";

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
    /// Whether text that is not read has the look of a row. Such text is refused.
    pub resembles_a_row: fn(&str) -> bool,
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
    /// Whether one of its cells in our columns is struck through.
    pub is_struck: bool,
    pub line: usize,
}

impl Form {
    /// Finds the header, and calls `each` for every row. Its error is the cause, in words.
    pub fn read(
        &self,
        source: &Source,
        each: impl FnMut(&Row<'_>) -> Result<(), String>,
    ) -> Result<(), SheetError> {
        let (header, line) = self.find_header(source)?;
        let mut above = source.lines().take_while(|&(number, _)| number < line);
        match above.find(|(_, text)| self.is_lost_row(text)) {
            Some((number, _)) => Err(SheetError::at(
                number,
                "this row stands above the header; move it below, or begin it with #",
            )),
            None => header.rows(source, line, each),
        }
    }

    pub fn has_header(&self, source: &Source) -> bool {
        self.find_header(source).is_ok()
    }

    /// The first line that has the look of a row, in a sheet that is not read.
    pub fn first_lost_row(&self, source: &Source) -> Option<usize> {
        source.lines().find(|(_, text)| self.is_lost_row(text)).map(|(number, _)| number)
    }

    fn is_lost_row(&self, line: &str) -> bool {
        !trim(line).starts_with('#') && (self.resembles_a_row)(line)
    }

    /// Calls `each` for every row of a table without a header. Its columns have these names.
    pub fn read_as(
        &self,
        (names, delimiter): (&[&str], u8),
        source: &Source,
        each: impl FnMut(&Row<'_>) -> Result<(), String>,
    ) -> Result<(), SheetError> {
        let header = self.header_of(&names.iter().collect(), delimiter).0;
        Header { width: usize::MAX, ..header }.rows(source, 0, each)
    }

    /// The header and its line.
    fn find_header(&self, source: &Source) -> Result<(Header<'_>, usize), SheetError> {
        /// Lines that have a landmark are tried as the header this many times.
        const ATTEMPTS: usize = 1000;
        let has = |line: &str, word: &str| {
            line.as_bytes().windows(word.len()).any(|w| w.eq_ignore_ascii_case(word.as_bytes()))
        };
        let lines =
            source.lines().filter(|(_, line)| self.landmarks.iter().any(|word| has(line, word)));
        let mut nearest: Option<(usize, Vec<&str>)> = None;
        for (number, line) in lines.take(ATTEMPTS) {
            for &delimiter in source.delimiters() {
                let (header, twice) = self.header_of(&source.cells(&line, delimiter), delimiter);
                let missing = (self.lacks)(&|column| header.places[column].is_some());
                match (missing.len(), twice) {
                    (0, None) => return Ok((header, number)),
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

impl Header<'_> {
    fn rows(
        &self,
        source: &Source,
        after: usize,
        mut each: impl FnMut(&Row<'_>) -> Result<(), String>,
    ) -> Result<(), SheetError> {
        let (mut rows, width) = (0, self.places.iter().flatten().max().map_or(0, |last| last + 1));
        source.each_record((after, self.delimiter, width), |Record { line, cells, is_struck }| {
            if self.is_comment(cells) {
                return Ok(());
            } else if self.hides_a_row(cells) {
                let cause = "a further row is hidden in this one: in other columns, behind another \
                             separator, or between ditto marks; give it a line of its own";
                return Err(SheetError::at(*line, cause));
            } else if self.skips(cells) {
                return Ok(());
            }
            rows += 1;
            let is_struck = self.places.iter().flatten().any(|&place| is_struck.get(place) == Some(&true));
            each(&Row { header: self, record: cells, is_struck, line: *line }).map_err(|cause| SheetError::at(*line, cause))
        })?;
        (rows > 0).then_some(()).ok_or_else(|| SheetError::new("there is no row under the header"))
    }

    /// Whether the cells outside our columns have the look of a row, or any cell's further lines do.
    fn hides_a_row(&self, record: &StringRecord) -> bool {
        let others =
            record.iter().enumerate().filter(|&(place, _)| !self.places.contains(&Some(place)));
        let others = Vec::from_iter(others.map(|(_, cell)| cell)).join("\t");
        let further_lines = record.iter().flat_map(|cell| cell.split('\n').skip(1));
        others.split('\n').chain(further_lines).any(self.form.resembles_a_row)
    }

    /// Whether the row is empty in our columns, or is the header again.
    fn skips(&self, record: &StringRecord) -> bool {
        let mut ours = self.places.iter().enumerate().filter_map(|(column, place)| {
            Some((column, trim(record.get((*place)?).unwrap_or(""))))
        });
        ours.clone().all(|(_, cell)| cell.is_empty())
            || ours.all(|(column, cell)| self.form.column(cell) == Some(column))
    }

    fn is_comment(&self, record: &StringRecord) -> bool {
        // Not a spreadsheet's #N/A or #REF!, and not a number such as #31#.
        let first = self.places.iter().position(|&place| place == Some(0));
        let rest = record.get(0).and_then(|cell| trim(cell).strip_prefix('#'));
        first.zip(rest).is_some_and(|(column, rest)| {
            rest.is_empty()
                || rest.starts_with(char::is_whitespace)
                || rest.starts_with(|next: char| next.is_ascii_digit())
                    && self.form.dialled != Some(column)
        })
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
