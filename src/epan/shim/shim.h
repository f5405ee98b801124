/*
 * The C side of the plugin. It has two jobs:
 *
 * - Wireshark throws with longjmp, which must not cross a Rust frame. No function declared
 *   here lets an exception out.
 * - Structures and signatures differ between Wireshark releases. Those declared here do not.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SHIM_SHIM_H
#define SHIM_SHIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <epan/packet.h>

/* A bit mask tells which of the first fields are wanted. The others are rare, and always added. */
#define SHIM_MASKED_FIELDS 64
#define SHIM_MAX_FILTERS 2

typedef struct {
    tvbuff_t *source;
    int start;
    int length;
} shim_octet_range;

/* ---- register.c ---- */

typedef enum {
    SHIM_NOTHING,
    SHIM_TEXT,
    SHIM_DECIMAL,
    SHIM_WIDE,
    SHIM_HEX,
    SHIM_BIT,
    SHIM_FRAME,
    SHIM_OCTETS,
} shim_field_type;

typedef struct {
    const char *abbrev;
    const char *name;
    const char *blurb;
    shim_field_type type;
    /* The bits of an SHIM_HEX or SHIM_BIT field within its octet; 0 for all of them. */
    uint8_t mask;
    bool generated;
} shim_field;

typedef enum { SHIM_NOTE, SHIM_WARNING, SHIM_ERROR } shim_severity;
typedef enum {
    SHIM_MALFORMED,
    SHIM_PROTOCOL,
    SHIM_SEQUENCE,
    SHIM_UNDECODED,
    SHIM_RESPONSE_CODE,
} shim_group;

typedef struct {
    const char *abbrev;
    const char *summary;
    shim_group group;
    shim_severity severity;
} shim_expert;

typedef enum { SHIM_CHOICE, SHIM_OCTET, SHIM_SWITCH, SHIM_FILE, SHIM_STRING } shim_preference_type;

typedef struct {
    const char *name;
    const char *title;
    const char *description;
    shim_preference_type type;
    /* The values of an SHIM_CHOICE; the first is the default. */
    const char *const *choices;
    size_t choice_count;
    /* The default of an SHIM_OCTET. */
    unsigned initial;
} shim_preference;

/* A frame before the first pass over it. */
typedef struct {
    const uint8_t *octets;
    size_t length;
    /* As pcap numbers it, for the link types that have a case in front.c; or -1. */
    int link_type;
    /* The protocol that dissects the link type, or -1. */
    int protocol;
    bool cut;
    uint32_t printers;
} shim_raw_frame;

/* See Treatment in plugin.rs. */
typedef enum { SHIM_SKIP, SHIM_IGNORE, SHIM_WATCH, SHIM_FOLLOW, SHIM_SEARCH } shim_treatment;

/* One call of the post-dissector. */
typedef struct {
    tvbuff_t *tvb;
    packet_info *pinfo;
    proto_tree *tree;
    uint32_t number;
    bool first_pass;
    /* Whether the snap length cut the frame. */
    bool cut;
    /* Whether Wireshark has given up on the frame before it came to the post-dissectors. */
    bool unfinished;
    /* A bit for each printer that listens. */
    uint32_t printers;
    /* What the prefilter chose. It is set on the first pass only. */
    shim_treatment treatment;
    /* On the first pass, the tree with the wanted items: Wireshark's, a hidden one, or NULL. */
    proto_tree *searched;
    /* Its last top-level item. What follows that is ours, or drawn for us. */
    proto_node *last_item;
    /* What Wireshark threw, in the frame's memory. Nothing more is added once it is set. */
    const char *thrown;
} shim_frame;

/* The rows of one window, or of one -z option. */
typedef struct shim_table shim_table;

/* Everything that is registered. It and all it points to must live as long as the process. */
typedef struct {
    const char *name;
    const char *short_name;
    const char *filter_name;
    const char *statistics_title;
    /* The table, whose cells are text. */
    const char *table_title;
    const char *table_argument;
    const char *const *columns;
    /* For each column, whether it holds unsigned numbers. */
    const bool *is_number;
    size_t column_count;
    /* The -z arguments that print lines. */
    const char *const *printer_arguments;
    size_t printer_count;
    const shim_field *fields;
    size_t field_count;
    const shim_expert *experts;
    size_t expert_count;
    /* The expert item that tells of an exception or a panic. */
    size_t failure_expert;
    const char *failure_title;
    const shim_preference *preferences;
    size_t preference_count;
    /* The names of the entries under Conversation Filter. */
    const char *const *filter_titles;
    size_t filter_count;

    void (*open_file)(void);
    void (*close_file)(void);
    shim_treatment (*classify)(const shim_raw_frame *frame);
    /* False after a panic. */
    bool (*dissect)(shim_frame *frame);
    void (*start_statistics)(void *statistics);
    void (*count)(void *statistics);
    void (*fill_table)(shim_table *table);
    /* For the printer with this index: after each frame that its filter lets through, and at the end. */
    void (*print_frame)(size_t printer);
    void (*print_end)(size_t printer);
    /* Writes that entry's filter for a frame, as a string. False if the frame has none. */
    bool (*conversation_filter)(size_t index, uint32_t frame, char *out, size_t room);
} shim_protocol;

void shim_register(const shim_protocol *protocol);
bool shim_is_enabled(int protocol);
/* The first pass calls `dissect` for each frame from this time on, even if nothing is in it. */
void shim_wake_at(uint64_t microseconds);
/* A choice's index, an octet, or a switch as 0 or 1. */
unsigned shim_preference_number(size_t index);
/* Valid until the preference changes; may be NULL. */
const char *shim_preference_text(size_t index);

/* ---- front.c ---- */

/* As pcap numbers it, for the link types that the prefilter reads; or -1. */
int shim_link_type(const packet_info *pinfo);

/* It gets each field of a tree in order. `value` is that of a number or a boolean, or up to eight
 * octets from the left. */
typedef struct {
    void (*visit)(void *state, unsigned depth, const char *abbrev, uint64_t value);
    void *state;
} shim_item_visitor;

/* Has a dissector read the octets into a tree that nobody else sees, and visits that. Nothing of the
 * frame changes. False if the dissector has thrown, or there is none of that name. */
bool shim_read_privately(const shim_frame *frame, const char *dissector,
                         const shim_octet_range *octets, const shim_item_visitor *visitor);

/* ---- wireshark.c ---- */

/* An item of Wireshark's tree that was asked for. */
typedef struct {
    proto_node *node;
    uint8_t marker;
    tvbuff_t *source;
    int start;
    int length;
} shim_mark;

typedef struct {
    uint8_t address[16];
    uint16_t port;
} shim_endpoint;

typedef enum { SHIM_UNKNOWN_WAY, SHIM_UPLINK, SHIM_DOWNLINK } shim_way;

/* See NeedsTree in wireshark.rs. */
typedef enum { SHIM_NEVER, SHIM_IF_WATCHED, SHIM_ALWAYS } shim_needs_tree;

/* Asks for a field or protocol on the first pass. False if Wireshark has none of that name. */
bool shim_want(const char *abbrev, uint8_t marker, shim_needs_tree needs_tree);
/* Whether the frame has a protocol that needs a tree at least that often. */
bool shim_has_wanted_layer(const packet_info *pinfo, shim_needs_tree least);

/* It gets a number in a dissector table, and the filter name of the protocol that has it. */
typedef struct {
    void (*visit)(void *state, uint32_t number, const char *name);
    void *state;
} shim_visitor;

void shim_each_entry(const char *table, const shim_visitor *visitor);
/* Visits the enabled heuristics of a list, each with the number 0. */
void shim_each_heuristic(const char *list, const shim_visitor *visitor);
bool shim_has_lua_protocols(void);
/* The next wanted item under root, after mark->node and its subtree; from the start if NULL.
 * The search ends with root's child `last`, unless that is NULL. */
bool shim_next_mark(proto_node *root, const proto_node *last, shim_mark *mark);
/* The value of an item of up to 32 bits, or 0 for any other. */
uint32_t shim_item_number(proto_node *node);
/* A switch of another protocol as 0 or 1, or whether its text is set; -1 if there is none. */
int shim_wireshark_preference(const char *protocol, const char *name);
/* The frame's protocols, outermost first. *cursor starts as NULL. -1 at the end. */
int shim_next_layer(const shim_frame *frame, void **cursor);
/* NULL past the last. */
tvbuff_t *shim_source(const shim_frame *frame, unsigned index);
/* NULL unless all of them were captured. */
const uint8_t *shim_octets(tvbuff_t *source, int start, int length);
void shim_endpoints(const shim_frame *frame, shim_endpoint *source, shim_endpoint *destination);
/* The innermost IP source or destination; gives its length, 4 or 16, or 0 if there is none. */
size_t shim_ip_address(const shim_frame *frame, bool of_source, uint8_t address[16]);
uint64_t shim_microseconds(const shim_frame *frame);
/* 147 to 162 for a user link type, else 0. */
unsigned shim_user_link_type(const shim_frame *frame);
shim_way shim_direction(const shim_frame *frame, bool over_gsmtap);
/* A static string, or NULL. */
const char *shim_country(unsigned mcc);
/* A static string, such as "4.0.17". */
const char *shim_wireshark_version(void);

/* ---- tree.c ---- */

bool shim_is_visible(const shim_frame *frame);
/* A bit for each masked field that is shown, filtered on or printed. */
uint64_t shim_wanted_fields(const shim_frame *frame);
bool shim_wants_expert_text(const shim_frame *frame);
bool shim_has_columns(const shim_frame *frame);

/* These give NULL without a tree, and once Wireshark has thrown. Text is never a format. */
proto_item *shim_add_protocol(shim_frame *frame, const shim_octet_range *octets);
proto_item *shim_add_field(shim_frame *frame, proto_item *parent, size_t field,
                            const shim_octet_range *octets, const char *text, uint64_t number);
void shim_set_label(shim_frame *frame, proto_item *item, const char *label);
/* With NULL for text, the expert item's summary stands in. */
void shim_add_expert(shim_frame *frame, proto_item *item, size_t expert, const char *text);
void shim_append_info(shim_frame *frame, const char *text);
/* A copy of the octets as a data source with a tab of its own; NULL once Wireshark has thrown. */
tvbuff_t *shim_add_source(shim_frame *frame, const uint8_t *octets, size_t length,
                           const char *name);
/* Has Wireshark's dissector of this name draw all of source under parent. */
void shim_call_dissector(shim_frame *frame, const char *dissector, tvbuff_t *source,
                         proto_item *parent, shim_way way);
/* Has that dissector go on where the frame's dissection has ended, without the columns. */
void shim_continue_dissection(shim_frame *frame, const char *dissector,
                              const shim_octet_range *octets);
void shim_tell_failure(shim_frame *frame, const char *cause);

/* ---- tap.c ---- */

bool shim_is_tapped(void);
void shim_notify_taps(const shim_frame *frame);
/* Adds to the count of a child of parent, where 0 is the root, down to 0; gives the child. */
int shim_count(void *statistics, int parent, const char *name, int amount);

/* ---- table.c ---- */

/* The table of each listener in turn. NULL past the last. */
shim_table *shim_table_at(size_t index);
bool shim_has_row(shim_table *table, uint32_t key);
/* Sets a text for each column. The row is made if need be. */
void shim_set_row(shim_table *table, uint32_t key, const char *const *texts, size_t count);

#endif
