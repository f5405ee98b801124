//! The columns of a plan file. Its header, its error messages and the help follow from this table.

use crate::sheet::Form;

macro_rules! columns {
    ($($column:ident = $name:literal),*; optional: $($optional:ident = $also:literal),*) => {
        #[derive(Clone, Copy)]
        pub enum Column { $($column,)* $($optional,)* }

        const NAMES: &[&[&str]] = &[$(&[$name],)* $(&[$also],)*];
        const REQUIRED: &[&str] = &[$($name),*];
    };
}

// A column that is added must be optional, since released plans lack it.
columns! { Mcc = "mcc", Mnc = "mnc", List = "list", Number = "number", Services = "services"; optional: }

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
};

/// With one column in place of `mcc` and `mnc`, which then stands for the first. Beside those two, a
/// column of this name is an extra one.
const WITH_PLMN: Form = Form {
    columns: &[&["plmn"], &[], NAMES[2], NAMES[3], NAMES[4]],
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

pub fn form_of(text: &str) -> &'static Form {
    if !FORM.has_header(text) && WITH_PLMN.has_header(text) { &WITH_PLMN } else { &FORM }
}
