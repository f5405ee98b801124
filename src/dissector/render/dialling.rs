//! A call to an emergency number or service.

use super::{F, TITLE, add_finding};
use crate::analysis::{Dialling, Target};
use crate::epan::Node;
use crate::report::Escaped;
use crate::ue::Source;

pub fn draw(root: Node<'_>, call: &Dialling) {
    match &call.target {
        Target::Number { number, sources } if sources.is_empty() => {
            root.label(format_args!("{TITLE}, Call to the emergency number {number}"));
            root.text(F::CallNumber, call.span.range(), number);
        }
        Target::Prioritised { .. } => {
            _ = root.label(format_args!("{TITLE}, Call with emergency priority"))
        }
        Target::Number { number, sources } => {
            root.label(format_args!("{TITLE}, {number} dialled as a normal call"));
            root.append_info(format_args!(" [Emergency number {number} dialled as a normal call]"));
            root.text(F::CallNumber, call.span.range(), number);
            for &source in sources {
                let item = root.text(F::CallSource, 0..0, source.name());
                if let Source::List(_, frame) = source {
                    item.number(F::CallListFrame, 0..0, frame);
                }
            }
        }
        Target::Services { services, candidates, unexplained, is_test, .. } => {
            let kind = if *is_test { "Test" } else { "Emergency" };
            root.label(format_args!("{TITLE}, {kind} call: {}", Escaped(services)));
            root.text(F::CallServices, call.span.range(), services);
            for number in candidates {
                root.text(F::CallCandidate, 0..0, number);
            }
            if *is_test {
                root.plain(F::CallTest, 0..0);
            }
            if *unexplained {
                root.plain(F::CallUnexplained, 0..0);
            }
        }
    }
    if let Some(finding) = call.finding() {
        add_finding(root, &finding);
    }
}
