//! A key file as mongoexport writes it: one JSON object a subscriber, as lines or as an array.

use serde_json::{Deserializer, Value};
use zeroize::Zeroize;

use super::fields::{Named, field_named};
use super::{Each, FORMS};
use crate::sheet::SheetError;

pub fn is_this_form(text: &str) -> bool {
    text.trim_start_matches(|next: char| next == '[' || next.is_whitespace()).starts_with('{')
}

pub fn read(text: &str, each: Each<'_>) -> Result<(), SheetError> {
    let mut count = 0;
    for value in Deserializer::from_str(text).into_iter::<Value>() {
        let mut value = value.map_err(|error| {
            SheetError::at(error.line().max(1), format!("the JSON is broken; {FORMS}"))
        })?;
        numbers_to_text(&mut value);
        let subscribers = value.as_array().map_or(std::slice::from_ref(&value), Vec::as_slice);
        let read = subscribers.iter().try_for_each(|subscriber| {
            let mut fields = Named::default();
            collect(subscriber, "", &mut fields);
            count += 1;
            each(&fields).map_err(|cause| SheetError::new(format!("subscriber {count}: {cause}")))
        });
        wipe(&mut value);
        read?;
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
