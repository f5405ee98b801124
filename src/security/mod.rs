//! NAS security in EPS and 5GS: keys, their derivation, and each UE's contexts.
//!
//! A key is used only once it has verified a message's MAC. No key is ever printed: see `key.rs`.
#![forbid(unsafe_code)]

mod aes;
mod context;
mod derive;
mod file;
mod key;
mod keys;
mod obstacle;
mod ring;
mod sbi;
mod supi;
mod usim;

pub use crate::sheet::read_file_or_pipe;
pub(crate) use context::{Body, KeySearch, Opened, Security};
pub use file::KeyFile;
use key::Key;
pub(crate) use keys::Route;
pub use obstacle::Obstacle;
pub(crate) use ring::Keyring;
use supi::Supi;
pub use usim::Mixup;
