//! Later passes, which get no help from Wireshark's wanted fields, against the first.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Capture, Tshark};

/// The results of `requests` in one sharkd.
pub fn sharkd(tshark: &Tshark, requests: &[(&str, Value)]) -> Vec<Value> {
    let mut command = tshark.command("sharkd");
    let mut child = command
        .arg("-")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    for (id, (method, params)) in (1..).zip(requests) {
        writeln!(
            stdin,
            "{}",
            json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params})
        )
        .unwrap();
    }
    drop(stdin);
    let output = child.wait_with_output().unwrap();
    let replies = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let results: Vec<_> = replies.map(|reply| reply.unwrap()["result"].take()).collect();
    assert!(
        output.status.success()
            && results.len() == requests.len()
            && !results.contains(&Value::Null)
    );
    results
}

fn load(tshark: &Tshark, name: &str) -> (&'static str, Value) {
    ("load", json!({"file": tshark.put(&format!("{name}.pcap"), &Capture::named(name).pcap())}))
}

fn frame(number: usize) -> (&'static str, Value) {
    ("frame", json!({"frame": number, "proto": true}))
}

/// The labels of our items in sharkd's tree, without the brackets that only tshark adds.
fn labels(result: &Value) -> Vec<String> {
    fn collect(node: &Value, labels: &mut Vec<String>) {
        labels.push(node["l"].as_str().unwrap().trim_matches(['[', ']']).into());
        node["n"].as_array().into_iter().flatten().for_each(|child| collect(child, labels));
    }
    let mut labels = Vec::new();
    let ours = result["tree"].as_array().unwrap().iter().filter(|node| node["f"] == "emerg");
    ours.for_each(|node| collect(node, &mut labels));
    without_hindsight(labels)
}

/// The labels of our items in one frame of `tshark -V`.
fn printed_labels(frame: &str) -> Vec<String> {
    let ours = frame.lines().skip_while(|line| !line.starts_with("3GPP Emergency Numbers"));
    without_hindsight(ours.map(|line| line.trim().trim_matches(['[', ']']).into()).collect())
}

/// Later passes know more than the first: where a request was answered, a call's result, that an
/// ordinary call was none, and further gaps. Those come last, and each under a title.
fn without_hindsight(mut labels: Vec<String>) -> Vec<String> {
    let is_hindsight =
        |label: &str| ["Answer in frame", "Result: "].iter().any(|start| label.starts_with(start));
    labels.retain(|label| !is_hindsight(label));
    if let Some(first) = labels.iter().position(|label| label.ends_with("for an emergency")) {
        labels.truncate(first);
    }
    let first = labels.iter().position(|label| label.starts_with("Gap: "));
    labels.truncate(first.map_or(labels.len(), |first| first - 1));
    labels
}

#[test]
fn frames_visited_in_any_order_show_what_one_pass_does() {
    let tshark = Tshark::new();
    for name in Capture::names() {
        let capture = Capture::named(&name);
        let count = capture.frames.len();
        // Backwards, then in strides, so that each frame is visited twice.
        let order: Vec<_> =
            (0..count).rev().chain((0..count).map(|step| step * 37 % count)).collect();
        let mut requests = Vec::new();
        for (name, value) in capture.preferences.iter().filter_map(|each| each.split_once(':')) {
            requests.push(("setconf", json!({"name": name, "value": value})));
        }
        requests.push(load(&tshark, &name));
        requests.extend(order.iter().map(|index| frame(index + 1)));

        let printed = tshark.run(&capture, &["-O", "emerg", "-S", "\x1e"]);
        let once: Vec<_> = printed.split('\x1e').map(printed_labels).collect();
        assert!(once.iter().any(|labels| !labels.is_empty()));
        let results = sharkd(&tshark, &requests);
        for (&index, result) in order.iter().zip(&results[requests.len() - order.len()..]) {
            assert_eq!(labels(result), once[index], "{name}, frame {}", index + 1);
        }
    }
}

#[test]
fn a_second_file_inherits_nothing() {
    let tshark = Tshark::new();
    let alone = sharkd(&tshark, &[load(&tshark, "story"), frame(3)]);
    let second = sharkd(&tshark, &[load(&tshark, "accepts"), load(&tshark, "story"), frame(3)]);
    assert!(labels(&alone[1]).contains(&"UE now holds 3 numbers".into()));
    assert_eq!(labels(&second[2]), labels(&alone[1]));
}

#[test]
fn a_frame_that_a_read_filter_drops_leaves_nothing_to_the_next() {
    let capture = Capture::named("accepts");
    let shown = Tshark::new().fields(&capture, &["emerg.message"], &["-2", "-R", "nas-eps"]);
    let messages: Vec<_> = shown.iter().map(|frame| frame["emerg.message"].join(",")).collect();
    assert_eq!(messages, ["emm-attach-accept", "tau-accept"]);
}
