//! A key file as a UE's configuration: UERANSIM's ue.yaml, or srsUE's ue.conf.
//!
//! Both have one `name: value` or `name = value` a line, which is all of YAML and INI that is needed.

use super::fields::{K, Named, field_named};
use super::{Each, Found};
use crate::sheet::SheetError;

/// Each line's number, field and value. Of an INI file only the section `[usim]` counts, and of
/// YAML only the top level.
fn settings(text: &str) -> impl Iterator<Item = (usize, usize, &str)> {
    let mut is_other_section = false;
    (1..).zip(text.split('\n')).filter_map(move |(number, line)| {
        let line = line.split('#').next()?;
        if let Some(section) = line.trim().strip_prefix('[') {
            is_other_section = !section.eq_ignore_ascii_case("usim]");
        }
        let at = line.find([':', '=']).filter(|_| !is_other_section)?;
        let name =
            if line[at..].starts_with('=') { line[..at].trim() } else { line[..at].trim_end() };
        Some((number, field_named(name)?, &line[at + 1..]))
    })
}

pub fn is_this_form(text: &str) -> bool {
    settings(text).any(|(_, field, _)| field == K)
}

/// A field that comes again begins another UE, as in files that were joined.
pub fn read(text: &str, each: Each<'_>) -> Result<(), SheetError> {
    let (mut ue, mut key_line) = (Named::default(), 1);
    for (line, field, value) in settings(text) {
        if ue.0[field].is_some() {
            each(key_line, Found::Subscriber(&std::mem::take(&mut ue)))
                .map_err(|cause| SheetError::at(key_line, cause))?;
        }
        ue.0[field] = Some(value);
        key_line = if field == K || ue.0[K].is_none() { line } else { key_line };
    }
    each(key_line, Found::Subscriber(&ue)).map_err(|cause| SheetError::at(key_line, cause))
}
