//! Office Open XML's spreadsheets (ECMA-376 part 1, 18.2 to 18.4 and 18.8).

use foldhash::HashMap;
use zeroize::Zeroizing;

use super::{Archive, DAMAGED, Outcome, Sheets, Xml, attribute, walk};

/// These stand in a cell that is not read. In a column that counts, they are refused like any other
/// wrong text. They have no digits, since the cell may hold a key.
const OTHER_FORMAT: &str = "(a number that is not shown plainly)";
const NO_VALUE: &str = "(a formula without a stored value)";

/// What the sheets refer to.
#[derive(Default)]
struct Shared {
    /// All strings in one, and where each ends.
    strings: Zeroizing<String>,
    ends: Vec<u32>,
    /// For each cell style, the digits that it fills a number up to; `None` if it shows other text.
    widths: Vec<Option<usize>>,
}

pub fn read(archive: &mut Archive<'_>, sheets: &mut Sheets) -> Outcome<()> {
    let (mut paths, mut listed, mut shared) = (HashMap::default(), Vec::new(), Shared::default());
    let mut parts = Vec::new();
    walk(&archive.part("xl/_rels/workbook.xml.rels")?.ok_or(DAMAGED)?, |xml| {
        if let Xml::Start("Relationship", tag) = xml {
            let [id, kind, target] =
                ["Id", "Type", "Target"].map(|name| attribute(tag, name).unwrap_or_default());
            let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), Into::into);
            match kind.rsplit('/').next() {
                Some("worksheet") => _ = paths.insert(id, path),
                Some("sharedStrings") => {
                    parts.push((Shared::read_strings as fn(&mut Shared, &str) -> _, path))
                }
                Some("styles") => parts.push((Shared::read_styles, path)),
                _ => {}
            }
        }
        Ok(())
    })?;
    for (read, path) in parts {
        read(&mut shared, &archive.part(&path)?.ok_or(DAMAGED)?)?;
    }
    walk(&archive.part("xl/workbook.xml")?.ok_or(DAMAGED)?, |xml| {
        if let Xml::Start("sheet", tag) = xml {
            listed.extend(
                attribute(tag, "name").zip(attribute(tag, "id").and_then(|id| paths.remove(&id))),
            );
        }
        Ok(())
    })?;
    listed.into_iter().try_for_each(|(name, path)| {
        sheets.begin(name)?;
        shared.read_sheet(&archive.part(&path)?.ok_or(DAMAGED)?, sheets)
    })
}

/// The text of a string item or of a value. A phonetic run is no part of it.
#[derive(Default)]
struct Text {
    is_within: bool,
    is_phonetic: bool,
}

impl Text {
    fn follow(&mut self, xml: &Xml<'_>, out: &mut String) {
        match *xml {
            Xml::Start("rPh", _) | Xml::End("rPh") => {
                self.is_phonetic = matches!(xml, Xml::Start(..))
            }
            Xml::Start("t" | "v", _) | Xml::End("t" | "v") => {
                self.is_within = matches!(xml, Xml::Start(..))
            }
            Xml::Text(text) if self.is_within && !self.is_phonetic => {
                out.extend(text.split("_x000D_"))
            }
            Xml::Start(..) | Xml::Text(_) | Xml::End(_) => {}
        }
    }
}

impl Shared {
    fn read_strings(&mut self, xml: &str) -> Outcome<()> {
        let mut text = Text::default();
        self.strings.reserve(xml.len());
        walk(xml, |xml| {
            text.follow(&xml, &mut self.strings);
            self.ends.extend(matches!(xml, Xml::End("si")).then_some(self.strings.len() as u32));
            Ok(())
        })
    }

    fn read_styles(&mut self, xml: &str) -> Outcome<()> {
        let (mut formats, mut list) = (HashMap::default(), String::new());
        walk(xml, |xml| {
            match xml {
                Xml::Start(name @ ("numFmts" | "cellXfs" | "cellStyleXfs" | "dxfs"), _) => {
                    list = name.into()
                }
                Xml::Start("numFmt", tag) if list == "numFmts" => {
                    formats.insert(
                        attribute(tag, "numFmtId"),
                        attribute(tag, "formatCode").and_then(|code| width_of(&code)),
                    );
                }
                Xml::Start("xf", tag) if list == "cellXfs" => {
                    let id = attribute(tag, "numFmtId");
                    // ECMA-376 18.8.30: General, the four plain formats, the scientific one, and text.
                    let is_plain = matches!(
                        id.as_deref(),
                        None | Some("0" | "1" | "2" | "3" | "4" | "11" | "49")
                    );
                    self.widths.push(formats.get(&id).copied().unwrap_or(is_plain.then_some(1)));
                }
                Xml::Start(..) | Xml::Text(_) | Xml::End(_) => {}
            }
            Ok(())
        })
    }

    fn read_sheet(&self, xml: &str, sheets: &mut Sheets) -> Outcome<()> {
        let (mut text, mut value) = (Text::default(), Zeroizing::new(String::new()));
        // The row and the column are counted from 1, and a cell need not state them.
        let (mut row, mut column, mut kind, mut style, mut is_formula) =
            (0usize, 0usize, None, 0, false);
        walk(xml, |xml| {
            text.follow(&xml, &mut value);
            match xml {
                Xml::Start("row", tag) => {
                    row = attribute(tag, "r")
                        .and_then(|number| number.parse().ok())
                        .unwrap_or(row.saturating_add(1));
                    column = 0;
                }
                Xml::Start("c", tag) => {
                    column = attribute(tag, "r")
                        .map_or(column.saturating_add(1), |name| column_of(&name));
                    style = attribute(tag, "s").and_then(|index| index.parse().ok()).unwrap_or(0);
                    (kind, is_formula) = (attribute(tag, "t"), false);
                    value.clear();
                }
                Xml::Start("f", _) => is_formula = true,
                Xml::End("c") => {
                    let place = row.checked_sub(1).zip(column.checked_sub(1)).ok_or(DAMAGED)?;
                    match kind.as_deref() {
                        None | Some("n") if value.is_empty() && is_formula => {
                            sheets.put(place, NO_VALUE)
                        }
                        _ if value.is_empty() => Ok(()),
                        Some("s") => sheets.put(place, self.string(&value).ok_or(DAMAGED)?),
                        Some("b") => {
                            sheets.put(place, if *value == "0" { "FALSE" } else { "TRUE" })
                        }
                        None | Some("n") => sheets.put(
                            place,
                            self.shown(&value, style).as_deref().unwrap_or(OTHER_FORMAT),
                        ),
                        Some(_) => sheets.put(place, &value),
                    }?
                }
                Xml::Start(..) | Xml::Text(_) | Xml::End(_) => {}
            }
            Ok(())
        })
    }

    fn string(&self, index: &str) -> Option<&str> {
        let index: usize = index.trim().parse().ok()?;
        let start = index.checked_sub(1).map_or(Some(&0), |before| self.ends.get(before))?;
        self.strings.get(*start as usize..*self.ends.get(index)? as usize)
    }

    /// A whole number with the zeros that it is shown with. Beyond 15 digits, a spreadsheet has rounded it.
    fn shown(&self, value: &str, style: usize) -> Option<String> {
        let width = self.widths.get(style).copied().unwrap_or((style == 0).then_some(1))?;
        let number = value
            .trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.fract() == 0.0 && (0.0..1e15).contains(number))?;
        Some(format!("{:0width$}", number as u64))
    }
}

/// The least digits of a format that shows only the number, such as `000` or `#,##0.00`.
fn width_of(format: &str) -> Option<usize> {
    const WIDEST: usize = 100;
    if format.eq_ignore_ascii_case("general") || format == "@" {
        return Some(1);
    }
    let whole = format
        .split('.')
        .next()
        .filter(|_| format.chars().all(|symbol| "0#,.".contains(symbol)))?;
    // A comma at the end divides by a thousand.
    let width = whole.trim_start_matches(['#', ',']).matches(['0', '#']).count().max(1);
    (!whole.ends_with(',') && !format.ends_with(',') && width <= WIDEST).then_some(width)
}

/// 28 for `AB7`.
fn column_of(name: &str) -> usize {
    let letters = name.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |column, letter| column * 26 + usize::from(letter - b'A') + 1)
}
