//! The preferences, and their values for one file. Names and choices are saved by users.

use crate::codec::Dialect;
use crate::codec::list::Layout;
use crate::epan::{Host, Preference, PreferenceType};
use crate::plan::{Plan, PlanError};
use crate::ue::Rules;

/// The indices into [`PREFERENCES`].
enum P {
    ExtendedLayout,
    ExtendedIei,
    CountrySpecificIei,
    StorageRules,
    SingleUe,
    Plan,
}

const LAYOUT_NAMES: [&str; 3] = ["published", "draft-cseu", "draft-plain"];
const LAYOUTS: [Layout; 3] = [Layout::Extended, Layout::DraftCseu, Layout::DraftPlain];

pub const PREFERENCES: &[Preference] = &[
    Preference {
        name: "extended_layout",
        title: "Layout of the extended list",
        description: "Networks send the published layout of TS 24.301 9.9.3.37A. Its two drafts have no EENLV octet.",
        kind: PreferenceType::Choice(&LAYOUT_NAMES),
    },
    Preference {
        name: "extended_iei",
        title: "IEI of the extended list (hex)",
        description: "The drafts used 0x35. At any IEI the list has a two-octet length and the place of 0x7a.",
        kind: PreferenceType::Octet(0x7a),
    },
    Preference {
        name: "country_specific_iei",
        title: "IEI of the country-specific list (hex, 0 for none)",
        description: "The draft 9.9.3.37B assigned none. The list has a one-octet length and follows the extended list.",
        kind: PreferenceType::Octet(0),
    },
    Preference {
        name: "storage_rules",
        title: "Storage rules",
        description: "Release 5 compares MCCs instead of countries, and removes the SIM's numbers before storing.",
        kind: PreferenceType::Choice(&["current", "rel-5"]),
    },
    Preference {
        name: "single_ue",
        title: "The whole capture is one UE",
        description: "Shows stored lists and calls over carriers on which UEs are not told apart, such as RANAP, BSSAP and Gb.",
        kind: PreferenceType::Switch,
    },
    Preference {
        name: "plan",
        title: "Numbering plan",
        description: "A CSV file with the columns mcc, mnc, list, number and services. It is read when a capture is opened.",
        kind: PreferenceType::File,
    },
];

/// The value of `emerg.extended_layout` that selects `layout`.
pub fn layout_name(layout: Layout) -> Option<&'static str> {
    LAYOUTS.into_iter().zip(LAYOUT_NAMES).find(|&(known, _)| known == layout).map(|(_, name)| name)
}

/// Read once for each file, so that all its passes agree.
pub struct Settings {
    pub dialect: Dialect,
    pub rules: Rules,
    pub single_ue: bool,
    pub plan: Option<Result<Plan, PlanError>>,
}

impl Settings {
    pub fn read(host: &Host) -> Self {
        let number = |preference: P| host.preference(preference as usize);
        let iei = |preference: P| {
            let index = preference as usize;
            let (value, name) = (host.preference(index), PREFERENCES[index].name);
            let iei = u8::try_from(value).ok();
            if iei.is_none() {
                host.report(&format!(
                    "emerg.{name} is {value:#x}, but an IEI is one octet; the default is used."
                ));
            }
            iei
        };
        let plan = host.file_preference(P::Plan as usize).map(|path| Plan::read(&path));
        if let Some(Err(error)) = &plan {
            host.report(&format!("The numbering plan (emerg.plan) cannot be read: {error}"));
        }
        let published = Dialect::default();
        Self {
            dialect: Dialect {
                extended_layout: *LAYOUTS
                    .get(number(P::ExtendedLayout) as usize)
                    .unwrap_or(&LAYOUTS[0]),
                extended_iei: iei(P::ExtendedIei).unwrap_or(published.extended_iei),
                country_specific_iei: iei(P::CountrySpecificIei).filter(|&iei| iei != 0),
            },
            rules: if number(P::StorageRules) == 0 { Rules::Current } else { Rules::Release5 },
            single_ue: number(P::SingleUe) != 0,
            plan,
        }
    }
}
