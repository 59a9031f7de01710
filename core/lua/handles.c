#include "lua/handles.h"

// The bits above an id tell one numbering of the particles from the next.
enum { ID_BITS = 48 };
_Static_assert(sizeof(void *) == sizeof(uint64_t), "a handle needs 64 bits");

static uint64_t handle_bits(const struct particles *particles, int64_t id)
{
    return (uint64_t)particles->numbering << ID_BITS | (uint64_t)id;
}

static void remember(struct directory *directory, int64_t i)
{
    directory->recent[1] = directory->recent[0];
    directory->recent[0] = i;
}

void handle_push(lua_State *state, const struct simulation *simulation, int64_t i)
{
    const struct particles *particles = &simulation->model.particles;
    const uint64_t bits = handle_bits(particles, particles->public.id[i]);
    void *handle = NULL;
    memcpy(&handle, &bits, sizeof handle);
    remember(&machine_of(state)->directory, i);
    lua_pushlightuserdata(state, handle);
}

// Open addressing with Fibonacci hashing. A slot holds an index plus one.
static int32_t *slot_for(const struct directory *directory, const int64_t *ids, int64_t id)
{
    uint64_t slot = (uint64_t)id * UINT64_C(0x9E3779B97F4A7C15) >> 32;
    for (;; slot++) {
        int32_t *found = &directory->slots[slot & (uint64_t)(directory->slot_count - 1)];
        if (*found == 0 || ids[*found - 1] == id)
            return found;
    }
}

static void fill_directory(lua_State *state, struct directory *directory, const struct particles *particles)
{
    int64_t slot_count = 16;
    while (slot_count < 2 * particles->public.count)
        slot_count *= 2;
    directory->slot_count = 0;
    arena_reserve(&machine_of(state)->arena, directory->slots, slot_count);
    machine_check(state);
    memset(directory->slots, 0, (size_t)slot_count * sizeof *directory->slots);
    directory->slot_count = slot_count;
    directory->numbering = particles->numbering;
    directory->arrangement = particles->arrangement;
    for (int64_t i = 0; i < particles->public.count; i++)
        *slot_for(directory, particles->public.id, particles->public.id[i]) = (int32_t)(i + 1);
}

int64_t handle_find_id(lua_State *state, struct simulation *simulation, int64_t id)
{
    struct directory *directory = &machine_of(state)->directory;
    const struct particles *particles = &simulation->model.particles;
    for (int k = 0; k < LENGTH_OF(directory->recent); k++) {
        const int64_t i = directory->recent[k];
        if (i < particles->public.count && particles->public.id[i] == id)
            return i;
    }
    if (directory->slot_count == 0 || directory->numbering != particles->numbering ||
        directory->arrangement != particles->arrangement)
        fill_directory(state, directory, particles);
    const int64_t i = *slot_for(directory, particles->public.id, id) - 1;
    if (i >= 0)
        remember(directory, i);
    return i;
}

static int64_t id_of(lua_State *state, int position)
{
    if (!lua_islightuserdata(state, position))
        luaL_error(state, "a particle is needed here, not %s; a method is called with a colon, as in cell:remove()",
                   luaL_typename(state, position));
    return (int64_t)((uintptr_t)lua_touserdata(state, position) & ((UINT64_C(1) << ID_BITS) - 1));
}

int64_t handle_find(lua_State *state, struct simulation *simulation, int position)
{
    const int64_t id = id_of(state, position);
    const bool is_current =
        (uintptr_t)lua_touserdata(state, position) == handle_bits(&simulation->model.particles, id);
    return is_current ? handle_find_id(state, simulation, id) : -1;
}

int64_t handle_index(lua_State *state, struct simulation *simulation, int position)
{
    const int64_t i = handle_find(state, simulation, position);
    if (i < 0)
        luaL_error(state, "particle %I no longer exists; ask cell:exists() before using one that was kept",
                   (lua_Integer)id_of(state, position));
    return i;
}

// ---- Properties

static const struct property *current(lua_State *state, const struct simulation *simulation,
                                      struct named_property *named)
{
    if (named->numbering == simulation->model.particles.numbering)
        return &named->property;
    if (!property_find(&named->property, simulation, named->name)) {
        machine_blame_caller(state);
        property_fail_unknown(simulation, named->name);
        machine_check(state);
    }
    named->numbering = simulation->model.particles.numbering;
    return &named->property;
}

struct named_property *named_property_push(lua_State *state, const struct simulation *simulation, const char *name)
{
    struct named_property *named = lua_newuserdatauv(state, sizeof *named + strlen(name) + 1, 0);
    named->numbering = -1;
    memcpy(named->name, name, strlen(name) + 1);
    current(state, simulation, named);
    return named;
}

void named_property_get(lua_State *state, const struct simulation *simulation, struct named_property *named,
                        int64_t i)
{
    const struct property *property = current(state, simulation, named);
    const double value = property_get(property, i);
    if (property->column && property->column->holds_integers)
        lua_pushinteger(state, (lua_Integer)value);
    else
        lua_pushnumber(state, value);
}

void named_property_set(lua_State *state, struct simulation *simulation, struct named_property *named, int64_t i,
                        int position)
{
    double value = 0;
    const char *refusal = "it must be a number, or true or false";
    if (machine_to_number(state, position, &value))
        refusal = property_set(current(state, simulation, named), simulation, i, value);
    if (refusal)
        luaL_error(state, "cannot set the %s of particle %I to %s: %s", named->name,
                   (lua_Integer)simulation->model.particles.public.id[i], luaL_tolstring(state, position, NULL),
                   refusal);
}
