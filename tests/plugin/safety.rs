//! No `longjmp` crosses a Rust frame, and no panic crosses into C.

use crate::support::{Capture, Tshark};

/// A `longjmp` over our frames would leave the state's lock held, and every later frame blank.
#[test]
fn the_host_may_throw_at_any_item_we_add() {
    // Stock Wireshark stops at the unknown IE, so nearly all items of frame 1 are ours.
    let entries = "[e1 11f2] ".repeat(10);
    let source = format!(
        "frame gsm_a_dtap\n 05 02 62f210 0001 2f00 34 [{entries}]
         frame gsm_a_dtap\n 05 02 02f810 0001"
    );
    let (tshark, capture) = (Tshark::new(), Capture::parse(&source));
    // As many limits in a row as one entry with its findings has items.
    for limit in 100..125 {
        let output = tshark.output(&capture, &["-V", "-o", &format!("gui.max_tree_items:{limit}")]);
        let printed = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && output.stderr.is_empty(), "{limit}: {output:?}");
        let (first, second) = printed.split_once("\nFrame 2").unwrap();
        assert!(first.contains("Emergency numbers left out: Adding"), "{limit}: {first}");
        assert!(second.contains("Local list: deleted"), "{limit}: {second}");
    }
}

/// Only a build with debug assertions has the switch that makes it panic.
#[cfg(debug_assertions)]
#[test]
fn a_panic_in_any_callback_is_caught() {
    // Each has its name as the first argument of the guard, or of a function around that.
    let sources = concat!(
        include_str!("../../src/epan/callbacks.rs"),
        include_str!("../../src/epan/wireshark.rs")
    );
    let calls = ["guard(\"", "with_state(\"", "::<P>(\""].map(|call| sources.split(call).skip(1));
    let callbacks =
        Vec::from_iter(calls.into_iter().flatten().filter_map(|rest| rest.split('"').next()));
    assert_eq!(
        callbacks.len(),
        sources.matches("extern \"C\" fn").count() + 1,
        "one more is `register`"
    );

    let (tshark, capture) = (Tshark::new(), Capture::named("story"));
    let statistics =
        ["tree", "calls", "records", "contents", "skip"].map(|name| format!("-zemerg,{name}"));
    let frames_drawn = |stdout: &str| stdout.matches("[Message: ").count();
    let healthy = frames_drawn(&tshark.run(&capture, &["-V"]));
    assert!(healthy > 1);
    // Only the GUI asks for a conversation filter.
    for callback in callbacks.into_iter().filter(|&name| name != "conversation_filter") {
        let mut command = tshark.command("tshark");
        command.args(tshark.reading(&capture)).arg("-V").args(&statistics);
        let output =
            command.env("EPAN_TEST_PANIC", callback).env("RUST_BACKTRACE", "0").output().unwrap();
        let (stdout, stderr) =
            (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        assert!(output.status.success() && stderr.contains("panicked"), "{callback}: {stderr}");
        // Most of them panic under the state's lock, which the next frame needs.
        assert_eq!(frames_drawn(&stdout), healthy, "{callback}");
        assert_eq!(stdout.contains("a bug in the plugin"), callback == "dissect");
    }
}

#[test]
fn a_second_copy_of_the_plugin_is_reported_and_does_no_harm() {
    let tshark = Tshark::new();
    tshark.install("libemergency_numbers.so");
    let output = tshark.output(&Capture::named("demo"), &["-T", "fields", "-e", "emerg.message"]);
    assert!(String::from_utf8_lossy(&output.stderr).contains("installed twice"));
    assert_eq!(String::from_utf8_lossy(&output.stdout), "registration-accept\ntau-accept\n");
}
