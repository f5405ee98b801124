use super::*;

const BARS: Broadcast = Broadcast::Sib2(Barring { common: true, per_plmn: Vec::new() });
const ALLOWS: Broadcast = Broadcast::Sib2(Barring { common: false, per_plmn: Vec::new() });

fn sib1(cell: u64, change: fn(&mut Sib1)) -> Broadcast {
    let plmns = vec![Plmn::parse("262-01").unwrap()];
    let mut sib1 = Sib1 {
        plmns,
        tac: Some(1),
        cell,
        is_barred: false,
        has_ims_emergency: true,
        barring: None,
    };
    change(&mut sib1);
    Broadcast::Sib1(sib1)
}

fn plain(cell: u64) -> Broadcast {
    sib1(cell, |_| {})
}

fn on(arfcn: u32, pci: Option<u16>) -> Reception {
    Reception {
        radio: Radio::First,
        rat: Rat::Lte,
        heard_on: PhysicalCell { arfcn: Some(arfcn), pci },
    }
}

fn hear(messages: &[(Broadcast, Reception)]) -> Cells {
    let mut cells = Cells::default();
    for (frame, (broadcast, reception)) in (1..).zip(messages) {
        cells.on_broadcast(broadcast, *reception, frame);
    }
    cells
}

fn offers(cells: &Cells) -> Vec<&str> {
    cells.cells.iter().map(|cell| cell.record.offer.name()).collect()
}

#[test]
fn with_a_pci_sib2_belongs_to_the_cell_of_that_pci_in_either_order() {
    let [one, two, three] = [1, 2, 3].map(|pci| on(100, Some(pci)));
    let cells =
        hear(&[(BARS, three), (plain(1), one), (plain(2), two), (BARS, one), (plain(3), three)]);
    assert_eq!(offers(&cells), ["emergency-barred", "ims", "emergency-barred"]);
    assert!(!cells.has_untied_barring());
    assert!(hear(&[(plain(1), one), (BARS, two)]).has_untied_barring());
}

#[test]
fn without_a_pci_sib2_belongs_to_the_latest_sib1_of_its_frequency_and_radio() {
    let (here, there) = (on(100, None), on(200, None));
    let other_radio = Reception { radio: Radio::Second, ..here };
    let cells = hear(&[
        (plain(1), here),
        (plain(2), here),
        (plain(3), there),
        (plain(4), other_radio),
        (BARS, here),
    ]);
    assert_eq!(offers(&cells), ["ims", "emergency-barred", "ims", "ims"]);

    let cells = hear(&[(BARS, here), (plain(1), here)]);
    assert_eq!((offers(&cells), cells.has_untied_barring()), (vec!["ims"], true));
}

#[test]
fn a_mib_bars_a_cell_only_by_its_pci() {
    let barred = || Broadcast::Mib { is_barred: true };
    let cells =
        hear(&[(barred(), on(1, Some(1))), (plain(1), on(1, Some(1))), (barred(), on(1, Some(2)))]);
    assert_eq!((offers(&cells), cells.has_untied_barring()), (vec!["cell-barred"], false));
    let cells = hear(&[(plain(1), on(1, None)), (barred(), on(1, None))]);
    assert_eq!((offers(&cells), cells.has_untied_barring()), (vec!["ims"], true));
}

#[test]
fn a_cell_that_changes_keeps_its_worst_offer_and_the_worst_while_it_was_not_barred() {
    let here = on(100, None);
    let cells = hear(&[(plain(1), here), (BARS, here), (ALLOWS, here), (plain(1), here)]);
    assert_eq!(offers(&cells), ["emergency-barred"]);

    let without_flag = sib1(1, |sib1| sib1.has_ims_emergency = false);
    let cells = hear(&[(without_flag, here), (sib1(1, |sib1| sib1.is_barred = true), here)]);
    let CellRecord { offer, unbarred_offer, .. } = cells.cells[0].record;
    assert_eq!((offer, unbarred_offer), (CellOffer::CellBarred, Some(CellOffer::None)));
}

#[test]
fn an_entry_for_a_plmn_that_the_cell_lacks_bars_nothing() {
    let barring = Broadcast::Sib2(Barring { common: false, per_plmn: vec![(2, true)] });
    assert_eq!(offers(&hear(&[(plain(1), on(1, None)), (barring, on(1, None))])), ["ims"]);
}

#[test]
fn repeats_add_nothing_to_what_is_kept() {
    let round = [(plain(1), on(1, None)), (ALLOWS, on(1, None))];
    let cells = hear(&vec![round; 100].concat());
    assert_eq!((cells.cells.len(), cells.receptions[&on(1, None)].ties.len()), (1, 1));
}
