//! `--write-plan`: the plan that the captures fulfil.

use std::path::Path;

use emergency_numbers::codec::list::ListKind;
use emergency_numbers::plan::Recording;

use crate::files;
use crate::run::Run;
use crate::topics::networks::NetworkSummary;
use crate::words::counted;
use emergency_numbers::phrase;
use emergency_numbers::report::Phrase;

/// Refuses before the captures are read, not after.
pub fn may_write(path: &Path, force: bool) -> Result<(), String> {
    const WORKBOOKS: [&str; 7] = ["xlsx", "xlsm", "xlsb", "xls", "ods", "fods", "numbers"];
    let is_workbook = path
        .extension()
        .is_some_and(|extension| WORKBOOKS.iter().any(|name| extension.eq_ignore_ascii_case(name)));
    match path.symlink_metadata() {
        _ if is_workbook => Err(format!(
            "--write-plan writes CSV, and {} is a workbook's name; end it in .csv",
            path.display()
        )),
        Ok(_) if !force => Err(format!("{} exists; add --force to replace it", path.display())),
        _ => Ok(()),
    }
}

/// Writes each network's commonest list of each kind, or that it sent none, and the support that it
/// always offered. Gives what the user should know.
pub fn write(path: &Path, force: bool, run: &Run) -> Result<Vec<Phrase>, String> {
    let (mut plan, mut notes) = (Recording::default(), Vec::new());
    for (plmn, network) in &run.total.networks {
        let lists = network.lists();
        let Some(plmn) = *plmn else {
            if !lists.is_empty() {
                notes.push("Lists in accepts that name no PLMN are not in the plan.".into());
            }
            continue;
        };
        for (&support, _) in network.offers.iter().filter(|&(_, &is_always)| is_always) {
            plan.support.entry(plmn).or_default().insert(support);
        }
        plan.absent.extend(network.absent_lists().map(|kind| (plmn, kind)));
        if network.absent_lists().any(|kind| kind == ListKind::Local) && lists.is_empty() {
            notes.push(format!("{plmn} sent no valid list, and the plan holds it to that.").into());
        }
        for variants in lists.chunk_by(|one, next| one.0.kind == next.0.kind) {
            let (list, sent) = variants[0];
            let (kind, name) = (list.kind, list.kind.name());
            plan.validities.extend(list.validity.map(|validity| (plmn, validity)));
            plan.entries.extend(list.entries.iter().map(|entry| (plmn, kind, entry.clone())));
            if variants.len() > 1 {
                notes.push(phrase![
                    format!(
                        "{plmn} sent {} differing {name} lists. The plan has the commonest (",
                        variants.len()
                    ),
                    sent.tally.phrase(),
                    "); the others will fail it.",
                ]);
            }
            if let Some(tally) = network.left_without.get(&kind) {
                notes.push(phrase![
                    format!(
                        "{plmn} sent differing accepts: some leave the UE without the {name} list ("
                    ),
                    tally.phrase(),
                    ") and will fail the plan.",
                ]);
            }
        }
    }
    // A plan of `none` rows alone must not stand in for lists that were sent.
    if plan.entries.is_empty()
        && (plan.absent.is_empty() || run.total.networks.values().any(NetworkSummary::sent_a_list))
    {
        return Err(format!("{}, so there is no plan to write", why_no_rows(run)));
    }

    notes.extend(uneven_support(run).map(Phrase::from));
    let text = plan.into_text();
    files::write_whole(path, text.as_bytes(), force)?;
    notes.push(phrase![
        "Wrote ",
        counted(text.lines().count() as u64 - 1, "row"),
        " to ",
        path,
        "."
    ]);
    Ok(notes)
}

/// A warning for each network with support that only some of its accepts offered.
pub fn uneven_support(run: &Run) -> impl Iterator<Item = String> {
    run.total.networks.iter().filter_map(|(&network, summary)| {
        let uneven = summary.ever_offered.iter().filter(|support| !summary.offers[support]);
        let (network, names) = (network?, Vec::from_iter(uneven.map(|support| support.name())).join("+"));
        (!names.is_empty()).then(|| {
            format!("Only some accepts of {network} offer the support {names}, so the plan does not require it.")
        })
    })
}

fn why_no_rows(run: &Run) -> &'static str {
    let networks = &run.total.networks;
    match networks.get(&None) {
        Some(nameless) if !nameless.lists().is_empty() => {
            "the accepts with a valid list name no PLMN"
        }
        _ if networks.values().any(NetworkSummary::sent_a_list) => {
            "each list is faulty or in an accept that a UE discards"
        }
        _ => "no accept names a PLMN",
    }
}
