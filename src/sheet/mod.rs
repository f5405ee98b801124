//! Tables as people and spreadsheets save them. Plans and key files are both read through this.
#![forbid(unsafe_code)]

mod error;
mod file;
mod source;
mod table;
mod workbook;

pub use error::SheetError;
pub use file::{parse, read_file, read_file_or_pipe};
pub use source::Source;
pub use table::{Form, Row};

/// The largest plan or key file, in octets.
pub const MAX_FILE_SIZE: u64 = 16 << 20;

/// Tells which characters of `cell` are white space. The no-break space of a Windows code page has
/// become U+FFFD, so that counts too, unless several in a row show a word in another script.
pub fn spaces_of(cell: &str) -> impl Fn(char) -> bool + Copy {
    let has_foreign_word = cell.contains("\u{fffd}\u{fffd}");
    move |symbol| match symbol {
        '\u{fffd}' => !has_foreign_word,
        '\u{feff}' | '\u{200b}' => true,
        _ => symbol.is_whitespace(),
    }
}

/// A cell without spaces, and without what people put around digits to keep them text: `'08`, `="08"`.
pub fn trim(cell: &str) -> &str {
    let is_space = spaces_of(cell);
    let cell = cell.trim_matches(is_space);
    let cell = cell.strip_prefix('=').filter(|rest| rest.starts_with('"')).unwrap_or(cell);
    cell.trim_matches(|symbol| is_space(symbol) || matches!(symbol, '"' | '\''))
}
