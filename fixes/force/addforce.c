// Adds a force to particles.
#include "applied.h"
#include "styles.h"

#include <string.h>

enum { ENERGY = 3, TOTALS };

struct addforce {
    struct applied_force applied;
    int64_t every;
    floc_formula *energy;
};

// Without a formula it is that of a uniform field, which is minus the work done since the origin.
static double energy_of(floc_instance *self, const struct applied_block *block)
{
    const struct addforce *addforce = self->data;
    const floc_particles *particles = self->particles;
    double energy = 0;
    if (addforce->energy) {
        double each[FLOC_BLOCK];
        floc_evaluate(self, addforce->energy, &(floc_sample){block->count, .particles = block->particle}, each);
        for (int64_t k = 0; k < block->count; k++)
            energy += each[k];
        return energy;
    }
    for (int axis = 0; axis < 3; axis++) {
        const double length = self->box->high[axis] - self->box->low[axis];
        for (int64_t k = 0; k < block->count; k++) {
            const int64_t i = block->particle[k];
            energy -=
                block->force[axis][k] * (particles->position[axis][i] + (double)particles->image[axis][i] * length);
        }
    }
    return energy;
}

static void add_block(void *context, int64_t begin, int64_t end, double *totals)
{
    floc_instance *self = context;
    const struct addforce *addforce = self->data;
    struct applied_block block;
    applied_select(self, &addforce->applied, begin, end, &block, totals);
    applied_evaluate(self, &addforce->applied, &block);
    totals[ENERGY] = energy_of(self, &block);
    for (int axis = 0; axis < 3; axis++)
        for (int64_t k = 0; k < block.count; k++)
            self->particles->force[axis][block.particle[k]] += block.force[axis][k];
}

static floc_status add_forces(floc_instance *self)
{
    const struct addforce *addforce = self->data;
    if (self->clock->step % addforce->every != 0)
        return FLOC_OK;
    FLOC_TRY(applied_prepare(self, &addforce->applied));
    if (addforce->energy)
        FLOC_TRY(floc_prepare(self, addforce->energy));
    double totals[TOTALS];
    FLOC_TRY(
        floc_reduce(self, self->particles->count, FLOC_BLOCK, add_block, self, (floc_totals){TOTALS, 0, totals}));
    memcpy(self->results->vector, totals, 3 * sizeof *totals);
    self->results->scalar = totals[ENERGY];
    return FLOC_OK;
}

static floc_status create(floc_instance *self)
{
    self->results->has_scalar = true;
    self->results->vector_length = 3;
    return FLOC_OK;
}

static const floc_argument arguments[] = {
    APPLIED_ARGUMENTS(struct addforce, .help = "on each particle"),
    {"every", FLOC_INTEGER(struct addforce, every), .form = FLOC_KEYWORD, .range = "[1,inf)", .fallback = "1",
     .help = "act only on multiples of this step"},
    {"energy", FLOC_FORMULA(struct addforce, energy), .form = FLOC_KEYWORD,
     .help = "each particle's potential energy, for a force that varies in space"},
    {0},
};

const floc_style fix_addforce = {
    .kind = FLOC_FIX,
    .name = "addforce",
    .summary = "Add a force to particles",
    .description = "Each component may be a variable or a formula, with a value for each particle if need be. f_ID "
                   "is the potential energy, and f_ID[1] to f_ID[3] are the total force on these particles before "
                   "the addition.",
    .example = "fix shear all addforce 1e-9*z 0 0",
    .arguments = arguments,
    .data_size = sizeof(struct addforce),
    .create = create,
    .stages[FLOC_FORCES] = add_forces,
    .acts_when_minimising = true,
};
