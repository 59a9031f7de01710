// floc.pair: a force law written in Lua. It is tabulated before the run, which then needs no Lua.
#include "lua/definitions.h"

#include <inttypes.h>

// For two types. The force is linear between points, and the energy is its exact integral.
struct law {
    double from, to, spacing;
    double *force, *energy;
};

struct lua_pair {
    bool reads_gap;
    int64_t points;
    struct law *laws; // laid out as the coefficients
    int64_t law_count;
    slot arguments[];
};

static void interact(floc_instance *self, floc_pair *pair)
{
    const struct lua_pair *data = self->data;
    const floc_particles *particles = self->particles;
    const struct law *law =
        &data->laws[particles->type[pair->i] * (particles->types + 1) + particles->type[pair->j]];
    const double x =
        pair->distance - (data->reads_gap ? particles->radius[pair->i] + particles->radius[pair->j] : 0);
    if (x >= law->to)
        return;
    if (!(x >= law->from)) {
        (void)floc_fail(self,
                        "at step %" PRId64 ", particles %" PRId64 " and %" PRId64 " are at the %s %g, below the "
                        "table's start at %g; lower FROM in pair_coeff, or shorten the timestep",
                        self->clock->step, particles->id[pair->i], particles->id[pair->j],
                        data->reads_gap ? "gap" : "distance", x, law->from);
        return;
    }
    const double place = (x - law->from) / law->spacing;
    const int64_t k = (int64_t)fmin(place, (double)(data->points - 2));
    const double beyond = place - (double)k;
    pair->force = law->force[k] + beyond * (law->force[k + 1] - law->force[k]);
    pair->energy = law->energy[k + 1] + (1 - beyond) * law->spacing * (pair->force + law->force[k + 1]) / 2;
}

// The force function and the table of its coefficients are on top of the stack.
static void tabulate(lua_State *state, struct law *law, int64_t points)
{
    law->spacing = (law->to - law->from) / (double)(points - 1);
    for (int64_t k = points - 1; k >= 0; k--) {
        const double x = law->from + (double)k * law->spacing;
        lua_pushvalue(state, -2);
        lua_pushnumber(state, x);
        lua_pushvalue(state, -3);
        lua_call(state, 2, 1);
        if (lua_type(state, -1) == LUA_TNUMBER && !isfinite(lua_tonumber(state, -1)))
            luaL_error(state, "the force is not finite at %f; choose FROM and TO in pair_coeff so that it is", x);
        law->force[k] = definition_take_number(state, "force");
        law->energy[k] =
            k == points - 1 ? 0 : law->energy[k + 1] + law->spacing * (law->force[k] + law->force[k + 1]) / 2;
    }
}

static int tabulate_all(lua_State *state)
{
    floc_instance *self = lua_touserdata(state, 1);
    const floc_style *style = instance_of(self)->style;
    struct lua_pair *data = self->data;
    lua_rawgeti(state, LUA_REGISTRYINDEX, definition_of(self)->reference);
    data->reads_gap = definition_push_field(state, 2, "between_surfaces", LUA_TBOOLEAN) && lua_toboolean(state, -1);
    definition_push_field(state, 2, "force", LUA_TFUNCTION);
    double reach = 0;
    for (int64_t k = 0; k < data->law_count; k++) {
        struct law *law = &data->laws[k];
        if (!self->coefficients[k])
            continue;
        law->from = definition_find_slot(style->coefficients, self->coefficients[k], "from")->number;
        law->to = definition_find_slot(style->coefficients, self->coefficients[k], "to")->number;
        floc_resize(self, law->force, data->points);
        floc_resize(self, law->energy, data->points);
        machine_check(state);
        lua_newtable(state);
        definition_push_arguments(state, self, style->arguments, data);
        definition_push_arguments(state, self, style->coefficients, self->coefficients[k]);
        tabulate(state, law, data->points);
        lua_pop(state, 1);
        reach = fmax(reach, law->to);
    }
    floc_need_neighbours(self, data->reads_gap, reach);
    return 0;
}

static floc_status setup(floc_instance *self)
{
    struct lua_pair *data = self->data;
    data->points = definition_find_slot(instance_of(self)->style->arguments, data, "points")->integer;
    if (data->points < 2)
        return floc_fail(self, "a table needs at least 2 points");
    data->law_count = (int64_t)(self->particles->types + 1) * (self->particles->types + 1);
    FLOC_TRY(floc_resize(self, data->laws, data->law_count));
    return machine_call(definition_of(self)->machine, &(struct turn){.permission = MAY_CALCULATE}, tabulate_all,
                        self);
}

static floc_status check_coefficients(floc_instance *self, void *coefficients)
{
    const floc_argument *rows = instance_of(self)->style->coefficients;
    if (definition_find_slot(rows, coefficients, "from")->number >=
        definition_find_slot(rows, coefficients, "to")->number)
        return floc_fail(self, "the table runs backwards; FROM must be less than TO");
    return FLOC_OK;
}

// No rule suits every law, so each two types need their own pair_coeff.
static bool mix(const void *first, const void *second, void *mixed)
{
    (void)first;
    (void)second;
    (void)mixed;
    return false;
}

static int define_pair(lua_State *state)
{
    static const char *const keys[] = {"name",         "summary",          "description", "example", "arguments",
                                       "coefficients", "between_surfaces", "force",       NULL};
    static const floc_argument points[] = {{"points", FLOC_AS_INTEGER, .form = FLOC_KEYWORD, .range = "[2,1e7]",
                                            .fallback = "4096", .help = "in each table"},
                                           {0}};
    static const floc_argument span[] = {
        {"from", FLOC_AS_NUMBER, .unit = "m", .help = "where the table starts; a closer pair stops the run"},
        {"to", FLOC_AS_NUMBER, .unit = "m", .help = "where the force ends"},
        {0},
    };
    definition_check_keys(state, 1, keys);
    floc_style style = definition_begin_style(state, FLOC_PAIR);
    if (!definition_push_field(state, 1, "force", LUA_TFUNCTION))
        return luaL_error(state, "a pair style needs a function called `force`");
    style.arguments = definition_read_arguments(state, "arguments", points, offsetof(struct lua_pair, arguments),
                                                &style.data_size);
    style.coefficients = definition_read_arguments(state, "coefficients", span, 0, &style.coefficients_size);
    // The core would take that name for its own use.
    if (definition_find_row(style.arguments, "cutoff") || definition_find_row(style.coefficients, "cutoff"))
        return luaL_error(state, "a Lua pair style has no `cutoff`; the force ends at pair_coeff's TO");
    style.setup = setup;
    style.check_coefficients = check_coefficients;
    style.mix = mix;
    style.interact = interact;
    definition_register(state, &style, 1);
    return 0;
}

void open_pairs(lua_State *state)
{
    lua_pushcfunction(state, define_pair);
    lua_setfield(state, -2, "pair");
}
