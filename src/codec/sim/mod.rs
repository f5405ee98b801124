//! What passes between a device and its SIM.

mod alpha;
pub mod apdu;
pub mod ecc;
