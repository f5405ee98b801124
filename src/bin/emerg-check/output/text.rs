//! The report for people.

use std::io::{self, Write};

use emergency_numbers::report::Escaped;

use crate::model::Report;

pub fn write(out: &mut impl Write, report: &Report<'_>) -> io::Result<()> {
    let verdict = format!("{}: {}", report.verdict(), report.totals());
    let paragraphs = [
        report.total.network_lines(),
        report.total.phone_lines(),
        report.total.story_lines(),
        report.total.findings.iter().map(ToString::to_string).collect(),
        [&report.total.gap_lines(), &report.unseen[..], report.notes, &[verdict]].concat(),
    ];
    for (index, lines) in paragraphs.iter().filter(|lines| !lines.is_empty()).enumerate() {
        out.write_all(if index == 0 { b"" } else { b"\n" })?;
        lines.iter().try_for_each(|line| writeln!(out, "{}", Escaped(line)))?;
    }
    Ok(())
}
