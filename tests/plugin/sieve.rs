//! Sparing other traffic must change nothing: not the host's output, not ours, not the verdict.

use serde_json::Value;

use crate::folder::Folder;
use crate::hostile::damaged;
use crate::support::{Capture, Tshark};

/// An attach, then a rejected call in a WebSocket under TLS 1.3, with the secrets of that session.
const TLS: &[u8] = include_bytes!("tls.pcapng");
const DECODE_AS: &str = "udp.port==40002,gsmtap";
/// It finds GSMTAP on any port, where the sieve sees no sign.
const HEURISTIC: &str = r#"
local own = Proto("own", "Own")
own:register_heuristic("udp", function(tvb, pinfo, tree)
    local gsmtap = DissectorTable.get("udp.port"):get_dissector(4729)
    return tvb(0, 2):uint() == 0x0204 and gsmtap:call(tvb, pinfo, tree) > 0
end)"#;

fn all_captures() -> impl Iterator<Item = (String, Capture)> {
    Capture::names().into_iter().flat_map(|name| {
        [(format!("{name}-damaged"), damaged(&name)), (name.clone(), Capture::named(&name))]
    })
}

/// In two passes the first has no tree unless there is a read filter, and the second shows all
/// that the first has found.
fn assert_same_without_a_tree(tshark: &Tshark, reading: &[String], name: &str) -> String {
    let run = |arguments: &[&str]| {
        let output = tshark.command("tshark").args(reading).args(arguments).output().unwrap();
        assert!(output.status.success(), "{name}");
        String::from_utf8_lossy(&output.stdout).into_owned()
    };
    let tree = run(&["-2", "-O", "emerg"]);
    assert_eq!(tree, run(&["-2", "-O", "emerg", "-R", "frame"]), "{name}");
    assert!(tree.contains("\n3GPP Emergency Numbers, "), "{name}");
    tree
}

#[test]
fn the_result_is_the_same_with_a_tree_on_every_frame() {
    let tshark = &Tshark::new();
    std::thread::scope(|scope| {
        for (name, capture) in all_captures() {
            scope.spawn(move || {
                assert_same_without_a_tree(tshark, &tshark.reading(&capture), &name)
            });
        }
    });
}

#[test]
fn decode_as_lua_and_secrets_lead_to_the_same_result() {
    let (tshark, traps) = (Tshark::new(), Capture::named("traps"));
    let script = format!("lua_script:{}", tshark.put("own.lua", HEURISTIC.as_bytes()));
    for arguments in [["-d", DECODE_AS], ["-X", &script]] {
        let reading = [tshark.reading(&traps), arguments.map(String::from).into()].concat();
        assert!(
            assert_same_without_a_tree(&tshark, &reading, arguments[1]).contains("262-02: 110")
        );
        assert!(tshark.run(&traps, &arguments).lines().last().unwrap().contains("110"));
    }
    let reading = ["-r".into(), tshark.put("tls.pcapng", TLS)];
    assert!(assert_same_without_a_tree(&tshark, &reading, "TLS").contains("was rejected"));
}

#[test]
fn a_lua_dissector_that_takes_a_link_type_after_us_hides_nothing() {
    let tshark = Tshark::new();
    let script = r#"
        local own = Proto("own", "Own")
        function own.dissector(tvb, pinfo, tree) Dissector.get("eth_withoutfcs"):call(tvb, pinfo, tree) end
        function own.init() DissectorTable.get("wtap_encap"):add(wtap_encaps.ETHERNET, own) end"#;
    let script = format!("lua_script:{}", tshark.put("own.lua", script.as_bytes()));
    let reading = [tshark.reading(&Capture::named("traps")), vec!["-X".into(), script]].concat();
    assert!(assert_same_without_a_tree(&tshark, &reading, "Lua").contains("Emergency call: d"));
}

/// The report without its options and the count of skipped frames, and that count.
fn report(folder: &Folder, arguments: &str) -> (Value, u64) {
    let output = folder.command(&format!("--format json {arguments}")).output().unwrap();
    let mut report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let skipped = report["skipped"].take().as_u64().unwrap();
    report["options"].take();
    (report, skipped)
}

#[test]
fn emerg_check_reports_the_same_with_and_without_skipping() {
    let mut folder = Folder::new().file("tls.pcapng", TLS).file("own.lua", HEURISTIC);
    let mut all = String::from("tls.pcapng");
    for (name, capture) in all_captures() {
        folder = folder.file(&name, capture.pcap());
        all += &format!(" {name}");
    }
    let decode_as = format!("traps -- -d {DECODE_AS}");
    for (arguments, skips) in
        [(&*all, true), (&decode_as, true), ("traps -- -X lua_script:own.lua", false)]
    {
        let (skipping, skipped) = report(&folder, arguments);
        assert_eq!(
            (skipping, 0),
            report(&folder, &format!("--no-skip {arguments}")),
            "{arguments}"
        );
        assert_eq!(skipped > 0, skips, "{arguments}");
    }
    assert_eq!(report(&folder, "traps").1, 3);
    assert_eq!(report(&folder, &decode_as).0["accepts"], 2);
    assert_eq!(report(&folder, "tls.pcapng").0["calls"][0]["outcomes"]["rejected"], 1);
}

#[test]
fn stock_wireshark_prints_the_same_for_other_traffic() {
    let ip = |protocol: u8, payload: &str| {
        let length = crate::support::assemble(payload).len() + 20;
        format!("4500 {length:04x} 0001 0000 40 {protocol:02x} 0000 c0000201 c0000202 {payload}")
    };
    let packets = [
        ip(17, "c000 0035 0021 0000 0001 0100 0001 0000 0000 0000 [\"example\"] 00 0001 0001"),
        ip(6, "c000 0050 00000001 00000001 5018 ffff 00000000 \"GET / HTTP/1.1\\nHost: a\\n\""),
        ip(6, "c000 0050 0000001a 00000001 5018 ffff 00000000 \"\\n\""),
        ip(1, "0800 f7fd 0001 0001"),
        ip(47, &format!("0000 0800 {}", ip(17, "c000 c001 000a 0000 abcd"))),
        ip(17, "c000 007b 000a 0000 2300"),
    ];
    let hosts = [Tshark::stock(), Tshark::new()];
    let script = "local own = Proto('own', 'Own')
        function own.dissector(tvb, pinfo) pinfo.cols.info:append(' seen') end
        register_postdissector(own)";
    hosts.iter().for_each(|host| _ = host.put("own.lua", script.as_bytes()));
    for (link_type, header) in [
        (1, "020000000001 020000000002 0800"),
        (0, "02000000"),
        (9, "ff03 0021"),
        (101, ""),
        (113, "0000 0001 0006 0200000000010000 0800"),
        (192, "00 00 0800 65000000"),
    ] {
        let frames = packets.iter().map(|packet| format!("frame raw\n{header} {packet}\n"));
        let capture =
            Capture::parse(&format!("link-type {link_type}\n{}", String::from_iter(frames)));
        for arguments in
            [&["-X", "lua_script:own.lua", "-d", "udp.port==49153,rtp"][..], &["-2", "-V"]]
        {
            let [stock, ours] = hosts.each_ref().map(|host| host.run(&capture, arguments));
            assert!(stock == ours && stock.contains("example"), "{link_type}:\n{stock}\n{ours}");
        }
    }
}
