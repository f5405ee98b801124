//! Each of the project's captures under valgrind's memcheck, on both passes and with both taps.

#[path = "../tests/support/mod.rs"]
mod support;

use support::{Capture, Tshark};

fn main() {
    if !support::is_benchmark_run() {
        return;
    }
    let tshark = Tshark::new();
    let plan = tshark.put("plan.csv", b"mcc,mnc,list,number,services\n262,*,local,110,police\n");
    for name in Capture::names() {
        let mut valgrind = tshark.command("valgrind");
        // Wireshark's own allocators would hide a bad access within their blocks.
        valgrind.env("WIRESHARK_DEBUG_WMEM_OVERRIDE", "simple").env("G_SLICE", "always-malloc");
        valgrind.args(["--quiet", "--error-exitcode=99", "tshark", "-2", "-V", "-P"]);
        valgrind.args([
            "-z",
            "emerg,tree",
            "-z",
            "emerg,records",
            "-o",
            &format!("emerg.plan:{plan}"),
        ]);
        let output = valgrind.args(tshark.reading(&Capture::named(&name))).output().unwrap();
        assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
        println!("{name}: no errors");
    }
}
