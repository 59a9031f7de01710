// A pair style to start from: spheres push each other apart where they overlap, and stick across a small gap.
//
// Change what you like and run the script again; floc compiles this file whenever it has changed.
// `floc -h my_style.c` shows the help page that it makes from the tables below.
#include <floc/plugin.h>

// From the `pair_style` line.
struct data {
    double reach;
};

// From a `pair_coeff` line, for two types.
struct coefficients {
    double stiffness;
};

// Called for each two particles that are near each other, from many threads at once. A positive force pushes
// them apart, and the energy is its integral from there outwards.
static void interact(floc_instance *self, floc_pair *pair)
{
    const double reach = ((const struct data *)self->data)->reach;
    const double stiffness = ((const struct coefficients *)pair->coefficients)->stiffness;
    const double gap = pair->distance - self->particles->radius[pair->i] - self->particles->radius[pair->j];
    if (gap >= reach)
        return;
    pair->force = -stiffness * gap * (1 - gap / reach);
    pair->energy = stiffness * (gap * gap / 2 - gap * gap * gap / (3 * reach) - reach * reach / 6);
}

// Asks for the pairs whose centres are closer than 1 * (r_i + r_j) + reach.
static floc_status create(floc_instance *self)
{
    floc_need_neighbours(self, 1, ((const struct data *)self->data)->reach);
    return FLOC_OK;
}

static const floc_argument arguments[] = {
    {"reach", FLOC_NUMBER(struct data, reach), .unit = "m", .range = FLOC_POSITIVE,
     .help = "the gap at which sticking ends"},
    {0},
};

static const floc_argument coefficients[] = {
    {"stiffness", FLOC_NUMBER(struct coefficients, stiffness), .unit = "N/m", .range = FLOC_NOT_NEGATIVE,
     .help = "of spheres that just touch"},
    {0},
};

static const floc_style style = {
    .kind = FLOC_PAIR,
    .name = "my_style",
    .summary = "Spheres repel where they overlap, and stick across a small gap",
    .arguments = arguments,
    .coefficients = coefficients,
    .create = create,
    .interact = interact,
};

FLOC_MODULE(&style)
