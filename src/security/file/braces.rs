//! A key file as a configuration with braces: Amarisoft's `ue_db`, or OAI's `uicc0`.
//!
//! Both have `name: value` or `name = value` within a pair of braces for each subscriber.

use super::fields::{ALGORITHM, K, Named, OP, OPC, TOP, field_named};
use super::{Each, Found};
use crate::sheet::SheetError;

const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'t> {
    Open,
    Close,
    OpenList,
    CloseList,
    /// `:` or `=`.
    Is,
    Word(&'t str),
    Quoted(&'t str),
    Other,
}

/// The tokens, each with its line. C comments and preprocessor lines are skipped, apart from `#include`.
fn tokens(mut text: &str) -> impl Iterator<Item = (usize, Token<'_>)> {
    let is_word = |symbol: char| symbol.is_alphanumeric() || "_.-".contains(symbol);
    let mut line = 1;
    std::iter::from_fn(move || {
        loop {
            let first = text.chars().next()?;
            let after = |end: &str, from: usize| {
                text[from..].find(end).map_or(text.len(), |at| from + at + end.len())
            };
            let (length, token) = match first {
                '/' if text.starts_with("/*") => (after("*/", 2), None),
                '/' if text.starts_with("//") => (after("\n", 2), None),
                '#' if text.starts_with("#include") => (1, None),
                '#' => (after("\n", 1), None),
                '"' | '\'' => {
                    let inner = text[1..].split([first, '\n']).next().unwrap_or_default();
                    ((inner.len() + 2).min(text.len()), Some(Token::Quoted(inner)))
                }
                '{' => (1, Some(Token::Open)),
                '}' => (1, Some(Token::Close)),
                '[' => (1, Some(Token::OpenList)),
                ']' => (1, Some(Token::CloseList)),
                ':' | '=' => (1, Some(Token::Is)),
                _ if is_word(first) => {
                    let word = text.split(|symbol| !is_word(symbol)).next().unwrap_or(text);
                    (word.len(), Some(Token::Word(word)))
                }
                _ => (first.len_utf8(), (!first.is_whitespace()).then_some(Token::Other)),
            };
            let (taken, start) = (&text[..length], line);
            (text, line) = (&text[length..], line + taken.matches('\n').count());
            if let Some(token) = token {
                return Some((start, token));
            }
        }
    })
}

/// Whether `text` is such a configuration. JSON has only quoted names, and neither `ue_db` nor
/// `ue_list`.
pub fn is_this_form(text: &str) -> bool {
    let (mut depth, mut last) = (0usize, Token::Other);
    tokens(text).any(|(_, token)| {
        depth = (depth + usize::from(token == Token::Open))
            .saturating_sub(usize::from(token == Token::Close));
        match (std::mem::replace(&mut last, token), token) {
            (Token::Word(name), Token::Is) if depth > 0 => field_named(name) == Some(K),
            (Token::Quoted("ue_db" | "ue_list") | Token::Word("ue_db" | "ue_list"), Token::Is) => {
                true
            }
            (Token::Word("include"), Token::Quoted(_)) => true,
            _ => false,
        }
    })
}

pub fn read(text: &str, each: Each<'_>) -> Result<(), SheetError> {
    // For each pair of braces that is open: its line, and its fields.
    let (mut open, mut last) = (Vec::<(usize, Named<'_>)>::new(), [Token::Other; 2]);
    // For each list that is open: whether it is `ue_db`.
    let mut lists = Vec::new();
    for (line, token) in tokens(text) {
        let mut tell =
            |line, found: Found<'_>| each(line, found).map_err(|cause| SheetError::at(line, cause));
        match (last, token) {
            ([_, Token::Word("include")], Token::Quoted(_)) => {
                tell(line, Found::Unread("an include is not followed"))?
            }
            ([Token::Word("count" | "ue_count"), Token::Is], Token::Word(count))
                if count != "1" =>
            {
                tell(
                    line,
                    Found::Unread("an entry with a count stands for its first subscriber only"),
                )?
            }
            (_, Token::OpenList) => lists
                .push(matches!(last, [Token::Word("ue_db") | Token::Quoted("ue_db"), Token::Is])),
            (_, Token::CloseList) => _ = lists.pop(),
            (_, Token::Open) if open.len() == MAX_DEPTH => {
                return Err(SheetError::at(line, "the braces are nested too deeply"));
            }
            (_, Token::Open) => open.push((line, Named::default())),
            (_, Token::Close) => {
                let (start, mut fields) =
                    open.pop().ok_or(SheetError::at(line, "this brace was never opened"))?;
                // Amarisoft's default is the test USIM.
                if [OP, OPC, TOP].iter().all(|&field| fields.0[field].is_none())
                    && lists.last() == Some(&true)
                {
                    fields.0[ALGORITHM].get_or_insert("xor");
                }
                tell(start, Found::Subscriber(&fields))?;
            }
            (
                [Token::Word(name) | Token::Quoted(name), Token::Is],
                Token::Word(value) | Token::Quoted(value),
            ) => {
                if let Some((field, (start, fields))) = field_named(name).zip(open.last_mut()) {
                    if fields.0[field].replace(value).is_some_and(|earlier| earlier != value) {
                        return Err(SheetError::at(
                            line,
                            "this is set twice within one pair of braces; keep one",
                        ));
                    }
                    *start = if field == K { line } else { *start };
                }
            }
            _ => {}
        }
        last = [last[1], token];
    }
    open.last().map_or(Ok(()), |&(line, _)| Err(SheetError::at(line, "a brace is never closed")))
}
