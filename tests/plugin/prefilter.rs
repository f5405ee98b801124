//! Sparing other traffic must change neither our output nor the verdict.

use emergency_numbers::prefilter::{IpProtocol, is_known_heuristic};
use serde_json::Value;

use crate::folder::Folder;
use crate::hostile::damaged;
use crate::support::cipher::hex;
use crate::support::{Capture, Tshark, assemble, in_parallel, project};

/// An attach, then a rejected call in a WebSocket under TLS 1.3, with the secrets of that session.
const TLS: &[u8] = include_bytes!("tls.pcapng");
const DECODE_AS: &str = "udp.port==40002,gsmtap";
/// It finds GSMTAP on any port, where the prefilter sees no signature.
const HEURISTIC: &str = r#"
local own = Proto("own", "Own")
own:register_heuristic("udp", function(tvb, pinfo, tree)
    local gsmtap = DissectorTable.get("udp.port"):get_dissector(4729)
    return tvb(0, 2):uint() == 0x0204 and gsmtap:call(tvb, pinfo, tree) > 0
end)"#;

pub fn all_captures() -> Vec<(String, Capture)> {
    let both = |name: String| {
        [(format!("{name}-damaged"), damaged(&name)), (name.clone(), Capture::named(&name))]
    };
    Capture::names().into_iter().flat_map(both).collect()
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
    in_parallel(&all_captures(), |(name, capture)| {
        assert_same_without_a_tree(tshark, &tshark.reading(capture), name)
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
    assert_eq!(report(&folder, "traps").1, 2);
    assert_eq!(report(&folder, &decode_as).0["accepts"], 2);
    assert_eq!(report(&folder, "tls.pcapng").0["calls"][0]["outcomes"]["rejected"], 1);
}

#[test]
fn emerg_check_skips_no_signalling_within_another_protocol() {
    for (name, accepts, calls) in [("rpcap", 2, 0), ("tali", 2, 0), ("sip-proxy", 1, 1)] {
        let capture = std::fs::read(project(&format!("captures/other/{name}.pcap"))).unwrap();
        let folder = Folder::new().file(name, capture);
        let (skipping, _) = report(&folder, name);
        assert_eq!(skipping["accepts"], accepts, "{name}");
        assert_eq!(skipping["call_records"].as_array().unwrap().len(), calls, "{name}");
        assert_eq!(skipping, report(&folder, &format!("--no-skip {name}")).0, "{name}");
    }
}

/// After the first accept, `emerg-check` begins to skip. The second is in the body of an HTTP request.
#[test]
fn emerg_check_follows_a_tcp_flow_whose_first_segment_has_three_octets() {
    let faulty_accept = assemble("7e 00 42 [01] 34 [ [01] ]");
    let description =
        r#"{"n1MessageContainer":{"n1MessageClass":"5GMM","n1MessageContent":{"contentId":"n1"}}}"#;
    let start = format!(
        "--b\r\nContent-Type: application/json\r\n\r\n{description}\r\n\
         --b\r\nContent-Type: application/vnd.3gpp.5gnas\r\nContent-Id: n1\r\n\r\n"
    );
    let body = [start.as_bytes(), &faulty_accept, b"\r\n--b--\r\n"].concat();
    let headers = format!(
        "POST / HTTP/1.1\r\nContent-Type: multipart/related; boundary=b\r\nContent-Length: {}\r\n\r\n",
        body.len()
    );
    let request = [headers.as_bytes(), &body].concat();
    // From port 40000 to port 80, with the flags PSH and ACK.
    let segment = |sequence_number: usize, payload: &[u8]| {
        let header = format!("9c40 0050 {sequence_number:08x} 00000001 5018 ffff 0000 0000");
        format!("frame ip 6 1>2\n {header} {}\n", hex(payload))
    };
    let (start, rest) = request.split_at(3);
    let source =
        format!("frame gsmtap lte-nas\n 07 49 00\n{}{}", segment(1, start), segment(4, rest));
    assert_eq!(Folder::new().capture("a.pcap", &source).json("a.pcap", 1)["accepts"], 2);
}

/// One that is not known stops all skipping, so a new series needs a look at its source.
#[test]
fn each_heuristic_that_the_host_enables_is_known() {
    let output = Tshark::stock().command("tshark").args(["-G", "heuristic-decodes"]).output();
    let table = String::from_utf8(output.unwrap().stdout).unwrap();
    let enabled =
        Vec::from_iter(table.lines().filter_map(|line| match *Vec::from_iter(line.split('\t')) {
            ["tcp", name, "T", ..] => Some((IpProtocol::Tcp, name)),
            ["udp", name, "T", ..] => Some((IpProtocol::Udp, name)),
            _ => None,
        }));
    assert!(enabled.contains(&(IpProtocol::Udp, "sip")));
    let unknown = enabled.iter().filter(|&&(transport, name)| !is_known_heuristic(transport, name));
    assert_eq!(Vec::from_iter(unknown), Vec::<&_>::new());
}
