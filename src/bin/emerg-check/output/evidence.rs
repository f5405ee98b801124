//! What a report was made from, in words.

use emergency_numbers::report::Phrase;

use crate::printer::Printer;
use crate::run::{Capture, Run};
use crate::words::counted;

pub fn wireshark(run: &Run) -> Option<&str> {
    run.all_captures().find_map(|capture| capture.contents.wireshark.as_deref())
}

/// How many frames were not dissected, because they cannot matter.
pub fn skipped(run: &Run) -> u64 {
    run.all_captures().map(|capture| capture.contents.skipped).sum()
}

/// `emerg-check 0.4.0 with Wireshark 4.0.17; --strict --fail-on error`.
pub fn made_by(printer: &Printer<'_>) -> String {
    let wireshark = wireshark(printer.run)
        .map_or(String::new(), |version| format!(" with Wireshark {version}"));
    let options = printer.phrase(&Phrase::join(printer.run.options.iter().cloned(), " "));
    format!("emerg-check {}{wireshark}; {options}", env!("CARGO_PKG_VERSION"))
}

/// A capture's counts, period and digest, as far as they are known.
pub fn of_capture(Capture { summary, contents, sha256, .. }: &Capture) -> String {
    let parts = [
        Some(format!("{} examined", counted(summary.accepts, "accept"))),
        (summary.deciphered > 0)
            .then(|| format!("{} deciphered", counted(summary.deciphered, "message"))),
        contents.period.map(|(start, end)| format!("{start} to {end}")),
        sha256.as_ref().map(|sum| format!("SHA-256 {sum}")),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(", ")
}

pub fn lines(printer: &Printer<'_>) -> Vec<String> {
    let run = printer.run;
    let mut lines = vec![format!("Made by {}", made_by(printer))];
    if let Some((name, sum)) = run.plan_name.as_ref().zip(run.plan_sha256.as_ref()) {
        lines.push(format!("  {}: SHA-256 {sum}", printer.mask.path(name)));
    }
    let captures = run.captures.iter().enumerate();
    lines.extend(
        captures.map(|(index, capture)| {
            format!("  {}: {}", printer.capture(index), of_capture(capture))
        }),
    );
    if let skipped @ 1.. = skipped(run) {
        lines.push(format!("  {} of other traffic skipped", counted(skipped, "frame")));
    }
    lines
}
