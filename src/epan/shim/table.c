/*
 * A table in the Telephony menu. The host puts a plugin's trees under Statistics only.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <epan/stat_tap_ui.h>

static stat_tap_table_ui ui;
/* By its key, one more than a row's index. */
static GHashTable *rows;

/* NULL unless the table is being shown. */
static stat_tap_table *shown_table(void)
{
    return stat_tap_find_table(&ui, ui.title);
}

bool shim_has_row(uint32_t key)
{
    return g_hash_table_contains(rows, GUINT_TO_POINTER(key)) && shown_table();
}

void shim_set_row(uint32_t key, const char *const *cells, size_t count)
{
    stat_tap_table *table = shown_table();
    unsigned row = GPOINTER_TO_UINT(g_hash_table_lookup(rows, GUINT_TO_POINTER(key)));

    g_return_if_fail(table && count == table->num_fields && row <= table->num_elements);
    if (!row) {
        stat_tap_table_item_type *empty = g_new0(stat_tap_table_item_type, count);

        row = table->num_elements + 1;
        stat_tap_init_table_row(table, row - 1, table->num_fields, empty);
        g_hash_table_insert(rows, GUINT_TO_POINTER(key), GUINT_TO_POINTER(row));
        g_free(empty);
    }
    for (unsigned column = 0; column < count; column++) {
        stat_tap_table_item_type *cell = stat_tap_get_field_data(table, row - 1, column);

        g_free((char *)cell->value.string_value);
        cell->type = TABLE_ITEM_STRING;
        cell->value.string_value = g_strdup(cells[column]);
    }
}

static void free_cell(stat_tap_table *table _U_, unsigned row _U_, unsigned column _U_,
                      stat_tap_table_item_type *cell)
{
    g_free((char *)cell->value.string_value);
}

/* Another filter has other rows, and the host has no function that takes one away. */
static void reset(stat_tap_table *table)
{
    for (unsigned row = 0; row < table->num_elements; row++) {
        for (unsigned column = 0; column < table->num_fields; column++)
            free_cell(table, row, column, stat_tap_get_field_data(table, row, column));
        g_free(table->elements[row]);
    }
    table->num_elements = 0;
    g_hash_table_remove_all(rows);
}

static void start(stat_tap_table_ui *self)
{
    if (!shown_table())
        stat_tap_add_table(self, stat_tap_init_table(ui.title, (int)ui.nfields, 0, NULL));
    reset(shown_table());
}

static tap_packet_status fill(void *listener _U_, packet_info *pinfo _U_, epan_dissect_t *edt _U_,
                              const void *data _U_, tap_flags_t flags _U_)
{
    plugin.protocol->fill_table();
    return TAP_PACKET_REDRAW;
}

void shim_register_table(void)
{
    static tap_param filter = {PARAM_FILTER, "filter", "Filter", NULL, true};
    const shim_protocol *protocol = plugin.protocol;
    stat_tap_table_item *columns = FOREVER(stat_tap_table_item, protocol->column_count);

    for (unsigned i = 0; i < protocol->column_count; i++)
        columns[i] = (stat_tap_table_item){TABLE_ITEM_STRING, TAP_ALIGN_LEFT, protocol->columns[i], "%s"};
    rows = g_hash_table_new(NULL, NULL);
    ui = (stat_tap_table_ui){
#if SINCE(4, 4)
        .group = REGISTER_TELEPHONY_GROUP_UNSORTED,
#else
        .group = REGISTER_STAT_GROUP_TELEPHONY,
#endif
        .title = protocol->table_title,
        .tap_name = protocol->filter_name,
        .cli_string = protocol->table_argument,
        .stat_tap_init_cb = start,
        .packet_func = fill,
        .stat_tap_reset_table_cb = reset,
        .stat_tap_free_table_item_cb = free_cell,
        .nfields = protocol->column_count,
        .fields = columns,
        .nparams = 1,
        .params = &filter,
    };
    register_stat_tap_table_ui(&ui);
}
