//! Each of the project's captures under valgrind's memcheck: on both passes with the taps, and in
//! one pass without a tree of Wireshark's.

#[path = "../tests/support/mod.rs"]
mod support;

use support::{Capture, Tshark, in_parallel};

/// In this function of safe Rust, the optimiser tests a call's clearing cause before it tests whether
/// the call has a clearing. If it has none, both branches give the same result.
const SUPPRESSION: &str = "{
    reordered-test-of-an-option
    Memcheck:Cond
    fun:*analysis*calls*result*evidence*
}
";

fn main() {
    if !support::is_benchmark_run() {
        return;
    }
    let tshark = Tshark::new();
    let plan = tshark.put("plan.csv", b"mcc,mnc,list,number,services\n262,*,local,110,police\n");
    let plan = format!("emerg.plan:{plan}");
    let suppressions =
        format!("--suppressions={}", tshark.put("valgrind.supp", SUPPRESSION.as_bytes()));
    let taps = ["emerg,tree", "emerg,calls", "emerg,records"].map(|tap| ["-z", tap]);
    let with_tree = [&["-2", "-V", "-P", "-o", &plan], taps.as_flattened()].concat();
    in_parallel(&Capture::names(), |name| {
        for arguments in [&with_tree[..], &[]] {
            let mut valgrind = tshark.command("valgrind");
            // Wireshark's own allocators would hide a bad access within their blocks.
            valgrind.env("WIRESHARK_DEBUG_WMEM_OVERRIDE", "simple").env("G_SLICE", "always-malloc");
            valgrind
                .args(["--quiet", "--error-exitcode=99", &suppressions, "tshark"])
                .args(arguments);
            let output = valgrind.args(tshark.reading(&Capture::named(name))).output().unwrap();
            assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
        }
        println!("{name}: no errors");
    });
}
