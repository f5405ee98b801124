//! Reading captures through tshark, and counting what the plugin prints.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use crate::mask::Mask;
use crate::parallel;
use crate::progress::{self, Progress};
use crate::provenance::Sha256Sum;
use crate::run::{Capture, about_a_file};
use crate::tshark::{FrameMap, Tshark};
use emergency_numbers::phrase;
use emergency_numbers::report::{FrameRef, Line};

/// The results in the order of `paths`, however the work was shared.
pub fn check_all(
    tshark: &Tshark,
    paths: &[PathBuf],
    jobs: Option<NonZeroUsize>,
    mask: &Mask,
) -> Vec<Capture> {
    let progress = Progress::new(paths, mask);
    let job = |index: usize| check(tshark, index, &paths[index], &progress);
    let captures = parallel::map(paths.len(), jobs, job, || progress.draw());
    progress.finish();
    captures
}

fn check(tshark: &Tshark, index: usize, path: &Path, progress: &Progress<'_>) -> Capture {
    let mut capture = Capture::new(path.display().to_string());
    let place = |frame| FrameRef { capture: index, frame };
    let (is_live, watch) = (progress::is_watched_live(path), |file| progress.on_open(index, file));
    let watch = progress::is_shown().then_some(&watch as &dyn Fn(_));
    let (outcome, sha256) = tshark.read(path, index, watch, |line| match line {
        Line::Record(record) => {
            progress.on_record(&record, is_live);
            capture.summary.add(place(record.frame), record.into_owned());
        }
        Line::Call(mut call) => {
            call.relocate(place);
            capture.summary.add_call(call);
        }
        Line::FailedCall(call) if is_live => progress.on_failed_call(&call),
        Line::FailedCall(_) => {}
        Line::Gap(gap) => capture.summary.add_gap(place(gap.frame), &gap),
        Line::Cell(cell) => capture.summary.cells.add(place(cell.frame), cell),
        Line::Contents(contents) => capture.contents = contents,
    });
    progress.on_done(index);
    if let Ok(Some(warning)) = &outcome {
        progress.print(&phrase!["emerg-check: ", capture.named(about_a_file(warning.clone()))]);
    }
    Capture { problem: outcome.err(), sha256, ..capture }
}

/// For `--merge`: what each file showed, and the one capture that they make up.
pub fn check_merged(tshark: &Tshark, paths: &[PathBuf], mask: &Mask) -> (Vec<Capture>, Capture) {
    let mut files =
        Vec::from_iter(paths.iter().map(|path| Capture::new(path.display().to_string())));
    let (mut whole, map) = (Capture::new("the merged capture".into()), FrameMap::default());
    let place_of = |frame| map.place(frame);

    let (outcome, problems) = tshark.read_merged(paths, &map, |line| match line {
        Line::Record(record) => {
            let (place, mut record) = (map.place(record.frame), record.into_owned());
            record.findings.iter_mut().for_each(|finding| finding.text.relocate(place_of));
            files[place.capture].summary.add(place, record);
        }
        Line::Call(mut call) => {
            call.relocate(place_of);
            call.offer.iter_mut().for_each(|offer| offer.relocate(place_of));
            files[call.frame.capture].summary.add_call(call);
        }
        Line::Gap(gap) => {
            let place = map.place(gap.frame);
            files[place.capture].summary.add_gap(place, &gap);
        }
        Line::Cell(cell) => {
            let place = map.place(cell.frame);
            files[place.capture].summary.cells.add(place, cell);
        }
        Line::FailedCall(_) => {}
        Line::Contents(contents) => whole.contents = contents,
    });
    for (index, (file, problem)) in files.iter_mut().zip(problems).enumerate() {
        (file.sha256, file.contents.period) =
            (Sha256Sum::of_file(&paths[index]), map.period(index));
        file.problem = problem;
        whole.summary.merge(&file.summary);
    }
    if let Ok(Some(warning)) = &outcome {
        crate::print_error(&mask.path(&format!("{}: {warning}", whole.name)));
    }
    whole.problem = outcome.err();
    (files, whole)
}
