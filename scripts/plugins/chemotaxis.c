// Chemotaxis in the form of Keller and Segel: cells drift up the gradient of an attractant, at the velocity
// sensitivity * grad S, and wander at random with a diffusivity of their own.
#include <floc/plugin.h>

struct chemotaxis {
    floc_solute *attractant;
    double sensitivity, motility;
    int64_t seed;
};

static void swim(floc_instance *self, int64_t i)
{
    const struct chemotaxis *taxis = self->data;
    double gradient[3], direction[3];
    floc_gradient(self, taxis->attractant, i, gradient);
    floc_shift(self, i, gradient, taxis->sensitivity * self->clock->timestep);
    floc_random_direction(self, taxis->seed, self->particles->id[i], 0, direction);
    floc_shift(self, i, direction, sqrt(2 * self->box->dimensions * taxis->motility * self->clock->timestep));
}

static const floc_argument arguments[] = {
    {"attractant", FLOC_SOLUTE(struct chemotaxis, attractant), .help = "the solute that cells follow"},
    {"sensitivity", FLOC_NUMBER(struct chemotaxis, sensitivity), .unit = "m5/kg/s", .help = "negative to flee it"},
    {"motility", FLOC_NUMBER(struct chemotaxis, motility), .form = FLOC_KEYWORD, .unit = "m2/s",
     .range = FLOC_NOT_NEGATIVE, .fallback = "0", .help = "the diffusivity of the cells"},
    FLOC_SEED_ARGUMENT(struct chemotaxis),
    {0},
};

static const floc_style style = {
    .kind = FLOC_FIX,
    .name = "chemotaxis",
    .summary = "Cells swim up a solute's gradient",
    .arguments = arguments,
    .each[FLOC_BIOLOGY] = swim,
};

FLOC_MODULE(&style)
