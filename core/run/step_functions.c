// Functions that give the next step of a sequence, for output at uneven intervals.
#include "run/names.h"

// Each takes the present step and the call's arguments, all whole numbers, and gives NAN if they make no sense.
typedef double sequence(double step, const double *values);

// y, x, x + y, 2x, 2x + y, ...
static double staggered(double step, const double *values)
{
    const double period = values[0], offset = values[1], start = floor(step / period) * period;
    return !(offset > 0 && period > offset) ? NAN : step < start + offset ? start + offset : start + period;
}

// The first `count` multiples of x, then of x z, of x z^2, ...
static double multiples(double step, const double *values)
{
    const double count = values[1], factor = values[2];
    if (!(values[0] > 0 && count > 0 && factor > count))
        return NAN;
    double unit = values[0];
    while (step >= unit * count)
        unit *= factor;
    return (floor(step / unit) + 1) * unit;
}

// `count` equal steps from x to x z, from there to x z^2, ...
static double subdivided(double step, const double *values)
{
    const double count = values[1], factor = values[2];
    if (!(values[0] > 0 && count > 0 && factor > 1))
        return NAN;
    double start = values[0];
    while (step >= start * factor)
        start *= factor;
    const double stride = start * (factor - 1) / count;
    return step < start ? start : ceil(start + (floor((step - start) / stride) + 1) * stride);
}

#define NEVER 9e18

// y steps from x to z in equal ratios, or in steps of 1 for as long as those are longer.
static double geometric(double step, const double *values)
{
    const double first = values[0], count = values[1], last = values[2];
    if (!(first > 0 && count > 1 && last - first >= count - 1))
        return NAN;
    if (step < first || step >= last)
        return step < first ? first : NEVER;
    const double ratio = pow(last / first, 1 / (count - 1));
    // The margin keeps a power that should be whole from being rounded up.
    const double margin = 1 - 1e-12;
    double power = floor(log(step / first) / log(ratio));
    for (int k = 0; k < 3 && ceil(margin * first * pow(ratio, power)) <= step; k++)
        power++;
    if (ceil(margin * first * pow(ratio, step - first + 1)) <= step + 1)
        return step + 1;
    return fmin(fmax(ceil(margin * first * pow(ratio, power)), step + 1), last);
}

// x, x + z, x + 2z, ... up to y.
static double strided(double step, const double *values)
{
    const double first = values[0], last = values[1], stride = values[2];
    if (!(first >= 0 && last >= first && stride > 0))
        return NAN;
    const double next = step < first ? first : first + (floor((step - first) / stride) + 1) * stride;
    return next <= last ? next : NEVER;
}

// The same, but between a and b with the stride c.
static double strided_twice(double step, const double *values)
{
    const double *inner = values + 3;
    const double fine = strided(step, inner);
    if (isnan(fine) || inner[0] < values[0] || inner[1] > values[1])
        return NAN;
    if (step < inner[0])
        return fmin(strided(step, values), fine);
    return fine < NEVER ? fine : strided(fmax(step, inner[1]), values);
}

static floc_status push_sequence(const struct call *call, sequence *next)
{
    struct simulation *simulation = call->simulation;
    double values[6] = {0};
    FLOC_TRY(call_read_values(call, values));
    for (int k = 0; k < call->node->count; k++)
        values[k] = trunc(values[k]);
    const double step = next((double)simulation->model.clock.step, values);
    if (isnan(step) && !simulation->scope.checks_names_only)
        return errors_fail(simulation->errors,
                           "the arguments of %s() give no rising sequence of steps; see the manual's "
                           "page on scripts",
                           call->node->name);
    return formula_push_constant(call->formula, step);
}

static floc_status push_stagger(const struct call *call)
{
    return push_sequence(call, staggered);
}

static floc_status push_logfreq(const struct call *call)
{
    return push_sequence(call, multiples);
}

static floc_status push_logfreq2(const struct call *call)
{
    return push_sequence(call, subdivided);
}

static floc_status push_logfreq3(const struct call *call)
{
    return push_sequence(call, geometric);
}

static floc_status push_stride(const struct call *call)
{
    return push_sequence(call, call->node->count == 3 ? strided : strided_twice);
}

const struct function step_functions[] = {
    {"stagger", "PERIOD,OFFSET", 2, 2, push_stagger},
    {"logfreq", "FIRST,COUNT,FACTOR", 3, 3, push_logfreq},
    {"logfreq2", "FIRST,COUNT,FACTOR", 3, 3, push_logfreq2},
    {"logfreq3", "FIRST,COUNT,LAST", 3, 3, push_logfreq3},
    {"stride", "FIRST,LAST,STRIDE", 3, 3, push_stride},
    {"stride2", "FIRST,LAST,STRIDE,FROM,TO,STRIDE", 6, 6, push_stride},
    {0},
};
