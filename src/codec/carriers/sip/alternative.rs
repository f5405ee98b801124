//! The XML body of a 380 or a 403 (TS 24.229 7.6).

use quick_xml::Reader;
use quick_xml::events::Event;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Alternative {
    /// An emergency call, with the part after `sos.` if Contact names a service URN.
    Emergency(Option<String>),
    /// An emergency call without a registration (TS 24.229 5.1.6.2).
    AnonymousEmergency,
    /// Any other alternative service, such as restoration.
    Other,
}

/// Whether `body`, or a part of it, has an alternative service whose `element` has this `value`.
pub fn names(body: &[u8], element: &str, value: &str) -> bool {
    let text = String::from_utf8_lossy(body);
    let mut reader = Reader::from_str(&text);
    // The headers of a multipart body look like tags that never end.
    reader.config_mut().check_end_names = false;
    let (mut in_service, mut in_element) = (false, false);
    loop {
        match reader.read_event() {
            // Release 7 has the value as an element.
            Ok(Event::Start(tag) | Event::Empty(tag)) if in_element => {
                return tag.local_name().as_ref() == value;
            }
            Ok(Event::Text(text)) if in_element && !text.trim().is_empty() => {
                return text.trim() == value;
            }
            Ok(Event::Start(tag)) => {
                in_element = in_service && tag.local_name().as_ref() == element;
                in_service |= tag.local_name().as_ref() == "alternative-service";
            }
            Ok(Event::End(_)) => in_element = false,
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_type_decides() {
        let offers = |inner: &str| {
            let body = format!("--part\nContent-ID: <a@b>\n\n<x:alternative-service>{inner}");
            names(body.as_bytes(), "type", "emergency")
        };
        assert!(offers("<x:type>\n emergency </x:type>") && offers("<type> <emergency/></type>"));
        assert!(!offers("<!-- <type>emergency</type> --><type>restoration</type>"));
        assert!(!offers("<type></type><reason>emergency</reason>"));
    }
}
