//! All findings on an accept: the decoder's, those on its protection, and those of the plan.

use super::expert_item::by_name;
use super::{Accepted, Discard, ExpertItem, Settings};
use crate::codec::list::{List, ListKind};
use crate::codec::{Accept, DISCARDS, FindingKind, Span, System};
use crate::plan::Expected;

impl Accepted {
    fn expected<'p>(&self, kind: ListKind, settings: &'p Settings) -> Option<Expected<'p>> {
        settings.plan.as_ref()?.as_ref().ok()?.expected_of(self.network?, kind)
    }

    /// Whether the UE discards the whole of `accept`.
    pub fn is_discarded(&self, accept: &Accept<'_>) -> bool {
        accept.discarded || self.discard.is_some()
    }

    /// The findings on one of the accept's lists.
    pub fn list_findings(
        &self,
        accept: &Accept<'_>,
        list: &List<'_>,
        settings: &Settings,
    ) -> Vec<ExpertItem> {
        let mut findings: Vec<_> = ExpertItem::all_of(&list.findings, Some(self.kind)).collect();
        if !list.is_valid() || self.is_discarded(accept) {
            return findings;
        }
        let kind = list.layout.kind();
        let difference = self.differences.as_ref().and_then(|all| all[kind].as_ref());
        if let Some((difference, network)) = difference.zip(self.network) {
            let remark = ExpertItem::new(
                FindingKind::ListDiffers,
                list.span,
                difference.describe(network, list, self.kind),
            );
            findings.push(ExpertItem { link: Some(difference.frame), ..remark });
        }
        if let Some(expected) = self.expected(kind, settings) {
            findings.extend(expected.compare(list).into_iter().map(ExpertItem::from));
        }
        findings
    }

    /// The findings on the accept that concern none of its lists.
    pub fn message_findings(&self, accept: &Accept<'_>, settings: &Settings) -> Vec<ExpertItem> {
        let mut findings: Vec<_> = ExpertItem::all_of(&accept.findings, Some(self.kind)).collect();
        let header = Span::new(0, self.kind.header().len());
        if let Some(discard) = self.discard {
            let (kind, what, clause) = match discard {
                Discard::Unprotected => (
                    FindingKind::UnprotectedAccept,
                    "The accept has no security header, though its connection has carried one",
                    "4.4.4.2",
                ),
                Discard::WrongMac => (
                    FindingKind::WrongMac,
                    "The accept's MAC is wrong under the keys that verified the message before it",
                    "4.4.4.2",
                ),
                Discard::Unciphered => (
                    FindingKind::UncipheredAccept,
                    "The accept is not ciphered, though ciphering has begun on its connection",
                    "4.4.5",
                ),
                Discard::ReusedCount(_) => (
                    FindingKind::ReusedCount,
                    "The accept has the NAS COUNT of an earlier message",
                    "4.4.3.2",
                ),
            };
            let specification =
                if self.kind.system() == Some(System::Eps) { "24.301" } else { "24.501" };
            let finding = ExpertItem::new(
                kind,
                header,
                format!("{what}; {DISCARDS} (TS {specification} {clause})"),
            );
            let link = if let Discard::ReusedCount(frame) = discard { Some(frame) } else { None };
            findings.push(ExpertItem { link, ..finding });
        }
        let features = accept.support.map_or(header, |ie| ie.span);
        if let Some(frame) = self.withdraws_support_of {
            let text = "The update offers no emergency service, though the network's previous accept to this UE did";
            let finding = ExpertItem::new(FindingKind::SupportWithdrawn, features, text.to_owned());
            findings.push(ExpertItem { link: Some(frame.get()), ..finding });
        }
        match &settings.plan {
            None => {}
            Some(Ok(plan)) => {
                if let Some((network, (offered, access))) =
                    self.network.zip(self.offer_with_voice(accept))
                {
                    let missing = plan.missing_support(network, offered, access);
                    findings.extend(missing.map(|text| {
                        ExpertItem::new(FindingKind::PlanMissingSupport, features, text)
                    }));
                }
                let missing = self
                    .left_without()
                    .filter_map(|kind| self.expected(kind, settings))
                    .filter(|rows| !rows.is_none());
                findings.extend(
                    missing.map(|rows| ExpertItem { span: header, ..rows.missing_list().into() }),
                );
            }
            Some(Err(error)) => {
                let text = format!("No plan was checked: {}", by_name(error));
                findings.push(ExpertItem::new(FindingKind::PlanUnreadable, header, text));
            }
        }
        findings
    }

    pub fn left_without(&self) -> impl Iterator<Item = ListKind> + '_ {
        self.left_without.iter().filter_map(|(kind, &without)| without.then_some(kind))
    }
}
