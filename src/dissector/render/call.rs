//! A call to an emergency number or service.

use super::{F, TITLE, remark};
use crate::dissector::verdict::{Call, Target};
use crate::epan::Canvas;
use crate::report::Escaped;
use crate::ue::Source;

pub fn draw(canvas: &Canvas<'_>, call: &Call) {
    let root = canvas.root();
    match &call.target {
        Target::Number { number, sources } => {
            root.label(format_args!("{TITLE}, {number} dialled as a normal call"));
            canvas
                .append_info(format_args!(" [Emergency number {number} dialled as a normal call]"));
            root.text(F::CallNumber, call.span.range(), number);
            for &source in sources {
                let item = root.text(F::CallSource, 0..0, source.name());
                if let Source::List(_, frame) = source {
                    item.number(F::CallListFrame, 0..0, frame);
                }
            }
        }
        Target::Services { services, candidates } => {
            root.label(format_args!("{TITLE}, Emergency call: {}", Escaped(services)));
            root.text(F::CallServices, call.span.range(), services);
            for number in candidates {
                root.text(F::CallCandidate, 0..0, number);
            }
        }
    }
    root.number(F::Ue, 0..0, call.ue);
    if let Some(finding) = call.remark() {
        remark(root, &finding);
    }
}
