//! The state that the parts keep for each connection and each UE. `identity` finds these records
//! and never looks inside them. Each field is private to its part.

use super::calls::{ConnectionCalls, RecentCalls};
use super::gaps::OpenProcedures;
use super::lists::UeLists;
use super::protection::{ConnectionSecurity, UeSecurity};

#[derive(Debug, Default)]
pub struct ConnectionState {
    pub security: ConnectionSecurity,
    pub procedures: OpenProcedures,
    pub calls: ConnectionCalls,
}

impl ConnectionState {
    /// What the target of a handover begins with.
    pub fn hand_over(&self) -> Self {
        Self { procedures: self.procedures.clone(), calls: self.calls.clone(), ..Self::default() }
    }
}

#[derive(Debug, Default)]
pub struct UeState {
    pub security: UeSecurity,
    pub procedures: OpenProcedures,
    pub lists: UeLists,
    pub calls: RecentCalls,
}

impl UeState {
    /// The device has another SIM, and so none of the old one's keys.
    pub fn on_sim_change(&mut self) {
        self.security = UeSecurity::default();
    }

    /// Takes in the state of a UE on the present connection that has turned out to be the same.
    pub fn merge(&mut self, other: Self) {
        self.security.merge(other.security);
        self.procedures.merge(other.procedures);
        self.lists.merge(other.lists);
        self.calls.merge(other.calls);
    }
}
