//! What stock Wireshark says of other traffic, it also says with the plugin.

use crate::support::{Capture, Tshark, project};

/// The output of stock and of ours for a file in `captures/other`.
fn outputs(name: &str, arguments: &str) -> [String; 2] {
    let capture = std::fs::read(project(&format!("captures/other/{name}"))).unwrap();
    [Tshark::stock(), Tshark::new()].map(|host| {
        let mut command = host.command("tshark");
        command.args(["-n", "-r", &host.put(name, &capture)]).args(arguments.split(' '));
        String::from_utf8(command.output().unwrap().stdout).unwrap()
    })
}

#[test]
fn no_tap_sees_a_frame_twice() {
    let [stock, ours] = outputs("https-json.pcapng", "-q -z http,stat");
    assert!(stock.contains("200 OK"), "{stock}");
    assert_eq!(stock, ours);
    for name in ["sip-proxy.pcap", "rpcap.pcap", "tali.pcap"] {
        let [stock, ours] = outputs(name, "-q -z sip,stat -z conv,tcp -z conv,ip");
        assert!(stock.contains("192.0.2.1:40001"), "{stock}");
        assert_eq!(stock, ours, "{name}");
    }
}

/// RIPng reads its entries only for a tree, and would find this packet malformed.
#[test]
fn a_port_of_another_protocol_gets_no_tree() {
    let [stock, ours] = outputs("tree-malformed.pcap", "-P");
    assert!(stock.contains("RIPng") && !stock.contains("Malformed"), "{stock}");
    assert_eq!(stock, ours);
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
