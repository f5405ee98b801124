//! Pieces of labels. Each is formatted only if its label is.

use std::fmt::{self, Display};

use super::faults::Faults;
use crate::codec::{Digits, Plmn};
use crate::epan::{self, Pushed, Text};

/// `260-02 (Poland)`.
pub struct WithCountry(pub Plmn);

impl Display for WithCountry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)?;
        epan::country(self.0.mcc()).map_or(Ok(()), |country| write!(f, " ({country})"))
    }
}

/// A value after a prefix, or nothing.
pub struct Maybe<T>(pub &'static str, pub Option<T>);

impl<T: Display> Display for Maybe<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.1.as_ref().map_or(Ok(()), |value| write!(f, "{}{value}", self.0))
    }
}

/// `no numbers`, `1 number`, `2 numbers`.
pub struct NumberCount(pub usize);

impl Display for NumberCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0 => f.write_str("no numbers"),
            1 => f.write_str("1 number"),
            count => write!(f, "{count} numbers"),
        }
    }
}

/// `112, 997`, kept short for a long list or a long number.
pub struct NumberList<I>(pub I);

impl<'a, I: Iterator<Item = Digits<'a>> + Clone> NumberList<I> {
    fn push_to(&self, out: &mut Vec<u8>) {
        const NUMBERS: usize = 6;
        const DIGITS: usize = 12;
        let mut count = 0;
        self.0.clone().for_each(|number| {
            count += 1;
            if count <= NUMBERS {
                if count > 1 {
                    out.extend(b", ");
                }
                number.push_to(out);
                if number.count() > DIGITS {
                    out.truncate(out.len() + DIGITS - number.count());
                    out.extend(b"...");
                }
            }
        });
        match count {
            0 => out.extend(b"none"),
            1..=NUMBERS => {}
            _ => format_args!(" and {} more", count - NUMBERS).write_to(out),
        }
    }

    /// For the Info column.
    pub fn info(&self, faults: Faults) -> impl Text {
        Pushed(move |out: &mut Vec<u8>| {
            out.extend(b" [Emergency numbers: ");
            self.push_to(out);
            if !faults.is_empty() {
                format_args!("{faults}").write_to(out);
            }
            out.push(b']');
        })
    }
}

impl<'a, I: Iterator<Item = Digits<'a>> + Clone> Display for NumberList<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.push_to(&mut text);
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

/// The value of `emerg.number`.
pub fn digits(number: Digits<'_>) -> impl Text {
    Pushed(move |out: &mut Vec<u8>| number.push_to(out))
}
