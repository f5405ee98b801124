//! For a filter Wireshark builds only the items that it names, and we draw only those.

use std::collections::{BTreeMap, BTreeSet};

use crate::FIELDS;
use crate::passes::sharkd;
use crate::support::{Capture, Tshark, in_parallel};
use serde_json::json;

/// A list with more entries than a UE keeps, and an accept after which it is still held.
fn oversized_and_kept() -> Capture {
    let entries = "[11f2] 00 ".repeat(emergency_numbers::ue::MAX_ENTRIES + 1);
    let accept = "frame gsmtap lte-nas\n 07 49 00 54 [00 62f210 0001]";
    Capture::parse(&format!("{accept} 7a {{ 00 {entries} }}\n{accept}"))
}

/// The frames in which the whole tree has each field of ours.
fn in_the_whole_tree(tshark: &Tshark, capture: &Capture) -> BTreeMap<String, BTreeSet<u64>> {
    let mut frames = BTreeMap::<_, BTreeSet<_>>::new();
    for (number, packet) in (0..).zip(tshark.run(capture, &["-2", "-T", "pdml"]).split("<packet>"))
    {
        for rest in packet.split("<field name=\"emerg.").skip(1) {
            let name = format!("emerg.{}", rest.split('"').next().unwrap());
            frames.entry(name).or_default().insert(number);
        }
    }
    frames
}

/// Gives the fields that the capture has.
fn filter_on_each_field(name: &str, capture: &Capture) -> Vec<String> {
    let tshark = Tshark::new();
    let shown = in_the_whole_tree(&tshark, capture);
    let preferences = capture.preferences.iter().filter_map(|each| each.split_once(':'));
    let mut requests = Vec::from_iter(
        preferences.map(|(name, value)| ("setconf", json!({"name": name, "value": value}))),
    );
    requests.push(("load", json!({"file": tshark.put("a.pcap", &capture.pcap())})));
    let first = requests.len();
    requests.extend(FIELDS.iter().map(|row| ("frames", json!({"filter": row[2]}))));
    for (row, found) in FIELDS.iter().zip(&sharkd(&tshark, &requests)[first..]) {
        let found = found.as_array().unwrap().iter().map(|frame| frame["num"].as_u64().unwrap());
        let expected = shown.get(&row[2]).cloned().unwrap_or_default();
        assert_eq!(BTreeSet::from_iter(found), expected, "{name}: {}", row[2]);
    }
    shown.into_keys().collect()
}

#[test]
fn a_filter_on_each_field_finds_the_frames_whose_tree_has_it() {
    let mut captures =
        Vec::from_iter(Capture::names().into_iter().map(|name| (Capture::named(&name), name)));
    captures.push((oversized_and_kept(), "oversized".into()));
    let seen = in_parallel(&captures, |(capture, name)| filter_on_each_field(name, capture));
    let seen = BTreeSet::from_iter(seen.into_iter().flatten());
    assert!(seen.contains("emerg.left_out") && seen.len() > FIELDS.len() * 3 / 4, "{seen:?}");
}

#[test]
fn a_kept_oversized_list_is_found_by_what_it_leaves_out() {
    let found = Tshark::new().run(&oversized_and_kept(), &["-Y", "emerg.left_out"]);
    assert_eq!(found.lines().count(), 2);
}
