//! The captures in captures/, against their sources and against stock Wireshark.

use crate::support::cipher::Subscriber;
use crate::support::{Capture, Tshark, in_parallel, in_step};
use crate::{FIELDS, verify};

#[test]
fn each_pcap_is_in_step_with_its_source() {
    for name in Capture::names() {
        in_step(&format!("captures/{name}.pcap"), &Capture::named(&name).pcap());
    }
    in_step("captures/keys.csv", Subscriber::key_file(1..=2).as_bytes());
}

#[test]
fn each_capture_shows_what_its_source_expects() {
    let tshark = Tshark::new();
    in_parallel(&Capture::names(), |name| verify(&tshark, &Capture::named(name), name));
}

#[test]
fn stock_wireshark_agrees_on_digits_and_category_bits() {
    let (capture, stock) = (Capture::named("accepts"), Tshark::stock());
    let known = stock.glossary("fields");
    let extended = known
        .iter()
        .map(|row| &*row[2])
        .find(|name| name.ends_with("eps.emm.ext_emerg_num_list.emerg_num"));
    let digits = ["gsm_a.dtap.emergency_bcd_num", extended.unwrap()];
    let bits = [1, 2, 3, 4, 5].map(|bit| format!("gsm_a.dtap.serv_cat_b{bit}"));
    let services = ["police", "ambulance", "fire", "marine", "mountain"]
        .map(|name| format!("emerg.category.{name}"));

    let theirs = stock.fields(&capture, &[&digits.map(String::from)[..], &bits].concat(), &[]);
    let all_ours: Vec<_> = FIELDS.iter().map(|row| &row[2]).collect();
    let mut witnessed = 0;
    for (theirs, ours) in theirs.iter().zip(Tshark::new().fields(&capture, &all_ours, &[])) {
        assert_eq!(ours["emerg.number"], digits.map(|field| theirs[field].clone()).concat());
        for (service, bit) in services.iter().zip(&bits) {
            assert_eq!(ours[service], theirs[bit], "{service}");
        }
        witnessed += ours["emerg.number"].len();
    }
    assert_eq!(witnessed, 15);
}

#[test]
fn a_declared_single_ue_is_followed_over_any_carrier() {
    let source = "preference emerg.single_ue:TRUE
        frame bssap
          01 00 [05 02 62f210 0001 34 [ [01 11f0] ]]
        frame ranap
          001440 <000001 0010 00 < <03 05 04 [a0] 5e [81 11f0]> >>
          expect call.source: local";
    verify(&Tshark::new(), &Capture::parse(source), "single UE");
}

#[test]
fn release_5_compares_mccs_and_removes_what_the_sim_or_device_knows() {
    let source = "preference emerg.storage_rules:rel-5
        define ACCEPT 05 02 130062 0001 34 [ [01 11f0] [06 11f2] [02 91f2] ]
        frame gsmtap l3
          $ACCEPT
          expect stored.entry: 110=police, 112=ambulance+fire, 192=ambulance
        frame gsmtap sim
          00 a4 00 04 [6fb7] 9000
        frame gsmtap sim
          00 b2 01 04 [ffffff ff] 9000
        frame gsmtap l3
          $ACCEPT
          expect stored.entry: 192=ambulance
        frame gsmtap sim
          00 dc 01 04 [91f2ff 00] 9000
        frame gsmtap l3
          $ACCEPT
          expect stored.entry: 110=police, 112=ambulance+fire
        frame gsmtap l3
          05 02 130184 0001
          expect stored.local.action: deleted";
    verify(&Tshark::new(), &Capture::parse(source), "Release 5");
}
