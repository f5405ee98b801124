//! Captures as labs and handsets write them, with no option but the profile.

use std::fs;
use std::os::unix::process::CommandExt;

use crate::folder::Folder;
use crate::support::{Capture, Tshark, plugin_path, project};
use crate::verify;

const TAU: &str = "07 49 00 54 [00 62f210 0001] 34 [ [01 11f0] ]";
const REGISTRATION: &str = "7e 00 42 [01] 54 [00 62f210 000001] 34 [ [01 11f0] ]";

/// One accept with 110, under each of the link types of srsRAN and OCUDU that can carry one.
fn captures() -> [Capture; 9] {
    let lte = format!("01 01 03 02 0046 01 01 8000 00 %0_0001_00_0_00_0_00 [{TAU}] %000 00000000");
    let pdcp = format!("0000 %0_0101_00_0_100 [{REGISTRATION}] %00000 00000000");
    let nr = format!("01 01 03 02 4601 01 01 [8000 {pdcp}]");
    let udp = |payload: String| {
        format!("beef dead {:04x} 0000 {payload}", crate::support::assemble(&payload).len() + 8)
    };
    [
        (147, lte.clone()),
        (148, format!("27 1a2b3c4d 01 {TAU}")),
        (149, udp(format!("\"mac-lte\" {lte}"))),
        (149, udp(format!("\"mac-nr\" {nr}"))),
        (150, format!("000b40 <000003 0000 00 <0065> 0008 00 <0001> 001a 00 < <{TAU}> >>")),
        (151, format!("7e02 1a2b3c4d 01 {REGISTRATION}")),
        (
            152,
            format!("000440 <000003 000a 00 <0065> 0055 00 <0001> 0026 00 < <{REGISTRATION}> >>"),
        ),
        (
            154,
            format!(
                "000c40 <000004 0028 00 <0001> 0029 00 <0001> 0040 00 <20> 0032 00 < <{pdcp}> >>"
            ),
        ),
        (157, nr),
    ]
    .map(|(link_type, octets)| {
        Capture::parse(&format!("link-type {link_type}\nframe raw\n{octets}"))
    })
}

fn with_profile() -> Tshark {
    let tshark = Tshark::new();
    for file in project("profile").read_dir().unwrap().map(Result::unwrap) {
        let name = format!("profiles/lab/{}", file.file_name().display());
        tshark.put(&name, &fs::read(file.path()).unwrap());
    }
    tshark
}

#[test]
fn the_profile_opens_each_link_type_and_fills_its_columns() {
    let tshark = with_profile();
    for capture in captures() {
        let line = tshark.run(&capture, &["-C", "lab"]);
        assert!(line.contains("[Emergency numbers: 110]"), "{:?}: {line}", capture.link_type);
        assert!(line.contains(" 1  262-01 "), "{:?}: {line}", capture.link_type);
    }
}

#[test]
fn the_profiles_colours_and_buttons_are_filters_that_match() {
    let (tshark, captures) =
        (with_profile(), ["story", "ciphered", "faults", "outcomes", "cells"].map(Capture::named));
    let read = |name: &str| fs::read_to_string(project("profile").join(name)).unwrap();
    let coloured = captures.iter().flat_map(|capture| {
        tshark.fields(capture, &["frame.coloring_rule.name"], &["-C", "lab", "--color"])
    });
    let used = Vec::from_iter(coloured.flat_map(|frame| frame.into_values().flatten()));
    for name in read("colorfilters").lines().map(|rule| rule.split('@').nth(1).unwrap()) {
        assert!(used.iter().any(|used| used == name), "{name}");
    }
    for button in read("dfilter_buttons").lines() {
        let filter = button.split("\",\"").nth(2).unwrap().replace("\\x22", "\"");
        let matches = |capture| !tshark.run(capture, &["-Y", &filter]).is_empty();
        assert!(captures.iter().any(matches), "{filter}");
    }
}

#[test]
fn emerg_check_has_the_profile_built_in_and_the_users_option_wins() {
    let (mut folder, mut names) = (Folder::new(), Vec::new());
    for (index, capture) in captures().iter().enumerate() {
        names.push(format!("{index}.pcap"));
        folder = folder.file(&names[index], capture.pcap());
    }
    assert_eq!(folder.json(&format!("--strict {}", names.join(" ")), 0)["accepts"], 9);

    folder.run("-o nas-5gs.null_decipher:FALSE 5.pcap", 2);
    let folder = folder.capture("other.pcap", &format!("link-type 150\nframe raw\n{TAU}"));
    let mut command = folder.command("other.pcap -o");
    command.arg(r#"uat:user_dlts:"User 3 (DLT=150)","nas-eps","0","","0","""#);
    assert!(command.output().unwrap().status.success());
}

#[test]
fn a_handsets_log_is_read_as_modems_write_it() {
    let source = format!(
        "frame udp 4729  # GSMTAP version 3, for 5GS NAS
           03 00 0002 0504 0000 {REGISTRATION}
           expect ue: 1
         frame gsmtap lte-nas  # the rest of the modem's buffer
           {TAU} 2f f3 a1 00 9c
           expect finding:
           expect ue: 1
         frame nas-5gs  # the security header type again, in the inner message
           7e01 1a2b3c4d 01 7e 02 42 [01] 34 [ [01 11f0] ]
           expect number: 110"
    );
    verify(&Tshark::new(), &Capture::parse(&source), "handset");
}

#[test]
fn gsmtap_version_3_is_read_with_its_metadata_and_its_rrc() {
    let source = format!(
        "frame gsmtap 0404 v3 arfcn=100  # the header's length is 2 octets too large
           {TAU}
           expect message: tau-accept
           expect finding:
         frame gsmtap 0403 v3 sub=9 arfcn=100 pci=7  # DLInformationTransfer of LTE
           %0_0001_00_0_00_0_00 [{TAU}]
           expect message: tau-accept
           expect ue: 1
         frame gsmtap 0503 v3 sub=4 pci=7  # and of NR
           %0_0101_00_0_100 [{REGISTRATION}]
           expect message: registration-accept
           expect ue: 1
         frame gsmtap 0503 v3 sub=4  # it ends within its NAS message
           %0_0101_00_0_100 20 7e00
           expect message:"
    );
    let (tshark, capture) = (Tshark::new(), Capture::parse(&source));
    verify(&tshark, &capture, "version 3");
    let summaries = tshark.run(&capture, &[]);
    assert_eq!(summaries.matches("[Emergency numbers: ").count(), 3, "{summaries}");
}

#[test]
fn each_radio_of_a_phone_is_a_ue_with_its_own_sim_and_its_own_procedures() {
    let source = format!(
        "define DIAL_999 03 05 04 [a0] 5e [81 99f9]
         frame gsmtap sim radio=2
           00 a4 00 04 [6fb7] 9000
         frame gsmtap sim radio=2
           00 b2 01 04 [99f9ff 00] 9000
         frame gsmtap lte-nas radio=1
           07 41 71 [0910100000000010] [e0e0] {{0201d011}}
         frame gsmtap lte-nas radio=2  # another IMSI, and yet no receiver's log
           07 41 71 [0910100000000020] [e0e0] {{0201d011}}
         frame gsmtap lte-nas radio=1
           {TAU}
           expect imsi: 001010000000001
         frame gsmtap lte-nas radio=2  # the same octets are no copy
           {TAU}
           expect imsi: 001010000000002
         frame gsmtap lte-nas radio=2
           07 49 00 54 [00 02f810 0001]
           expect stored.local.action: deleted
         frame gsmtap lte-nas radio=1
           07 49 00 54 [00 62f210 0001]
           expect stored.local.action: kept
         frame gsmtap l3 uplink radio=1
           $DIAL_999
           expect call.source:
         frame gsmtap l3 uplink radio=2
           $DIAL_999
           expect call.source: sim"
    );
    let (tshark, mut capture) = (Tshark::new(), Capture::parse(&source));
    verify(&tshark, &capture, "two radios");
    assert_eq!(tshark.run(&capture, &["-2", "-Y", "emerg.gap"]), "");

    capture.preferences.push("emerg.single_ue:TRUE".into());
    assert_eq!(tshark.run(&capture, &["-Y", "emerg.ue == 2"]), "");
}

/// Wireshark takes group 0 for privileged. Only root can become such a user; for anyone else this
/// tries their own group.
#[test]
fn in_group_0_emerg_check_loads_its_plugin_or_says_why_it_cannot() {
    let home = Tshark::stock();
    home.put("libemergency_numbers.so", &fs::read(plugin_path()).unwrap());
    let program = home.put("emerg-check", b"");
    // Not written by this process: a child that another test has forked could hold it open.
    let mut copy = std::process::Command::new("cp");
    assert!(copy.args([env!("CARGO_BIN_EXE_emerg-check"), &program]).status().unwrap().success());
    let is_root = rustix::process::getuid().is_root();
    let run = |program: &str, arguments: &[&str]| {
        let mut command = home.command(program);
        if is_root {
            command.gid(0);
        }
        command.args(arguments).output()
    };
    let output = run(&program, &[&home.put("a.pcap", &Capture::named("accepts").pcap())]).unwrap();

    // A chroot has no user namespaces, and nor have many containers.
    let has_namespaces = run("unshare", &["--user", "true"]).is_ok_and(|run| run.status.success());
    let plugins = run("tshark", &["-G", "plugins"]).unwrap().stdout;
    let is_installed = String::from_utf8_lossy(&plugins).contains("emergency_numbers");
    if has_namespaces || is_installed || !is_root && !rustix::process::getgid().is_root() {
        assert!(output.status.success(), "{output:?}");
    } else {
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(said.contains("in group 0") && said.contains("make install"), "{said}");
        assert_eq!(output.status.code(), Some(2));
    }
}
