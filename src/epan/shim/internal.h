/*
 * What the files of the shim share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMERG_INTERNAL_H
#define EMERG_INTERNAL_H

#include <ws_version.h>

#include <epan/packet.h>
#include <epan/exceptions.h>
#include <epan/expert.h>
#include <epan/wmem_scopes.h>

#include "shim.h"

#define SINCE(major, minor) \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major) * 100 + (minor))

typedef struct {
    const emerg_protocol *protocol;
    int id;
    const header_field_info *item;
    int subtree;
    hf_register_info fields[EMERG_MAX_FIELDS];
    int field_ids[EMERG_MAX_FIELDS];
    int field_subtrees[EMERG_MAX_FIELDS];
    expert_field *experts;
    uint8_t printers;
} emerg_registration;

extern emerg_registration emerg;

void emerg_forget_wanted(void);
void emerg_prime_wanted(epan_dissect_t *any);
void emerg_open_front(void);
void emerg_close_front(void);
/* Fills in `searched`, `skipped` and `misjudged`. False if the frame needs a tree and has none. */
bool emerg_find_searched_tree(emerg_frame *frame);
void emerg_register_taps(void);
void emerg_register_table(void);
void emerg_supply_mac_nr_framed(void);

#endif
