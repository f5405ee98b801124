//! The plugin and `emerg-check`, through a real tshark.

mod brevity;
mod cells;
mod check;
mod docs;
mod encode;
mod files;
mod filters;
mod fixtures;
mod folder;
mod gaps;
mod hostile;
mod install;
mod invisible;
mod keys;
mod labs;
mod masking;
mod outcomes;
mod passes;
mod pastes;
mod plain;
mod plan;
mod prefilter;
mod presentation;
mod promises;
mod proof;
mod reports;
mod rrc;
mod safety;
mod statistics;
#[path = "../support/mod.rs"]
mod support;
mod verdict;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use support::{Capture, Tshark};

/// The rows of `tshark -G fields` for our protocol.
static FIELDS: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| {
    let mut rows = Tshark::new().glossary("fields");
    rows.retain(|row| row[0] == "F" && row[4] == "emerg");
    rows
});

/// Holds `capture` to its `expect` lines: in one pass, in two, and in a filter, for which
/// Wireshark builds only the items that the filter names.
fn verify(tshark: &Tshark, capture: &Capture, name: &str) {
    let expectations = capture.frames.iter().flat_map(|frame| &frame.expected);
    let fields: BTreeSet<_> = expectations.map(|(field, _)| format!("emerg.{field}")).collect();
    let fields = Vec::from_iter(fields);
    assert!(!fields.is_empty(), "{name} expects nothing");

    let filter = (1..).zip(&capture.frames).map(|(number, frame)| {
        let terms =
            frame.expected.iter().map(|(field, values)| term(&format!("emerg.{field}"), values));
        format!("(frame.number == {number}{})", terms.collect::<String>())
    });
    let filter = filter.collect::<Vec<_>>().join(" || ");

    for passes in [&[][..], &["-2"]] {
        let shown = tshark.fields(capture, &fields, passes);
        assert_eq!(shown.len(), capture.frames.len());
        for (number, (frame, shown)) in (1..).zip(capture.frames.iter().zip(shown)) {
            for (field, values) in &frame.expected {
                assert_eq!(
                    &shown[&format!("emerg.{field}")],
                    values,
                    "{name} {passes:?}, frame {number}: {field}"
                );
            }
        }
        let matching = tshark.run(capture, &[passes, &["-Y", &filter]].concat());
        assert_eq!(
            matching.lines().count(),
            capture.frames.len(),
            "{name} {passes:?}, filtered:\n{matching}"
        );
    }
}

fn term(field: &str, values: &[String]) -> String {
    let kind = &FIELDS.iter().find(|row| row[2] == field).expect("the field exists")[3];
    let each = values.iter().map(|value| match kind.as_str() {
        "FT_NONE" => String::new(),
        "FT_STRING" => format!(" && {field} == \"{value}\""),
        _ => format!(" && {field} == {value}"),
    });
    match values.len() {
        0 => format!(" && !{field}"),
        count => format!(" && count({field}) == {count}{}", each.collect::<String>()),
    }
}
