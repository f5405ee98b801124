//! The codec's types in JSON, under the names that the manual documents.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Flag, ListSource, MessageKind, RejectKind};
use crate::codec::list::{ListKind, Validity};
use crate::codec::{FindingKind, Nid, Plmn, Route, Support};

/// Each row has a type, how a value is written, and how it is read.
macro_rules! as_strings {
    ($($type:ty: $write:expr, $read:expr;)*) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(&$write(*self))
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let name = Cow::<str>::deserialize(deserializer)?;
                $read(&name).ok_or_else(|| de::Error::custom(format_args!("{name:?} is unknown")))
            }
        }
    )*};
}

as_strings! {
    Plmn: std::convert::identity, Plmn::parse;
    Nid: std::convert::identity, Nid::parse;
    ListKind: ListKind::name, ListKind::from_name;
    ListSource: ListSource::name, ListSource::from_name;
    Validity: Validity::name, Validity::from_name;
    FindingKind: FindingKind::name, FindingKind::from_name;
    MessageKind: MessageKind::name, MessageKind::from_name;
    RejectKind: RejectKind::name, RejectKind::from_name;
    Route: Route::name, Route::from_name;
    Support: Support::name, Support::from_name;
    Flag: Flag::name, Flag::from_name;
}
