//! The state machine against the table in docs/phone.md, written out a second time here.

use std::sync::Arc;

use emergency_numbers::codec::list::Validity;
use emergency_numbers::codec::{Category, Listed, Plmn, Service};
use emergency_numbers::ue::{Offer, Rules, Sim, Store, Update};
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

#[derive(Clone, Copy, Debug)]
enum Event {
    /// The network, and for the local and the extended list: whether it is sent, with EENLV 1.
    Accept(usize, [Option<bool>; 2]),
    SwitchOff,
}

/// The frame, the sender, and whether the list is valid in that PLMN only.
type Held = Option<(u32, usize, bool)>;

fn table(held: Held, event: Event, list: usize, frame: u32) -> (&'static str, Held) {
    match (event, held) {
        (Event::Accept(here, sent), _) if sent[list].is_some() => {
            ("stored", Some((frame, here, sent[list] == Some(true))))
        }
        (_, None) => ("none", None),
        (Event::Accept(here, _), Some((_, sender, _))) if here == sender => ("kept", held),
        (Event::Accept(here, _), Some((_, sender, false)))
            if NETWORKS[here].1 == NETWORKS[sender].1 =>
        {
            ("kept", held)
        }
        _ => ("deleted", None),
    }
}

fn update(frame: u32, network: usize, sent: [Option<bool>; 2]) -> Update {
    let entry =
        Listed { number: frame.to_string().into(), service: Service::Category(Category::DEFAULT) };
    let [local, extended] = sent.map(|sent| match sent {
        Some(plmn_only) => {
            let validity = if plmn_only { Validity::Plmn } else { Validity::Country };
            Offer::List(Arc::new([entry.clone()].into_iter().collect()), validity)
        }
        None => Offer::Absent,
    });
    let plmn = Plmn::parse(NETWORKS[network].0);
    Update { frame, plmn, offers: [local, extended, Offer::Absent], ..Update::default() }
}

fn event() -> impl Strategy<Value = Event> {
    let accept = (0..NETWORKS.len(), any::<bool>(), any::<Option<bool>>());
    prop_oneof![
        9 => accept.prop_map(|(network, local, extended)| Event::Accept(network, [local.then_some(false), extended])),
        1 => Just(Event::SwitchOff),
    ]
}

proptest! {
    #![proptest_config(crate::config())]

    #[test]
    fn any_sequence_of_events_follows_the_table(events in vec(event(), 1..40)) {
        let (mut store, mut model) = (Store::default(), [None; 2]);
        for (frame, event) in (1..).zip(events) {
            let changes = match event {
                Event::Accept(network, sent) => store.accept(&update(frame, network, sent), Rules::Current, &Sim::default()),
                Event::SwitchOff => store.switch_off(),
            };
            for (list, (change, held)) in changes.iter().zip(&mut model).enumerate() {
                let action;
                (action, *held) = table(*held, event, list, frame);
                prop_assert_eq!(change.reason.action().name(), action);
                let actual = change.held.as_ref().map(|(numbers, frame)| (numbers.entries()[0].number.to_string(), *frame));
                prop_assert_eq!(actual, held.map(|(frame, ..)| (frame.to_string(), frame)));
            }
        }
    }
}
