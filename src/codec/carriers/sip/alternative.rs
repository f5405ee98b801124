//! The XML body of a 380 (TS 24.229 7.6).

use quick_xml::Reader;
use quick_xml::events::Event;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Alternative {
    /// An emergency call, with the part after `sos.` if Contact names a service URN.
    Emergency(Option<String>),
    /// Such as restoration.
    Other,
}

/// Whether `body`, or a part of it, has an alternative service of the type `emergency`.
pub fn is_emergency(body: &[u8]) -> bool {
    let text = String::from_utf8_lossy(body);
    let mut reader = Reader::from_str(&text);
    // The headers of a multipart body look like tags that never end.
    reader.config_mut().check_end_names = false;
    let (mut in_service, mut in_type) = (false, false);
    loop {
        match reader.read_event() {
            // Release 7 has the type as an element.
            Ok(Event::Start(tag) | Event::Empty(tag)) if in_type => {
                return tag.local_name().as_ref() == "emergency";
            }
            Ok(Event::Text(text)) if in_type && !text.trim().is_empty() => {
                return text.trim() == "emergency";
            }
            Ok(Event::Start(tag)) => {
                in_type = in_service && tag.local_name().as_ref() == "type";
                in_service |= tag.local_name().as_ref() == "alternative-service";
            }
            Ok(Event::End(_)) => in_type = false,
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
            is_emergency(body.as_bytes())
        };
        assert!(offers("<x:type>\n emergency </x:type>") && offers("<type> <emergency/></type>"));
        assert!(!offers("<!-- <type>emergency</type> --><type>restoration</type>"));
        assert!(!offers("<type></type><reason>emergency</reason>"));
    }
}
