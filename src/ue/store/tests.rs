use super::*;
use crate::codec::list::Validity;
use crate::codec::{Category, Listed, Service};

fn only_local(offer: Offer) -> PerList<Offer> {
    let mut offers = PerList::default();
    offers[ListKind::Local] = offer;
    offers
}

fn accept(frame: u32, plmn: &str, access: Access, local: Option<&str>) -> Delivery {
    let list = |number: &str| {
        let entry = Listed { number: number.into(), service: Service::Category(Category::POLICE) };
        Offer::List(Arc::new([entry].into_iter().collect()), Validity::Country)
    };
    Delivery {
        frame,
        network: Plmn::parse(plmn).map(Network::from),
        access,
        offers: only_local(local.map_or(Offer::Absent, list)),
        ..Delivery::default()
    }
}

/// The action on the local list at each accept, with the frame of the list held afterwards.
fn local_actions(accepts: &[Delivery]) -> Vec<(Action, Option<u32>)> {
    let mut store = Store::default();
    let apply = |accept| {
        let local = &store.deliver(accept, Rules::Current, &Sim::default())[ListKind::Local];
        (local.reason.action(), local.held.as_ref().map(|&(_, frame)| frame))
    };
    accepts.iter().map(apply).collect()
}

#[test]
fn non_3gpp_access_counts_only_until_the_ue_registers_over_3gpp_access() {
    use {Access::*, Action::*};
    let actions = local_actions(&[
        accept(1, "262-01", Non3gpp, Some("1")),
        accept(2, "262-01", Non3gpp, Some("2")),
        accept(3, "262-01", ThreeGpp, Some("3")),
        accept(4, "262-02", Non3gpp, Some("4")),
        accept(5, "208-01", Non3gpp, Some("5")),
    ]);
    let expected = [(Stored, 1), (Stored, 2), (Stored, 3), (Kept, 3), (Kept, 3)];
    assert_eq!(actions, expected.map(|(action, frame)| (action, Some(frame))));
}

#[test]
fn a_list_without_a_plmn_belongs_to_the_first_that_is_named() {
    let at = |frame, plmn, local| accept(frame, plmn, Access::ThreeGpp, local);
    let actions =
        local_actions(&[at(1, "", Some("1")), at(2, "262-01", None), at(3, "208-01", None)]);
    assert_eq!(actions[1..], [(Action::Kept, Some(1)), (Action::Deleted, None)]);
}

#[test]
fn a_broken_accept_changes_nothing_and_a_cut_one_leaves_the_list_unknown() {
    let abroad = || accept(2, "208-01", Access::ThreeGpp, None);
    let actions = local_actions(&[
        accept(1, "262-01", Access::ThreeGpp, Some("1")),
        Delivery { discarded: true, ..abroad() },
        Delivery { offers: only_local(Offer::Unknown), ..abroad() },
    ]);
    assert_eq!(actions[1..], [(Action::Kept, Some(1)), (Action::None, None)]);
}
