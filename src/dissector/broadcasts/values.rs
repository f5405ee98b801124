//! The values of system information, among the items that Wireshark's RRC dissectors make of it.

use crate::analysis::{Barring, Broadcast, Sib1};
use crate::codec::carriers::rrc::Channel;
use crate::codec::{Plmn, Rat};
use crate::epan::Item;

/// The fields that are read, without their protocol: those of LTE and NR, and then those of each.
#[rustfmt::skip]
const SHARED_FIELDS: &[&str] = &[
    "systemInformationBlockType1_element", "PLMN_IdentityInfo_element", "mcc", "mnc", "MCC_MNC_Digit",
    "trackingAreaCode", "cellIdentity", "cellBarred", "cellReservedForOperatorUse",
];
#[rustfmt::skip]
const LTE_FIELDS: &[&str] = &[
    "ims_EmergencySupport_r9", "sib2_element", "ac_BarringForEmergency", "AC_BarringPerPLMN_r12_element",
    "plmn_IdentityIndex_r12", "ac_BarringForEmergency_r12",
];
#[rustfmt::skip]
const NR_FIELDS: &[&str] = &[
    "ims_EmergencySupport", "mib_element", "cellReservedForOtherUse", "cellReservedForFutureUse_r16",
    "uac_BarringForCommon", "UAC_BarringPerPLMN_element", "plmn_IdentityIndex", "UAC_BarringPerCat_element",
    "accessCategory", "uac_barringInfoSetIndex", "UAC_BarringInfoSetIndex", "UAC_BarringInfoSet_element",
];

/// An item whose name begins with one of these says that the message breaks its ASN.1.
const SIGNS_OF_DAMAGE: [&str; 3] = ["_ws.malformed", "per.size_constraint", "per.encoding_error"];

/// The first value of `cellBarred` is `barred`, and that of `cellReservedForOperatorUse` is `reserved`.
const BARRED: u64 = 0;
const RESERVED: u64 = 0;
/// The access category of an emergency (TS 24.501 table 4.5.2.2).
const EMERGENCY: u64 = 2;

pub fn field_names() -> impl Iterator<Item = String> {
    [("lte-rrc", LTE_FIELDS), ("nr-rrc", NR_FIELDS)].into_iter().flat_map(|(protocol, own)| {
        SHARED_FIELDS.iter().chain(own).map(move |field| format!("{protocol}.{field}"))
    })
}

/// `None` if the message is damaged.
pub fn read(channel: Channel, items: &[Item]) -> Option<Broadcast> {
    if items.iter().any(|item| SIGNS_OF_DAMAGE.iter().any(|sign| item.name.starts_with(sign))) {
        return None;
    }
    let message = Subtree(items);
    Some(if let Some(sib1) = message.first("systemInformationBlockType1_element") {
        Broadcast::Sib1(read_sib1(sib1, channel.rat())?)
    } else if let Some(mib) = message.first("mib_element") {
        Broadcast::Mib { is_barred: mib.value("cellBarred")? == BARRED }
    } else if let Some(sib2) = message.first("sib2_element") {
        Broadcast::Sib2(lte_barring(sib2)?)
    } else {
        Broadcast::Other
    })
}

fn read_sib1(sib1: Subtree<'_>, rat: Rat) -> Option<Sib1> {
    let (tac_bits, cell_bits) = if rat == Rat::Nr { (24, 36) } else { (16, 28) };
    let infos = Vec::from_iter(sib1.all("PLMN_IdentityInfo_element"));
    // In NR each group of PLMNs has its own TAC and cell identity.
    let identity = if rat == Rat::Nr { *infos.first()? } else { sib1 };
    let is_reserved =
        |info: &Subtree<'_>| info.value("cellReservedForOperatorUse") == Some(RESERVED);
    Some(Sib1 {
        plmns: plmns(&infos).filter(|plmns| !plmns.is_empty())?,
        tac: identity.value("trackingAreaCode").map(|bits| (bits >> (64 - tac_bits)) as u32),
        cell: identity.value("cellIdentity")? >> (64 - cell_bits),
        is_barred: sib1.value("cellBarred") == Some(BARRED)
            || infos.iter().all(is_reserved)
            || sib1.has("cellReservedForOtherUse")
            || sib1.has("cellReservedForFutureUse_r16"),
        has_ims_emergency: sib1.has("ims_EmergencySupport_r9") || sib1.has("ims_EmergencySupport"),
        barring: if rat == Rat::Nr { Some(nr_barring(sib1)?) } else { None },
    })
}

/// A PLMN without an MCC has that of the one before it.
fn plmns(infos: &[Subtree<'_>]) -> Option<Vec<Plmn>> {
    let (mut plmns, mut mcc) = (Vec::new(), String::new());
    for (name, code) in infos.iter().flat_map(|info| info.any_of(["mcc", "mnc"])) {
        let digits = code.values("MCC_MNC_Digit").map(|digit| char::from_digit(digit as u32, 10));
        let digits = digits.collect::<Option<String>>()?;
        match name {
            "mcc" => mcc = digits,
            _ => plmns.push(Plmn::from_digits(&mcc, &digits)?),
        }
    }
    Some(plmns)
}

fn lte_barring(sib2: Subtree<'_>) -> Option<Barring> {
    let per_plmn = sib2.all("AC_BarringPerPLMN_r12_element").map(|entry| {
        Some((
            entry.value("plmn_IdentityIndex_r12")?,
            entry.value("ac_BarringForEmergency_r12") == Some(1),
        ))
    });
    let common = sib2.value("ac_BarringForEmergency") == Some(1);
    Some(Barring { common, per_plmn: per_plmn.collect::<Option<_>>()? })
}

/// TS 38.331 5.3.14.2: a category is barred by a factor if it names one of the sets of parameters.
/// Even the highest factor bars some attempts, so its value does not matter.
fn nr_barring(sib1: Subtree<'_>) -> Option<Barring> {
    let sets = 1..=sib1.all("UAC_BarringInfoSet_element").count() as u64;
    let bars = |list: Subtree<'_>| {
        let mut explicit = list.all("UAC_BarringPerCat_element");
        let set = match explicit.find(|entry| entry.value("accessCategory") == Some(EMERGENCY)) {
            Some(entry) => entry.value("uac_barringInfoSetIndex"),
            // The implicit list has an index for each category from 1 on.
            None => list.values("UAC_BarringInfoSetIndex").nth(EMERGENCY as usize - 1),
        };
        set.is_some_and(|set| sets.contains(&set))
    };
    let per_plmn = sib1
        .all("UAC_BarringPerPLMN_element")
        .map(|entry| Some((entry.value("plmn_IdentityIndex")?, bars(entry))));
    let common = sib1.first("uac_BarringForCommon").is_some_and(bars);
    Some(Barring { common, per_plmn: per_plmn.collect::<Option<_>>()? })
}

/// An item and all below it, or all items of a message. Its methods search at any depth.
#[derive(Clone, Copy)]
struct Subtree<'i>(&'i [Item]);

impl<'i> Subtree<'i> {
    /// Each item that has one of these fields of RRC, with the field's name. Other protocols have
    /// fields of the same names, such as `e212.mcc`.
    fn any_of<const N: usize>(
        self,
        fields: [&'static str; N],
    ) -> impl Iterator<Item = (&'i str, Self)> {
        let known = [SHARED_FIELDS, LTE_FIELDS, NR_FIELDS];
        debug_assert!(fields.iter().all(|field| known.iter().any(|names| names.contains(field))));
        self.0.iter().enumerate().filter_map(move |(index, item)| {
            let (_, name) =
                item.name.split_once("-rrc.").filter(|(_, name)| fields.contains(name))?;
            let below = self.0[index + 1..].iter().take_while(|each| each.depth > item.depth);
            Some((name, Self(&self.0[index..=index + below.count()])))
        })
    }

    fn all(self, field: &'static str) -> impl Iterator<Item = Self> {
        self.any_of([field]).map(|(_, subtree)| subtree)
    }

    fn first(self, field: &'static str) -> Option<Self> {
        self.all(field).next()
    }

    fn has(self, field: &'static str) -> bool {
        self.first(field).is_some()
    }

    fn values(self, field: &'static str) -> impl Iterator<Item = u64> {
        self.all(field).map(|subtree| subtree.0[0].value)
    }

    fn value(self, field: &'static str) -> Option<u64> {
        self.values(field).next()
    }
}
