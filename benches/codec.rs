//! The codec beside the oxirush-nas crate. Both go from an accept's octets to every digit,
//! category and sub-services character of its lists, and must arrive at the same sum.

#[path = "../tests/support/mod.rs"]
mod support;

use std::hint::black_box;
use std::time::Instant;

use criterion::{Criterion, criterion_group, criterion_main};
use emergency_numbers::codec::{Accept, AcceptKind, Dialect};
use oxirush_nas::nas_5gs::{Nas5gmmMessage, Nas5gsMessage};
use oxirush_nas::nas_eps::{NasEmmMessage, NasEpsMessage};
use support::Capture;

fn sum(text: impl Iterator<Item = char>) -> u32 {
    text.map(u32::from).sum()
}

fn ours(message: &[u8]) -> u32 {
    let Some(kind) = AcceptKind::ALL.into_iter().find(|kind| message.starts_with(kind.header()))
    else {
        panic!("no accept")
    };
    let accept = Accept::decode(kind, message, &Dialect::default());
    let entries = accept.lists.iter().flat_map(|list| &list.entries).map(|entry| {
        entry.number.map_or(0, |number| sum(number.value.chars()))
            + entry.category.map_or(0, |category| category.value.bits().into())
            + entry.sub_services.map_or(0, |text| sum(text.value.chars()))
    });
    entries.sum()
}

/// The two generations' accepts have the same fields, of different types.
macro_rules! lists {
    ($accept:expr) => {{
        let local = $accept.emergency_number_list.unwrap().numbers().unwrap();
        let extended = $accept.extended_emergency_number_list.unwrap().numbers().unwrap();
        let local =
            local.iter().map(|entry| sum(entry.digits.chars()) + u32::from(entry.categories));
        let extended = extended
            .iter()
            .map(|entry| sum(entry.digits.chars().chain(entry.sub_services.chars())));
        local.chain(extended).sum()
    }};
}

fn oxirush_eps(message: &[u8]) -> u32 {
    match NasEpsMessage::decode(message) {
        Ok(NasEpsMessage::Emm(_, NasEmmMessage::AttachAccept(accept))) => lists!(accept),
        other => panic!("{other:?}"),
    }
}

fn oxirush_5gs(message: &[u8]) -> u32 {
    match Nas5gsMessage::decode(message) {
        Ok(Nas5gsMessage::Gmm(_, Nas5gmmMessage::RegistrationAccept(accept))) => lists!(accept),
        other => panic!("{other:?}"),
    }
}

/// The median nanoseconds of each, in short batches that take turns. criterion times one and then
/// the other, and a shared machine's speed drifts between the two.
fn in_turns(decoders: [fn(&[u8]) -> u32; 2], message: &[u8]) -> [f64; 2] {
    const BATCH: u32 = 2_000;
    const TURNS: usize = 8_000;
    let time = |decode: fn(&[u8]) -> u32| {
        let start = Instant::now();
        (0..BATCH).for_each(|_| _ = black_box(decode(black_box(message))));
        start.elapsed().as_secs_f64() * 1e9 / f64::from(BATCH)
    };
    let mut turns: Vec<_> = (0..TURNS).map(|_| decoders.map(time)).collect();
    [0, 1].map(|side| {
        turns.sort_by(|one, other| one[side].total_cmp(&other[side]));
        turns[TURNS / 2][side]
    })
}

fn accepts(criterion: &mut Criterion) {
    let frames = Capture::named("accepts").frames;
    let theirs: [fn(&[u8]) -> u32; 2] = [oxirush_eps, oxirush_5gs];
    for ((name, frame), theirs) in
        [("attach accept", 3), ("registration accept", 5)].into_iter().zip(theirs)
    {
        let message = &frames[frame].octets[..];
        assert_eq!(ours(message), theirs(message));
        let mut group = criterion.benchmark_group(name);
        group.bench_function("emergency-numbers", |bench| bench.iter(|| ours(black_box(message))));
        group.bench_function("oxirush-nas", |bench| bench.iter(|| theirs(black_box(message))));
        if support::is_benchmark_run() {
            let [our_time, other] = in_turns([ours, theirs], message);
            println!(
                "| {name}, in turns | {our_time:.0} ns | {other:.0} ns | {:.1} |\n",
                other / our_time
            );
        }
    }
}

criterion_group!(benches, accepts);
criterion_main!(benches);
