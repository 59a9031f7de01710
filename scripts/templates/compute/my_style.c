// A compute to start from: how many others lie close to each particle.
//
// Change what you like and run the script again; floc compiles this file whenever it has changed.
// `floc -h my_style.c` shows the help page that it makes from the tables below.
#include <floc/plugin.h>

// floc fills in the arguments.
struct data {
    double gap;
};

// Called for each particle i of the group when a script asks for the result, from many threads at once.
// c_ID is then this value where a per-particle one is wanted, and elsewhere their sum.
static double measure(floc_instance *self, int64_t i)
{
    double count = 0;
    for (floc_neighbour neighbour = {0}; floc_next_neighbour(self, i, &neighbour);)
        count++;
    return count;
}

// Called once, at the script's `compute` line. Neighbours are closer than 1 * (r_i + r_j) + gap.
static floc_status create(floc_instance *self)
{
    floc_need_neighbours(self, 1, ((const struct data *)self->data)->gap);
    return FLOC_OK;
}

// What follows the style's name in a script. A FLOC_NUMBER goes into a double, in SI units, and floc checks its
// dimension and range.
static const floc_argument arguments[] = {
    {"gap", FLOC_NUMBER(struct data, gap), .unit = "m", .range = FLOC_NOT_NEGATIVE,
     .help = "the widest between two surfaces that counts as close"},
    {0},
};

static const floc_style style = {
    .kind = FLOC_COMPUTE,
    .name = "my_style",
    .summary = "The number of particles close to each one",
    .arguments = arguments,
    .create = create,
    .measure = measure,
};

FLOC_MODULE(&style)
