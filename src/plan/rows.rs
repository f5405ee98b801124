//! From the rows of a file to a plan.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::columns::{Column, form_of};
use super::{NONE, Networks, Plan, PlanError, PlannedNumber, cells};
use super::{SUPPORT, SupportRow, support};
use crate::codec::list::{ListKind, Validity};
use crate::sheet;

/// How many faulty rows are named.
const MAX_ERRORS: usize = 20;

/// For each extended list: the first value in its column `eenlv`, and that line.
type Validities = BTreeMap<Networks, (Validity, usize)>;

pub(super) fn parse(source: &sheet::Source) -> Result<Plan, PlanError> {
    let mut plan = Plan {
        tables: Default::default(),
        none_lines: Default::default(),
        support: Default::default(),
        numbers: Default::default(),
    };
    let (mut errors, mut validities) = (Vec::new(), Validities::new());
    let read = form_of(source).read(source, |row| {
        let secret =
            "a cell is wrong, and is not quoted here since the row holds what may be a key";
        match add(&mut plan, &mut validities, row) {
            Ok(()) => {}
            Err(_) if errors.len() == MAX_ERRORS => {
                return Err("there are further errors from here on".into());
            }
            Err(_) if row.may_hold_a_key() => errors.push(PlanError::at(row.line, secret)),
            Err(cause) => errors.push(PlanError::at(row.line, cause)),
        }
        Ok(())
    });
    let mut errors = errors.into_iter().chain(read.err());
    errors.next().map_or(Ok(plan), |first| Err(PlanError { further: errors.collect(), ..first }))
}

fn add(plan: &mut Plan, validities: &mut Validities, row: &sheet::Row<'_>) -> Result<(), String> {
    if row.is_struck {
        return Err("the row is struck through; delete it, or remove the line through it".into());
    }
    let cell = |column: Column| row.cell(column as usize);
    let networks = match row.has_column(Column::Mnc as usize) {
        true => cells::networks(cell(Column::Mcc)?, cell(Column::Mnc)?)?,
        false => cells::plmn(cell(Column::Mcc)?)?,
    };
    let validity = validity_of(row)?;
    if let Some(validity) = validity {
        let (first, line) = *validities.entry(networks).or_insert((validity, row.line));
        if first != validity {
            return Err(cells::other_eenlv(first, line));
        }
    }
    if sheet::trim(cell(Column::List)?).eq_ignore_ascii_case(SUPPORT) {
        if !sheet::trim(cell(Column::Number)?).is_empty() {
            return Err("a support row has no number; its values go under services".into());
        }
        let support_row = SupportRow { ways: support::ways(&services_of(row)?)?, line: row.line };
        plan.support.entry(networks).or_default().push(support_row);
        return Ok(());
    }
    let kind = cells::list(cell(Column::List)?)?;
    let table = plan.tables.entry((networks, kind));
    let has_none = matches!(&table, Entry::Occupied(rows) if rows.get().is_empty());
    let contradiction =
        || format!("{networks} has both none and numbers for its {} list", kind.name());
    if sheet::trim(cell(Column::Number)?).eq_ignore_ascii_case(NONE) {
        if row
            .get(Column::Services as usize)
            .into_iter()
            .chain(row.beyond())
            .any(|cell| !sheet::trim(cell).is_empty())
        {
            return Err("a row with the number none has no services".into());
        }
        plan.none_lines.entry((networks, kind)).or_insert(row.line);
        return table.or_default().is_empty().then_some(()).ok_or_else(contradiction);
    } else if has_none {
        return Err(contradiction());
    }
    let number = cells::number(cell(Column::Number)?)?;

    let services = cells::services(&services_of(row)?, kind)?;

    plan.numbers.insert(number.clone());
    match table.or_default().entry(number) {
        Entry::Vacant(vacant) => {
            vacant.insert(PlannedNumber { services, validity, line: row.line });
        }
        Entry::Occupied(mut earlier) if earlier.get().services == services => {
            earlier.get_mut().validity = validity.or(earlier.get().validity)
        }
        Entry::Occupied(earlier) => {
            return Err(format!(
                "{} has other services in line {}; join services with +, or with | if the number \
                 is listed twice",
                earlier.key(),
                earlier.get().line
            ));
        }
    }
    Ok(())
}

fn validity_of(row: &sheet::Row<'_>) -> Result<Option<Validity>, String> {
    let cell = |column: Column| sheet::trim(row.get(column as usize).unwrap_or_default());
    match cell(Column::Eenlv) {
        "" => Ok(None),
        eenlv if ListKind::from_name(cell(Column::List)) != Some(ListKind::Extended) => {
            Err(format!(
                "eenlv is {}, but only an extended list has one; leave the cell empty, and join services with +",
                cells::quoted(eenlv)
            ))
        }
        eenlv => Validity::from_name(eenlv)
            .map(Some)
            .ok_or_else(|| format!("eenlv {} is not country or plmn", cells::quoted(eenlv))),
    }
}

fn services_of(row: &sheet::Row<'_>) -> Result<String, String> {
    let mut services = row.cell(Column::Services as usize)?.to_string();
    if ["\"", "''", "\u{3003}"].contains(&services.trim()) {
        return Err("services has a ditto mark; write them out".into());
    } else if row.ends_in_commas(Column::Services as usize) {
        // Services that were typed with commas and without quotation marks.
        row.beyond().for_each(|more| services.extend([",", more]));
    } else if let Some(extra) = row.beyond().next() {
        let extra = cells::quoted(extra);
        return Err(format!("{extra} is under no column; quote a cell that holds the delimiter"));
    }
    Ok(services)
}
