//! The block for Open5GS's `mme.yaml`. The limits are those of Open5GS 2.7.7.

use std::collections::BTreeSet;

use emergency_numbers::codec::list::ListKind;
use emergency_numbers::codec::{Category, Listed, Service};
use emergency_numbers::plan::{PlanError, PlannedList};

/// Open5GS drops any further numbers.
const MAX_NUMBERS: usize = 8;

/// `lists` are all those of the plan. At least one has an entry.
pub fn configuration(lists: &[PlannedList<'_>]) -> Result<String, PlanError> {
    let (local, others): (Vec<_>, Vec<_>) =
        lists.iter().partition(|list| list.kind == ListKind::Local);
    if let Some((list, &(line, _))) =
        others.iter().find_map(|list| Some((list, list.entries.first()?)))
    {
        return Err(list.error(
            line,
            "Open5GS sends only a local list; move the number there, or remove the row",
        ));
    }
    let mut text = String::from("mme:\n  emergency:\n    number:\n");
    let Some(first) = local.iter().find(|list| !list.entries.is_empty()) else { return Ok(text) };
    local.iter().try_for_each(|other| same_numbers(first, other))?;
    for (index, (line, Listed { number, service })) in first.entries.iter().enumerate() {
        let cause = if index == MAX_NUMBERS {
            format!(
                "Open5GS sends at most {MAX_NUMBERS} numbers, and drops those from {number} on; remove rows"
            )
        } else if let Some(symbol) =
            number.chars().find(|&symbol| !symbol.is_ascii_digit() && symbol != '*')
        {
            format!("Open5GS sends the {symbol} of {number} as a digit; remove the row")
        } else if *service == Service::Category(Category::DEFAULT) {
            format!("Open5GS drops {number}, because it has no service; name one, or write all")
        } else {
            let categories = service.to_string().replace('+', ", ");
            text += &format!("      - digits: \"{number}\"\n        categories: [{categories}]\n");
            continue;
        };
        return Err(first.error(*line, &cause));
    }
    Ok(text)
}

fn same_numbers(one: &PlannedList<'_>, other: &PlannedList<'_>) -> Result<(), PlanError> {
    for (list, lacking) in [(one, other), (other, one)] {
        let has = BTreeSet::from_iter(lacking.entries.iter().map(|(_, entry)| entry));
        if let Some((line, entry)) = list.entries.iter().find(|(_, entry)| !has.contains(entry)) {
            let cause = format!(
                "Open5GS has one list for the whole MME, but {} lacks {entry}; make the lists equal, or write a plan for each MME",
                lacking.networks
            );
            return Err(list.error(*line, &cause));
        }
    }
    Ok(())
}
