/*
 * The dissector mac-nr-framed, which came with 4.4. An older Wireshark would refuse a profile that names it.
 *
 * Its PDUs are those that Wireshark reads over UDP, without the signature before them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <string.h>

static const char name[] = "mac-nr-framed";
static const char signature[] = "mac-nr";

/* No Rust frame is on the stack here, so Wireshark may throw. */
static int dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    const heur_dtbl_entry_t *over_udp = find_heur_dissector_by_unique_short_name("mac_nr_udp");
    unsigned extra = sizeof signature - 1, captured = tvb_captured_length(tvb);
    uint8_t *octets = wmem_alloc(pinfo->pool, extra + captured);
    tvbuff_t *whole;

    memcpy(octets, signature, extra);
    tvb_memcpy(tvb, octets + extra, 0, captured);
    whole = tvb_new_child_real_data(tvb, octets, extra + captured,
                                    (int)(extra + tvb_reported_length(tvb)));
    add_new_data_source(pinfo, whole, "MAC-NR");
    if (!over_udp || !over_udp->dissector(whole, pinfo, tree, NULL))
        call_data_dissector(tvb, pinfo, tree);
    return (int)captured;
}

void shim_supply_mac_nr_framed(void)
{
    /* Under no protocol of ours, so that it works while that is disabled. */
    if (!find_dissector(name))
        register_dissector(name, dissect, -1);
}
