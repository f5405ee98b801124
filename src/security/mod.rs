//! NAS security in EPS and 5GS: keys, their derivation, and each UE's contexts.
//!
//! A key is used only once it has verified a message's MAC or, where the MAC cannot be checked,
//! has given plausible plaintext. No key is ever printed: see `key.rs`.
#![forbid(unsafe_code)]

mod aes;
mod algorithms;
mod context;
mod derive;
mod failure;
mod file;
mod key;
mod keyring;
mod keys;
mod supi;
mod ue;
mod usim;

pub(crate) use context::{Body, Mac, Replay};
pub use failure::DecipherFailure;
pub use file::KeyFile;
use key::Key;
pub(crate) use keyring::Keyring;
pub(crate) use keys::MessagePath;
use supi::Supi;
pub(crate) use ue::{KeySearch, Opened, Security};
pub use usim::OpSwap;

pub use crate::sheet::read_file_or_pipe;
pub(crate) use keyring::{LONGEST_BODY, may_hold_keys, names_a_key};
