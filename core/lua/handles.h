// A particle as Lua sees it: light userdata that holds its id. So a handle costs no memory, can be compared or
// be a key, survives sorting, and can never point at freed memory.
#ifndef FLOC_LUA_HANDLES_H
#define FLOC_LUA_HANDLES_H

#include "lua/machine.h"
#include "run/property.h"

// `i` may be a ghost, whose handle is its owner's.
void handle_push(lua_State *state, const struct simulation *simulation, int64_t i);
// The index of the particle with this id, or -1.
int64_t handle_find_id(lua_State *state, struct simulation *simulation, int64_t id);
// The index of the particle whose handle is at `position` on the stack, or -1 if it is gone.
int64_t handle_find(lua_State *state, struct simulation *simulation, int position);
// The same, but it raises an error if the particle is gone.
int64_t handle_index(lua_State *state, struct simulation *simulation, int position);

// A property that is looked up again whenever it belongs to an earlier simulation.
struct named_property {
    struct property property;
    int64_t numbering;
    char name[];
};

// Pushes one as userdata, or raises an error if particles have no such value.
struct named_property *named_property_push(lua_State *state, const struct simulation *simulation, const char *name);
// Pushes particle i's value.
void named_property_get(lua_State *state, const struct simulation *simulation, struct named_property *named,
                        int64_t i);
// Sets it to the number or boolean at `position`.
void named_property_set(lua_State *state, struct simulation *simulation, struct named_property *named, int64_t i,
                        int position);

#endif
