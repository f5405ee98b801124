//! Judging a capture without the host: each message in turn changes what is known, and gets its
//! verdict. A [`View`] of the two gives the findings and the record.
#![forbid(unsafe_code)]

mod accept;
mod calls;
mod carriers;
mod device;
mod envelope;
mod input;
mod nas;
mod records;
mod settings;
#[cfg(test)]
mod tests;
mod verdict;
mod view;
mod who;

use calls::RecentCalls;
use carriers::{Carriers, Tie};
use device::Device;
pub use input::{Carrier, Kind, Message, Origin, Side};
use nas::Seal;
pub use settings::{LAYOUT_NAMES, RULES_NAMES, Settings, layout_name};
pub use verdict::{Accepted, Call, Hidden, Holdings, Matter, Plaintext, Target, Verdict, Who};
pub use view::{Remark, View};

use crate::codec::{Accept, Plmn};
use crate::plan::History;
use crate::security::Keyring;
use crate::ue::{Pool, Registry};

/// Everything that the capture has shown so far.
#[derive(Default)]
pub struct Analysis {
    registry: Registry,
    carriers: Carriers,
    /// What the PDU that is being read says about its messages.
    tie: Option<Tie>,
    device: Device,
    keyring: Keyring,
    /// The last PLMN that a carrier or an accept has named: a guess at a key's serving network.
    latest_plmn: Option<Plmn>,
    lists: Pool,
    history: History,
    calls: RecentCalls,
}

/// One message being judged.
struct Judge<'j> {
    known: &'j mut Analysis,
    origin: &'j Origin,
    settings: &'j Settings,
}

impl Analysis {
    /// The verdict on a message that there is something to say about. An accept that had to be
    /// decoded for it is left in `accept`, unless it was deciphered.
    pub fn judge<'m>(
        &mut self,
        (kind, message): (&Kind<'_>, Message<'m>),
        origin: &Origin,
        settings: &Settings,
        accept: &mut Option<Accept<'m>>,
    ) -> Option<Verdict> {
        let mut judge = Judge { known: self, origin, settings };
        let matter = match *kind {
            Kind::Legacy => return judge.plain(None, message, Seal::None, accept),
            Kind::Nas { system, host_plaintext } => {
                return judge.enveloped(system, message, host_plaintext, accept);
            }
            Kind::Cut => Some(Matter::Cut),
            Kind::Carrier(carrier) => {
                judge.enter(carrier, message.octets);
                None
            }
            Kind::CarrierEnd => {
                judge.leave();
                None
            }
            Kind::Sip { source, request } => judge.sip(request, source),
            Kind::SimCommand => self.device.apdu(message, true),
            Kind::SimResponse => self.device.apdu(message, false),
            Kind::CardReset => {
                self.device.reset_card();
                None
            }
            Kind::Diameter => {
                self.keyring.read_diameter(message.octets);
                None
            }
            Kind::Json => {
                self.keyring.read_json(message.octets);
                None
            }
        };
        matter.map(Verdict::from)
    }
}
