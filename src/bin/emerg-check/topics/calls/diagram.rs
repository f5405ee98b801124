//! The layout of a call's sequence diagram on the page. All measures are pixels.

use std::net::IpAddr;

use emergency_numbers::report::CallStep;

use super::story::{Story, step_in_words};
use crate::printer::Printer;

pub const WIDTH: usize = 1000;
/// The columns of times and frames end here.
const MARGIN: usize = 130;
const FIRST_LIFELINE: usize = 220;
const LAST_LIFELINE: usize = 880;
const WIDEST_SPACING: usize = 420;
const LINE_HEIGHT: usize = 17;
/// An estimate, since the page cannot measure text without a script.
const CHARACTER_WIDTH: usize = 8;

pub struct Diagram {
    pub height: usize,
    /// The position and the title of each node.
    pub lifelines: Vec<(usize, String)>,
    pub arrows: Vec<Arrow>,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub y: usize,
    pub time: f64,
    pub place: String,
    pub is_rejection: bool,
    pub labels: Vec<Label>,
}

/// A line of text above an arrow.
pub struct Label {
    pub x: usize,
    pub y: usize,
    pub text: String,
    /// Whether these are the sender's own words.
    pub is_remark: bool,
}

/// An address, if the capture shows one. The flag tells the network's end from the caller's where
/// both have the same address.
type Node = (Option<IpAddr>, bool);

/// The end that is nearer to the caller, and the other.
fn nodes_of(step: &CallStep) -> [Node; 2] {
    let [source, destination] = step.ends.map_or([None; 2], |ends| ends.map(Some));
    let (near, far) = if step.from_ue { (source, destination) } else { (destination, source) };
    [(near, false), (far, near == far)]
}

impl Diagram {
    pub fn new(story: &Story<'_>, printer: &Printer<'_>) -> Self {
        let steps = &story.call.steps;
        let mut nodes = Vec::new();
        for node in steps.iter().flat_map(nodes_of) {
            nodes.extend(Some(node).filter(|node| !nodes.contains(node)));
        }
        nodes.sort_by_key(|&node| steps.iter().any(|step| nodes_of(step)[1] == node));
        let spacing =
            WIDEST_SPACING.min((LAST_LIFELINE - FIRST_LIFELINE) / (nodes.len().max(2) - 1));
        let x_of = |node| {
            FIRST_LIFELINE + spacing * nodes.iter().take_while(|&&other| other != node).count()
        };

        let mut y = 2 * LINE_HEIGHT;
        let arrows = Vec::from_iter(steps.iter().map(|step| {
            let [near, far] = nodes_of(step).map(x_of);
            let remarks = step.remarks.as_ref().and_then(|text| printer.mask.free_text(text));
            let remarks = remarks.map_or(Vec::new(), |text| {
                textwrap::wrap(text, (WIDTH - FIRST_LIFELINE) / CHARACTER_WIDTH)
            });
            let lines = [step_in_words(step, printer)]
                .into_iter()
                .chain(remarks.into_iter().map(String::from));
            let labels = Vec::from_iter(lines.enumerate().map(|(index, text)| {
                y += LINE_HEIGHT;
                let rightmost = WIDTH.saturating_sub(CHARACTER_WIDTH * text.chars().count());
                Label {
                    x: (near.min(far) + 14).min(rightmost).max(MARGIN),
                    y,
                    text,
                    is_remark: index > 0,
                }
            }));
            y += LINE_HEIGHT;
            let (from, to) = if step.from_ue { (near, far) } else { (far, near) };
            let (place, is_rejection) = (story.place_of(step, printer), step.is_rejection);
            Arrow { from, to, y: y - 10, time: step.time, place, is_rejection, labels }
        }));
        let lifelines = nodes.iter().map(|&node| match node {
            (Some(address), _) => (x_of(node), address.to_string()),
            (None, is_network) => {
                (x_of(node), if is_network { "Network" } else { "Caller" }.into())
            }
        });
        Self { height: y + 6, lifelines: lifelines.collect(), arrows }
    }
}

impl Arrow {
    /// Where the arrow's head begins.
    pub fn neck(&self) -> usize {
        if self.from < self.to { self.to - 10 } else { self.to + 10 }
    }
}
