//! The preferences that have a meaning without tshark.

use emergency_numbers::analysis::{LAYOUT_NAMES, RULES_NAMES, Settings};
use emergency_numbers::codec::System;

/// Follows one of the preferences that bear on a single message. `None` for any other.
pub fn set(settings: &mut Settings, preference: &str) -> Option<()> {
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
