//! Reading captures through tshark, and counting what the plugin prints.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use crate::mask::Mask;
use crate::parallel;
use crate::progress::{self, Progress};
use crate::provenance::Sha256Sum;
use crate::run::Capture;
use crate::summary::FrameRef;
use crate::tshark::{FrameMap, Line, Tshark};
use emergency_numbers::report::Gap;

/// The results in the order of `paths`, however the work was shared.
pub fn check_all(
    tshark: &Tshark,
    paths: &[PathBuf],
    jobs: Option<NonZeroUsize>,
    mask: &Mask,
) -> Vec<Capture> {
    let progress = Progress::new(paths);
    let job = |index: usize| check(tshark, index, &paths[index], &progress, mask);
    let captures = parallel::map(paths.len(), jobs, job, || progress.draw());
    progress.finish();
    captures
}

fn check(tshark: &Tshark, index: usize, path: &Path, progress: &Progress, mask: &Mask) -> Capture {
    let mut capture = Capture::new(path.display().to_string());
    let place = |frame| FrameRef { capture: index, frame };
    let (is_live, watch) = (progress::is_watched_live(path), |file| progress.on_open(index, file));
    let watch = progress::is_shown().then_some(&watch as &dyn Fn(_));
    let (outcome, sha256) = tshark.read(path, index, watch, |line| match line {
        Line::Record(mut record) => {
            mask.record(&mut record);
            progress.on_record(&record, is_live);
            capture.summary.add(place(record.frame), *record);
        }
        Line::Call(mut call) => {
            mask.call(&mut call);
            capture.summary.add_call(*call, place);
        }
        Line::FailedCall(mut call) if is_live => {
            mask.call(&mut call);
            progress.on_failed_call(&call);
        }
        Line::FailedCall(_) => {}
        Line::Gap(gap) => capture.summary.add_gap(place(gap.frame), &gap, imsi_of(&gap, mask)),
        Line::Contents(contents) => capture.contents = contents,
    });
    progress.on_done(index);
    if let Ok(Some(warning)) = &outcome {
        progress.print(&format!("emerg-check: {}: {warning}", capture.name));
    }
    Capture { problem: outcome.err(), sha256, ..capture }
}

fn imsi_of(gap: &Gap, mask: &Mask) -> Option<String> {
    gap.imsi.map(|imsi| mask.identity(&imsi.to_string()))
}

/// For `--merge`: what each file showed, and the one capture that they make up.
pub fn check_merged(tshark: &Tshark, paths: &[PathBuf], mask: &Mask) -> (Vec<Capture>, Capture) {
    let mut files =
        Vec::from_iter(paths.iter().map(|path| Capture::new(path.display().to_string())));
    let (mut whole, map) = (Capture::new("the merged capture".into()), FrameMap::default());

    let (outcome, problems) = tshark.read_merged(paths, &map, |line| match line {
        Line::Record(mut record) => {
            let place = map.place(record.frame);
            mask.record(&mut record);
            for finding in &mut record.findings {
                finding.rename_frame(|frame| {
                    let FrameRef { capture, frame } = map.place(frame);
                    format!("{} frame {frame}", mask.name(&paths[capture].display().to_string()))
                });
            }
            files[place.capture].summary.add(place, *record);
        }
        Line::Call(mut call) => {
            mask.call(&mut call);
            files[map.place(call.frame).capture].summary.add_call(*call, |frame| map.place(frame));
        }
        Line::Gap(gap) => {
            let place = map.place(gap.frame);
            files[place.capture].summary.add_gap(place, &gap, imsi_of(&gap, mask));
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
        crate::print_error(&format!("{}: {warning}", whole.name));
    }
    whole.problem = outcome.err();
    (files, whole)
}
