//! What every decoder is made of: a cursor, spans, and the codings of digits and text.

pub mod digits;
pub mod encode_error;
pub mod gsm7;
pub mod reader;
pub mod span;
