//! The time of a frame.

use std::fmt;
use std::time::{Duration, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

/// Microseconds since 1970. Displays in UTC, as in RFC 3339.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Timestamp(pub u64);

impl Timestamp {
    /// 0 if `earlier` is not.
    pub fn seconds_since(self, earlier: Self) -> f64 {
        self.0.saturating_sub(earlier.0) as f64 / 1e6
    }
}

impl From<Duration> for Timestamp {
    fn from(time: Duration) -> Self {
        Self(time.as_micros() as u64)
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const END_OF_9999: u64 = 253_402_300_799_999_999;
        let time = UNIX_EPOCH + Duration::from_micros(self.0.min(END_OF_9999));
        humantime::format_rfc3339_millis(time).fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::Timestamp;

    /// As `date -u -d @1700000000` has it.
    #[test]
    fn a_time_is_in_utc_and_never_out_of_range() {
        assert_eq!(Timestamp(1_700_000_000_250_000).to_string(), "2023-11-14T22:13:20.250Z");
        assert!(Timestamp(u64::MAX).to_string().starts_with("9999-"));
    }
}
