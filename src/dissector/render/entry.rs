//! An entry of a list, and the parts that EF_ECC shares with it.

use std::ops::Range;

use super::F;
use super::words::{Maybe, digits};
use crate::codec::list::Entry;
use crate::codec::{Category, Digits, Services, Spanned};
use crate::epan::Node;
use crate::report::Escaped;

const BITS: [F; 7] =
    [F::Police, F::Ambulance, F::Fire, F::Marine, F::Mountain, F::ManualEcall, F::AutomaticEcall];

/// Draws the entry, and gives its subtree.
pub fn draw<'c>(parent: Node<'c>, octets: &[u8], entry: &Entry<'_>) -> Node<'c> {
    let (services, length) = (entry.services(), entry.length.span);
    let node = head(parent, entry.span.range(), entry.number, services);
    if entry.cseu.is_some() {
        node.number(F::Cseu, length.range(), octets[length.start()]);
        spare(node, length.range(), octets[length.start()] & 0x40);
    }
    node.number(F::EntryLength, length.range(), entry.length.value);
    if let Some(Spanned { value, span }) = entry.category {
        let bits = category(node, span.range(), value, Category::LIST_MASK);
        spare(bits, span.range(), octets[span.start()] & !Category::LIST_MASK);
    }
    if let Some(number) = &entry.number {
        node.text(F::Number, number.span.range(), digits(number.value));
    }
    if let Some(length) = entry.sub_services_length {
        node.number(F::SubServicesLength, length.span.range(), length.value);
    }
    if let Some(text) = entry.sub_services {
        node.text(F::SubServices, text.span.range(), text.value);
    }
    let origin = entry.sub_services.map(|text| text.span).or(entry.category.map(|c| c.span));
    urn(node, origin.unwrap_or(entry.span).range(), services);
    node
}

/// The line that an entry's parts hang from: `997: Police`.
pub fn head<'c>(
    parent: Node<'c>,
    at: Range<usize>,
    number: Option<Spanned<Digits<'_>>>,
    services: Option<Services<'_>>,
) -> Node<'c> {
    let number = number.map(|number| number.value);
    let Some((number, services)) = number.zip(services) else {
        return parent
            .plain(F::BrokenEntry, at)
            .label(format_args!("Incomplete entry{}", Maybe(": ", number)));
    };
    let node = parent.text(F::Entry, at, format_args!("{number}={services}"));
    match services {
        Services::Category(category) => node.label(format_args!("{number}: {}", category.titles())),
        _ => node.label(format_args!("{number}: {}", Escaped(services))),
    }
}

/// The category with a line for each of the `defined` bits.
pub fn category(parent: Node<'_>, at: Range<usize>, category: Category, defined: u8) -> Node<'_> {
    let node = parent.number(F::Category, at.clone(), category.bits());
    node.label(format_args!("Category: {:#04x}, {}", category.bits(), category.titles()));
    for &bit in &BITS[..defined.count_ones() as usize] {
        node.number(bit, at.clone(), category.bits());
    }
    node
}

pub fn urn(parent: Node<'_>, at: Range<usize>, services: Option<Services<'_>>) {
    if parent.wants(F::Urn)
        && let Some(urn) = services.and_then(Services::urn)
    {
        parent.text(F::Urn, at, urn);
    }
}

/// The spare bits of an octet, if any is set.
pub fn spare(parent: Node<'_>, at: Range<usize>, bits: u8) {
    if bits != 0 {
        parent.number(F::Spare, at, bits);
    }
}
