//! `emerg.plan` and `list_differs`.

use crate::support::{Capture, Tshark};
use crate::verify;

const PLAN: &str =
    "mcc,mnc,list,number,services\n262,01,local,110,police\n262,*,extended,992,gas\n";
const DEFINITIONS: &str = "
    define LOCAL 34 [ [01 11f0] ]
    define EXTENDED 7a { 00 [99f2] [e7f01c] }
    define ATTACH 07 42 01 3e [00 62f210 0001] {5201c1}
    define TAU 07 49 00 54 [00 62f210 0001]
    define REGISTRATION 7e 00 42 [01] 54 [00 62f210 000001]";

fn with_plan(name: &str, frames: &str) {
    let tshark = Tshark::new();
    let plan = tshark.put("plan.csv", PLAN.as_bytes());
    verify(
        &tshark,
        &Capture::parse(&format!("preference emerg.plan:{plan}{DEFINITIONS}\n{frames}")),
        name,
    );
}

#[test]
fn valid_lists_are_compared_with_the_plan_and_with_their_predecessor() {
    with_plan(
        "comparison",
        "frame nas-eps
           $ATTACH $LOCAL $EXTENDED
           expect finding:
         frame nas-eps
           $TAU 34 [ [10 11f0] ]
           expect finding: plan_wrong_services, list_differs
           expect previous_list: 1
         frame nas-eps                     # no PLMN here, so the UE's own counts
           07 49 00 34 [ [01 11f2] ]
           expect finding: plan_unexpected_number, list_differs, plan_missing_number
         frame nas-eps                     # a list that the UE ignores is not compared
           $TAU 64 [01] 34 [ [04 81] ]
           expect finding: out_of_sequence
         frame nas-eps                     # nor is one without rows
           07 49 00 54 [00 62f220 0001] 34 [ [04 81] ]
           expect finding:",
    );
}

#[test]
fn a_list_is_missing_only_where_the_ue_is_known_to_hold_none() {
    with_plan(
        "missing lists",
        "frame nas-5gs                     # it may hold lists from before the capture
           $REGISTRATION
           expect finding:
         frame nas-5gs                     # an initial registration
           7e 00 41 71 {01 00f110 f0ff 00 00 0000000010}
         frame nas-5gs
           $REGISTRATION $LOCAL
           expect finding: plan_missing_list
         frame nas-eps                     # the capture shows that it holds the local list
           $ATTACH $EXTENDED
           expect finding:
         frame nas-eps
           07 49 00 54 [00 02f810 0001] 34 [ [04 81] ]
         frame gsm_a_dtap                  # just deleted; MM has no extended list to miss
           05 02 62f210 0001
           expect finding: plan_missing_list
         frame ranap                       # an attach of a UE that is not followed
           001440 <000001 0010 00 < <08 02 01 5e 44 62f210 0001 01> >>
           expect finding: plan_missing_list",
    );
}

#[test]
fn a_plan_that_cannot_be_read_is_reported_and_fails_every_accept() {
    let tshark = Tshark::new();
    let broken = tshark.put("plan.csv", format!("{PLAN}262,01,local,115,%n%s\n").as_bytes());
    let huge = tshark.put("huge.csv", b"");
    std::fs::File::options().write(true).open(&huge).unwrap().set_len(17 << 20).unwrap();
    for (path, cause) in [
        (&*broken, "plan.csv, line 4: service \"%n%s\""),
        (&huge, "huge.csv: the file is over 16 MiB"),
        ("absent.csv", "absent.csv: No such file"),
        ("/dev/zero", "zero: it is not a regular file"),
    ] {
        let output =
            tshark.output(&Capture::named("demo"), &["-V", "-o", &format!("emerg.plan:{path}")]);
        let stdout = String::from_utf8_lossy(&output.stdout);
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
        assert!(
            stdout.contains(cause) && stdout.matches("[Finding: plan_unreadable]").count() == 2,
            "{stdout}"
        );
    }
}
