//! The state machine against the table in docs/phone.md, written out a second time here.

use std::sync::Arc;

use emergency_numbers::codec::list::{ListKind, PerList, Validity};
use emergency_numbers::codec::{Access, Category, Listed, Plmn, Service};
use emergency_numbers::ue::{Change, Delivery, Offer, Rules, Sim, Store};
use proptest::collection::vec;
use proptest::prelude::*;

/// Each with its country.
const NETWORKS: [(&str, &str); 8] = [
    ("262-01", "DE"),
    ("262-02", "DE"),
    ("208-01", "FR"),
    ("310-260", "US"),
    ("311-480", "US"),
    ("302-220", "CA"),
    ("404-10", "IN"),
    ("405-51", "IN"),
];

const EXTENDED: usize = 1;

/// For the local and the extended list: whether it is sent, and with EENLV 1.
type Sent = [Option<bool>; 2];

#[derive(Clone, Copy, Debug)]
enum Event {
    Accept {
        here: usize,
        sent: Sent,
        access: Access,
    },
    /// From 3GPP access.
    Detach,
    SwitchOff,
}

#[derive(Clone, Copy)]
struct Held {
    frame: u32,
    sender: usize,
    plmn_only: bool,
    access: Access,
}

#[derive(Default)]
struct Phone {
    lists: [Option<Held>; 2],
    on_3gpp_access: bool,
    /// Where it has registered over 3GPP access since it was switched on.
    countries: Vec<&'static str>,
}

impl Phone {
    /// What the event does to one list.
    fn table(&self, event: Event, list: usize) -> &'static str {
        let held = self.lists[list];
        let (kept, deleted) = if held.is_some() { ("kept", "deleted") } else { ("none", "none") };
        let (here, is_sent, access) = match event {
            Event::Accept { here, sent, access } => (here, sent[list].is_some(), access),
            Event::Detach => return kept,
            Event::SwitchOff => return deleted,
        };
        let country = NETWORKS[here].1;
        let other_plmn = held.is_some_and(|held| held.plmn_only && held.sender != here);
        let other_country = held.is_some_and(|held| NETWORKS[held.sender].1 != country);
        if access == Access::ThreeGpp {
            return match is_sent {
                true => "stored",
                false if other_plmn || other_country => deleted,
                false => kept,
            };
        }
        // The four exceptions of TS 24.501 5.3.12A.2. While the phone is on 3GPP access, that is
        // the country it is in.
        let off_radio = !self.on_3gpp_access;
        match is_sent {
            true if off_radio && !self.countries.contains(&country) => "stored",
            true if held.is_some_and(|held| held.access == Access::Non3gpp) => "stored",
            true if off_radio && other_plmn => "stored",
            false if off_radio && other_plmn => deleted,
            false if off_radio && list == EXTENDED && other_country => deleted,
            _ => kept,
        }
    }

    fn follow(&mut self, event: Event, frame: u32) -> [&'static str; 2] {
        let actions = [0, 1].map(|list| self.table(event, list));
        for (list, held) in self.lists.iter_mut().enumerate() {
            match (actions[list], event) {
                ("stored", Event::Accept { here, sent, access }) => {
                    *held = Some(Held {
                        frame,
                        sender: here,
                        plmn_only: sent[list] == Some(true),
                        access,
                    })
                }
                ("deleted", _) => *held = None,
                _ => {}
            }
        }
        match event {
            Event::Accept { here, access: Access::ThreeGpp, .. } => {
                self.on_3gpp_access = true;
                self.countries.push(NETWORKS[here].1);
            }
            Event::Accept { .. } => {}
            Event::Detach => self.on_3gpp_access = false,
            Event::SwitchOff => *self = Self::default(),
        }
        actions
    }
}

/// Each list's one number is that of the frame.
fn apply(store: &mut Store, event: Event, frame: u32) -> Option<PerList<Change>> {
    let (here, sent, access) = match event {
        Event::Accept { here, sent, access } => (here, sent, access),
        Event::SwitchOff => return Some(store.switch_off()),
        Event::Detach => {
            store.leave_3gpp_access();
            return None;
        }
    };
    let entry =
        Listed { number: frame.to_string().into(), service: Service::Category(Category::DEFAULT) };
    let [local, extended] = sent.map(|sent| match sent {
        Some(plmn_only) => {
            let validity = if plmn_only { Validity::Plmn } else { Validity::Country };
            Offer::List(Arc::new([entry.clone()].into_iter().collect()), validity)
        }
        None => Offer::Absent,
    });
    let mut delivery = Delivery::default();
    (delivery.frame, delivery.access) = (frame, access);
    delivery.network = Plmn::parse(NETWORKS[here].0).map(Into::into);
    (delivery.offers[ListKind::Local], delivery.offers[ListKind::Extended]) = (local, extended);
    Some(store.deliver(&delivery, Rules::Current, &Sim::default()))
}

fn event() -> impl Strategy<Value = Event> {
    let access = proptest::sample::select(&[Access::ThreeGpp, Access::Non3gpp][..]);
    let accept = (0..NETWORKS.len(), any::<bool>(), any::<Option<bool>>(), access);
    let accept = accept.prop_map(|(here, local, extended, access)| Event::Accept {
        here,
        sent: [local.then_some(false), extended],
        access,
    });
    prop_oneof![9 => accept, 3 => Just(Event::Detach), 1 => Just(Event::SwitchOff)]
}

proptest! {
    #![proptest_config(crate::config())]

    #[test]
    fn any_sequence_of_events_follows_the_table(events in vec(event(), 1..40)) {
        let (mut store, mut phone) = (Store::default(), Phone::default());
        for (frame, event) in (1..).zip(events) {
            let actions = phone.follow(event, frame);
            let changes = apply(&mut store, event, frame);
            let changes = changes.iter().flat_map(PerList::values).cloned();
            for (change, (action, held)) in changes.zip(actions.into_iter().zip(phone.lists)) {
                prop_assert_eq!(change.reason.action().name(), action);
                let actual = change.held.map(|(numbers, frame)| (numbers.entries()[0].number.to_string(), frame));
                prop_assert_eq!(actual, held.map(|held| (held.frame.to_string(), held.frame)));
            }
        }
    }
}
