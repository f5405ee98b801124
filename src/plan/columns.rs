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

pub const FORM: Form = Form {
    expected: || format!("a plan begins with {}", header()),
    columns: NAMES,
    landmarks: NAMES[Column::Mcc as usize],
    lacks: |has| (0..).zip(REQUIRED).filter(|(at, _)| !has(*at)).map(|(_, name)| *name).collect(),
    most_lacking: 3,
    dialled: Some(Column::Number as usize),
};
