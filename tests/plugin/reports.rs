//! What the reports of `emerg-check` answer, from captures and from hex.

use serde_json::json;

use crate::folder::Folder;
use crate::support::Capture;

const PLAN: &str =
    "mcc,mnc,list,number,services\n262,01,local,110,police\n262,01,local,19222,ambulance";

fn folder(names: &[&str]) -> Folder {
    let with =
        |folder: Folder, name| folder.file(&format!("{name}.pcap"), Capture::named(name).pcap());
    names.iter().copied().fold(Folder::new().file("plan.csv", PLAN), with)
}

#[test]
fn reports_give_the_sim_the_calls_and_the_nodes() {
    let folder = folder(&["story", "ims"]);
    let report = folder.json("story.pcap", 0);
    let first = |frame| json!([{"capture": "story.pcap", "frame": frame}]);
    assert_eq!(
        report["sim"],
        json!([{"number": "112", "services": "ambulance+fire", "first": first(2)}])
    );
    let calls = report["calls"].as_array().unwrap().iter();
    let calls =
        Vec::from_iter(calls.map(|call| json!([call["number"], call["services"], call["first"]])));
    assert_eq!(calls, [json!([null, "fire", first(8)]), json!(["17", null, first(7)])]);

    assert_eq!(
        folder.json("ims.pcap", 0)["networks"][0]["lists"][0]["nodes"],
        json!(["192.0.2.1"])
    );
    for format in ["text", "html", "junit"] {
        let (report, _) =
            folder.run(&format!("--verbose --format {format} story.pcap ims.pcap"), 0);
        for told in ["ambulance+fire", "call to 17", "gas (unexplained", "192.0.2.1"] {
            assert!(report.contains(told), "{format} lacks {told}:\n{report}");
        }
    }
}

#[test]
fn support_is_counted_for_each_network() {
    let source = "frame gsm_a_dtap\n 08 09 00 5e 62f210 0001 01 b1
                  frame nas-eps\n 07 49 00 54 [00 62f210 0001] 64 [02]
                  frame nas-eps\n 07 49 00 54 [00 62f210 0001] 64 [01]
                  frame nas-5gs\n 7e 00 42 [01] 54 [00 62f210 000001] 21 [1c 01]";
    let report = Folder::new().capture("a.pcap", source).json("a.pcap", 0);
    let expected =
        json!({"bearer": 2, "none": 1, "nr": 1, "eutra": 1, "fallback-nr": 1, "non-3gpp": 1});
    assert_eq!(report["networks"][0]["support"], expected);
}

#[test]
fn the_page_stands_alone_has_the_verdict_first_and_takes_no_markup() {
    // The sub-services are `<a&"b>` and a form feed.
    let markup = "frame nas-eps\n 07 49 00 54 [00 62f210 0001] 7a { 00 [99f2] [bcb04924f66d14] }";
    let folder = folder(&["ciphered"]).capture("<i>.pcap", markup);
    let (page, _) = folder.run("--format html --plan plan.csv ciphered.pcap <i>.pcap", 1);
    let body = page.split_once("<body").unwrap().1;
    let places =
        ["FAILED", "plan_missing_number", "3 accepts could not be read", "<th scope=\"row\">19222"]
            .map(|part| body.find(part).unwrap_or_else(|| panic!("no {part} in {body}")));
    assert!(places.is_sorted(), "{places:?}");
    for forbidden in ["<script", "<link", "<img", "url(", "<i>", "<a&"] {
        assert!(!page.contains(forbidden), "{forbidden}");
    }
}

#[test]
fn hex_is_judged_without_tshark() {
    let folder = folder(&[]);
    for (hex, status, told) in [
        ("34 04 03 01 11 f0", 1, "110  police"),
        ("0x07, 0x49, 0x00,\n54:06:00:62:F2:10:00:01 3404030111f0", 1, "plan_missing_number"),
        ("07 49 00 54 06 00 62f210 0001 34 09 030111f0 04029122f2", 0, "19222  ambulance"),
        ("07 49 0g", 2, "column 8"),
        ("27 1a2b3c4d 01 9c41e0", 2, "ciphered"),
    ] {
        let output =
            folder.command("--plan plan.csv --hex").arg(hex).env("PATH", "").output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.code() == Some(status) && printed.contains(told), "{hex}: {printed}");
    }
    folder.run("--hex 3404030111f0", 0);
    assert!(folder.run("--hex 3404090111f0", 1).0.contains("error "));
}
