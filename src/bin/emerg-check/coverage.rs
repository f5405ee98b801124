//! What a run could not see, and when that gives the status "could not check".

use emergency_numbers::codec::Network;
use emergency_numbers::codec::list::ListKind;

use crate::run::{Capture, Run};
use crate::summary::Summary;
use crate::words::{counted, some_of};

/// Why a capture that was read to its end could not be checked.
pub fn problem(capture: &Capture, strict: bool) -> Option<String> {
    let Capture { summary, contents, .. } = capture;
    let has_accept = summary.accepts > 0;
    if summary.lost > 0 {
        let lost = counted(summary.lost, "message");
        Some(format!("tshark's second pass did not make {lost} again; leave out -2"))
    } else if summary.unread() > 0 && (strict || !has_accept) {
        Some(unread(summary))
    } else if has_accept {
        None
    } else if let Some(&link_type) = contents.undecoded.first() {
        Some(undecoded(link_type))
    } else {
        strict.then(|| format!("it has {}", no_accept(capture)))
    }
}

/// What was not seen in a capture that has no problem.
pub fn remarks(capture: &Capture) -> Vec<String> {
    let Capture { name, summary, contents, problem } = capture;
    let idle = (summary.accepts == 0).then(|| format!("{name} has {}.", no_accept(capture)));
    let unread = (summary.unread() > 0).then(|| unread(summary));
    let causes = unread.into_iter().chain(contents.undecoded.iter().copied().map(undecoded));
    let remarks = idle.into_iter().chain(causes.map(|cause| format!("{name}: {cause}.")));
    remarks.filter(|_| problem.is_none()).collect()
}

pub fn unexamined(summary: &Summary) -> impl Iterator<Item = String> {
    let kinds = [(summary.ciphered, "ciphered NAS message"), (summary.cut, "snap-cut message")];
    let present = kinds.into_iter().filter(|&(count, _)| count > 0);
    present.map(|(count, noun)| format!("{} could not be examined.", counted(count, noun)))
}

fn no_accept(capture: &Capture) -> String {
    match &capture.contents.protocols[..] {
        [] => "no accept message".into(),
        protocols => format!("no accept message; it holds {}", protocols.join(", ")),
    }
}

fn unread(summary: &Summary) -> String {
    let cause = summary.commonest_obstacle().map(|obstacle| obstacle.explain("--keys FILE"));
    let cause = cause.unwrap_or_default();
    format!(
        "NAS is ciphered, and {} could not be read: {cause}",
        counted(summary.unread(), "accept")
    )
}

fn undecoded(link_type: u16) -> String {
    let Some(user) = link_type.checked_sub(147) else {
        return "this tshark decodes nothing of its link type; convert it, or try a newer one"
            .into();
    };
    format!(
        "nothing decodes its link type {link_type}; name its protocol, here s1ap, with \
         -o 'uat:user_dlts:\"User {user} (DLT={link_type})\",\"s1ap\",\"0\",\"\",\"0\",\"\"'"
    )
}

/// Fails a run that saw no accept, or none of the plan's networks, and notes what the plan left out.
pub fn judge_the_run(run: &mut Run, strict: bool) -> Result<(), String> {
    let explained = run.all_problems().next().is_some();
    let total = &run.total;
    if total.accepts == 0 {
        return if explained {
            Ok(())
        } else {
            Err("no accept message was found, so nothing was checked".into())
        };
    }
    let Some(plan) = &run.plan else { return Ok(()) };
    let (planned, seen) =
        (plan.networks(), Vec::from_iter(total.networks.keys().flatten().copied()));
    let is_planned = |network: &&Network| planned.iter().any(|rows| rows.contains(**network));
    let (covered, others): (Vec<&Network>, Vec<_>) = seen.iter().partition(is_planned);
    if covered.is_empty() {
        let seen =
            if others.is_empty() { "no accept names a PLMN".into() } else { some_of(&others) };
        return Err(format!("none of the plan's networks was seen (seen: {seen})"));
    }
    if !others.is_empty() {
        run.notes.push(format!("The plan has no rows for {}.", some_of(&others)));
    }
    for &&network in &covered {
        let mut kinds = Vec::from_iter(
            total.networks[&Some(network)].lists().into_iter().map(|(kind, ..)| kind),
        );
        kinds.dedup();
        let has_no_rows = |name: &&str| {
            ListKind::from_name(name).is_some_and(|kind| plan.expected_of(network, kind).is_none())
        };
        run.notes.extend(kinds.into_iter().filter(has_no_rows).map(|kind| {
            format!(
                "{network} sends its {kind} list, which the plan has no rows for, so that was not \
                 checked. Add its numbers, or a row with the number none."
            )
        }));
    }
    if let Some(nameless) = total.networks.get(&None) {
        let accepts = counted(nameless.accepts(), "accept");
        run.notes.push(format!("{accepts} could not be held to the plan, for want of a PLMN."));
    }
    let unseen =
        planned.iter().filter(|rows| !covered.iter().any(|&&network| rows.contains(network)));
    let unseen = Vec::from_iter(unseen);
    if !unseen.is_empty() {
        run.notes.push(format!(
            "The plan has rows for {}, of which no accept was seen.",
            some_of(&unseen)
        ));
    }
    match strict && !unseen.is_empty() {
        true => Err(format!(
            "{} of the plan could not be checked",
            counted(unseen.len() as u64, "network")
        )),
        false => Ok(()),
    }
}
