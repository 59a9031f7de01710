// The core's loops for styles that are written for one particle at a time.
#ifndef FLOC_RUN_EACH_H
#define FLOC_RUN_EACH_H

#include <floc/plugin.h>

// Hooks that call the style's `each` for the present stage, and its `measure`.
floc_status each_act(floc_instance *self);
floc_status each_measure(floc_instance *self);

// Takes the instance's snapshots, and brings the neighbour list up to date if it asked for one.
floc_status each_prepare(floc_instance *self);

// Fails if the style has left a particle with a mass or size that none can have.
floc_status each_check_particles(floc_instance *self);

// For the host table.
floc_status each_use_snapshot(floc_instance *self, double **values, const char *name);
bool each_next_neighbour(floc_instance *self, int64_t i, floc_neighbour *neighbour);

#endif
