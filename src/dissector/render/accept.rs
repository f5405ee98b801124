//! An accept and its lists.

use super::words::{Count, Maybe, Summary, WithCountry};
use super::{F, TITLE, entry, holdings, left_out, remark};
use crate::codec::list::{Layout, List, Validity};
use crate::codec::{Accept, Severity, Span};
use crate::dissector::preferences::{Settings, layout_name};
use crate::dissector::verdict::Accepted;
use crate::dissector::view::Remark;
use crate::epan::{Canvas, Node};
use crate::ue::MAX_ENTRIES;

pub fn draw(
    canvas: &Canvas<'_>,
    octets: &[u8],
    accept: &Accept<'_>,
    verdict: &Accepted,
    settings: &Settings,
) {
    let entries = accept.lists.iter().flat_map(|list| &list.entries);
    let numbers = Summary(entries.filter_map(|entry| Some(entry.number?.value)));
    let root = canvas.root();
    if !accept.lists.is_empty() {
        let faulty = |list: &List<'_>| list.findings.worst() > Some(Severity::Note);
        canvas.append_info(numbers.info(accept.lists.iter().any(faulty)));
    }
    if root.is_visible() {
        let (title, plmn) = (accept.kind.title(), Maybe(", ", accept.plmn.map(|plmn| plmn.value)));
        let numbers = if accept.lists.is_empty() { "no list".into() } else { numbers.to_string() };
        root.label(format_args!("{TITLE}, {title}{plmn}: {numbers}"));
    }
    if root.wants_any(F::Message, F::AssumedPlmn) {
        draw_header(root, accept, verdict);
    }
    for list in &accept.lists {
        draw_list(root, octets, list, verdict.list_remarks(list, settings));
    }
    left_out(root, accept.lists_left_out, "repeated lists");
    verdict.message_remarks(accept, settings).iter().for_each(|each| remark(root, each));
    if let Some(held) = &verdict.holdings {
        holdings::draw(root, held, settings);
    }
}

fn draw_header(root: Node<'_>, accept: &Accept<'_>, verdict: &Accepted) {
    root.text(F::Message, 0..accept.kind.header().len(), accept.kind.name());
    match (accept.plmn, verdict.plmn) {
        (Some(plmn), _) => {
            let item = root.text(F::Plmn, plmn.span.range(), plmn.value);
            item.label(format_args!("PLMN: {}", WithCountry(plmn.value)));
        }
        (None, Some(plmn)) => {
            let item = root.text(F::AssumedPlmn, 0..0, plmn);
            item.label(format_args!("PLMN of the UE's last accept: {}", WithCountry(plmn)));
        }
        (None, None) => {}
    }
}

fn draw_list(parent: Node<'_>, octets: &[u8], list: &List<'_>, mut remarks: Vec<Remark<'_>>) {
    let node = match parent.wants_any(F::List, F::Spare) {
        true => draw_list_header(parent, octets, list),
        false => parent,
    };
    for each in list.entries.iter().take(MAX_ENTRIES) {
        let item = entry::draw(node, octets, each);
        if !remarks.is_empty() {
            let within = |remark: &mut Remark<'_>| each.span.contains(remark.span);
            remarks.extract_if(.., within).for_each(|each| remark(item, &each));
        }
    }
    left_out(node, list.entries.len().saturating_sub(MAX_ENTRIES), "entries");
    if list.layout == Layout::DraftCseu {
        draw_country(node, list);
    }
    remarks.iter().for_each(|each| remark(node, each));
    if !list.findings.is_empty() {
        suggest_layout(node, list);
    }
}

/// The list's own line, and what precedes its entries.
fn draw_list_header<'c>(parent: Node<'c>, octets: &[u8], list: &List<'_>) -> Node<'c> {
    let node = parent.text(F::List, list.span.range(), list.layout.name());
    if node.is_visible() {
        let count = Count(list.entries.iter().filter(|entry| entry.number.is_some()).count());
        let ignored = if list.is_ignored() { ", ignored by the UE" } else { "" };
        node.label(format_args!("{}: {count}{ignored}", title(list.layout)));
    }
    let iei = Span::octet(list.span.start());
    node.number(F::Iei, iei.range(), octets[iei.start()]);
    node.number(F::ListLength, list.length.span.range(), list.length.value as u32);
    if let Some(validity) = list.validity {
        let meaning = match validity.value {
            Validity::Country => "in the sender's country",
            Validity::Plmn => "in the sending PLMN only",
        };
        entry::spare(node, validity.span.range(), octets[validity.span.start()] & 0xfe);
        let name = validity.value.name();
        let item = node.text(F::Validity, validity.span.range(), name);
        item.label(format_args!("Validity: {name} (valid {meaning})"));
    }
    if list.layout == Layout::CountrySpecific {
        draw_country(node, list);
    }
    node
}

fn draw_country(node: Node<'_>, list: &List<'_>) {
    if let Some(country) = list.country {
        node.text(F::Country, country.span.range(), country.value);
    }
}

fn title(layout: Layout) -> &'static str {
    match layout {
        Layout::Local => "Emergency number list",
        Layout::Extended => "Extended emergency number list",
        Layout::DraftCseu => "Extended emergency number list (draft with CSEU)",
        Layout::DraftPlain => "Extended emergency number list (draft without EENLV)",
        Layout::CountrySpecific => "List for country-specific URNs (draft)",
    }
}

fn suggest_layout(node: Node<'_>, list: &List<'_>) {
    let Some(layout) = list.suggested_layout() else { return };
    let (name, at) = (layout_name(layout).unwrap_or_default(), list.contents.span.range());
    let item = match layout {
        Layout::Extended => node.plain(F::FitsPublished, at),
        _ => node.text(F::SuggestedLayout, at, name),
    };
    item.label(format_args!(
        "Suggested layout: {name} (the list is clean with emerg.extended_layout:{name})"
    ));
}
