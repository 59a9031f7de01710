#include "base/random.h"
#include "script/commands.h"

#include <inttypes.h>

enum placement { IN_BOX, IN_REGION, SINGLE, AT_RANDOM };

struct creation {
    int type;
    enum placement placement;
    floc_region *region;
    double position[3];
    int64_t count, seed;
    int units;
};

// Trying more places than this would take minutes.
#define MOST_SITES 2e10
enum { MOST_TRIES = 1000000 };

static floc_status add(floc_instance *self, const double point[3])
{
    struct model *model = model_of(self);
    const int64_t i = self->particles->count;
    FLOC_TRY(particles_append(&model->particles, 1));
    model_set_type(model, i, ((const struct creation *)self->data)->type);
    for (int axis = 0; axis < 3; axis++)
        self->particles->position[axis][i] = point[axis];
    return FLOC_OK;
}

// The part of the box that the region may reach. False if there is none.
static bool find_extent(floc_instance *self, double low[3], double high[3])
{
    const floc_region *region = ((const struct creation *)self->data)->region;
    bool exists = true;
    if (region)
        region_bounds(region, low, high);
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = fmax(region ? low[axis] : -INFINITY, self->box->low[axis]);
        high[axis] = fmin(region ? high[axis] : INFINITY, self->box->high[axis]);
        exists = exists && low[axis] <= high[axis];
    }
    return exists;
}

// A site on a periodic face belongs to the low side only, even if rounding has put it a hair outside.
static bool takes_site(floc_instance *self, const double point[3])
{
    const floc_region *region = ((const struct creation *)self->data)->region;
    const floc_box *box = self->box;
    for (int axis = 0; axis < 3; axis++) {
        const double hair = box->periodic[axis] ? 1e-6 * (box->high[axis] - box->low[axis]) : 0;
        if (point[axis] < box->low[axis] - hair || point[axis] >= box->high[axis] - 2 * hair)
            return false;
    }
    return !region || region_contains(region, point);
}

static floc_status fill_cell(floc_instance *self, int64_t x, int64_t y, int64_t z)
{
    const struct lattice *lattice = &model_of(self)->lattice;
    for (int64_t site = 0; site < lattice->basis_count; site++) {
        const double *offset = lattice->basis[site];
        double point[3];
        lattice_to_box(lattice, (double[]){(double)x + offset[0], (double)y + offset[1], (double)z + offset[2]},
                       point);
        if (takes_site(self, point))
            FLOC_TRY(add(self, point));
    }
    return FLOC_OK;
}

// The share of the extent that the region fills, from a sample of points.
static double filled_fraction(const floc_region *region, const double low[3], const double high[3])
{
    enum { SAMPLES = 1000 };
    int inside = 0;
    for (int k = 0; region && k < SAMPLES; k++) {
        double point[3];
        for (uint32_t axis = 0; axis < 3; axis++)
            point[axis] = low[axis] + (high[axis] - low[axis]) * random_uniform(0, 0, 0, k, axis);
        inside += region_contains(region, point);
    }
    return region ? (double)inside / SAMPLES : 1;
}

static floc_status fill_lattice(floc_instance *self)
{
    const struct creation *creation = self->data;
    const struct model *model = model_of(self);
    if (model->lattice.basis_count == 0)
        return floc_fail(self, "create_atoms needs sites to fill; put a 'lattice' command before it");
    double low[3], high[3], first[3], last[3], sites = (double)model->lattice.basis_count;
    if (!find_extent(self, low, high))
        return FLOC_OK;
    lattice_cover(&model->lattice, low, high, first, last);
    if (self->box->dimensions == 2)
        first[2] = last[2] = 0;
    double expected =
        sites / fabs(lattice_cell_volume(&model->lattice)) * filled_fraction(creation->region, low, high);
    for (int axis = 0; axis < 3 && axis < self->box->dimensions; axis++) {
        expected *= (high[axis] - low[axis]) / model->lattice.scale;
        sites *= fmax(fabs(first[axis]), fabs(last[axis])) < 1e15 ? last[axis] - first[axis] + 1 : INFINITY;
    }
    FLOC_TRY(particles_check_room(&model->particles, sites <= MOST_SITES ? expected : sites, "create_atoms"));

    for (int64_t z = (int64_t)first[2]; z <= (int64_t)last[2]; z++)
        for (int64_t y = (int64_t)first[1]; y <= (int64_t)last[1]; y++)
            for (int64_t x = (int64_t)first[0]; x <= (int64_t)last[0]; x++)
                FLOC_TRY(fill_cell(self, x, y, z));
    return FLOC_OK;
}

static floc_status add_at_random(floc_instance *self, const double low[3], const double high[3])
{
    const struct creation *creation = self->data;
    const int64_t id = model_of(self)->particles.last_id + 1;
    for (uint32_t try = 0; try < MOST_TRIES; try++) {
        double point[3] = {0};
        for (int axis = 0; axis < 3 && axis < self->box->dimensions; axis++)
            point[axis] = low[axis] + (high[axis] - low[axis]) *
                                          floc_random(self, creation->seed, id, 3 * try + (uint32_t)axis);
        if (!creation->region || region_contains(creation->region, point))
            return add(self, point);
    }
    return floc_fail(self, "%d random points all missed the region; it must have some volume inside the box",
                     MOST_TRIES);
}

static floc_status scatter(floc_instance *self)
{
    const struct creation *creation = self->data;
    FLOC_TRY(particles_check_room(&model_of(self)->particles, (double)creation->count, "create_atoms"));
    double low[3], high[3];
    if (!find_extent(self, low, high))
        return floc_fail(self, "the region lies outside the box; check its bounds and their units");
    for (int64_t k = 0; k < creation->count; k++)
        FLOC_TRY(add_at_random(self, low, high));
    return FLOC_OK;
}

static floc_status add_single(floc_instance *self)
{
    const struct creation *creation = self->data;
    double point[3];
    FLOC_TRY(length_scale(self, creation->units, point));
    for (int axis = 0; axis < 3; axis++) {
        point[axis] *= creation->position[axis];
        if (point[axis] < self->box->low[axis] || point[axis] > self->box->high[axis])
            return floc_fail(self, "%c = %g is outside the box, which runs from %g to %g; check its units",
                             "xyz"[axis], point[axis], self -> box -> low[axis], self -> box -> high[axis]);
    }
    return add(self, point);
}

static floc_status create_atoms(floc_instance *self)
{
    const struct creation *creation = self->data;
    struct console *console = simulation_of(self)->around.console;
    const int64_t before = self->particles->count;
    FLOC_TRY(creation->placement == SINGLE      ? add_single(self)
             : creation->placement == AT_RANDOM ? scatter(self)
                                                : fill_lattice(self));
    simulation_derive(simulation_of(self), before, self->particles->count);
    const int64_t created = self->particles->count - before;
    if (created == 0 && creation->placement != AT_RANDOM)
        floc_warn(
            self,
            "no lattice site lies in this region; its bounds count lattice spacings unless it says 'units box'");
    if (creation->placement != SINGLE)
        console_print(console, "Created %" PRId64 " particles of type %d\n", created, creation->type);
    return FLOC_OK;
}

static const floc_argument at_random[] = {
    {"count", FLOC_INTEGER(struct creation, count), .range = FLOC_NOT_NEGATIVE},
    {"seed", FLOC_INTEGER(struct creation, seed)},
    {"region", FLOC_REGION(struct creation, region), .specials = FLOC_OR_NULL},
    {0},
};

static const floc_argument placements[] = {
    {"box", FLOC_OPTION, .help = "on every lattice site"},
    {"region", FLOC_REGION(struct creation, region), .help = "on the lattice sites in a region"},
    {"single", FLOC_RECORD(FLOC_XYZ(struct creation, position, .unit = "m")), .help = "at one point"},
    {"random", FLOC_RECORD(at_random), .help = "anywhere in a region, or in the box if that is NULL"},
    {0},
};

static const floc_argument arguments[] = {
    {"type", FLOC_TYPE(struct creation, type), .help = "of the new particles"},
    {"placement", FLOC_CHOICE(struct creation, placement, placements), .help = "one of"},
    LENGTH_UNITS_ARGUMENT(struct creation),
    {0},
};

const floc_style create_atoms_command = {
    COMMAND("create_atoms", struct creation, arguments, create_atoms),
    .summary = "Add particles",
    .example = "create_atoms 1 random 40 2024 floor",
};
