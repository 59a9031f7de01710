#include "styles.h"

enum { MASS = 3, TOTALS };

static void add_block(void *context, int64_t begin, int64_t end, double *totals)
{
    const floc_instance *self = context;
    const floc_particles *particles = self->particles;
    for (int64_t i = begin; i < end; i++) {
        if (!floc_in_group(self, i))
            continue;
        totals[MASS] += particles->mass[i];
        for (int axis = 0; axis < 3; axis++) {
            const double shift = (double)particles->image[axis][i] * (self->box->high[axis] - self->box->low[axis]);
            totals[axis] += particles->mass[i] * (particles->position[axis][i] + shift);
        }
    }
}

static floc_status report(floc_instance *self)
{
    double totals[TOTALS];
    FLOC_TRY(
        floc_reduce(self, self->particles->count, FLOC_BLOCK, add_block, self, (floc_totals){TOTALS, 0, totals}));
    for (int axis = 0; axis < 3; axis++)
        self->results->vector[axis] = totals[MASS] > 0 ? totals[axis] / totals[MASS] : 0;
    return FLOC_OK;
}

static floc_status create(floc_instance *self)
{
    self->results->vector_length = 3;
    return FLOC_OK;
}

const floc_style compute_com = {
    .kind = FLOC_COMPUTE,
    .name = "com",
    .summary = "The group's centre of mass, as if there were no periodic faces",
    .create = create,
    .report = report,
};
