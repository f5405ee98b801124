/*
 * The tap and its listeners: the statistics tree, and the printers of lines on standard output.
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

/* Wireshark appends a child in linear time, so a hostile capture must not choose their number. */
#define MAX_CHILDREN 1000

static int tap;

bool shim_is_tapped(void)
{
    return have_tap_listener(tap);
}

void shim_notify_taps(const shim_frame *frame)
{
    tap_queue_packet(tap, frame->pinfo, NULL);
}

int shim_count(void *statistics, int parent, const char *name, int amount)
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
    plugin.protocol->start_statistics(tree);
    /* The GUI sorts the rows by name, backwards. The plugin's first row stays on top. */
    if (tree->root.children)
        tree->root.children->st_flags |= ST_FLG_SORT_TOP;
}

static tap_packet_status count(stats_tree *tree, packet_info *pinfo _U_, epan_dissect_t *edt _U_,
                               const void *data _U_, tap_flags_t flags _U_)
{
    plugin.protocol->count(tree);
    return TAP_PACKET_REDRAW;
}

/* Each is its own listener's state, and its place here is its index. */
static stat_tap_ui *printers;

static size_t index_of(const stat_tap_ui *printer)
{
    return (size_t)(printer - printers);
}

static tap_packet_status print_frame(void *printer, packet_info *pinfo _U_, epan_dissect_t *edt _U_,
                                     const void *data _U_, tap_flags_t flags _U_)
{
    plugin.protocol->print_frame(index_of(printer));
    /* tshark's -l flushes only what tshark itself prints for a frame. */
    fflush(stdout);
    return TAP_PACKET_DONT_REDRAW;
}

static void print_end(void *printer)
{
    plugin.protocol->print_end(index_of(printer));
}

/* The argument is the name of the statistic, then perhaps a comma and a display filter. */
static bool start_listening(const char *argument, stat_tap_ui *printer)
{
    const char *rest = argument + strlen(printer->cli_string);
    GString *error = register_tap_listener(
        plugin.protocol->filter_name, printer, *rest == ',' ? rest + 1 : NULL,
        TL_REQUIRES_PROTO_TREE, NULL, print_frame, print_end, NULL);

    if (!error) {
        plugin.printers |= UINT32_C(1) << index_of(printer);
        return true;
    }
    report_failure("-z %s: %s", argument, error->str);
    g_string_free(error, true);
    return false;
}

#if SINCE(4, 6)
static bool start_printer(const char *argument, void *printer)
{
    return start_listening(argument, printer);
}
#else
/* These releases take no result; their own statistics exit on a bad filter too. */
static void start_printer(const char *argument, void *printer)
{
    if (!start_listening(argument, printer))
        exit(EXIT_FAILURE);
}
#endif

void shim_register_taps(void)
{
    const shim_protocol *protocol = plugin.protocol;
    const char *name = protocol->filter_name;

    tap = register_tap(name);
    /* With a tree, later passes dissect as deep as the first and make the same data sources. */
    stats_tree_register_plugin(name, name, protocol->statistics_title, TL_REQUIRES_PROTO_TREE,
                               count, start_statistics, NULL);
    shim_register_table();

    printers = FOREVER(stat_tap_ui, protocol->printer_count);
    for (size_t i = 0; i < protocol->printer_count; i++) {
        printers[i].group = REGISTER_STAT_GROUP_GENERIC;
        printers[i].cli_string = protocol->printer_arguments[i];
        printers[i].tap_init_cb = start_printer;
        register_stat_tap_ui(&printers[i], &printers[i]);
    }
}
