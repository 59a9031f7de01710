// Turns the tables with which Lua code describes a style into those that a C plugin would hold.
#ifndef FLOC_LUA_DEFINITIONS_H
#define FLOC_LUA_DEFINITIONS_H

#include "lua/machine.h"

// The `context` of a style that Lua defined.
struct definition {
    struct machine *machine;
    int reference; // to its table, or its function
    int arity;     // of a function
};

// Room for one argument of any type.
typedef union slot {
    double number;
    int64_t integer;
    bool is_on;
    int type;
    uint64_t group;
    const char *word;
    floc_region *region;
    floc_solute *solute;
} slot;

static inline const struct definition *definition_of(floc_instance *self)
{
    return instance_of(self)->style->context;
}

// Zeroed memory, and a copy of a text, that last as long as the machine.
void *definition_allocate(lua_State *state, int64_t count, size_t item_size);
const char *definition_copy_text(lua_State *state, const char *text);
// The index of a word in `known`, which ends with NULL. An unknown one raises an error.
int definition_choose(lua_State *state, const char *what, const char *word, const char *const *known);
// Pops what a hook returned, which must be a finite number or a boolean.
double definition_take_number(lua_State *state, const char *hook);
// Raises an error if the table at `position` has a key that is not in `known`, which ends with NULL.
void definition_check_keys(lua_State *state, int position, const char *const *known);
// Pushes a field, which must be nil or of this Lua type, and says whether it is there.
bool definition_push_field(lua_State *state, int position, const char *key, int type);
// Pushes a field, which must be nil or a list, and returns its length.
int64_t definition_push_list(lua_State *state, int position, const char *key);

// Starts a style from the name and help texts of the table at position 1.
floc_style definition_begin_style(lua_State *state, floc_kind kind);
// Registers a style, in place of any that Lua defined under the same name, for the Lua value at `position`.
struct definition *definition_register(lua_State *state, floc_style *style, int position);

// Reads the list under `key` as an argument table, and appends the rows of `extra` that it lacks. Row k is stored
// in the kth slot from `offset`; `size` becomes the end of the last.
const floc_argument *definition_read_arguments(lua_State *state, const char *key, const floc_argument *extra,
                                               size_t offset, size_t *size);
// Sets a field for each argument in the table on top of the stack.
void definition_push_arguments(lua_State *state, floc_instance *self, const floc_argument *rows, const void *data);
// These give NULL if there is no argument of that name.
const floc_argument *definition_find_row(const floc_argument *rows, const char *name);
const slot *definition_find_slot(const floc_argument *rows, const void *data, const char *name);

// Declares the column that the table at `position` describes, and returns its name.
const char *definition_declare_column(lua_State *state, floc_instance *self, int position);

#endif
