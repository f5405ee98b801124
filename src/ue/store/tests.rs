#![expect(deprecated, reason = "what was released must go on working")]

use super::*;
use crate::codec::{Category, Listed, Service};

fn accept(frame: u32, plmn: &str, access: Access, local: Option<&str>) -> Update {
    let list = |number: &str| {
        let entry = Listed { number: number.into(), service: Service::Category(Category::POLICE) };
        Offer::List(Arc::new([entry].into_iter().collect()), Validity::Country)
    };
    Update {
        frame,
        plmn: Plmn::parse(plmn),
        access,
        discarded: false,
        offers: [local.map_or(Offer::Absent, list), Offer::Absent, Offer::Absent],
    }
}

/// The action on the local list at each update, with the frame of the list held afterwards.
fn story(updates: &[Update]) -> Vec<(Action, Option<u32>)> {
    let mut store = Store::default();
    let apply = |update| {
        let [local, ..] = store.accept(update, Rules::Current, &Sim::default());
        (local.reason.action(), local.held.map(|(_, frame)| frame))
    };
    updates.iter().map(apply).collect()
}

#[test]
fn non_3gpp_access_counts_only_until_the_ue_registers_over_3gpp_access() {
    use {Access::*, Action::*};
    let actions = story(&[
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
    let actions = story(&[at(1, "", Some("1")), at(2, "262-01", None), at(3, "208-01", None)]);
    assert_eq!(actions[1..], [(Action::Kept, Some(1)), (Action::Deleted, None)]);
}

#[test]
fn a_broken_accept_changes_nothing_and_a_cut_one_leaves_the_list_unknown() {
    let abroad = || accept(2, "208-01", Access::ThreeGpp, None);
    let actions = story(&[
        accept(1, "262-01", Access::ThreeGpp, Some("1")),
        Update { discarded: true, ..abroad() },
        Update { offers: [Offer::Unknown, Offer::Absent, Offer::Absent], ..abroad() },
    ]);
    assert_eq!(actions[1..], [(Action::Kept, Some(1)), (Action::None, None)]);
}
