/*
 * Adding to the tree and the Info column. Even a valid item throws once the tree is too large.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <epan/column-utils.h>
#include <epan/show_exception.h>
#include <epan/tap.h>

/* Runs the statements unless Wireshark has thrown on this frame, and keeps what it throws. */
#define GUARDED(frame, ...)                                                          \
    if (!(frame)->thrown) {                                                          \
        TRY {                                                                        \
            __VA_ARGS__;                                                             \
        }                                                                            \
        CATCH_ALL {                                                                  \
            (frame)->thrown = wmem_strdup((frame)->pinfo->pool,                      \
                                          GET_MESSAGE ? GET_MESSAGE : "an exception"); \
        }                                                                            \
        ENDTRY;                                                                      \
    }

bool shim_is_visible(const shim_frame *frame)
{
    return frame->tree && PTREE_DATA(frame->tree)->visible;
}

uint64_t shim_wanted_fields(const shim_frame *frame)
{
    uint64_t wanted = 0;

    if (!frame->tree)
        return 0;
    if (shim_is_visible(frame))
        return UINT64_MAX;
    /* Few fields are wanted, so eight are tested at once. */
    G_STATIC_ASSERT(HF_REF_TYPE_NONE == 0 && SHIM_MASKED_FIELDS % 8 == 0);
#pragma GCC unroll 8
    for (size_t first = 0; first < SHIM_MASKED_FIELDS; first += 8) {
        unsigned any = 0;

#pragma GCC unroll 8
        for (size_t i = first; i < first + 8; i++)
            any |= plugin.fields[i].hfinfo.ref_type;
        if (G_LIKELY(!any))
            continue;
#pragma GCC unroll 8
        for (size_t i = first; i < first + 8; i++)
            if (plugin.fields[i].hfinfo.ref_type)
                wanted |= UINT64_C(1) << i;
    }
    return wanted;
}

bool shim_wants_expert_text(const shim_frame *frame)
{
    return have_tap_listener(find_tap_id("expert")) ||
           proto_field_is_referenced(frame->tree, proto_get_id_by_filter_name("_ws.expert"));
}

bool shim_has_columns(const shim_frame *frame)
{
    return frame->pinfo->cinfo != NULL;
}

proto_item *shim_add_protocol(shim_frame *frame, const shim_octet_range *octets)
{
    proto_item *volatile item = NULL;

    if (!frame->tree)
        return NULL;
    /* A filter finds our fields under the root as well, and the item costs as much as they do. */
    if (!shim_is_visible(frame) && PTREE_DATA(frame->tree)->fake_protocols &&
        plugin.item->ref_type <= HF_REF_TYPE_INDIRECT)
        return frame->tree;
    GUARDED(frame, {
        /* A subset, so that the protocol's value is the message and not its whole source. */
        tvbuff_t *message = tvb_new_subset_length(octets->source, octets->start, octets->length);

        item = proto_item_add_subtree(
            proto_tree_add_item(frame->tree, plugin.id, message, 0, octets->length, ENC_NA),
            plugin.subtree);
    })
    return item;
}

static proto_item *add_field(proto_tree *tree, size_t field, const shim_octet_range *at,
                             const char *text, uint64_t number)
{
    int id = plugin.field_ids[field];

    switch (plugin.protocol->fields[field].type) {
    case SHIM_TEXT:
        return proto_tree_add_string(tree, id, at->source, at->start, at->length, text);
    case SHIM_DECIMAL:
    case SHIM_HEX:
    case SHIM_FRAME:
        return proto_tree_add_uint(tree, id, at->source, at->start, at->length, (uint32_t)number);
    case SHIM_WIDE:
        return proto_tree_add_uint64(tree, id, at->source, at->start, at->length, number);
    case SHIM_BIT:
        return proto_tree_add_boolean(tree, id, at->source, at->start, at->length, (uint32_t)number);
    default:
        return proto_tree_add_item(tree, id, at->source, at->start, at->length, ENC_NA);
    }
}

proto_item *shim_add_field(shim_frame *frame, proto_item *parent, size_t field,
                            const shim_octet_range *octets, const char *text, uint64_t number)
{
    proto_item *volatile item = NULL;

    GUARDED(frame, {
        DISSECTOR_ASSERT(field < plugin.protocol->field_count);
        item = proto_item_add_subtree(add_field(parent, field, octets, text, number),
                                      plugin.field_subtrees[field]);
        if (plugin.protocol->fields[field].generated)
            proto_item_set_generated(item);
    })
    return item;
}

void shim_set_label(shim_frame *frame, proto_item *item, const char *label)
{
    GUARDED(frame, proto_item_set_text(item, "%s", label))
}

void shim_add_expert(shim_frame *frame, proto_item *item, size_t expert, const char *text)
{
    GUARDED(frame, {
        DISSECTOR_ASSERT(expert < plugin.protocol->expert_count);
        if (text)
            expert_add_info_format(frame->pinfo, item, &plugin.experts[expert], "%s", text);
        else
            expert_add_info(frame->pinfo, item, &plugin.experts[expert]);
    })
}

/* The radio protocols lock the columns against those below them, and leave them locked. Nothing
 * but post-dissectors writes after us, so the lock has done its work. */
static void unlock_info(const shim_frame *frame)
{
    col_set_writable(frame->pinfo->cinfo, -1, true);
    col_set_writable(frame->pinfo->cinfo, COL_INFO, true);
}

void shim_append_info(shim_frame *frame, const char *text)
{
    unlock_info(frame);
    /* This copies as much as fits, and does not throw. */
    col_append_lstr(frame->pinfo->cinfo, COL_INFO, text, COL_ADD_LSTR_TERMINATOR);
}

tvbuff_t *shim_add_source(shim_frame *frame, const uint8_t *octets, size_t length,
                           const char *name)
{
    tvbuff_t *volatile added = NULL;

    GUARDED(frame, {
        tvbuff_t *source = tvb_new_child_real_data(
            frame->tvb, wmem_memdup(frame->pinfo->pool, octets, length), (unsigned)length,
            (int)length);

        add_new_data_source(frame->pinfo, source, name);
        added = source;
    })
    return added;
}

/* A malformed message is shown as such, like any other that Wireshark dissects. */
static void draw_with_dissector(packet_info *pinfo, dissector_handle_t handle, tvbuff_t *source,
                                proto_item *parent)
{
    TRY {
        call_dissector(handle, source, pinfo, parent);
    }
    CATCH_NONFATAL_ERRORS {
        show_exception(source, pinfo, parent, EXCEPT_CODE, GET_MESSAGE);
    }
    ENDTRY;
}

void shim_call_dissector(shim_frame *frame, const char *dissector, tvbuff_t *source,
                         proto_item *parent, shim_way way)
{
    packet_info *pinfo = frame->pinfo;
    dissector_handle_t handle = find_dissector(dissector);
    const char *protocol = pinfo->current_proto;
    int direction = pinfo->link_dir;
    bool writable;

    if (!handle)
        return;
    unlock_info(frame);
    writable = col_get_writable(pinfo->cinfo, COL_PROTOCOL);
    if (way != SHIM_UNKNOWN_WAY)
        pinfo->link_dir = way == SHIM_UPLINK ? P2P_DIR_UL : P2P_DIR_DL;
    /* The Protocol column names NAS already. */
    col_set_writable(pinfo->cinfo, COL_PROTOCOL, false);
    GUARDED(frame, draw_with_dissector(pinfo, handle, source, parent))
    col_set_writable(pinfo->cinfo, COL_PROTOCOL, writable);
    pinfo->link_dir = direction;
    pinfo->current_proto = protocol;
}

void shim_continue_dissection(shim_frame *frame, const char *dissector,
                              const shim_octet_range *octets)
{
    packet_info *pinfo = frame->pinfo;
    dissector_handle_t handle = find_dissector(dissector);
    struct epan_column_info *columns = pinfo->cinfo;
    const char *protocol = pinfo->current_proto;

    if (!handle)
        return;
    pinfo->cinfo = NULL;
    GUARDED(frame, draw_with_dissector(
                       pinfo, handle,
                       tvb_new_subset_length(octets->source, octets->start, octets->length),
                       frame->searched ? frame->searched : frame->tree))
    pinfo->cinfo = columns;
    pinfo->current_proto = protocol;
    frame->last_item = frame->searched ? frame->searched->last_child : NULL;
}

/* Wireshark makes room in the tree when it throws. Rethrowing would report a dissector bug. */
void shim_tell_failure(shim_frame *frame, const char *cause)
{
    frame->thrown = NULL;
    GUARDED(frame,
            proto_tree_add_expert_format(frame->tree, frame->pinfo,
                                         &plugin.experts[plugin.protocol->failure_expert], frame->tvb,
                                         0, 0, "%s: %s", plugin.protocol->failure_title, cause))
}
