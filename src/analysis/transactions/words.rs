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
        let (kind, text, link) = self.rejection().or_else(|| self.unlisted_number())?;
        Some(ExpertItem { kind, span: Span::new(0, 0), text, link })
    }

    fn rejection(&self) -> Option<(FindingKind, String, Option<u32>)> {
        let Event::Ends(Outcome::Rejected, _) = self.event else { return None };
        let request = &self.transaction.request;
        let offer = request.known.as_ref().and_then(|known| known.offer);
        let offered = offer.map_or(String::new(), |(frame, support)| {
            let ways = support.ways().filter(|(name, _)| *name != "none");
            match Vec::from_iter(ways.map(|(name, _)| name))[..] {
                [] => format!("; the accept in frame {frame} offered no emergency bearers"),
                ["bearer"] => format!("; the accept in frame {frame} offered emergency bearers"),
                ref ways => format!(
                    "; the accept in frame {frame} offered emergency services ({})",
                    ways.join(", ")
                ),
            }
        });
        let text = format!("The network rejected the {}: {}{offered}", request.asked, self.words());
        Some((FindingKind::EmergencyRejected, text, offer.map(|(frame, _)| frame)))
    }

    fn unlisted_number(&self) -> Option<(FindingKind, String, Option<u32>)> {
        let (service, request) = (self.recognised.as_ref()?, &self.transaction.request);
        let known = request.known.as_ref().filter(|known| known.lacks_the_number)?;
        let Asked::Call(call) = &request.asked else { return None };
        let service = match service.as_deref() {
            None | Some("") => SOS.into(),
            Some(service) => format!("{SOS}.{}", Escaped(service)),
        };
        let text = format!(
            "The network takes {} for an emergency number ({service}), but the accept in frame {} left \
             the UE without it, so the UE made a normal call (TS 24.229 5.2.10)",
            call.number.as_ref()?,
            known.accept
        );
        Some((FindingKind::UnlistedEmergencyNumber, text, Some(known.accept)))
    }
}
