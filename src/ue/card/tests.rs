use super::*;
use crate::codec::hex;

const USIM: &str = "00a4040407 a0000000871002 613a";
const ISIM: &str = "00a4040407 a0000000871004 613a";
const ECC: &str = "00a4000402 6fb7 6124";
const READ: &str = "00b2010404 11f2ff01 9000";
const READ_SHORT: &str = "00b2010c04 11f2ff01 9000";

/// The part of EF_ECC that the last of `trace` accessed.
fn last(trace: &[&str]) -> Option<Part> {
    let mut card = Card::default();
    trace.iter().map(|apdu| card.command(&hex(apdu))).last().flatten().map(|access| access.part)
}

#[test]
fn ways_to_the_file() {
    for trace in [
        &[USIM, ECC, READ][..],
        &[ECC, READ],
        &[USIM, READ_SHORT],
        &[USIM, READ_SHORT, READ],
        &[USIM, "00a4000402 3f00 9000", "00a4080404 7fff6fb7 9110", READ],
        &[USIM, "00a4000402 5fc0 9000", "00a4030400 9000", READ_SHORT],
        &[USIM, "00a4090402 6fb7 9000", READ],
        &[USIM, ECC, "00a4000402 6f99 6a82", "80f2000c00 9000", READ],
        &[USIM, ECC, "00b2010404 6104", "00c0000004 11f2ff01 9000"],
        &["01a4040407 a0000000871002 9000", "0170000001 02 9000", "02b2010c04 11f2ff01 9000"],
    ] {
        assert_eq!(last(trace), Some(Part::Record(Some(1))), "{trace:?}");
    }
}

#[test]
fn ways_to_another_file() {
    for trace in [
        &[READ_SHORT][..],
        &[ISIM, READ_SHORT],
        &[ISIM, ECC, READ],
        &[USIM, "00a4000402 5fc0 9000", READ_SHORT],
        &[USIM, "00a4080404 7f106fb7 9000", READ],
        &[USIM, ECC, "00b0870001 00 9000", READ],
        &[USIM, ECC, "01b2010404 11f2ff01 9000"],
        &[USIM, ECC, "3b9f96801fc7", READ],
        &[USIM, ECC, "00a4000402 6f07", READ],
        &[USIM, ECC, "00b2010404 6982"],
        &[USIM, ECC, "00c0000004 11f2ff01 9000"],
        &[USIM, "00a4044407 a0000000871002 9000", READ_SHORT],
        &["01a4000402 6fb7 9000", "0070800100 9000", "01b2010404 11f2ff01 9000"],
    ] {
        assert_eq!(last(trace), None, "{trace:?}");
    }
}

#[test]
fn next_mode_counts_the_records() {
    let next = "00b2000204 11f2ff01 9000";
    assert_eq!(last(&[USIM, ECC, next, next]), Some(Part::Record(Some(2))));
    assert_eq!(last(&[USIM, ECC, "00b2000304 11f2ff01 9000"]), Some(Part::Record(None)));
}

#[test]
fn an_update_counts_once_its_response_says_so() {
    let mut card = Card::default();
    card.command(&hex(ECC));
    for (status, codes) in [("6982", 0), ("9000", 1)] {
        assert_eq!(card.command(&hex("00dc020404 19f1ff01")), None);
        assert_eq!(card.response(&hex(status)).is_some_and(|access| access.update), codes == 1);
        assert_eq!(card.sim().codes().count(), codes);
    }
}
