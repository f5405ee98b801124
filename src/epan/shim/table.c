/*
 * A table of counts in the Telephony menu. The host puts a plugin's trees under Statistics only.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <string.h>

#include <epan/stat_tap_ui.h>

/* A row is searched for by its name, so a hostile capture must not choose their number. */
#define MAX_ROWS 200

static unsigned row_named(stat_tap_table *table, const char *name)
{
    stat_tap_table_item_type *cells = g_newa(stat_tap_table_item_type, table->num_fields);
    unsigned row;

    for (row = 0; row < table->num_elements; row++)
        if (row == MAX_ROWS || !strcmp(stat_tap_get_field_data(table, row, 0)->value.string_value, name))
            return row;
    cells[0] = (stat_tap_table_item_type){.type = TABLE_ITEM_STRING};
    cells[0].value.string_value = g_strdup(row == MAX_ROWS ? "(others)" : name);
    for (unsigned column = 1; column < table->num_fields; column++)
        cells[column] = (stat_tap_table_item_type){.type = TABLE_ITEM_UINT};
    stat_tap_init_table_row(table, row, table->num_fields, cells);
    return row;
}

void shim_count_in_table(void *table, const char *row, unsigned column, int amount)
{
    unsigned *count;

    g_return_if_fail(column > 0 && column < ((stat_tap_table *)table)->num_fields);
    count = &stat_tap_get_field_data(table, row_named(table, row), column)->value.uint_value;
    *count = (unsigned)MAX((int)*count + amount, 0);
}

static void reset(stat_tap_table *table)
{
    for (unsigned row = 0; row < table->num_elements; row++)
        for (unsigned column = 1; column < table->num_fields; column++)
            stat_tap_get_field_data(table, row, column)->value.uint_value = 0;
}

static void start(stat_tap_table_ui *ui)
{
    stat_tap_table *table = stat_tap_find_table(ui, ui->title);

    if (table)
        reset(table);
    else
        stat_tap_add_table(ui, stat_tap_init_table(ui->title, (int)ui->nfields, 0, NULL));
}

static tap_packet_status count(void *listener, packet_info *pinfo _U_, epan_dissect_t *edt _U_,
                               const void *data _U_, tap_flags_t flags _U_)
{
    stat_tap_table_ui *ui = ((stat_data_t *)listener)->stat_tap_data;

    plugin.protocol->count_in_table(stat_tap_find_table(ui, ui->title));
    return TAP_PACKET_REDRAW;
}

static void free_cell(stat_tap_table *table _U_, unsigned row _U_, unsigned column,
                      stat_tap_table_item_type *cell)
{
    if (column == 0)
        g_free((char *)cell->value.string_value);
}

void shim_register_table(void)
{
    static tap_param filter = {PARAM_FILTER, "filter", "Filter", NULL, true};
    static stat_tap_table_ui ui = {
#if SINCE(4, 4)
        .group = REGISTER_TELEPHONY_GROUP_UNSORTED,
#else
        .group = REGISTER_STAT_GROUP_TELEPHONY,
#endif
        .stat_tap_init_cb = start,
        .packet_func = count,
        .stat_tap_reset_table_cb = reset,
        .stat_tap_free_table_item_cb = free_cell,
        .nparams = 1,
        .params = &filter,
    };
    const shim_protocol *protocol = plugin.protocol;
    stat_tap_table_item *columns = FOREVER(stat_tap_table_item, protocol->column_count);

    columns[0] = (stat_tap_table_item){TABLE_ITEM_STRING, TAP_ALIGN_LEFT, protocol->columns[0], "%-40s"};
    for (unsigned i = 1; i < protocol->column_count; i++)
        columns[i] = (stat_tap_table_item){TABLE_ITEM_UINT, TAP_ALIGN_RIGHT, protocol->columns[i], "%u"};
    ui.fields = columns;
    ui.nfields = protocol->column_count;
    ui.title = protocol->table_title;
    ui.cli_string = protocol->table_argument;
    ui.tap_name = protocol->filter_name;
    register_stat_tap_table_ui(&ui);
}
