//! A capture made on one device: its UE, its card, and the signs that it is not one after all.

use super::{Matter, Message};
use crate::codec::apdu;
use crate::codec::carriers::gsmtap::Channel;
use crate::codec::nas::legacy::{Domain, Name, Naming};
use crate::ue::{Card, Sim, UeId};

#[derive(Debug, Default)]
pub struct Device {
    pub ue: Option<UeId>,
    /// `ue` is the first of a MAC log, which may yet turn out to be a base station's.
    pub on_trial: bool,
    /// The log has shown several phones, so its messages are tied to none.
    pub is_several: bool,
    /// Another UE has had an accept, so what names no UE may be that one's.
    pub has_company: bool,
    pub card: Card,
    /// The card was reset, and the UE has not registered since.
    pub was_reset: bool,
    /// It was switched off or its card reset, so its next request may come with another SIM.
    pub was_off: bool,
    /// The last accept that was deciphered and its frame, until the next request.
    pub deciphered: Option<(Box<[u8]>, u32)>,
    /// On the GSM air interface: the channel of the frame being read, that of the last location
    /// update, and the TMSIs that the phone may use.
    pub channel: Option<Channel>,
    updating_on: Option<Channel>,
    tmsis: [Option<u32>; 2],
}

impl Device {
    /// The SIM of a UE that has this card, or of one that has not.
    pub fn sim_if(&self, has_card: bool) -> &Sim {
        if has_card { self.card.sim() } else { Sim::unseen() }
    }

    pub fn reset_card(&mut self) {
        self.card.reset();
        (self.was_reset, self.was_off) = (true, true);
    }

    pub fn apdu(&mut self, apdu: Message<'_>, is_command: bool) -> Option<Matter> {
        if is_command && apdu::is_answer_to_reset(apdu.octets) {
            self.reset_card();
        }
        if apdu.is_cut() {
            return self.card.cut(is_command.then_some(apdu.octets)).then_some(Matter::EccCut);
        }
        let access = match is_command {
            true => self.card.command(apdu.octets),
            false => self.card.response(apdu.octets),
        };
        access.map(|access| Matter::Ecc(Box::new(access)))
    }

    /// A receiver hears every phone of a cell. One phone uses only the TMSI that it was given.
    pub fn hear_name(&mut self, naming: Naming) {
        match naming {
            Naming::Claim {
                domain: Domain::Circuit, name: Some(Name::Temporary(tmsi)), ..
            } => {
                let is_strange = self.tmsis[0].is_some() && !self.tmsis.contains(&Some(tmsi));
                self.is_several |= is_strange && self.channel.is_some() && !self.was_off;
                self.tmsis = [Some(tmsi), None];
            }
            Naming::Grant {
                domain: Domain::Circuit, name: Some(Name::Temporary(tmsi)), ..
            } => {
                self.tmsis = [Some(tmsi), self.tmsis[0]];
            }
            _ => {}
        }
    }

    /// One phone gets its accept on the channel of its request.
    pub fn hear_location_update(&mut self, is_request: bool) {
        let moved = self.updating_on.zip(self.channel).is_some_and(|(last, now)| last != now);
        self.is_several |= moved && !is_request;
        self.updating_on = self.channel;
    }
}
