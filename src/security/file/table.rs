//! A key file as a table: from a spreadsheet, a database's client, or srsRAN's user_db.csv.

use super::fields::{
    ALGORITHM, Fields, IMSI, K, KAMF, KASME, NAMES, OP, OP_OR_OPC, OPC, SUPI, UE_ID,
};
use super::{Each, FORMS, Found};
use crate::sheet::{self, Form, Row, SheetError, Source};

const FORM: Form = Form {
    expected: || FORMS.into(),
    columns: NAMES,
    landmarks: &["imsi", "supi", "ueid", "asme", "kamf", "k_amf", "op", "algo"],
    lacks: |has| {
        let any = |fields: &[usize]| fields.iter().any(|&field| has(field));
        // A key without an IMSI will do, but a lone "key" may be a title.
        let needs =
            [("imsi", any(&[IMSI, SUPI, UE_ID, OP, OPC, OP_OR_OPC, ALGORITHM])), ("k", has(K))];
        let lacking = needs.into_iter().filter(|(_, present)| !present && !any(&[KASME, KAMF]));
        lacking.map(|(name, _)| name).collect()
    },
    max_lacking: 1,
    dialled: None,
    resembles_a_row: |_| false,
};

/// The columns of srsRAN's user_db.csv, which names them in a comment only.
const USER_DB: [&str; 6] = ["name", "auth", "imsi", "key", "op_type", "op/opc"];

impl Fields for Row<'_> {
    fn get(&self, field: usize) -> Option<&str> {
        Row::get(self, field)
    }
}

pub fn has_header(source: &Source) -> bool {
    FORM.has_header(source) || user_db_delimiter(source).is_some()
}

pub fn read(source: &Source, each: Each<'_>) -> Result<(), SheetError> {
    let row = |row: &Row<'_>| match row.beyond().next() {
        Some(_) => Err("a cell is under no column; quote a cell that holds the delimiter".into()),
        None => each(row.line, Found::Subscriber(row)),
    };
    match user_db_delimiter(source) {
        Some(delimiter) => FORM.read_as((&USER_DB, delimiter), &source.without(is_comment), row),
        None => FORM.read(&source.without(is_decoration), row),
    }
}

fn is_comment(line: &str) -> bool {
    sheet::trim(line).starts_with('#')
}

/// A rule or a row count, as mysql and psql draw them around a table.
fn is_decoration(line: &str) -> bool {
    let count =
        line.trim().trim_start_matches('(').trim_start_matches(|next: char| next.is_ascii_digit());
    line.contains("--") && line.chars().all(|next| "+-|: ".contains(next))
        || count.starts_with(" row")
}

/// The delimiter, if the text has no header and rows that name an algorithm and a kind of OP.
fn user_db_delimiter(source: &Source) -> Option<u8> {
    let is = |cell: Option<&str>, words: [&str; 2]| {
        cell.is_some_and(|cell| {
            words.iter().any(|word| sheet::trim(cell).eq_ignore_ascii_case(word))
        })
    };
    let lines =
        source.lines().filter(|(_, line)| !is_comment(line) && !sheet::trim(line).is_empty());
    let lines = Vec::from_iter(lines.take(3));
    for (line, &delimiter) in
        lines.iter().flat_map(|(_, line)| source.delimiters().iter().map(move |each| (line, each)))
    {
        let cells = source.cells(line, delimiter);
        if cells.iter().any(|cell| is(Some(cell), ["imsi", "supi"])) {
            return None;
        } else if cells.len() >= USER_DB.len()
            && (is(cells.get(1), ["mil", "xor"]) || is(cells.get(4), ["op", "opc"]))
        {
            return Some(delimiter);
        }
    }
    None
}
