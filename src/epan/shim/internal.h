/*
 * What the files of the shim share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SHIM_INTERNAL_H
#define SHIM_INTERNAL_H

#include <ws_version.h>

#include <epan/packet.h>
#include <epan/exceptions.h>
#include <epan/expert.h>
#include <epan/wmem_scopes.h>

#include "shim.h"

#define SINCE(major, minor) \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major) * 100 + (minor))

typedef struct {
    const shim_protocol *protocol;
    int id;
    const header_field_info *item;
    int subtree;
    hf_register_info fields[SHIM_MAX_FIELDS];
    int field_ids[SHIM_MAX_FIELDS];
    int field_subtrees[SHIM_MAX_FIELDS];
    expert_field *experts;
    uint8_t printers;
} shim_registration;

extern shim_registration plugin;

void shim_forget_wanted(void);
void shim_prime_wanted(epan_dissect_t *any);
void shim_open_front(void);
void shim_close_front(void);
/* Fills in `searched`, `skipped` and `misjudged`. False if the frame needs a tree and has none. */
bool shim_find_searched_tree(shim_frame *frame);
void shim_register_taps(void);
void shim_register_table(void);
void shim_supply_mac_nr_framed(void);

#endif
