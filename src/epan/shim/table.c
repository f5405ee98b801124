/*
 * A table in the Telephony menu. Wireshark puts a plugin's trees under Statistics only.
 *
 * Wireshark gives all windows and all -z options one shared table, and a window keeps pointers to
 * its rows. So the shared table stays empty here, and each listener is pointed to a table of its
 * own when it gets its first frame.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "internal.h"

#include <epan/stat_tap_ui.h>

struct shim_table {
    /* A copy of `shared` with other tables. It comes first, so that the listener's pointer to it
     * is also a pointer to the whole. */
    stat_tap_table_ui ui;
    /* For each key, one more than the index of its row. */
    GHashTable *rows;
};

static stat_tap_table_ui shared;
/* The listeners' tables. */
static GPtrArray *tables;

/* NULL after Wireshark has freed it. */
static stat_tap_table *cells_of(shim_table *table)
{
    return stat_tap_find_table(&table->ui, shared.title);
}

static void add_empty_table(stat_tap_table_ui *ui)
{
    if (!stat_tap_find_table(ui, ui->title))
        stat_tap_add_table(ui, stat_tap_init_table(ui->title, (int)ui->nfields, 0, NULL));
}

shim_table *shim_table_at(size_t index)
{
    return index < tables->len ? tables->pdata[index] : NULL;
}

bool shim_has_row(shim_table *table, uint32_t key)
{
    return g_hash_table_contains(table->rows, GUINT_TO_POINTER(key)) && cells_of(table);
}

static void clear_cell(stat_tap_table_item_type *cell)
{
    if (cell->type == TABLE_ITEM_STRING)
        g_free((char *)cell->value.string_value);
    *cell = (stat_tap_table_item_type){.type = TABLE_ITEM_NONE};
}

/* tshark prints each title as it is, and each cell in its column's format. So both are padded to the
 * widest cell. The GUI takes its titles from the shared table, and uses no format. */
static void widen(stat_tap_table_item *field, const char *title, size_t length)
{
    int width = (int)MAX(length, strlen(title));

    if (field->column_name && strlen(field->column_name) >= (size_t)width)
        return;
    g_free((char *)field->column_name);
    g_free((char *)field->field_format);
    field->column_name = g_strdup_printf("%-*s", width, title);
    field->field_format = g_strdup_printf(field->type == TABLE_ITEM_UINT ? "%%%du" : "%%-%ds", width);
}

void shim_set_row(shim_table *table, uint32_t key, const char *const *texts, size_t count)
{
    stat_tap_table *cells = cells_of(table);
    unsigned row = GPOINTER_TO_UINT(g_hash_table_lookup(table->rows, GUINT_TO_POINTER(key)));

    g_return_if_fail(cells && count == cells->num_fields && row <= cells->num_elements);
    if (!row) {
        stat_tap_table_item_type *empty = g_new0(stat_tap_table_item_type, count);

        row = cells->num_elements + 1;
        stat_tap_init_table_row(cells, row - 1, cells->num_fields, empty);
        g_hash_table_insert(table->rows, GUINT_TO_POINTER(key), GUINT_TO_POINTER(row));
        g_free(empty);
    }
    for (unsigned column = 0; column < count; column++) {
        stat_tap_table_item_type *cell = stat_tap_get_field_data(cells, row - 1, column);
        stat_tap_table_item *field = &table->ui.fields[column];

        clear_cell(cell);
        widen(field, shared.fields[column].column_name, strlen(texts[column]));
        if (field->type == TABLE_ITEM_STRING) {
            cell->type = TABLE_ITEM_STRING;
            cell->value.string_value = g_strdup(texts[column]);
        } else if (*texts[column]) {
            cell->type = TABLE_ITEM_UINT;
            cell->value.uint_value = (unsigned)g_ascii_strtoull(texts[column], NULL, 10);
        }
    }
}

/* A window outlives its capture file, and the next file has the same keys for other rows. */
void shim_forget_rows(void)
{
    for (unsigned i = 0; i < tables->len; i++)
        g_hash_table_remove_all(shim_table_at(i)->rows);
}

static void free_cell(stat_tap_table *table _U_, unsigned row _U_, unsigned column _U_,
                      stat_tap_table_item_type *cell)
{
    clear_cell(cell);
}

static void free_table(void *data)
{
    shim_table *table = data;

    free_stat_tables(&table->ui);
    g_array_free(table->ui.tables, true);
    for (size_t i = 0; i < table->ui.nfields; i++) {
        g_free((char *)table->ui.fields[i].column_name);
        g_free((char *)table->ui.fields[i].field_format);
    }
    g_free(table->ui.fields);
    g_hash_table_destroy(table->rows);
    g_free(table);
}

/* A window is about to drop its rows and fill itself again. If no other window is open, nothing
 * points to the earlier tables any more. */
static void free_unused_tables(stat_tap_table *empty _U_)
{
    if (shared.refcount == 1)
        g_ptr_array_set_size(tables, 0);
}

static shim_table *table_of(stat_data_t *listener)
{
    if (listener->stat_tap_data == &shared) {
        shim_table *table = g_new(shim_table, 1);

        *table = (shim_table){shared, g_hash_table_new(NULL, NULL)};
        table->ui.tables = NULL;
        table->ui.fields = g_new0(stat_tap_table_item, shared.nfields);
        for (size_t i = 0; i < shared.nfields; i++) {
            table->ui.fields[i].type = shared.fields[i].type;
            table->ui.fields[i].align = shared.fields[i].align;
            widen(&table->ui.fields[i], shared.fields[i].column_name, 0);
        }
        /* If the frames come a second time, their rows are there already. */
        table->ui.stat_tap_reset_table_cb = NULL;
        add_empty_table(&table->ui);
        g_ptr_array_add(tables, table);
        listener->stat_tap_data = &table->ui;
    }
    return (shim_table *)listener->stat_tap_data;
}

static tap_packet_status fill(void *listener, packet_info *pinfo _U_, epan_dissect_t *edt _U_,
                              const void *data _U_, tap_flags_t flags _U_)
{
    plugin.protocol->fill_table(table_of(listener));
    return TAP_PACKET_REDRAW;
}

void shim_register_table(void)
{
    static tap_param filter = {PARAM_FILTER, "filter", "Filter", NULL, true};
    const shim_protocol *protocol = plugin.protocol;
    stat_tap_table_item *columns = FOREVER(stat_tap_table_item, protocol->column_count);

    for (unsigned i = 0; i < protocol->column_count; i++) {
        const char *title = protocol->columns[i];

        columns[i] = protocol->is_number[i]
                         ? (stat_tap_table_item){TABLE_ITEM_UINT, TAP_ALIGN_RIGHT, title, "%u"}
                         : (stat_tap_table_item){TABLE_ITEM_STRING, TAP_ALIGN_LEFT, title, "%s"};
    }
    tables = g_ptr_array_new_with_free_func(free_table);
    shared = (stat_tap_table_ui){
#if SINCE(4, 4)
        .group = REGISTER_TELEPHONY_GROUP_UNSORTED,
#else
        .group = REGISTER_STAT_GROUP_TELEPHONY,
#endif
        .title = protocol->table_title,
        .tap_name = protocol->filter_name,
        .cli_string = protocol->table_argument,
        .stat_tap_init_cb = add_empty_table,
        .packet_func = fill,
        .stat_tap_reset_table_cb = free_unused_tables,
        .stat_tap_free_table_item_cb = free_cell,
        .nfields = protocol->column_count,
        .fields = columns,
        .nparams = 1,
        .params = &filter,
    };
    register_stat_tap_table_ui(&shared);
}
