//! `emerg-check --install` and `--uninstall`, in the home of an ordinary user.

use std::fs;

use crate::support::{Capture, Tshark, plugin_path};

#[test]
fn install_gives_a_working_profile_and_uninstall_keeps_the_users_changes() {
    let host = Tshark::stock();
    let program =
        host.put("bin/emerg-check", &fs::read(env!("CARGO_BIN_EXE_emerg-check")).unwrap());
    let run = |flag| host.command(&program).arg(flag).output().unwrap();
    let reading = |arguments| host.output(&Capture::named("accepts"), arguments);

    host.put("bin/libemergency_numbers.so", b"no plugin");
    assert_eq!(run("--install").status.code(), Some(2));
    assert!(reading(&[]).stderr.is_empty(), "a plugin that does not load was left");

    host.put("bin/libemergency_numbers.so", &fs::read(plugin_path()).unwrap());
    assert!(run("--install").status.success());
    assert!(!reading(&["-C", "emergency-numbers", "-Y", "emerg.number"]).stdout.is_empty());

    let profile = host.home().join("profiles/emergency-numbers");
    fs::write(profile.join("recent"), "gui.geometry_main_upper_pane: 300").unwrap();
    assert!(run("--uninstall").status.success() && !profile.exists());

    assert!(run("--install").status.success());
    fs::write(profile.join("preferences"), "# Mine.").unwrap();
    assert!(run("--install").status.success() && run("--uninstall").status.success());
    assert!(!reading(&["-Y", "emerg.number"]).status.success());
    assert_eq!(profile.read_dir().unwrap().count(), 1);
    assert_eq!(fs::read(profile.join("preferences")).unwrap(), b"# Mine.");
}
