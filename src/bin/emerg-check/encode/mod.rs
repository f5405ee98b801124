//! `--encode`: a plan's lists, in a form to configure a network with.

mod open5gs;

use emergency_numbers::analysis::Settings;
use emergency_numbers::plan::{Networks, Plan, PlanError, PlannedList};
use emergency_numbers::report::Phrase;
use serde_json::{Value, json};

use crate::cli::{Encoding, Format, Options};
use crate::inputs::{self, Inputs};
use crate::preferences;
use crate::verdict::Status;
use crate::words::hex;

/// What to print, or why the plan cannot be sent.
pub fn output(options: &Options, encoding: Encoding) -> Result<String, Vec<Phrase>> {
    let refuse = |text: String| Err(vec![text.into()]);
    let mut settings = Settings::default();
    if let Some(other) =
        options.preferences.iter().find(|each| preferences::set(&mut settings, each).is_none())
    {
        return refuse(format!("-o {other} means nothing to --encode"));
    } else if !matches!(options.format, Format::Text | Format::Json) {
        return refuse("--encode prints text or JSON".into());
    }
    let (Some(path), Some(plan)) = (&options.plan, Inputs::read(options)?.plan) else {
        return refuse("--encode needs --plan".into());
    };
    let in_words = |error: PlanError| inputs::in_words(error.in_file(path), Phrase::from);
    let lists = Vec::from_iter(plan.parsed.lists());
    if lists.iter().all(|list| list.entries.is_empty()) {
        return refuse("the plan has no number, so there is no list to encode".into());
    }
    let configuration = (encoding == Encoding::Open5gs).then(|| open5gs::configuration(&lists));
    let configuration = configuration.transpose().map_err(in_words)?;
    let ies = lists.iter().map(|list| Ok(list.encode(&settings.dialect)?.map(|ie| hex(&ie))));
    let ies = ies.collect::<Result<Vec<_>, _>>().map_err(in_words)?;

    let encoded = lists.iter().zip(ies);
    Ok(match (options.format, configuration) {
        (Format::Json, configuration) => {
            let encoded =
                Value::from_iter(encoded.filter_map(|(list, ie)| Some(in_json(list, &ie?))));
            let (version, status) = (env!("CARGO_PKG_VERSION"), Status::Clean.name());
            format!(
                "{:#}\n",
                json!({"version": version, "status": status, "encoded": encoded, "open5gs": configuration})
            )
        }
        (_, Some(configuration)) => configuration,
        (_, None) => String::from_iter(encoded.map(|(list, ie)| {
            format!("{} {}: {}\n", list.networks, list.kind.name(), ie.as_deref().unwrap_or("none"))
        })),
    })
}

fn in_json(list: &PlannedList<'_>, ie: &str) -> Value {
    let (plmn, nid) = match list.networks {
        Networks::One(network) => {
            (network.plmn.to_string(), network.nid.map(|nid| nid.to_string()))
        }
        others => (others.to_string(), None),
    };
    json!({"plmn": plmn, "nid": nid, "list": list.kind.name(), "hex": ie})
}

/// The note for a check against a plan that cannot be sent.
pub fn note_if_unsendable(plan: &Plan, options: &Options) -> Option<String> {
    /// The rows for `*` are encoded again for each network, so a huge plan is only sampled.
    const MAX_LISTS: usize = 1000;
    let mut settings = Settings::default();
    options.preferences.iter().for_each(|each| _ = preferences::set(&mut settings, each));
    let error =
        plan.lists().take(MAX_LISTS).find_map(|list| list.encode(&settings.dialect).err())?;
    Some(format!(
        "No network can send a valid list as planned in line {}: {}.",
        error.line?, error.cause
    ))
}
