/*
 * The tap and its listeners: the statistics tree, and records and contents on standard output.
 *
 * The tap carries no data. Listeners run right after the frame's dissection, and Rust still
 * holds that frame's records then.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <epan/stat_tap_ui.h>
#include <epan/stats_tree_priv.h>
#include <epan/tap.h>
#include <wsutil/report_message.h>

/* The host appends a child in linear time, so a hostile capture must not choose their number. */
#define MAX_CHILDREN 1000

static int tap;

bool emerg_is_tapped(void)
{
    return have_tap_listener(tap);
}

void emerg_notify_taps(const emerg_frame *frame)
{
    tap_queue_packet(tap, frame->pinfo, NULL);
}

int emerg_count(void *statistics, int parent, const char *name, int amount)
{
    stats_tree *tree = statistics;
    GHashTable *children = ((stat_node *)g_ptr_array_index(tree->parents, parent))->hash;

    if (amount < 0) {
        const stat_node *node = g_hash_table_lookup(children ? children : tree->names, name);

        amount = node ? MAX(amount, -node->counter) : 0;
    }
    if (children && g_hash_table_size(children) >= MAX_CHILDREN &&
        !g_hash_table_contains(children, name))
        name = "(others)";
    return increase_stat_node(tree, name, parent, true, amount);
}

static void start_statistics(stats_tree *tree)
{
    emerg.protocol->start_statistics(tree);
}

static tap_packet_status count(stats_tree *tree, packet_info *pinfo _U_, epan_dissect_t *edt _U_,
                               const void *data _U_, tap_flags_t flags _U_)
{
    emerg.protocol->count(tree);
    return TAP_PACKET_REDRAW;
}

static tap_packet_status print_records(void *state _U_, packet_info *pinfo _U_,
                                       epan_dissect_t *edt _U_, const void *data _U_,
                                       tap_flags_t flags _U_)
{
    emerg.protocol->print_records();
    /* tshark's -l flushes only what tshark itself prints for a frame. */
    fflush(stdout);
    return TAP_PACKET_DONT_REDRAW;
}

static bool has_succeeded(const char *argument, GString *error)
{
    if (!error)
        return true;
    report_failure("-z %s: %s", argument, error->str);
    g_string_free(error, true);
    return false;
}

/* The argument is the name of the statistic, then perhaps a comma and a display filter. */
static bool listen_for_records(const char *argument, void *user_data _U_)
{
    const char *rest = argument + strlen(emerg.protocol->records_argument);
    GString *error =
        register_tap_listener(emerg.protocol->filter_name, &tap, *rest == ',' ? rest + 1 : NULL,
                              TL_REQUIRES_PROTO_TREE, NULL, print_records, NULL, NULL);

    return has_succeeded(argument, error);
}

static void print_contents(void *state _U_)
{
    emerg.protocol->print_contents();
}

static bool listen_for_contents(const char *argument, void *user_data _U_)
{
    GString *error = register_tap_listener(emerg.protocol->filter_name, &emerg.surveyed, NULL,
                                           TL_REQUIRES_NOTHING, NULL, NULL, print_contents, NULL);

    emerg.surveyed = !error;
    return has_succeeded(argument, error);
}

#if SINCE(4, 6)
#define STARTER(name, listen) \
    static bool name(const char *argument, void *data) { return listen(argument, data); }
#else
/* These releases take no result; their own statistics exit on a bad filter too. */
#define STARTER(name, listen) \
    static void name(const char *argument, void *data) { if (!listen(argument, data)) exit(EXIT_FAILURE); }
#endif

STARTER(start_records, listen_for_records)
STARTER(start_contents, listen_for_contents)

void emerg_register_taps(void)
{
    static stat_tap_ui records = {.group = REGISTER_STAT_GROUP_GENERIC};
    static stat_tap_ui contents = {.group = REGISTER_STAT_GROUP_GENERIC};
    const emerg_protocol *protocol = emerg.protocol;
    const char *name = protocol->filter_name;

    tap = register_tap(name);
    /* With a tree, later passes dissect as deep as the first and make the same data sources. */
    stats_tree_register_plugin(name, name, protocol->statistics_title, TL_REQUIRES_PROTO_TREE,
                               count, start_statistics, NULL);

    records.cli_string = protocol->records_argument;
    records.tap_init_cb = start_records;
    register_stat_tap_ui(&records, NULL);

    contents.cli_string = protocol->contents_argument;
    contents.tap_init_cb = start_contents;
    register_stat_tap_ui(&contents, NULL);
}
