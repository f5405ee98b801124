//! The preferences, and their values for one file. Names and choices are saved by users.

use crate::analysis::{LAYOUT_NAMES, RULES_NAMES, Settings, dialled_number};
use crate::codec::EXTENDED_IEI;
use crate::epan::{Preference, PreferenceType, Wireshark};
use crate::plan::Plan;
use crate::security::KeyFile;

/// The indices into [`PREFERENCES`].
enum P {
    Plan,
    Keys,
    ExtendedLayout,
    ExtendedIei,
    CountrySpecificIei,
    StorageRules,
    SingleUe,
    ShowUe,
    Numbers,
}

/// Wireshark's preferences for EPS and 5GS that allow it to try a ciphered body as plaintext.
pub const NULL_DECIPHER: [(&str, &str); 2] =
    [("nas-eps", "null_decipher"), ("nas-5gs", "null_decipher")];

pub const PREFERENCES: &[Preference] = &[
    Preference {
        name: "plan",
        title: "Numbering plan",
        description: "A CSV file, as emerg-check --write-plan writes one. It is read when a capture is opened.",
        kind: PreferenceType::File,
    },
    Preference {
        name: "keys",
        title: "Key file",
        description: "A CSV file with the columns imsi, k and opc, to decipher NAS with. It is read when a capture is opened.",
        kind: PreferenceType::File,
    },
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
        kind: PreferenceType::Octet(EXTENDED_IEI),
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
        kind: PreferenceType::Choice(&RULES_NAMES),
    },
    Preference {
        name: "single_ue",
        title: "The whole capture is one UE",
        description: "Shows stored lists and calls where the capture does not tell UEs apart, as on Abis.",
        kind: PreferenceType::Switch,
    },
    Preference {
        name: "show_ue",
        title: "Name the UE on every message",
        description: "Puts emerg.ue and emerg.imsi on every message that is tied to a UE, so that a filter follows one phone.",
        kind: PreferenceType::Switch,
    },
    Preference {
        name: "numbers",
        title: "Further emergency numbers",
        description: "Numbers with commas between them, such as 933,999. Calls to them get a record, whoever makes them.",
        kind: PreferenceType::Text,
    },
];

/// Reads the preferences. This is done once for each file, so that all its passes agree.
pub fn read(wireshark: &Wireshark) -> Settings {
    let number = |preference: P| wireshark.preference(preference as usize);
    let iei = |preference: P| {
        let index = preference as usize;
        let (value, name) = (wireshark.preference(index), PREFERENCES[index].name);
        let iei = u8::try_from(value).ok();
        if iei.is_none() {
            wireshark.report(&format!(
                "emerg.{name} is {value:#x}, but an IEI is one octet; the default is used."
            ));
        }
        iei
    };
    let mut settings = Settings {
        single_ue: number(P::SingleUe) != 0,
        show_ue: number(P::ShowUe) != 0,
        null_decipher: NULL_DECIPHER
            .map(|(protocol, name)| wireshark.has_set(protocol, name) == Some(true)),
        plan: wireshark.file_preference(P::Plan as usize).map(|path| Plan::read(&path)),
        keys: wireshark.file_preference(P::Keys as usize).map(|path| KeyFile::read(&path)),
        ..Settings::default()
    };
    let numbers = wireshark.text_preference(P::Numbers as usize);
    for number in numbers.split(',').filter(|number| !number.trim().is_empty()) {
        match dialled_number(number) {
            Ok(number) => settings.numbers.push(number),
            Err(cause) => wireshark.report(&format!("emerg.numbers: {cause}.")),
        }
    }
    settings.choose_layout(number(P::ExtendedLayout) as usize);
    settings.choose_rules(number(P::StorageRules) as usize);
    let dialect = &mut settings.dialect;
    dialect.extended_iei = iei(P::ExtendedIei).unwrap_or(dialect.extended_iei);
    dialect.country_specific_iei = iei(P::CountrySpecificIei).filter(|&iei| iei != 0);
    if let Some(Err(error)) = &settings.plan {
        wireshark.report(&format!("The numbering plan (emerg.plan) cannot be read: {error}"));
    }
    if let Some(Err(error)) = &settings.keys {
        wireshark.report(&format!("The key file (emerg.keys) cannot be read: {error}"));
    }
    settings
}
