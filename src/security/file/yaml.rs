//! A key file as YAML with a mapping for each subscriber, such as OAI's `uicc0`.

use yaml_rust2::parser::{Event, Parser};
use zeroize::Zeroizing;

use super::fields::{IMSI, K, NAMES, Named, SUPI, field_named};
use super::{Each, Found};
use crate::sheet::SheetError;

const MAX_DEPTH: usize = 100;

/// A mapping or a sequence that is open.
#[derive(Default)]
struct Node {
    line: usize,
    is_mapping: bool,
    /// In a mapping, after a name and before its value: the field that it names, if any.
    name: Option<Option<usize>>,
    values: [Option<Zeroizing<String>>; NAMES.len()],
}

pub fn is_this_form(text: &str) -> bool {
    let names = text
        .split('\n')
        .filter_map(|line| Some(line.split_once(": ")?.0.trim_start_matches([' ', '-'])));
    names.filter_map(field_named).any(|field| [IMSI, SUPI, K].contains(&field))
}

pub fn read(text: &str, each: Each<'_>) -> Result<(), SheetError> {
    let (mut parser, mut open) = (Parser::new_from_str(text), Vec::<Node>::new());
    loop {
        // The parser's own message may quote the text.
        let (event, mark) = parser
            .next_token()
            .map_err(|error| SheetError::at(error.marker().line(), "the YAML is broken"))?;
        let scalar = match event {
            Event::StreamEnd => return Ok(()),
            Event::MappingStart(..) | Event::SequenceStart(..) if open.len() == MAX_DEPTH => {
                return Err(SheetError::at(mark.line(), "the YAML is nested too deeply"));
            }
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                open.push(Node {
                    line: mark.line(),
                    is_mapping: matches!(event, Event::MappingStart(..)),
                    ..Node::default()
                });
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                // Other mappings may have a `key` of their own.
                if let Some(node) = open
                    .pop()
                    .filter(|node| [IMSI, SUPI].iter().any(|&field| node.values[field].is_some()))
                {
                    let fields = Named(
                        node.values.each_ref().map(|value| value.as_deref().map(String::as_str)),
                    );
                    each(node.line, Found::Subscriber(&fields))
                        .map_err(|cause| SheetError::at(node.line, cause))?;
                }
                None
            }
            Event::Scalar(text, ..) => Some(Zeroizing::new(text)),
            Event::Alias(_) => None,
            _ => continue,
        };
        if let Some(node) = open.last_mut().filter(|node| node.is_mapping) {
            match node.name.take() {
                None => node.name = Some(scalar.and_then(|name| field_named(&name))),
                Some(Some(field)) => node.values[field] = scalar,
                Some(None) => {}
            }
        }
    }
}
