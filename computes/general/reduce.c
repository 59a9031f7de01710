#include "styles.h"

#include <inttypes.h>

enum mode { SUM, MINIMUM, MAXIMUM, MEAN, SUM_OF_SQUARES, MEAN_SQUARE, SUM_OF_MAGNITUDES, MEAN_MAGNITUDE };
enum total { COUNT, ADDED, GREATEST, TOTALS };

struct input {
    floc_formula *formula;
};

struct reduce {
    floc_region *region;
    enum mode mode;
    floc_list inputs;
    const floc_formula *current;
};

static void reduce_block(void *context, int64_t begin, int64_t end, double *totals)
{
    floc_instance *self = context;
    const struct reduce *reduce = self->data;
    const enum mode mode = reduce->mode;
    double values[FLOC_BLOCK];
    floc_evaluate(self, reduce->current, &(floc_sample){.count = end - begin, .first = begin}, values);
    for (int64_t i = begin; i < end; i++) {
        if (!floc_in_group(self, i) || (reduce->region && !floc_in_region(self, reduce->region, i)))
            continue;
        const double value = values[i - begin];
        totals[COUNT]++;
        totals[ADDED] += mode >= SUM_OF_MAGNITUDES ? fabs(value) : mode >= SUM_OF_SQUARES ? value * value : value;
        totals[GREATEST] = fmax(totals[GREATEST], mode == MINIMUM ? -value : value);
    }
}

// The extremes of no particles are LAMMPS's: 1e20 and -1e20.
static double result_of(enum mode mode, const double totals[TOTALS])
{
    if (mode == MINIMUM || mode == MAXIMUM)
        return (mode == MINIMUM ? -1 : 1) * (totals[COUNT] > 0 ? totals[GREATEST] : -1e20);
    const bool is_mean = mode == MEAN || mode == MEAN_SQUARE || mode == MEAN_MAGNITUDE;
    return is_mean && totals[COUNT] > 0 ? totals[ADDED] / totals[COUNT] : totals[ADDED];
}

static floc_status report(floc_instance *self)
{
    struct reduce *reduce = self->data;
    double *results = reduce->inputs.count == 1 ? &self->results->scalar : self->results->vector;
    for (int64_t k = 0; k < reduce->inputs.count; k++) {
        floc_formula *formula = ((const struct input *)reduce->inputs.items)[k].formula;
        FLOC_TRY(floc_prepare(self, formula));
        reduce->current = formula;
        double totals[TOTALS];
        FLOC_TRY(
            floc_reduce(self, self->particles->count, FLOC_BLOCK, reduce_block, self, (floc_totals){2, 1, totals}));
        if (!isfinite(totals[ADDED]))
            return floc_fail(self,
                             "at step %" PRId64 ", '%s' is not finite for some particle; guard it with ternary()",
                             self->clock->step, formula->text);
        results[k] = result_of(reduce->mode, totals);
    }
    return FLOC_OK;
}

static floc_status create(floc_instance *self)
{
    const int count = (int)((const struct reduce *)self->data)->inputs.count;
    self->results->has_scalar = count == 1;
    self->results->vector_length = count == 1 ? 0 : count;
    return FLOC_OK;
}

static const floc_argument modes[] = {
    {"sum", FLOC_OPTION},    {"min", FLOC_OPTION},    {"max", FLOC_OPTION},
    {"ave", FLOC_OPTION},    {"sumsq", FLOC_OPTION},  {"avesq", FLOC_OPTION},
    {"sumabs", FLOC_OPTION}, {"aveabs", FLOC_OPTION}, {0},
};

static const floc_argument input[] = {
    {"input", FLOC_FORMULA(struct input, formula), .help = "a per-particle value, compute, variable or formula"},
    {0},
};

static const floc_argument arguments[] = {
    {"region", FLOC_REGION(struct reduce, region), .help = "only the particles in it count"},
    {"mode", FLOC_CHOICE(struct reduce, mode, modes), .help = "one of"},
    {"inputs", FLOC_LIST(struct reduce, inputs, struct input, input)},
    {0},
};

const floc_style compute_reduce = {
    .kind = FLOC_COMPUTE,
    .name = "reduce",
    .summary = "The sum, mean or extreme of per-particle values",
    .description = "One input gives a scalar, and several give a vector.",
    .example = "compute largest all reduce max diameter",
    .arguments = arguments + 1,
    .data_size = sizeof(struct reduce),
    .create = create,
    .report = report,
};

const floc_style compute_reduce_region = {
    .kind = FLOC_COMPUTE,
    .name = "reduce/region",
    .summary = "The same as reduce, within a region",
    .arguments = arguments,
    .data_size = sizeof(struct reduce),
    .create = create,
    .report = report,
};
