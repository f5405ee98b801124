use super::*;
use crate::codec::hex;

const MME: Node = Node(1);

fn guti(system: System, pool: &str, tmsi: u8) -> Guti {
    Guti::new(system, &hex(&format!("{pool} 01 c00000{tmsi:02x}"))).unwrap()
}

fn eps(tmsi: u8) -> Guti {
    guti(System::Eps, "62f210 8001", tmsi)
}

/// The label of the UE that opens a connection with `guti`.
fn caller(directory: &mut Directory, guti: Guti, node: Node) -> u32 {
    let id = directory.identify(None, Identity::Temporary(guti), None, node);
    directory.label(id)
}

/// A directory whose UE 1 has IMSI 1 and GUTI 1.
fn attached() -> (Directory, UeId) {
    let mut directory = Directory::default();
    let id = directory.identify(None, Identity::Imsi(1), None, MME);
    directory.assign(id, eps(1), MME);
    assert_eq!(directory.label(id), 1);
    (directory, id)
}

#[test]
fn the_old_guti_counts_until_the_new_one_is_confirmed() {
    let (mut directory, id) = attached();
    directory.assign(id, eps(2), MME);
    assert_eq!(caller(&mut directory, eps(1), MME), 1);
    directory.confirm(id, System::Eps);
    assert_eq!(caller(&mut directory, eps(1), MME), 2);
    assert_eq!(caller(&mut directory, eps(2), MME), 1);
}

#[test]
fn a_guti_given_to_another_ue_stays_with_that_one() {
    let (mut directory, first) = attached();
    let second = directory.add();
    directory.assign(second, eps(1), MME);
    directory.assign(first, eps(2), MME);
    directory.confirm(first, System::Eps);
    assert_eq!(directory.label(second), 2);
    assert_eq!(caller(&mut directory, eps(1), MME), 2);
}

#[test]
fn a_mapped_guti_links_the_systems_unless_a_native_one_is_equal() {
    let (mut directory, _) = attached();
    let mapped = guti(System::FiveGs, "62f210 8001", 1);
    assert_eq!(caller(&mut directory, mapped, Node(2)), 1);
    let other = directory.add();
    directory.assign(other, mapped, Node(2));
    assert_eq!(
        (caller(&mut directory, mapped, Node(2)), caller(&mut directory, eps(1), MME)),
        (2, 1)
    );
}

#[test]
fn an_s_tmsi_counts_only_where_it_is_unique() {
    let (mut directory, _) = attached();
    let short = guti(System::Eps, "", 1);
    assert_eq!(caller(&mut directory, short, MME), 1);
    assert_eq!(caller(&mut directory, short, Node(2)), 2);
    let other = directory.add();
    directory.assign(other, guti(System::Eps, "62f220 8001", 1), MME);
    assert_eq!(directory.label(other), 3);
    assert_eq!(caller(&mut directory, short, MME), 4);
}

#[test]
fn an_imsi_overrules_a_guti_and_reveals_an_unknown_one() {
    let (mut directory, first) = attached();
    let impostor = directory.identify(Some(first), Identity::Imsi(2), None, MME);
    assert_eq!(directory.label(impostor), 2);

    let stranger = directory.identify(None, Identity::Temporary(eps(9)), None, MME);
    directory.identify(Some(stranger), Identity::Imsi(1), None, MME);
    assert_eq!(directory.label(stranger), 1);
}
