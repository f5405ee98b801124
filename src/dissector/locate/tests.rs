//! Every name that we use of Wireshark's, against the registry of the installed tshark.

use std::process::Command;

use super::layers::LAYERS;
use super::markers::{MARKERS, Marker, WIRESHARK_KEY};
use crate::dissector::contents::{DATA, WRAPPERS};
use crate::dissector::preferences::NULL_DECIPHER;

fn glossary(report: &str) -> String {
    let output = Command::new("tshark").args(["-G", report]).output();
    String::from_utf8_lossy(&output.expect("tshark is needed; run `make setup`").stdout).into()
}

#[test]
fn the_host_has_every_protocol_and_field_that_we_name() {
    let registry = glossary("fields");
    let read_fields = Vec::from_iter(crate::dissector::broadcasts::field_names());
    let count = |name| registry.lines().filter(|row| row.split('\t').nth(2) == Some(name)).count();
    let layers = LAYERS.iter().filter(|row| crate::epan::SERIES >= row.1).flat_map(|row| row.2);
    let markers = MARKERS
        .iter()
        .filter(|row| row.0 != Marker::WiresharkDeciphered || crate::epan::SERIES >= (4, 6));
    for &name in layers.chain(markers.map(|row| &row.1)).chain(&WRAPPERS).chain([&DATA]) {
        // Of two fields with one name, only one would be asked for.
        assert_eq!(count(name), 1, "{name}");
    }
    for name in &read_fields {
        assert_ne!(count(name), 0, "{name}");
    }
}

#[test]
fn the_host_has_every_preference_that_we_read() {
    let defaults = glossary("defaultprefs");
    let has = |(protocol, name): (&str, &str)| defaults.contains(&format!("\n#{protocol}.{name}:"));
    assert!(NULL_DECIPHER.into_iter().all(has));
    assert_eq!(has(("nas-eps", WIRESHARK_KEY)), crate::epan::SERIES >= (4, 6));
}
