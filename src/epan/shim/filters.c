/*
 * Entries in the menu Conversation Filter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <epan/conversation_filter.h>

#define LONGEST_FILTER 200

/* Some releases also pass a pointer of ours, and they differ in the width of a boolean. C's calling
 * conventions let one form serve all, so each entry has functions of its own and needs no pointer. */
typedef void (*any_function)(void);
typedef void (*registrar)(const char *protocol, const char *title, any_function is_valid,
                          any_function build, void *unused);

/* NULL if the frame has none. The caller frees it. */
static char *filter_of(size_t index, const packet_info *pinfo)
{
    char text[LONGEST_FILTER];

    return plugin.protocol->conversation_filter(index, pinfo->num, text, sizeof text) ? g_strdup(text) : NULL;
}

#define ENTRY(index)                                                   \
    static char *build_##index(packet_info *pinfo)                     \
    {                                                                  \
        return filter_of(index, pinfo);                                \
    }                                                                  \
    static int is_valid_##index(packet_info *pinfo)                    \
    {                                                                  \
        char *filter = filter_of(index, pinfo);                        \
        bool is_valid = filter != NULL;                                \
                                                                       \
        g_free(filter);                                                \
        return is_valid;                                               \
    }

ENTRY(0)
ENTRY(1)

void shim_register_filters(void)
{
    static const any_function entries[SHIM_MAX_FILTERS][2] = {
        {(any_function)is_valid_0, (any_function)build_0},
        {(any_function)is_valid_1, (any_function)build_1},
    };
    const shim_protocol *protocol = plugin.protocol;
    volatile registrar add = (registrar)(any_function)register_conversation_filter;

    for (size_t i = 0; i < protocol->filter_count; i++)
        add(protocol->filter_name, protocol->filter_titles[i], entries[i][0], entries[i][1], NULL);
}
