//! The lists that fulfil a plan, as a network sends them.

use super::{Expected, Networks, Plan, PlanError, cells};
use crate::codec::list::{Layout, List, ListKind, Validity, encode};
use crate::codec::{Category, Dialect, EncodeError, LOCAL_IEI, Listed, Plmn, Service};

/// One list of one network, or of all others in a country.
pub struct PlannedList<'p> {
    /// Who sends it.
    pub networks: Networks,
    /// Which of their lists it is.
    pub kind: ListKind,
    /// Each with its line, in the order of the plan. It is empty if the plan says `none`.
    pub entries: Vec<(usize, Listed)>,
    expected: Expected<'p>,
}

impl Plan {
    /// Each list that it has rows for. A named network's lists include the rows for any MNC.
    #[doc(hidden)]
    pub fn lists(&self) -> impl Iterator<Item = PlannedList<'_>> {
        let all = self
            .networks()
            .into_iter()
            .flat_map(|networks| ListKind::ALL.map(|kind| (networks, kind)));
        all.filter_map(|(networks, kind)| {
            let expected = match networks {
                Networks::One(network) => self.expected_of(network, kind)?,
                Networks::AnyMnc(mcc) => {
                    // The network only appears in the texts of deviations, which are not used here.
                    let any = Plmn::from_digits(&format!("{mcc:03}"), "00")?.into();
                    Expected::new(any, kind, [None, None, self.tables.get(&(networks, kind))])?
                }
            };
            let mut entries = Vec::from_iter(expected.rows().flat_map(|(number, row)| {
                let entry = |service: &Service| {
                    (row.line, Listed { number: number.clone(), service: service.clone() })
                };
                row.services.iter().map(entry)
            }));
            entries.sort_by_key(|&(line, _)| line);
            Some(PlannedList { networks, kind, entries, expected })
        })
    }
}

impl PlannedList<'_> {
    /// The whole IE, or `None` if the plan says `none`. An error names the line and the remedy.
    pub fn encode(&self, dialect: &Dialect) -> Result<Option<Vec<u8>>, PlanError> {
        let Some(&(first_line, _)) = self.entries.first() else { return Ok(None) };
        let (layout, iei) = match (self.kind, dialect.country_specific_iei) {
            (ListKind::Local, _) => (Layout::Local, LOCAL_IEI),
            (ListKind::Extended, _) => (dialect.extended_layout, dialect.extended_iei),
            (ListKind::CountrySpecific, Some(iei)) => (Layout::CountrySpecific, iei),
            (ListKind::CountrySpecific, None) => {
                return Err(self.error(first_line, "only a draft has this list; give its IEI in emerg.country_specific_iei, or move the rows to the extended list"));
            }
        };
        let validity = self.validity(layout)?;
        let ie_of = |count: usize| {
            let contents = contents(layout, validity, &self.entries[..count])?;
            let frame = if self.kind == ListKind::Extended { encode::tlv_e } else { encode::tlv };
            Ok::<_, EncodeError>((frame(iei, &contents)?, contents))
        };
        let Ok((ie, contents)) = ie_of(self.entries.len()) else {
            // The first entry with which the list can no longer be encoded is at fault.
            let counts = Vec::from_iter(1..=self.entries.len());
            let index = counts.partition_point(|&count| ie_of(count).is_ok());
            let (line, entry) = &self.entries[index];
            return Err(self.error(*line, &match ie_of(index + 1) {
                Err(EncodeError::TooLong { limit, .. }) if layout == Layout::Local => format!(
                    "with {} it passes the {limit} octets that it may have (TS 24.008 10.5.3.13); move numbers to the extended list",
                    entry.number
                ),
                Err(EncodeError::TooLong { limit, .. }) => {
                    format!("with {} a field passes its limit of {limit}; shorten the row, or remove it", entry.number)
                }
                _ => format!("the layout {} cannot carry the service of {}; correct the row", layout.name(), entry.number),
            }));
        };
        // A draft layout reads some labels as a country, and a country-specific list has no labels.
        let sent = Vec::from_iter(List::decode(layout, &contents).listed().map(Listed::folded));
        match self
            .entries
            .iter()
            .enumerate()
            .find(|&(index, (_, entry))| sent.get(index) != Some(entry))
        {
            None => Ok(Some(ie)),
            Some((_, (line, entry))) => Err(self.error(
                *line,
                &format!(
                    "in the layout {}, a UE would read another service for {}; correct the row",
                    layout.name(),
                    entry.number
                ),
            )),
        }
    }

    /// An error in one of its lines.
    pub fn error(&self, line: usize, cause: &str) -> PlanError {
        PlanError::at(line, format!("{} {} list: {cause}", self.networks, self.kind.name()))
    }

    fn validity(&self, layout: Layout) -> Result<Validity, PlanError> {
        let mut given = Vec::from_iter(
            self.expected.rows().filter_map(|(_, row)| Some((row.line, row.validity?))),
        );
        given.sort_unstable();
        let Some(&(first_line, first)) = given.first() else {
            // TS 24.501 5.3.12.
            let is_snpn = matches!(self.networks, Networks::One(network) if network.nid.is_some());
            return Ok(if is_snpn { Validity::Plmn } else { Validity::Country });
        };
        if let Some(&(line, _)) = given.iter().find(|&&(_, validity)| validity != first) {
            let cause = cells::other_eenlv(first, first_line);
            Err(self.error(line, &cause))
        } else if first == Validity::Plmn && layout != Layout::Extended {
            Err(self.error(
                first_line,
                "a draft layout has no EENLV; leave eenlv empty, or use the published layout",
            ))
        } else {
            Ok(first)
        }
    }
}

fn contents(
    layout: Layout,
    validity: Validity,
    entries: &[(usize, Listed)],
) -> Result<Vec<u8>, EncodeError> {
    let entries = entries.iter().map(|(_, entry)| (&*entry.number, &entry.service));
    if layout == Layout::Local {
        let category = |service: &Service| {
            if let Service::Category(category) = *service { category } else { Category::DEFAULT }
        };
        return encode::local(&Vec::from_iter(
            entries.map(|(number, service)| (number, category(service))),
        ));
    }
    let labelled = entries.map(|(number, service)| match service.urn_tail() {
        Some(labels) => Ok((number, labels)),
        None => Err(EncodeError::Labels(service.to_string())),
    });
    let labelled = labelled.collect::<Result<Vec<_>, _>>()?;
    match layout {
        Layout::DraftPlain => encode::draft_plain(&labelled),
        // An entry without the CSEU bit spells its labels out, whatever they are.
        Layout::DraftCseu => encode::draft_cseu(
            &Vec::from_iter(labelled.iter().map(|&(number, labels)| (number, labels, false))),
            None,
        ),
        // Each URN is sos.country-specific.COUNTRY.NUMBER.
        Layout::CountrySpecific => {
            let country = labelled
                .first()
                .and_then(|(_, labels)| labels.split('.').nth(1))
                .unwrap_or_default();
            encode::country_specific(
                country,
                &Vec::from_iter(labelled.iter().map(|&(number, _)| number)),
            )
        }
        Layout::Extended | Layout::Local => encode::extended(validity, &labelled),
    }
}
