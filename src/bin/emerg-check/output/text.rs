//! The report for people.

use std::io::{self, Write};

use emergency_numbers::report::Escaped;

use crate::model::Report;

/// How a terminal shows it. The default is for a file.
#[derive(Clone, Copy, Default)]
pub struct Style {
    pub columns: Option<usize>,
    pub has_colour: bool,
}

/// So many of the plan's unseen rows are named.
const MAX_ROWS: usize = 30;
const GREEN: &str = "1;32";
const YELLOW: &str = "1;33";
/// The words that begin a line, with their ANSI colours.
const COLOURS: [(&str, &str); 7] = [
    ("PASSED:", GREEN),
    ("FAILED:", "1;31"),
    ("COULD NOT CHECK:", YELLOW),
    ("error ", "1;31"),
    ("warning ", YELLOW),
    ("note ", "36"),
    ("gap ", "33"),
];

pub fn write(out: &mut impl Write, report: &Report<'_>, style: Style) -> io::Result<()> {
    let verdict = format!("{}: {}", report.verdict(), report.totals());
    let overview =
        report.overview.iter().map(|(title, text)| format!("{:<6} {text}", format!("{title}:")));
    let paragraphs = [
        overview.chain(report.advice.map(Into::into)).collect(),
        report.total.records.lines(),
        report.total.records.story_lines(),
        report.total.network_lines(),
        report.total.phone_lines(),
        report.total.findings.iter().map(ToString::to_string).collect(),
        [report.total.gap_lines(), report.unseen.clone(), report.unseen_row_lines(MAX_ROWS)]
            .concat(),
        report.notes.to_vec(),
        report.provenance(),
        report.failed_captures(),
        vec![verdict],
    ];
    for (index, lines) in paragraphs.iter().filter(|lines| !lines.is_empty()).enumerate() {
        out.write_all(if index == 0 { b"" } else { b"\n" })?;
        for line in lines {
            let line = wrapped(&Escaped(line).to_string(), style.columns.unwrap_or(usize::MAX));
            match COLOURS.iter().find(|(word, _)| style.has_colour && line.starts_with(word)) {
                Some(&(word, colour)) => {
                    let colour =
                        if colour == GREEN && report.has_reservations() { YELLOW } else { colour };
                    writeln!(out, "\x1b[{colour}m{word}\x1b[0m{}", &line[word.len()..])?
                }
                None => writeln!(out, "{line}")?,
            }
        }
    }
    Ok(())
}

/// Broken between words, with the further lines indented.
fn wrapped(line: &str, columns: usize) -> String {
    let words = line.trim_start_matches(' ');
    let indent = &line[..line.len() - words.len()];
    let further = format!("{indent}    ");
    let options = textwrap::Options::new(columns)
        .initial_indent(indent)
        .subsequent_indent(&further)
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(words, options)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_line_breaks_between_words() {
        assert_eq!(
            super::wrapped("  one two three four", 10),
            "  one two\n      three\n      four"
        );
    }
}
