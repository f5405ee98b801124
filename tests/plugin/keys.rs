//! Deciphering, where Wireshark or `emerg-check` has a part in it.

use serde_json::json;

use crate::folder::Folder;
use crate::support::cipher::{
    CIPHERED, Context, DOWNLINK, EPS, FIVE_GS, NATIVE_KEY_SET, Subscriber, hex, kdf,
};
use crate::support::{Capture, SERIES, Tshark, assemble};
use crate::verify;

/// The secrets of subscribers 1 and 2: K and OPc, and the keys that are derived from them.
fn secrets() -> Vec<String> {
    let file = Subscriber::key_file(1..=2);
    let given = file.split([',', '\n']).filter(|cell| cell.len() == 32).map(String::from);
    let contexts = [
        Subscriber(1).authenticate(EPS, NATIVE_KEY_SET),
        Subscriber(2).authenticate(FIVE_GS, NATIVE_KEY_SET),
    ];
    let derived =
        contexts.iter().flat_map(|each| [hex(&each.root), hex(&each.keys[0]), hex(&each.keys[1])]);
    given.chain(derived).collect()
}

fn assert_has_no_secret(text: &str) {
    let digits = text.to_lowercase().replace([':', ' '], "");
    assert!(secrets().iter().all(|secret| !digits.contains(secret)), "{text}");
}

#[test]
fn the_plaintext_has_a_tab_and_the_hosts_tree_and_is_counted_once() {
    let (tshark, capture) = (Tshark::new(), Capture::named("ciphered"));
    for passes in [&[][..], &["-2"]] {
        let run = |arguments: &[&str]| tshark.run(&capture, &[passes, arguments].concat());
        let printed = run(&["-V", "-x", "-Y", "frame.number == 4"]);
        let ours = printed.split_once("\n3GPP Emergency Numbers").unwrap().1;
        assert!(ours.contains("Attach accept (0x42)") && ours.contains("APN: ims"), "{ours}");
        assert!(ours.contains("Deciphered NAS (52 bytes):\n0000  07 42 01 3e"), "{ours}");
        assert!(run(&[]).contains("bearer context request [Emergency numbers: 110, 112]"));
        assert!(run(&["-T", "pdml"]).contains(r#"size="2" pos="46" show="110" value="11f0""#));
        assert_eq!(run(&["-q", "-z", "emerg,records"]).matches(r#""emerg":"accept""#).count(), 3);
    }
}

#[test]
fn no_output_of_the_plugin_has_a_key() {
    let arguments = ["-V", "-x", "-P", "-z", "emerg,tree", "-z", "emerg,records", "-z", "expert"];
    assert_has_no_secret(&Tshark::new().run(&Capture::named("ciphered"), &arguments));
}

#[test]
fn emerg_check_reads_a_private_key_file_and_neither_prints_nor_leaves_a_key() {
    let folder = Folder::new()
        .file("a.pcap", Capture::named("ciphered").pcap())
        .file("keys.csv", Subscriber::key_file(1..=2))
        .file("slipped.csv", Subscriber::key_file(1..=2).replace("001010000000002,", ""));
    let counts = |arguments| {
        let report = folder.json(arguments, 2);
        json!([report["accepts"], report["unread"], report["deciphered"]])
    };
    assert_eq!(counts("a.pcap"), json!([1, 3, 1]));
    assert_eq!(counts("--keys keys.csv a.pcap"), json!([3, 1, 4]));
    for format in ["text", "json", "junit", "html"] {
        let (stdout, stderr) = folder.run(&format!("--keys keys.csv --format {format} a.pcap"), 2);
        assert_has_no_secret(&(stdout + &stderr));
    }
    let (stdout, stderr) = folder.run("--keys slipped.csv a.pcap", 2);
    assert!(stderr.contains("slipped.csv, line 3: imsi is not"), "{stderr}");
    assert_has_no_secret(&(stdout + &stderr));
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 5, "the program, the plugin and these");
}

#[test]
fn a_key_file_over_16_mib_is_refused() {
    let file = Subscriber::key_file([1]) + &"\n".repeat(16 << 20);
    let folder = Folder::new().file("a.pcap", Capture::named("demo").pcap()).file("keys.csv", file);
    assert!(folder.run("--keys keys.csv a.pcap", 2).1.contains("16 MiB"));
}

#[test]
fn a_readable_esm_message_is_not_ciphered() {
    let source = "frame nas-eps\n 27 1a2b3c4d 01 0201d9\n expect ciphered:
                  frame nas-eps\n 27 1a2b3c4d 02 9c41e0\n expect ciphered: no-key";
    verify(&Tshark::new(), &Capture::parse(source), "ESM");
}

/// Before 4.6 Wireshark has no such key, and the same frames must count as ciphered.
#[test]
fn what_the_host_deciphers_shows_in_every_pass() {
    let mut context = Subscriber(1).authenticate(EPS, NATIVE_KEY_SET);
    let command = hex(&context.command());
    let accept = assemble("07 49 00 54 [00 62f210 0001] 34 [ [01 11f0] ]");
    let accept = hex(&context.protect(CIPHERED, DOWNLINK, &accept));
    // Wireshark takes its key only with spaces between the octets.
    let key = context.keys[0].map(|octet| hex(&[octet])).join(" ");
    let (preference, expected) = match SERIES.as_str() {
        "4.0" | "4.2" | "4.4" => (String::new(), "ciphered: no-key"),
        _ => (format!("preference nas-eps.decipherkey:{key}"), "number: 110"),
    };
    let transport = "frame s1ap 1>2\n 000b40 <000003 0000 00 <0065> 0008 00 <0001> 001a 00";
    let source = format!(
        "{preference}\n{transport} < <{command}> >>\n{transport} < <{accept}> >>\n expect {expected}"
    );
    verify(&Tshark::new(), &Capture::parse(&source), "the host's key");
}

#[test]
fn keys_are_found_on_any_tcp_port_and_in_gtpv2() {
    let protected = |context: &mut Context, accept| {
        hex(&context.protect(CIPHERED, DOWNLINK, &assemble(accept)))
    };
    let five_gs = &mut Context::of_root(
        FIVE_GS,
        NATIVE_KEY_SET,
        kdf(&[7; 32], 0x6d, &[b"001010000000001", &[0, 0]]),
    );
    let json =
        hex(format!(r#"{{"supi":"imsi-001010000000001","kseaf":"{}"}}"#, hex(&[7; 32])).as_bytes());
    let eps = &mut Context::of_root(EPS, NATIVE_KEY_SET, [9; 32]);
    let source = format!(
        "frame ip 6 5>6\n 1e61 9c40 00000001 00000001 5018 ffff 00000000 00 {{{json}}}
         frame ngap 3>4\n 000440 <000003 000a 00 <0065> 0055 00 <0001> 0026 00 < <{}> >>
           expect number: 110
         frame udp 2123 5>6\n 48 83 {{00000001 000001 00 6b 0029 00 80 00 22 000000 000000 {}}}
         frame s1ap 1>2\n 000b40 <000003 0000 00 <0065> 0008 00 <0001> 001a 00 < <{}> >>
           expect number: 112",
        protected(five_gs, "7e 00 42 [01] 34 [ [01 11f0] ]"),
        hex(&eps.root),
        protected(eps, "07 49 00 34 [ [01 11f2] ]"),
    );
    verify(&Tshark::new(), &Capture::parse(&source), "keys in the capture");
}

#[test]
fn emerg_check_takes_keys_from_a_pipe_and_tells_of_a_mixup() {
    use std::io::Write;
    let folder = Folder::new().file("a.pcap", Capture::named("ciphered").pcap());
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(Subscriber::key_file(1..=2).replace("opc", "op").as_bytes()).unwrap();
    drop(writer);
    let output =
        folder.command("--allow gaps --keys /dev/stdin a.pcap").stdin(reader).output().unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(
        report.contains("PASSED: 3 accepts") && report.contains("as OP fitted as OPc"),
        "{report}"
    );
}
