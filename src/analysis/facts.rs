//! The values of each [`Fact`] of an accept.

use super::Accepted;
use crate::codec::{Accept, Span};
use crate::report::Fact;

pub struct FactValue {
    pub name: &'static str,
    pub meaning: &'static str,
    /// Empty for one that is derived.
    pub span: Span,
}

impl Accepted {
    pub fn values_of(&self, fact: Fact, accept: &Accept<'_>) -> Vec<FactValue> {
        let at = |span| move |(name, meaning)| FactValue { name, meaning, span };
        match fact {
            Fact::Support => {
                accept.support.iter().flat_map(|ie| ie.value.ways().map(at(ie.span))).collect()
            }
        }
    }
}
