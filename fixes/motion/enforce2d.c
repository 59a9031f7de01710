// Keeps a two-dimensional simulation in its plane.
#include "styles.h"

static void flatten_block(void *context, int64_t begin, int64_t end)
{
    const floc_instance *self = context;
    const struct spin *spin = self->data;
    double *const columns[] = {self->particles->velocity[2],
                               self->particles->force[2],
                               spin->velocity[0],
                               spin->velocity[1],
                               spin->torque[0],
                               spin->torque[1]};
    for (size_t k = 0; k < sizeof columns / sizeof *columns && columns[k]; k++)
        for (int64_t i = begin; i < end; i++)
            if (floc_in_group(self, i))
                columns[k][i] = 0;
}

static floc_status flatten(floc_instance *self)
{
    return floc_each_block(self, flatten_block);
}

static floc_status setup(floc_instance *self)
{
    return spin_find(self, self->data);
}

static floc_status create(floc_instance *self)
{
    if (self->box->dimensions != 2)
        return floc_fail(self, "enforce2d is for two dimensions; remove it, or use 'dimension 2'");
    return FLOC_OK;
}

const floc_style fix_enforce2d = {
    .kind = FLOC_FIX,
    .name = "enforce2d",
    .summary = "Keep particles in the plane",
    .description = "Clears velocity and force along z, and spin and torque about x and y. Put it after the fixes "
                   "that add forces.",
    .example = "fix flat all enforce2d",
    .data_size = sizeof(struct spin),
    .create = create,
    .setup = setup,
    .stages[FLOC_FORCES] = flatten,
    .acts_when_minimising = true,
};
