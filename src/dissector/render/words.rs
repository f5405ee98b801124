//! Pieces of labels. Each is formatted only if its label is.

use std::fmt::{self, Display, Write};

use crate::codec::{Digits, Plmn};
use crate::epan;

/// Text from a capture, with control characters spelled out so that it stays on its line.
pub struct Escaped<T>(pub T);

impl<T: Display> Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_string().chars().try_for_each(|symbol| match symbol.is_control() {
            true => symbol.escape_default().fmt(f),
            false => f.write_char(symbol),
        })
    }
}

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
pub struct Count(pub usize);

impl Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0 => f.write_str("no numbers"),
            1 => f.write_str("1 number"),
            count => write!(f, "{count} numbers"),
        }
    }
}

/// `112, 997`, kept short for a long list or a long number.
pub struct Summary<I>(pub I);

impl<'a, I: Iterator<Item = Digits<'a>> + Clone> Display for Summary<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NUMBERS: usize = 6;
        const DIGITS: usize = 12;
        let mut numbers = self.0.clone();
        let mut separator = "";
        for number in numbers.by_ref().take(NUMBERS) {
            f.write_str(std::mem::replace(&mut separator, ", "))?;
            number.chars().take(DIGITS).try_for_each(|digit| f.write_char(digit))?;
            f.write_str(if number.count() > DIGITS { "..." } else { "" })?;
        }
        match numbers.count() {
            0 if separator.is_empty() => Count(0).fmt(f),
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}
