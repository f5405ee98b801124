/*
 * The C side of the plugin. It has two jobs:
 *
 * - Wireshark throws with longjmp, which must not cross a Rust frame. No function declared
 *   here lets an exception out.
 * - Structures and signatures differ between Wireshark releases. Those declared here do not.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMERG_SHIM_H
#define EMERG_SHIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <epan/packet.h>

#define EMERG_MAX_FIELDS 96
/* A bit mask tells which of the first fields are wanted. The others are rare, and always added. */
#define EMERG_MASKED_FIELDS 64
#define EMERG_COLUMNS 7
#define EMERG_PRINTERS 4
/* While this printer listens, frames that cannot matter are not dissected. */
#define EMERG_SKIPPING_PRINTER 3

/* ---- register.c ---- */

typedef enum {
    EMERG_NOTHING,
    EMERG_TEXT,
    EMERG_DECIMAL,
    EMERG_HEX,
    EMERG_BIT,
    EMERG_FRAME,
    EMERG_OCTETS,
} emerg_field_type;

typedef struct {
    const char *abbrev;
    const char *name;
    const char *blurb;
    emerg_field_type type;
    /* Of an EMERG_HEX or EMERG_BIT field, within one octet; 0 for all of it. */
    uint8_t mask;
    bool generated;
} emerg_field;

typedef enum { EMERG_NOTE, EMERG_WARNING, EMERG_ERROR } emerg_severity;
typedef enum {
    EMERG_MALFORMED,
    EMERG_PROTOCOL,
    EMERG_SEQUENCE,
    EMERG_UNDECODED,
    EMERG_RESPONSE_CODE,
} emerg_group;

typedef struct {
    const char *abbrev;
    const char *summary;
    emerg_group group;
    emerg_severity severity;
} emerg_expert;

typedef enum { EMERG_CHOICE, EMERG_OCTET, EMERG_SWITCH, EMERG_FILE } emerg_preference_type;

typedef struct {
    const char *name;
    const char *title;
    const char *description;
    emerg_preference_type type;
    /* Of an EMERG_CHOICE; the first is the default. */
    const char *const *choices;
    size_t choice_count;
    /* Of an EMERG_OCTET. */
    unsigned initial;
} emerg_preference;

typedef enum {
    EMERG_ETHERNET,
    EMERG_IP,
    EMERG_COOKED,
    EMERG_COOKED_2,
    EMERG_LOOPBACK,
    EMERG_OTHER_LINK,
} emerg_link;

typedef enum { EMERG_NEEDS_NOTHING, EMERG_NEEDS_DISSECTION, EMERG_NEEDS_TREE } emerg_need;

/* One call of the post-dissector. */
typedef struct {
    tvbuff_t *tvb;
    packet_info *pinfo;
    proto_tree *tree;
    uint32_t number;
    bool first_pass;
    /* Whether the snap length cut the frame. */
    bool cut;
    /* A bit for each printer that listens. */
    uint8_t printers;
    /* It was not dissected; or it went without a tree at first, though it needed one. */
    bool skipped;
    bool misjudged;
    /* On the first pass, the tree with the wanted items: the host's, a hidden one, or NULL. */
    proto_tree *searched;
    /* Its last top-level item. What follows that is ours, or drawn for us. */
    proto_node *last_item;
    /* What the host threw, in the frame's memory. Nothing more is added once it is set. */
    const char *thrown;
} emerg_frame;

/* Everything that is registered. It and all it points to must live as long as the process. */
typedef struct {
    const char *name;
    const char *short_name;
    const char *filter_name;
    const char *statistics_title;
    /* The table: its first column names the row, and the others count. */
    const char *table_title;
    const char *table_argument;
    const char *columns[EMERG_COLUMNS];
    /* The -z arguments that print lines. */
    const char *printer_arguments[EMERG_PRINTERS];
    const emerg_field *fields;
    size_t field_count;
    const emerg_expert *experts;
    size_t expert_count;
    /* The expert item that tells of an exception or a panic. */
    size_t failure_expert;
    const emerg_preference *preferences;
    size_t preference_count;

    void (*open_file)(void);
    void (*close_file)(void);
    /* Before the first pass over a frame, unless the answer would change nothing. */
    emerg_need (*sift)(emerg_link link, const uint8_t *octets, size_t length, uint8_t printers);
    /* False after a panic. */
    bool (*dissect)(emerg_frame *frame);
    void (*start_statistics)(void *statistics);
    void (*count)(void *statistics);
    void (*count_in_table)(void *table);
    /* For the printer with this index: after each frame that its filter lets through, and at the end. */
    void (*print_frame)(size_t printer);
    void (*print_end)(size_t printer);
} emerg_protocol;

void emerg_register(const emerg_protocol *protocol);
bool emerg_is_enabled(void);
/* A choice's index, an octet, or a switch as 0 or 1. */
unsigned emerg_preference_number(size_t index);
/* Valid until the preference changes; may be NULL. */
const char *emerg_preference_file(size_t index);

/* ---- host.c ---- */

/* An item of the host's tree that was asked for. */
typedef struct {
    proto_node *node;
    uint8_t marker;
    tvbuff_t *source;
    int start;
    int length;
} emerg_mark;

typedef struct {
    uint8_t address[16];
    uint16_t port;
} emerg_endpoint;

typedef enum { EMERG_UNKNOWN_WAY, EMERG_UPLINK, EMERG_DOWNLINK } emerg_way;

/* Asks for a field or protocol on the first pass. False if the host has none of that name. */
bool emerg_want(const char *abbrev, uint8_t marker);
/* Whether the frame has a protocol with a wanted field. TCP does not count. */
bool emerg_has_wanted_layer(const packet_info *pinfo);
/* Calls `each` for every port of the table that has a dissector, with that one's filter name. */
void emerg_each_port(const char *table, void (*each)(void *state, uint16_t port, const char *name),
                     void *state);
bool emerg_has_lua_protocols(void);
/* The next wanted item under root, after mark->node and its subtree; from the start if NULL.
 * The search ends with root's child `last`, unless that is NULL. */
bool emerg_next_mark(proto_node *root, const proto_node *last, emerg_mark *mark);
/* The value of an item of up to 32 bits, or 0 for any other. */
uint32_t emerg_item_number(proto_node *node);
/* A switch of another protocol as 0 or 1, or whether its text is set; -1 if there is none. */
int emerg_host_preference(const char *protocol, const char *name);
/* The frame's protocols, outermost first. *cursor starts as NULL. -1 at the end. */
int emerg_next_layer(const emerg_frame *frame, void **cursor);
/* NULL past the last. */
tvbuff_t *emerg_source(const emerg_frame *frame, unsigned index);
/* NULL unless all of them were captured. */
const uint8_t *emerg_octets(tvbuff_t *source, int start, int length);
void emerg_endpoints(const emerg_frame *frame, emerg_endpoint *source, emerg_endpoint *destination);
/* The innermost IP source or destination; gives its length, 4 or 16, or 0 if there is none. */
size_t emerg_ip_address(const emerg_frame *frame, bool of_source, uint8_t address[16]);
uint64_t emerg_microseconds(const emerg_frame *frame);
/* 147 to 162 for a user link type, else 0. */
unsigned emerg_user_link_type(const emerg_frame *frame);
emerg_way emerg_direction(const emerg_frame *frame, bool over_gsmtap);
/* A static string, or NULL. */
const char *emerg_country(unsigned mcc);

/* ---- tree.c ---- */

typedef struct {
    tvbuff_t *source;
    int start;
    int length;
} emerg_octet_range;

bool emerg_is_visible(const emerg_frame *frame);
/* A bit for each masked field that is shown, filtered on or printed. */
uint64_t emerg_wanted_fields(const emerg_frame *frame);
bool emerg_wants_expert_text(const emerg_frame *frame);
bool emerg_has_columns(const emerg_frame *frame);

/* These give NULL without a tree, and once the host has thrown. Text is never a format. */
proto_item *emerg_add_protocol(emerg_frame *frame, const emerg_octet_range *octets);
proto_item *emerg_add_field(emerg_frame *frame, proto_item *parent, size_t field,
                            const emerg_octet_range *octets, const char *text, uint32_t number);
void emerg_set_label(emerg_frame *frame, proto_item *item, const char *label);
/* With NULL for text, the expert item's summary stands in. */
void emerg_add_expert(emerg_frame *frame, proto_item *item, size_t expert, const char *text);
void emerg_append_info(emerg_frame *frame, const char *text);
/* A copy of the octets as a data source with a tab of its own; NULL once the host has thrown. */
tvbuff_t *emerg_add_source(emerg_frame *frame, const uint8_t *octets, size_t length,
                           const char *name);
/* Has the host's dissector of this name draw all of source under parent. */
void emerg_call_host(emerg_frame *frame, const char *dissector, tvbuff_t *source,
                     proto_item *parent, emerg_way way);
void emerg_tell_failure(emerg_frame *frame, const char *cause);

/* ---- tap.c ---- */

bool emerg_is_tapped(void);
void emerg_notify_taps(const emerg_frame *frame);
/* Adds to the count of a child of parent, where 0 is the root, down to 0; gives the child. */
int emerg_count(void *statistics, int parent, const char *name, int amount);

/* ---- table.c ---- */

/* Adds to a count, down to 0. The row is made if need be. */
void emerg_count_in_table(void *table, const char *row, unsigned column, int amount);

#endif
