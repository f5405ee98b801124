/*
 * Registration, and the calls from Wireshark into Rust.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <epan/prefs.h>
#include <wsutil/report_message.h>

shim_registration plugin;

/* Wireshark writes a preference's value here. */
typedef union {
    int choice;
    unsigned octet;
#if SINCE(4, 4)
    bool on;
#else
    gboolean on;
#endif
    const char *text;
} preference_value;

static preference_value *values;

/* An id that is not yet registered. */
#if SINCE(4, 4)
#define UNREGISTERED 0
#else
#define UNREGISTERED (-1)
#endif

static bool has_warned;
static uint64_t wake_time;

void shim_wake_at(uint64_t microseconds)
{
    wake_time = microseconds;
}

static bool is_due(const shim_frame *frame)
{
    return wake_time != UINT64_MAX && shim_microseconds(frame) >= wake_time;
}

/* Without a tree an expert item is not seen, and silence would look like a capture without lists. */
static void tell_missed(shim_frame *frame)
{
    shim_tell_failure(frame, "the frame was dissected without a tree; try tshark -V");
    if (!has_warned)
        report_warning("%s could not examine frame %u, and may miss further messages. Try tshark -V.",
                       plugin.protocol->name, frame->number);
    has_warned = true;
}

void shim_examine(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, bool unfinished)
{
    shim_frame frame = {
        .tvb = tvb,
        .pinfo = pinfo,
        .tree = tree,
        .number = pinfo->num,
        .first_pass = !PINFO_FD_VISITED(pinfo),
        .cut = pinfo->fd->cap_len < pinfo->fd->pkt_len,
        .unfinished = unfinished,
        .printers = plugin.printers,
        .treatment = SHIM_SEARCH,
    };

    if (frame.first_pass && !shim_find_searched_tree(&frame))
        tell_missed(&frame);
    else if (frame.treatment == SHIM_IGNORE && !frame.searched && !is_due(&frame))
        return;
    frame.last_item = frame.searched ? frame.searched->last_child : NULL;
    /* Expert items are listed under this name. */
    pinfo->current_proto = plugin.protocol->short_name;
    if (!plugin.protocol->dissect(&frame))
        shim_tell_failure(&frame, "a bug in the plugin; see standard error");
    else if (frame.thrown)
        shim_tell_failure(&frame, frame.thrown);
}

static int dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    plugin.unexamined.pinfo = NULL;
    if (wake_time != UINT64_MAX || !shim_pass_over(pinfo))
        shim_examine(tvb, pinfo, tree, false);
    return 0;
}

static void open_file(void)
{
    shim_forget_wanted();
    has_warned = false;
    wake_time = UINT64_MAX;
    plugin.protocol->open_file();
    if (shim_is_enabled(plugin.id))
        shim_open_front();
}

static void close_file(void)
{
    shim_close_front();
    shim_forget_rows();
    plugin.protocol->close_file();
}

static void register_fields(void)
{
    static const struct {
        enum ftenum type;
        int display;
    } types[] = {
        [SHIM_NOTHING] = {FT_NONE, BASE_NONE},
        [SHIM_TEXT] = {FT_STRING, BASE_NONE},
        [SHIM_DECIMAL] = {FT_UINT32, BASE_DEC},
        [SHIM_WIDE] = {FT_UINT64, BASE_DEC_HEX},
        [SHIM_HEX] = {FT_UINT8, BASE_HEX},
        [SHIM_BIT] = {FT_BOOLEAN, 8},
        [SHIM_FRAME] = {FT_FRAMENUM, BASE_NONE},
        [SHIM_OCTETS] = {FT_BYTES, BASE_NONE},
    };
    size_t count = plugin.protocol->field_count;
    int **subtrees = FOREVER(int *, count + 1);

    plugin.fields = FOREVER(hf_register_info, MAX(count, SHIM_MASKED_FIELDS));
    plugin.field_ids = FOREVER(int, count);
    plugin.field_subtrees = FOREVER(int, count);
    subtrees[0] = &plugin.subtree;
    plugin.subtree = UNREGISTERED;
    for (size_t i = 0; i < count; i++) {
        const shim_field *field = &plugin.protocol->fields[i];

        plugin.field_ids[i] = plugin.field_subtrees[i] = UNREGISTERED;
        subtrees[i + 1] = &plugin.field_subtrees[i];
        plugin.fields[i] = (hf_register_info){
            &plugin.field_ids[i],
            {field->name, field->abbrev, types[field->type].type, types[field->type].display,
             NULL, field->mask, field->blurb, HFILL},
        };
    }
    proto_register_field_array(plugin.id, plugin.fields, (int)count);
    proto_register_subtree_array(subtrees, (int)count + 1);
}

static void register_experts(void)
{
    static const int groups[] = {
        [SHIM_MALFORMED] = PI_MALFORMED,
        [SHIM_PROTOCOL] = PI_PROTOCOL,
        [SHIM_SEQUENCE] = PI_SEQUENCE,
        [SHIM_UNDECODED] = PI_UNDECODED,
        [SHIM_RESPONSE_CODE] = PI_RESPONSE_CODE,
    };
    static const int severities[] = {
        [SHIM_NOTE] = PI_NOTE, [SHIM_WARNING] = PI_WARN, [SHIM_ERROR] = PI_ERROR};
    size_t count = plugin.protocol->expert_count;
    ei_register_info *infos = FOREVER(ei_register_info, count);

    plugin.experts = FOREVER(expert_field, count);
    for (size_t i = 0; i < count; i++) {
        const shim_expert *expert = &plugin.protocol->experts[i];

        plugin.experts[i] = (expert_field)EI_INIT;
        infos[i] = (ei_register_info){
            &plugin.experts[i],
            {expert->abbrev, groups[expert->group], severities[expert->severity],
             expert->summary, EXPFILL},
        };
    }
    expert_register_field_array(expert_register_protocol(plugin.id), infos, (int)count);
}

static const enum_val_t *choices_of(const shim_preference *preference)
{
    enum_val_t *choices = FOREVER(enum_val_t, preference->choice_count + 1);

    /* Wireshark saves a choice by its description, so that is the stable name as well. */
    for (size_t i = 0; i < preference->choice_count; i++)
        choices[i] = (enum_val_t){preference->choices[i], preference->choices[i], (int)i};
    return choices;
}

static void register_preferences(void)
{
    /* No callback: after a change Wireshark dissects the file anew, and open_file runs. */
    module_t *module = prefs_register_protocol(plugin.id, NULL);

    values = FOREVER(preference_value, plugin.protocol->preference_count);
    for (size_t i = 0; i < plugin.protocol->preference_count; i++) {
        const shim_preference *p = &plugin.protocol->preferences[i];

        switch (p->type) {
        case SHIM_CHOICE:
            prefs_register_enum_preference(module, p->name, p->title, p->description,
                                           &values[i].choice, choices_of(p), false);
            break;
        case SHIM_OCTET:
            values[i].octet = p->initial;
            prefs_register_uint_preference(module, p->name, p->title, p->description, 16,
                                           &values[i].octet);
            break;
        case SHIM_SWITCH:
            prefs_register_bool_preference(module, p->name, p->title, p->description,
                                           &values[i].on);
            break;
        case SHIM_STRING:
            prefs_register_string_preference(module, p->name, p->title, p->description,
                                             &values[i].text);
            break;
        case SHIM_FILE:
            prefs_register_filename_preference(module, p->name, p->title, p->description,
                                               &values[i].text, false);
            break;
        }
    }
}

/* The post-dissector belongs to a protocol in name only, which is enabled with ours. For any other,
 * Wireshark would add a layer to every frame and take it off again. */
static int register_helper(void)
{
    const shim_protocol *protocol = plugin.protocol;
    char *name = wmem_strdup_printf(wmem_epan_scope(), "%s post-dissector", protocol->short_name);
    char *filter_name = wmem_strdup_printf(wmem_epan_scope(), "%s_postdissector", protocol->filter_name);

    return proto_register_protocol_in_name_only(name, name, filter_name, plugin.id, FT_PROTOCOL);
}

static void register_protocol(void)
{
    const shim_protocol *protocol = plugin.protocol;

    /* Registering a name twice would stop Wireshark from starting. */
    if (proto_get_id_by_filter_name(protocol->filter_name) != -1) {
        report_warning("%s is installed twice; Help > About > Plugins or tshark -G plugins "
                       "shows where. Remove one copy.", protocol->name);
        return;
    }
    plugin.id = proto_register_protocol(protocol->name, protocol->short_name, protocol->filter_name);
    plugin.item = proto_registrar_get_nth((unsigned)plugin.id);
    register_fields();
    register_experts();
    register_preferences();
    shim_register_taps();
    shim_register_filters();
    shim_supply_mac_nr_framed();

    register_postdissector(register_dissector(protocol->filter_name, dissect, register_helper()));
    register_init_routine(open_file);
    register_cleanup_routine(close_file);
}

/* Wireshark calls register_protocol later, with no Rust frame on the stack. */
void shim_register(const shim_protocol *protocol)
{
    static const proto_plugin entry = {.register_protoinfo = register_protocol};

    plugin.protocol = protocol;
    proto_register_plugin(&entry);
}

bool shim_is_enabled(int protocol)
{
    return proto_is_protocol_enabled(find_protocol_by_id(protocol));
}

unsigned shim_preference_number(size_t index)
{
    switch (plugin.protocol->preferences[index].type) {
    case SHIM_CHOICE:
        return (unsigned)values[index].choice;
    case SHIM_OCTET:
        return values[index].octet;
    case SHIM_SWITCH:
        return values[index].on ? 1 : 0;
    default:
        return 0;
    }
}

const char *shim_preference_text(size_t index)
{
    shim_preference_type type = plugin.protocol->preferences[index].type;

    return type == SHIM_FILE || type == SHIM_STRING ? values[index].text : NULL;
}
