//! `--hex`: messages and lists from a log, judged without tshark.

mod dump;
mod octets;
mod paste;

use emergency_numbers::analysis::{
    Analysis, Input, LAYOUT_NAMES, Message, Origin, RULES_NAMES, Settings, View,
};
use emergency_numbers::codec::{AcceptKind, LOCAL_IEI, Network, Plmn, System};
use emergency_numbers::plan::Networks;
use emergency_numbers::report::{Record, Subject};

use crate::cli::Options;
use crate::files::STDIN;
use crate::inputs::Inputs;
use crate::run::Capture;
use crate::summary::FrameRef;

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
    let check = |(index, text): (usize, &String)| {
        let mut capture = Capture::new(format!("hex {}", index + 1));
        match read(text).and_then(|octets| judge(&octets, assumed, &settings, notes)) {
            Ok(record) => {
                capture.problem = record.cause.as_ref().map(|_| CIPHERED.into());
                capture.summary.ciphered += u64::from(record.subject == Subject::Ciphered);
                capture.summary.add(FrameRef { capture: index, frame: record.frame }, record);
            }
            Err(problem) => capture.problem = Some(problem),
        }
        capture
    };
    Ok(options.hex.iter().enumerate().map(check).collect())
}

fn read(given: &str) -> Result<Vec<u8>, String> {
    let text = match given {
        STDIN => std::io::read_to_string(std::io::stdin()).map_err(|error| error.to_string())?,
        _ => given.into(),
    };
    let octets = octets::parse(&paste::unwrap(&text)?)?;
    // The kind of message, the procedure code and the criticality (TS 36.413 9.3.3, TS 38.413 9.4.3).
    match octets[..] {
        [0x00 | 0x20 | 0x40, _, 0x00 | 0x40 | 0x80, _, ..] => {
            Err("this is a whole S1AP or NGAP PDU; give the octets of its NAS-PDU".into())
        }
        _ => Ok(octets),
    }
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

fn judge(
    octets: &[u8],
    assumed: Option<Network>,
    settings: &Settings,
    notes: &mut Vec<String>,
) -> Result<Record, String> {
    let dialect = &settings.dialect;
    let is_list = [Some(LOCAL_IEI), Some(dialect.extended_iei), dialect.country_specific_iei]
        .contains(&Some(octets[0]));
    // A list is judged in the smallest accept that can carry any.
    let wrapped = [AcceptKind::TrackingAreaUpdate.header(), &[0], octets].concat();
    let message = Message::whole(if is_list { &wrapped } else { octets });
    let kind = Input::nas(message.octets);
    let (origin, mut accept) = (Origin { frame: 1, ..Origin::default() }, None);
    let mut analysis = Analysis::default();
    let mut verdict = analysis.judge(&kind, message, &origin, settings, &mut accept);
    if let Some(accepted) =
        verdict.as_mut().and_then(|verdict| verdict.accepted()).filter(|_| is_list)
    {
        // Nothing is known of the accept that it came in.
        accepted.access = None;
    }
    if let Some((accepted, network)) =
        verdict.as_mut().and_then(|verdict| verdict.accepted()).zip(assumed)
        && accepted.network.is_none()
    {
        accepted.network = Some(network);
        notes.push(format!(
            "A list without a PLMN was compared with the plan's only network, as {network}."
        ));
        notes.dedup();
    }
    let record = verdict.as_ref().and_then(|verdict| {
        View::new(message, verdict, &mut accept, settings, analysis.calls()).record(1, None)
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
        (record.message, record.lacks) = (Some("list".into()), Vec::new());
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
