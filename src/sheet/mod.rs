//! Tables as people and spreadsheets save them. Plans and key files are both read through this.
#![forbid(unsafe_code)]

mod error;
mod table;
mod text;
mod workbook;

pub use error::SheetError;
pub use table::{DELIMITERS, Form, Row, cells};
pub use text::{MAX_FILE_SIZE, parse, read_file, read_file_or_pipe};

/// Without spaces, and without what people put around digits to keep them text: `'08`, `="08"`.
pub fn trim(cell: &str) -> &str {
    let space = |symbol: char| symbol.is_whitespace() || matches!(symbol, '\u{feff}' | '\u{200b}');
    let cell = cell.trim_matches(space);
    let cell = cell.strip_prefix('=').filter(|rest| rest.starts_with('"')).unwrap_or(cell);
    cell.trim_matches(|symbol| space(symbol) || matches!(symbol, '"' | '\''))
}
