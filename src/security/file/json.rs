//! A key file as mongoexport writes it: one JSON object a subscriber, as lines or as an array.

use serde_json::value::RawValue;
use serde_json::{Deserializer, Value};
use zeroize::Zeroize;

use super::fields::{Named, field_named};
use super::{Each, FORMS, Found};
use crate::sheet::SheetError;

pub fn is_this_form(text: &str) -> bool {
    text.trim_start_matches(|next: char| next == '[' || next.is_whitespace()).starts_with('{')
}

pub fn read(text: &str, each: Each<'_>) -> Result<(), SheetError> {
    let broken = |error: serde_json::Error| {
        SheetError::at(error.line().max(1), format!("the JSON is broken; {FORMS}"))
    };
    let (mut line, mut counted) = (1, 0);
    for top in Deserializer::from_str(text).into_iter::<&RawValue>() {
        let top = top.map_err(broken)?;
        for subscriber in serde_json::from_str::<Vec<&RawValue>>(top.get()).unwrap_or(vec![top]) {
            let start = subscriber.get().as_ptr().addr() - text.as_ptr().addr();
            (line, counted) = (line + text[counted..start].matches('\n').count(), start);
            let mut value: Value = serde_json::from_str(subscriber.get()).map_err(broken)?;
            numbers_to_text(&mut value);
            let mut fields = Named::default();
            collect(&value, "", &mut fields);
            let found = match fields.0.iter().any(Option::is_some) {
                true => Found::Subscriber(&fields),
                false => Found::Unread(
                    "this entry has no field with a known name, such as imsi or security.k",
                ),
            };
            let read = each(line, found);
            wipe(&mut value);
            read.map_err(|cause| SheetError::at(line, cause))?;
        }
    }
    Ok(())
}

/// A member is known by its path, such as `security.k`.
fn collect<'v>(value: &'v Value, path: &str, fields: &mut Named<'v>) {
    match value {
        Value::String(text) => {
            if let Some(field) = field_named(path) {
                fields.0[field] = Some(text);
            }
        }
        Value::Object(members) => {
            for (name, value) in members {
                collect(
                    value,
                    &if path.is_empty() { name.clone() } else { format!("{path}.{name}") },
                    fields,
                );
            }
        }
        _ => {}
    }
}

/// An IMSI may have been written as a number.
fn numbers_to_text(value: &mut Value) {
    each_leaf(value, |leaf| {
        if leaf.is_number() {
            *leaf = leaf.to_string().into();
        }
    });
}

fn wipe(value: &mut Value) {
    each_leaf(value, |leaf| {
        if let Value::String(text) = leaf {
            text.zeroize();
        }
    });
}

/// serde_json's limit on nesting bounds the recursion.
fn each_leaf(value: &mut Value, change: fn(&mut Value)) {
    match value {
        Value::Array(all) => all.iter_mut().for_each(|each| each_leaf(each, change)),
        Value::Object(all) => all.values_mut().for_each(|each| each_leaf(each, change)),
        leaf => change(leaf),
    }
}
