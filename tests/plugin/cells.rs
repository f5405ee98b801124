//! What cells offer, in the tree and in the reports.

use serde_json::{Value, json};

use crate::folder::Folder;
use crate::support::{Capture, Tshark};
use crate::verify;

/// These frames of captures/cells.txt, counted from 1.
fn frames(numbers: &[usize]) -> Vec<u8> {
    Capture::named("cells").pcap_of(|index| numbers.contains(&(index + 1)))
}

fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

/// Stock Wireshark reads no GSMTAP of version 3, so the messages go to it as exported PDUs.
fn exported() -> Capture {
    let mut capture = Capture::named("cells");
    for frame in &mut capture.frames {
        let packet = &frame.octets[28..];
        let (dissector, header) = match packet {
            [2, ..] => ("lte-rrc.bcch.dl.sch", 16),
            _ if packet[7] == 1 => ("nr-rrc.bcch.bch", 24),
            _ => ("nr-rrc.bcch.dl.sch", 24),
        };
        (frame.dissector, frame.octets) = (dissector.into(), packet[header..].to_vec());
        frame.expected.clear();
    }
    capture
}

#[test]
fn stock_wireshark_agrees_on_each_sib1_and_on_which_messages_are_damaged() {
    let (capture, number) =
        (exported(), |hex: &str| u64::from_str_radix(&hex.replace(':', ""), 16).unwrap());
    let names = ["cellIdentity", "MCC_MNC_Digit", "ims_EmergencySupport"];
    let fields =
        ["lte-rrc", "nr-rrc"].map(|protocol| names.map(|name| format!("{protocol}.{name}")));
    let mut fields = fields.concat();
    fields[2] += "_r9";
    fields.push("_ws.expert".into());
    let ours = ["emerg.cell.id", "emerg.cell.plmn", "emerg.cell.ims_emergency"];
    let theirs = Tshark::stock().fields(&capture, &fields, &[]);
    let (mut compared, mut damaged) = (0, 0);
    for (theirs, shown) in theirs.iter().zip(Tshark::new().fields(&capture, &ours, &[])) {
        let [identity, digits, flag] =
            [0, 1, 2].map(|at| [&theirs[&fields[at]][..], &theirs[&fields[at + 3]]].concat());
        if !theirs["_ws.expert"].is_empty() {
            assert!(shown.values().all(Vec::is_empty), "{shown:?}");
            damaged += 1;
        } else if let [identity] = &identity[..] {
            // Both identities are four bits short of whole octets.
            assert_eq!(shown[ours[0]], [(number(identity) >> 4).to_string()]);
            assert!(digits.concat().starts_with(&shown[ours[1]][0].replace('-', "")));
            assert_eq!(shown[ours[2]], [flag.len().to_string()]);
            compared += 1;
        }
    }
    assert_eq!((compared, damaged), (12, 2));
}

#[test]
fn the_report_has_each_cell_with_its_worst_offer() {
    let folder = Folder::new().file("a.pcap", Capture::named("cells").pcap());
    for arguments in ["a.pcap", "a.pcap -- -2", "--merge a.pcap"] {
        let report = folder.json(arguments, 2);
        let (barred, all) = ("emergency-barred", "cell-barred");
        let lte = ["ims", "none", all, all];
        let nr = [all, barred, "ims", "ims", "ims", barred, "ims"];
        assert_eq!(each(&report["cells"], "offer"), json!([&lte[..], &nr, &[barred]].concat()));
        assert_eq!(
            report["cells"][11],
            json!({"rat": "lte", "plmns": ["262-02", "262-003"], "tac": 2, "cell": 0x202,
                   "offer": barred, "first": [{"capture": "a.pcap", "frame": 2}]})
        );
        assert_eq!(
            json!([report["cells"][10]["cell"], report["cells"][10]["tac"]]),
            json!([0xf_0000_0002_u64, 7])
        );
    }
    let (text, _) = folder.run("a.pcap", 2);
    for part in [
        "to judge the cells alone, add --require cells",
        "262-01, 2 LTE cells: barred for all\n",
        "262-02, 1 LTE cell (1 shared with 262-003): emergency calls barred in 0x202 (TAC 0x2, frame 2)",
        "not read: 2 messages of system information",
    ] {
        assert!(text.contains(part), "{part}: {text}");
    }
    assert_eq!(
        each(&folder.json("a.pcap -- -Y frame.number==3", 2)["cells"], "cell"),
        json!([257])
    );

    let rows = crate::statistics::rows(&Capture::named("cells"), &[]);
    let heading = "Cells, by their offer in limited service";
    let expected = ["=12", "/262-02 (Germany)/emergency-barred=1", "/262-01 (Germany)/ims=5"];
    let expected = expected.map(|row| format!("{heading}{row}"));
    crate::statistics::assert_has(&rows, &expected.each_ref().map(String::as_str));
}

#[test]
fn require_cells_needs_a_cell_and_the_flag_from_each_that_is_not_barred() {
    for (numbers, status, last_line) in [
        (
            &[1, 3][..],
            0,
            "PASSED: 1 cell with IMS emergency calls in limited service; no findings.",
        ),
        (&[1, 3, 8, 10], 0, "no findings."),
        (&[1], 0, "SIB2, which could bar emergency calls, was not seen of 1 cell."),
        (
            &[1, 6],
            1,
            "FAILED: 1 of 2 cells without IMS emergency calls in limited service; no findings.",
        ),
        (&[2, 4], 1, "1 warning."),
        (&[8], 2, ""),
        (&[10, 11], 2, ""),
        (&[1, 3, 4], 2, "1 warning."),
    ] {
        let folder = Folder::new().file("a.pcap", frames(numbers));
        let (text, _) = folder.run("--require cells --allow emergency_barred a.pcap", status);
        assert!(text.trim_end().ends_with(last_line), "{numbers:?}: {text}");
    }
}

#[test]
fn require_cells_combines_with_calls_a_plan_and_strict() {
    let call = "frame gsmtap l3 uplink\n 03 0e\n frame gsmtap l3\n 83 07";
    let folder = Folder::new()
        .file("cell.pcap", frames(&[1, 3]))
        .file("bad.pcap", frames(&[6]))
        .file("plan.csv", "mcc,mnc,list,number,services\n262,01,local,110,police\n")
        .capture("call.pcap", call);
    for (arguments, status) in [
        ("--require calls,cells cell.pcap call.pcap", 0),
        ("--require calls --require cells --strict cell.pcap call.pcap", 0),
        ("--require calls,cells cell.pcap", 2),
        ("--require calls,cells call.pcap", 2),
        ("--require calls call.pcap bad.pcap", 0),
        ("--require cells cell.pcap call.pcap", 0),
        ("--require cells --strict cell.pcap call.pcap", 2),
        ("--require cells --plan plan.csv cell.pcap", 2),
    ] {
        folder.run(arguments, status);
    }
    let arguments = "--require cells --report r.xml --report r.html cell.pcap bad.pcap";
    assert_eq!(
        each(&folder.json(arguments, 1)["captures"], "status"),
        json!(["clean", "findings"])
    );
    assert!(folder.read("r.xml").contains(r#"name="cells" file="bad.pcap""#));
    assert!(folder.read("r.html").contains("IMS emergency calls not offered in 0x102"));
}

/// A base station's MAC log has no frequency and no PCI, and only Wireshark's items show its SIBs.
#[test]
fn system_information_is_read_in_a_mac_log() {
    let messages = exported().frames;
    let frame = |index: usize, expected: &str| {
        let octets = crate::support::cipher::hex(&messages[index].octets);
        // FDD, downlink and the SI-RNTI, and then the tag of the payload.
        format!("frame mac-lte-framed\n 01 01 04 01 {octets}\n expect {expected}\n")
    };
    let source =
        [frame(1, "cell.id: 514"), frame(3, "cell.id: 514"), frame(3, "finding: emergency_barred")];
    verify(&Tshark::new(), &Capture::parse(&source.concat()), "MAC");
}

/// The plugin has Wireshark read each SIB a second time.
#[test]
fn wiresharks_own_items_and_experts_are_not_doubled() {
    let (capture, stock, loaded) = (Capture::named("cells"), Tshark::stock(), Tshark::new());
    let experts = ["-q", "-z", "expert,error"];
    let fields = ["-T", "fields", "-e", "lte-rrc.cellIdentity", "-e", "_ws.malformed"];
    for arguments in [&[][..], &experts, &fields, &["-x"]] {
        assert_eq!(
            loaded.run(&capture, arguments),
            stock.run(&capture, arguments),
            "{arguments:?}"
        );
    }
}
