//! The user's settings. The names of the choices are saved in preferences, and must not change.

use crate::codec::list::Layout;
use crate::codec::{Dialect, Digits, System};
use crate::plan::{Plan, PlanError};
use crate::security::KeyFile;
use crate::ue::Rules;

/// The choices of `emerg.extended_layout` and `emerg.storage_rules`, the default first.
pub const LAYOUT_NAMES: [&str; 3] = ["published", "draft-cseu", "draft-plain"];
pub const RULES_NAMES: [&str; 2] = ["current", "rel-5"];
const LAYOUTS: [Layout; 3] = [Layout::Extended, Layout::DraftCseu, Layout::DraftPlain];
const RULES: [Rules; 2] = [Rules::Current, Rules::Release5];

/// The emergency numbers that every UE knows (TS 22.101 10.1.1).
pub(super) const UNIVERSAL_NUMBERS: [&str; 2] = ["112", "911"];

/// The settings, which are the same for all messages and passes of a capture.
#[derive(Debug, Default)]
pub struct Settings {
    pub dialect: Dialect,
    pub rules: Rules,
    pub single_ue: bool,
    /// Whether every message that is tied to a UE gets a verdict that names it.
    pub show_ue: bool,
    /// For EPS and for 5GS: whether a body that looks plain may be read as plain without a security
    /// mode command.
    pub null_decipher: [bool; 2],
    /// Further numbers whose calls get a record.
    pub numbers: Vec<String>,
    pub plan: Option<Result<Plan, PlanError>>,
    pub keys: Option<Result<KeyFile, PlanError>>,
}

impl Settings {
    /// Chooses by an index into [`LAYOUT_NAMES`].
    pub fn choose_layout(&mut self, index: usize) {
        self.dialect.extended_layout = *LAYOUTS.get(index).unwrap_or(&LAYOUTS[0]);
    }

    /// Chooses by an index into [`RULES_NAMES`].
    pub fn choose_rules(&mut self, index: usize) {
        self.rules = RULES.get(index).copied().unwrap_or_default();
    }

    /// Whether a call to this number is an emergency call, whoever makes it.
    pub(super) fn is_emergency_number(&self, number: &str) -> bool {
        UNIVERSAL_NUMBERS.contains(&number)
            || self.numbers.iter().any(|named| named == number)
            || self.plan.iter().flatten().any(|plan| plan.has_number(number))
    }

    pub(super) fn tries_null_cipher(&self, system: System) -> bool {
        self.null_decipher[system as usize]
    }
}

/// Reads one number of `emerg.numbers` or `--number`.
pub fn dialled_number(text: &str) -> Result<String, String> {
    let number = text.trim().to_ascii_lowercase();
    match Digits::encode(&number) {
        Ok(_) if !number.is_empty() => Ok(number),
        _ => Err(format!("{text:?} is not a number of digits, * and #")),
    }
}

/// The value of `emerg.extended_layout` that selects `layout`.
pub fn layout_name(layout: Layout) -> Option<&'static str> {
    LAYOUTS.into_iter().zip(LAYOUT_NAMES).find(|&(known, _)| known == layout).map(|(_, name)| name)
}
