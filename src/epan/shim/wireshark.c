/*
 * Reading what Wireshark's own dissectors found.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <string.h>

#include <epan/epan.h>
#include <epan/prefs.h>
#include <epan/prefs-int.h>
#include <wiretap/wtap.h>

/* By field id: 0, or the marker plus 1. Every node of every frame is looked up here. */
static GByteArray *markers;
/* By protocol id: a shim_telling. */
static GByteArray *layers;
/* Each wanted field, followed by its protocol. */
static GPtrArray *wanted;
static int tcp, udp;

static uint8_t get(const GByteArray *table, unsigned id)
{
    return id < table->len ? table->data[id] : 0;
}

static void set(GByteArray *table, int id, uint8_t value)
{
    unsigned known = table->len;

    if ((unsigned)id >= known) {
        g_byte_array_set_size(table, (unsigned)id + 1);
        memset(table->data + known, 0, table->len - known);
    }
    table->data[id] = value;
}

void shim_forget_wanted(void)
{
    if (!markers) {
        markers = g_byte_array_new();
        layers = g_byte_array_new();
        wanted = g_ptr_array_new();
        tcp = proto_get_id_by_filter_name("tcp");
        udp = proto_get_id_by_filter_name("udp");
    }
    /* Wireshark asks for its own fields anew with each frame. */
    for (unsigned i = 0; i < wanted->len; i++)
        ((header_field_info *)wanted->pdata[i])->ref_type = HF_REF_TYPE_NONE;
    g_byte_array_set_size(markers, 0);
    g_byte_array_set_size(layers, 0);
    g_ptr_array_set_size(wanted, 0);
}

bool shim_want(const char *abbrev, uint8_t marker, shim_needs_tree needs_tree)
{
    header_field_info *field = proto_registrar_get_byname(abbrev);
    header_field_info *protocol;

    if (!field)
        return false;
    protocol = field->parent < 0 ? field : proto_registrar_get_nth((unsigned)field->parent);
    set(markers, field->id, (uint8_t)(marker + 1));
    set(layers, protocol->id, (uint8_t)needs_tree);
    g_ptr_array_add(wanted, field);
    g_ptr_array_add(wanted, protocol);
    return true;
}

/* A field stays asked for until a tree that has it, or a sibling of it, is emptied. */
void shim_prime_wanted(epan_dissect_t *any, shim_needs_tree least)
{
    header_field_info **pair = (header_field_info **)wanted->pdata, **end = pair + wanted->len;

#pragma GCC unroll 8
    for (; pair < end; pair += 2)
        if (G_UNLIKELY(pair[0]->ref_type < HF_REF_TYPE_DIRECT || pair[1]->ref_type == HF_REF_TYPE_NONE) &&
            get(layers, (unsigned)pair[1]->id) >= least)
            epan_dissect_prime_with_hfid(any, pair[0]->id);
}

bool shim_has_wanted_layer(const packet_info *pinfo, shim_needs_tree least)
{
    const GByteArray tellings = *layers;
    wmem_list_frame_t *layer = wmem_list_head(pinfo->layers);

    /* The first is "frame". */
    while (layer && (layer = wmem_list_frame_next(layer)))
        if (get(&tellings, GPOINTER_TO_UINT(wmem_list_frame_data(layer))) >= least)
            return true;
    return false;
}

bool shim_has_wanted_payload(const packet_info *pinfo)
{
    const GByteArray tellings = *layers;

    for (wmem_list_frame_t *layer = wmem_list_tail(pinfo->layers); layer; layer = wmem_list_frame_prev(layer)) {
        int id = GPOINTER_TO_INT(wmem_list_frame_data(layer));

        if (id == tcp || id == udp)
            break;
        if (get(&tellings, (unsigned)id) >= SHIM_ALWAYS)
            return true;
    }
    return false;
}

static void visit(const shim_visitor *visitor, uint32_t number, int protocol)
{
    visitor->visit(visitor->state, number, protocol < 0 ? "" : proto_get_protocol_filter_name(protocol));
}

static void visit_entry(const char *table _U_, ftenum_t type _U_, void *key, void *entry, void *visitor)
{
    dissector_handle_t handle = dtbl_entry_get_handle(entry);

    if (handle)
        visit(visitor, GPOINTER_TO_UINT(key), dissector_handle_get_protocol_index(handle));
}

void shim_each_entry(const char *table, const shim_visitor *visitor)
{
    dissector_table_foreach(table, visit_entry, (void *)visitor);
}

static void visit_heuristic(const char *list _U_, struct heur_dtbl_entry *entry, void *visitor)
{
    if (!entry->protocol)
        visit(visitor, 0, -1);
    else if (entry->enabled && proto_is_protocol_enabled(entry->protocol))
        visit(visitor, 0, proto_get_id(entry->protocol));
}

void shim_each_heuristic(const char *list, const shim_visitor *visitor)
{
    heur_dissector_table_foreach(list, visit_heuristic, (void *)visitor);
}

/* Lua registers a protocol of its own before it runs any script. */
bool shim_has_lua_protocols(void)
{
    int lua = proto_get_id_by_filter_name("_ws.lua");
    void *cursor;

    for (int id = proto_get_first_protocol(&cursor); id >= 0; id = proto_get_next_protocol(&cursor))
        if (lua >= 0 && id > lua && proto_get_protocol_filter_name(id)[0] != '_')
            return true;
    return false;
}

#if SINCE(4, 6)
static gboolean is_mark(void *id, void *items _U_, void *data _U_)
{
    return get(markers, GPOINTER_TO_UINT(id)) != 0;
}

/* These releases keep a node for every item that nobody asked for, so a search takes long. Wireshark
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

bool shim_next_mark(proto_node *root, const proto_node *last, shim_mark *mark)
{
    const uint8_t *table = markers->data;
    unsigned size = markers->len;
    proto_node *node = mark->node ? skip(root, last, mark->node) : root->first_child;

    if (!mark->node && lacks_marks(root))
        return false;
    for (; node; node = node->first_child ? node->first_child : skip(root, last, node)) {
        field_info *item = PNODE_FINFO(node);

        if (item && (unsigned)item->hfinfo->id < size && table[item->hfinfo->id] && item->ds_tvb) {
            *mark = (shim_mark){node, (uint8_t)(table[item->hfinfo->id] - 1), item->ds_tvb,
                                 item->start, item->length};
            return true;
        }
    }
    return false;
}

#if SINCE(4, 2)
#define VALUE(item) ((item)->value)
#else
#define VALUE(item) (&(item)->value)
#endif

uint32_t shim_item_number(proto_node *node)
{
    field_info *item = PNODE_FINFO(node);
    enum ftenum type = item->hfinfo->type;

    if (type != FT_UINT8 && type != FT_UINT16 && type != FT_UINT32)
        return 0;
    return fvalue_get_uinteger(VALUE(item));
}

static uint64_t item_value(proto_node *node)
{
    field_info *item = PNODE_FINFO(node);
    uint64_t octets = 0;
    const uint8_t *found;
    int length = MIN(item->length, (int)sizeof octets);

    if (item->hfinfo->type == FT_BOOLEAN)
        return fvalue_get_uinteger64(VALUE(item)) != 0;
    if (item->hfinfo->type != FT_BYTES)
        return shim_item_number(node);
    found = item->ds_tvb && length > 0 ? shim_octets(item->ds_tvb, item->start, length) : NULL;
    if (found)
        memcpy(&octets, found, (size_t)length);
    return GUINT64_FROM_BE(octets);
}

/* Wireshark's limit on the tree's depth bounds the recursion. */
void shim_visit_items(proto_node *node, unsigned depth, const shim_item_visitor *visitor)
{
    for (; node; node = node->next) {
        if (PNODE_FINFO(node))
            visitor->visit(visitor->state, depth, PNODE_FINFO(node)->hfinfo->abbrev, item_value(node));
        shim_visit_items(node->first_child, depth + 1, visitor);
    }
}

int shim_wireshark_preference(const char *protocol, const char *name)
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

int shim_next_layer(const shim_frame *frame, void **cursor)
{
    wmem_list_frame_t *next =
        *cursor ? wmem_list_frame_next(*cursor) : wmem_list_head(frame->pinfo->layers);

    if (!next)
        return -1;
    *cursor = next;
    return GPOINTER_TO_INT(wmem_list_frame_data(next));
}

tvbuff_t *shim_source(const shim_frame *frame, unsigned index)
{
    const struct data_source *source = g_slist_nth_data(frame->pinfo->data_src, index);

    return source ? get_data_source_tvb(source) : NULL;
}

const uint8_t *shim_octets(tvbuff_t *source, int start, int length)
{
    /* Wireshark throws only for octets that are not there, and catching would cost more than asking. */
    return tvb_bytes_exist(source, start, length) ? tvb_get_ptr(source, start, length) : NULL;
}

static void endpoint(shim_endpoint *out, const address *wireshark, uint32_t port)
{
    *out = (shim_endpoint){.port = (uint16_t)port};
    if (wireshark->data && wireshark->len > 0)
        memcpy(out->address, wireshark->data, MIN((size_t)wireshark->len, sizeof out->address));
}

void shim_endpoints(const shim_frame *frame, shim_endpoint *source, shim_endpoint *destination)
{
    endpoint(source, &frame->pinfo->src, frame->pinfo->srcport);
    endpoint(destination, &frame->pinfo->dst, frame->pinfo->destport);
}

size_t shim_ip_address(const shim_frame *frame, bool of_source, uint8_t out[16])
{
    /* Not src: M3UA puts its point code there. */
    const address *end = of_source ? &frame->pinfo->net_src : &frame->pinfo->net_dst;
    size_t length = end->type == AT_IPv4 ? 4 : end->type == AT_IPv6 ? 16 : 0;

    if (!length || (size_t)end->len != length)
        return 0;
    memcpy(out, end->data, length);
    return length;
}

uint64_t shim_microseconds(const shim_frame *frame)
{
    return (uint64_t)frame->pinfo->abs_ts.secs * 1000000 + (uint64_t)frame->pinfo->abs_ts.nsecs / 1000;
}

unsigned shim_user_link_type(const shim_frame *frame)
{
    const wtap_rec *record = frame->pinfo->rec;
    int type = record->rec_type == REC_TYPE_PACKET ? record->rec_header.packet_header.pkt_encap : 0;

    if (type < WTAP_ENCAP_USER0 || type > WTAP_ENCAP_USER15)
        return 0;
    return (unsigned)(147 + type - WTAP_ENCAP_USER0);
}

shim_way shim_direction(const shim_frame *frame, bool over_gsmtap)
{
    const packet_info *pinfo = frame->pinfo;

    if (pinfo->link_dir != LINK_DIR_UNKNOWN)
        return pinfo->link_dir == P2P_DIR_UL ? SHIM_UPLINK : SHIM_DOWNLINK;
    /* Sent and received are from the UE's point of view in GSMTAP, and from anyone's elsewhere. */
    if (over_gsmtap && pinfo->p2p_dir != P2P_DIR_UNKNOWN)
        return pinfo->p2p_dir == P2P_DIR_SENT ? SHIM_UPLINK : SHIM_DOWNLINK;
    return SHIM_UNKNOWN_WAY;
}

const char *shim_country(unsigned mcc)
{
    /* Wireshark's E.212 table is not exported, but fields point to it. From 4.2 on the first is a
     * string field, and only the second still does. */
    static const char *const carriers[] = {"e212.mcc", "eap.identity.mcc"};

    for (size_t i = 0; i < G_N_ELEMENTS(carriers); i++) {
        header_field_info *field = proto_registrar_get_byname(carriers[i]);

        if (field && field->type == FT_UINT16 && (field->display & BASE_EXT_STRING))
            return try_val_to_str_ext(mcc, (value_string_ext *)field->strings);
    }
    return NULL;
}

const char *shim_wireshark_version(void)
{
    return epan_get_version();
}
