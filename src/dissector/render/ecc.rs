//! A read or write of EF_ECC.

use super::words::{NumberCount, NumberList};
use super::{F, TITLE, add_finding, entry, left_out};
use crate::analysis::ExpertItem;
use crate::codec::ecc::Code;
use crate::codec::{Category, Span};
use crate::epan::Node;
use crate::ue::{EccAccess, MAX_ENTRIES, Part};

pub fn draw(root: Node<'_>, access: &EccAccess) {
    let codes = access.codes();
    let numbers = codes.iter().filter_map(|code| Some(code.number?.value));
    let (count, summary) = (numbers.clone().count(), NumberList(numbers));
    let verb = if access.update { "update" } else { "read" };
    root.label(format_args!("{TITLE}, EF_ECC {verb}: {summary}"));
    if count > 0 {
        root.append_info(summary.info(Default::default()));
    }

    let list = root.text(F::List, access.span.range(), "ecc");
    list.label(format_args!("Emergency call codes (EF_ECC): {}", NumberCount(count)));
    match access.part {
        Part::Record(Some(record)) => _ = list.number(F::EccRecord, 0..0, record),
        Part::Record(None) => {}
        Part::Offset(offset) => _ = list.number(F::EccOffset, 0..0, offset),
    }
    if access.update {
        list.plain(F::EccUpdate, 0..0);
    }
    for code in codes.iter().take(MAX_ENTRIES) {
        draw_code(list, access, code);
    }
    left_out(list, codes.len().saturating_sub(MAX_ENTRIES), "codes");
}

fn draw_code(list: Node<'_>, access: &EccAccess, code: &Code<'_>) {
    // From the data to the APDU. Data that an earlier frame carried has no octets here.
    let moved = |span: Span| {
        let [start, end] =
            [span.start(), span.end()].map(|at| (access.span.start() + at).min(access.span.end()));
        Span::new(start, end)
    };
    let at = |span| moved(span).range();
    let node = match code.unused {
        true => list.plain(F::EccUnused, at(code.span)),
        false => entry::head(list, at(code.span), code.number, code.services),
    };
    if let Some(number) = code.number {
        node.text(F::Number, at(number.span), number.value);
    }
    if let Some(alpha) = &code.alpha {
        node.text(F::Alpha, at(alpha.span), &alpha.value);
    }
    if let Some(category) = code.category {
        let bits = entry::category(node, at(category.span), category.value, Category::MASK);
        entry::spare(bits, at(category.span), access.data[category.span.start()] & !Category::MASK);
    }
    entry::urn(node, at(code.category.map_or(code.span, |category| category.span)), code.services);
    for each in ExpertItem::all_of(&code.findings, None) {
        add_finding(node, &ExpertItem { span: moved(each.span), ..each });
    }
}
