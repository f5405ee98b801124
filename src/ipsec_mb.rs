//! SNOW 3G and ZUC from the system's libipsec-mb. Nothing of those algorithms is in this project.
#![allow(unsafe_code)]

use std::ptr::null_mut;

use zeroize::Zeroizing;

use crate::codec::nas::protection::Algorithm;

#[allow(warnings, clippy::all, clippy::undocumented_unsafe_blocks, reason = "generated")]
mod sys {
    include!(concat!(env!("OUT_DIR"), "/ipsec_mb.rs"));
}

/// The library refuses longer messages for ZUC. No accept comes near.
const LONGEST: usize = 8188;
/// Its vector code may read and write whole blocks.
const SLACK: usize = 64;

/// Calls `run` with the library's table of functions, and a copy of `message` that has slack.
fn with_manager<T>(
    message: &[u8],
    run: impl FnOnce(&sys::IMB_MGR, &[u8]) -> Option<T>,
) -> Option<T> {
    thread_local! {
        // SAFETY: the manager is initialised only if it was allocated.
        static MANAGER: *mut sys::IMB_MGR = unsafe {
            let manager = sys::alloc_mb_mgr(0);
            if !manager.is_null() {
                sys::init_mb_mgr_auto(manager, null_mut());
            }
            manager
        };
    }
    let padded = (1..=LONGEST).contains(&message.len()).then(|| [message, &[0; SLACK]].concat())?;
    // SAFETY: it is null or initialised, and is never freed.
    run(unsafe { MANAGER.with(|manager| *manager).as_ref() }?, &padded)
}

fn snow_3g_key(manager: &sys::IMB_MGR, key: &[u8; 16]) -> Option<Zeroizing<[u32; 4]>> {
    const { assert!(size_of::<sys::snow3g_key_schedule_t>() == size_of::<[u32; 4]>()) };
    let mut schedule = Zeroizing::new([0; 4]);
    // SAFETY: the key has 16 octets, and the schedule the size that is asserted above.
    let status = unsafe {
        manager.snow3g_init_key_sched?(key.as_ptr().cast(), schedule.as_mut_ptr().cast())
    };
    (status == 0).then_some(schedule)
}

/// 128-EEA1 or 128-EEA3 (TS 33.401 B.1.2, B.1.4).
pub fn cipher(
    algorithm: Algorithm,
    key: &[u8; 16],
    count: u32,
    bearer: u8,
    downlink: bool,
    message: &[u8],
) -> Option<Box<[u8]>> {
    with_manager(message, |manager, input| {
        let (mut iv, mut output, length) = (0u128, vec![0u8; input.len()], message.len() as u32);
        let (iv, from, to) =
            ((&raw mut iv).cast(), input.as_ptr().cast(), output.as_mut_ptr().cast());
        // SAFETY: key and IV have 16 octets, and both buffers more than `length`.
        unsafe {
            if algorithm == Algorithm::SNOW_3G {
                sys::snow3g_f8_iv_gen(count, bearer, downlink.into(), iv);
                manager.snow3g_f8_1_buffer?(
                    snow_3g_key(manager, key)?.as_ptr().cast(),
                    iv,
                    from,
                    to,
                    length,
                );
            } else {
                sys::zuc_eea3_iv_gen(count, bearer, downlink.into(), iv);
                manager.eea3_1_buffer?(key.as_ptr().cast(), iv, from, to, length);
            }
        }
        Some(output[..message.len()].into())
    })
}

/// 128-EIA1 or 128-EIA3 (TS 33.401 B.2.2, B.2.4).
pub fn mac(
    algorithm: Algorithm,
    key: &[u8; 16],
    count: u32,
    bearer: u8,
    downlink: bool,
    message: &[u8],
) -> Option<[u8; 4]> {
    with_manager(message, |manager, input| {
        let (mut iv, mut mac, bits) = (0u128, 0u32, message.len() as u32 * 8);
        let (iv, from) = ((&raw mut iv).cast(), input.as_ptr().cast());
        // SAFETY: key and IV have 16 octets, the input more than `bits`, and the MAC four.
        unsafe {
            if algorithm == Algorithm::SNOW_3G {
                // FRESH is the bearer, followed by zeros.
                sys::snow3g_f9_iv_gen(count, u32::from(bearer) << 27, downlink.into(), iv);
                let key = snow_3g_key(manager, key)?;
                manager.snow3g_f9_1_buffer?(
                    key.as_ptr().cast(),
                    iv,
                    from,
                    bits.into(),
                    (&raw mut mac).cast(),
                );
            } else {
                sys::zuc_eia3_iv_gen(count, bearer, downlink.into(), iv);
                manager.eia3_1_buffer?(key.as_ptr().cast(), iv, from, bits, &raw mut mac);
            }
        }
        Some(mac.to_ne_bytes())
    })
}
