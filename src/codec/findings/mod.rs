//! What can be wrong, by name and in words.

pub mod fault;
pub mod kind;
