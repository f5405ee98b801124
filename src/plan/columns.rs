//! The columns of a plan file. Its header, its error messages and the help follow from this table.

use super::{NONE, SUPPORT};
use crate::codec::list::ListKind;
use crate::codec::{Category, SOS};
use crate::sheet::{Form, Source, trim};

macro_rules! columns {
    ($($column:ident = $name:literal),*; optional: $($optional:ident = $also:literal),*) => {
        #[derive(Clone, Copy)]
        pub enum Column { $($column,)* $($optional,)* }

        const NAMES: &[&[&str]] = &[$(&[$name],)* $(&[$also],)*];
        const REQUIRED: &[&str] = &[$($name),*];
    };
}

// A column that is added must be optional, since released plans lack it.
columns! { Mcc = "mcc", Mnc = "mnc", List = "list", Number = "number", Services = "services"; optional: Eenlv = "eenlv" }

/// The first line of a plan: the columns that it must have, in the order that they are written in.
pub fn header() -> String {
    REQUIRED.join(",")
}

const FORM: Form = Form {
    expected: || format!("a plan begins with {}, or has plmn in place of the first two", header()),
    columns: NAMES,
    landmarks: NAMES[Column::Mcc as usize],
    lacks: |has| (0..).zip(REQUIRED).filter(|(at, _)| !has(*at)).map(|(_, name)| *name).collect(),
    max_lacking: 3,
    dialled: Some(Column::Number as usize),
    resembles_a_row,
};

/// With one column in place of `mcc` and `mnc`, which then stands for the first. Beside those two, a
/// column of this name is an extra one.
const WITH_PLMN: Form = Form {
    columns: &[&["plmn"], &[], NAMES[2], NAMES[3], NAMES[4], NAMES[5]],
    landmarks: &["plmn"],
    lacks: |has| {
        (0..)
            .zip(REQUIRED)
            .skip(2)
            .filter(|(at, _)| !has(*at))
            .map(|(_, name)| *name)
            .chain((!has(0)).then_some("plmn"))
            .collect()
    },
    ..FORM
};

pub fn form_of(source: &Source) -> &'static Form {
    if !FORM.has_header(source) && WITH_PLMN.has_header(source) { &WITH_PLMN } else { &FORM }
}

/// Whether a line has the cells of a row, in any order and behind any separator: the name of a list
/// and two numbers, or else the codes of a network, a number and a service. A sentence has no such cells.
fn resembles_a_row(line: &str) -> bool {
    let line = line.trim_matches(|symbol: char| symbol.is_whitespace() || ",;|\"".contains(symbol));
    let by_spaces = !line.contains([',', ';', '\t', '|'])
        && trim(line).starts_with(|first: char| first.is_ascii_digit());
    let cells =
        line.split(|symbol| ",;\t|".contains(symbol) || by_spaces && symbol == ' ').map(trim);
    let is_number = |cell: &&str| {
        cell.starts_with(|first: char| first.is_ascii_digit() || "*#".contains(first))
            && !cell.contains(char::is_alphabetic)
    };
    let numbers = cells.clone().filter(is_number).count();
    let has = |is_wanted: fn(&str) -> bool| cells.clone().any(is_wanted);
    let names_a_list =
        has(|cell| ListKind::from_name(cell).is_some() || cell.eq_ignore_ascii_case(SUPPORT));
    let names_a_service = has(|cell| cell.starts_with(SOS) || Category::from_name(cell).is_some());
    names_a_list && numbers >= 2
        || names_a_service && numbers >= 3
        || names_a_list && numbers == 1 && has(|cell| cell.eq_ignore_ascii_case(NONE))
}
