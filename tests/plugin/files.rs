//! What `emerg-check` reads and writes: folders, standard input, reports, and an interrupted run.

use std::io::Write;
use std::os::fd::OwnedFd;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::folder::Folder;
use crate::support::Capture;

#[test]
fn a_folder_gives_its_captures_and_names_the_rest() {
    let pcap = Capture::named("accepts").pcap();
    let folder =
        Folder::new().file("a.pcap", &pcap).file("ring00001", &pcap).file("notes.txt", "no");
    let report = folder.json(".", 0);
    assert_eq!(report["captures"].as_array().unwrap().len(), 2);
    assert!(report["notes"][0].as_str().unwrap().contains("notes.txt"));
    assert!(
        folder.file("empty.pcapng", "").run(".", 2).1.contains("empty.pcapng: it has no frame")
    );
}

#[test]
fn subfolders_are_read_and_a_link_to_a_parent_or_a_pipe_does_no_harm() {
    let folder = Folder::new().file("good.pcap", Capture::named("accepts").pcap());
    let site = folder.0.path().join("site-b");
    std::fs::create_dir(&site).unwrap();
    symlink("..", site.join("parent")).unwrap();
    make_pipe(&site.join("control"));
    assert_eq!(folder.json(".", 0)["captures"].as_array().unwrap().len(), 1);

    let folder = folder.file("site-b/bad.pcap-20261230", Capture::named("faults").pcap());
    assert!(Command::new("gzip").arg(site.join("bad.pcap-20261230")).status().unwrap().success());
    assert_eq!(folder.json(".", 1)["captures"][1]["file"], "./site-b/bad.pcap-20261230.gz");
}

fn make_pipe(path: &Path) {
    assert!(Command::new("mkfifo").arg(path).status().unwrap().success());
}

#[test]
fn a_file_that_may_be_a_capture_and_cannot_be_read_stops_the_run() {
    type Make = fn(&Path);
    let unreadable: [(&str, Make); 4] = [
        ("dangling", |path| symlink("absent", path).unwrap()),
        ("loop", |path| symlink("loop", path).unwrap()),
        ("live.pcap", make_pipe),
        ("phone.qmdl", |path| std::fs::write(path, "~").unwrap()),
    ];
    for (name, make) in unreadable {
        let folder = Folder::new().file("good.pcap", Capture::named("accepts").pcap());
        make(&folder.0.path().join(name));
        assert!(folder.run(".", 2).1.contains(name), "{name}");
    }
}

#[test]
fn an_empty_non_blocking_input_has_not_ended() {
    let capture = Capture::parse("frame nas-eps\n 07 49 00\nframe nas-eps\n 07 49 00 34 [ [01] ]");
    let (whole, first) = (capture.pcap(), capture.pcap_of(|index| index == 0).len());
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    ours.write_all(&whole[..first]).unwrap();
    let folder = Folder::new();
    let mut check = folder.command("-");
    let check = check.stdin(OwnedFd::from(theirs)).stdout(Stdio::piped()).spawn().unwrap();
    // The pause lets the program find its input empty. The result does not depend on its length.
    std::thread::sleep(std::time::Duration::from_secs(1));
    ours.write_all(&whole[first..]).unwrap();
    drop(ours);
    assert_eq!(check.wait_with_output().unwrap().status.code(), Some(1));
}

#[test]
fn a_read_error_on_standard_input_is_named() {
    let folder = Folder::new().file("a.pcap", Capture::named("accepts").pcap());
    let unreadable = std::fs::File::open(folder.0.path()).unwrap();
    let output = folder.command("a.pcap -").stdin(unreadable).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("could not be read to its end"));
}

#[test]
fn a_merge_fails_if_editcap_fails_without_a_word() {
    let programs = tempfile::tempdir_in("/tmp").unwrap();
    let (editcap, path) = (programs.path().join("editcap"), std::env::var("PATH").unwrap());
    std::fs::write(&editcap, format!("#!/bin/sh\nPATH='{path}' editcap \"$@\"\nexit 3\n")).unwrap();
    for each in [programs.path(), &editcap] {
        std::fs::set_permissions(each, PermissionsExt::from_mode(0o755)).unwrap();
    }
    let folder = Folder::new().file("a.pcap", Capture::named("accepts").pcap());
    let mut check = folder.command("--merge a.pcap");
    let output =
        check.env("PATH", format!("{}:{path}", programs.path().display())).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("a.pcap: editcap ended with"));
}

#[test]
fn one_run_writes_several_reports_but_replaces_no_input() {
    let folder =
        Folder::new().file("a.pcap", Capture::named("faults").pcap()).file("old.csv", "old");
    let (text, _) = folder.run("--report json:r.json --report html:r.html a.pcap a.pcap", 1);
    assert!(
        text.contains("2 of 2 captures failed:\n  a.pcap: ")
            && folder.read("r.html").contains("<h1>FAILED")
    );
    assert!(folder.read("r.json").contains("\"status\": \"findings\""));
    for arguments in [
        "--report text:./old.csv --plan old.csv",
        "--force --write-plan old.csv --report text:old.csv",
    ] {
        assert!(folder.run(&format!("{arguments} a.pcap"), 2).1.contains("is not replaced"));
        assert_eq!(folder.read("old.csv"), "old");
    }
}

#[test]
fn no_report_replaces_a_capture_of_a_folder_or_a_file_that_tshark_reads() {
    let pcap = Capture::named("accepts").pcap();
    let folder = Folder::new().file("a.pcap", &pcap).file("secrets.log", "old");
    std::fs::create_dir(folder.0.path().join("empty")).unwrap();
    for arguments in [
        "--report text:a.pcap . empty",
        "--report text:secrets.log -o tls.keylog_file:secrets.log a.pcap",
        "--report text:secrets.log a.pcap -- -o tls.keylog_file:secrets.log",
    ] {
        assert!(folder.run(arguments, 2).1.contains("is not replaced"), "{arguments}");
    }
    assert_eq!(std::fs::read(folder.0.path().join("a.pcap")).unwrap(), pcap);
    assert_eq!(folder.read("secrets.log"), "old");
}

#[test]
fn sigterm_ends_tshark_and_removes_the_workspace() {
    let folder = Folder::new();
    let mut check = folder.command("-").stdin(Stdio::piped()).spawn().unwrap();
    let mut stdin = check.stdin.take().unwrap();
    // More than a pipe holds, so that tshark is reading by the end.
    let mut capture = Capture::named("accepts");
    capture.frames = std::iter::repeat_n(capture.frames, 500).flatten().collect();
    stdin.write_all(&capture.pcap()).unwrap();

    let tasks = std::fs::read_dir(format!("/proc/{}/task", check.id())).unwrap();
    let tshark = String::from_iter(
        tasks.map(|task| std::fs::read_to_string(task.unwrap().path().join("children")).unwrap()),
    );
    let environment = std::fs::read_to_string(format!("/proc/{}/environ", tshark.trim()));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill {}", check.id())])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(check.wait().unwrap().signal(), Some(15));

    let environment = environment.unwrap();
    let profile =
        environment.split('\0').find_map(|each| each.strip_prefix("WIRESHARK_CONFIG_DIR="));
    assert!(!std::path::Path::new(profile.unwrap()).parent().unwrap().exists());
    assert!((0..100).any(|_| stdin.write_all(&capture.pcap()).is_err()), "tshark reads on");
}

#[test]
fn the_text_for_many_captures_names_the_first_and_tells_each_remedy_once() {
    // It has an unread accept in EPS and one in 5GS.
    let pcap = Capture::named("ciphered").pcap();
    let (text, _) =
        Folder::new().file("a.pcap", &pcap).file("b.pcap", &pcap).run("a.pcap b.pcap", 2);
    let gaps = Vec::from_iter(text.lines().filter(|line| line.contains("(gap no-key")));
    assert!(
        matches!(gaps[..], [gap] if gap.contains("a.pcap") && !gap.contains("b.pcap")),
        "{text}"
    );
}

#[test]
fn ctrl_c_ends_a_live_capture_with_its_report_even_within_a_packet() {
    let folder = Folder::new();
    let mut check = folder
        .command("--format json -")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = check.stdin.take().unwrap();
    // More than the pipes hold, so that the program is reading by the end.
    let mut capture = Capture::parse("frame nas-eps\n 07 49 00");
    capture.frames = vec![capture.frames[0].clone(); 10_000];
    let pcap = capture.pcap();
    stdin.write_all(&pcap[..pcap.len() - 2]).unwrap();
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", check.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = check.wait_with_output().unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(0), "{report}");
    assert!((1..10_000).contains(&report["accepts"].as_u64().unwrap()));
}

#[test]
fn a_reports_form_follows_its_name_and_a_tilde_is_the_home() {
    let folder = Folder::new();
    let mut check =
        folder.command("--report a.html --report a.xml --report json:~/a --hex 3404030111f0");
    assert!(check.env("HOME", folder.0.path()).output().unwrap().status.success());
    for (name, start) in [("a.html", "<!DOCTYPE"), ("a.xml", "<?xml"), ("a", "{")] {
        assert!(folder.read(name).starts_with(start), "{name}");
    }
    folder.run("--report htlm:a.html --hex 3404030111f0", 2);
}

#[test]
fn a_modems_log_is_named_with_the_command_that_converts_it() {
    let folder = Folder::new().file("a.mi2log", "~").file("b.SDM", "~");
    assert!(folder.run("a.mi2log", 2).1.contains("rename it to a.qmdl, and convert it with SCAT (pipx install signalcat): scat -t qc -d a.qmdl -F a.pcap"));
    assert!(folder.run("b.SDM", 2).1.contains("scat -t sec -d b.SDM -F b.pcap"));
}
