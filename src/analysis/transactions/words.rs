//! What the tree and the reports say about a transaction.

use super::{Event, Progress};
use crate::analysis::ExpertItem;
use crate::codec::nas::names::MessageName;
use crate::codec::{FindingKind, SOS, Span};
use crate::report::{Asked, Escaped, Outcome};

impl Progress {
    /// `ATTACH REJECT, EMM cause 5 (IMEI not accepted)`.
    pub fn words(&self) -> String {
        match (self.message, self.cause) {
            (MessageName(""), Some(status)) => status.to_string(),
            (message, Some(cause)) => format!("{message}, {cause}"),
            (message, None) => message.to_string(),
        }
    }

    pub fn finding(&self) -> Option<ExpertItem> {
        self.rejection().or_else(|| self.unlisted_number())
    }

    fn rejection(&self) -> Option<ExpertItem> {
        let Event::Ends(Outcome::Rejected, _) = self.event else { return None };
        let request = &self.transaction.request;
        let text = format!("The network rejected the {}: {}", request.asked, self.words());
        let item = |text| ExpertItem::new(FindingKind::EmergencyRejected, Span::default(), text);
        let Some((frame, support)) = request.known.as_ref().and_then(|known| known.offer) else {
            return Some(item(text));
        };
        let offered = match Vec::from_iter(support.ways().map(|(name, _)| name))[..] {
            ["none"] => " offered no emergency bearers".into(),
            ["bearer"] => " offered emergency bearers".into(),
            ref ways => format!(" offered emergency services ({})", ways.join(", ")),
        };
        Some(item(text + "; the accept in ").mentioning(frame, &offered))
    }

    fn unlisted_number(&self) -> Option<ExpertItem> {
        let (service, request) = (self.recognised.as_ref()?, &self.transaction.request);
        let known = request.known.as_ref().filter(|known| known.lacks_the_number)?;
        let Asked::Call(call) = &request.asked else { return None };
        let service = match service.as_deref() {
            None | Some("") => SOS.into(),
            Some(service) => format!("{SOS}.{}", Escaped(service)),
        };
        let number = call.number.as_ref()?;
        let text = format!(
            "The network takes {number} for an emergency number ({service}), but the accept in "
        );
        let rest = " left the UE without it, so the UE made a normal call (TS 24.229 5.2.10)";
        Some(
            ExpertItem::new(FindingKind::UnlistedEmergencyNumber, Span::default(), text)
                .mentioning(known.accept, rest),
        )
    }
}
