#include "applied.h"

floc_status applied_prepare(floc_instance *self, const struct applied_force *applied)
{
    for (int axis = 0; axis < 3; axis++)
        if (applied->component[axis])
            FLOC_TRY(floc_prepare(self, applied->component[axis]));
    return FLOC_OK;
}

void applied_select(floc_instance *self, const struct applied_force *applied, int64_t begin, int64_t end,
                    struct applied_block *block, double total[3])
{
    block->count = 0;
    for (int64_t i = begin; i < end; i++) {
        if (!floc_in_group(self, i) || (applied->region && !floc_in_region(self, applied->region, i)))
            continue;
        block->particle[block->count++] = i;
        for (int axis = 0; axis < 3; axis++)
            total[axis] += self->particles->force[axis][i];
    }
}

void applied_evaluate(floc_instance *self, const struct applied_force *applied, struct applied_block *block)
{
    const floc_sample sample = {block->count, .particles = block->particle};
    for (int axis = 0; axis < 3; axis++)
        if (applied->component[axis])
            floc_evaluate(self, applied->component[axis], &sample, block->force[axis]);
}
