//! From text to rows: the header, the delimiter, and the line of each row.

use std::collections::btree_map::Entry;

use csv::{ReaderBuilder, StringRecord};

use super::{COLUMNS, Plan, PlanError, Row, cells};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// Appended as a last row. If it does not come back as one, an open quote has swallowed it.
const END: &str = "\0";

struct Header {
    delimiter: u8,
    /// Where each of [`COLUMNS`] stands.
    places: [usize; 5],
    /// The cells up to the last that has a name.
    width: usize,
}

pub(super) fn parse(text: &str) -> Result<Plan, PlanError> {
    let (header, mut line, body) = find_header(text)?;
    let body = format!("{body}\n{END}");
    let mut plan = Plan { tables: Default::default() };
    let (mut counted, mut ended) = (0, false);
    for record in records(&body, header.delimiter) {
        // A record's position is where the one before it ended, ahead of any empty lines.
        let rest = record.position().and_then(|at| body.get(at.byte() as usize..)).unwrap_or("");
        let start = (body.len() - rest.trim_start_matches('\n').len()).max(counted);
        line += body[counted..start].matches('\n').count();
        counted = start;

        ended = record.get(0) == Some(END);
        if !ended && record.as_slice().ends_with(END) {
            break;
        }
        if !ended && !header.skips(&record) {
            add_row(&mut plan, &header, &record, line)
                .map_err(|cause| PlanError::at(line, cause))?;
        }
    }
    if !ended {
        return Err(PlanError::at(line, "a quotation mark is opened and never closed"));
    }
    if plan.tables.is_empty() {
        return Err(PlanError::new("there is no row under the header"));
    }
    Ok(plan)
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    // Text in memory, in rows of any length, gives the reader nothing to fail on.
    builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok)
}

/// The header, its line, and the text from the header's end on.
fn find_header(text: &str) -> Result<(Header, usize, &str), PlanError> {
    /// Lines that name an MCC column are tried as the header this many times.
    const ATTEMPTS: usize = 100;
    let names_mcc = |line: &str| line.as_bytes().windows(3).any(|w| w.eq_ignore_ascii_case(b"mcc"));
    let lines = text.split('\n').zip(1..).scan(0, |next, (line, number)| {
        *next += line.len() + 1;
        Some((line, number, *next - 1))
    });
    let mut nearest: Option<(usize, Vec<&str>)> = None;
    for (line, number, end) in lines.filter(|(line, ..)| names_mcc(line)).take(ATTEMPTS) {
        for delimiter in DELIMITERS {
            let Some(record) = records(line, delimiter).next() else { continue };
            match Header::read(&record, delimiter).map_err(|cause| PlanError::at(number, cause))? {
                Ok(header) => return Ok((header, number, &text[end..])),
                Err(missing) => {
                    if missing.len() < nearest.as_ref().map_or(4, |(_, least)| least.len()) {
                        nearest = Some((number, missing));
                    }
                }
            }
        }
    }
    let wanted = COLUMNS.join(",");
    Err(match nearest {
        Some((line, missing)) => PlanError::at(
            line,
            format!("the header lacks {}; it needs {wanted}", missing.join(", ")),
        ),
        None => PlanError::at(1, format!("no header was found; a plan begins with {wanted}")),
    })
}

/// Which of [`COLUMNS`] a header cell names, in the singular or the plural.
fn column(cell: &str) -> Option<usize> {
    let name = cells::trim(cell).trim_start_matches(['#', ' ']).trim_end_matches(['s', 'S']);
    COLUMNS.iter().position(|column| column.trim_end_matches('s').eq_ignore_ascii_case(name))
}

impl Header {
    /// The header that `record` is, or else the columns that it lacks.
    fn read(
        record: &StringRecord,
        delimiter: u8,
    ) -> Result<Result<Self, Vec<&'static str>>, String> {
        let mut places = [None; 5];
        let mut twice = None;
        for (place, index) in record.iter().enumerate().filter_map(|(at, c)| Some((at, column(c)?)))
        {
            twice = twice.or(places[index].replace(place).map(|_| COLUMNS[index]));
        }
        let missing = COLUMNS.into_iter().zip(places).filter(|(_, place)| place.is_none());
        let missing: Vec<_> = missing.map(|(name, _)| name).collect();
        if !missing.is_empty() {
            return Ok(Err(missing));
        }
        if let Some(name) = twice {
            return Err(format!("two columns are called {name}; rename one"));
        }
        let named = record.iter().enumerate().filter(|(_, cell)| !cells::trim(cell).is_empty());
        let width = named.last().map_or(0, |(place, _)| place + 1);
        Ok(Ok(Self { delimiter, places: places.map(Option::unwrap_or_default), width }))
    }

    /// Whether the row is empty in our columns, a comment, or the header again.
    fn skips(&self, record: &StringRecord) -> bool {
        let ours = self.places.map(|place| cells::trim(record.get(place).unwrap_or("")));
        // Not a spreadsheet's #N/A or #REF!, and not a number such as #31#.
        let comment = record.get(0).map(cells::trim).is_some_and(|first| {
            let Some(rest) = first.strip_prefix('#').filter(|_| self.places.contains(&0)) else {
                return false;
            };
            rest.is_empty()
                || rest.starts_with(char::is_whitespace)
                || rest.starts_with(|next: char| next.is_ascii_digit()) && self.places[3] != 0
        });
        comment
            || ours.iter().all(|cell| cell.is_empty())
            || ours.iter().enumerate().all(|(index, cell)| column(cell) == Some(index))
    }
}

fn add_row(
    plan: &mut Plan,
    header: &Header,
    record: &StringRecord,
    line: usize,
) -> Result<(), String> {
    let cell = |index: usize| {
        let missing = || format!("the row ends before its {} cell", COLUMNS[index]);
        record.get(header.places[index]).ok_or_else(missing)
    };
    let networks = cells::networks(cell(0)?, cell(1)?)?;
    let kind = cells::list(cell(2)?)?;
    let number = cells::number(cell(3)?)?;

    let mut services = cell(4)?.to_string();
    let mut beyond = record.iter().skip(header.width).filter(|cell| !cells::trim(cell).is_empty());
    if header.delimiter == b',' && header.places[4] + 1 == header.width {
        // Services that were typed with commas and without quotation marks.
        beyond.for_each(|more| services.extend([",", more]));
    } else if let Some(extra) = beyond.next() {
        let extra = cells::quoted(extra);
        return Err(format!("{extra} is under no column; quote a cell that holds the delimiter"));
    }
    let services = cells::services(&services, kind)?;

    match plan.tables.entry((networks, kind)).or_default().entry(number) {
        Entry::Vacant(vacant) => drop(vacant.insert(Row { services, line })),
        Entry::Occupied(earlier) if earlier.get().services == services => {}
        Entry::Occupied(earlier) => {
            return Err(format!(
                "{} has other services in line {}; join services with +, or with | if the number \
                 is listed twice",
                earlier.key(),
                earlier.get().line
            ));
        }
    }
    Ok(())
}
