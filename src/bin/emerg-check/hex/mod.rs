//! `--hex`: messages and lists from a log or a modem, judged without tshark.

mod paste;

use std::io::Read;

use emergency_numbers::analysis::{
    Accepted, Analysis, Input, LAYOUT_NAMES, Message, Origin, RULES_NAMES, Settings, View,
};
use emergency_numbers::codec::list::ListKind;
use emergency_numbers::codec::{AcceptKind, Dialect, Network, Plmn, System};
use emergency_numbers::plan::{MAX_FILE_SIZE, Networks, Plan};
use emergency_numbers::report::{FrameRef, MessageKind, Record, Subject};
use paste::modem;

use crate::cli::Options;
use crate::files::STDIN;
use crate::inputs::Inputs;
use crate::run::Capture;
use crate::words::counted;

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
        set(&mut settings, preference)
            .ok_or_else(|| format!("-o {preference} means nothing to --hex"))?;
    }
    let check = |(index, given): (usize, &String)| {
        let mut capture = Capture::new(format!("hex {}", index + 1));
        match read(given).and_then(|text| judge_all(&text, assumed, &settings, notes)) {
            Ok(records) => {
                for record in records {
                    if record.subject == Subject::Ciphered {
                        capture.problem = Some(CIPHERED.into());
                        capture.summary.ciphered += 1;
                    }
                    capture.summary.add(FrameRef { capture: index, frame: record.frame }, record);
                }
            }
            Err(problem) => capture.problem = Some(problem),
        }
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

/// The frame of a record is its place in the paste.
fn judge_all(
    text: &str,
    assumed: Option<Network>,
    settings: &Settings,
    notes: &mut Vec<String>,
) -> Result<Vec<Record>, String> {
    let judged: Vec<_> = if modem::is_it(text) {
        let each = modem::answers(text)?
            .into_iter()
            .map(|answer| judge_answer(&answer, assumed, settings, notes).map(Ok));
        each.collect::<Result<_, _>>()?
    } else {
        let messages = paste::messages(text, &settings.dialect)?;
        messages.iter().map(|octets| judge_message(octets, assumed, settings, notes)).collect()
    };
    let (mut records, mut errors) = (Vec::new(), Vec::new());
    for (frame, result) in (1..).zip(judged) {
        match result {
            Ok(mut record) => {
                record.frame = frame;
                records.push(record);
            }
            Err(error) => errors.push(error),
        }
    }
    if records.is_empty() {
        return Err(errors.swap_remove(0));
    } else if !errors.is_empty() {
        notes.push(format!(
            "The paste has {} that is no accept and no list.",
            counted(errors.len() as u64, "further message")
        ));
    }
    Ok(records)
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
    let record = judge(&in_an_accept(&answer.ies()?), settings, |accepted| {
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
fn judge(octets: &[u8], settings: &Settings, amend: impl FnOnce(&mut Accepted)) -> Option<Record> {
    let (message, origin) = (Message::whole(octets), Origin { frame: 1, ..Origin::default() });
    let (mut analysis, mut accept) = (Analysis::default(), None);
    let mut verdict =
        analysis.judge(&Input::nas(octets), message, &origin, settings, &mut accept)?;
    if let Some(accepted) = verdict.accepted() {
        amend(accepted);
    }
    View::new(message, &verdict, &mut accept, settings, analysis.calls()).record(1, None)
}

fn judge_message(
    octets: &[u8],
    assumed: Option<Network>,
    settings: &Settings,
    notes: &mut Vec<String>,
) -> Result<Record, String> {
    // The kind of message, the procedure code and the criticality (TS 36.413 9.3.3, TS 38.413 9.4.3).
    if let [0x00 | 0x20 | 0x40, _, 0x00 | 0x40 | 0x80, _, ..] = octets {
        return Err("this is a whole S1AP or NGAP PDU; give the octets of its NAS-PDU".into());
    }
    let (dialect, wrapped) = (&settings.dialect, in_an_accept(octets));
    let is_list = paste::is_list(octets, dialect);
    let message = Message::whole(if is_list { &wrapped } else { octets });
    let record = judge(message.octets, settings, |accepted| {
        // Nothing is known of the accept that a list came in.
        accepted.access.take_if(|_| is_list);
        accepted.network = accepted.network.or_else(|| assume(assumed, notes));
    });
    let mut record = record.filter(|record| matches!(record.subject, Subject::Accept | Subject::Ciphered)).ok_or_else(|| {
        let what = if message.has_a_known_type() { "another NAS message" } else { "none" };
        format!(
            "an accept begins with 05 02, 08 02, 08 09, 07 42, 07 49, 7e 00 42 or a security header, and a \
             list with 34 or {:02x}; this is {what}",
            dialect.extended_iei
        )
    })?;
    if is_list {
        if record.lists.is_empty() {
            return Err("the list ends within its length".into());
        }
        (record.message, record.lacks) = (Some(MessageKind::List), Vec::new());
    }
    Ok(record)
}

/// Follows one of the preferences that bear on a single message.
fn set(settings: &mut Settings, preference: &str) -> Option<()> {
    let (name, value) = preference.split_once(':')?;
    let value = value.trim().to_ascii_lowercase();
    let iei = || u8::from_str_radix(value.trim_start_matches("0x"), 16).ok();
    let among = |names: &[&str]| names.iter().position(|name| *name == value);
    match name {
        "emerg.extended_layout" => settings.choose_layout(among(&LAYOUT_NAMES)?),
        "emerg.storage_rules" => settings.choose_rules(among(&RULES_NAMES)?),
        "emerg.extended_iei" => settings.dialect.extended_iei = iei()?,
        "emerg.country_specific_iei" => {
            settings.dialect.country_specific_iei = Some(iei()?).filter(|&iei| iei != 0)
        }
        "emerg.single_ue" => {}
        "nas-eps.null_decipher" => settings.null_decipher[System::Eps as usize] = value == "true",
        "nas-5gs.null_decipher" => {
            settings.null_decipher[System::FiveGs as usize] = value == "true"
        }
        _ => return None,
    }
    Some(())
}
