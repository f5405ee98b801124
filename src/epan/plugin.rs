//! What a plugin declares, and its translation into the shim's structures.

use std::ffi::c_char;
use std::sync::Mutex;

use super::{Frame, RawFrame, Statistics, Table, Wireshark, c_string, sys};

/// A post-dissector with a tap. A value of it is the state of one open capture file.
pub trait Plugin: Sized + Send + 'static {
    const NAME: &str;
    const SHORT_NAME: &str;
    const FILTER_NAME: &str;
    const STATISTICS_TITLE: &str;
    /// The table in the Telephony menu, and its `-z` argument.
    const TABLE_TITLE: &str;
    const TABLE_ARGUMENT: &str;
    /// Each column's title, and whether it holds numbers.
    const COLUMNS: &[(&str, bool)];
    /// The `-z` arguments of the statistics that print lines.
    const PRINTERS: &[&str];
    /// Its entries in the menu Conversation Filter.
    const FILTER_TITLES: &[&str];
    /// Fields, expert items and preferences are known by their index in these.
    const FIELDS: &[Field];
    const PREFERENCES: &[Preference];
    fn experts() -> Vec<Expert>;
    /// The expert item for a frame on which Wireshark threw or the plugin panicked.
    fn failure_expert() -> Expert;
    /// Begins the text of that item.
    const FAILURE_TITLE: &str;

    /// Where the open file's state lives. Wireshark dissects on one thread at a time.
    fn state() -> &'static Mutex<Option<Self>>;
    /// Called for each file, and again when a preference changes; not while disabled.
    fn open(wireshark: &Wireshark) -> Self;
    /// Comes before the first pass over a frame.
    fn classify(&mut self, frame: &RawFrame<'_>) -> Treatment;
    fn dissect(&mut self, frame: &Frame);
    /// `plugin` is `None` before a file is opened.
    fn start_statistics(plugin: Option<&mut Self>, statistics: &Statistics);
    /// These three follow a dissection that called [`Frame::notify_taps`].
    fn count(&mut self, statistics: &Statistics);
    fn fill_table(&mut self, table: &Table<'_>);
    fn print_frame(&mut self, printer: usize);
    /// Follows the last frame.
    fn print_end(&mut self, printer: usize);
    /// The display filter of the entry with this index, for a frame that has been dissected.
    fn conversation_filter(&mut self, index: usize, frame: u32) -> Option<String>;
}

/// What becomes of a frame on the first pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Treatment {
    /// Wireshark does not dissect it.
    Skip = sys::SHIM_SKIP,
    /// It gets no tree of ours, and [`Plugin::dissect`] is called only if it has a wanted protocol.
    Ignore = sys::SHIM_IGNORE,
    /// It is dissected again, with a tree, if it has a wanted protocol. While a tap listens, it gets
    /// the tree at once.
    Watch = sys::SHIM_WATCH,
    /// The plugin needs its protocols and addresses, but no items.
    Follow = sys::SHIM_FOLLOW,
    /// It gets a tree with the wanted items.
    Search = sys::SHIM_SEARCH,
}

#[derive(Clone, Copy, Debug)]
pub enum FieldType {
    /// No value: a subtree or a flag.
    Nothing,
    Text,
    Decimal,
    /// A number of up to 64 bits, shown in decimal and in hexadecimal.
    Wide,
    /// One octet, or the bits of a mask that is not 0.
    Hex(u8),
    /// The bit of this mask, or with 0 a boolean that stands on no bit.
    Bit(u8),
    /// A link to a frame.
    Frame,
    Octets,
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub abbrev: &'static str,
    pub name: &'static str,
    pub blurb: &'static str,
    pub kind: FieldType,
    /// Derived, and so shown in brackets.
    pub generated: bool,
}

#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum Level {
    Note = sys::SHIM_NOTE,
    Warning = sys::SHIM_WARNING,
    Error = sys::SHIM_ERROR,
}

#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum Group {
    Malformed = sys::SHIM_MALFORMED,
    Protocol = sys::SHIM_PROTOCOL,
    Sequence = sys::SHIM_SEQUENCE,
    Undecoded = sys::SHIM_UNDECODED,
    ResponseCode = sys::SHIM_RESPONSE_CODE,
}

#[derive(Clone, Debug)]
pub struct Expert {
    pub abbrev: String,
    pub summary: &'static str,
    pub group: Group,
    pub level: Level,
}

#[derive(Clone, Copy, Debug)]
pub enum PreferenceType {
    /// The first is the default.
    Choice(&'static [&'static str]),
    /// Hexadecimal, with its default.
    Octet(u8),
    /// Off by default.
    Switch,
    File,
    Text,
}

#[derive(Clone, Copy, Debug)]
pub struct Preference {
    pub name: &'static str,
    pub title: &'static str,
    pub description: &'static str,
    pub kind: PreferenceType,
}

/// Wireshark keeps the pointers that it is given at registration until the process ends.
fn forever(text: &str) -> *const c_char {
    c_string(text).into_raw()
}

fn all_forever<T>(items: impl IntoIterator<Item = T>) -> (*const T, usize) {
    let items = items.into_iter().collect::<Vec<_>>().leak();
    (items.as_ptr(), items.len())
}

/// `P`'s declarations for the shim, without callbacks.
pub(super) fn describe<P: Plugin>() -> sys::shim_protocol {
    const { assert!(P::PRINTERS.len() <= u32::BITS as usize) };
    const { assert!(P::FILTER_TITLES.len() <= sys::SHIM_MAX_FILTERS as usize) };
    let (filter_titles, filter_count) =
        all_forever(P::FILTER_TITLES.iter().map(|title| forever(title)));
    let (columns, column_count) = all_forever(P::COLUMNS.iter().map(|(title, _)| forever(title)));
    let (is_number, _) = all_forever(P::COLUMNS.iter().map(|&(_, is_number)| is_number));
    let (printer_arguments, printer_count) =
        all_forever(P::PRINTERS.iter().map(|argument| forever(argument)));
    let (fields, field_count) = all_forever(P::FIELDS.iter().map(Field::describe));
    let (preferences, preference_count) =
        all_forever(P::PREFERENCES.iter().map(Preference::describe));
    let experts = P::experts().into_iter().chain([P::failure_expert()]);
    let (experts, expert_count) = all_forever(experts.map(Expert::describe));
    sys::shim_protocol {
        name: forever(P::NAME),
        short_name: forever(P::SHORT_NAME),
        filter_name: forever(P::FILTER_NAME),
        statistics_title: forever(P::STATISTICS_TITLE),
        table_title: forever(P::TABLE_TITLE),
        table_argument: forever(P::TABLE_ARGUMENT),
        columns,
        is_number,
        column_count,
        printer_arguments,
        printer_count,
        failure_title: forever(P::FAILURE_TITLE),
        fields,
        field_count,
        experts,
        expert_count,
        failure_expert: expert_count - 1,
        preferences,
        preference_count,
        filter_titles,
        filter_count,
        ..Default::default()
    }
}

impl Field {
    fn describe(&self) -> sys::shim_field {
        let (type_, mask) = match self.kind {
            FieldType::Nothing => (sys::SHIM_NOTHING, 0),
            FieldType::Text => (sys::SHIM_TEXT, 0),
            FieldType::Decimal => (sys::SHIM_DECIMAL, 0),
            FieldType::Wide => (sys::SHIM_WIDE, 0),
            FieldType::Hex(mask) => (sys::SHIM_HEX, mask),
            FieldType::Bit(mask) => (sys::SHIM_BIT, mask),
            FieldType::Frame => (sys::SHIM_FRAME, 0),
            FieldType::Octets => (sys::SHIM_OCTETS, 0),
        };
        let [abbrev, name, blurb] = [self.abbrev, self.name, self.blurb].map(forever);
        sys::shim_field { abbrev, name, blurb, type_, mask, generated: self.generated }
    }
}

impl Expert {
    fn describe(self) -> sys::shim_expert {
        let (abbrev, summary) = (forever(&self.abbrev), forever(self.summary));
        sys::shim_expert { abbrev, summary, group: self.group as u32, severity: self.level as u32 }
    }
}

impl Preference {
    fn describe(&self) -> sys::shim_preference {
        let (type_, choices, initial) = match self.kind {
            PreferenceType::Choice(choices) => (sys::SHIM_CHOICE, choices, 0),
            PreferenceType::Octet(initial) => (sys::SHIM_OCTET, &[][..], initial.into()),
            PreferenceType::Switch => (sys::SHIM_SWITCH, &[][..], 0),
            PreferenceType::Text => (sys::SHIM_STRING, &[][..], 0),
            PreferenceType::File => (sys::SHIM_FILE, &[][..], 0),
        };
        let (choices, choice_count) = all_forever(choices.iter().map(|choice| forever(choice)));
        let [name, title, description] = [self.name, self.title, self.description].map(forever);
        sys::shim_preference { name, title, description, type_, choices, choice_count, initial }
    }
}
