//! An accept and its lists.

use super::faults::Faults;
use super::words::{Maybe, NumberCount, NumberList, WithCountry};
use super::{F, TITLE, add_finding, entry, holdings, left_out};
use crate::analysis::{Accepted, ExpertItem, FactValue, View, layout_name};
use crate::codec::list::{Layout, List, Validity};
use crate::codec::{Accept, Digits, Plmn, Span, Spanned};
use crate::epan::Node;
use crate::report::{Fact, Flag};
use crate::ue::MAX_ENTRIES;

pub fn draw(root: Node<'_>, view: &View<'_>, accept: &Accept<'_>, verdict: &Accepted) -> Faults {
    let (octets, settings, mut faults) = (view.message.octets, view.settings, Faults::default());
    faults.is_discarded = verdict.is_discarded(accept);
    if root.is_in_tree() {
        draw_header(root, accept, verdict);
    }
    for list in &accept.lists {
        let findings = verdict.list_findings(accept, list, settings);
        faults.count(&findings);
        faults.has_ignored_list |= list.is_ignored();
        match root.is_in_tree() {
            true => draw_list(root, octets, (list, faults.is_discarded), findings),
            false => findings.iter().for_each(|each| add_finding(root, each)),
        }
    }
    left_out(root, accept.lists_left_out, "repeated lists");
    let findings = verdict.message_findings(accept, settings);
    faults.count(&findings);
    findings.iter().for_each(|each| add_finding(root, each));
    if !root.is_in_tree() {
        return faults;
    }
    draw_status(root, accept, verdict);
    if let Some(held) = &verdict.stored {
        holdings::draw(root, held, view.verdict.ue, settings);
    }
    if root.is_visible() {
        let (title, plmn) =
            (accept.kind.title(), Maybe(", ", named_plmn(accept, verdict).map(|plmn| plmn.value)));
        let numbers =
            if accept.lists.is_empty() { "no list".into() } else { numbers(accept).to_string() };
        root.label(format_args!("{TITLE}, {title}{plmn}: {numbers}{faults}"));
    }
    faults
}

/// Appends the numbers to the Info column.
pub fn inform(root: Node<'_>, accept: &Accept<'_>, faults: Faults) {
    if !accept.lists.is_empty() || !faults.is_empty() {
        root.append_info(numbers(accept).info(faults));
    }
}

fn numbers<'a>(accept: &'a Accept<'_>) -> NumberList<impl Iterator<Item = Digits<'a>> + Clone> {
    let entries = accept.lists.iter().flat_map(|list| &list.entries);
    NumberList(entries.filter_map(|entry| Some(entry.number?.value)))
}

fn draw_header(root: Node<'_>, accept: &Accept<'_>, verdict: &Accepted) {
    root.text(F::Message, 0..accept.kind.header().len(), accept.kind.name());
    match (named_plmn(accept, verdict), verdict.network.map(|network| network.plmn)) {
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
    if let Some(nid) = accept.nid {
        root.text(F::Nid, nid.span.range(), nid.value);
    }
}

/// What the accept says beside its lists, and how it was verified.
fn draw_status(root: Node<'_>, accept: &Accept<'_>, verdict: &Accepted) {
    for &fact in Fact::ALL.iter().filter(|&&fact| root.wants(F::from(fact))) {
        for FactValue { name, meaning, span } in verdict.values_of(fact, accept) {
            let item = match fact {
                Fact::ImsVoice | Fact::CsAttached => {
                    root.number(F::from(fact), span.range(), name == Flag(true).name())
                }
                Fact::Support | Fact::Route => root.text(F::from(fact), span.range(), name),
            };
            item.label(format_args!("{}: {name} ({meaning})", fact.title()));
        }
    }
    if let Some(op_swap) = verdict.op_swap {
        root.text(F::KeyNote, 0..0, op_swap);
    }
    if verdict.verified {
        root.plain(F::Verified, 0..0);
    }
}

/// The registered PLMN, where the message names it: alone, or as one of its TAIs.
fn named_plmn(accept: &Accept<'_>, verdict: &Accepted) -> Option<Spanned<Plmn>> {
    let is_registered =
        |tai: &Spanned<Plmn>| verdict.network.is_some_and(|network| network.plmn == tai.value);
    accept.plmn.or_else(|| accept.tais?.plmns().find(is_registered))
}

fn draw_list(
    parent: Node<'_>,
    octets: &[u8],
    (list, discarded): (&List<'_>, bool),
    mut findings: Vec<ExpertItem>,
) {
    let node = draw_list_header(parent, octets, list, discarded);
    let read = list.entries_read().len();
    for (index, each) in list.entries.iter().take(MAX_ENTRIES).enumerate() {
        let item = entry::draw(node, octets, each);
        if let Some(listed) = (index >= read).then(|| each.listed()).flatten() {
            item.label(format_args!("{}: beyond the 48 octets that a UE reads", listed.number));
        }
        if !findings.is_empty() {
            let within = |finding: &mut ExpertItem| each.span.contains(finding.span);
            findings.extract_if(.., within).for_each(|each| add_finding(item, &each));
        }
    }
    left_out(node, list.entries.len().saturating_sub(MAX_ENTRIES), "entries");
    if list.layout == Layout::DraftCseu {
        draw_country(node, list);
    }
    findings.iter().for_each(|each| add_finding(node, each));
    if !list.findings.is_empty() {
        suggest_layout(node, list);
    }
}

/// The list's own line, and what precedes its entries.
fn draw_list_header<'c>(
    parent: Node<'c>,
    octets: &[u8],
    list: &List<'_>,
    discarded: bool,
) -> Node<'c> {
    let node = parent.text(F::List, list.span.range(), list.layout.name());
    if node.is_visible() {
        let count = NumberCount(list.entries.iter().filter(|entry| entry.number.is_some()).count());
        let ignored = if discarded || list.is_ignored() { ", ignored by the UE" } else { "" };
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
