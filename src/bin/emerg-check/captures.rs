//! Which captures the arguments name. Each file in a folder is read, or is named in the report.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use memchr::memmem;

use crate::files::STDIN;
use crate::run::{Run, about_a_file};
use crate::words::some_of;

const EXTENSIONS: [&str; 6] = ["pcap", "pcapng", "cap", "ntar", "erf", "snoop"];
const COMPRESSED: [&str; 5] = ["gz", "zst", "lz4", "xz", "bz2"];

/// How the capture formats begin: pcapng; pcap in both byte orders, with microseconds, nanoseconds
/// and longer headers; snoop; Network Monitor; and the traces of K12, Catapult DCT2000 and log3gpp.
const SIGNATURES: [&[u8]; 13] = [
    b"\x0a\x0d\x0d\x0a",
    b"\xa1\xb2\xc3\xd4",
    b"\xd4\xc3\xb2\xa1",
    b"\xa1\xb2\x3c\x4d",
    b"\x4d\x3c\xb2\xa1",
    b"\xa1\xb2\xcd\x34",
    b"\x34\xcd\xb2\xa1",
    b"snoop\0\0\0",
    b"GMBU",
    b"RTSS",
    b"\x00\x00\x02\x00\x12\x05\x00\x10",
    b"Session Transcript",
    b"3GPP protocols transcript",
];
/// The XML traces of TS 32.423 have this in their header.
const TRACE_FORMAT: &[u8] = b"fileFormatVersion=\"32.423";
/// How much of a file is read to tell its format.
const HEADER_LENGTH: u64 = 1024;

/// The arguments, with each folder replaced by the captures in it and in its subfolders. Whatever
/// that leaves out becomes a problem or a note of `run`.
pub fn find(arguments: &[PathBuf], run: &mut Run) -> Vec<PathBuf> {
    if arguments.iter().filter(|path| path.as_os_str() == STDIN).count() > 1 {
        run.problems.push("standard input can be read only once".into());
    }
    let mut captures = Vec::new();
    for path in arguments {
        if path.is_dir() {
            captures.extend(captures_in(path, run));
        } else if let Some(remedy) = modem_log(path) {
            run.problems.push(about_a_file(remedy));
        } else {
            captures.push(path.clone());
        }
    }
    captures
}

fn captures_in(folder: &Path, run: &mut Run) -> Vec<PathBuf> {
    let mut search = Search::default();
    search.visit(folder);
    let Search { captures, mut others, mut problems, .. } = search;

    let stems = HashSet::<_>::from_iter(captures.iter().map(|capture| capture.with_extension("")));
    others.retain(|file| {
        let is_converted = stems.contains(&file.with_extension(""));
        let remedy = modem_log(file).filter(|_| !is_converted);
        problems.extend(remedy.clone());
        remedy.is_none()
    });
    if captures.is_empty() && problems.is_empty() {
        problems.push(format!("the folder {} holds no capture", folder.display()));
    }
    if !others.is_empty() {
        let others = Vec::from_iter(others.iter().map(|other| other.display()));
        run.add_note(about_a_file(format!(
            "Not read, because they are no captures: {}.",
            some_of(&others)
        )));
    }
    run.problems.extend(problems.into_iter().map(about_a_file));
    captures
}

/// The files under one folder, in the order of their names.
#[derive(Default)]
struct Search {
    captures: Vec<PathBuf>,
    others: Vec<PathBuf>,
    problems: Vec<String>,
    /// The real path of each folder so far. A link may lead to a folder again, even in a loop.
    visited: HashSet<PathBuf>,
}

impl Search {
    fn visit(&mut self, path: &Path) {
        if let Err(error) = self.classify(path) {
            self.problems.push(format!("{}: {error}", path.display()));
        }
    }

    fn classify(&mut self, path: &Path) -> io::Result<()> {
        let (metadata, extension) = (fs::metadata(path)?, inner_extension(path));
        if metadata.is_dir() {
            return self.enter(path);
        }
        // The name counts too, so that an empty or a damaged capture is not passed over.
        let has_capture_name = extension.as_deref().is_some_and(|last| EXTENSIONS.contains(&last));
        let contents = match (metadata.is_file(), has_capture_name) {
            (true, true) => Contents::Capture,
            (true, false) => contents_of(path)?,
            // Opening a pipe would wait for its other end.
            (false, true) => {
                return Err(io::Error::other(
                    "it is a pipe or a device, which is read only if it is named as an argument",
                ));
            }
            (false, false) => Contents::Other,
        };
        match contents {
            Contents::Capture => self.captures.push(path.into()),
            Contents::UnsupportedCompression if extension.is_none() => {
                return Err(io::Error::other(
                    "it may be a capture, but tshark cannot read xz or bzip2; unpack it",
                ));
            }
            Contents::UnsupportedCompression | Contents::Other => self.others.push(path.into()),
        }
        Ok(())
    }

    fn enter(&mut self, folder: &Path) -> io::Result<()> {
        if self.visited.insert(folder.canonicalize()?) {
            let entries = folder.read_dir()?.map(|entry| Ok(entry?.path()));
            let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
            paths.sort();
            paths.iter().for_each(|path| self.visit(path));
        }
        Ok(())
    }
}

/// What a file is, judged by its first octets.
enum Contents {
    Capture,
    UnsupportedCompression,
    Other,
}

/// Looks into the three kinds of compressed file that tshark reads.
fn contents_of(path: &Path) -> io::Result<Contents> {
    let mut file = BufReader::new(File::open(path)?);
    let unpacked: Box<dyn Read> = match file.fill_buf()? {
        [0x1f, 0x8b, ..] => Box::new(flate2::bufread::MultiGzDecoder::new(file)),
        [0x04, 0x22, 0x4d, 0x18, ..] => Box::new(lz4_flex::frame::FrameDecoder::new(file)),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            Box::new(ruzstd::decoding::StreamingDecoder::new(file).map_err(io::Error::other)?)
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] | [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            return Ok(Contents::UnsupportedCompression);
        }
        _ => Box::new(file),
    };
    let mut header = Vec::new();
    unpacked.take(HEADER_LENGTH).read_to_end(&mut header)?;
    let is_capture = SIGNATURES.iter().any(|signature| header.starts_with(signature))
        || header.starts_with(b"<?xml") && memmem::find(&header, TRACE_FORMAT).is_some();
    Ok(if is_capture { Contents::Capture } else { Contents::Other })
}

/// The last extension in lower case, without what compression and log rotation add to it. It is
/// `pcap` for `a.pcap3.gz` and for `a.pcap-20261230.gz`.
fn inner_extension(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let extensions = name.split('.').skip(1).filter(|part| !COMPRESSED.contains(part));
    let unnumbered = extensions.map(|part| part.trim_end_matches(|c: char| !c.is_alphabetic()));
    unnumbered.filter(|part| !part.is_empty()).last().map(String::from)
}

/// If the file is a modem's binary log, which has no magic number: says so, and how to convert it.
fn modem_log(path: &Path) -> Option<String> {
    let extension = |path: &Path| Some(path.extension()?.to_str()?.to_ascii_lowercase());
    let is_packed = extension(path).is_some_and(|last| COMPRESSED.contains(&&*last));
    let log = if is_packed { path.with_extension("") } else { path.into() };
    let (maker, kind, name) = match &*extension(&log)? {
        "qmdl" => ("Qualcomm", "qc", log.clone()),
        "mi2log" | "qmdl2" => ("Qualcomm", "qc", log.with_extension("qmdl")),
        "sdm" => ("Samsung", "sec", log.clone()),
        _ => return None,
    };
    let first = match (is_packed, name == log) {
        (false, true) => String::new(),
        (true, true) => "unpack it, and ".into(),
        (_, false) => format!(
            "{}rename it to {}, and ",
            if is_packed { "unpack it, " } else { "" },
            name.display()
        ),
    };
    (path.is_file() && matches!(contents_of(path), Ok(Contents::Other))).then(|| {
        let (path, name, capture) = (path.display(), name.display(), log.with_extension("pcap"));
        format!(
            "{path} is a {maker} modem's binary log, not a capture; {first}convert it with SCAT \
             (pipx install signalcat): scat -t {kind} -d {name} -F {}",
            capture.display()
        )
    })
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn the_extension_is_found_behind_compression_and_rotation() {
        for (name, extension) in [
            ("a.pcap", Some("pcap")),
            ("A.PCAPNG", Some("pcapng")),
            ("a.pcapng.lz4", Some("pcapng")),
            ("a.pcap3.gz", Some("pcap")),
            ("a.pcap.1.gz", Some("pcap")),
            ("a.pcap-20261230.gz", Some("pcap")),
            ("v1.2.cap", Some("cap")),
            ("a.pcap.sha256", Some("sha")),
            ("a.pcap.html", Some("html")),
            ("a.pcap.txt.gz", Some("txt")),
            ("core.log.gz", Some("log")),
            ("pcap", None),
        ] {
            assert_eq!(inner_extension(name.as_ref()).as_deref(), extension, "{name}");
        }
    }

    /// `contents` as they are, and under gzip, LZ4 and Zstandard.
    fn in_each_compression(contents: &[u8]) -> [Vec<u8>; 4] {
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        gzip.write_all(contents).unwrap();
        let mut lz4 = lz4_flex::frame::FrameEncoder::new(Vec::new());
        lz4.write_all(contents).unwrap();
        let level = ruzstd::encoding::CompressionLevel::Fastest;
        let zstd = ruzstd::encoding::compress_to_vec(contents, level);
        [contents.into(), gzip.finish().unwrap(), lz4.finish().unwrap(), zstd]
    }

    #[test]
    fn a_capture_is_known_by_its_contents_under_any_name_and_compression() {
        let folder = tempfile::tempdir().unwrap();
        let pcap = include_bytes!("../../../captures/demo.pcap");
        for (name, contents) in [("trace", &pcap[..]), ("log", b"Nightly run 17 has started.")] {
            for (index, file) in in_each_compression(contents).iter().enumerate() {
                fs::write(folder.path().join(format!("{name}{index}.dat")), file).unwrap();
            }
        }
        let mut search = Search::default();
        search.visit(folder.path());
        let named =
            |name| Vec::from_iter((0..4).map(|n| folder.path().join(format!("{name}{n}.dat"))));
        assert_eq!((search.captures, search.others), (named("trace"), named("log")));
        assert!(search.problems.is_empty(), "{:?}", search.problems);
    }

    #[test]
    fn a_compressed_file_that_cannot_be_looked_into_is_a_problem() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("damaged.gz"), b"\x1f\x8b\x08").unwrap();
        for name in ["trace-1230.xz", "core.log.xz"] {
            fs::write(folder.path().join(name), b"\xfd7zXZ\0").unwrap();
        }
        let mut search = Search::default();
        search.visit(folder.path());
        assert_eq!(search.others, [folder.path().join("core.log.xz")]);
        let [damaged, xz] = &search.problems[..] else { panic!("{:?}", search.problems) };
        assert!(damaged.contains("damaged.gz") && xz.contains("trace-1230.xz"));
    }
}
