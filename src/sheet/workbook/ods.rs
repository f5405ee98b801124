//! OpenDocument's spreadsheets (ODF 1.3 part 3, 9.1). A cell's paragraphs are what it shows.

use foldhash::HashSet;
use quick_xml::events::BytesStart;

use super::{Cell, NO_VALUE, Outcome, Sheets, Xml, attribute, walk};

#[derive(Default)]
struct Reader {
    /// The style that is being defined, and the names of those that hide a sheet or strike text through.
    style: String,
    hiding: HashSet<String>,
    striking: HashSet<String>,
    row: usize,
    row_repeats: usize,
    column: usize,
    cell_repeats: usize,
    /// The row's cells, each with its first column and its repeats.
    cells: Vec<(usize, usize, Cell)>,
    cell: Cell,
    /// The cell's value, for programs that leave out what it shows.
    stored: Option<String>,
    /// The sheet's merged cells, each with its last row.
    merged: Vec<((usize, usize), usize)>,
    /// How deep we are in paragraphs, and in what is not the cell's own text.
    in_paragraph: usize,
    in_other: usize,
}

pub fn read(content: &str, sheets: &mut Sheets) -> Outcome<()> {
    let mut reader = Reader::default();
    walk(content, |xml| reader.follow(xml, sheets))
}

fn count(tag: &BytesStart<'_>, name: &str) -> usize {
    attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1)
}

fn has_style(tag: &BytesStart<'_>, styles: &HashSet<String>) -> bool {
    attribute(tag, "style-name").is_some_and(|name| styles.contains(&name))
}

impl Reader {
    fn follow(&mut self, xml: Xml<'_>, sheets: &mut Sheets) -> Outcome<()> {
        match xml {
            Xml::Start("annotation" | "frame" | "shapes" | "tracked-changes", _) => {
                self.in_other += 1
            }
            Xml::End("annotation" | "frame" | "shapes" | "tracked-changes") => self.in_other -= 1,
            _ if self.in_other > 0 => {}
            Xml::Start("style", tag) => self.style = attribute(tag, "name").unwrap_or_default(),
            Xml::Start("table-properties", tag)
                if attribute(tag, "display").is_some_and(|shown| shown == "false") =>
            {
                self.hiding.insert(self.style.clone());
            }
            Xml::Start("text-properties", tag)
                if attribute(tag, "text-line-through-style").is_some_and(|line| line != "none") =>
            {
                self.striking.insert(self.style.clone());
            }
            Xml::Start("table", tag) => {
                self.row = 0;
                sheets.begin(
                    attribute(tag, "name").unwrap_or_default(),
                    has_style(tag, &self.hiding),
                )?;
            }
            Xml::End("table") => {
                self.merged.drain(..).try_for_each(|(place, last)| sheets.merge(place, last))?
            }
            Xml::Start("table-row", tag) => {
                (self.row_repeats, self.column) = (count(tag, "number-rows-repeated"), 0)
            }
            Xml::Start("table-cell" | "covered-table-cell", tag) => self.begin_cell(tag),
            Xml::Start("p", _) => {
                self.in_paragraph += 1;
                let separator = (!self.cell.text.is_empty()).then_some(' ');
                self.cell.text.extend(separator);
            }
            Xml::End("p") => self.in_paragraph -= 1,
            Xml::Start("span", tag) => self.cell.is_struck |= has_style(tag, &self.striking),
            Xml::Start("s" | "tab" | "line-break", _) => self.cell.text.push(' '),
            Xml::Text(text) if self.in_paragraph > 0 => self.cell.text.push_str(text),
            Xml::End("table-cell" | "covered-table-cell") => self.end_cell(),
            Xml::End("table-row") => self.end_row(sheets)?,
            Xml::Start(..) | Xml::Text(_) | Xml::End(_) => {}
        }
        Ok(())
    }

    fn begin_cell(&mut self, tag: &BytesStart<'_>) {
        let has_no_value =
            attribute(tag, "formula").is_some() && attribute(tag, "value-type").is_none();
        self.cell_repeats = count(tag, "number-columns-repeated");
        self.stored = attribute(tag, "string-value")
            .or_else(|| attribute(tag, "value"))
            .or(has_no_value.then(|| NO_VALUE.into()));
        self.cell = Cell { is_struck: has_style(tag, &self.striking), ..Cell::default() };
        if let rows @ 2.. = count(tag, "number-rows-spanned") {
            self.merged.push(((self.row, self.column), self.row.saturating_add(rows - 1)));
        }
    }

    fn end_cell(&mut self) {
        let mut cell = std::mem::take(&mut self.cell);
        if cell.text.is_empty() {
            cell.text = self.stored.take().unwrap_or_default().into();
        }
        if !cell.text.is_empty() && self.cell_repeats > 0 {
            self.cells.push((self.column, self.cell_repeats, cell));
        }
        self.column = self.column.saturating_add(self.cell_repeats);
    }

    fn end_row(&mut self, sheets: &mut Sheets) -> Outcome<()> {
        for repeat in (0..self.row_repeats).take_while(|_| !self.cells.is_empty()) {
            for (first, count, cell) in &self.cells {
                let row = self.row.saturating_add(repeat);
                (0..*count).try_for_each(|next| {
                    sheets.put((row, first.saturating_add(next)), &cell.text, cell.is_struck)
                })?;
            }
        }
        self.cells.clear();
        self.row = self.row.saturating_add(self.row_repeats);
        Ok(())
    }
}
