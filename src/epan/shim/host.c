/*
 * Reading what the host's own dissectors found.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <string.h>

#include <epan/prefs.h>
#include <epan/prefs-int.h>
#include <wiretap/wtap.h>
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

static bool is_wanted(unsigned id)
{
    return id < markers->len && markers->data[id];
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
        if (is_wanted((unsigned)layer)) {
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

#if SINCE(4, 6)
static gboolean is_mark(void *id, void *items _U_, void *data _U_)
{
    return is_wanted(GPOINTER_TO_UINT(id));
}

/* These releases keep a node for every item that nobody asked for, so a search takes long. The host
 * lists the fields that it has made on request, and in a hidden tree it makes no others. */
static bool lacks_marks(const proto_node *root)
{
    const tree_data_t *tree = root->tree_data;

    return !root->parent && !tree->visible &&
           (!tree->interesting_hfids || !g_hash_table_find(tree->interesting_hfids, is_mark, NULL));
}
#else
#define lacks_marks(root) false
#endif

/* The node after this one and its subtree, within root and up to its child `last`. */
static proto_node *skip(const proto_node *root, const proto_node *last, proto_node *node)
{
    for (; node != root && node != last; node = node->parent)
        if (node->next)
            return node->next;
    return NULL;
}

bool emerg_next_mark(proto_node *root, const proto_node *last, emerg_mark *mark)
{
    const uint8_t *table = markers->data;
    unsigned size = markers->len;
    proto_node *node = mark->node ? skip(root, last, mark->node) : root->first_child;

    if (!mark->node && lacks_marks(root))
        return false;
    for (; node; node = node->first_child ? node->first_child : skip(root, last, node)) {
        field_info *item = PNODE_FINFO(node);

        if (item && (unsigned)item->hfinfo->id < size && table[item->hfinfo->id] && item->ds_tvb) {
            *mark = (emerg_mark){node, (uint8_t)(table[item->hfinfo->id] - 1), item->ds_tvb,
                                 item->start, item->length};
            return true;
        }
    }
    return false;
}

uint32_t emerg_item_number(proto_node *node)
{
    field_info *item = PNODE_FINFO(node);
    enum ftenum type = item->hfinfo->type;

    if (type != FT_UINT8 && type != FT_UINT16 && type != FT_UINT32)
        return 0;
#if SINCE(4, 2)
    return fvalue_get_uinteger(item->value);
#else
    return fvalue_get_uinteger(&item->value);
#endif
}

int emerg_host_preference(const char *protocol, const char *name)
{
    module_t *module = prefs_find_module(protocol);
    pref_t *preference = module ? prefs_find_preference(module, name) : NULL;
    const char *text;

    if (preference && prefs_get_type(preference) == PREF_BOOL)
        return prefs_get_bool_value(preference, pref_current) ? 1 : 0;
    if (!preference || prefs_get_type(preference) != PREF_STRING)
        return -1;
    text = prefs_get_string_value(preference, pref_current);
    return text && *text;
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

size_t emerg_ip_address(const emerg_frame *frame, bool of_source, uint8_t out[16])
{
    /* Not src: M3UA puts its point code there. */
    const address *own = of_source ? &frame->pinfo->net_src : &frame->pinfo->net_dst;
    size_t length = own->type == AT_IPv4 ? 4 : own->type == AT_IPv6 ? 16 : 0;

    if (!length || (size_t)own->len != length)
        return 0;
    memcpy(out, own->data, length);
    return length;
}

uint64_t emerg_microseconds(const emerg_frame *frame)
{
    return (uint64_t)frame->pinfo->abs_ts.secs * 1000000 + (uint64_t)frame->pinfo->abs_ts.nsecs / 1000;
}

unsigned emerg_user_link_type(const emerg_frame *frame)
{
    const wtap_rec *record = frame->pinfo->rec;
    int type = record->rec_type == REC_TYPE_PACKET ? record->rec_header.packet_header.pkt_encap : 0;

    if (type < WTAP_ENCAP_USER0 || type > WTAP_ENCAP_USER15)
        return 0;
    return (unsigned)(147 + type - WTAP_ENCAP_USER0);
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
