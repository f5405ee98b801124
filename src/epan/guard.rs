//! Keeping a panic from crossing into C.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `body`; false if it panicked. The panic's message is on standard error by then.
pub(super) fn guard(name: &str, body: impl FnOnce()) -> bool {
    catch_unwind(AssertUnwindSafe(|| {
        body();
        inject_panic(name);
    }))
    .is_ok()
}

/// Lets the tests prove the guard in a real tshark. Release builds have no such switch.
fn inject_panic(callback: &str) {
    if cfg!(debug_assertions)
        && std::env::var_os("EPAN_TEST_PANIC").is_some_and(|at| at == callback)
    {
        panic!("EPAN_TEST_PANIC={callback}");
    }
}
