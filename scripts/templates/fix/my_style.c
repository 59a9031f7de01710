// A fix to start from: each cell counts its age, and is washed away at a rate that grows with it.
//
// Change what you like and run the script again; floc compiles this file whenever it has changed.
// `floc -h my_style.c` shows the help page that it makes from the tables below.
#include <floc/plugin.h>

// All that the fix knows. floc fills in the arguments, and keeps `age` pointing at the column.
struct data {
    double rate, old_age;
    int64_t seed;
    double *age;
};

// Called in every step for each cell i of the group, from many threads at once: change only that cell.
static void act(floc_instance *self, int64_t i)
{
    const struct data *data = self->data;
    data->age[i] += self->clock->timestep;
    if (floc_happens(self, data->seed, i, 0, data->rate * data->age[i] / data->old_age))
        floc_remove(self, i);
}

// Called once, at the script's `fix` line. A column is a value of each cell, which formulas, dumps and
// restart files then know by its name. FLOC_RESET starts it afresh when a cell divides.
static floc_status create(floc_instance *self)
{
    struct data *data = self->data;
    return floc_declare_column(self, &data->age, &(floc_column){"age", FLOC_RESET, .unit = "s"});
}

// What follows the style's name in a script. A FLOC_NUMBER goes into a double, in SI units, and floc checks its
// dimension and range.
static const floc_argument arguments[] = {
    {"rate", FLOC_NUMBER(struct data, rate), .unit = "1/s", .range = FLOC_NOT_NEGATIVE,
     .help = "of washing away, at old age"},
    {"old", FLOC_NUMBER(struct data, old_age), .form = FLOC_KEYWORD, .unit = "s", .range = FLOC_POSITIVE,
     .fallback = "86400", .help = "the age at which that rate holds"},
    FLOC_SEED_ARGUMENT(struct data),
    {0},
};

static const floc_style style = {
    .kind = FLOC_FIX,
    .name = "my_style",
    .summary = "Cells age, and the old ones are washed away",
    .arguments = arguments,
    .create = create,
    .each[FLOC_BIOLOGY] = act,
};

FLOC_MODULE(&style)
