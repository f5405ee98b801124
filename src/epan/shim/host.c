/*
 * Reading what the host's own dissectors found.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <string.h>

#include <wsutil/report_message.h>

/* By field id: 0, or the marker plus 1. Every node of every frame is looked up here. */
static GByteArray *markers;
/* Owned by the host once it has been handed over. */
static GArray *wanted;
/* One of the wanted fields, until the user has been told that the host withholds them. */
static const header_field_info *witness;

void emerg_forget_wanted(void)
{
    if (!markers)
        markers = g_byte_array_new();
    g_byte_array_set_size(markers, 0);
    set_postdissector_wanted_hfids(emerg.handle, NULL);
    wanted = NULL;
    witness = NULL;
}

/* The GUI makes a first pass without our fields under a read filter, and when the protocol is
 * enabled with a file open. Silence would then look like a capture without lists. */
void emerg_check_wanted(const emerg_frame *frame)
{
    void *cursor = NULL;
    int layer;

    if (!witness || emerg_is_visible(frame) ||
        (frame->tree && witness->ref_type >= HF_REF_TYPE_DIRECT))
        return;
    /* Only a capture that concerns us is worth a dialog. */
    while (witness && (layer = emerg_next_layer(frame, &cursor)) >= 0) {
        if ((unsigned)layer < markers->len && markers->data[layer]) {
            witness = NULL;
            report_warning("%s may miss messages in this capture. Reload it, without a read "
                           "filter.", emerg.protocol->name);
        }
    }
}

bool emerg_want(const char *abbrev, uint8_t marker)
{
    header_field_info *field = proto_registrar_get_byname(abbrev);
    unsigned known = markers->len;

    if (!field)
        return false;
    if ((unsigned)field->id >= known) {
        g_byte_array_set_size(markers, (unsigned)field->id + 1);
        memset(markers->data + known, 0, markers->len - known);
    }
    markers->data[field->id] = (uint8_t)(marker + 1);
    if (!wanted) {
        wanted = g_array_new(false, false, sizeof(int));
        set_postdissector_wanted_hfids(emerg.handle, wanted);
    }
    g_array_append_val(wanted, field->id);
    witness = field;
    return true;
}

/* The node after this one and its subtree, within root. */
static proto_node *skip(const proto_node *root, proto_node *node)
{
    while (node != root && !node->next)
        node = node->parent;
    return node == root ? NULL : node->next;
}

bool emerg_next_mark(proto_node *root, emerg_mark *mark)
{
    const uint8_t *table = markers->data;
    unsigned size = markers->len;
    proto_node *node = mark->node ? skip(root, mark->node) : root->first_child;

    for (; node; node = node->first_child ? node->first_child : skip(root, node)) {
        field_info *item = PNODE_FINFO(node);

        if (item && (unsigned)item->hfinfo->id < size && table[item->hfinfo->id] && item->ds_tvb) {
            *mark = (emerg_mark){node, (uint8_t)(table[item->hfinfo->id] - 1), item->ds_tvb,
                                 item->start, item->length};
            return true;
        }
    }
    return false;
}

int emerg_next_layer(const emerg_frame *frame, void **cursor)
{
    wmem_list_frame_t *next =
        *cursor ? wmem_list_frame_next(*cursor) : wmem_list_head(frame->pinfo->layers);

    if (!next)
        return -1;
    *cursor = next;
    return GPOINTER_TO_INT(wmem_list_frame_data(next));
}

tvbuff_t *emerg_source(const emerg_frame *frame, unsigned index)
{
    const struct data_source *source = g_slist_nth_data(frame->pinfo->data_src, index);

    return source ? get_data_source_tvb(source) : NULL;
}

const uint8_t *emerg_octets(tvbuff_t *source, int start, int length)
{
    const uint8_t *volatile octets = NULL;

    TRY {
        octets = tvb_get_ptr(source, start, length);
    }
    CATCH_ALL {
    }
    ENDTRY;
    return octets;
}

static void endpoint(emerg_endpoint *out, const address *host, uint32_t port)
{
    *out = (emerg_endpoint){.port = (uint16_t)port};
    if (host->data && host->len > 0)
        memcpy(out->address, host->data, MIN((size_t)host->len, sizeof out->address));
}

void emerg_endpoints(const emerg_frame *frame, emerg_endpoint *source, emerg_endpoint *destination)
{
    endpoint(source, &frame->pinfo->src, frame->pinfo->srcport);
    endpoint(destination, &frame->pinfo->dst, frame->pinfo->destport);
}

emerg_way emerg_direction(const emerg_frame *frame, bool over_gsmtap)
{
    const packet_info *pinfo = frame->pinfo;

    if (pinfo->link_dir != LINK_DIR_UNKNOWN)
        return pinfo->link_dir == P2P_DIR_UL ? EMERG_UPLINK : EMERG_DOWNLINK;
    /* Sent and received are from the UE's point of view in GSMTAP, and from anyone's elsewhere. */
    if (over_gsmtap && pinfo->p2p_dir != P2P_DIR_UNKNOWN)
        return pinfo->p2p_dir == P2P_DIR_SENT ? EMERG_UPLINK : EMERG_DOWNLINK;
    return EMERG_UNKNOWN_WAY;
}

const char *emerg_country(unsigned mcc)
{
    /* The host's E.212 table is not exported, but fields point to it. In 4.4 the first is a
     * string field, and only the second still does. */
    static const char *const carriers[] = {"e212.mcc", "eap.identity.mcc"};

    for (size_t i = 0; i < G_N_ELEMENTS(carriers); i++) {
        header_field_info *field = proto_registrar_get_byname(carriers[i]);

        if (field && field->type == FT_UINT16 && (field->display & BASE_EXT_STRING))
            return try_val_to_str_ext(mcc, (value_string_ext *)field->strings);
    }
    return NULL;
}
