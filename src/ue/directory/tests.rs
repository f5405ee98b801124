#![expect(deprecated, reason = "what was released must go on working")]

use super::*;
use crate::codec::hex;
use crate::ue::Registry;

const MME: Node = Node(1);

fn guti(system: System, pool: &str, tmsi: u8) -> Guti {
    Guti::new(system, &hex(&format!("{pool} 01 c00000{tmsi:02x}"))).unwrap()
}

fn eps(tmsi: u8) -> Guti {
    guti(System::Eps, "62f210 8001", tmsi)
}

/// The label of the UE that opens a connection with `guti`.
fn caller(registry: &mut Registry, guti: Guti, node: Node) -> u32 {
    let id = registry.identify(None, Identity::Temporary(guti), None, node);
    registry.label(id)
}

/// A registry whose UE 1 has IMSI 1 and GUTI 1.
fn attached() -> (Registry, UeId) {
    let mut registry = Registry::default();
    let id = registry.identify(None, Identity::Imsi(1), None, MME);
    registry.assign(id, eps(1), MME);
    assert_eq!(registry.label(id), 1);
    (registry, id)
}

#[test]
fn the_old_guti_counts_until_the_new_one_is_confirmed() {
    let (mut registry, id) = attached();
    registry.assign(id, eps(2), MME);
    assert_eq!(caller(&mut registry, eps(1), MME), 1);
    registry.confirm(id, System::Eps);
    assert_eq!(caller(&mut registry, eps(1), MME), 2);
    assert_eq!(caller(&mut registry, eps(2), MME), 1);
}

#[test]
fn a_guti_given_to_another_ue_stays_with_that_one() {
    let (mut registry, first) = attached();
    let second = registry.add();
    registry.assign(second, eps(1), MME);
    registry.assign(first, eps(2), MME);
    registry.confirm(first, System::Eps);
    assert_eq!(registry.label(second), 2);
    assert_eq!(caller(&mut registry, eps(1), MME), 2);
}

#[test]
fn a_mapped_guti_links_the_systems_unless_a_native_one_is_equal() {
    let (mut registry, _) = attached();
    let mapped = guti(System::FiveGs, "62f210 8001", 1);
    assert_eq!(caller(&mut registry, mapped, Node(2)), 1);
    let other = registry.add();
    registry.assign(other, mapped, Node(2));
    assert_eq!(
        (caller(&mut registry, mapped, Node(2)), caller(&mut registry, eps(1), MME)),
        (2, 1)
    );
}

#[test]
fn an_s_tmsi_counts_only_where_it_is_unique() {
    let (mut registry, _) = attached();
    let short = guti(System::Eps, "", 1);
    assert_eq!(caller(&mut registry, short, MME), 1);
    assert_eq!(caller(&mut registry, short, Node(2)), 2);
    let other = registry.add();
    registry.assign(other, guti(System::Eps, "62f220 8001", 1), MME);
    assert_eq!(registry.label(other), 3);
    assert_eq!(caller(&mut registry, short, MME), 4);
}

#[test]
fn an_imsi_overrules_a_guti_and_reveals_an_unknown_one() {
    let (mut registry, first) = attached();
    let impostor = registry.identify(Some(first), Identity::Imsi(2), None, MME);
    assert_eq!(registry.label(impostor), 2);

    let stranger = registry.identify(None, Identity::Temporary(eps(9)), None, MME);
    registry.identify(Some(stranger), Identity::Imsi(1), None, MME);
    assert_eq!(registry.label(stranger), 1);
}
