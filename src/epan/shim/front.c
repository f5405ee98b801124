/*
 * A tree only for the frames that need one.
 *
 * Wireshark decides once a pass whether there is a tree, but a tree is only an argument. Every packet
 * goes through the table wtap_encap, so a handle of ours stands in front of each of its entries and
 * may pass on a hidden tree of its own. These handles have no protocol, and so add no layer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <epan/epan_dissect.h>
#include <epan/tap.h>
#include <wiretap/wtap.h>

#define TABLE "wtap_encap"

/* It lives as long as the process, since a Lua dissector may keep its handle. */
typedef struct {
    dissector_handle_t our_handle;
    dissector_handle_t original;
    int protocol;
    /* The protocol's filter name, to tell whether reloading Lua has taken it away. */
    char *name;
} front;

/* By their own handle and by the original. */
static GHashTable *fronts;
/* While a file is open and the protocol enabled: the owner of the hidden tree. */
static epan_dissect_t *scratch;

/* Whether the table was looked at again after all init routines, since Lua's may replace an entry. */
static bool has_settled;

/* What became of the frame that is being dissected. */
static struct {
    uint32_t number;
    /* As it was at first: PPI and its like put that of their content in the record. */
    int link_type;
    shim_treatment treatment;
    /* The tree that has the wanted items, or NULL. */
    proto_tree *tree;
} current;

static void at_frame_end(packet_info *pinfo, void (*routine)(void))
{
    /* The function that does this is not exported, but the list is public. */
    pinfo->frame_end_routines = g_slist_append(pinfo->frame_end_routines, (void *)routine);
}

/* The nodes are in the frame's memory, so they must go before that does. */
static void empty_tree(void)
{
    /* Before 4.4 the reset drops the record's block. */
    static wtap_rec no_record;

    scratch->pi.rec = &no_record;
    epan_dissect_reset(scratch);
    current.tree = NULL;
}

static proto_tree *hidden_tree(packet_info *pinfo)
{
    PTREE_DATA(scratch->tree)->pinfo = pinfo;
    at_frame_end(pinfo, empty_tree);
    return scratch->tree;
}

static void examine_if_missed(void)
{
    packet_info *pinfo = plugin.unexamined.pinfo;

    plugin.unexamined.pinfo = NULL;
    if (pinfo)
        shim_examine(plugin.unexamined.tvb, pinfo, plugin.unexamined.tree, true);
    /* The examination may have used the hidden tree, and it is too late to have Wireshark empty it. */
    if (pinfo && scratch->tree->first_child)
        empty_tree();
}

/* Wireshark calls no post-dissector for a frame that has reached its limit of layers, as one with
 * hundreds of SCTP chunks does. It still runs the routines for the end of the frame. */
static void make_sure_of_examination(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    plugin.unexamined.tvb = tvb;
    plugin.unexamined.pinfo = pinfo;
    plugin.unexamined.tree = tree;
    at_frame_end(pinfo, examine_if_missed);
}

/* Most frames are spared the cost of that: they are other traffic, or too short for many chunks. */
static bool may_have_many_layers(shim_treatment treatment, tvbuff_t *tvb)
{
    return treatment == SHIM_FOLLOW ? tvb_captured_length(tvb) > 1000 : treatment != SHIM_IGNORE;
}

int shim_link_type(const packet_info *pinfo)
{
    if (pinfo->rec->rec_type != REC_TYPE_PACKET)
        return -1;
    switch (pinfo->rec->rec_header.packet_header.pkt_encap) {
    case WTAP_ENCAP_ETHERNET:
        return 1;
    case WTAP_ENCAP_RAW_IP:
    case WTAP_ENCAP_RAW_IP4:
    case WTAP_ENCAP_RAW_IP6:
        return 101;
    case WTAP_ENCAP_SLL:
        return 113;
    case WTAP_ENCAP_SLL2:
        return 276;
    case WTAP_ENCAP_WIRESHARK_UPPER_PDU:
        return 252;
    case WTAP_ENCAP_NULL:
    case WTAP_ENCAP_LOOP:
        return 0;
    default:
        return -1;
    }
}

static shim_treatment treatment_of(tvbuff_t *tvb, const packet_info *pinfo, const front *self)
{
    unsigned length = tvb_captured_length(tvb);

    if (!length)
        return SHIM_WATCH;
    return plugin.protocol->classify(&(shim_raw_frame){
        .octets = tvb_get_ptr(tvb, 0, (int)length),
        .length = length,
        .link_type = shim_link_type(pinfo),
        .protocol = self->protocol,
        .cut = pinfo->fd->cap_len < pinfo->fd->pkt_len,
        .printers = plugin.printers,
    });
}

/* What the original throws passes through here, and no Rust is on the stack then. */
static int dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data, void *self)
{
    /* Some tunnels enter the table again. Only "frame" is below the first entry. */
    bool is_outermost = scratch && wmem_list_count(pinfo->layers) == 1 && tree != scratch->tree &&
                        pinfo->rec->rec_type == REC_TYPE_PACKET;

    if (is_outermost && PINFO_FD_VISITED(pinfo)) {
        make_sure_of_examination(tvb, pinfo, tree);
    } else if (is_outermost) {
        shim_treatment treatment = treatment_of(tvb, pinfo, self);

        current.number = pinfo->num;
        current.link_type = pinfo->rec->rec_header.packet_header.pkt_encap;
        current.treatment = treatment;
        if (treatment == SHIM_SKIP)
            return (int)tvb_captured_length(tvb);
        if (may_have_many_layers(treatment, tvb))
            make_sure_of_examination(tvb, pinfo, tree);
        /* A tap would see a frame twice that is dissected again. */
        if (!tree && (treatment == SHIM_SEARCH ||
                      (treatment == SHIM_WATCH && tap_listeners_require_dissection())))
            tree = hidden_tree(pinfo);
        current.tree = tree;
        if (tree && treatment != SHIM_FOLLOW)
            shim_prime_wanted(scratch, treatment == SHIM_IGNORE ? SHIM_ALWAYS : SHIM_NEVER);
    }
    /* Wireshark has counted this call as a level. */
    pinfo->can_desegment = pinfo->saved_can_desegment;
    return call_dissector_only(((front *)self)->original, tvb, pinfo, tree, data);
}

static dissector_handle_t new_handle(front *self)
{
#if SINCE(4, 4)
    return create_dissector_handle_with_data(dissect, -1, self);
#else
    /* It needs a name here. An exported PDU may call any dissector by name, so none must know it. */
    char *name = wmem_strdup_printf(wmem_epan_scope(), "%s.%08x%08x", plugin.protocol->filter_name,
                                    g_random_int(), g_random_int());

    return register_dissector_with_data(name, dissect, -1, self);
#endif
}

static void stand_in_front(uint32_t link_type, dissector_handle_t original)
{
    front *self = g_hash_table_lookup(fronts, original);

    if (!self) {
        int protocol = dissector_handle_get_protocol_index(original);

        self = wmem_new(wmem_epan_scope(), front);
        *self = (front){new_handle(self), original, protocol, NULL};
        if (protocol >= 0)
            self->name = wmem_strdup(wmem_epan_scope(), proto_get_protocol_filter_name(protocol));
        g_hash_table_insert(fronts, original, self);
        g_hash_table_insert(fronts, self->our_handle, self);
    }
    /* dissector_change_uint would count as the user's Decode As. */
    dissector_add_uint(TABLE, link_type, self->our_handle);
}

static void step_aside(uint32_t link_type, dissector_handle_t handle)
{
    const front *self = g_hash_table_lookup(fronts, handle);

    if (!self || self->our_handle != handle)
        return;
    if (self->name && proto_get_id_by_filter_name(self->name) < 0)
        dissector_delete_uint(TABLE, link_type, handle);
    else
        dissector_add_uint(TABLE, link_type, self->original);
}

static void note_link_type(const char *table _U_, ftenum_t type _U_, void *key, void *entry _U_,
                           void *all)
{
    g_ptr_array_add(all, key);
}

static void each_entry(void (*visit)(uint32_t, dissector_handle_t))
{
    GPtrArray *all = g_ptr_array_new();

    dissector_table_foreach(TABLE, note_link_type, all);
    for (unsigned i = 0; i < all->len; i++) {
        uint32_t link_type = GPOINTER_TO_UINT(all->pdata[i]);
        dissector_handle_t handle = dissector_get_uint_handle(find_dissector_table(TABLE), link_type);

        if (handle)
            visit(link_type, handle);
    }
    g_ptr_array_free(all, true);
}

void shim_open_front(void)
{
    if (!fronts)
        fronts = g_hash_table_new(NULL, NULL);
    scratch = epan_dissect_new(NULL, true, false);
    current.number = 0;
    has_settled = false;
    each_entry(stand_in_front);
    shim_prime_wanted(scratch, SHIM_NEVER);
}

void shim_close_front(void)
{
    if (!scratch)
        return;
    each_entry(step_aside);
    epan_dissect_free(scratch);
    scratch = NULL;
}

static void call_quietly(dissector_handle_t handle, const shim_frame *frame, proto_tree *tree)
{
    TRY {
        call_dissector_only(handle, frame->tvb, frame->pinfo, tree, frame->pinfo->pseudo_header);
    }
    CATCH_ALL {
    }
    ENDTRY;
}

/* As a later pass would, so that reassembly is not disturbed, and without the columns. NULL if a
 * tap listens, or the record is no packet, or does not show a wanted protocol again. */
static proto_tree *dissect_again(const shim_frame *frame)
{
    packet_info *pinfo = frame->pinfo;
    const packet_info before = *pinfo;
    uint32_t link_type = (uint32_t)current.link_type;
    dissector_handle_t handle = dissector_get_uint_handle(find_dissector_table(TABLE), link_type);
    bool has_shown;

    if (pinfo->rec->rec_type != REC_TYPE_PACKET || !handle || tap_listeners_require_dissection())
        return NULL;
    shim_prime_wanted(scratch, SHIM_NEVER);
    /* The dissectors keep their data of a frame by the number of their layer. */
    pinfo->layers = wmem_list_new(pinfo->pool);
    wmem_list_append(pinfo->layers, wmem_list_frame_data(wmem_list_head(before.layers)));
    pinfo->curr_layer_num = 1;
    pinfo->proto_layers = NULL;
    pinfo->match_uint = link_type;
    pinfo->rec->rec_header.packet_header.pkt_encap = current.link_type;
    pinfo->cinfo = NULL;
    pinfo->fd->visited = true;
    call_quietly(handle, frame, hidden_tree(pinfo));
    /* Over TCP, only the first pass shows the protocol of a PDU that goes on in a later segment. */
    has_shown = shim_has_wanted_layer(pinfo, SHIM_IF_WATCHED) || before.ptype == PT_TCP;
    pinfo->fd->visited = false;
    pinfo->cinfo = before.cinfo;
    pinfo->layers = before.layers;
    pinfo->curr_layer_num = before.curr_layer_num;
    pinfo->proto_layers = before.proto_layers;
    pinfo->current_proto = before.current_proto;
    return has_shown ? scratch->tree : NULL;
}

bool shim_pass_over(const packet_info *pinfo)
{
    if (current.treatment != SHIM_IGNORE || current.number != pinfo->num || !has_settled ||
        shim_has_wanted_payload(pinfo))
        return false;
    current.number = 0;
    return true;
}

bool shim_find_searched_tree(shim_frame *frame)
{
    shim_needs_tree least = SHIM_IF_WATCHED;

    if (!scratch)
        return true;
    if (current.number != frame->number) {
        /* It has not come past our handle. Its fields were asked for, unless it is not the first. */
        current.link_type = frame->pinfo->rec->rec_header.packet_header.pkt_encap;
        current.treatment = SHIM_SEARCH;
        current.tree = !has_settled || shim_is_visible(frame) ? frame->tree : NULL;
        if (frame->pinfo->rec->rec_type == REC_TYPE_PACKET)
            has_settled = false;
    }
    if (!has_settled)
        each_entry(stand_in_front);
    has_settled = true;
    current.number = 0;
    frame->treatment = current.treatment;
    switch (frame->treatment) {
    case SHIM_SKIP:
    case SHIM_FOLLOW:
        return true;
    case SHIM_IGNORE:
        least = SHIM_ALWAYS;
        break;
    case SHIM_WATCH:
    case SHIM_SEARCH:
        frame->searched = current.tree;
        break;
    }
    if (frame->searched || !shim_has_wanted_layer(frame->pinfo, least))
        return true;
    frame->searched = current.tree ? current.tree : dissect_again(frame);
    return frame->searched != NULL;
}

/* The hidden tree is made visible for this, so that it has every item. It is emptied only at the end
 * of the frame, since that makes Wireshark forget which of its fields a filter has asked for. */
bool shim_read_privately(const shim_frame *frame, const char *dissector,
                         const shim_octet_range *octets, const shim_item_visitor *visitor)
{
    packet_info *pinfo = frame->pinfo;
    const packet_info before = *pinfo;
    const bool was_visited = PINFO_FD_VISITED(pinfo);
    dissector_handle_t handle = find_dissector(dissector);
    volatile bool is_read = false;
    proto_node *earlier;
    proto_tree *tree;

    if (!scratch || !handle)
        return false;
    tree = hidden_tree(pinfo);
    earlier = tree->last_child;
    PTREE_DATA(tree)->visible = true;
    pinfo->cinfo = NULL;
    pinfo->data_src = NULL;
    pinfo->layers = wmem_list_new(pinfo->pool);
    pinfo->proto_layers = NULL;
    pinfo->fd->visited = true;
    /* Taps then pass over what the dissector queues for them. */
    pinfo->flags.in_error_pkt = true;
    TRY {
        /* The dissector gets only the captured octets, so that its result depends on nothing else. */
        is_read = call_dissector_only(
            handle, tvb_new_subset_length(octets->source, octets->start, octets->length), pinfo, tree, NULL);
    }
    CATCH_ALL {
    }
    ENDTRY;
    g_slist_free(pinfo->data_src);
    pinfo->fd->visited = was_visited;
    pinfo->flags = before.flags;
    pinfo->cinfo = before.cinfo;
    pinfo->data_src = before.data_src;
    pinfo->layers = before.layers;
    pinfo->curr_layer_num = before.curr_layer_num;
    pinfo->proto_layers = before.proto_layers;
    pinfo->current_proto = before.current_proto;
    PTREE_DATA(tree)->visible = false;
    if (is_read)
        shim_visit_items(earlier ? earlier->next : tree->first_child, 0, visitor);
    return is_read;
}
