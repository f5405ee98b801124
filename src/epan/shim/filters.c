/*
 * Entries in the menu Conversation Filter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <epan/conversation_filter.h>

#define LONGEST_FILTER 200

/* Before 4.2 a callback gets no data, so each entry has functions of its own. */
#if SINCE(4, 2)
#define UNUSED_DATA , void *data _U_
#define NO_DATA , NULL
#else
#define UNUSED_DATA
#define NO_DATA
#endif

#if SINCE(4, 4)
typedef bool host_bool;
#else
typedef gboolean host_bool;
#endif

/* NULL if the frame has none. The caller frees it. */
static char *filter_of(size_t index, const packet_info *pinfo)
{
    char text[LONGEST_FILTER];

    return plugin.protocol->conversation_filter(index, pinfo->num, text, sizeof text) ? g_strdup(text) : NULL;
}

#define ENTRY(index)                                                   \
    static char *build_##index(packet_info *pinfo UNUSED_DATA)         \
    {                                                                  \
        return filter_of(index, pinfo);                                \
    }                                                                  \
    static host_bool is_valid_##index(packet_info *pinfo UNUSED_DATA)  \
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
    static const struct {
        is_filter_valid_func is_valid;
        build_filter_string_func build;
    } entries[SHIM_MOST_FILTERS] = {{is_valid_0, build_0}, {is_valid_1, build_1}};
    const shim_protocol *protocol = plugin.protocol;

    for (size_t i = 0; i < protocol->filter_count; i++)
        register_conversation_filter(protocol->filter_name, protocol->filter_titles[i],
                                     entries[i].is_valid, entries[i].build NO_DATA);
}
