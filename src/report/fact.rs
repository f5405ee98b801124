//! What an accept says beside its lists. Each fact is declared here and read in
//! `analysis/facts.rs`. The tree, the statistics and all reports take whatever facts there are.

use serde::{Deserialize, Serialize};

macro_rules! facts {
    ($($(#[$doc:meta])* $variant:ident, $key:literal, $title:literal;)*) => {
        /// A property of an accept, with any number of named values.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Fact {
            $($(#[$doc])* #[serde(rename = $key)] $variant,)*
        }

        impl Fact {
            /// The values of a fact that is true or false.
            pub const YES: &str = "yes";
            /// See [`Fact::YES`].
            pub const NO: &str = "no";

            /// All of them, in the order in which they are shown.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name for a reader.
            pub fn title(self) -> &'static str {
                match self { $(Self::$variant => $title),* }
            }
        }
    };
}

// The variant, which is also that of its field; its key in JSON; its title.
facts! {
    /// The values of `emerg.support`.
    Support, "support", "Emergency support";
    /// `yes` or `no`, as `emerg.ims_voice`.
    ImsVoice, "ims_voice", "IMS voice";
    /// `yes` or `no`, as `emerg.cs_attached`.
    CsAttached, "cs_attached", "CS attached";
    /// The value of `emerg.route`.
    Route, "routes", "Route offered";
}
