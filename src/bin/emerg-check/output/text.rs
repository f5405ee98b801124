//! The report for people.

use std::io::{self, Write};

use emergency_numbers::report::Escaped;

use super::{MASK_HINT, evidence, overview, unchecked};
use crate::printer::Printer;
use crate::topics::calls::story::Stories;
use crate::topics::{cells, findings, networks, rejects};
use crate::verdict::{self, Status};

/// How standard output shows the report. The default is for a file.
#[derive(Clone, Copy, Default)]
pub struct Style {
    pub is_stdout: bool,
    pub columns: Option<usize>,
    pub has_colour: bool,
}

const GREEN: &str = "1;32";
const YELLOW: &str = "1;33";
const RED: &str = "1;31";
/// The words that begin a line, with their ANSI colours.
const COLOURS: [(&str, &str); 8] = [
    ("PASSED:", GREEN),
    ("FAILED:", RED),
    ("COULD NOT CHECK:", YELLOW),
    ("Not checked:", YELLOW),
    ("error:", RED),
    ("error ", RED),
    ("warning ", YELLOW),
    ("note ", "36"),
];

pub fn write(out: &mut impl Write, printer: &Printer<'_>, style: Style) -> io::Result<()> {
    let run = printer.run;
    let mut paragraphs = match run.captures.is_empty() {
        // Standard error has just said why nothing was read.
        true if style.is_stdout => Vec::new(),
        true => vec![unchecked::lines(printer)],
        false => paragraphs(printer),
    };
    paragraphs.retain(|lines| !lines.is_empty());
    let hint = printer.mask.has_hidden().then(|| MASK_HINT.to_owned());
    let verdict = format!("{}: {}", Status::of(run).title(), overview::conclusion(run));
    let ending = hint.into_iter().chain([verdict]);
    match &mut paragraphs[..] {
        [only] => only.extend(ending),
        _ => paragraphs.push(ending.collect()),
    }

    let pass_colour = if verdict::reservations(run).is_empty() { GREEN } else { YELLOW };
    for line in paragraphs.join(&String::new()) {
        let line = wrapped(&Escaped(line).to_string(), style.columns.unwrap_or(usize::MAX));
        match COLOURS.iter().find(|(word, _)| style.has_colour && line.starts_with(word)) {
            Some(&(word, colour)) => {
                let colour = if colour == GREEN { pass_colour } else { colour };
                writeln!(out, "\x1b[{colour}m{word}\x1b[0m{}", &line[word.len()..])?
            }
            None => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}

/// First what needs action, and then the rest.
fn paragraphs(printer: &Printer<'_>) -> Vec<Vec<String>> {
    let (run, total) = (printer.run, &printer.run.total);
    let stories = total.calls.stories();
    let mut rows = total.findings.rows();
    rows.retain(|row| printer.is_verbose || !stories.include(row));
    let (errors, others) =
        rows.into_iter().partition(|row| row.kind.severity() >= run.policy.fail_on);
    let captures = overview::captures_that_did_not_pass(printer).into_iter();
    let notes = run.notes.iter().filter(|note| printer.is_verbose || !note.is_repeated);

    let mut paragraphs = vec![
        captures.flat_map(|(title, items)| titled(&title, items)).collect(),
        findings::lines(errors, printer),
    ];
    paragraphs.extend(story_paragraphs(&stories, true, printer));
    let cells = titled(cells::TITLE, total.cells.lines(printer));
    let (failed_cells, other_cells) = match run.policy.requires_cells && total.cells.failed() > 0 {
        true => (cells, Vec::new()),
        false => (Vec::new(), cells),
    };
    paragraphs.extend([
        failed_cells,
        titled("Not checked", unchecked::lines(printer)),
        [
            networks::lines(total, printer),
            networks::differences_between_captures(printer),
            Vec::from_iter(rejects::line(&total.rejects, printer)),
        ]
        .concat(),
        networks::sim_lines(total, printer),
        other_cells,
        findings::lines(others, printer),
    ]);
    paragraphs.extend(story_paragraphs(&stories, false, printer));
    paragraphs.extend([
        stories.remainder().into_iter().chain(total.calls.lines(printer)).collect(),
        notes
            .map(|note| printer.phrase(&note.text))
            .chain(overview::advice(run).map(String::from))
            .collect(),
    ]);
    if printer.is_verbose {
        let topics =
            overview::topics(run).map(|(title, text)| format!("{:<6} {text}", format!("{title}:")));
        paragraphs.extend([
            total.calls.try_lines(printer),
            topics.into(),
            evidence::lines(printer),
        ]);
    }
    paragraphs
}

fn story_paragraphs(
    stories: &Stories<'_>,
    that_failed: bool,
    printer: &Printer<'_>,
) -> Vec<Vec<String>> {
    stories.of_calls(that_failed).map(|story| story.lines(printer)).collect()
}

fn titled(title: &str, items: Vec<String>) -> Vec<String> {
    let title = items.first().map(|_| format!("{title}:"));
    title.into_iter().chain(items.iter().map(|item| format!("  {item}"))).collect()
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
