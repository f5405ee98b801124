//! A capture's source: frames, and what our fields must say about them. See captures/README.md.

use std::collections::BTreeMap;

use super::cipher::{Subscriber, hex, s6a_answer};
use super::{assemble, framing, project};

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub dissector: String,
    pub octets: Vec<u8>,
    /// How many octets the snap length takes.
    pub cut: usize,
    /// Fields without `emerg.`, and all their values in order.
    pub expected: Vec<(String, Vec<String>)>,
}

#[derive(Clone, Debug, Default)]
pub struct Capture {
    pub preferences: Vec<String>,
    /// If set, the frames' octets are written as they are, under this link type.
    pub link_type: Option<usize>,
    pub frames: Vec<Frame>,
}

impl Capture {
    /// The names of the project's captures.
    pub fn names() -> Vec<String> {
        let files = project("captures").read_dir().unwrap().map(|file| file.unwrap().file_name());
        let mut names: Vec<_> =
            files.filter_map(|file| Some(file.to_str()?.strip_suffix(".txt")?.into())).collect();
        names.sort();
        names
    }

    pub fn named(name: &str) -> Self {
        Self::parse(&std::fs::read_to_string(project(&format!("captures/{name}.txt"))).unwrap())
    }

    pub fn parse(source: &str) -> Self {
        let mut capture = Self::default();
        let (mut definitions, mut context) = (BTreeMap::new(), None);
        // Of each frame: its carrier, and the text of each of its chunks.
        let mut bodies: Vec<(Vec<&str>, Vec<String>)> = Vec::new();
        for line in source.lines().map(str::trim).filter(|line| !line.starts_with('#')) {
            let line = line.split(" # ").next().unwrap().trim_end();
            let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
            let frame = capture.frames.last_mut();
            match keyword {
                "" => {}
                "preference" => capture.preferences.push(rest.into()),
                "define" => {
                    let (name, text) = rest.split_once(' ').unwrap();
                    definitions.insert(name, expand(text, &definitions));
                }
                "link-type" => capture.link_type = Some(rest.parse().unwrap()),
                "authenticate" => {
                    let (subscriber, system) = rest.split_once(' ').unwrap();
                    let subscriber = Subscriber(subscriber.parse().unwrap());
                    let new = context.insert(subscriber.authenticate(system == "5gs", 0));
                    definitions.insert("VECTOR", hex(&s6a_answer(&new.rand, &new.autn, &new.root)));
                    definitions.insert("CHALLENGE", hex(&new.challenge()));
                    definitions.insert("COMMAND", hex(&new.command()));
                }
                "protect" => {
                    let (way, text) = rest.split_once(' ').unwrap();
                    let plain = assemble(&expand(text, &definitions));
                    let protected = context.as_mut().unwrap().protect(2, way == "down", &plain);
                    definitions.insert("PROTECTED", hex(&protected));
                }
                "frame" => {
                    capture.frames.push(Frame::default());
                    bodies.push((rest.split_whitespace().collect(), vec![String::new()]));
                }
                "chunk" => bodies.last_mut().unwrap().1.push(String::new()),
                "cut" => frame.unwrap().cut = rest.parse().unwrap(),
                "expect" => {
                    let (field, values) = rest.split_once(':').unwrap();
                    let values =
                        values.split(", ").map(str::trim).filter(|value| !value.is_empty());
                    frame.unwrap().expected.push((field.into(), values.map(Into::into).collect()));
                }
                _ => {
                    *bodies.last_mut().unwrap().1.last_mut().unwrap() += &expand(line, &definitions)
                }
            }
        }
        for (serial, (frame, (carrier, chunks))) in (1..).zip(capture.frames.iter_mut().zip(bodies))
        {
            let parts: Vec<_> = chunks.iter().map(|chunk| assemble(chunk)).collect();
            (frame.dissector, frame.octets) = framing::wrap(&carrier, &parts, serial);
        }
        capture
    }

    fn is_all_ip(&self) -> bool {
        self.frames.iter().all(|frame| frame.dissector == "ip")
    }

    /// Ethernet if every frame is IP, else exported PDUs that each name their dissector.
    pub fn link_type(&self) -> usize {
        self.link_type.unwrap_or(if self.is_all_ip() { 1 } else { 252 })
    }

    /// Each frame with the header of its link, before any cut.
    pub fn packets(&self) -> impl Iterator<Item = Vec<u8>> {
        let is_ethernet = self.is_all_ip();
        self.frames.iter().map(move |frame| {
            let mut whole = vec![2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1, 8, 0];
            if self.link_type.is_some() {
                whole.clear();
            } else if !is_ethernet {
                let padded = frame.dissector.len().next_multiple_of(4);
                whole = [&[0, 12, 0, padded as u8], frame.dissector.as_bytes()].concat();
                whole.resize(padded + 8, 0);
            }
            whole.extend(&frame.octets);
            whole
        })
    }

    pub fn pcap(&self) -> Vec<u8> {
        self.pcap_of(|_| true)
    }

    /// Only the frames with these indices, at their own times.
    pub fn pcap_of(&self, keeps: impl Fn(usize) -> bool) -> Vec<u8> {
        let words = |words: &[usize]| {
            words.iter().flat_map(|&word| (word as u32).to_le_bytes()).collect::<Vec<_>>()
        };
        let mut file = words(&[0xa1b2_c3d4, 0x0004_0002, 0, 0, 0x4_0000, self.link_type()]);
        let packets = self.frames.iter().zip(self.packets()).enumerate();
        for (second, (frame, whole)) in packets.filter(|&(index, _)| keeps(index)) {
            let kept = whole.len() - frame.cut;
            file.extend(words(&[second, 0, kept, whole.len()]));
            file.extend(&whole[..kept]);
        }
        file
    }
}

/// `text` with each `$NAME` replaced.
fn expand(text: &str, definitions: &BTreeMap<&str, String>) -> String {
    let mut parts = text.split('$');
    let mut expanded = parts.next().unwrap().to_string();
    for part in parts {
        let end = part
            .find(|next: char| !next.is_ascii_alphanumeric() && next != '_')
            .unwrap_or(part.len());
        expanded +=
            definitions.get(&part[..end]).unwrap_or_else(|| panic!("${part} is not defined"));
        expanded += &part[end..];
    }
    expanded + " "
}
