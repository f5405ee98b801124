//! OpenDocument's spreadsheets (ODF 1.3 part 3, 9.1). A cell's paragraphs are what it shows.

use zeroize::Zeroizing;

use super::{Outcome, Sheets, Xml, attribute, walk};

pub fn read(content: &str, sheets: &mut Sheets) -> Outcome<()> {
    let (mut row, mut row_repeats, mut column, mut cell_repeats) = (0usize, 1, 0usize, 1);
    // The row's cells, each with its first column and its repeats.
    let mut cells: Vec<(usize, usize, Zeroizing<String>)> = Vec::new();
    let (mut cell, mut stored) = (Zeroizing::new(String::new()), None);
    // How deep we are in paragraphs, and in what is not the cell's own text.
    let (mut in_paragraph, mut in_other) = (0, 0);
    walk(content, |xml| {
        let repeats =
            |tag, name| attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1usize);
        match xml {
            Xml::Start("annotation" | "frame" | "shapes" | "tracked-changes", _) => in_other += 1,
            Xml::End("annotation" | "frame" | "shapes" | "tracked-changes") => in_other -= 1,
            _ if in_other > 0 => {}
            Xml::Start("table", tag) => {
                row = 0;
                sheets.begin(attribute(tag, "name").unwrap_or_default())?;
            }
            Xml::Start("table-row", tag) => {
                (row_repeats, column) = (repeats(tag, "number-rows-repeated"), 0)
            }
            Xml::Start("table-cell" | "covered-table-cell", tag) => {
                cell_repeats = repeats(tag, "number-columns-repeated");
                stored = attribute(tag, "string-value").or_else(|| attribute(tag, "value"));
                cell.clear();
            }
            Xml::Start("p", _) => {
                in_paragraph += 1;
                let separator = (!cell.is_empty()).then_some(' ');
                cell.extend(separator);
            }
            Xml::End("p") => in_paragraph -= 1,
            Xml::Start("s" | "tab" | "line-break", _) => cell.push(' '),
            Xml::Text(text) if in_paragraph > 0 => cell.push_str(text),
            Xml::End("table-cell" | "covered-table-cell") => {
                // Programs that write a workbook may leave out what a number shows.
                let text = if cell.is_empty() {
                    stored.take().unwrap_or_default().into()
                } else {
                    std::mem::take(&mut cell)
                };
                if !text.is_empty() && cell_repeats > 0 {
                    cells.push((column, cell_repeats, text));
                }
                column = column.saturating_add(cell_repeats);
            }
            Xml::End("table-row") => {
                for repeat in (0..row_repeats).take_while(|_| !cells.is_empty()) {
                    for (first, count, text) in &cells {
                        (0..*count).try_for_each(|next| {
                            sheets
                                .put((row.saturating_add(repeat), first.saturating_add(next)), text)
                        })?;
                    }
                }
                cells.clear();
                row = row.saturating_add(row_repeats);
            }
            Xml::Start(..) | Xml::Text(_) | Xml::End(_) => {}
        }
        Ok(())
    })
}
