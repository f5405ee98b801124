//! The rows that require emergency support: `262,01,support,,bearer+nr`.

use super::{Networks, Plan, SupportRow, cells};
use crate::codec::nas::support::RadioAccess;
use crate::codec::{Network, Support};

pub(super) fn ways(cell: &str) -> Result<Support, String> {
    const KNOWN: &str =
        "bearer, nr, eutra, fallback-nr, fallback-eutra, non-3gpp, ims-voice or none";
    let way = |word: &String| {
        Support::from_name(word)
            .ok_or_else(|| format!("support {} is not {KNOWN}", cells::quoted(cell)))
    };
    let ways = cells::words(cell).iter().map(way).collect::<Result<Vec<_>, _>>()?;
    ways.into_iter()
        .reduce(Support::with)
        .ok_or_else(|| format!("a support row needs services: {KNOWN}"))
}

impl Plan {
    /// A network's own rows override those for any MNC.
    pub(super) fn support_rows(&self, network: Network) -> &[SupportRow] {
        Networks::of(network)
            .into_iter()
            .find_map(|networks| self.support.get(&networks?))
            .map_or(&[], |rows| rows)
    }

    /// The values of `emerg.support` that it requires of this network.
    pub fn required_support(&self, network: Network) -> Support {
        self.support_rows(network).iter().fold(Support::ABSENT, |all, row| all.with(row.ways))
    }

    /// The text of a finding for each row that an accept on this access falls short of.
    pub(crate) fn missing_support(
        &self,
        network: Network,
        offered: Support,
        access: RadioAccess,
    ) -> impl Iterator<Item = String> {
        self.support_rows(network).iter().filter_map(move |SupportRow { ways, line }| {
            let of_other_accesses = ways.without(Support::possible_on(access).with(Support::IMS_VOICE));
            let missing = Vec::from_iter(ways.without(of_other_accesses).without(offered).names()).join("+");
            (!missing.is_empty()).then(|| format!("{network} emergency support: expected {missing} (plan line {line}), but the accept does not offer it"))
        })
    }
}
