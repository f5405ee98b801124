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

/* Zeroed, for as long as Wireshark runs. */
#define FOREVER(type, count) wmem_alloc0_array(wmem_epan_scope(), type, (count))

typedef struct {
    const shim_protocol *protocol;
    int id;
    const header_field_info *item;
    int subtree;
    /* At least SHIM_MASKED_FIELDS of them. */
    hf_register_info *fields;
    int *field_ids;
    int *field_subtrees;
    expert_field *experts;
    uint32_t printers;
    /* The frame that the post-dissector has yet to be called for, if `pinfo` is set. */
    struct {
        tvbuff_t *tvb;
        packet_info *pinfo;
        proto_tree *tree;
    } unexamined;
} shim_registration;

extern shim_registration plugin;

/* The work of the post-dissector. */
void shim_examine(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, bool unfinished);
void shim_forget_wanted(void);
/* The fields whose protocols need a tree at least that often. */
void shim_prime_wanted(epan_dissect_t *any, shim_needs_tree least);
/* Visits this node, those after it, and all below them. */
void shim_visit_items(proto_node *node, unsigned depth, const shim_item_visitor *visitor);
void shim_open_front(void);
void shim_close_front(void);
/* Whether a protocol above the innermost TCP or UDP always needs a tree. */
bool shim_has_wanted_payload(const packet_info *pinfo);
/* Ends the first pass over a frame that was to be ignored, unless its payload is wanted after all. */
bool shim_pass_over(const packet_info *pinfo);
/* Fills in `treatment` and `searched`. False if the frame needs a tree and has none. */
bool shim_find_searched_tree(shim_frame *frame);
void shim_register_taps(void);
void shim_register_table(void);
void shim_forget_rows(void);
void shim_register_filters(void);
void shim_supply_mac_nr_framed(void);

#endif
