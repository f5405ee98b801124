//! `emerg-check --hex` holds a paste to the plan.

use crate::folder::Folder;

const PLAN: &str = "mcc,mnc,list,number,services\n262,01,local,110,police";

fn status(paste: &str) -> Option<i32> {
    let folder = Folder::new().file("plan.csv", PLAN);
    folder.command("--plan plan.csv --hex").arg(paste).output().unwrap().status.code()
}

#[test]
fn each_message_of_a_paste_is_judged() {
    let [good, bad] = ["f0", "f5"].map(|end| format!("07490054060062f21000013404030111{end}"));
    for separator in [",", "\n", "; then NAS-PDU: "] {
        assert_eq!(status(&format!("NAS-PDU: {good}{separator}{good}")), Some(0), "{separator}");
        assert_eq!(status(&format!("NAS-PDU: {good}{separator}{bad}")), Some(1), "{separator}");
    }
}

#[test]
fn a_modems_answer_is_held_to_the_plan_of_its_own_country_only() {
    for (network, number, expected) in
        [("262,1", "110", 0), ("262,01", "115", 1), ("262", "110", 0), ("208", "110", 2)]
    {
        let answer = format!("+CEN1: 0,{network}\r\n+CEN2: 1,\"{number}\"\r\nOK");
        assert_eq!(status(&answer), Some(expected), "{answer}");
    }
}
