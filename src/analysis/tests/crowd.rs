//! Many UEs over all carriers, with few ids, temporary identities and addresses to go round.
//!
//! Each UE is sent a number of its own, so any other that it holds or dials is another's list.
//! Any message may be missing but the only one that shows something changing hands.

use std::collections::HashMap;

use proptest::collection::vec;
use proptest::prelude::*;

use super::cipher::Subscriber;
use super::lab::{Lab, Link};
use crate::codec::System;

const UES: usize = 6;

/// Each has temporary identities of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Domain {
    Eps,
    FiveGs,
    Circuit,
    Packet,
}

fn carrier(choice: u8, id: u8) -> (Link, Domain) {
    [
        (Link::S1(id), Domain::Eps),
        (Link::Mac(System::Eps, id), Domain::Eps),
        (Link::Ng(id), Domain::FiveGs),
        (Link::F1(id), Domain::FiveGs),
        (Link::Mac(System::FiveGs, id), Domain::FiveGs),
        (Link::A(id), Domain::Circuit),
        (Link::Iuh(id), Domain::Circuit),
        (Link::Iu(id), Domain::Packet),
        (Link::Gb(0x7800_0000 + u32::from(id)), Domain::Packet),
    ][usize::from(choice)]
}

/// A UE takes its next step: request, accept, or calls and release.
#[derive(Clone, Copy, Debug)]
struct Event {
    ue: usize,
    carrier: u8,
    /// Chooses among the ids, identities or addresses that are free.
    pick: u8,
    by_imsi: bool,
    with_list: bool,
    missing: bool,
}

#[derive(Clone, Copy)]
struct Connection {
    link: Link,
    domain: Domain,
    core_offset: u16,
    attaches: bool,
    accepted: bool,
}

#[derive(Default)]
struct Crowd {
    lab: Lab,
    connections: [Option<Connection>; UES],
    /// Who holds each temporary identity, or with no domain each address.
    holders: HashMap<(Option<Domain>, u8), usize>,
    /// Connections that the capture shows no end of.
    unreleased: Vec<Link>,
    /// The open connections whose core id the capture has shown. Another core id then shows that a
    /// connection has a new UE.
    answered: Vec<Link>,
    opened: u16,
    has_list: [bool; UES],
    /// Whether any message has been missing.
    has_gaps: bool,
}

impl Crowd {
    fn held_by(&self, ue: usize, domain: Option<Domain>) -> Option<u8> {
        self.holders
            .iter()
            .find(|(key, holder)| key.0 == domain && **holder == ue)
            .map(|(key, _)| key.1)
    }

    /// Gives the UE a free value for its last one.
    fn give(&mut self, event: Event, domain: Option<Domain>) -> u8 {
        let mut values = (0..=UES as u8).map(|step| (event.pick + step) % (UES as u8 + 1) + 1);
        let value = values.find(|&value| !self.holders.contains_key(&(domain, value))).unwrap();
        self.holders.retain(|key, holder| key.0 != domain || *holder != event.ue);
        self.holders.insert((domain, value), event.ue);
        value
    }

    fn request(&mut self, event: Event) {
        let (mut link, domain) = carrier(event.carrier, event.pick % 2);
        let temporary = self.held_by(event.ue, Some(domain)).filter(|_| !event.by_imsi);
        if let (Link::Gb(_), Some(value)) = (link, temporary) {
            link = Link::Gb(0xc000_0000 | u32::from(value));
        }
        if self.connections.iter().flatten().any(|open| open.link == link) {
            return;
        }
        let imsi = Subscriber(event.ue as u32).identity();
        let request = match (domain, temporary.map(|value| format!("c00000{value:02x}"))) {
            (Domain::Eps, None) => format!("07 41 71 [{imsi}] [e0e0] {{0201d011}}"),
            (Domain::Eps, Some(id)) => format!("07 48 70 [f6 62f210 8001 01 {id}]"),
            (Domain::FiveGs, None) => {
                format!("7e 00 41 79 {{01 00f110 0000 00 00 {}}}", &imsi[6..])
            }
            (Domain::FiveGs, Some(id)) => format!("7e 00 41 72 {{f2 62f210 010040 {id}}}"),
            (Domain::Circuit, None) => format!("05 08 70 62f210 0001 33 [{imsi}]"),
            (Domain::Circuit, Some(id)) => format!("05 08 70 62f210 0001 33 [f4 {id}]"),
            (Domain::Packet, None) => {
                format!("08 01 [e5e0] 71 0000 [{imsi}] 62f210 0001 01 [1433]")
            }
            (Domain::Packet, Some(id)) => format!("08 08 70 62f210 0001 01 [1433] 18 [f4 {id}]"),
        };
        self.opened += 2;
        self.lab.core_offset = self.opened;
        let is_needed = self.unreleased.contains(&link) && !self.answered.contains(&link);
        if event.missing && !is_needed {
            self.has_gaps = true;
        } else {
            self.lab.open(link, request);
            self.answered.retain(|&answered| answered != link);
        }
        self.unreleased.push(link);
        let attaches = temporary.is_none();
        self.connections[event.ue] =
            Some(Connection { link, domain, core_offset: self.opened, attaches, accepted: false });
    }

    fn accept(&mut self, event: Event, open: Connection) -> Result<(), TestCaseError> {
        // An accept that is missing hands nothing over.
        let id = if event.missing { 0 } else { self.give(event, Some(open.domain)) };
        let accept = match open.domain {
            Domain::Eps if open.attaches && !event.missing => format!(
                "07 42 01 3e [00 62f210 0001] {{5201c1 [09] [01 61] [01 0a0000{:02x}]}}
                 50 [f6 62f210 8001 01 c00000{id:02x}]",
                self.give(event, None)
            ),
            Domain::Eps => format!("07 49 00 50 [f6 62f210 8001 01 c00000{id:02x}]"),
            Domain::FiveGs => format!("7e 00 42 [01] 77 {{f2 62f210 010040 c00000{id:02x}}}"),
            Domain::Circuit => format!("05 02 62f210 0001 17 [f4 c00000{id:02x}]"),
            Domain::Packet => format!("08 09 00 49 62f210 0001 01 18 [f4 c00000{id:02x}]"),
        };
        let list =
            if event.with_list { format!("34 [ [01 07 f{}] ]", event.ue) } else { String::new() };
        self.has_list[event.ue] |= event.with_list;
        self.has_gaps |= event.missing;
        if !event.missing {
            let seen = self.lab.down(open.link, format!("{accept} {list}"));
            if matches!(open.link, Link::S1(_) | Link::Ng(_) | Link::F1(_)) {
                self.answered.push(open.link);
            }
            let expected = format!("70{}", event.ue);
            prop_assert!(
                seen.held.iter().all(|number| *number == expected),
                "{expected}: {seen:?}"
            );
            prop_assert!(self.has_gaps || seen.held.len() == usize::from(self.has_list[event.ue]));
            let imsi = Subscriber(event.ue as u32).imsi();
            prop_assert!(seen.imsi.is_none_or(|shown| shown == imsi));
        }
        Ok(())
    }

    fn call_and_release(&mut self, event: Event, open: Connection) -> Result<(), TestCaseError> {
        let address = self.held_by(event.ue, None);
        for other in 0..UES {
            let by_setup = (open.domain == Domain::Circuit)
                .then(|| self.lab.up(open.link, format!("03 05 04 [a0] 5e [81 07 f{other}]")));
            let by_sip =
                address.map(|host| self.lab.sip(host, &format!("INVITE tel:70{other}"), ""));
            for seen in by_setup.into_iter().chain(by_sip) {
                let is_own = other == event.ue && self.has_list[other];
                prop_assert!(is_own || seen.record.is_none(), "{} dials 70{other}", event.ue);
                prop_assert!(!is_own || self.has_gaps || seen.record.is_some());
            }
        }
        // Gb and MAC logs show no release.
        if !event.missing && !matches!(open.link, Link::Gb(_) | Link::Mac(..)) {
            self.lab.release(open.link);
            self.unreleased.retain(|&link| link != open.link);
        }
        Ok(())
    }

    fn step(&mut self, event: Event) -> Result<(), TestCaseError> {
        let Some(open) = self.connections[event.ue].take() else {
            self.request(event);
            return Ok(());
        };
        self.lab.core_offset = open.core_offset;
        if open.accepted {
            return self.call_and_release(event, open);
        }
        self.connections[event.ue] = Some(Connection { accepted: true, ..open });
        self.accept(event, open)
    }
}

fn events(share_missing: f64) -> impl Strategy<Value = Vec<Event>> {
    use proptest::bool::weighted;
    let parts = (0..UES, 0..9u8, 0..7u8, weighted(0.3), weighted(0.4), weighted(share_missing));
    let event = parts.prop_map(|(ue, carrier, pick, by_imsi, with_list, missing)| Event {
        ue,
        carrier,
        pick,
        by_imsi,
        with_list,
        missing,
    });
    vec(event, 1..250)
}

proptest! {
    #![proptest_config(super::seeded())]

    #[test]
    fn in_a_whole_capture_each_ue_has_its_own_list(events in events(0.0)) {
        let mut crowd = Crowd::default();
        events.into_iter().try_for_each(|event| crowd.step(event))?;
    }

    #[test]
    fn with_messages_missing_no_ue_has_anothers_list(events in events(0.25)) {
        let mut crowd = Crowd::default();
        events.into_iter().try_for_each(|event| crowd.step(event))?;
    }
}
