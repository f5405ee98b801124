//! Office Open XML's spreadsheets (ECMA-376 part 1, 18.2 to 18.4 and 18.8).

use foldhash::HashMap;
use zeroize::Zeroizing;

use super::{Archive, DAMAGED, NO_VALUE, Outcome, Sheets, Xml, attribute, walk};

/// Stands in a cell that is not read. It has no digits, since the cell may hold a key.
const OTHER_FORMAT: &str = "(a number that is not shown plainly)";

/// What the sheets refer to.
#[derive(Default)]
struct Shared {
    /// All strings in one. For each, where it ends and whether any of it is struck through.
    strings: Zeroizing<String>,
    ends: Vec<(u32, bool)>,
    /// For each cell style, its number format and whether its font is struck through.
    styles: Vec<(Option<Plain>, bool)>,
}

/// A number format that shows only the number.
#[derive(Clone, Copy)]
struct Plain {
    /// The digits that it fills a number up to.
    width: usize,
    /// Whether zero has a format of its own.
    differs_for_zero: bool,
}

const GENERAL: Plain = Plain { width: 1, differs_for_zero: false };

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
            let is_hidden = attribute(tag, "state").is_some_and(|state| state != "visible");
            let path = attribute(tag, "id").and_then(|id| paths.remove(&id));
            listed.extend(
                attribute(tag, "name").zip(path).map(|(name, path)| (name, is_hidden, path)),
            );
        }
        Ok(())
    })?;
    listed.into_iter().try_for_each(|(name, is_hidden, path)| {
        sheets.begin(name, is_hidden)?;
        shared.read_sheet(&archive.part(&path)?.ok_or(DAMAGED)?, sheets)
    })
}

/// The text of a string item or of a value. A phonetic run is no part of it.
#[derive(Default)]
struct Text {
    is_within: bool,
    is_phonetic: bool,
    /// Whether a run has been struck through since this was last taken.
    is_struck: bool,
}

fn is_strike(xml: &Xml<'_>) -> bool {
    matches!(xml, Xml::Start("strike", tag) if !matches!(attribute(tag, "val").as_deref(), Some("0" | "false")))
}

impl Text {
    fn follow(&mut self, xml: &Xml<'_>, out: &mut String) {
        self.is_struck |= is_strike(xml);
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
            if let Xml::End("si") = xml {
                self.ends.push((self.strings.len() as u32, std::mem::take(&mut text.is_struck)));
            }
            Ok(())
        })
    }

    fn read_styles(&mut self, xml: &str) -> Outcome<()> {
        let (mut formats, mut list, mut struck_fonts) =
            (HashMap::default(), String::new(), Vec::new());
        walk(xml, |xml| {
            match xml {
                Xml::Start(
                    name @ ("numFmts" | "fonts" | "cellXfs" | "cellStyleXfs" | "dxfs"),
                    _,
                ) => list = name.into(),
                Xml::Start("font", _) if list == "fonts" => struck_fonts.push(false),
                _ if list == "fonts" && is_strike(&xml) => {
                    struck_fonts.last_mut().into_iter().for_each(|font| *font = true)
                }
                Xml::Start("numFmt", tag) if list == "numFmts" => {
                    formats.insert(
                        attribute(tag, "numFmtId"),
                        attribute(tag, "formatCode").and_then(|code| plain(&code)),
                    );
                }
                Xml::Start("xf", tag) if list == "cellXfs" => {
                    let id = attribute(tag, "numFmtId");
                    // ECMA-376 18.8.30: General, the plain and the padded formats, the scientific one, and text.
                    let is_plain = matches!(
                        id.as_deref(),
                        None | Some(
                            "0" | "1" | "2" | "3" | "4" | "11" | "37" | "38" | "39" | "40" | "49"
                        )
                    );
                    let font = attribute(tag, "fontId")
                        .and_then(|index| struck_fonts.get(index.parse::<usize>().ok()?));
                    self.styles.push((
                        formats.get(&id).copied().unwrap_or(is_plain.then_some(GENERAL)),
                        font == Some(&true),
                    ));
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
        let mut has_value = false;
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
                    (kind, is_formula, has_value) = (attribute(tag, "t"), false, false);
                    value.clear();
                }
                Xml::Start("f", _) => is_formula = true,
                Xml::Start("v", _) => has_value = true,
                Xml::End("c") => {
                    let place = row.checked_sub(1).zip(column.checked_sub(1)).ok_or(DAMAGED)?;
                    let is_struck = std::mem::take(&mut text.is_struck)
                        || self.styles.get(style).is_some_and(|style| style.1);
                    let mut put = |text: &str, has_struck_run| {
                        sheets.put(place, text, is_struck || has_struck_run)
                    };
                    match kind.as_deref() {
                        // A formula may well have stored the empty text.
                        Some("str") if has_value => put(&value, false),
                        _ if value.is_empty() => put(if is_formula { NO_VALUE } else { "" }, false),
                        Some("s") => self
                            .string(&value)
                            .ok_or(DAMAGED)
                            .and_then(|(text, is_struck)| put(text, is_struck)),
                        Some("b") => put(if *value == "0" { "FALSE" } else { "TRUE" }, false),
                        None | Some("n") => {
                            put(self.shown(&value, style).as_deref().unwrap_or(OTHER_FORMAT), false)
                        }
                        Some(_) => put(&value, false),
                    }?
                }
                Xml::Start("mergeCell", tag) => {
                    let range = attribute(tag, "ref").unwrap_or_default();
                    if let Some((Some(first), Some(last))) =
                        range.split_once(':').map(|(first, last)| (place_of(first), place_of(last)))
                    {
                        sheets.merge(first, last.0)?;
                    }
                }
                Xml::Start(..) | Xml::Text(_) | Xml::End(_) => {}
            }
            Ok(())
        })
    }

    fn string(&self, index: &str) -> Option<(&str, bool)> {
        let index: usize = index.trim().parse().ok()?;
        let &(end, is_struck) = self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before].0);
        Some((self.strings.get(start as usize..end as usize)?, is_struck))
    }

    /// A whole number with the zeros that it is shown with. Beyond 15 digits, a spreadsheet has rounded it.
    fn shown(&self, value: &str, style: usize) -> Option<String> {
        let Plain { width, differs_for_zero } =
            self.styles.get(style).map_or((style == 0).then_some(GENERAL), |style| style.0)?;
        let number = value
            .trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.fract() == 0.0 && (0.0..1e15).contains(number))?;
        (number != 0.0 || !differs_for_zero).then(|| format!("{:0width$}", number as u64))
    }
}

/// Reads a format such as `000`, `#,##0.00` or `0_);[Red]\(0\)` (ECMA-376 18.8.31). Its first section is
/// the one for positive numbers.
fn plain(code: &str) -> Option<Plain> {
    const WIDEST: usize = 100;
    let (mut symbols, mut format) = (code.split(';').next()?.chars(), String::new());
    while let Some(symbol) = symbols.next() {
        match symbol {
            // Padding as wide as the next character, or up to the cell's width.
            '_' | '*' => _ = symbols.next(),
            '\\' if symbols.as_str().starts_with(' ') => {}
            ' ' => {}
            _ => format.push(symbol),
        }
    }
    if format.eq_ignore_ascii_case("general") || format == "@" {
        return Some(GENERAL);
    }
    let whole = format
        .split('.')
        .next()
        .filter(|_| format.chars().all(|symbol| "0#,.".contains(symbol)))?;
    // A comma at the end divides by a thousand.
    let width = whole.trim_start_matches(['#', ',']).matches(['0', '#']).count().max(1);
    (!whole.ends_with(',') && !format.ends_with(',') && width <= WIDEST)
        .then_some(Plain { width, differs_for_zero: code.split(';').count() > 2 })
}

/// The row and the column of `AB7`, counted from 0.
fn place_of(name: &str) -> Option<(usize, usize)> {
    let row: usize = name.trim_start_matches(char::is_alphabetic).parse().ok()?;
    row.checked_sub(1).zip(column_of(name).checked_sub(1))
}

/// 28 for `AB7`.
fn column_of(name: &str) -> usize {
    let letters = name.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |column, letter| column * 26 + usize::from(letter - b'A') + 1)
}
