//! `--hex`: messages and lists from a log or a modem, judged without tshark.

mod paste;

use std::io::Read;

use emergency_numbers::analysis::{
    self, Accepted, Analysis, Input, Message, Origin, Settings, Verdict, View,
};
use emergency_numbers::codec::list::ListKind;
use emergency_numbers::codec::{AcceptKind, Dialect, Network, Plmn, Span};
use emergency_numbers::plan::{MAX_FILE_SIZE, Networks, Plan};
use emergency_numbers::report::{FrameRef, MessageKind, Record, Subject};
use emergency_numbers::ue::{EccAccess, Part};
use paste::{Pasted, modem};

use crate::cli::Options;
use crate::files::STDIN;
use crate::inputs::Inputs;
use crate::policy::{Allowance, Omission};
use crate::preferences;
use crate::run::Capture;
use crate::words::some_of;

/// Each is judged on its own, like a capture of one frame.
pub fn check_all(
    options: &Options,
    inputs: Inputs,
    notes: &mut Vec<String>,
) -> Result<Vec<Capture>, String> {
    let assumed = inputs.plan.as_ref().and_then(|plan| only_network(plan.parsed.networks()));
    let mut settings = Settings {
        null_decipher: [true; 2],
        plan: inputs.plan.map(|plan| Ok(plan.parsed)),
        keys: inputs.keys.map(|keys| Ok(keys.parsed)),
        ..Settings::default()
    };
    for preference in &options.preferences {
        preferences::set(&mut settings, preference)
            .ok_or_else(|| format!("-o {preference} means nothing to --hex"))?;
    }
    let check = |(index, given): (usize, &String)| {
        let mut capture = Capture::new(format!("hex {}", index + 1));
        let judged =
            read(given).map(|text| judge_all(&text, assumed, &settings, notes, &mut capture));
        let (records, mut problems) = judged.unwrap_or_else(|problem| (Vec::new(), vec![problem]));
        for (frame, mut record) in (1..).zip(records) {
            if record.subject == Subject::Ciphered {
                problems.extend((capture.summary.ciphered == 0).then(|| CIPHERED.into()));
                capture.summary.ciphered += 1;
            }
            record.frame = frame;
            capture.summary.add(FrameRef { capture: index, frame }, record);
        }
        capture.problem = (!problems.is_empty()).then(|| some_of(&problems));
        capture
    };
    Ok(options.hex.iter().enumerate().map(check).collect())
}

fn read(given: &str) -> Result<String, String> {
    match given {
        STDIN => {
            let mut octets = Vec::new();
            std::io::stdin()
                .take(MAX_FILE_SIZE)
                .read_to_end(&mut octets)
                .map_err(|error| error.to_string())?;
            ((octets.len() as u64) < MAX_FILE_SIZE)
                .then_some(())
                .ok_or("the paste is over 16 MiB")?;
            // A log's other text may be in any code page, and PowerShell saves UTF-16.
            Ok(encoding_rs::UTF_8.decode(&octets).0.into())
        }
        _ => Ok(given.into()),
    }
}

/// Gives the records, and why parts of the paste were not read.
fn judge_all(
    text: &str,
    assumed: Option<Network>,
    settings: &Settings,
    notes: &mut Vec<String>,
    capture: &mut Capture,
) -> (Vec<Record>, Vec<String>) {
    let paste = paste::read(text, &settings.dialect);
    let (mut records, mut others) = (Vec::new(), Vec::new());
    let mut problems = Vec::from_iter(paste.unread.iter().map(ToString::to_string));
    for message in &paste.messages {
        match judge_message(message, assumed, settings, notes) {
            Some(record) => records.push(record),
            None if paste::is_list(&message.octets, &settings.dialect) => {
                problems.push(format!("line {}: the list ends within its length", message.line))
            }
            None => others.push(message.line),
        }
    }
    for answer in &paste.modem.lists {
        match judge_answer(answer, assumed, settings, notes) {
            Ok(record) => records.push(record),
            Err(problem) => problems.push(problem),
        }
    }
    records.extend(paste.modem.sim.iter().filter_map(|data| judge_sim(data, settings)));

    let cut = Vec::from_iter(
        paste.messages.iter().filter(|message| message.is_cut).map(|message| message.line),
    );
    if !cut.is_empty() {
        let text = format!(
            "the message in line {} ends in \"...\", so it was cut; paste it whole",
            some_of(&cut)
        );
        capture.omissions.push(Omission::new(text, Some(Allowance::Gaps)));
    }
    if records.is_empty() && problems.is_empty() && cut.is_empty() {
        problems.push(match paste.modem.has_query {
            true => "the modem has not answered AT+CEN? with a list; not every modem has that command".into(),
            false => format!(
                "no accept and no list was found; an accept begins with 05 02, 08 02, 08 09, 07 42, 07 49, \
                 7e 00 42 or a security header, and a list with 34 or {:02x}",
                settings.dialect.extended_iei
            ),
        });
    } else if !others.is_empty() {
        notes.push(format!(
            "The paste also has NAS messages that are no accepts, in line {}.",
            some_of(&others)
        ));
    }
    (records, problems)
}

fn judge_sim(data: &modem::SimData, settings: &Settings) -> Option<Record> {
    let part = if data.is_record {
        Part::Record(Some(data.place as u8))
    } else {
        Part::Offset(data.place)
    };
    let access =
        EccAccess { part, update: false, span: Span::default(), data: data.octets[..].into() };
    let (verdict, analysis) =
        (Verdict::from(analysis::Subject::Ecc(access.into())), Analysis::default());
    View::new(Message::whole(&[]), &verdict, &mut None, settings, analysis.calls()).record(1, None)
}

/// A list is judged in the smallest accept that can carry any.
fn in_an_accept(ies: &[u8]) -> Vec<u8> {
    [AcceptKind::TrackingAreaUpdate.header(), &[0], ies].concat()
}

fn judge_answer(
    answer: &modem::Answer,
    assumed: Option<Network>,
    settings: &Settings,
    notes: &mut Vec<String>,
) -> Result<Record, String> {
    (settings.dialect == Dialect::default())
        .then_some(())
        .ok_or("the preferences of the draft layouts mean nothing to a modem's answer")?;
    let network =
        answer.mcc.zip(answer.mnc.as_ref()).and_then(|(mcc, mnc)| network_of(mcc, mnc, settings));
    let assumed = assumed.filter(|network| answer.mcc.is_none_or(|mcc| mcc == network.plmn.mcc()));
    let record = judge(Message::whole(&in_an_accept(&answer.ies()?)), settings, |accepted| {
        accepted.access = None;
        accepted.network = network.or_else(|| assume(assumed, notes));
        // The modem tells all that it holds.
        accepted.left_without[ListKind::Local] = answer.local.is_empty();
        accepted.left_without[ListKind::Extended] =
            answer.extended.is_some() && !answer.has_extended_list();
    });
    let mut record = record.ok_or("the modem's answer cannot be judged")?;
    (record.message, record.lacks) = (Some(MessageKind::Modem), Vec::new());
    Ok(record)
}

/// An integer does not tell 01 from 001. So the plan does, if it has one of the two.
fn network_of(mcc: u16, mnc: &str, settings: &Settings) -> Option<Network> {
    let as_written = format!("{mnc:0>2}");
    let number: u16 = mnc.parse().ok()?;
    let spellings = [as_written, format!("{number:02}"), format!("{number:03}")];
    let networks =
        spellings.map(|mnc| Plmn::from_digits(&format!("{mcc:03}"), &mnc).map(Network::from));
    let planned = settings.plan.iter().flatten().next().map(Plan::networks).unwrap_or_default();
    networks
        .into_iter()
        .flatten()
        .find(|&network| planned.contains(&Networks::One(network)))
        .or(networks[0])
}

fn assume(assumed: Option<Network>, notes: &mut Vec<String>) -> Option<Network> {
    notes.push(format!(
        "A list without a PLMN was compared with the plan's only network, as {}.",
        assumed?
    ));
    notes.dedup();
    assumed
}

const CIPHERED: &str = "the message is ciphered; give the plain one that the log has beside it, or its context's kasme or kamf in --keys";

/// A list without a PLMN is compared with the plan only if the plan has a single network.
fn only_network(planned: impl IntoIterator<Item = Networks>) -> Option<Network> {
    match Vec::from_iter(planned)[..] {
        [Networks::One(network)] => Some(network),
        // Any MNC will do.
        [Networks::AnyMnc(mcc)] => Plmn::from_digits(&format!("{mcc:03}"), "00").map(Network::from),
        _ => None,
    }
}

/// `amend` adds what is known beside the octets.
fn judge(
    message: Message<'_>,
    settings: &Settings,
    amend: impl FnOnce(&mut Accepted),
) -> Option<Record> {
    let (octets, origin) = (message.octets, Origin { frame: 1, ..Origin::default() });
    let (mut analysis, mut accept) = (Analysis::default(), None);
    let mut verdict =
        analysis.judge(&Input::nas(octets), message, &origin, settings, &mut accept)?;
    if let Some(accepted) = verdict.accepted() {
        amend(accepted);
    }
    View::new(message, &verdict, &mut accept, settings, analysis.calls()).record(1, None)
}

/// `None` for a message that is no accept, and for a list without its length.
fn judge_message(
    pasted: &Pasted,
    assumed: Option<Network>,
    settings: &Settings,
    notes: &mut Vec<String>,
) -> Option<Record> {
    /// What a cut message is taken to lack. It is enough for any list that begins before the cut.
    const MISSING: usize = 1 << 16;
    let is_list = paste::is_list(&pasted.octets, &settings.dialect);
    let octets = if is_list { &in_an_accept(&pasted.octets) } else { &pasted.octets };
    let message =
        Message { octets, length: octets.len() + if pasted.is_cut { MISSING } else { 0 } };
    let mut record = judge(message, settings, |accepted| {
        // Nothing is known of the accept that a list came in.
        accepted.access.take_if(|_| is_list);
        accepted.network = accepted.network.or_else(|| assume(assumed, notes));
    })?;
    if is_list {
        (record.message, record.lacks) = (Some(MessageKind::List), Vec::new());
    }
    let is_wanted = matches!(record.subject, Subject::Accept | Subject::Ciphered);
    (is_wanted && !(is_list && record.lists.is_empty())).then_some(record)
}
